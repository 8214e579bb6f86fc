//! What the library keeps outside ISPACE. A TEST packet does not undo it, and no image has it.

use super::file::Channel;
use super::primitives::Active;
use crate::executor::Machine;
use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Default)]
pub struct Host {
    /// Weissman's available files, by the number that each has in its vector.
    pub channels: BTreeMap<u32, Rc<Channel>>,
    /// How many have been opened.
    pub opened: u32,
    /// Abrahams's active files, by name.
    pub active: BTreeMap<String, Rc<Active>>,
}

#[inline]
pub fn host(m: &mut Machine) -> &mut Host {
    m.host.state()
}
