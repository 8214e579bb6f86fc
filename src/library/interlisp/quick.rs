//! READC and PRIN1 for an ordinary character on a disc file. Anything else is left to the general
//! functions.

use super::file::{Access, File};
use super::host::Host;
use super::open_files::primary_root;
use super::output::{LINE_LENGTH, RADIX};
use crate::executor::Machine;
use crate::library::lisp15::characters::{as_character, known_character_object};
use crate::memory::{Memory, Value};
use std::cell::RefMut;

/// The file that a full name, or NIL, stands for, if it is open in this direction.
#[inline(always)]
fn file<'a>(
    memory: &Memory,
    host: &'a Host,
    name: Value,
    direction: Access,
) -> Option<RefMut<'a, File>> {
    let name = if name.is_nil() { memory.root(primary_root(direction)) } else { name };
    if name.is_nil() || name == Value::T {
        return None;
    }
    let mut files = host.files.iter().map(|file| file.borrow_mut());
    files
        .find(|file| memory.is_named(name, &file.name))
        .filter(|file| file.access.allows(direction))
}

pub fn read_character(m: &mut Machine, name: Value, _: Value) -> Option<Value> {
    let Machine { memory, host, .. } = m;
    let mut file = file(memory, host.state(), name, Access::Input)?;
    let character = file.peek_ascii()?;
    let object = known_character_object(memory, character)?;
    file.advance(character);
    Some(object)
}

pub fn print_character(m: &mut Machine, object: Value, name: Value) -> Option<Value> {
    let character = as_character(m, object)?;
    if object.is_small() && RADIX.get(m) != 10 {
        return None;
    }
    let line_length = usize::try_from(LINE_LENGTH.get(m)).unwrap_or(usize::MAX);
    let Machine { memory, host, .. } = m;
    let mut file = file(memory, host.state(), name, Access::Output)?;
    (file.column < line_length && file.append_ascii(character)).then_some(object)
}
