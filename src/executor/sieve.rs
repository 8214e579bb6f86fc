//! Sieves: sets of names, kept in one word, that may hold too many but never too few.
//!
//! Each frame has a sieve of the names that its callers have bound but not published. A free
//! variable that is not in it can be read from its value cell at once, however many such calls lie
//! between it and its binding.

use crate::memory::Value;
use rustc_hash::FxHashMap;

/// The bits of a small integer, without its sign.
const BITS: usize = 30;

/// A small integer, so that it can lie on the push-down list.
#[derive(Clone, Copy, Debug)]
pub struct Sieve(pub Value);

impl Sieve {
    pub const EMPTY: Sieve = Sieve(Value::ZERO);

    #[inline(always)]
    pub fn with(self, other: Sieve) -> Sieve {
        Sieve(Value::from_flags(self.0.flags() | other.0.flags()))
    }

    #[inline(always)]
    pub fn meets(self, other: Sieve) -> bool {
        self.0.flags() & other.0.flags() != 0
    }
}

/// Deals out the bits in turn, so that the names of a small program never share one.
#[derive(Default)]
pub struct Sieves(FxHashMap<Value, Sieve>);

impl Sieves {
    pub fn of(&mut self, name: Value) -> Sieve {
        let next = Sieve(Value::count(1 << (self.0.len() % BITS)));
        *self.0.entry(name).or_insert(next)
    }
}
