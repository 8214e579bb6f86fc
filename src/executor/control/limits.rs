//! Stopping a runaway job: by a count of steps, by the clock, or by Ctrl-C.
//!
//! To look at all three at each step would be slow. So the inner loop is given *fuel*, of which
//! each step takes one unit, and they are looked at only when it runs out.

use crate::error::{Code, Result};
use crate::executor::Machine;
use crate::executor::threshold::Threshold;
use crate::io::{Interrupts, TimeLimit};
use std::time::{Duration, Instant};

/// The most fuel that is given at a time.
const REFILL: Threshold = Threshold { usual: 1 << 14, tiny: 3 };

#[derive(Clone, Copy, Default)]
pub struct Limits {
    /// A step is a call of a function that is not built in, an EVAL of a list, or a GO.
    pub steps: Option<u64>,
    pub time: Option<TimeLimit>,
}

pub struct Meter {
    /// Steps that may be taken without asking.
    fuel: u32,
    /// The steps taken so far, and the fuel.
    issued: u64,
    /// The steps for which the cons counter is not charged.
    uncharged: u64,
    /// The steps that had been taken when the limits last began afresh.
    forgiven: u64,
    started: Instant,
}

impl Meter {
    pub fn new() -> Meter {
        Meter { fuel: 0, issued: 0, uncharged: 0, forgiven: 0, started: Instant::now() }
    }

    /// Counts a step, if there is fuel for it, and charges the cons counter for it.
    #[inline]
    pub fn try_step(&mut self) -> Option<()> {
        self.fuel = self.fuel.checked_sub(1)?;
        Some(())
    }

    /// Takes back the charge for the latest step.
    #[inline]
    pub fn uncharge(&mut self) {
        self.uncharged += 1;
    }

    /// Charges for the latest step after all.
    #[inline]
    pub fn charge(&mut self) {
        self.uncharged -= 1;
    }

    pub(super) fn steps_charged(&self) -> u64 {
        self.steps_taken() - self.uncharged
    }

    pub fn steps_taken(&self) -> u64 {
        self.issued - u64::from(self.fuel)
    }

    /// Takes back the fuel, so that the next step looks at the limits.
    pub(super) fn drain(&mut self) {
        self.issued = self.steps_taken();
        self.fuel = 0;
    }
}

impl Machine {
    /// Fails if the job is to stop. A built-in that may run long calls this as it goes.
    #[inline]
    pub fn check_signals(&self) -> Result<()> {
        self.io.interrupts.check()
    }

    /// Counts a step, and does not charge for it.
    #[inline]
    pub(in crate::executor) fn count_step(&mut self) -> Result<()> {
        while self.control.meter.try_step().is_none() {
            self.refuel()?;
        }
        self.control.meter.uncharge();
        Ok(())
    }

    #[cold]
    fn refuel(&mut self) -> Result<()> {
        self.check_signals()?;
        if let (0, Some(allowed)) = (self.steps_left(), self.settings.limits.steps) {
            return Err(Code::Stopped
                .error(format!("the job took its --max-steps of {allowed} calls and GOs")));
        }
        let steps = self.steps_before_trap()?;
        self.refuel_for(steps);
        Ok(())
    }

    /// Replaces the fuel by as much as the limits allow, up to so many steps.
    #[inline]
    pub(super) fn refuel_for(&mut self, steps: u64) {
        let fuel = u64::from(self.threshold(REFILL)).min(self.steps_left()).min(steps);
        let meter = &mut self.control.meter;
        meter.issued = meter.steps_taken() + fuel;
        meter.fuel = fuel as u32;
    }

    #[inline]
    fn steps_left(&self) -> u64 {
        let allowed = self.settings.limits.steps.unwrap_or(u64::MAX);
        allowed - (self.steps_taken() - self.control.meter.forgiven)
    }

    pub fn steps_taken(&self) -> u64 {
        self.control.meter.steps_taken()
    }

    /// Gives what runs next the whole of the limits.
    pub fn restart_limits(&mut self) {
        self.control.meter.drain();
        self.control.meter.forgiven = self.steps_taken();
        self.io.interrupts = Interrupts::new(self.settings.limits.time);
    }

    /// Lets a job that was stopped close its files. Whatever started the job still sees a Ctrl-C.
    pub fn allow_closing(&mut self) {
        self.restart_limits();
        self.io.interrupts.ignore_ctrl_c();
    }

    /// The time since the machine started; always 0 when the clock is fixed.
    pub fn age(&self) -> Duration {
        match self.settings.fixed_clock {
            true => Duration::ZERO,
            false => self.control.meter.started.elapsed(),
        }
    }
}
