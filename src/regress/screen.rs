//! What a person sees while many decks run: the report, and at a terminal a progress bar under it.

use crate::error::Note;
use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

const BAR_WIDTH: usize = 30;
const REDRAWN_EVERY: Duration = Duration::from_millis(50);

pub struct Screen<'a> {
    out: &'a mut dyn Write,
    /// The decks are run even if the report cannot be written, since they have other results.
    written: io::Result<()>,
    has_bar: bool,
    /// The bar's length and when it was drawn, if it is there.
    bar: Option<(usize, Instant)>,
}

impl Screen<'_> {
    pub fn new(out: &mut dyn Write) -> Screen<'_> {
        Screen { out, written: Ok(()), has_bar: io::stderr().is_terminal(), bar: None }
    }

    pub fn write(&mut self, text: &str) {
        if let Some((length, _)) = self.bar.take() {
            let _ = write!(io::stderr(), "\r{:length$}\r", "");
        }
        if self.written.is_ok() {
            self.written = self.out.write_all(text.as_bytes()).and_then(|()| self.out.flush());
        }
    }

    pub fn show_progress(&mut self, done: usize, total: usize) {
        if !self.has_bar || self.bar.is_some_and(|(_, drawn)| drawn.elapsed() < REDRAWN_EVERY) {
            return;
        }
        let filled = "#".repeat(BAR_WIDTH * done / total.max(1));
        let bar = format!("[{filled:-<BAR_WIDTH$}] {done} of {total}");
        let _ = io::stderr().write_all(format!("\r{bar}").as_bytes());
        self.bar = Some((bar.len(), Instant::now()));
    }

    /// Fails if some of the report was lost. A closed pipe is no fault.
    pub fn finish(mut self) -> Result<(), Note> {
        self.write("");
        match self.written {
            Err(why) if why.kind() != io::ErrorKind::BrokenPipe => {
                Err(Note::new(format!("cannot write the report: {why}")))
            }
            _ => Ok(()),
        }
    }
}
