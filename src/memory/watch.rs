//! Watched words: a write barrier.
//!
//! The executor keeps facts that it drew from list structure, and a program may change any
//! structure at any time. So the executor *watches* each word from which it drew a fact, by setting
//! that word's bit in a table. RPLACA and its kin log each change to a watched word, and the
//! executor reads the log before it relies on its facts again. The tables lie outside ISPACE, as
//! those facts do.

use super::bits::BitTable;
use super::{Address, Memory, Value};
use std::cell::Cell;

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

pub(super) struct Watches {
    /// For each group of 32 words, its bits in each of the tables. A fourth makes the index a shift.
    pub groups: Vec<[u32; 4]>,
    /// For each table, the groups in which a bit is on.
    used: [Vec<u32>; 3],
    log: Vec<Change>,
}

thread_local! {
    /// The tables of this thread's last memory, cleared. An allocator that reuses so large a block
    /// zeroes all of it, which takes longer than a small deck does to run.
    static SPARE: Cell<Vec<[u32; 4]>> = const { Cell::new(Vec::new()) };
}

impl Drop for Watches {
    fn drop(&mut self) {
        for &group in self.used.iter().flatten() {
            self.groups[group as usize] = [0; 4];
        }
        SPARE.set(std::mem::take(&mut self.groups));
    }
}

impl Watches {
    pub fn new(groups: u32) -> Result<Watches, ()> {
        // The size of ISPACE varies a little with the deck.
        let length = (groups as usize).next_multiple_of(1 << 14);
        let spare = Some(SPARE.take()).filter(|spare| spare.len() == length);
        let groups = spare.map_or_else(|| bytemuck::try_zeroed_vec(length), Ok)?;
        Ok(Watches { groups, used: Default::default(), log: Vec::new() })
    }

    pub fn roots(&self) -> impl Iterator<Item = Value> {
        self.log.iter().flat_map(|change| [change.record, change.old])
    }

    pub fn keep_marked(&mut self, words: &[i32], marks: BitTable) {
        for (table, used) in self.used.iter_mut().enumerate() {
            used.retain(|&group| {
                let bits = &mut self.groups[group as usize][table];
                *bits &= words[marks.index(group)] as u32;
                *bits != 0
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
    fn watch_bits(&mut self, address: Address, bits: u32, watch: Watch) {
        let group = address.0 / 32;
        let word = &mut self.watches.groups[group as usize][watch as usize];
        let was_unused = *word == 0;
        *word |= bits << (address.0 % 32);
        if was_unused {
            self.watches.used[watch as usize].push(group);
        }
    }

    #[inline]
    pub fn is_watched(&self, address: Address, watch: Watch) -> bool {
        self.watches.groups[address.index() / 32][watch as usize] >> (address.0 % 32) & 1 != 0
    }

    pub fn unwatch_cell(&mut self, cell: Value, watch: Watch) {
        let first = cell.address();
        self.watches.groups[first.index() / 32][watch as usize] &= !(0b11 << (first.0 % 32));
    }

    pub fn unwatch_all(&mut self, watch: Watch) {
        for group in self.watches.used[watch as usize].drain(..) {
            self.watches.groups[group as usize][watch as usize] = 0;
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
