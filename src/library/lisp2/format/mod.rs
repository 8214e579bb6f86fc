//! Formatted data in the manner of FORTRAN: Abrahams's criterion (b), for which the memo has no
//! design. A FORTRAN record is a line of the selected file.

mod fields;
mod parse;
mod real;

use super::description::{COUNTS, count};
use super::file::File;
use super::page::ends_line;
use super::print::output;
use super::progress::BufferState;
use super::read::input;
use super::variables::Control;
use crate::error::{Code, Place, Result};
use crate::executor::Machine;
use crate::library::data::string;
use crate::memory::{ListBuilder, Value};
use crate::printer::print_name;
use crate::read::Location;
use crate::units::{check_length, failure};
use parse::{Descriptor, Format};

fn is_field(descriptor: &Descriptor) -> bool {
    matches!(descriptor, Descriptor::Field(_))
}

impl Format {
    fn of(m: &Machine, text: Value) -> Result<Format> {
        Format::parse(&print_name(&m.memory, string(m, text)?))
    }

    fn fields(&self) -> usize {
        self.descriptors.iter().filter(|descriptor| is_field(descriptor)).count()
    }

    /// Visits the descriptors that so many values call for: up to the first field with no value.
    /// Each comes with the scale factor, which holds until the next P, even if the format begins again.
    fn walk(
        &self,
        mut values: usize,
        mut visit: impl FnMut(&Descriptor, i32) -> Result<()>,
    ) -> Result<()> {
        let mut descriptors = &self.descriptors[..];
        let again = &self.descriptors[self.reversion..];
        if values > self.fields() && !again.iter().any(is_field) {
            return Err(Code::BadArgument.error("the format has no field for the rest of the data"));
        }
        let mut scale = 0;
        loop {
            for descriptor in descriptors {
                match values.checked_sub(is_field(descriptor).into()) {
                    Some(left) => values = left,
                    None => return Ok(()),
                }
                if let Descriptor::Scale(factor) = *descriptor {
                    scale = factor;
                }
                visit(descriptor, scale)?;
            }
            if values == 0 {
                return Ok(());
            }
            visit(&Descriptor::NextRecord, scale)?;
            descriptors = again;
        }
    }
}

/// The record's column, from 0, after a descriptor that only moves.
fn moved(column: usize, descriptor: &Descriptor) -> usize {
    match *descriptor {
        Descriptor::Skip(columns) => column + columns,
        Descriptor::Back(columns) => column.saturating_sub(columns),
        Descriptor::Tab(to) => to - 1,
        _ => column,
    }
}

/// The records that a format makes of some values.
fn records(m: &Machine, format: &Format, values: &[Value]) -> Result<Vec<Vec<char>>> {
    let mut records = Vec::new();
    let mut record = Vec::new();
    let mut column = 0;
    let mut total = 0;
    let mut rest = values.iter();
    format.walk(values.len(), |descriptor, scale| {
        let text = match descriptor {
            Descriptor::NextRecord => "\n".into(),
            Descriptor::Literal(literal) => literal.to_string(),
            Descriptor::Field(field) => {
                field.write(m, *rest.next().unwrap_or(&Value::NIL), scale)?
            }
            // Moving adds nothing, unless something is printed after it.
            _ => {
                column = moved(column, descriptor);
                return Ok(());
            }
        };
        check_length(total + column + text.len())
            .map_err(|why| failure("the formatted text", &why))?;
        for character in text.chars() {
            if ends_line(character) {
                total += record.len() + 1;
                records.push(std::mem::take(&mut record));
                column = 0;
            } else {
                record.resize(record.len().max(column + 1), ' ');
                record[column] = character;
                column += 1;
            }
        }
        Ok(())
    })?;
    records.push(record);
    Ok(records)
}

/// Nothing is printed unless every value suits its field, and every record fits its line.
pub fn printformat(m: &mut Machine, format: Value, list: Value) -> Result<Value> {
    let file = output(m)?;
    let format = Format::of(m, format)?;
    if list.is_atom() && !list.is_nil() {
        return Err(m.wrong(Code::BadArgument, list, "a list of values"));
    }
    let records = records(m, &format, &m.memory.items(list)?)?;
    file.begin_line(m)?;
    for (index, record) in records.iter().enumerate() {
        let first = file.count(m, if index == 0 { Control::Curcol } else { Control::Lmg })?;
        file.check_room(first, record)?;
    }
    records.iter().try_for_each(|record| file.print_record(m, record)).map(|()| list)
}

impl File {
    /// Fails if a record that begins in this column would pass the last.
    fn check_room(&self, first: usize, record: &[char]) -> Result<()> {
        match record.iter().rposition(|&character| character != ' ').map(|index| first + index) {
            Some(last) if last > self.width => {
                let why = format!(
                    "the format makes a line of {last} columns; MAXCOL of {} is {}",
                    self.name, self.width
                );
                let help = format!(
                    "end the line sooner with `/`, or print on a file opened with (HORIZONTAL 1 {} {last})",
                    last + 1
                );
                Err(Code::Unit.error(why).help(help))
            }
            _ => Ok(()),
        }
    }

    /// Prints a record, and ends the line. As on a card, the right margin does not count.
    fn print_record(&self, m: &mut Machine, record: &[char]) -> Result<()> {
        self.begin_line(m)?;
        let first = self.count(m, Control::Curcol)?;
        // The bottom-line function may have moved it since the record was measured.
        self.check_room(first, record)?;
        for (column, &character) in (first..=self.width).zip(record) {
            self.put(m, column, character)?;
        }
        self.end_line(m).map(drop)
    }

    /// The current line from the current column. Like a card, it counts up to its last column.
    fn rest_of_line(&self, m: &Machine) -> Result<Vec<char>> {
        (self.count(m, Control::Curcol)?..=self.width)
            .map(|column| self.character_at(m, column))
            .collect()
    }

    /// Reads the rest of the line; `None` at the end of the file.
    fn take_line(&self, m: &mut Machine) -> Result<Option<Record>> {
        if !self.begin_line(m)? {
            return Ok(None);
        }
        self.check_line(m)?;
        let start = self.location(m, self.count(m, Control::Curcol)?);
        let characters = self.rest_of_line(m)?;
        self.end_line(m).map(|_| Some(Record { characters, start }))
    }
}

/// A record that is being read.
struct Record {
    characters: Vec<char>,
    start: Option<Location>,
}

impl Record {
    /// The place in the file of so many characters from a column of the record, counted from 0.
    fn place(&self, column: usize, width: usize) -> Option<Place> {
        self.start.as_ref().map(|start| start.line.place(start.column + column, width))
    }
}

/// The list of so many values, or else of one for each field; EOF if the file has ended.
pub fn readformat(m: &mut Machine, format: Value, wanted: Value) -> Result<Value> {
    let file = input(m)?;
    let format = Format::of(m, format)?;
    let asked =
        wanted.some().map(|wanted| count(m, wanted, 0..=*COUNTS.end(), "a number of values"));
    let wanted = asked.unwrap_or(Ok(format.fields()))?;
    // The blanks that READ has left on a line are no record.
    if matches!(file.buffer_state(), BufferState::Reading { .. })
        && file.begin_line(m)?
        && file.count(m, Control::Curcol)? > file.count(m, Control::Lmg)?
        && file.rest_of_line(m)?.iter().all(|&character| character == ' ')
    {
        file.end_line(m)?;
    }
    let Some(mut line) = file.take_line(m)? else { return m.memory.intern("EOF") };
    let mut values = ListBuilder::new();
    let mut column = 0;
    format.walk(wanted, |descriptor, scale| {
        match descriptor {
            Descriptor::Literal(literal) => column += literal.chars().count(),
            Descriptor::NextRecord => {
                let cut_short = || {
                    let why =
                        format!("{} ends after this line, and the format wants another", file.name);
                    Code::EndOfFile.error(why).in_data(line.place(0, 1))
                };
                line = file.take_line(m)?.ok_or_else(cut_short)?;
                column = 0;
            }
            Descriptor::Field(field) => {
                let rest = line.characters.iter().skip(column);
                let text: String = match field.width() {
                    Some(width) => rest.chain(std::iter::repeat(&' ')).take(width).collect(),
                    None => String::from_iter(rest).trim_end_matches(' ').to_owned(),
                };
                let width = text.chars().count();
                let value = field
                    .read(m, &text, scale)
                    .map_err(|error| error.in_data(line.place(column, width)))?;
                values.push(&mut m.memory, value)?;
                column += width;
            }
            _ => column = moved(column, descriptor),
        }
        Ok(())
    })?;
    Ok(values.finish())
}
