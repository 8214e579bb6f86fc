//! Between our places, which count characters from 1, and the protocol's, which count UTF-16 units
//! from 0.

use crate::error::Place;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
pub struct Cursor {
    line: usize,
    character: usize,
}

#[derive(Clone, Copy, Default, Serialize)]
pub struct Range {
    pub start: Cursor,
    pub end: Cursor,
}

pub struct Lines(Vec<String>);

impl Lines {
    pub fn of(text: &str) -> Lines {
        Lines(text.replace("\r\n", "\n").split(['\n', '\r']).map(String::from).collect())
    }

    fn line(&self, index: usize) -> &str {
        self.0.get(index).map_or("", String::as_str)
    }

    fn cursor(&self, line: usize, characters: usize) -> Cursor {
        let text = self.line(line);
        let character = if text.is_ascii() {
            characters.min(text.len())
        } else {
            text.chars().take(characters).map(char::len_utf16).sum()
        };
        Cursor { line, character }
    }

    pub fn range(&self, place: &Place) -> Range {
        let line = (place.line as usize).saturating_sub(1);
        let before = (place.column as usize).saturating_sub(1);
        Range { start: self.cursor(line, before), end: self.cursor(line, before + place.width()) }
    }

    pub fn whole(&self) -> Range {
        Range { start: Cursor::default(), end: self.cursor(self.0.len() - 1, usize::MAX) }
    }

    /// The parts of a word that lie before and after the cursor.
    pub fn word_at(&self, cursor: Cursor, is_in_word: impl Fn(char) -> bool) -> (&str, &str) {
        let line = self.line(cursor.line);
        let mut units = 0;
        let is_at_cursor = |character: char| {
            units += character.len_utf16();
            units > cursor.character
        };
        let (before, after) = line.split_at(line.find(is_at_cursor).unwrap_or(line.len()));
        (
            &before[before.trim_end_matches(&is_in_word).len()..],
            &after[..after.len() - after.trim_start_matches(&is_in_word).len()],
        )
    }
}

impl Cursor {
    /// The range of a text that ends here.
    pub fn after(self, text: &str) -> Range {
        let character = self.character.saturating_sub(text.encode_utf16().count());
        Range { start: Cursor { character, ..self }, end: self }
    }
}
