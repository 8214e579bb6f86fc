//! What the choice of columns may have got wrong. A parenthesis that is dropped with columns 73-80
//! can cost a whole packet, so each is shown, and the read error that follows names it.

use super::{Deck, EXCERPT_REACH};
use crate::error::{Code, Error, Note, Place, counted};
use crate::read::card::{Columns, TEXT_COLUMNS, is_long, is_sequenced, split_card};
use std::ops::Range;

/// Any further cards that lose a parenthesis are only listed by their lines.
const MOST_SHOWN: usize = 20;
const MOVE_IT: &str = "move it to the next card, or read whole lines with --columns all";

fn loses_text(line: &str) -> bool {
    is_long(line) && !is_sequenced(line, 1) && !line.starts_with(['*', ';'])
}

impl Deck {
    pub fn column_warnings(&self) -> Vec<Note> {
        if self.columns == Columns::All {
            let is_card = |line: &str| is_sequenced(line, 4) && split_card(line).0.ends_with("  ");
            let message = "this looks like a sequence field, but it is read as text, since most long lines have none";
            let cards = (0..self.len()).filter(|&index| is_card(self.line(index)));
            return Vec::from_iter(self.warn_once(
                cards,
                message,
                "drop columns 73-80 with --columns 72",
            ));
        }
        let mut parentheses = Vec::new();
        let mut others = Vec::new();
        for index in (0..self.len()).filter(|&index| loses_text(self.line(index))) {
            match self.dropped(index, &['(', ')']) {
                Some(place) => parentheses.push(place),
                None => others.push(index),
            }
        }
        let message = "text after column 72 is dropped, since this deck is read as card images";
        let mut warnings = Vec::from_iter(self.warn_once(others.into_iter(), message, MOVE_IT));
        let unshown = parentheses.split_off(MOST_SHOWN.min(parentheses.len()));
        let message =
            "a parenthesis after column 72 is dropped, since this deck is read as card images";
        warnings.extend(
            parentheses.into_iter().map(|place| Note::new(message).at(place).help(MOVE_IT)),
        );
        if !unshown.is_empty() {
            let lines: Vec<String> = unshown.iter().map(|place| place.line.to_string()).collect();
            let more = counted(lines.len(), "more line");
            warnings.push(Note::new(format!("so is one on {more}: {}", lines.join(", "))));
        }
        warnings
    }

    /// One warning, at column 73 of the first of some cards.
    fn warn_once(
        &self,
        mut cards: impl Iterator<Item = usize>,
        message: &str,
        help: &str,
    ) -> Option<Note> {
        let place = self.place(cards.next()?, TEXT_COLUMNS as u32 + 1, EXCERPT_REACH as u32);
        let others = match cards.count() {
            0 => String::new(),
            count => format!(" (and on {})", counted(count, "more line")),
        };
        Some(Note::new(format!("{message}{others}")).at(place).help(help))
    }

    /// The place from the first to the last of these characters after column 72, outside a comment.
    fn dropped(&self, index: usize, wanted: &[char]) -> Option<Place> {
        let line = self.line(index);
        if !loses_text(line) {
            return None;
        }
        let uncommented = line.split(';').next()?;
        let lost = split_card(uncommented).1;
        let first = lost.find(wanted)?;
        let column = TEXT_COLUMNS + lost[..first].chars().count() + 1;
        let width = lost[first..=lost.rfind(wanted)?].chars().count();
        Some(self.place(index, column as u32, width as u32))
    }

    /// Adds to a packet's read error the dropped parenthesis that would explain it, if its cards
    /// have one.
    pub fn blame_dropped_parenthesis(&self, mut error: Error, cards: Range<usize>) -> Error {
        if self.columns != Columns::SeventyTwo {
            return error;
        }
        // What is left open lacks a `)` from there on, and what is closed too soon a `(` before it.
        let at = error
            .note
            .place
            .as_ref()
            .map(|place| place.line.saturating_sub(self.first_line) as usize);
        let (cards, wanted) = match (error.code, at) {
            (Code::EndOfFile, Some(at)) => (at..cards.end, &[')'][..]),
            (Code::OutOfContext, Some(at)) => (cards.start..at + 1, &['('][..]),
            (Code::BadDot, Some(at)) => (cards.start..at + 1, &['(', ')'][..]),
            _ => return error,
        };
        let Some(place) = cards.into_iter().find_map(|index| self.dropped(index, wanted)) else {
            return error;
        };
        error.note.related = Some((place, "this is dropped, since it lies after column 72".into()));
        error.help(MOVE_IT)
    }
}
