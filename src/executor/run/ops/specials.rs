//! Operations on SPECIAL cells, where compiled code keeps such variables nowhere else.

use super::{Fast, Flow, Operation};
use crate::error::Result;
use crate::executor::Machine;
use crate::executor::frame::Slot;
use crate::executor::run::running::Running;
use crate::executor::variables::Place;
use crate::memory::Value;

operation! {
    /// Reads a SPECIAL variable.
    Special { to: Slot, name: Value, cell: Value } "{to} := the SPECIAL cell of {name}"
}

impl Operation for Special {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let value = r.window().car(self.cell)?;
        r.put(self.to, value)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        m.put(self.to, m.memory.car(self.cell))
    }
}

operation! {
    /// SETQ of a SPECIAL variable.
    SetSpecial { name: Value, cell: Value, x: Slot } "set the SPECIAL cell of {name} to {x}"
}

impl Operation for SetSpecial {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let value = r.x(self.x)?;
        r.window().set_car(self.cell, value)?;
        Some(Flow::Next)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        let value = m.operand(self.x);
        m.memory.set_car(self.cell, value);
        m.end_assignment(value)
    }
}

operation! {
    /// Binds a SPECIAL variable to the value in a slot, and saves its old value there.
    BindSpecial { name: Value, cell: Value, variable: Slot }
    "save the SPECIAL cell of {name}, and set it to {variable}"
}

impl Operation for BindSpecial {
    fn general(self, m: &mut Machine) -> Result<()> {
        let slot = m.registers.frame + self.variable;
        m.variables.save_and_bind(&mut m.memory, Place::car_of(self.cell), slot)
    }
}
