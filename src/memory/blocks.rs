//! Records with a header: a word that tells the kind, a word that counts the rest, and the rest.
//!
//! Every keyword has a full word and a built-in, so those two kinds are *short*: the word that tells
//! the kind, and one value.

use super::value::{BLOCK, INTERNAL};
use super::{Address, Memory, Request, Run, Value, Word};
use crate::error::Result;

pub(super) const HEADER_WORDS: u32 = 2;
pub(super) const NUMBER_WORDS: u32 = HEADER_WORDS + 2;
pub(super) const ATOM_WORDS: u32 = HEADER_WORDS + 6;
/// Of an atom the collector follows only the property list and the name. The rest would keep an old
/// meaning alive.
const TRACED_ATOM_WORDS: u32 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    // These hold raw words.
    /// Two words: an integer that is not small.
    Integer,
    Float,
    Logical,
    Bignum,
    /// The length, then room for the characters, one to a word.
    String,
    // These hold values.
    Atom,
    /// The symbol or string of which it is the first six characters. For a later six, a pair of that
    /// and where they begin.
    FullWord,
    /// The number of a built-in function.
    Builtin,
    Vector,
    /// The list of dimensions, then the elements.
    Array,
    ReadTable,
    TerminalTable,
    /// Part of a suspended call.
    Step,
    /// A finite state machine of LISP 2's.
    Automaton,
}

impl Kind {
    const ALL: [Kind; 14] = {
        use Kind::*;
        [
            Integer,
            Float,
            Logical,
            Bignum,
            String,
            Atom,
            FullWord,
            Builtin,
            Vector,
            Array,
            ReadTable,
            TerminalTable,
            Step,
            Automaton,
        ]
    };

    pub fn holds_values(self) -> bool {
        self as u8 >= Kind::Atom as u8
    }

    fn is_short(self) -> bool {
        matches!(self, Kind::FullWord | Kind::Builtin)
    }

    pub(super) fn header(self) -> i32 {
        (self as i32) << 3 | INTERNAL
    }
}

/// What the collector needs to know of a record with a header.
pub(super) struct Layout {
    pub record: Run,
    pub values: Run,
}

impl Layout {
    #[inline]
    pub fn is_header(word: Value) -> bool {
        word.as_moved().is_some()
    }

    #[inline]
    pub fn at(words: &[i32], first: Address) -> Layout {
        let kind = Kind::ALL[words[first.index()] as usize >> 3];
        let length = words[first.index() + 1] as u32;
        let body = |length| Run { first: first + HEADER_WORDS, length };
        let (record_words, values) = match kind {
            Kind::Atom => (ATOM_WORDS, body(TRACED_ATOM_WORDS)),
            _ if kind.is_short() => (2, Run { first: first + 1, length: 1 }),
            _ if kind.holds_values() => (HEADER_WORDS + length, body(length)),
            _ => (HEADER_WORDS + length, body(0)),
        };
        Layout { record: Run { first, length: record_words }.padded(), values }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Fixed(i64),
    Float(f64),
    Logical(Word),
}

impl Number {
    /// The value in fixed point.
    #[inline]
    pub fn fixed(self) -> Option<i64> {
        match self {
            Number::Fixed(number) => Some(number),
            Number::Float(_) => None,
            Number::Logical(word) => Some(word.signed()),
        }
    }

    /// The number as a value, if it needs no record.
    #[inline]
    pub(super) fn small(self) -> Option<Value> {
        if let Number::Fixed(fixed) = self { Value::small(fixed) } else { None }
    }

    /// The record of a number that is not small. Its low word comes first.
    #[inline]
    pub(super) fn record(self) -> [i32; NUMBER_WORDS as usize] {
        let (kind, bits) = match self {
            Number::Fixed(fixed) => (Kind::Integer, fixed as u64),
            Number::Float(float) => (Kind::Float, float.to_bits()),
            Number::Logical(word) => (Kind::Logical, word.stored()),
        };
        [kind.header(), 2, bits as i32, (bits >> 32) as i32]
    }

    #[inline]
    pub fn float(self) -> f64 {
        match self {
            Number::Float(number) => number,
            other => other.fixed().unwrap_or_default() as f64,
        }
    }
}

impl Memory {
    #[inline]
    pub fn kind(&self, value: Value) -> Option<Kind> {
        value.is_block().then(|| Kind::ALL[self.word(value.address()) as usize >> 3])
    }

    #[inline(always)]
    pub fn is(&self, value: Value, kind: Kind) -> bool {
        value.is_block() && self.word(value.address()) == kind.header()
    }

    /// The words of a block after its header.
    #[inline(always)]
    pub(super) fn body(&self, block: Value) -> Run {
        assert!(block.is_block());
        debug_assert!(!self.kind(block).is_some_and(Kind::is_short));
        Run { first: block.address() + HEADER_WORDS, length: self.word(block.address() + 1) as u32 }
    }

    /// The body of a block that holds values, and not raw words.
    #[inline(always)]
    fn value_body(&self, block: Value) -> Run {
        assert!(self.word(block.address()) > Kind::Builtin.header());
        self.body(block)
    }

    /// The body of a string: its length, and then its characters.
    fn string_body(&self, string: Value) -> Run {
        assert!(self.is(string, Kind::String));
        self.body(string)
    }

    /// A block whose words all hold `fill`. It is not kept.
    #[inline]
    pub(super) fn allocate_block(
        &mut self,
        kind: Kind,
        length: usize,
        fill: Value,
    ) -> Result<Value> {
        let record = self.isinit(length.saturating_add(HEADER_WORDS as usize), Request::Block)?;
        let words = self.any_words_mut(record);
        words.fill(fill.0);
        words[..2].copy_from_slice(&[kind.header(), length as i32]);
        Ok(Value::pointer(record.first, BLOCK))
    }

    /// A block of `length` NILs.
    #[inline]
    pub fn block(&mut self, kind: Kind, length: usize) -> Result<Value> {
        assert!(kind.holds_values() && kind != Kind::Atom && !kind.is_short());
        let block = self.allocate_block(kind, length, Value::NIL)?;
        self.keep(block)
    }

    #[inline]
    pub fn block_of(&mut self, kind: Kind, elements: &[Value]) -> Result<Value> {
        let block = self.block(kind, elements.len())?;
        for (word, element) in self.any_words_mut(self.body(block)).iter_mut().zip(elements) {
            *word = element.0;
        }
        Ok(block)
    }

    pub fn short_block(&mut self, kind: Kind, value: Value) -> Result<Value> {
        assert!(kind.is_short());
        let first = self.allocate(2, &[value])?;
        self.store_array(first, [Value(kind.header()), value]);
        self.keep(Value::pointer(first, BLOCK))
    }

    /// The value in a short block, if it is of this kind.
    #[inline(always)]
    pub fn short_value(&self, block: Value, kind: Kind) -> Option<Value> {
        assert!(kind.is_short());
        self.is(block, kind).then(|| self.load(block.address() + 1))
    }

    #[inline]
    pub fn block_length(&self, block: Value) -> usize {
        self.body(block).length as usize
    }

    #[inline(always)]
    pub fn element(&self, block: Value, index: usize) -> Value {
        Value(self.words(self.value_body(block))[index])
    }

    #[inline]
    pub fn set_element(&mut self, block: Value, index: usize, value: Value) {
        let body = self.value_body(block);
        self.before_change(body.first + index as u32, 1);
        self.any_words_mut(body)[index] = value.0;
    }

    pub fn elements(&self, block: Value) -> Vec<Value> {
        self.words(self.value_body(block)).iter().map(|&word| Value(word)).collect()
    }

    #[inline(always)]
    pub fn as_number(&self, value: Value) -> Option<Number> {
        if let Some(small) = value.as_small() {
            return Some(Number::Fixed(small.into()));
        }
        let bits = || {
            let first = value.address() + HEADER_WORDS;
            u64::from(self.word(first) as u32) | u64::from(self.word(first + 1) as u32) << 32
        };
        match self.kind(value)? {
            Kind::Integer => Some(Number::Fixed(bits() as i64)),
            Kind::Float => Some(Number::Float(f64::from_bits(bits()))),
            Kind::Logical => Some(Number::Logical(Word::from_stored(bits()))),
            _ => None,
        }
    }

    /// A number as a value, not kept.
    #[inline]
    pub fn allocate_number(&mut self, number: Number) -> Result<Value> {
        if let Some(small) = number.small() {
            return Ok(small);
        }
        let first = self.allocate(NUMBER_WORDS, &[])?;
        self.any_words_mut(Run { first, length: NUMBER_WORDS }).copy_from_slice(&number.record());
        Ok(Value::pointer(first, BLOCK))
    }

    #[inline(always)]
    pub fn number(&mut self, number: Number) -> Result<Value> {
        let value = self.allocate_number(number)?;
        if value.is_small() { Ok(value) } else { self.keep(value) }
    }

    #[inline]
    pub fn integer(&mut self, number: i64) -> Result<Value> {
        self.number(Number::Fixed(number))
    }

    /// EQ: the same object, or fixed-point numbers of the same value.
    #[inline]
    pub fn is_eq(&self, x: Value, y: Value) -> bool {
        x == y || (x.is_block() && self.are_equal_integers(x, y))
    }

    fn are_equal_integers(&self, x: Value, y: Value) -> bool {
        let are_both = |kind| self.is(x, kind) && self.is(y, kind);
        (are_both(Kind::Integer) || are_both(Kind::Bignum))
            && self.words(self.body(x)) == self.words(self.body(y))
    }

    pub fn string(&mut self, text: &str) -> Result<Value> {
        let string = self.empty_string(text.chars().count())?;
        self.set_string(string, text);
        Ok(string)
    }

    /// A new string with the characters of one that is kept.
    pub fn copy_of_string(&mut self, string: Value) -> Result<Value> {
        let characters = self.characters(string);
        let copy = self.empty_string(characters.length as usize)?;
        let length_and_characters = Run::between(characters.first - 1, characters.end());
        let body = self.body(copy);
        self.words.copy_within(length_and_characters.range(), body.first.index());
        Ok(copy)
    }

    pub fn empty_string(&mut self, capacity: usize) -> Result<Value> {
        let string = self.allocate_block(Kind::String, capacity.saturating_add(1), Value::ZERO)?;
        self.keep(string)
    }

    #[inline]
    pub fn capacity(&self, string: Value) -> usize {
        self.block_length(string) - 1
    }

    /// The words that hold a string's characters.
    #[inline]
    pub fn characters(&self, string: Value) -> Run {
        let first = self.string_body(string).first;
        Run { first: first + 1, length: self.word(first) as u32 }
    }

    /// Replaces a string's characters by as many of these as it has room for.
    pub fn set_string(&mut self, string: Value, text: &str) {
        let body = self.string_body(string);
        self.before_change(body.first, (body.length as usize).min(1 + text.len()) as u32);
        let body = self.any_words_mut(body);
        let room = body[1..].iter_mut();
        let length = if text.is_ascii() {
            room.zip(text.as_bytes()).map(|(word, &byte)| *word = byte.into()).count()
        } else {
            room.zip(text.chars()).map(|(word, character)| *word = character as i32).count()
        };
        body[0] = length as i32;
    }

    /// Stores a character within a string's capacity, lengthening it with blanks if need be.
    #[inline]
    pub fn set_character(&mut self, string: Value, index: usize, character: char) {
        let body = self.string_body(string);
        let length = self.word(body.first) as usize;
        let first_changed = length.min(index);
        self.before_change(body.first, 1);
        self.before_change(
            body.first + 1 + first_changed as u32,
            (index + 1 - first_changed) as u32,
        );
        let body = self.any_words_mut(body);
        if index >= length {
            body[1 + length..1 + index].fill(' ' as i32);
            body[0] = index as i32 + 1;
        }
        body[1 + index] = character as i32;
    }

    #[inline]
    pub fn character(&self, string: Value, index: usize) -> Option<char> {
        self.chars(self.characters(string)).nth(index)
    }

    /// The characters in a run. Those of a literal in the source are stored negated.
    #[inline]
    pub fn chars(&self, run: Run) -> Characters<'_> {
        Characters(self.words(run).iter())
    }

    /// Adds to a text those of a string's characters that lie in a range.
    pub fn push_characters(&self, string: Value, range: std::ops::Range<usize>, text: &mut String) {
        let words = self.words(self.characters(string));
        let words = words.get(range.start..range.end.min(words.len())).unwrap_or_default();
        // ASCII is narrowed many characters at a time.
        if words.iter().fold(0, |bits, word| bits | word) & !0x7f == 0 {
            let mut bytes = [0; 128];
            for part in words.chunks(bytes.len()) {
                bytes.iter_mut().zip(part).for_each(|(byte, &word)| *byte = word as u8);
                text.push_str(str::from_utf8(&bytes[..part.len()]).unwrap_or_default());
            }
        } else {
            text.extend(Characters(words.iter()));
        }
    }

    pub fn as_string(&self, value: Value) -> Option<String> {
        self.is(value, Kind::String).then(|| self.chars(self.characters(value)).collect())
    }
}

pub struct Characters<'a>(std::slice::Iter<'a, i32>);

impl Iterator for Characters<'_> {
    type Item = char;

    #[inline]
    fn next(&mut self) -> Option<char> {
        self.nth(0)
    }

    #[inline]
    fn nth(&mut self, index: usize) -> Option<char> {
        self.0
            .nth(index)
            .map(|word| char::from_u32(word.unsigned_abs()).unwrap_or(char::REPLACEMENT_CHARACTER))
    }
}
