//! Dropping the translations while calls are unfinished.
//!
//! Each frame's return address is replaced by a *suspended call*: records in ISPACE that say, in
//! terms of the program's own lists, what the caller has left to do. When the frame returns, that
//! remainder is translated from the lists as they are by then.

use super::Machine;
use super::code::{ARGUMENTS, CALLEE, CALLER, Id, Pc, RETURN, Step, StepKind};
use super::translate::Resumption;
use super::unwind::{Counter, Guard};
use crate::error::Result;
use crate::memory::{Address, Kind, Run, Value, Watch};
use rustc_hash::FxHashMap;

// The elements of a suspended call.
pub(super) const FORM: usize = 0;
/// The function's name as a string, or NIL.
pub(super) const NAME: usize = 1;
/// A list of the innermost PROG's body, or NIL outside any PROG.
pub(super) const PROG: usize = 2;
const HOLE: usize = 3;
/// The innermost step, each of which points to the next; NIL ends them.
const STEP: usize = 4;

impl Machine {
    /// Forgets every translation and noted meaning. The running frame is a built-in's.
    pub(super) fn drop_translations(&mut self) -> Result<()> {
        self.publish(true)?;
        let (top, mut calls, mut steps) = (self.top(), FxHashMap::default(), FxHashMap::default());
        let mut frame = self.frame;
        while frame > self.suspended {
            let link = self.load(frame + RETURN);
            if let Some(pc) =
                link.is_small().then(|| Pc(link.as_count())).filter(|pc| pc.is_translated())
            {
                let call = match calls.get(&pc) {
                    Some(&call) => call,
                    None => self.suspended_call(pc, &mut steps)?,
                };
                calls.insert(pc, call);
                self.store(frame + RETURN, call);
                self.set_top(top);
            }
            frame = frame - self.load(frame + CALLER).as_count();
        }
        self.suspended = self.frame;
        self.code.clear();
        self.unwatch_all(Watch::Code);
        self.unwatch_all(Watch::Property);
        let indexes = &mut self.memory.indexes;
        (indexes.functions, indexes.forms, indexes.owners) = Default::default();
        Ok(())
    }

    fn suspended_call(&mut self, pc: Pc, made: &mut FxHashMap<usize, Value>) -> Result<Value> {
        let site = *self.code.site(pc);
        let steps: Vec<Id<Step>> =
            std::iter::successors(site.step, |id| self.code.steps[id.index()].outer).collect();
        let mut outer = Value::NIL;
        for id in steps.into_iter().rev() {
            let Step { kind, form, cell, subject, base, done, .. } = self.code.steps[id.index()];
            outer = match made.get(&id.index()) {
                Some(&record) => record,
                None => {
                    let [kind, base, done] = [kind as u32, base, done].map(Value::count);
                    self.block_of(Kind::Step, &[kind, form, cell, subject, base, done, outer])?
                }
            };
            made.insert(id.index(), outer);
        }
        let name = self
            .code
            .function_name(pc)
            .map(str::to_owned)
            .map_or(Ok(Value::NIL), |name| self.string(&name))?;
        let body = site.prog.map(|prog| self.code.progs[prog.index()].body);
        let prog = self.uncounted_list(body.as_slice())?;
        self.block_of(Kind::Step, &[site.form, name, prog, Value::count(site.top), outer])
    }

    /// Goes on with a suspended call in the running frame.
    #[inline(never)]
    pub(super) fn resume(&mut self, call: Value) -> Result<()> {
        self.pc = Pc::HALT;
        self.memory.store(self.frame + CALLEE, call);
        let index = match self.indexes.forms.get(&call) {
            Some(&index) => index,
            None => self.translate_resumption(
                self.as_string(self.element(call, NAME)),
                self.resumption(call),
            )?,
        };
        self.indexes.forms.insert(call, index);
        let translation = &self.code.translations[index as usize];
        self.enter_code(translation.entry, translation.frame_size).map(drop)
    }

    fn resumption(&self, call: Value) -> Resumption {
        let records = std::iter::successors(self.element(call, STEP).some(), |&step| {
            self.element(step, 6).some()
        });
        let step = |record: Value| {
            let [kind, form, cell, subject, base, done] =
                std::array::from_fn(|index| self.element(record, index));
            let (kind, base, done) =
                (StepKind::ALL[kind.as_count() as usize], base.as_count(), done.as_count());
            Step { kind, form, cell, subject, base, done, outer: None }
        };
        let own = self
            .records()
            .map(|address| self.record(address))
            .take_while(|record| !record.is_switch && record.slot > self.frame);
        let mut variables: Vec<_> =
            own.map(|record| (record.subject, record.slot - self.frame)).collect();
        variables.reverse();
        Resumption {
            steps: records.map(step).collect(),
            form: self.element(call, FORM),
            hole: self.element(call, HOLE).as_count(),
            variables,
        }
    }

    /// The whole computation that waits for the running built-in, as a vector of LISP objects, for
    /// SYSOUT. `None` if Rust code is waiting within it.
    pub fn capture(&mut self) -> Result<Option<Value>> {
        if self.is_called_back() || self.has_loans() {
            return Ok(None);
        }
        self.settle()?;
        self.drop_translations()?;
        self.trust_only_alists()?;
        let base = self.first_frame();
        let offset = |address: Address| Value::count(address - base);
        let mut words: Vec<Value> = Run::between(base, self.frame + CALLEE)
            .addresses()
            .map(|address| self.load(address))
            .collect();
        // The variables are all on a-lists now, and a routine is known by its name.
        words
            .iter_mut()
            .filter(|word| word.as_moved().is_some())
            .for_each(|word| *word = Value::NIL);
        for caller in self.routine_frames() {
            let routine = self.builtins[self.load(caller + CALLEE).as_count() as usize];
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
            self.block_of(Kind::Vector, &words)?,
            self.block_of(Kind::Vector, &switches)?,
            self.block_of(Kind::Vector, &guards)?,
            self.pack_counter(Counter { held: self.counter_reading(), ..self.counter })?,
        ];
        self.block_of(Kind::Vector, &parts).map(Some)
    }

    /// Whether a built-in that has called back into LISP is waiting for the running one.
    pub fn is_called_back(&self) -> bool {
        self.nesting > 1
    }

    /// Abandons the running computation, which is not called back, for one that `capture` made. The
    /// running built-in then returns in the place of the one that captured it. Gives `value`, kept.
    pub fn reinstate(&mut self, computation: Value, value: Value) -> Result<Value> {
        debug_assert!(!self.is_called_back());
        let [words, switches, guards] =
            std::array::from_fn(|index| self.elements(self.element(computation, index)));
        let (base, root) = (self.first_frame(), self.stack_region().first);
        self.drop_translations()?;
        self.extend_stack(base + words.len() as u32 + super::dispatch::ROUTINE_FRAME)?;
        self.drop_guards(base);
        self.unbind(base, root);
        // The first frame goes on returning to where it does now.
        for (address, &word) in Run::between(base, base + words.len() as u32)
            .addresses()
            .zip(&words)
            .skip(CALLEE as usize)
        {
            self.store(address, word);
        }
        self.frame = base + words.len() as u32 - CALLEE;
        self.memory.set_top(self.frame + ARGUMENTS);
        (self.suspended, self.bindings.published) = (self.frame, self.frame);
        for caller in self.routine_frames() {
            let index = self.element(self.load(caller + CALLEE), 0);
            self.store(caller + CALLEE, index);
            self.reserve_frame(caller, super::dispatch::ROUTINE_FRAME + ARGUMENTS + 1)?;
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
        self.set_counter(self.unpack_counter(self.element(computation, 3)));
        self.keep(value)
    }

    /// A cons counter whose reading is in `held`, as a vector.
    fn pack_counter(&mut self, Counter { zero, held, allowed }: Counter) -> Result<Value> {
        let allowed = allowed.map_or(Ok(Value::NIL), |allowed| self.integer(allowed as i64))?;
        let parts = [self.truth_of(zero.is_some()), self.integer(held as i64)?, allowed];
        self.block_of(Kind::Vector, &parts)
    }

    fn unpack_counter(&self, vector: Value) -> Counter {
        let count = |index| self.fixed(self.element(vector, index)).ok().map(|count| count as u64);
        let zero = self.element(vector, 0).some().map(|_| 0);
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
            .filter(|&frame| frame > self.stack_region().first)
            .last()
            .unwrap_or(self.frame)
    }
}
