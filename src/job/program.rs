//! The program that a START reads from unit 5.

use super::Input;
use super::parse::Statement;
use crate::error::{Note, Result};
use crate::units::{Decoded, Device, Encoding, Lu, Unit, Units, decode, read_to_limit};
use std::io;
use std::path::Path;

/// Reads the program, and leaves unit 5 to the driver. A disc file is read from its start each
/// time, and a tape from where it stands to the next mark.
pub fn take(units: &mut Units, start: &Statement) -> std::result::Result<Input, Note> {
    let unit = units.unit(Lu::READER).map_err(|error| error.note.clone())?;
    let disc = unit.path.clone().filter(|path| !Units::is_tape(path));
    let mut program = read(units, unit, disc.as_deref()).map_err(|error| error.note.clone())?;
    if unit.name == "CR:" {
        program.rename(start.place.file.clone());
        program.first_line = start.cards.first_line;
    }
    units.protect(disc.and_then(|path| units.volume.identity(&path)));
    units.close(Lu::READER).map_err(|why| Note::new(why.to_string()))?;
    Ok(program)
}

fn read(units: &Units, unit: &Unit, disc: Option<&Path>) -> Result<Input> {
    let given = units.volume.given_encoding();
    unit.reading(|device| {
        let decoded = match disc {
            Some(path) => {
                let bytes = read_to_limit(units.volume.open(path, false)?)?;
                decode(&bytes, given).map_err(io::Error::other)?
            }
            None => read_to_mark(device)?,
        };
        Input::of_decoded(&unit.name, decoded, given.is_some()).map_err(io::Error::other)
    })
}

fn read_to_mark(device: &mut dyn Device) -> io::Result<Decoded> {
    // The device has done the decoding.
    let mut decoded = Decoded::empty(Encoding::Utf8);
    while let Some(card) = device.read().map(|record| record.into_text()).transpose() {
        decoded.add_cards(card.map(|card| vec![card]))?;
    }
    Ok(decoded)
}
