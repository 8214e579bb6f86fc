//! Printed output: the line being filled on unit 6, and expressions broken into records.

use super::Io;
use crate::error::Result;
use crate::memory::{Kind, Memory, Value};
use crate::printer::{self, Piece, Printer, Style, print_name};
use crate::units::{Carriage, Lu};

/// The 7090's printer had 120 columns.
pub const PRINTER_COLUMNS: usize = 120;
const CARD_COLUMNS: usize = 72;

/// The root that holds the garbage collector's message: NIL for none, true for ours, a string to
/// print before each collection, or a pair of things to print before and after.
pub const COLLECTION_MESSAGE: &str = "collection message";

#[derive(Default)]
pub struct PrintLine {
    text: String,
    /// The characters in `text`.
    column: usize,
    /// How the next line is to be fed, if not in the usual way.
    feed: Option<Carriage>,
    pub is_double_spaced: bool,
    /// Lines are not wrapped, and headings have no blank line before them: `--values`.
    is_bare: bool,
    /// Whether the listing has begun, so that its next heading wants a blank line before it.
    pub has_headings: bool,
    /// The collections that have been reported, if any are to be.
    announced: u64,
}

impl PrintLine {
    pub fn new(is_bare: bool) -> PrintLine {
        PrintLine { is_bare, ..PrintLine::default() }
    }

    pub fn column(&self) -> usize {
        self.column
    }

    /// Changes the count of characters on the line, and prints nothing.
    pub fn set_column(&mut self, column: usize) {
        self.column = column;
    }

    fn width(&self) -> usize {
        if self.is_bare { usize::MAX / 2 } else { PRINTER_COLUMNS }
    }
}

impl Io {
    /// Adds text to the print line. A line feed in it ends the line.
    pub fn put_text(&mut self, memory: &Memory, text: &str) -> Result<()> {
        self.announce_collections(memory)?;
        self.put_quietly(text)
    }

    fn put_quietly(&mut self, text: &str) -> Result<()> {
        for (index, part) in text.split('\n').enumerate() {
            if index > 0 {
                self.write_line()?;
            }
            self.line.text.push_str(part);
            self.line.column += part.chars().count();
        }
        Ok(())
    }

    /// Adds a word to the print line, or to the next if this is full.
    pub fn put_word(&mut self, memory: &Memory, word: &str) -> Result<()> {
        if self.line.column > 0 && self.line.column + word.chars().count() > self.line.width() {
            self.put_text(memory, "\n")?;
        }
        self.put_text(memory, word)
    }

    fn write_line(&mut self) -> Result<()> {
        let line = &mut self.line;
        let usual = if line.is_double_spaced { Carriage::SkipLine } else { Carriage::NextLine };
        let written = self.units.print(Lu::PRINTER, line.feed.take().unwrap_or(usual), &line.text);
        line.text.clear();
        line.column = 0;
        written
    }

    /// Ends the print line, if anything is on it.
    pub fn finish_line(&mut self, memory: &Memory) -> Result<()> {
        self.announce_collections(memory)?;
        self.line.column = 0;
        if self.line.text.is_empty() { Ok(()) } else { self.write_line() }
    }

    /// Prints a whole line with its own carriage control.
    pub fn print_line(&mut self, memory: &Memory, carriage: Carriage, text: &str) -> Result<()> {
        self.finish_line(memory)?;
        self.line.feed = Some(carriage);
        self.put_quietly(text)?;
        self.write_line()
    }

    /// Prints a line that a listing sets off with a blank one.
    pub fn print_heading(&mut self, memory: &Memory, text: &str) -> Result<()> {
        let carriage = if self.line.is_bare { Carriage::NextLine } else { Carriage::SkipLine };
        self.print_line(memory, carriage, text)
    }

    /// PRINT: the expression, and then the end of the line.
    pub fn print(&mut self, memory: &Memory, value: Value) -> Result<()> {
        self.announce_collections(memory)?;
        let columns = self.line.column..self.line.width();
        self.break_into_lines(memory, value, Style::Plain, columns, |io, line| {
            io.put_quietly(line)?;
            io.write_line()
        })
    }

    /// Writes an expression on cards.
    pub fn punch(&mut self, memory: &Memory, lu: Lu, value: Value, style: Style) -> Result<()> {
        self.break_into_lines(memory, value, style, 0..CARD_COLUMNS, |io, card| {
            io.units.write(lu, card.as_bytes())
        })
    }

    /// Gives `write` the text of an expression a line at a time. No atom is split. `columns` is
    /// what is left of the first line; later ones begin at column 0.
    pub fn break_into_lines(
        &mut self,
        memory: &Memory,
        value: Value,
        style: Style,
        columns: std::ops::Range<usize>,
        mut write: impl FnMut(&mut Io, &str) -> Result<()>,
    ) -> Result<()> {
        let mut printer = Printer::new(memory, value, self.syntax, style);
        let mut line = String::new();
        let mut column = columns.start;
        // Where the latest piece begins in `line`.
        let mut start = 0;
        while let Some(piece) = printer.next(memory, &mut line) {
            let length = line[start..].chars().count();
            if column > 0 && column + length > columns.end && piece != Piece::Blank {
                write(self, line[..start].trim_end_matches(' '))?;
                line.drain(..start);
                column = 0;
            }
            column += length;
            start = line.len();
            self.interrupts.check()?;
        }
        write(self, &line)
    }

    /// Prints the collector's message for the collections since the last output.
    pub fn announce_collections(&mut self, memory: &Memory) -> Result<()> {
        let collections = memory.statistics.collections;
        let missed = collections - std::mem::replace(&mut self.line.announced, collections);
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
        (0..missed).try_for_each(|_| self.put_quietly(&message))
    }
}
