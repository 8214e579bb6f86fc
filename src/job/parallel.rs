//! Doing several jobs at once, with their results in the order given.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

/// How many jobs to run at once: as many as are asked for, or one for each processor, but no more
/// than fit in the process's limits on memory once so many bytes are set aside.
pub fn thread_count(asked: Option<NonZero<usize>>, set_aside: usize) -> usize {
    let asked = asked.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZero::get);
    asked.min(jobs_that_fit(set_aside as u64)).max(1)
}

#[cfg(unix)]
fn jobs_that_fit(set_aside: u64) -> usize {
    use rustix::process::{Resource, getrlimit};
    // ISPACE counts in full against a limit, though little of it is touched. The allocator also
    // reserves addresses for each thread.
    const JOB: u64 = crate::memory::DEFAULT_WORDS as u64 * 4 + (32 << 20);
    let fit = |resource, job: u64| match getrlimit(resource).current {
        Some(limit) => (limit.saturating_sub(set_aside) / job) as usize,
        None => usize::MAX,
    };
    fit(Resource::Data, JOB).min(fit(Resource::As, JOB + (128 << 20)))
}

#[cfg(not(unix))]
fn jobs_that_fit(_set_aside: u64) -> usize {
    usize::MAX
}

/// Does `work` for each item on so many threads, and hands each result to `deliver` as soon as
/// those before it have been.
pub fn in_order<'a, T: Sync, R: Send>(
    items: &'a [T],
    threads: usize,
    work: impl Fn(&T) -> R + Sync,
    mut deliver: impl FnMut(&'a T, R),
) {
    let next = &AtomicUsize::new(0);
    let work = &work;
    let (sender, receiver) = mpsc::channel();
    std::thread::scope(|scope| {
        for sender in vec![sender; threads.min(items.len())] {
            scope.spawn(move || {
                let taken = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                taken
                    .map_while(|index| Some((index, work(items.get(index)?))))
                    .try_for_each(|done| sender.send(done).ok())
            });
        }
        let mut waiting = BTreeMap::new();
        let mut due = 0;
        for (index, result) in receiver {
            waiting.insert(index, result);
            while let Some(result) = waiting.remove(&due) {
                deliver(&items[due], result);
                due += 1;
            }
        }
    });
}
