//! The functions on read tables, and GETSYNTAX and SETSYNTAX, which serve terminal tables too.

use super::choice::Choice;
use super::fault::{as_character, character, code_list, illegal};
use super::read_table::{CharacterSyntax, Class, Macro, ReadTable};
use super::table::{self, SyntaxTable};
use super::terminal_table::{TerminalClass, TerminalTable};
use crate::error::Result;
use crate::executor::{Builtin, Machine, subr1, subr2, subr3};
use crate::memory::Value;

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr1("READTABLEP", "x if it is a read table, or else NIL.", table::test::<ReadTable>),
    subr1("GETREADTABLE", "The read table x; NIL is the primary one, and T the system's.", table::get::<ReadTable>).needs(0),
    subr2("SETREADTABLE", "Makes x the primary read table, or if y the system's, and gives the old one.", |m, x, y| table::install::<ReadTable>(m, x, m.truth_of(!y.is_nil()))).needs(1),
    subr2("RESETREADTABLE", "Makes the read table x like y, which may be ORIG.", table::reset::<ReadTable>).needs(0),
    subr1("COPYREADTABLE", "A copy of the read table x, which may be ORIG.", table::copy::<ReadTable>).needs(0),
    subr2("READMACROS", "(READMACROS flag table): turns read macros on or off, and gives the old flag.", |m, x, y| ReadTable::of(m, y).map(|table| table.enable_macros(m, !x.is_nil()))).needs(0),
    subr2("GETSYNTAX", "(GETSYNTAX x table): the class of the character x, or the codes in the class x.", get_syntax).needs(1),
    subr3("SETSYNTAX", "(SETSYNTAX char class table): gives a character a class or a read macro, and gives the old one.", set_syntax).needs(2),
    subr1("GETBRK", "The codes of the break characters of the read table x.", |m, x| codes(m, x, CharacterSyntax::is_break)).needs(0),
    subr1("GETSEPR", "The codes of the separators of the read table x.", |m, x| codes(m, x, CharacterSyntax::is_separator)).needs(0),
    subr3("SETBRK", "(SETBRK chars flag table): sets the break characters; flag 1 adds to them, and 0 takes away.", |m, x, y, z| set_group(m, Class::Break, x, y, z)).needs(0),
    subr3("SETSEPR", "(SETSEPR chars flag table): sets the separators; flag 1 adds to them, and 0 takes away.", |m, x, y, z| set_group(m, Class::Separator, x, y, z)).needs(0),
];

/// Whether a call is about a terminal table. The class decides; one that fits both kinds of table
/// leaves it to the table.
fn is_for_terminal(m: &Machine, class: Value, table: Value) -> bool {
    let is_read_class = Class::named(m, class).is_some()
        || m.memory.is_named(class, "BREAK")
        || class.is_cell()
        || ReadTable::recognise(m, class).is_some();
    let is_table = |value: Value| TerminalTable::recognise(m, value).is_some();
    TerminalClass::named(m, class).is_some() || is_table(class) || !is_read_class && is_table(table)
}

fn codes(m: &mut Machine, table: Value, test: impl Fn(CharacterSyntax) -> bool) -> Result<Value> {
    let characters = ReadTable::source(m, table)?.characters(m, test)?;
    code_list(m, characters)
}

fn get_syntax(m: &mut Machine, subject: Value, table: Value) -> Result<Value> {
    if let Some(character) = as_character(m, subject) {
        return match TerminalTable::recognise(m, table) {
            Some(table) => table.key(m, character).symbol(m),
            None => ReadTable::source(m, table)?.entry(m, character).description(m),
        };
    }
    if let Some(key) = TerminalClass::named(m, subject) {
        let table = TerminalTable::source(m, table)?;
        let characters: Vec<char> =
            ('\0'..='\x7f').filter(|&each| table.key(m, each) == key).collect();
        return code_list(m, characters);
    }
    match Class::named(m, subject) {
        Some(class) => codes(m, table, |entry| entry == CharacterSyntax::Basic(class)),
        None if m.memory.is_named(subject, "BREAK") => codes(m, table, CharacterSyntax::is_break),
        None => Err(illegal(m, subject, "a character or a syntax class")),
    }
}

/// The table and character whose syntax `class` asks to be copied: the same character of another
/// table, or another character of the same table.
fn model<T: SyntaxTable>(
    m: &mut Machine,
    class: Value,
    table: T,
    subject: char,
) -> Result<(T, char)> {
    let names_table = [Value::NIL, Value::T].contains(&class) || m.memory.is_named(class, "ORIG");
    if names_table || T::recognise(m, class).is_some() {
        return Ok((T::source(m, class)?, subject));
    }
    let other = as_character(m, class).ok_or_else(|| illegal(m, class, "a syntax class"))?;
    Ok((table, other))
}

fn set_syntax(m: &mut Machine, name: Value, class: Value, table: Value) -> Result<Value> {
    let subject = character(m, name)?;
    if is_for_terminal(m, class, table) {
        let table = TerminalTable::of(m, table)?;
        let key = match TerminalClass::named(m, class) {
            Some(key) => key,
            None => model(m, class, table, subject).map(|(table, other)| table.key(m, other))?,
        };
        if key != TerminalClass::Plain && !subject.is_ascii() {
            return Err(illegal(m, name, "an ASCII character, as an editing character must be"));
        }
        let old = table.key(m, subject);
        table.set_key(m, subject, key);
        return old.symbol(m);
    }
    let table = ReadTable::of(m, table)?;
    let old = table.entry(m, subject);
    let new = match Class::named(m, class) {
        Some(class) => CharacterSyntax::Basic(class),
        None if m.memory.is_named(class, "BREAK") => as_break(old),
        None if class.is_cell() => CharacterSyntax::Macro(Macro::described(m, class)?),
        None => model(m, class, table, subject).map(|(table, other)| table.entry(m, other))?,
    };
    let description = old.description(m)?;
    table.set(m, subject, new).map(|()| description)
}

/// A parenthesis, a string delimiter or a macro is left as it is.
fn as_break(entry: CharacterSyntax) -> CharacterSyntax {
    if entry.is_break() || matches!(entry, CharacterSyntax::Macro(_)) {
        entry
    } else {
        CharacterSyntax::Basic(Class::Break)
    }
}

/// SETBRK and SETSEPR.
fn set_group(
    m: &mut Machine,
    class: Class,
    list: Value,
    flag: Value,
    name: Value,
) -> Result<Value> {
    let is_member = if class == Class::Break {
        CharacterSyntax::is_break
    } else {
        CharacterSyntax::is_separator
    };
    let table = ReadTable::of(m, name)?;
    let listed: Vec<char> = match list {
        Value::T if name == Value::T => ReadTable::original(m)?.characters(m, is_member)?,
        Value::T => ReadTable::of(m, Value::T)?.characters(m, is_member)?,
        _ if list.is_atom() && !list.is_nil() => {
            return Err(illegal(m, list, "a list of characters"));
        }
        _ => m
            .memory
            .items(list)?
            .into_iter()
            .map(|item| character(m, item))
            .collect::<Result<_>>()?,
    };
    let (leaving, joining) = match flag.as_small() {
        Some(0) => (listed, Vec::new()),
        Some(1) => (Vec::new(), listed),
        _ if flag.is_nil() => {
            let mut others = table.characters(m, is_member)?;
            others.retain(|member| !listed.contains(member));
            (others, listed)
        }
        _ => return Err(illegal(m, flag, "NIL, 0 or 1")),
    };
    for character in leaving {
        table.set(m, character, CharacterSyntax::Basic(Class::Other))?;
    }
    for character in joining {
        let entry = if class == Class::Break {
            as_break(table.entry(m, character))
        } else {
            CharacterSyntax::Basic(class)
        };
        table.set(m, character, entry)?;
    }
    Ok(Value::NIL)
}
