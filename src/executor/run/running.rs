//! What the fast case of an operation may do: read and write slots unchecked, call and return.
//!
//! Each unsafe method here must be given a slot of the running frame, or a cursor to a word of the
//! push-down list that is in use. That is enough by two invariants, which the checks test:
//!
//! 1. A frame is entered only once all its slots are known to lie below the stack's limit.
//! 2. A frame after the variables' `barrier` has a `Pc` and the distance to its caller in its first
//!    two words.

#![allow(unsafe_op_in_unsafe_fn)]

use crate::executor::frame::{CALLER, FILTER, Pc, RETURN, Slot};
use crate::executor::variables::NameFilter;
use crate::executor::{Machine, QuickCall};
use crate::memory::{Address, Base, CHECKS, Cursor, Value, Window};

/// What comes of a fast case. `None` declines.
pub type Fast = Option<Flow>;

/// Where the inner loop goes on.
pub enum Flow {
    Next,
    Jump(Pc),
    Halt,
}

/// Declines the operation unless the condition holds.
#[inline(always)]
pub fn require(condition: bool) -> Option<()> {
    if !condition {
        std::hint::cold_path();
        return None;
    }
    Some(())
}

/// Which operand, if any, is the value that the operation before has just stored. Within a fused
/// sequence that value is still in a register.
pub type Forwarded = u8;
pub const NEITHER: Forwarded = 0;
pub const X: Forwarded = 1;
pub const Y: Forwarded = 2;

/// The machine, as the fast case of an operation sees it. All of this lives in registers, or is
/// known when a handler is compiled.
pub struct Running<'a> {
    pub machine: &'a mut Machine,
    /// Where the processor has the instruction.
    pub(super) instruction: usize,
    pub(super) frame: Cursor,
    pub(super) base: Base,
    pub(super) forwarded: Forwarded,
    pub(super) is_thorough: bool,
    /// The value that `put` stored last.
    result: Value,
}

impl<'a> Running<'a> {
    /// # Safety
    /// `base` is that of the machine's memory, and `frame` is its running frame.
    #[inline(always)]
    pub(super) unsafe fn new(machine: &'a mut Machine, frame: Cursor, base: Base) -> Running<'a> {
        Running {
            machine,
            instruction: 0,
            frame,
            base,
            forwarded: NEITHER,
            is_thorough: false,
            result: Value::NIL,
        }
    }

    #[inline(always)]
    pub fn next_pc(&self) -> Pc {
        Pc(self.machine.code.pc_at(self.instruction).0 + 1)
    }

    /// Declines on the first try. What follows this is left out of the fused handlers.
    #[inline(always)]
    pub fn if_thorough(&self) -> Option<()> {
        require(self.is_thorough)
    }

    #[inline(always)]
    pub fn window(&mut self) -> Window<'_> {
        self.quick_call().window
    }

    #[inline(always)]
    pub fn quick_call(&mut self) -> QuickCall<'_> {
        let Machine { memory, library_state, io, .. } = &mut *self.machine;
        // SAFETY: `new` was promised this memory's base, and ISPACE never moves.
        QuickCall { window: unsafe { memory.window(self.base) }, library_state, io }
    }

    /// A word of the push-down list: a slot of a frame, or a part of a binding's record.
    #[inline(always)]
    pub unsafe fn word_at(&mut self, cursor: Cursor) -> Value {
        self.window().load(cursor)
    }

    #[inline(always)]
    pub unsafe fn set_word_at(&mut self, cursor: Cursor, value: Value) {
        assert!(!CHECKS || self.base.address(cursor) < self.window().stack_limit());
        self.window().store(cursor, value)
    }

    #[inline(always)]
    pub fn cursor(&self, address: Address) -> Cursor {
        self.base.cursor(address)
    }

    #[inline(always)]
    pub fn slot(&self, slot: Slot) -> Cursor {
        self.frame.plus(slot.0)
    }

    #[inline(always)]
    pub unsafe fn word(&mut self, slot: Slot) -> Value {
        self.word_at(self.slot(slot))
    }

    #[inline(always)]
    pub unsafe fn set_word(&mut self, slot: Slot, value: Value) {
        self.set_word_at(self.slot(slot), value)
    }

    /// Ends an operation by storing its result in its `to`.
    #[inline(always)]
    pub unsafe fn put(&mut self, to: Slot, value: Value) -> Fast {
        self.set_word(to, value);
        self.result = value;
        Some(Flow::Next)
    }

    /// The value that a variable's word stands for, even if it has moved to the a-list.
    #[inline(always)]
    pub fn follow(&mut self, word: Value) -> Option<Value> {
        let Some(cell) = word.as_moved() else { return Some(word) };
        self.if_thorough()?;
        let window = self.window();
        window.cdr(window.car(cell)?)
    }

    #[inline(always)]
    unsafe fn operand(
        &mut self,
        slot: Slot,
        which: Forwarded,
        tag_is_tested: bool,
    ) -> Option<Value> {
        if self.forwarded == which {
            assert!(!CHECKS || self.word(slot) == self.result);
            return Some(self.result);
        }
        let word = self.word(slot);
        if tag_is_tested && !self.is_thorough { Some(word) } else { self.follow(word) }
    }

    /// The value of the operation's `x`.
    #[inline(always)]
    pub unsafe fn x(&mut self, slot: Slot) -> Option<Value> {
        self.operand(slot, X, false)
    }

    #[inline(always)]
    pub unsafe fn y(&mut self, slot: Slot) -> Option<Value> {
        self.operand(slot, Y, false)
    }

    /// As `x`, where the first try takes only a cell or only a small integer. A variable that has
    /// moved is neither, so one test of the tag does for both.
    #[inline(always)]
    pub unsafe fn typed_x(&mut self, slot: Slot) -> Option<Value> {
        self.operand(slot, X, true)
    }

    #[inline(always)]
    pub unsafe fn typed_y(&mut self, slot: Slot) -> Option<Value> {
        self.operand(slot, Y, true)
    }

    /// Calls the code at `entry`, in a frame from `base` up to `reach` that has its arguments.
    #[inline(always)]
    pub unsafe fn call(&mut self, base: Slot, reach: Slot, entry: Pc, filter: NameFilter) -> Fast {
        require(self.base.address(self.frame) + reach <= self.window().stack_limit())?;
        self.machine.control.meter.try_step()?;
        self.frame = self.slot(base);
        self.set_word(RETURN, Value::count(self.next_pc().0));
        self.set_word(CALLER, Value::count(base.0));
        self.set_word(FILTER, filter.to_word());
        Some(Flow::Jump(entry))
    }

    /// Returns from the running frame, unless it has bindings to undo.
    #[inline(always)]
    pub unsafe fn leave(&mut self, value: Value) -> Fast {
        require(self.frame > self.cursor(self.machine.variables.barrier()))?;
        let pc = self.word(RETURN);
        assert!(!CHECKS || pc.is_small());
        self.set_word(RETURN, value);
        self.frame = self.frame.minus(self.word(CALLER).assume_small().as_count());
        Some(Flow::Jump(Pc(pc.assume_small().as_count())))
    }
}
