//! A magnetic tape, kept in a file of SIMH's `.tap` format (Supnik, "SIMH Magtape Representation
//! and Handling"): each record lies between two copies of its length, padded to an even number of
//! bytes; a length of 0 alone is a file mark. Lengths are 32 bits, low byte first.

use super::devices::BUFFER;
use super::volume::HostFile;
use super::{Device, Record};
use std::io::{self, Read, Seek, SeekFrom};

const MARK: u32 = 0;
const END_OF_MEDIUM: u32 = 0xffff_ffff;
const ERASE_GAP: u32 = 0xffff_fffe;
const BAD_RECORD: u32 = 1 << 31;
const MAX_RECORD: u32 = 0x00ff_ffff;

pub struct Tape {
    file: HostFile,
    position: u64,
    /// The records before `position`, not counting marks.
    passed: usize,
    /// While the tape is being written, the bytes before `position` that have still to go out.
    waiting: Option<Vec<u8>>,
}

impl Tape {
    pub fn new(file: HostFile) -> Tape {
        Tape { file, position: 0, passed: 0, waiting: None }
    }

    fn bytes_at(&mut self, position: u64, count: u32) -> io::Result<Vec<u8>> {
        self.flush()?;
        self.waiting = None;
        self.file.handle.seek(SeekFrom::Start(position))?;
        let mut bytes = Vec::new();
        (&self.file.handle).take(count.into()).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn length_at(&mut self, position: u64) -> io::Result<u32> {
        match self.bytes_at(position, 4)?[..] {
            [] => Ok(END_OF_MEDIUM),
            [a, b, c, d] => Ok(u32::from_le_bytes([a, b, c, d])),
            _ => Err(damaged(position)),
        }
    }

    /// The data of the record at `position`, whose two lengths should both be `length`.
    fn data_at(&mut self, position: u64, length: u32) -> io::Result<Vec<u8>> {
        let mut bytes = self.bytes_at(position, extent(length))?;
        let ends = length.to_le_bytes();
        let whole = bytes.len() == extent(length) as usize
            && bytes.starts_with(&ends)
            && bytes.ends_with(&ends);
        if !whole || length & !BAD_RECORD > MAX_RECORD {
            return Err(damaged(position));
        }
        bytes.truncate(4 + (length & MAX_RECORD) as usize);
        Ok(bytes.split_off(4))
    }

    fn append(&mut self, parts: &[&[u8]]) -> io::Result<()> {
        if self.waiting.is_none() {
            self.file.truncate(self.position)?;
        }
        let waiting = self.waiting.get_or_insert_default();
        for part in parts {
            waiting.extend_from_slice(part);
            self.position += part.len() as u64;
        }
        if waiting.len() >= BUFFER { self.flush() } else { Ok(()) }
    }
}

/// The bytes that a record of this length takes up.
fn extent(length: u32) -> u32 {
    (length & MAX_RECORD).next_multiple_of(2) + 8
}

fn damaged(position: u64) -> io::Error {
    io::Error::new(
        io::ErrorKind::InvalidData,
        format!("no whole SIMH tape record begins at byte {position}"),
    )
}

impl Device for Tape {
    fn read(&mut self) -> io::Result<Record> {
        loop {
            let start = self.position;
            match self.length_at(start)? {
                END_OF_MEDIUM => return Ok(Record::End),
                ERASE_GAP => self.position += 4,
                MARK => {
                    self.position += 4;
                    return Ok(Record::Mark);
                }
                length => {
                    let data = self.data_at(start, length)?;
                    self.position += u64::from(extent(length));
                    self.passed += 1;
                    if length & BAD_RECORD != 0 {
                        let why = format!("the record at byte {start} is marked as misread");
                        return Err(io::Error::new(io::ErrorKind::InvalidData, why));
                    }
                    return Ok(Record::Data(data));
                }
            }
        }
    }

    fn write(&mut self, record: &[u8]) -> io::Result<()> {
        // A record of no bytes would read back as a mark.
        let record = if record.is_empty() { b" " } else { record };
        let length = u32::try_from(record.len()).ok().filter(|&length| length <= MAX_RECORD);
        let length = length
            .ok_or_else(|| io::Error::other("a tape record holds less than 16 MiB"))?
            .to_le_bytes();
        self.passed += 1;
        self.append(&[&length, record, &[0][..record.len() % 2], &length])
    }

    fn write_mark(&mut self) -> io::Result<()> {
        self.append(&[&MARK.to_le_bytes()])
    }

    fn write_end(&mut self) -> io::Result<()> {
        self.append(&[])
    }

    fn backspace(&mut self) -> io::Result<Record> {
        while let Some(before) = self.position.checked_sub(4) {
            match self.length_at(before)? {
                ERASE_GAP => self.position = before,
                MARK => {
                    self.position = before;
                    return Ok(Record::Mark);
                }
                length => {
                    let start = self
                        .position
                        .checked_sub(extent(length).into())
                        .ok_or_else(|| damaged(before))?;
                    let data = self.data_at(start, length)?;
                    self.position = start;
                    self.passed = self.passed.saturating_sub(1);
                    return Ok(Record::Data(data));
                }
            }
        }
        Ok(Record::End)
    }

    fn rewind(&mut self) -> io::Result<()> {
        self.flush()?;
        self.position = 0;
        self.passed = 0;
        self.waiting = None;
        Ok(())
    }

    fn records_passed(&self) -> usize {
        self.passed
    }

    fn flush(&mut self) -> io::Result<()> {
        let Some(waiting) = self.waiting.as_mut().map(std::mem::take) else { return Ok(()) };
        self.file.append(&waiting).inspect_err(|_| self.position -= waiting.len() as u64)
    }
}
