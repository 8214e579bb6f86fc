//! What the library keeps outside ISPACE. A TEST packet does not undo it, and no image has it.

use super::channel::Channel;
use super::connection::Connection;
use super::declaration::Declaration;
use crate::executor::Machine;
use crate::io::Line;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Default)]
pub struct Lisp2State {
    /// Weissman's available files, each with the number that it has in its vector.
    pub channels: Vec<(u32, Rc<Channel>)>,
    /// How many have been opened.
    pub opened: u32,
    /// Abrahams's active files, by name.
    pub active: BTreeMap<String, Rc<Active>>,
}

impl Lisp2State {
    #[inline]
    pub fn channel(&self, number: u32) -> Option<&Rc<Channel>> {
        self.channels.iter().rfind(|(own, _)| *own == number).map(|(_, channel)| channel)
    }
}

/// A file that has been requested and not yet released.
pub struct Active {
    pub declaration: Declaration,
    pub connection: Connection,
    /// The line that MOVEIN read last.
    pub latest: RefCell<Option<Rc<Line>>>,
}

#[inline]
pub fn library_state(m: &mut Machine) -> &mut Lisp2State {
    m.host.get()
}
