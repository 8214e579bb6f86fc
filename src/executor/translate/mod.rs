//! Translation: from list structure to operations, at a function's first call.
//!
//! `(LAMBDA (L) (COND ((NULL L) 0) (T (ADD1 (LEN (CDR L))))))`, with L in slot 4, becomes
//!
//! ```text
//! 0  go to 5 if L is NIL
//! 1  [9] := CDR of L
//! 2  [5] := call LEN        whose frame begins at slot 5
//! 3  [5] := [5] + 1
//! 4  return [5]
//! 5  [5] := 0
//! 6  return [5]
//! ```
//!
//! Invariant: every cell and property list that a translation relied on is watched, and the
//! translation is dropped before it runs again after any of them changes (`invalidate.rs`). So no
//! program can tell that it has been translated.

mod assembler;
mod calls;
mod code;
mod compile;
mod counts;
mod disassemble;
mod frameless;
mod invalidate;
mod maps;
mod meaning;
mod operands;
mod primitives;
mod site;
mod special_forms;
mod step;
mod table;
mod translator;
mod variables;

pub use code::Code;
pub use disassemble::Disassembly;
pub use site::Prog;
pub use step::{Step, StepKind};
pub use table::Id;
pub use translator::Resumption;

use super::Machine;
use super::frame::Entry;
use crate::error::Result;
use crate::memory::Value;
use translator::{Translator, Use};

impl Machine {
    /// The translation of a LAMBDA expression. The running frame is a built-in's.
    #[inline]
    pub(super) fn translated_function(&mut self, lambda: Value) -> Result<Entry> {
        match self.memory.indexes.functions.get(&lambda) {
            Some(&index) => Ok(self.code.translations[index as usize].entry),
            None => self.translate_function(lambda),
        }
    }

    #[inline(never)]
    fn translate_function(&mut self, lambda: Value) -> Result<Entry> {
        self.make_room_for_code()?;
        let name = self.memory.indexes.function_names.get(&lambda);
        let name = name.map(|&name| self.memory.name(name));
        let specials = self.specials_of(lambda)?;
        let index =
            Translator::run(self, name, specials, |translator| translator.function(lambda))?;
        self.memory.indexes.functions.insert(lambda, index);
        Ok(self.code.translations[index as usize].entry)
    }

    /// The translation of a form that EVAL was given.
    pub(super) fn translated_form(&mut self, form: Value) -> Result<Entry> {
        self.translated_once(form, |machine| {
            machine.make_room_for_code()?;
            let specials = machine.specials_of(form)?;
            Translator::run(machine, None, specials, |translator| {
                translator.form(form, Use::Return)
            })
        })
    }

    /// The translation of what a suspended call has left to do.
    pub(super) fn translated_remainder(
        &mut self,
        call: Value,
        resumption: impl FnOnce(&Machine) -> Resumption,
    ) -> Result<Entry> {
        self.translated_once(call, |machine| {
            let mut resumption = resumption(machine);
            Translator::run(machine, resumption.name.take(), resumption.specials, |it| {
                it.remainder(resumption)
            })
        })
    }

    fn translated_once(
        &mut self,
        key: Value,
        translate: impl FnOnce(&mut Machine) -> Result<u32>,
    ) -> Result<Entry> {
        let index = match self.memory.indexes.forms.get(&key) {
            Some(&index) => index,
            None => {
                let index = translate(self)?;
                self.memory.indexes.forms.insert(key, index);
                index
            }
        };
        Ok(self.code.translations[index as usize].entry)
    }
}
