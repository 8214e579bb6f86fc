//! READC and PRIN1 for an ordinary character on a disc file. Anything else is left to the general
//! functions.

use super::field::{LINE_LENGTH, RADIX};
use super::open_files::{primary_root, with_full_name};
use crate::executor::QuickCall;
use crate::io::{Channel, Io, Mode};
use crate::library::lisp15::characters::{quick_character, quick_character_object};
use crate::memory::{Memory, Value};

/// The file that a full name, or NIL, stands for, if it is open in this direction.
#[inline]
fn file<'a>(memory: &Memory, io: &'a Io, name: Value, direction: Mode) -> Option<&'a Channel> {
    let name = if name.is_nil() { memory.root(primary_root(direction)) } else { name };
    if name.is_nil() || name == Value::T {
        return None;
    }
    let channel = with_full_name(memory, io, name)?;
    channel.mode.allows(direction).then_some(channel)
}

pub fn read_character(call: &mut QuickCall, name: Value, _: Value) -> Option<Value> {
    let file = file(call.window.memory(), call.io, name, Mode::Input)?;
    let character = file.peek_at_hand()?;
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
    let file = file(memory, call.io, name, Mode::Output)?;
    (file.column.get() < line_length && file.write_ascii(character)).then_some(object)
}
