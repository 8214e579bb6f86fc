//! The built-ins that a machine has. In ISPACE a built-in is a block that holds its number here.

use super::{Builtin, Machine, Primitive};
use crate::error::Result;
use crate::memory::{Kind, Memory, Value};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BuiltinId(pub u32);

impl BuiltinId {
    /// The number of the built-in that an object is, if it is one.
    #[inline]
    pub fn of(memory: &Memory, object: Value) -> Option<BuiltinId> {
        memory.short_value(object, Kind::Builtin).map(|number| BuiltinId(number.as_count()))
    }
}

pub struct Registry {
    rows: Vec<&'static Builtin>,
    /// The row of each primitive, which is the general case of its operations.
    primitives: Vec<Option<&'static Builtin>>,
}

impl Registry {
    pub fn new(first_rows: &'static [Builtin]) -> Registry {
        Registry { rows: first_rows.iter().collect(), primitives: Vec::new() }
    }

    #[inline]
    pub fn row(&self, id: BuiltinId) -> &'static Builtin {
        self.rows[id.0 as usize]
    }

    #[inline]
    pub fn primitive(&self, primitive: Primitive) -> &'static Builtin {
        self.primitives[primitive as usize].expect("an operation is emitted only for a row")
    }

    fn add(&mut self, builtin: &'static Builtin) -> BuiltinId {
        if let Some(index) = builtin.primitive.map(|primitive| primitive as usize) {
            self.primitives.resize(self.primitives.len().max(index + 1), None);
            self.primitives[index] = Some(builtin);
        }
        let known = self.rows.iter().position(|&known| std::ptr::eq(known, builtin));
        let index = known.unwrap_or_else(|| {
            self.rows.push(builtin);
            self.rows.len() - 1
        });
        BuiltinId(index as u32)
    }
}

impl Machine {
    /// Makes a row's function callable, and gives the object to put on its name's property list.
    pub fn register(&mut self, builtin: &'static Builtin) -> Result<Value> {
        let BuiltinId(number) = self.builtins.add(builtin);
        self.memory.short_block(Kind::Builtin, Value::count(number))
    }

    /// The built-ins that have been registered, a library's last.
    pub fn builtins(&self) -> impl DoubleEndedIterator<Item = &'static Builtin> {
        self.builtins.rows.iter().copied()
    }

    #[inline]
    pub fn as_builtin(&self, object: Value) -> Option<&'static Builtin> {
        BuiltinId::of(&self.memory, object).map(|id| self.builtins.row(id))
    }
}
