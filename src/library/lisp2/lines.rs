//! Where each line of the record being read came from, by which errors in data are placed; and
//! what becomes of a line that is too long for the record.

use super::connection::Framing;
use super::file::{BufferState, File};
use super::variables::Control;
use crate::error::{Code, Result};
use crate::executor::Machine;
use crate::io::{Line, Location};
use std::rc::Rc;

/// A line of the record, as its file has it.
pub struct SourceLine {
    /// Its first column.
    pub start: Location,
    /// It has more columns than IMAXCOL, so the record holds only its beginning.
    pub is_too_long: bool,
}

impl File {
    /// The lines of a symbolic record that the device has just given.
    pub fn source_lines(&self, m: &Machine, record: &str) -> Result<Vec<SourceLine>> {
        let last = self.connection.line_just_read(&m.io.units, record.into())?;
        if self.connection.framing == Framing::Tape {
            // A tape's record is shown as one long line.
            let line = Rc::new(last);
            let starts = (1..=record.chars().count().max(1)).step_by(self.width);
            let start = |column| Location { line: line.clone(), column };
            return Ok(starts
                .map(|at| SourceLine { start: start(at), is_too_long: false })
                .collect());
        }
        let first = (last.number + 1).saturating_sub(record.split('\n').count());
        let source_line = |(number, text): (usize, &str)| {
            let line = Line { file: last.file.clone(), number, text: text.into() };
            SourceLine {
                start: Location { line: Rc::new(line), column: 1 },
                is_too_long: text.len() > self.width && columns(text) > self.width,
            }
        };
        Ok((first..).zip(record.split('\n')).map(source_line).collect())
    }

    pub fn set_source_lines(&self, lines: Vec<SourceLine>) {
        self.update(|state| state.has_long_line = lines.iter().any(|line| line.is_too_long));
        self.source_lines.replace(lines);
    }

    /// Where a column of the current line is in the file.
    pub fn location(&self, m: &Machine, column: usize) -> Option<Location> {
        let index = self.count(m, Control::Sumline).ok()? - 1;
        let mut location = self.source_lines.borrow().get(index)?.start.clone();
        location.column += column.max(1) - 1;
        Some(location)
    }

    /// The whole of a line that is too long, if the record still holds its beginning as `held`.
    pub fn whole_line(&self, index: usize, held: &str) -> Option<String> {
        let lines = self.source_lines.borrow();
        let text = &lines.get(index).filter(|line| line.is_too_long)?.start.line.text;
        text.starts_with(held).then(|| text.clone())
    }

    /// Fails if the current line is too long to be read. Reading can then go on with the next.
    #[inline]
    pub fn check_line(&self, m: &mut Machine) -> Result<()> {
        if self.state().has_long_line { self.check_long_line(m) } else { Ok(()) }
    }

    #[cold]
    fn check_long_line(&self, m: &mut Machine) -> Result<()> {
        let index = self.count(m, Control::Sumline)? - 1;
        let is_long = self.source_lines.borrow().get(index).is_some_and(|line| line.is_too_long);
        let is_reading = matches!(self.buffer_state(), BufferState::Reading { .. });
        let Some(excess) = self.location(m, self.width + 1).filter(|_| is_long && is_reading)
        else {
            return Ok(());
        };
        self.end_line(m)?;
        let length = columns(&excess.line.text);
        let why =
            format!("{} has a line of {length} columns; IMAXCOL is {}", self.name, self.width);
        let help = format!(
            "the line is passed over; to read it, open the file with (HORIZONTAL 1 {} {})",
            length + 2,
            length + 1
        );
        Err(Code::Unit.error(why).in_data(excess.place(length - self.width)).help(help))
    }
}

fn columns(line: &str) -> usize {
    line.trim_end_matches(' ').chars().count()
}
