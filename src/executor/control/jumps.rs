//! A GO or RETURN from outside the text of its PROG.
//!
//! In `(PROG () A (F))`, F may say `(GO A)`. The frames are cut back to the call that the PROG is
//! waiting for, that call returns as any would, and only then does the PROG jump. So if the PROG
//! has been suspended, it is translated again in the usual way.

use super::suspend::SuspendedCall;
use crate::error::{Code, Result};
use crate::executor::Machine;
use crate::executor::frame::{Continuation, Pc, Slot};
use crate::executor::translate::Prog;
use crate::memory::{Address, Value};

/// A PROG that is waiting for a call.
struct WaitingProg {
    callee: Address,
    body: Value,
}

impl Machine {
    /// The latest PROG, if it is in a caller of the running frame and can be reached.
    fn waiting_prog(&self) -> Option<WaitingProg> {
        let mut callee = None;
        for (frame, continuation) in self.registers.frames(&self.memory) {
            let body = match continuation {
                // Rust is waiting here, and cannot be jumped over.
                Continuation::At(Pc::HALT) if callee.is_some() => return None,
                Continuation::At(pc) => self.code.prog_at(pc).map(|prog| prog.body),
                Continuation::Suspended(call) => SuspendedCall::read(&self.memory, call).prog,
            };
            if let Some(body) = body {
                return Some(WaitingProg { callee: callee?, body });
            }
            callee = Some(frame);
        }
        None
    }

    /// Returns from the call that a PROG is waiting for, and gives the PROG as it is translated.
    fn reenter(&mut self, prog: &WaitingProg, value: Value) -> Result<&Prog> {
        self.abandon_above(prog.callee);
        self.leave(value)?;
        Ok(self.code.prog_at(self.registers.pc).expect("the caller is within a PROG"))
    }

    pub(in crate::executor) fn return_far(&mut self, value: Value) -> Result<()> {
        let Some(prog) = self.waiting_prog() else {
            return Err(Code::NoLabel.error("there is no PROG for this RETURN to leave"));
        };
        let &Prog { result, exit, .. } = self.reenter(&prog, value)?;
        self.memory.set_slot(self.registers.frame + result, value);
        self.registers.pc = exit;
        Ok(())
    }

    /// A GO whose label, or whose PROG, is known only now.
    pub(in crate::executor) fn go_to_label(&mut self, label: Value) -> Result<()> {
        self.count_step()?;
        self.control.meter.charge();
        let own = self.code.prog_at(self.registers.pc);
        if let Some(place) = own.and_then(|prog| prog.place_of(label)) {
            self.jump_within_prog(place);
            return Ok(());
        }
        let missing = |machine: &Machine| {
            machine.name_error(Code::NoLabel, label, "is not a label of the latest PROG")
        };
        let prog = self.waiting_prog().ok_or_else(|| missing(self))?;
        // The label is sought before any frame is given up, so that the error has its backtrace.
        if label.is_cell() || self.memory.find_cell(prog.body, |item| item == label)?.is_none() {
            return Err(missing(self));
        }
        let place = self.reenter(&prog, label)?.place_of(label);
        self.jump_within_prog(place.ok_or_else(|| missing(self))?);
        Ok(())
    }

    /// Goes to a label of the running frame's PROG, whose variables end before the slot `top`.
    fn jump_within_prog(&mut self, (label, top): (Pc, Slot)) {
        self.unbind(self.registers.frame + top, self.registers.frame);
        self.registers.pc = label;
    }
}
