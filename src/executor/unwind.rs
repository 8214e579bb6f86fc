//! Leaving several frames at once: an error, ERRORSET, and a GO or RETURN from outside its PROG.

use super::op::{CALLER, Pc, RETURN};
use super::{Machine, suspend};
use crate::error::{Code, Error, Result};
use crate::memory::{Address, Value};

/// The cons counter of the manual's section 6.4.
#[derive(Clone, Copy, Default)]
pub struct Counter {
    /// While it is on, the total of conses at which it would have read 0.
    pub zero: Option<u64>,
    /// Its reading when it was last turned off.
    pub held: u64,
    pub allowed: Option<u64>,
}

/// An ERRORSET that is waiting for its form.
#[derive(Clone)]
pub(super) struct Guard {
    pub frame: Address,
    /// The counter as it was, with its reading in `held`.
    pub counter: Counter,
    pub shows_errors: bool,
}

impl Machine {
    pub fn counter_reading(&self) -> u64 {
        self.counter
            .zero
            .map_or(self.counter.held, |zero| self.memory.statistics.conses.wrapping_sub(zero))
    }

    /// Sets the counter. If it is on, it goes on from its `held` reading.
    pub fn set_counter(&mut self, counter: Counter) {
        // After SYSIN the reading may be more than this job's total.
        let conses = self.memory.statistics.conses;
        let zero = counter.zero.map(|_| conses.wrapping_sub(counter.held));
        self.counter = Counter { zero, ..counter };
        let allowed = counter.allowed.filter(|&allowed| allowed >= counter.held);
        self.memory.cons_trap = zero
            .and(allowed)
            .map_or(u64::MAX, |allowed| conses.saturating_add(allowed - counter.held));
    }

    pub(super) fn push_guard(&mut self, conses: Option<u64>, shows_errors: bool) {
        let counter = Counter { held: self.counter_reading(), ..self.counter };
        self.guards.push(Guard { frame: self.frame, counter, shows_errors });
        self.set_counter(Counter { zero: Some(0), held: 0, allowed: conses });
    }

    /// Ends the ERRORSETs whose frames are at or after this one.
    #[inline]
    pub(super) fn drop_guards(&mut self, frame: Address) {
        while let Some(guard) = self.guards.pop_if(|guard| guard.frame >= frame) {
            self.set_counter(guard.counter);
        }
    }

    /// Each frame from the running one back, with where it is to go on: a `Pc`, as a count, or a
    /// suspended call.
    pub(super) fn frames(&self) -> impl Iterator<Item = (Address, Value)> {
        std::iter::successors(Some((self.frame, Value::count(self.pc.0))), |&(frame, _)| {
            (frame > self.memory.stack_region().first).then(|| {
                (
                    frame - self.memory.slot(frame + CALLER).as_count(),
                    self.memory.slot(frame + RETURN),
                )
            })
        })
    }

    /// Abandons all that `frame` has called, and makes it the running frame.
    fn abandon_above(&mut self, frame: Address) {
        self.drop_guards(frame);
        self.unbind(frame + 1, frame);
        (self.frame, self.pc) = (frame, Pc::HALT);
        self.memory.set_top(frame + super::op::ARGUMENTS);
    }

    /// Unwinds to the latest ERRORSET at or after `base`, whose frame is then to return NIL. If
    /// there is none, unwinds `base` too and gives the error back.
    pub(super) fn unwind(&mut self, mut error: Error, base: Address) -> Result<()> {
        let catcher = self
            .guards
            .last()
            .filter(|_| !error.code.ends_job())
            .map(|guard| (guard.frame, guard.shows_errors));
        if error.backtrace.is_none() && catcher.is_none_or(|(_, shows_errors)| shows_errors) {
            error = self.explained(error);
        }
        let mut result = Err(error);
        if let (Some((frame, shows_errors)), Err(error)) =
            (catcher.filter(|&(frame, _)| frame >= base), &result)
        {
            self.abandon_above(frame);
            result =
                if shows_errors { self.reporter.clone().caught_error(self, error) } else { Ok(()) };
        }
        if result.is_err() {
            self.drop_guards(base);
            self.unbind(base, base - self.memory.slot(base + CALLER).as_count());
        }
        result
    }

    /// The frame that the function running the latest PROG has called, and that PROG's body. The
    /// frame is `None` if that function is itself the running one.
    fn latest_prog(&self) -> Option<(Option<Address>, Value)> {
        let mut callee = None;
        for (frame, link) in self.frames() {
            let body = match link.is_small().then(|| Pc(link.as_count())) {
                // Rust is waiting here, and cannot be jumped over.
                Some(Pc::HALT) if callee.is_some() => return None,
                Some(pc) => self.code.site(pc).prog.map(|prog| self.code.progs[prog.index()].body),
                None => self
                    .memory
                    .split(self.memory.element(link, suspend::PROG))
                    .map(|(body, _)| body),
            };
            if let Some(body) = body {
                return Some((callee, body));
            }
            callee = Some(frame);
        }
        None
    }

    /// Returns from `callee`, and so into the latest PROG, which it gives.
    fn reenter_prog(&mut self, callee: Address, value: Value) -> Result<&super::code::Prog> {
        self.abandon_above(callee);
        self.leave(value)?;
        let prog = self.code.site(self.pc).prog.expect("the caller is within a PROG");
        Ok(&self.code.progs[prog.index()])
    }

    pub(super) fn return_far(&mut self, value: Value) -> Result<()> {
        let Some((Some(callee), _)) = self.latest_prog() else {
            return Err(Code::NoLabel.error("there is no PROG for this RETURN to leave"));
        };
        let &super::code::Prog { result, exit, .. } = self.reenter_prog(callee, value)?;
        self.memory.set_slot(self.frame + result, value);
        self.pc = exit;
        Ok(())
    }

    pub(super) fn go_far(&mut self, label: Value) -> Result<()> {
        self.count_step()?;
        let missing = |machine: &Machine| {
            machine.nameless(Code::NoLabel, label, "is not a label of the latest PROG")
        };
        let Some((Some(callee), body)) = self.latest_prog() else { return Err(missing(self)) };
        if label.is_cell() || self.memory.find_cell(body, |statement| statement == label)?.is_none()
        {
            return Err(missing(self));
        }
        self.pc = self
            .reenter_prog(callee, label)?
            .labels
            .get(&label)
            .copied()
            .ok_or_else(|| missing(self))?;
        Ok(())
    }
}
