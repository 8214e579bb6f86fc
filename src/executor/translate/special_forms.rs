//! Translating the special forms.

use super::site::Prog;
use super::step::{Step, StepKind};
use super::translator::{Translator, Use};
use super::variables::Storage;
use crate::error::Result;
use crate::executor::run::ops::{self, Op, Target};
use crate::executor::{Primitive, Special};
use crate::memory::{Value, Walker};
use rustc_hash::FxHashMap;

impl Translator<'_> {
    pub fn special_form(&mut self, special: Special, arguments: Value, usage: Use) -> Result<()> {
        let (first, rest) = self.parts(arguments);
        let step = match special {
            Special::Quote => {
                self.deliver_constant(first, usage);
                return Ok(());
            }
            Special::Function => {
                self.adopt(first)?;
                let to = self.result_slot(usage);
                self.emit(ops::Funarg { to, function: first });
                self.deliver(to, usage);
                return Ok(());
            }
            Special::Go if first.is_cell() => self.begin(StepKind::Go, Value::NIL, arguments),
            Special::Go => {
                self.go(first);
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

    /// The clauses of a COND. A test that is seldom true jumps to its clause, which is out of line.
    /// Any other jumps over its clause if it is false.
    pub fn clauses(&mut self, step: Step, usage: Use) -> Result<()> {
        let usage = usage.for_part();
        let end = self.label();
        let mut walker = Walker::new(step.cell);
        while let Some((cell, clause)) = self.next_cell(&mut walker)? {
            let (test, rest) = self.parts(clause);
            self.site.form = if clause.is_cell() { clause } else { step.form };
            if self.machine.is_later() && clause.is_cell() && rest.is_atom() {
                self.bare_test(Step { cell, ..step }, test, end, usage)?;
                continue;
            }
            let (value, _) = self.parts(rest);
            // Nothing after `(T ...)` can be reached.
            let is_last =
                !self.is_resuming() && self.constant(test)?.is_some_and(|it| !it.is_nil());
            let when =
                !is_last && self.is_better_out_of_line(test, value, walker.rest.is_atom())?;
            let target = self.label();
            self.awaited(Step { cell, ..step }, |this| {
                this.form(test, Use::Test { when, target })
            })?;

            let left = when.then(|| self.assembler.begin_section());
            if when {
                self.place(target);
            }
            self.forms_of_body(rest, usage)?;
            if is_last {
                // For a stepper even this test is made, though it cannot fail.
                self.place(target);
                self.place(end);
                return Ok(());
            }
            let is_end_next =
                !when && walker.rest.is_atom() && step.kind == StepKind::StatementClause;
            if !is_end_next {
                self.jump_unless_returned(end, usage);
            }
            match left {
                Some(section) => self.assembler.return_to(section),
                None => self.place(target),
            }
        }
        self.site.form = step.form;
        if self.machine.is_later() {
            self.deliver_constant(Value::NIL, usage);
        } else if step.kind == StepKind::Clause {
            self.emit(ops::Unsatisfied {});
        }
        self.place(end);
        Ok(())
    }

    /// A clause that is only a test. Unless that is NIL, it is the COND's value.
    fn bare_test(&mut self, step: Step, test: Value, end: Target, usage: Use) -> Result<()> {
        let x = self.awaited_value(step, test)?;
        let next = self.label();
        self.site.top = x + 1;
        self.deliver(x, Use::Test { when: false, target: next });
        self.deliver(x, usage);
        self.jump_unless_returned(end, usage);
        self.site.top = x;
        self.place(next);
        Ok(())
    }

    /// What follows a LAMBDA's variables, or a clause's test. LISP 1.5 evaluates only the first.
    pub fn forms_of_body(&mut self, forms: Value, usage: Use) -> Result<()> {
        if self.machine.is_later() && !self.is_resuming() {
            return self.step(self.begin(StepKind::Sequence, Value::NIL, forms), usage);
        }
        let (first, _) = self.parts(forms);
        self.form(first, usage)
    }

    /// Forms in turn, of which the last gives the value.
    pub fn sequence(&mut self, step: Step, usage: Use) -> Result<()> {
        let mut walker = Walker::new(step.cell);
        while let Some((cell, form)) = self.next_cell(&mut walker)? {
            if walker.rest.is_atom() {
                return self.form(form, usage);
            }
            self.awaited(Step { cell, ..step }, |this| this.form(form, Use::Nothing))?;
        }
        self.deliver_constant(Value::NIL, usage);
        Ok(())
    }

    /// A guess, by the rules of Ball and Larus (1993): a loop is seldom left, and two things are
    /// seldom equal. A wrong guess costs a jump.
    fn is_better_out_of_line(&mut self, test: Value, value: Value, is_final: bool) -> Result<bool> {
        if self.primitive_of(value)? == Some(Primitive::Return) {
            return Ok(true);
        }
        // A final clause that goes on afterwards would need two jumps, where in line it needs none.
        let is_go = self.special(self.machine.memory.car(value))? == Some(Special::Go);
        if is_final && !is_go {
            return Ok(false);
        }
        Ok(match self.primitive_of(test)? {
            // `(NOT (LESSP ...))` is no test for the end of a list.
            Some(Primitive::Null) => {
                let operand = self.primitive_of(self.machine.memory.cadr(test))?;
                matches!(operand, None | Some(Primitive::Car | Primitive::Cdr | Primitive::Path))
            }
            Some(Primitive::Atom | Primitive::Numberp | Primitive::Zerop | Primitive::Minusp) => {
                true
            }
            Some(Primitive::Eq | Primitive::Equal) => true,
            _ => false,
        })
    }

    /// The primitive that a form calls, if any.
    fn primitive_of(&mut self, form: Value) -> Result<Option<Primitive>> {
        let Some((head, _)) = self.machine.memory.split(form).filter(|(head, _)| head.is_symbol())
        else {
            return Ok(None);
        };
        let function = self.meaning(head)?.function;
        Ok(self.machine.as_builtin(function).and_then(|builtin| builtin.primitive))
    }

    pub fn jump_unless_returned(&mut self, target: Target, usage: Use) {
        if usage != Use::Return {
            self.emit(ops::Jump { target });
        }
    }

    /// AND and OR, whose value is always true or NIL.
    pub fn connective(&mut self, step: Step, usage: Use) -> Result<()> {
        // One true form decides an OR, and one false form an AND.
        let decisive = step.kind == StepKind::Or;
        self.truth(usage, |this, when, target| {
            let end = this.label();
            let decided = if when == decisive { target } else { end };
            let mut walker = Walker::new(step.cell);
            let mut falls_through = true;
            while let Some((cell, form)) = this.next_cell(&mut walker)? {
                // The last form's truth is the whole's, so it can make the whole's jump.
                falls_through = !walker.rest.is_nil();
                let test = match falls_through {
                    true => Use::Test { when: decisive, target: decided },
                    false => Use::Test { when, target },
                };
                this.awaited(Step { cell, ..step }, |this| this.form(form, test))?;
            }
            if let Some(tail) = walker.rest.some() {
                this.emit(ops::Dotted { tail });
            }
            if falls_through && when != decisive {
                this.emit(ops::Jump { target });
            }
            this.place(end);
            Ok(())
        })
    }

    /// Makes the use of a truth. `test` emits what jumps to a target if the truth is `when`.
    pub fn truth(
        &mut self,
        usage: Use,
        test: impl FnOnce(&mut Self, bool, Target) -> Result<()>,
    ) -> Result<()> {
        if let Use::Test { when, target } = usage {
            return test(self, when, target);
        }
        let otherwise = self.label();
        let end = self.label();
        test(self, false, otherwise)?;
        self.deliver_constant(self.machine.dialect.truth, usage);
        self.jump_unless_returned(end, usage);
        self.place(otherwise);
        self.deliver_constant(Value::NIL, usage);
        self.place(end);
        Ok(())
    }

    /// SETQ.
    pub fn assignment(&mut self, step: Step, usage: Use) -> Result<()> {
        let name = step.subject;
        let (form, _) = self.parts(step.cell);
        let x = self.awaited(step, |this| this.operand(form))?;
        let op: Op = match self.storage(name)? {
            Storage::Slot(variable) => ops::Set { variable, x }.into(),
            Storage::SpecialCell(cell) => ops::SetSpecial { name, cell, x }.into(),
            Storage::Free { bit, cell } => ops::SetFree { name, x, bit, cell }.into(),
            Storage::Locative => ops::SetLocative { name, x }.into(),
        };
        // It stands as a call does, since it becomes one if it changes a watched cell.
        self.emit_above(step.base, op);
        self.deliver(x, usage);
        Ok(())
    }

    /// A PROG's first slot is for its value, and its variables follow.
    fn prog(&mut self, variables: Value, body: Value, usage: Use) -> Result<()> {
        let names = self.elements(variables)?;
        let step = Step { done: names.len() as u32, ..self.begin(StepKind::Statement, body, body) };
        for first in (step.base + 1).take(step.done).step_by(ops::Clear::SLOTS as usize) {
            self.emit_above(first, ops::Clear { first });
        }
        self.site.top = step.base + 1;
        self.bind(&names)?;
        self.site.top = step.base;
        self.step(step, usage)
    }

    /// The statements of a PROG that has `step.done` variables.
    pub fn statements(&mut self, step: Step, usage: Use) -> Result<()> {
        let result = step.base;
        let exit = self.label();
        // A GO may come before its label, so all the labels are numbered first.
        let mut labels = FxHashMap::default();
        for label in self.elements(step.subject)?.into_iter().filter(|element| element.is_atom()) {
            labels.entry(label).or_insert_with(|| self.label().0);
        }
        let places = labels.clone();
        let prog = self.machine.code.progs.add(Prog {
            body: step.subject,
            labels,
            result,
            exit: exit.0,
            top: step.awaited_slot(),
        });
        self.progs.push(prog);
        let outer_prog = self.site.prog.replace(prog);
        let prog_use = if usage == Use::Return { Use::Return } else { Use::Slot(result) };
        let outer_use = std::mem::replace(&mut self.prog_use, prog_use);
        let was_in_lambda = std::mem::replace(&mut self.is_in_lambda, false);
        self.site.top = step.awaited_slot();

        // A PROG that is resumed first finishes the statements that were left. The whole body
        // follows, for a GO to land in.
        if self.is_resuming() {
            let outer = std::mem::replace(&mut self.is_in_rest_of_prog, true);
            self.statements_from(step, exit, |_, _| ())?;
            self.is_in_rest_of_prog = outer;
        }
        self.statements_from(Step { cell: step.subject, ..step }, exit, |this, label| {
            // If a label stands twice, the later place wins, as it did on the 7090.
            this.place(Target(places[&label]));
        })?;

        self.place(exit);
        self.site.prog = outer_prog;
        self.prog_use = outer_use;
        self.is_in_lambda = was_in_lambda;
        self.undeclare(result);
        self.emit_above(result + 1, ops::Unbind { first: result + 1 });
        self.deliver(result, usage);
        Ok(())
    }

    /// The statements from `step.cell` on, and then the NIL that a PROG gives if it runs out.
    fn statements_from(
        &mut self,
        step: Step,
        exit: Target,
        mut at_label: impl FnMut(&mut Self, Value),
    ) -> Result<()> {
        let mut walker = Walker::new(step.cell);
        while let Some((cell, statement)) = self.next_cell(&mut walker)? {
            if statement.is_cell() || self.is_resuming() {
                self.awaited(Step { cell, ..step }, |this| this.form(statement, Use::Statement))?;
            } else {
                at_label(self, statement);
            }
        }
        self.deliver_constant(Value::NIL, self.prog_use);
        self.jump_unless_returned(exit, self.prog_use);
        Ok(())
    }

    fn go(&mut self, label: Value) {
        let prog = self.site.prog.map(|prog| &self.machine.code.progs[prog]);
        let Some((label, first)) = prog.and_then(|prog| prog.place_of(label)) else {
            let x = self.site.top;
            self.emit(ops::Constant { to: x, value: label });
            return self.emit_above(x + 1, ops::GoTo { x });
        };
        let variables = self.site.variables;
        if self.is_in_lambda {
            self.site.variables = self.variables_before(first);
            self.emit(ops::Unbind { first });
        }
        let target = Target(label);
        if self.assembler.is_placed(target) || self.is_in_rest_of_prog {
            self.emit(ops::Go { target });
        } else {
            self.emit(ops::GoForward { target });
        }
        self.site.variables = variables;
    }

    /// GO evaluates an argument that is no atom, as it did on the 7090.
    pub fn computed_go(&mut self, step: Step) -> Result<()> {
        let (form, _) = self.parts(step.cell);
        let x = self.awaited_value(step, form)?;
        self.emit_above(x + 1, ops::GoTo { x });
        Ok(())
    }

    /// RETURN, which within the text of a PROG is a jump.
    pub fn return_from_prog(&mut self, step: Step, form: Value, usage: Use) -> Result<()> {
        let Some(prog) = self.site.prog else { return self.with_frame(step, usage) };
        self.awaited(step, |this| this.form(form, this.prog_use))?;
        self.jump_unless_returned(Target(self.machine.code.progs[prog].exit), self.prog_use);
        Ok(())
    }
}
