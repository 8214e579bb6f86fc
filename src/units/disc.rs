//! A disc file: plain text, one record to a line. It has no marks; its end serves as one.

use super::devices::{BUFFER, Cards, read_to_limit};
use super::volume::HostFile;
use super::{Device, Record, decode};
use std::io::{self, Seek, Write};

pub struct Disc {
    file: HostFile,
    state: State,
}

enum State {
    AtStart,
    /// The decoded text, and whether it is byte for byte what the file holds.
    Reading(Cards, bool),
    /// At the end of the file, with these bytes still to go out.
    Writing(Vec<u8>),
}

impl Disc {
    pub fn new(file: HostFile) -> Disc {
        Disc { file, state: State::AtStart }
    }

    fn reading(&mut self) -> io::Result<&mut Cards> {
        if !matches!(self.state, State::Reading(..)) {
            self.flush()?;
            self.file.handle.rewind()?;
            let bytes = read_to_limit(&self.file.handle)?;
            let text = decode(&bytes).map_err(io::Error::other)?;
            let verbatim = text.as_bytes() == bytes;
            let cards = if matches!(self.state, State::AtStart) {
                Cards::new(text)
            } else {
                Cards::at_end(text)
            };
            self.state = State::Reading(cards, verbatim);
        }
        let State::Reading(cards, _) = &mut self.state else { unreachable!("just made so") };
        Ok(cards)
    }

    /// Cuts the file off where it stands, and gets ready to add to it.
    fn writing(&mut self) -> io::Result<&mut Vec<u8>> {
        let cut = match &self.state {
            State::AtStart => Some((0, Vec::new())),
            State::Reading(cards, true) => Some((cards.passed().len(), Vec::new())),
            // What is added is UTF-8, so what is kept must become so too.
            State::Reading(cards, false) => Some((0, cards.passed().into())),
            State::Writing(_) => None,
        };
        if let Some((length, waiting)) = cut {
            self.file.truncate(length as u64)?;
            self.state = State::Writing(waiting);
        }
        let State::Writing(waiting) = &mut self.state else { unreachable!("just made so") };
        Ok(waiting)
    }
}

impl Device for Disc {
    fn read(&mut self) -> io::Result<Record> {
        self.reading()?.read()
    }

    fn write(&mut self, record: &[u8]) -> io::Result<()> {
        let waiting = self.writing()?;
        waiting.extend_from_slice(record);
        waiting.push(b'\n');
        if waiting.len() >= BUFFER { self.flush() } else { Ok(()) }
    }

    fn write_mark(&mut self) -> io::Result<()> {
        self.writing()?;
        self.flush()
    }

    fn backspace(&mut self) -> io::Result<Record> {
        self.reading()?.backspace()
    }

    fn rewind(&mut self) -> io::Result<()> {
        self.flush()?;
        self.state = State::AtStart;
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        match &mut self.state {
            State::Writing(waiting) => self.file.handle.write_all(&std::mem::take(waiting)),
            _ => Ok(()),
        }
    }
}
