//! The system's own streams: DEFIOSTREAM, and the functions that move their lines.

use super::attributes::{Attributes, Target};
use super::lines::{self, Position};
use super::misspellings::warn_of_misspellings;
use super::primitives::last_pair;
use super::state::library_state;
use super::stream::{Buffer, Description, Field, Rests, make_empty};
use crate::error::{Code, Result};
use crate::executor::Machine;
use crate::io::{Mode, PRINTER_COLUMNS};
use crate::library::lisp15::characters::{character, character_object};
use crate::memory::{Kind, Memory, Value};
use crate::read::Location;

const CARD_LENGTH: usize = 80;
/// For RECFM V with no line length, where a line should seldom be broken.
const LONG_LINE: usize = 4096;

/// The descriptions of the output streams that hold part of a line, latest first. The latest stays
/// on the list when its line ends, since it is likely to begin another.
const UNFINISHED: &str = "unfinished lines";

/// The root of the stream that the system made for LISPOT, whatever the variable's value is now.
pub const FIRST_LISPOT: &str = "LISPOT";

/// If a stream is LISPOT as the system made it, moves what it holds to the print line.
pub fn yield_to_printer(m: &mut Machine, stream: Value) -> Result<bool> {
    if stream != m.memory.root(FIRST_LISPOT)
        || !Description::new(m, m.memory.cdr(stream)).is_ok_and(|it| it.is_system_output(&m.memory))
    {
        return Ok(false);
    }
    let text = SystemStream::new(m, m.memory.cdr(stream), Mode::Output)?.take_line(m)?;
    m.memory.set_car(stream, stream);
    m.io.put_text(&m.memory, &text).map(|()| true)
}

pub fn describe(
    m: &mut Machine,
    function: &str,
    string: Value,
    indexes: [usize; 3],
    states: Value,
    line: Option<u32>,
) -> Result<Value> {
    let [begin, current, end] = indexes.map(|index| Value::count(index as u32));
    let buffer = m.memory.block_of(Kind::Vector, &[string, begin, current, end])?;
    let mut fields = vec![m.memory.intern(function)?, buffer, states, Value::NIL];
    fields.extend(line.map(Value::count));
    m.memory.block_of(Kind::Vector, &fields)
}

/// A line length or a line number; `None` for NIL.
fn positive(m: &Machine, value: Value, what: &str) -> Result<Option<u32>> {
    match value.as_small() {
        Some(number @ 1..) => Ok(Some(number as u32)),
        _ if value.is_nil() => Ok(None),
        _ => Err(m.wrong(Code::BadArgument, value, &format!("{what}: 1 or more, or NIL"))),
    }
}

pub fn defiostream(m: &mut Machine, states: Value, length: Value, line: Value) -> Result<Value> {
    warn_of_misspellings(m, states)?;
    let attributes = Attributes::of(m, states)?;
    let length = positive(m, length, "a line length")?.map(|length| length as usize);
    let line = positive(m, line, "a line number")?;
    let is_console = attributes.target == Target::Console;
    let is_file = matches!(attributes.target, Target::File(_));
    if attributes.mode == Mode::Output && !is_file && line.is_some_and(|line| line > 1) {
        return Err(Code::BadArgument.error("only a FILE can be written from a given line"));
    }
    if attributes.mode == Mode::Output && line.is_none_or(|line| line == 1) {
        lines::note_output(m, &attributes.target, false);
    }
    let line = if is_console { line } else { line.or(Some(1)) };
    let (function, string, indexes) = match (attributes.mode, length) {
        (Mode::Input, _) => {
            let length = length.unwrap_or(0);
            (if is_console { "LISPITIN" } else { "FILEIN" }, Value::NIL, [0, length, length])
        }
        (_, None) if is_console => ("LISPOTOUT", Value::NIL, [0; 3]),
        _ => {
            let length =
                length.unwrap_or(if attributes.is_fixed { CARD_LENGTH } else { LONG_LINE });
            let function = if is_console { "LISPOTOUT" } else { "FILEOUT" };
            (function, m.memory.empty_string(length)?, [0, 0, length])
        }
    };
    let description = describe(m, function, string, indexes, states, line)?;
    let stream = m.memory.cons(Value::NIL, description)?;
    m.memory.set_car(stream, stream);
    Ok(stream)
}

/// The parts of a system stream's description.
struct SystemStream {
    description: Description,
    attributes: Attributes,
    buffer: Buffer,
    at: Position,
}

impl SystemStream {
    fn new(m: &Machine, vector: Value, mode: Mode) -> Result<SystemStream> {
        let description = Description::new(m, vector)?;
        let buffer = match description.buffer(m)? {
            Some(buffer) if description.has(&m.memory, Field::ControlBlock) => buffer,
            _ => {
                return Err(m.wrong(
                    Code::BadArgument,
                    vector,
                    "a description that DEFIOSTREAM could make",
                ));
            }
        };
        let attributes = Attributes::of(m, description.get(&m.memory, Field::States))?;
        if attributes.mode != mode {
            let wanted = if mode == Mode::Input { "for input" } else { "for output" };
            return Err(m.wrong(
                Code::BadArgument,
                description.get(&m.memory, Field::States),
                wanted,
            ));
        }
        let number = description.get(&m.memory, Field::ControlBlock).some();
        let at = Position {
            file: number.map(|number| number.as_count()),
            line: positive(m, description.get(&m.memory, Field::Position), "a line number")?
                .unwrap_or(1),
        };
        Ok(SystemStream { description, attributes, buffer, at })
    }

    fn save(&self, m: &mut Machine) {
        let number = self.at.file.map_or(Value::NIL, Value::count);
        self.description.set(&mut m.memory, Field::ControlBlock, number);
        self.description.set(&mut m.memory, Field::Position, Value::count(self.at.line));
        self.buffer.save(&mut m.memory);
    }

    fn make_room(&mut self, m: &mut Machine, length: usize) -> Result<()> {
        if self.buffer.string.is_nil() || self.buffer.capacity(&m.memory) < length {
            self.buffer.string = m.memory.empty_string(length)?;
        }
        Ok(())
    }

    /// Gives an output stream its buffer, if it has none.
    fn prepare(&mut self, m: &mut Machine) -> Result<()> {
        if self.buffer.string.is_nil() {
            self.buffer.end = if self.buffer.end == 0 { PRINTER_COLUMNS } else { self.buffer.end };
            self.make_room(m, self.buffer.end)?;
            self.buffer.save(&mut m.memory);
        }
        Ok(())
    }

    /// Opens a file that is to be written, after the streams that were writing it have finished.
    fn activate_output(&mut self, m: &mut Machine) -> Result<()> {
        let is_first = self.at.file.is_none();
        if is_first && let Some(path) = lines::path(m, &self.attributes.target) {
            for mut other in unfinished(m)? {
                if other.description.0 != self.description.0
                    && lines::path(m, &other.attributes.target).as_ref() == Some(&path)
                {
                    other.end_line(m)?;
                }
            }
        }
        lines::activate(m, &self.attributes, &mut self.at)?;
        if is_first {
            lines::note_output(m, &self.attributes.target, true);
        }
        Ok(())
    }

    /// Empties an output buffer, and gives what it held.
    fn take_line(&mut self, m: &mut Machine) -> Result<String> {
        let text = self.buffer.text(&m.memory);
        self.buffer.string.some().inspect(|&string| m.memory.set_string(string, ""));
        self.buffer.current = self.buffer.begin;
        self.buffer.save(&mut m.memory);
        if !is_latest_output(&m.memory, self.description) {
            let mut others = m.memory.items(m.memory.root(UNFINISHED))?;
            others.retain(|&other| other != self.description.0);
            let others = m.memory.uncounted_list(&others)?;
            m.memory.set_root(UNFINISHED, others);
        }
        Ok(text)
    }

    fn end_line(&mut self, m: &mut Machine) -> Result<()> {
        let mut line = self.take_line(m)?;
        if self.attributes.is_fixed {
            // A program, or a damaged image, may have put the end index far beyond the string.
            let end = self.buffer.end.min(self.buffer.capacity(&m.memory));
            pad(&mut line, end.saturating_sub(self.buffer.begin));
        }
        // The paper's LISPOT gets no p-list from a TERPRI alone.
        if self.attributes.target != Target::Console {
            self.activate_output(m)?;
        }
        lines::write(m, &self.attributes, &mut self.at, &line)?;
        self.save(m);
        Ok(())
    }
}

fn pad(line: &mut String, length: usize) {
    line.extend(std::iter::repeat_n(' ', length.saturating_sub(line.chars().count())));
}

/// LISPITIN and FILEIN.
pub fn refill(m: &mut Machine, stream: Value) -> Result<Value> {
    let last = last_pair(m, stream)?;
    let mut system = SystemStream::new(m, m.memory.cdr(last), Mode::Input)?;
    let longest = lines::activate(m, &system.attributes, &mut system.at)?;
    let Some(mut line) = lines::read(m, &system.attributes, &mut system.at)? else {
        make_empty(&mut m.memory, stream);
        return Ok(stream);
    };
    // Until there is a string, the end index is the line length that the user asked for.
    let usual = match system.buffer {
        Buffer { string: Value::NIL, end: 0, .. } if longest == 0 => CARD_LENGTH,
        Buffer { string: Value::NIL, end, .. } => end,
        _ => 0,
    };
    let mut end = line.chars().count();
    system.make_room(m, usual.max(longest).max(end))?;
    if system.attributes.is_padded() {
        end = system.buffer.capacity(&m.memory);
        pad(&mut line, end);
    }
    m.memory.set_string(system.buffer.string, &line);
    system.buffer.begin = 0;
    system.buffer.current = end.min(1);
    system.buffer.end = end;
    system.save(m);
    let item = line.chars().next().map_or(Ok(stream), |first| character_object(m, first))?;
    m.memory.set_car(stream, item);
    Ok(stream)
}

/// LISPOTOUT and FILEOUT. The item is a character, or else the stream, or one that ends in it.
pub fn accept(m: &mut Machine, item: Value, stream: Value) -> Result<Value> {
    let last = last_pair(m, stream)?;
    let mut system = SystemStream::new(m, m.memory.cdr(last), Mode::Output)?;
    system.prepare(m)?;
    if item.is_cell() && last_pair(m, item).is_ok_and(|its_last| its_last == last) {
        system.end_line(m)?;
        m.memory.set_car(last, last);
        return Ok(item);
    }
    let character = character(m, item)
        .map_err(|error| error.help("PRINT writes an expression, and PRIN1 an atom"))?;
    if system.buffer.is_spent() {
        system.end_line(m)?;
    }
    system.activate_output(m)?;
    system.save(m);
    system.buffer.store(m, character)?;
    m.memory.set_car(last, item);
    note_unfinished(m, system.description).map(|()| stream)
}

/// Whether a description is that of the system stream that began a line last.
#[inline]
pub fn is_latest_output(memory: &Memory, description: Description) -> bool {
    memory.split(memory.root(UNFINISHED)).is_some_and(|(latest, _)| latest == description.0)
}

fn note_unfinished(m: &mut Machine, description: Description) -> Result<()> {
    let mut others = m.memory.root(UNFINISHED);
    if m.memory.find_cell(others, |other| other == description.0)?.is_some() {
        return Ok(());
    }
    if let Some((latest, rest)) = m.memory.split(others) {
        let buffer = Description::new(m, latest).and_then(|latest| latest.buffer(m));
        let has_line = matches!(buffer, Ok(Some(buffer)) if buffer.current > buffer.begin);
        others = if has_line { others } else { rest };
    }
    let longer = m.memory.allocate_cell(description.0, others)?;
    m.memory.set_root(UNFINISHED, longer);
    Ok(())
}

/// ACTIVATE: does to an output stream's file what the first WRITE would, and writes nothing.
pub fn activate(m: &mut Machine, stream: Value) -> Result<Value> {
    let last = last_pair(m, stream)?;
    let mut system = SystemStream::new(m, m.memory.cdr(last), Mode::Output)?;
    system.prepare(m)?;
    system.activate_output(m)?;
    system.save(m);
    lines::cut(m, &system.attributes.target, system.at).map(|()| stream)
}

/// Where the character at the head of a stream came from, if it is a system input stream.
pub fn location(m: &mut Machine, stream: Value) -> Option<Location> {
    let Rests::Described(description) = Rests::of(m, stream).ok()? else { return None };
    description.system_mode(&m.memory).filter(|&mode| mode == Mode::Input)?;
    let system = SystemStream::new(m, description.0, Mode::Input).ok()?;
    let line = lines::latest(m, &system.attributes.target, system.at)?;
    Some(Location { line, column: system.buffer.current.max(1) })
}

/// Gives a system output stream its buffer, if it has none, and says whether it is RECFM F.
pub fn prepare_output(m: &mut Machine, description: Description) -> Result<bool> {
    let mut system = SystemStream::new(m, description.0, Mode::Output)?;
    system.prepare(m).map(|()| system.attributes.is_fixed)
}

/// The streams that hold part of a line, earliest first, without any that has been spoilt since.
fn unfinished(m: &mut Machine) -> Result<Vec<SystemStream>> {
    let list = m.memory.root(UNFINISHED);
    m.memory.keep(list)?;
    let descriptions = m.memory.items(list)?.into_iter().rev();
    let systems = descriptions.filter_map(|vector| SystemStream::new(m, vector, Mode::Output).ok());
    Ok(systems.filter(|system| system.buffer.current > system.buffer.begin).collect())
}

/// Writes out every line that was begun and not ended, even if one fails.
pub fn end_lines(m: &mut Machine) -> Result<()> {
    // Memory may be put back next.
    library_state(m).shortcuts = Default::default();
    let ended =
        unfinished(m)?.iter_mut().map(|system| system.end_line(m)).fold(Ok(()), Result::and);
    ended.and(m.io.flush())
}
