//! What the library keeps outside ISPACE. A TEST packet does not undo it, and no image has it.

use super::attributes::Mode;
use crate::executor::Machine;
use crate::io::Line;
use crate::memory::Value;
use crate::units::{Descriptor, Unit};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::rc::Rc;

#[derive(Default)]
pub struct StreamsState {
    pub files: BTreeMap<FileNumber, OpenFile>,
    /// How many files have been opened.
    pub opened: u32,
    /// The files for which DEFIOSTREAM has made an output stream, and whether one has written it.
    pub outputs: BTreeMap<PathBuf, bool>,
    /// The number of the card that console input took last; `None` if it took a stacked line.
    pub console_card: Option<usize>,
    /// The misspelt properties that have been warned of.
    pub misspelt: BTreeSet<String>,
    /// The line that READ is on in a stream, by its description, so that a long one is copied once.
    pub lines_read: Vec<(Value, Rc<Line>)>,
    pub shortcuts: Shortcuts,
}

/// The number of an open file, or of a logical unit. It is the stream's p-list.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct FileNumber(pub u32);

pub struct OpenFile {
    pub descriptor: Descriptor,
    pub mode: Mode,
    pub unit: Unit,
    pub line: u32,
}

/// Ways to the ends of long list streams. TERPRI must find the last pair, and WRITE lengthens the
/// list at its front, so without these a line would cost as much as all that came before it.
#[derive(Default)]
pub struct Shortcuts {
    /// From a pair near the front of a list, to what was its last pair.
    pub ends: FxHashMap<Value, Value>,
    /// They hold until the next collection, after which a pair may be a new one.
    pub collections: u64,
}

#[inline]
pub fn library_state(m: &mut Machine) -> &mut StreamsState {
    m.host.get()
}
