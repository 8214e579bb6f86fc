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

/// How often EVAL has lately been given each form that has no translation.
pub struct Sightings(Box<[(Value, u32); LINES]>);

impl Sightings {
    pub fn new() -> Sightings {
        Sightings(Box::new([(Value::NIL, 0); LINES]))
    }

    /// Counts one, and says whether that makes about so many.
    #[inline]
    pub fn reach(&mut self, form: Value, many: u32) -> bool {
        let (known, score) = &mut self.0[line_of(form)];
        // A form gains 2 and loses 1, so that of two which share a line and come in turn, one wins.
        if *known != form && *score > 0 {
            *score -= 1;
            return false;
        }
        (*known, *score) = (form, *score + 2);
        let is_reached = *score >= 2 * many;
        if is_reached {
            *score = 0;
        }
        is_reached
    }
}
