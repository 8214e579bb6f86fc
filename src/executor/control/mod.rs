//! Control that is not a plain call or return: errors and ERRORSET, a GO or RETURN from afar, the
//! limits that stop a job, stepping, and the suspending and saving of unfinished calls.
//!
//! Invariant: `latest_errorset` is a live frame, and each ERRORSET's frame leads to the one before.
//! No frame up to `suspended` returns to a translated operation, and `Code` has been told
//! where each frame up to `surveyed` returns to.

mod backtrace;
mod capture;
mod counter;
mod errorset;
mod jumps;
mod limits;
mod stepper;
mod suspend;
mod validate;

pub use counter::Counter;
pub use limits::{Limits, Meter};
pub use stepper::{Event, Stepper};
pub use validate::SavedComputation;

use super::Machine;
use super::frame::{Continuation, Pc};
use crate::error::Backtrace;
use crate::memory::Address;

pub struct Control {
    pub meter: Meter,
    counter: counter::RunningCounter,
    /// The frame of the innermost ERRORSET that is waiting for its form, or `Address::NONE`.
    latest_errorset: Address,
    suspended: Address,
    surveyed: Address,
    /// How many calls from Rust into LISP are unfinished.
    pub nesting: u32,
    last_backtrace: Option<Backtrace>,
    stepping: Option<stepper::Stepping>,
}

impl Control {
    pub fn new() -> Control {
        Control {
            meter: Meter::new(),
            counter: counter::RunningCounter::default(),
            latest_errorset: Address::NONE,
            suspended: Address::NONE,
            surveyed: Address::NONE,
            nesting: 0,
            last_backtrace: None,
            stepping: None,
        }
    }
}

impl Machine {
    /// Ends the scopes from `first` on. `frame` goes on running.
    #[inline]
    pub(super) fn unbind(&mut self, first: Address, frame: Address) {
        self.variables.unbind(&mut self.memory, first, frame);
        self.control.suspended = self.control.suspended.min(frame);
        self.control.surveyed = self.control.surveyed.min(frame);
    }

    /// Whether the running frame was called by compiled code, or by a routine on its behalf.
    #[cold]
    pub(super) fn caller_is_compiled(&self) -> bool {
        let mut callers = self.registers.frames(&self.memory).skip(1).map(|(_, next)| next);
        match callers.find(|&next| next != Continuation::At(Pc::CONTINUE)) {
            Some(Continuation::At(pc)) => {
                self.code.translation_at(pc).is_some_and(|it| it.specials.is_some())
            }
            Some(Continuation::Suspended(call)) => {
                suspend::SuspendedCall::read(&self.memory, call).specials.is_some()
            }
            None => false,
        }
    }

    /// Whether a built-in that has called back into LISP is waiting for the running one.
    pub fn is_called_back(&self) -> bool {
        self.control.nesting > 1
    }
}
