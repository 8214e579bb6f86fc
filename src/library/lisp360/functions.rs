//! The functions of lists, symbols and evaluation that LISP 1.5 lacks, or has in another form.

use crate::error::{Code, Result};
use crate::executor::mapping::{advance, gather};
use crate::executor::{Builtin, Machine, Next, State, constant, routine, subr1, subr2};
use crate::library::lisp15::arithmetic::product;
use crate::library::lisp15::numbers::number;
use crate::memory::{Kind, Number, Value};

const ALIST: &str = "ALIST";

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    routine("EVAL", 2, "The value of the form x, with the a-list y.", eval).needs(1),
    routine("APPLY", 3, "The value of the function x for the list of arguments y, with the a-list z.", apply).needs(2),
    constant(ALIST, "Stands for the current a-list, as the last argument of EVAL or APPLY.", |m| m.memory.intern(ALIST)),
    routine("ERRORSET", 2, "The list of the value of the form x, or NIL after an error, which is shown unless y is NIL.", errorset).needs(1),
    routine("MAPCAR", 2, "The list of the values of the function y for each element of x.", mapcar),
    subr2("FLAGP", "True if the symbol x has the flag y.", |m, x, y| Ok(m.truth_of(x.is_symbol() && m.memory.property_cell(x, y)?.is_some()))).frameless(),
    subr2("ORDERP", "True unless the symbol y comes before the symbol x, in the order of their names.", orderp).frameless(),
    subr1("FIX", "The integer part of x.", fix).frameless(),
];

/// REDUCE's checkpoint shows that these were built in, but not what they did.
#[rustfmt::skip]
pub static INFERRED_ROWS: &[Builtin] = &[
    subr1("LAST", "The last cell of the list x.", |m, x| Ok(m.memory.last_cell(x)?.unwrap_or(Value::NIL))).frameless(),
    subr2("APPEND1", "A copy of the list x, with y as one more element.", append1).frameless(),
    subr1("FLOAT", "The number x as a float.", float).frameless(),
    subr1("EVENP", "True if the fixed-point number x is even.", evenp).frameless(),
];

fn append1(m: &mut Machine, list: Value, element: Value) -> Result<Value> {
    let last = m.memory.list(&[element])?;
    m.memory.append(list, last)
}

fn float(m: &mut Machine, x: Value) -> Result<Value> {
    let one = m.memory.number(Number::Float(1.0))?;
    product(m, x, one)
}

fn evenp(m: &mut Machine, x: Value) -> Result<Value> {
    let is_odd = match m.memory.as_bignum(x) {
        Some(bignum) => bignum.bit(0),
        None => m.fixed(x)? % 2 != 0,
    };
    Ok(m.truth_of(!is_odd))
}

/// `None` for the current a-list, which is then never made into a list.
fn chosen_alist(m: &Machine, alist: Value) -> Option<Value> {
    (!m.memory.is_named(alist, ALIST)).then_some(alist)
}

fn eval(m: &mut Machine, &mut [form, alist, ..]: &mut State, _: Option<Value>) -> Result<Next> {
    Ok(Next::BecomeEval { form, alist: chosen_alist(m, alist) })
}

fn apply(m: &mut Machine, state: &mut State, _: Option<Value>) -> Result<Next> {
    let &mut [function, arguments, alist, ..] = state;
    Ok(Next::BecomeApply { function, arguments, alist: chosen_alist(m, alist) })
}

fn errorset(m: &mut Machine, state: &mut State, answer: Option<Value>) -> Result<Next> {
    let &mut [form, shows, ..] = state;
    match answer {
        Some(value) => m.memory.list(&[value]).map(Next::Done),
        None => Ok(Next::Errorset {
            form,
            alist: m.alist()?,
            conses: None,
            shows_errors: !shows.is_nil(),
        }),
    }
}

fn mapcar(m: &mut Machine, state: &mut State, answer: Option<Value>) -> Result<Next> {
    if let Some(value) = answer {
        gather(m, state, value)?;
        advance(m, state)?;
    }
    let &mut [list, function, made, ..] = state;
    Ok(m.memory.split(list).map_or(Next::Done(made), |(next, _)| Next::Call(function, Some(next))))
}

/// The 360 compared addresses. Names are the same after any collection, and in any image.
fn orderp(m: &mut Machine, x: Value, y: Value) -> Result<Value> {
    let name = |atom| m.symbol(atom).map(|atom| m.memory.words(m.memory.name_run(atom)));
    Ok(m.truth_of(name(x)? <= name(y)?))
}

fn fix(m: &mut Machine, value: Value) -> Result<Value> {
    if m.memory.is(value, Kind::Bignum) {
        return Ok(value);
    }
    let number = number(m, value)?;
    let whole = number.float().trunc();
    let fits = (i64::MIN as f64..-(i64::MIN as f64)).contains(&whole);
    match number.fixed().or(fits.then_some(whole as i64)) {
        Some(fixed) => m.memory.integer(fixed),
        None => Err(Code::Overflow
            .error(format!("{} is too large for a fixed-point number of 64 bits", m.brief(value)))),
    }
}
