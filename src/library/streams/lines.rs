//! Lines to and from files and logical units: the part that the paper leaves to the system.
//!
//! The paper has no function that closes a stream, and a stream may come from an image. So a stream
//! holds all that is needed to open its file again at the right line, and the open files are a cache.

use super::attributes::{Attributes, Mode, Qualifier, Target};
use super::stacked;
use super::state::{FileNumber, OpenFile, library_state};
use crate::error::{Code, Note, Result, counted};
use crate::executor::Machine;
use crate::io::{CardBuffer, Line};
use crate::units::{Access, Descriptor, Disc, Lu, Record, Tape, Unit, Units, failure, share};
use std::path::{Path, PathBuf};

/// Beyond this many open files the earliest is closed, so that the host's limit is never met.
const MOST_OPEN: usize = 64;

/// Where a stream stands.
#[derive(Clone, Copy)]
pub struct Position {
    /// `None` until the stream is activated.
    pub file: Option<FileNumber>,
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
        (Target::Console, Mode::Output) => Lu::PRINTER,
    };
    m.io.units.unit(lu)?;
    if at.file.replace(FileNumber(lu.number().into())).is_none() && attributes.mode == Mode::Input {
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
    let open = at.file.and_then(|number| library_state(m).files.get(&number));
    if let Some(open) = open.filter(|open| open.descriptor == *descriptor && open.mode == mode)
        && (open.line == at.line || mode == Mode::Output)
    {
        at.line = open.line;
        return Ok(0);
    }
    flush(m)?;
    let unit = open_unit(m, descriptor, mode)?;
    let longest = if mode == Mode::Input && unit.path.is_some() { longest_line(&unit)? } else { 0 };
    // A device that is no file cannot go back, so it is moved on only the first time.
    if unit.path.is_some() || at.file.is_none() {
        pass_lines(m, &unit, mode, at.line - 1)?;
    }
    let state = library_state(m);
    if state.files.len() == MOST_OPEN {
        state.files.pop_first();
    }
    state.opened += 1;
    let open = OpenFile { descriptor: descriptor.clone(), mode, unit, line: at.line };
    state.files.insert(*at.file.insert(FileNumber(state.opened)), open);
    Ok(longest)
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
    Ok(Unit { name, access: Access::SHARED, device, path })
}

/// Sees that a file may be written, and closes it wherever another stream is writing it.
fn take_for_writing(m: &mut Machine, name: &str, path: &Path) -> Result<()> {
    let refusal = |why: &str| Code::Unit.error(format!("{name} cannot be written: {why}"));
    if let Some((lu, _)) = m.io.units.assigned_to(Some(path)).next() {
        return Err(refusal(&format!("unit {lu} has it"))
            .help(format!("write through the unit, with (DEVICE . {lu})")));
    }
    let volume = m.io.units.volume.clone();
    m.io.units.check_changeable(path).map_err(|why| refusal(&why.to_string()))?;
    library_state(m).files.retain(|_, open| {
        let is_same = |other: &PathBuf| volume.is_same_file(path, other);
        open.mode == Mode::Input || !open.unit.path.as_ref().is_some_and(is_same)
    });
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

/// The file of a stream that has just been activated, which is about to move on by a line.
fn file(m: &mut Machine, at: Position) -> &Unit {
    let open = at.file.and_then(|number| library_state(m).files.get_mut(&number));
    let open = open.expect("the stream is active");
    open.line = at.line;
    &open.unit
}

/// The next line of an active stream; `None` at the end of its file.
pub fn read(m: &mut Machine, attributes: &Attributes, at: &mut Position) -> Result<Option<String>> {
    m.check_signals()?;
    at.line += 1;
    match attributes.target {
        Target::File(_) => file(m, *at).read().map(Record::into_text),
        Target::Unit(lu) => Ok(m.io.read_line(lu)?.map(|line| line.text)),
        Target::Console => {
            library_state(m).console_card = None;
            let line = match stacked::pop(m) {
                Some(line) => Some(line),
                None => read_cards(m, attributes.qualifier)?,
            };
            let folds = attributes.qualifier == Qualifier::PaddedUpperCase;
            Ok(line.map(|line| if folds { line.to_uppercase() } else { line }))
        }
    }
}

/// The columns that count of the next card, and of any that it runs on into.
fn read_cards(m: &mut Machine, qualifier: Qualifier) -> Result<Option<String>> {
    let mut text: Option<String> = None;
    while m.io.next_card(Lu::READER)? {
        let CardBuffer { mut characters, line, .. } = std::mem::take(m.io.card_buffer(Lu::READER));
        if text.is_none() {
            library_state(m).console_card = line.as_ref().map(|line| line.number);
        }
        if qualifier == Qualifier::WholeCard {
            return Ok(line.map(|line| line.text.clone()));
        }
        let is_ended = characters.pop_if(|last| *last == '\n').is_some();
        text.get_or_insert_default().extend(characters);
        if is_ended {
            break;
        }
    }
    Ok(text)
}

/// The line that an input stream took last, whose text is given, with its file and its number.
pub fn latest(m: &mut Machine, target: &Target, at: Position, text: String) -> Option<Line> {
    let line = |file: &str, number, text| Some(Line { file: file.into(), number, text });
    match target {
        Target::File(descriptor) => {
            let open = at.file.and_then(|number| library_state(m).files.get(&number));
            let name = match open.and_then(|open| open.unit.path.as_ref()) {
                Some(path) => path.display().to_string(),
                None => descriptor.to_string(),
            };
            line(&name, at.line as usize - 1, text)
        }
        Target::Unit(lu) => Some(Line::just_read(m.io.units.unit(*lu).ok()?, text)),
        Target::Console => {
            let number = library_state(m).console_card?;
            line(&m.io.units.unit(Lu::READER).ok()?.name, number, text)
        }
    }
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
        (Target::Unit(lu), _) => m.io.units.write(*lu, line.as_bytes())?,
        (Target::File(_), _) => file(m, *at).write(line.as_bytes())?,
    }
    Ok(())
}

/// Gives the host every line that has been written, even if one file fails.
pub fn flush(m: &mut Machine) -> Result<()> {
    let units = m.io.units.flush();
    let files = library_state(m).files.values();
    files.map(|open| open.unit.moving(|device| device.flush())).fold(units, Result::and)
}

/// Ends the file of an active output stream where the stream stands.
pub fn cut(m: &mut Machine, target: &Target, at: Position) -> Result<()> {
    let unit = match target {
        Target::File(_) => file(m, at),
        Target::Unit(lu) => m.io.units.unit(*lu)?,
        Target::Console => return Ok(()),
    };
    if unit.path.is_some() { unit.writing(|device| device.write_end()) } else { Ok(()) }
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
