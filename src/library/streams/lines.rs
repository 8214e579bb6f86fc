//! Lines to and from files and logical units: the part that the paper leaves to the system.
//!
//! The paper has no function that closes a stream, and a stream may come from an image. So a stream
//! holds all that is needed to open its file again at the right line, and its channel may be
//! given up at any time.

use super::attributes::{Attributes, Qualifier, Target};
use super::stacked;
use super::state::library_state;
use crate::error::{Code, Note, Result, counted};
use crate::executor::Machine;
use crate::io::{Channel, Mode};
use crate::read::InputLine;
use crate::units::{Descriptor, Disc, Lu, Record, Tape, Unit, Units, failure, share};
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Beyond this many open files the earliest is closed, so that the host's limit is never met.
const MOST_OPEN: usize = 64;

/// Where a stream stands.
#[derive(Clone, Copy)]
pub struct Position {
    /// The stream's p-list: the number of its channel, or of its logical unit. It is `None` until
    /// the stream is activated.
    pub file: Option<u32>,
    /// The number of the next line, from 1.
    pub line: u32,
}

/// Makes a stream ready for its next line. If that opens an input file, gives the length of the
/// file's longest line, and otherwise 0.
pub fn activate(m: &mut Machine, attributes: &Attributes, at: &mut Position) -> Result<usize> {
    let lu = match (&attributes.target, attributes.mode) {
        (Target::File(descriptor), mode) => return activate_file(m, descriptor, mode, at),
        (Target::Unit(lu), _) => *lu,
        (Target::Console, Mode::Input) => Lu::READER,
        (Target::Console, _) => Lu::PRINTER,
    };
    m.io.units.unit(lu)?;
    if at.file.replace(lu.number().into()).is_none() && attributes.mode == Mode::Input {
        let mut passed = 1;
        while passed < at.line && read(m, attributes, &mut { *at })?.is_some() {
            passed += 1;
        }
    }
    Ok(0)
}

fn activate_file(
    m: &mut Machine,
    descriptor: &Descriptor,
    mode: Mode,
    at: &mut Position,
) -> Result<usize> {
    // After a TEST packet, input goes back with the memory; what was written stays written.
    if let Some(open) = at.file.and_then(|number| m.io.numbered(number))
        && open.mode == mode
        && is_for(open, descriptor)
        && (next_line(open) == at.line || mode == Mode::Output)
    {
        at.line = next_line(open);
        return Ok(0);
    }
    m.io.flush()?;
    let unit = open_unit(m, descriptor, mode)?;
    let longest = if mode == Mode::Input && unit.path.is_some() { longest_line(&unit)? } else { 0 };
    // A device that is no file cannot go back, so it is moved on only the first time.
    if unit.path.is_some() || at.file.is_none() {
        pass_lines(m, &unit, mode, at.line - 1)?;
    }
    if m.io.channels().len() == MOST_OPEN {
        let earliest = m.io.channels()[0].clone();
        m.io.release(&earliest)?;
    }
    let channel = m.io.open(Channel::new(&descriptor.to_string(), unit, mode));
    channel.lines_passed.set(at.line - 1);
    at.file = Some(channel.number);
    Ok(longest)
}

/// The number in a stream may have come from an image, and now be another file's.
fn is_for(channel: &Channel, descriptor: &Descriptor) -> bool {
    match descriptor {
        Descriptor::File(name) => channel.name == *name,
        device => channel.name == device.to_string(),
    }
}

fn next_line(channel: &Channel) -> u32 {
    channel.lines_passed.get() + 1
}

/// The file on the volume that a stream is for, if any.
pub fn path(m: &Machine, target: &Target) -> Option<PathBuf> {
    let Target::File(descriptor) = target else { return None };
    m.io.units.volume.locate(descriptor).ok()?
}

/// Each stream has a file to itself, even a tape, so that each keeps its own place.
fn open_unit(m: &mut Machine, descriptor: &Descriptor, mode: Mode) -> Result<Unit> {
    let name = descriptor.to_string();
    let failed = |why| failure(&name, &why);
    let path = m.io.units.volume.locate(descriptor).map_err(failed)?;
    let device = match &path {
        None => m.io.units.open(descriptor, false).map_err(failed)?,
        Some(path) => {
            if mode == Mode::Output {
                take_for_writing(m, &name, path)?;
            }
            let file = m.io.units.volume.open(path, mode == Mode::Output).map_err(failed)?;
            if Units::is_tape(path) { share(Tape::new(file)) } else { share(Disc::new(file)) }
        }
    };
    Ok(Unit::unnumbered(&name, device, path))
}

/// Sees that a file may be written, and closes it wherever another stream is writing it.
fn take_for_writing(m: &mut Machine, name: &str, path: &Path) -> Result<()> {
    m.io.units.check_writable_by_name(name, path, |lu| format!("with (DEVICE . {lu})"))?;
    for other in m.io.channels().to_vec() {
        let is_same = |own: &PathBuf| m.io.units.volume.is_same_file(path, own);
        if other.mode == Mode::Output && other.unit.path.as_ref().is_some_and(is_same) {
            m.io.release(&other)?;
        }
    }
    m.io.units.dismount(path).map_err(|why| failure(name, &why))
}

fn longest_line(unit: &Unit) -> Result<usize> {
    let mut longest = 0;
    while let Some(line) = unit.read()?.into_text() {
        if line.len() > longest {
            longest = longest.max(line.chars().count());
        }
    }
    unit.moving(|device| device.rewind()).map(|()| longest)
}

/// Input that starts beyond the end of its file is at the end. Output cannot start there.
fn pass_lines(m: &Machine, unit: &Unit, mode: Mode, count: u32) -> Result<()> {
    for passed in 0..count {
        m.check_signals()?;
        match unit.read()? {
            Record::Data(_) => {}
            _ if mode == Mode::Output => {
                let name = &unit.name;
                let lines = counted(passed as usize, "line");
                let why =
                    format!("{name} has {lines}, so writing cannot start at line {}", count + 1);
                return Err(Code::Unit.error(why));
            }
            Record::Mark => return unit.moving(|device| device.backspace().map(drop)),
            Record::End => break,
        }
    }
    Ok(())
}

/// The channel of an active stream; `None` for the console.
fn channel(m: &mut Machine, target: &Target, at: Position) -> Result<Option<Rc<Channel>>> {
    match target {
        Target::File(_) => Ok(at.file.and_then(|number| m.io.numbered(number)).cloned()),
        Target::Unit(lu) => m.io.of_unit(*lu).map(Some),
        Target::Console => Ok(None),
    }
}

/// The next line of an active stream; `None` at the end of its file.
pub fn read(m: &mut Machine, attributes: &Attributes, at: &mut Position) -> Result<Option<String>> {
    m.check_signals()?;
    at.line += 1;
    if let Some(channel) = channel(m, &attributes.target, *at)? {
        return Ok(channel.read_line()?.map(|line| line.text.clone()));
    }
    library_state(m).console_line = None;
    let line = match stacked::pop(m) {
        Some(line) => Some(line),
        None => read_cards(m, attributes.qualifier)?,
    };
    let folds = attributes.qualifier == Qualifier::PaddedUpperCase;
    Ok(line.map(|line| if folds { line.to_uppercase() } else { line }))
}

/// The columns that count of the next card, and of any that it runs on into.
fn read_cards(m: &mut Machine, qualifier: Qualifier) -> Result<Option<String>> {
    let reader = &m.io.reader;
    let mut joined: Option<InputLine> = None;
    while reader.next_card()? {
        let card = std::mem::take(&mut *reader.card());
        let Some(line) = &card.line else { break };
        let is_whole = qualifier == Qualifier::WholeCard;
        let joined = joined
            .get_or_insert_with(|| InputLine::new(line.file.clone(), line.number, String::new()));
        joined.text += if is_whole { &line.text } else { card.text() };
        if is_whole || card.has_line_feed() {
            break;
        }
    }
    let text = joined.as_ref().map(|line| line.text.clone());
    library_state(m).console_line = joined.map(Rc::new);
    Ok(text)
}

/// The line that an input stream took last, if that is still known.
pub fn latest(m: &mut Machine, target: &Target, at: Position) -> Option<Rc<InputLine>> {
    if *target == Target::Console {
        return library_state(m).console_line.clone();
    }
    let channel = channel(m, target, at).ok()??;
    // A TEST packet takes a stream back, and leaves its file where it is.
    let is_in_step = matches!(target, Target::Unit(_)) || next_line(&channel) == at.line;
    if is_in_step { channel.latest_line() } else { None }
}

/// Writes the next line of an active stream.
pub fn write(
    m: &mut Machine,
    attributes: &Attributes,
    at: &mut Position,
    line: &str,
) -> Result<()> {
    m.check_signals()?;
    at.line += 1;
    match (&attributes.target, attributes.qualifier) {
        (Target::Console, Qualifier::Lifo) => stacked::push_front(m, line)?,
        (Target::Console, Qualifier::Fifo) => stacked::push_back(m, line)?,
        (Target::Console, Qualifier::None) if !attributes.is_fixed => {
            m.io.put_text(&m.memory, &format!("{}\n", line.trim_end_matches(' ')))?
        }
        (Target::Console | Target::Unit(Lu::PRINTER) | Target::File(Descriptor::Printer), _) => {
            m.io.put_text(&m.memory, &format!("{line}\n"))?
        }
        (target, _) => {
            if let Some(channel) = channel(m, target, *at)? {
                channel.write_line(line)?;
            }
        }
    }
    Ok(())
}

/// Ends the file of an active output stream where the stream stands.
pub fn cut(m: &mut Machine, target: &Target, at: Position) -> Result<()> {
    match channel(m, target, at)? {
        Some(channel) if channel.unit.path.is_some() => {
            channel.unit.writing(|device| device.write_end())
        }
        _ => Ok(()),
    }
}

/// Notes that a stream has been made to write over a file, or that it has begun to.
pub fn note_output(m: &mut Machine, target: &Target, has_begun: bool) {
    let path = match target {
        Target::Unit(lu) => m.io.units.unit(*lu).ok().and_then(|unit| unit.path.clone()),
        _ => path(m, target),
    };
    if let Some(path) = path {
        *library_state(m).outputs.entry(path).or_default() |= has_begun;
    }
}

/// Warns of each file that was meant for output, and still holds what an earlier job left there.
pub fn warn_of_stale_files(m: &mut Machine) {
    for (path, is_written) in std::mem::take(&mut library_state(m).outputs) {
        if !is_written && m.io.units.volume.size(&path).is_some_and(|size| size > 0) {
            let why =
                format!("no stream wrote to {}, so it keeps its old contents", path.display());
            m.warn(
                &Note::new(why).help("(ACTIVATE stream) empties an output stream's file at once"),
            );
        }
    }
}
