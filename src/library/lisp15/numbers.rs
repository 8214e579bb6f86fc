//! What the arithmetic of 64 bits and that of bignums share.

use crate::error::{Code, Error, Result};
use crate::executor::Machine;
use crate::memory::{Number, Value};
use num_bigint::BigInt;

/// A function of two numbers: on those of 64 bits, and on integers of any length.
#[derive(Clone, Copy)]
pub struct Operation {
    pub on_numbers: fn(Number, Number) -> Result<Number>,
    pub on_bignums: fn(BigInt, BigInt) -> Result<BigInt>,
}

#[inline]
pub fn number(m: &Machine, value: Value) -> Result<Number> {
    m.memory.as_number(value).ok_or_else(|| m.wrong(Code::NotNumber, value, "a number"))
}

pub fn overflow(what: &str) -> Error {
    Code::Overflow.error(format!("the result is too large for {what}"))
}

pub fn division_by_zero() -> Error {
    Code::Overflow.error("division by zero")
}
