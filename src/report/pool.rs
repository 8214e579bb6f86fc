//! The texts and rows of numbers in the record of steps. Most steps repeat what others have said,
//! so each text and row is stored once, and is known by its index.

use rustc_hash::FxHashMap;
use serde_json::{Value as Json, json};
use std::hash::Hash;

/// Stands in a row where there is no index to give.
pub const ABSENT: i64 = -1;

#[derive(Default)]
pub struct Pool {
    texts: FxHashMap<String, usize>,
    rows: FxHashMap<Vec<i64>, usize>,
    size: Size,
}

/// How much a pool holds. It only grows, so this also says what it held at one time.
#[derive(Clone, Copy, Default)]
pub struct Size {
    texts: usize,
    rows: usize,
    /// On the page.
    pub bytes: usize,
}

impl Pool {
    pub fn size(&self) -> Size {
        self.size
    }

    pub fn text(&mut self, text: String) -> i64 {
        let size = &mut self.size;
        *self.texts.entry(text).or_insert_with_key(|text| {
            size.bytes += super::embedded(&json!(text)).len() + 1;
            size.texts += 1;
            size.texts - 1
        }) as i64
    }

    pub fn row(&mut self, row: Vec<i64>) -> i64 {
        let size = &mut self.size;
        *self.rows.entry(row).or_insert_with_key(|row| {
            size.bytes += bytes_of(row);
            size.rows += 1;
            size.rows - 1
        }) as i64
    }

    /// What it held when it was of this size.
    pub fn into_json(self, size: Size) -> Json {
        json!({ "texts": in_order(self.texts, size.texts), "rows": in_order(self.rows, size.rows) })
    }
}

/// The length of a row in JSON, with the comma after it.
pub fn bytes_of(row: &[i64]) -> usize {
    let digits = |number: i64| number.unsigned_abs().checked_ilog10().unwrap_or(0) as usize + 1;
    3 + row.iter().map(|&number| digits(number) + usize::from(number < 0) + 1).sum::<usize>()
}

fn in_order<T: Hash + Clone + Default>(indexes: FxHashMap<T, usize>, count: usize) -> Vec<T> {
    let mut items = vec![T::default(); count];
    for (item, index) in indexes.into_iter().filter(|&(_, index)| index < count) {
        items[index] = item;
    }
    items
}
