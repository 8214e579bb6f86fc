//! The state of MAPLIST and its kin as they go down a list, which is in the state's first word.
//! Both their routines and the loops that the translator makes of them keep it so.

use super::{Machine, State};
use crate::error::Result;
use crate::memory::{Value, Walker};

/// The ends of the list being made.
pub const FIRST_CELL: u32 = 2;
pub(super) const LAST_CELL: u32 = 3;
/// What a `Walker` remembers.
pub(super) const LANDMARK: u32 = 4;
pub(super) const PASSED: u32 = 5;

/// Goes on to the CDR of the list, failing if it is circular.
#[inline]
pub fn advance(m: &Machine, [list, _, _, _, landmark, passed]: &mut State) -> Result<()> {
    let mut walker =
        Walker::resume(*list, *landmark, passed.as_small().unwrap_or_default() as usize);
    walker.next(&m.memory)?;
    (*list, *landmark, *passed) =
        (walker.rest, walker.tortoise, Value::count(walker.passed as u32));
    Ok(())
}

/// Adds an element to the list being made.
#[inline]
pub fn gather(m: &mut Machine, [_, _, first, last, ..]: &mut State, element: Value) -> Result<()> {
    let cell = m.memory.cons(element, Value::NIL)?;
    match std::mem::replace(last, cell).some() {
        Some(last) => m.memory.set_cdr(last, cell),
        None => *first = cell,
    }
    Ok(())
}
