//! The job commands that act on files and devices.

use super::command::{Command, Movement};
use super::parse::{Fault, Statement};
use super::tables::TableWriter;
use crate::error::Note;
use crate::units::{Descriptor, Device, Disc, HostFile, Lu, Record, Shared, Transfer, Units};
use std::io::{self, ErrorKind, Seek};
use std::path::PathBuf;
use std::rc::Rc;

/// The fault for a host's error. `action` completes "cannot ...".
pub fn fault(code: &str, action: &str, why: &io::Error) -> Fault {
    let kind = match why.kind() {
        ErrorKind::NotFound | ErrorKind::AlreadyExists | ErrorKind::InvalidInput => "NAME",
        ErrorKind::PermissionDenied => "PROT",
        ErrorKind::ResourceBusy => "PRIV",
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "SIZE",
        _ => "IO",
    };
    let why = if why.kind() == ErrorKind::NotFound {
        "there is no such file on the volume".into()
    } else {
        why.to_string()
    };
    Fault::new(code, &format!("TYPE={kind}"), Note::new(format!("cannot {action}: {why}")))
}

pub fn exists(units: &Units, file: &Descriptor) -> Result<bool, Fault> {
    let path = units
        .volume
        .locate(file)
        .map_err(|why| fault("FILE", &format!("look for {file}"), &why))?;
    Ok(path.is_none_or(|path| units.volume.exists(&path)))
}

pub fn command(
    units: &mut Units,
    statement: &Statement,
    tables: &mut TableWriter,
) -> Result<(), Fault> {
    let failed = |code, verb: &str, file: &dyn std::fmt::Display, why: io::Error| {
        fault(code, &format!("{verb} {file}"), &why)
    };
    match &statement.command {
        Command::Allocate { file, replaces } => {
            let path = if *replaces { idle_path(units, file) } else { new_path(units, file) };
            path.and_then(|path| units.volume.replace(&path, b""))
                .map_err(|why| failed("ALLO", "allocate", file, why))
        }
        Command::Delete { files, is_quiet } => files.iter().try_for_each(|file| {
            match idle_path(units, file).and_then(|path| units.volume.delete(&path)) {
                Err(why) if *is_quiet && why.kind() == ErrorKind::NotFound => Ok(()),
                deleted => deleted.map_err(|why| failed("DELE", "delete", file, why)),
            }
        }),
        Command::Rename(old, new) => {
            let renamed = idle_path(units, old)
                .and_then(|old| units.volume.rename(&old, &new_path(units, new)?));
            renamed.map_err(|why| failed("RENM", "rename", &format!("{old} to {new}"), why))
        }
        Command::Move(movement, file, lu) => position(units, *movement, file, *lu)
            .map(|device| tables.restart(&device))
            .map_err(|why| failed("POSN", "position", file, why)),
        Command::Build { file, appends, .. } => build(units, file, *appends, &statement.cards.text)
            .map_err(|why| failed("BULD", "build", file, why)),
        Command::Volume(name) => {
            units.volume = Rc::new(
                units
                    .volume
                    .with_default(name)
                    .map_err(|why| failed("VOLN", "use the volume", name, why))?,
            );
            Ok(())
        }
        Command::DisplayUnits => {
            let lines = units
                .assigned()
                .map(|(lu, unit)| format!("{lu:>3}  {:6}  {}\n", unit.access.name, unit.name));
            units.say(&format!(" LU  ACCESS  FILE\n{}", lines.collect::<String>()));
            Ok(())
        }
        Command::DisplayFiles => {
            let files =
                units.volume.files().map_err(|why| failed("DISP", "list", &"the volume", why))?;
            units.say(&format!(
                "     BYTES  FILE\n{}",
                files.iter().map(|(name, size)| format!("{size:10}  {name}\n")).collect::<String>()
            ));
            Ok(())
        }
        _ => Ok(()),
    }
}

/// The path of a file that is about to be replaced or removed, which no unit may have.
fn idle_path(units: &Units, file: &Descriptor) -> io::Result<PathBuf> {
    let path = units
        .volume
        .locate(file)?
        .ok_or_else(|| io::Error::new(ErrorKind::InvalidInput, "it is a device"))?;
    units.vacate(&path).map(|()| path)
}

fn new_path(units: &Units, file: &Descriptor) -> io::Result<PathBuf> {
    match units.volume.locate(file)?.filter(|path| units.volume.exists(path)) {
        Some(_) => Err(io::Error::new(ErrorKind::AlreadyExists, format!("{file} exists already"))),
        None => idle_path(units, file),
    }
}

/// Moves a device, and gives it.
fn position(
    units: &Units,
    movement: Movement,
    file: &Descriptor,
    lu: Option<Lu>,
) -> io::Result<Shared> {
    let path = units.volume.locate(file)?;
    let assigned = units
        .assigned_to(path.as_deref())
        .find(|(other, _)| lu.is_none_or(|lu| lu == **other))
        .map(|(_, unit)| unit);
    // A disc file has a position only while a unit has it.
    let has_own_position = path.as_deref().is_none_or(Units::is_tape);
    let device = match (assigned, movement) {
        (Some(unit), Movement::WriteMark) if !unit.access.writes => {
            return Err(io::Error::new(
                ErrorKind::PermissionDenied,
                "it is assigned for reading only",
            ));
        }
        (Some(unit), _) => unit.device.clone(),
        (None, _) if has_own_position => units.open(file, matches!(file, Descriptor::Tape(_)))?,
        (None, Movement::Rewind) if lu.is_none() => units.open(file, false)?,
        (None, _) => {
            return Err(io::Error::other(lu.map_or("it is not assigned".into(), |lu| {
                format!("it is not assigned to unit {lu}")
            })));
        }
    };
    match movement {
        // A text file has no marks, and to end it here would lose the rest.
        Movement::WriteMark if !has_own_position => device.borrow_mut().flush()?,
        _ => move_device(&mut *device.borrow_mut(), movement)?,
    }
    Ok(device)
}

fn move_device(device: &mut dyn Device, movement: Movement) -> io::Result<()> {
    let mut pass_records = |step: fn(&mut dyn Device) -> io::Result<Record>| {
        while let Record::Data(_) = step(device)? {}
        Ok(())
    };
    match movement {
        Movement::ForwardFile => pass_records(|device| device.read_block(Transfer::Skip)),
        Movement::BackFile => pass_records(|device| device.backspace_block()),
        Movement::ForwardRecord => device.read_block(Transfer::Skip).map(drop),
        Movement::BackRecord => device.backspace_block().map(drop),
        Movement::Rewind => device.rewind(),
        Movement::WriteMark => device.write_mark().and_then(|()| device.flush()),
    }
}

fn build(units: &mut Units, file: &Descriptor, appends: bool, lines: &str) -> io::Result<()> {
    let Some(path) = units.volume.locate(file)?.filter(|path| !Units::is_tape(path)) else {
        return write_lines(&mut *units.open(file, true)?.borrow_mut(), lines);
    };
    units.replacing(&path, |Units { volume, .. }| {
        if !appends || !volume.exists(&path) {
            return volume.replace(&path, lines.as_bytes());
        }
        volume.replace_with(&path, |draft| append(volume.open(&path, false)?, draft, lines))
    })
}

/// Fills a draft with the bytes of an old file, and then lines in that file's own encoding.
fn append(mut old: HostFile, mut draft: HostFile, lines: &str) -> io::Result<()> {
    io::copy(&mut old, &mut draft)?;
    draft.rewind()?;
    let mut disc = Disc::new(draft);
    move_device(&mut disc, Movement::ForwardFile)?;
    write_lines(&mut disc, lines)
}

fn write_lines(device: &mut dyn Device, lines: &str) -> io::Result<()> {
    lines.lines().try_for_each(|line| device.write(line.as_bytes()))?;
    device.flush()
}
