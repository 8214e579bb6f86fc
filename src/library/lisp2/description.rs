//! File descriptions (Weissman, section 1.2): lists of flags and dotted pairs.

use crate::error::{Code, Result};
use crate::executor::{Builtin, Machine, constant};
use crate::library::lisp15::io::unit;
use crate::memory::Value;
use crate::printer::print_name;
use crate::units::{Lu, Units};
use std::ops::RangeInclusive;
use std::path::Path;

pub const TTY: &str = "((UNIT . TTY) (FORM . ASCII) (RECORD . 1) (HORIZONTAL . (1 73 72)))";

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    constant("TTY.", "The standard description of the job's reader and printer.", |m| parse(m, TTY)),
    constant("DISC.", "The standard description of a text file on the volume.", |m| parse(m, "((UNIT . DISC) (FORM . BCD) (RECORD . 50) (HORIZONTAL . (1 73 80)) (VERTICAL . (1 51 50)))")),
    constant("TAPE.", "The standard description of a tape.", |m| parse(m, "((UNIT . TAPE) (FORM . BCD) (RECORD . 30) (HORIZONTAL . (1 73 80)) (VERTICAL . (1 51 50)))")),
    constant("CORE.", "The standard description of a string in memory.", |m| parse(m, "((UNIT . CORE) (FORM . ASCII) (RECORD . 1))")),
    constant("CRT.", "The standard description of the scope, which is a binary file.", |m| parse(m, "((UNIT . CRT) (FORM . BINARY) (RECORD . 680))")),
];

/// The largest column, line or record length: any that a variable holds without a block.
pub const COUNTS: RangeInclusive<usize> = 1..=(1 << 30) - 2;

/// The expression that a text spells, as the deck's scanner and parser read it.
pub fn parse(m: &mut Machine, text: &str) -> Result<Value> {
    let (value, rest) = m.io.read_text(&mut m.memory, text)?;
    match value {
        Some(value) if rest.is_empty() => m.memory.keep(value),
        _ => Err(Code::BadCharacter.error(format!("`{}` is not one atom", text.escape_debug()))),
    }
}

/// The value of a constant such as `DISC.`, which a doublet can only name; else the value itself.
pub fn resolved(m: &Machine, value: Value) -> Result<Value> {
    let list = if value.is_symbol() { m.memory.get(value, Value::APVAL)? } else { None };
    Ok(list.map_or(value, |list| m.memory.car(list)))
}

pub fn count(m: &Machine, value: Value, range: RangeInclusive<usize>, what: &str) -> Result<usize> {
    let count = value.as_small().and_then(|count| usize::try_from(count).ok());
    count.filter(|count| range.contains(count)).ok_or_else(|| {
        let wanted = match (range.start(), range.end()) {
            (least, most) if most == COUNTS.end() => format!("an integer from {least}"),
            (least, most) => format!("an integer from {least} to {most}"),
        };
        m.wrong(Code::BadArgument, value, &format!("{wanted}, as {what} must be"))
    })
}

/// What the name of a symbol stands for, among these.
pub fn choice<T: Copy>(m: &Machine, value: Value, choices: &[(&str, T)]) -> Result<T> {
    let found = choices.iter().find(|(name, _)| m.memory.is_named(value, name));
    found.map(|&(_, meaning)| meaning).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|&(name, _)| name).collect();
        m.wrong(Code::BadArgument, value, &format!("one of {}", names.join(", ")))
    })
}

/// The name of a file on the volume, given as an identifier or a string.
pub fn file_name(m: &Machine, value: Value) -> Result<String> {
    let name = (value.is_atom() && !value.is_nil()).then(|| print_name(&m.memory, value));
    name.filter(|name| !name.is_empty())
        .ok_or_else(|| m.wrong(Code::BadArgument, value, "the name of a file"))
}

#[derive(Clone, Copy, PartialEq)]
pub enum Medium {
    Teletype,
    Disc,
    Tape,
    Core,
    Crt,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Symbolic,
    Binary,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ConnectionMode {
    New,
    Old,
    /// Old if it exists, and otherwise made on the spot.
    Either,
}

/// Which file of the volume, or which logical unit, is meant.
pub struct Identity {
    pub file: String,
    pub lu: Option<Lu>,
    pub mode: ConnectionMode,
}

/// The entries of a description or a disposition, in order: each a name and a value.
pub struct Entries(pub Vec<(String, Value)>);

impl Entries {
    pub const FLAGS: [&str; 2] = ["NEW", "OLD"];

    /// The list may be, or may end in, the name of a standard description.
    pub fn of(m: &Machine, list: Value, known: &[&str]) -> Result<Entries> {
        let end = m.memory.last_cell(list)?.map_or(list, |cell| m.memory.cdr(cell));
        let standard = resolved(m, end)?;
        if standard.is_atom() && !standard.is_nil() {
            return Err(m.wrong(Code::BadArgument, list, "a list of flags and dotted pairs"));
        }
        let choices: Vec<_> = known.iter().map(|&name| (name, name)).collect();
        let entry = |item: Value| {
            let (key, value) = m.memory.split(item).unwrap_or((item, Value::NIL));
            match choice(m, key, &choices)? {
                name if item.is_cell() != Entries::FLAGS.contains(&name) => {
                    Ok((name.into(), value))
                }
                _ => Err(m.wrong(Code::BadArgument, item, "NEW, OLD or a property with its value")),
            }
        };
        let items = m.memory.items(list)?.into_iter().chain(m.memory.items(standard)?);
        items.map(entry).collect::<Result<_>>().map(Entries)
    }

    /// The first appearance is the one that counts.
    pub fn get(&self, name: &str) -> Option<Value> {
        self.0.iter().find(|(key, _)| key == name).map(|&(_, value)| value)
    }

    pub fn form(&self, m: &Machine) -> Result<Option<Form>> {
        let forms = [("ASCII", Form::Symbolic), ("BCD", Form::Symbolic), ("BINARY", Form::Binary)];
        self.get("FORM").map(|form| choice(m, form, &forms)).transpose()
    }

    pub fn mode(&self) -> Option<ConnectionMode> {
        let (flag, _) = self.0.iter().find(|(key, _)| Entries::FLAGS.contains(&key.as_str()))?;
        Some(if flag == "NEW" { ConnectionMode::New } else { ConnectionMode::Old })
    }

    /// Section 1.2.1.5. `mode` is for a description with neither flag.
    pub fn identity(
        &self,
        m: &Machine,
        name: &str,
        medium: Medium,
        mode: ConnectionMode,
    ) -> Result<Identity> {
        let number = |key, range| self.get(key).map_or(Ok(0), |value| count(m, value, range, key));
        let file = match (self.get("NAME"), number("REEL", 0..=9999)?, number("SCOPE", 1..=6)?) {
            (Some(file), ..) => file_name(m, file)?,
            (_, reel @ 1.., _) if medium == Medium::Tape => format!("REEL{reel}"),
            (_, _, scope @ 1..) if medium == Medium::Crt => format!("SCOPE{scope}"),
            _ => name.to_owned(),
        };
        let described = self.get("LU").map(|lu| unit(m, lu)).transpose()?;
        Ok(Identity {
            file: if medium == Medium::Tape { reel_name(&file) } else { file },
            lu: m.settings.bound_files.get(name).copied().or(described),
            mode: self.mode().unwrap_or(mode),
        })
    }

    fn triple(&self, m: &Machine, name: &str) -> Result<Option<[i64; 3]>> {
        let Some(list) = self.get(name) else { return Ok(None) };
        let numbers = m.memory.items(list)?.into_iter().map(|item| item.as_small().map(i64::from));
        let triple = numbers.collect::<Option<Vec<_>>>().and_then(|all| all.try_into().ok());
        let wanted = format!("a list of three integers, as {name} must be");
        triple.map(Some).ok_or_else(|| m.wrong(Code::BadArgument, list, &wanted))
    }

    /// LMG, RMG and MAXCOL. Margins that cross have no effect (section 2.1.3).
    fn horizontal(&self, m: &Machine, medium: Medium) -> Result<[usize; 3]> {
        let width = if matches!(medium, Medium::Disc | Medium::Tape) { 80 } else { 72 };
        match self.triple(m, "HORIZONTAL")? {
            Some(all @ [left, right, width]) if (1..right).contains(&left) => {
                if left > width {
                    let why =
                        format!("the left margin, {left}, is beyond the last column, {width}");
                    return Err(Code::BadArgument.error(why));
                }
                Ok(all.map(|column| column as usize))
            }
            _ => Ok([1, 73, width]),
        }
    }

    /// TOP, BOT and PAGE.
    fn vertical(&self, m: &Machine) -> Result<[usize; 3]> {
        match self.triple(m, "VERTICAL")?.unwrap_or([1, 51, 50]) {
            all @ [top, bottom, page] if (1..bottom).contains(&top) && top <= page => {
                Ok(all.map(|line| line as usize))
            }
            [top, bottom, page] => Err(Code::BadArgument.error(format!(
                "VERTICAL is ({top} {bottom} {page}), but 1 <= TOP < BOT and TOP <= PAGE must hold"
            ))),
        }
    }
}

pub struct Description {
    pub medium: Medium,
    pub form: Form,
    pub identity: Identity,
    /// The lines, or the words, of a record.
    pub record: usize,
    pub horizontal: [usize; 3],
    pub vertical: [usize; 3],
    /// The functions for the right margin and the bottom line; NIL for the system's.
    pub overflow: [Value; 2],
    pub is_read_protected: bool,
    pub is_write_protected: bool,
    /// What a CORE file holds at first.
    pub text: Option<String>,
}

impl Description {
    #[rustfmt::skip]
    const KEYS: &[&str] = &[
        "UNIT", "FORM", "PROTECT", "REEL", "SCOPE", "NAME", "RECORD", "HORIZONTAL", "VERTICAL",
        "OVERFLOW", "NEW", "OLD", "LU", "STRING",
    ];

    pub fn of(m: &Machine, name: &str, list: Value) -> Result<Description> {
        use Medium::*;
        let entries = Entries::of(m, list, Description::KEYS)?;
        let unit = entries.get("UNIT").ok_or_else(|| {
            let error = m.wrong(Code::BadArgument, list, "a description, since it has no UNIT");
            error.help("add to a standard one: (OLD . DISC.)")
        })?;
        let media =
            [("TTY", Teletype), ("DISC", Disc), ("TAPE", Tape), ("CORE", Core), ("CRT", Crt)];
        let medium = choice(m, unit, &media)?;
        let form =
            entries.form(m)?.unwrap_or(if medium == Crt { Form::Binary } else { Form::Symbolic });
        let record = match (entries.get("RECORD"), medium, form) {
            (_, Teletype, Form::Binary) => {
                return Err(Code::BadArgument.error("a TTY file cannot be BINARY"));
            }
            (_, Teletype | Core, Form::Symbolic) => 1,
            (Some(record), ..) => count(m, record, COUNTS, "RECORD")?,
            (_, _, Form::Binary) => 680,
            (_, Tape, _) => 30,
            _ => 50,
        };
        let overflow = entries.get("OVERFLOW").unwrap_or(Value::NIL);
        if overflow.is_atom() && !overflow.is_nil() || m.memory.length(overflow)? > 2 {
            return Err(m.wrong(Code::BadArgument, overflow, "a list of two overflow functions"));
        }
        let overflow = m.memory.items(overflow)?;
        let protect = entries.get("PROTECT").unwrap_or(Value::NIL);
        let keys = if protect.is_cell() {
            m.memory.items(protect)?
        } else {
            Vec::from_iter(protect.some())
        };
        let keys = keys.into_iter().map(|key| choice(m, key, &[("READ", 'R'), ("WRITE", 'W')]));
        let keys = keys.collect::<Result<String>>()?;
        let text = entries.get("STRING").map(|text| match m.memory.as_string(text) {
            Some(text) if (medium, form) == (Core, Form::Symbolic) => Ok(text),
            _ => Err(m.wrong(Code::BadArgument, text, "a string for a symbolic CORE file")),
        });
        Ok(Description {
            medium,
            form,
            identity: entries.identity(m, name, medium, ConnectionMode::New)?,
            record,
            horizontal: entries.horizontal(m, medium)?,
            vertical: entries.vertical(m)?,
            overflow: [0, 1].map(|index| overflow.get(index).copied().unwrap_or(Value::NIL)),
            is_read_protected: keys.contains('R'),
            is_write_protected: keys.contains('W'),
            text: text.transpose()?,
        })
    }
}

/// The name on the volume of a tape.
pub fn reel_name(name: &str) -> String {
    if Units::is_tape(Path::new(name)) { name.into() } else { format!("{name}.tap") }
}
