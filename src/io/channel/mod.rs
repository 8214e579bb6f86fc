//! A channel: text over a unit, in either direction. Every library reads and writes through these.
//!
//! `units` moves whole records. A program works a character or an expression at a time, so what it
//! has not yet read of a line, and what it has written of one, wait here.
//!
//! | File | Job |
//! |---|---|
//! | `input` | Lines, the card being read, and where each character came from |
//! | `columns` | Whether a file is card images, of which columns 73-80 do not count |
//! | `output` | The line being filled, its margin, and carriage control |
//! | `bytes` | A disc file whose pointer can be set, as Interlisp's can |

mod bytes;
mod columns;
mod input;
mod output;

pub use input::Bookmark;
pub use output::{Margins, Paper};

use crate::error::{Note, Result};
use crate::read::{CardReader, Columns, InputLine};
use crate::units::{Quota, TextFile, Unit};
use input::CardBuffer;
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;

/// The ways in which a file may be open.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Input,
    Output,
    Both,
    Append,
}

impl Mode {
    /// Whether a file that is open this way may be used in another.
    pub fn allows(self, wanted: Mode) -> bool {
        self == wanted || self == Mode::Both || (self, wanted) == (Mode::Append, Mode::Output)
    }
}

pub struct Channel {
    /// What the program calls it.
    pub name: String,
    /// Its number in the table of open channels, by which ISPACE can refer to it.
    pub number: u32,
    pub mode: Mode,
    pub unit: Unit,
    /// What a place in it shows as its file.
    file: Rc<str>,
    /// If it is read and written by the byte, and not by the unit's records.
    bytes: Option<RefCell<bytes::Bytes>>,
    /// Closing it ends the file where it stands, with a mark if it is a tape.
    is_marked_at_close: bool,
    is_closed: Cell<bool>,
    /// It waits here until the driver shows it.
    warning: Cell<Option<Note>>,
    has_warned: Cell<bool>,

    /// How many characters of the present line have been read or written.
    pub column: Cell<usize>,
    /// How much of the file comes before the next character: bytes on a disc whose pointer can be
    /// set, and otherwise characters.
    pub pointer: Cell<u64>,
    pub last_read: Cell<Option<char>>,
    /// How many lines have been read or written.
    pub lines_passed: Cell<u32>,

    /// Decks whose cards come before the unit's.
    decks: RefCell<VecDeque<CardReader>>,
    latest_line: RefCell<Option<Rc<InputLine>>>,
    card: RefCell<CardBuffer>,
    /// `peek` has met a file mark, and the records after that are not this file's.
    is_at_mark: Cell<bool>,
    /// `None` if they are to be guessed for each file.
    given_columns: Option<Columns>,
    columns: Cell<Option<Columns>>,
    /// The blanks at the end of a card are not read, as under LISP/360.
    pub trims_cards: Cell<bool>,

    unfinished_line: RefCell<String>,
    /// The job's limit on held output, within which that line must stay.
    pub(super) quota: Option<Quota>,
    pub paper: Paper,
}

impl Channel {
    /// A channel that reads whole lines.
    pub fn new(name: &str, unit: Unit, mode: Mode) -> Channel {
        // A file is shown as the volume spells it, and a device such as `MAG1:` by that name.
        let path = unit.path.as_ref().filter(|_| !unit.name.ends_with(':'));
        let path = path.map(|path| path.display().to_string());
        Channel {
            name: name.to_owned(),
            number: 0,
            mode,
            file: path.as_deref().unwrap_or(&unit.name).into(),
            unit,
            bytes: None,
            is_marked_at_close: false,
            is_closed: Cell::default(),
            warning: Cell::default(),
            has_warned: Cell::default(),
            column: Cell::default(),
            pointer: Cell::default(),
            last_read: Cell::default(),
            lines_passed: Cell::default(),
            decks: RefCell::default(),
            latest_line: RefCell::default(),
            card: RefCell::default(),
            is_at_mark: Cell::default(),
            given_columns: Some(Columns::All),
            columns: Cell::new(Some(Columns::All)),
            trims_cards: Cell::default(),
            unfinished_line: RefCell::default(),
            quota: None,
            paper: Paper::default(),
        }
    }

    /// Lets its lines be card images. `columns` is what the user has said of them, if anything.
    pub fn of_cards(self, columns: Option<Columns>) -> Channel {
        Channel { given_columns: columns, columns: Cell::new(columns), ..self }
    }

    /// Has it read and write this text by the byte.
    pub fn of_bytes(self, text: TextFile) -> Channel {
        let pointer = if self.mode == Mode::Append { text.length() } else { 0 };
        let bytes = Some(RefCell::new(bytes::Bytes::new(text)));
        Channel { bytes, pointer: Cell::new(pointer), ..self }
    }

    pub fn marked_at_close(self, is_marked_at_close: bool) -> Channel {
        Channel { is_marked_at_close, ..self }
    }

    pub fn is_closed(&self) -> bool {
        self.is_closed.get()
    }

    /// Whether a person types its lines, and sees them as they are typed.
    pub fn is_typed(&self) -> bool {
        self.unit.device.borrow().is_typed()
    }

    /// Gives the host every line that has been ended.
    pub fn flush(&self) -> Result<()> {
        self.on_bytes(|text| text.flush())?;
        self.unit.moving(|device| device.flush())
    }

    /// Writes out all that it holds. If this fails, it is still open and has lost nothing.
    pub(super) fn write_out(&self) -> Result<()> {
        if self.mode == Mode::Input || self.is_closed() {
            return Ok(());
        }
        self.finish_line()?;
        if self.is_marked_at_close {
            self.unit.write_mark()?;
        }
        self.flush()
    }

    pub(super) fn note_closed(&self) {
        self.is_closed.set(true);
        self.card.take();
    }

    /// Notes a warning, unless the file has had one.
    fn warn_once(&self, warning: impl FnOnce() -> Note) {
        if !self.has_warned.replace(true) {
            self.warning.set(Some(warning()));
        }
    }

    pub(super) fn take_warning(&self) -> Option<Note> {
        self.warning.take()
    }

    /// Counts a character that has been read or written.
    #[inline]
    fn count_column(&self, character: char) {
        self.column.set(if character == '\n' { 0 } else { self.column.get() + 1 });
    }
}
