//! The keyword tables, which lie in ISPACE, and an index that points into them.
//!
//! A table is a contiguous run. Each entry is a word that gives its length, then its characters.

use crate::error::Result;
use crate::memory::{Memory, Request, Run};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// A keyword's place. Both numbers count from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Keyword {
    pub table: u8,
    pub location: u8,
}

#[derive(Clone, Default)]
pub struct Keywords {
    pub tables: Vec<(u8, Run)>,
    /// Where the characters of each entry lie, by their hash.
    index: HashTable<(Run, Keyword)>,
}

fn hash(name: &[i32]) -> u64 {
    FxBuildHasher.hash_one(name)
}

impl Keywords {
    /// Stores a table, to be searched before those stored already, and says where each name lies.
    pub fn add_table(
        &mut self,
        memory: &mut Memory,
        table: u8,
        names: &[&str],
    ) -> Result<Vec<Run>> {
        debug_assert!(names.iter().all(|name| name.is_ascii()));
        let run =
            memory.isinit(names.iter().map(|name| name.len() + 1).sum(), Request::Contiguous)?;
        self.tables.push((table, run));
        let mut next = run.first;
        let mut entries = Vec::new();
        for (location, name) in (1..).zip(names) {
            let entry = Run { first: next + 1, length: name.len() as u32 };
            memory.set_word(next, entry.length as i32);
            for (word, byte) in memory.words_mut(entry).iter_mut().zip(name.bytes()) {
                *word = byte.into();
            }
            let name = memory.words(entry);
            self.index
                .entry(
                    hash(name),
                    |&(other, _)| memory.words(other) == name,
                    |&(other, _)| hash(memory.words(other)),
                )
                .insert((entry, Keyword { table, location }));
            entries.push(entry);
            next = entry.end();
        }
        Ok(entries)
    }

    #[inline]
    pub fn find(&self, memory: &Memory, name: Run) -> Option<Keyword> {
        let name = memory.words(name);
        let found = self.index.find(hash(name), |&(entry, _)| memory.words(entry) == name);
        found.map(|&(_, keyword)| keyword)
    }
}
