//! Jobs: running LISP decks as a task, and OS/32 job decks that start such tasks.

mod command;
mod files;
mod input;
mod monitor;
mod parallel;
mod parse;
mod program;
mod quotes;
mod recognize;
mod supervision;
mod survey;
mod tables;
mod task;
mod unread;

pub use input::Input;
pub use parallel::{in_order, thread_count};
pub use recognize::is_job_deck;
pub use supervision::Supervision;
pub use survey::survey;
pub use task::{Workplace, assign_units, drive, run_task};

use crate::driver::{Options, Status};
use crate::units::Units;

/// Runs a job deck, or a plain LISP deck as `run` would.
pub fn submit(input: Input, units: Units, supervision: &mut Supervision) -> Status {
    if is_job_deck(&input) {
        return monitor::run_job(&input, units, supervision);
    }
    run_task(vec![input], &Options::default(), units, supervision)
}
