//! Abrahams's primitives for permanent disc files: SAVEDSC, RENAMEDSC and DELETEDSC.

use super::connection::{Connection, Draft, Framing, Port, Usage, free_path};
use super::declaration::{Declaration, Device};
use super::description::{Medium, file_name};
use super::primitives::active;
use super::state::Active;
use crate::error::{Code, Result};
use crate::executor::Machine;
use crate::memory::Value;
use crate::units::{Record, Shared, Transfer, Units, failure};

/// Copies the records of one device to another. Only a tape can hold a mark before its end.
fn copy(from: &Shared, to: &Shared, framing: Framing) -> std::io::Result<()> {
    let mut from = from.borrow_mut();
    let mut to = to.borrow_mut();
    let mut is_ended = false;
    let transfer =
        if matches!(framing, Framing::Lines(_)) { Transfer::Text } else { Transfer::Bytes };
    loop {
        match (from.read_block(transfer)?, framing) {
            (Record::End, _) => return to.flush(),
            (Record::Mark, Framing::Tape) => to.write_mark()?,
            (Record::Mark, _) => is_ended = true,
            (Record::Data(_), _) if is_ended => {
                let why = "records follow a file mark, so the name must end in .tap";
                return Err(std::io::Error::other(why));
            }
            (Record::Data(line), Framing::Lines(_)) => to.write(line.trim_ascii_end())?,
            (Record::Data(record), _) => to.write(&record)?,
        }
    }
}

pub fn savedsc(m: &mut Machine, name: Value, permanent: Value) -> Result<Value> {
    let file = active(m, name)?;
    let target = file_name(m, permanent)?;
    let connection = &file.connection;
    let source = connection.draft.as_ref().map(|draft| &draft.path).or(connection.path.as_ref());
    let source = source.filter(|_| file.declaration.device == Device::File(Medium::Disc));
    let source = source.ok_or_else(|| m.wrong(Code::Unit, name, "a disc file"))?;
    connection.flush()?;
    let save = |units: &mut Units| {
        let path = units.volume.find(&target)?;
        if units.volume.is_same_file(source, &path) {
            return Ok(());
        }
        if connection.draft.is_some()
            && connection.usage.get() == Usage::Read
            && units.volume.exists(&path)
        {
            return Err(std::io::Error::other(
                "it is not replaced by an empty file that was only read",
            ));
        }
        let framing = file.declaration.framing().of(&path);
        let (draft, empty) = Draft::beside(units, &path)?;
        let from = connection.framing.device(units.volume.open(source, false)?);
        copy(&from, &framing.device(empty), framing)?;
        draft.install(units, &path)
    };
    save(&mut m.io.units).map_err(|why| failure(&target, &why)).map(|()| permanent)
}

/// The private file is a copy, so that RELEASE does not scratch the permanent one.
pub fn renamedsc(m: &mut Machine, name: Value, permanent: Value) -> Result<Value> {
    let declaration = Declaration::of(m, m.symbol(name)?)?;
    let source = file_name(m, permanent)?;
    if declaration.device != Device::File(Medium::Disc) {
        return Err(m.wrong(Code::Unit, name, "a disc file"));
    }
    let fetch = |units: &Units| {
        let path = units.volume.find(&source)?;
        let connection = Connection::to_scratch(units, &m.memory.name(name))?;
        let from = declaration.framing().of(&path).device(units.volume.open(&path, false)?);
        if let Port::Unit(unit) = &connection.port {
            copy(&from, &unit.device, Framing::Tape)?;
        }
        Ok(connection)
    };
    let connection = fetch(&m.io.units).map_err(|why| failure(&source, &why))?;
    connection.rewind()?;
    connection.usage.set(Usage::Written);
    Active::new(declaration, connection).activate(m, name)
}

pub fn deletedsc(m: &mut Machine, permanent: Value) -> Result<Value> {
    let name = file_name(m, permanent)?;
    let units = &m.io.units;
    let path = units.volume.find(&name);
    let deleted =
        path.and_then(|path| free_path(units, &path).and_then(|()| units.volume.delete(&path)));
    deleted.map_err(|why| failure(&name, &why)).map(|()| permanent)
}
