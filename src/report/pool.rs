//! The texts, a-lists and cells of the record of steps. Most steps repeat what others have said, so
//! each item is stored once, and is known by its index.

use super::json::embedded;
use rustc_hash::FxHashMap;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
use std::marker::PhantomData;

/// The index of an item of this type. Item 0 is `null`.
pub struct Id<T>(u32, PhantomData<T>);

impl<T> Id<T> {
    pub const NONE: Id<T> = Id(0, PhantomData);

    pub fn number(self) -> u32 {
        self.0
    }
}

// Deriving these would ask the same of `T`.
impl<T> Copy for Id<T> {}

impl<T> Clone for Id<T> {
    fn clone(&self) -> Id<T> {
        *self
    }
}

impl<T> Default for Id<T> {
    fn default() -> Id<T> {
        Id::NONE
    }
}

impl<T> Serialize for Id<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

#[derive(Default)]
pub struct Pool {
    /// The index of each item, by its JSON.
    indexes: FxHashMap<String, u32>,
    size: Size,
}

/// How much a pool holds. It only grows, so this also says what it held at one time.
#[derive(Clone, Copy, Default)]
pub struct Size {
    items: u32,
    /// On the page.
    pub bytes: usize,
}

impl Pool {
    pub fn size(&self) -> Size {
        self.size
    }

    pub fn add<T: Serialize>(&mut self, item: T) -> Id<T> {
        let size = &mut self.size;
        let index = self.indexes.entry(embedded(&item)).or_insert_with_key(|json| {
            size.bytes += json.len() + 1;
            size.items += 1;
            size.items
        });
        Id(*index, PhantomData)
    }

    /// What it held when it was of this size, in order.
    pub fn into_items(self, size: Size) -> Vec<Option<Box<RawValue>>> {
        let mut items = vec![None; size.items as usize + 1];
        for (json, index) in self.indexes.into_iter().filter(|&(_, index)| index <= size.items) {
            items[index as usize] = RawValue::from_string(json).ok();
        }
        items
    }
}
