//! READC and PRIN1 for an ordinary character on a disc file. Anything else is left to the general
//! functions.

use super::field::{LINE_LENGTH, RADIX};
use super::file::{Access, File};
use super::open_files::primary_root;
use super::state::InterlispState;
use crate::executor::QuickCall;
use crate::library::lisp15::characters::{quick_character, quick_character_object};
use crate::memory::{Memory, Value};
use std::cell::RefMut;

/// The file that a full name, or NIL, stands for, if it is open in this direction.
#[inline]
fn file<'a>(
    memory: &Memory,
    state: &'a InterlispState,
    name: Value,
    direction: Access,
) -> Option<RefMut<'a, File>> {
    let name = if name.is_nil() { memory.root(primary_root(direction)) } else { name };
    if name.is_nil() || name == Value::T {
        return None;
    }
    let mut files = state.files.iter().map(|file| file.borrow_mut());
    files
        .find(|file| memory.is_named(name, &file.name))
        .filter(|file| file.access.allows(direction))
}

pub fn read_character(call: &mut QuickCall, name: Value, _: Value) -> Option<Value> {
    let mut file = file(call.window.memory(), call.host.get(), name, Access::Input)?;
    let character = file.peek_ascii()?;
    let object = quick_character_object(&call.window, character)?;
    file.advance(character);
    Some(object)
}

pub fn print_character(call: &mut QuickCall, object: Value, name: Value) -> Option<Value> {
    let character = quick_character(&call.window, object)?;
    let memory = call.window.memory();
    if object.is_small() && RADIX.get_in(memory) != 10 {
        return None;
    }
    let line_length = usize::try_from(LINE_LENGTH.get_in(memory)).unwrap_or(usize::MAX);
    let mut file = file(memory, call.host.get(), name, Access::Output)?;
    (file.column < line_length && file.append_ascii(character)).then_some(object)
}
