//! What names mean. Each atom notes what its property list says, and the list is then watched.

use super::Machine;
use crate::error::Result;
use crate::memory::{Kind, Meaning, Memory, Role, Value, Walker, Watch};

impl Machine {
    #[inline]
    pub fn meaning(&mut self, name: Value) -> Result<Meaning> {
        match self.memory.cached_meaning(name, self.code.epoch) {
            Some(meaning) => Ok(meaning),
            None => {
                let meaning = self.read_meaning(name)?;
                self.memory.cache_meaning(name, self.code.epoch, meaning);
                Ok(meaning)
            }
        }
    }

    /// Goes through a property list as Appendix B's calls of GET would.
    #[inline(never)]
    fn read_meaning(&mut self, name: Value) -> Result<Meaning> {
        const INDICATORS: [(Value, Role); 6] = [
            (Value::EXPR, Role::Expr),
            (Value::FEXPR, Role::Fexpr),
            (Value::SUBR, Role::Subr),
            (Value::FSUBR, Role::Fsubr),
            (Value::APVAL, Role::Apval),
            (Value::LOCATIVE, Role::Locative),
        ];
        let (mut found, mut traced) = ([None; INDICATORS.len()], false);
        self.memory.watch_word(Memory::properties_word(name), Watch::Property);
        let mut walker = Walker::new(self.memory.properties(name));
        while let Some(cell) = walker.next(&self.memory)? {
            self.watch_property(cell, name);
            let item = self.memory.car(cell);
            traced |= item == Value::TRACE;
            if let Some(index) = INDICATORS.iter().position(|&(indicator, _)| indicator == item) {
                found[index].get_or_insert(
                    self.memory.split(walker.rest).map_or(Value::NIL, |(value, _)| value),
                );
            }
        }
        let first = |range: std::ops::Range<usize>| {
            let mut roles =
                range.filter_map(|index| Some((INDICATORS[index].1, found[index]?.some()?)));
            roles.next().unwrap_or((Role::None, Value::NIL))
        };
        let ((as_function, function), (mut as_variable, mut constant)) = (first(0..4), first(4..6));
        self.name_function(function, name);
        if as_variable == Role::Apval {
            self.watch_property(constant, name);
            constant = self.memory.car(constant);
        } else if !self.memory.is(constant, Kind::Vector) {
            as_variable = Role::None;
        }
        Ok(Meaning { as_function, function, traced, as_variable, constant })
    }

    /// Whether calls of a name must go through APPLY, which traces or traps them.
    pub(super) fn is_watched(&self, meaning: &Meaning) -> bool {
        meaning.traced || (meaning.as_function == Role::Expr && self.call_trap.is_some())
    }

    pub(super) fn name_function(&mut self, definition: Value, name: Value) {
        if definition.is_cell() && name.is_symbol() {
            self.memory.indexes.function_names.insert(definition, name);
        }
    }

    fn watch_property(&mut self, cell: Value, owner: Value) {
        if cell.is_cell() {
            self.memory.watch_cell(cell, Watch::Property);
            // A cell on two property lists is rare, and a change to it may as well drop everything.
            if *self.memory.indexes.owners.entry(cell).or_insert(owner) != owner {
                self.memory.watch_cell(cell, Watch::Code);
            }
        }
    }

    /// Acts on the changes that a built-in has made. The running frame is a built-in's.
    #[inline]
    pub fn apply_changes(&mut self) -> Result<()> {
        if self.memory.has_changes() { self.settle_changes() } else { Ok(()) }
    }

    #[inline(never)]
    fn settle_changes(&mut self) -> Result<()> {
        let (mut code_changed, mut alist_changed) = (false, false);
        for index in 0..self.memory.changes().len() {
            let change = self.memory.changes()[index];
            match change.watch {
                Watch::Code => code_changed = true,
                Watch::Binding => alist_changed = true,
                Watch::Property => {
                    let owner = if change.record.is_symbol() {
                        Some(&change.record)
                    } else {
                        self.memory.indexes.owners.get(&change.record)
                    };
                    code_changed |= owner.copied().is_some_and(|owner| !self.renew_meaning(owner));
                }
            }
        }
        if code_changed || alist_changed {
            self.drop_translations()?;
        }
        if alist_changed {
            self.trust_only_alists()?;
        }
        self.memory.clear_changes();
        Ok(())
    }

    /// Notes a name's new constant, and says whether translations that use the name still hold.
    fn renew_meaning(&mut self, name: Value) -> bool {
        let (Some(old), Ok(new)) =
            (self.memory.cached_meaning(name, self.code.epoch), self.read_meaning(name))
        else {
            return false;
        };
        let is_read_afresh = old.as_variable == Role::Apval && !is_folded(name);
        let holds = new
            == Meaning {
                constant: if is_read_afresh { new.constant } else { old.constant },
                ..old
            };
        if holds {
            self.memory.cache_meaning(name, self.code.epoch, new);
        }
        holds
    }
}

/// Whether translations hold this constant's value itself, and do not read it when they run.
pub(super) fn is_folded(name: Value) -> bool {
    [Value::T, Value::F, Value::TRUE].contains(&name)
}
