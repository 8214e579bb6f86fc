//! The functions that name, open, position and close files.

use super::channel::Channel;
use super::choice::{Choice, choices};
use super::fault::{Fault, fix, general_error, illegal, natural};
use super::file::{Access, File, Handle};
use super::medium::Medium;
use super::open_files::{close, find_open, primary_root};
use super::state::library_state;
use super::text::pname;
use crate::error::{Error, Result};
use crate::executor::{Builtin, Machine, subr_n, subr0, subr1, subr2, subr3, subr4};
use crate::memory::{MAX_NAME, Value};
use crate::units::{TextFile, failure};
use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr2("FULLNAME", "The full name of the file x, recognised as y: OLD, OLDEST or NEW; or NIL.", |m, x, y| recognition(m, y, Recognition::Old).and_then(|how| full_name(m, x, how))).needs(1),
    subr1("INFILEP", "The full name of the file x if it exists, or else NIL.", |m, x| full_name(m, x, Recognition::Old)),
    subr1("OUTFILEP", "The full name that a new file x would have, or else NIL.", |m, x| full_name(m, x, Recognition::New)),
    subr4("OPENFILE", "(OPENFILE file access recognition bytesize): opens it for INPUT, OUTPUT, BOTH or APPEND.", open_file).needs(2),
    subr3("OPENP", "(OPENP file access recognition): its full name if it is open that way; of NIL, all the open files.", openp).needs(0),
    subr1("INPUT", "Makes the open file x the primary input, and gives the old one.", |m, x| make_primary(m, x, Access::Input)).needs(0),
    subr1("OUTPUT", "Makes the open file x the primary output, and gives the old one.", |m, x| make_primary(m, x, Access::Output)).needs(0),
    subr1("INFILE", "Opens the file x, and does INPUT.", |m, x| open_needed(m, x, Access::Input).and_then(|_| make_primary(m, x, Access::Input))),
    subr1("OUTFILE", "Opens a new file x, and does OUTPUT.", |m, x| open_needed(m, x, Access::Output).and_then(|_| make_primary(m, x, Access::Output))),
    subr1("IOFILE", "Opens the file x for input and output, and gives its full name.", |m, x| open_needed(m, x, Access::Both)?.name(m)),
    subr1("CLOSEF", "Closes the file x, and gives its full name. NIL is the primary input, or else output.", close_file).needs(0),
    subr0("CLOSEALL", "Closes all files but the dribble file, and gives their names.", close_all),
    subr1("GETFILEPTR", "How many bytes of the file x come before the next to be read or written.", |m, x| count(m, x, Channel::pointer)).needs(0),
    subr1("GETEOFPTR", "How many bytes the file x has.", |m, x| count(m, x, end_pointer)).needs(0),
    subr2("SETFILEPTR", "Moves the pointer of the file x to y; -1 is the end.", set_pointer),
    subr1("RANDACCESSP", "The full name of the open file x if its pointer can be set, or else NIL.", random_access).needs(0),
    subr2("POSITION", "The column of the file x. With y, sets it and prints nothing.", position).needs(0),
    subr_n("FILEPOS", (1, 6), "(FILEPOS pattern file start end skip tail): moves to where the pattern next begins; skip is a wild card.", search),
    subr4("COPYBYTES", "(COPYBYTES infile outfile start end): copies the bytes from start up to end.", copy_bytes),
    subr1("DELFILE", "Deletes the file x, and gives its full name.", delete),
    subr2("RENAMEFILE", "Renames the file x to y, and gives that name; NIL if x is absent or y exists.", rename),
    subr1("DRIBBLE", "Copies what the file T reads and prints to a new file x; NIL stops. Gives the old dribble file.", dribble).needs(0),
    subr0("DRIBBLEFILE", "The name of the dribble file, or NIL.", dribble_file),
];

const MOST_OPEN: usize = 16;

choices! {
    /// The volume keeps one version of a file. So OLDEST is OLD, and NEW replaces what there was.
    Recognition { Old "OLD" "OLDEST", New "NEW", }
}

fn recognition(m: &mut Machine, word: Value, default: Recognition) -> Result<Recognition> {
    if word.is_nil() { Ok(default) } else { Recognition::required(m, word) }
}

fn usual_recognition(access: Access) -> Recognition {
    if access == Access::Output { Recognition::New } else { Recognition::Old }
}

fn spelling(m: &mut Machine, name: Value) -> Result<String> {
    // The full name, in upper case, must be a symbol too.
    let text = m
        .memory
        .as_name(name)
        .filter(|text| !name.is_nil() && text.to_uppercase().chars().count() <= MAX_NAME);
    text.ok_or_else(|| Fault::NOT_SYMBOL.wrong(m, name, "the name of a file, which is a symbol"))
}

fn will_not_open(m: &mut Machine, name: Value, why: impl std::fmt::Display) -> Error {
    let message = format!("{} cannot be opened: {why}", m.brief(name));
    Fault::WILL_NOT_OPEN.raise(m, name, message)
}

pub fn not_found(m: &mut Machine, name: Value) -> Error {
    Fault::NOT_FOUND.wrong(m, name, "a file on the volume")
}

fn medium(m: &mut Machine, name: Value) -> Result<Medium> {
    let text = spelling(m, name)?;
    Medium::named(&m.io.units, &text).map_err(|why| will_not_open(m, name, why))
}

pub fn full_name(m: &mut Machine, name: Value, how: Recognition) -> Result<Value> {
    let text = spelling(m, name)?;
    if let Some(channel) = Channel::named(m, name) {
        return channel.name(m);
    }
    let is_recognised = |medium: Medium| how == Recognition::New || medium.exists(&m.io.units);
    if Medium::named(&m.io.units, &text).is_ok_and(is_recognised) {
        m.memory.intern(&text.to_uppercase())
    } else {
        Ok(Value::NIL)
    }
}

/// `None` if an old file is wanted and there is none. A file that is open already stays as it is.
fn open(m: &mut Machine, name: Value, access: Access, how: Recognition) -> Result<Option<Channel>> {
    let medium = medium(m, name)?;
    match Channel::named(m, name) {
        Some(channel) if channel.allows(access) => return Ok(Some(channel)),
        Some(_) => return Err(will_not_open(m, name, "it is open already in another way")),
        None if how == Recognition::Old && !medium.exists(&m.io.units) => return Ok(None),
        None if library_state(m).files.len() == MOST_OPEN => {
            return Err(Fault::TOO_MANY_FILES.raise(
                m,
                name,
                format!("{MOST_OPEN} files are open already"),
            ));
        }
        None => {}
    }
    let file =
        File::open(&m.io.units, &m.memory.name(name), medium, access, how == Recognition::New);
    let file = Rc::new(RefCell::new(file.map_err(|why| will_not_open(m, name, why))?));
    library_state(m).files.push(file.clone());
    Ok(Some(Channel::File(file)))
}

fn open_needed(m: &mut Machine, name: Value, access: Access) -> Result<Channel> {
    open(m, name, access, usual_recognition(access))?.ok_or_else(|| not_found(m, name))
}

fn open_file(m: &mut Machine, name: Value, access: Value, how: Value, _: Value) -> Result<Value> {
    let access = Access::required(m, access)?;
    let how = recognition(m, how, usual_recognition(access))?;
    open(m, name, access, how)?.map_or(Ok(Value::NIL), |channel| channel.name(m))
}

fn is_dribble(m: &mut Machine, file: &Handle) -> bool {
    library_state(m).dribble.as_ref().is_some_and(|dribble| Rc::ptr_eq(dribble, file))
}

/// The names of the files that are open in some way or in this one, but for the dribble file.
fn open_names(m: &mut Machine, access: Option<Access>) -> Result<Vec<Value>> {
    let mut open = library_state(m).files.clone();
    open.retain(|file| {
        !is_dribble(m, file) && access.is_none_or(|access| file.borrow().access.allows(access))
    });
    open.into_iter().map(|file| Channel::File(file).name(m)).collect()
}

fn openp(m: &mut Machine, name: Value, access: Value, _: Value) -> Result<Value> {
    let access = access.some().map(|access| Access::required(m, access)).transpose()?;
    if name.is_nil() {
        return open_names(m, access).and_then(|names| m.memory.list(&names));
    }
    if !name.is_symbol() {
        return Err(illegal(m, name, "the name of a file, which is a symbol"));
    }
    let channel = Channel::named(m, name)
        .filter(|channel| access.is_none_or(|access| channel.allows(access)));
    channel.map_or(Ok(Value::NIL), |channel| channel.name(m))
}

fn make_primary(m: &mut Machine, name: Value, direction: Access) -> Result<Value> {
    let new = Channel::checked(m, name, direction)?;
    let full_name = if new.file().is_some() { new.name(m)? } else { Value::NIL };
    let old = Channel::any(m, Value::NIL, direction)?;
    m.memory.set_root(primary_root(direction), full_name);
    old.name(m)
}

fn close_file(m: &mut Machine, name: Value) -> Result<Value> {
    let mut channel = Channel::any(m, name, Access::Input)?;
    if channel.file().is_none() {
        channel = Channel::any(m, name, Access::Output)?;
    }
    match channel.file().filter(|file| !is_dribble(m, file)) {
        Some(file) => close(m, file).and_then(|()| channel.name(m)),
        None => Ok(Value::NIL),
    }
}

fn close_all(m: &mut Machine) -> Result<Value> {
    let names = open_names(m, None)?;
    names.iter().try_for_each(|&name| close_file(m, name).map(drop))?;
    m.memory.list(&names)
}

fn end_pointer(channel: &Channel, m: &mut Machine) -> u64 {
    channel.file().map_or(channel.pointer(m), |file| file.borrow().end())
}

fn count(
    m: &mut Machine,
    name: Value,
    counter: fn(&Channel, &mut Machine) -> u64,
) -> Result<Value> {
    let count = counter(&Channel::any(m, name, Access::Input)?, m);
    m.memory.integer(count as i64)
}

fn as_disc_file(channel: &Channel) -> Option<&Handle> {
    channel.file().filter(|file| file.borrow_mut().text().is_some())
}

fn disc_file(m: &mut Machine, channel: &Channel) -> Result<Handle> {
    let name = channel.name(m)?;
    let file = as_disc_file(channel).cloned();
    file.ok_or_else(|| Fault::GENERAL.wrong(m, name, "a disc file, so its pointer cannot be set"))
}

fn random_access(m: &mut Machine, name: Value) -> Result<Value> {
    let channel = Channel::any(m, name, Access::Input)?;
    as_disc_file(&channel).map_or(Ok(Value::NIL), |_| channel.name(m))
}

fn set_pointer(m: &mut Machine, name: Value, pointer: Value) -> Result<Value> {
    let channel = Channel::any(m, name, Access::Input)?;
    let file = disc_file(m, &channel)?;
    let new =
        if fix(m, pointer)? == -1 { file.borrow().end() } else { natural(m, pointer)? as u64 };
    file.borrow_mut().pointer = new;
    Ok(pointer)
}

fn position(m: &mut Machine, name: Value, column: Value) -> Result<Value> {
    let channel = Channel::any(m, name, Access::Output)?;
    let old = channel.column(m);
    if !column.is_nil() {
        let new =
            u32::try_from(fix(m, column)?).map_err(|_| illegal(m, column, "a column"))? as usize;
        match &channel {
            Channel::Terminal => m.io.line.set_column(new),
            Channel::File(file) => file.borrow_mut().column = new,
        }
    }
    m.memory.integer(old as i64)
}

fn search(m: &mut Machine, arguments: &[Value]) -> Result<Value> {
    let [pattern, name, start, end, skip, tail] =
        std::array::from_fn(|index| arguments.get(index).copied().unwrap_or(Value::NIL));
    let channel = Channel::input(m, name)?;
    let file = disc_file(m, &channel)?;
    let length = file.borrow().end();
    let mut bound = |given: Value, default: u64| {
        let bound = if given.is_nil() { default as i64 } else { fix(m, given)? };
        let bound = u64::try_from(bound).ok().filter(|&bound| bound <= length);
        bound.ok_or_else(|| general_error(m, "Attempt to read past end of file", Value::NIL))
    };
    let mut start = bound(start, file.borrow().pointer)?;
    let end = bound(end, length)?;
    let wild =
        skip.some().map(|skip| pname(m, skip)).transpose()?.and_then(|skip| skip.chars().next());
    let pattern = pname(m, pattern)?;
    let name = file.borrow().name.clone();
    let failed = |why| failure(&name, &why);
    let mut file = file.borrow_mut();
    while start < end
        && let Some(text) = file.text()
    {
        m.check_signals()?;
        start = start.max(text.start);
        if let Some(after) = match_at(text, start, &pattern, wild).map_err(failed)? {
            file.pointer = if tail.is_nil() { start } else { after };
            return m.memory.integer(file.pointer as i64);
        }
        start = text.character_at(start).map_err(failed)?.map_or(end, |(_, next)| next);
    }
    Ok(Value::NIL)
}

/// The pointer after the pattern, if it stands at this one.
fn match_at(
    text: &mut TextFile,
    mut pointer: u64,
    pattern: &str,
    wild: Option<char>,
) -> std::io::Result<Option<u64>> {
    for wanted in pattern.chars() {
        match text.character_at(pointer)? {
            Some((found, next)) if wanted == found || Some(wanted) == wild => pointer = next,
            _ => return Ok(None),
        }
    }
    Ok(Some(pointer))
}

fn copy_bytes(m: &mut Machine, from: Value, to: Value, start: Value, end: Value) -> Result<Value> {
    let source = Channel::input(m, from)?;
    let sink = Channel::output(m, to)?;
    let count = fix(m, end)?.saturating_sub(fix(m, start)?);
    set_pointer(m, from, start)?;
    if count < 0 {
        let count = m.memory.integer(count)?;
        return Err(general_error(m, "Negative number of bytes to copy", count));
    }
    let end = source.pointer(m).saturating_add(count as u64);
    if let (Some(from), Some(to)) = (source.file(), sink.file())
        && !Rc::ptr_eq(from, to)
    {
        let copied = from.borrow_mut().copy_bytes(&mut to.borrow_mut(), end);
        copied.map_err(|why| failure(&to.borrow().name, &why))?;
    }
    // The terminal and the devices take characters. This also meets the end of a short file.
    while source.pointer(m) < end {
        m.check_signals()?;
        let character = source.read_character(m)?;
        sink.write(m, character.encode_utf8(&mut [0; 4]))?;
    }
    Ok(Value::T)
}

/// The path of a file that is to be deleted or replaced whole, and so must not be in use.
pub fn idle_path(m: &mut Machine, name: Value) -> Result<PathBuf> {
    let path = medium(m, name)?.path().map(PathBuf::from).filter(|_| name != Value::T);
    let path = path.ok_or_else(|| general_error(m, "Not a file on the volume", name))?;
    if find_open(m, &m.memory.name(name)).is_some()
        || m.io.units.assigned_to(Some(&path)).next().is_some()
    {
        return Err(general_error(m, "File is open", name));
    }
    let freed = m.io.units.check_changeable(&path).and_then(|()| m.io.units.dismount(&path));
    freed.map_err(|why| failure(&m.memory.name(name), &why))?;
    Ok(path)
}

fn delete(m: &mut Machine, name: Value) -> Result<Value> {
    let path = idle_path(m, name)?;
    let full_name =
        full_name(m, name, Recognition::Old)?.some().ok_or_else(|| not_found(m, name))?;
    m.io.units.volume.delete(&path).map_err(|why| failure(&m.memory.name(name), &why))?;
    Ok(full_name)
}

fn rename(m: &mut Machine, old: Value, new: Value) -> Result<Value> {
    let from = idle_path(m, old)?;
    let to = idle_path(m, new)?;
    if !m.io.units.volume.exists(&from) || m.io.units.volume.exists(&to) {
        return Ok(Value::NIL);
    }
    m.io.units.volume.rename(&from, &to).map_err(|why| failure(&m.memory.name(new), &why))?;
    full_name(m, new, Recognition::Old)
}

fn dribble_file(m: &mut Machine) -> Result<Value> {
    library_state(m).dribble.clone().map_or(Ok(Value::NIL), |file| Channel::File(file).name(m))
}

fn dribble(m: &mut Machine, name: Value) -> Result<Value> {
    let old = dribble_file(m)?;
    library_state(m).dribble.clone().map_or(Ok(()), |file| close(m, &file))?;
    if !name.is_nil() {
        library_state(m).dribble = open_needed(m, name, Access::Output)?.file().cloned();
    }
    Ok(old)
}
