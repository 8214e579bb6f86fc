//! Where each line of the record being read came from, by which errors in data are placed; and
//! what becomes of a line that is too long for the record.

use super::connection::Framing;
use super::file::File;
use super::progress::{BufferState, Source};
use super::variables::Control;
use crate::error::{Code, Result};
use crate::executor::Machine;
use crate::read::{InputLine, Location};
use std::rc::Rc;

impl File {
    /// Notes where a symbolic record came from, that the device has just given.
    pub fn note_record(&self, m: &Machine, record: String) {
        let line = self.connection.source(&m.io).line_just_read(record);
        if self.connection.framing == Framing::Tape {
            self.set_source(Source::SideBySide(Location { line: Rc::new(line), column: 1 }));
        } else {
            let has_long_line = line.text.split('\n').any(|text| self.is_too_long(text));
            self.set_source(Source::Joined(line));
            self.update(|state| state.has_long_line = has_long_line);
        }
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
                Rc::new(InputLine::new(last.file.clone(), number, text.into()))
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

    /// Warns if the right margin is about to end a line that has more on it. `column` is the margin's.
    pub fn warn_of_unread_text(&self, m: &Machine, column: usize) -> Result<()> {
        let start = (self.count(m, Control::Sumline)? - 1) * self.width;
        let buffer = self.buffer(m)?;
        let is_blank = |index| m.memory.character(buffer, index).is_none_or(char::is_whitespace);
        if (start + column - 1..start + self.width).all(is_blank) {
            return Ok(());
        }
        let Some(Location { line, .. }) = self.location(m, 1) else { return Ok(()) };
        let mut text = String::new();
        m.memory.push_characters(buffer, start..start + self.width, &mut text);
        let help = format!(
            "to read it, open the file with (HORIZONTAL 1 {} {})",
            self.width + 1,
            self.width
        );
        let line = InputLine::new(line.file.clone(), line.number, text);
        self.connection.source(&m.io).warn_of_cut(
            &line,
            column - 1,
            &format!("since IRMG is {column}"),
            &help,
        );
        Ok(())
    }

    /// A line of the record as the file has it, if it is too long.
    fn long_line(&self, index: usize) -> Option<Rc<InputLine>> {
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
        let (BufferState::Reading { .. }, Some(line)) =
            (self.buffer_state(), self.long_line(index))
        else {
            return Ok(());
        };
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
