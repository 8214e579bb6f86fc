//! Where the printer's output and the console log go.

use std::io::{self, ErrorKind, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

const MAX_CAPTURED: usize = 256 << 20;

#[derive(Clone)]
pub enum Sink {
    Stdout,
    Stderr,
    Captured { capture: Arc<Mutex<Capture>>, colour: bool },
}

#[derive(Default)]
pub struct Capture {
    kept: Vec<u8>,
    /// Once its turn has come, where the output goes instead.
    onward: Option<Sink>,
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
        match self.capture().as_deref_mut() {
            None if matches!(self, Sink::Stderr) => io::stderr().write_all(bytes),
            None => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
            Some(Capture { onward: Some(onward), .. }) => onward.write_all(bytes),
            Some(Capture { kept, .. }) if kept.len() < MAX_CAPTURED => kept.write_all(bytes),
            Some(_) => Err(io::Error::new(
                ErrorKind::FileTooLarge,
                "output that must wait its turn is limited to 256 MiB",
            )),
        }
    }

    /// Takes what has been captured.
    pub fn take_text(&self) -> String {
        let bytes = self.capture().map(|mut capture| std::mem::take(&mut capture.kept));
        String::from_utf8_lossy(&bytes.unwrap_or_default()).into_owned()
    }

    pub fn wants_colour(&self) -> bool {
        match self {
            Sink::Stdout => false,
            Sink::Stderr => {
                anstream::AutoStream::choice(&io::stderr()) != anstream::ColorChoice::Never
            }
            Sink::Captured { colour, .. } => *colour,
        }
    }
}
