//! Reading the program. The translation is noted as a dependent of all that it reads.

use super::translator::Translator;
use crate::error::Result;
use crate::memory::{Meaning, Value, Walker, Watch};

impl Translator<'_> {
    #[inline]
    pub fn meaning(&mut self, name: Value) -> Result<Meaning> {
        self.machine.code.by_name.add(name, self.id);
        self.machine.meaning(name)
    }

    #[inline]
    pub fn watch(&mut self, cell: Value) {
        self.machine.memory.watch_cell(cell, Watch::Code);
        self.machine.code.by_cell.add(cell, self.id);
    }

    /// The CAR and CDR of a cell. What is missing from a form is the marker, which has no value.
    pub fn parts(&mut self, list: Value) -> (Value, Value) {
        let Some(parts) = self.machine.memory.split(list) else {
            return (Value::ATOM_MARKER, Value::NIL);
        };
        self.watch(list);
        parts
    }

    /// The next cell of a list, and its element.
    pub fn next_cell(&mut self, walker: &mut Walker) -> Result<Option<(Value, Value)>> {
        Ok(walker.next(&self.machine.memory)?.map(|cell| (cell, self.parts(cell).0)))
    }

    /// Whether a list ends in an atom other than NIL.
    pub fn is_dotted(&mut self, list: Value) -> Result<bool> {
        let mut walker = Walker::new(list);
        while self.next_cell(&mut walker)?.is_some() {}
        Ok(!walker.rest.is_nil())
    }

    pub fn elements(&mut self, list: Value) -> Result<Vec<Value>> {
        let mut walker = Walker::new(list);
        let mut elements = Vec::new();
        while let Some((_, element)) = self.next_cell(&mut walker)? {
            elements.push(element);
        }
        Ok(elements)
    }
}
