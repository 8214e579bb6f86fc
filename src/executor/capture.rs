//! A whole computation as LISP objects, and back: what SYSOUT saves and SYSIN resumes.

use super::Machine;
use super::dispatch::ROUTINE_FRAME;
use super::op::{ARGUMENTS, CALLEE, Pc};
use super::unwind::{Counter, Guard};
use crate::error::Result;
use crate::memory::{Address, Kind, Run, Value};

impl Machine {
    /// The whole computation that waits for the running built-in, as a vector of LISP objects, for
    /// SYSOUT. `None` if Rust code is waiting within it.
    pub fn capture(&mut self) -> Result<Option<Value>> {
        if self.is_called_back() || self.has_loans() {
            return Ok(None);
        }
        self.apply_changes()?;
        self.drop_translations()?;
        self.trust_only_alists()?;
        let base = self.first_frame();
        let offset = |address: Address| Value::count(address - base);
        let mut words: Vec<Value> = Run::between(base, self.frame + CALLEE)
            .addresses()
            .map(|address| self.memory.slot(address))
            .collect();
        // The variables are all on a-lists now, and a routine is known by its name.
        words
            .iter_mut()
            .filter(|word| word.as_moved().is_some())
            .for_each(|word| *word = Value::NIL);
        for caller in self.routine_frames() {
            let routine = self.builtins[self.memory.slot(caller + CALLEE).as_count() as usize];
            words[(caller + CALLEE - base) as usize] = self.register(routine)?;
        }
        let records = self.records().rev().map(|address| self.record(address));
        let switches: Vec<Value> =
            records.flat_map(|record| [record.subject, offset(record.slot)]).collect();
        let mut guards = Vec::new();
        for Guard { frame, counter, shows_errors } in self.guards.clone() {
            guards.extend([
                offset(frame),
                self.truth_of(shows_errors),
                self.pack_counter(counter)?,
            ]);
        }
        let parts = [
            self.memory.block_of(Kind::Vector, &words)?,
            self.memory.block_of(Kind::Vector, &switches)?,
            self.memory.block_of(Kind::Vector, &guards)?,
            self.pack_counter(Counter { held: self.counter_reading(), ..self.counter })?,
        ];
        self.memory.block_of(Kind::Vector, &parts).map(Some)
    }

    /// Whether a built-in that has called back into LISP is waiting for the running one.
    pub fn is_called_back(&self) -> bool {
        self.nesting > 1
    }

    /// Abandons the running computation, which is not called back, for one that `capture` made. The
    /// running built-in then returns in the place of the one that captured it. Gives `value`, kept.
    pub fn reinstate(&mut self, computation: Value, value: Value) -> Result<Value> {
        debug_assert!(!self.is_called_back());
        let [words, switches, guards] = std::array::from_fn(|index| {
            self.memory.elements(self.memory.element(computation, index))
        });
        let (base, root) = (self.first_frame(), self.memory.stack_region().first);
        self.drop_translations()?;
        self.memory.extend_stack(base + words.len() as u32 + ROUTINE_FRAME)?;
        self.drop_guards(base);
        self.unbind(base, root);
        // The first frame goes on returning to where it does now.
        for (address, &word) in Run::between(base, base + words.len() as u32)
            .addresses()
            .zip(&words)
            .skip(CALLEE as usize)
        {
            self.memory.set_slot(address, word);
        }
        self.frame = base + words.len() as u32 - CALLEE;
        self.memory.set_top(self.frame + ARGUMENTS);
        (self.suspended, self.bindings.published) = (self.frame, self.frame);
        for caller in self.routine_frames() {
            let index = self.memory.element(self.memory.slot(caller + CALLEE), 0);
            self.memory.set_slot(caller + CALLEE, index);
            self.memory.reserve_frame(caller, ROUTINE_FRAME + ARGUMENTS + 1)?;
        }
        for switch in switches.chunks(2) {
            self.push_switch(switch[0], base + switch[1].as_count())?;
        }
        for guard in guards.chunks(3) {
            self.guards.push(Guard {
                frame: base + guard[0].as_count(),
                shows_errors: !guard[1].is_nil(),
                counter: self.unpack_counter(guard[2]),
            });
        }
        self.set_counter(self.unpack_counter(self.memory.element(computation, 3)));
        self.memory.keep(value)
    }

    /// A cons counter whose reading is in `held`, as a vector.
    fn pack_counter(&mut self, Counter { zero, held, allowed }: Counter) -> Result<Value> {
        let allowed =
            allowed.map_or(Ok(Value::NIL), |allowed| self.memory.integer(allowed as i64))?;
        let parts = [self.truth_of(zero.is_some()), self.memory.integer(held as i64)?, allowed];
        self.memory.block_of(Kind::Vector, &parts)
    }

    fn unpack_counter(&self, vector: Value) -> Counter {
        let count =
            |index| self.fixed(self.memory.element(vector, index)).ok().map(|count| count as u64);
        let zero = self.memory.element(vector, 0).some().map(|_| 0);
        Counter { zero, held: count(1).unwrap_or_default(), allowed: count(2) }
    }

    /// The frames of the routines that are waiting for an answer.
    fn routine_frames(&self) -> Vec<Address> {
        let waits = |(frame, link)| (link == Value::count(Pc::CONTINUE.0)).then_some(frame);
        self.frames().filter_map(waits).collect()
    }

    /// The frame of the doublet.
    fn first_frame(&self) -> Address {
        self.frames()
            .map(|(frame, _)| frame)
            .filter(|&frame| frame > self.memory.stack_region().first)
            .last()
            .unwrap_or(self.frame)
    }
}
