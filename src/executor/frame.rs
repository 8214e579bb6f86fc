//! Frames: what each unfinished call has on the push-down list.
//!
//! A frame is a header of four words and then its *slots*: the arguments, the PROG variables and
//! partial results. A caller builds the new frame in its own first free slots, and finds the value
//! in the first of them. While `(LAMBDA (X) (CONS X (F (CDR X))))` waits for F:
//!
//! ```text
//!          0       1       2       3       4   5      6       7       8       9       10
//! caller   RETURN  CALLER  FILTER  CALLEE  X   X      the slots from here on are F's frame
//! F                                                   RETURN  CALLER  FILTER  CALLEE  (CDR X)
//! ```
//!
//! A SYSOUT holds frames, so a change to this layout must change `image::RELEASE`.

use crate::memory::{Address, Memory, Value};
use std::ops::Add;

/// A word of a frame, counted from its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot(pub u32);

/// The `Continuation` of the caller. When the call ends, its value.
pub const RETURN: Slot = Slot(0);
/// How many words before this frame the caller's begins.
pub const CALLER: Slot = Slot(1);
/// The `NameFilter` of the variables that the callers have bound but not published.
pub const FILTER: Slot = Slot(2);
/// What is being run, where nothing else keeps it alive; for a routine, its number.
pub const CALLEE: Slot = Slot(3);
pub const ARGUMENTS: Slot = Slot(4);

impl Slot {
    /// The slots from this one on.
    pub fn take(self, count: u32) -> impl DoubleEndedIterator<Item = Slot> + ExactSizeIterator {
        (self.0..self.0 + count).map(Slot)
    }
}

impl Add<u32> for Slot {
    type Output = Slot;

    #[inline]
    fn add(self, words: u32) -> Slot {
        Slot(self.0 + words)
    }
}

/// A slot of the frame that begins at this slot.
impl Add<Slot> for Slot {
    type Output = Slot;

    #[inline]
    fn add(self, slot: Slot) -> Slot {
        self + slot.0
    }
}

/// A slot of the frame that begins at this address.
impl Add<Slot> for Address {
    type Output = Address;

    #[inline]
    fn add(self, slot: Slot) -> Address {
        self + slot.0
    }
}

/// The number of an operation: a program counter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pc(pub u32);

impl Pc {
    /// Returns to Rust. It is also the machine's `pc` while a built-in runs.
    pub const HALT: Pc = Pc(1);
    /// Returns to a routine.
    pub const CONTINUE: Pc = Pc(2);
    pub const FIRST_TRANSLATED: Pc = Pc(3);

    /// Whether the operation before this one is part of a translation.
    pub fn is_translated(self) -> bool {
        self > Pc::FIRST_TRANSLATED
    }
}

/// Where a frame goes on, when the call that it is waiting for returns.
#[derive(Clone, Copy, PartialEq)]
pub enum Continuation {
    At(Pc),
    /// Its translation has been dropped, and this record says what it has left to do.
    Suspended(Value),
}

impl Continuation {
    #[inline]
    pub fn from_word(word: Value) -> Continuation {
        match word.is_small() {
            true => Continuation::At(Pc(word.as_count())),
            false => Continuation::Suspended(word),
        }
    }
}

/// Where the computation stands.
#[derive(Clone, Copy)]
pub struct Registers {
    /// The running frame.
    pub frame: Address,
    /// Its next operation.
    pub pc: Pc,
}

impl Registers {
    pub fn at_root(memory: &Memory) -> Registers {
        Registers { frame: memory.stack_base(), pc: Pc::HALT }
    }

    /// Each frame from the running one back to the root, with where it is to go on.
    pub fn frames(self, memory: &Memory) -> impl Iterator<Item = (Address, Continuation)> {
        std::iter::successors(Some((self.frame, Continuation::At(self.pc))), |&(frame, _)| {
            (frame > memory.stack_base()).then(|| caller(memory, frame))
        })
    }
}

/// The frame that called this one, and where it is to go on.
#[inline]
pub fn caller(memory: &Memory, frame: Address) -> (Address, Continuation) {
    let [continuation, distance] = memory.slots(frame + RETURN);
    (frame - distance.as_count(), Continuation::from_word(continuation))
}

/// What a caller must know of a translation.
#[derive(Clone, Copy)]
pub struct Entry {
    pub pc: Pc,
    /// The first slot that its frame never uses.
    pub frame_size: Slot,
    pub parameters: u32,
}
