//! Where the printer's output and the console log go.

use super::controls::{visible, visible_with_colours};
use super::quota::Quota;
use std::io::{self, IsTerminal, Write};
use std::ops::Range;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

static IS_STDOUT_TERMINAL: LazyLock<bool> = LazyLock::new(|| io::stdout().is_terminal());

#[derive(Clone)]
pub enum Sink {
    Stdout,
    Stderr,
    Discarded,
    Captured { capture: Arc<Mutex<Capture>>, colour: bool },
}

#[derive(Default)]
pub struct Capture {
    kept: Vec<u8>,
    /// Of a log, the parts that the job itself wrote.
    own_parts: Vec<Range<usize>>,
    /// Of a log, how many of our messages were warnings.
    warnings: usize,
    quota: Quota,
    /// Once its turn has come, where the output goes instead.
    onward: Option<Sink>,
}

impl Capture {
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        if let Some(onward) = &self.onward {
            return onward.write_all(bytes);
        }
        self.quota.reserve(&mut self.kept, bytes.len())?;
        self.kept.write_all(bytes)
    }

    fn take(&mut self) -> Vec<u8> {
        self.own_parts.clear();
        self.quota.give_back(self.kept.len());
        std::mem::take(&mut self.kept)
    }
}

impl Sink {
    pub fn captured(quota: Quota) -> Sink {
        let capture = Capture { quota, ..Capture::default() };
        Sink::Captured { capture: Arc::new(Mutex::new(capture)), colour: false }
    }

    /// Captures what is to be passed on to this sink later.
    pub fn held(&self) -> Sink {
        Sink::Captured { capture: Arc::default(), colour: self.wants_colour() }
    }

    fn capture(&self) -> Option<MutexGuard<'_, Capture>> {
        let Sink::Captured { capture, .. } = self else { return None };
        Some(capture.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Passes on what has been captured, and from now on whatever is written.
    pub fn release(&self, onward: &Sink) -> io::Result<()> {
        let Some(mut capture) = self.capture() else { return Ok(()) };
        capture.onward = Some(onward.clone());
        onward.write_all(&capture.take())
    }

    pub fn write_all(&self, bytes: &[u8]) -> io::Result<()> {
        let to_stdout = |bytes| io::stdout().write_all(bytes).and_then(|()| io::stdout().flush());
        match self.capture() {
            Some(mut capture) => capture.write_all(bytes),
            None if matches!(self, Sink::Discarded) => Ok(()),
            // A Windows console must be told to obey colour codes, and an old one needs them
            // turned into calls. Anywhere else the bytes pass as they are.
            None if matches!(self, Sink::Stderr) => {
                anstream::AutoStream::always(io::stderr()).write_all(bytes)
            }
            None if self.is_terminal() => {
                io::stdout().write_all(visible(&String::from_utf8_lossy(bytes)).as_bytes())?;
                to_stdout(b"")
            }
            None => to_stdout(bytes),
        }
    }

    /// Writes a message of ours on a log. It may be coloured, and may quote a deck.
    pub fn write_message(&self, text: &str) {
        let shown =
            if self.wants_colour() { visible_with_colours(text).into() } else { visible(text) };
        // There is nowhere to report a log that cannot be written.
        let _ = self.write_all(shown.as_bytes());
    }

    pub fn count_warning(&self) {
        if let Some(mut capture) = self.capture() {
            capture.warnings += 1;
        }
    }

    pub fn warnings(&self) -> usize {
        self.capture().map_or(0, |capture| capture.warnings)
    }

    /// Writes on a log a line that the job chose, which a snapshot must tell from our messages.
    pub fn write_own_line(&self, line: &str) -> io::Result<()> {
        let line = format!("{}\n", visible(line));
        self.write_all(line.as_bytes())?;
        if let Some(mut capture) = self.capture().filter(|capture| capture.onward.is_none()) {
            let end = capture.kept.len();
            match capture.own_parts.last_mut() {
                Some(part) if part.end + line.len() == end => part.end = end,
                _ => capture.own_parts.push(end - line.len()..end),
            }
        }
        Ok(())
    }

    /// Takes what has been captured.
    pub fn take_text(&self) -> String {
        let bytes = self.capture().map(|mut capture| capture.take());
        String::from_utf8(bytes.unwrap_or_default())
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
    }

    /// As much of that as came from `write_own_line`.
    pub fn own_text(&self) -> String {
        let Some(capture) = self.capture() else { return String::new() };
        let parts = capture.own_parts.iter().map(|part| &capture.kept[part.clone()]);
        parts.map(String::from_utf8_lossy).collect()
    }

    /// The quota of what is captured. Any other sink has a new one.
    pub fn quota(&self) -> Quota {
        self.capture().map(|capture| capture.quota.clone()).unwrap_or_default()
    }

    /// Whether this is standard output, and a person is watching it.
    pub fn is_terminal(&self) -> bool {
        matches!(self, Sink::Stdout) && *IS_STDOUT_TERMINAL
    }

    pub fn wants_colour(&self) -> bool {
        match self {
            Sink::Stdout | Sink::Discarded => false,
            Sink::Stderr => {
                anstream::AutoStream::choice(&io::stderr()) != anstream::ColorChoice::Never
            }
            Sink::Captured { colour, .. } => *colour,
        }
    }
}
