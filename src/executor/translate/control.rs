//! Translating the special forms.

use super::{Translator, Use};
use crate::error::Result;
use crate::executor::Special;
use crate::executor::code::{self, Prog, Step, StepKind};
use crate::executor::op::{Op, Pc};
use crate::memory::{Role, Value, Walker};

impl Translator<'_> {
    pub(super) fn special_form(
        &mut self,
        special: Special,
        arguments: Value,
        usage: Use,
    ) -> Result<()> {
        let (first, rest) = self.parts(arguments);
        let step = match special {
            Special::Quote => {
                self.deliver_constant(first, usage);
                return Ok(());
            }
            Special::Function => {
                let to = self.result_slot(usage);
                self.emit(Op::Funarg { to, function: first });
                self.deliver(to, usage);
                return Ok(());
            }
            Special::Go => {
                let prog = self.site.prog.map(|prog| &self.machine.code.progs[prog.index()]);
                let target = prog.and_then(|prog| prog.labels.get(&first).copied());
                self.emit(target.map_or(Op::GoFar { label: first }, |target| Op::Go { target }));
                return Ok(());
            }
            Special::Prog => return self.prog(first, rest, usage),
            Special::Cond if usage == Use::Statement => {
                self.begin(StepKind::StatementClause, Value::NIL, arguments)
            }
            Special::Cond => self.begin(StepKind::Clause, Value::NIL, arguments),
            Special::And => self.begin(StepKind::And, Value::NIL, arguments),
            Special::Or => self.begin(StepKind::Or, Value::NIL, arguments),
            Special::Setq => self.begin(StepKind::Assign, first, rest),
        };
        self.step(step, usage)
    }

    pub(super) fn clauses(&mut self, step: Step, usage: Use) -> Result<()> {
        let usage = if usage == Use::Statement { Use::Nothing } else { usage };
        let (mut walker, end) = (Walker::new(step.cell), self.label());
        while let Some((cell, clause)) = self.next_cell(&mut walker)? {
            let ((test, rest), next) = (self.parts(clause), self.label());
            let is_last = self.resumption.is_none()
                && self.constant(test)?.is_some_and(|value| !value.is_nil());
            self.site.form = if clause.is_cell() { clause } else { step.form };
            self.awaited(Step { cell, ..step }, |this| {
                this.form(test, Use::Test { when: false, target: next })
            })?;
            let (value, _) = self.parts(rest);
            self.form(value, usage)?;
            if is_last {
                self.place(end);
                return Ok(());
            }
            self.jump_unless_left(end, usage);
            self.place(next);
        }
        self.site.form = step.form;
        if step.kind == StepKind::Clause {
            self.emit(Op::Unsatisfied);
        }
        self.place(end);
        Ok(())
    }

    fn jump_unless_left(&mut self, target: Pc, usage: Use) {
        if usage != Use::Return {
            self.emit(Op::Jump { target });
        }
    }

    /// AND and OR, whose value is always true or NIL.
    pub(super) fn connective(&mut self, step: Step, usage: Use) -> Result<()> {
        let decisive = step.kind == StepKind::Or;
        self.truth(usage, |this, when, target| {
            let (mut walker, end) = (Walker::new(step.cell), this.label());
            let decided = if when == decisive { target } else { end };
            while let Some((cell, form)) = this.next_cell(&mut walker)? {
                this.awaited(Step { cell, ..step }, |this| {
                    this.form(form, Use::Test { when: decisive, target: decided })
                })?;
            }
            if when != decisive {
                this.emit(Op::Jump { target });
            }
            this.place(end);
            Ok(())
        })
    }

    /// Makes the use of a truth. `test` emits what jumps to a target if the truth is `when`.
    pub(super) fn truth(
        &mut self,
        usage: Use,
        test: impl FnOnce(&mut Self, bool, Pc) -> Result<()>,
    ) -> Result<()> {
        if let Use::Test { when, target } = usage {
            return test(self, when, target);
        }
        let (otherwise, end) = (self.label(), self.label());
        test(self, false, otherwise)?;
        self.deliver_constant(self.machine.dialect.truth, usage);
        self.jump_unless_left(end, usage);
        self.place(otherwise);
        self.deliver_constant(Value::NIL, usage);
        self.place(end);
        Ok(())
    }

    pub(super) fn assignment(&mut self, step: Step, usage: Use) -> Result<()> {
        let (name, (form, _)) = (step.subject, self.parts(step.cell));
        let x = self.awaited(step, |this| this.operand(form))?;
        let is_library_variable =
            name.is_symbol() && self.machine.meaning(name)?.as_variable == Role::Locative;
        let variable = self.local(name).filter(|_| !is_library_variable);
        let sieve = self.machine.code.sieves.of(name);
        self.emit(
            variable.map_or(Op::SetFree { name, x, sieve }, |variable| Op::Set { variable, x }),
        );
        self.deliver(x, usage);
        Ok(())
    }

    /// A PROG's first slot is for its value, and its variables follow.
    fn prog(&mut self, variables: Value, body: Value, usage: Use) -> Result<()> {
        let (step, names) =
            (self.begin(StepKind::Statement, body, body), self.elements(variables)?);
        self.site.top += 1 + names.len() as u32;
        (step.base + 1..self.site.top)
            .for_each(|to| self.emit(Op::Constant { to, value: Value::NIL }));
        self.site.top = step.base + 1;
        self.bind(&names)?;
        self.site.top = step.base;
        self.step(Step { done: names.len() as u32, ..step }, usage)
    }

    /// The statements of a PROG that has `step.done` variables.
    pub(super) fn statements(&mut self, step: Step, usage: Use) -> Result<()> {
        let (result, exit) = (step.base, self.label());
        let mut labels = rustc_hash::FxHashMap::default();
        for label in self.elements(step.subject)?.into_iter().filter(|element| element.is_atom()) {
            labels.entry(label).or_insert_with(|| self.label());
        }
        let mut unplaced = labels.clone();
        let outer = (self.site.prog, self.prog_use);
        self.site.prog = Some(code::add(
            &mut self.machine.code.progs,
            Prog { body: step.subject, labels, result, exit },
        ));
        self.prog_use = if usage == Use::Return { Use::Return } else { Use::Slot(result) };
        self.site.top = result + 1 + step.done;

        // A PROG that is taken up again first finishes the statements that were left.
        let is_resumed = self.resumption.is_some();
        for (first, is_whole) in
            [(step.cell, false), (step.subject, true)].into_iter().skip(usize::from(!is_resumed))
        {
            let mut walker = Walker::new(first);
            while let Some((cell, statement)) = self.next_cell(&mut walker)? {
                if statement.is_cell() || self.resumption.is_some() {
                    self.awaited(Step { cell, ..step }, |this| {
                        this.form(statement, Use::Statement)
                    })?;
                } else if is_whole && let Some(label) = unplaced.remove(&statement) {
                    self.place(label);
                }
            }
            self.deliver_constant(Value::NIL, self.prog_use);
            self.jump_unless_left(exit, self.prog_use);
        }

        self.place(exit);
        (self.site.prog, self.prog_use) = outer;
        let outer_variables =
            self.variables().find(|(_, variable)| variable.slot < result).map(|(id, _)| id);
        self.site.variables = outer_variables;
        self.site.top = result + 1;
        self.emit(Op::Unbind { first: result + 1 });
        self.deliver(result, usage);
        Ok(())
    }

    /// RETURN within the text of a PROG.
    pub(super) fn return_from_prog(&mut self, step: Step, form: Value, exit: Pc) -> Result<()> {
        self.awaited(step, |this| this.form(form, this.prog_use))?;
        self.jump_unless_left(exit, self.prog_use);
        Ok(())
    }
}
