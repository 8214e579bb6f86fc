//! Faults that can be seen without running a program.

mod grammar;
mod places;
mod scope;
mod survey;
mod traps;
mod walk;

pub use grammar::outside_the_report;
pub use survey::Survey;
pub use traps::{RunWarnings, warn_of_raised_dot};

use crate::memory::{Memory, Value};

/// The atom, other than NIL, in which a list of arguments ends.
fn dotted_tail(memory: &Memory, list: Value) -> Option<Value> {
    let tail = memory.last_cell(list).ok()?.map_or(list, |cell| memory.cdr(cell));
    (!tail.is_nil()).then_some(tail)
}
