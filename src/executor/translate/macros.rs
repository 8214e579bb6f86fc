//! Macros (Hart, 1963), which `--later` has.
//!
//! A macro is LISP, and LISP cannot run in the middle of a translation. So the translator only
//! lists the calls for which it has no expansion. They are then expanded, and it starts again.
//!
//! An expansion is remembered for as long as its call lives, as the list
//! `(expansion macro argument ...)`. It holds while the macro and those arguments are the same.

use super::code::Translation;
use super::step::{Step, StepKind};
use super::table::Id;
use super::translator::{Translator, Use};
use crate::error::{Code, Result};
use crate::executor::Machine;
use crate::executor::variables::Specials;
use crate::memory::{Role, Value};

/// Is remembered for a call whose macro has failed, or is still at work on it.
const NO_EXPANSION: Value = Value::NIL;

impl Machine {
    /// Translates what `emit` emits, with its macros expanded. The running frame is a built-in's.
    pub(super) fn translate(
        &mut self,
        source: Value,
        name: Option<String>,
        specials: Option<Specials>,
        emit: impl Fn(&mut Translator) -> Result<()>,
    ) -> Result<Id<Translation>> {
        loop {
            let id = Translator::run(self, source, name.clone(), specials, &emit)?;
            if self.code.unexpanded.is_empty() {
                return Ok(id);
            }
            let top = self.memory.top();
            let calls = std::mem::take(&mut self.code.unexpanded);
            for &list in calls.iter().chain([&source]) {
                self.memory.keep(list)?;
            }
            for call in calls {
                // The call may never be reached. If it is, its macro fails again there.
                if let Err(error) = self.expand(call)
                    && (error.code.ends_job()
                        || [Code::ConsTrap, Code::SpaceFull].contains(&error.code))
                {
                    return Err(error);
                }
            }
            self.memory.set_top(top);
        }
    }

    /// Gives a form that is kept an expansion, if it calls a macro and has none that holds.
    pub(super) fn expand(&mut self, call: Value) -> Result<()> {
        let head = self.memory.car(call);
        if !self.is_later() || !head.is_symbol() {
            return Ok(());
        }
        let meaning = self.meaning(head)?;
        if meaning.as_function != Role::Macro || self.expansion(call, meaning.function)?.is_some() {
            return Ok(());
        }
        self.memory.indexes.expansions.insert(call, NO_EXPANSION);
        let top = self.memory.top();
        // The macro sees no variable of whatever happens to be running.
        let closed = self.memory.uncounted_list(&[Value::FUNARG, meaning.function, Value::NIL])?;
        let expansion =
            self.apply(closed, &[call]).map_err(|error| self.located_in(error, call))?;
        let mut record = vec![expansion, meaning.function];
        record.extend(self.memory.items(self.memory.cdr(call))?);
        let record = self.memory.uncounted_list(&record)?;
        self.memory.indexes.expansions.insert(call, record);
        self.memory.set_top(top);
        Ok(())
    }

    /// What this macro has made of a call as it now stands.
    fn expansion(&self, call: Value, function: Value) -> Result<Option<Value>> {
        let memory = &self.memory;
        let Some(&record) = memory.indexes.expansions.get(&call) else { return Ok(None) };
        let [expansion, maker, ref arguments @ ..] = memory.items(record)?[..] else {
            return Ok(None);
        };
        let holds = maker == function && arguments == memory.items(memory.cdr(call))?;
        Ok(holds.then_some(expansion))
    }
}

impl Translator<'_> {
    /// A form whose head is a macro, which is the step's subject.
    pub fn macro_call(&mut self, step: Step, usage: Use) -> Result<()> {
        let call = step.form;
        // The expansion depends on these cells.
        self.elements(step.cell)?;
        let Some(expansion) = self.machine.expansion(call, step.subject)? else {
            if self.machine.memory.indexes.expansions.get(&call) != Some(&NO_EXPANSION) {
                self.machine.code.unexpanded.push(call);
            }
            return self.defer(call, usage);
        };
        let outer = std::mem::replace(&mut self.is_in_expansion, true);
        self.step(Step { kind: StepKind::Expansion, subject: expansion, ..step }, usage)?;
        self.is_in_expansion = outer;
        Ok(())
    }

    /// Makes a LAMBDA expression that a macro has written a part of the compiled code around it.
    pub fn adopt(&mut self, function: Value) -> Result<()> {
        match self.specials {
            Some(specials) if self.is_in_expansion && function.is_cell() => {
                self.machine.inherit_specials(function, specials)
            }
            _ => Ok(()),
        }
    }
}
