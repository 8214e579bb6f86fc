//! Running: the operations (`ops`), the loop that does them (`inner_loop`), and the calls that are
//! decided only as the program runs (`apply`, `direct`, `routine`).
//!
//! Invariant: outside the inner loop, `registers` are true, and everything that the collector must
//! keep lies below the top of the push-down list. No Rust recursion follows a program's own.

mod apply;
mod array;
mod direct;
mod fusion;
mod inner_loop;
pub mod mapping;
pub mod ops;
mod routine;
mod running;
mod sequences;

pub use array::{dimensions, make_array};
pub use fusion::forwarded;
pub use inner_loop::Instruction;
pub use routine::{OWN_ROUTINES, ROUTINE_FRAME, ROUTINE_FRAME_SIZE};

use super::frame::{
    self, ARGUMENTS, CALLEE, Continuation, Entry, FILTER, Pc, RETURN, Registers, Slot,
};
use super::registry::BuiltinId;
use super::variables::{NameFilter, Variables};
use super::{Builtin, Machine, Next, Origin, Primitive};
use crate::error::{Code, Result};
use crate::memory::{Address, Value};

/// How deep built-ins that call back into LISP may nest. Each level takes Rust stack.
const MAX_NESTING: u32 = 2000;
/// The bytes of Rust stack that each level is sure of. With fewer left, it is given a new stack.
const RED_ZONE: usize = 1 << 20;

/// Does a whole command on a stack that is larger than the red zone. The main thread on Windows
/// has only 1 MB, so that otherwise each doublet would make a new stack, and free it.
pub fn with_ample_stack<T>(command: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE + RED_ZONE / 2, 8 * RED_ZONE, command)
}

/// Something to do in the running frame. Any arguments lie between its header and the stack's top.
#[derive(Clone, Copy)]
pub enum Task {
    Apply(Value, Origin),
    Builtin(BuiltinId, Origin),
    Evaluate(Value),
    /// Call the frame's routine, with the answer to its last request.
    Continue(Option<Value>),
    Leave(Value),
    /// Nothing: the machine's `pc` says where to go on.
    Run,
}

/// The outer loop.
impl Machine {
    /// Does a task in a new frame above whatever the caller has kept, and keeps its value.
    pub(super) fn run_from_rust(
        &mut self,
        callee: Value,
        arguments: &[Value],
        task: Task,
    ) -> Result<Value> {
        if self.control.nesting == MAX_NESTING {
            let why = format!(
                "input-output functions and the LISP functions that they call are {MAX_NESTING} deep"
            );
            return Err(Code::StackFull.error(why));
        }
        let caller = self.registers.frame;
        let frame = self.memory.top();
        if self.control.nesting == 0 {
            self.memory.begin_computation();
            self.begin_stepping();
        }
        self.open_frame(frame, Pc::HALT, callee, arguments)?;
        self.control.nesting += 1;
        let result = stacker::maybe_grow(RED_ZONE, 4 * RED_ZONE, || self.run(frame, task));
        self.control.nesting -= 1;
        self.registers = Registers { frame: caller, pc: Pc::HALT };
        self.memory.set_top(frame);
        self.memory.keep(result?)
    }

    /// Runs until the frame at `base` returns, or an error gets past every ERRORSET above it.
    fn run(&mut self, base: Address, task: Task) -> Result<Value> {
        let mut outcome = self.apply_changes().and_then(|()| self.run_to_halt(task));
        while let Err(error) = outcome {
            self.unwind(error, base)?;
            // An ERRORSET has caught it, and its frame is now the running one.
            outcome = self.run_to_halt(Task::Leave(Value::NIL));
        }
        Ok(self.memory.slot(base + RETURN))
    }

    fn run_to_halt(&mut self, task: Task) -> Result<()> {
        self.dispatch(task)?;
        while self.registers.pc != Pc::HALT {
            inner_loop::run(self)?;
        }
        Ok(())
    }

    /// Does a task, and those to which it leads, until there is translated code to run.
    fn dispatch(&mut self, mut task: Task) -> Result<()> {
        loop {
            task = match task {
                Task::Apply(function, origin) => self.apply_in_frame(function, origin)?,
                Task::Builtin(builtin, origin) => self.call_builtin(builtin, origin)?,
                Task::Evaluate(form) => self.evaluate_in_frame(form)?,
                Task::Continue(answer) => self.continue_routine(answer)?,
                Task::Leave(value) => return self.leave(value),
                Task::Run => return Ok(()),
            }
        }
    }
}

/// Entering and leaving frames.
impl Machine {
    /// Makes `frame` the running frame, which returns to `pc` in the one that was.
    #[inline(always)]
    fn link_frame(&mut self, frame: Address, pc: Pc) {
        let caller = self.registers.frame;
        let filter = NameFilter::from_word(self.memory.slot(caller + FILTER));
        let filter = filter.union(self.code.names_at(pc));
        let header = [Value::count(pc.0), Value::count(frame - caller), filter.to_word()];
        self.memory.set_slots(frame + RETURN, header);
        self.registers = Registers { frame, pc: Pc::HALT };
    }

    /// Makes a whole frame, for a call that no operation has prepared.
    #[inline]
    fn open_frame(
        &mut self,
        frame: Address,
        pc: Pc,
        callee: Value,
        arguments: &[Value],
    ) -> Result<()> {
        self.memory.extend_stack(frame + ARGUMENTS + arguments.len() as u32)?;
        self.link_frame(frame, pc);
        self.put(CALLEE, callee)?;
        self.set_arguments(arguments)
    }

    /// Enters the frame at `base`, whose arguments are in place.
    #[inline(always)]
    fn begin_call(&mut self, base: Slot, count: u32) {
        let frame = self.registers.frame + base;
        self.link_frame(frame, self.registers.pc);
        self.memory.set_top(frame + ARGUMENTS + count);
    }

    #[inline]
    fn call(&mut self, base: Slot, count: u32, task: Task) -> Result<()> {
        self.begin_call(base, count);
        self.dispatch(task)
    }

    /// Makes the running frame go on in a translation.
    #[inline]
    pub(super) fn enter_code(&mut self, entry: Entry) -> Result<()> {
        self.memory.make_way_for(self.registers.frame);
        self.memory.reserve_frame(self.registers.frame, entry.frame_size.0)?;
        self.registers.pc = entry.pc;
        Ok(())
    }

    /// Returns from the running frame.
    #[inline]
    pub(super) fn leave(&mut self, value: Value) -> Result<()> {
        if self.memory.has_changes() {
            self.apply_changes_before_leaving(value)?;
        }
        let frame = self.registers.frame;
        let (caller, continuation) = frame::caller(&self.memory, frame);
        if frame <= self.variables.barrier() {
            self.unbind(frame, caller);
        }
        self.memory.set_slot(frame + RETURN, value);
        self.registers.frame = caller;
        match continuation {
            Continuation::At(pc) => self.registers.pc = pc,
            Continuation::Suspended(call) => {
                self.memory.set_top(frame + 1);
                self.resume(call)?;
            }
        }
        Ok(())
    }

    #[cold]
    fn apply_changes_before_leaving(&mut self, value: Value) -> Result<()> {
        // What is left of this frame's code will not be run, so only its callers are suspended.
        self.registers.pc = Pc::HALT;
        self.memory.keep(value)?;
        self.apply_changes()
    }
}

/// What the general cases of the operations share.
impl Machine {
    /// The inner loop does not keep the top of the push-down list, but each site knows where it is.
    #[inline(always)]
    fn begin_general_case(&mut self) -> Result<()> {
        self.memory.set_top(self.registers.frame + self.code.site(self.registers.pc).top);
        self.check_signals()
    }

    #[inline(always)]
    fn operand(&self, slot: Slot) -> Value {
        Variables::slot_value(&self.memory, self.registers.frame + slot)
    }

    /// Stores a result. It cannot fail, but ends an operation, and so gives what they give.
    #[inline(always)]
    fn put(&mut self, to: Slot, value: Value) -> Result<()> {
        self.memory.set_slot(self.registers.frame + to, value);
        Ok(())
    }

    /// Has the operation start again, if its fast case may only have lacked room for so many cells.
    /// That is for one whose general case would publish all the callers, and so slow their return.
    fn retry_with_room_for(&mut self, cells: u32) -> Result<bool> {
        let lacked_room = self.memory.make_room_for(cells)?;
        if lacked_room {
            self.registers.pc.0 -= 1;
        }
        Ok(lacked_room)
    }

    /// The general case of a primitive is its built-in function.
    #[inline]
    fn call_primitive(&mut self, primitive: Primitive, arguments: &[Value]) -> Result<Value> {
        self.builtins.primitive(primitive).call(self, arguments)
    }

    fn compute(&mut self, to: Slot, primitive: Primitive, arguments: &[Value]) -> Result<()> {
        let value = self.call_primitive(primitive, arguments)?;
        self.put(to, value)
    }

    fn compute_row(
        &mut self,
        to: Slot,
        primitive: Primitive,
        first: Slot,
        count: u32,
    ) -> Result<()> {
        let row: apply::Arguments = first.take(count).map(|slot| self.operand(slot)).collect();
        self.compute(to, primitive, &row)
    }

    #[inline]
    fn test(
        &mut self,
        when: bool,
        target: ops::Target,
        predicate: Primitive,
        arguments: &[Value],
    ) -> Result<()> {
        if self.call_primitive(predicate, arguments)?.is_nil() != when {
            self.registers.pc = target.0;
        }
        Ok(())
    }

    /// Calls a built-in that changes cells, and leaves its value at `base`.
    #[inline]
    fn call_destructive(&mut self, builtin: &Builtin, base: Slot, x: Slot, y: Slot) -> Result<()> {
        let arguments = [self.operand(x), self.operand(y)];
        // The operands may be in the two slots from `base` on.
        self.memory.set_top(self.registers.frame + base + 2);
        let value = builtin.call(self, &arguments)?;
        self.put_after_change(base, value)
    }

    /// Ends an operation that may have changed a watched cell, and that stands as a call at `base`.
    #[inline]
    fn put_after_change(&mut self, base: Slot, value: Value) -> Result<()> {
        if !self.memory.has_changes() {
            return self.put(base, value);
        }
        // It may have changed this very function, which can be suspended only at a call.
        self.call(base, 0, Task::Leave(value))
    }

    /// Ends a SETQ. Its call, if it must become one, is at the first free slot.
    #[inline]
    fn end_assignment(&mut self, value: Value) -> Result<()> {
        self.put_after_change(self.code.site(self.registers.pc).top, value)
    }

    /// Does what EVAL or APPLY would ask for, in a frame at `base` that has its arguments.
    fn call_evaluator(&mut self, base: Slot, arguments: &[Value], request: Next) -> Result<()> {
        self.begin_call(base, 0);
        self.put(CALLEE, Value::NIL)?;
        self.set_arguments(arguments)?;
        let task = self.fulfil(request)?;
        self.dispatch(task)
    }
}
