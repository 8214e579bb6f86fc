//! Abrahams's primitives for permanent disc files: SAVEDSC, RENAMEDSC and DELETEDSC.

use super::connection::{Connection, Framing, Usage, install};
use super::declaration::{Declaration, Device};
use super::description::{Medium, file_name};
use super::primitives::active;
use super::state::Active;
use crate::error::{Code, Result};
use crate::executor::Machine;
use crate::memory::Value;
use crate::units::{Record, Shared, Transfer, failure};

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
    let (Some(source), Device::File(Medium::Disc)) = (source, file.declaration.device) else {
        return Err(m.wrong(Code::Unit, name, "a disc file"));
    };
    connection.flush()?;
    let units = &m.io.units;
    let failed = |why| failure(&target, &why);
    let path = units.volume.find(&target).map_err(failed)?;
    if units.volume.is_same_file(source, &path) {
        return units.volume.finish_revision(&path).map_err(failed).map(|()| permanent);
    }
    units.check_writable_by_name(&target, &path, |lu| format!("with (LU . {lu})"))?;
    // As with SHUT, what has been written may replace an old file of the same name.
    let is_related = file.relatives.borrow().contains(&path)
        || connection.usage.get() == Usage::Written
            && target.eq_ignore_ascii_case(&m.memory.name(name));
    if !is_related && units.volume.size(&path).is_some_and(|size| size > 0) {
        let error = Code::Unit.error(format!("another file has the name {}", path.display()));
        return Err(error.help("save this one under another name, or first DELETEDSC the other"));
    }
    let framing = file.declaration.framing().of(&path);
    let (draft, empty) = units.volume.draft(&path).map_err(failed)?;
    let from = connection.framing.device(units.volume.open(source, false).map_err(failed)?);
    copy(&from, &framing.device(empty), framing).map_err(failed)?;
    install(units, &draft, &path).map_err(failed)?;
    file.relatives.borrow_mut().push(path);
    Ok(permanent)
}

/// The private file is a copy, so that RELEASE does not scratch the permanent one.
pub fn renamedsc(m: &mut Machine, name: Value, permanent: Value) -> Result<Value> {
    let declaration = Declaration::of(m, m.symbol(name)?)?;
    let source = file_name(m, permanent)?;
    if declaration.device != Device::File(Medium::Disc) {
        return Err(m.wrong(Code::Unit, name, "a disc file"));
    }
    let failed = |why| failure(&source, &why);
    let path = m.io.units.volume.find(&source).map_err(failed)?;
    let from = declaration
        .framing()
        .of(&path)
        .device(m.io.units.volume.open(&path, false).map_err(failed)?);
    let connection = Connection::to_scratch(&mut m.io, &m.memory.name(name)).map_err(failed)?;
    if let Some(unit) = connection.unit()
        && let Err(why) = copy(&from, &unit.device, Framing::Tape)
    {
        connection.release(&mut m.io)?;
        return Err(failed(why));
    }
    connection.rewind()?;
    connection.usage.set(Usage::Written);
    let file = Active::new(declaration, connection);
    file.relatives.borrow_mut().push(path);
    file.activate(m, name)
}

pub fn deletedsc(m: &mut Machine, permanent: Value) -> Result<Value> {
    let name = file_name(m, permanent)?;
    let units = &m.io.units;
    let path = units.volume.find(&name);
    let deleted =
        path.and_then(|path| units.vacate(&path).and_then(|()| units.volume.delete(&path)));
    deleted.map_err(|why| failure(&name, &why)).map(|()| permanent)
}
