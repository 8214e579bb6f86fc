//! The spelling of numbers (section 4.1 of the manual), shared by every reader.

use crate::error::{Code, Result};
use crate::memory::{MAX_BITS, Memory, Number, Value};
use crate::read::{Numerals, Syntax};
use num_bigint::BigInt;

/// Whether a number can begin with this word of source.
#[inline]
pub fn may_begin(word: i32) -> bool {
    u8::try_from(word).is_ok_and(|byte| byte.is_ascii_digit() || b"+-.".contains(&byte))
}

/// The number that a text spells, as a value that is kept. It may be a bignum.
pub fn read(memory: &mut Memory, text: &str, syntax: Syntax) -> Result<Option<Value>> {
    if let Some(bignum) = bignum(memory, text)? {
        return memory.long_integer(&bignum).map(Some);
    }
    parse(text, syntax)?.map(|number| memory.number(number)).transpose()
}

/// The integer that a text spells, if that needs a bignum and the job has them.
pub fn bignum(memory: &Memory, text: &str) -> Result<Option<BigInt>> {
    if text.len() < "9223372036854775808".len() || !is_integer(text) || !memory.allows_bignums() {
        return Ok(None);
    }
    // A digit has over three bits, and a text of millions of them would take minutes.
    let integer = (text.len() as u64 <= MAX_BITS / 3).then(|| text.parse::<BigInt>().ok());
    let integer = integer.flatten().filter(|integer| integer.bits() <= MAX_BITS);
    let why = || format!("this number is too large: an integer has at most {MAX_BITS} bits");
    integer.map(Some).ok_or_else(|| Code::NumberTooLarge.error(why()))
}

/// The number of 64 bits that a text spells, or `None` if it is a name, such as `1ST` or `+`.
pub fn parse(text: &str, syntax: Syntax) -> Result<Option<Number>> {
    let too_large =
        |limit: &str| Code::NumberTooLarge.error(format!("{text} is too large: {limit}"));
    let magnitude = unsigned(text);
    let is_interlisp = syntax.notation().numerals == Numerals::Interlisp;
    if is_digits(magnitude) {
        return text.parse().map(|fixed| Some(Number::Fixed(fixed))).map_err(|_| {
            too_large("an integer has 64 bits")
                .help("for integers of any length, run with --bignums")
        });
    }
    // Where a period may be part of a name, `60.` is left to the library's own rules.
    let ends_in_point =
        !syntax.has_periods_in_names() && text.strip_suffix('.').is_some_and(is_integer);
    if is_float(text) || ends_in_point || (is_interlisp && is_interlisp_float(text)) {
        let float = text.parse().ok().filter(|float: &f64| float.is_finite());
        return float
            .map(|float| Some(Number::Float(float)))
            .ok_or_else(|| too_large("floats end near 1.0E308"));
    }
    let Some((digits, scale)) = magnitude.split_once('Q') else { return Ok(None) };
    if !is_digits(digits)
        || digits.contains(['8', '9'])
        || !(scale.is_empty() || is_digits(scale) && !is_interlisp)
    {
        return Ok(None);
    }
    if is_interlisp {
        let fixed = i64::from_str_radix(&text[..text.len() - 1], 8);
        return fixed
            .map(|fixed| Some(Number::Fixed(fixed)))
            .map_err(|_| too_large("an integer has 64 bits"));
    }
    let size = syntax.word_size();
    let bits = size.bits();
    let scale = if scale.is_empty() {
        Some(1)
    } else {
        scale.parse().ok().and_then(|scale| 8u64.checked_pow(scale))
    };
    let word = u64::from_str_radix(digits, 8)
        .ok()
        .zip(scale)
        .and_then(|(word, scale)| word.checked_mul(scale));
    let word = word
        .filter(|word| word >> bits == 0)
        .ok_or_else(|| too_large(&format!("a logical word has {bits} bits")))?;
    Ok(Some(Number::Logical(size.word(word | if text.starts_with('-') { size.sign() } else { 0 }))))
}

pub fn is_integer(text: &str) -> bool {
    is_digits(unsigned(text))
}

/// `1.5`, `6.0E-2`, `4E2` and `60.E1`, but not `.5` or `60.`, whose period may be a pair's dot.
pub fn is_float(text: &str) -> bool {
    let Some((mantissa, has_exponent)) = mantissa(unsigned(text)) else { return false };
    match mantissa.split_once('.') {
        Some((whole, fraction)) => {
            is_digits(whole) && (is_digits(fraction) || fraction.is_empty() && has_exponent)
        }
        None => has_exponent && is_digits(mantissa),
    }
}

/// Interlisp also has `5.`, and `.5` with no sign.
fn is_interlisp_float(text: &str) -> bool {
    mantissa(text).is_some_and(|(mantissa, _)| {
        mantissa
            .strip_prefix('.')
            .or_else(|| unsigned(mantissa).strip_suffix('.'))
            .is_some_and(is_digits)
    })
}

/// What comes before the exponent, and whether there is one. `None` if the exponent is no number.
fn mantissa(text: &str) -> Option<(&str, bool)> {
    match text.split_once('E') {
        Some((mantissa, exponent)) => is_digits(unsigned(exponent)).then_some((mantissa, true)),
        None => Some((text, false)),
    }
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
