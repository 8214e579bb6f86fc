//! Characters and names. A character is a symbol whose name has one character, even if it is a digit.

use crate::error::{Code, Result};
use crate::executor::{Builtin, Machine, subr0, subr1};
use crate::library::lisp15::characters::{as_character, character};
use crate::memory::{Kind, ListBuilder, MAX_NAME, Value};
use crate::printer::print_name;
use crate::scanner::number;

/// The root that holds the string which RLIT and RNUMB fill.
const BUFFER: &str = "atom buffer";
/// The root that is true if RNUMB added the latest character.
const HOLDS_NUMBER: &str = "atom buffer holds a number";
const GENSYM1_COUNT: &str = "gensym1 count";
/// How many characters of its argument GENSYM1 keeps.
const PREFIX: usize = 4;

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr1("EXPLODE", "The list of the characters of the atom x.", explode).frameless(),
    subr1("RLIT", "Adds the character x to the name in the buffer.", |m, x| add(m, x, Value::NIL)).frameless(),
    subr1("RNUMB", "Adds the character x to the number in the buffer.", |m, x| add(m, x, Value::T)).frameless(),
    subr0("MKATOM", "The symbol or number in the buffer, which it empties.", make_atom),
    subr1("LETP", "True if x is a letter.", |m, x| is(m, x, char::is_alphabetic)).frameless(),
    subr1("DIGP", "True if x is a digit.", |m, x| is(m, x, |character| character.is_ascii_digit())).frameless(),
    subr1("BREAKP", "True unless x is a letter or a digit.", |m, x| Ok(m.truth_of(!as_character(m, x).is_some_and(char::is_alphanumeric)))).frameless(),
    subr1("GENSYM1", "A new symbol, named by the first four characters of x and a number.", gensym),
];

fn is(m: &mut Machine, value: Value, test: fn(char) -> bool) -> Result<Value> {
    Ok(m.truth_of(as_character(m, value).is_some_and(test)))
}

fn explode(m: &mut Machine, atom: Value) -> Result<Value> {
    if atom.is_cell() {
        return Err(m.wrong(Code::BadArgument, atom, "an atom"));
    }
    let mut list = ListBuilder::new();
    for character in print_name(&m.memory, atom).chars() {
        let object = m.memory.intern_character(character)?;
        list.push(&mut m.memory, object)?;
    }
    Ok(list.finish())
}

fn buffer(m: &mut Machine) -> Result<Value> {
    if !m.memory.is(m.memory.root(BUFFER), Kind::String) {
        let buffer = m.memory.empty_string(MAX_NAME)?;
        m.memory.set_root(BUFFER, buffer);
    }
    Ok(m.memory.root(BUFFER))
}

fn add(m: &mut Machine, object: Value, is_number: Value) -> Result<Value> {
    let character = character(m, object)?;
    let buffer = buffer(m)?;
    let length = m.memory.characters(buffer).length as usize;
    if length == m.memory.capacity(buffer) {
        // There is no function to empty it, so it would be full for the next atom too.
        m.memory.set_string(buffer, "");
        return Err(Code::BufferFull.error(format!("an atom has at most {MAX_NAME} characters")));
    }
    m.memory.set_character(buffer, length, character);
    m.memory.set_root(HOLDS_NUMBER, is_number);
    Ok(Value::NIL)
}

fn make_atom(m: &mut Machine) -> Result<Value> {
    let buffer = buffer(m)?;
    let text = print_name(&m.memory, buffer);
    m.memory.set_string(buffer, "");
    if text.is_empty() || m.memory.root(HOLDS_NUMBER).is_nil() {
        return m.memory.intern(&text);
    }
    match number::read(&mut m.memory, &text, m.io.syntax)? {
        Some(number) => Ok(number),
        None => Err(Code::BadNumber.error(format!("`{text}` does not spell a number"))),
    }
}

fn gensym(m: &mut Machine, model: Value) -> Result<Value> {
    let prefix: String = m.memory.name(m.symbol(model)?).chars().take(PREFIX).collect();
    let count = m.fixed(m.memory.root(GENSYM1_COUNT)).unwrap_or(0).saturating_add(1);
    let counted = m.memory.integer(count)?;
    m.memory.set_root(GENSYM1_COUNT, counted);
    m.memory.uninterned(&format!("{prefix}{count:04}"))
}
