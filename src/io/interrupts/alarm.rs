//! One thread keeps the time limits of all jobs. To start a thread for each would take as long as
//! a small deck takes to run.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, Once, PoisonError, Weak};
use std::time::{Duration, Instant};

struct Alarms {
    /// A job that has ended has dropped its flag.
    pending: Vec<(Instant, Weak<AtomicBool>)>,
    /// When the thread will next look, if it will without being woken.
    next_look: Option<Instant>,
}

static ALARMS: Mutex<Alarms> = Mutex::new(Alarms { pending: Vec::new(), next_look: None });
static WAKE: Condvar = Condvar::new();

/// Has a flag set after so long.
pub fn set(flag: &Arc<AtomicBool>, after: Duration) {
    static STARTED: Once = Once::new();
    let Some(deadline) = Instant::now().checked_add(after) else { return };
    STARTED.call_once(|| drop(std::thread::spawn(keep_time)));
    let mut alarms = ALARMS.lock().unwrap_or_else(PoisonError::into_inner);
    alarms.pending.retain(|(_, flag)| flag.strong_count() > 0);
    alarms.pending.push((deadline, Arc::downgrade(flag)));
    if alarms.next_look.is_none_or(|next_look| deadline < next_look) {
        WAKE.notify_one();
    }
}

fn keep_time() {
    let mut alarms = ALARMS.lock().unwrap_or_else(PoisonError::into_inner);
    loop {
        let now = Instant::now();
        let due = alarms.pending.extract_if(.., |(deadline, _)| *deadline <= now);
        due.filter_map(|(_, flag)| flag.upgrade())
            .for_each(|flag| flag.store(true, Ordering::Relaxed));
        alarms.next_look = alarms.pending.iter().map(|&(deadline, _)| deadline).min();
        let wait = alarms.next_look.map_or(Duration::MAX, |next_look| next_look - now);
        alarms = WAKE.wait_timeout(alarms, wait).unwrap_or_else(PoisonError::into_inner).0;
    }
}
