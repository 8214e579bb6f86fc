//! Arithmetic (chapter IV). A result is a float if any argument is; an overflow is an error,
//! unless the job has bignums.

use super::bignums;
use super::equal::equal_numbers;
use super::numbers::{Operation, division_by_zero, number, overflow};
use crate::error::{Code, Result};
use crate::executor::{Builtin, Machine, Primitive, fsubr, subr1, subr2};
use crate::memory::Number::{self, Fixed, Float, Logical};
use crate::memory::{Kind, Value};
use std::cmp::Ordering;

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    fsubr("PLUS", "The sum.", |m, all| fold(m, Value::ZERO, all, PLUS)).frameless().inline(Primitive::Plus),
    subr2("DIFFERENCE", "x - y.", |m, x, y| fold(m, x, &[y], DIFFERENCE)).frameless().inline(Primitive::Difference),
    subr1("MINUS", "-x.", |m, x| fold(m, minus_one(), &[x], TIMES)).frameless().inline(Primitive::Minus),
    fsubr("TIMES", "The product.", |m, all| fold(m, ONE, all, TIMES)).frameless().inline(Primitive::Times),
    subr1("ADD1", "x + 1.", |m, x| fold(m, ONE, &[x], PLUS)).frameless().inline(Primitive::Add1),
    subr1("SUB1", "x - 1.", |m, x| fold(m, minus_one(), &[x], PLUS)).frameless().inline(Primitive::Sub1),
    fsubr("MAX", "The largest.", |m, all| extreme(m, all, MAX)).frameless(),
    fsubr("MIN", "The smallest.", |m, all| extreme(m, all, MIN)).frameless(),
    subr1("RECIP", "1 / x; 0 if x is fixed-point.", recip).frameless(),
    subr2("QUOTIENT", "x / y; for fixed-point numbers, rounded toward 0.", |m, x, y| fold(m, x, &[y], QUOTIENT)).frameless().inline(Primitive::Quotient),
    subr2("REMAINDER", "What QUOTIENT leaves of x: for fixed-point numbers it has the sign of x, and for floats it is about 0.", |m, x, y| fold(m, x, &[y], REMAINDER)).frameless().inline(Primitive::Remainder),
    subr2("DIVIDE", "The list of the quotient and the remainder.", divide).frameless(),
    subr2("EXPT", "x to the power y.", |m, x, y| fold(m, x, &[y], POWER)).frameless(),
    subr2("LESSP", "True if x < y.", |m, x, y| Ok(m.truth_of(order(m, x, y)?.is_lt()))).frameless().inline(Primitive::Lessp),
    subr2("GREATERP", "True if x > y.", |m, x, y| Ok(m.truth_of(order(m, x, y)?.is_gt()))).frameless().inline(Primitive::Greaterp),
    subr1("ZEROP", "True if x is 0, or a float within 3.0E-6 of it.", zerop).frameless().inline(Primitive::Zerop),
    subr1("ONEP", "True if x is 1, or a float within 3.0E-6 of it.", |m, x| is_equal_to(m, x, 1)).frameless(),
    subr1("MINUSP", "True if x is negative.", minusp).frameless().inline(Primitive::Minusp),
    subr1("NUMBERP", "True if x is a number.", |m, x| Ok(m.truth_of(m.memory.is_number(x)))).frameless().inline(Primitive::Numberp),
    subr1("FIXP", "True if the number x is fixed-point.", |m, x| Ok(m.truth_of(is_fixed(m, x)?))).frameless(),
    subr1("FLOATP", "True if the number x is a float.", |m, x| Ok(m.truth_of(!is_fixed(m, x)?))).frameless(),
    fsubr("LOGOR", "The OR of 36-bit words.", |m, all| logical(m, 0, all, |x, y| x | y)).frameless(),
    fsubr("LOGAND", "The AND of 36-bit words.", |m, all| logical(m, u64::MAX, all, |x, y| x & y)).frameless(),
    fsubr("LOGXOR", "The exclusive OR of 36-bit words.", |m, all| logical(m, 0, all, |x, y| x ^ y)).frameless(),
    subr2("LEFTSHIFT", "The word x shifted y bits left, or right if y is negative.", leftshift).frameless(),
];

const ONE: Value = Value::count(1);

fn minus_one() -> Value {
    Value::small(-1).expect("it is small")
}

const PLUS: Operation = Operation { on_numbers: plus, on_bignums: |x, y| Ok(x + y) };
const DIFFERENCE: Operation = Operation { on_numbers: difference, on_bignums: |x, y| Ok(x - y) };
const TIMES: Operation = Operation { on_numbers: times, on_bignums: |x, y| Ok(x * y) };
const QUOTIENT: Operation =
    Operation { on_numbers: quotient, on_bignums: |x, y| Ok(x / bignums::divisor(y)?) };
const REMAINDER: Operation =
    Operation { on_numbers: remainder, on_bignums: |x, y| Ok(x % bignums::divisor(y)?) };
const POWER: Operation = Operation { on_numbers: power, on_bignums: bignums::power };
const MAX: Operation = Operation {
    on_numbers: |x, y| combine(x, y, |x, y| Some(x.max(y)), f64::max),
    on_bignums: |x, y| Ok(x.max(y)),
};
const MIN: Operation = Operation {
    on_numbers: |x, y| combine(x, y, |x, y| Some(x.min(y)), f64::min),
    on_bignums: |x, y| Ok(x.min(y)),
};

#[inline]
fn is_bignum(m: &Machine, value: Value) -> bool {
    m.memory.is(value, Kind::Bignum)
}

#[inline(always)]
fn fold(m: &mut Machine, first: Value, rest: &[Value], operation: Operation) -> Result<Value> {
    if is_bignum(m, first) || rest.iter().any(|&value| is_bignum(m, value)) {
        return bignums::fold(m, first, rest, operation);
    }
    let step = |result, &value| (operation.on_numbers)(result, number(m, value)?);
    match rest.iter().try_fold(number(m, first)?, step) {
        Err(error) if error.code == Code::Overflow && m.memory.allows_bignums() => {
            bignums::fold(m, first, rest, operation)
        }
        result => m.memory.number(result?),
    }
}

#[inline]
fn combine(
    x: Number,
    y: Number,
    fixed: impl Fn(i64, i64) -> Option<i64>,
    float: impl Fn(f64, f64) -> f64,
) -> Result<Number> {
    match (x.fixed(), y.fixed()) {
        (Some(x), Some(y)) => fixed(x, y).map(Fixed).ok_or_else(|| {
            overflow("a fixed-point number of 64 bits")
                .help("for integers of any length, run with --bignums")
        }),
        _ => Some(float(x.float(), y.float()))
            .filter(|result| result.is_finite())
            .map(Float)
            .ok_or_else(|| overflow("a float")),
    }
}

fn plus(x: Number, y: Number) -> Result<Number> {
    combine(x, y, i64::checked_add, |x, y| x + y)
}

fn difference(x: Number, y: Number) -> Result<Number> {
    combine(x, y, i64::checked_sub, |x, y| x - y)
}

fn times(x: Number, y: Number) -> Result<Number> {
    combine(x, y, i64::checked_mul, |x, y| x * y)
}

fn divisor(y: Number) -> Result<Number> {
    if y.float() == 0.0 { Err(division_by_zero()) } else { Ok(y) }
}

fn quotient(x: Number, y: Number) -> Result<Number> {
    combine(x, divisor(y)?, i64::checked_div, |x, y| x / y)
}

fn remainder(x: Number, y: Number) -> Result<Number> {
    combine(x, divisor(y)?, |x, y| Some(x.wrapping_rem(y)), residue)
}

/// What the rounding of a quotient of floats leaves over, which is about 0.
fn residue(x: f64, y: f64) -> f64 {
    (x / y).mul_add(-y, x)
}

fn power(x: Number, y: Number) -> Result<Number> {
    if x.float() < 0.0 && (x.fixed().is_none() || y.fixed().is_none()) {
        return Err(Code::NegativeBase.error(
            "a power with a float in it is found by logarithms, so the base cannot be negative",
        ));
    }
    if y.float() < 0.0 {
        divisor(x)?;
    }
    let fixed = |x: i64, y: i64| match x {
        -1..=1 if y != 0 => Some(if y % 2 == 0 { x * x } else { x }),
        _ if y < 0 => Some(0),
        _ => x.checked_pow(y.try_into().ok()?),
    };
    combine(x, y, fixed, f64::powf)
}

pub fn compare(x: Number, y: Number) -> Ordering {
    x.fixed().zip(y.fixed()).map_or_else(
        || x.float().partial_cmp(&y.float()).unwrap_or(Ordering::Equal),
        |(x, y)| x.cmp(&y),
    )
}

/// TIMES, for a library.
pub fn product(m: &mut Machine, x: Value, y: Value) -> Result<Value> {
    fold(m, x, &[y], TIMES)
}

fn order(m: &Machine, x: Value, y: Value) -> Result<Ordering> {
    if is_bignum(m, x) || is_bignum(m, y) {
        return bignums::compare(m, x, y);
    }
    Ok(compare(number(m, x)?, number(m, y)?))
}

fn is_fixed(m: &Machine, x: Value) -> Result<bool> {
    Ok(is_bignum(m, x) || number(m, x)?.fixed().is_some())
}

fn is_equal_to(m: &Machine, x: Value, small: i64) -> Result<Value> {
    Ok(m.truth_of(!is_bignum(m, x) && equal_numbers(&m.memory, number(m, x)?, Fixed(small))))
}

fn zerop(m: &mut Machine, x: Value) -> Result<Value> {
    if m.memory.is_number(x) {
        return is_equal_to(m, x, 0);
    }
    if m.is_later() {
        return Ok(Value::NIL);
    }
    Err(m
        .wrong(Code::NotNumber, x, "a number")
        .help("to have this ZEROP give NIL, run with --later"))
}

fn extreme(m: &mut Machine, all: &[Value], choose: Operation) -> Result<Value> {
    let first = all
        .first()
        .ok_or_else(|| Code::TooFewArguments.error("MAX and MIN need at least 1 argument"))?;
    fold(m, *first, all, choose)
}

fn recip(m: &mut Machine, x: Value) -> Result<Value> {
    if is_fixed(m, x)? { Ok(Value::ZERO) } else { fold(m, ONE, &[x], QUOTIENT) }
}

fn divide(m: &mut Machine, x: Value, y: Value) -> Result<Value> {
    let both = [fold(m, x, &[y], QUOTIENT)?, fold(m, x, &[y], REMAINDER)?];
    m.memory.list(&both)
}

fn minusp(m: &mut Machine, x: Value) -> Result<Value> {
    if is_bignum(m, x) {
        return Ok(m.truth_of(order(m, x, Value::ZERO)?.is_lt()));
    }
    Ok(m.truth_of(match number(m, x)? {
        Logical(word) => word.is_negative(),
        other => other.float().is_sign_negative(),
    }))
}

/// The bits of a number. The 7090 kept a negative one as a sign and a magnitude.
fn bits(m: &Machine, value: Value) -> Result<u64> {
    let size = m.io.syntax.word_size();
    match m.memory.as_number(value) {
        Some(Logical(word)) => Ok(word.bits),
        Some(Fixed(fixed @ 0..)) if fixed >> size.bits() == 0 => Ok(fixed as u64),
        Some(Fixed(fixed @ ..0)) if fixed.unsigned_abs() < size.sign() => {
            Ok(fixed.unsigned_abs() | size.sign())
        }
        _ => Err(m.wrong(
            Code::NotFixed,
            value,
            &format!("a fixed-point number of {} bits", size.bits()),
        )),
    }
}

fn logical(
    m: &mut Machine,
    identity: u64,
    all: &[Value],
    operation: fn(u64, u64) -> u64,
) -> Result<Value> {
    let word = all
        .iter()
        .try_fold(identity, |word, &value| bits(m, value).map(|bits| operation(word, bits)))?;
    let word = m.io.syntax.word_size().word(word);
    m.memory.number(Logical(word))
}

fn leftshift(m: &mut Machine, x: Value, y: Value) -> Result<Value> {
    let word = bits(m, x)?;
    let count = m.fixed(y)?;
    let size = m.io.syntax.word_size();
    let sign = if matches!(m.memory.as_number(x), Some(Fixed(..0))) { size.sign() } else { 0 };
    let distance = count.unsigned_abs().min(size.bits().into());
    let shifted = if count < 0 { (word ^ sign) >> distance } else { (word ^ sign) << distance };
    m.memory.number(Logical(size.word(shifted | sign)))
}
