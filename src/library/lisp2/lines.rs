//! Where each line of the record being read came from, by which errors in data are placed; and
//! what becomes of a line that is too long for the record.

use super::channel::{BufferState, Source};
use super::connection::Framing;
use super::file::File;
use super::variables::Control;
use crate::error::{Code, Result};
use crate::executor::Machine;
use crate::io::{Line, Location};
use std::rc::Rc;

impl File {
    /// Notes where a symbolic record came from, that the device has just given.
    pub fn note_record(&self, m: &Machine, record: String) -> Result<()> {
        let line = self.connection.line_just_read(&m.io.units, record)?;
        if self.connection.framing == Framing::Tape {
            self.set_source(Source::SideBySide(Location { line: Rc::new(line), column: 1 }));
        } else {
            let has_long_line = line.text.split('\n').any(|text| self.is_too_long(text));
            self.set_source(Source::Joined(line));
            self.update(|state| state.has_long_line = has_long_line);
        }
        Ok(())
    }

    pub fn set_source(&self, source: Source) {
        self.update(|state| state.has_long_line = false);
        self.source.replace(source);
    }

    /// Whether a line has more columns than IMAXCOL, so that the record holds only its beginning.
    fn is_too_long(&self, text: &str) -> bool {
        text.len() > self.width && columns(text) > self.width
    }

    /// Where a line of the record, counted from 0, begins in the file.
    pub fn line_start(&self, index: usize) -> Option<Location> {
        let mut source = self.source.borrow_mut();
        if let Source::Joined(last) = &*source {
            let first = (last.number + 1).saturating_sub(last.text.split('\n').count());
            let line = |(number, text): (usize, &str)| {
                Rc::new(Line { file: last.file.clone(), number, text: text.into() })
            };
            *source = Source::Separate((first..).zip(last.text.split('\n')).map(line).collect());
        }
        match &*source {
            Source::SideBySide(start) => {
                Some(Location { column: start.column + index * self.width, ..start.clone() })
            }
            Source::Separate(lines) => {
                Some(Location { line: lines.get(index)?.clone(), column: 1 })
            }
            Source::None | Source::Joined(_) => None,
        }
    }

    /// Where a column of the current line is in the file.
    pub fn location(&self, m: &Machine, column: usize) -> Option<Location> {
        let mut location = self.line_start(self.count(m, Control::Sumline).ok()? - 1)?;
        location.column += column.max(1) - 1;
        Some(location)
    }

    /// A line of the record as the file has it, if it is too long.
    fn long_line(&self, index: usize) -> Option<Rc<Line>> {
        let start = self.state().has_long_line.then(|| self.line_start(index))??;
        self.is_too_long(&start.line.text).then_some(start.line)
    }

    /// The whole of a line that is too long, if the record still holds its beginning as `held`.
    pub fn whole_line(&self, index: usize, held: &str) -> Option<String> {
        let line = self.long_line(index)?;
        line.text.starts_with(held).then(|| line.text.clone())
    }

    /// Fails if the current line is too long to be read. Reading can then go on with the next.
    #[inline]
    pub fn check_line(&self, m: &mut Machine) -> Result<()> {
        if self.state().has_long_line { self.check_long_line(m) } else { Ok(()) }
    }

    #[cold]
    fn check_long_line(&self, m: &mut Machine) -> Result<()> {
        let index = self.count(m, Control::Sumline)? - 1;
        let is_reading = matches!(self.buffer_state(), BufferState::Reading { .. });
        let Some(line) = self.long_line(index).filter(|_| is_reading) else { return Ok(()) };
        self.end_line(m)?;
        let length = columns(&line.text);
        let why =
            format!("{} has a line of {length} columns; IMAXCOL is {}", self.name, self.width);
        let help = format!(
            "the line is passed over; to read it, open the file with (HORIZONTAL 1 {} {})",
            length + 2,
            length + 1
        );
        Err(Code::Unit
            .error(why)
            .in_data(line.place(self.width + 1, length - self.width))
            .help(help))
    }
}

fn columns(line: &str) -> usize {
    line.trim_end_matches(' ').chars().count()
}
