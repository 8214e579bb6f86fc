//! The a-list of a system stream: FILE, DEVICE, RECFM, MODE and QUAL.

use crate::error::{Code, Result};
use crate::executor::Machine;
use crate::io::Mode;
use crate::library::lisp15::io::unit;
use crate::memory::{Kind, Value, Walker};
use crate::printer::print_name;
use crate::units::{Descriptor, Lu};

#[derive(Clone, PartialEq)]
pub enum Target {
    /// The job's reader or printer.
    Console,
    Unit(Lu),
    File(Descriptor),
}

/// The paper lists the values of QUAL, and leaves their meaning to the system.
#[derive(Clone, Copy, PartialEq)]
pub enum Qualifier {
    None,
    Padded,
    PaddedUpperCase,
    WholeCard,
    /// Lines go to the console's own input, to be read before or after any that wait there.
    Lifo,
    Fifo,
    KeepsBlanks,
}

pub struct Attributes {
    pub target: Target,
    pub mode: Mode,
    /// RECFM F.
    pub is_fixed: bool,
    pub qualifier: Qualifier,
}

pub const MODES: &[(&str, Mode)] =
    &[("I", Mode::Input), ("INPUT", Mode::Input), ("O", Mode::Output), ("OUTPUT", Mode::Output)];
const FORMATS: &[(&str, bool)] = &[("F", true), ("V", false)];
const INPUT_QUALIFIERS: &[(&str, Qualifier)] = &[
    ("S", Qualifier::Padded),
    ("T", Qualifier::None),
    ("U", Qualifier::PaddedUpperCase),
    ("V", Qualifier::None),
    ("X", Qualifier::WholeCard),
];
pub const OUTPUT_QUALIFIERS: &[(&str, Qualifier)] =
    &[("LIFO", Qualifier::Lifo), ("FIFO", Qualifier::Fifo), ("NOEDIT", Qualifier::KeepsBlanks)];

impl Attributes {
    /// The a-list is also the user's place for states, so other properties may be on it.
    pub fn of(m: &Machine, list: Value) -> Result<Attributes> {
        let [file, device, mode, format, qualifier] = values(m, list)?;
        let target = target(m, list, file, device)?;
        let mode = choice(m, mode, "MODE", MODES)?.unwrap_or(Mode::Input);
        let is_fixed = choice(m, format, "RECFM", FORMATS)?.unwrap_or(false);
        let qualifiers = if mode == Mode::Input { INPUT_QUALIFIERS } else { OUTPUT_QUALIFIERS };
        let qualifier = choice(m, qualifier, "QUAL", qualifiers)?;
        if qualifier.is_some() && target != Target::Console {
            return Err(Code::BadArgument.error("QUAL is only for (DEVICE . CONSOLE)"));
        }
        Ok(Attributes { target, mode, is_fixed, qualifier: qualifier.unwrap_or(Qualifier::None) })
    }

    /// Whether every line is filled out with blanks to the buffer's length.
    pub fn is_padded(&self) -> bool {
        self.is_fixed || matches!(self.qualifier, Qualifier::Padded | Qualifier::PaddedUpperCase)
    }
}

pub const PROPERTIES: [&str; 5] = ["FILE", "DEVICE", "MODE", "RECFM", "QUAL"];

/// The value of each of the `PROPERTIES`, from its first pair.
fn values(m: &Machine, list: Value) -> Result<[Option<Value>; 5]> {
    let mut values = [None; 5];
    let mut walker = Walker::new(list);
    while let Some(cell) = walker.next(&m.memory)? {
        let pair = m.memory.car(cell);
        let not_pair = || m.wrong(Code::BadArgument, pair, "a pair, such as (MODE . I)");
        let (name, value) = m.memory.split(pair).ok_or_else(not_pair)?;
        if let Some(index) = PROPERTIES.iter().position(|known| m.memory.is_named(name, known)) {
            values[index].get_or_insert(value);
        }
    }
    Ok(values)
}

/// What the value of a property stands for.
fn choice<T: Copy>(
    m: &Machine,
    value: Option<Value>,
    property: &str,
    choices: &[(&str, T)],
) -> Result<Option<T>> {
    let Some(value) = value else { return Ok(None) };
    let chosen = choices.iter().find(|(name, _)| m.memory.is_named(value, name));
    chosen.map(|&(_, meaning)| Some(meaning)).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
        m.wrong(Code::BadArgument, value, &format!("a value of {property}"))
            .help(format!("write ({property} . x), where x is one of {}", names.join(", ")))
    })
}

fn target(m: &Machine, list: Value, file: Option<Value>, device: Option<Value>) -> Result<Target> {
    match (file, device) {
        (Some(name), None) => {
            let descriptor = file_name(m, name)?.parse();
            descriptor.map(Target::File).map_err(|why: String| Code::BadArgument.error(why))
        }
        (None, Some(device)) if m.memory.is_named(device, "CONSOLE") => Ok(Target::Console),
        (None, Some(device)) if device.is_small() => unit(m, device).map(Target::Unit),
        (None, Some(device)) => {
            Err(m.wrong(Code::BadArgument, device, "CONSOLE or the number of a logical unit"))
        }
        _ => Err(m
            .wrong(Code::BadArgument, list, "an a-list with either FILE or DEVICE")
            .help("write ((FILE NAME TYPE) (MODE . I)) or ((DEVICE . CONSOLE) (MODE . O))")),
    }
}

/// `(fname ftype fmode)` is the file `fname.ftype`, in the folder `fmode` unless that is the A disc.
fn file_name(m: &Machine, name: Value) -> Result<String> {
    let wrong =
        || m.wrong(Code::BadArgument, name, "a file's name: (fname ftype fmode) or 'dsname'");
    let text = |part: Value| {
        let is_text = part.is_symbol() || part.is_small() || m.memory.is(part, Kind::String);
        is_text.then(|| print_name(&m.memory, part)).ok_or_else(wrong)
    };
    if name.is_atom() {
        return name.some().map_or_else(|| Err(wrong()), text);
    }
    let mut rest = name;
    let mut next_part = || {
        let (part, more) = m.memory.split(rest)?;
        rest = more;
        Some(text(part))
    };
    let mut path = next_part().transpose()?.unwrap_or_default();
    if let Some(kind) = next_part().transpose()? {
        path = path + "." + &kind;
    }
    let is_default =
        |mode: &str| matches!(mode.as_bytes(), [b'*' | b'A' | b'a'] | [b'A' | b'a', b'0'..=b'9']);
    if let Some(mode) = next_part().transpose()?.filter(|mode| !is_default(mode)) {
        path = format!("{mode}:{path}");
    }
    if rest.is_nil() { Ok(path) } else { Err(wrong()) }
}
