//! What the library keeps outside ISPACE. A TEST packet does not undo it, and no image has it.

use crate::executor::Machine;
use crate::memory::Value;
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
    pub collections: u64,
}

#[inline]
pub fn library_state(m: &mut Machine) -> &mut StreamsState {
    m.host.get()
}
