//! What LISP 2 adds to the devices: lines blocked into records, CORE, and the Q-32's words.

use crate::error::{Code, Result};
use crate::executor::Machine;
use crate::memory::{Number, Value, Word, WordSize::Q32};
use crate::units::{Device, Record, Shared, check_length};
use std::collections::VecDeque;
use std::io;

/// A word of the Q-32 has 48 bits. It is stored high byte first.
pub const WORD_BYTES: usize = 6;
/// The null character.
pub const NULL: Number = Number::Logical(Word { bits: 0, size: Q32 });

/// The bytes of an octal number, or of an integer as a sign and a magnitude.
pub fn word_bytes(m: &Machine, value: Value) -> Result<[u8; WORD_BYTES]> {
    let word = match m.memory.as_number(value) {
        Some(Number::Logical(word)) => word.bits,
        Some(Number::Fixed(fixed)) if fixed.unsigned_abs() < Q32.sign() => {
            fixed.unsigned_abs() | if fixed < 0 { Q32.sign() } else { 0 }
        }
        _ => {
            return Err(m.wrong(
                Code::NotFixed,
                value,
                "a word of 48 bits, or an integer that fits a sign and 47",
            ));
        }
    };
    let [_, _, bytes @ ..] = word.to_be_bytes();
    Ok(bytes)
}

pub fn words(record: &[u8]) -> Result<Vec<Word>> {
    let (words, []) = record.as_chunks::<WORD_BYTES>() else {
        let why = format!("a record of {} bytes is not made of 48-bit words", record.len());
        return Err(Code::Unit.error(why));
    };
    let join = |bytes: &[u8; 6]| bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
    Ok(words.iter().map(|bytes| Q32.word(join(bytes))).collect())
}

/// A device of lines, taken so many to a record. In a record, a line feed parts the lines.
pub struct Blocked {
    device: Shared,
    lines: usize,
    /// The lines before the present position.
    passed: usize,
    /// A line could not be read. That is told once the lines before it have been taken.
    fault: Option<io::Error>,
}

impl Blocked {
    pub fn new(device: Shared, lines: usize) -> Blocked {
        Blocked { device, lines, passed: 0, fault: None }
    }
}

fn record_of(lines: &[Vec<u8>]) -> Record {
    if lines.is_empty() { Record::End } else { Record::Data(lines.join(&b'\n')) }
}

impl Device for Blocked {
    fn read(&mut self) -> io::Result<Record> {
        let mut record = Vec::new();
        let mut count = 0;
        while count < self.lines && self.fault.is_none() {
            match self.device.borrow_mut().read() {
                Ok(Record::Data(line)) => {
                    record.extend_from_slice(&line);
                    record.push(b'\n');
                    count += 1;
                }
                Ok(_) => break,
                Err(why) => self.fault = Some(why),
            }
        }
        self.passed += count;
        match record.pop() {
            Some(_) => Ok(Record::Data(record)),
            None => self.fault.take().map_or(Ok(Record::End), Err),
        }
    }

    fn write(&mut self, record: &[u8]) -> io::Result<()> {
        for line in record.split(|&byte| byte == b'\n') {
            self.device.borrow_mut().write(line)?;
            self.passed += 1;
        }
        Ok(())
    }

    fn write_mark(&mut self) -> io::Result<()> {
        self.device.borrow_mut().write_mark()
    }

    fn backspace(&mut self) -> io::Result<Record> {
        let count = self.passed.checked_sub(1).map_or(0, |last| last % self.lines + 1);
        if self.fault.take().is_some() {
            self.device.borrow_mut().backspace()?;
        }
        let mut lines = Vec::new();
        while lines.len() < count
            && let Record::Data(line) = self.device.borrow_mut().backspace()?
        {
            lines.push(line);
        }
        self.passed -= count;
        lines.reverse();
        Ok(record_of(&lines))
    }

    fn rewind(&mut self) -> io::Result<()> {
        self.passed = 0;
        self.fault = None;
        self.device.borrow_mut().rewind()
    }

    fn flush(&mut self) -> io::Result<()> {
        self.device.borrow_mut().flush()
    }

    /// In lines, and so the number of the last line of the record.
    fn records_passed(&self) -> usize {
        self.device.borrow().records_passed().saturating_sub(self.fault.is_some().into())
    }
}

/// A file in memory. It cannot be positioned: writing adds to its end, and reading takes from its
/// beginning.
#[derive(Default)]
pub struct Core {
    records: VecDeque<Vec<u8>>,
    bytes: usize,
    taken: usize,
}

impl Core {
    pub fn records(&self) -> impl Iterator<Item = &[u8]> {
        self.records.iter().map(Vec::as_slice)
    }
}

impl Device for Core {
    fn read(&mut self) -> io::Result<Record> {
        let Some(record) = self.records.pop_front() else { return Ok(Record::End) };
        self.bytes -= record.len() + 1;
        self.taken += 1;
        Ok(Record::Data(record))
    }

    fn write(&mut self, record: &[u8]) -> io::Result<()> {
        check_length(self.bytes + record.len() + 1)?;
        self.bytes += record.len() + 1;
        self.records.push_back(record.into());
        Ok(())
    }

    fn records_passed(&self) -> usize {
        self.taken
    }
}
