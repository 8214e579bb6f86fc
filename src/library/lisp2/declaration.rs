//! Unit identifiers and DECLARE (Abrahams, sections 2.3 and 3.1). Both live on property lists.

use super::connection::Framing;
use super::description::{
    COUNTS, ConnectionMode, Entries, Form, Identity, Medium, choice, count, file_name,
};
use super::devices::WORD_BYTES;
use super::variables::Direction;
use crate::error::{Code, Result};
use crate::executor::Machine;
use crate::library::lisp15::properties::remove;
use crate::memory::Value;

/// What a unit identifier has, and a declared file inherits.
const UNIT_PROPERTIES: [&str; 4] = ["DEVICE", "FORM", "DIRECTION", "RECORD"];
const PARAMETERS: [&str; 8] = ["FORM", "DIRECTION", "RECORD", "NAME", "REEL", "LU", "NEW", "OLD"];

/// Each identifier, its first three properties, and the characters or words in its record.
const UNITS: [(&str, [&str; 3], u32); 14] = [
    ("TAPE", ["TAPE", "BCD", "BOTH"], 80),
    ("BTAPE", ["TAPE", "BINARY", "BOTH"], 20),
    ("PTAPE", ["TAPE", "BCD", "BOTH"], 72),
    ("BPTAPE", ["TAPE", "BINARY", "BOTH"], 20),
    ("DISC", ["DISC", "BCD", "BOTH"], 80),
    ("DRUM", ["DISC", "BINARY", "BOTH"], 20),
    ("SCOPE", ["CRT", "BINARY", "OUTPUT"], 680),
    ("TTY", ["TTY", "BCD", "BOTH"], 72),
    ("CONSOLE", ["CONSOLE", "BCD", "BOTH"], 72),
    ("CARD", ["CARD", "BCD", "BOTH"], 80),
    ("PRINTER", ["TTY", "BCD", "OUTPUT"], 120),
    ("PHONE", ["NONE", "BCD", "BOTH"], 80),
    ("COMPUTER", ["NONE", "BINARY", "BOTH"], 20),
    ("RANDTABLET", ["NONE", "BINARY", "INPUT"], 1),
];

/// What stands here for a kind of unit.
#[derive(Clone, Copy, PartialEq)]
pub enum Device {
    File(Medium),
    Teletype,
    Cards,
    Console,
    /// Nothing, unless the file is bound to a logical unit.
    Absent,
}

const DEVICES: [(&str, Device); 7] = [
    ("TAPE", Device::File(Medium::Tape)),
    ("DISC", Device::File(Medium::Disc)),
    ("CRT", Device::File(Medium::Crt)),
    ("TTY", Device::Teletype),
    ("CARD", Device::Cards),
    ("CONSOLE", Device::Console),
    ("NONE", Device::Absent),
];

pub fn install(m: &mut Machine) -> Result<()> {
    for (name, [device, form, direction], record) in UNITS {
        let values = [
            m.memory.intern(device)?,
            m.memory.intern(form)?,
            m.memory.intern(direction)?,
            Value::count(record),
        ];
        let unit = m.memory.intern(name)?;
        UNIT_PROPERTIES.iter().zip(values).try_for_each(|(key, value)| put(m, unit, key, value))?;
    }
    Ok(())
}

fn put(m: &mut Machine, name: Value, key: &str, value: Value) -> Result<()> {
    let indicator = m.memory.intern(key)?;
    m.memory.put(name, indicator, value)
}

/// Those of these properties that a symbol has.
fn properties(m: &Machine, name: Value, keys: &[&str]) -> Result<Entries> {
    let mut entries = Vec::new();
    for (key, indicator) in keys.iter().filter_map(|&key| Some((key, m.memory.find_atom(key)?))) {
        entries.extend(m.memory.get(name, indicator)?.map(|value| (key.to_owned(), value)));
    }
    Ok(Entries(entries))
}

pub struct Declaration {
    pub device: Device,
    pub form: Form,
    /// The direction of its data, unless they go both ways.
    pub only: Option<Direction>,
    /// The most characters, or words, in a record.
    pub record: usize,
    pub identity: Identity,
}

impl Declaration {
    /// What the property list of a file's name now says.
    pub fn of(m: &Machine, name: Value) -> Result<Declaration> {
        let entries = properties(m, name, &[&["UNIT", "DEVICE"], &PARAMETERS[..]].concat())?;
        if entries.get("UNIT").is_none() {
            return Err(m.wrong(Code::Unit, name, "a declared file").help("DECLARE it first"));
        }
        Declaration::from(m, name, &entries)
    }

    fn from(m: &Machine, name: Value, entries: &Entries) -> Result<Declaration> {
        let get = |key| entries.get(key).unwrap_or(Value::NIL);
        let device = choice(m, get("DEVICE"), &DEVICES)?;
        let directions =
            [("INPUT", Some(Direction::In)), ("OUTPUT", Some(Direction::Out)), ("BOTH", None)];
        let medium = if let Device::File(medium) = device { medium } else { Medium::Teletype };
        Ok(Declaration {
            device,
            form: entries.form(m)?.unwrap_or(Form::Symbolic),
            only: choice(m, get("DIRECTION"), &directions)?,
            record: count(m, get("RECORD"), COUNTS, "RECORD")?,
            identity: entries.identity(m, &m.memory.name(name), medium, ConnectionMode::Either)?,
        })
    }

    /// How it is kept in a file that is not a tape.
    pub fn framing(&self) -> Framing {
        match self.form {
            Form::Symbolic => Framing::Lines(1),
            Form::Binary => Framing::Bytes(self.record * WORD_BYTES),
        }
    }
}

/// Puts a file's definition on its name's property list.
pub fn define(m: &mut Machine, name: Value, unit: Value, parameters: Value) -> Result<Value> {
    let inherited = properties(m, m.symbol(unit)?, &UNIT_PROPERTIES)?;
    let device = UNITS
        .iter()
        .find(|(name, ..)| m.memory.is_named(unit, name))
        .map(|(_, [device, ..], _)| device);
    if device.is_some_and(|device| {
        !inherited.get("DEVICE").is_some_and(|own| m.memory.is_named(own, device))
    }) {
        return Err(Code::Unit.error(format!(
            "the DEVICE of {} has been deleted or changed, which is not allowed",
            m.memory.name(unit)
        )));
    }
    if inherited.get("DEVICE").is_none() {
        let names = UNITS.map(|(name, ..)| name).join(" ");
        return Err(m
            .wrong(Code::BadArgument, unit, "a unit identifier")
            .help(format!("there are {names}")));
    }
    let mut entries = Entries::of(m, parameters, &PARAMETERS)?;
    entries.0.extend(inherited.0.into_iter().chain([("UNIT".into(), unit)]));
    Declaration::from(m, name, &entries)?;
    for key in ["UNIT", "DEVICE"].iter().chain(&PARAMETERS) {
        let value = match *key {
            "NEW" => (entries.mode() == Some(ConnectionMode::New)).then_some(m.dialect.truth),
            "OLD" => (entries.mode() == Some(ConnectionMode::Old)).then_some(m.dialect.truth),
            // As an identifier, it could be taken for an indicator.
            "NAME" => entries
                .get(key)
                .map(|file| file_name(m, file).and_then(|file| m.memory.string(&file)))
                .transpose()?,
            _ => entries.get(key),
        };
        let indicator = m.memory.intern(key)?;
        match value {
            Some(value) => m.memory.put(name, indicator, value)?,
            None if m.memory.get(name, indicator)?.is_some() => _ = remove(m, name, indicator, 1)?,
            None => {}
        }
    }
    Ok(name)
}
