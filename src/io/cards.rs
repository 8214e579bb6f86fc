//! Card input: the card being read on each unit, and READ, which drives the scanner and the parser.

use super::Io;
use crate::error::{Code, Result};
use crate::memory::{Memory, Value};
use crate::parser::read_expression;
use crate::read::{Card, take_expression};
use crate::units::{Lu, Record};

/// The card that a unit gave last.
#[derive(Default)]
pub struct CardBuffer {
    /// Its characters and then, unless it runs on, a line feed.
    pub characters: Vec<char>,
    /// How many have been read.
    pub next: usize,
}

impl Io {
    /// The next record of a unit as text; `None` at a file mark or the end.
    pub fn read_line(&mut self, lu: Lu) -> Result<Option<String>> {
        self.interrupts.check()?;
        self.units.read(lu).map(Record::into_text)
    }

    pub fn card_buffer(&mut self, lu: Lu) -> &mut CardBuffer {
        self.cards.entry(lu).or_default()
    }

    /// Reads the next card of a unit into its buffer, and says whether there was one.
    pub fn next_card(&mut self, lu: Lu) -> Result<bool> {
        *self.card_buffer(lu) = CardBuffer::default();
        let Some(line) = self.read_line(lu)? else { return Ok(false) };
        let card = match self.reader_columns.filter(|_| lu == Lu::READER) {
            Some(columns) => Card::new(&line, columns),
            None => Card::of_data(&line),
        };
        self.card_buffer(lu).characters =
            card.text.chars().chain((!card.runs_on).then_some('\n')).collect();
        Ok(true)
    }

    /// The next character of a unit, from the next card if need be; `None` at its end.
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
        let expression = take_expression(self.syntax, || self.next_character(lu))?;
        if expression.excess.is_some() {
            // The character that ended an atom belongs to what follows.
            self.card_buffer(lu).next -= 1;
        }
        read_expression(memory, &expression, &self.keywords)?.ok_or_else(|| match lu {
            Lu::READER => Code::EndOfFile
                .error("unit 5 has nothing more to read")
                .help("data cards go after the packet's STOP card"),
            _ => Code::EndOfFile.error(format!("unit {lu} has come to a file mark, or to its end")),
        })
    }
}
