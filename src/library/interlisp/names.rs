//! Print names, taken apart and put together; and TCONC, which INFIX read macros need.

use super::fault::{Fault, character, code_list, illegal};
use super::text::pname;
use crate::error::Result;
use crate::executor::{ANY, Builtin, Machine, subr_n, subr1, subr2};
use crate::library::lisp15::characters::character_list;
use crate::memory::{Kind, MAX_NAME, Value};
use crate::scanner::number;

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr1("PACK", "The atom whose name joins those of the elements of x: a number, if it spells one.", pack),
    subr1("PACKC", "The atom whose name has the character codes in x.", pack_codes),
    subr1("MKATOM", "The atom whose name is what PRIN1 prints for x.", |m, x| pname(m, x).and_then(|name| make_atom(m, &name))),
    subr1("UNPACK", "The list of the characters that PRIN1 prints for x.", |m, x| pname(m, x).and_then(|name| character_list(m, &name))),
    subr1("CHCON", "The list of the codes of the characters that PRIN1 prints for x.", |m, x| pname(m, x).and_then(|name| code_list(m, name.chars()))),
    subr1("NCHARS", "How many characters PRIN1 prints for x.", |m, x| pname(m, x).and_then(|name| m.memory.integer(name.chars().count() as i64))),
    subr_n("CONCAT", (0, ANY), "A new string of what PRIN1 prints for the arguments.", |m, parts| joined(m, parts).and_then(|text| m.memory.string(&text))),
    subr1("STRINGP", "x if it is a string, or else NIL.", |m, x| Ok(if m.memory.is(x, Kind::String) { x } else { Value::NIL })),
    subr2("TCONC", "Adds y to x, a list paired with its last cell or NIL for a new one, and gives the pair.", tconc),
];

/// MKATOM.
pub fn make_atom(m: &mut Machine, name: &str) -> Result<Value> {
    if name.starts_with(|first: char| number::may_begin(first as i32)) {
        match number::read(&mut m.memory, name, m.io.syntax) {
            Ok(Some(number)) => return Ok(number),
            Ok(None) => {}
            // Moore has no number for this error, so ERRORN gives that of a bad argument.
            Err(too_large) => {
                let digits = m.memory.string(name)?;
                Fault::ILLEGAL.record(m, digits)?;
                return Err(too_large);
            }
        }
    }
    if name.chars().nth(MAX_NAME).is_some() {
        let beginning = m.memory.string(&name.chars().take(MAX_NAME).collect::<String>())?;
        let why = format!(
            "this name has {} characters, and the most is {MAX_NAME}",
            name.chars().count()
        );
        return Err(Fault::ATOM_TOO_LONG.raise(m, beginning, why));
    }
    m.memory.intern(name)
}

fn elements(m: &mut Machine, list: Value) -> Result<Vec<Value>> {
    if list.is_cell() || list.is_nil() {
        m.memory.items(list)
    } else {
        Err(illegal(m, list, "a list"))
    }
}

fn joined(m: &mut Machine, parts: &[Value]) -> Result<String> {
    parts.iter().map(|&part| pname(m, part)).collect()
}

fn pack(m: &mut Machine, list: Value) -> Result<Value> {
    let name = elements(m, list).and_then(|parts| joined(m, &parts))?;
    make_atom(m, &name)
}

fn pack_codes(m: &mut Machine, list: Value) -> Result<Value> {
    let name: Result<String> =
        elements(m, list)?.into_iter().map(|code| character(m, code)).collect();
    make_atom(m, &name?)
}

pub fn tconc(m: &mut Machine, ends: Value, item: Value) -> Result<Value> {
    let cell = m.memory.cons(item, Value::NIL)?;
    match m.memory.split(ends) {
        None if ends.is_nil() => return m.memory.cons(cell, cell),
        Some((_, Value::NIL)) => m.memory.set_car(ends, cell),
        Some((_, last)) if last.is_cell() => m.memory.set_cdr(last, cell),
        _ => return Err(illegal(m, ends, "a list paired with its last cell")),
    }
    m.memory.set_cdr(ends, cell);
    Ok(ends)
}
