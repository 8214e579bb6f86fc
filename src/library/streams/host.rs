//! What the library keeps outside ISPACE. A TEST packet does not undo it, and no image has it.

use super::lines::{FileNumber, OpenFile};
use super::primitives::Shortcuts;
use crate::executor::Machine;
use crate::io::Line;
use crate::memory::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::rc::Rc;

#[derive(Default)]
pub struct Host {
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

#[inline]
pub fn host(m: &mut Machine) -> &mut Host {
    m.host.state()
}
