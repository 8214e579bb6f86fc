//! Operations that are emitted only for a `Stepper`, and tell it what the others do.

use super::Operation;
use crate::error::Result;
use crate::executor::Machine;
use crate::executor::frame::Slot;
use crate::memory::Value;

operation! {
    /// The first operation of a function.
    ShowCall { function: Value } "tell the stepper of a call"
}

impl Operation for ShowCall {
    fn general(self, m: &mut Machine) -> Result<()> {
        m.show_call(self.function)
    }
}

operation! {
    /// Comes before a form's operations. `outer` is the form of which it is a part, or NIL.
    ShowEntry { form: Value, outer: Value } "tell the stepper that {form} is entered"
}

impl Operation for ShowEntry {
    fn general(self, m: &mut Machine) -> Result<()> {
        m.show_entry(self.form, self.outer)
    }
}

operation! {
    /// Comes after them.
    ShowValue { form: Value, x: Slot } "tell the stepper that {form} gives {x}"
}

impl Operation for ShowValue {
    fn general(self, m: &mut Machine) -> Result<()> {
        let value = m.operand(self.x);
        m.show_value(self.form, value)?;
        // Code can be dropped only at a call, so one is made here that gives the same value. Only
        // a form that might have been a call is sure to have the steps that resume it.
        if m.is_pausing() && self.form.is_cell() && m.memory.car(self.form) != Value::QUOTE {
            m.begin_call(self.x + 1, 0);
            m.finish_pausing()?;
            m.leave(value)?;
        }
        Ok(())
    }
}
