//! The push-down list: frames grow up from its start, and bindings down from its end.
//!
//! That end moves. When frames and bindings meet, the list grows towards the floor of free storage;
//! and when free storage needs the room, it shrinks. The bindings are carried along, so they have
//! addresses of their own, which lie beyond ISPACE and never change.
//!
//! Invariant: every word below `limit` holds a value that has been good since the last collection.
//! A frame may therefore leave its words unwritten until it needs them.

use super::{Address, Memory, Run, Value};
use crate::error::{Code, Error, Result};

/// The address after the first binding's, wherever that lies.
pub const BINDINGS_END: Address = Address(i32::MAX as u32);
/// The frames' limit rises by this much at a time.
const STEP: u32 = 2 << 10;
/// Free storage always leaves the list so many words to grow by.
const MARGIN: u32 = 64;

pub(super) struct Stack {
    pub region: Run,
    /// The first word that the frames do not use.
    top: Address,
    /// Frames may use the words before this without asking.
    pub limit: Address,
    /// The most words that one frame may use: an earlier frame can reach this far beyond `top`.
    largest_frame: u32,
    /// The address of the latest binding.
    latest: Address,
    /// How far a binding's address lies beyond its word.
    shift: u32,
    /// A frame that goes beyond this first collects, in case garbage is in the list's way.
    alarm: Address,
}

impl Stack {
    pub fn new(first: Address) -> Stack {
        Stack {
            region: Run { first, length: 0 },
            top: first,
            limit: first,
            largest_frame: 0,
            latest: BINDINGS_END,
            shift: BINDINGS_END - first,
            alarm: BINDINGS_END,
        }
    }

    pub fn frames(&self) -> Run {
        Run::between(self.region.first, self.top)
    }

    pub fn bindings(&self) -> Run {
        Run::between(self.word_of(self.latest), self.region.end())
    }

    /// Where a word of the bindings now lies.
    #[inline(always)]
    pub fn word_of(&self, binding: Address) -> Address {
        binding - self.shift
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
    /// The first word of the push-down list, which never changes.
    pub fn stack_base(&self) -> Address {
        self.stack.region.first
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
        self.widen_stack(end + self.stack.bindings().length)?;
        let fresh = Run::between(self.stack.limit, self.stack.bindings().first.min(end + STEP));
        self.any_words_mut(fresh).fill(0);
        self.stack.limit = fresh.end();
        let claimed = fresh.end() - self.stack.region.first;
        self.statistics.frames_high_water = self.statistics.frames_high_water.max(claimed);
        Ok(())
    }

    /// How many words of the push-down list have ever been claimed. Frames claim theirs in steps.
    pub fn stack_high_water(&self) -> u32 {
        let claimed = self.statistics.frames_high_water + self.statistics.bindings_high_water;
        claimed.min(self.storage.end() - self.stack.region.first)
    }

    /// The address of the latest binding, or `BINDINGS_END` if there is none.
    #[inline]
    pub fn latest_binding(&self) -> Address {
        self.stack.latest
    }

    /// The values in some words of the bindings.
    #[inline]
    pub fn binding_words<const N: usize>(&self, first: Address) -> [Value; N] {
        debug_assert!(first >= self.stack.latest);
        self.slots(self.stack.word_of(first))
    }

    #[inline]
    pub fn set_binding_words<const N: usize>(&mut self, first: Address, values: [Value; N]) {
        debug_assert!(first >= self.stack.latest);
        self.set_slots(self.stack.word_of(first), values);
    }

    /// Adds so many words to the bindings, and gives the first. The caller fills them at once.
    #[inline]
    pub fn push_bindings(&mut self, length: u32) -> Result<Address> {
        if self.stack.word_of(self.stack.latest) - self.stack.limit < length {
            self.stack.lower_limit();
            self.widen_stack(self.stack.limit + self.stack.bindings().length + length)?;
        }
        self.stack.latest = self.stack.latest - length;
        let used = BINDINGS_END - self.stack.latest;
        self.statistics.bindings_high_water = self.statistics.bindings_high_water.max(used);
        Ok(self.stack.latest)
    }

    #[inline]
    pub fn pop_bindings(&mut self, length: u32) {
        self.stack.latest += length;
    }

    /// Forgets all frames, kept values and bindings.
    pub fn empty_stack(&mut self) {
        // Translations outlast this, and the inner loop enters their frames without asking.
        let Stack { region, largest_frame, .. } = self.stack;
        self.stack = Stack { largest_frame, ..Stack::new(region.first) };
        self.set_stack_alarm();
    }

    /// Forgets the values beyond `top`. After a collection, which did not look at them, this
    /// restores the invariant.
    pub fn clear_idle_stack(&mut self) {
        self.stack.limit = self.stack.limit.min(self.stack.top + self.stack.largest_frame + STEP);
        self.any_words_mut(Run::between(self.stack.top, self.stack.limit)).fill(0);
        self.set_stack_alarm();
    }

    #[cold]
    pub(super) fn stack_full(&self) -> Error {
        Code::StackFull.error("the push-down list is full").help(format!(
            "look for a recursion that never ends; if it is only deep, raise --ispace, now {} words",
            self.size()
        ))
    }
}

/// Sharing ISPACE with free storage.
impl Memory {
    /// Makes the list reach at least to `end`. It doubles, so the bindings are seldom carried.
    #[cold]
    fn widen_stack(&mut self, end: Address) -> Result<()> {
        let Stack { region, .. } = self.stack;
        if end > self.manager.floor {
            return Err(self.stack_full());
        }
        if end > region.end() {
            self.move_stack_end((end + region.length.max(STEP)).min(self.manager.floor));
        }
        Ok(())
    }

    fn move_stack_end(&mut self, end: Address) {
        let bindings = self.stack.bindings();
        let first = end - bindings.length;
        self.words.copy_within(bindings.range(), first.index());
        self.stack.limit = self.stack.limit.min(first);
        self.stack.region = Run::between(self.stack.region.first, end);
        self.stack.shift = BINDINGS_END - end;
    }

    /// How far the list could shrink. It is even, as a record's address is.
    pub(super) fn least_stack_end(&self) -> Address {
        let end = self.stack.top + self.stack.largest_frame + MARGIN + self.stack.bindings().length;
        Address(end.0.next_multiple_of(2))
    }

    /// The floor of free storage has come down, though not below `least_stack_end`.
    pub(super) fn fit_stack_below_floor(&mut self) {
        let (least, floor) = (self.least_stack_end(), self.manager.floor);
        if self.stack.region.end() > floor {
            self.move_stack_end(least + (floor - least) / 2);
        }
        self.set_stack_alarm();
    }

    /// The alarm goes at a quarter of the way to the floor, since publishing the frames' variables
    /// can take three times their room; and again when the floor is near.
    pub(super) fn set_stack_alarm(&mut self) {
        let Stack { region, top, .. } = self.stack;
        let room = self.manager.floor - region.first;
        let alarms = [room / 4, room / 8 * 7].map(|words| region.first + words);
        let alarm = alarms.into_iter().find(|&alarm| alarm > top);
        let is_storage_in_way = self.manager.floor < self.storage.end();
        self.stack.alarm = match alarm {
            // An endless recursion has no time for a collection at each step.
            _ if self.stress && top < region.first + STEP => top + 1,
            Some(alarm) if is_storage_in_way => alarm,
            _ => BINDINGS_END,
        };
    }

    /// A computation is about to begin. Its frames must not take over the last one's values, which
    /// could keep garbage in their own way.
    pub fn begin_computation(&mut self) {
        if self.manager.floor < self.storage.end() {
            self.clear_idle_stack();
        }
    }

    /// Collects, if a frame that begins here goes beyond the alarm. Nothing else that the list does
    /// may collect, since its callers hold values that are not kept.
    #[inline]
    pub fn make_way_for(&mut self, frame: Address) {
        if frame >= self.stack.alarm {
            self.collect();
        }
    }
}
