//! Printed output: the line being filled on unit 6, and expressions broken into records.

use super::Machine;
use crate::error::Result;
use crate::memory::{Kind, Value};
use crate::printer::{Piece, Printer, Style, print_name};
use crate::units::{Carriage, Lu};

/// The 7090's printer had 120 columns.
pub const PRINTER_COLUMNS: usize = 120;
const CARD_COLUMNS: usize = 72;

#[derive(Default)]
pub struct Paper {
    line: String,
    /// The characters in `line`.
    column: usize,
    /// How the next line is to be fed, if not in the usual way.
    feed: Option<Carriage>,
    pub is_double_spaced: bool,
    /// The collections that have been reported, if any are to be.
    announced: u64,
}

impl Paper {
    pub fn column(&self) -> usize {
        self.column
    }

    /// Changes the count of characters on the line, and prints nothing.
    pub fn set_column(&mut self, column: usize) {
        self.column = column;
    }
}

impl Machine {
    /// Where the garbage collector's message is kept: NIL for none, true for ours, a string to print
    /// before each collection, or a pair of things to print before and after.
    pub const COLLECTION_MESSAGE: &str = "collection message";

    /// Adds text to the print line. A line feed in it ends the line.
    pub fn put_text(&mut self, text: &str) -> Result<()> {
        self.announce_collections()?;
        self.put_quietly(text)
    }

    fn put_quietly(&mut self, text: &str) -> Result<()> {
        for (index, part) in text.split('\n').enumerate() {
            if index > 0 {
                self.write_line()?;
            }
            self.paper.line.push_str(part);
            self.paper.column += part.chars().count();
        }
        Ok(())
    }

    /// Adds a word to the print line, or to the next if this is full.
    pub fn put_word(&mut self, word: &str) -> Result<()> {
        if self.paper.column > 0
            && self.paper.column + word.chars().count() > self.printer_columns()
        {
            self.put_text("\n")?;
        }
        self.put_text(word)
    }

    fn write_line(&mut self) -> Result<()> {
        let usual =
            if self.paper.is_double_spaced { Carriage::SkipLine } else { Carriage::NextLine };
        let written = self.units.print(
            Lu::PRINTER,
            self.paper.feed.take().unwrap_or(usual),
            &self.paper.line,
        );
        self.paper.line.clear();
        self.paper.column = 0;
        written
    }

    /// Ends the print line, if anything is on it.
    pub fn finish_line(&mut self) -> Result<()> {
        self.announce_collections()?;
        self.paper.column = 0;
        if self.paper.line.is_empty() { Ok(()) } else { self.write_line() }
    }

    /// Prints a whole line with its own carriage control.
    pub fn print_line(&mut self, carriage: Carriage, text: &str) -> Result<()> {
        self.finish_line()?;
        self.paper.feed = Some(carriage);
        self.put_quietly(text)?;
        self.write_line()
    }

    /// Prints a line that a listing sets off with a blank one.
    pub fn print_heading(&mut self, text: &str) -> Result<()> {
        self.print_line(
            if self.settings.values_only { Carriage::NextLine } else { Carriage::SkipLine },
            text,
        )
    }

    /// PRINT: the expression, and then the end of the line.
    pub fn print(&mut self, value: Value) -> Result<()> {
        self.announce_collections()?;
        self.break_into_lines(
            value,
            Style::Plain,
            self.paper.column,
            self.printer_columns(),
            |machine, line| {
                machine.put_quietly(line)?;
                machine.write_line()
            },
        )
    }

    /// Writes an expression on cards.
    pub fn punch(&mut self, lu: Lu, value: Value, style: Style) -> Result<()> {
        self.break_into_lines(value, style, 0, CARD_COLUMNS, |machine, card| {
            machine.units.write(lu, card.as_bytes())
        })
    }

    fn printer_columns(&self) -> usize {
        if self.settings.values_only { usize::MAX / 2 } else { PRINTER_COLUMNS }
    }

    /// Gives `write` the text of an expression a line at a time. No atom is split.
    pub fn break_into_lines(
        &mut self,
        value: Value,
        style: Style,
        mut column: usize,
        width: usize,
        mut write: impl FnMut(&mut Machine, &str) -> Result<()>,
    ) -> Result<()> {
        let (mut printer, mut line) =
            (Printer::new(self, value, self.syntax, style), String::new());
        let mut start = 0;
        while let Some(piece) = printer.next(self, &mut line) {
            let length = line[start..].chars().count();
            if column > 0 && column + length > width && piece != Piece::Blank {
                write(self, line[..start].trim_end_matches(' '))?;
                line.drain(..start);
                column = 0;
            }
            (column, start) = (column + length, line.len());
            self.check_signals()?;
        }
        write(self, &line)
    }

    /// Prints the collector's message for the collections since the last output.
    pub fn announce_collections(&mut self) -> Result<()> {
        let missed = self.statistics.collections
            - std::mem::replace(&mut self.paper.announced, self.memory.statistics.collections);
        if missed == 0 {
            return Ok(());
        }
        let message = self.own(Machine::COLLECTION_MESSAGE);
        let text = |value: Value| {
            if value.is_atom() { print_name(self, value) } else { self.brief(value) }
        };
        let message = match self.split(message) {
            Some((before, after)) => text(before) + &text(after),
            None if self.is(message, Kind::String) => text(message),
            None if message.is_nil() => return Ok(()),
            None => format!(
                "GC: {} WORDS RECLAIMED, {} FREE\n",
                self.statistics.reclaimed,
                self.free_words()
            ),
        };
        (0..missed).try_for_each(|_| self.put_quietly(&message))
    }
}
