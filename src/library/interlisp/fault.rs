//! Interlisp's numbered errors, and the checks of arguments that raise them.

use crate::error::{Code, Error, Result};
use crate::executor::Machine;
use crate::memory::{Number, Value};

/// Where the number and culprit of the latest error are kept, for ERRORN.
pub const LATEST_ERROR: &str = "latest error";

#[derive(Clone, Copy)]
pub struct Fault(u8, &'static str);

impl Fault {
    pub const WILL_NOT_OPEN: Fault = Fault(9, "FILE WON'T OPEN");
    pub const NOT_NUMBER: Fault = Fault(10, "NON-NUMERIC ARG");
    pub const ATOM_TOO_LONG: Fault = Fault(11, "ATOM TOO LONG");
    pub const NOT_OPEN: Fault = Fault(13, "FILE NOT OPEN");
    pub const NOT_SYMBOL: Fault = Fault(14, "ARG NOT LITATOM");
    pub const TOO_MANY_FILES: Fault = Fault(15, "TOO MANY FILES OPEN");
    pub const END_OF_FILE: Fault = Fault(16, "END OF FILE");
    pub const GENERAL: Fault = Fault(17, "ERROR");
    pub const NOT_FOUND: Fault = Fault(23, "FILE NOT FOUND");
    pub const ILLEGAL: Fault = Fault(27, "ILLEGAL ARG");
    pub const MACRO_CONTEXT: Fault = Fault(37, "READ-MACRO CONTEXT ERROR");
    pub const NOT_READ_TABLE: Fault = Fault(38, "ILLEGAL READTABLE");
    pub const NOT_TERMINAL_TABLE: Fault = Fault(39, "ILLEGAL TERMINAL TABLE");

    /// Whether an error is this one, and has this culprit.
    pub fn is_of(self, m: &Machine, error: &Error, culprit: Value) -> bool {
        let latest = m.memory.items(m.memory.root(LATEST_ERROR)).unwrap_or_default();
        error.code == Code::Interlisp(self.0, self.1) && latest.get(1) == Some(&culprit)
    }

    /// Makes this the error that ERRORN tells of.
    pub fn record(self, m: &mut Machine, culprit: Value) -> Result<()> {
        let latest = m.memory.uncounted_list(&[Value::count(self.0.into()), culprit])?;
        m.memory.set_root(LATEST_ERROR, latest);
        Ok(())
    }

    #[cold]
    pub fn raise(self, m: &mut Machine, culprit: Value, message: impl Into<String>) -> Error {
        let Fault(number, name) = self;
        match self.record(m, culprit) {
            Ok(()) => Code::Interlisp(number, name).error(message).culprit(m.brief(culprit)),
            Err(graver) => graver,
        }
    }

    /// For an argument of the wrong sort. `wanted` is, say, "a read table".
    #[cold]
    pub fn wrong(self, m: &mut Machine, culprit: Value, wanted: &str) -> Error {
        let message = m.wrong(Code::BadArgument, culprit, wanted).note.message.clone();
        self.raise(m, culprit, message)
    }
}

/// Error 27.
pub fn illegal(m: &mut Machine, culprit: Value, wanted: &str) -> Error {
    Fault::ILLEGAL.wrong(m, culprit, wanted)
}

/// Error 17, with the culprit `("complaint" . object)`.
pub fn general_error(m: &mut Machine, complaint: &str, object: Value) -> Error {
    let message = format!("{complaint}: {}", m.brief(object));
    match m.memory.string(complaint).and_then(|complaint| m.memory.cons(complaint, object)) {
        Ok(culprit) => Fault::GENERAL.raise(m, culprit, message),
        Err(graver) => graver,
    }
}

/// Moore's FIX: a float loses its fraction.
pub fn fix(m: &mut Machine, value: Value) -> Result<i64> {
    let number =
        m.memory.as_number(value).ok_or_else(|| Fault::NOT_NUMBER.wrong(m, value, "a number"))?;
    match number {
        Number::Float(float) if float.abs() >= i64::MAX as f64 => {
            Err(illegal(m, value, "small enough to be an integer"))
        }
        number => Ok(number.fixed().unwrap_or(number.float() as i64)),
    }
}

/// An argument that counts characters or milliseconds.
pub fn natural(m: &mut Machine, value: Value) -> Result<usize> {
    usize::try_from(fix(m, value)?).map_err(|_| illegal(m, value, "at least 0"))
}

/// A character, given as a symbol of one character or as a code. So 0 to 9 are codes, not digits.
pub fn as_character(m: &Machine, value: Value) -> Option<char> {
    match value.as_small() {
        Some(code) => char::from_u32(code.try_into().ok()?),
        None => crate::library::lisp15::characters::as_character(m, value),
    }
}

pub fn character(m: &mut Machine, value: Value) -> Result<char> {
    as_character(m, value).ok_or_else(|| illegal(m, value, "a character or its code"))
}

/// The list of the codes of some characters.
pub fn code_list(m: &mut Machine, characters: impl IntoIterator<Item = char>) -> Result<Value> {
    m.memory.list(&characters.into_iter().map(code).collect::<Vec<_>>())
}

pub fn code(character: char) -> Value {
    Value::count(character.into())
}
