//! The primitives of Abrahams (section 3): they move records, and read no meaning into them.

use super::connection::{Connection, Framing, Port, Usage};
use super::declaration::{self, Declaration, Device};
use super::description::{ConnectionMode, Form, Medium};
use super::devices::{WORD_BYTES, word_bytes, words};
use super::state::{Active, library_state};
use super::variables::Direction;
use crate::error::{Code, Result, counted};
use crate::executor::Machine;
use crate::library::lisp15::io;
use crate::library::lisp15::properties::remove;
use crate::memory::{Kind, Number, Value};
use crate::printer::print_name;
use crate::read::InputLine;
use crate::units::{Descriptor, Record, Transfer, failure, utf8_or_latin1};
use std::cell::RefCell;
use std::io::ErrorKind;
use std::rc::Rc;

/// The names of the active files, by which those requested in a TEST packet are known after it.
const REQUESTED: &str = "lisp2 requested";

pub fn active(m: &mut Machine, name: Value) -> Result<Rc<Active>> {
    let text = m.memory.name(m.symbol(name)?);
    let file = library_state(m).active.get(&text).cloned();
    file.ok_or_else(|| {
        m.wrong(Code::Unit, name, "an active file").help("DECLARE and REQUEST it first")
    })
}

fn is_active(m: &mut Machine, name: Value) -> bool {
    active(m, name).is_ok()
}

pub fn declare(m: &mut Machine, name: Value, unit: Value, parameters: Value) -> Result<Value> {
    if m.symbol(name)?.is_nil() || is_active(m, name) {
        return Err(m
            .wrong(Code::Unit, name, "a name that can be declared now")
            .help("an active file must first be released"));
    }
    declaration::define(m, name, unit, parameters)
}

impl Active {
    pub fn new(declaration: Declaration, connection: Connection) -> Active {
        Active {
            declaration,
            connection,
            latest: RefCell::default(),
            relatives: RefCell::default(),
        }
    }

    fn connect(m: &mut Machine, name: Value) -> Result<Active> {
        let declaration = Declaration::of(m, name)?;
        let name = m.memory.name(name);
        let identity = &declaration.identity;
        let io = &mut m.io;
        let failed = |why| failure(&name, &why);
        let connection = match declaration.device {
            _ if identity.lu.is_some() => Connection::to_file(io, identity, declaration.framing())?,
            Device::File(Medium::Disc) if identity.mode != ConnectionMode::Old => {
                Connection::to_scratch(io, &name).map_err(failed)?
            }
            Device::File(_) => Connection::to_file(io, identity, declaration.framing())?,
            _ if declaration.form == Form::Binary && declaration.device != Device::Absent => {
                return Err(Code::Unit.error(format!("{name} is on a unit that holds only text")));
            }
            Device::Teletype => Connection::to_port(Port::Teletype),
            Device::Cards => Connection::to_port(Port::Cards),
            Device::Console => {
                let console = io.units.open(&Descriptor::Console, false).map_err(failed)?;
                Connection::to_device(io, &name, console, Framing::Lines(1))
            }
            Device::Absent => {
                let error = Code::Unit.error(format!("{name} is on a unit that is not attached"));
                return Err(
                    error.help(format!("put a file in its place: --assign 1=FILE --bind {name}=1"))
                );
            }
        };
        Ok(Active::new(declaration, connection))
    }

    pub fn activate(self, m: &mut Machine, name: Value) -> Result<Value> {
        let text = m.memory.name(name);
        let active = &library_state(m).active;
        let same_reel =
            active.iter().find(|(_, other)| other.connection.shares_reel(&self.connection));
        let refusal = match same_reel {
            _ if active.contains_key(&text) => Some(format!("{text} is active already")),
            Some((other, _)) => Some(format!("the tape of {text} is active as {other}")),
            None => None,
        };
        if let Some(why) = refusal {
            self.connection.release(&mut m.io)?;
            return Err(Code::Unit.error(why));
        }
        let requested = m.memory.root(REQUESTED);
        let requested = m.memory.allocate_cell(name, requested)?;
        m.memory.set_root(REQUESTED, requested);
        library_state(m).active.insert(text, Rc::new(self));
        unbuffer(m, name)
    }

    fn check_direction(&self, m: &Machine, name: Value, direction: Direction) -> Result<()> {
        match self.declaration.only {
            Some(Direction::In) if direction == Direction::Out => Err("written"),
            Some(Direction::Out) if direction == Direction::In => Err("read"),
            _ => Ok(()),
        }
        .map_err(|done| m.wrong(Code::Unit, name, &format!("on a unit that can be {done}")))
    }

    /// The block that holds the elements of a buffer, and where in it they begin.
    fn storage(&self, m: &Machine, array: Value) -> Result<(Value, usize)> {
        let named = if array.is_symbol() { m.memory.get(array, Value::SUBR)? } else { None };
        let block = named.unwrap_or(array);
        let form = self.declaration.form;
        let (first, size) = match (m.memory.kind(block), form) {
            (Some(Kind::String), Form::Symbolic) => (0, m.memory.capacity(block)),
            (Some(Kind::Vector), Form::Binary) => (0, m.memory.block_length(block)),
            (Some(Kind::Array), Form::Binary) => (1, m.memory.block_length(block) - 1),
            (_, Form::Symbolic) => {
                return Err(m.wrong(Code::Unit, array, "a string, as a BCD file's buffer is"));
            }
            (_, Form::Binary) => {
                return Err(m.wrong(Code::Unit, array, "an array, as a binary file's buffer is"));
            }
        };
        let record = self.declaration.record;
        if size < record {
            let why =
                format!("the buffer has room for {size}, but a record has {}", self.length(record));
            return Err(Code::Unit.error(why));
        }
        Ok((block, first))
    }

    fn buffer(&self, m: &mut Machine, name: Value) -> Result<(Value, usize)> {
        let indicator = m.memory.intern("BUFFER")?;
        let array = m.memory.get(name, indicator)?.ok_or_else(|| {
            Code::Unit
                .error(format!("{} has no buffer", m.memory.name(name)))
                .help("ENBUFFER gives it one")
        })?;
        self.storage(m, array)
    }

    fn length(&self, count: usize) -> String {
        counted(count, if self.declaration.form == Form::Binary { "word" } else { "character" })
    }

    fn check_length(&self, count: usize) -> Result<()> {
        let most = self.declaration.record;
        if count <= most {
            return Ok(());
        }
        let error =
            Code::Unit.error(format!("a record of {} is longer than {most}", self.length(count)));
        Err(error.help(format!("declare the file with (RECORD . {count})")))
    }
}

pub fn request(m: &mut Machine, name: Value) -> Result<Value> {
    let name = m.symbol(name)?;
    Active::connect(m, name)?.activate(m, name)
}

pub fn release(m: &mut Machine, name: Value) -> Result<Value> {
    active(m, name)?.connection.save(&mut m.io, None)?;
    let text = m.memory.name(name);
    let mut requested = m.memory.items(m.memory.root(REQUESTED))?;
    library_state(m).active.remove(&text);
    requested.retain(|&other| other != name);
    let requested = m.memory.uncounted_list(&requested)?;
    m.memory.set_root(REQUESTED, requested);
    take_buffer(m, name)
}

pub fn release_all(m: &mut Machine) -> Result<()> {
    m.memory.set_root(REQUESTED, Value::NIL);
    release_unlisted(m)
}

/// Releases the files that memory does not list as active.
pub fn release_unlisted(m: &mut Machine) -> Result<()> {
    let listed: Vec<_> = m
        .memory
        .items(m.memory.root(REQUESTED))?
        .into_iter()
        .map(|name| m.memory.name(name))
        .collect();
    let files = &mut library_state(m).active;
    let unlisted: Vec<_> = files.extract_if(.., |name, _| !listed.contains(name)).collect();
    let release = |(name, file): (String, Rc<Active>)| file.connection.close_unsaved(m, &name);
    unlisted.into_iter().map(release).fold(Ok(()), Result::and)
}

pub fn enbuffer(m: &mut Machine, name: Value, array: Value) -> Result<Value> {
    active(m, name)?.storage(m, array)?;
    let indicator = m.memory.intern("BUFFER")?;
    m.memory.put(name, indicator, array).map(|()| name)
}

pub fn unbuffer(m: &mut Machine, name: Value) -> Result<Value> {
    active(m, name).and_then(|_| take_buffer(m, name))
}

fn take_buffer(m: &mut Machine, name: Value) -> Result<Value> {
    let indicator = m.memory.intern("BUFFER")?;
    remove(m, name, indicator, 1).map(|_| name)
}

/// Moves by one record, forward if the count is positive.
fn step(m: &Machine, file: &Active, count: i64) -> Result<Record> {
    m.check_signals()?;
    if file.declaration.only == Some(Direction::Out) && file.connection.unit().is_none() {
        return Err(Code::Unit.error("the printer cannot be positioned"));
    }
    if count < 0 { file.connection.backspace() } else { file.connection.read(m, Transfer::Skip) }
}

fn end_of_data(m: &mut Machine, count: i64) -> Result<Value> {
    m.memory.intern(if count < 0 { "BOT" } else { "EOT" })
}

pub fn positionr(m: &mut Machine, name: Value, count: Value) -> Result<Value> {
    let file = active(m, name)?;
    let count = m.fixed(count)?;
    for _ in 0..count.unsigned_abs() {
        match step(m, &file, count)? {
            Record::Data(_) => {}
            Record::Mark => return m.memory.intern("EOF"),
            Record::End => return end_of_data(m, count),
        }
    }
    Ok(Value::NIL)
}

pub fn positionf(m: &mut Machine, name: Value, count: Value) -> Result<Value> {
    let file = active(m, name)?;
    let count = m.fixed(count)?;
    let mut marks = 0;
    while marks < count.unsigned_abs() {
        match step(m, &file, count)? {
            Record::Data(_) => {}
            Record::Mark => marks += 1,
            Record::End => return end_of_data(m, count),
        }
    }
    // Either way, the device ends just after the mark.
    if count < 0 {
        step(m, &file, 1)?;
    }
    Ok(Value::NIL)
}

/// The outcome of a transfer; `None` if the medium fails it in this way.
fn unless<T>(kind: ErrorKind, outcome: std::io::Result<T>) -> std::io::Result<Option<T>> {
    outcome.map(Some).or_else(|why| if why.kind() == kind { Ok(None) } else { Err(why) })
}

pub fn movein(m: &mut Machine, name: Value) -> Result<Value> {
    let file = active(m, name)?;
    file.check_direction(m, name, Direction::In)?;
    let (block, first) = file.buffer(m, name)?;
    let record = file.declaration.record;
    file.connection.note_read(m);
    let channel = file.connection.source(&m.io);
    let transfer = file.declaration.form.transfer();
    let found = channel
        .unit
        .reading(|device| unless(ErrorKind::InvalidData, device.read_block(transfer)))?;
    let bytes = match found {
        Some(Record::Data(bytes)) => bytes,
        Some(Record::Mark) => return m.memory.intern("EOF"),
        Some(Record::End) => return m.memory.intern("EOT"),
        None => return m.memory.intern("REDUND"),
    };
    if file.declaration.form == Form::Symbolic {
        let mut text = utf8_or_latin1(&bytes);
        let line = Rc::new(channel.line_just_read(text.clone()));
        let length = text.trim_end_matches(' ').chars().count();
        file.check_length(length)
            .map_err(|error| error.in_data(line.place(record + 1, length - record)))?;
        file.latest.replace(Some(line));
        if file.declaration.device == Device::Cards {
            text.extend(std::iter::repeat_n(' ', record.saturating_sub(text.chars().count())));
        }
        m.memory.set_string(block, &text);
        return Ok(Value::NIL);
    }
    let Ok(words) = words(&bytes) else { return m.memory.intern("REDUND") };
    file.check_length(words.len())?;
    for index in 0..record {
        let number =
            words.get(index).map(|&word| m.memory.allocate_number(Number::Fixed(word.signed())));
        let value = number.unwrap_or(Ok(Value::NIL))?;
        m.memory.set_element(block, first + index, value);
    }
    Ok(Value::NIL)
}

/// The line of an active file that has this text, if MOVEIN has just read one.
pub fn line_moved_in(m: &mut Machine, text: &str) -> Option<Rc<InputLine>> {
    let mut lines =
        library_state(m).active.values().filter_map(|file| file.latest.borrow().clone());
    lines.find(|line| line.text.trim_end() == text.trim_end())
}

pub fn moveout(m: &mut Machine, name: Value) -> Result<Value> {
    let file = active(m, name)?;
    file.check_direction(m, name, Direction::Out)?;
    let (block, first) = file.buffer(m, name)?;
    let bytes = if file.declaration.form == Form::Symbolic {
        let text = print_name(&m.memory, block);
        let line = text.trim_end_matches(' ');
        file.check_length(line.chars().count())?;
        if file.connection.framing == Framing::Tape { text.as_str() } else { line }.into()
    } else {
        let elements = (0..file.declaration.record)
            .map_while(|index| m.memory.element(block, first + index).some());
        let bytes = elements.map(|word| word_bytes(m, word)).collect::<Result<Vec<_>>>()?.concat();
        if bytes.len() < WORD_BYTES {
            return Err(
                Code::Unit.error(format!("the buffer of {} holds no word", m.memory.name(name)))
            );
        }
        bytes
    };
    file.connection.usage.set(Usage::Written);
    let written = match file.connection.unit() {
        Some(unit) if !unit.access.writes => None,
        Some(unit) => {
            unit.moving(|device| unless(ErrorKind::PermissionDenied, device.write(&bytes)))?
        }
        None => Some(file.connection.write(m, &bytes)?),
    };
    written.map_or_else(|| m.memory.intern("REDUND"), |()| Ok(Value::NIL))
}

pub fn weof(m: &mut Machine, name: Value) -> Result<Value> {
    let file = active(m, name)?;
    file.check_direction(m, name, Direction::Out)?;
    file.connection.write_mark().map(|()| Value::NIL)
}

/// Given a number, it is LISP 1.5's REWIND.
pub fn rewind(m: &mut Machine, name: Value) -> Result<Value> {
    if m.memory.as_number(name).is_some() {
        return io::rewind(m, name);
    }
    active(m, name)?.connection.rewind().map(|()| Value::NIL)
}
