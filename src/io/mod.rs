//! The input and output of a running program: its channels, and READ and PRINT over them.

mod channel;
mod interrupts;
mod print;
mod read;
mod table;

pub use channel::{Bookmark, Channel, Margins, Mode};
pub use interrupts::{Interrupts, TimeLimit, Timer, interrupted, is_interrupted};
pub use print::{CARD, COLLECTION_MESSAGE, PRINTER_COLUMNS};
pub use read::unclosed;

use crate::error::Note;
use crate::read::{Columns, Syntax};
use crate::scanner::Keywords;
use crate::units::{Lu, Null, Unit, Units, share};
use std::collections::BTreeMap;
use std::rc::Rc;

pub struct Io {
    pub units: Units,
    /// How expressions are spelled, when they are read and when they are printed.
    pub syntax: Syntax,
    /// The tables with which READ drives the scanner.
    pub keywords: Keywords,
    /// Ctrl-C and the time limit, which can cut short a long transfer as well as a computation.
    pub interrupts: Interrupts,
    /// What `--columns` has said.
    pub given_columns: Option<Columns>,

    /// Unit 5.
    pub reader: Rc<Channel>,
    /// Unit 6, with its carriage control.
    pub printer: Rc<Channel>,
    /// Those of the printer's lines.
    pub margins: Margins,
    /// Whether the listing has begun, so that its next heading wants a blank line before it.
    pub has_headings: bool,
    /// The listing has no headings, blank lines or wrapping: `--values`.
    is_bare: bool,
    /// The collections that have been reported, if any are to be.
    announced: u64,

    channels: Vec<Rc<Channel>>,
    /// How many channels have been opened.
    opened: u32,
    unit_channels: BTreeMap<Lu, Rc<Channel>>,
    /// Those of channels that have been closed since warnings were last shown.
    warnings: Vec<Note>,
}

impl Io {
    pub fn new(
        units: Units,
        is_bare: bool,
        given_columns: Option<Columns>,
        interrupts: Interrupts,
    ) -> Io {
        let mut printer =
            Channel::new("the printer", unit_or_null(&units, Lu::PRINTER), Mode::Output);
        printer.quota = Some(units.log.quota());
        printer.paper.is_raw = units.raw_carriage;
        printer.paper.pictures_controls =
            units.pictures_controls && Rc::ptr_eq(&printer.unit.device, &units.printer);
        Io {
            syntax: Syntax::default(),
            keywords: Keywords::default(),
            interrupts,
            given_columns,
            reader: Io::reader_of(&units, given_columns),
            printer: Rc::new(printer),
            margins: if is_bare { Margins::NONE } else { Margins::of_width(PRINTER_COLUMNS) },
            has_headings: false,
            is_bare,
            announced: 0,
            channels: Vec::new(),
            opened: 0,
            unit_channels: BTreeMap::new(),
            warnings: Vec::new(),
            units,
        }
    }

    fn reader_of(units: &Units, columns: Option<Columns>) -> Rc<Channel> {
        Rc::new(
            Channel::new("unit 5", unit_or_null(units, Lu::READER), Mode::Input).of_cards(columns),
        )
    }
}

/// Unit 5 is not assigned until the driver comes to its first deck.
fn unit_or_null(units: &Units, lu: Lu) -> Unit {
    units.unit(lu).map_or_else(|_| Unit::unnumbered("NULL:", share(Null), None), Unit::clone)
}
