//! Variables. Appendix B keeps every binding on an a-list, which costs two conses to make and a
//! search to find. Here a binding is in up to three states, each only when it is needed.
//!
//! 1. It is a **slot** of a frame, which the function that made it reads directly.
//! 2. It is **published** (`shallow.rs`) when other functions keep looking for a free variable: a
//!    record on the binding stack points to the slot, and the name's value cell to the record.
//! 3. It has **moved** (`alist.rs`) to a pair on a real a-list when FUNCTION or a FEXPR asks for
//!    one. The slot then points to the a-list, so that all see the same value.
//!
//! A library's variable has none of these states. It lives in one place, and binding it saves the
//! old value (`saved.rs`). A SPECIAL variable has a cell of its own (`special.rs`).
//!
//! Invariant: the records are in the order of their frames, and every scope that begins at or
//! before `published` has its records. No frame after `barrier` has anything to undo.

mod alist;
mod filter;
mod global;
mod saved;
mod shallow;
mod special;

pub use alist::SHORT_SEARCH;
pub use filter::{NameBits, NameFilter};
pub use saved::Place;
pub use shallow::{Binding, RECORD_SLOT, Record};
pub use special::{SpecialRule, Specials};

use super::Machine;
use crate::error::{Code, Error, Result};
use crate::memory::{Address, BINDINGS_END, Memory, Role, Value};

pub struct Variables {
    published: Address,
    /// The latest switch to another a-list, or `BINDINGS_END`.
    switch: Address,
    /// The slot that holds the latest saved value, or `Address::NONE`.
    latest_saved: Address,
    /// The later of `published` and `latest_saved`.
    barrier: Address,
    /// How often a free variable has been sought in frames that were not published.
    looks: u32,
    /// Room for `publish` to work in, kept to spare it an allocation.
    pending: Vec<Record>,
}

impl Variables {
    pub fn new(memory: &Memory) -> Variables {
        Variables {
            published: memory.stack_base(),
            switch: BINDINGS_END,
            latest_saved: Address::NONE,
            barrier: memory.stack_base(),
            looks: 0,
            pending: Vec::new(),
        }
    }

    #[inline]
    pub fn published(&self) -> Address {
        self.published
    }

    /// The latest switch. It hides the records that are at or after it, which are older.
    #[inline]
    pub fn switch(&self) -> Address {
        self.switch
    }

    /// A frame after this returns, and a scope after this ends, with nothing to undo.
    #[inline]
    pub fn barrier(&self) -> Address {
        self.barrier
    }

    /// Counts a look through unpublished frames. Every so often it is refused, and they are
    /// published instead, so that a long loop pays for only a few.
    #[inline]
    pub fn may_look_again(&mut self) -> bool {
        self.looks = self.looks.wrapping_add(1);
        !self.looks.is_multiple_of(32)
    }

    /// Notes that every scope up to this word has its records.
    #[inline]
    pub fn mark_published(&mut self, last: Address) {
        self.published = self.published.max(last);
        self.barrier = self.barrier.max(last);
    }

    /// Undoes the bindings whose slots are at or after `first`. `frame` goes on running.
    #[inline]
    pub fn unbind(&mut self, memory: &mut Memory, first: Address, frame: Address) {
        let latest = self.pop_records(memory, first);
        self.published = self.published.min(latest.max(frame));
        self.restore_saved(memory, first);
        self.barrier = self.published.max(self.latest_saved);
    }

    /// The value of the variable in a slot, wherever it now is.
    #[inline]
    pub fn slot_value(memory: &Memory, slot: Address) -> Value {
        let word = memory.slot(slot);
        word.as_moved().map_or(word, |cell| memory.cdr(memory.car(cell)))
    }

    pub fn set_slot_value(memory: &mut Memory, slot: Address, value: Value) {
        match memory.slot(slot).as_moved().map(|cell| memory.car(cell)) {
            Some(pair) if pair.is_cell() => memory.set_cdr(pair, value),
            // The program has cut this pair out of the a-list.
            Some(_) => {}
            None => memory.set_slot(slot, value),
        }
    }
}

/// Where a variable's value is.
enum Location {
    Slot(Address),
    Pair(Value),
}

impl Machine {
    /// Finds a variable that the running frame does not bind itself.
    #[inline]
    fn locate(&mut self, name: Value) -> Result<Option<Location>> {
        let frame = self.registers.frame;
        let alist = match shallow::unpublished_switch(&self.memory, frame) {
            Some(alist) => alist,
            None => {
                if frame > self.variables.published {
                    self.publish_callers()?;
                }
                if let Some(slot) = self.variables.published_slot(&self.memory, name) {
                    return Ok(Some(Location::Slot(slot)));
                }
                self.variables.switched_alist(&self.memory)
            }
        };
        Ok(alist::search(self, alist, name)?.map(Location::Pair))
    }

    /// What the a-list pairs with a name. An APVAL is not looked for.
    #[inline]
    fn bound_value(&mut self, name: Value) -> Result<Option<Value>> {
        Ok(self.locate(name)?.map(|location| match location {
            Location::Slot(slot) => Variables::slot_value(&self.memory, slot),
            Location::Pair(pair) => self.memory.cdr(pair),
        }))
    }

    /// The value of a free variable. `cell` is its SPECIAL cell, if compiled code has kept one.
    #[inline]
    pub(super) fn free_value(&mut self, name: Value, cell: Value) -> Result<Value> {
        if let Some(value) = self.bound_value(name)? {
            return Ok(value);
        }
        let cell = self.cell_when_unbound(name, cell)?.ok_or_else(|| self.unbound(name))?;
        Ok(self.memory.car(cell))
    }

    /// The same, for a variable that stands as a function. A cell that has never been set is none.
    pub(super) fn free_function(&mut self, name: Value, cell: Value) -> Result<Option<Value>> {
        if let Some(value) = self.bound_value(name)? {
            return Ok(Some(value));
        }
        Ok(self.cell_when_unbound(name, cell)?.and_then(|cell| self.memory.car(cell).some()))
    }

    /// EVAL of an atom.
    #[inline]
    pub fn atom_value(&mut self, atom: Value) -> Result<Value> {
        if !atom.is_symbol() || atom.is_nil() {
            return Ok(atom);
        }
        let meaning = self.meaning(atom)?;
        match meaning.as_variable {
            Role::Apval => Ok(self.memory.car(meaning.holder)),
            Role::Locative => self.locative(atom).map(|place| place.get(&self.memory)),
            _ => self.free_value(atom, Value::NIL),
        }
    }

    /// SET and SETQ, which differ in their error code.
    pub fn assign(&mut self, name: Value, value: Value, code: Code) -> Result<Value> {
        self.assign_free(name, Value::NIL, value, code)
    }

    pub(super) fn assign_free(
        &mut self,
        name: Value,
        cell: Value,
        value: Value,
        code: Code,
    ) -> Result<Value> {
        if name.is_symbol() && self.meaning(name)?.as_variable == Role::Locative {
            self.locative(name)?.set(&mut self.memory, value);
            return Ok(value);
        }
        match self.locate(name)? {
            Some(Location::Slot(slot)) => Variables::set_slot_value(&mut self.memory, slot, value),
            Some(Location::Pair(pair)) => self.memory.set_cdr(pair, value),
            None => match self.cell_when_unbound(name, cell)? {
                Some(cell) => self.memory.set_car(cell, value),
                None => self.make_global(name, value, code)?,
            },
        }
        Ok(value)
    }

    #[cold]
    fn unbound(&self, name: Value) -> Error {
        if name == Value::ATOM_MARKER {
            return Code::Unbound.error(
                "a form is missing: this list is too short, or an atom stands where a list should",
            );
        }
        self.name_error(Code::Unbound, name, "has no value")
    }
}
