//! Roots: the values that the system and its libraries keep by name, such as GENSYM's count.
//!
//! Each has a word of ISPACE, from which the collector starts. A TEST packet restores them, and an
//! image saves them under their names.

use super::{Address, Memory, Run, Value};
use rustc_hash::FxHashMap;

/// There is room for so many names.
pub const MAX_ROOTS: usize = 128;

#[derive(Clone)]
pub(super) struct Roots {
    pub region: Run,
    /// The word of each name. They are given out in order.
    addresses: FxHashMap<String, Address>,
}

impl Roots {
    pub fn new(first: Address) -> Roots {
        Roots { region: Run { first, length: MAX_ROOTS as u32 }, addresses: FxHashMap::default() }
    }

    pub fn in_use(&self) -> Run {
        Run { first: self.region.first, length: self.addresses.len() as u32 }
    }
}

impl Memory {
    /// What the system keeps under this name; NIL at first.
    pub fn root(&self, name: &str) -> Value {
        self.roots.addresses.get(name).map_or(Value::NIL, |&address| self.load(address))
    }

    pub fn set_root(&mut self, name: &str, value: Value) {
        let address = self.roots.addresses.get(name).copied().unwrap_or_else(|| {
            let next = self.roots.in_use().end();
            assert!(self.roots.region.contains(next), "there are over {MAX_ROOTS} roots");
            self.roots.addresses.insert(name.to_owned(), next);
            next
        });
        self.store(address, value);
    }

    /// Every root, in the order of their names.
    pub fn roots(&self) -> impl Iterator<Item = (&str, Value)> {
        let mut roots: Vec<_> = self.roots.addresses.iter().collect();
        roots.sort();
        roots.into_iter().map(|(name, &address)| (name.as_str(), self.load(address)))
    }
}
