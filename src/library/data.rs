//! Strings and vectors, for the libraries that have them. Indexes count from 0.

use super::lisp15::characters::{character, character_object};
use crate::error::{Code, Result};
use crate::executor::{ANY, Builtin, Machine, subr_n, subr1, subr2, subr3};
use crate::memory::{Kind, Value};

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr1("STRINGP", "True if x is a string.", |m, x| Ok(m.truth_of(m.memory.is(x, Kind::String)))),
    subr1("VECTORP", "True if x is a vector.", |m, x| Ok(m.truth_of(m.memory.is(x, Kind::Vector)))),
    subr_n("VECTOR", (0, ANY), "A vector of the arguments.", |m, elements| m.memory.block_of(Kind::Vector, elements)),
    subr1("MAKEVECTOR", "A vector of x NILs.", |m, x| size(m, x).and_then(|length| m.memory.block(Kind::Vector, length))),
    subr1("MAKESTRING", "An empty string with room for x characters.", |m, x| size(m, x).and_then(|capacity| m.memory.empty_string(capacity))),
    subr1("SIZEOF", "How many elements the vector x has, or characters the string x.", size_of),
    subr1("CAPACITY", "How many characters the string x has room for.", |m, x| Ok(Value::count(m.memory.capacity(string(m, x)?) as u32))),
    subr2("ELT", "Element y of the vector or string x, counting from 0.", element),
    subr3("SETELT", "Makes z element y of the vector or string x, and gives z.", set_element),
    subr2("FETCHCHAR", "Character y of the string x, counting from 0.", |m, x, y| element(m, string(m, x)?, y)),
    subr3("STORECHR", "Makes z character y of the string x, lengthening it if need be, and gives x.", |m, x, y, z| set_element(m, string(m, x)?, y, z).map(|_| x)),
];

/// The value, if it is a string.
pub fn string(m: &Machine, value: Value) -> Result<Value> {
    if m.memory.is(value, Kind::String) {
        Ok(value)
    } else {
        Err(m.wrong(Code::BadArgument, value, "a string"))
    }
}

fn size(m: &Machine, value: Value) -> Result<usize> {
    usize::try_from(m.fixed(value)?)
        .map_err(|_| m.wrong(Code::BadArgument, value, "a size, which is at least 0"))
}

fn length(m: &Machine, sequence: Value) -> Result<usize> {
    match m.memory.kind(sequence) {
        Some(Kind::Vector) => Ok(m.memory.block_length(sequence)),
        Some(Kind::String) => Ok(m.memory.characters(sequence).length as usize),
        _ => Err(m.wrong(Code::BadArgument, sequence, "a vector or a string")),
    }
}

fn size_of(m: &mut Machine, sequence: Value) -> Result<Value> {
    length(m, sequence).map(|length| Value::count(length as u32))
}

fn element(m: &mut Machine, sequence: Value, index: Value) -> Result<Value> {
    let index = m.index(index, length(m, sequence)?)?;
    if m.memory.is(sequence, Kind::Vector) {
        return Ok(m.memory.element(sequence, index));
    }
    character_object(m, m.memory.character(sequence, index).unwrap_or(' '))
}

fn set_element(m: &mut Machine, sequence: Value, index: Value, value: Value) -> Result<Value> {
    if m.memory.is(sequence, Kind::String) {
        let index = m.index(index, m.memory.capacity(sequence))?;
        let character = character(m, value)?;
        m.memory.set_character(sequence, index, character);
    } else {
        let index = m.index(index, length(m, sequence)?)?;
        m.memory.set_element(sequence, index, value);
    }
    Ok(value)
}
