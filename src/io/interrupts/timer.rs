//! How much of its time a job has left.

use std::time::{Duration, Instant};

/// A job that waits uses no processor time. So the clock stops it, after so many times its limit,
const BACKSTOP: u32 = 10;
/// but only if it has been running for less than one part in so many, as on a busy host it may not.
const IDLE_RATIO: u32 = 100;

#[derive(Clone, Copy)]
pub enum TimeLimit {
    Clock(Duration),
    /// The time that the job's own thread runs, which other jobs cannot use up.
    Processor(Duration),
}

/// It is read on the thread that started it.
#[derive(Clone, Copy)]
pub struct Timer {
    limit: TimeLimit,
    started: Instant,
    processor_then: Option<Duration>,
}

impl Timer {
    pub fn start(limit: TimeLimit) -> Timer {
        Timer { limit, started: Instant::now(), processor_then: processor_time() }
    }

    pub fn limit(&self) -> Duration {
        let (TimeLimit::Clock(limit) | TimeLimit::Processor(limit)) = self.limit;
        limit
    }

    /// The job cannot reach its limit sooner than this. It is zero once it has.
    pub fn left(&self) -> Duration {
        let elapsed = self.started.elapsed();
        match (self.limit, self.processor_then.zip(processor_time())) {
            (TimeLimit::Processor(limit), Some((then, now))) => {
                let used = now - then;
                let backstop = limit.saturating_mul(BACKSTOP).max(used * IDLE_RATIO);
                limit.saturating_sub(used).min(backstop.saturating_sub(elapsed))
            }
            _ => self.limit().saturating_sub(elapsed),
        }
    }
}

#[cfg(unix)]
fn processor_time() -> Option<Duration> {
    rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime).try_into().ok()
}

#[cfg(not(unix))]
fn processor_time() -> Option<Duration> {
    None
}
