//! The state of MAPLIST and its kin as they go down a list. Both their routines and the loops that
//! the translator makes of them keep it in these six words:
//!
//! ```text
//! the rest of the list | the function | first cell | last cell | tortoise | passed
//! ```

use crate::error::Result;
use crate::executor::{Machine, State};
use crate::memory::{Value, Walker};

pub(in crate::executor) const FUNCTION: u32 = 1;
/// The ends of the list being made.
pub const FIRST_CELL: u32 = 2;
pub(in crate::executor) const LAST_CELL: u32 = 3;
/// What a `Walker` remembers, to notice a circular list.
pub(in crate::executor) const TORTOISE: u32 = 4;
pub(in crate::executor) const PASSED: u32 = 5;

/// Goes on to the CDR of the list, failing if it is circular.
#[inline]
pub fn advance(m: &Machine, [list, _, _, _, tortoise, passed]: &mut State) -> Result<()> {
    let count = passed.as_small().unwrap_or_default().unsigned_abs();
    let mut walker = Walker::resume(*list, *tortoise, count as usize);
    walker.next(&m.memory)?;
    *list = walker.rest;
    *tortoise = walker.tortoise;
    *passed = Value::count(walker.passed as u32);
    Ok(())
}

/// Adds an element to the list being made.
#[inline]
pub fn gather(m: &mut Machine, [_, _, first, last, ..]: &mut State, element: Value) -> Result<()> {
    let cell = m.memory.cons(element, Value::NIL)?;
    if last.is_cell() {
        m.memory.set_cdr(*last, cell);
    } else {
        *first = cell;
    }
    *last = cell;
    Ok(())
}
