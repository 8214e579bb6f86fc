//! What stops a job from outside: Ctrl-C, and the clock. Each sets a flag, which the job looks at.

mod alarm;

use crate::error::{Code, Error, Result};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

/// The flag that Ctrl-C sets.
pub fn interrupted() -> &'static Arc<AtomicBool> {
    static FLAG: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
    &FLAG
}

pub struct Interrupts {
    interrupted: &'static AtomicBool,
    time_limit: Option<Duration>,
    expired: Arc<AtomicBool>,
}

impl Interrupts {
    /// Starts the clock.
    pub fn new(time_limit: Option<Duration>) -> Interrupts {
        let expired = Arc::<AtomicBool>::default();
        time_limit.inspect(|&limit| alarm::set(&expired, limit));
        Interrupts { interrupted: interrupted(), time_limit, expired }
    }

    /// Stops looking at Ctrl-C. The flag stays set, so whatever started the job still sees it.
    pub fn ignore_ctrl_c(&mut self) {
        static NEVER: AtomicBool = AtomicBool::new(false);
        self.interrupted = &NEVER;
    }

    /// Fails if the job is to stop.
    #[inline]
    pub fn check(&self) -> Result<()> {
        let is_interrupted = self.interrupted.load(Ordering::Relaxed);
        if is_interrupted || self.expired.load(Ordering::Relaxed) {
            return Err(self.stopped(is_interrupted));
        }
        Ok(())
    }

    #[cold]
    fn stopped(&self, is_interrupted: bool) -> Error {
        match self.time_limit.filter(|_| !is_interrupted) {
            Some(time) => Code::Stopped
                .error(format!("the job ran past its --timeout of {} s", time.as_secs_f64())),
            None => Code::Stopped.error("the job was interrupted"),
        }
    }
}
