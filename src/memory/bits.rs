//! A table in ISPACE with one bit for each word.

use super::{Address, Run};

#[derive(Clone, Copy)]
pub(super) struct BitTable {
    first: usize,
}

impl BitTable {
    pub fn at(first: Address) -> BitTable {
        BitTable { first: first.index() }
    }

    /// Where in ISPACE the bits of the `group`th 32 words are.
    #[inline]
    pub fn index(self, group: u32) -> usize {
        self.first + group as usize
    }

    #[inline]
    pub fn get(self, words: &[i32], address: Address) -> bool {
        words[self.index(address.0 / 32)] >> (address.0 % 32) & 1 != 0
    }

    pub fn fill(self, words: &mut [i32], run: Run, on: bool) {
        let mut next = run.first.0;
        let end = run.end().0;
        while next < end {
            let count = (32 - next % 32).min(end - next);
            let mask = ((u32::MAX >> (32 - count)) << (next % 32)) as i32;
            let group = &mut words[self.index(next / 32)];
            *group = if on { *group | mask } else { *group & !mask };
            next += count;
        }
    }

    /// Clears the bits of a run, and any others in the same groups.
    pub fn clear(self, words: &mut [i32], run: Run) {
        words[self.index(run.first.0 / 32)..=self.index(run.end().0 / 32)].fill(0);
    }

    /// The first address in `from..end` whose bit is `on`, or else `end`.
    pub fn find(self, words: &[i32], from: Address, end: Address, on: bool) -> Address {
        let mut next = from.0;
        while next < end.0 {
            let group = words[self.index(next / 32)] as u32;
            let wanted = (if on { group } else { !group }) >> (next % 32);
            if wanted != 0 {
                return Address(next + wanted.trailing_zeros()).min(end);
            }
            next = (next / 32 + 1) * 32;
        }
        end
    }

    /// The address after the last in `first..end` whose bit is `on`, or else `first`.
    pub fn find_back(self, words: &[i32], first: Address, end: Address, on: bool) -> Address {
        let mut next = end.0;
        while next > first.0 {
            let last = next - 1;
            let group = words[self.index(last / 32)] as u32;
            let wanted = (if on { group } else { !group }) << (31 - last % 32);
            if wanted != 0 {
                return Address(next - wanted.leading_zeros()).max(first);
            }
            next = last / 32 * 32;
        }
        first
    }
}
