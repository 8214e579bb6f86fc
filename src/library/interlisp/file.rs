//! Open files (Moore's section 21): sequences of characters, on the volume or on a device.
//!
//! A disc file is read where it lies, and its pointer counts its bytes. Once it is written, it is
//! held whole, and replaced all at once when it is closed. A device goes a record at a time, each
//! record a line.

use super::choice::choices;
use super::medium::Medium;
use crate::error::{Place, Result};
use crate::io::{Line, Location};
use crate::units::{self, Record, TextFile, Unit, Units, failure};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::io;
use std::rc::Rc;

choices! { Access { Input "INPUT", Output "OUTPUT", Both "BOTH", Append "APPEND", } }

impl Access {
    /// Whether a file that is open this way may be used in another.
    pub fn allows(self, wanted: Access) -> bool {
        self == wanted || self == Access::Both || (self, wanted) == (Access::Append, Access::Output)
    }
}

enum Contents {
    Disc(Disc),
    Device {
        unit: Unit,
        /// What is left of the record being read, or what there is so far of the one being written.
        rest: VecDeque<char>,
        /// The record being read, and its number of characters.
        record: Option<(Rc<Line>, usize)>,
    },
}

struct Disc {
    text: TextFile,
    /// The byte after the character that `peek` gave.
    after_peeked: u64,
    /// The first byte and the number of the line of the latest error. Lines are counted only for
    /// errors, and from here if they can be.
    counted: (u64, usize),
    /// Room in which to encode what is written.
    encoded: Vec<u8>,
}

impl Disc {
    fn new(text: TextFile) -> Disc {
        Disc { text, after_peeked: 0, counted: (0, 1), encoded: Vec::new() }
    }

    fn place(&mut self, file: String, byte: u64, width: usize) -> io::Result<Place> {
        let (mut start, mut number) = if self.counted.0 <= byte { self.counted } else { (0, 1) };
        let mut text = String::new();
        loop {
            let end = self.text.read_line(start, usize::MAX, &mut text)?;
            if end > byte || !text.ends_with('\n') {
                break;
            }
            text.clear();
            start = end;
            number += 1;
        }
        self.counted = (start, number);
        let mut column = 1;
        while let Some((_, next)) = self.text.character_at(start)?.filter(|&(_, next)| next <= byte)
        {
            start = next;
            column += 1;
        }
        text.truncate(text.trim_end_matches('\n').len());
        Ok(Line { file, number, text }.place(column, width))
    }
}

/// Where a character was read, in whatever form costs least to note.
#[derive(Clone)]
pub enum Origin {
    Byte(u64),
    InRecord(Location),
    /// It came from the program, as BKSYSBUF's do.
    Unknown,
}

pub struct File {
    /// The full name: the name by which it was opened, in upper case.
    pub name: String,
    pub access: Access,
    /// What comes before the next character: bytes on a disc, and characters on a device.
    pub pointer: u64,
    pub column: usize,
    pub last_read: Option<char>,
    pub is_closed: bool,
    pub medium: Medium,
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
        let device = |unit| Contents::Device { unit, rest: VecDeque::new(), record: None };
        let contents = match &medium {
            Medium::Disc(path) => {
                let file = units.volume.open(path, writes)?;
                if writes {
                    file.check_writable()?;
                }
                let text =
                    if new && writes { TextFile::empty() } else { TextFile::open(&file.handle)? };
                Contents::Disc(Disc::new(text))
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
                let access = units::Access::SHARED;
                device(Unit { name: name.to_owned(), access, device: shared, path: path.clone() })
            }
            Medium::Unit(lu) => device(
                units.unit(*lu).map_err(|error| io::Error::other(&*error.note.message))?.clone(),
            ),
        };
        let name = name.to_uppercase();
        let mut file = File {
            name,
            access,
            pointer: 0,
            column: 0,
            last_read: None,
            is_closed: false,
            medium,
            contents,
        };
        if access == Access::Append {
            file.pointer = file.end();
        }
        Ok(file)
    }

    /// Its bytes, if it is a disc file.
    pub fn text(&mut self) -> Option<&mut TextFile> {
        if let Contents::Disc(disc) = &mut self.contents { Some(&mut disc.text) } else { None }
    }

    /// The end-of-file pointer. A device is not known to go on beyond where it is.
    pub fn end(&self) -> u64 {
        if let Contents::Disc(disc) = &self.contents { disc.text.length() } else { self.pointer }
    }

    #[inline]
    pub fn peek(&mut self) -> Result<Option<char>> {
        match self.peek_ascii() {
            Some(character) if !self.is_closed => Ok(Some(character)),
            _ => self.peek_general(),
        }
    }

    #[inline(never)]
    fn peek_general(&mut self) -> Result<Option<char>> {
        match &mut self.contents {
            _ if self.is_closed => Ok(None),
            Contents::Disc(disc) => {
                let found = disc.text.character_at(self.pointer);
                let found = found.map_err(|why| failure(&self.name, &why))?;
                let Some((character, next)) = found else { return Ok(None) };
                disc.after_peeked = next;
                Ok(Some(character))
            }
            Contents::Device { unit, rest, record } => {
                if rest.is_empty()
                    && let Some(line) = read_record(unit)?
                {
                    rest.extend(line.text.chars().chain(['\n']));
                    *record = Some((Rc::new(line), rest.len()));
                }
                Ok(rest.front().copied())
            }
        }
    }

    /// As `peek`, if the next byte is a whole character and is in memory already.
    #[inline]
    pub fn peek_ascii(&mut self) -> Option<char> {
        let Contents::Disc(disc) = &mut self.contents else { return None };
        disc.after_peeked = self.pointer + 1;
        disc.text.ascii_at(self.pointer)
    }

    /// Writes a character at the end of a disc file, if that takes just its one byte.
    #[inline]
    pub fn append_ascii(&mut self, character: char) -> bool {
        let Contents::Disc(disc) = &mut self.contents else { return false };
        let is_written = self.pointer == disc.text.length() && disc.text.push_ascii(character);
        if is_written {
            self.pointer += 1;
            self.count_column(character);
        }
        is_written
    }

    /// Moves over the character that `peek` has just given.
    #[inline]
    pub fn advance(&mut self, character: char) {
        match &mut self.contents {
            Contents::Disc(disc) => self.pointer = disc.after_peeked,
            Contents::Device { rest, .. } => {
                rest.pop_front();
                self.pointer += 1;
            }
        }
        self.last_read = Some(character);
        self.count_column(character);
    }

    fn count_column(&mut self, character: char) {
        self.column = if character == '\n' { 0 } else { self.column + 1 };
    }

    /// Where the character that `peek` gave is.
    pub fn origin(&self) -> Origin {
        match &self.contents {
            Contents::Disc(_) => Origin::Byte(self.pointer),
            Contents::Device { rest, record: Some((line, length)), .. } => {
                Origin::InRecord(Location { line: line.clone(), column: length - rest.len() + 1 })
            }
            Contents::Device { .. } => Origin::Unknown,
        }
    }

    /// The place of so many characters from a byte of a disc file.
    #[cold]
    pub fn place(&mut self, byte: u64, width: usize) -> Option<Place> {
        let Contents::Disc(disc) = &mut self.contents else { return None };
        disc.place(self.medium.path()?.display().to_string(), byte, width).ok()
    }

    pub fn write(&mut self, text: &str) -> Result<()> {
        match &mut self.contents {
            _ if self.is_closed => {}
            Contents::Disc(disc) => {
                let start = self.pointer.max(disc.text.start);
                disc.encoded.clear();
                disc.counted = (0, 1);
                let encoded = disc.text.spelling.encode(text, &mut disc.encoded);
                let written = encoded.and_then(|()| disc.text.write_at(start, &disc.encoded));
                written.map_err(|why| failure(&self.name, &why))?;
                self.pointer = start + disc.encoded.len() as u64;
            }
            Contents::Device { unit, rest, .. } => {
                for character in text.chars() {
                    units::check_length(rest.len()).map_err(|why| failure(&self.name, &why))?;
                    match character {
                        '\n' => write_record(unit, rest)?,
                        _ => rest.push_back(character),
                    }
                    self.pointer += 1;
                }
            }
        }
        text.chars().for_each(|character| self.count_column(character));
        Ok(())
    }

    /// Copies the bytes of one disc file to another, just as they are, until its pointer is `end`
    /// or it has no more.
    pub fn copy_bytes(&mut self, sink: &mut File, end: u64) -> io::Result<()> {
        let (Contents::Disc(from), Contents::Disc(to)) = (&mut self.contents, &mut sink.contents)
        else {
            return Ok(());
        };
        if to.text.length() == 0 {
            // Whatever is printed after the copy is to match it.
            to.text.spelling = from.text.spelling;
        }
        to.counted = (0, 1);
        while self.pointer < end {
            let bytes = from.text.bytes_at(self.pointer)?;
            let bytes = &bytes[..(end - self.pointer).min(bytes.len() as u64) as usize];
            let Some(&last) = bytes.last() else { break };
            to.text.write_at(sink.pointer, bytes)?;
            self.pointer += bytes.len() as u64;
            sink.pointer += bytes.len() as u64;
            self.last_read = Some(if last == b'\r' { '\n' } else { last.into() });
            let in_last_line = bytes.iter().rev().position(|byte| matches!(byte, b'\n' | b'\r'));
            for column in [&mut self.column, &mut sink.column] {
                *column = in_last_line.unwrap_or(*column + bytes.len());
            }
        }
        Ok(())
    }

    /// If this fails, the file is still open and has lost nothing.
    pub fn close(&mut self, units: &Units) -> Result<()> {
        match (&mut self.contents, &self.medium) {
            _ if self.is_closed || self.access == Access::Input => {}
            (Contents::Disc(disc), Medium::Disc(path)) => {
                if let Some(bytes) = disc.text.changed() {
                    units.volume.replace(path, bytes).map_err(|why| failure(&self.name, &why))?;
                }
            }
            (Contents::Device { unit, rest, .. }, medium) => {
                if !rest.is_empty() {
                    write_record(unit, rest)?;
                }
                if medium.path().is_some() {
                    unit.write_mark()?;
                }
                unit.moving(|device| device.flush())?;
            }
            _ => {}
        }
        self.is_closed = true;
        Ok(())
    }
}

fn read_record(unit: &Unit) -> Result<Option<Line>> {
    let record = unit.read()?;
    if record == Record::Mark {
        // The mark is to be met again by the read that follows this look.
        unit.moving(|device| device.backspace())?;
    }
    Ok(record.into_text().map(|text| Line::just_read(unit, text)))
}

fn write_record(unit: &Unit, line: &mut VecDeque<char>) -> Result<()> {
    unit.write(line.iter().collect::<String>().as_bytes()).map(|()| line.clear())
}
