//! Logical units: the one layer of records and devices under all input and output.

mod binary;
mod devices;
mod disc;
mod encoding;
mod record;
mod sink;
mod tape;
mod text;
mod unborn;
mod unit;
mod volume;

pub use binary::Binary;
pub use devices::{Cards, Console, Null, Printer, check_length, read_to_limit};
pub use disc::Disc;
pub use encoding::{decode, utf8_or_latin1};
pub use record::{Device, Record, Shared, share};
pub use sink::Sink;
pub use tape::Tape;
pub use text::TextFile;
pub use unit::{Access, Lu, Unit, failure};
pub use volume::{Descriptor, HostFile, Identity, Volume, host_identity};

use crate::error::{Code, Result};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

const OVERWRITES_SOURCE: &str = "the output would overwrite the source";

/// What to do when a file that is not for one of the output units does not exist.
#[derive(Clone, Copy, PartialEq)]
pub enum Missing {
    Refuse,
    CreateOnWrite,
}

/// FORTRAN's carriage control: column 1 of a printed record.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(u8)]
pub enum Carriage {
    NextLine = b' ',
    SkipLine = b'0',
    NewPage = b'1',
}

/// A task's logical units, and the devices and volume from which they are assigned.
#[derive(Clone)]
pub struct Units {
    table: BTreeMap<Lu, Unit>,
    pub volume: Rc<Volume>,
    pub printer: Shared,
    /// The console log.
    pub log: Sink,
    /// What `CR:` reads.
    pub card_reader: Rc<RefCell<Cards>>,
    tapes: Rc<RefCell<BTreeMap<PathBuf, Shared>>>,
    /// The files that hold the job and its program.
    sources: Vec<Rc<Identity>>,
    /// Keep carriage control in column 1, instead of rendering it.
    pub raw_carriage: bool,
    /// Whether `CON:` may read standard input.
    pub is_attended: bool,
}

impl Units {
    /// Units of which only 6 is assigned, to the printer.
    pub fn new(volume: Volume, output: Sink, log: Sink) -> Units {
        let mut units = Units {
            table: BTreeMap::new(),
            volume: Rc::new(volume),
            printer: share(Printer::new(output)),
            log,
            card_reader: Rc::default(),
            tapes: Rc::default(),
            sources: Vec::new(),
            raw_carriage: false,
            is_attended: true,
        };
        units.attach(Lu::PRINTER, "PR:", units.printer.clone());
        units
    }

    pub fn attach(&mut self, lu: Lu, name: &str, device: Shared) {
        self.table
            .insert(lu, Unit { name: name.to_owned(), access: Access::SHARED, device, path: None });
    }

    /// Assigns a unit, closing what it had. Nothing is truncated until something is written.
    pub fn assign(
        &mut self,
        lu: Lu,
        descriptor: &Descriptor,
        access: Access,
        missing: Missing,
    ) -> io::Result<()> {
        let path = self.volume.locate(descriptor)?;
        let is_source = self.is_source(path.as_deref());
        if is_source && Lu::OUTPUTS.contains(&lu) {
            return Err(io::Error::new(io::ErrorKind::ResourceBusy, OVERWRITES_SOURCE));
        }
        let (access, mut shared) = (if is_source { Access::READ_ONLY } else { access }, None);
        for (&other_lu, other) in
            self.assigned_to(path.as_deref()).filter(|(other_lu, _)| **other_lu != lu)
        {
            let refusal = |why: &str| {
                io::Error::new(io::ErrorKind::ResourceBusy, format!("unit {other_lu} has it {why}"))
            };
            if [(lu, other_lu), (other_lu, lu)]
                .iter()
                .any(|(a, b)| *a == Lu::READER && Lu::OUTPUTS.contains(b))
            {
                return Err(refusal(&format!("too, and {OVERWRITES_SOURCE}")));
            }
            if !access.tolerates(other.access) || !other.access.tolerates(access) {
                return Err(refusal(&format!(
                    "with access {}, which excludes {}",
                    other.access.name, access.name
                )));
            }
            // Two writers at their own positions would overwrite each other.
            if Lu::OUTPUTS.contains(&lu) && Lu::OUTPUTS.contains(&other_lu) {
                shared = Some(other.device.clone());
            }
        }
        let create = access.writes
            && (Lu::OUTPUTS.contains(&lu) || matches!(descriptor, Descriptor::Tape(_)));
        let device = match shared.map_or_else(|| self.open(descriptor, create), Ok) {
            Err(why)
                if why.kind() == io::ErrorKind::NotFound
                    && missing == Missing::CreateOnWrite
                    && !create
                    && lu != Lu::READER =>
            {
                share(unborn::Unborn::new(self.clone(), descriptor.clone()))
            }
            device => device?,
        };
        self.close(lu)?;
        self.table.insert(lu, Unit { name: descriptor.to_string(), access, device, path });
        Ok(())
    }

    pub fn is_tape(path: &Path) -> bool {
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tap"))
    }

    /// The device that a descriptor names.
    pub fn open(&self, descriptor: &Descriptor, create: bool) -> io::Result<Shared> {
        let Some(path) = self.volume.locate(descriptor)? else {
            return Ok(match descriptor {
                Descriptor::Console => {
                    share(Console { log: self.log.clone(), is_attended: self.is_attended })
                }
                Descriptor::CardReader => self.card_reader.clone(),
                Descriptor::Printer => self.printer.clone(),
                _ => share(Null),
            });
        };
        if !Units::is_tape(&path) {
            return Ok(share(Disc::new(self.volume.open(&path, create)?)));
        }
        if let Some(tape) = self.tapes.borrow().get(&path) {
            return Ok(tape.clone());
        }
        let tape = share(Tape::new(self.volume.open(&path, create)?));
        self.tapes.borrow_mut().insert(path, tape.clone());
        Ok(tape)
    }

    /// Forgets a tape's position, when its file is deleted or replaced.
    pub fn dismount(&self, path: &Path) -> io::Result<()> {
        self.tapes.borrow_mut().remove(path).map_or(Ok(()), |tape| tape.borrow_mut().flush())
    }

    /// The units that have this file of the volume, under any of its names.
    pub fn assigned_to<'a>(
        &'a self,
        path: Option<&'a Path>,
    ) -> impl Iterator<Item = (&'a Lu, &'a Unit)> {
        self.table.iter().filter(move |(_, unit)| {
            path.zip(unit.path.as_deref())
                .is_some_and(|(one, other)| self.volume.is_same_file(one, other))
        })
    }

    /// Notes that a file holds the job or its program, so that no unit may write it.
    pub fn protect(&mut self, source: Option<Identity>) {
        self.sources.extend(source.map(Rc::new));
        let holders: Vec<Lu> = self
            .assigned()
            .filter(|(_, unit)| self.is_source(unit.path.as_deref()))
            .map(|(lu, _)| lu)
            .collect();
        for (_, unit) in self.table.iter_mut().filter(|(lu, _)| holders.contains(lu)) {
            unit.access = Access::READ_ONLY;
        }
    }

    fn is_source(&self, path: Option<&Path>) -> bool {
        let file = path.and_then(|path| self.volume.identity(path));
        file.is_some_and(|file| self.sources.iter().any(|source| **source == file))
    }

    /// Whatever lets a program write, replace, rename or delete a file by its name asks this first.
    pub fn check_changeable(&self, path: &Path) -> io::Result<()> {
        let why = match self.assigned_to(Some(path)).find(|(_, unit)| !unit.access.writes) {
            Some((lu, _)) => format!("unit {lu} has it for reading only"),
            None if self.is_source(Some(path)) => OVERWRITES_SOURCE.into(),
            None => return Ok(()),
        };
        Err(io::Error::new(io::ErrorKind::PermissionDenied, why))
    }

    pub fn close(&mut self, lu: Lu) -> io::Result<()> {
        self.table.remove(&lu).map_or(Ok(()), |unit| unit.device.borrow_mut().flush())
    }

    pub fn assigned(&self) -> impl Iterator<Item = (Lu, &Unit)> {
        self.table.iter().map(|(&lu, unit)| (lu, unit))
    }

    pub fn is_assigned(&self, lu: Lu) -> bool {
        self.table.contains_key(&lu)
    }

    pub fn unit(&self, lu: Lu) -> Result<&Unit> {
        self.table.get(&lu).ok_or_else(|| {
            Code::Unit
                .error(format!("unit {lu} is not assigned"))
                .help(format!("put `ASSIGN {lu},FILE` before START in the job deck, or run with `--assign {lu}=FILE`"))
        })
    }

    pub fn read(&self, lu: Lu) -> Result<Record> {
        self.unit(lu)?.read()
    }

    pub fn write(&self, lu: Lu, record: &[u8]) -> Result<()> {
        self.unit(lu)?.write(record)
    }

    /// Prints a line, rendering its carriage control for people unless it is to be kept raw.
    pub fn print(&self, lu: Lu, carriage: Carriage, line: &str) -> Result<()> {
        let unit = self.unit(lu)?;
        match carriage {
            _ if self.raw_carriage => unit.write(&[&[carriage as u8], line.as_bytes()].concat()),
            Carriage::NextLine => unit.write(line.as_bytes()),
            Carriage::SkipLine => unit.write(b"").and_then(|()| unit.write(line.as_bytes())),
            Carriage::NewPage => unit.write(&[b"\x0c", line.as_bytes()].concat()),
        }
    }

    /// Writes to the console log, after what has been printed so far.
    pub fn say(&self, text: &str) {
        // A printer that fails will fail again, where that is reported; the log has nowhere to report.
        let _ = self.printer.borrow_mut().flush();
        let _ = self.log.write_all(text.as_bytes());
    }

    /// Flushes every device, even if one fails.
    pub fn flush(&self) -> Result<()> {
        let tapes = self.tapes.borrow();
        let units = self.table.values().map(|unit| (unit.name.clone(), &unit.device));
        let idle = tapes.iter().map(|(path, tape)| (path.display().to_string(), tape));
        let devices = units.chain(idle).chain([("PR:".to_owned(), &self.printer)]);
        let flushed = devices
            .map(|(name, device)| device.borrow_mut().flush().map_err(|why| failure(&name, &why)));
        flushed.fold(Ok(()), Result::and)
    }
}
