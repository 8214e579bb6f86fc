//! OPEN, SHUT, INPUT and OUTPUT (Weissman, section 1.1), and what becomes of files left open.

use super::connection::{Connection, Framing, Port, Usage};
use super::description::{self, Description, Entries, Form, Medium, choice, file_name};
use super::devices::{Core, WORD_BYTES};
use super::file::File;
use super::progress::{BufferState, Progress};
use super::state::library_state;
use super::variables::{Control, Direction, Global};
use crate::error::{Code, Result};
use crate::executor::{Machine, Saved};
use crate::memory::{Kind, Value};
use crate::printer::Style;
use crate::units::{Device, failure, utf8_or_latin1};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// The vectors of the available files, latest first. The last two are the TTY that is selected at
/// the start: its reader and its printer are two devices, so each has its own.
const AVAILABLE: &str = "lisp2 files";
/// The monitor knew a file by so many characters of its name.
const SIGNIFICANT: usize = 6;

fn available(m: &mut Machine) -> Result<Vec<File>> {
    let vectors = m.memory.items(m.memory.root(AVAILABLE))?;
    Ok(vectors.into_iter().filter_map(|cells| File::of(m, cells, Direction::Out)).collect())
}

/// Whether the two halves of TTY are the only available files, as in any image.
pub fn has_teletype(m: &mut Machine) -> bool {
    let is_whole = |&cells: &Value| {
        m.memory.is(cells, Kind::Vector) && m.memory.block_length(cells) == Control::COUNT
    };
    let vectors = m.memory.items(m.memory.root(AVAILABLE));
    vectors.is_ok_and(|vectors| vectors.iter().all(is_whole))
        && available(m).is_ok_and(|files| files.len() == 2)
}

/// Makes these the available files, and gives their names.
fn set_available(m: &mut Machine, files: &[File]) -> Result<Value> {
    // The variables of a damaged image can overwrite the number by which a file is known.
    let damaged = || Code::Unit.error("the control variables of TTY are damaged");
    let teletype: &[File; 2] = files.last_chunk().ok_or_else(damaged)?;
    let vectors = m.memory.uncounted_list(&Vec::from_iter(files.iter().map(|file| file.cells)))?;
    m.memory.set_root(AVAILABLE, vectors);
    for direction in Direction::BOTH {
        if !files.iter().any(|file| file.cells == m.memory.car(direction.selector(m))) {
            set_selected(m, &teletype[direction as usize], direction)?;
        }
    }
    let mut entries: Vec<_> = files.iter().map(|file| file.get(m, Control::Entry)).collect();
    entries.dedup();
    let list = m.memory.uncounted_list(&entries)?;
    Global::Files.set(m, list);
    let names: Vec<_> = entries.iter().map(|&entry| m.memory.car(entry)).collect();
    m.memory.list(&names)
}

fn find(m: &mut Machine, name: Value, direction: Direction) -> Result<Option<File>> {
    let name = m.memory.name(m.symbol(name)?);
    let mut files = available(m)?.into_iter().filter(|file| file.name == name);
    let file = if direction == Direction::In { files.next() } else { files.next_back() };
    Ok(file.map(|file| File { direction, ..file }))
}

pub fn named(m: &mut Machine, name: Value, direction: Direction) -> Result<File> {
    find(m, name, direction)?
        .ok_or_else(|| m.wrong(Code::Unit, name, "an available file").help("OPEN it first"))
}

pub fn install(m: &mut Machine) -> Result<()> {
    let name = m.memory.intern("TTY")?;
    let list = description::parse(m, description::TTY)?;
    let entry = m.memory.cons(name, list)?;
    let halves = [create(m, entry)?, create(m, entry)?];
    set_available(m, &halves).map(drop)
}

fn create(m: &mut Machine, entry: Value) -> Result<File> {
    let name = m.memory.name(m.memory.car(entry));
    let description = Description::of(m, &name, m.memory.cdr(entry))?;
    let Description { medium, form, record, horizontal: [.., width], .. } = description;
    let framing = match form {
        Form::Symbolic => Framing::Lines(record),
        Form::Binary => Framing::Bytes(record * WORD_BYTES),
    };
    let mut core = None;
    let connection = match medium {
        Medium::Teletype if description.identity.lu.is_none() => {
            Connection::to_port(Port::Teletype)
        }
        Medium::Core if description.identity.lu.is_none() => {
            let text = description.text.as_deref().unwrap_or_default();
            let device = core_of(text, width).map_err(|why| failure(&name, &why))?;
            let device = core.insert(Rc::new(RefCell::new(device))).clone();
            Connection::to_device(&mut m.io, &name, device, framing)
        }
        _ => Connection::to_file(&mut m.io, &description.identity, framing)?,
    };
    let mut others = library_state(m).available.iter().map(|(_, progress)| progress);
    if let Some(other) = others.find(|other| other.connection.shares_reel(&connection)) {
        let error = Code::Unit.error(format!("the tape of {name} is open as {}", other.name));
        return connection.release(&mut m.io).and(Err(error));
    }
    // The job's own devices take each line as it comes.
    let lines = if connection.framing == Framing::Lines(1) { 1 } else { record };
    let progress = Progress {
        name,
        medium,
        form,
        connection,
        core,
        width,
        lines,
        state: Cell::default(),
        interrupted: RefCell::default(),
        source: RefCell::default(),
    };
    File::create(m, entry, &description, progress)
}

/// A line that fills the width goes on in the next, so that only a line feed parts two atoms.
fn core_of(text: &str, width: usize) -> std::io::Result<Core> {
    let mut core = Core::default();
    for line in text.lines() {
        let characters: Vec<char> = line.chars().chain([' ']).collect();
        for part in characters.chunks(width) {
            core.write(String::from_iter(part).trim_end_matches(' ').as_bytes())?;
        }
    }
    Ok(core)
}

pub fn open(m: &mut Machine, name: Value, description: Value) -> Result<Value> {
    let text = m.memory.name(m.symbol(name)?);
    let mut files = available(m)?;
    let short = |name: &str| name.chars().take(SIGNIFICANT).collect::<String>();
    if let Some(other) = files.iter().find(|file| short(&file.name) == short(&text)) {
        let why = if other.name == text {
            format!("{text} is open already")
        } else {
            format!("{text} has the same first six characters as {}", other.name)
        };
        return Err(Code::Unit.error(why));
    }
    // FILES. shows a standard description in place of its name.
    let end = m.memory.last_cell(description)?.map_or(description, |cell| m.memory.cdr(cell));
    let mut whole = description::resolved(m, end)?;
    for item in m.memory.items(description)?.into_iter().rev() {
        whole = m.memory.cons(item, whole)?;
    }
    let entry = m.memory.cons(name, whole)?;
    files.insert(0, create(m, entry)?);
    set_available(m, &files)
}

/// Fails if the description forbids this use. The program may change PROTECT in FILES.
pub fn check_protection(m: &Machine, file: &File, direction: Direction) -> Result<()> {
    if direction == Direction::Out {
        file.connection.check_writable()?;
    }
    let description = Description::of(m, &file.name, m.memory.cdr(file.get(m, Control::Entry)))?;
    let key = match direction {
        Direction::In if description.is_read_protected => "READ",
        Direction::Out if description.is_write_protected => "WRITE",
        _ => return Ok(()),
    };
    Err(Code::Unit.error(format!("{} is {key}-protected", file.name)))
}

fn set_selected(m: &mut Machine, file: &File, direction: Direction) -> Result<()> {
    for control in [Control::Rmgo, Control::Boto] {
        if file.is_standard(m, control) {
            let function =
                m.memory.intern(File::standard_functions(control)[direction as usize])?;
            file.set(m, control, function);
        }
    }
    let selector = direction.selector(m);
    m.memory.set_car(selector, file.cells);
    Ok(())
}

pub fn select(m: &mut Machine, name: Value, direction: Direction) -> Result<Value> {
    let file = named(m, name, direction)?;
    let before = File::selected(m, direction)?;
    check_protection(m, &file, direction)?;
    set_selected(m, &file, direction)?;
    m.memory.intern(&before.name)
}

pub fn shut(m: &mut Machine, name: Value, disposition: Value) -> Result<Value> {
    let entries = Entries::of(m, disposition, &["FILE", "NAME", "PROTECT", "LOG"])?;
    let choices = [("SAVE", true), ("DELETE", false)];
    let saves = entries.get("FILE").map(|action| choice(m, action, &choices)).transpose()?;
    let new_name = entries.get("NAME").map(|name| file_name(m, name)).transpose()?;
    if let Some(file) = find(m, name, Direction::Out)? {
        let connection = &file.connection;
        let top = m.memory.top();
        m.memory.keep(file.cells)?;
        file.dump(m)?;
        // A file that was never written wipes out an old one only if that is asked for.
        let is_unwanted =
            saves.is_none() && new_name.is_none() && connection.usage.get() != Usage::Written;
        if saves == Some(false) {
            if connection.draft.is_none() {
                check_protection(m, &file, Direction::Out)?;
            }
            connection.delete(&m.io.units)?;
        } else if !(is_unwanted && connection.file_to_replace(&m.io.units).is_some()) {
            connection.save(&mut m.io, new_name.as_deref())?;
        }
        if let Some(message) = entries.get("LOG") {
            m.io.units.say_for_job(&super::print::text(m, message, Style::Plain)?);
        }
        if file.name != "TTY" {
            disconnect(m, &file.progress);
            connection.release(&mut m.io)?;
        }
        m.memory.set_top(top);
    }
    let files = available(m)?;
    set_available(m, &files)
}

fn disconnect(m: &mut Machine, progress: &Rc<Progress>) {
    progress.update(|state| state.is_shut = true);
    library_state(m).available.retain(|(_, other)| !Rc::ptr_eq(other, progress));
}

/// What a symbolic CORE file holds that has not been loaded for reading.
pub fn contents(m: &mut Machine, name: Value) -> Result<Value> {
    let file = named(m, name, Direction::Out)?;
    let (Some(core), Form::Symbolic) = (&file.core, file.form) else {
        return Err(m.wrong(Code::Unit, name, "a symbolic CORE file"));
    };
    let mut text: String =
        core.borrow().records().map(|line| utf8_or_latin1(line) + "\n").collect();
    if file.buffer_state() == BufferState::Writing {
        text.extend(m.memory.chars(m.memory.characters(file.buffer(m)?)));
    }
    m.memory.string(&text)
}

fn close_unsaved(m: &mut Machine, progress: &Rc<Progress>) -> Result<()> {
    disconnect(m, progress);
    progress.connection.close_unsaved(m, &progress.name)
}

/// Writes out every partly filled record, even if one fails.
fn dump_all(m: &mut Machine, files: &[File]) -> Result<()> {
    let dump = |m: &mut Machine, file: &File| {
        m.memory.keep(file.cells)?;
        if file.buffer_state() != BufferState::Writing {
            return Ok(());
        }
        file.dump(m).and_then(|()| file.return_carriage(m))
    };
    files.iter().rev().map(|file| dump(m, file)).fold(Ok(()), Result::and)
}

pub fn finish(m: &mut Machine) -> Result<()> {
    let files = available(m)?;
    let dumped = dump_all(m, &files);
    let (teletype, opened): (Vec<_>, Vec<_>) =
        available(m)?.into_iter().partition(|file| file.name == "TTY");
    let closed =
        opened.iter().map(|file| close_unsaved(m, &file.progress)).fold(dumped, Result::and);
    set_available(m, &teletype).and(closed)
}

/// Restores memory, but leaves each file where it is. Those opened since are as if the job ended.
pub fn restore(m: &mut Machine, saved: &Saved) -> Result<()> {
    const PLACE: [Control; 4] =
        [Control::Curcol, Control::Curline, Control::Sumline, Control::Sector];
    m.reset_stack()?;
    let files = available(m)?;
    let mut outcome = dump_all(m, &files);
    let places = available(m)?.into_iter().map(|file| {
        let counts =
            PLACE.map(|control| Some(file.get(m, control)).filter(|count| count.is_small()));
        (file.record_bytes(m).ok().flatten(), counts, file.progress)
    });
    let places: Vec<_> = places.collect();
    m.restore(saved)?;
    let files = available(m)?;
    for (record, counts, progress) in places {
        let Some(file) = files.iter().find(|file| Rc::ptr_eq(&file.progress, &progress)) else {
            outcome = outcome.and(close_unsaved(m, &progress));
            continue;
        };
        file.discard(m, file.buffer_state())?;
        record.map_or(Ok(()), |record| file.fill(m, &record))?;
        for (control, count) in PLACE.into_iter().zip(counts) {
            file.set(m, control, count.unwrap_or(file.get(m, control)));
        }
    }
    set_available(m, &files).and(outcome)
}
