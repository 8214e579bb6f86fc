//! One field: from a value to its columns, and back.

use super::parse::Field;
use crate::error::{Code, Result};
use crate::executor::Machine;
use crate::library::lisp15::arithmetic::number;
use crate::memory::{Number, Value};
use crate::printer::print_name;

impl Field {
    pub fn width(self) -> Option<usize> {
        match self {
            Field::Integer { width, .. }
            | Field::Fixed { width, .. }
            | Field::Exponential { width, .. } => Some(width),
            Field::Text { width } => width,
        }
    }

    pub fn write(self, m: &Machine, value: Value) -> Result<String> {
        Ok(match self {
            Field::Integer { width, digits } => {
                let fixed = m.fixed(value)?;
                let magnitude = format!("{:0digits$}", fixed.unsigned_abs());
                fitted(fixed < 0, if (fixed, digits) == (0, 0) { "" } else { &magnitude }, width)
            }
            Field::Fixed { width, decimals } => {
                let float = number(m, value)?.float();
                let point = if decimals == 0 { "." } else { "" };
                fitted(
                    float.is_sign_negative(),
                    &format!("{:.decimals$}{point}", float.abs()),
                    width,
                )
            }
            Field::Exponential { width, decimals: 0 } => {
                let why = format!("E{width}.0 would print no digits, so it is only for input");
                return Err(Code::BadArgument.error(why));
            }
            Field::Exponential { width, decimals } => {
                let float = number(m, value)?.float();
                fitted(float.is_sign_negative(), &exponential(float.abs(), decimals), width)
            }
            Field::Text { .. } if value.is_cell() => {
                return Err(m.wrong(Code::NotAtom, value, "an atom, as an A field needs"));
            }
            Field::Text { width: None } => print_name(&m.memory, value),
            Field::Text { width: Some(width) } => {
                format!("{:>width$.width$}", print_name(&m.memory, value))
            }
        })
    }

    pub fn read(self, m: &mut Machine, text: &str) -> Result<Value> {
        // Blanks in a number are passed over, and a field of blanks is 0.
        let packed = text.replace(' ', "").to_ascii_uppercase();
        let (number, wanted) = match self {
            Field::Text { .. } => return m.memory.string(text),
            Field::Integer { .. } if packed.is_empty() => return Ok(Value::ZERO),
            Field::Integer { .. } => (packed.parse().ok().map(Number::Fixed), "an integer"),
            Field::Fixed { decimals, .. } | Field::Exponential { decimals, .. } => {
                (real(&packed, decimals).map(Number::Float), "a real number")
            }
        };
        let fault =
            || Code::BadCharacter.error(format!("the field `{text}` does not hold {wanted}"));
        m.memory.number(number.ok_or_else(fault)?)
    }
}

/// A number at the right of its field. The 0 before a fraction may go; else asterisks show that it
/// does not fit.
fn fitted(is_negative: bool, magnitude: &str, width: usize) -> String {
    let sign = if is_negative { "-" } else { "" };
    let shorter =
        magnitude.strip_prefix('0').filter(|rest| rest.starts_with('.') && rest.len() > 1);
    let mut spellings = [Some(magnitude), shorter].into_iter().flatten();
    match spellings.find(|digits| sign.len() + digits.len() <= width) {
        Some(digits) => format!("{:>width$}", format!("{sign}{digits}")),
        None => "*".repeat(width),
    }
}

/// `0.ddddE+ee`; an exponent of three digits takes the place of the E.
fn exponential(magnitude: f64, decimals: usize) -> String {
    let scientific = format!("{magnitude:.*e}", decimals - 1);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or_default();
    let exponent = exponent.parse::<i32>().unwrap_or_default() + i32::from(magnitude != 0.0);
    let letter = if exponent.abs() < 100 { "E" } else { "" };
    format!("0.{}{letter}{exponent:+03}", mantissa.replace('.', ""))
}

/// If the text has no point, its last `decimals` digits are the fraction. An exponent begins with
/// E, D or only its sign.
fn real(text: &str, decimals: usize) -> Option<f64> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let end = unsigned.find(|next: char| !next.is_ascii_digit() && next != '.');
    let (mantissa, exponent) = unsigned.split_at(end.unwrap_or(unsigned.len()));
    let exponent: i32 = match exponent {
        "" => 0,
        _ => exponent.strip_prefix(['E', 'D']).unwrap_or(exponent).parse().ok()?,
    };
    let implied = if mantissa.contains('.') { 0 } else { decimals as i64 };
    let sign = &text[..text.len() - unsigned.len()];
    let float = format!("{sign}0{mantissa}E{}", i64::from(exponent) - implied).parse().ok();
    float.filter(|float: &f64| float.is_finite())
}
