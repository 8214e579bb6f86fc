//! NEXT and WRITE for a character in the middle of a fast stream's line. Anything else is left to
//! the equations in `primitives`.

use super::stream::Description;
use super::system::is_latest_output;
use crate::executor::Machine;
use crate::library::lisp15::characters::{as_character, known_character_object};
use crate::memory::{Kind, Memory, Value};

/// The parts of `(item . <rfn <string begin current end> asc>)`.
struct Fast {
    description: Description,
    buffer: Value,
    string: Value,
    begin: usize,
    current: usize,
}

impl Fast {
    /// `None` unless the stream is a fast one whose buffer is not spent.
    #[inline(always)]
    fn of(memory: &Memory, stream: Value) -> Option<Fast> {
        let (_, description) = memory.split(stream)?;
        let [_, buffer, _] = memory.first_elements(description, Kind::Vector)?;
        let [string, begin, current, end] = memory.first_elements(buffer, Kind::Vector)?;
        let index = |value: Value| usize::try_from(value.as_small()?).ok();
        let fast = Fast {
            description: Description(description),
            buffer,
            string,
            begin: index(begin)?,
            current: index(current)?,
        };
        let is_sound = memory.block_length(buffer) == 4 && memory.is(string, Kind::String);
        (is_sound && fast.current < index(end)?).then_some(fast)
    }

    #[inline(always)]
    fn pass(&self, memory: &mut Memory, stream: Value, item: Value) -> Option<Value> {
        memory.set_unwatched_car(stream, item)?;
        memory.set_element(self.buffer, 2, Value::count(self.current as u32 + 1));
        Some(stream)
    }
}

pub fn next(m: &mut Machine, stream: Value, _: Value) -> Option<Value> {
    let fast = Fast::of(&m.memory, stream)?;
    let item = known_character_object(&m.memory, m.memory.character(fast.string, fast.current)?)?;
    fast.pass(&mut m.memory, stream, item)
}

pub fn write(m: &mut Machine, item: Value, stream: Value) -> Option<Value> {
    let fast = Fast::of(&m.memory, stream)?;
    let character = as_character(m, item)?;
    // The system must see a line begin, unless it is minding this stream already.
    let is_minded = fast.current != fast.begin || is_latest_output(m, fast.description);
    if !is_minded || fast.current >= m.memory.capacity(fast.string) {
        return None;
    }
    fast.pass(&mut m.memory, stream, item)?;
    m.memory.set_character(fast.string, fast.current, character);
    Some(stream)
}
