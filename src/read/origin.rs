//! The way back from a deck that is a translation to the text that a person wrote.

use super::{Deck, Position};
use crate::error::Place;
use std::rc::Rc;

/// A stretch of one line of a text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    /// The index of the line, from 0.
    pub line: u32,
    /// From 1.
    pub column: u32,
    pub width: u32,
}

pub struct Origin {
    pub(super) text: Rc<Deck>,
    /// For each atom and list of the deck, in order, what it was made from.
    pub(super) spans: Vec<(Position, Span)>,
}

impl Origin {
    /// The place in the text of what is at, or last before, a position in the deck.
    pub(super) fn place(&self, position: Position) -> Place {
        let count = self.spans.partition_point(|&(at, _)| at <= position);
        match self.spans.get(count.saturating_sub(1)) {
            Some(&(_, span)) => self.text.place_of_span(span),
            None => self.text.place_of_line(0),
        }
    }

    /// The last atom or list of the deck that was made from a place in the text.
    pub fn position(&self, place: &Place) -> Option<Position> {
        let is_there = |span: &Span| {
            span.column == place.column && self.text.line_number(span.line as usize) == place.line
        };
        self.spans.iter().rfind(|(_, span)| is_there(span)).map(|&(position, _)| position)
    }
}
