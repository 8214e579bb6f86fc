//! One field: from a value to its columns, and back.

use super::parse::Field;
use super::real::{Notation, Real, fitted};
use crate::error::{Code, Result};
use crate::executor::Machine;
use crate::library::lisp15::numbers::number;
use crate::memory::{Number, Value};
use crate::printer::print_name;

impl Field {
    pub fn width(self) -> Option<usize> {
        match self {
            Field::Integer { width, .. }
            | Field::Octal { width, .. }
            | Field::Real(Real { width, .. })
            | Field::Logical { width } => Some(width),
            Field::Text { width } => width,
        }
    }

    /// `scale` is the factor that the latest P has set.
    pub fn write(self, m: &Machine, value: Value, scale: i32) -> Result<String> {
        Ok(match self.suited_to(m, value) {
            Field::Integer { width, digits } => {
                let fixed = m.fixed(value)?;
                fitted(fixed < 0, &with_zeros(&fixed.unsigned_abs().to_string(), digits), width)
            }
            Field::Octal { width, digits } => {
                let bits = match m.memory.as_number(value) {
                    Some(Number::Logical(word)) => word.bits,
                    _ => m.fixed(value)?.cast_unsigned(),
                };
                fitted(false, &with_zeros(&format!("{bits:o}"), digits), width)
            }
            Field::Real(real) => real.write(number(m, value)?.float(), scale)?,
            Field::Logical { width } => {
                format!(
                    "{:>width$}",
                    if [Value::NIL, Value::F].contains(&value) { 'F' } else { 'T' }
                )
            }
            Field::Text { .. } if value.is_cell() => {
                return Err(m.wrong(Code::NotAtom, value, "an atom, as an A or a G field needs"));
            }
            Field::Text { width: None } => print_name(&m.memory, value),
            Field::Text { width: Some(width) } => {
                format!("{:>width$.width$}", print_name(&m.memory, value))
            }
        })
    }

    /// G prints a value of any type, as the field for that type would.
    fn suited_to(self, m: &Machine, value: Value) -> Field {
        let Field::Real(Real { notation: Notation::General, width, .. }) = self else {
            return self;
        };
        match m.memory.as_number(value) {
            Some(Number::Float(_)) => self,
            Some(_) => Field::Integer { width, digits: 1 },
            None if [Value::NIL, Value::TRUE].contains(&value) => Field::Logical { width },
            None => Field::Text { width: Some(width) },
        }
    }

    pub fn read(self, m: &mut Machine, text: &str, scale: i32) -> Result<Value> {
        // Blanks in a number are passed over, and a field of blanks is 0.
        let packed = text.replace(' ', "").to_ascii_uppercase();
        let fault =
            |wanted| Code::BadCharacter.error(format!("the field `{text}` does not hold {wanted}"));
        let (number, wanted) = match self {
            Field::Text { .. } => return m.memory.string(text),
            Field::Logical { .. } => {
                return match packed.strip_prefix('.').unwrap_or(&packed).chars().next() {
                    Some(letter @ ('T' | 'F')) => Ok(m.truth_of(letter == 'T')),
                    _ => Err(fault("T or F")),
                };
            }
            Field::Integer { .. } | Field::Octal { .. } if packed.is_empty() => {
                return Ok(Value::ZERO);
            }
            Field::Integer { .. } => (packed.parse().ok().map(Number::Fixed), "an integer"),
            Field::Octal { .. } => (octal(&packed).map(Number::Fixed), "an octal number"),
            Field::Real(real) => (real.read(&packed, scale).map(Number::Float), "a real number"),
        };
        m.memory.number(number.ok_or_else(|| fault(wanted))?)
    }
}

/// At least so many digits. If none are asked for, 0 is blank.
fn with_zeros(magnitude: &str, digits: usize) -> String {
    format!("{:0>digits$}", magnitude.trim_start_matches('0'))
}

/// A negative number has its sign, or is the 64 bits of its two's complement.
fn octal(text: &str) -> Option<i64> {
    let complement = || u64::from_str_radix(text, 8).ok().map(u64::cast_signed);
    i64::from_str_radix(text, 8).ok().or_else(complement)
}
