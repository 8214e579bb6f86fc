//! The keyword tables, which lie in ISPACE, and an index for searching them.
//!
//! A table is a contiguous run. Each entry is a word that gives its length, then its characters.

use crate::error::Result;
use crate::memory::{Memory, Request, Run};
use rustc_hash::FxHashMap;

/// A keyword's place. Both numbers count from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Keyword {
    pub table: u8,
    pub location: u8,
}

#[derive(Clone, Default)]
pub struct Keywords {
    pub tables: Vec<(u8, Run)>,
    index: FxHashMap<Box<[i32]>, Keyword>,
}

impl Keywords {
    /// Stores a table, to be searched before those stored already, and says where each name lies.
    pub fn add_table(
        &mut self,
        memory: &mut Memory,
        table: u8,
        names: &[&str],
    ) -> Result<Vec<Run>> {
        debug_assert!(names.len() <= 99 && names.iter().all(|name| name.is_ascii()));
        let run =
            memory.isinit(names.iter().map(|name| name.len() + 1).sum(), Request::Contiguous)?;
        self.tables.push((table, run));
        let mut next = run.first;
        let mut store = |(location, name): (u8, &&str)| {
            let entry = Run { first: next + 1, length: name.len() as u32 };
            memory.set_word(next, entry.length as i32);
            memory
                .words_mut(entry)
                .iter_mut()
                .zip(name.bytes())
                .for_each(|(word, byte)| *word = byte.into());
            self.index.insert(memory.words(entry).into(), Keyword { table, location });
            next = entry.end();
            entry
        };
        Ok((1..).zip(names).map(&mut store).collect())
    }

    #[inline]
    pub fn find(&self, name: &[i32]) -> Option<Keyword> {
        self.index.get(name).copied()
    }
}
