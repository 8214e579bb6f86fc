//! Formatted data in the manner of FORTRAN: Abrahams's criterion (b), for which the memo has no
//! design. A FORTRAN record is a line of the selected file.

mod fields;
mod parse;

use super::description::{COUNTS, count};
use super::file::{File, Phase};
use super::page::Continuation;
use super::print::output;
use super::read::input;
use super::variables::Control;
use crate::error::{Code, Result};
use crate::executor::Machine;
use crate::library::data::string;
use crate::memory::{ListBuilder, Value};
use crate::printer::print_name;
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
    fn walk(
        &self,
        mut values: usize,
        mut visit: impl FnMut(&Descriptor) -> Result<()>,
    ) -> Result<()> {
        let (mut descriptors, again) = (&self.descriptors[..], &self.descriptors[self.reversion..]);
        if values > self.fields() && !again.iter().any(is_field) {
            return Err(Code::BadArgument.error("the format has no field for the rest of the data"));
        }
        loop {
            for descriptor in descriptors {
                match values.checked_sub(is_field(descriptor).into()) {
                    Some(left) => values = left,
                    None => return Ok(()),
                }
                visit(descriptor)?;
            }
            if values == 0 {
                return Ok(());
            }
            visit(&Descriptor::NextRecord)?;
            descriptors = again;
        }
    }
}

/// Nothing is printed unless every value suits its field.
pub fn printformat(m: &mut Machine, format: Value, list: Value) -> Result<Value> {
    let (file, format, values) = (output(m)?, Format::of(m, format)?, m.memory.items(list)?);
    if list.is_atom() && !list.is_nil() {
        return Err(m.wrong(Code::BadArgument, list, "a list of values"));
    }
    let (mut text, mut skipped, mut rest) = (String::new(), 0, values.iter());
    format.walk(values.len(), |descriptor| {
        // X only moves on, so it adds nothing at the end of a record.
        let (blanks, piece) = match descriptor {
            Descriptor::Skip(columns) => {
                skipped += columns;
                return check_length(skipped).map_err(|why| failure("the record", &why));
            }
            Descriptor::NextRecord => (0, "\n".into()),
            Descriptor::Literal(literal) => (skipped, literal.to_string()),
            Descriptor::Field(field) => {
                (skipped, field.write(m, *rest.next().unwrap_or(&Value::NIL))?)
            }
        };
        text.extend([" ".repeat(blanks), piece]);
        skipped = 0;
        check_length(text.len()).map_err(|why| failure("the formatted text", &why))
    })?;
    file.print(m, &(text + "\n"), Continuation::LeftMargin).map(|()| list)
}

impl File {
    /// The current line from the current column. Like a card, it counts up to its last column.
    fn rest_of_line(&self, m: &Machine) -> Result<Vec<char>> {
        (self.count(m, Control::Curcol)?..=self.width)
            .map(|column| self.character_at(m, column))
            .collect()
    }

    /// Reads the rest of the line; `None` at the end of the file.
    fn take_line(&self, m: &mut Machine) -> Result<Option<Vec<char>>> {
        if !self.begin_line(m)? {
            return Ok(None);
        }
        let line = self.rest_of_line(m)?;
        self.end_line(m).map(|_| Some(line))
    }
}

/// The list of so many values, or else of one for each field; EOF if the file has ended.
pub fn readformat(m: &mut Machine, format: Value, wanted: Value) -> Result<Value> {
    let (file, format) = (input(m)?, Format::of(m, format)?);
    let asked =
        wanted.some().map(|wanted| count(m, wanted, 0..=*COUNTS.end(), "a number of values"));
    let wanted = asked.unwrap_or(Ok(format.fields()))?;
    // The blanks that READ has left on a line are no record.
    if matches!(file.phase(), Phase::Reading { .. })
        && file.begin_line(m)?
        && file.count(m, Control::Curcol)? > file.count(m, Control::Lmg)?
        && file.rest_of_line(m)?.iter().all(|&character| character == ' ')
    {
        file.end_line(m)?;
    }
    let Some(mut line) = file.take_line(m)? else { return m.memory.intern("EOF") };
    let (mut values, mut column) = (ListBuilder::new(), 0);
    format.walk(wanted, |descriptor| {
        match descriptor {
            Descriptor::Skip(columns) => column += columns,
            Descriptor::Literal(literal) => column += literal.chars().count(),
            Descriptor::NextRecord => {
                (line, column) = (file.take_line(m)?.ok_or_else(|| file.exhausted())?, 0)
            }
            Descriptor::Field(field) => {
                let rest = line.iter().skip(column);
                let text = match field.width() {
                    Some(width) => rest.chain(std::iter::repeat(&' ')).take(width).collect(),
                    None => String::from_iter(rest).trim_end_matches(' ').to_owned(),
                };
                column += text.chars().count();
                let value = field.read(m, &text)?;
                values.push(&mut m.memory, value)?;
            }
        }
        Ok(())
    })?;
    Ok(values.finish())
}
