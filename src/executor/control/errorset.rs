//! Errors, and ERRORSET, which catches them.
//!
//! An error travels up through Rust as an `Err`, and leaves the frames as they stood. The outer
//! loop then calls `unwind`, which cuts them back to the latest ERRORSET's frame.

use super::Counter;
use crate::error::{Code, Error, Result};
use crate::executor::frame::{self, ARGUMENTS, Pc, Registers, Slot};
use crate::executor::{Machine, STATE_WORDS};
use crate::memory::{Address, Kind, Memory, Value};

/// The last word of the routine's state, which holds a `Handler` as a vector.
const HANDLER: Slot = Slot(ARGUMENTS.0 + STATE_WORDS as u32 - 1);

/// An ERRORSET that is waiting for its form.
#[derive(Clone, Copy)]
pub struct Handler {
    pub frame: Address,
    pub shows_errors: bool,
    /// The cons counter as it was before, to be put back.
    pub counter: Counter,
}

impl Handler {
    /// The handler in a frame, and the frame of the one before it.
    fn in_frame(memory: &Memory, frame: Address) -> (Handler, Address) {
        let vector = memory.slot(frame + HANDLER);
        let [earlier, shows_errors, counter] =
            std::array::from_fn(|index| memory.element(vector, index));
        let counter = Counter::from_vector(memory, counter).expect("`push_handler` made it");
        let handler = Handler { frame, shows_errors: !shows_errors.is_nil(), counter };
        (handler, Address::new(earlier.as_count()))
    }
}

impl Machine {
    /// Makes the running frame an ERRORSET's, with a fresh cons counter.
    pub(in crate::executor) fn begin_errorset(
        &mut self,
        conses: Option<u64>,
        shows_errors: bool,
    ) -> Result<()> {
        let frame = self.registers.frame;
        self.push_handler(Handler { frame, shows_errors, counter: self.counter() })?;
        self.set_counter(Counter::started(conses));
        Ok(())
    }

    pub(super) fn push_handler(&mut self, handler: Handler) -> Result<()> {
        let top = self.memory.top();
        let earlier = Value::count(self.control.latest_errorset.number());
        let counter = handler.counter.to_vector(&mut self.memory)?;
        let parts = [earlier, self.truth_of(handler.shows_errors), counter];
        let vector = self.memory.block_of(Kind::Vector, &parts)?;
        self.memory.set_slot(handler.frame + HANDLER, vector);
        self.memory.set_top(top);
        self.control.latest_errorset = handler.frame;
        Ok(())
    }

    /// The handlers, latest first.
    pub(super) fn handlers(&self) -> impl Iterator<Item = Handler> {
        let in_frame = |frame: Address| Some(Handler::in_frame(&self.memory, frame.some()?));
        let latest = in_frame(self.control.latest_errorset);
        std::iter::successors(latest, move |&(_, earlier)| in_frame(earlier))
            .map(|(handler, _)| handler)
    }

    /// Ends the ERRORSETs whose frames are at or after this one.
    #[inline]
    pub(in crate::executor) fn end_errorsets(&mut self, frame: Address) {
        while self.control.latest_errorset >= frame {
            let (handler, earlier) = Handler::in_frame(&self.memory, self.control.latest_errorset);
            self.control.latest_errorset = earlier;
            self.set_counter(handler.counter);
        }
    }

    /// Abandons all that `frame` has called, and makes it the running frame.
    pub(super) fn abandon_above(&mut self, frame: Address) {
        self.end_errorsets(frame);
        self.unbind(frame + 1, frame);
        self.registers = Registers { frame, pc: Pc::HALT };
        self.memory.set_top(frame + ARGUMENTS);
    }

    /// Unwinds to the latest ERRORSET at or after `base`, whose frame is then to return NIL. If
    /// there is none, unwinds `base` too and gives the error back, for the Rust code that waits
    /// there.
    pub(in crate::executor) fn unwind(&mut self, mut error: Error, base: Address) -> Result<()> {
        if let Err(stop) = self.show_error(&error) {
            error = stop;
        }
        let handler = self.handlers().next().filter(|_| !error.code.ends_job());
        // A backtrace needs the frames, and is made only if it will be seen.
        if error.backtrace.is_none() && handler.is_none_or(|handler| handler.shows_errors) {
            error = self.with_backtrace(error);
        }
        let is_storage_full = error.code == Code::SpaceFull;
        let outcome = match handler.filter(|handler| handler.frame >= base) {
            Some(handler) => {
                self.abandon_above(handler.frame);
                match handler.shows_errors {
                    true => self.reporter.clone().caught_error(self, &error),
                    false => Ok(()),
                }
            }
            None => Err(error),
        };
        if outcome.is_err() {
            let (caller, _) = frame::caller(&self.memory, base);
            self.end_errorsets(base);
            self.unbind(base, caller);
            self.memory.set_top(base);
        }
        // A later frame would take over these words unwritten, and so keep the garbage alive.
        if is_storage_full {
            self.memory.clear_idle_stack();
        }
        outcome
    }
}
