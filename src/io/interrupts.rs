//! What stops a job from outside: Ctrl-C, and the clock. Each sets a flag, which the job looks at.

use crate::error::{Code, Error, Result};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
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
    /// Dropping this ends the thread that waits for the time limit.
    _alarm: Option<mpsc::Sender<()>>,
}

impl Interrupts {
    /// Starts the clock.
    pub fn new(time_limit: Option<Duration>) -> Interrupts {
        let expired = Arc::<AtomicBool>::default();
        let alarm = time_limit.map(|limit| {
            let (sender, receiver) = mpsc::channel();
            let expired = expired.clone();
            std::thread::spawn(move || {
                let is_late = receiver.recv_timeout(limit) == Err(RecvTimeoutError::Timeout);
                expired.store(is_late, Ordering::Relaxed)
            });
            sender
        });
        Interrupts { interrupted: interrupted(), time_limit, expired, _alarm: alarm }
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
