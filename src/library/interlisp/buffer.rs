//! The terminal's two buffers. They lie in ISPACE, so a TEST packet undoes what it put there.

use crate::error::Result;
use crate::executor::Machine;
use crate::memory::{Kind, Value};

/// Characters that wait to be read. The root of this name is NIL, or else a vector of a string and
/// the count of its characters that have been taken.
#[derive(Clone, Copy)]
pub struct Buffer(pub &'static str);

pub const LINE_BUFFER: Buffer = Buffer("line buffer");
/// What BKSYSBUF has put before the rest of the card.
pub const SYSTEM_BUFFER: Buffer = Buffer("system buffer");

const STRING: usize = 0;
const TAKEN: usize = 1;

impl Buffer {
    /// The vector, its string and its count.
    #[inline]
    fn parts(self, m: &Machine) -> Option<(Value, Value, usize)> {
        let vector = m.memory.root(self.0);
        if !m.memory.is(vector, Kind::Vector) || m.memory.block_length(vector) != 2 {
            return None;
        }
        let string = m.memory.element(vector, STRING);
        let taken = m.memory.element(vector, TAKEN).as_count() as usize;
        m.memory.is(string, Kind::String).then_some((vector, string, taken))
    }

    pub fn len(self, m: &Machine) -> usize {
        let Some((_, string, taken)) = self.parts(m) else { return 0 };
        (m.memory.characters(string).length as usize).saturating_sub(taken)
    }

    pub fn first(self, m: &Machine) -> Option<char> {
        let (_, string, taken) = self.parts(m)?;
        m.memory.character(string, taken)
    }

    pub fn take_first(self, m: &mut Machine) -> Option<char> {
        let (vector, string, taken) = self.parts(m)?;
        let character = m.memory.character(string, taken)?;
        m.memory.set_element(vector, TAKEN, Value::count(taken as u32 + 1));
        Some(character)
    }

    pub fn take_all(self, m: &mut Machine) -> String {
        std::iter::from_fn(|| self.take_first(m)).collect()
    }

    pub fn replace(self, m: &mut Machine, text: &str) -> Result<()> {
        let top = m.memory.top();
        let string = m.memory.string(text)?;
        let vector = m.memory.block_of(Kind::Vector, &[string, Value::ZERO])?;
        m.memory.set_root(self.0, vector);
        m.memory.set_top(top);
        Ok(())
    }
}
