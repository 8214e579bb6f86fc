//! The link from a file to its device, which both memos leave to the time-sharing monitor.

use super::description::{ConnectionMode, Identity, reel_name};
use super::devices::Blocked;
use crate::error::{Code, Error, Note, Result};
use crate::executor::Machine;
use crate::io::{Channel, Io, Mode};
use crate::units::{
    Access, Binary, Descriptor, Device, Disc, Draft, HostFile, Lu, Record, Shared, Tape, Transfer,
    Unit, Units, failure, share,
};
use std::cell::Cell;
use std::io;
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

pub enum Port {
    /// The job's reader and printer.
    Teletype,
    /// The job's reader and punch.
    Cards,
    Channel(Rc<Channel>),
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
    /// A NEW file is a hidden one until it is saved.
    pub draft: Option<Draft>,
    /// The job deck chose the file, so the program neither renames nor deletes it.
    pub is_bound: bool,
    pub usage: Cell<Usage>,
    /// Why an OLD file can only be read.
    refusal: Option<Error>,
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
            refusal: None,
        }
    }

    pub fn to_unit(io: &mut Io, unit: Unit, framing: Framing) -> Connection {
        let channel = io.open(Channel::new(&unit.name.clone(), unit, Mode::Both));
        Connection { framing, ..Connection::to_port(Port::Channel(channel)) }
    }

    pub fn to_device(io: &mut Io, name: &str, device: Shared, framing: Framing) -> Connection {
        Connection::to_unit(io, Unit::unnumbered(name, device, None), framing)
    }

    /// To a file of the volume, or to the logical unit that stands for it. `framing` is for a file
    /// that is not a tape.
    pub fn to_file(io: &mut Io, identity: &Identity, framing: Framing) -> Result<Connection> {
        if let Some(lu) = identity.lu {
            let unit = io.units.assigned_unit(lu)?.clone();
            return Connection::to_bound(io, identity, lu, unit, framing);
        }
        let name = &identity.file;
        let path = io.units.volume.find(name).map_err(|why| failure(name, &why))?;
        let through_unit = |lu| format!("with (LU . {lu})");
        match io.units.check_writable_by_name(name, &path, through_unit) {
            Ok(()) => Connection::to_path(io, identity, path, framing, Access::SHARED),
            Err(refusal) if identity.mode == ConnectionMode::New => Err(refusal),
            Err(refusal) => {
                // A unit may be writing it.
                io.units.flush()?;
                let connection =
                    Connection::to_path(io, identity, path, framing, Access::READ_ONLY)?;
                Ok(Connection { refusal: Some(refusal), ..connection })
            }
        }
    }

    fn to_bound(
        io: &mut Io,
        identity: &Identity,
        lu: Lu,
        unit: Unit,
        framing: Framing,
    ) -> Result<Connection> {
        let is_tape = unit.path.as_deref().is_some_and(Units::is_tape);
        let has_own_disc = !is_tape && lu != Lu::READER && !lu.is_output();
        let own_disc = if has_own_disc { unit.path.clone() } else { None };
        let connection = match (own_disc, framing) {
            (Some(path), _)
                if identity.mode == ConnectionMode::New || matches!(framing, Framing::Bytes(_)) =>
            {
                Connection::to_path(io, identity, path, framing, unit.access)?
            }
            (Some(_), Framing::Lines(lines)) => {
                let device = share(Blocked::new(unit.device.clone(), lines));
                Connection::to_unit(io, Unit { device, ..unit }, framing)
            }
            _ if is_tape => Connection::to_unit(io, unit, Framing::Tape),
            (_, Framing::Bytes(_)) => {
                let why = format!("unit {lu} is {}, which holds only text", unit.name);
                return Err(Code::Unit.error(why));
            }
            _ if lu == Lu::READER || lu == Lu::PRINTER => Connection::to_port(Port::Teletype),
            _ => Connection::to_unit(io, unit, Framing::Lines(1)),
        };
        Ok(Connection { is_bound: true, ..connection })
    }

    fn to_path(
        io: &mut Io,
        identity: &Identity,
        path: PathBuf,
        framing: Framing,
        access: Access,
    ) -> Result<Connection> {
        let name = &identity.file;
        let failed = |why| failure(name, &why);
        let framing = framing.of(&path);
        let creates = identity.mode == ConnectionMode::Either;
        let mut draft = None;
        let device = if identity.mode == ConnectionMode::New {
            let (new, file) = io.units.volume.draft(&path).map_err(failed)?;
            draft = Some(new);
            framing.device(file)
        } else if framing == Framing::Tape {
            // The job deck may have left a tape in some place.
            io.units.open(&Descriptor::File(name.clone()), creates).map_err(failed)?
        } else {
            framing.device(io.units.volume.open(&path, creates).map_err(failed)?)
        };
        let unit = Unit { name: name.clone(), access, device, path: Some(path.clone()) };
        Ok(Connection { path: Some(path), draft, ..Connection::to_unit(io, unit, framing) })
    }

    /// To a file that has no name on the volume. It is kept as a tape, so it can hold marks.
    pub fn to_scratch(io: &mut Io, name: &str) -> io::Result<Connection> {
        let (draft, file) = io.units.volume.draft(&io.units.volume.find("SCRATCH")?)?;
        let device = Framing::Tape.device(file);
        Ok(Connection {
            draft: Some(draft),
            ..Connection::to_device(io, name, device, Framing::Tape)
        })
    }

    /// The channel from which records are read.
    pub fn source<'a>(&'a self, io: &'a Io) -> &'a Channel {
        match &self.port {
            Port::Channel(channel) => channel,
            Port::Teletype | Port::Cards => &io.reader,
        }
    }

    /// Its own unit, unless it has the job's cards and paper.
    pub fn unit(&self) -> Option<&Unit> {
        if let Port::Channel(channel) = &self.port { Some(&channel.unit) } else { None }
    }

    /// Takes its channel out of the table of those that are open.
    pub fn release(&self, io: &mut Io) -> Result<()> {
        if let Port::Channel(channel) = &self.port { io.release(channel) } else { Ok(()) }
    }

    /// Is told of each read. The first on a NEW file that is still empty is likely to be a slip.
    pub fn note_read(&self, m: &Machine) {
        if self.usage.get() != Usage::None {
            return;
        }
        self.usage.set(Usage::Read);
        if let (Some(_), Some(unit)) = (&self.draft, self.unit()) {
            let why = format!("{} is read, but it was opened as NEW and is still empty", unit.name);
            m.warn(&Note::new(why).help("to read a file that exists, describe it as OLD"));
        }
    }

    pub fn check_writable(&self) -> Result<()> {
        self.refusal.clone().map_or(Ok(()), Err)
    }

    pub fn read(&self, m: &Machine, transfer: Transfer) -> Result<Record> {
        m.check_signals()?;
        self.note_read(m);
        self.source(&m.io).unit.read_block(transfer)
    }

    pub fn write(&self, m: &mut Machine, record: &[u8]) -> Result<()> {
        m.check_signals()?;
        self.usage.set(Usage::Written);
        match &self.port {
            Port::Channel(channel) => channel.unit.write(record),
            Port::Cards => m.io.units.write(Lu::PUNCH, record),
            Port::Teletype => {
                m.io.finish_line(&m.memory)?;
                m.io.put_text(&m.memory, &(String::from_utf8_lossy(record) + "\n"))
            }
        }
    }

    /// Does something to the device. The job's own cards and paper only go forward.
    fn moving<T>(&self, action: fn(&mut dyn Device) -> io::Result<T>) -> Result<Option<T>> {
        let Some(unit) = self.unit() else { return Ok(None) };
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
        self.unit().map_or(Ok(()), Unit::write_mark)
    }

    pub fn write_end(&self) -> Result<()> {
        self.usage.set(Usage::Written);
        let Some(unit) = self.unit() else { return Ok(()) };
        unit.writing(|device| device.write_end())
    }

    /// The path of the file, if it is on the volume already and is the program's to dispose of.
    fn old_path(&self) -> Option<&Path> {
        if self.draft.is_none() && !self.is_bound { self.path.as_deref() } else { None }
    }

    /// The file that saving would replace.
    pub fn file_to_replace(&self, units: &Units) -> Option<&Path> {
        self.path.as_deref().filter(|path| self.draft.is_some() && units.volume.exists(path))
    }

    /// Whether both would move one tape.
    pub fn shares_reel(&self, other: &Connection) -> bool {
        let (Some(one), Some(other)) = (self.unit(), other.unit()) else { return false };
        self.framing == Framing::Tape && Rc::ptr_eq(&one.device, &other.device)
    }

    /// The program has closed the file. It stays on the volume, under another name if one is given.
    pub fn save(&self, io: &mut Io, name: Option<&str>) -> Result<()> {
        self.give_name(&io.units, name)?;
        match &self.port {
            Port::Channel(channel) if self.usage.get() == Usage::Written => io.close(channel),
            _ => self.release(io),
        }
    }

    fn give_name(&self, units: &Units, name: Option<&str>) -> Result<()> {
        self.flush()?;
        let Some(own) = &self.path else { return Ok(()) };
        let path = match name {
            Some(name) if !self.is_bound => {
                let name =
                    if self.framing == Framing::Tape { reel_name(name) } else { name.into() };
                units.volume.find(&name).map_err(|why| failure(&name, &why))?
            }
            _ => own.clone(),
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
            (Some(draft), _) => install(units, draft, &path),
            (_, Some(old)) if old == path => units.dismount(old),
            (_, Some(old)) => units.vacate(old).and_then(|()| units.volume.rename(old, &path)),
            _ => Ok(()),
        };
        saved.map_err(|why| failure(&path.to_string_lossy(), &why))
    }

    /// Keeps a file that the program left open. It was not saved, so it replaces no other.
    pub fn close_unsaved(&self, m: &mut Machine, name: &str) -> Result<()> {
        let kept = match self.file_to_replace(&m.io.units) {
            Some(old) => self.keep_beside(m, old, name),
            None => self.give_name(&m.io.units, None),
        };
        kept.and(self.release(&mut m.io))
    }

    fn keep_beside(&self, m: &Machine, old: &Path, name: &str) -> Result<()> {
        let (Some(draft), Usage::Written) = (&self.draft, self.usage.get()) else {
            return Ok(());
        };
        self.flush()?;
        let kept = m.io.units.volume.keep_beside(draft, old, &format!("{name} was left open"));
        m.warn(&kept.map_err(|why| failure(name, &why))?);
        Ok(())
    }

    /// Takes the file off the volume. A draft goes when the connection does.
    pub fn delete(&self, units: &Units) -> Result<()> {
        let Some(path) = self.old_path() else { return self.flush() };
        let deleted = units.vacate(path).and_then(|()| units.volume.delete(path));
        deleted.map_err(|why| failure(&path.to_string_lossy(), &why))
    }
}

/// Puts a draft in the place of any file at `path`, also for the units that have that file.
pub fn install(units: &Units, draft: &Draft, path: &Path) -> io::Result<()> {
    units.check_changeable(path)?;
    units.dismount(path)?;
    units.volume.install(draft, path)?;
    units.reopen(path)
}
