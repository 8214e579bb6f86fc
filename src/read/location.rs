//! Where a character of data came from, so that an error in data is shown as one in a deck is.

use super::{Columns, Deck, DeckCard};
use crate::error::Place;
use std::rc::Rc;

/// A line that a program has read. On a tape it is a record.
pub struct InputLine {
    pub file: Rc<str>,
    /// From 1.
    pub number: usize,
    pub text: String,
    /// The card that it is, if it came from a deck.
    pub card: Option<DeckCard>,
}

impl InputLine {
    pub fn new(file: Rc<str>, number: usize, text: String) -> InputLine {
        InputLine { file, number, text, card: None }
    }

    /// The line as a card. One that came from no deck is given a deck of its own.
    pub fn as_card(&self) -> DeckCard {
        self.card.clone().unwrap_or_else(|| DeckCard { deck: Rc::new(self.as_deck(0)), index: 0 })
    }

    fn as_deck(&self, blanks: usize) -> Deck {
        let text = self.text.replace('\n', " ") + &" ".repeat(blanks) + "\n";
        Deck::new(&self.file, text, self.number.max(1) as u32, Some(Columns::All))
    }

    /// The place of `width` characters from `column`, which counts from 1.
    #[cold]
    pub fn place(&self, column: usize, width: usize) -> Place {
        // A field may lie in the blanks that a short line is taken to end in.
        let blanks = (column + width).saturating_sub(self.text.chars().count() + 1);
        match &self.card {
            Some(card) if blanks == 0 => card.deck.place(card.index, column as u32, width as u32),
            _ => self.as_deck(blanks).place(0, column as u32, width as u32),
        }
    }
}

/// A character of a line. A reader keeps one for each thing that it may have to complain of, such
/// as a parenthesis that is still open.
#[derive(Clone)]
pub struct Location {
    pub line: Rc<InputLine>,
    /// From 1.
    pub column: usize,
}

impl Location {
    pub fn place(&self, width: usize) -> Place {
        self.line.place(self.column, width)
    }
}
