//! The inner loop: direct threaded code (Bell, 1973).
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
//! Nothing checks where the next instruction is, or what it holds. That rests on two invariants,
//! which a build with `CHECKS` tests:
//!
//! 1. The translator ends every path with a jump, a return or an error, and aims every jump within
//!    its function.
//! 2. A handler is stored only with the operations that it was made for.

// Each unsafe function here has the one condition that `Handler` states.
#![allow(unsafe_op_in_unsafe_fn)]

use super::ops::{ForOperation, Op, Operation};
use super::running::{Flow, Forwarded, NEITHER, Running};
use crate::error::Result;
use crate::executor::Machine;
use crate::executor::frame::{Pc, Registers};
use crate::memory::{Base, CHECKS, Cursor};
use std::marker::PhantomData;
use std::ptr::NonNull;

/// Rust does not promise to make a tail call a jump. Where we have not seen that it does, each
/// handler returns to the outer loop instead, which is slower but takes no stack.
/// `.ci/tail-calls` looks for a call that was not made a jump.
const HAS_TAIL_CALLS: bool =
    !CHECKS && cfg!(all(optimised, any(target_arch = "x86_64", target_arch = "aarch64")));

/// It must be given its own instruction, the frame that is at that instruction, and the start of the
/// machine's ISPACE.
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

/// Runs until an operation has needed its general case, or the frame has returned to Rust.
#[inline]
pub fn run(machine: &mut Machine) -> Result<()> {
    let base = machine.memory.base();
    let frame = base.cursor(machine.registers.frame);
    let at = instruction_at(machine.registers.pc, machine);
    // SAFETY: outside the inner loop the registers are true. And we trust the rest of the crate to
    // have kept from the collector every value that it has stored in ISPACE.
    unsafe {
        let running = Running::new(machine, frame, base);
        hand_to(read(at, &running).handler, at, running)
    }
}

/// Operations that one handler does in a row.
pub trait Sequence {
    unsafe fn run(at: *const Instruction, running: Running) -> Result<()>;
}

/// An operation, and then more.
pub struct Then<O, const FORWARDED: Forwarded, Rest>(PhantomData<(O, Rest)>);
pub struct End;

impl<O: Operation, const FORWARDED: Forwarded, Rest: Sequence> Sequence
    for Then<O, FORWARDED, Rest>
{
    #[inline(always)]
    unsafe fn run(at: *const Instruction, mut running: Running) -> Result<()> {
        running.instruction = at.addr();
        running.forwarded = FORWARDED;
        match operation::<O>(at, &running).fast(&mut running) {
            Some(Flow::Next) => Rest::run(at.wrapping_add(1), running),
            Some(Flow::Jump(pc)) => {
                let target = instruction_at(pc, running.machine);
                // This keeps a test a branch, which is predicted; a conditional move would stall.
                std::hint::black_box(());
                End::run(target, running)
            }
            Some(Flow::Halt) => stop(at, running),
            None => hand_to(Handler(thorough::<O>), at, running),
        }
    }
}

impl Sequence for End {
    #[inline(always)]
    unsafe fn run(at: *const Instruction, running: Running) -> Result<()> {
        if HAS_TAIL_CALLS {
            hand_to(read(at, &running).handler, at, running)
        } else {
            stop(at, running)
        }
    }
}

impl Handler {
    pub const fn of<S: Sequence>() -> Handler {
        Handler(first_try::<S>)
    }

    /// The handler that does one operation alone.
    pub fn alone(op: &Op) -> Handler {
        op.select()
    }

    /// Counts the operation, whatever it is, and then does it.
    pub const COUNTING: Handler = Handler(|at, frame, base, machine| unsafe {
        machine.code.count(machine.code.pc_at(at.addr()));
        let running = Running::new(machine, frame, base);
        hand_to(Handler::alone(&read(at, &running).op), at, running)
    });
}

impl ForOperation for Handler {
    fn for_operation<O: Operation>() -> Handler {
        Handler::of::<Then<O, NEITHER, End>>()
    }
}

unsafe fn first_try<S: Sequence>(
    at: *const Instruction,
    frame: Cursor,
    base: Base,
    machine: &mut Machine,
) -> Result<()> {
    S::run(at, Running::new(machine, frame, base))
}

#[inline(never)]
unsafe fn thorough<O: Operation>(
    at: *const Instruction,
    frame: Cursor,
    base: Base,
    machine: &mut Machine,
) -> Result<()> {
    match try_thoroughly::<O>(at, frame, base, machine) {
        Some((next, frame)) => End::run(next.as_ptr(), Running::new(machine, frame, base)),
        None => hand_to(Handler(general::<O>), at, Running::new(machine, frame, base)),
    }
}

/// Gives the next instruction and its frame, in two registers. It is apart from the handler since
/// a thorough case may lend out a local, and no call from such a function is made a jump.
#[inline(never)]
unsafe fn try_thoroughly<O: Operation>(
    at: *const Instruction,
    frame: Cursor,
    base: Base,
    machine: &mut Machine,
) -> Option<(NonNull<Instruction>, Cursor)> {
    let mut running = Running::new(machine, frame, base);
    running.instruction = at.addr();
    running.is_thorough = true;
    let next = match operation::<O>(at, &running).fast(&mut running)? {
        Flow::Next => at.wrapping_add(1),
        Flow::Jump(pc) => instruction_at(pc, running.machine),
        Flow::Halt => unreachable!("an operation halts on its first try"),
    };
    Some((NonNull::new(next.cast_mut())?, running.frame))
}

#[inline(never)]
unsafe fn general<O: Operation>(
    at: *const Instruction,
    frame: Cursor,
    base: Base,
    machine: &mut Machine,
) -> Result<()> {
    let running = Running::new(machine, frame, base);
    // A copy, since the general case may drop the code that holds it.
    let operation = *operation::<O>(at, &running);
    stop(at.wrapping_add(1), running)?;
    machine.begin_general_case()?;
    operation.general(machine)
}

#[inline(always)]
unsafe fn hand_to(
    Handler(handler): Handler,
    at: *const Instruction,
    running: Running,
) -> Result<()> {
    handler(at, running.frame, running.base, running.machine)
}

/// Leaves the inner loop, so that the outer one can go on from `at`.
#[inline(always)]
fn stop(at: *const Instruction, Running { machine, frame, base, .. }: Running) -> Result<()> {
    machine.registers = Registers { pc: machine.code.pc_at(at.addr()), frame: base.address(frame) };
    Ok(())
}

#[inline(always)]
fn instruction_at(pc: Pc, machine: &Machine) -> *const Instruction {
    machine.code.instructions().as_ptr().wrapping_add(pc.0 as usize)
}

#[inline(always)]
unsafe fn read<'a>(at: *const Instruction, running: &Running<'a>) -> &'a Instruction {
    assert!(!CHECKS || running.machine.code.instructions().as_ptr_range().contains(&at));
    // By the first invariant. No fast case changes the code.
    &*at
}

#[inline(always)]
unsafe fn operation<'a, O: Operation>(at: *const Instruction, running: &Running<'a>) -> &'a O {
    let operation = O::in_op(&read(at, running).op);
    assert!(!CHECKS || operation.is_some());
    // By the second invariant.
    operation.unwrap_unchecked()
}
