//! What read tables and terminal tables have in common: how a program names, installs and copies them.

use super::fault::Fault;
use crate::error::Result;
use crate::executor::Machine;
use crate::memory::{Kind, Value};

/// A block in ISPACE. Nothing that it points to is ever changed, so copies may share their parts.
pub trait SyntaxTable: Copy {
    const KIND: Kind;
    const LENGTH: usize;
    const FAULT: Fault;
    const DESCRIPTION: &str;

    fn from_block(block: Value) -> Self;

    fn block(self) -> Value;

    /// Gives a new table the contents of ORIG.
    fn initialize(self, m: &mut Machine) -> Result<()>;

    /// The name under which the system keeps the table that NIL or T stands for.
    fn root_name(name: Value) -> Option<&'static str>;

    fn recognise(m: &Machine, value: Value) -> Option<Self> {
        (m.memory.is(value, Self::KIND) && m.memory.block_length(value) == Self::LENGTH)
            .then(|| Self::from_block(value))
    }

    /// A new copy of ORIG, which itself is never handed out.
    fn original(m: &mut Machine) -> Result<Self> {
        let table = Self::from_block(m.memory.block(Self::KIND, Self::LENGTH)?);
        table.initialize(m).map(|()| table)
    }

    /// The table that an argument stands for. Those of NIL and T are made when first wanted.
    fn of(m: &mut Machine, name: Value) -> Result<Self> {
        let root_name = Self::root_name(name);
        match (
            Self::recognise(m, root_name.map_or(name, |root_name| m.memory.root(root_name))),
            root_name,
        ) {
            (Some(table), _) => Ok(table),
            (None, Some(root_name)) => {
                Self::original(m).inspect(|table| m.memory.set_root(root_name, table.block()))
            }
            (None, None) => Err(Self::FAULT.wrong(m, name, Self::DESCRIPTION)),
        }
    }

    fn primary(m: &mut Machine) -> Result<Self> {
        Self::of(m, Value::NIL)
    }

    /// As `of`, for a table that is only to be looked at, and so may be ORIG.
    fn source(m: &mut Machine, name: Value) -> Result<Self> {
        if m.memory.is_named(name, "ORIG") { Self::original(m) } else { Self::of(m, name) }
    }
}

/// READTABLEP and TERMTABLEP.
pub fn test<T: SyntaxTable>(m: &mut Machine, value: Value) -> Result<Value> {
    Ok(T::recognise(m, value).map_or(Value::NIL, T::block))
}

pub fn get<T: SyntaxTable>(m: &mut Machine, name: Value) -> Result<Value> {
    T::of(m, name).map(T::block)
}

/// Makes a table the one that `role`, NIL or T, stands for, and gives the one displaced.
pub fn install<T: SyntaxTable>(m: &mut Machine, name: Value, role: Value) -> Result<Value> {
    let new = get::<T>(m, name)?;
    let old = get::<T>(m, role)?;
    T::root_name(role).into_iter().for_each(|root_name| m.memory.set_root(root_name, new));
    Ok(old)
}

pub fn reset<T: SyntaxTable>(m: &mut Machine, name: Value, source: Value) -> Result<Value> {
    let table = get::<T>(m, name)?;
    let source = T::source(m, source)?.block();
    for (index, element) in m.memory.elements(source).into_iter().enumerate() {
        m.memory.set_element(table, index, element);
    }
    Ok(table)
}

pub fn copy<T: SyntaxTable>(m: &mut Machine, name: Value) -> Result<Value> {
    let source = T::source(m, name)?.block();
    let elements = m.memory.elements(source);
    m.memory.block_of(T::KIND, &elements)
}

/// Stores an element of a table, and gives what was there.
pub fn exchange(m: &mut Machine, table: impl SyntaxTable, index: usize, new: Value) -> Value {
    let old = m.memory.element(table.block(), index);
    m.memory.set_element(table.block(), index, new);
    old
}
