//! Ctrl-C, a hang-up and a request to terminate. Each stops the job in good order, with its output
//! kept. The process then dies of the signal, so that a shell's loop or `make` stops too.

#[cfg(unix)]
pub use unix::*;

#[cfg(not(unix))]
pub use other::*;

#[cfg(unix)]
mod unix {
    use crate::io::interrupted;
    use rustix::process::{Signal, getpid, kill_process};
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    use signal_hook::{flag, iterator::Signals, low_level};
    use std::ffi::c_int;
    use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
    use std::sync::{Arc, LazyLock};
    use std::time::Duration;

    /// How long a job has to stop itself, which it cannot do while it waits for input.
    const GRACE: Duration = Duration::from_secs(1);

    #[derive(Default)]
    struct Flags {
        terminate: Arc<AtomicBool>,
        hang_up: Arc<AtomicBool>,
        ctrl_c: Arc<AtomicBool>,
        /// The work is done, so a signal may end the process at once.
        is_done: Arc<AtomicBool>,
    }

    static FLAGS: LazyLock<Flags> = LazyLock::new(Flags::default);

    /// Each signal, with the flag that says it has come. The first that has is the one to die of.
    fn signals() -> [(c_int, &'static Arc<AtomicBool>); 3] {
        [(SIGTERM, &FLAGS.terminate), (SIGHUP, &FLAGS.hang_up), (SIGINT, &FLAGS.ctrl_c)]
    }

    /// As `nohup` has a hang-up ignored, and a script has Ctrl-C for what it starts with `&`.
    fn is_ignored(signal: c_int) -> bool {
        // SAFETY: a `sigaction` of zeros is valid, and given no new action the call only fills it in.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action) == 0
                && action.sa_sigaction == libc::SIG_IGN
        }
    }

    pub fn catch_interrupts() {
        let caught: Vec<_> = signals().into_iter().filter(|&(it, _)| !is_ignored(it)).collect();
        // Where no handler can be had, a signal just ends the process.
        let Ok(mut arrivals) = Signals::new(caught.iter().map(|&(signal, _)| signal)) else {
            return;
        };
        // The handler itself sets these, since a short job may end before the thread wakes.
        for (signal, has_come) in caught {
            let _ = flag::register(signal, has_come.clone());
            let _ = flag::register_conditional_default(signal, FLAGS.is_done.clone());
        }
        std::thread::spawn(move || arrivals.forever().for_each(stop_job));
    }

    fn stop_job(signal: c_int) {
        let is_repeated = interrupted().swap(true, SeqCst);
        if signal != SIGINT {
            // Only SIGINT makes the console's editor put the terminal back and return. It is sent
            // more than once, since the editor may be just about to start.
            const TRIES: u32 = 20;
            for _ in 0..TRIES {
                let _ = kill_process(getpid(), Signal::INT);
                std::thread::sleep(GRACE / TRIES);
            }
            die_of(signal);
        } else if is_repeated {
            std::thread::sleep(GRACE);
            // The console clears the flag when it is back at its prompt.
            if interrupted().load(SeqCst) {
                die_of(signal);
            }
        }
    }

    fn die_of(signal: c_int) {
        // The first process of a container cannot be killed from within.
        if std::process::id() != 1 {
            let _ = low_level::emulate_default_handler(signal);
        }
        low_level::exit(128 + signal);
    }

    /// Whether a signal has come that ends even a session at the console.
    pub fn must_terminate() -> bool {
        FLAGS.terminate.load(SeqCst) || FLAGS.hang_up.load(SeqCst)
    }

    /// At a terminal, Ctrl-C only brings the console back to its prompt.
    pub fn forget_ctrl_c() {
        FLAGS.ctrl_c.store(false, SeqCst);
    }

    /// Called when the work is done. It returns only if no signal has come.
    pub fn die_if_signalled() {
        let first = || signals().into_iter().find(|(_, has_come)| has_come.load(SeqCst));
        if first().is_none() {
            FLAGS.is_done.store(true, SeqCst);
        }
        if let Some((signal, _)) = first() {
            die_of(signal);
        }
    }
}

#[cfg(not(unix))]
mod other {
    use crate::io::interrupted;
    use signal_hook::{consts::SIGINT, flag};

    pub fn catch_interrupts() {
        let _ = flag::register_conditional_default(SIGINT, interrupted().clone());
        let _ = flag::register(SIGINT, interrupted().clone());
    }

    pub fn must_terminate() -> bool {
        false
    }

    pub fn forget_ctrl_c() {}

    pub fn die_if_signalled() {}
}
