//! Property lists, definitions and the object list.

use super::functionals::found_or_call;
use super::lists::rplacd;
use crate::error::{Code, Result};
use crate::executor::{Builtin, Machine, Primitive, make_array, routine, subr0, subr1, subr2};
use crate::memory::{Role, Value, Walker};
use smallvec::SmallVec;

const GENSYM_COUNT: &str = "gensym count";

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr1("DEFINE", "Gives each name in a list of (name function) its EXPR.", |m, x| deflist(m, x, Value::EXPR)),
    subr2("DEFLIST", "Gives each name in a list of (name value) that value under the indicator y.", deflist).destructive(),
    subr2("GET", "What follows the indicator y on the property list of x, or NIL.", |m, x, y| Ok(m.memory.get(x, y)?.unwrap_or(Value::NIL))).frameless().inline(Primitive::Get),
    routine("PROP", 3, "The rest of x's property list after y, or else the value of the function z.", |m, &mut [x, y, z, ..], _| Ok(found_or_call(m.memory.property_cell(x, y)?, z))).needs(2),
    subr2("ATTRIB", "Joins y to the end of x or its property list, and gives y.", |m, x, y| rplacd(m, m.memory.last_cell(m.memory.cdr(x))?.unwrap_or(x), y).map(|_| y)).destructive(),
    subr2("CSET", "Makes y the APVAL of the symbol x.", cset).destructive(),
    subr2("REMPROP", "Removes the indicator y, and what follows it, from x's property list.", |m, x, y| remove(m, x, y, 1)).destructive(),
    subr2("FLAG", "Puts the flag y on each symbol in the list x.", flag).destructive(),
    subr2("REMFLAG", "Removes the flag y from each symbol in the list x.", remflag).destructive(),
    subr0("GENSYM", "A new symbol, G00001 and so on, that is not on the object list.", gensym),
    subr1("REMOB", "Takes the symbol x off the object list.", remob),
    subr1("ARRAY", "Makes each array in a list of (name dimensions LIST).", array),
];

/// A list that is seldom long, and so is seldom allocated.
pub type Few<T> = SmallVec<[T; 8]>;

/// The first two elements of each list in a list, the first being a symbol.
#[inline]
fn entries(m: &Machine, list: Value) -> Result<Few<(Value, Value)>> {
    let mut entries = Few::new();
    for &entry in &list_items(m, list)? {
        let name = m.memory.car(entry);
        let value = m.memory.split(entry).and_then(|(_, rest)| m.memory.split(rest));
        let (value, _) = value.filter(|_| name.is_symbol()).ok_or_else(|| {
            m.wrong(Code::BadArgument, entry, "a list of a name and its definition")
                .at(m.place_in(entry, None))
                .help("count the parentheses: DEFINE (( (NAME (LAMBDA (X) ...)) ))")
        })?;
        entries.push((name, value));
    }
    Ok(entries)
}

fn names_of(m: &mut Machine, entries: &[(Value, Value)]) -> Result<Value> {
    let names = entries
        .iter()
        .try_rfold(Value::NIL, |rest, &(name, _)| m.memory.allocate_cons(name, rest))?;
    m.memory.keep(names)
}

/// The elements of a list, where an atom in its place is surely a slip.
#[inline]
pub fn list_items(m: &Machine, list: Value) -> Result<Few<Value>> {
    if list.is_atom() && !list.is_nil() {
        return Err(m.wrong(Code::BadArgument, list, "a list"));
    }
    let mut walker = Walker::new(list);
    let mut items = Few::new();
    while let Some(cell) = walker.next(&m.memory)? {
        items.push(m.memory.car(cell));
    }
    Ok(items)
}

pub fn symbols(m: &Machine, list: Value) -> Result<Few<Value>> {
    list_items(m, list)?.into_iter().map(|item| m.symbol(item)).collect()
}

pub fn deflist(m: &mut Machine, list: Value, indicator: Value) -> Result<Value> {
    let entries = entries(m, list)?;
    for &(name, value) in &entries {
        m.memory.put(name, indicator, value)?;
    }
    names_of(m, &entries)
}

pub fn cset(m: &mut Machine, name: Value, value: Value) -> Result<Value> {
    let name = m.symbol(name)?;
    // An APVAL would hide a library's variable, which the library would go on using.
    if m.meaning(name)?.as_variable == Role::Locative {
        m.assign(name, value, Code::SetUnbound)?;
        return m.memory.list(&[value]);
    }
    m.set_apval(name, value)
}

/// Unlinks each occurrence of an indicator, with the `values` elements after it.
pub fn remove(m: &mut Machine, holder: Value, indicator: Value, values: usize) -> Result<Value> {
    m.memory.length(m.memory.cdr(holder))?;
    let mut walker = Walker::new(m.memory.cdr(holder));
    let mut previous = holder;
    while let Some(cell) = walker.next(&m.memory)? {
        if m.memory.car(cell) == indicator {
            (0..values).try_for_each(|_| walker.next(&m.memory).map(drop))?;
            m.memory.set_cdr(previous, walker.rest);
        } else {
            previous = cell;
        }
    }
    Ok(Value::NIL)
}

pub fn flag(m: &mut Machine, names: Value, flag: Value) -> Result<Value> {
    for name in symbols(m, names)? {
        if m.memory.property_cell(name, flag)?.is_none() {
            let properties = m.memory.properties(name);
            let properties = m.memory.allocate_cons(flag, properties)?;
            m.memory.set_cdr(name, properties);
        }
    }
    Ok(Value::NIL)
}

pub fn remflag(m: &mut Machine, names: Value, flag: Value) -> Result<Value> {
    symbols(m, names)?.into_iter().try_fold(Value::NIL, |_, name| remove(m, name, flag, 0))
}

fn gensym(m: &mut Machine) -> Result<Value> {
    let count = m.memory.root(GENSYM_COUNT).as_small().unwrap_or_default() as u32 % 99_999 + 1;
    m.memory.set_root(GENSYM_COUNT, Value::count(count));
    let digit = |power: u32| b'0' + (count / power % 10) as u8;
    let name = [b'G', digit(10_000), digit(1000), digit(100), digit(10), digit(1)];
    m.memory.uninterned(str::from_utf8(&name).expect("it is ASCII"))
}

fn remob(m: &mut Machine, name: Value) -> Result<Value> {
    let name = m.symbol(name)?;
    m.memory.remove_name(name);
    Ok(Value::NIL)
}

fn array(m: &mut Machine, declarations: Value) -> Result<Value> {
    let entries = entries(m, declarations)?;
    for &(name, dimensions) in &entries {
        let dimensions =
            if dimensions.is_cell() { m.memory.items(dimensions)? } else { vec![dimensions] };
        let array = make_array(m, &dimensions)?;
        m.memory.put(name, Value::SUBR, array)?;
    }
    names_of(m, &entries)
}
