//! Printing on the selected output. Each output file has its own line being filled.

use super::open_file::Output;
use super::state::library_state;
use crate::error::{Code, Result};
use crate::executor::{Builtin, Machine, subr0, subr1};
use crate::io::{Io, PRINTER_COLUMNS};
use crate::memory::{Memory, Value};
use crate::printer::{Style, print_name};
use std::cell::RefCell;
use std::rc::Rc;

/// The root that holds what OTLL has set, or NIL.
pub const LINE_LENGTH: &str = "line length";
/// Of a card, and of a teletype's line.
const SHORT_LINE: usize = 72;
const LONGEST_LINE: usize = 32767;

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr1("PRINT", "Prints x on the selected output, and ends the line.", print).frameless(),
    subr1("PRIN1", "Prints x on the selected output, and stays on the line.", prin1).frameless(),
    subr0("TERPRI", "Ends the line of the selected output, even if it is empty.", terpri),
    subr1("XTAB", "Adds x blanks to the line.", xtab).frameless(),
    subr1("OTLL", "Makes lines x columns long, until LISPOUT is next selected.", set_line_length),
    subr0("OTLLNG", "The columns of the selected output: 120 for the printer, or else 72.", |m| Ok(Value::count(device_columns(m) as u32))),
    subr1("ASA", "Turned carriage control on or off. Here files never have it.", |_, _| Ok(Value::NIL)),
];

/// The line being filled on the selected output.
struct Line {
    /// `None` for LISPOUT, whose line is the listing's.
    file: Option<Rc<RefCell<Output>>>,
    length: usize,
}

impl Line {
    fn selected(m: &mut Machine) -> Line {
        let file = library_state(m).selection.output.clone();
        let set = m.memory.root(LINE_LENGTH).as_small().and_then(|set| usize::try_from(set).ok());
        let usual = match file {
            Some(_) => SHORT_LINE,
            None if m.settings.values_only => usize::MAX / 2,
            None => PRINTER_COLUMNS,
        };
        Line { file, length: set.unwrap_or(usual) }
    }

    fn column(&self, io: &Io) -> usize {
        self.file.as_ref().map_or(io.line.column(), |file| file.borrow().column)
    }

    fn put(&self, io: &mut Io, memory: &Memory, text: &str) -> Result<()> {
        let Some(file) = &self.file else { return io.put_text(memory, text) };
        let mut file = file.borrow_mut();
        file.line.push_str(text);
        file.column += text.chars().count();
        Ok(())
    }

    fn end(&self, io: &mut Io, memory: &Memory) -> Result<()> {
        match &self.file {
            Some(file) => file.borrow_mut().end_line(),
            None => io.put_text(memory, "\n"),
        }
    }

    /// Puts a text on this line, or on the next if it does not fit.
    fn put_word(&self, m: &mut Machine, word: &str) -> Result<()> {
        let column = self.column(&m.io);
        if column > 0 && column + word.chars().count() > self.length {
            self.end(&mut m.io, &m.memory)?;
        }
        self.put(&mut m.io, &m.memory, word)
    }
}

fn prin1(m: &mut Machine, value: Value) -> Result<Value> {
    let line = Line::selected(m);
    if value.is_symbol() {
        return line.put_word(m, &print_name(&m.memory, value)).map(|()| value);
    }
    let columns = line.column(&m.io)..line.length;
    let mut is_first = true;
    m.io.break_into_lines(&m.memory, value, Style::Plain, columns, |io, text| {
        if !std::mem::take(&mut is_first) {
            line.end(io, &m.memory)?;
        }
        line.put(io, &m.memory, text)
    })?;
    Ok(value)
}

fn print(m: &mut Machine, value: Value) -> Result<Value> {
    prin1(m, value)?;
    terpri(m).map(|_| value)
}

fn terpri(m: &mut Machine) -> Result<Value> {
    Line::selected(m).end(&mut m.io, &m.memory).map(|()| Value::NIL)
}

/// Blanks go no further than the end of the line.
fn xtab(m: &mut Machine, count: Value) -> Result<Value> {
    let count = usize::try_from(m.fixed(count)?).unwrap_or(0);
    let line = Line::selected(m);
    let room = line.length.min(LONGEST_LINE).saturating_sub(line.column(&m.io));
    line.put(&mut m.io, &m.memory, &" ".repeat(count.min(room))).map(|()| Value::NIL)
}

fn set_line_length(m: &mut Machine, length: Value) -> Result<Value> {
    if !(1..=LONGEST_LINE as i64).contains(&m.fixed(length)?) {
        let wanted = format!("the length of a line, which is 1 to {LONGEST_LINE}");
        return Err(m.wrong(Code::BadArgument, length, &wanted));
    }
    m.memory.set_root(LINE_LENGTH, Value::count(m.fixed(length)? as u32));
    Ok(length)
}

fn device_columns(m: &mut Machine) -> usize {
    let state = library_state(m);
    let is_printer = state.selection.output.is_none() && !state.standard_input.borrow().is_typed();
    if is_printer { PRINTER_COLUMNS } else { SHORT_LINE }
}
