//! Open files (Moore's section 21): sequences of characters, on the volume or on a device.
//!
//! A disc file can be read and written at any character, so it is held whole while it is open, and
//! replaced all at once when it is closed. A device goes a record at a time, each record a line.

use super::word::words;
use crate::error::Result;
use crate::executor::Machine;
use crate::units::{self, Descriptor, Lu, Record, Unit, Units, failure};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

words! { Access { Input "INPUT", Output "OUTPUT", Both "BOTH", Append "APPEND", } }

impl Access {
    /// Whether a file that is open this way may be used in another.
    pub fn allows(self, wanted: Access) -> bool {
        self == wanted || self == Access::Both || (self, wanted) == (Access::Append, Access::Output)
    }
}

/// What a name stands for.
pub enum Medium {
    Disc(PathBuf),
    /// A device, with its file if it is a tape.
    Device(Descriptor, Option<PathBuf>),
    /// `LU7:` is whatever is assigned to unit 7.
    Unit(Lu),
}

impl Medium {
    pub fn named(units: &Units, name: &str) -> io::Result<Medium> {
        let lu = name
            .to_uppercase()
            .strip_prefix("LU")
            .and_then(|rest| rest.strip_suffix(':')?.parse().ok());
        if let Some(lu) = lu {
            return Ok(Medium::Unit(lu));
        }
        let descriptor: Descriptor = name.parse().map_err(io::Error::other)?;
        Ok(match units.volume.locate(&descriptor)? {
            Some(path) if !Units::is_tape(&path) => Medium::Disc(path),
            path => Medium::Device(descriptor, path),
        })
    }

    pub fn path(&self) -> Option<&Path> {
        match self {
            Medium::Disc(path) | Medium::Device(_, Some(path)) => Some(path),
            _ => None,
        }
    }

    pub fn exists(&self, units: &Units) -> bool {
        match self {
            Medium::Unit(lu) => units.is_assigned(*lu),
            _ => self.path().is_none_or(|path| units.volume.exists(path)),
        }
    }
}

enum Contents {
    Disc {
        characters: Vec<char>,
        is_changed: bool,
    },
    /// What is left of the record being read, or what there is so far of the one being written.
    Device {
        unit: Unit,
        line: VecDeque<char>,
    },
    Closed,
}

pub struct File {
    /// The full name: the name by which it was opened, in upper case.
    pub name: String,
    pub access: Access,
    /// The characters before the next one to be read or written.
    pub pointer: usize,
    pub column: usize,
    pub last_read: Option<char>,
    medium: Medium,
    contents: Contents,
}

pub type Handle = Rc<RefCell<File>>;

impl File {
    /// A `new` file begins empty.
    pub fn open(
        units: &Units,
        name: &str,
        medium: Medium,
        access: Access,
        new: bool,
    ) -> io::Result<File> {
        let writes = access != Access::Input;
        if let Some((lu, _)) = units.assigned_to(medium.path()).next().filter(|_| writes) {
            return Err(io::Error::other(format!(
                "it is assigned to unit {lu}, whose name is LU{lu}:"
            )));
        }
        medium.path().filter(|_| writes).map_or(Ok(()), |path| units.check_changeable(path))?;
        let device = |unit| Contents::Device { unit, line: VecDeque::new() };
        let contents = match &medium {
            Medium::Disc(path) => {
                let file = units.volume.open(path, writes)?;
                if writes {
                    file.check_writable()?;
                }
                let is_changed = new && writes;
                let text = if is_changed {
                    String::new()
                } else {
                    decode(units::read_to_limit(file.handle)?)?
                };
                Contents::Disc { characters: text.chars().collect(), is_changed }
            }
            _ if matches!(access, Access::Both | Access::Append) => {
                return Err(io::Error::other(
                    "a device can be opened only for INPUT or for OUTPUT",
                ));
            }
            Medium::Device(descriptor, path) => {
                let shared = units.open(descriptor, writes)?;
                if path.is_some() {
                    shared.borrow_mut().rewind()?;
                }
                let (name, access) = (name.to_owned(), units::Access::SHARED);
                device(Unit { name, access, device: shared, path: path.clone() })
            }
            Medium::Unit(lu) => device(
                units.unit(*lu).map_err(|error| io::Error::other(&*error.note.message))?.clone(),
            ),
        };
        let name = name.to_uppercase();
        let mut file =
            File { name, access, pointer: 0, column: 0, last_read: None, medium, contents };
        if access == Access::Append {
            file.pointer = file.end();
        }
        Ok(file)
    }

    pub fn is_closed(&self) -> bool {
        matches!(self.contents, Contents::Closed)
    }

    /// All its characters, if it is a disc file.
    pub fn characters(&self) -> Option<&[char]> {
        if let Contents::Disc { characters, .. } = &self.contents { Some(characters) } else { None }
    }

    /// The end-of-file pointer. A device is not known to go on beyond where it is.
    pub fn end(&self) -> usize {
        self.characters().map_or(self.pointer, <[char]>::len)
    }

    #[inline]
    pub fn peek(&mut self) -> Result<Option<char>> {
        let Contents::Device { unit, line } = &mut self.contents else {
            return Ok(self.characters().and_then(|all| all.get(self.pointer).copied()));
        };
        if line.is_empty() {
            match unit.read()? {
                Record::Data(bytes) => {
                    line.extend(units::utf8_or_latin1(&bytes).chars().chain(['\n']))
                }
                // The mark is to be met again by the read that follows this look.
                Record::Mark => drop(unit.moving(|device| device.backspace())?),
                Record::End => {}
            }
        }
        Ok(line.front().copied())
    }

    /// Moves over the character that `peek` gave.
    #[inline]
    pub fn advance(&mut self, character: char) {
        if let Contents::Device { line, .. } = &mut self.contents {
            line.pop_front();
        }
        self.last_read = Some(character);
        self.pass(character);
    }

    fn pass(&mut self, character: char) {
        self.pointer += 1;
        self.column = if character == '\n' { 0 } else { self.column + 1 };
    }

    pub fn write(&mut self, text: &str) -> Result<()> {
        for character in text.chars() {
            let has_room =
                |length| units::check_length(length).map_err(|why| failure(&self.name, &why));
            match &mut self.contents {
                Contents::Disc { characters, is_changed } => {
                    if self.pointer >= characters.len() {
                        has_room(self.pointer + 1)?;
                        characters.resize(self.pointer + 1, ' ');
                    }
                    (characters[self.pointer], *is_changed) = (character, true);
                }
                Contents::Device { unit, line } if character == '\n' => write_record(unit, line)?,
                Contents::Device { line, .. } => {
                    has_room(line.len()).map(|()| line.push_back(character))?
                }
                Contents::Closed => {}
            }
            self.pass(character);
        }
        Ok(())
    }

    /// If this fails, the file is still open and has lost nothing.
    fn close(&mut self, units: &Units) -> Result<()> {
        match (&mut self.contents, &self.medium) {
            (Contents::Disc { characters, is_changed: true }, Medium::Disc(path)) => {
                let text: String = characters.iter().collect();
                units
                    .volume
                    .replace(path, text.as_bytes())
                    .map_err(|why| failure(&self.name, &why))?;
            }
            (Contents::Device { unit, line }, medium) if self.access == Access::Output => {
                if !line.is_empty() {
                    write_record(unit, line)?;
                }
                if medium.path().is_some() {
                    unit.write_mark()?;
                }
                unit.moving(|device| device.flush())?;
            }
            _ => {}
        }
        self.contents = Contents::Closed;
        Ok(())
    }
}

fn write_record(unit: &Unit, line: &mut VecDeque<char>) -> Result<()> {
    unit.write(line.iter().collect::<String>().as_bytes()).map(|()| line.clear())
}

/// File pointers count characters, so UTF-8 is taken exactly as it is, save that DOS's line end is
/// one character. Any other text is decoded as a deck would be.
fn decode(bytes: Vec<u8>) -> io::Result<String> {
    let exact =
        std::str::from_utf8(&bytes).ok().map(|text| text.strip_prefix('\u{feff}').unwrap_or(text));
    match exact {
        // UTF-16 without its mark is valid UTF-8, but has zeros.
        Some(text) if text.contains('\0') && bytes.iter().take(2).any(|&byte| byte == 0) => {
            Ok(units::decode(&bytes).unwrap_or_else(|_| text.to_owned()))
        }
        Some(text) if text.matches("\r\n").count() == text.matches('\n').count() => {
            Ok(text.replace("\r\n", "\n"))
        }
        Some(text) => Ok(text.to_owned()),
        None => units::decode(&bytes).map_err(io::Error::other),
    }
}

/// The open files. Where there is no primary file, it is the terminal.
#[derive(Default)]
pub struct Files {
    pub open: Vec<Handle>,
    pub input: Option<Handle>,
    pub output: Option<Handle>,
    pub dribble: Option<Handle>,
}

pub fn files(m: &mut Machine) -> &mut Files {
    m.host.state()
}

/// The open file that has this name, or is the same file under another.
pub fn find_open(m: &mut Machine, name: &str) -> Option<Handle> {
    let full_name = name.to_uppercase();
    if let Some(file) = files(m).open.iter().find(|file| file.borrow().name == full_name) {
        return Some(file.clone());
    }
    let medium = Medium::named(&m.io.units, name).ok()?;
    files(m).open.clone().into_iter().find(|file| {
        let other = &file.borrow().medium;
        medium
            .path()
            .zip(other.path())
            .is_some_and(|(one, other)| m.io.units.volume.is_same_file(one, other))
    })
}

pub fn close(m: &mut Machine, file: &Handle) -> Result<()> {
    file.borrow_mut().close(&m.io.units)?;
    let Files { open, input, output, dribble } = files(m);
    open.retain(|other| !Rc::ptr_eq(other, file));
    for role in [input, output, dribble] {
        role.take_if(|other| Rc::ptr_eq(other, file));
    }
    Ok(())
}

/// Closes the rest even if one fails.
pub fn close_every_file(m: &mut Machine) -> Result<()> {
    let closed: Vec<Result<()>> = files(m).open.clone().iter().map(|file| close(m, file)).collect();
    closed.into_iter().collect()
}
