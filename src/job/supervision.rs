//! What lasts from one task of a job to the next: its limits, and what is gathered from it.

use super::tables::TableWriter;
use crate::driver::{Options, Severity, Status, say};
use crate::dump::{Profile, Tables, Watcher};
use crate::error::{Code, Note, Result};
use crate::executor::Machine;
use crate::io::{TimeLimit, Timer};
use crate::units::Units;
use std::time::Duration;

#[derive(Default)]
pub struct Supervision {
    /// The processor time of the whole job.
    timer: Option<Timer>,
    /// The steps of each task.
    max_steps: Option<u64>,
    is_out_of_steps: bool,
    pub(super) is_regression: bool,
    /// The tables of every task, if they are to be gathered.
    pub tables: Option<Tables>,
    /// The calls and steps, if they are to be counted.
    pub profile: Option<Watcher<Profile>>,
    pub(super) table_writer: TableWriter,
    /// Whether the job has said that a closed pipe left its files unfinished.
    is_abandoned: bool,
}

impl Supervision {
    /// For a job that is about to run on this thread.
    pub fn limited(timeout: Option<Duration>, max_steps: Option<u64>) -> Supervision {
        let timer = timeout.map(|time| Timer::start(TimeLimit::Processor(time)));
        Supervision { timer, max_steps, ..Supervision::default() }
    }

    /// A regression run also fixes the clock.
    pub fn for_regression(
        timeout: Duration,
        max_steps: Option<u64>,
        tables: Tables,
    ) -> Supervision {
        let limited = Supervision::limited(Some(timeout), max_steps);
        Supervision { is_regression: true, tables: Some(tables), ..limited }
    }

    /// A task's options. It may have lower limits than the job's, but not higher ones.
    pub(super) fn applied_to(&self, options: &Options) -> Options {
        let mut options = options.clone();
        if self.is_regression {
            options.fixed_clock = true;
            options.stats = false;
        }
        if let Some(timer) = self.timer {
            options.timeout = options.timeout.into_iter().chain([timer.limit()]).min();
            options.charges_processor_time = true;
        }
        options.max_steps = options.max_steps.into_iter().chain(self.max_steps).min();
        options
    }

    pub(super) fn note_end(&mut self, machine: &Machine, outcome: &Result<()>) {
        let is_stopped = outcome.as_ref().is_err_and(|error| error.code == Code::Stopped);
        self.is_out_of_steps |= is_stopped && self.max_steps == Some(machine.steps_taken());
    }

    /// Whether a task has been stopped by the job's limit on steps, and not by a lower one.
    pub fn is_out_of_steps(&self) -> bool {
        self.is_out_of_steps
    }

    pub fn is_out_of_time(&self) -> bool {
        self.timer.is_some_and(|timer| timer.left().is_zero())
    }

    /// A closed pipe is no fault if it costs only the listing. This is for when it costs more.
    pub(super) fn abandon(&mut self, units: &Units) -> Status {
        if !std::mem::replace(&mut self.is_abandoned, true) {
            let note = Note::new(
                "standard output was closed, so the job is abandoned with its files unfinished",
            )
            .help("send the listing to a file, and read that");
            say(units, Severity::Error(Some(Code::PipeClosed)), &note);
        }
        Status::Failed
    }
}
