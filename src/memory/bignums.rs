//! Integers beyond 64 bits, which `--bignums` allows. The body of one is its sign, and then its
//! digits in base 2^32, the lowest first. An integer that fits 64 bits is never stored so.

use super::{Kind, Memory, Number, Value};
use crate::error::{Code, Error, Result};
use num_bigint::{BigInt, Sign};
use num_traits::ToPrimitive;

/// The longest integer has so many bits, which is 315,653 digits. It takes a second to print.
pub const MAX_BITS: u64 = 1 << 20;
/// The switch is a root, so that an image saves it.
const ROOT: &str = "bignums";

impl Memory {
    pub fn allow_bignums(&mut self) {
        self.set_root(ROOT, Value::TRUE);
    }

    pub fn allows_bignums(&self) -> bool {
        !self.root(ROOT).is_nil()
    }

    #[inline]
    pub fn is_number(&self, value: Value) -> bool {
        self.as_number(value).is_some() || self.is(value, Kind::Bignum)
    }

    pub fn as_bignum(&self, value: Value) -> Option<BigInt> {
        let body = self.is(value, Kind::Bignum).then(|| self.words(self.body(value)))?;
        let sign = if body[0] < 0 { Sign::Minus } else { Sign::Plus };
        Some(BigInt::from_slice(sign, bytemuck::cast_slice(&body[1..])))
    }

    /// An integer of any length as a value, which is kept.
    pub fn long_integer(&mut self, integer: &BigInt) -> Result<Value> {
        if let Some(fixed) = integer.to_i64() {
            return self.integer(fixed);
        }
        if integer.bits() > MAX_BITS {
            return Err(Memory::too_long());
        }
        let digits = integer.iter_u32_digits();
        let bignum = self.allocate_block(Kind::Bignum, 1 + digits.len(), Value::ZERO)?;
        let body = self.any_words_mut(self.body(bignum));
        body[0] = if integer.sign() == Sign::Minus { -1 } else { 1 };
        for (word, digit) in body[1..].iter_mut().zip(digits) {
            *word = digit as i32;
        }
        self.keep(bignum)
    }

    pub fn too_long() -> Error {
        Code::Overflow
            .error(format!("the result is too large: an integer has at most {MAX_BITS} bits"))
    }

    /// Whether a bignum has the value of another, or of a float.
    pub(super) fn bignum_equals(&self, bignum: Value, other: Value) -> bool {
        match self.as_number(other) {
            Some(Number::Float(float)) => {
                self.as_bignum(bignum).and_then(|it| it.to_f64()) == Some(float)
            }
            _ => self.is_eq(bignum, other),
        }
    }
}
