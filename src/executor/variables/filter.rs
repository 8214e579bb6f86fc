//! Bloom filters of names: sets, kept in one word, that may hold too many but never too few.
//!
//! Each frame has a filter of the names that its callers have bound but not published. A free
//! variable that is not in it can be read from its value cell at once, however many such calls lie
//! between it and its binding. So when F binds N and calls a recursion on L that reads N, only F's
//! frame is ever published.

use crate::memory::Value;
use rustc_hash::FxHashMap;

/// Names have the bits from this one to the last below the sign.
const FIRST_NAME_BIT: usize = 2;
const NAME_BITS: usize = 29;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NameFilter(u32);

impl NameFilter {
    pub const EMPTY: NameFilter = NameFilter(0);
    /// Marks a frame that has switched to another a-list, and has not published the switch. It
    /// holds every name, since the switch hides every value cell.
    pub const SWITCHED: NameFilter = NameFilter(((1 << NAME_BITS) - 1) << FIRST_NAME_BIT);
    /// No name, but a bit that every call adds. So a callee inherits all the names of `SWITCHED`,
    /// and yet is not taken for the frame that switched.
    pub const CALL: NameFilter = NameFilter(1 << (FIRST_NAME_BIT - 1));

    #[inline]
    pub fn from_word(word: Value) -> NameFilter {
        NameFilter(word.flags())
    }

    #[inline]
    pub fn to_word(self) -> Value {
        Value::from_flags(self.0)
    }

    #[inline]
    pub fn union(self, other: NameFilter) -> NameFilter {
        NameFilter(self.0 | other.0)
    }

    #[inline]
    pub fn without(self, other: NameFilter) -> NameFilter {
        NameFilter(self.0 & !other.0)
    }

    #[inline]
    pub fn intersects(self, other: NameFilter) -> bool {
        self.0 & other.0 != 0
    }
}

/// The filter's hash function. It gives out the bits in turn, so that the names of a small program
/// never share one.
#[derive(Default)]
pub struct NameBits(FxHashMap<Value, NameFilter>);

impl NameBits {
    pub fn of(&mut self, name: Value) -> NameFilter {
        let next = NameFilter(1 << (FIRST_NAME_BIT + self.0.len() % NAME_BITS));
        *self.0.entry(name).or_insert(next)
    }

    #[inline]
    pub fn are_shared(&self) -> bool {
        self.0.len() > NAME_BITS
    }
}
