//! What stops a job from outside: Ctrl-C, and the clock. Each sets a flag, which the job looks at.

mod alarm;
mod timer;

pub use timer::{TimeLimit, Timer};

use crate::error::{Code, Result};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

/// The flag that Ctrl-C sets.
pub fn interrupted() -> &'static Arc<AtomicBool> {
    static FLAG: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
    &FLAG
}

pub fn is_interrupted() -> bool {
    interrupted().load(Ordering::Relaxed)
}

pub struct Interrupts {
    interrupted: &'static AtomicBool,
    timer: Option<Timer>,
    /// Is set when the time may be up.
    alarm: Arc<AtomicBool>,
}

impl Interrupts {
    /// Starts the clock.
    pub fn new(time_limit: Option<TimeLimit>) -> Interrupts {
        let timer = time_limit.map(Timer::start);
        let alarm = Arc::<AtomicBool>::default();
        if let Some(timer) = timer {
            alarm::set(&alarm, timer.limit());
        }
        Interrupts { interrupted: interrupted(), timer, alarm }
    }

    /// Stops looking at Ctrl-C. The flag stays set, so whatever started the job still sees it.
    pub fn ignore_ctrl_c(&mut self) {
        static NEVER: AtomicBool = AtomicBool::new(false);
        self.interrupted = &NEVER;
    }

    /// Fails if the job is to stop.
    #[inline]
    pub fn check(&self) -> Result<()> {
        if self.interrupted.load(Ordering::Relaxed) || self.alarm.load(Ordering::Relaxed) {
            return self.stop_if_due();
        }
        Ok(())
    }

    #[cold]
    fn stop_if_due(&self) -> Result<()> {
        let Some(timer) = self.timer.filter(|_| !self.interrupted.load(Ordering::Relaxed)) else {
            return Err(Code::Stopped.error("the job was interrupted"));
        };
        let left = timer.left();
        if left.is_zero() {
            let seconds = timer.limit().as_secs_f64();
            return Err(
                Code::Stopped.error(format!("the job ran past its --timeout of {seconds} s"))
            );
        }
        // The job has had to share its processor.
        self.alarm.store(false, Ordering::Relaxed);
        alarm::set(&self.alarm, left);
        Ok(())
    }
}
