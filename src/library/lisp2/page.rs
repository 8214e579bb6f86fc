//! Characters, lines and pages (Weissman, sections 2.1 to 2.3). Input and output follow the same
//! rules, each with its own file.

use super::description::Form;
use super::file::{File, Phase, Status};
use super::variables::{Control, Direction};
use crate::error::Result;
use crate::executor::Machine;
use crate::memory::Value;

/// What READCH finds.
#[derive(Clone, Copy, PartialEq)]
pub enum Found {
    Character(char),
    EndOfLine,
    /// The end of the file or of the medium.
    End,
}

/// Where printing goes on after a line has overflowed.
#[derive(Clone, Copy, PartialEq)]
pub enum Continuation {
    LeftMargin,
    FirstColumn,
}

impl File {
    /// Gets the current line ready for use, and says whether there is one.
    pub fn begin_line(&self, m: &mut Machine) -> Result<bool> {
        loop {
            match self.direction {
                Direction::In if !self.begin_reading(m)? => return Ok(false),
                Direction::In => {}
                Direction::Out => self.begin_writing(m)?,
            }
            if self.progress().margin_lines == 0 {
                return Ok(true);
            }
            self.update(|progress| progress.margin_lines -= 1);
            self.leave_line(m)?;
        }
    }

    /// Where a column of the current line is in the record.
    fn index(&self, m: &Machine, column: usize) -> Result<usize> {
        Ok((self.count(m, Control::Sumline)? - 1) * self.width + column - 1)
    }

    pub fn character_at(&self, m: &Machine, column: usize) -> Result<char> {
        Ok(m.memory.character(self.buffer(m)?, self.index(m, column)?).unwrap_or(' '))
    }

    fn put(&self, m: &mut Machine, column: usize, character: char) -> Result<()> {
        let (buffer, index) = (self.buffer(m)?, self.index(m, column)?);
        m.memory.set_character(buffer, index, character);
        Ok(())
    }

    fn leave_line(&self, m: &mut Machine) -> Result<()> {
        if self.phase() == Phase::Writing {
            // This fills the line with blanks.
            self.put(m, self.width, self.character_at(m, self.width)?)?;
        }
        self.next_line(m)
    }

    /// ENDIN or ENDOUT. Says whether there was a line to end.
    pub fn end_line(&self, m: &mut Machine) -> Result<bool> {
        let line = self.count(m, Control::Curline)? + 1;
        if !self.begin_line(m)? {
            return Ok(false);
        }
        self.leave_line(m)?;
        self.update(|progress| progress.lines += 1);
        self.set_count(m, Control::Curline, line);
        self.return_carriage(m)?;
        if line == self.count(m, Control::Bot)? && line <= self.count(m, Control::Page)? {
            match self.is_standard(m, Control::Boto) {
                true => self.end_page(m)?,
                false => self.call(m, Control::Boto)?,
            }
        }
        if self.count(m, Control::Curline)? > self.count(m, Control::Page)? {
            self.turn_page(m)?;
        }
        Ok(true)
    }

    /// ENDINP or ENDOUTP.
    pub fn end_page(&self, m: &mut Machine) -> Result<()> {
        let page = self.progress().pages;
        while self.progress().pages == page && self.end_line(m)? {}
        Ok(())
    }

    pub fn turn_page(&self, m: &mut Machine) -> Result<()> {
        let top = self.count(m, Control::Top)?;
        self.set_count(m, Control::Curline, top);
        self.update(|progress| {
            (progress.pages, progress.margin_lines) = (progress.pages + 1, top - 1)
        });
        Ok(())
    }

    /// The system's overflow functions for a cell: that of input, and that of output.
    pub fn standard_functions(control: Control) -> [&'static str; 2] {
        if control == Control::Rmgo { ["ENDIN", "ENDOUT"] } else { ["ENDINP", "ENDOUTP"] }
    }

    /// One cell serves both directions, so either's terminator in it means that of the one in use.
    pub fn is_standard(&self, m: &Machine, control: Control) -> bool {
        let function = self.get(m, control);
        function.is_nil()
            || File::standard_functions(control)
                .iter()
                .any(|name| m.memory.is_named(function, name))
    }

    /// The last column that can be used without overflow.
    pub fn last_column(&self, m: &Machine) -> Result<usize> {
        let (column, margin) = (self.count(m, Control::Curcol)?, self.count(m, Control::Rmg)?);
        Ok(if column <= margin { self.width.min(margin - 1) } else { self.width })
    }

    fn is_at_boundary(&self, m: &Machine) -> Result<bool> {
        let column = self.count(m, Control::Curcol)?;
        Ok(column > self.width || column == self.count(m, Control::Rmg)?)
    }

    /// Acts on the right margin and the last column. Says whether that ended the line.
    fn overflow(&self, m: &mut Machine) -> Result<bool> {
        let (column, before) = (self.count(m, Control::Curcol)?, self.progress());
        if column == self.count(m, Control::Rmg)?
            && column <= self.width
            && before.overflowing != Some(before.lines)
        {
            self.update(|progress| progress.overflowing = Some(before.lines));
            let outcome = match self.is_standard(m, Control::Rmgo) {
                true => self.end_line(m).map(drop),
                false => self.call(m, Control::Rmgo),
            };
            self.update(|progress| progress.overflowing = before.overflowing);
            outcome?;
        }
        while self.count(m, Control::Curcol)? > self.width && self.end_line(m)? {}
        Ok(self.progress().lines != before.lines)
    }

    /// READCH.
    pub fn read_character(&self, m: &mut Machine) -> Result<Found> {
        if !self.begin_line(m)? {
            return Ok(Found::End);
        }
        if self.is_at_boundary(m)? {
            if self.overflow(m)? {
                return Ok(Found::EndOfLine);
            }
            if self.count(m, Control::Curcol)? > self.width || !self.begin_line(m)? {
                return Ok(Found::End);
            }
        }
        let column = self.count(m, Control::Curcol)?;
        self.set_count(m, Control::Curcol, column + 1);
        self.set_status(m, Status::Within);
        self.character_at(m, column).map(Found::Character)
    }

    /// PRINCH of each character. A line of a text file could hold none of those that end it.
    pub fn print(&self, m: &mut Machine, text: &str, continuation: Continuation) -> Result<()> {
        for character in text.chars() {
            if ends_line(character) {
                self.end_line(m)?;
                continue;
            }
            self.begin_line(m)?;
            if self.is_at_boundary(m)? {
                if self.overflow(m)? && continuation == Continuation::FirstColumn {
                    self.set_count(m, Control::Curcol, 1);
                }
                self.begin_line(m)?;
            }
            let column = self.count(m, Control::Curcol)?.min(self.width);
            self.put(m, column, character)?;
            self.set_count(m, Control::Curcol, column + 1);
            self.set_status(m, Status::Within);
        }
        Ok(())
    }
}

pub fn ends_line(character: char) -> bool {
    matches!(character, '\0' | '\n' | '\r')
}

/// Lines and pages mean nothing in a binary file.
fn terminate(
    m: &mut Machine,
    direction: Direction,
    terminator: fn(&File, &mut Machine) -> Result<()>,
) -> Result<Value> {
    let file = File::selected(m, direction)?;
    if file.form == Form::Symbolic {
        terminator(&file, m)?;
    }
    Ok(Value::NIL)
}

pub fn end_line(m: &mut Machine, direction: Direction) -> Result<Value> {
    terminate(m, direction, |file, m| file.end_line(m).map(drop))
}

pub fn end_page(m: &mut Machine, direction: Direction) -> Result<Value> {
    terminate(m, direction, File::end_page)
}
