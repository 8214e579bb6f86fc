//! One logical unit: its number, its access rights, and transfers through it.

use super::record::{Device, Record, Shared, Transfer};
use crate::error::{Code, Error, Result};
use std::path::PathBuf;
use std::{fmt, io};

/// The number of a logical unit, 0 to 254.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lu(u8);

impl Lu {
    pub const READER: Lu = Lu(5);
    pub const PRINTER: Lu = Lu(6);
    pub const PUNCH: Lu = Lu(7);
    pub const TOKENS: Lu = Lu(8);
    pub const TREE: Lu = Lu(9);
    /// The units that a run writes, whose files are created when they are assigned.
    pub const OUTPUTS: [Lu; 4] = [Lu::PRINTER, Lu::PUNCH, Lu::TOKENS, Lu::TREE];

    pub fn new(number: i64) -> Option<Lu> {
        u8::try_from(number).ok().filter(|&number| number != u8::MAX).map(Lu)
    }

    pub fn is_output(self) -> bool {
        Lu::OUTPUTS.contains(&self)
    }

    pub fn number(self) -> u8 {
        self.0
    }
}

impl std::str::FromStr for Lu {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Lu, String> {
        text.parse()
            .ok()
            .and_then(Lu::new)
            .ok_or_else(|| format!("`{text}` is not a logical unit, which is 0 to 254"))
    }
}

impl fmt::Display for Lu {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(out)
    }
}

/// OS/32's access rights.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Access {
    pub name: &'static str,
    pub reads: bool,
    pub writes: bool,
    /// Whether another unit may read, and may write, the same file.
    shares: (bool, bool),
}

impl Access {
    pub const READ_ONLY: Access = Access::new("SRO", true, false, (true, true));
    pub const SHARED: Access = Access::new("SRW", true, true, (true, true));
    pub const ALL: [Access; 8] = [
        Access::READ_ONLY,
        Access::new("ERO", true, false, (false, true)),
        Access::new("SWO", false, true, (true, true)),
        Access::new("EWO", false, true, (true, false)),
        Access::SHARED,
        Access::new("SREW", true, true, (true, false)),
        Access::new("ERSW", true, true, (false, true)),
        Access::new("ERW", true, true, (false, false)),
    ];

    const fn new(name: &'static str, reads: bool, writes: bool, shares: (bool, bool)) -> Access {
        Access { name, reads, writes, shares }
    }

    pub(super) fn tolerates(self, other: Access) -> bool {
        (self.shares.0 || !other.reads) && (self.shares.1 || !other.writes)
    }
}

#[derive(Clone)]
pub struct Unit {
    /// The file or device, as it was named.
    pub name: String,
    pub access: Access,
    pub device: Shared,
    /// The path on the volume, if it is a file.
    pub path: Option<PathBuf>,
}

impl Unit {
    /// For a file or device that a program has opened for itself.
    pub fn unnumbered(name: &str, device: Shared, path: Option<PathBuf>) -> Unit {
        Unit { name: name.to_owned(), access: Access::SHARED, device, path }
    }

    pub fn read(&self) -> Result<Record> {
        self.reading(|device| device.read())
    }

    pub fn read_block(&self, transfer: Transfer) -> Result<Record> {
        self.reading(|device| device.read_block(transfer))
    }

    /// Does something that needs the right to read.
    pub fn reading<T>(&self, action: impl FnOnce(&mut dyn Device) -> io::Result<T>) -> Result<T> {
        if !self.access.reads {
            return Err(self.forbids("read"));
        }
        self.moving(action)
    }

    pub fn write(&self, record: &[u8]) -> Result<()> {
        self.writing(|device| device.write(record))
    }

    pub fn write_mark(&self) -> Result<()> {
        self.writing(|device| device.write_mark())
    }

    /// Does something that needs the right to write.
    pub fn writing(&self, action: impl FnOnce(&mut dyn Device) -> io::Result<()>) -> Result<()> {
        if !self.access.writes {
            return Err(self.forbids("written"));
        }
        self.moving(action)
    }

    /// Does something that needs no access right, such as rewinding.
    pub fn moving<T>(&self, action: impl FnOnce(&mut dyn Device) -> io::Result<T>) -> Result<T> {
        action(&mut *self.device.borrow_mut()).map_err(|why| failure(&self.name, &why))
    }

    fn forbids(&self, action: &str) -> Error {
        Code::Unit.error(format!(
            "{} is assigned with access {}, so it cannot be {action}",
            self.name, self.access.name
        ))
    }
}

/// The LISP error for a host's error. Those that lose output end the job.
pub fn failure(name: &str, why: &io::Error) -> Error {
    use io::ErrorKind::*;
    let code = match why.kind() {
        BrokenPipe => Code::PipeClosed,
        StorageFull | QuotaExceeded | FileTooLarge | WriteZero => Code::WriteFailed,
        _ => Code::Unit,
    };
    match why.kind() {
        NotFound => code
            .error(format!("there is no file {name} on the volume"))
            .help("the volume is the deck's folder, unless --volume names another"),
        _ => code.error(format!("{name}: {why}")),
    }
}
