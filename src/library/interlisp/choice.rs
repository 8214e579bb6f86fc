//! Options that a program names by symbols, such as SEPRCHAR or APPEND.

use super::fault::illegal;
use crate::error::Result;
use crate::executor::Machine;
use crate::memory::Value;

pub trait Choice: Copy + PartialEq + 'static {
    /// Each choice with its names. Tables store a choice as its place here and images keep tables,
    /// so the order must never change.
    const ALL: &[(Self, &[&str])];

    fn named(m: &Machine, value: Value) -> Option<Self> {
        let is_it = |names: &[&str]| names.iter().any(|name| m.memory.is_named(value, name));
        Self::ALL.iter().find(|(_, names)| is_it(names)).map(|&(choice, _)| choice)
    }

    /// The choice that an argument names, or else error 27.
    fn required(m: &mut Machine, value: Value) -> Result<Self> {
        Self::named(m, value).ok_or_else(|| {
            let names: Vec<&str> = Self::ALL.iter().map(|(_, names)| names[0]).collect();
            illegal(m, value, &format!("one of {}", names.join(", ")))
        })
    }

    fn place(self) -> usize {
        Self::ALL.iter().position(|&(choice, _)| choice == self).expect("every choice is listed")
    }

    fn symbol(self, m: &mut Machine) -> Result<Value> {
        m.memory.intern(Self::ALL[self.place()].1[0])
    }

    fn stored(self) -> Value {
        Value::count(self.place() as u32)
    }

    fn from_stored(stored: Value) -> Self {
        Self::ALL.get(stored.as_count() as usize).unwrap_or(&Self::ALL[0]).0
    }
}

/// Declares an enum that is a `Choice`. A choice's first name is the one given back.
macro_rules! choices {
    ($(#[$about:meta])* $name:ident { $($choice:ident $($text:literal)+,)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy, PartialEq)]
        pub enum $name { $($choice,)* }

        impl super::choice::Choice for $name {
            const ALL: &[(Self, &[&str])] = &[$(($name::$choice, &[$($text),+]),)*];
        }
    };
}
pub(super) use choices;
