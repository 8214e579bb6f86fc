//! Errors, and ERRORSET, which catches them.
//!
//! An error travels up through Rust as an `Err`, and leaves the frames as they stood. The outer
//! loop then calls `unwind`, which cuts them back to the latest ERRORSET's frame.

use super::Counter;
use crate::error::{Code, Error, Result};
use crate::executor::frame::{self, ARGUMENTS, Pc, Registers};
use crate::executor::{Machine, State};
use crate::memory::{Address, Memory, Value};

/// An ERRORSET that is waiting for its form. It lies in the routine's state:
///
/// ```text
/// the frame of the one before | shows_errors | the four values of the counter
/// ```
#[derive(Clone, Copy)]
pub struct Handler {
    pub frame: Address,
    pub shows_errors: bool,
    /// The cons counter as it was before, to be put back.
    pub counter: Counter,
}

impl Handler {
    /// The handler in a frame, and the frame of the one before it.
    #[inline]
    fn in_frame(memory: &Memory, frame: Address) -> (Handler, Address) {
        let [earlier, _, counter @ ..]: State = memory.slots(frame + ARGUMENTS);
        let counter = Counter::from_values(memory, counter).expect("`push_handler` made it");
        let handler = Handler { frame, shows_errors: shows_errors(memory, frame), counter };
        (handler, Address::new(earlier.as_count()))
    }
}

#[inline]
fn shows_errors(memory: &Memory, frame: Address) -> bool {
    !memory.slot(frame + ARGUMENTS + 1).is_nil()
}

impl Machine {
    /// Makes a routine's frame an ERRORSET's, with a fresh cons counter.
    #[inline]
    pub(in crate::executor) fn begin_errorset(
        &mut self,
        frame: Address,
        conses: Option<u64>,
        shows_errors: bool,
    ) -> Result<()> {
        self.push_handler(Handler { frame, shows_errors, counter: self.counter() })?;
        self.set_counter(Counter::started(conses));
        Ok(())
    }

    #[inline]
    pub(super) fn push_handler(&mut self, handler: Handler) -> Result<()> {
        let top = self.memory.top();
        let earlier = Value::count(self.control.latest_errorset.number());
        let [is_on, reading, allowed, charged] = handler.counter.to_values(&mut self.memory)?;
        let shows_errors = self.truth_of(handler.shows_errors);
        let state: State = [earlier, shows_errors, is_on, reading, allowed, charged];
        self.memory.set_slots(handler.frame + ARGUMENTS, state);
        self.memory.set_top(top);
        self.control.latest_errorset = handler.frame;
        Ok(())
    }

    /// Whether an error would now be caught in silence, so that nobody would read its message.
    pub(in crate::executor) fn are_errors_unseen(&self) -> bool {
        let latest = self.control.latest_errorset.some();
        latest.is_some_and(|frame| !shows_errors(&self.memory, frame))
            && self.control.stepping.is_none()
            && !self.is_called_back()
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
        let handler =
            if error.code.ends_job() { None } else { self.control.latest_errorset.some() };
        let is_shown = handler.is_none_or(|frame| shows_errors(&self.memory, frame));
        // A backtrace needs the frames, and is made only if it will be seen.
        if error.backtrace.is_none() && is_shown {
            error = self.with_backtrace(error);
        }
        let is_storage_full = error.code == Code::SpaceFull;
        let outcome = match handler.filter(|&frame| frame >= base) {
            Some(frame) => {
                self.abandon_above(frame);
                match is_shown {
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
