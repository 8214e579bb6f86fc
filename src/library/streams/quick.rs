//! NEXT and WRITE within a fast stream's line. Anything else is left to the equations in
//! `primitives`.

use super::stream::{Description, Field};
use super::system::is_latest_output;
use crate::executor::QuickCall;
use crate::library::lisp15::characters::{quick_character, quick_character_object};
use crate::memory::{Value, Window};

/// The parts of `(item . <rfn <string begin current end> asc>)`.
struct Fast {
    description: Description,
    buffer: Value,
    string: Value,
    begin: u32,
    current: u32,
    end: u32,
}

impl Fast {
    #[inline]
    fn of(window: &Window, stream: Value) -> Option<Fast> {
        let description = window.cdr(stream)?;
        window.vector_element(description, Field::States as u32)?;
        let buffer = window.vector_element(description, Field::Buffer as u32)?;
        let [string, begin, current, end] = window.vector(buffer)?;
        let index = |value: Value| u32::try_from(value.as_small()?).ok();
        Some(Fast {
            description: Description(description),
            buffer,
            string,
            begin: index(begin)?,
            current: index(current)?,
            end: index(end)?,
        })
    }

    /// Makes an item the head of the stream, and moves the current index on.
    #[inline]
    fn pass(&self, window: &mut Window, stream: Value, item: Value) -> Option<Value> {
        window.set_car(stream, item)?;
        window.set_vector_element(self.buffer, 2, Value::count(self.current + 1))?;
        Some(stream)
    }
}

pub fn next(call: &mut QuickCall, stream: Value, _: Value) -> Option<Value> {
    let window = &mut call.window;
    let fast = Fast::of(window, stream).filter(|fast| fast.current < fast.end)?;
    let item = quick_character_object(window, window.string_character(fast.string, fast.current)?)?;
    fast.pass(window, stream, item)
}

pub fn write(call: &mut QuickCall, item: Value, stream: Value) -> Option<Value> {
    let window = &mut call.window;
    let fast = Fast::of(window, stream).filter(|fast| fast.current < fast.end)?;
    let character = quick_character(window, item)?;
    // The system must see a line begin, unless it is minding this stream already.
    let is_minded =
        fast.current != fast.begin || is_latest_output(window.memory(), fast.description);
    if !is_minded || !window.can_store_character(fast.string, fast.current) {
        return None;
    }
    fast.pass(window, stream, item)?;
    window.store_character(fast.string, fast.current, character).map(|()| stream)
}
