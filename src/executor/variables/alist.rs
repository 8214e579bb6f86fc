//! Real a-lists, which are made only when a program can get hold of one.
//!
//! When `(LAMBDA (N) (FUNCTION G))` runs with N = 5, N *moves*: the pair `(N . 5)` is put on the
//! front of its caller's a-list, and N's slot is made to point at that new cell. A later SETQ of N,
//! by the function or by G, changes the one pair. A variable moves only once, so the next FUNCTION
//! stops at it, and shares the rest of the list.

use super::Variables;
use super::shallow::{RECORD_WORDS, Record};
use crate::error::Result;
use crate::executor::Machine;
use crate::executor::threshold::Threshold;
use crate::memory::{Address, BINDINGS_END, Memory, Value, Walker, Watch};

/// A search of an a-list that is no longer than this is not memoized.
pub const SHORT_SEARCH: Threshold = Threshold { usual: 16, tiny: 1 };

impl Machine {
    /// The current a-list, as list structure that shares its pairs with the live bindings.
    pub fn alist(&mut self) -> Result<Value> {
        self.publish_all()?;
        let latest = self.memory.latest_binding();
        alist_from(&mut self.memory, latest)
    }

    /// Forgets the memos of searches, which rely on cells that are watched as code is.
    pub(in crate::executor) fn forget_searches(&mut self) {
        if !self.memory.indexes.searches.is_empty() {
            self.memory.indexes.searches = Default::default();
        }
    }

    /// `(FUNARG function a-list)`.
    pub(in crate::executor) fn funarg(&mut self, function: Value) -> Result<Value> {
        let alist = self.alist()?;
        let rest = self.memory.allocate_cell(alist, Value::NIL)?;
        let rest = self.memory.allocate_cell(function, rest)?;
        self.memory.allocate_cell(Value::FUNARG, rest)
    }
}

impl Variables {
    /// Turns every record into a switch to its own a-list. After a program has cut or renamed
    /// a-lists, only searching them gives what Appendix B would. All calls are suspended.
    pub fn trust_only_alists(&mut self, memory: &mut Memory) -> Result<()> {
        // This pass may run out of storage, and so comes before any record is changed.
        for address in Record::addresses(memory).rev() {
            alist_from(memory, address)?;
        }
        self.switch = BINDINGS_END;
        for address in Record::addresses(memory).rev() {
            let record = Record::at(memory, address);
            if !record.is_switch && record.subject.is_symbol() {
                memory.set_binding(record.subject, Address::NONE);
            }
            let subject = alist_from(memory, address)?;
            self.write_record(memory, address, Record { subject, is_switch: true, ..record });
        }
        memory.unwatch_all(Watch::Binding);
        Ok(())
    }
}

/// The a-list that begins with this record's binding.
#[inline]
fn alist_from(memory: &mut Memory, latest: Address) -> Result<Value> {
    // Go back to the first record that has an a-list already.
    let mut address = latest;
    let mut alist = Value::NIL;
    while address < BINDINGS_END {
        let record = Record::at(memory, address);
        let known = match record.is_switch {
            true => Some(record.subject),
            false => memory.slot(record.slot).as_moved(),
        };
        if let Some(known) = known {
            alist = known;
            break;
        }
        address += RECORD_WORDS;
    }
    // Then come forward, and move each variable.
    while address > latest {
        address = address - RECORD_WORDS;
        let Record { subject, slot, .. } = Record::at(memory, address);
        alist = memory.allocate_binding(subject, memory.slot(slot), alist)?;
        memory.set_slot(slot, Value::moved_to(alist));
    }
    Ok(alist)
}

/// Watches what a search looks at: all of an a-list but the values.
#[inline]
fn watch_link(memory: &mut Memory, cell: Value, pair: Value) {
    memory.watch_cell(cell, Watch::Code);
    if pair.is_cell() {
        memory.watch_word(pair.address(), Watch::Code);
    }
}

/// The first pair of an a-list that has this name.
///
/// In a deep recursion each level's a-list is a little longer than the last, and each would be
/// searched to its end for a global. So a long search is memoized at about every fourth cell, and
/// the next stops at the first of those that it meets. The cells are chosen by a hash of their
/// addresses, so that searches from different starting points choose the same ones.
pub(super) fn search(machine: &mut Machine, alist: Value, name: Value) -> Result<Option<Value>> {
    let short = machine.threshold(SHORT_SEARCH) as usize;
    let memory = &mut machine.memory;
    let is_memo_cell = |cell: Value| cell.address().number().wrapping_mul(0x9e37_79b9) >> 30 == 0;
    let mut walker = Walker::new(alist);
    let mut memo_cells = Vec::new();
    let mut found = None;
    while let Some(cell) = walker.next(memory)? {
        let pair = memory.car(cell);
        if walker.passed > short {
            if is_memo_cell(cell) {
                if let Some(&known) = memory.indexes.searches.get(&(cell, name)) {
                    found = known;
                    break;
                }
                memo_cells.push(cell);
            }
            watch_link(memory, cell, pair);
        }
        if pair.is_cell() && memory.car(pair) == name {
            found = Some(pair);
            break;
        }
    }
    for cell in memo_cells {
        memory.indexes.searches.insert((cell, name), found);
    }
    Ok(found)
}
