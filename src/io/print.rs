//! The listing on unit 6, and PRINT: an expression broken into lines.

use super::{Channel, Io, Margins};
use crate::error::Result;
use crate::memory::{Kind, Memory, Value};
use crate::printer::{self, Piece, Printer, Style, print_name};
use crate::read::TEXT_COLUMNS;
use crate::units::{Carriage, Lu};

/// The 7090's printer had 120 columns.
pub const PRINTER_COLUMNS: usize = 120;
/// The margins of a card, and of a teletype's line.
pub const CARD: Margins = Margins::of_width(TEXT_COLUMNS);

/// The root that holds the garbage collector's message: NIL for none, true for ours, a string to
/// print before each collection, or a pair of things to print before and after.
pub const COLLECTION_MESSAGE: &str = "collection message";

impl Io {
    /// Adds text to the print line. A line feed in it ends the line.
    pub fn put_text(&mut self, memory: &Memory, text: &str) -> Result<()> {
        self.announce_collections(memory)?;
        self.printer.write(text)
    }

    /// Adds a word to the print line, or to the next if this is full.
    pub fn put_word(&mut self, memory: &Memory, word: &str) -> Result<()> {
        self.announce_collections(memory)?;
        self.printer.write_word(word, self.margins)
    }

    /// Ends the print line, if anything is on it.
    pub fn finish_line(&mut self, memory: &Memory) -> Result<()> {
        self.announce_collections(memory)?;
        self.printer.finish_line()
    }

    /// Prints a whole line with its own carriage control.
    pub fn print_line(&mut self, memory: &Memory, carriage: Carriage, text: &str) -> Result<()> {
        self.finish_line(memory)?;
        self.printer.paper.feed.set(Some(carriage));
        self.printer.write(text)?;
        self.printer.write("\n")
    }

    /// Prints a line that a listing sets off with a blank one.
    pub fn print_heading(&mut self, memory: &Memory, text: &str) -> Result<()> {
        let carriage = if self.is_bare { Carriage::NextLine } else { Carriage::SkipLine };
        self.print_line(memory, carriage, text)
    }

    /// PRINT: the expression, and then the end of the line.
    pub fn print(&mut self, memory: &Memory, value: Value) -> Result<()> {
        self.announce_collections(memory)?;
        self.write_expression(memory, &self.printer, value, Style::Plain, self.margins)?;
        self.printer.write("\n")
    }

    /// Writes an expression on cards.
    pub fn punch(&mut self, memory: &Memory, lu: Lu, value: Value, style: Style) -> Result<()> {
        let channel = self.of_unit(lu)?;
        self.break_into_lines(memory, value, style, 0, CARD, |card| channel.write_line(card))
    }

    /// Writes an expression, and stays on its last line.
    pub fn write_expression(
        &self,
        memory: &Memory,
        channel: &Channel,
        value: Value,
        style: Style,
        margins: Margins,
    ) -> Result<()> {
        let mut is_first = true;
        self.break_into_lines(memory, value, style, channel.column.get(), margins, |line| {
            if !std::mem::take(&mut is_first) {
                channel.write("\n")?;
            }
            channel.write(line)
        })
    }

    /// Gives `write` the text of an expression a line at a time, of which the first begins at
    /// `column`. No atom is split.
    pub fn break_into_lines(
        &self,
        memory: &Memory,
        value: Value,
        style: Style,
        mut column: usize,
        margins: Margins,
        mut write: impl FnMut(&str) -> Result<()>,
    ) -> Result<()> {
        let mut printer = Printer::new(memory, value, self.syntax, style);
        let mut line = String::with_capacity(PRINTER_COLUMNS);
        // Where the latest piece begins in `line`.
        let mut start = 0;
        while let Some(piece) = printer.next(memory, &mut line) {
            let width = if line.len() == start + 1 { 1 } else { line[start..].chars().count() };
            if margins.breaks_before(column, width) && piece != Piece::Blank {
                write(line[..start].trim_end_matches(' '))?;
                line.drain(..start);
                column = 0;
            }
            column += width;
            start = line.len();
            self.printer.check_line_length(start)?;
            self.interrupts.check()?;
        }
        write(&line)
    }

    /// Prints the collector's message for the collections since the last output.
    pub fn announce_collections(&mut self, memory: &Memory) -> Result<()> {
        let collections = memory.statistics.collections;
        let missed = collections - std::mem::replace(&mut self.announced, collections);
        if missed == 0 {
            return Ok(());
        }
        let message = memory.root(COLLECTION_MESSAGE);
        let text = |value: Value| match value.is_atom() {
            true => print_name(memory, value),
            false => printer::brief(memory, value, self.syntax),
        };
        let message = match memory.split(message) {
            Some((before, after)) => text(before) + &text(after),
            None if memory.is(message, Kind::String) => text(message),
            None if message.is_nil() => return Ok(()),
            None => format!(
                "GC: {} WORDS RECLAIMED, {} FREE\n",
                memory.statistics.reclaimed,
                memory.free_words()
            ),
        };
        (0..missed).try_for_each(|_| self.printer.write(&message))
    }
}
