//! The side of an available file that the program does not see: its connection to a device, and
//! how far reading or writing has got.

use super::connection::Connection;
use super::description::{Form, Medium};
use super::devices::Core;
use crate::read::{InputLine, Location};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// What the buffer holds.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum BufferState {
    /// Nothing: the file has just been opened, positioned or written out.
    #[default]
    Idle,
    /// Nothing yet. The memo would have loaded the next record by now; we wait until it is wanted,
    /// so as not to take a card or a mark that the program never asks for.
    Spent,
    Reading {
        lines: usize,
    },
    Writing,
}

/// What the program cannot set.
#[derive(Clone, Copy, Default)]
pub struct FileState {
    pub buffer_state: BufferState,
    /// How much of a binary record has been written.
    pub words: usize,
    /// The end of the medium has been met, and KEY. has not been given since.
    pub is_locked: bool,
    /// Some line of the record in memory is longer than IMAXCOL.
    pub has_long_line: bool,
    /// The count of `lines` at which the text filled a page, and so ended it without ENDOUTP.
    pub page_filled_at: Option<u64>,
    pub is_shut: bool,
    /// The line for which the margin function is running. It may itself use the margin's column.
    pub overflowing: Option<u64>,
    /// The lines above TOP that are to be passed when the page is first used.
    pub margin_lines: usize,
    /// How many lines and pages have ended, by which we see what an overflow function has done.
    pub lines: u64,
    pub pages: u64,
}

/// The record in memory, as its file has it.
#[derive(Default)]
pub enum Source {
    #[default]
    None,
    /// A card, or a tape's record, in which lines lie side by side from this column on.
    SideBySide(Location),
    /// Lines parted by line feeds, with the number of the last. Few are ever wanted singly.
    Joined(InputLine),
    Separate(Vec<Rc<InputLine>>),
}

pub struct Progress {
    pub name: String,
    pub medium: Medium,
    pub form: Form,
    pub connection: Connection,
    pub core: Option<Rc<RefCell<Core>>>,
    /// MAXCOL and RECORD as they were opened.
    pub width: usize,
    pub lines: usize,
    pub state: Cell<FileState>,
    /// A TTY or CORE line that was being read when printing began, and the column to go on from.
    pub interrupted: RefCell<Option<(Vec<u8>, usize)>>,
    /// Where the record that was read last came from.
    pub source: RefCell<Source>,
}

impl Progress {
    pub fn state(&self) -> FileState {
        self.state.get()
    }

    pub fn update(&self, change: impl FnOnce(&mut FileState)) {
        let mut state = self.state();
        change(&mut state);
        self.state.set(state);
    }

    pub fn buffer_state(&self) -> BufferState {
        self.state().buffer_state
    }
}
