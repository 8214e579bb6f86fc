//! Unchecked access to ISPACE for the executor's inner loop, where bounds checks cost a large part
//! of the run. Debug builds check every access.

use super::atoms::{BINDING, CONSTANT};
use super::value::{CELL, SYMBOL};
use super::{Address, Memory, Value};

/// Memory, borrowed whole. Nothing is collected while a window is open.
pub struct Window<'a> {
    memory: &'a mut Memory,
    words: *mut i32,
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
    pub fn window(&mut self) -> Window<'_> {
        Window { words: self.words.as_mut_ptr(), memory: self }
    }
}

impl Window<'_> {
    #[inline(always)]
    fn word(&self, index: usize) -> *mut Value {
        debug_assert!((1..self.memory.words.len()).contains(&index));
        self.words.wrapping_add(index).cast()
    }

    /// A word of the record that `value`, which has this tag, points to.
    #[inline(always)]
    fn field(&self, value: Value, tag: i32, offset: u32) -> Value {
        debug_assert_eq!(Value::pointer(value.address(), tag), value);
        debug_assert!(self.memory.storage.contains(value.address() + offset));
        let bytes = value.0 as u32 as usize + 4 * offset as usize - tag as usize;
        // SAFETY: only this module's parent makes values that point, and it points them at whole
        // records within free storage.
        unsafe { *self.words.byte_add(bytes).cast() }
    }

    #[inline(always)]
    pub fn cursor(&self, address: Address) -> Cursor {
        Cursor(self.words.wrapping_add(address.index()).cast())
    }

    #[inline(always)]
    pub fn address(&self, cursor: Cursor) -> Address {
        Address(((cursor.0.addr() - self.words.addr()) / size_of::<Value>()) as u32)
    }

    /// # Safety
    /// The cursor is this window's, and is on the push-down list.
    #[inline(always)]
    pub unsafe fn load(&self, cursor: Cursor) -> Value {
        debug_assert!(self.memory.stack.region.contains(self.address(cursor)));
        // SAFETY: the caller's promise.
        unsafe { *cursor.0 }
    }

    /// # Safety
    /// As for `load`.
    #[inline(always)]
    pub unsafe fn store(&mut self, cursor: Cursor, value: Value) {
        debug_assert!(self.memory.stack.region.contains(self.address(cursor)));
        // SAFETY: the caller's promise.
        unsafe { *cursor.0 = value }
    }

    /// The first word that frames may not use without asking.
    #[inline(always)]
    pub fn stack_limit(&self) -> Cursor {
        self.cursor(self.memory.stack.limit)
    }

    #[inline(always)]
    pub fn car(&self, value: Value) -> Option<Value> {
        value.is_cell().then(|| self.field(value, CELL, 0))
    }

    #[inline(always)]
    pub fn cdr(&self, value: Value) -> Option<Value> {
        value.is_cell().then(|| self.field(value, CELL, 1))
    }

    /// Sets the CDR of a cell that no program has seen, and that therefore is not watched.
    #[inline(always)]
    pub fn set_private_cdr(&mut self, cell: Value, value: Value) -> Option<()> {
        // SAFETY: as in `field`.
        cell.is_cell().then(|| unsafe { *self.word(cell.address().index() + 1) = value })
    }

    /// The address of a symbol's latest binding.
    #[inline(always)]
    pub fn binding(&self, atom: Value) -> Option<Address> {
        atom.is_symbol().then(|| Address(self.field(atom, SYMBOL, BINDING).as_count()))
    }

    /// The constant in a symbol's noted meaning.
    #[inline(always)]
    pub fn constant(&self, atom: Value) -> Option<Value> {
        atom.is_symbol().then(|| self.field(atom, SYMBOL, CONSTANT))
    }

    /// Whether so many cells can be made with no word from the manager or the cons counter.
    #[inline(always)]
    pub fn has_room_for(&self, cells: u32) -> bool {
        let Memory { manager, statistics, cons_trap, .. } = &*self.memory;
        manager.limit - manager.next >= 2 * cells
            && statistics.conses + u64::from(cells) <= *cons_trap
    }

    #[inline(always)]
    pub fn cons(&mut self, car: Value, cdr: Value) -> Option<Value> {
        let first = self.memory.manager.next;
        if first == self.memory.manager.limit
            || self.memory.statistics.conses >= self.memory.cons_trap
        {
            return None;
        }
        self.memory.manager.next += 2;
        self.memory.statistics.conses += 1;
        // SAFETY: the manager's hole lies in free storage, and has an even length.
        unsafe { self.word(first.index()).cast::<[Value; 2]>().write([car, cdr]) };
        Some(Value::pointer(first, CELL))
    }
}
