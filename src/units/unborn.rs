//! A file that is assigned but does not exist, and is created if it is written.

use super::{Descriptor, Device, Record, Shared, Units};
use std::io;

pub(super) struct Unborn {
    units: Units,
    descriptor: Descriptor,
    device: Option<Shared>,
}

impl Unborn {
    pub fn new(units: Units, descriptor: Descriptor) -> Unborn {
        Unborn { units, descriptor, device: None }
    }

    fn device(&mut self, create: bool) -> io::Result<&Shared> {
        let device =
            self.device.take().map_or_else(|| self.units.open(&self.descriptor, create), Ok)?;
        Ok(self.device.insert(device))
    }
}

impl Device for Unborn {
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
