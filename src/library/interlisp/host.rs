//! What the library keeps outside ISPACE. A TEST packet does not undo it, and no image has it.

use super::clock::Times;
use super::file::Handle;
use super::reader::MacroCall;
use super::storage::TrapState;
use crate::executor::Machine;

#[derive(Default)]
pub struct Host {
    /// The open files, earliest first.
    pub files: Vec<Handle>,
    pub dribble: Option<Handle>,
    /// How many characters the file T has given, and the last of them.
    pub terminal_pointer: u64,
    pub terminal_last_read: Option<char>,
    pub times: Times,
    /// These stand for calls on the host's own stack, so there are none between doublets.
    pub macro_calls: Vec<MacroCall>,
    /// It follows the collector's counts, and is made again whenever memory is put back.
    pub trap: TrapState,
}

#[inline]
pub fn host(m: &mut Machine) -> &mut Host {
    m.host.state()
}
