//! Printing on the selected output. Each output file has its own line being filled.

use super::state::selected_output;
use crate::error::{Code, Result};
use crate::executor::{Builtin, Machine, subr0, subr1};
use crate::io::{CARD, Channel, Margins, PRINTER_COLUMNS};
use crate::memory::Value;
use crate::printer::{Style, print_name};
use std::rc::Rc;

/// The root that holds what OTLL has set, or NIL.
pub const LINE_LENGTH: &str = "line length";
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

/// The selected output, and its margins.
fn output(m: &mut Machine) -> (Rc<Channel>, Margins) {
    let channel = selected_output(m);
    let usual = if Rc::ptr_eq(&channel, &m.io.printer) { m.io.margins } else { CARD };
    let set = m.memory.root(LINE_LENGTH).as_small().and_then(|set| usize::try_from(set).ok());
    (channel, set.map_or(usual, Margins::of_width))
}

fn prin1(m: &mut Machine, value: Value) -> Result<Value> {
    let (channel, margins) = output(m);
    if value.is_symbol() {
        channel.write_word(&print_name(&m.memory, value), margins)?;
    } else {
        m.io.write_expression(&m.memory, &channel, value, Style::Plain, margins)?;
    }
    Ok(value)
}

fn print(m: &mut Machine, value: Value) -> Result<Value> {
    prin1(m, value)?;
    terpri(m).map(|_| value)
}

fn terpri(m: &mut Machine) -> Result<Value> {
    selected_output(m).write("\n").map(|()| Value::NIL)
}

/// Blanks go no further than the end of the line.
fn xtab(m: &mut Machine, count: Value) -> Result<Value> {
    let count = usize::try_from(m.fixed(count)?).unwrap_or(0);
    let (channel, margins) = output(m);
    let room = margins.right.min(LONGEST_LINE).saturating_sub(channel.column.get());
    channel.write(&" ".repeat(count.min(room))).map(|()| Value::NIL)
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
    let is_printer = Rc::ptr_eq(&selected_output(m), &m.io.printer) && !m.io.reader.is_typed();
    if is_printer { PRINTER_COLUMNS } else { CARD.right }
}
