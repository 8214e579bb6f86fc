//! The link from a file to its device, which both memos leave to the time-sharing monitor.

use super::description::{ConnectionMode, Identity, reel_name};
use super::devices::Blocked;
use crate::error::{Code, Note, Result};
use crate::executor::Machine;
use crate::io::Line;
use crate::units::{
    Access, Binary, Descriptor, Device, Disc, HostFile, Lu, Missing, Record, Shared, Tape,
    Transfer, Unit, Units, Volume, failure, share,
};
use std::cell::Cell;
use std::io::{self};
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// How a file's bytes are divided into records.
#[derive(Clone, Copy, PartialEq)]
pub enum Framing {
    Tape,
    /// Plain text, so many lines to a record.
    Lines(usize),
    Bytes(usize),
}

impl Framing {
    /// A file whose name ends in `.tap` is a tape, whatever was asked for.
    pub fn of(self, path: &Path) -> Framing {
        if Units::is_tape(path) { Framing::Tape } else { self }
    }

    pub fn device(self, file: HostFile) -> Shared {
        match self {
            Framing::Tape => share(Tape::new(file)),
            Framing::Lines(lines) => share(Blocked::new(share(Disc::new(file)), lines)),
            Framing::Bytes(bytes) => share(Binary::new(file, bytes)),
        }
    }
}

/// A hidden file on the volume, which is deleted unless it is given a name.
pub struct Draft {
    volume: Rc<Volume>,
    pub path: PathBuf,
}

impl Draft {
    pub fn beside(units: &Units, path: &Path) -> io::Result<(Draft, HostFile)> {
        let (path, file) = units.volume.draft(path)?;
        Ok((Draft { volume: units.volume.clone(), path }, file))
    }

    /// Puts it in place of any file at `path`, also for the units that have that file.
    pub fn install(&self, units: &mut Units, path: &Path) -> io::Result<()> {
        let holders: Vec<_> =
            units.assigned_to(Some(path)).map(|(&lu, unit)| (lu, unit.clone())).collect();
        free_path(units, path)?;
        self.volume.install(&self.path, path)?;
        holders.into_iter().try_for_each(|(lu, unit)| {
            let descriptor = unit.name.parse().map_err(io::Error::other)?;
            units.assign(lu, &descriptor, unit.access, Missing::Refuse)
        })
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        // If it has been installed, there is nothing to delete.
        let _ = self.volume.delete(&self.path);
    }
}

pub enum Port {
    /// The job's reader and printer.
    Teletype,
    /// The job's reader and punch.
    Cards,
    Unit(Unit),
}

/// The most that the program has done with a file.
#[derive(Clone, Copy, PartialEq)]
pub enum Usage {
    None,
    Read,
    Written,
}

pub struct Connection {
    pub port: Port,
    pub framing: Framing,
    /// Where the file is on the volume, or where it is to be when it is saved.
    pub path: Option<PathBuf>,
    pub draft: Option<Draft>,
    /// The job deck chose the file, so the program neither renames nor deletes it.
    pub is_bound: bool,
    pub usage: Cell<Usage>,
}

impl Connection {
    /// To something that is no file of the volume, and has a line to a record.
    pub fn to_port(port: Port) -> Connection {
        Connection {
            port,
            framing: Framing::Lines(1),
            path: None,
            draft: None,
            is_bound: false,
            usage: Cell::new(Usage::None),
        }
    }

    pub fn to_device(name: &str, device: Shared, framing: Framing) -> Connection {
        let unit = Unit { name: name.into(), access: Access::SHARED, device, path: None };
        Connection { framing, ..Connection::to_port(Port::Unit(unit)) }
    }

    /// To a file of the volume, or to the logical unit that stands for it. `framing` is for a file
    /// that is not a tape.
    pub fn to_file(units: &Units, identity: &Identity, framing: Framing) -> Result<Connection> {
        let failed = |why: io::Error| failure(&identity.file, &why);
        let lu = match identity.lu {
            Some(lu) => lu,
            None => {
                let path = units.volume.find(&identity.file).map_err(failed)?;
                let holder =
                    units.assigned_to(Some(&path)).map(|(&lu, _)| lu).find(|&lu| lu != Lu::READER);
                match holder {
                    Some(lu) => lu,
                    None => return Self::to_path(units, identity, path, framing).map_err(failed),
                }
            }
        };
        let unit = units.assigned_unit(lu)?;
        let own_disc = (unit.path.clone())
            .filter(|path| !Units::is_tape(path) && lu != Lu::READER && !Lu::OUTPUTS.contains(&lu));
        let mut connection = match (own_disc, framing) {
            (Some(path), _)
                if identity.mode == ConnectionMode::New || matches!(framing, Framing::Bytes(_)) =>
            {
                Self::to_path(units, identity, path, framing).map_err(failed)?
            }
            (Some(_), Framing::Lines(lines)) => {
                let device = share(Blocked::new(unit.device.clone(), lines));
                Self::to_device(&unit.name, device, framing)
            }
            _ if unit.path.as_deref().is_some_and(Units::is_tape) => {
                Self::to_device(&unit.name, unit.device.clone(), Framing::Tape)
            }
            (_, Framing::Bytes(_)) => {
                let why = format!("unit {lu} is {}, which holds only text", unit.name);
                return Err(Code::Unit.error(why));
            }
            _ if lu == Lu::READER || lu == Lu::PRINTER => Self::to_port(Port::Teletype),
            _ => Self::to_device(&unit.name, unit.device.clone(), Framing::Lines(1)),
        };
        if let Port::Unit(own) = &mut connection.port {
            own.name = unit.name.clone();
            own.access = unit.access;
        }
        Ok(Connection { is_bound: true, ..connection })
    }

    fn to_path(
        units: &Units,
        identity: &Identity,
        path: PathBuf,
        framing: Framing,
    ) -> io::Result<Connection> {
        let framing = framing.of(&path);
        let creates = identity.mode == ConnectionMode::Either;
        let (draft, device) = match identity.mode {
            ConnectionMode::New => Draft::beside(units, &path)
                .map(|(draft, file)| (Some(draft), framing.device(file)))?,
            // The job deck may have left a tape in some place.
            _ if framing == Framing::Tape => {
                (None, units.open(&Descriptor::File(identity.file.clone()), creates)?)
            }
            _ => (None, framing.device(units.volume.open(&path, creates)?)),
        };
        let mut connection = Self::to_device(&identity.file, device, framing);
        if let (Port::Unit(unit), Err(_)) = (&mut connection.port, units.check_changeable(&path)) {
            unit.access = Access::READ_ONLY;
        }
        Ok(Connection { path: Some(path), draft, ..connection })
    }

    /// To a file that has no name on the volume. It is kept as a tape, so it can hold marks.
    pub fn to_scratch(units: &Units, name: &str) -> io::Result<Connection> {
        let (draft, file) = Draft::beside(units, &units.volume.find("SCRATCH")?)?;
        let device = Framing::Tape.device(file);
        Ok(Connection { draft: Some(draft), ..Self::to_device(name, device, Framing::Tape) })
    }

    /// The unit from which records are read.
    pub fn source<'a>(&'a self, units: &'a Units) -> Result<&'a Unit> {
        match &self.port {
            Port::Unit(unit) => Ok(unit),
            Port::Teletype | Port::Cards => units.unit(Lu::READER),
        }
    }

    /// Is told of each read. The first on a NEW file that is still empty is likely to be a slip.
    pub fn note_read(&self, m: &Machine) {
        if self.usage.get() != Usage::None {
            return;
        }
        self.usage.set(Usage::Read);
        if let (Some(_), Port::Unit(unit)) = (&self.draft, &self.port) {
            let why = format!("{} is read, but it was opened as NEW and is still empty", unit.name);
            m.warn(&Note::new(why).help("to read a file that exists, describe it as OLD"));
        }
    }

    /// The record that has just been read, with its file and its number there.
    pub fn line_just_read(&self, units: &Units, text: String) -> Result<Line> {
        let mut line = Line::just_read(self.source(units)?, text);
        if let Some(path) = &self.path {
            line.file = path.display().to_string();
        }
        Ok(line)
    }

    pub fn read(&self, m: &Machine, transfer: Transfer) -> Result<Record> {
        m.check_signals()?;
        self.note_read(m);
        self.source(&m.io.units)?.read_block(transfer)
    }

    pub fn write(&self, m: &mut Machine, record: &[u8]) -> Result<()> {
        m.check_signals()?;
        self.usage.set(Usage::Written);
        match &self.port {
            Port::Unit(unit) => unit.write(record),
            Port::Cards => m.io.units.write(Lu::PUNCH, record),
            Port::Teletype => {
                m.io.finish_line(&m.memory)?;
                m.io.put_text(&m.memory, &(String::from_utf8_lossy(record) + "\n"))
            }
        }
    }

    /// Does something to the device. The job's own cards and paper only go forward.
    fn moving<T>(&self, action: fn(&mut dyn Device) -> io::Result<T>) -> Result<Option<T>> {
        let Port::Unit(unit) = &self.port else { return Ok(None) };
        unit.moving(action).map(Some)
    }

    pub fn backspace(&self) -> Result<Record> {
        Ok(self.moving(|device| device.backspace_block())?.unwrap_or(Record::End))
    }

    pub fn rewind(&self) -> Result<()> {
        self.moving(|device| device.rewind()).map(drop)
    }

    pub fn flush(&self) -> Result<()> {
        self.moving(|device| device.flush()).map(drop)
    }

    pub fn write_mark(&self) -> Result<()> {
        self.usage.set(Usage::Written);
        if let Port::Unit(unit) = &self.port { unit.write_mark() } else { Ok(()) }
    }

    pub fn write_end(&self) -> Result<()> {
        self.usage.set(Usage::Written);
        let Port::Unit(unit) = &self.port else { return Ok(()) };
        unit.writing(|device| device.write_end())
    }

    /// The path of the file, if it is on the volume already and is the program's to dispose of.
    fn old_path(&self) -> Option<&Path> {
        self.path.as_deref().filter(|_| self.draft.is_none() && !self.is_bound)
    }

    /// The file that saving would replace.
    pub fn file_to_replace(&self, units: &Units) -> Option<&Path> {
        self.path.as_deref().filter(|path| self.draft.is_some() && units.volume.exists(path))
    }

    /// Whether both would move one tape.
    pub fn shares_reel(&self, other: &Connection) -> bool {
        let (Port::Unit(one), Port::Unit(other)) = (&self.port, &other.port) else { return false };
        self.framing == Framing::Tape && Rc::ptr_eq(&one.device, &other.device)
    }

    /// Leaves the file on the volume, under another name if one is given.
    pub fn save(&self, units: &mut Units, name: Option<&str>) -> Result<()> {
        self.flush()?;
        let Some(own) = &self.path else { return Ok(()) };
        let path = match name.filter(|_| !self.is_bound) {
            Some(name) => {
                let name =
                    if self.framing == Framing::Tape { reel_name(name) } else { name.into() };
                units.volume.find(&name).map_err(|why| failure(&name, &why))?
            }
            None => own.clone(),
        };
        let saved = match (&self.draft, self.old_path()) {
            // Weissman's SHUT would ask for another name, but a batch job has nobody to ask.
            _ if path != *own && units.volume.exists(&path) => {
                let error =
                    Code::Unit.error(format!("another file has the name {}", path.display()));
                return Err(error.help("the file is still open: SHUT it under another name, or first DELETEDSC the other"));
            }
            // It was meant to be OLD.
            (Some(_), _) if self.usage.get() == Usage::Read && units.volume.exists(&path) => Ok(()),
            (Some(draft), _) => draft.install(units, &path),
            (_, Some(old)) if old == path => units.dismount(old),
            (_, Some(old)) => free_path(units, old).and_then(|()| units.volume.rename(old, &path)),
            _ => Ok(()),
        };
        saved.map_err(|why| failure(&path.to_string_lossy(), &why))
    }

    /// Keeps a file that the program left open. It was not saved, so it replaces no other.
    pub fn close_unsaved(&self, m: &mut Machine, name: &str) -> Result<()> {
        let (Some(replaced), Some(draft)) = (self.file_to_replace(&m.io.units), &self.draft) else {
            return self.save(&mut m.io.units, None);
        };
        if self.usage.get() != Usage::Written {
            return Ok(());
        }
        let mut paths = (1..).map(|number| match self.framing {
            Framing::Tape => replaced.with_extension(format!("new{number}.tap")),
            _ => replaced.with_added_extension(format!("new{number}")),
        });
        let path = paths.find(|path| !m.io.units.volume.exists(path)).unwrap_or_default();
        self.flush()?;
        draft.install(&mut m.io.units, &path).map_err(|why| failure(name, &why))?;
        let why = format!("{name} was left open, so {} is as it was", replaced.display());
        m.warn(&Note::new(why).help(format!("what was written is in {}", path.display())));
        Ok(())
    }

    /// Takes the file off the volume. A draft goes when the connection does.
    pub fn delete(&self, units: &Units) -> Result<()> {
        let Some(path) = self.old_path() else { return self.flush() };
        let deleted = free_path(units, path).and_then(|()| units.volume.delete(path));
        deleted.map_err(|why| failure(&path.to_string_lossy(), &why))
    }
}

/// Makes ready for a file to be replaced, renamed or deleted.
pub fn free_path(units: &Units, path: &Path) -> io::Result<()> {
    units.check_changeable(path).and_then(|()| units.dismount(path))
}
