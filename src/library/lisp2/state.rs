//! What the library keeps outside ISPACE. A TEST packet does not undo it, and no image has it.

use super::connection::Connection;
use super::declaration::Declaration;
use super::progress::Progress;
use crate::executor::Machine;
use crate::read::InputLine;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::rc::Rc;

#[derive(Default)]
pub struct Lisp2State {
    /// Weissman's available files, each with the number that it has in its vector.
    pub available: Vec<(u32, Rc<Progress>)>,
    /// How many have been opened.
    pub opened: u32,
    /// Abrahams's active files, by name.
    pub active: BTreeMap<String, Rc<Active>>,
}

impl Lisp2State {
    #[inline]
    pub fn progress(&self, number: u32) -> Option<&Rc<Progress>> {
        self.available.iter().rfind(|(own, _)| *own == number).map(|(_, progress)| progress)
    }
}

/// A file that has been requested and not yet released.
pub struct Active {
    pub declaration: Declaration,
    pub connection: Connection,
    /// The line that MOVEIN read last.
    pub latest: RefCell<Option<Rc<InputLine>>>,
    /// The permanent files that it was copied from or saved as, which SAVEDSC may replace.
    pub relatives: RefCell<Vec<PathBuf>>,
}

#[inline]
pub fn library_state(m: &mut Machine) -> &mut Lisp2State {
    m.library_state.get()
}
