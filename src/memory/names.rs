//! The index of the object list, by which a name is found without a search of its bucket.

use super::Value;
use super::atoms::KNOWN;
use hashbrown::hash_table::{Entry, HashTable};
use std::hash::BuildHasher;

/// A symbol on the object list.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Name {
    pub hash: u32,
    pub atom: Value,
    /// The cell of its bucket that holds it.
    pub cell: Value,
}

/// An index of the object list.
#[derive(Clone, Default)]
pub(super) struct Names {
    pub table: HashTable<Name>,
    /// The cells of the list OBLIST; the CAR of each is a bucket.
    pub buckets: Vec<Value>,
    /// For each keyword table, a vector in ISPACE of its atoms. One that REMOB has taken off the
    /// object list is replaced there by 0.
    pub keywords: [Option<Value>; 10],
    /// The symbols of one ASCII character that `intern_character` has given, by their codes.
    pub characters: Vec<Option<Value>>,
}

impl Names {
    pub fn roots(&self) -> impl Iterator<Item = Value> {
        let known = KNOWN
            .iter()
            .take(if self.buckets.is_empty() { 0 } else { KNOWN.len() })
            .map(|&(atom, _)| atom);
        let lists = self.buckets.iter().chain(self.keywords.iter().flatten()).copied();
        known.chain(lists).chain(self.table.iter().flat_map(|name| [name.atom, name.cell]))
    }

    /// Enters a name that is not in the index, or removes one that is.
    pub fn toggle(&mut self, name: Name) {
        match self.table.entry(spread(name.hash), |&other| other == name, |it| spread(it.hash)) {
            Entry::Vacant(entry) => _ = entry.insert(name),
            Entry::Occupied(entry) => {
                entry.remove();
                self.characters.clear();
            }
        }
    }
}

pub(super) fn hash(name: &[i32]) -> u32 {
    rustc_hash::FxBuildHasher.hash_one(name) as u32
}

/// The table wants variety in the high bits too.
pub(super) fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
