//! Compiled code and its SPECIAL variables (the manual's Appendix D).
//!
//! `SPECIAL ((V))` gives V a *cell*: a list of one element, under the indicator SPECIAL. A function
//! that is compiled then keeps that cell, even after UNSPECIAL, and programs hold their globals in
//! it. Every function here is translated, so to compile one is only to record its cells.
//!
//! The record is a root, so that a TEST packet undoes it and an image saves it: a list of
//! `(lambda (name . cell) ...)`, latest first.

use crate::error::Result;
use crate::executor::Machine;
use crate::memory::{Memory, Value, Watch};
use rustc_hash::{FxHashMap, FxHashSet};

const COMPILED: &str = "compiled functions";

/// When a SPECIAL variable's value is the one in its cell.
#[derive(Clone, Copy, PartialEq)]
pub enum SpecialRule {
    /// When nothing has bound the name. Binding uses the a-list as ever, so compiled and
    /// interpreted code see each other's variables.
    WhenUnbound,
    /// Always in compiled code, which binds it by saving the cell's old value; never in interpreted
    /// code. This is Appendix D's own rule.
    InCompiledCode,
}

/// The SPECIAL variables of a compiled function: an a-list of their names and cells.
#[derive(Clone, Copy)]
pub struct Specials(pub Value);

impl Specials {
    pub fn cell(self, memory: &Memory, name: Value) -> Result<Option<Value>> {
        Ok(memory.assoc(name, self.0)?.map(|pair| memory.cdr(pair)).filter(|cell| cell.is_cell()))
    }
}

/// The cell that a name now has.
fn declared_cell(memory: &Memory, indicator: Value, name: Value) -> Result<Option<Value>> {
    if !name.is_symbol() {
        return Ok(None);
    }
    Ok(memory.get(name, indicator)?.filter(|cell| cell.is_cell()))
}

impl Machine {
    /// Records a LAMBDA expression as compiled, and with it those that are written within it.
    pub(in crate::executor) fn mark_compiled(&mut self, lambda: Value) -> Result<()> {
        let indicator = self.memory.intern("SPECIAL")?;
        let mut specials = Value::NIL;
        let mut lambdas = Vec::new();
        let mut seen = FxHashSet::default();
        let mut waiting = vec![lambda];
        while let Some(part) = waiting.pop() {
            let head = self.memory.car(part);
            if head == Value::QUOTE || !seen.insert(part) {
                continue;
            }
            if part.is_cell() {
                lambdas.extend((head == Value::LAMBDA).then_some(part));
                waiting.extend(self.memory.items(part)?);
            } else if let Some(cell) = declared_cell(&self.memory, indicator, part)? {
                let pair = self.memory.allocate_cell(part, cell)?;
                specials = self.memory.allocate_cell(pair, specials)?;
                self.memory.keep(specials)?;
            }
        }
        for &lambda in &lambdas {
            let entry = self.memory.allocate_cell(lambda, specials)?;
            let record = self.memory.allocate_cell(entry, self.memory.root(COMPILED))?;
            self.memory.set_root(COMPILED, record);
            self.compiled_index()?.insert(lambda, specials);
        }
        lambdas.retain(|&lambda| self.memory.is_watched(lambda.address(), Watch::Code));
        self.drop_dependents_of_cells(&lambdas)
    }

    /// Restores memory. The index of compiled functions is kept, if none has been compiled since.
    pub(in crate::executor) fn restore_memory(&mut self) {
        let record = self.memory.root(COMPILED);
        self.memory.restore();
        if self.memory.root(COMPILED) != record {
            self.memory.indexes.compiled = None;
        }
    }

    /// The record by LAMBDA expression. It is made again after a restore, or an image's loading.
    fn compiled_index(&mut self) -> Result<&mut FxHashMap<Value, Value>> {
        if self.memory.indexes.compiled.is_none() {
            let entries = self.memory.items(self.memory.root(COMPILED))?.into_iter().rev();
            let entries = entries.filter_map(|entry| self.memory.split(entry));
            self.memory.indexes.compiled = Some(entries.filter(|(it, _)| it.is_cell()).collect());
        }
        Ok(self.memory.indexes.compiled.get_or_insert_default())
    }

    /// The SPECIAL variables of a LAMBDA expression, if it has been compiled.
    pub(in crate::executor) fn specials_of(&mut self, code: Value) -> Result<Option<Specials>> {
        Ok(self.compiled_index()?.get(&code).copied().map(Specials))
    }

    /// Their names, each with the value that its cell now has.
    pub fn special_values(&mut self, code: Value) -> Vec<(Value, Value)> {
        let Ok(Some(Specials(list))) = self.specials_of(code) else { return Vec::new() };
        let pairs = self.memory.items(list).unwrap_or_default().into_iter();
        pairs.map(|pair| (self.memory.car(pair), self.memory.cadr(pair))).collect()
    }

    /// Notes that a part of a compiled function is to be translated by itself.
    pub(in crate::executor) fn inherit_specials(
        &mut self,
        form: Value,
        specials: Specials,
    ) -> Result<()> {
        self.compiled_index()?.insert(form, specials.0);
        Ok(())
    }

    /// The cell that serves a name which nothing has bound. `kept` is the cell that the running
    /// function was compiled with, or NIL.
    #[cold]
    pub(super) fn cell_when_unbound(&mut self, name: Value, kept: Value) -> Result<Option<Value>> {
        if kept.is_cell() {
            return Ok(Some(kept));
        }
        if let Some(cell) = self.global_cell(name)? {
            return Ok(Some(cell));
        }
        match self.memory.find_atom("SPECIAL") {
            Some(indicator) if self.dialect.special_rule == SpecialRule::WhenUnbound => {
                declared_cell(&self.memory, indicator, name)
            }
            _ => Ok(None),
        }
    }
}
