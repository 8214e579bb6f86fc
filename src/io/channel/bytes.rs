//! A disc file that is read and written anywhere in it. Its pointer counts bytes.

use super::Channel;
use crate::error::{Error, Result};
use crate::read::{InputLine, Location};
use crate::units::{TextFile, failure};
use std::io;
use std::rc::Rc;

pub(super) struct Bytes {
    text: TextFile,
    /// The byte after the character that `peek` gave.
    pub after_peeked: u64,
    /// The first byte and the number of the line of the latest error. Lines are counted only for
    /// errors, and from here if they can be.
    counted: (u64, usize),
    /// Room in which to encode what is written.
    encoded: Vec<u8>,
}

const FIRST_LINE: (u64, usize) = (0, 1);

impl Bytes {
    pub fn new(text: TextFile) -> Bytes {
        Bytes { text, after_peeked: 0, counted: FIRST_LINE, encoded: Vec::new() }
    }

    #[inline]
    pub fn peek_ascii(&mut self, pointer: u64) -> Option<char> {
        self.after_peeked = pointer + 1;
        self.text.ascii_at(pointer)
    }

    pub fn peek(&mut self, pointer: u64) -> io::Result<Option<char>> {
        let Some((character, next)) = self.text.character_at(pointer)? else { return Ok(None) };
        self.after_peeked = next;
        Ok(Some(character))
    }

    /// Gives the pointer after what is written.
    pub fn write(&mut self, pointer: u64, text: &str) -> io::Result<u64> {
        let start = pointer.max(self.text.start);
        self.counted = FIRST_LINE;
        self.encoded.clear();
        self.text.spelling.encode(text, &mut self.encoded)?;
        self.text.write_at(start, &self.encoded)?;
        Ok(start + self.encoded.len() as u64)
    }

    /// The line and column of a byte.
    pub fn locate(&mut self, file: Rc<str>, byte: u64) -> io::Result<Location> {
        let (mut start, mut number) =
            if self.counted.0 <= byte { self.counted } else { FIRST_LINE };
        let mut text = String::new();
        loop {
            let end = self.text.read_line(start, usize::MAX, &mut text)?;
            if end > byte || !text.ends_with('\n') {
                break;
            }
            text.clear();
            start = end;
            number += 1;
        }
        self.counted = (start, number);
        let mut column = 1;
        while let Some((_, next)) = self.text.character_at(start)?
            && next <= byte
        {
            start = next;
            column += 1;
        }
        text.truncate(text.trim_end_matches('\n').len());
        Ok(Location { line: Rc::new(InputLine::new(file, number, text)), column })
    }
}

impl Channel {
    pub fn is_random_access(&self) -> bool {
        self.bytes.is_some()
    }

    /// Does something to its bytes; `None` if it is not read by the byte.
    pub fn on_bytes<T>(
        &self,
        action: impl FnOnce(&mut TextFile) -> io::Result<T>,
    ) -> Result<Option<T>> {
        let Some(bytes) = &self.bytes else { return Ok(None) };
        action(&mut bytes.borrow_mut().text).map(Some).map_err(|why| self.failure(&why))
    }

    pub(super) fn failure(&self, why: &io::Error) -> Error {
        failure(&self.name, why)
    }

    /// The pointer of the end of the file. A device is not known to go on beyond where it is.
    pub fn end_pointer(&self) -> u64 {
        self.bytes.as_ref().map_or(self.pointer.get(), |bytes| bytes.borrow().text.length())
    }

    /// Writes a character on a disc file, if that is only a matter of storing its one byte.
    #[inline]
    pub fn write_ascii(&self, character: char) -> bool {
        let Some(bytes) = &self.bytes else { return false };
        let is_written = bytes.borrow_mut().text.push_ascii(self.pointer.get(), character);
        if is_written {
            self.pointer.update(|pointer| pointer + 1);
            self.count_column(character);
        }
        is_written
    }

    /// Copies bytes to another disc file, just as they are, until the pointer is `end` or there are
    /// no more. If either channel is no disc file, it copies nothing.
    pub fn copy_bytes(&self, sink: &Channel, end: u64) -> Result<()> {
        let (Some(from), Some(to)) = (&self.bytes, &sink.bytes) else { return Ok(()) };
        let mut from = from.borrow_mut();
        let mut to = to.borrow_mut();
        if to.text.length() == 0 {
            // Whatever is printed after the copy is to match it.
            to.text.spelling = from.text.spelling;
        }
        to.counted = FIRST_LINE;
        while self.pointer.get() < end {
            let bytes = from.text.bytes_at(self.pointer.get()).map_err(|why| self.failure(&why))?;
            let bytes = &bytes[..(end - self.pointer.get()).min(bytes.len() as u64) as usize];
            let Some(&last) = bytes.last() else { break };
            to.text.write_at(sink.pointer.get(), bytes).map_err(|why| sink.failure(&why))?;
            self.last_read.set(Some(if last == b'\r' { '\n' } else { last.into() }));
            let in_last_line = bytes.iter().rev().position(|byte| matches!(byte, b'\n' | b'\r'));
            for channel in [self, sink] {
                channel.pointer.update(|pointer| pointer + bytes.len() as u64);
                channel.column.update(|column| in_last_line.unwrap_or(column + bytes.len()));
            }
        }
        Ok(())
    }
}
