//! The integer fields of Moore's machine, such as the line length and the radix.

use super::fault::fix;
use crate::error::Result;
use crate::executor::Machine;
use crate::memory::{Memory, Value};

/// An integer that the system keeps in the root of this name.
pub struct Field {
    pub name: &'static str,
    pub initial: i64,
}

pub const LINE_LENGTH: Field = Field { name: "line length", initial: 72 };
pub const CAR_LEVEL: Field = Field { name: "car print level", initial: 1000 };
pub const CDR_LEVEL: Field = Field { name: "cdr print level", initial: -1 };
pub const RADIX: Field = Field { name: "radix", initial: 10 };

impl Field {
    pub fn get(&self, m: &Machine) -> i64 {
        self.get_in(&m.memory)
    }

    #[inline]
    pub fn get_in(&self, memory: &Memory) -> i64 {
        let number = memory.as_number(memory.root(self.name));
        number.and_then(|number| number.fixed()).unwrap_or(self.initial)
    }

    /// Gives the old contents, and stores new ones unless they are NIL.
    pub fn exchange(&self, m: &mut Machine, new: Value) -> Result<Value> {
        let old = self.get(m);
        if !new.is_nil() {
            let new = fix(m, new).and_then(|new| m.memory.integer(new))?;
            m.memory.set_root(self.name, new);
        }
        m.memory.integer(old)
    }
}
