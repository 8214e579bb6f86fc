//! What a test gives, as text: a value as READ would take it, or `ERROR` and a code. Each deck has
//! a memory of its own, so values can be compared only as text.

use crate::error::Code;
use crate::memory::equal::TOLERANCE;

const ERROR: &str = "ERROR ";

pub fn of_error(code: Code) -> String {
    format!("{ERROR}{code}")
}

/// The answer on a line such as `ERROR A 1`, which is how `run --values` shows an error.
pub fn error_on(line: &str) -> Option<String> {
    let answer = line.split_whitespace().collect::<Vec<_>>().join(" ").to_uppercase();
    let (letters, number) = answer.strip_prefix(ERROR)?.split_once(' ')?;
    let is_code = letters.chars().all(char::is_alphabetic) && number.parse::<u8>().is_ok();
    is_code.then_some(answer)
}

/// Whether two answers are EQUAL, or would be but for T in place of `*T*`.
pub fn agree(wanted: &str, got: &str) -> bool {
    const MARKS: [char; 3] = ['(', ')', ' '];
    let same_shape = wanted.matches(MARKS).eq(got.matches(MARKS));
    same_shape && wanted.split(MARKS).zip(got.split(MARKS)).all(atoms_agree)
}

fn atoms_agree((wanted, got): (&str, &str)) -> bool {
    let is_true = |atom| matches!(atom, "T" | "*T*");
    let is_near = || {
        let difference = wanted.parse::<f64>().ok()? - got.parse::<f64>().ok()?;
        Some(difference.abs() <= TOLERANCE)
    };
    let has_float = wanted.contains('.') || got.contains('.');
    wanted == got || is_true(wanted) && is_true(got) || has_float && is_near() == Some(true)
}
