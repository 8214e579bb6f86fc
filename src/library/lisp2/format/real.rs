//! Real numbers in fields: the descriptors F, E, D and G, under the scale factor that P sets.

use crate::error::{Code, Result};

#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    /// F.
    Fixed,
    /// E or D, with that letter.
    Exponential(char),
    /// G: as F if that shows just so many significant digits, and otherwise as E.
    General,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Real {
    pub notation: Notation,
    pub width: usize,
    pub decimals: usize,
}

impl Real {
    pub fn write(self, float: f64, scale: i32) -> Result<String> {
        let Real { notation, width, decimals } = self;
        let is_negative = float.is_sign_negative();
        let letter = match notation {
            Notation::Fixed => {
                return Ok(fitted(is_negative, &fixed(float.abs(), decimals, scale), width));
            }
            Notation::Exponential(letter) => letter,
            Notation::General => {
                if let Some(text) = self.as_fixed(float) {
                    return Ok(text);
                }
                'E'
            }
        };
        let Some(text) = exponential(float.abs(), decimals, scale, letter) else {
            let letter = if notation == Notation::General { 'G' } else { letter };
            return Err(Code::BadArgument.error(match scale {
                0 => format!("{letter}{width}.0 would print no digits, so it is only for input"),
                _ => {
                    format!("the scale factor {scale}P is too great for {letter}{width}.{decimals}")
                }
            }));
        };
        // Under 1P the 0 of `0.000E+00` is a digit like any other, and may not go.
        if scale > 0 && usize::from(is_negative) + text.len() > width {
            return Ok("*".repeat(width));
        }
        Ok(fitted(is_negative, &text, width))
    }

    /// G's fixed form, which has blanks in the place of an exponent and takes no scale factor.
    /// `G10.3` gives 12.345 as `  12.3    `.
    fn as_fixed(self, float: f64) -> Option<String> {
        const BLANKS: &str = "    ";
        if self.decimals == 0 {
            return None;
        }
        let (_, exponent) = significant(float.abs(), self.decimals);
        let whole_digits = if float == 0.0 { 1 } else { usize::try_from(exponent).ok()? };
        let digits = fixed(float.abs(), self.decimals.checked_sub(whole_digits)?, 0);
        Some(fitted(float.is_sign_negative(), &(digits + BLANKS), self.width))
    }

    /// If the text has no point, its last `decimals` digits are the fraction. An exponent begins with
    /// E, D or only its sign. The scale factor counts only where there is none.
    pub fn read(self, text: &str, scale: i32) -> Option<f64> {
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let end = unsigned.find(|next: char| !next.is_ascii_digit() && next != '.');
        let (mantissa, exponent) = unsigned.split_at(end.unwrap_or(unsigned.len()));
        let exponent: i32 = match exponent {
            "" => -scale,
            _ => exponent.strip_prefix(['E', 'D']).unwrap_or(exponent).parse().ok()?,
        };
        let implied = if mantissa.contains('.') { 0 } else { self.decimals as i64 };
        let sign = &text[..text.len() - unsigned.len()];
        let float = format!("{sign}0{mantissa}E{}", i64::from(exponent) - implied).parse().ok();
        float.filter(|float: &f64| float.is_finite())
    }
}

/// A number at the right of its field. The 0 before a fraction may go; else asterisks show that it
/// does not fit.
pub fn fitted(is_negative: bool, magnitude: &str, width: usize) -> String {
    let sign = if is_negative { "-" } else { "" };
    let has_fraction = matches!(magnitude.as_bytes(), [b'0', b'.', b'0'..=b'9', ..]);
    let mut spellings =
        [Some(magnitude), has_fraction.then(|| &magnitude[1..])].into_iter().flatten();
    match spellings.find(|digits| sign.len() + digits.len() <= width) {
        Some(digits) => format!("{:>width$}", format!("{sign}{digits}")),
        None => "*".repeat(width),
    }
}

/// A magnitude times ten to the power `scale`. The point is moved among the digits, so that nothing
/// is rounded twice.
fn fixed(magnitude: f64, decimals: usize, scale: i32) -> String {
    let digits = match decimals as i32 + scale {
        places @ 0.. => format!("{magnitude:.*}", places as usize).replace('.', ""),
        places => format!("{:.0}", magnitude / 10f64.powi(-places)),
    };
    let digits = format!("{:0>1$}", digits.trim_start_matches('0'), decimals + 1);
    let (whole, fraction) = digits.split_at(digits.len() - decimals);
    format!("{whole}.{fraction}")
}

/// So many digits of a magnitude, and its exponent if a point stands before them.
fn significant(magnitude: f64, count: usize) -> (String, i32) {
    let scientific = format!("{magnitude:.*e}", count - 1);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or_default();
    (mantissa.replace('.', ""), exponent.parse::<i32>().unwrap_or_default() + 1)
}

/// With 3 decimals, 1234 is `0.123E+04`; under 1P, `1.234E+03`; and under -1P, `0.012E+05`. An
/// exponent of three digits takes the place of the letter. `None` if the scale leaves no room.
fn exponential(magnitude: f64, decimals: usize, scale: i32, letter: char) -> Option<String> {
    let shift = scale.unsigned_abs() as usize;
    let (mantissa, exponent) = if scale > 0 && shift <= decimals + 1 {
        let (mut digits, exponent) = significant(magnitude, decimals + 1);
        digits.insert(shift, '.');
        (digits, exponent)
    } else if scale <= 0 && shift < decimals {
        let (digits, exponent) = significant(magnitude, decimals - shift);
        (format!("0.{digits:0>decimals$}"), exponent)
    } else {
        return None;
    };
    let exponent = if magnitude == 0.0 { 0 } else { exponent - scale };
    let letter = if exponent.abs() < 100 { letter.to_string() } else { String::new() };
    Some(format!("{mantissa}{letter}{exponent:+03}"))
}
