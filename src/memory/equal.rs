//! EQUAL, which ends even on circular structure.

use super::{Kind, Memory, Number, Value};
use rustc_hash::FxHashSet;

/// Floats this close were equal on the 7090.
pub const TOLERANCE: f64 = 3e-6;
/// Up to this many cells are compared by recursion.
const SMALL: u32 = 400;
/// Past this many cells, pairs are remembered, in case they come round again.
const CYCLE_CHECK_AFTER: u32 = 1 << 16;
/// Of those, one pair in this many is remembered: a cycle soon meets one.
const REMEMBERED: u32 = 16;

#[inline]
pub fn equal(memory: &Memory, x: Value, y: Value) -> bool {
    x == y
        || (x.may_equal(y)
            && equal_if_small(memory, x, y).unwrap_or_else(|| equal_structures(memory, x, y)))
}

/// EQUAL, unless it would take long to tell.
#[inline]
pub fn equal_if_small(memory: &Memory, x: Value, y: Value) -> Option<bool> {
    let mut cells = SMALL;
    equal_within(memory, x, y, &mut cells)
}

/// The manual's recursion, which gives up when it has used up its cells.
fn equal_within(memory: &Memory, mut x: Value, mut y: Value, cells: &mut u32) -> Option<bool> {
    while let Some(((x_car, x_cdr), (y_car, y_cdr))) = memory.split(x).zip(memory.split(y)) {
        *cells = cells.checked_sub(1)?;
        if x_car != y_car && !(x_car.may_equal(y_car) && equal_within(memory, x_car, y_car, cells)?)
        {
            return Some(false);
        }
        if x_cdr == y_cdr {
            return Some(true);
        }
        (x, y) = (x_cdr, y_cdr);
    }
    (!memory.is(x, Kind::Vector)).then(|| x == y || x.may_equal(y) && equal_atoms(memory, x, y))
}

/// Compares structures of any size or shape, with a stack of its own.
fn equal_structures(memory: &Memory, x: Value, y: Value) -> bool {
    let mut next = Some((x, y));
    let mut waiting = Vec::new();
    let mut seen = FxHashSet::default();
    let mut count = 0u32;
    while let Some((x, y)) = next.take().or_else(|| waiting.pop()) {
        count = count.saturating_add(1);
        if x == y || count > CYCLE_CHECK_AFTER && seen.contains(&(x, y)) {
            continue;
        }
        if let (Some((x_car, x_cdr)), Some((y_car, y_cdr))) = (memory.split(x), memory.split(y)) {
            if x_car != y_car {
                if !x_car.may_equal(y_car) {
                    return false;
                }
                waiting.extend((x_cdr != y_cdr).then_some((x_cdr, y_cdr)));
            }
            next = Some(if x_car == y_car { (x_cdr, y_cdr) } else { (x_car, y_car) });
        } else if memory.is(x, Kind::Vector)
            && memory.is(y, Kind::Vector)
            && memory.block_length(x) == memory.block_length(y)
        {
            waiting.extend(memory.elements(x).into_iter().zip(memory.elements(y)));
        } else if equal_atoms(memory, x, y) {
            continue;
        } else {
            return false;
        }
        // The choice is by chance, since a cycle could keep in step with a counter.
        if count > CYCLE_CHECK_AFTER && count.wrapping_mul(0x9e37_79b9) <= u32::MAX / REMEMBERED {
            seen.insert((x, y));
        }
    }
    true
}

fn equal_atoms(memory: &Memory, x: Value, y: Value) -> bool {
    if let (Some(x), Some(y)) = (memory.as_number(x), memory.as_number(y)) {
        return equal_numbers(memory, x, y);
    }
    match (memory.kind(x), memory.kind(y)) {
        (Some(Kind::String), Some(Kind::String)) => {
            memory.words(memory.characters(x)) == memory.words(memory.characters(y))
        }
        (Some(Kind::FullWord), Some(Kind::FullWord)) => {
            memory.full_word_text(x) == memory.full_word_text(y)
        }
        (Some(Kind::Bignum), _) => memory.bignum_equals(x, y),
        (_, Some(Kind::Bignum)) => memory.bignum_equals(y, x),
        _ => false,
    }
}

pub fn equal_numbers(memory: &Memory, x: Number, y: Number) -> bool {
    match (x, y) {
        (Number::Logical(x), Number::Logical(y)) => x.bits == y.bits,
        _ => x
            .fixed()
            .zip(y.fixed())
            .map_or_else(|| (x.float() - y.float()).abs() <= memory.tolerance, |(x, y)| x == y),
    }
}
