//! What the library keeps outside ISPACE. A TEST packet does not undo it, and no image has it.

use crate::executor::Machine;
use crate::memory::{Memory, Value, Watch};
use crate::read::InputLine;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::rc::Rc;

#[derive(Default)]
pub struct StreamsState {
    /// The files for which DEFIOSTREAM has made an output stream, and whether one has written it.
    pub outputs: BTreeMap<PathBuf, bool>,
    /// The cards that console input took last, as one line; `None` if it took a stacked line.
    pub console_line: Option<Rc<InputLine>>,
    /// The misspelt properties that have been warned of.
    pub misspelt: BTreeSet<String>,
    pub shortcuts: Shortcuts,
}

/// Ways to the ends of long list streams. TERPRI must find the last pair, and WRITE lengthens the
/// list at its front, so without these a line would cost as much as all that came before it.
#[derive(Default)]
pub struct Shortcuts {
    /// From a pair near the front of a list, to what was its last pair.
    pub ends: FxHashMap<Value, Value>,
    /// They hold until the next collection, after which a pair may be a new one.
    collections: u64,
    /// A watched pair. While it is still watched, none of the others has been changed.
    witness: Option<Value>,
}

impl Shortcuts {
    /// The pairs that a shortcut passes over are watched as the links of an a-list are. If any such
    /// word is changed, the executor stops watching them all.
    pub const WATCH: Watch = Watch::Binding;

    pub fn new(memory: &Memory) -> Shortcuts {
        Shortcuts { collections: memory.statistics.collections, ..Shortcuts::default() }
    }

    /// `first` is watched, and so is each pair after it but the `last`.
    pub fn add(&mut self, first: Value, last: Value) {
        self.ends.insert(first, last);
        self.witness = Some(first);
    }

    /// Whether the lists are still as they were.
    pub fn still_hold(&self, memory: &Memory) -> bool {
        self.collections == memory.statistics.collections
            && self.witness.is_none_or(|pair| memory.is_watched(pair.address(), Shortcuts::WATCH))
            && !memory.changes().iter().any(|change| change.watch == Shortcuts::WATCH)
    }
}

#[inline]
pub fn library_state(m: &mut Machine) -> &mut StreamsState {
    m.library_state.get()
}
