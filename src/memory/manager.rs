//! The memory manager: hands out free storage, and decides when to collect.
//!
//! The mark table is also the map of what is in use. After a collection the manager passes over it
//! once, and gives out each hole by advancing a pointer. It goes up through the low part of free
//! storage, and then down from the top of ISPACE, towards the push-down list:
//!
//! ```text
//! | low part ->    | push-down list ->      (nobody's)      <- high part |
//!        frontier ^                                  bound ^   ^ floor
//! ```
//!
//! Nothing moves, so one live cell at the floor keeps the push-down list from all that is above it.
//! The manager therefore collects rather than go below a *bound*. While the live words are within
//! free storage's *share*, about half of ISPACE, the bound leaves the other half to the push-down
//! list. When they are more, it leaves half of what is spare.

use super::{Address, MIN_WORDS, Memory, Run, Value};
use crate::error::{Code, Error, Result};

/// The least that is given out between collections: about what a processor's cache holds.
const MIN_ALLOWANCE: u32 = 256 << 10;
/// Words given out for each word that a collection visits. Collection then takes a small and
/// fixed share of the time, however much is live.
const ALLOWANCE_PER_LIVE_WORD: i64 = 6;
/// A hole is taken in pieces of at most this size, so that the allowance is looked at often enough.
const PIECE: u32 = 8 << 10;
/// A larger request looks for a hole of its own, since passing over small holes would waste them.
const LARGE: u32 = 64;
/// With less than this part of its share left, collecting again and again would be a hang.
const LAST_PART: u32 = 64;

/// The kind of space that ISINIT is asked for: the report's IBLOCK.
#[derive(Clone, Copy, PartialEq)]
pub enum Request {
    /// Bare words, which stay until they are released.
    Contiguous,
    /// A record, which the collector reclaims. The caller writes its header at once.
    Block,
}

/// How far a pass over free storage has got. What lies from `low` to `high` is still ahead of it.
#[derive(Clone, Copy)]
struct Pass {
    low: Address,
    high: Address,
}

pub(super) struct Manager {
    /// The rest of the hole being given out.
    pub next: Address,
    pub limit: Address,
    small: Pass,
    /// Large requests have a pass of their own, and mark what they take.
    large: Pass,
    /// Nothing in the low part at or after this is in use.
    pub frontier: Address,
    /// Nothing in the high part before this is in use.
    pub floor: Address,
    /// The words that may be in use before a collection is due, which set the bound.
    room: u32,
    /// Words that may yet be given out before a collection is due.
    allowance: i64,
    /// Words that were live at the last collection, and those with all that has been taken since.
    pub live: u32,
    taken: u32,
    pub runs: Vec<Run>,
    /// Collect only when there is no hole left above the bound.
    exhaustive: bool,
    /// The latest request failed. Its error will let go of much, so the next collects, and does not
    /// take a hole below all that.
    has_failed: bool,
}

impl Manager {
    /// It has nothing to give out until `begin_pass`.
    pub fn new(storage: Run) -> Manager {
        let pass = Pass { low: storage.first, high: storage.end() };
        Manager {
            next: storage.first,
            limit: storage.first,
            small: pass,
            large: pass,
            frontier: storage.first,
            floor: storage.end(),
            room: 0,
            allowance: 0,
            live: 0,
            taken: 0,
            runs: Vec::new(),
            exhaustive: false,
            has_failed: false,
        }
    }
}

/// Giving out space.
impl Memory {
    /// Gets space from the memory manager. `count` is the report's NUMRQD, and the first word of
    /// the result is its ISTART.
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

    /// Makes the latest contiguous run longer, which may move it. Nothing may point into it yet.
    pub fn lengthen_latest_run(&mut self, count: usize) -> Result<Run> {
        let latest = self.manager.runs.len() - 1;
        let old = self.manager.runs[latest];
        if count > self.manager.room as usize {
            return Err(self.space_full());
        }
        let run = match self.take_in_place_of(old, count as u32) {
            Some(run) => {
                super::pages::prefer_large(self.any_words_mut(run));
                self.manager.runs.push(run);
                run
            }
            None => self.isinit(count, Request::Contiguous)?,
        };
        if run.first != old.first {
            self.words.copy_within(old.range(), run.first.index());
        }
        self.manager.runs.remove(latest);
        Ok(run)
    }

    /// A longer run, which may overlap the old one. It does not collect.
    fn take_in_place_of(&mut self, old: Run, length: u32) -> Option<Run> {
        if old.length <= LARGE || !self.give_back(old.padded()) {
            return None;
        }
        let first = self.take_hole(length.next_multiple_of(2), self.bound());
        if first.is_none() {
            self.marks.fill(&mut self.words, old.padded(), true);
            self.count_as_taken(old.padded());
        }
        Some(Run { first: first?, length })
    }

    /// Gives back all but the first `length` words of the latest contiguous run. Nothing may point
    /// into it yet: in the high part it moves up, so that the push-down list can have what it leaves.
    pub fn shorten_latest_run(&mut self, length: u32) -> Run {
        let latest = self.manager.runs.len() - 1;
        let old = self.manager.runs[latest];
        let kept = Run { length, ..old };
        let surplus = Run { length: old.padded().length - kept.padded().length, ..old };
        if old.length <= LARGE || old.first != self.manager.floor || !self.give_back(surplus) {
            return self.shorten_latest_run_in_place(length);
        }
        self.words.copy_within(kept.range(), surplus.end().index());
        self.manager.floor = surplus.end();
        self.manager.runs[latest] = Run { first: surplus.end(), length };
        self.manager.runs[latest]
    }

    /// The same, for a run that has addresses of its own words.
    pub fn shorten_latest_run_in_place(&mut self, length: u32) -> Run {
        let latest = self.manager.runs.last_mut().expect("a run was requested");
        let old = *latest;
        let run = Run { length, ..old };
        *latest = run;
        if old.length > LARGE {
            self.give_back(Run::between(run.padded().end(), old.padded().end()));
        }
        run
    }

    /// Frees words that a large request took, unless the pass has gone by them. They then wait for
    /// a collection.
    fn give_back(&mut self, run: Run) -> bool {
        let Manager { small, large, allowance, taken, .. } = &mut self.manager;
        if run.first < small.low || run.end() > small.high {
            return false;
        }
        if run.first < self.stack.region.first {
            large.low = large.low.min(run.first);
        } else {
            large.high = large.high.max(run.end());
        }
        *allowance += i64::from(run.length);
        *taken -= run.length;
        self.marks.fill(&mut self.words, run, false);
        true
    }

    /// Runs `work`, then releases the contiguous runs that it asked for.
    pub fn with_passing_runs<T>(&mut self, work: impl FnOnce(&mut Memory) -> T) -> T {
        let kept = self.manager.runs.len();
        let result = work(self);
        self.manager.runs.truncate(kept);
        result
    }

    /// Moves on to a hole with room for a few cells, and says whether there was need. It may
    /// collect.
    pub fn make_room_for(&mut self, cells: u32) -> Result<bool> {
        if self.stress || self.manager.limit - self.manager.next >= 2 * cells {
            return Ok(false);
        }
        debug_assert!(2 * cells <= LARGE);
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
        let Manager { allowance, exhaustive, has_failed, .. } = self.manager;
        let due = self.stress || has_failed || (allowance <= 0 && !exhaustive);
        if !due && let Some(first) = self.take_hole(length, self.bound()) {
            return Ok(first);
        }
        self.collect_sparing(spared);
        // The first hole that fits is the highest, and is taken even if it lies below the bound.
        if self.spare_words() >= self.share() / LAST_PART
            && let Some(first) = self.take_hole(length, self.least_stack_end())
        {
            return Ok(first);
        }
        self.manager.has_failed = true;
        Err(self.space_full())
    }

    /// Takes `length` words of the low part, or else of the high part above `bound`.
    fn take_hole(&mut self, length: u32, bound: Address) -> Option<Address> {
        let Manager { small, large, .. } = self.manager;
        let hole = if length > LARGE {
            let mut pass = Pass { low: large.low.max(small.low), high: large.high.min(small.high) };
            let hole = self.find_hole(&mut pass, length..=length, bound)?;
            self.marks.fill(&mut self.words, hole, true);
            self.manager.large = pass;
            hole
        } else {
            // Under stress a hole has room for one request, so that the next collects again.
            let piece = if self.stress { length } else { PIECE.min(self.size() / 128 * 2) };
            let mut pass = small;
            let hole = self.find_hole(&mut pass, length..=piece, bound)?;
            self.manager.next = hole.first + length;
            self.manager.limit = hole.end();
            self.manager.small = pass;
            hole
        };
        self.count_as_taken(hole);
        Some(hole.first)
    }

    /// The next unmarked words of a pass, which goes on beyond them.
    fn find_hole(
        &self,
        pass: &mut Pass,
        lengths: std::ops::RangeInclusive<u32>,
        bound: Address,
    ) -> Option<Run> {
        let (least, most) = lengths.into_inner();
        let low_end = self.stack.region.first;
        while pass.low < low_end {
            let first = self.marks.find(&self.words, pass.low, low_end, false);
            pass.low = self.marks.find(&self.words, first, low_end.min(first + most), true);
            if pass.low - first >= least {
                return Some(Run::between(first, pass.low));
            }
        }
        while pass.high > bound {
            let end = self.marks.find_back(&self.words, bound, pass.high, false);
            pass.high = self.marks.find_back(&self.words, end - most.min(end - bound), end, true);
            if end - pass.high >= least {
                return Some(Run::between(pass.high, end));
            }
        }
        None
    }

    fn count_as_taken(&mut self, run: Run) {
        self.manager.allowance -= i64::from(run.length);
        self.manager.taken += run.length;
        if run.first < self.stack.region.first {
            self.manager.frontier = self.manager.frontier.max(run.end());
        } else if run.first < self.manager.floor {
            self.manager.floor = run.first;
            self.fit_stack_below_floor();
        }
        self.statistics.storage_high_water =
            self.statistics.storage_high_water.max(self.words_in_use());
    }

    /// From now on, collect at every allocation.
    pub fn begin_stress(&mut self) {
        self.stress = true;
        self.manager.limit = self.manager.next;
    }

    /// Blames a recursion, if that is what has left no room.
    fn space_full(&self) -> Error {
        if self.stack.in_use() > self.storage.length - self.share() {
            return self.stack_full();
        }
        Code::SpaceFull
            .error("ISPACE is full: there is no more free storage")
            .help(format!("raise --ispace, now {} words, or keep less data", self.size()))
    }
}

/// Dividing ISPACE.
impl Memory {
    /// Starts a new pass after a collection that found `live` words and visited `work`.
    pub(super) fn begin_pass(&mut self, live: u32, work: u32) {
        let start = Pass { low: self.storage.first, high: self.storage.end() };
        let least = MIN_ALLOWANCE.min(self.size() / 8);
        let share = self.share();
        let manager = &mut self.manager;
        (manager.small, manager.large) = (start, start);
        (manager.next, manager.limit) = (start.low, start.low);
        (manager.live, manager.taken) = (live, live);
        manager.has_failed = false;
        manager.allowance = i64::from(least).max(ALLOWANCE_PER_LIVE_WORD * i64::from(work));
        // A little more than the share, or a full one would be collected again and again.
        let usual = share + share / 32;
        let is_usual = live <= share - share / LAST_PART && usual <= live + self.spare_words();
        self.manager.room = if is_usual { usual } else { live + self.spare_words() / 2 };
    }

    /// Half of ISPACE, and in a small one more, for the initial atoms.
    fn share(&self) -> u32 {
        (self.size() / 2 + MIN_WORDS).min(self.size() / 4 * 3)
    }

    fn low_part(&self) -> Run {
        Run::between(self.storage.first, self.stack.region.first)
    }

    fn bound(&self) -> Address {
        let high_words = self.manager.room.saturating_sub(self.low_part().length) / 2 * 2;
        (self.storage.end() - high_words).max(self.least_stack_end())
    }

    /// The stretches of the low part and of the high part beyond which nothing is in use.
    pub(super) fn extents(&self) -> [Run; 2] {
        let Manager { frontier, floor, .. } = self.manager;
        [Run::between(self.storage.first, frontier), Run::between(floor, self.storage.end())]
    }

    /// All that the pass has gone by, but for the rest of its hole, and what is marked ahead of it.
    pub(super) fn runs_in_use(&self) -> Vec<Run> {
        let Manager { next, limit, small, frontier, floor, .. } = self.manager;
        let mut runs = Vec::new();
        for (first, end) in [(self.storage.first, small.low), (small.high, self.storage.end())] {
            runs.push(Run::between(first, next.clamp(first, end)));
            runs.push(Run::between(limit.clamp(first, end), end));
        }
        for (mut from, end) in [(small.low, frontier), (floor, small.high)] {
            while from < end {
                let first = self.marks.find(&self.words, from, end, true);
                from = self.marks.find(&self.words, first, end, false);
                runs.push(Run::between(first, from));
            }
        }
        runs
    }

    pub fn words_in_use(&self) -> u32 {
        self.manager.taken - (self.manager.limit - self.manager.next)
    }

    /// The words that can be given out without collecting.
    pub fn free_words(&self) -> u32 {
        self.manager.room.saturating_sub(self.words_in_use())
    }

    /// The words that neither free storage nor the push-down list is using.
    fn spare_words(&self) -> u32 {
        self.storage.length.saturating_sub(self.words_in_use() + self.stack.in_use())
    }

    /// Whether to use up the `free_words` before collecting, for a program that watches them dwindle.
    pub fn collect_only_when_full(&mut self, exhaustive: bool) {
        self.manager.exhaustive = exhaustive;
    }
}
