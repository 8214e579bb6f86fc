//! A file that is assigned but does not exist, and is created if it is written.

use super::{Descriptor, Device, Lu, Record, Shared, Units};
use std::io;

pub(super) struct MissingFile {
    units: Units,
    lu: Lu,
    descriptor: Descriptor,
    device: Option<Shared>,
}

impl MissingFile {
    pub fn new(units: Units, lu: Lu, descriptor: Descriptor) -> MissingFile {
        MissingFile { units, lu, descriptor, device: None }
    }

    fn device(&mut self, create: bool) -> io::Result<&Shared> {
        let device = self
            .device
            .take()
            .map_or_else(|| self.units.open_for(Some(self.lu), &self.descriptor, create), Ok)?;
        Ok(self.device.insert(device))
    }
}

impl Device for MissingFile {
    fn read(&mut self) -> io::Result<Record> {
        self.device(false)?.borrow_mut().read()
    }

    fn write(&mut self, record: &[u8]) -> io::Result<()> {
        self.device(true)?.borrow_mut().write(record)
    }

    fn write_mark(&mut self) -> io::Result<()> {
        self.device(true)?.borrow_mut().write_mark()
    }

    fn write_end(&mut self) -> io::Result<()> {
        self.device(true)?.borrow_mut().write_end()
    }

    fn backspace(&mut self) -> io::Result<Record> {
        self.device.as_ref().map_or(Ok(Record::End), |device| device.borrow_mut().backspace())
    }

    fn rewind(&mut self) -> io::Result<()> {
        self.device.as_ref().map_or(Ok(()), |device| device.borrow_mut().rewind())
    }

    fn records_passed(&self) -> usize {
        self.device.as_ref().map_or(0, |device| device.borrow().records_passed())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.device.as_ref().map_or(Ok(()), |device| device.borrow_mut().flush())
    }
}
