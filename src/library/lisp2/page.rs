//! Characters, lines and pages (Weissman, sections 2.1 to 2.3). Input and output follow the same
//! rules, each with its own file.

use super::description::Form;
use super::file::{File, Status};
use super::progress::BufferState;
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
            if self.state().margin_lines == 0 {
                return Ok(true);
            }
            self.update(|state| state.margin_lines -= 1);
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

    pub fn put(&self, m: &mut Machine, column: usize, character: char) -> Result<()> {
        let buffer = self.buffer(m)?;
        let index = self.index(m, column)?;
        m.memory.set_character(buffer, index, character);
        Ok(())
    }

    fn leave_line(&self, m: &mut Machine) -> Result<()> {
        if self.buffer_state() == BufferState::Writing {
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
        let page = self.state().pages;
        self.leave_line(m)?;
        self.update(|state| state.lines += 1);
        self.set_count(m, Control::Curline, line);
        self.return_carriage(m)?;
        if line == self.count(m, Control::Bot)? && line <= self.count(m, Control::Page)? {
            if self.is_standard(m, Control::Boto) {
                self.end_page(m)?;
            } else {
                self.call(m, Control::Boto)?;
            }
        }
        if self.count(m, Control::Curline)? > self.count(m, Control::Page)? {
            self.turn_page(m)?;
        }
        if self.state().pages != page
            && self.count(m, Control::Curline)? == self.count(m, Control::Top)?
        {
            self.update(|state| state.page_filled_at = Some(state.lines));
        }
        Ok(true)
    }

    /// ENDINP or ENDOUTP. If the text has just filled a page, that was the page to be ended.
    pub fn end_page(&self, m: &mut Machine) -> Result<()> {
        let page = self.state().pages;
        let is_ended = self.state().page_filled_at == Some(self.state().lines)
            && self.count(m, Control::Curcol)? == self.count(m, Control::Lmg)?;
        while !is_ended && self.state().pages == page && self.end_line(m)? {}
        self.update(|state| state.page_filled_at = None);
        Ok(())
    }

    pub fn turn_page(&self, m: &mut Machine) -> Result<()> {
        let top = self.count(m, Control::Top)?;
        self.set_count(m, Control::Curline, top);
        self.update(|state| {
            state.pages += 1;
            state.page_filled_at = None;
            state.margin_lines = top - 1;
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
        let column = self.count(m, Control::Curcol)?;
        let margin = self.count(m, Control::Rmg)?;
        Ok(if column <= margin { self.width.min(margin - 1) } else { self.width })
    }

    fn is_at_boundary(&self, m: &Machine) -> Result<bool> {
        let column = self.count(m, Control::Curcol)?;
        Ok(column > self.width || column == self.count(m, Control::Rmg)?)
    }

    /// Acts on the right margin and the last column. Says whether that ended the line.
    fn overflow(&self, m: &mut Machine) -> Result<bool> {
        let column = self.count(m, Control::Curcol)?;
        let before = self.state();
        if column == self.count(m, Control::Rmg)?
            && column <= self.width
            && before.overflowing != Some(before.lines)
        {
            self.update(|state| state.overflowing = Some(before.lines));
            let outcome = self.call_margin_function(m, column);
            self.update(|state| state.overflowing = before.overflowing);
            outcome?;
        }
        while self.count(m, Control::Curcol)? > self.width && self.end_line(m)? {}
        Ok(self.state().lines != before.lines)
    }

    fn call_margin_function(&self, m: &mut Machine, column: usize) -> Result<()> {
        if !self.is_standard(m, Control::Rmgo) {
            return self.call(m, Control::Rmgo);
        }
        if self.direction == Direction::In {
            self.warn_of_unread_text(m, column)?;
        }
        self.end_line(m).map(drop)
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
        self.check_line(m)?;
        let column = self.count(m, Control::Curcol)?;
        self.set_count(m, Control::Curcol, column + 1);
        self.set_status(m, Status::Within);
        self.character_at(m, column).map(Found::Character)
    }

    /// Passes over blanks as far as the margin, as READCH would. It has just given a character.
    pub fn pass_blanks(&self, m: &mut Machine) -> Result<()> {
        let mut column = self.count(m, Control::Curcol)?;
        let last_column = self.last_column(m)?;
        let buffer = self.buffer(m)?;
        let first = self.index(m, 1)?;
        while column <= last_column && m.memory.character(buffer, first + column - 1) == Some(' ') {
            column += 1;
        }
        self.set_count(m, Control::Curcol, column);
        Ok(())
    }

    /// PRINCH of each character. A line of a text file could hold none of those that end it.
    pub fn print(&self, m: &mut Machine, text: &str, continuation: Continuation) -> Result<()> {
        let mut characters = text.chars().peekable();
        while let Some(character) = characters.next() {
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
            let mut column = self.count(m, Control::Curcol)?.min(self.width);
            let last_column = self.last_column(m)?;
            let buffer = self.buffer(m)?;
            let first = self.index(m, 1)?;
            m.memory.set_character(buffer, first + column - 1, character);
            // Nothing can happen before the margin.
            while column < last_column
                && let Some(next) = characters.next_if(|&next| !ends_line(next))
            {
                m.memory.set_character(buffer, first + column, next);
                column += 1;
            }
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
