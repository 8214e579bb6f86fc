//! Translating the built-ins that take a function: MAP and its kin become loops, SASSOC a test,
//! and EVAL and APPLY calls.
//!
//! Where the function is written in the call, no FUNARG is made. It would hold the a-list that is
//! current whenever it is called, and nothing else could see it.

use super::calls::IN_FRAME;
use super::step::{Step, StepKind};
use super::translator::{Translator, Use};
use crate::error::Result;
use crate::executor::frame::{ARGUMENTS, CALLEE, Slot};
use crate::executor::run::ops;
use crate::executor::{Special, mapping};
use crate::memory::{Role, Value};

impl Translator<'_> {
    /// The f of a form, if the form is `(FUNCTION f)` or `(QUOTE f)`.
    fn written_function(&mut self, form: Value) -> Result<Option<Value>> {
        let (head, rest) = self.parts(form);
        let is_written = matches!(self.special(head)?, Some(Special::Function | Special::Quote));
        // A stepper is to see the form evaluated.
        Ok((is_written && rest.is_cell() && !self.machine.is_stepping())
            .then(|| self.parts(rest).0))
    }

    /// Calls such a function, on arguments that are in the frame at `base`.
    fn call_written(&mut self, function: Value, base: Slot, count: u32, usage: Use) -> Result<()> {
        if function.is_cell() {
            self.adopt(function)?;
            return self.call_written_lambda(function, base, count, usage);
        }
        let mut callee = function;
        if function.is_symbol() && self.meaning(function)?.as_function != Role::Expr {
            self.emit(ops::Constant { to: base + CALLEE, value: function });
            callee = IN_FRAME;
        }
        self.call_function(callee, base, count, usage);
        Ok(())
    }

    /// Sets up the `mapping` state, in the slots from the form's `base` on.
    pub fn start_mapping(
        &mut self,
        kind: StepKind,
        step: Step,
        forms: &[Value],
        usage: Use,
    ) -> Result<()> {
        self.awaited_value(step, forms[0])?;
        let written = self.written_function(forms[1])?;
        if written.is_none() {
            let step = self.after(step);
            self.awaited_value(step, forms[1])?;
        }
        let first = step.base + mapping::FIRST_CELL;
        self.emit_above(first, ops::Clear { first });
        self.emit_above(
            first,
            ops::Constant { to: step.base + mapping::PASSED, value: Value::ZERO },
        );
        self.step(Step { kind, subject: written.unwrap_or(IN_FRAME), ..step }, usage)
    }

    /// The loop itself.
    pub fn mapping(&mut self, step: Step, usage: Use) -> Result<()> {
        let state = step.base;
        let base = step.awaited_slot();
        let [again, called, done] = [(); 3].map(|()| self.label());
        self.site.top = base;
        if self.is_resuming() {
            self.awaited_value(step, Value::NIL)?;
            self.emit(ops::Jump { target: called });
        }

        self.place(again);
        self.emit(ops::IfAtom { when: true, target: done, x: state });
        self.emit(ops::Move { to: base + ARGUMENTS, x: state });
        self.awaited(step, |this| {
            if step.subject != IN_FRAME {
                return this.call_written(step.subject, base, 1, Use::Nothing);
            }
            this.emit(ops::Move { to: base + CALLEE, x: state + mapping::FUNCTION });
            this.call_function(IN_FRAME, base, 1, Use::Nothing);
            Ok(())
        })?;

        self.place(called);
        self.site.top = base + 1;
        if step.kind != StepKind::Map {
            self.emit(ops::Gather { state, x: base });
        }
        self.emit(ops::Advance { state, target: again });
        self.place(done);
        if step.kind == StepKind::Mapcon {
            self.call(ops::Join { state }, state, usage);
        } else {
            self.deliver(state + mapping::FIRST_CELL, usage);
        }
        Ok(())
    }

    /// `(EVAL form a-list)`. A stepper is to see even an atom evaluated, and every switch.
    pub fn evaluation(&mut self, step: Step, forms: &[Value], usage: Use) -> Result<()> {
        if self.machine.is_stepping() {
            return self.with_frame(step, usage);
        }
        self.as_call(step, forms, usage, |x, y| ops::Eval { base: step.base, x, y })
    }

    /// `(APPLY function arguments a-list)`.
    pub fn application_to_list(&mut self, step: Step, forms: &[Value], usage: Use) -> Result<()> {
        if self.machine.is_stepping() {
            return self.with_frame(step, usage);
        }
        let [x, y, alist] = self.operands(step, forms)?;
        self.call(ops::ApplyList { base: step.base, x, y, alist }, step.base, usage);
        Ok(())
    }

    /// `(SASSOC x a-list function)`, where the function is written or is NIL.
    pub fn sassoc(&mut self, step: Step, forms: &[Value], usage: Use) -> Result<()> {
        let function = self.written_function(forms[2])?;
        if function.is_none() && !forms[2].is_nil() {
            return self.with_frame(step, usage);
        }
        let [x, y] = self.operands(step, &forms[..2])?;
        let found = step.base;
        let end = self.label();
        self.emit_above(found + 2, ops::Assoc { found, x, y, target: end });
        match function {
            Some(function) => self.call_written(function, found, 0, Use::Slot(found))?,
            None => self.deliver_constant(Value::NIL, Use::Slot(found)),
        }
        self.place(end);
        self.deliver(found, usage);
        Ok(())
    }
}
