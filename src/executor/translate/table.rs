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

impl<T> Id<T> {
    #[inline]
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

pub struct Table<T>(Vec<T>);

impl<T> Default for Table<T> {
    fn default() -> Table<T> {
        Table(Vec::new())
    }
}

impl<T> Table<T> {
    pub fn add(&mut self, entry: T) -> Id<T> {
        let id = Id(NonZeroU32::MIN.saturating_add(self.0.len() as u32), PhantomData);
        self.0.push(entry);
        id
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

impl<T> std::ops::Index<Id<T>> for Table<T> {
    type Output = T;

    #[inline]
    fn index(&self, id: Id<T>) -> &T {
        &self.0[id.index()]
    }
}

impl<T> std::ops::IndexMut<Id<T>> for Table<T> {
    fn index_mut(&mut self, id: Id<T>) -> &mut T {
        &mut self.0[id.index()]
    }
}
