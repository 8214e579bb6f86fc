//! A binary disc file: bytes and nothing else, taken a fixed number to a record. The last record
//! may be short.

use super::volume::HostFile;
use super::{Device, Record};
use std::io::{self, Read, Seek, SeekFrom};

pub struct Binary {
    file: HostFile,
    record_bytes: u64,
    position: u64,
}

impl Binary {
    pub fn new(file: HostFile, record_bytes: usize) -> Binary {
        Binary { file, record_bytes: record_bytes as u64, position: 0 }
    }

    fn bytes_at(&mut self, position: u64) -> io::Result<Vec<u8>> {
        self.file.handle.seek(SeekFrom::Start(position))?;
        let mut bytes = Vec::new();
        (&self.file.handle).take(self.record_bytes).read_to_end(&mut bytes).map(|_| bytes)
    }
}

impl Device for Binary {
    fn read(&mut self) -> io::Result<Record> {
        let bytes = self.bytes_at(self.position)?;
        self.position += bytes.len() as u64;
        Ok(if bytes.is_empty() { Record::End } else { Record::Data(bytes) })
    }

    fn write(&mut self, record: &[u8]) -> io::Result<()> {
        self.file.truncate(self.position)?;
        self.file.append(record)?;
        self.position += record.len() as u64;
        Ok(())
    }

    fn write_mark(&mut self) -> io::Result<()> {
        self.file.truncate(self.position)
    }

    fn backspace(&mut self) -> io::Result<Record> {
        let Some(last) = self.position.checked_sub(1) else { return Ok(Record::End) };
        self.position = last - last % self.record_bytes;
        self.bytes_at(self.position).map(Record::Data)
    }

    fn rewind(&mut self) -> io::Result<()> {
        self.position = 0;
        Ok(())
    }
}
