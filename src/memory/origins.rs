//! The tree node from which each list of a deck was built.

use super::{Address, Value};

type ListOrigin = (Value, Address);

/// The entries that the last collection left are in order of address. Since then cells have been
/// given out upwards within each hole, so adding an entry needs no search.
#[derive(Clone, Default)]
pub struct Origins {
    older: Vec<ListOrigin>,
    newer: Vec<ListOrigin>,
    /// Where in `newer` each stretch begins that lies below the one before it.
    descents: Vec<usize>,
}

impl Origins {
    /// `list` is the cell that was made last.
    pub fn add(&mut self, list: Value, node: Address) {
        if self.newer.last().is_some_and(|(last, _)| last.address() > list.address()) {
            self.descents.push(self.newer.len());
        }
        self.newer.push((list, node));
    }

    pub fn get(&self, list: Value) -> Option<Address> {
        let start = |stretch: usize| self.descents.get(stretch).map_or(self.newer.len(), |&at| at);
        let is_above = |&at: &usize| self.newer[at].0.address() > list.address();
        let stretch = self.descents.partition_point(is_above);
        let ascent = &self.newer[..start(0)];
        let descent = &self.newer[start(stretch)..start(stretch + 1)];
        [self.older.as_slice(), ascent, descent].into_iter().find_map(|entries| {
            let index = entries.binary_search_by_key(&list.address(), |(list, _)| list.address());
            Some(entries[index.ok()?]).filter(|&(found, _)| found == list).map(|(_, node)| node)
        })
    }

    pub(super) fn retain(&mut self, is_live: impl Fn(&Value) -> bool) {
        self.older.append(&mut self.newer);
        self.descents.clear();
        self.older.retain(|(list, _)| is_live(list));
        self.older.sort_by_key(|(list, _)| list.address());
    }
}
