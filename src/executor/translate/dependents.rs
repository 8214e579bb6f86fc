//! Which translations rely on each name, or on each cell.

use super::code::Translation;
use super::table::Id;
use crate::memory::Value;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Most programs change nothing that has been translated. So an entry is only put on a list, and
/// the list is indexed when a change asks for it.
///
/// An entry may outlive its translation or its record. At worst, that drops a translation in vain.
#[derive(Default)]
pub struct Dependents {
    unindexed: Vec<(Value, Id<Translation>)>,
    index: FxHashMap<Value, SmallVec<[Id<Translation>; 2]>>,
}

impl Dependents {
    #[inline]
    pub fn add(&mut self, record: Value, translation: Id<Translation>) {
        if self.unindexed.last() != Some(&(record, translation)) {
            self.unindexed.push((record, translation));
        }
    }

    pub fn of(&mut self, record: Value) -> &[Id<Translation>] {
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
