//! Dropping the translations while calls are unfinished.
//!
//! Each frame's return address is replaced by a *suspended call*: records in ISPACE that say, in
//! terms of the program's own lists, what the caller has left to do. When the frame returns, that
//! remainder is translated from the lists as they are by then.

use super::Machine;
use super::code::{Id, Step, StepKind};
use super::op::{CALLEE, CALLER, Pc, RETURN};
use super::translate::Resumption;
use crate::error::Result;
use crate::memory::{Kind, Value, Watch};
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
        let (top, mut calls, mut steps) =
            (self.memory.top(), FxHashMap::default(), FxHashMap::default());
        let mut frame = self.frame;
        while frame > self.suspended {
            let link = self.memory.slot(frame + RETURN);
            if let Some(pc) =
                link.is_small().then(|| Pc(link.as_count())).filter(|pc| pc.is_translated())
            {
                let call = match calls.get(&pc) {
                    Some(&call) => call,
                    None => self.suspended_call(pc, &mut steps)?,
                };
                calls.insert(pc, call);
                self.memory.set_slot(frame + RETURN, call);
                self.memory.set_top(top);
            }
            frame = frame - self.memory.slot(frame + CALLER).as_count();
        }
        self.suspended = self.frame;
        self.code.clear();
        self.memory.unwatch_all(Watch::Code);
        self.memory.unwatch_all(Watch::Property);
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
                    self.memory
                        .block_of(Kind::Step, &[kind, form, cell, subject, base, done, outer])?
                }
            };
            made.insert(id.index(), outer);
        }
        let name = self
            .code
            .function_name(pc)
            .map(str::to_owned)
            .map_or(Ok(Value::NIL), |name| self.memory.string(&name))?;
        let body = site.prog.map(|prog| self.code.progs[prog.index()].body);
        let prog = self.memory.uncounted_list(body.as_slice())?;
        self.memory.block_of(Kind::Step, &[site.form, name, prog, Value::count(site.top), outer])
    }

    /// Goes on with a suspended call in the running frame.
    #[inline(never)]
    pub(super) fn resume(&mut self, call: Value) -> Result<()> {
        self.pc = Pc::HALT;
        self.memory.set_slot(self.frame + CALLEE, call);
        let index = match self.memory.indexes.forms.get(&call) {
            Some(&index) => index,
            None => self.translate_resumption(
                self.memory.as_string(self.memory.element(call, NAME)),
                self.resumption(call),
            )?,
        };
        self.memory.indexes.forms.insert(call, index);
        let translation = &self.code.translations[index as usize];
        self.enter_code(translation.entry, translation.frame_size).map(drop)
    }

    fn resumption(&self, call: Value) -> Resumption {
        let records = std::iter::successors(self.memory.element(call, STEP).some(), |&step| {
            self.memory.element(step, 6).some()
        });
        let step = |record: Value| {
            let [kind, form, cell, subject, base, done] =
                std::array::from_fn(|index| self.memory.element(record, index));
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
            form: self.memory.element(call, FORM),
            hole: self.memory.element(call, HOLE).as_count(),
            variables,
        }
    }
}
