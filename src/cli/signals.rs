//! Ctrl-C, a hang-up and a request to terminate. Each stops the job in good order, with its output kept.

use crate::io::interrupted;

/// A job that is waiting for input cannot stop itself. So the process is ended if it is still there
/// a little after a second Ctrl-C, or after any other signal.
#[cfg(unix)]
pub fn catch_interrupts() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    use std::sync::atomic::Ordering;
    const GRACE: std::time::Duration = std::time::Duration::from_secs(1);

    // Under `nohup` a hang-up is ignored, and the output is then no terminal.
    let is_at_terminal = std::io::IsTerminal::is_terminal(&std::io::stderr());
    let signals = [SIGINT, SIGTERM].into_iter().chain(is_at_terminal.then_some(SIGHUP));
    // Where no handler can be had, a signal just ends the process.
    let Ok(mut signals) = signal_hook::iterator::Signals::new(signals) else { return };
    std::thread::spawn(move || {
        for signal in signals.forever() {
            if interrupted().swap(true, Ordering::Relaxed) || signal != SIGINT {
                std::thread::sleep(GRACE);
                // The console clears the flag when it is back at its prompt.
                if interrupted().load(Ordering::Relaxed) || signal != SIGINT {
                    let _ = signal_hook::low_level::emulate_default_handler(signal);
                }
            }
        }
    });
}

#[cfg(not(unix))]
pub fn catch_interrupts() {
    use signal_hook::{consts::SIGINT, flag};

    let _ = flag::register_conditional_default(SIGINT, interrupted().clone());
    let _ = flag::register(SIGINT, interrupted().clone());
}
