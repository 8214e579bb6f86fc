//! The text that one READ has taken, and the way back from an error in it to the data file.
//!
//! READ notes no positions while all goes well. After an error, its text goes through the stages
//! again as a little deck, in which they place the error as they would in any deck.

use super::{Io, Location};
use crate::error::{Code, Error, Place, Result};
use crate::memory::{Memory, Value};
use crate::parser::{igtree, read_expression};
use crate::read::{CardReader, Columns, Deck, Expression, inread};
use crate::scanner::iscan;
use std::rc::Rc;

/// What is shown as the file of characters that came from none.
const NO_FILE: &str = "the characters read";

/// Room for so much of a line is made at once.
const LONG_LINE: usize = 128;

#[derive(Default)]
pub struct Excerpt {
    text: String,
    /// For each stretch of the text that lies on one line of a file: its first byte in the text,
    /// and where that came from.
    stretches: Vec<(usize, Location)>,
}

impl Excerpt {
    /// Notes where the next characters come from.
    pub fn begin_stretch(&mut self, location: Location) {
        self.text.reserve(location.line.text.len().min(LONG_LINE) + 1);
        self.stretches.push((self.text.len(), location));
    }

    #[inline]
    pub fn push(&mut self, character: char) {
        self.text.push(character);
    }

    /// The place in the data file of a place in the little deck.
    fn in_file(&self, place: &Place) -> Option<Place> {
        let lines = self.text.split_inclusive('\n').take(place.line as usize - 1);
        let line_start: usize = lines.map(str::len).sum();
        let before = self.text[line_start..].chars().take(place.column as usize - 1);
        let offset = line_start + before.map(char::len_utf8).sum::<usize>();
        let (start, location) = self.stretches.iter().rfind(|(start, _)| *start <= offset)?;
        let column = location.column + self.text[*start..offset].chars().count();
        let width = place.excerpt[place.marked.clone()].chars().count();
        Some(location.line.place(column, width))
    }
}

impl Io {
    /// The value of an expression that was taken from this excerpt; `None` if it is all blank.
    pub fn parse(
        &self,
        memory: &mut Memory,
        expression: &Expression,
        excerpt: &Excerpt,
    ) -> Result<Option<Value>> {
        read_expression(memory, expression, &self.keywords)
            .map_err(|error| self.placed(memory, error, excerpt))
    }

    #[cold]
    fn placed(&self, memory: &mut Memory, mut error: Error, excerpt: &Excerpt) -> Error {
        let text = excerpt.text.clone() + "\n";
        let deck = Rc::new(Deck::new(NO_FILE, text, 1, Some(Columns::All)));
        let is_same = |again: &Error| again.code == error.code;
        let again = self.fault_in(memory, &deck).err().filter(is_same);
        let (place, related) = again
            .map_or((None, None), |again| (again.note.place.clone(), again.note.related.clone()));
        let beginning = || deck.next_with_text(0).map(|(index, _)| deck.place_of_line(index));
        let Some(place) = place.or_else(beginning) else { return error };
        if error.code == Code::EndOfFile {
            // Its help is about decks.
            error.note.help = None;
        }
        match excerpt.in_file(&place) {
            Some(place) => {
                error.note.in_data = Some(Box::new(place));
                error.note.related =
                    related.and_then(|(place, why)| Some((excerpt.in_file(&place)?, why)));
            }
            // With no file to point into, the error is left at the READ.
            None => error.note.related = Some((place, "here in what was read".into())),
        }
        error
    }

    fn fault_in(&self, memory: &mut Memory, deck: &Rc<Deck>) -> Result<()> {
        memory.with_passing_runs(|memory| {
            let source = inread(memory, &CardReader::new(deck.clone()), self.syntax)?;
            let tokens = iscan(memory, &source, &self.keywords, |_, _| ())?;
            let mut program = igtree(memory, source, tokens)?;
            match (program.fault.take(), program.first_node()) {
                (Some(fault), _) => Err(fault),
                (None, Some(node)) => program.build(memory, node).map(drop),
                (None, None) => Ok(()),
            }
        })
    }
}
