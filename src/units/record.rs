//! Records, and what every device does with them.

use super::encoding::utf8_or_latin1;
use super::volume::HostFile;
use std::cell::RefCell;
use std::io;
use std::rc::Rc;

/// What a device passes over when it moves by one record.
#[derive(Clone, Debug, PartialEq)]
pub enum Record {
    Data(Vec<u8>),
    Mark,
    /// Nothing: the device is at the end of its data or, going back, at the beginning.
    End,
}

impl Record {
    /// The record as a line of text; `None` for a mark or the end.
    pub fn into_text(self) -> Option<String> {
        let Record::Data(bytes) = self else { return None };
        Some(String::from_utf8(bytes).unwrap_or_else(|stray| utf8_or_latin1(stray.as_bytes())))
    }
}

/// What is wanted of a block.
#[derive(Clone, Copy, PartialEq)]
pub enum Transfer {
    Bytes,
    /// UTF-8, with its cards side by side.
    Text,
    /// Nothing: it is only to be passed, so it may be one that cannot be read.
    Skip,
}

/// Something that holds a sequence of records. Writing ends the sequence at what was written.
pub trait Device {
    fn read(&mut self) -> io::Result<Record> {
        Err(io::Error::new(io::ErrorKind::Unsupported, "this device cannot be read"))
    }

    fn write(&mut self, _record: &[u8]) -> io::Result<()> {
        Err(io::Error::new(io::ErrorKind::Unsupported, "this device cannot be written"))
    }

    fn write_mark(&mut self) -> io::Result<()> {
        self.flush()
    }

    /// Makes this the end of the medium, with no mark before it.
    fn write_end(&mut self) -> io::Result<()> {
        self.write_mark()
    }

    /// Moves back over one record or mark.
    fn backspace(&mut self) -> io::Result<Record> {
        Ok(Record::End)
    }

    /// Moves forward over a whole block. Only a tape may have several records in one.
    fn read_block(&mut self, _transfer: Transfer) -> io::Result<Record> {
        self.read()
    }

    fn backspace_block(&mut self) -> io::Result<Record> {
        self.backspace()
    }

    fn rewind(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// Begins again on the file that has replaced its own.
    fn reopen(&mut self, _file: HostFile) {}

    /// How many records lie before the present position. After a read this is the number of the
    /// record's line in its file, by which an error is placed.
    fn records_passed(&self) -> usize {
        0
    }

    /// Whether a person types the records, and sees them as they are typed.
    fn is_typed(&self) -> bool {
        false
    }
}

/// A device may be assigned to several units, and a tape stays where it is between assignments.
pub type Shared = Rc<RefCell<dyn Device>>;

pub fn share(device: impl Device + 'static) -> Shared {
    Rc::new(RefCell::new(device))
}
