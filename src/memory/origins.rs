//! The tree node from which each list of a deck was built.

use super::{Address, Value};

/// Between collections cells are given out in order of address. So the entries that the last
/// collection left are in order, and so are the later ones, and adding one needs no search.
#[derive(Clone, Default)]
pub struct Origins {
    older: Vec<(Value, Address)>,
    newer: Vec<(Value, Address)>,
}

impl Origins {
    /// `list` is the cell that was made last.
    pub fn add(&mut self, list: Value, node: Address) {
        debug_assert!(self.newer.last().is_none_or(|(last, _)| last.address() < list.address()));
        self.newer.push((list, node));
    }

    pub fn get(&self, list: Value) -> Option<Address> {
        [&self.older, &self.newer].into_iter().find_map(|entries| {
            let index = entries.binary_search_by_key(&list.address(), |(list, _)| list.address());
            Some(entries[index.ok()?]).filter(|&(found, _)| found == list).map(|(_, node)| node)
        })
    }

    pub(super) fn retain(&mut self, is_live: impl Fn(&Value) -> bool) {
        self.older.append(&mut self.newer);
        self.older.retain(|(list, _)| is_live(list));
        self.older.sort_by_key(|(list, _)| list.address());
    }
}
