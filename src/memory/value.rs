//! Addresses and LISP values.
//!
//! A value is one word. If its lowest bit is 0, the other 31 bits are a small integer, so that
//! small integers add and compare as they stand and a word of zeros is a harmless value.
//! Otherwise its three low bits are a tag and the rest is the address of a record. Records begin
//! at even addresses, so four times the address (its distance in bytes) has those bits free.
//!
//! ```text
//! ...xx0  small integer
//! ...001  list cell: CAR, CDR
//! ...011  symbol: an atom record
//! ...101  block: a large number, string, vector or the like
//! ...111  never a value of the program's. On the push-down list, a variable that has moved to
//!         the a-list; in free storage, the header of a record.
//! ```

use std::fmt;
use std::ops::{Add, AddAssign, Sub};

/// The number of a word of ISPACE, from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(pub(super) u32);

impl Address {
    /// Before every word: "no node", "nothing bound".
    pub const NONE: Address = Address(0);

    pub const fn new(number: u32) -> Address {
        Address(number)
    }

    pub const fn number(self) -> u32 {
        self.0
    }

    pub(super) const fn index(self) -> usize {
        self.0 as usize
    }

    pub fn some(self) -> Option<Address> {
        (self != Address::NONE).then_some(self)
    }
}

impl Add<u32> for Address {
    type Output = Address;

    fn add(self, words: u32) -> Address {
        Address(self.0 + words)
    }
}

impl AddAssign<u32> for Address {
    fn add_assign(&mut self, words: u32) {
        self.0 += words;
    }
}

impl Sub<u32> for Address {
    type Output = Address;

    fn sub(self, words: u32) -> Address {
        Address(self.0 - words)
    }
}

impl Sub for Address {
    type Output = u32;

    fn sub(self, earlier: Address) -> u32 {
        self.0 - earlier.0
    }
}

impl fmt::Display for Address {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(out)
    }
}

/// Consecutive words of ISPACE.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Run {
    pub first: Address,
    pub length: u32,
}

impl Run {
    pub fn between(first: Address, end: Address) -> Run {
        Run { first, length: end - first }
    }

    /// The address after the last word.
    pub fn end(self) -> Address {
        self.first + self.length
    }

    pub fn contains(self, address: Address) -> bool {
        (self.first..self.end()).contains(&address)
    }

    pub fn addresses(self) -> impl DoubleEndedIterator<Item = Address> {
        (self.first.0..self.end().0).map(Address)
    }

    /// With the word that makes its length even, as the manager gave it out.
    pub(super) fn padded(self) -> Run {
        Run { length: self.length.next_multiple_of(2), ..self }
    }

    pub(super) fn range(self) -> std::ops::Range<usize> {
        self.first.index()..self.end().index()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Value(pub(super) i32);

const TAG: i32 = 0b111;
pub(super) const CELL: i32 = 0b001;
pub(super) const SYMBOL: i32 = 0b011;
pub(super) const BLOCK: i32 = 0b101;
pub(super) const INTERNAL: i32 = 0b111;

impl Value {
    pub const ZERO: Value = Value(0);

    pub(super) const fn pointer(address: Address, tag: i32) -> Value {
        Value((address.0 << 2) as i32 | tag)
    }

    /// Where the record lies. Meaningless for a small integer.
    pub const fn address(self) -> Address {
        Address((self.0 & !TAG) as u32 >> 2)
    }

    /// The integer as a value, if it needs no record.
    pub fn small(number: i64) -> Option<Value> {
        i32::try_from(number).ok()?.checked_mul(2).map(Value)
    }

    /// A count, index or address of ours. ISPACE has fewer than 2^30 words, so these are small.
    pub const fn count(number: u32) -> Value {
        Value((number << 1) as i32)
    }

    pub const fn as_count(self) -> u32 {
        self.0 as u32 >> 1
    }

    pub const fn as_small(self) -> Option<i32> {
        if self.is_small() { Some(self.0 >> 1) } else { None }
    }

    pub const fn is_small(self) -> bool {
        self.0 & 1 == 0
    }

    pub const fn is_cell(self) -> bool {
        self.0 & TAG == CELL
    }

    pub const fn is_atom(self) -> bool {
        !self.is_cell()
    }

    pub const fn is_symbol(self) -> bool {
        self.0 & TAG == SYMBOL
    }

    pub const fn is_block(self) -> bool {
        self.0 & TAG == BLOCK
    }

    pub const fn is_nil(self) -> bool {
        self.0 == Value::NIL.0
    }

    /// Whether two values that are not the same word could still be EQUAL.
    pub const fn may_equal(self, other: Value) -> bool {
        self.is_cell() && other.is_cell() || self.is_block() || other.is_block()
    }

    /// `None` for NIL, which is how LISP leaves an argument out.
    pub fn some(self) -> Option<Value> {
        (!self.is_nil()).then_some(self)
    }

    /// What a variable's word holds once its binding has moved to this cell of the a-list.
    pub const fn moved_to(cell: Value) -> Value {
        assert!(cell.is_cell());
        Value(cell.0 | INTERNAL)
    }

    /// The a-list cell to which a variable has moved, if it has.
    pub const fn as_moved(self) -> Option<Value> {
        if self.0 & TAG == INTERNAL { Some(Value(self.0 & !TAG | CELL)) } else { None }
    }

    /// A small integer, so marked that the compiler drops any test of that.
    pub const fn assume_small(self) -> Value {
        Value(self.0 & !1)
    }

    /// Arithmetic on two small integers; `None` if either, or the result, is anything else.
    pub fn small_plus(self, other: Value) -> Option<Value> {
        self.both_small(other)?;
        self.0.checked_add(other.0).map(Value)
    }

    pub fn small_minus(self, other: Value) -> Option<Value> {
        self.both_small(other)?;
        self.0.checked_sub(other.0).map(Value)
    }

    pub fn small_times(self, other: Value) -> Option<Value> {
        self.both_small(other)?;
        self.0.checked_mul(other.0 >> 1).map(Value)
    }

    pub fn small_quotient(self, other: Value) -> Option<Value> {
        self.both_small(other)?;
        self.0.checked_div(other.0)?.checked_mul(2).map(Value)
    }

    pub fn small_remainder(self, other: Value) -> Option<Value> {
        self.both_small(other)?;
        self.0.checked_rem(other.0).map(Value)
    }

    pub fn small_less(self, other: Value) -> Option<bool> {
        self.both_small(other).map(|()| self.0 < other.0)
    }

    /// A set of flags as a small integer. The lowest bit is the tag's, and is lost.
    pub const fn from_flags(flags: u32) -> Value {
        Value(flags as i32 & !1)
    }

    pub const fn flags(self) -> u32 {
        self.0 as u32
    }

    fn both_small(self, other: Value) -> Option<()> {
        ((self.0 | other.0) & 1 == 0).then_some(())
    }
}
