//! Where the printer's output and the console log go.

use super::controls::{visible, visible_with_colours};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

/// The most output that is held in memory: of a listing, of a log, or of an overlay's files.
pub const OUTPUT_LIMIT: usize = 256 << 20;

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
    /// Of a log, the part that the job itself wrote.
    own_text: String,
    has_reached_limit: bool,
    /// Once its turn has come, where the output goes instead.
    onward: Option<Sink>,
}

impl Capture {
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        if let Some(onward) = &self.onward {
            return onward.write_all(bytes);
        }
        if self.kept.len() >= OUTPUT_LIMIT {
            self.has_reached_limit = true;
            let why = format!("output that is held is limited to {} MiB", OUTPUT_LIMIT >> 20);
            return Err(io::Error::new(ErrorKind::FileTooLarge, why));
        }
        self.kept.write_all(bytes)
    }
}

impl Sink {
    pub fn captured() -> Sink {
        Sink::Captured { capture: Arc::default(), colour: false }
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
        onward.write_all(&std::mem::take(&mut capture.kept))
    }

    pub fn write_all(&self, bytes: &[u8]) -> io::Result<()> {
        let to_stdout = |bytes| io::stdout().write_all(bytes).and_then(|()| io::stdout().flush());
        match self.capture() {
            Some(mut capture) => capture.write_all(bytes),
            None if matches!(self, Sink::Discarded) => Ok(()),
            None if matches!(self, Sink::Stderr) => io::stderr().write_all(bytes),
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

    /// Writes on a log a line that the job chose, which a snapshot must tell from our messages.
    pub fn write_own_line(&self, line: &str) -> io::Result<()> {
        let line = format!("{}\n", visible(line));
        self.write_all(line.as_bytes())?;
        if let Some(mut capture) = self.capture().filter(|capture| capture.onward.is_none()) {
            capture.own_text += &line;
        }
        Ok(())
    }

    /// Takes what has been captured.
    pub fn take_text(&self) -> String {
        let bytes = self.capture().map(|mut capture| std::mem::take(&mut capture.kept));
        String::from_utf8(bytes.unwrap_or_default())
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
    }

    /// Takes what has been captured from `write_own_line`.
    pub fn take_own_text(&self) -> String {
        self.capture().map(|mut capture| std::mem::take(&mut capture.own_text)).unwrap_or_default()
    }

    /// Whether output has been refused because no more could be held.
    pub fn has_reached_limit(&self) -> bool {
        self.capture().is_some_and(|capture| capture.has_reached_limit)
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
