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
mod dependents;
mod disassemble;
mod frameless;
mod invalidate;
mod macros;
mod maps;
mod meaning;
mod operands;
mod primitives;
mod reading;
mod recent;
mod select;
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
use code::Translation;
use translator::Use;

/// Memory's indexes hold a translation by its place in the table.
fn indexed(index: u32) -> Id<Translation> {
    Id::from_index(index as usize)
}

impl Machine {
    /// The translation of a LAMBDA expression. The running frame is a built-in's.
    #[inline]
    pub(super) fn translated_function(&mut self, lambda: Value) -> Result<Entry> {
        match self.memory.indexes.functions.get(&lambda) {
            Some(&index) => Ok(self.code.translations[indexed(index)].entry),
            None => self.translate_function(lambda),
        }
    }

    #[inline(never)]
    fn translate_function(&mut self, lambda: Value) -> Result<Entry> {
        self.make_room_for_code()?;
        let name = self.memory.indexes.function_names.get(&lambda);
        let name = name.map(|&name| self.memory.name(name));
        let specials = self.specials_of(lambda)?;
        let id = self.translate(lambda, name, specials, |it| it.function(lambda))?;
        self.memory.indexes.functions.insert(lambda, id.index() as u32);
        Ok(self.code.translations[id].entry)
    }

    /// The translation of a form, or of a suspended call, if it has one.
    #[inline]
    pub(super) fn known_form(&self, source: Value) -> Option<Entry> {
        let &index = self.memory.indexes.forms.get(&source)?;
        Some(self.code.translations[indexed(index)].entry)
    }

    /// Translates a form that EVAL was given.
    pub(super) fn translate_form(&mut self, form: Value) -> Result<Entry> {
        self.make_room_for_code()?;
        self.expand(form)?;
        let specials = self.specials_of(form)?;
        let id = self.translate(form, None, specials, |it| it.form(form, Use::Return))?;
        Ok(self.index_form(id))
    }

    /// Translates what a suspended call has left to do.
    pub(super) fn translate_remainder(
        &mut self,
        call: Value,
        mut resumption: Resumption,
    ) -> Result<Entry> {
        let (name, specials) = (resumption.name.take(), resumption.specials);
        let id = self.translate(call, name, specials, |it| it.remainder(resumption.clone()))?;
        Ok(self.index_form(id))
    }

    fn index_form(&mut self, id: Id<Translation>) -> Entry {
        let Translation { source, entry, .. } = self.code.translations[id];
        self.memory.indexes.forms.insert(source, id.index() as u32);
        entry
    }
}
