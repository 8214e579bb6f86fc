//! Shallow binding (Baker, 1978), done only on demand.
//!
//! A call binds nothing: its arguments just lie in its frame. When a function first reads a free
//! variable, the variables of its callers are *published*, oldest first. Suppose that F binds N and
//! calls G, which binds L and N and calls H, which reads N:
//!
//! ```text
//! frames           F: [N]      G: [L N]         H
//!                      ^           ^ ^
//! records              1           3 2          record 2 remembers that N's was record 1
//! value cells      N -> 2      L -> 3
//! ```
//!
//! H now finds N in three steps. When G returns, records 3 and 2 are popped, and N's value cell
//! leads to record 1 again. F stays published, so each frame is published at most once.
//!
//! EVAL, APPLY and a FUNARG *switch* to another a-list. At first their frame is only marked, by its
//! filter, and its CALLEE word holds `(callee . a-list)`. Published, a switch is one record, which
//! hides all the earlier ones. A name with no later record is sought on that a-list.

use super::{NameFilter, Variables};
use crate::error::Result;
use crate::executor::Machine;
use crate::executor::frame::{self, CALLEE, Continuation, FILTER};
use crate::memory::{Address, BINDINGS_END, Memory, Value};

/// A record is three words:
///
/// ```text
/// variable   name     its slot's address          the name's earlier record
/// switch     a-list   minus its frame's address   the earlier switch
/// ```
pub(super) const RECORD_WORDS: u32 = 3;
/// Which of them has the slot's address.
pub const RECORD_SLOT: u32 = 1;

#[derive(Clone, Copy)]
pub struct Record {
    /// The name, or a switch's a-list.
    pub subject: Value,
    /// The variable's slot, or the frame that switched.
    pub slot: Address,
    pub is_switch: bool,
}

impl Record {
    #[inline]
    pub fn at(memory: &Memory, address: Address) -> Record {
        let [subject, slot] = memory.binding_words(address);
        let slot = slot.as_small().unwrap_or_default();
        Record { subject, slot: Address::new(slot.unsigned_abs()), is_switch: slot < 0 }
    }

    /// The addresses of all the records, latest first.
    pub fn addresses(memory: &Memory) -> impl DoubleEndedIterator<Item = Address> + use<> {
        let latest = memory.latest_binding();
        let count = (BINDINGS_END - latest) / RECORD_WORDS;
        (0..count).map(move |index| latest + index * RECORD_WORDS)
    }

    /// All the records, latest first.
    pub fn all(memory: &Memory) -> impl DoubleEndedIterator<Item = Record> {
        Record::addresses(memory).map(|address| Record::at(memory, address))
    }
}

/// The a-list of a frame that has switched to another, and has not published that.
#[inline]
pub(super) fn unpublished_switch(memory: &Memory, frame: Address) -> Option<Value> {
    let [filter, callee] = memory.slots(frame + FILTER);
    (NameFilter::from_word(filter) == NameFilter::SWITCHED).then(|| memory.cdr(callee))
}

impl Variables {
    /// The slot of a published variable, unless a later switch hides it.
    #[inline]
    pub(super) fn published_slot(&self, memory: &Memory, name: Value) -> Option<Address> {
        let record = if name.is_symbol() { memory.binding(name).some()? } else { return None };
        (record < self.switch).then(|| Record::at(memory, record).slot)
    }

    /// The a-list of the latest switch.
    #[inline]
    pub fn switched_alist(&self, memory: &Memory) -> Value {
        if self.switch < BINDINGS_END {
            Record::at(memory, self.switch).subject
        } else {
            Value::NIL
        }
    }

    /// Writes a record, and makes it the latest of its name, or the latest switch.
    #[inline(always)]
    pub(super) fn write_record(&mut self, memory: &mut Memory, address: Address, record: Record) {
        let mut slot = Value::count(record.slot.number());
        let mut earlier = Address::NONE;
        if record.is_switch {
            slot = Value::ZERO.small_minus(slot).expect("an address is small");
            earlier = std::mem::replace(&mut self.switch, address);
        } else if record.subject.is_symbol() {
            // A number can be bound too, but nothing can look it up.
            earlier = memory.binding(record.subject);
            memory.set_binding(record.subject, address);
        }
        memory.set_binding_words(address, [record.subject, slot, Value::count(earlier.number())]);
    }

    /// Makes `alist` the a-list until the scope that has this slot ends.
    pub fn push_switch(&mut self, memory: &mut Memory, alist: Value, slot: Address) -> Result<()> {
        let address = memory.push_bindings(RECORD_WORDS)?;
        self.write_record(memory, address, Record { subject: alist, slot, is_switch: true });
        self.mark_published(slot);
        Ok(())
    }

    /// Pops the records whose slots are at or after `first`, and gives the slot of the next.
    #[inline]
    pub(super) fn pop_records(&mut self, memory: &mut Memory, first: Address) -> Address {
        while memory.latest_binding() < BINDINGS_END {
            let record = Record::at(memory, memory.latest_binding());
            if record.slot < first {
                return record.slot;
            }
            let [_, _, earlier] = memory.binding_words(memory.latest_binding());
            let earlier = Address::new(earlier.as_count());
            if record.is_switch {
                self.switch = earlier;
            } else if record.subject.is_symbol() {
                memory.set_binding(record.subject, earlier);
            }
            memory.pop_bindings(RECORD_WORDS);
        }
        Address::NONE
    }
}

/// A part of the a-list in force, as a stepper is shown it.
#[derive(Clone, Copy)]
pub enum Binding {
    Variable {
        name: Value,
        value: Value,
    },
    /// EVAL, APPLY, LABEL or a FUNARG has switched to this a-list. It is the rest of the one in
    /// force, and whatever follows it is hidden until that call returns.
    Switch {
        alist: Value,
    },
}

impl Machine {
    /// The bindings, latest first. Unlike `alist`, this makes no list, and so moves no variable.
    pub fn bindings(&mut self) -> Result<impl Iterator<Item = Binding> + use<'_>> {
        self.publish_all()?;
        let memory = &self.memory;
        Ok(Record::all(memory).map(|record| match record.is_switch {
            true => Binding::Switch { alist: record.subject },
            false => Binding::Variable {
                name: record.subject,
                value: Variables::slot_value(memory, record.slot),
            },
        }))
    }

    /// Publishes the variables of the callers. The running frame can still return the quick way.
    #[inline]
    pub(super) fn publish_callers(&mut self) -> Result<()> {
        let (caller, continuation) = frame::caller(&self.memory, self.registers.frame);
        self.publish_from(caller, continuation)?;
        self.memory.set_slot(self.registers.frame + FILTER, NameFilter::EMPTY.to_word());
        Ok(())
    }

    /// Publishes every variable that is in force.
    #[inline]
    pub(in crate::executor) fn publish_all(&mut self) -> Result<()> {
        self.publish_from(self.registers.frame, Continuation::At(self.registers.pc))
    }

    /// Publishes the variables of a frame that is to go on at `continuation`, and of its callers.
    fn publish_from(&mut self, innermost: Address, continuation: Continuation) -> Result<()> {
        let published = self.variables.published;
        self.gather_unpublished(innermost, continuation);

        // All the room is taken first, so that a full stack leaves no scope half published.
        let count = self.variables.pending.len() as u32;
        let mut address = self.memory.push_bindings(count * RECORD_WORDS)? + count * RECORD_WORDS;
        let mut last = innermost;
        while let Some(record) = self.variables.pending.pop() {
            address = address - RECORD_WORDS;
            self.variables.write_record(&mut self.memory, address, record);
            last = last.max(record.slot);
        }
        self.variables.mark_published(last);

        // These frames now have no unpublished names behind them.
        let mut frame = innermost;
        while frame > published {
            self.memory.set_slot(frame + FILTER, NameFilter::EMPTY.to_word());
            (frame, _) = frame::caller(&self.memory, frame);
        }
        Ok(())
    }

    /// Lists in `pending` the records that are lacking, innermost first. A frame does not say what
    /// its variables are, but the site of the operation at which it is waiting does.
    #[inline]
    fn gather_unpublished(&mut self, mut frame: Address, mut continuation: Continuation) {
        let Variables { published, pending, .. } = &mut self.variables;
        pending.clear();
        // A suspended call was published whole when it was suspended.
        while let Continuation::At(pc) = continuation {
            for variable in self.code.variables_at(pc) {
                if frame + variable.scope <= *published {
                    return;
                }
                let slot = frame + variable.slot;
                pending.push(Record { subject: variable.name, slot, is_switch: false });
            }
            if frame <= *published {
                return;
            }
            if let Some(alist) = unpublished_switch(&self.memory, frame) {
                pending.push(Record { subject: alist, slot: frame, is_switch: true });
            }
            (frame, continuation) = frame::caller(&self.memory, frame);
        }
    }

    /// Makes `alist` the a-list until the running frame returns. That frame has no variables yet.
    #[inline]
    pub(in crate::executor) fn switch_to(&mut self, alist: Value) -> Result<()> {
        let frame = self.registers.frame;
        if frame > self.variables.published && unpublished_switch(&self.memory, frame).is_none() {
            let kept = self.memory.allocate_cell(self.memory.slot(frame + CALLEE), alist)?;
            self.memory.set_slots(frame + FILTER, [NameFilter::SWITCHED.to_word(), kept]);
            return Ok(());
        }
        self.publish_all()?;
        self.variables.push_switch(&mut self.memory, alist, frame)
    }

    /// Keeps what the running frame is running, beside any a-list to which it has switched.
    #[inline(always)]
    pub(in crate::executor) fn set_callee(&mut self, callee: Value) {
        let word = self.registers.frame + CALLEE;
        match unpublished_switch(&self.memory, self.registers.frame) {
            Some(alist) => self.memory.fill_new_cell(self.memory.slot(word), callee, alist),
            None => self.memory.set_slot(word, callee),
        }
    }

    /// Publishes the running frame's switch, if it has one, so that its CALLEE word is free.
    #[inline]
    pub(in crate::executor) fn publish_switch(&mut self) -> Result<()> {
        match unpublished_switch(&self.memory, self.registers.frame) {
            Some(_) => self.publish_all(),
            None => Ok(()),
        }
    }
}
