//! Where a character of data came from, so that an error in data is shown as one in a deck is.

use crate::error::{Place, Result};
use crate::read::{Columns, Deck};
use crate::units::Unit;
use std::rc::Rc;

/// A line of a data file. On a tape it is a record.
pub struct Line {
    pub file: String,
    /// From 1.
    pub number: usize,
    pub text: String,
}

impl Line {
    /// The next line of a unit; `None` at a file mark or the end.
    pub fn read(unit: &Unit) -> Result<Option<Line>> {
        Ok(unit.read()?.into_text().map(|text| Line::just_read(unit, text)))
    }

    /// The line that a unit has just given.
    pub fn just_read(unit: &Unit, text: String) -> Line {
        Line { file: unit.name.clone(), number: unit.device.borrow().records_passed(), text }
    }

    /// The place of `width` characters from `column`, which counts from 1.
    #[cold]
    pub fn place(&self, column: usize, width: usize) -> Place {
        // A field may lie in the blanks that a short line is taken to end in.
        let blanks = (column + width).saturating_sub(self.text.chars().count() + 1);
        let text = self.text.replace('\n', " ") + &" ".repeat(blanks) + "\n";
        let deck = Deck::new(&self.file, text, self.number.max(1) as u32, Some(Columns::All));
        deck.place(0, column as u32, width as u32)
    }
}

/// A character of a data file. A reader keeps one for each thing that it may have to complain of,
/// such as a parenthesis that is still open.
#[derive(Clone)]
pub struct Location {
    pub line: Rc<Line>,
    /// From 1.
    pub column: usize,
}

impl Location {
    pub fn place(&self, width: usize) -> Place {
        self.line.place(self.column, width)
    }
}
