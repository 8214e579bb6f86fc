//! Which translations rely on each name, or on each cell.

use crate::memory::Value;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Most programs change nothing that has been translated. So an entry is only put on a list, and
/// the list is indexed when a change asks for it.
///
/// An entry may outlive its translation or its record. At worst, that drops a translation in vain.
pub struct Dependents<T> {
    unindexed: Vec<(Value, T)>,
    index: FxHashMap<Value, SmallVec<[T; 2]>>,
}

impl<T: Copy + PartialEq> Dependents<T> {
    pub fn new() -> Dependents<T> {
        Dependents { unindexed: Vec::new(), index: FxHashMap::default() }
    }

    #[inline]
    pub fn add(&mut self, record: Value, translation: T) {
        if self.unindexed.last() != Some(&(record, translation)) {
            self.unindexed.push((record, translation));
        }
    }

    pub fn of(&mut self, record: Value) -> &[T] {
        for (record, translation) in self.unindexed.drain(..) {
            let translations = self.index.entry(record).or_default();
            if translations.last() != Some(&translation) {
                translations.push(translation);
            }
        }
        self.index.get(&record).map_or(&[], |translations| translations)
    }

    /// Forgets the translations that `of` has given for a record.
    pub fn remove(&mut self, record: Value) {
        self.index.remove(&record);
    }

    pub fn clear(&mut self) {
        self.unindexed.clear();
        self.index = FxHashMap::default();
    }
}
