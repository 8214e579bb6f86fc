//! The push-down list: frames grow up from its start, and bindings down from its end.
//!
//! Invariant: every word below `limit` holds a value that has been good since the last collection.
//! A frame may therefore leave its words unwritten until it needs them.

use super::{Address, Memory, Run, Value};
use crate::error::{Code, Error, Result};

/// The frames' limit rises by this much at a time.
const STEP: u32 = 2 << 10;

pub(super) struct Stack {
    pub region: Run,
    /// The first word that the frames do not use.
    top: Address,
    /// Frames may use the words before this without asking.
    pub limit: Address,
    /// The most words that one frame may use: an earlier frame can reach this far beyond `top`.
    largest_frame: u32,
    /// The first word of the latest binding.
    bindings: Address,
}

impl Stack {
    pub fn new(region: Run) -> Stack {
        Stack {
            region,
            top: region.first,
            limit: region.first,
            largest_frame: 0,
            bindings: region.end(),
        }
    }

    pub fn frames(&self) -> Run {
        Run::between(self.region.first, self.top)
    }

    pub fn bindings(&self) -> Run {
        Run::between(self.bindings, self.region.end())
    }

    pub fn in_use(&self) -> u32 {
        self.frames().length + self.bindings().length
    }

    /// Takes back what deeper calls were given.
    fn lower_limit(&mut self) {
        self.limit = self.limit.min(self.top + self.largest_frame);
    }
}

impl Memory {
    pub fn stack_region(&self) -> Run {
        self.stack.region
    }

    #[inline]
    pub fn top(&self) -> Address {
        self.stack.top
    }

    /// Says how much of the push-down list is in use. Lowering it lets go of kept values.
    #[inline]
    pub fn set_top(&mut self, top: Address) {
        debug_assert!(top <= self.stack.limit);
        self.stack.top = top;
    }

    /// The value in a word of the push-down list.
    #[inline]
    pub fn slot(&self, address: Address) -> Value {
        let [value] = self.slots(address);
        value
    }

    #[inline]
    pub fn set_slot(&mut self, address: Address, value: Value) {
        self.set_slots(address, [value]);
    }

    #[inline]
    pub fn slots<const N: usize>(&self, first: Address) -> [Value; N] {
        assert!(first >= self.stack.region.first);
        let words = &self.words[first.index()..first.index() + N];
        std::array::from_fn(|index| Value(words[index]))
    }

    #[inline]
    pub fn set_slots<const N: usize>(&mut self, first: Address, values: [Value; N]) {
        assert!(first >= self.stack.region.first);
        self.store_array(first, values);
    }

    /// Keeps a value from the collector until the running built-in returns.
    #[inline]
    pub fn keep(&mut self, value: Value) -> Result<Value> {
        let top = self.stack.top;
        self.extend_stack(top + 1)?;
        self.store(top, value);
        self.stack.top += 1;
        Ok(value)
    }

    /// Makes the words from `frame` to `frame + size` the frame's own for as long as it lasts.
    #[inline]
    pub fn reserve_frame(&mut self, frame: Address, size: u32) -> Result<()> {
        self.extend_stack(frame + size)?;
        self.stack.largest_frame = self.stack.largest_frame.max(size);
        Ok(())
    }

    /// Lets the frames use every word before `end`.
    #[inline]
    pub fn extend_stack(&mut self, end: Address) -> Result<()> {
        if end <= self.stack.limit { Ok(()) } else { self.raise_limit(end) }
    }

    #[cold]
    fn raise_limit(&mut self, end: Address) -> Result<()> {
        if end > self.stack.bindings {
            return Err(self.stack_full());
        }
        let fresh = Run::between(self.stack.limit, self.stack.bindings.min(end + STEP));
        self.any_words_mut(fresh).fill(0);
        self.stack.limit = fresh.end();
        let claimed = fresh.end() - self.stack.region.first;
        self.statistics.frames_high_water = self.statistics.frames_high_water.max(claimed);
        Ok(())
    }

    /// How many words of the push-down list have ever been claimed. Frames claim theirs in steps.
    pub fn stack_high_water(&self) -> u32 {
        let claimed = self.statistics.frames_high_water + self.statistics.bindings_high_water;
        claimed.min(self.stack.region.length)
    }

    /// The first word of the latest binding, or the end of ISPACE if there is none.
    #[inline]
    pub fn latest_binding(&self) -> Address {
        self.stack.bindings
    }

    /// Adds so many words to the binding stack, and gives the first. The caller fills them at once.
    #[inline]
    pub fn push_bindings(&mut self, length: u32) -> Result<Address> {
        if self.stack.bindings - self.stack.limit < length {
            self.stack.lower_limit();
            if self.stack.bindings - self.stack.limit < length {
                return Err(self.stack_full());
            }
        }
        self.stack.bindings = self.stack.bindings - length;
        let used = self.stack.bindings().length;
        self.statistics.bindings_high_water = self.statistics.bindings_high_water.max(used);
        Ok(self.stack.bindings)
    }

    #[inline]
    pub fn pop_bindings(&mut self, length: u32) {
        self.stack.bindings += length;
    }

    /// Forgets all frames, kept values and bindings.
    pub fn empty_stack(&mut self) {
        // Translations outlast this, and the inner loop enters their frames without asking.
        self.stack =
            Stack { largest_frame: self.stack.largest_frame, ..Stack::new(self.stack.region) };
    }

    /// Forgets the values beyond `top`. After a collection, which did not look at them, this
    /// restores the invariant.
    pub fn clear_idle_stack(&mut self) {
        self.stack.limit = self.stack.limit.min(self.stack.top + self.stack.largest_frame + STEP);
        self.any_words_mut(Run::between(self.stack.top, self.stack.limit)).fill(0);
    }

    #[cold]
    fn stack_full(&self) -> Error {
        Code::StackFull.error(format!("the push-down list is full, at {} words", self.stack.region.length)).help(format!(
            "look for a recursion that never ends; if it is only deep, raise --ispace, now {} words",
            self.size()
        ))
    }
}
