//! `--review`: asking what is to be done about each difference.

use super::screen::Screen;
use crate::io::is_interrupted;
use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

#[derive(Clone, Copy)]
pub enum Decision {
    Accept,
    Reject,
    Skip,
}

#[derive(Default)]
pub struct Reviewer {
    has_quit: bool,
    /// A thread reads standard input, so that Ctrl-C is seen while we wait for a line.
    lines: Option<Receiver<String>>,
}

impl Reviewer {
    pub fn has_quit(&self) -> bool {
        self.has_quit
    }

    /// Asks until it is told. Ctrl-C and the end of the input are as `q`.
    pub fn ask(&mut self, screen: &mut Screen) -> Decision {
        loop {
            screen.write("[a]ccept, [r]eject, [s]kip, or [q]uit reviewing? ");
            let answer = self.next_line();
            if answer.is_none() || !io::stdin().is_terminal() {
                screen.write("\n");
            }
            match answer.as_deref().unwrap_or("q").trim().to_lowercase().as_str() {
                "a" | "accept" => return Decision::Accept,
                "r" | "reject" => return Decision::Reject,
                "s" | "skip" => return Decision::Skip,
                "q" | "quit" => {
                    self.has_quit = true;
                    return Decision::Skip;
                }
                _ => {}
            }
        }
    }

    fn next_line(&mut self) -> Option<String> {
        let lines = self.lines.get_or_insert_with(|| {
            let (sender, receiver) = mpsc::sync_channel(0);
            let send = move |line| sender.send(line);
            std::thread::spawn(|| io::stdin().lines().map_while(Result::ok).try_for_each(send));
            receiver
        });
        while !is_interrupted() {
            match lines.recv_timeout(Duration::from_millis(50)) {
                Err(RecvTimeoutError::Timeout) => {}
                line => return line.ok(),
            }
        }
        None
    }
}
