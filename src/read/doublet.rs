//! INREAD for a top level that reads one doublet at a time. A doublet may begin and end anywhere on
//! a card, so it is taken in by the character.

use super::intake::{Event, Intake};
use super::{Deck, Position, Source, Syntax};
use crate::error::Result;
use crate::memory::{Memory, Request};
use std::rc::Rc;

/// No word is further than this from one whose position is noted.
const POSITION_SPACING: u32 = 64;

/// What has come of offering a character.
#[derive(Clone, Copy, PartialEq)]
pub enum Progress {
    GoesOn,
    /// The character was the last of an expression.
    Ended,
    /// The character follows an atom, and has not been taken.
    EndedBefore,
}

/// The words of a doublet, or of one expression. They wait outside ISPACE until it is whole.
pub struct DoubletIntake {
    syntax: Syntax,
    intake: Intake,
    words: Vec<i32>,
    /// Their cards count from the doublet's first.
    positions: Vec<(u32, Position)>,
    in_comment: bool,
}

impl DoubletIntake {
    pub fn new(syntax: Syntax) -> DoubletIntake {
        DoubletIntake {
            syntax,
            intake: Intake::new(syntax),
            words: Vec::new(),
            positions: Vec::new(),
            in_comment: false,
        }
    }

    /// Takes a character, or a line feed for the end of a card.
    pub fn offer(&mut self, character: char, position: Position) -> Progress {
        self.words.resize(self.intake.length + 2, 0);
        let is_comment = self.intake.is_comment(character);
        self.in_comment &= character != '\n';
        if self.in_comment {
            return Progress::GoesOn;
        }
        // A `;` that ends an atom is left for the program, which may give it another meaning.
        let delimiter = if is_comment { ' ' } else { character };
        if character != '\n' && self.intake.end_name_at(delimiter) != Event::None {
            return Progress::EndedBefore;
        }
        self.in_comment = is_comment;
        if is_comment {
            return Progress::GoesOn;
        }
        self.note(position);
        let event = match character {
            '\n' => self.intake.end_line(&mut self.words, self.intake.length),
            _ => self.intake.take(&mut self.words, character),
        };
        match event {
            Event::None => Progress::GoesOn,
            _ => Progress::Ended,
        }
    }

    fn note(&mut self, position: Position) {
        let is_far = |(_, last): &(u32, Position)| {
            last.card != position.card || position.column - last.column >= POSITION_SPACING
        };
        if self.positions.last().is_none_or(is_far) {
            self.positions.push((self.intake.length as u32, position));
        }
    }

    /// Whether what has been taken is a list that would not be the function of a doublet.
    pub fn is_form(&self) -> bool {
        let characters = self.words[..self.intake.length].iter().filter(|&&word| word != 0);
        let text: String =
            characters.map(|&word| u8::try_from(word).map_or('?', char::from)).collect();
        let head = |list: &str| super::deck::first_word(list.trim_start()).to_owned();
        text.starts_with('\'')
            || text
                .strip_prefix('(')
                .is_some_and(|list| !["LAMBDA", "LABEL"].contains(&&*head(list)))
    }

    /// Puts the words in ISPACE. `cards` is their deck, with the index there of their first card.
    pub fn store(&self, memory: &mut Memory, cards: Option<(Rc<Deck>, usize)>) -> Result<Source> {
        let length = self.intake.length;
        let run = memory.isinit(length + 1, Request::Contiguous)?;
        let words = memory.words_mut(run);
        words[..length].copy_from_slice(&self.words[..length]);
        words[length] = ' ' as i32;
        let first = cards.as_ref().map_or(0, |(_, first)| *first as u32);
        let in_deck = |&(offset, position): &(u32, Position)| {
            (offset, Position { card: first + position.card, ..position })
        };
        Ok(Source {
            run,
            syntax: self.syntax,
            deck: cards.map(|(deck, _)| deck),
            positions: self.positions.iter().map(in_deck).collect(),
        })
    }
}
