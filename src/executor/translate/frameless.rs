//! Translating the calls whose function is known and needs no frame: built-ins that promise to do
//! little, and arrays.

use super::step::{Step, StepKind};
use super::translator::{Translator, Use};
use crate::error::Result;
use crate::executor::Effect;
use crate::executor::frame::Slot;
use crate::executor::registry::BuiltinId;
use crate::executor::run::dimensions;
use crate::executor::run::ops::{self, Op};
use crate::memory::Value;

impl Translator<'_> {
    /// A call whose function is known: in place if it can be, or else with a frame.
    pub fn known_call(&mut self, call: Step, usage: Use) -> Result<()> {
        let function = call.subject;
        if function.is_cell() || self.is_dotted(call.cell)? {
            return self.step(call, usage);
        }
        let forms = self.elements(call.cell)?;
        let step = Step { kind: StepKind::Operands, ..call };
        let Some(id) = BuiltinId::of(&self.machine.memory, function) else {
            return self.array_access(step, &forms, usage);
        };
        let builtin = self.machine.builtins.row(id);
        match builtin.primitive.filter(|primitive| primitive.takes(forms.len())) {
            Some(primitive) => self.primitive(primitive, builtin, step, &forms, usage),
            None if builtin.takes_without_frame(forms.len()) => {
                self.frameless(id, step, &forms, usage)
            }
            None => self.with_frame(step, usage),
        }
    }

    /// Gives up on operands, and makes an ordinary call.
    pub fn with_frame(&mut self, step: Step, usage: Use) -> Result<()> {
        self.step(Step { kind: StepKind::Arguments, ..step }, usage)
    }

    /// An operation on two operands that may have to become a call, as RPLACA does if it changes a
    /// watched cell. It stands as a call does.
    pub fn as_call<O: Into<Op>>(
        &mut self,
        step: Step,
        forms: &[Value],
        usage: Use,
        op: impl FnOnce(Slot, Slot) -> O,
    ) -> Result<()> {
        let [x, y] = self.operands(step, forms)?;
        self.call(op(x, y), step.base, usage);
        Ok(())
    }

    /// A built-in, such as APPEND, that is called but needs no frame.
    fn frameless(
        &mut self,
        builtin: BuiltinId,
        step: Step,
        forms: &[Value],
        usage: Use,
    ) -> Result<()> {
        let base = step.base;
        if self.machine.builtins.row(builtin).effect == Effect::ChangesCells {
            return self.as_call(step, forms, usage, |x, y| ops::Destructive {
                base,
                x,
                y,
                builtin,
            });
        }
        let to = self.result_slot(usage);
        let op: Op = match forms {
            [_] => self.operands(step, forms).map(|[x]| ops::Subr1 { to, x, builtin })?.into(),
            _ => self.operands(step, forms).map(|[x, y]| ops::Subr2 { to, x, y, builtin })?.into(),
        };
        self.emit_above(base + forms.len() as u32, op);
        self.deliver(to, usage);
        Ok(())
    }

    /// `(CSETQ name form)`, from the step that waits for the form.
    pub fn constant_assignment(
        &mut self,
        step: Step,
        name: Value,
        form: Value,
        usage: Use,
    ) -> Result<()> {
        let base = step.base;
        let builtin = BuiltinId::of(&self.machine.memory, step.subject).expect("it has a row");
        self.emit(ops::Constant { to: base, value: name });
        let [y] = self.operands(Step { kind: StepKind::Operands, ..step }, &[form])?;
        self.call(ops::Destructive { base, x: base, y, builtin }, base, usage);
        Ok(())
    }

    /// `(NAME i)` or `(NAME (QUOTE SET) x i)`, with one subscript or two, if NAME is an array's.
    fn array_access(&mut self, step: Step, forms: &[Value], usage: Use) -> Result<()> {
        let array = step.subject;
        let extents = dimensions(&self.machine.memory, array).unwrap_or_default();
        let is_store = forms.len() > 2 && self.constant(forms[0])? == Some(Value::SET);
        let to = self.result_slot(usage);
        let (op, result): (Op, Slot) = match (&extents[..], forms.len(), is_store) {
            ([_], 1, false) => {
                self.operands(step, forms).map(|[x]| (ops::Fetch { to, array, x }.into(), to))?
            }
            (&[_, columns], 2, false) => {
                let [x, y] = self.operands(step, forms)?;
                (ops::Fetch2 { to, array, x, y, columns }.into(), to)
            }
            ([_], 3, true) => {
                let [y, x] = self.operands_after_set(step, forms)?;
                (ops::Store { array, y, x }.into(), y)
            }
            (&[_, columns], 4, true) => {
                let [value, x, y] = self.operands_after_set(step, forms)?;
                (ops::Store2 { array, value, x, y, columns }.into(), value)
            }
            _ => return self.with_frame(step, usage),
        };
        self.emit_above(step.base + forms.len() as u32, op);
        self.deliver(result, usage);
        Ok(())
    }

    fn operands_after_set<const N: usize>(
        &mut self,
        step: Step,
        forms: &[Value],
    ) -> Result<[Slot; N]> {
        // The word SET is needed only if the form is suspended, and ends as an ordinary call.
        if !self.are_simple(&forms[1..])? || self.machine.is_stepping() {
            self.awaited_value(step, forms[0])?;
        }
        let step = self.after(step);
        self.operands(step, &forms[1..])
    }
}
