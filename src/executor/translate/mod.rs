//! The translator: from list structure to operations.
//!
//! Every cell that it reads is watched. It raises no error about a program's meaning, since the
//! faulty part may never run; it emits what fails at the right moment.
//!
//! Each compound form is translated by a function of a `Step`, which says how far the form has
//! got. A new translation starts every step at its beginning. A suspended call is taken up again
//! by giving the same functions the steps at which it stopped.

mod calls;
mod control;
mod maps;

use super::code::{self, Id, Site, Step, StepKind, Translation, Variable};
use super::meaning::is_folded;
use super::op::{ARGUMENTS, Op, Pc, Slot};
use super::sieve::Sieve;
use super::{Body, Machine, Special};
use crate::error::Result;
use crate::memory::{Role, Value, Walker, Watch};

/// A form nested deeper than this is translated when it is reached, which bounds our recursion.
const MAX_DEPTH: u32 = 150;
/// So is any form after this many operations: shared structure can unfold without end.
const MAX_LENGTH: u32 = 50_000;

/// What becomes of a form's value.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    Slot(Slot),
    Return,
    Nothing,
    /// Nothing, and the form is a statement of a PROG.
    Statement,
    /// Jump if its truth is `when`, and otherwise go on.
    Test {
        when: bool,
        target: Pc,
    },
}

/// A suspended call: its steps from the innermost out, and where the awaited value will be.
pub(super) struct Resumption {
    pub steps: Vec<Step>,
    pub form: Value,
    pub hole: Slot,
    /// The frame's variables, which are published already, from the outermost in.
    pub variables: Vec<(Value, Slot)>,
}

struct Translator<'a> {
    machine: &'a mut Machine,
    /// The surroundings of the next operation.
    site: Site,
    frame_size: Slot,
    first: Pc,
    entry: Pc,
    labels: Vec<Pc>,
    depth: u32,
    /// What a RETURN does with its value in the innermost PROG.
    prog_use: Use,
    resumption: Option<Resumption>,
}

impl Machine {
    /// The translation of a LAMBDA expression. The running frame is a built-in's.
    #[inline]
    pub(super) fn translated_function(&mut self, lambda: Value) -> Result<&Translation> {
        let index = match self.memory.indexes.functions.get(&lambda) {
            Some(&index) => index,
            None => {
                let name = self
                    .memory
                    .indexes
                    .function_names
                    .get(&lambda)
                    .map(|&name| self.memory.name(name));
                let index = self.make_room().and_then(|()| {
                    self.translate(name, |translator| translator.function(lambda))
                })?;
                *self.memory.indexes.functions.entry(lambda).or_insert(index)
            }
        };
        Ok(&self.code.translations[index as usize])
    }

    #[inline]
    pub(super) fn translated_form(&mut self, form: Value) -> Result<&Translation> {
        let index = match self.memory.indexes.forms.get(&form) {
            Some(&index) => index,
            None => {
                self.make_room()?;
                let index = self
                    .translate(None, |translator| translator.form(form, Use::Return).map(|()| 0))?;
                *self.memory.indexes.forms.entry(form).or_insert(index)
            }
        };
        Ok(&self.code.translations[index as usize])
    }

    pub(super) fn translate_resumption(
        &mut self,
        name: Option<String>,
        resumption: Resumption,
    ) -> Result<u32> {
        self.translate(name, |translator| {
            for &(name, slot) in &resumption.variables {
                translator.declare(name, slot, 0);
            }
            translator.resumption = Some(resumption);
            translator.form(Value::NIL, Use::Return).map(|()| 0)
        })
    }

    /// COMPILE: translates a function now, and lists the variables that it uses free.
    pub fn compile(&mut self, name: Value, lambda: Value) -> Result<Vec<Value>> {
        self.apply_changes()?;
        self.name_function(lambda, name);
        let (mut waiting, mut free) = (vec![lambda], Vec::new());
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(lambda) = waiting.pop() {
            if self.memory.car(lambda) != Value::LAMBDA || !seen.insert(lambda) {
                continue;
            }
            let &Translation { entry, length, .. } = self.translated_function(lambda)?;
            for op in &self.code.ops[entry.0 as usize..][..length as usize] {
                match *op {
                    Op::Free { name, .. } | Op::SetFree { name, .. }
                        if name.is_symbol() && !free.contains(&name) =>
                    {
                        free.push(name)
                    }
                    Op::Funarg { function, .. } | Op::Link { function, .. }
                        if !self.memory.indexes.function_names.contains_key(&function) =>
                    {
                        waiting.push(function)
                    }
                    _ => {}
                }
            }
        }
        Ok(free)
    }

    /// Drops the translations if most of them are of lists that have been collected.
    fn make_room(&mut self) -> Result<()> {
        if self.code.ops.len() < self.code.limit {
            return Ok(());
        }
        let live = self.memory.indexes.functions.values().chain(self.memory.indexes.forms.values());
        let live: usize =
            live.map(|&index| self.code.translations[index as usize].length as usize).sum();
        self.code.limit = code::Code::FIRST_LIMIT + 2 * live;
        if self.code.ops.len() < self.code.limit { Ok(()) } else { self.drop_translations() }
    }

    /// `emit` translates, and gives the number of parameters.
    #[inline(never)]
    fn translate(
        &mut self,
        name: Option<String>,
        emit: impl FnOnce(&mut Translator) -> Result<u32>,
    ) -> Result<u32> {
        let (first, first_prog) = (self.code.end(), self.code.progs.len());
        let mut translator = Translator {
            machine: self,
            site: Site::NOWHERE,
            frame_size: ARGUMENTS,
            first,
            entry: first,
            labels: Vec::new(),
            depth: 0,
            prog_use: Use::Nothing,
            resumption: None,
        };
        let parameters = emit(&mut translator);
        let Translator { frame_size, entry, labels, .. } = translator;
        let parameters = parameters.inspect_err(|_| self.code.truncate(first))?;

        let jumps = self.code.ops[first.0 as usize..].iter_mut().filter_map(Op::target_mut);
        let progs = self.code.progs[first_prog..]
            .iter_mut()
            .flat_map(|prog| prog.labels.values_mut().chain([&mut prog.exit]));
        jumps.chain(progs).for_each(|target| *target = labels[target.0 as usize]);
        let length = self.code.end().0 - entry.0;
        self.code.translations.push(Translation { entry, length, frame_size, parameters, name });
        Ok(self.code.translations.len() as u32 - 1)
    }
}

impl Translator<'_> {
    fn function(&mut self, lambda: Value) -> Result<u32> {
        let (_, rest) = self.parts(lambda);
        let (parameters, rest) = self.parts(rest);
        self.site.form = lambda;
        let parameters = self.elements(parameters)?;
        self.bind(&parameters)?;
        let (body, _) = self.parts(rest);
        self.form(body, Use::Return)?;
        Ok(parameters.len() as u32)
    }

    /// Makes variables of the slots from `top` on. The first is the first on the a-list.
    fn bind(&mut self, names: &[Value]) -> Result<()> {
        let first = self.site.top;
        self.site.top += names.len() as Slot;
        let mut borrowed = Vec::new();
        for (slot, &name) in (first..self.site.top).zip(names).rev() {
            if name.is_symbol() && self.machine.meaning(name)?.as_variable == Role::Locative {
                borrowed.push(Op::Borrow { name, variable: slot });
            } else {
                self.declare(name, slot, first);
            }
        }
        borrowed.into_iter().rev().for_each(|op| self.emit(op));
        Ok(())
    }

    fn declare(&mut self, name: Value, slot: Slot, scope: Slot) {
        let outer = self.variables().next().map_or(Sieve::EMPTY, |(_, outer)| outer.names);
        let names = outer.with(self.machine.code.sieves.of(name));
        let variable = Variable { name, slot, scope, outer: self.site.variables, names };
        self.site.variables = Some(code::add(&mut self.machine.code.variables, variable));
    }

    fn variables(&self) -> impl Iterator<Item = (Id<Variable>, &Variable)> {
        let at = |id: Id<Variable>| (id, &self.machine.code.variables[id.index()]);
        std::iter::successors(self.site.variables.map(at), move |(_, variable)| {
            variable.outer.map(at)
        })
    }

    fn local(&self, name: Value) -> Option<Slot> {
        self.variables()
            .find(|(_, variable)| variable.name == name)
            .map(|(_, variable)| variable.slot)
    }

    fn form(&mut self, form: Value, usage: Use) -> Result<()> {
        if let Some(resumption) = &mut self.resumption {
            return match resumption.steps.pop() {
                Some(step) => self.step(step, usage),
                None => self.hole(usage),
            };
        }
        let Some((head, arguments)) = self.machine.memory.split(form) else {
            return self.atom(form, usage);
        };
        let is_large =
            self.depth > MAX_DEPTH || self.machine.code.end().0 - self.first.0 > MAX_LENGTH;
        let special = self.special(head)?;
        // A COND that is a statement would mean something else on its own.
        if is_large
            && self.depth > 0
            && !(usage == Use::Statement && special == Some(Special::Cond))
        {
            return self.call(Op::Evaluate { base: self.site.top, form }, self.site.top, usage);
        }
        self.machine.memory.watch_cell(form, Watch::Code);
        let outer = std::mem::replace(&mut self.site.form, form);
        self.depth += 1;
        match special {
            Some(special) => self.special_form(special, arguments, usage)?,
            None => self.application(head, arguments, usage)?,
        }
        self.depth -= 1;
        self.site.form = outer;
        Ok(())
    }

    fn special(&mut self, head: Value) -> Result<Option<Special>> {
        if !head.is_symbol() {
            return Ok(None);
        }
        let meaning = self.machine.meaning(head)?;
        Ok(match self.machine.as_builtin(meaning.function).map(|builtin| builtin.body) {
            Some(Body::Special(special)) if meaning.as_function == Role::Fsubr => Some(special),
            _ => None,
        })
    }

    /// A step of the form being translated, at the first free slot.
    fn begin(&self, kind: StepKind, subject: Value, cell: Value) -> Step {
        Step {
            kind,
            form: self.site.form,
            cell,
            subject,
            base: self.site.top,
            done: 0,
            outer: None,
        }
    }

    /// Translates the rest of a form, from a step on.
    fn step(&mut self, step: Step, usage: Use) -> Result<()> {
        let (form, top) = (std::mem::replace(&mut self.site.form, step.form), self.site.top);
        self.site.top = step.base;
        match step.kind {
            StepKind::Arguments => self.arguments(step, usage)?,
            StepKind::Operands => self.resumed_operands(step, usage)?,
            StepKind::Clause | StepKind::StatementClause => self.clauses(step, usage)?,
            StepKind::And | StepKind::Or => self.connective(step, usage)?,
            StepKind::Assign => self.assignment(step, usage)?,
            StepKind::Statement => self.statements(step, usage)?,
            StepKind::Map | StepKind::Maplist => self.mapping(step, usage)?,
        }
        (self.site.form, self.site.top) = (form, top);
        Ok(())
    }

    /// Translates the element for which a step waits.
    fn awaited<T>(
        &mut self,
        step: Step,
        translate: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer = self.site.step;
        self.site.step = Some(code::add(&mut self.machine.code.steps, Step { outer, ..step }));
        let result = translate(self);
        self.site.step = outer;
        result
    }

    /// The point at which a suspended call goes on, with the awaited value in its slot.
    fn hole(&mut self, usage: Use) -> Result<()> {
        let Some(Resumption { form, hole, .. }) = self.resumption.take() else { return Ok(()) };
        let outer = self.site;
        (self.site.form, self.site.top) = (form, hole);
        // This is never run. It stands for the call, whose site a far GO or RETURN looks at.
        self.emit(Op::Halt);
        self.entry = self.machine.code.end();
        self.deliver(hole, usage);
        self.site = outer;
        Ok(())
    }

    fn atom(&mut self, atom: Value, usage: Use) -> Result<()> {
        if let Some(value) = self.constant(atom)? {
            self.deliver_constant(value, usage);
        } else if let Some(slot) = self.local_variable(atom)? {
            self.deliver(slot, usage);
        } else {
            let (to, name) = (self.result_slot(usage), atom);
            let op = match self.machine.meaning(name)?.as_variable {
                Role::Apval => Op::Permanent { to, name },
                Role::Locative => Op::Lookup { to, name },
                _ => Op::Free { to, name, sieve: self.machine.code.sieves.of(name) },
            };
            self.emit(op);
            self.deliver(to, usage);
        }
        Ok(())
    }

    /// The value of a form, if it is always the same.
    fn constant(&mut self, form: Value) -> Result<Option<Value>> {
        if form.is_cell() {
            let (head, rest) = self.parts(form);
            return Ok((self.special(head)? == Some(Special::Quote)).then(|| self.parts(rest).0));
        }
        if !form.is_symbol() || form.is_nil() {
            return Ok(Some(form));
        }
        let meaning = self.machine.meaning(form)?;
        Ok((is_folded(form) && meaning.as_variable == Role::Apval).then_some(meaning.constant))
    }

    /// The slot that a form reads, if it is a variable of this function and no constant hides it.
    fn local_variable(&mut self, form: Value) -> Result<Option<Slot>> {
        let is_variable = form.is_symbol()
            && !form.is_nil()
            && self.machine.meaning(form)?.as_variable == Role::None;
        Ok(if is_variable && self.resumption.is_none() { self.local(form) } else { None })
    }

    /// A slot that holds a form's value: its own if it is a local variable, or else the first free.
    fn operand(&mut self, form: Value) -> Result<Slot> {
        match self.local_variable(form)? {
            Some(slot) => Ok(slot),
            None => self.form(form, Use::Slot(self.site.top)).map(|()| self.site.top),
        }
    }

    fn result_slot(&self, usage: Use) -> Slot {
        if let Use::Slot(slot) = usage { slot } else { self.site.top }
    }

    /// Makes the use of the value in a slot.
    fn deliver(&mut self, x: Slot, usage: Use) {
        match usage {
            Use::Slot(to) if to != x => self.emit(Op::Move { to, x }),
            Use::Return => self.emit(Op::Return { x }),
            Use::Test { when, target } => {
                self.emit(Op::IfIs { when: !when, target, x, value: Value::NIL })
            }
            _ => {}
        }
    }

    fn deliver_constant(&mut self, value: Value, usage: Use) {
        match usage {
            Use::Test { when, target } if value.is_nil() != when => self.emit(Op::Jump { target }),
            Use::Slot(_) | Use::Return => {
                let to = self.result_slot(usage);
                self.emit(Op::Constant { to, value });
                self.deliver(to, usage);
            }
            _ => {}
        }
    }

    fn emit(&mut self, op: Op) {
        // An operation may write the first free slot, or begin a frame there.
        self.frame_size = self.frame_size.max(self.site.top + ARGUMENTS + 1);
        self.machine.code.ops.push(op);
        self.machine.code.sites.push(self.site);
    }

    fn label(&mut self) -> Pc {
        self.labels.push(Pc::HALT);
        Pc(self.labels.len() as u32 - 1)
    }

    fn place(&mut self, label: Pc) {
        self.labels[label.0 as usize] = self.machine.code.end();
    }

    /// The CAR and CDR of a cell, which is watched. What is missing from a form is the marker.
    fn parts(&mut self, list: Value) -> (Value, Value) {
        let Some(parts) = self.machine.memory.split(list) else {
            return (Value::ATOM_MARKER, Value::NIL);
        };
        self.machine.memory.watch_cell(list, Watch::Code);
        parts
    }

    fn next_cell(&mut self, walker: &mut Walker) -> Result<Option<(Value, Value)>> {
        Ok(walker.next(&self.machine.memory)?.map(|cell| (cell, self.parts(cell).0)))
    }

    fn elements(&mut self, list: Value) -> Result<Vec<Value>> {
        let (mut walker, mut elements) = (Walker::new(list), Vec::new());
        while let Some((_, element)) = self.next_cell(&mut walker)? {
            elements.push(element);
        }
        Ok(elements)
    }
}
