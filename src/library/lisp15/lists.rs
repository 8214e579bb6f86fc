//! The elementary functions and the list functions.

use super::equal::equal;
use crate::error::{Code, Result};
use crate::executor::{Builtin, Machine, Primitive, subr1, subr2, subr3};
use crate::memory::{ListBuilder, Memory, Value, Walker};
use smallvec::SmallVec;

macro_rules! path {
    ($name:literal) => {
        subr1($name, "A composition of CAR and CDR, as the name spells it.", |m, x| {
            follow_path(m, $name, x)
        })
        .frameless()
        .inline(Primitive::Path)
    };
}

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr1("ATOM", "True if x is not a list cell.", |m, x| Ok(m.truth_of(x.is_atom()))).frameless().inline(Primitive::Atom),
    subr2("CONS", "A new cell whose CAR is x and whose CDR is y.", |m, x, y| m.memory.cons(x, y)).frameless().inline(Primitive::Cons),
    subr1("CAR", "The first part of x.", |m, x| follow_path(m, "CAR", x)).frameless().inline(Primitive::Car),
    subr1("CDR", "The second part of x; of a symbol, its property list.", |m, x| follow_path(m, "CDR", x)).frameless().inline(Primitive::Cdr),
    subr2("EQ", "True if x and y are one object, or equal fixed-point numbers.", |m, x, y| Ok(m.truth_of(m.memory.is_eq(x, y)))).frameless().inline(Primitive::Eq),
    subr2("EQUAL", "True if x and y are the same expression.", |m, x, y| Ok(m.truth_of(equal(&m.memory, x, y)))).frameless().inline(Primitive::Equal),
    subr1("NULL", "True if x is NIL.", null).frameless().inline(Primitive::Null),
    subr1("NOT", "True if x is false.", null).frameless().inline(Primitive::Null),
    path!("CAAR"), path!("CADR"), path!("CDAR"), path!("CDDR"),
    path!("CAAAR"), path!("CAADR"), path!("CADAR"), path!("CADDR"),
    path!("CDAAR"), path!("CDADR"), path!("CDDAR"), path!("CDDDR"),
    path!("CAAAAR"), path!("CAAADR"), path!("CAADAR"), path!("CAADDR"),
    path!("CADAAR"), path!("CADADR"), path!("CADDAR"), path!("CADDDR"),
    path!("CDAAAR"), path!("CDAADR"), path!("CDADAR"), path!("CDADDR"),
    path!("CDDAAR"), path!("CDDADR"), path!("CDDDAR"), path!("CDDDDR"),
    subr2("RPLACA", "Makes y the CAR of x, and gives x.", rplaca).destructive().inline(Primitive::Rplaca),
    subr2("RPLACD", "Makes y the CDR of x, and gives x.", rplacd).destructive().inline(Primitive::Rplacd),
    subr2("APPEND", "A copy of the list x, joined to y.", |m, x, y| m.memory.append(x, y)).frameless(),
    subr2("NCONC", "Joins y to the end of x itself.", nconc).destructive(),
    subr1("COPY", "A copy of x at every level.", |m, x| rebuild(m, x, |_, _| None)).frameless(),
    subr1("REVERSE", "The elements of x in the opposite order.", |m, x| m.memory.reverse(x)).frameless(),
    subr2("MEMBER", "True if an element of the list y is EQUAL to x.", member).frameless().inline(Primitive::Member),
    subr1("LENGTH", "How many elements x has.", |m, x| Ok(Value::count(m.memory.length(x)? as u32))).frameless(),
    subr2("EFFACE", "Cuts the first element EQUAL to x out of the list y.", efface).destructive(),
    subr2("PAIR", "The list of the pairs of corresponding elements of x and y.", pair).frameless(),
    subr3("SUBST", "A copy of z with x in place of each part EQUAL to y.", |m, x, y, z| rebuild(m, z, |memory, part| equal(memory, y, part).then_some(x))),
    subr2("SUBLIS", "A copy of y with the replacements that the a-list x gives.", sublis).frameless(),
    subr2("PROG2", "Its second argument.", |_, _, y| Ok(y)).frameless().inline(Primitive::Prog2),
    subr1("CP1", "A copy of a list of full words.", |m, x| m.memory.append(x, Value::NIL)),
];

fn null(m: &mut Machine, x: Value) -> Result<Value> {
    Ok(m.truth_of(x.is_nil()))
}

#[inline]
fn follow_path(m: &Machine, name: &str, value: Value) -> Result<Value> {
    name[1..name.len() - 1].bytes().try_rfold(value, |value, letter| {
        if value.is_nil() && m.is_later() {
            return Ok(Value::NIL);
        }
        if value.is_atom() && m.settings.strict {
            let wanted = "a list cell, so under --strict it has no CAR or CDR";
            let mut error = m.wrong(Code::PartOfAtom, value, wanted);
            if value.is_nil() {
                error = error.help("to have the CAR and CDR of NIL be NIL, run with --later");
            }
            return Err(error);
        }
        Ok(if letter == b'A' { m.memory.car(value) } else { m.memory.cdr(value) })
    })
}

fn rplaca(m: &mut Machine, x: Value, y: Value) -> Result<Value> {
    if x.is_atom() {
        return Err(m.wrong(Code::BadArgument, x, "a list cell, so it has no CAR to replace"));
    }
    m.memory.set_car(x, y);
    Ok(x)
}

pub fn rplacd(m: &mut Machine, x: Value, y: Value) -> Result<Value> {
    if x.is_atom() && !x.is_symbol() {
        return Err(m.wrong(
            Code::BadArgument,
            x,
            "a list cell or a symbol, so it has no CDR to replace",
        ));
    }
    m.memory.set_cdr(x, y);
    Ok(x)
}

/// A symbol other than NIL is, as on the 7090, the first cell of its property list.
pub fn nconc(m: &mut Machine, x: Value, y: Value) -> Result<Value> {
    if x.is_nil() {
        return Ok(y);
    }
    rplacd(m, m.memory.last_cell(m.memory.cdr(x))?.unwrap_or(x), y)?;
    Ok(x)
}

fn member(m: &mut Machine, x: Value, list: Value) -> Result<Value> {
    Ok(m.truth_of(m.memory.find_cell(list, |element| equal(&m.memory, x, element))?.is_some()))
}

fn efface(m: &mut Machine, x: Value, list: Value) -> Result<Value> {
    let mut walker = Walker::new(list);
    let mut previous = None;
    while let Some(cell) = walker.next(&m.memory)? {
        match previous.replace(cell) {
            _ if !equal(&m.memory, x, m.memory.car(cell)) => {}
            Some(previous) => return rplacd(m, previous, walker.rest).map(|_| list),
            None => return Ok(walker.rest),
        }
    }
    Ok(list)
}

fn pair(m: &mut Machine, x: Value, y: Value) -> Result<Value> {
    let firsts = m.memory.length(x)?;
    let seconds = m.memory.length(y)?;
    if firsts != seconds {
        let code = if firsts < seconds { Code::TooManyArguments } else { Code::TooFewArguments };
        return Err(code.error(format!("PAIR is given lists of {firsts} and {seconds} elements")));
    }
    let mut pairs = ListBuilder::new();
    let mut lists = (x, y);
    while let Some(((first, x), (second, y))) = m.memory.split(lists.0).zip(m.memory.split(lists.1))
    {
        let pair = m.memory.allocate_cons(first, second)?;
        pairs.push(&mut m.memory, pair)?;
        lists = (x, y);
    }
    Ok(pairs.finish())
}

fn sublis(m: &mut Machine, alist: Value, y: Value) -> Result<Value> {
    let mut pairs = SmallVec::<[(Value, Value); 32]>::new();
    let mut walker = Walker::new(alist);
    while let Some(cell) = walker.next(&m.memory)? {
        pairs.extend(m.memory.split(m.memory.car(cell)));
    }
    if pairs.is_empty() {
        return Ok(y);
    }
    let pairs = pairs.as_slice();
    rebuild(m, y, |memory, part| {
        let part = part.some()?;
        pairs.iter().find(|&&(old, _)| equal(memory, old, part)).map(|&(_, new)| new)
    })
}

/// A copy of an expression, in which `replacement` may give something else for any part. Each new
/// cell starts with the old one's halves, which are then replaced in their turn.
fn rebuild(
    m: &mut Machine,
    expression: Value,
    replacement: impl Fn(&Memory, Value) -> Option<Value>,
) -> Result<Value> {
    let mut unfinished = SmallVec::<[Value; 64]>::new();
    let copy_of = |memory: &mut Memory, part: Value, unfinished: &mut SmallVec<_>| match (
        replacement(memory, part),
        memory.split(part),
    ) {
        (None, Some((car, cdr))) => {
            memory.allocate_cons(car, cdr).inspect(|&it| unfinished.push(it))
        }
        (other, _) => Ok(other.unwrap_or(part)),
    };
    let copy = copy_of(&mut m.memory, expression, &mut unfinished)?;
    m.memory.keep(copy)?;
    while let Some(cell) = unfinished.pop() {
        m.check_signals()?;
        let memory = &mut m.memory;
        let old_car = memory.car(cell);
        let cdr = copy_of(memory, memory.cdr(cell), &mut unfinished)?;
        // The new CDR is stored first, so that the collector sees it while the CAR is copied.
        memory.fill_new_cell(cell, old_car, cdr);
        let car = copy_of(memory, old_car, &mut unfinished)?;
        memory.fill_new_cell(cell, car, cdr);
    }
    Ok(copy)
}
