//! Card input: the card being read on each unit, and READ, which drives the scanner and the parser.

use super::{Excerpt, Io, Line, Location};
use crate::error::{Code, Result};
use crate::memory::{Memory, Value};
use crate::read::{Card, take_expression};
use crate::units::Lu;
use std::collections::BTreeSet;
use std::rc::Rc;

/// The card that a unit gave last.
#[derive(Default)]
pub struct CardBuffer {
    /// Its characters and then, unless it runs on, a line feed.
    pub characters: Vec<char>,
    /// How many have been read.
    pub next: usize,
    /// The columns that ERROR1 has marked.
    pub marked: BTreeSet<usize>,
    /// The whole card, with its file and its number there.
    pub line: Option<Rc<Line>>,
}

impl CardBuffer {
    /// Where the next character is.
    pub fn location(&self) -> Option<Location> {
        Some(Location { line: self.line.clone()?, column: self.next + 1 })
    }
}

impl Io {
    /// The next record of a unit as text; `None` at a file mark or the end.
    pub fn read_line(&mut self, lu: Lu) -> Result<Option<Line>> {
        self.interrupts.check()?;
        Line::read(self.units.unit(lu)?)
    }

    #[inline]
    pub fn card_buffer(&mut self, lu: Lu) -> &mut CardBuffer {
        let index = usize::from(lu.number());
        if index >= self.cards.len() {
            self.cards.resize_with(index + 1, CardBuffer::default);
        }
        &mut self.cards[index]
    }

    /// Reads the next card of a unit into its buffer, and says whether there was one.
    pub fn next_card(&mut self, lu: Lu) -> Result<bool> {
        *self.card_buffer(lu) = CardBuffer::default();
        let Some(line) = self.read_line(lu)? else { return Ok(false) };
        let card = match self.reader_columns.filter(|_| lu == Lu::READER) {
            Some(columns) => Card::new(&line.text, columns),
            None => Card::of_data(&line.text),
        };
        let mut characters = Vec::with_capacity(card.text.len() + 1);
        characters.extend(card.text.chars());
        characters.extend((!card.runs_on).then_some('\n'));
        *self.card_buffer(lu) =
            CardBuffer { characters, line: Some(Rc::new(line)), ..CardBuffer::default() };
        Ok(true)
    }

    /// The next character of a unit, from the next card if need be; `None` at its end.
    #[inline]
    pub fn next_character(&mut self, lu: Lu) -> Result<Option<char>> {
        let card = self.card_buffer(lu);
        if card.next >= card.characters.len() && !self.next_card(lu)? {
            return Ok(None);
        }
        let card = self.card_buffer(lu);
        card.next += 1;
        Ok(card.characters.get(card.next - 1).copied())
    }

    /// Reads one expression from a unit. Card boundaries are ignored.
    pub fn read(&mut self, memory: &mut Memory, lu: Lu) -> Result<Value> {
        let mut excerpt = Excerpt::default();
        let mut is_first = true;
        let expression = take_expression(self.syntax, || {
            let Some(character) = self.next_character(lu)? else { return Ok(None) };
            let card = self.card_buffer(lu);
            if (std::mem::take(&mut is_first) || card.next == 1)
                && let Some(line) = card.line.clone()
            {
                excerpt.begin_stretch(Location { line, column: card.next });
            }
            excerpt.push(character);
            Ok(Some(character))
        })?;
        if expression.excess.is_some() {
            // The character that ended an atom belongs to what follows.
            self.card_buffer(lu).next -= 1;
        }
        self.parse(memory, &expression, &excerpt)?.ok_or_else(|| match lu {
            Lu::READER => Code::EndOfFile
                .error("unit 5 has nothing more to read")
                .help("data cards go after the packet's STOP card"),
            _ => Code::EndOfFile.error(format!("unit {lu} has come to a file mark, or to its end")),
        })
    }
}
