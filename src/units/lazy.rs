//! A device that is opened when it is first used, such as a file that is to be made if it is written.

use super::volume::HostFile;
use super::{Device, Record, Shared, Transfer};
use std::io;

pub(super) struct LazyDevice {
    /// It is told whether the device is about to be written.
    open: Box<dyn Fn(bool) -> io::Result<Shared>>,
    device: Option<Shared>,
}

impl LazyDevice {
    pub fn new(open: impl Fn(bool) -> io::Result<Shared> + 'static) -> LazyDevice {
        LazyDevice { open: Box::new(open), device: None }
    }

    fn device(&mut self, creates: bool) -> io::Result<&Shared> {
        let device = self.device.take().map_or_else(|| (self.open)(creates), Ok)?;
        Ok(self.device.insert(device))
    }
}

impl Device for LazyDevice {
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

    fn read_block(&mut self, transfer: Transfer) -> io::Result<Record> {
        self.device(false)?.borrow_mut().read_block(transfer)
    }

    fn backspace_block(&mut self) -> io::Result<Record> {
        self.device.as_ref().map_or(Ok(Record::End), |device| device.borrow_mut().backspace_block())
    }

    fn rewind(&mut self) -> io::Result<()> {
        self.device.as_ref().map_or(Ok(()), |device| device.borrow_mut().rewind())
    }

    fn reopen(&mut self, _file: HostFile) {
        self.device = None;
    }

    fn records_passed(&self) -> usize {
        self.device.as_ref().map_or(0, |device| device.borrow().records_passed())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.device.as_ref().map_or(Ok(()), |device| device.borrow_mut().flush())
    }
}
