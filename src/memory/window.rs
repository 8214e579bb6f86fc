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

    /// # Safety
    /// `frame + slot` lies in ISPACE.
    #[inline(always)]
    pub unsafe fn load(&self, frame: usize, slot: u32) -> Value {
        // SAFETY: the caller's promise.
        unsafe { *self.word(frame + slot as usize) }
    }

    /// # Safety
    /// `frame + slot` lies in the part of the push-down list that frames may use.
    #[inline(always)]
    pub unsafe fn store(&mut self, frame: usize, slot: u32, value: Value) {
        debug_assert!(frame + (slot as usize) < self.stack_limit());
        // SAFETY: the caller's promise.
        unsafe { *self.word(frame + slot as usize) = value }
    }

    #[inline(always)]
    pub fn stack_limit(&self) -> usize {
        self.memory.stack.limit.index()
    }

    #[inline(always)]
    pub fn car(&self, value: Value) -> Option<Value> {
        value.is_cell().then(|| self.field(value, CELL, 0))
    }

    #[inline(always)]
    pub fn cdr(&self, value: Value) -> Option<Value> {
        value.is_cell().then(|| self.field(value, CELL, 1))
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
