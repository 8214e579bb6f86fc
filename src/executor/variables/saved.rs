//! Variables that live in one place, and are bound by saving the old value.
//!
//! A library's variable, such as LISP 2's right margin, is an element of a vector that the library
//! reads. `(LAMBDA (RMG) ...)` puts its argument there, and in the argument's slot leaves a vector
//! that says how to undo that. Each such vector also has the address of the slot before, so they
//! form a stack from which an error can restore them all. A SPECIAL cell can be bound in the same
//! way.

use super::Variables;
use crate::error::Result;
use crate::executor::Machine;
use crate::memory::{Address, Kind, Memory, Value};

// The elements of a saved value.
const HOLDER: usize = 0;
const INDEX: usize = 1;
const OLD_VALUE: usize = 2;
const EARLIER_SLOT: usize = 3;

/// Where such a variable lives: an element of a vector, or the CAR of a cell.
#[derive(Clone, Copy)]
pub struct Place {
    holder: Value,
    index: usize,
}

impl Place {
    pub fn car_of(cell: Value) -> Place {
        Place { holder: cell, index: 0 }
    }

    #[inline]
    pub fn get(self, memory: &Memory) -> Value {
        match self.holder.is_cell() {
            true => memory.car(self.holder),
            false => memory.element(self.holder, self.index),
        }
    }

    #[inline]
    pub fn set(self, memory: &mut Memory, value: Value) {
        match self.holder.is_cell() {
            true => memory.set_car(self.holder, value),
            false => memory.set_element(self.holder, self.index, value),
        }
    }
}

impl Variables {
    /// Binds the variable in a place to the value in a slot, which then holds the saved value.
    pub fn save_and_bind(
        &mut self,
        memory: &mut Memory,
        place: Place,
        slot: Address,
    ) -> Result<()> {
        let index = Value::count(place.index as u32);
        let earlier = Value::count(self.latest_saved.number());
        let saved =
            memory.block_of(Kind::Vector, &[place.holder, index, place.get(memory), earlier])?;
        place.set(memory, memory.slot(slot));
        memory.set_slot(slot, saved);
        self.latest_saved = slot;
        self.barrier = self.barrier.max(slot);
        Ok(())
    }

    /// Restores the values that are saved in the slots from `first` on.
    #[inline]
    pub(super) fn restore_saved(&mut self, memory: &mut Memory, first: Address) {
        while self.latest_saved >= first {
            let saved = memory.slot(self.latest_saved);
            let index = memory.element(saved, INDEX).as_count() as usize;
            let place = Place { holder: memory.element(saved, HOLDER), index };
            place.set(memory, memory.element(saved, OLD_VALUE));
            self.latest_saved = Address::new(memory.element(saved, EARLIER_SLOT).as_count());
        }
    }

    pub fn has_saved_values(&self) -> bool {
        self.latest_saved != Address::NONE
    }
}

impl Machine {
    /// Makes a name a library's variable: one that is read, set and bound in element `index` of
    /// whichever vector is then the CAR of `selector`.
    pub fn define_locative(&mut self, name: &str, selector: Value, index: usize) -> Result<()> {
        let name = self.memory.intern(name)?;
        let locative =
            self.memory.block_of(Kind::Vector, &[selector, Value::count(index as u32)])?;
        self.memory.put(name, Value::LOCATIVE, locative)
    }

    /// Where a library's variable now lives. A program can forge the property, so it is checked.
    pub(in crate::executor) fn locative(&mut self, name: Value) -> Result<Place> {
        let locative = self.meaning(name)?.holder;
        let memory = &self.memory;
        let has =
            |vector, index| memory.is(vector, Kind::Vector) && index < memory.block_length(vector);
        if has(locative, 1) {
            let holder = memory.car(memory.element(locative, 0));
            let index = memory.element(locative, 1);
            if index.is_small() && has(holder, index.as_count() as usize) {
                return Ok(Place { holder, index: index.as_count() as usize });
            }
        }
        Err(self.unbound(name))
    }
}
