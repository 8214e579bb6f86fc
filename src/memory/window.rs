//! Unchecked access to ISPACE for the executor's inner loop, where bounds checks cost a large part
//! of the run. A build with `CHECKS` checks every access.
//!
//! Invariant: a value that points, points at a whole record of its kind in free storage. Only
//! `memory` makes such values, and the collector frees no record that the push-down list reaches.
//! But the compiler cannot see to it that a built-in keeps a value which it holds over an
//! allocation. So this file trusts every built-in, and the tests collect at every allocation.

use super::atoms::{BINDING, HOLDER, LENGTH_AND_ROLES, NAME, PROPERTIES};
use super::blocks::{HEADER_WORDS, NUMBER_WORDS};
use super::cells::binding_record;
use super::value::{BLOCK, CELL, SYMBOL};
use super::{Address, Kind, Memory, Number, Value};

/// Whether this build checks what the inner loop takes on trust.
pub const CHECKS: bool = cfg!(any(debug_assertions, feature = "checked"));

/// Memory, borrowed whole. Nothing is collected while a window is open.
pub struct Window<'a> {
    memory: &'a mut Memory,
    words: *mut i32,
}

/// Where ISPACE begins, as the processor addresses it. The inner loop keeps this in a register.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Base(*mut i32);

impl Base {
    #[inline(always)]
    pub fn cursor(self, address: Address) -> Cursor {
        Cursor(self.0.wrapping_add(address.index()).cast())
    }

    #[inline(always)]
    pub fn address(self, cursor: Cursor) -> Address {
        Address(((cursor.0.addr() - self.0.addr()) / size_of::<Value>()) as u32)
    }
}

/// A word of ISPACE, as the processor addresses it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Cursor(*mut Value);

impl Cursor {
    #[inline(always)]
    pub fn plus(self, words: u32) -> Cursor {
        Cursor(self.0.wrapping_add(words as usize))
    }

    #[inline(always)]
    pub fn minus(self, words: u32) -> Cursor {
        Cursor(self.0.wrapping_sub(words as usize))
    }
}

impl Memory {
    #[inline(always)]
    pub fn base(&mut self) -> Base {
        Base(self.words.as_mut_ptr())
    }

    /// # Safety
    /// `base` is this memory's, and the window is given no value whose record has been collected.
    #[inline(always)]
    pub unsafe fn window(&mut self, base: Base) -> Window<'_> {
        assert!(!CHECKS || base.0.cast_const() == self.words.as_ptr());
        Window { words: base.0, memory: self }
    }
}

impl Window<'_> {
    #[inline(always)]
    fn word(&self, index: usize) -> *mut Value {
        assert!(!CHECKS || (1..self.memory.words.len()).contains(&index));
        self.words.wrapping_add(index).cast()
    }

    /// Where a word is of the record that `value`, which has this tag, points to.
    #[inline(always)]
    fn field_pointer(&self, value: Value, tag: i32, offset: u32) -> *mut Value {
        assert!(!CHECKS || Value::pointer(value.address(), tag) == value);
        assert!(!CHECKS || self.memory.storage.contains(value.address() + offset));
        let bytes = value.0 as u32 as usize + 4 * offset as usize - tag as usize;
        self.words.wrapping_byte_add(bytes).cast()
    }

    #[inline(always)]
    fn field(&self, value: Value, tag: i32, offset: u32) -> Value {
        // SAFETY: the invariant. Each caller has tested the tag, and keeps within the record.
        unsafe { *self.field_pointer(value, tag, offset) }
    }

    #[inline(always)]
    fn set_field(&mut self, record: Value, tag: i32, offset: u32, value: Value) {
        // SAFETY: as in `field`.
        unsafe { *self.field_pointer(record, tag, offset) = value }
    }

    /// # Safety
    /// The cursor is this window's, and is on the push-down list.
    #[inline(always)]
    pub unsafe fn load(&self, cursor: Cursor) -> Value {
        assert!(!CHECKS || self.memory.stack.region.contains(Base(self.words).address(cursor)));
        // SAFETY: the caller's promise.
        unsafe { *cursor.0 }
    }

    /// # Safety
    /// As for `load`.
    #[inline(always)]
    pub unsafe fn store(&mut self, cursor: Cursor, value: Value) {
        assert!(!CHECKS || self.memory.stack.region.contains(Base(self.words).address(cursor)));
        // SAFETY: the caller's promise.
        unsafe { *cursor.0 = value }
    }

    /// For what is read through an index outside ISPACE, such as a root.
    #[inline(always)]
    pub fn memory(&self) -> &Memory {
        self.memory
    }

    /// The first word that frames may not use without asking.
    #[inline(always)]
    pub fn stack_limit(&self) -> Address {
        self.memory.stack.limit
    }

    #[inline(always)]
    pub fn car(&self, value: Value) -> Option<Value> {
        value.is_cell().then(|| self.field(value, CELL, 0))
    }

    #[inline(always)]
    pub fn cdr(&self, value: Value) -> Option<Value> {
        value.is_cell().then(|| self.field(value, CELL, 1))
    }

    #[inline(always)]
    pub fn properties(&self, atom: Value) -> Option<Value> {
        atom.is_symbol().then(|| self.field(atom, SYMBOL, PROPERTIES))
    }

    /// RPLACA, unless the change must be logged.
    #[inline(always)]
    pub fn set_car(&mut self, cell: Value, value: Value) -> Option<()> {
        (cell.is_cell() && !self.is_guarded(cell) && !self.is_watched(cell.address()))
            .then(|| self.set_field(cell, CELL, 0, value))
    }

    /// RPLACD of a cell, unless the change must be logged.
    #[inline(always)]
    pub fn set_cdr(&mut self, cell: Value, value: Value) -> Option<()> {
        (cell.is_cell() && !self.is_guarded(cell) && !self.is_watched(cell.address() + 1))
            .then(|| self.set_field(cell, CELL, 1, value))
    }

    #[inline(always)]
    fn is_watched(&self, address: Address) -> bool {
        let groups = &self.memory.watches.groups;
        assert!(!CHECKS || address.index() / 32 < groups.len());
        // SAFETY: each table has a bit for every word of free storage.
        let [code, property, binding, _] = unsafe { groups.get_unchecked(address.index() / 32) };
        (code | property | binding) >> (address.0 % 32) & 1 != 0
    }

    /// Whether a change to the record would have to be logged for a checkpoint. The tags need not be
    /// taken off, since no tag is less than a cell's.
    #[inline(always)]
    fn is_guarded(&self, record: Value) -> bool {
        (record.0 as u32) < self.memory.unguarded.0 as u32
    }

    /// Sets the CDR of a cell that no program has seen, and that therefore is not watched.
    #[inline(always)]
    pub fn set_private_cdr(&mut self, cell: Value, value: Value) -> Option<()> {
        cell.is_cell().then(|| self.set_field(cell, CELL, 1, value))
    }

    #[inline(always)]
    fn is(&self, value: Value, kind: Kind) -> bool {
        value.is_block() && self.field(value, BLOCK, 0).0 == kind.header()
    }

    /// Where in its record an array has an element, if it has one with this index.
    #[inline(always)]
    fn element_offset(&self, array: Value, index: u64) -> Option<u32> {
        // The first word of the body is the vector of dimensions.
        (self.is(array, Kind::Array) && index + 1 < self.field(array, BLOCK, 1).0 as u64)
            .then(|| HEADER_WORDS + 1 + index as u32)
    }

    #[inline(always)]
    pub fn array_element(&self, array: Value, index: u64) -> Option<Value> {
        self.element_offset(array, index).map(|offset| self.field(array, BLOCK, offset))
    }

    #[inline(always)]
    pub fn set_array_element(&mut self, array: Value, index: u64, value: Value) -> Option<()> {
        let offset = self.element_offset(array, index)?;
        (!self.is_guarded(array)).then(|| self.set_field(array, BLOCK, offset, value))
    }

    /// How many words a block of this kind has after its header.
    #[inline(always)]
    fn length(&self, block: Value, kind: Kind) -> Option<u32> {
        self.is(block, kind).then(|| self.field(block, BLOCK, 1).0 as u32)
    }

    /// The elements of a vector that has just so many.
    #[inline(always)]
    pub fn vector<const N: usize>(&self, vector: Value) -> Option<[Value; N]> {
        if self.length(vector, Kind::Vector)? as usize != N {
            return None;
        }
        let mut elements = [Value::NIL; N];
        for (offset, element) in (HEADER_WORDS..).zip(&mut elements) {
            *element = self.field(vector, BLOCK, offset);
        }
        Some(elements)
    }

    #[inline(always)]
    pub fn vector_element(&self, vector: Value, index: u32) -> Option<Value> {
        (index < self.length(vector, Kind::Vector)?)
            .then(|| self.field(vector, BLOCK, HEADER_WORDS + index))
    }

    #[inline(always)]
    pub fn set_vector_element(&mut self, vector: Value, index: u32, value: Value) -> Option<()> {
        (index < self.length(vector, Kind::Vector)?)
            .then(|| self.change_field(vector, HEADER_WORDS + index, value))
    }

    /// Writes a word of a block, for a built-in's quick case, which may be too far on to decline.
    #[inline(always)]
    fn change_field(&mut self, block: Value, offset: u32, value: Value) {
        self.memory.before_change(block.address() + offset, 1);
        self.set_field(block, BLOCK, offset, value);
    }

    /// How many characters a string has room for. Its first word is how many it has.
    #[inline(always)]
    pub fn string_capacity(&self, string: Value) -> Option<u32> {
        self.length(string, Kind::String).map(|words| words - 1)
    }

    #[inline(always)]
    fn string_length(&self, string: Value) -> u32 {
        self.field(string, BLOCK, HEADER_WORDS).0 as u32
    }

    #[inline(always)]
    pub fn string_character(&self, string: Value, index: u32) -> Option<char> {
        let has_it = index < self.string_capacity(string)? && index < self.string_length(string);
        let word = has_it.then(|| self.field(string, BLOCK, HEADER_WORDS + 1 + index))?;
        char::from_u32(word.0 as u32)
    }

    /// Whether a string has room for a character at this index, and would have no gap before it.
    #[inline(always)]
    pub fn can_store_character(&self, string: Value, index: u32) -> bool {
        self.string_capacity(string).is_some_and(|capacity| index < capacity)
            && index <= self.string_length(string)
    }

    #[inline(always)]
    pub fn store_character(&mut self, string: Value, index: u32, character: char) -> Option<()> {
        self.can_store_character(string, index).then(|| {
            let length = self.string_length(string).max(index + 1);
            self.change_field(string, HEADER_WORDS, Value(length as i32));
            self.change_field(string, HEADER_WORDS + 1 + index, Value(character as i32));
        })
    }

    /// The character of a symbol whose name has only one.
    #[inline(always)]
    pub fn name_character(&self, atom: Value) -> Option<char> {
        if !atom.is_symbol() || self.field(atom, SYMBOL, LENGTH_AND_ROLES).0 as u8 != 1 {
            return None;
        }
        let name = self.field(atom, SYMBOL, NAME);
        match name.is_small() {
            true => char::from_u32(self.memory.word(Address(name.as_count())).unsigned_abs()),
            false => self.string_character(name, 0),
        }
    }

    /// The 64 bits of a number's record, if it is of this kind.
    #[inline(always)]
    fn bits(&self, value: Value, kind: Kind) -> Option<u64> {
        let half = |index| u64::from(self.field(value, BLOCK, HEADER_WORDS + index).0 as u32);
        self.is(value, kind).then(|| half(0) | half(1) << 32)
    }

    #[inline(always)]
    pub fn float(&self, value: Value) -> Option<f64> {
        self.bits(value, Kind::Float).map(f64::from_bits)
    }

    /// An integer, small or not.
    #[inline(always)]
    pub fn integer(&self, value: Value) -> Option<i64> {
        match value.as_small() {
            Some(small) => Some(small.into()),
            None => self.bits(value, Kind::Integer).map(|bits| bits as i64),
        }
    }

    /// A number as a value, if the hole being given out has room for it.
    #[inline(always)]
    pub fn number(&mut self, number: Number) -> Option<Value> {
        if let Some(small) = number.small() {
            return Some(small);
        }
        let record: [i32; NUMBER_WORDS as usize] = number.record();
        self.allocate(record).map(|first| Value::pointer(first, BLOCK))
    }

    /// Takes the next words of the hole being given out, and fills them.
    #[inline(always)]
    fn allocate<const N: usize>(&mut self, record: [i32; N]) -> Option<Address> {
        let first = self.memory.manager.next;
        if first + N as u32 > self.memory.manager.limit {
            return None;
        }
        self.memory.manager.next += N as u32;
        // SAFETY: the manager's hole lies in free storage.
        unsafe { self.word(first.index()).cast::<[i32; N]>().write(record) };
        Some(first)
    }

    /// The address of a symbol's latest binding.
    #[inline(always)]
    pub fn binding(&self, atom: Value) -> Option<Address> {
        atom.is_symbol().then(|| Address(self.field(atom, SYMBOL, BINDING).as_count()))
    }

    /// Where a word of the bindings now lies.
    #[inline(always)]
    pub fn binding_word(&self, binding: Address) -> Address {
        self.memory.stack.word_of(binding)
    }

    /// The holder in a symbol's cached meaning.
    #[inline(always)]
    pub fn holder(&self, atom: Value) -> Option<Value> {
        atom.is_symbol().then(|| self.field(atom, SYMBOL, HOLDER))
    }

    /// Whether so many cells can be made with no word from the manager or the cons counter.
    #[inline(always)]
    pub fn has_room_for(&self, cells: u32) -> bool {
        let Memory { manager, statistics, cons_trap, .. } = &*self.memory;
        manager.limit - manager.next >= 2 * cells
            && statistics.conses + u64::from(cells) <= *cons_trap
    }

    /// A cell for the system's own use, which the cons counter does not see.
    #[inline(always)]
    pub fn cell(&mut self, car: Value, cdr: Value) -> Option<Value> {
        self.allocate([car.0, cdr.0]).map(|first| Value::pointer(first, CELL))
    }

    /// As `Memory::allocate_binding`.
    #[inline(always)]
    pub fn binding_cells(&mut self, name: Value, value: Value, alist: Value) -> Option<Value> {
        let record = binding_record(self.memory.manager.next, name, value, alist);
        let first = self.allocate(record.map(|value| value.0))?;
        self.memory.watch_binding(first);
        Some(Value::pointer(first, CELL))
    }

    #[inline(always)]
    pub fn cons(&mut self, car: Value, cdr: Value) -> Option<Value> {
        if self.memory.statistics.conses >= self.memory.cons_trap {
            return None;
        }
        let cell = self.cell(car, cdr)?;
        self.memory.statistics.conses += 1;
        Some(cell)
    }
}
