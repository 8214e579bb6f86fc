//! The translator's core: forms, steps, and what becomes of a value.
//!
//! It makes one pass, and tells each form what its value is for (`Use`). So a predicate in a COND
//! becomes a jump, and no truth is made only to be tested. It raises no error about a program's
//! meaning, since the faulty part may never run; it emits what fails at the right moment.
//!
//! Each compound form is translated by a function of a `Step`. A new translation starts every step
//! at its beginning. A suspended call is resumed by giving the same functions the steps at which it
//! stopped, from the outermost in, until they come to the *hole* where the awaited value lies.

use super::assembler::Assembler;
use super::code::Translation;
use super::site::{Prog, Site};
use super::step::{Step, StepKind};
use super::table::Id;
use crate::error::Result;
use crate::executor::frame::{ARGUMENTS, Entry, Pc, Slot};
use crate::executor::run::Instruction;
use crate::executor::run::ops::{self, Op, Target};
use crate::executor::threshold::Threshold;
use crate::executor::variables::Specials;
use crate::executor::{Body, Machine, Special};
use crate::memory::{Role, Value};

/// A form nested deeper than this is translated when it is reached, which bounds our recursion.
const MAX_DEPTH: Threshold = Threshold { usual: 150, tiny: 1 };
/// So is any form after this many operations: shared structure can unfold without end.
const MAX_LENGTH: Threshold = Threshold { usual: 50_000, tiny: 12 };
/// Room for so many variables in scope is kept from one translation to the next.
const USUAL_VARIABLES: usize = 50;

/// What becomes of a form's value.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Slot(Slot),
    Return,
    Nothing,
    /// Nothing, and the form is a statement of a PROG.
    Statement,
    /// Jump if its truth is `when`, and otherwise go on.
    Test {
        when: bool,
        target: Target,
    },
}

impl Use {
    /// The use of a part that gives the whole its value. Only the whole is a statement.
    pub fn for_part(self) -> Use {
        if self == Use::Statement { Use::Nothing } else { self }
    }
}

/// A suspended call, read from its records.
#[derive(Clone)]
pub struct Resumption {
    pub name: Option<String>,
    pub specials: Option<Specials>,
    /// From the innermost out.
    pub steps: Vec<Step>,
    /// The awaited call, and the slot in which its value lies.
    pub form: Value,
    pub hole: Slot,
    /// The frame's variables, which are published already, from the outermost in.
    pub variables: Vec<(Value, Slot)>,
}

pub struct Translator<'a> {
    pub machine: &'a mut Machine,
    /// The translation being made.
    pub id: Id<Translation>,
    /// The surroundings of the next operation.
    pub site: Site,
    /// What a RETURN does with its value in the innermost PROG.
    pub prog_use: Use,
    /// The PROGs made so far, whose labels are yet to be turned into places.
    pub progs: Vec<Id<Prog>>,
    /// The statements that a resumed PROG had left come before its labels, and so a GO among them
    /// may go backward in the PROG although it goes forward in the code.
    pub is_in_rest_of_prog: bool,
    /// Whether a LAMBDA expression that is called where it is written may be translated in place.
    pub inlines: bool,
    /// Whether such an expression has bound variables since the innermost PROG did.
    pub is_in_lambda: bool,
    /// Whether the form is within what a macro has made.
    pub is_in_expansion: bool,
    /// The SPECIAL variables, if this is compiled code.
    pub specials: Option<Specials>,
    /// The form whose part is being translated, for a stepper.
    shown: Value,
    /// `None` once the hole has been reached.
    resumption: Option<Resumption>,
    pub assembler: Assembler,
    /// Its `pc` is a label, until the operations have been laid out.
    entry: Entry,
    depth: u32,
}

impl Translator<'_> {
    /// Makes a translation of what `emit` emits, and gives its number.
    pub fn run(
        machine: &mut Machine,
        source: Value,
        name: Option<String>,
        specials: Option<Specials>,
        emit: impl FnOnce(&mut Translator) -> Result<()>,
    ) -> Result<Id<Translation>> {
        let code = &mut machine.code;
        code.unexpanded.clear();
        code.in_scope.clear();
        code.in_scope.shrink_to(USUAL_VARIABLES);
        // It has its place from the start, since even if it fails it is noted as a dependent.
        let id = code.translations.add(Translation {
            source,
            entry: Entry { pc: Pc::HALT, frame_size: ARGUMENTS, parameters: 0 },
            first: code.end(),
            end: code.end(),
            name,
            specials,
            callers: Vec::new(),
            earliest_return: None,
        });
        let mut assembler = std::mem::take(&mut machine.code.assembler);
        assembler.clear();
        let entry = assembler.label();
        assembler.place(entry);
        let mut translator = Translator {
            inlines: !machine.is_stepping(),
            is_in_lambda: false,
            is_in_expansion: false,
            machine,
            id,
            site: Site::NOWHERE,
            prog_use: Use::Nothing,
            progs: Vec::new(),
            is_in_rest_of_prog: false,
            specials,
            shown: Value::NIL,
            resumption: None,
            assembler,
            entry: Entry { pc: entry.0, frame_size: ARGUMENTS, parameters: 0 },
            depth: 0,
        };
        emit(&mut translator)?;
        translator.finish();
        Ok(id)
    }

    fn finish(mut self) {
        let code = &mut self.machine.code;
        let first = code.end();
        self.assembler.finish(first, |op, site| code.push(op, site));
        let instructions = &mut code.instructions[first.0 as usize..];
        match code.counts {
            None => Instruction::fuse(instructions),
            Some(_) => Instruction::count(instructions),
        }
        for id in self.progs {
            let Prog { labels, exit, .. } = &mut code.progs[id];
            for label in labels.values_mut().chain([exit]) {
                *label = self.assembler.place_of(Target(*label));
            }
        }
        let entry = Entry { pc: self.assembler.place_of(Target(self.entry.pc)), ..self.entry };
        let end = code.end();
        let translation = &mut code.translations[self.id];
        (translation.entry, translation.end) = (entry, end);
        code.assembler = self.assembler;
    }

    /// `(LAMBDA parameters body)`.
    pub fn function(&mut self, lambda: Value) -> Result<()> {
        let (_, rest) = self.parts(lambda);
        let (parameters, rest) = self.parts(rest);
        self.site.form = lambda;
        let parameters = self.elements(parameters)?;
        self.entry.parameters = parameters.len() as u32;
        self.bind(&parameters)?;
        if self.machine.is_stepping() {
            self.emit(ops::ShowCall { function: lambda });
        }
        self.forms_of_body(rest, Use::Return)
    }

    /// What a suspended call has left to do.
    pub fn remainder(&mut self, resumption: Resumption) -> Result<()> {
        for &(name, slot) in &resumption.variables {
            // The frame is published, so a scope that begins with it counts as published too.
            self.declare(name, slot, Slot(0));
        }
        self.resumption = Some(resumption);
        self.form(Value::NIL, Use::Return)
    }

    /// Whether the next form to be translated is the one that a suspended call was waiting for.
    pub fn is_resuming(&self) -> bool {
        self.resumption.is_some()
    }

    pub fn form(&mut self, form: Value, usage: Use) -> Result<()> {
        if let Some(resumption) = &mut self.resumption {
            return match resumption.steps.pop() {
                Some(step) => self.step(step, usage),
                None => self.hole(usage),
            };
        }
        if self.machine.is_stepping() {
            self.emit(ops::ShowEntry { form, outer: self.shown });
            return self.step(self.begin(StepKind::Shown, form, Value::NIL), usage);
        }
        self.unshown_form(form, usage)
    }

    /// A form's own operations, and then the one that shows its value.
    fn shown_form(&mut self, step: Step, usage: Use) -> Result<()> {
        let Step { subject: form, base: x, .. } = step;
        let outer = std::mem::replace(&mut self.shown, form);
        let is_cond_statement = usage == Use::Statement && {
            let (head, _) = self.parts(form);
            self.special(head)? == Some(Special::Cond)
        };
        // Such a COND may have no true clause, and has no value of its own.
        let own_use = if is_cond_statement { Use::Statement } else { Use::Slot(x) };
        self.awaited(step, |this| match this.is_resuming() {
            true => this.form(form, own_use),
            false => this.unshown_form(form, own_use),
        })?;
        if is_cond_statement {
            self.deliver_constant(Value::NIL, Use::Slot(x));
        }
        self.shown = outer;
        self.emit_above(x + 1, ops::ShowValue { form, x });
        self.deliver(x, usage);
        Ok(())
    }

    fn unshown_form(&mut self, form: Value, usage: Use) -> Result<()> {
        let Some((head, arguments)) = self.machine.memory.split(form) else {
            return self.atom(form, usage);
        };
        let special = self.special(head)?;
        if self.is_deferred(form, special, usage)? {
            return self.defer(form, usage);
        }
        self.watch(form);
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

    /// Leaves a form to be translated by itself, when it is reached.
    pub fn defer(&mut self, form: Value, usage: Use) -> Result<()> {
        if let Some(specials) = self.specials {
            self.machine.inherit_specials(form, specials)?;
        }
        let base = self.site.top;
        self.call(ops::Evaluate { base, form }, base, usage);
        Ok(())
    }

    /// Whether a form is too deep, or comes too late, to be translated with the rest.
    fn is_deferred(&mut self, form: Value, special: Option<Special>, usage: Use) -> Result<bool> {
        let is_large = self.depth > self.machine.threshold(MAX_DEPTH)
            || self.assembler.length() > self.machine.threshold(MAX_LENGTH);
        // A COND that is a statement would mean something else on its own.
        let can_stand_alone = usage != Use::Statement || special != Some(Special::Cond);
        // A deferred form is a call, and the operands around a simple form count on its making none.
        Ok(is_large && self.depth > 0 && can_stand_alone && !self.are_simple(&[form])?)
    }

    /// The special form that a name now stands for, if any.
    pub fn special(&mut self, head: Value) -> Result<Option<Special>> {
        if !head.is_symbol() {
            return Ok(None);
        }
        let meaning = self.meaning(head)?;
        Ok(match self.machine.as_builtin(meaning.function).map(|builtin| builtin.body) {
            Some(Body::Special(special)) if meaning.as_function == Role::Fsubr => Some(special),
            _ => None,
        })
    }
}

/// Steps.
impl Translator<'_> {
    /// The first step of the form being translated, at the first free slot.
    pub fn begin(&self, kind: StepKind, subject: Value, cell: Value) -> Step {
        Step {
            kind,
            form: self.site.form,
            cell,
            subject,
            is_by_name: false,
            base: self.site.top,
            done: 0,
            outer: None,
        }
    }

    /// Translates the rest of a form, from a step on.
    pub fn step(&mut self, step: Step, usage: Use) -> Result<()> {
        let Site { form, top, .. } = self.site;
        self.site.form = step.form;
        self.site.top = step.base;
        match step.kind {
            StepKind::Arguments => self.arguments(step, usage)?,
            StepKind::Operands => self.resumed_operands(step, usage)?,
            StepKind::Clause | StepKind::StatementClause => self.clauses(step, usage)?,
            StepKind::And | StepKind::Or => self.connective(step, usage)?,
            StepKind::Assign => self.assignment(step, usage)?,
            StepKind::Statement => self.statements(step, usage)?,
            StepKind::Map | StepKind::Maplist | StepKind::Mapcon => self.mapping(step, usage)?,
            StepKind::Sequence => self.sequence(step, usage)?,
            StepKind::Expansion => self.awaited(step, |this| this.form(step.subject, usage))?,
            StepKind::Select => self.selection(step, usage)?,
            StepKind::Body => self.body(step, usage)?,
            StepKind::Go => self.computed_go(step)?,
            StepKind::Shown => self.shown_form(step, usage)?,
        }
        self.site.form = form;
        self.site.top = top;
        Ok(())
    }

    /// Translates the part for which a step waits, in the slots that the step leaves free.
    pub fn awaited<T>(
        &mut self,
        step: Step,
        part: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let Site { step: outer, top, .. } = self.site;
        self.site.step = Some(self.machine.code.steps.add(Step { outer, ..step }));
        self.site.top = step.awaited_slot();
        let result = part(self);
        self.site.step = outer;
        self.site.top = top;
        result
    }

    /// Translates an awaited form, so that its value is in the first of those slots.
    pub fn awaited_value(&mut self, step: Step, form: Value) -> Result<Slot> {
        let slot = step.awaited_slot();
        self.awaited(step, |this| this.form(form, Use::Slot(slot)))?;
        Ok(slot)
    }

    /// The point at which a suspended call goes on, with the awaited value in its slot.
    fn hole(&mut self, usage: Use) -> Result<()> {
        let Some(Resumption { form, hole, .. }) = self.resumption.take() else { return Ok(()) };
        let outer = self.site;
        self.site.form = form;
        self.site.top = hole;
        // This is never run. It stands for the call, whose site a far GO or RETURN looks at.
        self.emit(ops::Halt {});
        self.place(Target(self.entry.pc));
        self.deliver(hole, usage);
        self.site = outer;
        Ok(())
    }
}

/// Emitting.
impl Translator<'_> {
    /// Where an operation should put its result.
    pub fn result_slot(&self, usage: Use) -> Slot {
        if let Use::Slot(slot) = usage { slot } else { self.site.top }
    }

    /// Makes the use of the value in a slot.
    pub fn deliver(&mut self, x: Slot, usage: Use) {
        match usage {
            Use::Slot(to) if to != x => self.emit(ops::Move { to, x }),
            Use::Return => self.emit(ops::Return { x }),
            Use::Test { when, target } => {
                self.emit(ops::IfIs { when: !when, target, x, value: Value::NIL })
            }
            Use::Slot(_) | Use::Nothing | Use::Statement => {}
        }
    }

    pub fn deliver_constant(&mut self, value: Value, usage: Use) {
        match usage {
            Use::Test { when, target } if value.is_nil() != when => self.emit(ops::Jump { target }),
            Use::Slot(_) | Use::Return => {
                let to = self.result_slot(usage);
                self.emit(ops::Constant { to, value });
                self.deliver(to, usage);
            }
            Use::Test { .. } | Use::Nothing | Use::Statement => {}
        }
    }

    pub fn emit(&mut self, op: impl Into<Op>) {
        self.emit_above(self.site.top, op);
    }

    /// Emits an operation during which the collector must keep the slots before `top`.
    pub fn emit_above(&mut self, top: Slot, op: impl Into<Op>) {
        // An operation may write the first free slots, or begin a frame there.
        self.reserve(top + ARGUMENTS + 2);
        self.assembler.push(op.into(), Site { top, ..self.site });
    }

    /// Makes the frame reach at least to a slot.
    pub fn reserve(&mut self, end: Slot) {
        self.entry.frame_size = self.entry.frame_size.max(end);
    }

    pub fn label(&mut self) -> Target {
        self.assembler.label()
    }

    pub fn place(&mut self, label: Target) {
        self.assembler.place(label);
    }
}
