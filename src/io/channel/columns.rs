//! Whether the lines of a data file are card images. It is decided once for the file, by the rule
//! for a deck, when the first line longer than 72 columns is met.

use super::Channel;
use crate::error::{Note, Result};
use crate::read::{Columns, InputLine, TEXT_COLUMNS, guess_columns, has_sequence_field, is_long};
use crate::units::{Device, Record};
use std::io;

/// To decide, we look ahead until we have seen so many long lines, or so many in all.
const LONG_LINES_SEEN: usize = 200;
const LINES_SEEN: usize = 20_000;

impl Channel {
    /// Which columns count in a line that the unit has just given.
    pub(super) fn columns_of(&self, line: &InputLine) -> Result<Columns> {
        // A line of just 72 columns does not run on: that is how MPRINT may end one.
        if !is_long(&line.text) {
            return Ok(Columns::All);
        }
        let columns = match self.columns.get() {
            Some(columns) => columns,
            None => {
                let ahead = self.unit.moving(look_ahead)?;
                let before = "\n".repeat(line.number.saturating_sub(1).min(LINES_SEEN));
                guess_columns(&format!("{before}{}\n{ahead}", line.text))
            }
        };
        self.columns.set(Some(columns));
        if columns == Columns::SeventyTwo {
            let why = "since this file is read as card images";
            self.warn_of_cut(line, TEXT_COLUMNS, why, "read whole lines with --columns all");
        }
        Ok(columns)
    }

    /// Warns, once for the file, if a line has text after so many columns that is no sequence field.
    pub fn warn_of_cut(&self, line: &InputLine, columns: usize, why: &str, help: &str) {
        let lost = line.text.trim_end().chars().count().saturating_sub(columns);
        if lost > 0 && !(columns == TEXT_COLUMNS && has_sequence_field(&line.text)) {
            self.warn_once(|| {
                let warning = Note::new(format!("text after column {columns} is dropped, {why}"));
                warning.at(line.place(columns + 1, lost)).help(help)
            });
        }
    }
}

/// The next lines of a device, which is left where it was. One that cannot go back gives none.
fn look_ahead(device: &mut dyn Device) -> io::Result<String> {
    let mut lines = String::new();
    if device.backspace()? == Record::End {
        return Ok(lines);
    }
    device.read()?;
    let start = device.records_passed();
    let mut long_lines = 0;
    for _ in 0..LINES_SEEN {
        match device.read() {
            Ok(Record::Mark) => {
                device.backspace()?;
                break;
            }
            Ok(record @ Record::Data(_)) => {
                let line = record.into_text().unwrap_or_default();
                long_lines += usize::from(is_long(&line));
                lines.extend([&line, "\n"]);
            }
            // A fault is reported when the program comes to it.
            Ok(Record::End) | Err(_) => break,
        }
        if long_lines == LONG_LINES_SEEN {
            break;
        }
    }
    while device.records_passed() > start && device.backspace()? != Record::End {}
    Ok(lines)
}
