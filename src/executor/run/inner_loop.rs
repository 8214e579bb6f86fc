//! The inner loop: direct threaded code (Bell, 1973). All the executor's `unsafe` is here.
//!
//! Each operation is stored with a *handler*, a small function that does it and then calls the
//! next operation's handler. An optimising build makes that call a jump, so the four arguments stay
//! in registers, and the processor predicts each handler's jump separately. An operation has three
//! tries, each from the same state:
//!
//! 1. `fast`, compiled to take only the commonest case, such as small integers;
//! 2. `fast` again, compiled to be *thorough*: floats, variables that have moved;
//! 3. `general`, in safe code, which may collect, fail or call.
//!
//! The unchecked accesses rest on four invariants, which debug builds check:
//!
//! 1. The translator ends every path with a jump, a return or an error, and aims every jump within
//!    its function.
//! 2. A frame is entered only once all its slots are known to lie below the stack's limit.
//! 3. A frame after the variables' `barrier` has a `Pc` and the distance to its caller in its first
//!    two words.
//! 4. A handler is stored only with the operations that it was made for.

use super::ops::{Fast, Flow, Op, Operation, require};
use crate::error::Result;
use crate::executor::frame::{CALLER, FILTER, Pc, RETURN, Registers, Slot};
use crate::executor::variables::NameFilter;
use crate::executor::{Machine, QuickCall};
use crate::memory::{Address, Base, Cursor, Value, Window};
use std::marker::PhantomData;

/// Rust does not promise to make a tail call a jump. Where we have not seen that it does, each
/// handler returns to the outer loop instead, which is slower but takes no stack.
const HAS_TAIL_CALLS: bool =
    cfg!(all(not(debug_assertions), any(target_arch = "x86_64", target_arch = "aarch64")));

/// Is given its own instruction, the running frame, the start of ISPACE and the machine.
#[derive(Clone, Copy)]
pub struct Handler(unsafe fn(*const Instruction, Cursor, Base, &mut Machine) -> Result<()>);

#[derive(Clone, Copy)]
pub struct Instruction {
    pub(super) handler: Handler,
    pub(super) op: Op,
}

// A power of two, so that a shift turns a pointer into a `Pc`.
#[cfg(target_pointer_width = "64")]
const _: () = assert!(size_of::<Instruction>() == 32);

/// Which operand, if any, is the value that the operation before has just stored. Within a fused
/// sequence that value is still in a register.
pub type Forwarded = u8;
pub const NEITHER: Forwarded = 0;
pub const X: Forwarded = 1;
pub const Y: Forwarded = 2;

/// The machine, as the fast case of an operation sees it. All of this lives in registers, or is
/// known when a handler is compiled.
pub struct Running<'a> {
    instruction: *const Instruction,
    frame: Cursor,
    base: Base,
    pub machine: &'a mut Machine,
    /// The value that `put` stored last.
    result: Value,
    forwarded: Forwarded,
    is_thorough: bool,
}

/// Runs until an operation has needed its general case, or the frame has returned to Rust.
#[inline]
pub fn run(machine: &mut Machine) -> Result<()> {
    let base = machine.memory.base();
    let frame = base.cursor(machine.registers.frame);
    let instruction = &machine.code.instructions()[machine.registers.pc.0 as usize];
    let Handler(handler) = instruction.handler;
    let instruction =
        machine.code.instructions().as_ptr().wrapping_add(machine.registers.pc.0 as usize);
    // SAFETY: the fourth invariant.
    unsafe { handler(instruction, frame, base, machine) }
}

/// Operations that one handler does in a row.
pub trait Sequence {
    fn run(running: Running) -> Result<()>;
}

/// An operation, and then more.
pub struct Then<O, const FORWARDED: Forwarded, Rest>(PhantomData<(O, Rest)>);
pub struct End;

impl<O: Operation, const FORWARDED: Forwarded, Rest: Sequence> Sequence
    for Then<O, FORWARDED, Rest>
{
    #[inline(always)]
    fn run(mut running: Running) -> Result<()> {
        running.forwarded = FORWARDED;
        match running.operation::<O>().fast(&mut running) {
            Some(Flow::Next) => {
                running.instruction = running.instruction.wrapping_add(1);
                Rest::run(running)
            }
            Some(Flow::Jump(pc)) => {
                running.instruction = running.first_instruction().wrapping_add(pc.0 as usize);
                // This keeps a test a branch, which is predicted; a conditional move would stall.
                std::hint::black_box(());
                End::run(running)
            }
            Some(Flow::Halt) => running.stop(),
            None if running.is_thorough => running.hand_to(Handler(general::<O>)),
            None => running.hand_to(Handler(thorough::<O>)),
        }
    }
}

impl Sequence for End {
    #[inline(always)]
    fn run(running: Running) -> Result<()> {
        if !HAS_TAIL_CALLS {
            return running.stop();
        }
        let handler = running.current().handler;
        running.hand_to(handler)
    }
}

impl Handler {
    pub const fn of<S: Sequence>() -> Handler {
        Handler(first_try::<S>)
    }

    /// Counts the operation, whatever it is, and then does it.
    pub const COUNTING: Handler = Handler(|instruction, frame, base, machine| {
        let running = Running::new(instruction, frame, base, machine);
        let pc = running.pc();
        running.machine.code.count(pc);
        let handler = running.current().op.handler();
        running.hand_to(handler)
    });
}

fn first_try<S: Sequence>(
    instruction: *const Instruction,
    frame: Cursor,
    base: Base,
    machine: &mut Machine,
) -> Result<()> {
    S::run(Running::new(instruction, frame, base, machine))
}

#[inline(never)]
fn thorough<O: Operation>(
    instruction: *const Instruction,
    frame: Cursor,
    base: Base,
    machine: &mut Machine,
) -> Result<()> {
    let running = Running::new(instruction, frame, base, machine);
    Then::<O, NEITHER, End>::run(Running { is_thorough: true, ..running })
}

#[inline(never)]
fn general<O: Operation>(
    instruction: *const Instruction,
    frame: Cursor,
    base: Base,
    machine: &mut Machine,
) -> Result<()> {
    let running = Running::new(instruction, frame, base, machine);
    // A copy, since the general case may drop the code that holds it.
    let operation = *running.operation::<O>();
    machine.registers = Registers { pc: running.next_pc(), frame: base.address(frame) };
    machine.begin_general_case()?;
    operation.general(machine)
}

impl<'a> Running<'a> {
    #[inline(always)]
    fn new(
        instruction: *const Instruction,
        frame: Cursor,
        base: Base,
        machine: &'a mut Machine,
    ) -> Running<'a> {
        let result = Value::NIL;
        Running {
            instruction,
            frame,
            base,
            machine,
            result,
            forwarded: NEITHER,
            is_thorough: false,
        }
    }

    #[inline(always)]
    fn hand_to(self, Handler(handler): Handler) -> Result<()> {
        // SAFETY: the fourth invariant.
        unsafe { handler(self.instruction, self.frame, self.base, self.machine) }
    }

    /// Goes back to the outer loop, which may go on from here.
    #[inline(always)]
    fn stop(self) -> Result<()> {
        self.machine.registers = Registers { pc: self.pc(), frame: self.base.address(self.frame) };
        Ok(())
    }

    #[inline(always)]
    fn first_instruction(&self) -> *const Instruction {
        self.machine.code.instructions().as_ptr()
    }

    #[inline(always)]
    fn current(&self) -> &'a Instruction {
        debug_assert!(self.machine.code.instructions().as_ptr_range().contains(&self.instruction));
        // SAFETY: the first invariant. No fast case changes the code.
        unsafe { &*self.instruction }
    }

    #[inline(always)]
    fn operation<O: Operation>(&self) -> &'a O {
        let operation = O::in_op(&self.current().op);
        debug_assert!(operation.is_some());
        // SAFETY: the fourth invariant.
        unsafe { operation.unwrap_unchecked() }
    }

    #[inline(always)]
    fn pc(&self) -> Pc {
        let bytes = self.instruction.addr() - self.first_instruction().addr();
        Pc((bytes / size_of::<Instruction>()) as u32)
    }

    #[inline(always)]
    pub fn next_pc(&self) -> Pc {
        Pc(self.pc().0 + 1)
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
        let Machine { memory, host, io, .. } = &mut *self.machine;
        // SAFETY: `run` took the base from this memory, and ISPACE never moves.
        QuickCall { window: unsafe { memory.window(self.base) }, host, io }
    }

    /// A word of the push-down list: a slot of a frame, or a part of a binding's record.
    #[inline(always)]
    pub fn word_at(&mut self, cursor: Cursor) -> Value {
        // SAFETY: the second invariant; a record and the slot that it names are in use.
        unsafe { self.window().load(cursor) }
    }

    #[inline(always)]
    pub fn set_word_at(&mut self, cursor: Cursor, value: Value) {
        debug_assert!(self.base.address(cursor) < self.window().stack_limit());
        // SAFETY: as in `word_at`.
        unsafe { self.window().store(cursor, value) }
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
    pub fn word(&mut self, slot: Slot) -> Value {
        self.word_at(self.slot(slot))
    }

    #[inline(always)]
    pub fn set_word(&mut self, slot: Slot, value: Value) {
        self.set_word_at(self.slot(slot), value)
    }

    /// Ends an operation by storing its result in its `to`.
    #[inline(always)]
    pub fn put(&mut self, to: Slot, value: Value) -> Fast {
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
    fn operand(&mut self, slot: Slot, which: Forwarded, tag_is_tested: bool) -> Option<Value> {
        if self.forwarded == which {
            debug_assert_eq!(self.word(slot), self.result);
            return Some(self.result);
        }
        let word = self.word(slot);
        if tag_is_tested && !self.is_thorough { Some(word) } else { self.follow(word) }
    }

    /// The value of the operation's `x`.
    #[inline(always)]
    pub fn x(&mut self, slot: Slot) -> Option<Value> {
        self.operand(slot, X, false)
    }

    #[inline(always)]
    pub fn y(&mut self, slot: Slot) -> Option<Value> {
        self.operand(slot, Y, false)
    }

    /// As `x`, where the first try takes only a cell or only a small integer. A variable that has
    /// moved is neither, so one test of the tag does for both.
    #[inline(always)]
    pub fn typed_x(&mut self, slot: Slot) -> Option<Value> {
        self.operand(slot, X, true)
    }

    #[inline(always)]
    pub fn typed_y(&mut self, slot: Slot) -> Option<Value> {
        self.operand(slot, Y, true)
    }

    /// Calls the code at `entry`, in a frame from `base` up to `reach` that has its arguments.
    #[inline(always)]
    pub fn call(&mut self, base: Slot, reach: Slot, entry: Pc, filter: NameFilter) -> Fast {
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
    pub fn leave(&mut self, value: Value) -> Fast {
        require(self.frame > self.cursor(self.machine.variables.barrier()))?;
        let pc = self.word(RETURN);
        debug_assert!(pc.is_small());
        self.set_word(RETURN, value);
        self.frame = self.frame.minus(self.word(CALLER).assume_small().as_count());
        Some(Flow::Jump(Pc(pc.assume_small().as_count())))
    }
}
