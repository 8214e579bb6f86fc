//! ISPACE: the one array that holds the source, the tokens, the tree and every LISP object.
//!
//! ```text
//! 1 | free storage -> | frames ->  <- bindings |    <- free storage | marks | roots | mark stack |
//!                     |     push-down list     |
//! ```
//!
//! Only this module can turn an integer into a value that points. Elsewhere integers may be
//! written only into contiguous runs, and values may be read only from records and from the
//! push-down list, so no word can be written as the one and read as the other.
//!
//! Nothing in ISPACE ever moves, so a `Value` in a Rust variable stays good while its object is
//! reachable. To make that easy, each constructor that a built-in uses also *keeps* its result on
//! the push-down list until the built-in returns. Only the `allocate_` functions do not.

mod atoms;
mod bignums;
mod bits;
mod blocks;
mod cells;
mod checkpoint;
mod collector;
mod copying;
pub mod equal;
mod manager;
mod names;
mod object_list;
mod origins;
mod pages;
mod roots;
mod stack;
mod value;
mod watch;
mod window;
mod word;

pub use atoms::{MAX_NAME, Meaning, Role};
pub use bignums::MAX_BITS;
pub use blocks::{Kind, Number};
pub use cells::{ListBuilder, Walker};
pub use manager::Request;
pub use roots::MAX_ROOTS;
pub use stack::BINDINGS_END;
pub use value::{Address, Run, Value};
pub use watch::Watch;
pub use window::{Base, CHECKS, Cursor, Window};
pub use word::{Word, WordSize};

use crate::error::{Code, Result};
use bits::BitTable;
use rustc_hash::FxHashMap;
use std::time::Duration;

pub const DEFAULT_WORDS: u32 = 16 << 20;
/// Enough for the initial atoms and a small program: 64 KB.
pub const MIN_WORDS: u32 = 16_384;
/// A value has 30 bits for an address.
pub const MAX_WORDS: u32 = (1 << 30) - 64;

pub struct Memory {
    /// ISPACE itself. Element 0 is not used, so that addresses count from 1.
    words: Vec<i32>,
    /// Both parts of free storage, and the push-down list between them.
    storage: Run,
    marks: BitTable,
    mark_stack: Run,
    stack: stack::Stack,
    manager: manager::Manager,
    watches: watch::Watches,
    names: names::Names,
    roots: roots::Roots,
    checkpoint: Option<Box<checkpoint::Checkpoint>>,
    /// A change to a word before this is logged for the checkpoint. It has the form of a cell, so
    /// that the inner loop can compare a record with it in one instruction.
    unguarded: Value,
    pub indexes: Indexes,
    pub statistics: Statistics,
    /// The CONS that takes `statistics.conses` past this is error F 1.
    pub cons_trap: u64,
    /// Floats this close are EQUAL.
    pub tolerance: f64,
    /// Collect at every allocation, to prove that nothing live is left unreachable.
    pub stress: bool,
}

/// Indexes that keep nothing alive: the collector drops the entries of the dead.
#[derive(Clone, Default)]
pub struct Indexes {
    pub origins: origins::Origins,
    /// The number of the translation of a LAMBDA expression.
    pub functions: FxHashMap<Value, u32>,
    /// The number of the translation of a form, or of a suspended call.
    pub forms: FxHashMap<Value, u32>,
    /// The symbol on whose property list a watched cell lies.
    pub owners: FxHashMap<Value, Value>,
    /// What a macro has made of each call. Unlike the rest, it is kept alive, while the call is.
    pub expansions: FxHashMap<Value, Value>,
    /// The name of a definition, for backtraces.
    pub function_names: FxHashMap<Value, Value>,
    /// The SPECIAL variables of each compiled LAMBDA expression; `None` until it is first wanted.
    pub compiled: Option<FxHashMap<Value, Value>>,
    /// The pair that a search for a name finds from a cell of an a-list. Emptied by each collection.
    pub searches: FxHashMap<(Value, Value), Option<Value>>,
}

#[derive(Clone, Copy, Default)]
pub struct Statistics {
    pub conses: u64,
    pub collections: u64,
    pub collecting: Duration,
    /// The words that the latest collection freed.
    pub reclaimed: u32,
    /// The words that were free when it began.
    pub free_before: u32,
    pub storage_high_water: u32,
    frames_high_water: u32,
    bindings_high_water: u32,
}

impl Memory {
    pub fn new(size: u32) -> Result<Memory> {
        let no_room = |()| {
            Code::SpaceFull
                .error(format!("the host has no room for {size} words"))
                .help("ask for fewer with --ispace")
        };
        // Zeroed pages come from the host only when they are first touched.
        let words = bytemuck::try_zeroed_vec(size as usize + 1).map_err(no_room)?;
        // The collector has a 64th of ISPACE for its roots and its stack, and a bit for each word.
        let end = Address((size - size / 64 - 1) / 33 * 32);
        let storage = Run::between(Address(2), end);
        let groups = end.0 / 32 + 1;
        let roots = roots::Roots::new(end + groups);
        let mark_stack = Run::between(roots.region.end(), Address(size + 1));
        // The low part of free storage holds the initial atoms, and all that most jobs need.
        let stack = stack::Stack::new(Address(MIN_WORDS / 2 + size / 64 * 2));
        let mut memory = Memory {
            words,
            storage,
            marks: BitTable::at(end),
            mark_stack,
            stack,
            manager: manager::Manager::new(storage),
            watches: watch::Watches::new(groups).map_err(no_room)?,
            names: names::Names::default(),
            roots,
            checkpoint: None,
            unguarded: Value::ZERO,
            indexes: Indexes::default(),
            statistics: Statistics::default(),
            cons_trap: u64::MAX,
            tolerance: equal::TOLERANCE,
            stress: false,
        };
        memory.begin_pass(0, 0);
        memory.create_known_atoms()?;
        Ok(memory)
    }

    pub fn size(&self) -> u32 {
        self.words.len() as u32 - 1
    }

    #[inline]
    pub fn word(&self, address: Address) -> i32 {
        self.words[address.index()]
    }

    /// Writes a word of a contiguous run.
    #[inline]
    pub fn set_word(&mut self, address: Address, word: i32) {
        self.words_mut(Run { first: address, length: 1 })[0] = word;
    }

    #[inline]
    pub fn words(&self, run: Run) -> &[i32] {
        &self.words[run.range()]
    }

    /// Words of a contiguous run, to be written.
    #[inline]
    pub fn words_mut(&mut self, run: Run) -> &mut [i32] {
        // The stages work on the latest runs, so the search is short.
        let holds = |whole: &Run| whole.first <= run.first && run.end() <= whole.end();
        assert!(self.manager.runs.iter().rev().any(holds), "{run:?} is in no contiguous run");
        self.any_words_mut(run)
    }

    #[inline]
    fn any_words_mut(&mut self, run: Run) -> &mut [i32] {
        &mut self.words[run.range()]
    }

    #[inline]
    fn load(&self, address: Address) -> Value {
        Value(self.word(address))
    }

    #[inline]
    fn store(&mut self, address: Address, value: Value) {
        self.words[address.index()] = value.0;
    }

    #[inline]
    fn store_array<const N: usize>(&mut self, first: Address, values: [Value; N]) {
        self.words[first.index()..][..N].copy_from_slice(&values.map(|value| value.0));
    }

    /// The regions that now divide ISPACE, in order.
    pub fn regions(&self) -> impl Iterator<Item = (&'static str, Run)> {
        let stack = self.stack.region;
        let regions = [
            ("reserved", Run::between(Address(1), self.storage.first)),
            ("free storage", Run::between(self.storage.first, stack.first)),
            ("push-down list", stack),
            ("free storage", Run::between(stack.end(), self.storage.end())),
            ("bit tables", Run::between(self.storage.end(), self.roots.region.first)),
            ("roots", self.roots.region),
            ("mark stack", self.mark_stack),
        ];
        regions.into_iter().filter(|(_, run)| run.length > 0)
    }
}
