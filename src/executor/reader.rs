//! Card input: the card in hand on each unit, and READ, which drives the scanner and the parser.

use super::Machine;
use crate::error::{Code, Result};
use crate::memory::Value;
use crate::parser::read_expression;
use crate::read::{Card, take_expression};
use crate::units::{Lu, Record};

#[derive(Default)]
pub struct CardInHand {
    /// Its characters and then, unless it runs on, a line feed.
    pub characters: Vec<char>,
    /// How many have been read.
    pub next: usize,
}

impl Machine {
    /// The next record of a unit as text; `None` at a file mark or the end.
    pub fn read_line(&mut self, lu: Lu) -> Result<Option<String>> {
        self.check_signals()?;
        self.units.read(lu).map(Record::into_text)
    }

    pub fn hand(&mut self, lu: Lu) -> &mut CardInHand {
        self.hands.entry(lu).or_default()
    }

    /// Takes the next card of a unit in hand, and says whether there was one.
    pub fn next_card(&mut self, lu: Lu) -> Result<bool> {
        *self.hand(lu) = CardInHand::default();
        let Some(line) = self.read_line(lu)? else { return Ok(false) };
        let columns = self.reader_columns.filter(|_| lu == Lu::READER);
        let card =
            columns.map_or_else(|| Card::of_data(&line), |columns| Card::new(&line, columns));
        self.hand(lu).characters =
            card.text.chars().chain((!card.runs_on).then_some('\n')).collect();
        Ok(true)
    }

    /// Reads one expression from a unit. Card boundaries are ignored.
    pub fn read(&mut self, lu: Lu) -> Result<Value> {
        let next = |machine: &mut Machine| {
            if machine.hand(lu).next >= machine.hand(lu).characters.len()
                && !machine.next_card(lu)?
            {
                return Ok(None);
            }
            let hand = machine.hand(lu);
            hand.next += 1;
            Ok(hand.characters.get(hand.next - 1).copied())
        };
        let value = self.read_from(next, |machine| machine.hand(lu).next -= 1)?;
        value.ok_or_else(|| match lu {
            Lu::READER => Code::EndOfFile
                .error("unit 5 has nothing more to read")
                .help("data cards go after the packet's STOP card"),
            _ => Code::EndOfFile.error(format!("unit {lu} has come to a file mark, or to its end")),
        })
    }

    /// Reads one expression from a source of characters; `None` if that ends first. `put_back` is
    /// called if the last character given belongs to what follows.
    pub fn read_from(
        &mut self,
        mut next: impl FnMut(&mut Machine) -> Result<Option<char>>,
        put_back: impl FnOnce(&mut Machine),
    ) -> Result<Option<Value>> {
        let expression = take_expression(self.syntax, || next(self))?;
        if expression.excess.is_some() {
            put_back(self);
        }
        read_expression(&mut self.memory, &expression, &self.keywords)
    }
}
