//! Translating variables and constants: deciding where each name's value is kept.

use super::meaning::is_folded;
use super::site::Variable;
use super::table::Id;
use super::translator::{Translator, Use};
use crate::error::Result;
use crate::executor::frame::Slot;
use crate::executor::run::ops::{self, Op};
use crate::executor::variables::NameFilter;
use crate::executor::{Special, SpecialRule};
use crate::memory::{Role, Value};

/// Where a variable is set. It is read there too, unless an APVAL hides it.
pub enum Storage {
    /// This function binds it.
    Slot(Slot),
    /// It is a library's variable.
    Locative,
    SpecialCell(Value),
    /// `cell` serves if nothing binds it. It is a global value's, or a SPECIAL cell that compiled code
    /// has kept, or else NIL.
    Free {
        bit: NameFilter,
        cell: Value,
    },
}

impl Translator<'_> {
    /// What a name's property list makes of it as a variable.
    fn role(&mut self, name: Value) -> Result<Role> {
        Ok(if name.is_symbol() { self.meaning(name)?.as_variable } else { Role::None })
    }

    /// Whether this is compiled code, and has Appendix D's variables and not EVAL's.
    fn follows_the_compiler(&self) -> bool {
        self.specials.is_some() && self.machine.dialect.special_rule == SpecialRule::InCompiledCode
    }

    pub fn storage(&mut self, name: Value) -> Result<Storage> {
        if self.role(name)? == Role::Locative {
            return Ok(Storage::Locative);
        }
        let memory = &self.machine.memory;
        let cell = self.specials.map_or(Ok(None), |specials| specials.cell(memory, name))?;
        if let Some(cell) = cell.filter(|_| self.follows_the_compiler()) {
            return Ok(Storage::SpecialCell(cell));
        }
        let cell = self.machine.global_cell(name)?.or(cell);
        let code = &self.machine.code;
        Ok(match code.in_scope.get(&name).map(|&id| code.variables[id].slot) {
            Some(slot) => Storage::Slot(slot),
            None => Storage::Free {
                bit: self.machine.code.name_bits.of(name),
                cell: cell.unwrap_or(Value::NIL),
            },
        })
    }

    /// Makes variables of the slots from `top` on. The first is the first on the a-list.
    pub fn bind(&mut self, names: &[Value]) -> Result<()> {
        let first = self.site.top;
        self.site.top = first + names.len() as u32;
        let mut saving: Vec<Op> = Vec::new();
        for (variable, &name) in first.take(names.len() as u32).zip(names).rev() {
            let memory = &self.machine.memory;
            let specials = self.specials.filter(|_| self.follows_the_compiler());
            if let Some(cell) = specials.map_or(Ok(None), |it| it.cell(memory, name))? {
                saving.push(ops::BindSpecial { name, cell, variable }.into());
            } else if self.role(name)? == Role::Locative {
                saving.push(ops::BindLocative { name, variable }.into());
            } else {
                self.declare(name, variable, first);
            }
        }
        // Saved values must be in the order of their slots.
        saving.into_iter().rev().for_each(|op| self.emit(op));
        Ok(())
    }

    pub fn declare(&mut self, name: Value, slot: Slot, scope: Slot) {
        let code = &mut self.machine.code;
        let outer = self.site.variables;
        let names = code.names_from(outer).union(code.name_bits.of(name));
        let hidden = code.in_scope.insert(name, code.variables.next_id());
        let variable = Variable { name, slot, scope, outer, hidden, names };
        self.site.variables = Some(code.variables.add(variable));
    }

    /// Ends the scope of the variables from a slot on.
    pub fn undeclare(&mut self, first: Slot) {
        let code = &mut self.machine.code;
        while let Some(id) = self.site.variables.filter(|&id| code.variables[id].slot >= first) {
            let Variable { name, outer, hidden, .. } = code.variables[id];
            match hidden {
                Some(hidden) => code.in_scope.insert(name, hidden),
                None => code.in_scope.remove(&name),
            };
            self.site.variables = outer;
        }
    }

    /// The innermost variable whose slot comes before this one.
    pub fn variables_before(&self, first: Slot) -> Option<Id<Variable>> {
        let variables = &self.machine.code.variables;
        let mut chain = std::iter::successors(self.site.variables, |&id| variables[id].outer);
        chain.find(|&id| variables[id].slot < first)
    }

    /// Where a symbol that is no constant is read: `None` for its APVAL. EVAL looks for that first,
    /// but the compiler looked first among its own variables.
    fn source(&mut self, name: Value) -> Result<Option<Storage>> {
        let storage = self.storage(name)?;
        let beats_apval = self.follows_the_compiler() && !matches!(storage, Storage::Free { .. });
        Ok((beats_apval || self.role(name)? != Role::Apval).then_some(storage))
    }

    pub fn atom(&mut self, name: Value, usage: Use) -> Result<()> {
        if let Some(value) = self.constant(name)? {
            self.deliver_constant(value, usage);
            return Ok(());
        }
        let mut x = self.result_slot(usage);
        match self.source(name)? {
            None => self.emit(ops::Apval { to: x, name }),
            Some(Storage::Slot(slot)) => x = slot,
            Some(Storage::Locative) => self.emit(ops::Lookup { to: x, name }),
            Some(Storage::SpecialCell(cell)) => self.emit(ops::Special { to: x, name, cell }),
            Some(Storage::Free { bit, cell }) => self.emit(ops::Free { to: x, name, bit, cell }),
        }
        self.deliver(x, usage);
        Ok(())
    }

    /// The value of a form, if it is always the same.
    pub fn constant(&mut self, form: Value) -> Result<Option<Value>> {
        if form.is_cell() {
            let (head, rest) = self.parts(form);
            return Ok((self.special(head)? == Some(Special::Quote)).then(|| self.parts(rest).0));
        }
        if !form.is_symbol() || form.is_nil() {
            return Ok(Some(form));
        }
        let meaning = self.meaning(form)?;
        let is_constant = is_folded(form) && meaning.as_variable == Role::Apval;
        Ok(is_constant.then(|| self.parts(meaning.holder).0))
    }

    /// A slot that holds a form's value: its own if it is a local variable, or else the first free.
    pub fn operand(&mut self, form: Value) -> Result<Slot> {
        if form.is_symbol()
            && !self.is_resuming()
            && !self.machine.is_stepping()
            && self.constant(form)?.is_none()
            && let Some(Storage::Slot(slot)) = self.source(form)?
        {
            return Ok(slot);
        }
        let slot = self.site.top;
        self.form(form, Use::Slot(slot))?;
        Ok(slot)
    }
}
