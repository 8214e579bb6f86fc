//! A vector whose indexes say what they index.

use std::marker::PhantomData;
use std::num::NonZeroU32;

/// The number of an entry, from 1, so that an `Option` of it takes no more room.
pub struct Id<T>(NonZeroU32, PhantomData<T>);

impl<T> Clone for Id<T> {
    fn clone(&self) -> Id<T> {
        *self
    }
}

impl<T> Copy for Id<T> {}

impl<T> PartialEq for Id<T> {
    fn eq(&self, other: &Id<T>) -> bool {
        self.0 == other.0
    }
}

impl<T> Id<T> {
    #[inline]
    pub fn from_index(index: usize) -> Id<T> {
        Id(NonZeroU32::MIN.saturating_add(index as u32), PhantomData)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

pub struct IdTable<T>(Vec<T>);

impl<T> Default for IdTable<T> {
    fn default() -> IdTable<T> {
        IdTable(Vec::new())
    }
}

impl<T> IdTable<T> {
    /// The number that the next entry will have.
    #[inline]
    pub fn next_id(&self) -> Id<T> {
        Id::from_index(self.0.len())
    }

    #[inline]
    pub fn add(&mut self, entry: T) -> Id<T> {
        let id = self.next_id();
        self.0.push(entry);
        id
    }

    /// The last entry that passes a test, where all that pass it come first.
    pub fn last_that(&self, test: impl FnMut(&T) -> bool) -> Option<Id<T>> {
        self.0.partition_point(test).checked_sub(1).map(Id::from_index)
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

impl<T> std::ops::Index<Id<T>> for IdTable<T> {
    type Output = T;

    #[inline]
    fn index(&self, id: Id<T>) -> &T {
        &self.0[id.index()]
    }
}

impl<T> std::ops::IndexMut<Id<T>> for IdTable<T> {
    fn index_mut(&mut self, id: Id<T>) -> &mut T {
        &mut self.0[id.index()]
    }
}
