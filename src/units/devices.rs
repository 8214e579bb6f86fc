//! The devices that are not files: the printer, the console, the card reader and `NULL:`.

use super::{Device, Record, Sink, utf8_or_latin1};
use std::io::{self, BufRead, Read};
use std::sync::atomic::{AtomicUsize, Ordering};

/// Output is written to the host in pieces of about this size.
pub(super) const BUFFER: usize = 32 << 10;
/// The most that is read of one deck or text file, so that an endless input is refused.
const MAX_INPUT: u64 = 64 << 20;

pub fn read_to_limit(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    check_length(source.take(MAX_INPUT + 1).read_to_end(&mut bytes)?).map(|()| bytes)
}

pub fn check_length(bytes: usize) -> io::Result<()> {
    if bytes as u64 > MAX_INPUT {
        return Err(io::Error::other(format!(
            "it is longer than {} MiB, the limit for text",
            MAX_INPUT >> 20
        )));
    }
    Ok(())
}

pub struct Printer {
    output: Sink,
    waiting: Vec<u8>,
    /// A person is watching, so each line goes out at once.
    prompt: bool,
}

impl Printer {
    pub fn new(output: Sink) -> Printer {
        let prompt = output.is_terminal();
        Printer { output, waiting: Vec::new(), prompt }
    }
}

impl Device for Printer {
    fn write(&mut self, record: &[u8]) -> io::Result<()> {
        if self.waiting.len() >= BUFFER {
            self.flush()?;
        }
        self.waiting.extend_from_slice(record);
        self.waiting.push(b'\n');
        if self.prompt { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        if !self.waiting.is_empty() {
            self.output.write_all(&self.waiting)?;
            self.waiting.clear();
        }
        Ok(())
    }
}

/// Every console reads the one standard input.
static LINES_OF_INPUT: AtomicUsize = AtomicUsize::new(0);

/// `CON:` reads standard input and writes the console log.
pub struct Console {
    pub log: Sink,
    /// If not, there is nothing to read.
    pub is_attended: bool,
}

impl Device for Console {
    fn read(&mut self) -> io::Result<Record> {
        if !self.is_attended {
            return Ok(Record::End);
        }
        let mut line = Vec::new();
        match io::stdin().lock().take(MAX_INPUT).read_until(b'\n', &mut line)? as u64 {
            0 => return Ok(Record::End),
            MAX_INPUT => return Err(io::Error::other("a line of standard input has no end")),
            _ => {}
        }
        LINES_OF_INPUT.fetch_add(1, Ordering::Relaxed);
        while line.pop_if(|byte| matches!(byte, b'\n' | b'\r')).is_some() {}
        Ok(Record::Data(line))
    }

    fn write(&mut self, record: &[u8]) -> io::Result<()> {
        self.log.write_own_line(&utf8_or_latin1(record))
    }

    fn records_passed(&self) -> usize {
        LINES_OF_INPUT.load(Ordering::Relaxed)
    }

    fn is_typed(&self) -> bool {
        self.is_attended && io::IsTerminal::is_terminal(&io::stdin())
    }
}

/// Lines of text to be read in turn.
#[derive(Default)]
pub struct Cards {
    text: String,
    /// Where the next line begins.
    next: usize,
    passed: usize,
}

impl Cards {
    /// Each line of `text` ends with a line feed.
    pub fn new(text: String) -> Cards {
        Cards { text, next: 0, passed: 0 }
    }
}

impl Device for Cards {
    fn read(&mut self) -> io::Result<Record> {
        let Some((line, _)) = self.text[self.next..].split_once('\n') else {
            return Ok(Record::End);
        };
        self.next += line.len() + 1;
        self.passed += 1;
        Ok(Record::Data(line.into()))
    }

    fn backspace(&mut self) -> io::Result<Record> {
        let Some(before) = self.text[..self.next].strip_suffix('\n') else {
            return Ok(Record::End);
        };
        self.next = before.rfind('\n').map_or(0, |end| end + 1);
        self.passed -= 1;
        Ok(Record::Data(before[self.next..].into()))
    }

    fn rewind(&mut self) -> io::Result<()> {
        self.next = 0;
        self.passed = 0;
        Ok(())
    }

    fn records_passed(&self) -> usize {
        self.passed
    }
}

pub struct Null;

impl Device for Null {
    fn read(&mut self) -> io::Result<Record> {
        Ok(Record::End)
    }

    fn write(&mut self, _record: &[u8]) -> io::Result<()> {
        Ok(())
    }
}
