//! Running one doublet or form within its allowance.

use crate::driver::{Explainer, Item, execute};
use crate::error::{Code, Error, Place, Result};
use crate::executor::{Counter, Limits, Machine};
use crate::io::TimeLimit;
use crate::job::Workplace;
use crate::memory::Value;
use crate::units::{OUTPUT_LIMIT, Quota, size_text};
use std::rc::Rc;
use std::time::Duration;

/// No more is added to a session's remarks once they have so many bytes.
const MOST_REMARKS: usize = 4000;

/// What a test, or a doublet of a deck, may use or has used. All but the time is the same on any
/// host. The time is a backstop, for a loop that spends it inside built-ins such as NCONC.
#[derive(Clone, Copy, Default)]
pub struct Allowance {
    pub steps: u64,
    /// A loop that APPENDs to a growing list takes few steps, so conses are counted too.
    pub conses: u64,
    pub output: usize,
    pub time: Duration,
}

pub struct Runner {
    pub workplace: Workplace,
    pub quota: Quota,
    pub explainer: Rc<Explainer>,
}

impl Runner {
    /// Gives the item's value, and what it used. Whatever it prints is thrown away.
    pub fn run(
        &self,
        machine: &mut Machine,
        item: Item,
        allowed: Allowance,
    ) -> (Result<Value>, Allowance) {
        self.discard_output(machine);
        self.quota.renew(allowed.output);
        let time = Some(TimeLimit::Processor(allowed.time));
        set_limits(machine, Limits { steps: Some(allowed.steps), time });
        machine.set_counter(Counter::started(Some(allowed.conses)));
        let (steps, conses) = (machine.steps_taken(), machine.memory.statistics.conses);

        let value = execute(machine, item);

        let used = Allowance {
            steps: machine.steps_taken() - steps,
            conses: machine.memory.statistics.conses - conses,
            output: self.quota.used(),
            ..Allowance::default()
        };
        let has_flooded = self.quota.is_exceeded();
        set_limits(machine, Limits::default());
        machine.set_counter(Counter::default());
        self.discard_output(machine);
        (value.map_err(|error| reworded(error, allowed, used, has_flooded)), used)
    }

    /// What is thrown away may as well fail to be written.
    fn discard_output(&self, machine: &mut Machine) {
        self.quota.renew(OUTPUT_LIMIT);
        let _ = (machine.library.end_packet)(machine);
        let _ = machine.io.finish_line(&machine.memory);
        let _ = machine.io.units.flush();
        self.workplace.output.take_text();
        self.workplace.log.take_text();
    }

    /// Writes the explanation on the log.
    pub fn explain(&self, machine: &Machine, item: Item, place: Option<Place>, error: Error) {
        self.explainer.explain(machine, self.explainer.locate(machine, item, || place, error));
    }

    /// Moves what is on the log to a session's remarks.
    pub fn add_log_to(&self, remarks: &mut String) {
        let log = self.workplace.log.take_text();
        for line in log.split_inclusive('\n') {
            // An explanation is kept whole, or not at all.
            if remarks.len() >= MOST_REMARKS {
                let is_title = ["error", "warning", "note"].iter().any(|it| line.starts_with(it));
                if is_title {
                    return;
                }
            }
            remarks.push_str(line);
        }
    }
}

fn set_limits(machine: &mut Machine, limits: Limits) {
    machine.settings.limits = limits;
    machine.restart_limits();
}

/// A student has set no limits, so one that is reached is told of in other words.
fn reworded(mut error: Error, allowed: Allowance, used: Allowance, has_flooded: bool) -> Error {
    let what = match error.code {
        Code::Stopped if used.steps >= allowed.steps => format!("taking {} steps", allowed.steps),
        Code::Stopped => format!("running for {} s", allowed.time.as_secs_f64()),
        // The program may have set the counter lower for itself.
        Code::ConsTrap if used.conses + used.steps >= allowed.conses => {
            format!("making {} conses", allowed.conses)
        }
        Code::WriteFailed if has_flooded => format!("writing {}", size_text(allowed.output)),
        _ => return error,
    };
    error.code = Code::Stopped;
    error.note.message = format!("it was stopped after {what}");
    error.help("look for a loop or a recursion that never ends")
}
