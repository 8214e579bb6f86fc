//! Stopping a runaway job: by a count of steps, by the clock, or by Ctrl-C.

use super::Machine;
use crate::error::{Code, Result};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

/// The inner loop takes this many steps between looks at the flags.
const REFILL: u64 = 1 << 14;

#[derive(Clone, Copy, Default)]
pub struct Limits {
    /// A step is a call of a function that is not built in, an EVAL of a list, or a GO.
    pub steps: Option<u64>,
    pub time: Option<Duration>,
}

/// The flag that Ctrl-C sets.
pub fn interrupted() -> &'static Arc<AtomicBool> {
    static FLAG: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
    &FLAG
}

pub(super) struct Meter {
    /// Steps that may be taken without asking.
    pub fuel: u32,
    /// Steps that have been handed out as fuel.
    issued: u64,
    /// Steps that no longer count against the limit.
    earlier: u64,
    pub started: Instant,
    interrupted: &'static AtomicBool,
    expired: Arc<AtomicBool>,
    /// Dropping this ends the thread that waits for the time limit.
    _alarm: Option<mpsc::Sender<()>>,
}

impl Meter {
    pub fn new(limits: Limits) -> Meter {
        let expired = Arc::<AtomicBool>::default();
        let alarm = limits.time.map(|time| {
            let ((sender, receiver), expired) = (mpsc::channel(), expired.clone());
            std::thread::spawn(move || {
                expired.store(
                    receiver.recv_timeout(time) == Err(RecvTimeoutError::Timeout),
                    Ordering::Relaxed,
                )
            });
            sender
        });
        Meter {
            fuel: 0,
            issued: 0,
            earlier: 0,
            started: Instant::now(),
            interrupted: interrupted(),
            expired,
            _alarm: alarm,
        }
    }
}

impl Machine {
    /// Fails if the job is to stop. A built-in that may run long calls this as it goes.
    #[inline]
    pub fn check_signals(&self) -> Result<()> {
        let (interrupted, expired) = (
            self.meter.interrupted.load(Ordering::Relaxed),
            self.meter.expired.load(Ordering::Relaxed),
        );
        if interrupted || expired { Err(self.stopped(interrupted)) } else { Ok(()) }
    }

    #[cold]
    fn stopped(&self, interrupted: bool) -> crate::error::Error {
        match self.settings.limits.time.filter(|_| !interrupted) {
            Some(time) => Code::Stopped
                .error(format!("the job ran past its --timeout of {} s", time.as_secs_f64())),
            None => Code::Stopped.error("the job was interrupted"),
        }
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
        self.meter = Meter { started, earlier, ..Meter::new(self.settings.limits) };
    }

    /// Lets a job that was stopped close its files. Whatever started the job still sees a Ctrl-C.
    pub fn allow_closing(&mut self) {
        static NEVER: AtomicBool = AtomicBool::new(false);
        self.restart_limits();
        self.meter.interrupted = &NEVER;
    }

    /// The time since the machine started; always 0 when the clock is fixed.
    pub fn age(&self) -> Duration {
        if self.settings.fixed_clock { Duration::ZERO } else { self.meter.started.elapsed() }
    }
}
