//! Caches by address, in which the inner loop finds the translation of a functional argument, or
//! of a form that EVAL is given.

use crate::executor::frame::{ARGUMENTS, Entry, Pc};
use crate::memory::{Memory, Value};

const LINES: usize = 1024;

#[derive(Clone, Copy)]
#[repr(align(32))]
struct CacheLine {
    source: Value,
    /// The count of collections then. After another, the same cell may begin another list.
    collections: u64,
    epoch: u32,
    entry: Entry,
}

const EMPTY: CacheLine = CacheLine {
    source: Value::NIL,
    collections: u64::MAX,
    epoch: 0,
    entry: Entry { pc: Pc::HALT, frame_size: ARGUMENTS, parameters: 0 },
};

pub struct Recent {
    lines: Box<[CacheLine; LINES]>,
    /// Only the lines of this epoch count.
    epoch: u32,
}

#[inline]
fn line_of(source: Value) -> usize {
    // A cell has an even address.
    source.address().number() as usize / 2 % LINES
}

impl Recent {
    pub fn new() -> Recent {
        Recent { lines: Box::new([EMPTY; LINES]), epoch: 0 }
    }

    #[inline]
    pub fn entry(&self, source: Value, memory: &Memory) -> Option<Entry> {
        let line = &self.lines[line_of(source)];
        let holds = line.collections == memory.statistics.collections && line.epoch == self.epoch;
        (line.source == source && holds).then_some(line.entry)
    }

    #[inline]
    pub fn note(&mut self, source: Value, entry: Entry, memory: &Memory) {
        let collections = memory.statistics.collections;
        self.lines[line_of(source)] = CacheLine { source, collections, epoch: self.epoch, entry };
    }

    pub fn forget(&mut self, source: Value) {
        self.lines[line_of(source)] = EMPTY;
    }

    pub fn clear(&mut self) {
        self.epoch += 1;
    }
}

/// How often EVAL has been given forms that have no translation. Forms may share a count, as they
/// do in LuaJIT, so one that is new each time is now and then translated in vain.
pub struct Sightings([u8; LINES]);

impl Sightings {
    pub fn new() -> Sightings {
        Sightings([0; LINES])
    }

    /// Counts one, and says whether that makes so many.
    #[inline]
    pub fn reach(&mut self, form: Value, many: u32) -> bool {
        let count = &mut self.0[line_of(form)];
        *count += 1;
        if u32::from(*count) < many {
            return false;
        }
        *count = 0;
        true
    }
}
