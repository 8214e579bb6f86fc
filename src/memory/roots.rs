//! Roots: the values that the system and its libraries keep by name, such as GENSYM's count.
//!
//! Each has a word of ISPACE, from which the collector starts. A TEST packet restores them, and an
//! image saves them under their names.

use super::{Address, Memory, Run, Value};

/// There is room for so many names.
pub const MAX_ROOTS: usize = 128;
/// The index is never over half full.
const SLOTS: usize = 2 * MAX_ROOTS;

type NamedRoot = (Box<str>, Address);

#[derive(Clone)]
pub(super) struct Roots {
    pub region: Run,
    /// The words are given out in order.
    count: u32,
    /// The word of each name, in a hash table with linear probing. The libraries look up a root for
    /// every character that they move, and for a constant name this compiles to a few instructions.
    index: Box<[Option<NamedRoot>; SLOTS]>,
}

impl Roots {
    pub fn new(first: Address) -> Roots {
        let region = Run { first, length: MAX_ROOTS as u32 };
        Roots { region, count: 0, index: Box::new([const { None }; SLOTS]) }
    }

    pub fn in_use(&self) -> Run {
        Run { first: self.region.first, length: self.count }
    }

    /// The word of a name, or else the free slot of the index that it would have.
    #[inline(always)]
    fn find(&self, name: &str) -> Result<Address, usize> {
        let byte = |at: usize| usize::from(name.as_bytes().get(at).copied().unwrap_or(0));
        let mut slot = (name.len() * 31 + byte(0) * 7 + byte(name.len() / 2)) % SLOTS;
        loop {
            match &self.index[slot] {
                Some((other, address)) if *name == **other => return Ok(*address),
                Some(_) => slot = (slot + 1) % SLOTS,
                None => return Err(slot),
            }
        }
    }
}

impl Memory {
    /// What the system keeps under this name; NIL at first.
    #[inline(always)]
    pub fn root(&self, name: &str) -> Value {
        self.roots.find(name).map_or(Value::NIL, |address| self.load(address))
    }

    pub fn set_root(&mut self, name: &str, value: Value) {
        let address = self.roots.find(name).unwrap_or_else(|slot| {
            let next = self.roots.in_use().end();
            assert!(self.roots.region.contains(next), "there are over {MAX_ROOTS} roots");
            self.roots.index[slot] = Some((name.into(), next));
            self.roots.count += 1;
            next
        });
        self.store(address, value);
    }

    /// Every root, in the order of their names.
    pub fn roots(&self) -> impl Iterator<Item = (&str, Value)> {
        let mut roots: Vec<_> = self.roots.index.iter().flatten().collect();
        roots.sort();
        roots.into_iter().map(|(name, address)| (&**name, self.load(*address)))
    }
}
