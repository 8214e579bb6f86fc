//! Stopping a runaway job: by a count of steps, by the clock, or by Ctrl-C.

use super::Machine;
use crate::error::{Code, Result};
use crate::io::Interrupts;
use std::time::{Duration, Instant};

/// The inner loop takes this many steps between looks at the flags.
const REFILL: u64 = 1 << 14;

#[derive(Clone, Copy, Default)]
pub struct Limits {
    /// A step is a call of a function that is not built in, an EVAL of a list, or a GO.
    pub steps: Option<u64>,
    pub time: Option<Duration>,
}

pub(super) struct Meter {
    /// Steps that may be taken without asking.
    pub fuel: u32,
    /// Steps that have been handed out as fuel.
    issued: u64,
    /// Steps that no longer count against the limit.
    earlier: u64,
    pub started: Instant,
}

impl Meter {
    pub fn new() -> Meter {
        Meter { fuel: 0, issued: 0, earlier: 0, started: Instant::now() }
    }
}

impl Machine {
    /// Fails if the job is to stop. A built-in that may run long calls this as it goes.
    #[inline]
    pub fn check_signals(&self) -> Result<()> {
        self.io.interrupts.check()
    }

    #[inline]
    pub(super) fn count_step(&mut self) -> Result<()> {
        if self.meter.fuel == 0 {
            self.refuel()?;
        }
        self.meter.fuel -= 1;
        Ok(())
    }

    #[cold]
    fn refuel(&mut self) -> Result<()> {
        self.check_signals()?;
        let allowed = self.settings.limits.steps.unwrap_or(u64::MAX);
        if self.meter.issued == allowed {
            return Err(Code::Stopped.error(format!("the job took its --max-steps of {allowed}")));
        }
        self.meter.fuel = REFILL.min(allowed - self.meter.issued) as u32;
        self.meter.issued += u64::from(self.meter.fuel);
        Ok(())
    }

    pub fn steps_taken(&self) -> u64 {
        self.meter.earlier + self.meter.issued - u64::from(self.meter.fuel)
    }

    /// Gives what runs next the whole of the limits.
    pub fn restart_limits(&mut self) {
        let (started, earlier) = (self.meter.started, self.steps_taken());
        self.meter = Meter { started, earlier, ..Meter::new() };
        self.io.interrupts = Interrupts::new(self.settings.limits.time);
    }

    /// Lets a job that was stopped close its files. Whatever started the job still sees a Ctrl-C.
    pub fn allow_closing(&mut self) {
        self.restart_limits();
        self.io.interrupts.ignore_ctrl_c();
    }

    /// The time since the machine started; always 0 when the clock is fixed.
    pub fn age(&self) -> Duration {
        if self.settings.fixed_clock { Duration::ZERO } else { self.meter.started.elapsed() }
    }
}
