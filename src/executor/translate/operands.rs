//! Translating the operands of a call that needs no frame.
//!
//! They go into the slots from the form's `base` on, except that a local variable is read where it
//! is. So `(CONS X (CDR L))` is two operations, and moves nothing.

use super::step::Step;
use super::translator::Translator;
use crate::error::Result;
use crate::executor::frame::Slot;
use crate::executor::threshold::Threshold;
use crate::memory::{Value, Walker};

/// How many cells of a form are looked at, to see that it sets no variable.
const LOOK_AHEAD: Threshold = Threshold { usual: 24, tiny: 4 };

/// The second operand of a primitive.
#[derive(Clone, Copy)]
pub enum Second {
    Slot(Slot),
    /// A constant that the operation itself holds.
    Literal(Value),
}

impl Translator<'_> {
    /// Translates `N` operands, from the one at which `step` stands, and gives their slots.
    pub fn operands<const N: usize>(
        &mut self,
        mut step: Step,
        forms: &[Value],
    ) -> Result<[Slot; N]> {
        let mut slots = [step.base; N];
        for (index, slot) in slots.iter_mut().enumerate() {
            // A variable can be read in place only if no later operand can set it meanwhile.
            *slot = match self.are_simple(&forms[index + 1..])? {
                true => self.awaited(step, |this| this.operand(forms[index]))?,
                false => self.awaited_value(step, forms[index])?,
            };
            step = self.after(step);
        }
        Ok(slots)
    }

    pub fn are_simple(&mut self, forms: &[Value]) -> Result<bool> {
        for &form in forms {
            if !self.machine.is_simple(form, self.machine.threshold(LOOK_AHEAD))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The step that waits for the next operand.
    pub fn after(&mut self, step: Step) -> Step {
        Step { cell: self.parts(step.cell).1, done: step.done + 1, ..step }
    }

    /// Translates two operands. A constant second one that passes `is_literal` takes no slot.
    pub fn operand_and_literal(
        &mut self,
        step: Step,
        forms: &[Value],
        is_literal: fn(Value) -> bool,
    ) -> Result<(Slot, Second)> {
        let is_shown = self.machine.is_stepping();
        Ok(match self.constant(forms[1])?.filter(|&value| is_literal(value) && !is_shown) {
            Some(value) => (self.operands::<1>(step, &forms[..1])?[0], Second::Literal(value)),
            None => self.operands(step, forms).map(|[x, y]| (x, Second::Slot(y)))?,
        })
    }

    /// Translates any number of operands, which go side by side.
    pub fn row(&mut self, mut step: Step) -> Result<()> {
        let mut walker = Walker::new(step.cell);
        while let Some((cell, form)) = self.next_cell(&mut walker)? {
            self.awaited_value(Step { cell, ..step }, form)?;
            step.done += 1;
        }
        Ok(())
    }
}
