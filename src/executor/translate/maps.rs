//! Translating MAP and MAPLIST into loops, where the function is written in the call.
//!
//! No FUNARG is made. It would hold the a-list that is current whenever it is called, and nothing
//! else could see it.

use super::{Translator, Use};
use crate::error::Result;
use crate::executor::code::{Step, StepKind};
use crate::executor::op::{ARGUMENTS, Op, Slot};
use crate::executor::{Primitive, STATE_WORDS, Special, mapping};
use crate::memory::{Role, Value};

impl Translator<'_> {
    /// The f of a form, if the form is `(FUNCTION f)` or `(QUOTE f)`.
    pub(super) fn written_function(&mut self, form: Value) -> Result<Option<Value>> {
        let (head, rest) = self.parts(form);
        Ok((matches!(self.special(head)?, Some(Special::Function | Special::Quote))
            && rest.is_cell())
        .then(|| self.parts(rest).0))
    }

    pub(super) fn start_mapping(
        &mut self,
        primitive: Primitive,
        step: Step,
        list: Value,
        subject: Value,
        usage: Use,
    ) -> Result<()> {
        self.awaited(step, |this| this.form(list, Use::Slot(step.base)))?;
        for offset in mapping::FIRST_CELL..STATE_WORDS as Slot {
            self.emit(Op::Constant {
                to: step.base + offset,
                value: if offset == mapping::PASSED { Value::ZERO } else { Value::NIL },
            });
        }
        let kind = if primitive == Primitive::Map { StepKind::Map } else { StepKind::Maplist };

        self.step(Step { kind, subject, ..step }, usage)
    }

    pub(super) fn mapping(&mut self, step: Step, usage: Use) -> Result<()> {
        let (state, base, [again, called, done]) =
            (step.base, step.base + STATE_WORDS as Slot, [(); 3].map(|()| self.label()));
        self.site.top = base;
        if self.resumption.is_some() {
            self.awaited(step, |this| this.form(Value::NIL, Use::Slot(base)))?;
            self.emit(Op::Jump { target: called });
        }
        let meaning =
            if step.subject.is_symbol() { Some(self.machine.meaning(step.subject)?) } else { None };
        let plain = meaning.filter(|meaning| {
            meaning.as_function == Role::Expr && !self.machine.is_watched(meaning)
        });
        let function = plain.map_or(step.subject, |meaning| meaning.function);

        self.place(again);
        self.emit(Op::IfAtom { when: true, target: done, x: state });
        self.emit(Op::Move { to: base + ARGUMENTS, x: state });

        self.awaited(step, |this| {
            this.call(Op::Link { base, count: 1, function }, base, Use::Nothing)
        })?;
        self.place(called);
        self.site.top = base + 1;
        if step.kind == StepKind::Maplist {
            self.emit(Op::Gather { state, x: base });
        }
        self.emit(Op::Advance { state, target: again });
        self.place(done);
        self.deliver(state + mapping::FIRST_CELL, usage);
        Ok(())
    }
}
