//! The functions that name, open, position and close files.

use super::choice::{Choice, choices};
use super::fault::{Fault, fix, general_error, illegal, natural};
use super::file::File;
use super::medium::Medium;
use super::open_files::{close, find_open, primary_root};
use super::state::library_state;
use super::text::pname;
use crate::error::{Error, Result};
use crate::executor::{Builtin, Machine, subr_n, subr0, subr1, subr2, subr3, subr4};
use crate::io::{Channel, Mode};
use crate::memory::{MAX_NAME, Value};
use crate::units::{TextFile, failure};
use std::path::PathBuf;
use std::rc::Rc;

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr2("FULLNAME", "The full name of the file x, recognised as y: OLD, OLDEST or NEW; or NIL.", |m, x, y| recognition(m, y, Recognition::Old).and_then(|how| full_name(m, x, how))).needs(1),
    subr1("INFILEP", "The full name of the file x if it exists, or else NIL.", |m, x| full_name(m, x, Recognition::Old)),
    subr1("OUTFILEP", "The full name that a new file x would have, or else NIL.", |m, x| full_name(m, x, Recognition::New)),
    subr4("OPENFILE", "(OPENFILE file access recognition bytesize): opens it for INPUT, OUTPUT, BOTH or APPEND.", open_file).needs(2),
    subr3("OPENP", "(OPENP file access recognition): its full name if it is open that way; of NIL, all the open files.", openp).needs(0),
    subr1("INPUT", "Makes the open file x the primary input, and gives the old one.", |m, x| make_primary(m, x, Mode::Input)).needs(0),
    subr1("OUTPUT", "Makes the open file x the primary output, and gives the old one.", |m, x| make_primary(m, x, Mode::Output)).needs(0),
    subr1("INFILE", "Opens the file x, and does INPUT.", |m, x| open_needed(m, x, Mode::Input).and_then(|_| make_primary(m, x, Mode::Input))),
    subr1("OUTFILE", "Opens a new file x, and does OUTPUT.", |m, x| open_needed(m, x, Mode::Output).and_then(|_| make_primary(m, x, Mode::Output))),
    subr1("IOFILE", "Opens the file x for input and output, and gives its full name.", |m, x| open_needed(m, x, Mode::Both)?.name(m)),
    subr1("CLOSEF", "Closes the file x, and gives its full name. NIL is the primary input, or else output.", close_file).needs(0),
    subr0("CLOSEALL", "Closes all files but the dribble file, and gives their names.", close_all),
    subr1("GETFILEPTR", "How many bytes of the file x come before the next to be read or written.", |m, x| count(m, x, File::pointer)).needs(0),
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

fn usual_recognition(access: Mode) -> Recognition {
    if access == Mode::Output { Recognition::New } else { Recognition::Old }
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

pub fn medium(m: &mut Machine, name: Value) -> Result<Medium> {
    let text = spelling(m, name)?;
    Medium::named(&m.io.units, &text).map_err(|why| will_not_open(m, name, why))
}

pub fn full_name(m: &mut Machine, name: Value, how: Recognition) -> Result<Value> {
    let text = spelling(m, name)?;
    if let Some(file) = File::named(m, name) {
        return file.name(m);
    }
    let is_recognised = |medium: Medium| how == Recognition::New || medium.exists(&m.io.units);
    if Medium::named(&m.io.units, &text).is_ok_and(is_recognised) {
        m.memory.intern(&text.to_uppercase())
    } else {
        Ok(Value::NIL)
    }
}

/// `None` if an old file is wanted and there is none. A file that is open already stays as it is.
fn open(m: &mut Machine, name: Value, access: Mode, how: Recognition) -> Result<Option<File>> {
    let medium = medium(m, name)?;
    match File::named(m, name) {
        Some(file) if file.allows(access) => return Ok(Some(file)),
        Some(_) => return Err(will_not_open(m, name, "it is open already in another way")),
        None if how == Recognition::Old && !medium.exists(&m.io.units) => return Ok(None),
        None if m.io.channels().len() == MOST_OPEN => {
            return Err(Fault::TOO_MANY_FILES.raise(
                m,
                name,
                format!("{MOST_OPEN} files are open already"),
            ));
        }
        None => {}
    }
    match medium.open(&m.io.units, &m.memory.name(name), access, how == Recognition::New) {
        Ok(channel) => Ok(Some(File::Open(m.io.open(channel)))),
        Err(refusal) => {
            let mut error = Fault::WILL_NOT_OPEN.raise(m, name, &refusal.note.message);
            error.note.help = refusal.note.help.clone();
            Err(error)
        }
    }
}

fn open_needed(m: &mut Machine, name: Value, access: Mode) -> Result<File> {
    open(m, name, access, usual_recognition(access))?.ok_or_else(|| not_found(m, name))
}

fn open_file(m: &mut Machine, name: Value, access: Value, how: Value, _: Value) -> Result<Value> {
    let access = Mode::required(m, access)?;
    let how = recognition(m, how, usual_recognition(access))?;
    open(m, name, access, how)?.map_or(Ok(Value::NIL), |file| file.name(m))
}

fn is_dribble(m: &mut Machine, file: &Rc<Channel>) -> bool {
    library_state(m).dribble.as_ref().is_some_and(|dribble| Rc::ptr_eq(dribble, file))
}

/// The names of the files that are open in some way or in this one, but for the dribble file.
fn open_names(m: &mut Machine, access: Option<Mode>) -> Result<Vec<Value>> {
    let mut open = m.io.channels().to_vec();
    open.retain(|file| {
        !is_dribble(m, file) && access.is_none_or(|access| file.mode.allows(access))
    });
    open.into_iter().map(|file| File::Open(file).name(m)).collect()
}

fn openp(m: &mut Machine, name: Value, access: Value, _: Value) -> Result<Value> {
    let access = access.some().map(|access| Mode::required(m, access)).transpose()?;
    if name.is_nil() {
        return open_names(m, access).and_then(|names| m.memory.list(&names));
    }
    if !name.is_symbol() {
        return Err(illegal(m, name, "the name of a file, which is a symbol"));
    }
    let file = File::named(m, name).filter(|file| access.is_none_or(|access| file.allows(access)));
    file.map_or(Ok(Value::NIL), |file| file.name(m))
}

fn make_primary(m: &mut Machine, name: Value, direction: Mode) -> Result<Value> {
    let new = File::checked(m, name, direction)?;
    let full_name = if new.channel().is_some() { new.name(m)? } else { Value::NIL };
    let old = File::any(m, Value::NIL, direction)?;
    m.memory.set_root(primary_root(direction), full_name);
    old.name(m)
}

fn close_file(m: &mut Machine, name: Value) -> Result<Value> {
    let mut file = File::any(m, name, Mode::Input)?;
    if file.channel().is_none() {
        file = File::any(m, name, Mode::Output)?;
    }
    match file.channel().filter(|channel| !is_dribble(m, channel)) {
        Some(channel) => close(m, channel).and_then(|()| file.name(m)),
        None => Ok(Value::NIL),
    }
}

fn close_all(m: &mut Machine) -> Result<Value> {
    let names = open_names(m, None)?;
    names.iter().try_for_each(|&name| close_file(m, name).map(drop))?;
    m.memory.list(&names)
}

fn end_pointer(file: &File, m: &mut Machine) -> u64 {
    file.channel().map_or(file.pointer(m), |channel| channel.end_pointer())
}

fn count(m: &mut Machine, name: Value, counter: fn(&File, &mut Machine) -> u64) -> Result<Value> {
    let count = counter(&File::any(m, name, Mode::Input)?, m);
    m.memory.integer(count as i64)
}

fn disc_file(m: &mut Machine, file: &File) -> Result<Rc<Channel>> {
    if let File::Open(channel) = file
        && channel.is_random_access()
    {
        return Ok(channel.clone());
    }
    let name = file.name(m)?;
    Err(Fault::GENERAL.wrong(m, name, "a disc file, so its pointer cannot be set"))
}

fn random_access(m: &mut Machine, name: Value) -> Result<Value> {
    let file = File::any(m, name, Mode::Input)?;
    if file.channel().is_some_and(|channel| channel.is_random_access()) {
        file.name(m)
    } else {
        Ok(Value::NIL)
    }
}

fn set_pointer(m: &mut Machine, name: Value, pointer: Value) -> Result<Value> {
    let file = File::any(m, name, Mode::Input)?;
    let file = disc_file(m, &file)?;
    let new = if fix(m, pointer)? == -1 { file.end_pointer() } else { natural(m, pointer)? as u64 };
    file.pointer.set(new);
    Ok(pointer)
}

fn position(m: &mut Machine, name: Value, column: Value) -> Result<Value> {
    let file = File::any(m, name, Mode::Output)?;
    let old = file.column(m).get();
    if !column.is_nil() {
        let new =
            u32::try_from(fix(m, column)?).map_err(|_| illegal(m, column, "a column"))? as usize;
        file.column(m).set(new);
    }
    m.memory.integer(old as i64)
}

fn search(m: &mut Machine, arguments: &[Value]) -> Result<Value> {
    let [pattern, name, start, end, skip, tail] =
        std::array::from_fn(|index| arguments.get(index).copied().unwrap_or(Value::NIL));
    let file = File::input(m, name)?;
    let file = disc_file(m, &file)?;
    let length = file.end_pointer();
    let mut bound = |given: Value, default: u64| {
        let bound = if given.is_nil() { default as i64 } else { fix(m, given)? };
        let bound = u64::try_from(bound).ok().filter(|&bound| bound <= length);
        bound.ok_or_else(|| general_error(m, "Attempt to read past end of file", Value::NIL))
    };
    let mut start = bound(start, file.pointer.get())?;
    let end = bound(end, length)?;
    let wild =
        skip.some().map(|skip| pname(m, skip)).transpose()?.and_then(|skip| skip.chars().next());
    let pattern = pname(m, pattern)?;
    start = start.max(file.on_bytes(|text| Ok(text.start))?.unwrap_or(0));
    while start < end {
        m.check_signals()?;
        if let Some(after) = file.on_bytes(|text| match_at(text, start, &pattern, wild))?.flatten()
        {
            file.pointer.set(if tail.is_nil() { start } else { after });
            return m.memory.integer(file.pointer.get() as i64);
        }
        start =
            file.on_bytes(|text| text.character_at(start))?.flatten().map_or(end, |(_, next)| next);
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
    let source = File::input(m, from)?;
    let sink = File::output(m, to)?;
    let count = fix(m, end)?.saturating_sub(fix(m, start)?);
    set_pointer(m, from, start)?;
    if count < 0 {
        let count = m.memory.integer(count)?;
        return Err(general_error(m, "Negative number of bytes to copy", count));
    }
    let end = source.pointer(m).saturating_add(count as u64);
    if let (Some(from), Some(to)) = (source.channel(), sink.channel())
        && !Rc::ptr_eq(from, to)
    {
        from.copy_bytes(to, end)?;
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
    let path = match medium(m, name)?.path() {
        Some(path) if name != Value::T => path.to_owned(),
        _ => return Err(general_error(m, "Not a file on the volume", name)),
    };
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
    library_state(m).dribble.clone().map_or(Ok(Value::NIL), |file| File::Open(file).name(m))
}

fn dribble(m: &mut Machine, name: Value) -> Result<Value> {
    let old = dribble_file(m)?;
    if let Some(channel) = library_state(m).dribble.clone() {
        close(m, &channel)?;
        library_state(m).dribble = None;
    }
    if !name.is_nil() {
        library_state(m).dribble = open_needed(m, name, Mode::Output)?.channel().cloned();
    }
    Ok(old)
}
