//! The elementary functions and the list functions.

use super::equal::equal;
use crate::error::{Code, Result};
use crate::executor::{Builtin, Machine, Primitive, subr1, subr2, subr3};
use crate::memory::{ListBuilder, Value, Walker};

macro_rules! path {
    ($name:literal) => {
        subr1($name, "A composition of CAR and CDR, as the name spells it.", |m, x| {
            follow_path(m, $name, x)
        })
        .inline(Primitive::Path)
    };
}

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr1("ATOM", "True if x is not a list cell.", |m, x| Ok(m.truth_of(x.is_atom()))).inline(Primitive::Atom),
    subr2("CONS", "A new cell whose CAR is x and whose CDR is y.", |m, x, y| m.memory.cons(x, y)).inline(Primitive::Cons),
    subr1("CAR", "The first part of x.", |m, x| follow_path(m, "CAR", x)).inline(Primitive::Car),
    subr1("CDR", "The second part of x; of a symbol, its property list.", |m, x| follow_path(m, "CDR", x)).inline(Primitive::Cdr),
    subr2("EQ", "True if x and y are one object, or equal fixed-point numbers.", |m, x, y| Ok(m.truth_of(m.memory.is_eq(x, y)))).inline(Primitive::Eq),
    subr2("EQUAL", "True if x and y are the same expression.", |m, x, y| Ok(m.truth_of(equal(&m.memory, x, y)))).inline(Primitive::Equal),
    subr1("NULL", "True if x is NIL.", null).inline(Primitive::Null),
    subr1("NOT", "True if x is false.", null).inline(Primitive::Null),
    path!("CAAR"), path!("CADR"), path!("CDAR"), path!("CDDR"),
    path!("CAAAR"), path!("CAADR"), path!("CADAR"), path!("CADDR"),
    path!("CDAAR"), path!("CDADR"), path!("CDDAR"), path!("CDDDR"),
    path!("CAAAAR"), path!("CAAADR"), path!("CAADAR"), path!("CAADDR"),
    path!("CADAAR"), path!("CADADR"), path!("CADDAR"), path!("CADDDR"),
    path!("CDAAAR"), path!("CDAADR"), path!("CDADAR"), path!("CDADDR"),
    path!("CDDAAR"), path!("CDDADR"), path!("CDDDAR"), path!("CDDDDR"),
    subr2("RPLACA", "Makes y the CAR of x, and gives x.", rplaca),
    subr2("RPLACD", "Makes y the CDR of x, and gives x.", rplacd),
    subr2("APPEND", "A copy of the list x, joined to y.", append).frameless(),
    subr2("NCONC", "Joins y to the end of x itself.", nconc),
    subr1("COPY", "A copy of x at every level.", |m, x| rebuild(m, x, |_, _| None)),
    subr1("REVERSE", "The elements of x in the opposite order.", reverse).frameless(),
    subr2("MEMBER", "True if an element of the list y is EQUAL to x.", member).frameless(),
    subr1("LENGTH", "How many elements x has.", |m, x| Ok(Value::count(m.memory.length(x)? as u32))).frameless(),
    subr2("EFFACE", "Cuts the first element EQUAL to x out of the list y.", efface),
    subr2("PAIR", "The list of the pairs of corresponding elements of x and y.", pair),
    subr3("SUBST", "A copy of z with x in place of each part EQUAL to y.", |m, x, y, z| rebuild(m, z, |m, part| equal(&m.memory, y, part).then_some(x))),
    subr2("SUBLIS", "A copy of y with the replacements that the a-list x gives.", sublis),
    subr2("PROG2", "Its second argument.", |_, _, y| Ok(y)).frameless(),
    subr1("CP1", "A copy of a list of full words.", |m, x| append(m, x, Value::NIL)),
];

fn null(m: &mut Machine, x: Value) -> Result<Value> {
    Ok(m.truth_of(x.is_nil()))
}

#[inline]
fn follow_path(m: &Machine, name: &str, value: Value) -> Result<Value> {
    name[1..name.len() - 1].bytes().try_rfold(value, |value, letter| {
        if value.is_atom() && m.settings.strict {
            return Err(m.wrong(
                Code::PartOfAtom,
                value,
                "a list cell, so under --strict it has no CAR or CDR",
            ));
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

fn append(m: &mut Machine, x: Value, y: Value) -> Result<Value> {
    let (mut walker, mut copy) = (Walker::new(x), ListBuilder::new());
    while let Some(cell) = walker.next(&m.memory)? {
        let element = m.memory.car(cell);
        copy.push(&mut m.memory, element)?;
    }
    Ok(copy.finish_with(&mut m.memory, y))
}

/// A symbol other than NIL is, as on the 7090, the first cell of its property list.
pub fn nconc(m: &mut Machine, x: Value, y: Value) -> Result<Value> {
    if x.is_nil() {
        return Ok(y);
    }
    rplacd(m, m.memory.last_cell(m.memory.cdr(x))?.unwrap_or(x), y)?;
    Ok(x)
}

fn reverse(m: &mut Machine, x: Value) -> Result<Value> {
    let (mut walker, mut reversed) = (Walker::new(x), Value::NIL);
    while let Some(cell) = walker.next(&m.memory)? {
        let element = m.memory.car(cell);
        reversed = m.memory.allocate_cons(element, reversed)?;
    }
    Ok(reversed)
}

fn member(m: &mut Machine, x: Value, list: Value) -> Result<Value> {
    Ok(m.truth_of(m.memory.find_cell(list, |element| equal(&m.memory, x, element))?.is_some()))
}

fn efface(m: &mut Machine, x: Value, list: Value) -> Result<Value> {
    let (mut walker, mut previous) = (Walker::new(list), None);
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
    let (firsts, seconds, mut pairs) = (m.memory.items(x)?, m.memory.items(y)?, ListBuilder::new());
    if firsts.len() != seconds.len() {
        let code = if firsts.len() < seconds.len() {
            Code::TooManyArguments
        } else {
            Code::TooFewArguments
        };
        return Err(code.error(format!(
            "PAIR is given lists of {} and {} elements",
            firsts.len(),
            seconds.len()
        )));
    }
    for (first, second) in firsts.into_iter().zip(seconds) {
        let pair = m.memory.allocate_cons(first, second)?;
        pairs.push(&mut m.memory, pair)?;
    }
    Ok(pairs.finish())
}

fn sublis(m: &mut Machine, alist: Value, y: Value) -> Result<Value> {
    let pairs: Vec<_> =
        m.memory.items(alist)?.into_iter().filter_map(|pair| m.memory.split(pair)).collect();
    if pairs.is_empty() {
        return Ok(y);
    }
    rebuild(m, y, |m, part| {
        pairs
            .iter()
            .find(|&&(old, _)| !part.is_nil() && equal(&m.memory, old, part))
            .map(|&(_, new)| new)
    })
}

/// A copy of an expression, in which `replacement` may give something else for any part. Each new
/// cell starts with the old one's halves, which are then replaced in their turn.
fn rebuild(
    m: &mut Machine,
    expression: Value,
    replacement: impl Fn(&Machine, Value) -> Option<Value>,
) -> Result<Value> {
    let mut unfinished = Vec::new();
    let copy_of = |m: &mut Machine, part: Value, unfinished: &mut Vec<Value>| match (
        replacement(m, part),
        m.memory.split(part),
    ) {
        (None, Some((car, cdr))) => {
            m.memory.allocate_cons(car, cdr).inspect(|&cell| unfinished.push(cell))
        }
        (other, _) => Ok(other.unwrap_or(part)),
    };
    let copy = copy_of(m, expression, &mut unfinished)?;
    m.memory.keep(copy)?;
    while let Some(cell) = unfinished.pop() {
        m.check_signals()?;
        let cdr = copy_of(m, m.memory.cdr(cell), &mut unfinished)?;
        m.memory.set_cdr(cell, cdr);
        let car = copy_of(m, m.memory.car(cell), &mut unfinished)?;
        m.memory.set_car(cell, car);
    }
    Ok(copy)
}
