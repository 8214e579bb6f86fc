//! INREAD for READ, and for a top level that reads one doublet at a time. An expression may begin
//! and end anywhere on a line.
//!
//! The words wait outside ISPACE until the expression is whole, since fetching a character may run
//! LISP, which uses ISPACE too.

use super::intake::{Event, Intake};
use super::{Class, Deck, DeckCard, InputLine, Location, Position, Source, Syntax};
use crate::error::{Place, Result};
use crate::memory::{Memory, Request};
use std::rc::Rc;

/// A line is taken so many bytes at a time, so that a long one is not measured for each READ.
const STRETCH: usize = 256;

/// What has come of offering a character.
#[derive(Clone, Copy, PartialEq)]
pub enum Progress {
    GoesOn,
    /// The character was the last of an expression.
    Ended,
    /// The character follows an atom, and has not been taken.
    EndedBefore,
}

/// The words of an expression, or of the two that make a doublet.
pub struct Expression {
    syntax: Syntax,
    intake: Intake,
    words: Vec<i32>,
    /// Where the words came from. The intake's positions count these as its cards.
    lines: Vec<Rc<InputLine>>,
    in_comment: bool,
    /// The size of ISPACE. Beyond so many words the parentheses are still counted, to learn whether
    /// the expression is too large or only lacks a `)`, but no more is kept.
    most_words: usize,
    has_overflowed: bool,
    /// Where the first word was, once it is no longer kept.
    forgotten_beginning: Option<Place>,
}

impl Expression {
    pub fn new(syntax: Syntax, memory: &Memory) -> Expression {
        let mut intake = Intake::new(syntax);
        intake.is_data = true;
        Expression {
            syntax,
            intake,
            words: Vec::with_capacity(STRETCH),
            lines: Vec::new(),
            in_comment: false,
            most_words: memory.size() as usize,
            has_overflowed: false,
            forgotten_beginning: None,
        }
    }

    /// Says where the next character comes from.
    pub fn move_to(&mut self, location: Location) {
        if self.lines.last().is_some_and(|last| Rc::ptr_eq(last, &location.line)) {
            return;
        }
        self.intake.is_data = location.line.card.is_none();
        self.intake
            .move_to(Position { card: self.lines.len() as u32, column: location.column as u32 });
        self.lines.push(location.line);
    }

    /// Takes some of a line. If an expression ends within it, says after how many bytes.
    pub fn take(&mut self, text: &str) -> Option<usize> {
        let mut taken = 0;
        while taken < text.len() && !self.in_comment {
            let stretch = &text[taken..text.ceil_char_boundary(taken + STRETCH)];
            self.make_room(stretch);
            let (count, event) = self.intake.take_text(&mut self.words, stretch);
            taken += count;
            match event {
                Event::None => {}
                // A `;` that ends an atom is left for the program, which may give it a meaning.
                Event::Comment if self.ends_with_name() => return Some(taken),
                Event::Comment => self.in_comment = true,
                Event::NameEnded(start) if self.is_label(start) => {}
                Event::NameEnded(_) | Event::ListEnded => return Some(taken),
            }
        }
        None
    }

    /// Takes the end of a line, and says whether that ends an expression.
    pub fn end_line(&mut self) -> bool {
        self.in_comment = false;
        let is_ended = !self.intake.in_string() && self.ends_with_name();
        self.make_room("");
        self.intake.end_line(&mut self.words);
        if self.is_blank() {
            // Blank lines and comments before an expression are not kept.
            self.forget_words();
        } else if self.intake.length > self.most_words && !self.intake.in_name() {
            self.forgotten_beginning = self.beginning();
            self.has_overflowed = true;
            self.forget_words();
        }
        is_ended
    }

    /// Takes one character, or a line feed for the end of a line.
    #[inline]
    pub fn offer(&mut self, character: char) -> Progress {
        let ended = match character {
            '\n' => self.end_line().then_some(1),
            _ => self.take(character.encode_utf8(&mut [0; 4])),
        };
        match ended {
            None => Progress::GoesOn,
            Some(0) => Progress::EndedBefore,
            Some(_) => Progress::Ended,
        }
    }

    fn make_room(&mut self, text: &str) {
        let room = self.intake.length + 2 * text.len() + 2;
        if room > self.words.len() {
            self.words.resize(room, 0);
        }
    }

    fn forget_words(&mut self) {
        self.intake.forget_words();
        self.lines.clear();
    }

    /// Ends any name that is being read, and says whether that name is a whole expression.
    fn ends_with_name(&mut self) -> bool {
        matches!(self.intake.end_name(), Event::NameEnded(start) if !self.is_label(start))
    }

    /// A label such as `%L1=` is only the beginning of an expression.
    fn is_label(&self, start: usize) -> bool {
        self.syntax.is_label(&self.words[start..self.intake.length])
    }

    fn first_word(&self) -> Option<usize> {
        let is_blank = |word: &i32| self.syntax.class(*word) == Class::Blank;
        self.words[..self.intake.length].iter().position(|word| !is_blank(word))
    }

    pub fn is_blank(&self) -> bool {
        !self.has_overflowed && self.first_word().is_none()
    }

    /// Whether it has more words than ISPACE has.
    pub fn is_too_large(&self) -> bool {
        self.has_overflowed || self.intake.length > self.most_words
    }

    /// How many lists are open.
    pub fn level(&self) -> usize {
        self.intake.levels.open as usize
    }

    pub fn in_string(&self) -> bool {
        self.intake.in_string()
    }

    /// The place of its first character, if that came from a file.
    pub fn beginning(&self) -> Option<Place> {
        if self.has_overflowed {
            return self.forgotten_beginning.clone();
        }
        let first = self.first_word()? as u32;
        let &(offset, at) = self.intake.positions.iter().rfind(|(offset, _)| *offset <= first)?;
        Some(self.lines.get(at.card as usize)?.place((at.column + first - offset) as usize, 1))
    }

    /// The characters that have been taken, as they are stored.
    pub fn text(&self) -> String {
        let characters = self.words[..self.intake.length].iter().filter(|&&word| word != 0);
        characters.filter_map(|word| char::from_u32(word.unsigned_abs())).collect()
    }

    /// Puts the words in ISPACE, with no way back to their lines. So no name will point into them,
    /// and they can be given up.
    pub fn store(&self, memory: &mut Memory) -> Result<Source> {
        let length = self.intake.length;
        let wanted = if self.is_too_large() { self.most_words } else { length + 1 };
        let run = memory.isinit(wanted, Request::Contiguous)?;
        let words = memory.words_mut(run);
        words[..length].copy_from_slice(&self.words[..length]);
        words[length] = ' ' as i32;
        Ok(Source { run, syntax: self.syntax, deck: None, positions: Vec::new() })
    }

    /// The same, so that each word can be traced to its line and column. Characters that came from
    /// no file are traced to a line of their own, in a deck of this `name`.
    pub fn store_with_deck(&self, memory: &mut Memory, name: &str) -> Result<Source> {
        let source = self.store(memory)?;
        let cards: Vec<DeckCard> = self.lines.iter().map(|line| line.as_card()).collect();
        let mut positions = self.intake.positions.clone();
        let deck = match cards.first() {
            None => {
                positions = vec![(0, Position { card: 0, column: 1 })];
                InputLine::new(name.into(), 1, self.text()).as_card().deck
            }
            Some(first) if cards.iter().all(|card| Rc::ptr_eq(&card.deck, &first.deck)) => {
                for (_, position) in &mut positions {
                    position.card = cards[position.card as usize].index as u32;
                }
                first.deck.clone()
            }
            Some(_) => Rc::new(Deck::joined(cards)),
        };
        Ok(Source { deck: Some(deck), positions, ..source })
    }
}
