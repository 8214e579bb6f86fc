//! Putting memory back as it was, which Overlord does after a TEST packet: the 7090's SYSTMP.
//!
//! Taking a checkpoint copies nothing. From then on each change to an older record is put in an
//! undo log, and a restore reads that log backwards. What was made meanwhile is left as garbage. So
//! a packet pays for what it changed, however much is stored.
//!
//! The log stops when it grows long, or at a collection, which may free a record that the log leads
//! back to. All that is in use is then copied, which costs about as much as the packet has already
//! spent. A restore puts that copy back first.
//!
//! Invariant: `before_change` is called before any write to a record that may be older than the
//! checkpoint. The inner loop declines such a write. Debug builds check each restore.

use super::names::{Name, Names};
use super::origins::Origins;
use super::roots::Roots;
use super::value::CELL;
use super::{Address, Indexes, Memory, Run, Value, Watch};

/// The log may have one entry for so many words in use, and `SHORT_LOG` in any case.
const WORDS_PER_ENTRY: usize = 32;
const SHORT_LOG: usize = 4096;
/// A debug build checks a restore if no more words than this are in use.
const CHECKED_WORDS: u32 = 100_000;

pub(super) struct Checkpoint {
    log: Vec<Undo>,
    /// Memory as it was when the log stopped.
    copy: Option<Copied>,
    /// How many contiguous runs there were. Only a newer one is ever written or released.
    runs: usize,
    roots: Roots,
    root_words: Vec<i32>,
    /// What a debug build expects a restore to give.
    expected: Option<Stretches>,
}

pub(super) enum Undo {
    /// What a word held.
    Word(Address, i32),
    /// A name that was put on the object list, or taken off it.
    Name(Name),
}

struct Copied {
    stretches: Stretches,
    frontier: Address,
    floor: Address,
    names: Names,
    origins: Origins,
}

/// Stretches of free storage, and their words end to end.
struct Stretches {
    runs: Vec<Run>,
    words: Vec<i32>,
}

impl Stretches {
    fn iter(&self) -> impl Iterator<Item = (Run, &[i32])> {
        let mut rest = self.words.as_slice();
        self.runs.iter().filter_map(move |&run| Some((run, rest.split_off(..run.length as usize)?)))
    }
}

impl Memory {
    /// Marks the state that `restore` will go back to. No computation is under way.
    pub fn checkpoint(&mut self) {
        self.drop_checkpoint();
        if self.may_hold_much_garbage() {
            self.collect();
        }
        let is_checked = cfg!(debug_assertions) && self.words_in_use() <= CHECKED_WORDS;
        let [low, high] = self.extents();
        let end = if high.length > 0 { high.end() } else { low.end() };
        self.unguarded = Value::pointer(end, CELL);
        self.checkpoint = Some(Box::new(Checkpoint {
            log: Vec::new(),
            copy: None,
            runs: self.manager.runs.len(),
            roots: self.roots.clone(),
            root_words: self.words(self.roots.in_use()).to_vec(),
            expected: is_checked.then(|| self.copy_words_in_use()),
        }));
    }

    /// Keeps what has been done since the checkpoint.
    pub fn drop_checkpoint(&mut self) {
        self.checkpoint = None;
        self.unguarded = Value::ZERO;
    }

    /// Goes back to the checkpoint, and drops it. Nothing is watched afterwards, so no translation
    /// may be kept.
    pub fn restore(&mut self) {
        let Checkpoint { log, copy, runs, roots, root_words, expected } =
            *self.checkpoint.take().expect("a checkpoint was taken");
        self.drop_checkpoint();
        // The push-down list may have grown over words that are about to be put back.
        self.empty_stack();
        let was_copied = copy.is_some();
        let Indexes { origins, compiled, .. } = std::mem::take(&mut self.indexes);
        if let Some(copy) = copy {
            for (run, words) in copy.stretches.iter() {
                self.any_words_mut(run).copy_from_slice(words);
            }
            self.manager.frontier = self.manager.frontier.max(copy.frontier);
            self.manager.floor = self.manager.floor.min(copy.floor);
            self.names = copy.names;
            self.indexes.origins = copy.origins;
        } else {
            self.indexes.origins = origins;
            self.indexes.compiled = compiled;
        }
        for undo in log.into_iter().rev() {
            match undo {
                Undo::Word(address, word) => self.words[address.index()] = word,
                Undo::Name(name) => self.names.toggle(name),
            }
        }
        for (run, words) in expected.iter().flat_map(Stretches::iter) {
            assert!(self.words(run) == words, "a change in {run:?} was not logged");
        }
        self.manager.runs.truncate(runs);
        self.roots = roots;
        self.any_words_mut(self.roots.in_use()).copy_from_slice(&root_words);
        for watch in [Watch::Code, Watch::Property, Watch::Binding] {
            self.unwatch_all(watch);
        }
        self.clear_changes();
        // After a copy is put back, the marks no longer say what is in use.
        if was_copied || self.may_hold_much_garbage() {
            self.collect();
        }
    }

    /// Whether to collect between packets. Otherwise what the next one keeps would be scattered
    /// among garbage, and leave no hole for a large array.
    fn may_hold_much_garbage(&self) -> bool {
        let live = self.manager.live;
        self.words_in_use().saturating_sub(live) > live.min(self.free_words() / 64)
    }

    /// Logs words of a record that are about to be written.
    #[inline]
    pub(super) fn before_change(&mut self, first: Address, length: u32) {
        if first < self.unguarded.address() {
            self.log_words(Run { first, length });
        }
    }

    #[cold]
    fn log_words(&mut self, run: Run) {
        for address in run.addresses() {
            self.log(Undo::Word(address, self.word(address)));
        }
    }

    /// Logs how to undo a change that is about to be made.
    pub(super) fn log(&mut self, undo: Undo) {
        let most = SHORT_LOG.max(self.words_in_use() as usize / WORDS_PER_ENTRY);
        match &mut self.checkpoint {
            Some(checkpoint) if checkpoint.copy.is_none() && checkpoint.log.len() < most => {
                checkpoint.log.push(undo)
            }
            _ => self.stop_logging(),
        }
    }

    /// Copies what is in use, if there is a checkpoint and it has no copy yet.
    pub(super) fn stop_logging(&mut self) {
        let Some(mut checkpoint) = self.checkpoint.take() else { return };
        checkpoint.copy.get_or_insert_with(|| Copied {
            stretches: self.copy_words_in_use(),
            frontier: self.manager.frontier,
            floor: self.manager.floor,
            names: self.names.clone(),
            origins: self.indexes.origins.clone(),
        });
        self.checkpoint = Some(checkpoint);
        self.unguarded = Value::ZERO;
    }

    fn copy_words_in_use(&self) -> Stretches {
        let runs = self.runs_in_use();
        let words = runs.iter().map(|&run| self.words(run)).collect::<Vec<_>>().concat();
        Stretches { runs, words }
    }
}
