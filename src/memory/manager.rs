//! The memory manager: hands out free storage, and decides when to collect.
//!
//! The mark table is also the map of what is in use. After a collection the manager passes over it
//! once, from low addresses to high, and gives out each hole by advancing a pointer.

use super::{Address, Memory, Run, Value};
use crate::error::{Code, Error, Result};

/// The least that is given out between collections: about what a processor's cache holds.
const MIN_ALLOWANCE: i64 = 256 << 10;
/// Words given out for each word that a collection visits. Collection then takes a small and
/// fixed share of the time, however much is live.
const ALLOWANCE_PER_LIVE_WORD: i64 = 6;
/// A hole is taken in pieces of this size, so that the allowance is looked at often enough.
const PIECE: u32 = 8 << 10;
/// A larger request looks for a hole of its own, since passing over small holes would waste them.
const LARGE: u32 = 64;
/// With less than this share of free storage left, collecting again and again would be a hang.
const LAST_SHARE: u32 = 64;

/// The kind of space that ISINIT is asked for: the report's IBLOCK.
#[derive(Clone, Copy, PartialEq)]
pub enum Request {
    /// Bare words, which stay until they are released.
    Contiguous,
    /// A record, which the collector reclaims. The caller writes its header at once.
    Block,
}

pub(super) struct Manager {
    /// The rest of the hole being given out.
    pub next: Address,
    pub limit: Address,
    /// No hole before this fits a large request.
    large_from: Address,
    /// Nothing at or after this is in use.
    pub frontier: Address,
    /// Words that may yet be given out before a collection is due.
    allowance: i64,
    /// Words neither live at the last collection nor taken since.
    free: u32,
    /// Words that were live at the last collection.
    pub live: u32,
    pub runs: Vec<Run>,
    /// Collect only when there is no hole left.
    exhaustive: bool,
}

impl Manager {
    pub fn new(storage: Run) -> Manager {
        Manager {
            next: storage.first,
            limit: storage.first,
            large_from: storage.first,
            frontier: storage.first,
            allowance: MIN_ALLOWANCE,
            free: storage.length,
            live: 0,
            runs: Vec::new(),
            exhaustive: false,
        }
    }

    /// Starts a new pass after a collection that found `live` words and visited `work`.
    pub fn restart(&mut self, storage: Run, live: u32, work: u32) {
        self.next = storage.first;
        self.limit = storage.first;
        self.large_from = storage.first;
        self.allowance = MIN_ALLOWANCE.max(ALLOWANCE_PER_LIVE_WORD * i64::from(work));
        self.free = storage.length - live;
        self.live = live;
    }
}

impl Memory {
    /// Gets space from the memory manager. `count` is the report's NUMRQD.
    pub fn isinit(&mut self, count: usize, request: Request) -> Result<Run> {
        let length = u32::try_from(count).ok().filter(|&length| length <= self.storage.length);
        let length = length.ok_or_else(|| self.space_full())?;
        let run = Run { first: self.allocate(length.max(1).next_multiple_of(2), &[])?, length };
        if request == Request::Contiguous {
            self.manager.runs.push(run);
            super::pages::prefer_large(self.any_words_mut(run));
        }
        Ok(run)
    }

    /// Makes the latest contiguous run longer: where it lies if the words after it are free, or
    /// else by moving it. Nothing may point into it yet.
    pub fn lengthen_latest_run(&mut self, count: usize) -> Result<Run> {
        let latest = self.manager.runs.len() - 1;
        let old = self.manager.runs[latest];
        // Only beyond the hole being given out does an unmarked word mean a free one.
        if old.first >= self.manager.limit && count <= (self.storage.end() - old.first) as usize {
            let run = Run { length: count as u32, ..old };
            let end = |run: Run| run.first + run.length.next_multiple_of(2);
            let added = Run::between(end(old), end(run));
            if self.marks.find(&self.words, added.first, added.end(), true) == added.end() {
                self.marks.fill(&mut self.words, added, true);
                self.count_as_taken(added);
                self.manager.runs[latest] = run;
                super::pages::prefer_large(self.any_words_mut(run));
                return Ok(run);
            }
        }
        let run = self.isinit(count, Request::Contiguous)?;
        self.words.copy_within(old.range(), run.first.index());
        self.manager.runs.remove(latest);
        Ok(run)
    }

    /// Gives back all but the first `length` words of the latest contiguous run.
    pub fn shorten_latest_run(&mut self, length: u32) -> Run {
        let run = self.manager.runs.last_mut().expect("a run was requested");
        let surplus = Run::between(
            run.first + length.next_multiple_of(2),
            run.first + run.length.next_multiple_of(2),
        );
        let was_large = run.length > LARGE;
        run.length = length;
        let run = *run;
        if was_large && surplus.first >= self.manager.limit {
            self.marks.fill(&mut self.words, surplus, false);
            self.manager.large_from = self.manager.large_from.min(surplus.first);
            self.manager.allowance += i64::from(surplus.length);
            self.manager.free += surplus.length;
        }
        run
    }

    /// Runs `work`, then releases the contiguous runs that it asked for.
    pub fn with_passing_runs<T>(&mut self, work: impl FnOnce(&mut Memory) -> T) -> T {
        let kept = self.manager.runs.len();
        let result = work(self);
        self.manager.runs.truncate(kept);
        result
    }

    /// The words that can be given out without collecting.
    pub fn free_words(&self) -> u32 {
        self.manager.free + (self.manager.limit - self.manager.next)
    }

    pub fn words_in_use(&self) -> u32 {
        self.storage.length - self.free_words()
    }

    /// Whether to use up all free storage before collecting, for a program that watches it dwindle.
    pub fn collect_only_when_full(&mut self, exhaustive: bool) {
        self.manager.exhaustive = exhaustive;
    }

    /// Moves on to a hole with room for so many cells, and says whether there was need. It may
    /// collect.
    pub fn make_room_for(&mut self, cells: u32) -> Result<bool> {
        if self.stress || self.manager.limit - self.manager.next >= 2 * cells {
            return Ok(false);
        }
        self.manager.next = self.allocate_from_new_hole(2 * cells, &[])?;
        Ok(true)
    }

    /// The one way to free storage. It may collect, sparing `spared`. `length` is even.
    #[inline]
    pub(super) fn allocate(&mut self, length: u32, spared: &[Value]) -> Result<Address> {
        let first = self.manager.next;
        if self.manager.limit - first < length {
            return self.allocate_from_new_hole(length, spared);
        }
        self.manager.next += length;
        Ok(first)
    }

    #[inline(never)]
    fn allocate_from_new_hole(&mut self, length: u32, spared: &[Value]) -> Result<Address> {
        let due = self.stress || (self.manager.allowance <= 0 && !self.manager.exhaustive);
        if !due && let Some(first) = self.take_hole(length) {
            return Ok(first);
        }
        self.collect_sparing(spared);
        if self.manager.free < self.storage.length / LAST_SHARE {
            return Err(self.space_full());
        }
        self.take_hole(length).ok_or_else(|| self.space_full())
    }

    fn take_hole(&mut self, length: u32) -> Option<Address> {
        let taken = if length > LARGE {
            let hole =
                self.find_hole(self.manager.large_from.max(self.manager.limit), length, length)?;
            self.marks.fill(&mut self.words, hole, true);
            self.manager.large_from = hole.end();
            hole
        } else {
            // Under stress a hole has room for one request, so that the next collects again.
            let hole = self.find_hole(
                self.manager.limit,
                length,
                if self.stress { length } else { PIECE },
            )?;
            self.manager.next = hole.first + length;
            self.manager.limit = hole.end();
            hole
        };
        self.count_as_taken(taken);
        Some(taken.first)
    }

    fn count_as_taken(&mut self, taken: Run) {
        self.manager.allowance -= i64::from(taken.length);
        self.manager.free -= taken.length;
        self.manager.frontier = self.manager.frontier.max(taken.end());
        self.statistics.storage_high_water =
            self.statistics.storage_high_water.max(self.words_in_use());
    }

    /// The first `least` to `most` unmarked words at or after `from`.
    fn find_hole(&self, mut from: Address, least: u32, most: u32) -> Option<Run> {
        let end = self.storage.end();
        while from < end {
            let first = self.marks.find(&self.words, from, end, false);
            from = self.marks.find(&self.words, first, end.min(first + most), true);
            if from - first >= least {
                return Some(Run::between(first, from));
            }
        }
        None
    }

    /// From now on, collect at every allocation.
    pub fn begin_stress(&mut self) {
        self.stress = true;
        self.manager.limit = self.manager.next;
    }

    fn space_full(&self) -> Error {
        Code::SpaceFull
            .error(format!(
                "ISPACE is full: its {} words of free storage are not enough",
                self.storage.length
            ))
            .help(format!("raise --ispace, now {} words, or keep less data", self.size()))
    }
}
