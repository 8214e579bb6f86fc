//! READ. It is the driver of the 1977 stages for one expression of data, as the LISP driver is for
//! a packet: it calls INREAD, ISCAN and IGTREE in turn.
//!
//! While all goes well the stages are given no deck, so nothing points into the source. After an
//! error they are run again with the lines as a deck, and place the error as they would in any deck.

use super::{Channel, Io};
use crate::error::{Code, Error, Note, Place, Result, counted};
use crate::memory::{Memory, Value};
use crate::parser::igtree;
use crate::read::{Expression, Progress, Source};
use crate::scanner::iscan;
use crate::units::Lu;

/// What is shown as the file of characters that came from none.
const NO_FILE: &str = "the characters read";

impl Io {
    /// READ and MREAD. After a file mark, the next call reads the next file.
    pub fn read(&mut self, memory: &mut Memory, lu: Lu) -> Result<Value> {
        let channel = self.of_unit(lu)?;
        let value = self.read_from(memory, &channel);
        if channel.card().line.is_none() {
            channel.forget_card();
        }
        value?.ok_or_else(|| match lu {
            Lu::READER => Code::EndOfFile
                .error("unit 5 has nothing more to read")
                .help("data cards go after the packet's STOP card"),
            _ => Code::EndOfFile.error(format!("unit {lu} has come to a file mark, or to its end")),
        })
    }

    /// The next expression of a channel; `None` if only blanks and comments are left.
    pub fn read_from(&self, memory: &mut Memory, channel: &Channel) -> Result<Option<Value>> {
        let mut expression = Expression::new(self.syntax, memory);
        self.take_expression(channel, &mut expression)?;
        self.parse(memory, &expression)
    }

    /// The first expression of a text, and what is left of the text.
    pub fn read_text<'a>(
        &self,
        memory: &mut Memory,
        text: &'a str,
    ) -> Result<(Option<Value>, &'a str)> {
        let mut expression = Expression::new(self.syntax, memory);
        let mut rest = text.chars();
        while rest.next().is_some_and(|next| expression.offer(next) == Progress::GoesOn) {}
        Ok((self.parse(memory, &expression)?, rest.as_str()))
    }

    /// Takes the characters of one expression from a channel, or as many as it has.
    pub fn take_expression(&self, channel: &Channel, expression: &mut Expression) -> Result<()> {
        while self.peek(channel)?.is_some() {
            let mut card = channel.card();
            if let Some(location) = card.location() {
                expression.move_to(location);
            }
            if let Some(length) = expression.take(card.rest()) {
                card.pass(length);
                break;
            }
            let ends_line = card.has_line_feed();
            card.skip();
            if ends_line && expression.end_line() {
                break;
            }
        }
        Ok(())
    }

    /// `Channel::peek`, for a loop that Ctrl-C or the clock must be able to stop.
    #[inline]
    pub fn peek(&self, channel: &Channel) -> Result<Option<char>> {
        if let Some(character) = channel.peek_at_hand() {
            return Ok(Some(character));
        }
        self.interrupts.check()?;
        let character = channel.peek()?;
        // Ctrl-C ends a wait at the keyboard.
        self.interrupts.check().map(|()| character)
    }

    /// The value of an expression that has been taken; `None` if it is all blank. Its source, tokens
    /// and tree are then given up.
    pub fn parse(&self, memory: &mut Memory, expression: &Expression) -> Result<Option<Value>> {
        let value = memory.with_passing_runs(|memory| {
            let source = expression.store(memory)?;
            self.through_stages(memory, source)
        });
        value.map_err(|error| self.placed(memory, error, expression))
    }

    fn through_stages(&self, memory: &mut Memory, source: Source) -> Result<Option<Value>> {
        let tokens = iscan(memory, &source, &self.keywords, |_, _| ())?;
        let mut program = igtree(memory, source, tokens)?;
        match (program.fault.take(), program.first_node()) {
            (Some(fault), _) => Err(fault),
            (None, Some(_)) if program.whole > 1 => {
                Err(Code::BadDot.error("a dot stands outside any list"))
            }
            (None, node) => node.map(|node| program.build(memory, node)).transpose(),
        }
    }

    /// Says where in the data an error lies. Its own place is left for the call of READ.
    #[cold]
    fn placed(&self, memory: &mut Memory, mut error: Error, expression: &Expression) -> Error {
        let beginning = expression.beginning();
        if error.code == Code::SpaceFull {
            return too_large(error, expression).in_data(beginning);
        }
        let again = memory.with_passing_runs(|memory| {
            let source = expression.store_with_deck(memory, NO_FILE)?;
            self.through_stages(memory, source)
        });
        let again = again.err().filter(|again| again.code == error.code);
        let Note { place, related, .. } = again.map(|again| again.note.clone()).unwrap_or_default();
        if error.code == Code::EndOfFile {
            // Its help is about decks.
            error.note.help = None;
        }
        if beginning.is_none() {
            error.note.related = place.map(|place| (place, "here in what was read".into()));
            return error;
        }
        error.note.related = related;
        error.in_data(place.or(beginning))
    }
}

/// An expression that does not fit ISPACE is more often the rest of a file, after a missing `)`.
fn too_large(error: Error, expression: &Expression) -> Error {
    let why = match expression.level() {
        0 if expression.in_string() => "this string is never closed".into(),
        0 => return error,
        level => format!(
            "this parenthesis is never closed: the input ends {} deep",
            counted(level, "level")
        ),
    };
    Code::EndOfFile.error(why)
}

/// For a library's own reader: what to say of a file that ends within these lists, outermost first.
pub fn unclosed<T>(file: &str, lists: &[T], place: impl Fn(&T) -> Option<Place>) -> Note {
    let depth = counted(lists.len(), "level");
    let innermost = lists.iter().skip(1).next_back().and_then(&place);
    Note {
        in_data: lists.first().and_then(place).map(Box::new),
        related: innermost.map(|place| (place, "this is the innermost one still open".into())),
        ..Note::new(format!("this list is never closed: {file} ends {depth} deep"))
    }
}
