//! Checking a built-in's arguments, so that each fault has one wording.

use super::Machine;
use crate::error::{Code, Error, Result};
use crate::memory::{Kind, Value};
use crate::printer;

impl Machine {
    /// The beginning of a value's text, for a message.
    pub fn brief(&self, value: Value) -> String {
        printer::brief(&self.memory, value, self.io.syntax)
    }

    /// An error about a value. `message` is given the value's text. A program that backtracks by
    /// ERRORSET makes millions of errors, so this is spared for one that nobody will see.
    pub fn error_about(
        &self,
        code: Code,
        value: Value,
        message: impl FnOnce(&str) -> String,
    ) -> Error {
        if self.are_errors_unseen() {
            return code.error("");
        }
        let text = self.brief(value);
        code.error(message(&text)).culprit(text)
    }

    /// The error for an argument of the wrong sort. `wanted` is, say, "a symbol".
    #[cold]
    pub fn wrong(&self, code: Code, value: Value, wanted: &str) -> Error {
        self.error_about(code, value, |text| format!("{text} is not {wanted}"))
    }

    /// An error about a name that lacks a meaning. The driver adds a guess at what was meant.
    #[cold]
    pub(super) fn name_error(&self, code: Code, name: Value, complaint: &str) -> Error {
        let mut error = self.error_about(code, name, |text| format!("{text} {complaint}"));
        error.name = self.memory.as_name(name);
        error
    }

    /// Fails if a list of arguments is dotted, since its last would be lost.
    pub(super) fn check_undotted(&self, arguments: Value) -> Result<()> {
        match self.memory.last_cell(arguments)?.and_then(|last| self.memory.cdr(last).some()) {
            Some(tail) => Err(self.located_in(self.dotted_arguments(tail), arguments)),
            None => Ok(()),
        }
    }

    /// The error for a list of arguments that ends in this atom, and not in NIL.
    #[cold]
    pub fn dotted_arguments(&self, tail: Value) -> Error {
        let text = self.brief(tail);
        let error = Code::BadArgument
            .error(format!("these arguments end in `. {text}`, and so are a dotted list"));
        let help = match self.memory.as_number(tail) {
            Some(_) => "a float needs digits on both sides of its point, as in 2.0 and 0.5",
            None => "take out the dot; to pass a pair, put it in parentheses of its own",
        };
        error.culprit(text).help(help)
    }

    /// The value, if it is a symbol.
    #[inline]
    pub fn symbol(&self, value: Value) -> Result<Value> {
        if value.is_symbol() {
            Ok(value)
        } else {
            Err(self.wrong(Code::BadArgument, value, "a symbol"))
        }
    }

    /// The value as a fixed-point number.
    #[inline]
    pub fn fixed(&self, value: Value) -> Result<i64> {
        self.memory.as_number(value).and_then(|number| number.fixed()).ok_or_else(|| {
            match self.memory.is(value, Kind::Bignum) {
                true => self.wrong(Code::NotFixed, value, "a fixed-point number of 64 bits"),
                false => self.wrong(Code::NotFixed, value, "a fixed-point number"),
            }
        })
    }

    /// The value as an index of something that has `count` elements.
    pub fn index(&self, value: Value, count: usize) -> Result<usize> {
        let index = usize::try_from(self.fixed(value)?).ok().filter(|&index| index < count);
        index.ok_or_else(|| {
            self.wrong(Code::BadArgument, value, &format!("at least 0 and less than {count}"))
        })
    }
}
