//! The standard input and output of a running program: the print line and the card being read.
//!
//! `units` moves whole records. A program works a character or an expression at a time, so what
//! it has printed of a line, and what it has not yet read of a card, wait here.

mod cards;
mod excerpt;
mod interrupts;
mod location;
mod print;

pub use cards::CardBuffer;
pub use excerpt::Excerpt;
pub use interrupts::{Interrupts, interrupted};
pub use location::{Line, Location};
pub use print::{COLLECTION_MESSAGE, PRINTER_COLUMNS, PrintLine};

use crate::read::{Columns, Syntax};
use crate::scanner::Keywords;
use crate::units::Units;

pub struct Io {
    pub units: Units,
    /// How expressions are spelled, when they are read and when they are printed.
    pub syntax: Syntax,
    /// The tables with which READ drives the scanner.
    pub keywords: Keywords,
    /// The line being filled on unit 6.
    pub line: PrintLine,
    /// The columns that count in the cards of unit 5, if that unit is the deck.
    pub reader_columns: Option<Columns>,
    /// Ctrl-C and the time limit, which can cut short a long transfer as well as a computation.
    pub interrupts: Interrupts,
    /// By the number of the unit.
    cards: Vec<CardBuffer>,
}

impl Io {
    pub fn new(units: Units, line: PrintLine, interrupts: Interrupts) -> Io {
        Io {
            units,
            syntax: Syntax::default(),
            keywords: Keywords::default(),
            line,
            reader_columns: None,
            interrupts,
            cards: Vec::new(),
        }
    }
}
