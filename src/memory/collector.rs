//! The garbage collector.
//!
//! Invariant: a record's words are marked when it is first reached, and a marked record either has
//! been scanned, or is on the mark stack, or `overflowed` is set. So when the stack is empty and
//! nothing has overflowed, exactly the live words are marked. Nothing sweeps: to allocate, the
//! manager looks in the mark table for the next run of unmarked words.

use super::bits::BitTable;
use super::blocks::Layout;
use super::{Address, Memory, Run, Value};
use std::time::Instant;

struct Marker<'a> {
    words: &'a mut [i32],
    marks: BitTable,
    stack: Run,
    depth: u32,
    overflowed: bool,
    live: u32,
}

impl Memory {
    pub fn collect(&mut self) {
        self.collect_sparing(&[]);
    }

    pub(super) fn collect_sparing(&mut self, spared: &[Value]) {
        self.stop_logging();
        let started = Instant::now();
        let free_before = self.free_words();
        let in_use_before = self.words_in_use();
        let live = self.mark(spared);
        let pinned = self.mark_runs();
        self.prune_indexes();

        let [low, high] = self.extents();
        self.manager.frontier = self.marks.find_back(&self.words, low.first, low.end(), true);
        self.manager.floor = self.marks.find(&self.words, high.first, high.end(), true);
        self.begin_pass(live + pinned, live + self.stack.in_use() + pinned / 32);
        self.clear_idle_stack();
        self.statistics.collections += 1;
        self.statistics.reclaimed = in_use_before.saturating_sub(self.words_in_use());
        self.statistics.free_before = free_before;
        self.statistics.collecting += started.elapsed();
    }

    /// Whether the latest collection reached a record that was made before it.
    pub fn is_marked(&self, record: Value) -> bool {
        self.marks.get(&self.words, record.address())
    }

    /// Marks all that the roots reach, and counts its words.
    fn mark(&mut self, spared: &[Value]) -> u32 {
        let extents = self.extents();
        extents.iter().for_each(|&extent| self.marks.clear(&mut self.words, extent));
        let mut marker = Marker {
            words: &mut self.words,
            marks: self.marks,
            stack: self.mark_stack,
            depth: 0,
            overflowed: false,
            live: 0,
        };
        for root in spared.iter().copied().chain(self.names.roots()).chain(self.watches.roots()) {
            marker.trace(root);
        }
        let holders = [self.roots.in_use(), self.stack.frames(), self.stack.bindings()];
        for address in holders.into_iter().flat_map(Run::addresses) {
            let word = Value(marker.words[address.index()]);
            marker.trace(word.as_moved().unwrap_or(word));
        }
        // An expansion lives if its call does, and may hold further calls.
        let mut expansions: Vec<_> = self.indexes.expansions.iter().collect();
        loop {
            while std::mem::take(&mut marker.overflowed) {
                extents.iter().for_each(|&extent| marker.rescan(extent));
            }
            let is_live =
                |(call, _): &mut (&Value, &Value)| marker.marks.get(marker.words, call.address());
            let live: Vec<_> = expansions.extract_if(.., is_live).collect();
            if live.is_empty() {
                return marker.live;
            }
            live.into_iter().for_each(|(_, &expansion)| marker.trace(expansion));
        }
    }

    /// Contiguous runs hold no values, and are marked last so that a rescan meets only records.
    fn mark_runs(&mut self) -> u32 {
        let mut pinned = 0;
        for run in &self.manager.runs {
            self.marks.fill(&mut self.words, run.padded(), true);
            pinned += run.padded().length;
        }
        pinned
    }

    fn prune_indexes(&mut self) {
        let live = |value: &Value| self.marks.get(&self.words, value.address());
        self.indexes.origins.retain(live);
        self.indexes.functions.retain(|function, _| live(function));
        self.indexes.forms.retain(|form, _| live(form));
        self.indexes.owners.retain(|cell, owner| live(cell) && live(owner));
        self.indexes.function_names.retain(|function, name| live(function) && live(name));
        self.indexes.compiled.iter_mut().for_each(|index| index.retain(|code, _| live(code)));
        self.indexes.expansions.retain(|call, _| live(call));
        self.indexes.searches.clear();
        self.watches.keep_marked(&self.words, self.marks);
    }
}

impl Marker<'_> {
    /// Marks everything that `root` reaches, as far as the mark stack allows.
    #[inline]
    fn trace(&mut self, root: Value) {
        if self.claim(root) {
            self.scan(root.address());
        }
    }

    /// Marks a record, and says whether it was unmarked.
    #[inline(always)]
    fn claim(&mut self, value: Value) -> bool {
        let first = value.address();
        if value.is_small() || self.marks.get(self.words, first) {
            return false;
        }
        if value.is_cell() {
            self.words[self.marks.index(first.0 / 32)] |= 0b11 << (first.0 % 32);
            self.live += 2;
        } else {
            let record = Layout::at(self.words, first).record;
            self.marks.fill(self.words, record, true);
            self.live += record.length;
        }
        true
    }

    /// Scans a marked record, and then whatever that puts on the mark stack.
    fn scan(&mut self, mut record: Address) {
        loop {
            let first = Value(self.words[record.index()]);
            if Layout::is_header(first) {
                for address in Layout::at(self.words, record).values.addresses() {
                    self.push_if_new(Value(self.words[address.index()]));
                }
            } else {
                // Going straight on along the CDR keeps a long list off the mark stack.
                self.push_if_new(first);
                let rest = Value(self.words[record.index() + 1]);
                if self.claim(rest) {
                    record = rest.address();
                    continue;
                }
            }
            if self.depth == 0 {
                return;
            }
            self.depth -= 1;
            record = Address(self.words[(self.stack.first + self.depth).index()] as u32);
        }
    }

    #[inline(always)]
    fn push_if_new(&mut self, value: Value) {
        if !self.claim(value) {
            return;
        }
        if self.depth == self.stack.length {
            self.overflowed = true;
        } else {
            self.words[(self.stack.first + self.depth).index()] = value.address().0 as i32;
            self.depth += 1;
        }
    }

    /// Scans every marked record again, to find those for which the mark stack had no room.
    fn rescan(&mut self, storage: Run) {
        let mut next = self.marks.find(self.words, storage.first, storage.end(), true);
        while next < storage.end() {
            self.scan(next);
            let is_cell = !Layout::is_header(Value(self.words[next.index()]));
            next += if is_cell { 2 } else { Layout::at(self.words, next).record.length };
            next = self.marks.find(self.words, next, storage.end(), true);
        }
    }
}
