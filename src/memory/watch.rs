//! Watched words: a write barrier.
//!
//! The executor keeps facts that it drew from list structure, and a program may change any
//! structure at any time. So the executor *watches* each word from which it drew a fact, by setting
//! that word's bit in a table. RPLACA and its kin log each change to a watched word, and the
//! executor reads the log before it relies on its facts again.

use super::bits::BitTable;
use super::{Address, Memory, Run, Value};

/// Why a word is watched.
#[derive(Clone, Copy, PartialEq)]
pub enum Watch {
    /// It is part of a translated definition, or of an a-list whose search is memoized.
    Code,
    /// It decides what a name means.
    Property,
    /// It links or names a variable that has moved to an a-list.
    Binding,
}

#[derive(Clone, Copy)]
pub struct Change {
    pub watch: Watch,
    /// The cell or symbol that changed.
    pub record: Value,
    /// What it held. Running code may still use this, so the log keeps it alive.
    old: Value,
}

#[derive(Clone)]
pub(super) struct Watches {
    pub tables: [BitTable; 3],
    /// For each table, the groups of 32 words in which a bit is on.
    used: [Vec<u32>; 3],
    log: Vec<Change>,
}

impl Watches {
    pub fn new(tables: [BitTable; 3]) -> Watches {
        Watches { tables, used: Default::default(), log: Vec::new() }
    }

    pub fn roots(&self) -> impl Iterator<Item = Value> {
        self.log.iter().flat_map(|change| [change.record, change.old])
    }

    pub fn keep_marked(&mut self, words: &mut [i32], marks: BitTable) {
        for (table, used) in self.tables.iter().zip(&mut self.used) {
            used.retain(|&group| {
                words[table.index(group)] &= words[marks.index(group)];
                words[table.index(group)] != 0
            });
        }
    }
}

impl Memory {
    #[inline]
    pub fn watch_word(&mut self, address: Address, watch: Watch) {
        self.watch_bits(address, 0b1, watch)
    }

    /// Watches both words of a cell.
    #[inline]
    pub fn watch_cell(&mut self, cell: Value, watch: Watch) {
        self.watch_bits(cell.address(), 0b11, watch)
    }

    /// Watches all of a `binding_record` but the value.
    #[inline]
    pub(super) fn watch_binding(&mut self, first: Address) {
        if first.0 % 32 == 30 {
            self.watch_bits(first, 0b11, Watch::Binding);
            self.watch_bits(first + 2, 0b1, Watch::Binding);
        } else {
            self.watch_bits(first, 0b111, Watch::Binding);
        }
    }

    #[inline]
    fn watch_bits(&mut self, address: Address, bits: i32, watch: Watch) {
        assert!(address < self.storage.end());
        let group = address.0 / 32;
        let word = &mut self.words[self.watches.tables[watch as usize].index(group)];
        let was_unused = *word == 0;
        *word |= bits << (address.0 % 32);
        if was_unused {
            self.watches.used[watch as usize].push(group);
        }
    }

    #[inline]
    pub fn is_watched(&self, address: Address, watch: Watch) -> bool {
        self.watches.tables[watch as usize].get(&self.words, address)
    }

    pub fn unwatch_cell(&mut self, cell: Value, watch: Watch) {
        let words = Run { first: cell.address(), length: 2 };
        self.watches.tables[watch as usize].fill(&mut self.words, words, false);
    }

    pub fn unwatch_all(&mut self, watch: Watch) {
        for group in self.watches.used[watch as usize].drain(..) {
            self.words[self.watches.tables[watch as usize].index(group)] = 0;
        }
    }

    #[inline]
    pub fn has_changes(&self) -> bool {
        !self.watches.log.is_empty()
    }

    pub fn changes(&self) -> &[Change] {
        &self.watches.log
    }

    pub fn clear_changes(&mut self) {
        self.watches.log.clear();
    }

    /// The one way to change a word of a cell or a property list that a program can already see.
    #[inline]
    pub(super) fn change(&mut self, record: Value, address: Address, value: Value) {
        let old = self.load(address);
        self.before_change(address, 1);
        self.store(address, value);
        for watch in [Watch::Code, Watch::Property, Watch::Binding] {
            if self.is_watched(address, watch) && old != value {
                self.watches.log.push(Change { watch, record, old });
            }
        }
    }
}
