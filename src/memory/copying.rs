//! APPEND and REVERSE, in which some programs spend most of their time.
//!
//! Each takes all the cells that the manager's hole has room for in one *burst*, with no word to the
//! manager or the cons counter between them. Only the first cell of a burst is made the usual way.

use super::value::CELL;
use super::{Address, Memory, Value};
use crate::error::Result;

const LONG: u64 = 1000;

impl Memory {
    /// Gives `make` each next element of a list with the address of a new cell, and stores the
    /// cell that it gives. Stops when the list or the hole ends, and gives the rest of the list.
    #[inline]
    fn burst(
        &mut self,
        mut list: Value,
        mut make: impl FnMut(Value, Address) -> [Value; 2],
    ) -> Value {
        let first = self.manager.next;
        let allowed = self.cons_trap.saturating_sub(self.statistics.conses);
        let end = first + 2 * u64::from((self.manager.limit - first) / 2).min(allowed) as u32;
        let words = self.words.as_mut_slice();
        let mut next = first;
        while list.is_cell() && next < end {
            let old = &words[list.address().index()..][..2];
            let [car, cdr] = make(Value(old[0]), next);
            list = Value(old[1]);
            words[next.index()..][..2].copy_from_slice(&[car.0, cdr.0]);
            next += 2;
        }
        self.manager.next = next;
        self.statistics.conses += u64::from((next - first) / 2);
        list
    }

    /// A burst does not notice a circular list, so a list that proves long is measured, once. `due`
    /// is the total of conses at which that is.
    fn check_for_an_end(&self, rest: Value, due: &mut u64) -> Result<()> {
        if self.statistics.conses >= *due {
            *due = u64::MAX;
            self.length(rest)?;
        }
        Ok(())
    }

    /// A copy of a list, joined to `tail`. Both arguments are kept already.
    pub fn append(&mut self, mut list: Value, tail: Value) -> Result<Value> {
        let mut copy = tail;
        let mut last: Option<Address> = None;
        let mut check_due = self.statistics.conses + LONG;
        while let Some((element, rest)) = self.split(list) {
            let cell = self.allocate_cons(element, tail)?;
            match last {
                Some(last) => self.store(last + 1, cell),
                None => copy = self.keep(cell)?,
            }
            // Each cell of the burst leads to the next word but one, until the last is mended.
            let first = self.manager.next;
            list = self.burst(rest, |element, at| [element, Value::pointer(at + 2, CELL)]);
            let mut end = cell.address();
            if self.manager.next > first {
                self.store(end + 1, Value::pointer(first, CELL));
                end = self.manager.next - 2;
                self.store(end + 1, tail);
            }
            last = Some(end);
            self.check_for_an_end(list, &mut check_due)?;
        }
        Ok(copy)
    }

    /// The elements of a list that is kept, in the opposite order. The result is not kept.
    pub fn reverse(&mut self, mut list: Value) -> Result<Value> {
        let mut reversed = Value::NIL;
        let mut check_due = self.statistics.conses + LONG;
        while let Some((element, rest)) = self.split(list) {
            reversed = self.allocate_cons(element, reversed)?;
            list = self.burst(rest, |element, at| {
                [element, std::mem::replace(&mut reversed, Value::pointer(at, CELL))]
            });
            self.check_for_an_end(list, &mut check_due)?;
        }
        Ok(reversed)
    }
}
