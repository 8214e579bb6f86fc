//! Assigning units to files, and what that keeps others from doing to those files.
//! `volume/locks.rs` has the rule of who may write a file; here the locks are taken.

use super::lazy::LazyDevice;
use super::volume::Lock;
use super::{
    Access, Console, Descriptor, Device, Disc, Identity, Lu, Null, Shared, Tape, Unit, Units,
    failure, share,
};
use crate::error::{Code, Result};
use std::cell::RefCell;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::rc::Rc;

const OVERWRITES_SOURCE: &str = "the output would overwrite the source";

/// What to do when a file that is not for one of the output units does not exist.
#[derive(Clone, Copy, PartialEq)]
pub enum Missing {
    Refuse,
    CreateOnWrite,
}

fn busy(why: String) -> io::Error {
    io::Error::new(ErrorKind::ResourceBusy, why)
}

fn held_by(lu: Lu) -> io::Error {
    busy(format!("it is assigned to unit {lu}; CLOSE {lu} first"))
}

impl Units {
    /// Assigns a unit, closing what it had. Nothing is truncated until something is written.
    pub fn assign(
        &mut self,
        lu: Lu,
        descriptor: &Descriptor,
        access: Access,
        missing: Missing,
    ) -> io::Result<()> {
        let path = self.volume.locate(descriptor)?;
        if let Some(path) = &path {
            self.check_assignable(lu, path, access)?;
        }
        // Output units that have one file share one position in it, as they would on the printer.
        let fellow = self
            .assigned_to(path.as_deref())
            .find(|(other, _)| **other != lu && other.is_output() && lu.is_output())
            .map(|(_, unit)| unit.device.clone());
        let creates =
            access.writes && (lu.is_output() || matches!(descriptor, Descriptor::Tape(_)));
        let creates_later = missing == Missing::CreateOnWrite && !creates && lu != Lu::READER;
        let device = match fellow.map_or_else(|| self.open_for(Some(lu), descriptor, creates), Ok) {
            Err(why) if why.kind() == ErrorKind::NotFound && creates_later => {
                let units = self.without_assignments();
                let descriptor = descriptor.clone();
                share(LazyDevice::new(move |creates| {
                    units.open_for(Some(lu), &descriptor, creates)
                }))
            }
            device => device?,
        };
        self.close(lu)?;
        if !access.writes
            && let Some(file) = path.as_deref().and_then(|path| self.volume.identity(path))
        {
            let reason = format!("unit {lu} has it for reading only");
            self.read_locks.insert(lu, self.volume.lock(file, reason));
        }
        self.table.insert(lu, Unit { name: descriptor.to_string(), access, device, path });
        Ok(())
    }

    fn check_assignable(&self, lu: Lu, path: &Path, access: Access) -> io::Result<()> {
        let mut has_it_already = false;
        for (&other, unit) in self.assigned_to(Some(path)) {
            let is_source_and_output =
                (lu == Lu::READER && other.is_output()) || (other == Lu::READER && lu.is_output());
            if other == lu {
                has_it_already = true;
            } else if is_source_and_output {
                return Err(busy(format!("unit {other} has it too, and {OVERWRITES_SOURCE}")));
            } else if !access.tolerates(unit.access) || !unit.access.tolerates(access) {
                return Err(busy(format!(
                    "unit {other} has it with access {}, which excludes {}",
                    unit.access.name, access.name
                )));
            }
        }
        // Each write is checked too, but a unit that is there to be written is refused at once.
        if access.writes && (lu.is_output() || !access.reads) && !has_it_already {
            self.volume.check_unlocked(path).map_err(|why| busy(why.to_string()))?;
        }
        Ok(())
    }

    /// The same volume and devices, which keep no file open or locked.
    pub(super) fn without_assignments(&self) -> Units {
        let mut units = self.clone();
        units.table.clear();
        units.temporary.clear();
        units.read_locks.clear();
        units.source_locks.clear();
        units
    }

    /// The device that a descriptor names.
    pub fn open(&self, descriptor: &Descriptor, create: bool) -> io::Result<Shared> {
        self.open_for(None, descriptor, create)
    }

    /// The file or device that a program names, as a unit that has no number.
    pub fn open_named(&self, name: &str, descriptor: &Descriptor, create: bool) -> Result<Unit> {
        let failed = |why| failure(name, &why);
        let path = self.volume.locate(descriptor).map_err(failed)?;
        Ok(Unit::unnumbered(name, self.open(descriptor, create).map_err(failed)?, path))
    }

    fn open_for(
        &self,
        lu: Option<Lu>,
        descriptor: &Descriptor,
        create: bool,
    ) -> io::Result<Shared> {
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
            return Ok(share(Disc::new(self.volume.open(&path, create)?.owned_by(lu))));
        }
        if let Some(tape) = self.tapes.borrow().get(&path) {
            return Ok(tape.clone());
        }
        let tape = Rc::new(RefCell::new(Tape::new(self.volume.open(&path, create)?.owned_by(lu))));
        self.tapes.borrow_mut().insert(path, tape.clone());
        Ok(tape)
    }

    pub fn close(&mut self, lu: Lu) -> io::Result<()> {
        self.read_locks.remove(&lu);
        self.table.remove(&lu).map_or(Ok(()), |unit| unit.device.borrow_mut().flush())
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

    /// Keeps a file that holds a job or a program from change, while the lock is held.
    pub fn lock_source(&self, source: Identity) -> Rc<Lock> {
        self.volume.lock(source, OVERWRITES_SOURCE.into())
    }

    /// The same, for as long as these units last.
    pub fn protect(&mut self, source: Option<Identity>) {
        let lock = source.map(|source| self.lock_source(source));
        self.source_locks.extend(lock);
    }

    /// Fails if a program may not change a file by its name: it is locked, or is the file of an
    /// output unit. Any other unit that has it is left to the caller.
    pub fn check_changeable(&self, path: &Path) -> io::Result<()> {
        self.volume.check_unlocked(path)?;
        let output = self.assigned_to(Some(path)).find(|(lu, _)| lu.is_output());
        output.map_or(Ok(()), |(&lu, _)| Err(held_by(lu)))
    }

    /// Fails if a program may not write a file by its name: it is locked, or some unit has it.
    /// `through_unit` says how the program could write it through that unit instead.
    pub fn check_writable_by_name(
        &self,
        name: &str,
        path: &Path,
        through_unit: impl FnOnce(Lu) -> String,
    ) -> Result<()> {
        let refusal = |why: &str| Code::Unit.error(format!("{name} cannot be written: {why}"));
        if let Some((&lu, _)) = self.assigned_to(Some(path)).next() {
            let help = format!("write through the unit, {}", through_unit(lu));
            return Err(refusal(&format!("unit {lu} has it")).help(help));
        }
        self.volume.check_unlocked(path).map_err(|why| refusal(&why.to_string()))
    }

    /// Makes ready for a file to be replaced, renamed or deleted. No unit may have it.
    pub fn vacate(&self, path: &Path) -> io::Result<()> {
        if let Some((&lu, _)) = self.assigned_to(Some(path)).next() {
            return Err(held_by(lu));
        }
        self.volume.check_unlocked(path)?;
        self.dismount(path)
    }

    /// Replaces a file that a unit may have, as one does that names a checkpoint, unless the unit is
    /// writing it. The unit gets the new file, since what it wrote on the old one would be lost.
    pub fn replace_file(&self, path: &Path, contents: &[u8]) -> io::Result<()> {
        self.check_changeable(path)?;
        if self.volume.exists(path) {
            self.volume.open(path, false)?.check_writable()?;
        }
        self.volume.replace(path, contents)?;
        self.reopen(path)
    }

    /// Has a text file replaced while unit 5 may have it, and gives that unit the new file. Each
    /// START rewinds unit 5; any other unit would be left in the wrong place.
    pub fn replacing(
        &mut self,
        path: &Path,
        replace: impl FnOnce(&Units) -> io::Result<()>,
    ) -> io::Result<()> {
        if let Some((&lu, _)) = self.assigned_to(Some(path)).find(|(lu, _)| **lu != Lu::READER) {
            return Err(held_by(lu));
        }
        self.volume.check_unlocked(path)?;
        replace(self)?;
        self.reopen(path)
    }
}
