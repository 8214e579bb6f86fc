//! The shape of a stream: `(heads . rests)`, where `rests` may be `<rfn bd asc any...>` and `bd`
//! may be `<string beginindex curindex endindex>`.
//!
//! A program can change any of these parts at any time, so each use checks them afresh.

use crate::error::{Code, Error, Result};
use crate::executor::Machine;
use crate::io::Mode;
use crate::memory::{Kind, Memory, Value};

/// What the CDR of a stream is.
pub enum Rests {
    /// The stream itself, or an atom that is not a vector.
    Nothing,
    Stream(Value),
    Described(Description),
}

impl Rests {
    #[inline]
    pub fn of(m: &Machine, stream: Value) -> Result<Rests> {
        let Some((_, rests)) = m.memory.split(stream) else {
            return Err(m.wrong(Code::BadArgument, stream, "a stream, which is a pair"));
        };
        Ok(match rests {
            _ if m.memory.is(rests, Kind::Vector) => Rests::Described(Description::new(m, rests)?),
            _ if rests.is_cell() && rests != stream => Rests::Stream(rests),
            _ => Rests::Nothing,
        })
    }
}

/// A vector that has at least the first three of the fields.
#[derive(Clone, Copy)]
pub struct Description(pub Value);

#[derive(Clone, Copy)]
pub enum Field {
    Function,
    Buffer,
    States,
    /// The paper's p-list. This and the next are in the system's own streams only.
    ControlBlock,
    Position,
}

impl Description {
    pub fn new(m: &Machine, vector: Value) -> Result<Description> {
        if m.memory.is(vector, Kind::Vector)
            && m.memory.block_length(vector) > Field::States as usize
        {
            Ok(Description(vector))
        } else {
            Err(m.wrong(Code::BadArgument, vector, "a stream description: <rfn bd asc ...>"))
        }
    }

    pub fn has(self, memory: &Memory, field: Field) -> bool {
        (field as usize) < memory.block_length(self.0)
    }

    /// A field that the description lacks is NIL.
    #[inline]
    pub fn get(self, memory: &Memory, field: Field) -> Value {
        if self.has(memory, field) { memory.element(self.0, field as usize) } else { Value::NIL }
    }

    /// Sets a field, if the description has it.
    pub fn set(self, memory: &mut Memory, field: Field, value: Value) {
        if self.has(memory, field) {
            memory.set_element(self.0, field as usize, value);
        }
    }

    /// `None` for a slow stream.
    pub fn buffer(self, m: &Machine) -> Result<Option<Buffer>> {
        self.get(&m.memory, Field::Buffer).some().map(|vector| Buffer::new(m, vector)).transpose()
    }

    /// Which way its function goes, if that is one of the system's.
    pub fn system_mode(self, memory: &Memory) -> Option<Mode> {
        let is = |name| memory.is_named(self.get(memory, Field::Function), name);
        if is("FILEOUT") || is("LISPOTOUT") {
            Some(Mode::Output)
        } else {
            (is("FILEIN") || is("LISPITIN")).then_some(Mode::Input)
        }
    }

    pub fn is_system_output(self, memory: &Memory) -> bool {
        self.system_mode(memory) == Some(Mode::Output)
    }
}

/// What a fast buffer description holds. `save` puts changes back into it.
#[derive(Clone, Copy)]
pub struct Buffer {
    vector: Value,
    /// NIL until the stream is activated.
    pub string: Value,
    pub begin: usize,
    pub current: usize,
    pub end: usize,
}

impl Buffer {
    fn new(m: &Machine, vector: Value) -> Result<Buffer> {
        Buffer::within(&m.memory, vector).ok_or_else(|| {
            m.wrong(Code::BadArgument, vector, "a buffer description: <string begin current end>")
        })
    }

    #[inline]
    fn within(memory: &Memory, vector: Value) -> Option<Buffer> {
        if !memory.is(vector, Kind::Vector) || memory.block_length(vector) != 4 {
            return None;
        }
        let string = memory.element(vector, 0);
        let [begin, current, end] =
            [memory.element(vector, 1), memory.element(vector, 2), memory.element(vector, 3)];
        let index = |value: Value| usize::try_from(value.as_small()?).ok();
        let buffer = Buffer {
            vector,
            string,
            begin: index(begin)?,
            current: index(current)?,
            end: index(end)?,
        };
        (string.is_nil() || memory.is(string, Kind::String)).then_some(buffer)
    }

    pub fn save(self, memory: &mut Memory) {
        memory.set_element(self.vector, 0, self.string);
        for (at, index) in (1..).zip([self.begin, self.current, self.end]) {
            memory.set_element(self.vector, at, Value::count(index as u32));
        }
    }

    fn pass_character(self, memory: &mut Memory) {
        memory.set_element(self.vector, 2, Value::count(self.current as u32 + 1));
    }

    pub fn is_spent(self) -> bool {
        self.current >= self.end
    }

    pub fn capacity(self, memory: &Memory) -> usize {
        self.string.some().map_or(0, |string| memory.capacity(string))
    }

    /// The characters from the beginning index to the current one.
    pub fn text(self, memory: &Memory) -> String {
        let Some(string) = self.string.some() else { return String::new() };
        let mut text = String::new();
        memory.push_characters(string, self.begin..self.current, &mut text);
        text
    }

    /// Gives the current character, and passes it.
    pub fn fetch(self, m: &mut Machine) -> Result<char> {
        let character =
            self.string.some().and_then(|string| m.memory.character(string, self.current));
        let character = character.ok_or_else(|| self.overrun(m, "character"))?;
        self.pass_character(&mut m.memory);
        Ok(character)
    }

    /// Stores the current character, and passes it.
    pub fn store(self, m: &mut Machine, character: char) -> Result<()> {
        if self.current >= self.capacity(&m.memory) {
            return Err(self.overrun(m, "room"));
        }
        m.memory.set_character(self.string, self.current, character);
        self.pass_character(&mut m.memory);
        Ok(())
    }

    fn overrun(self, m: &Machine, lack: &str) -> Error {
        let buffer = m.brief(self.vector);
        let index = self.current;
        Code::BadArgument
            .error(format!("the buffer {buffer} has no {lack} at index {index}"))
            .help("NEXT is for input streams and WRITE for output; an end index lies within its string")
            .culprit(buffer)
    }
}

/// Makes a stream `%L1=(%L1 . %L1)`.
pub fn make_empty(memory: &mut Memory, stream: Value) {
    memory.set_car(stream, stream);
    memory.set_cdr(stream, stream);
}
