//! Suspended calls: how translations can be dropped while calls of them are unfinished.
//!
//! Suppose that `(LIST (F) (G))` is waiting for F, and F makes G a FEXPR. The operation to which F
//! would return is about to vanish. So F's return address is replaced by a *suspended call*:
//! records in ISPACE that say, in terms of the program's own lists, what the caller has left to do.
//! Here they say "in the arguments of LIST, none is done, and `(F)` is awaited". When F returns,
//! just that remainder is translated, from the lists and definitions as they are by then.
//!
//! An image holds these records, so a change to them must change `image::RELEASE`.

use crate::error::Result;
use crate::executor::Machine;
use crate::executor::frame::{self, CALLEE, Continuation, Pc, RETURN, Slot};
use crate::executor::translate::{Code, Id, Resumption, Step, StepKind};
use crate::executor::variables::{Record, Specials};
use crate::memory::{Address, Kind, Memory, Value};
use rustc_hash::FxHashMap;

pub struct SuspendedCall {
    /// The form of the call that is awaited.
    pub form: Value,
    /// The function's name as a string, or NIL.
    pub name: Value,
    /// The body of the innermost PROG.
    pub prog: Option<Value>,
    /// The slot in which the awaited value will be.
    pub hole: Slot,
    /// The record of the innermost step, which leads to those around it; NIL ends them.
    pub steps: Value,
    /// Only a call of compiled code has this last element.
    pub specials: Option<Specials>,
}

impl SuspendedCall {
    pub const ELEMENTS: std::ops::RangeInclusive<usize> = 5..=6;

    pub fn read(memory: &Memory, record: Value) -> SuspendedCall {
        let [form, name, prog, hole, steps] =
            std::array::from_fn(|index| memory.element(record, index));
        let prog = memory.split(prog).map(|(body, _)| body);
        let specials =
            (memory.block_length(record) > 5).then(|| Specials(memory.element(record, 5)));
        SuspendedCall { form, name, prog, hole: Slot(hole.as_count()), steps, specials }
    }

    /// Its steps, from the innermost out.
    pub fn read_steps(&self, memory: &Memory) -> Vec<Step> {
        let innermost = StepRecord::read(memory, self.steps);
        let records = std::iter::successors(innermost, |it| StepRecord::read(memory, it.outer));
        records.map(|record| record.step).collect()
    }

    fn write(self, memory: &mut Memory) -> Result<Value> {
        // The body is put in a list, since an empty one must differ from no PROG.
        let prog = memory.uncounted_list(self.prog.as_slice())?;
        let hole = Value::count(self.hole.0);
        let mut elements = vec![self.form, self.name, prog, hole, self.steps];
        elements.extend(self.specials.map(|specials| specials.0));
        memory.block_of(Kind::Step, &elements)
    }
}

/// A step as a record, which also has the record of the step around it.
pub struct StepRecord {
    pub step: Step,
    pub outer: Value,
}

impl StepRecord {
    /// `None` unless the value is such a record.
    pub fn read(memory: &Memory, record: Value) -> Option<StepRecord> {
        let elements = memory.is(record, Kind::Step).then(|| memory.elements(record))?;
        let [kind, form, cell, subject, base, done, outer] = elements.try_into().ok()?;
        let count = |value: Value| u32::try_from(value.as_small()?).ok();
        let kind = StepKind::numbered(count(kind)?)?;
        let base = Slot(count(base)?);
        let done = count(done)?;
        let step = Step { kind, form, cell, subject, is_by_name: false, base, done, outer: None };
        Some(StepRecord { step, outer })
    }

    fn write(self, memory: &mut Memory) -> Result<Value> {
        let Step { kind, form, cell, subject, base, done, .. } = self.step;
        let [kind, base, done] = [kind as u32, base.0, done].map(Value::count);
        memory.block_of(Kind::Step, &[kind, form, cell, subject, base, done, self.outer])
    }
}

impl Machine {
    /// Notes which translations the unfinished calls are waiting in, so that a change need not look
    /// for calls in any other. Each frame is looked at once, however many changes it waits through.
    /// The running frame is a built-in's.
    pub(in crate::executor) fn survey_callers(&mut self) -> Result<()> {
        // A published frame returns by way of `unbind`, which lowers `surveyed` again.
        self.publish_all()?;
        let mut frame = self.registers.frame;
        while frame > self.control.surveyed.max(self.memory.stack_base()) {
            let (caller, continuation) = frame::caller(&self.memory, frame);
            if let Continuation::At(pc) = continuation
                && pc.is_translated()
            {
                // A running function may be about to lose its name, and must not be collected.
                let source = self.code.note_return(frame, pc);
                self.memory.set_slot(caller + CALLEE, source);
            }
            frame = caller;
        }
        self.control.surveyed = self.registers.frame;
        Ok(())
    }

    /// Suspends every call that would return to a translation. The running frame is a built-in's.
    pub(in crate::executor) fn suspend_callers(&mut self) -> Result<()> {
        self.suspend_callers_if(self.control.suspended + 1, |_, _| true)?;
        self.control.suspended = self.registers.frame;
        Ok(())
    }

    /// Suspends the callers of the frames from `earliest` on, where a test of their `Pc` says to.
    pub(in crate::executor) fn suspend_callers_if(
        &mut self,
        earliest: Address,
        is_wanted: impl Fn(&Code, Pc) -> bool,
    ) -> Result<()> {
        // Only its translation knows a frame's variables.
        self.publish_all()?;
        let top = self.memory.top();
        // A recursion waits at the same few places many times over, and shares their records.
        let mut calls = FxHashMap::default();
        let mut steps = FxHashMap::default();
        let mut frame = self.registers.frame;
        while frame >= earliest && frame > self.memory.stack_base() {
            let (caller, continuation) = frame::caller(&self.memory, frame);
            if let Continuation::At(pc) = continuation
                && pc.is_translated()
                && is_wanted(&self.code, pc)
            {
                let call = match calls.get(&pc) {
                    Some(&call) => call,
                    None => self.suspended_call(pc, &mut steps)?,
                };
                calls.insert(pc, call);
                self.memory.set_slot(frame + RETURN, call);
                self.memory.set_top(top);
            }
            frame = caller;
        }
        Ok(())
    }

    /// The record of what is left to do from `pc` on. `written` has the steps that have records.
    fn suspended_call(&mut self, pc: Pc, written: &mut FxHashMap<usize, Value>) -> Result<Value> {
        let site = *self.code.site(pc);
        let ids: Vec<Id<Step>> = self.code.steps_at(pc).collect();
        let mut steps = Value::NIL;
        for id in ids.into_iter().rev() {
            steps = match written.get(&id.index()) {
                Some(&record) => record,
                None => {
                    let mut step = self.code.step(id);
                    if step.is_by_name {
                        step.subject = self.definition_or_name(step.subject);
                    }
                    StepRecord { step, outer: steps }.write(&mut self.memory)?
                }
            };
            written.insert(id.index(), steps);
        }
        let translation = self.code.translation_at(pc).expect("the call is in translated code");
        let specials = translation.specials;
        let name = match &translation.name {
            Some(name) => self.memory.string(name)?,
            None => Value::NIL,
        };
        let prog = self.code.prog_at(pc).map(|prog| prog.body);
        SuspendedCall { form: site.form, name, prog, hole: site.top, steps, specials }
            .write(&mut self.memory)
    }

    /// Goes on with a suspended call in the running frame.
    #[inline(never)]
    pub(in crate::executor) fn resume(&mut self, call: Value) -> Result<()> {
        self.registers.pc = Pc::HALT;
        self.memory.set_slot(self.registers.frame + CALLEE, call);
        let entry = match self.known_form(call) {
            Some(entry) => entry,
            None => self.translate_remainder(call, self.resumption(call))?,
        };
        self.enter_code(entry)
    }

    fn resumption(&self, call: Value) -> Resumption {
        let memory = &self.memory;
        let call = SuspendedCall::read(memory, call);
        // The frame's own variables are the latest records. If they have become switches, the
        // remainder treats them as free, and finds them on the a-list.
        let frame = self.registers.frame;
        let own = Record::all(memory).take_while(|record| !record.is_switch && record.slot > frame);
        let mut variables: Vec<_> =
            own.map(|record| (record.subject, Slot(record.slot - frame))).collect();
        variables.reverse();
        Resumption {
            name: memory.as_string(call.name),
            steps: call.read_steps(memory),
            specials: call.specials,
            form: call.form,
            hole: call.hole,
            variables,
        }
    }
}
