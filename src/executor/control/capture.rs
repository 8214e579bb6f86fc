//! A whole computation as LISP objects, and back: what SYSOUT saves and SYSIN resumes.
//!
//! Once every call is suspended and every variable has moved to an a-list, the frames hold nothing
//! but LISP objects. The computation is a vector of four, in which addresses count from the first
//! frame:
//!
//! 1. the words of the frames, up to the CALLEE word of the running one;
//! 2. for each switch, oldest first, its a-list and its slot;
//! 3. for each ERRORSET, oldest first, its frame, whether it shows errors, and its saved counter;
//! 4. the cons counter.

use super::errorset::Handler;
use super::validate::SavedComputation;
use crate::error::Result;
use crate::executor::Machine;
use crate::executor::frame::{ARGUMENTS, CALLEE, Continuation, Pc};
use crate::executor::registry::BuiltinId;
use crate::executor::run::{ROUTINE_FRAME, ROUTINE_FRAME_SIZE};
use crate::executor::variables::Record;
use crate::memory::{Address, Kind, Run, Value};

impl Machine {
    /// The whole computation that waits for the running built-in. `None` if Rust code is waiting
    /// within it, or a library's variable is bound.
    pub fn capture(&mut self) -> Result<Option<Value>> {
        if self.is_called_back() || self.variables.has_saved_values() {
            return Ok(None);
        }
        self.apply_changes()?;
        self.distrust_slots()?;
        let base = self.first_frame();
        let offset = |address: Address| Value::count(address - base);

        let frames = Run::between(base, self.registers.frame + CALLEE).addresses();
        let mut words: Vec<Value> = frames.map(|address| self.memory.slot(address)).collect();
        for word in words.iter_mut().filter(|word| word.as_moved().is_some()) {
            *word = Value::NIL;
        }
        // A routine's number may differ in another job, so it is saved as an object, by name.
        for frame in self.routine_frames() {
            let routine = self.builtins.row(BuiltinId(self.memory.slot(frame + CALLEE).as_count()));
            words[(frame + CALLEE - base) as usize] = self.register(routine)?;
        }

        let records = Record::all(&self.memory).rev();
        let switches: Vec<Value> =
            records.flat_map(|record| [record.subject, offset(record.slot)]).collect();
        let mut handlers = Vec::new();
        for handler in self.handlers().collect::<Vec<_>>().into_iter().rev() {
            let counter = handler.counter.to_vector(&mut self.memory)?;
            handlers.extend([offset(handler.frame), self.truth_of(handler.shows_errors), counter]);
        }
        let parts = [
            self.memory.block_of(Kind::Vector, &words)?,
            self.memory.block_of(Kind::Vector, &switches)?,
            self.memory.block_of(Kind::Vector, &handlers)?,
            self.counter().to_vector(&mut self.memory)?,
        ];
        self.memory.block_of(Kind::Vector, &parts).map(Some)
    }

    /// Abandons the running computation, which is not called back, for one that `capture` made. The
    /// running built-in then returns in the place of the one that captured it. Gives `value`, kept.
    pub fn reinstate(&mut self, computation: SavedComputation, value: Value) -> Result<Value> {
        debug_assert!(!self.is_called_back());
        let base = self.first_frame();
        let length = computation.words.len() as u32;
        self.drop_translations()?;
        self.memory.extend_stack(base + length + ROUTINE_FRAME)?;
        self.end_errorsets(base);
        self.unbind(base, self.memory.stack_base());

        // The first frame keeps its header, and goes on returning to where it does now.
        for index in CALLEE.0..length {
            self.memory.set_slot(base + index, computation.words[index as usize]);
        }
        let frame = base + length - CALLEE.0;
        self.registers.frame = frame;
        self.control.suspended = frame;
        self.variables.mark_published(frame);
        // Only this keeps the a-lists and the value until they are in their places.
        self.memory.set_slot(frame + CALLEE, computation.vector);
        self.memory.set_top(frame + ARGUMENTS);
        self.memory.keep(value)?;

        for frame in self.routine_frames() {
            let number = self.memory.short_value(self.memory.slot(frame + CALLEE), Kind::Builtin);
            self.memory.set_slot(frame + CALLEE, number.expect("the computation was validated"));
            self.memory.reserve_frame(frame, ROUTINE_FRAME_SIZE.0)?;
        }
        for &(alist, offset) in &computation.switches {
            self.variables.push_switch(&mut self.memory, alist, base + offset)?;
        }
        for handler in &computation.handlers {
            self.push_handler(Handler { frame: base + handler.frame.number(), ..*handler })?;
        }
        self.set_counter(computation.counter);
        Ok(value)
    }

    /// The frames of the routines that are waiting for an answer.
    fn routine_frames(&self) -> Vec<Address> {
        let frames = self.registers.frames(&self.memory);
        let waiting = frames.filter(|&(_, next)| next == Continuation::At(Pc::CONTINUE));
        waiting.map(|(frame, _)| frame).collect()
    }

    /// The frame of the doublet.
    fn first_frame(&self) -> Address {
        let root = self.memory.stack_base();
        let frames = self.registers.frames(&self.memory).map(|(frame, _)| frame);
        frames.filter(|&frame| frame > root).last().unwrap_or(self.registers.frame)
    }
}
