//! Writing on a channel: the line being filled, where it breaks, and how it is fed.

use super::Channel;
use crate::error::Result;
use crate::units::{Carriage, visible};
use std::cell::Cell;

/// The columns within which a line is filled, counted from 0.
#[derive(Clone, Copy)]
pub struct Margins {
    pub left: usize,
    pub right: usize,
}

impl Margins {
    /// For lines that are never broken.
    pub const NONE: Margins = Margins::of_width(usize::MAX / 2);

    pub const fn of_width(right: usize) -> Margins {
        Margins { left: 0, right }
    }

    /// Whether a word that begins at this column would pass the right margin.
    #[inline]
    pub fn is_passed(self, column: usize, width: usize) -> bool {
        column + width > self.right
    }

    /// Such a word begins a new line, unless it is at the beginning of one already.
    #[inline]
    pub fn breaks_before(self, column: usize, width: usize) -> bool {
        column > self.left && self.is_passed(column, width)
    }
}

/// How lines are put on the page. A file has none of this.
#[derive(Default)]
pub struct Paper {
    /// Carriage control is kept in column 1, and not rendered for people.
    pub is_raw: bool,
    /// Control characters are shown as their pictures.
    pub pictures_controls: bool,
    pub is_double_spaced: Cell<bool>,
    /// How the next line is to be fed, if not in the usual way.
    pub feed: Cell<Option<Carriage>>,
}

impl Channel {
    /// Adds text to the line. A line feed in it ends the line.
    pub fn write(&self, text: &str) -> Result<()> {
        if self.is_closed() {
            return Ok(());
        }
        if let Some(bytes) = &self.bytes {
            let written = bytes.borrow_mut().write(self.pointer.get(), text);
            self.pointer.set(written.map_err(|why| self.failure(&why))?);
            text.chars().for_each(|character| self.count_column(character));
            return Ok(());
        }
        let mut rest = text;
        while let Some((line, more)) = rest.split_once('\n') {
            self.add_to_line(line);
            self.end_line()?;
            rest = more;
        }
        self.check_line_length(self.unfinished_line.borrow().len())?;
        self.add_to_line(rest);
        Ok(())
    }

    /// A line that never ends must not fill the host's memory.
    #[inline]
    pub fn check_line_length(&self, bytes: usize) -> Result<()> {
        const SHORT: usize = 4096;
        if bytes <= SHORT {
            return Ok(());
        }
        self.quota.clone().unwrap_or_default().check_line(bytes).map_err(|why| self.failure(&why))
    }

    fn add_to_line(&self, text: &str) {
        let count = text.chars().count();
        self.unfinished_line.borrow_mut().push_str(text);
        self.column.update(|column| column + count);
        self.pointer.update(|pointer| pointer + count as u64);
    }

    /// Adds a word to the line, or to the next if it does not fit.
    pub fn write_word(&self, word: &str, margins: Margins) -> Result<()> {
        if margins.breaks_before(self.column.get(), word.chars().count()) {
            self.write("\n")?;
        }
        self.write(word)
    }

    fn end_line(&self) -> Result<()> {
        let mut line = self.unfinished_line.borrow_mut();
        let written = self.write_line(&line);
        line.clear();
        self.column.set(0);
        self.pointer.update(|pointer| pointer + 1);
        written
    }

    /// Ends the line, if anything is on it.
    pub fn finish_line(&self) -> Result<()> {
        self.column.set(0);
        if self.unfinished_line.borrow().is_empty() { Ok(()) } else { self.end_line() }
    }

    /// Writes a whole line that the program has filled for itself, in ISPACE.
    pub fn write_line(&self, line: &str) -> Result<()> {
        let Paper { is_raw, pictures_controls, is_double_spaced, feed } = &self.paper;
        let usual = if is_double_spaced.get() { Carriage::SkipLine } else { Carriage::NextLine };
        let line = if *pictures_controls { visible(line) } else { line.into() };
        self.lines_passed.update(|lines| lines.wrapping_add(1));
        match feed.take().unwrap_or(usual) {
            carriage if *is_raw => self.unit.write(&[&[carriage as u8], line.as_bytes()].concat()),
            Carriage::NextLine => self.unit.write(line.as_bytes()),
            Carriage::SkipLine => {
                self.unit.write(b"").and_then(|()| self.unit.write(line.as_bytes()))
            }
            Carriage::NewPage => self.unit.write(&[b"\x0c", line.as_bytes()].concat()),
        }
    }
}
