//! What the library keeps outside ISPACE. A TEST packet does not undo it, and no image has it.

use crate::executor::Machine;
use crate::io::{Bookmark, Channel};
use std::rc::Rc;
use std::time::Duration;

#[derive(Default)]
pub struct InterlispState {
    pub dribble: Option<Rc<Channel>>,
    /// How many characters the file T has given, and the last of them.
    pub terminal_pointer: u64,
    pub terminal_last_read: Option<char>,
    /// The first string that seemed to lack its closing quotation mark, and its channel's number.
    pub stray_quote: Option<(Option<u32>, Bookmark)>,
    pub times: Times,
    /// These stand for calls on the host's own stack, so there are none between doublets.
    pub macro_calls: Vec<MacroCall>,
    /// It follows the collector's counts, and is made again whenever memory is put back.
    pub trap: TrapState,
}

#[derive(Default)]
pub struct Times {
    /// When the job began, in milliseconds since 1970.
    pub began: Option<i64>,
    pub waited: Duration,
}

/// The mark on an unfinished call of a read macro.
pub struct MacroCall {
    pub is_armed: bool,
    /// How many lists the READ that called it has open.
    pub lists: usize,
    /// A READ under it has used a `]`, and left that for the READ that called it.
    pub has_left_bracket: bool,
}

/// How things stood when the trap was last checked.
#[derive(Clone, Copy, Default)]
pub struct TrapState {
    /// The free cells had still to fall to the trap's number.
    pub was_above: bool,
    pub collections: u64,
}

#[inline]
pub fn library_state(m: &mut Machine) -> &mut InterlispState {
    m.library_state.get()
}
