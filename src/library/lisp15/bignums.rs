//! Arithmetic on integers of any length. It is tried only where that of 64 bits will not do.

use super::numbers::{Operation, division_by_zero, number, overflow};
use crate::error::Result;
use crate::executor::Machine;
use crate::memory::{MAX_BITS, Memory, Number, Value};
use num_bigint::BigInt;
use num_traits::{FromPrimitive, Pow, Signed, ToPrimitive, Zero};
use std::cmp::Ordering;

enum Operand {
    Integer(BigInt),
    Float(f64),
}

impl Operand {
    fn of(m: &Machine, value: Value) -> Result<Operand> {
        if let Some(bignum) = m.memory.as_bignum(value) {
            return Ok(Operand::Integer(bignum));
        }
        let number = number(m, value)?;
        Ok(number.fixed().map_or(Operand::Float(number.float()), |it| Operand::Integer(it.into())))
    }

    fn float(&self) -> Result<Number> {
        let float = match self {
            Operand::Integer(integer) => integer.to_f64().filter(|float| float.is_finite()),
            Operand::Float(float) => Some(*float),
        };
        float.map(Number::Float).ok_or_else(|| overflow("a float"))
    }
}

/// Combines the values in turn. The result is a float from the first float on.
#[cold]
pub fn fold(m: &mut Machine, first: Value, rest: &[Value], operation: Operation) -> Result<Value> {
    let mut result = Operand::of(m, first)?;
    for &value in rest {
        result = match (result, Operand::of(m, value)?) {
            (Operand::Integer(x), Operand::Integer(y)) => {
                let result = (operation.on_bignums)(x, y)?;
                if result.bits() > MAX_BITS {
                    return Err(Memory::too_long());
                }
                Operand::Integer(result)
            }
            (x, y) => Operand::Float((operation.on_numbers)(x.float()?, y.float()?)?.float()),
        };
    }
    match result {
        Operand::Integer(integer) => m.memory.long_integer(&integer),
        Operand::Float(float) => m.memory.number(Number::Float(float)),
    }
}

/// The order of two numbers, of which one is a bignum. A float that is near it is a whole number.
#[cold]
pub fn compare(m: &Machine, x: Value, y: Value) -> Result<Ordering> {
    let [x, y] = [Operand::of(m, x)?, Operand::of(m, y)?].map(|operand| match operand {
        Operand::Integer(integer) => integer,
        Operand::Float(float) => BigInt::from_f64(float).unwrap_or_default(),
    });
    Ok(x.cmp(&y))
}

pub fn divisor(y: BigInt) -> Result<BigInt> {
    if y.is_zero() { Err(division_by_zero()) } else { Ok(y) }
}

pub fn power(x: BigInt, y: BigInt) -> Result<BigInt> {
    let x = if y.is_negative() { divisor(x)? } else { x };
    if x.bits() <= 1 && !y.is_zero() {
        // The base is 0, 1 or -1, and only whether the power is odd matters.
        return Ok(if y.bit(0) { x } else { x.abs() });
    }
    if y.is_negative() {
        return Ok(BigInt::ZERO);
    }
    // A power that is surely too long is not worked out.
    let fits = |&power: &u64| power.saturating_mul(x.bits().saturating_sub(1)) <= MAX_BITS;
    let power = y.to_u64().filter(fits).ok_or_else(Memory::too_long)?;
    Ok(x.pow(power))
}
