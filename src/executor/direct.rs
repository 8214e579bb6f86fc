//! EVAL of a form that is not part of a translation. A program often builds a small form and
//! evaluates it once, so those are done straight from their list structure.

use super::dispatch::Task;
use super::op::CALLEE;
use super::{Body, Builtin, Machine, Special};
use crate::error::Result;
use crate::memory::{Role, Value};

/// The most cells that a form may have and yet be evaluated directly.
const SMALL_FORM: u32 = 32;

/// What a list does, as a part of a form.
enum Part {
    Quotation,
    Primitive(&'static Builtin),
    Other,
}

impl Machine {
    /// Appendix B's `eval`.
    pub(super) fn evaluate_in_frame(&mut self, form: Value) -> Result<Task> {
        self.memory.set_slot(self.frame + CALLEE, form);
        self.set_arguments(&[])?;
        let Some((head, arguments)) = self.memory.split(form) else {
            return self.atom_value(form).map(Task::Leave);
        };
        self.count_step()?;
        if !self.memory.indexes.forms.contains_key(&form)
            && head.is_symbol()
            && let Some(task) = self
                .start_directly(form, head, arguments)
                .map_err(|error| self.located_in(error, form))?
        {
            return Ok(task);
        }
        let translation = self.translated_form(form)?;
        let (entry, size) = (translation.entry, translation.frame_size);
        self.enter_code(entry, size)
    }

    fn start_directly(
        &mut self,
        form: Value,
        head: Value,
        arguments: Value,
    ) -> Result<Option<Task>> {
        let meaning = self.meaning(head)?;
        let builtin = self.as_builtin(meaning.function);
        let callee = match meaning.as_function {
            Role::Fexpr => {
                let alist = self.alist()?;
                self.set_arguments(&[arguments, alist])?;
                return Ok(Some(Task::Apply(meaning.function)));
            }
            _ if self.is_simple(form, &mut { SMALL_FORM })? => {
                return self.simple_value(form).map(|value| Some(Task::Leave(value)));
            }
            Role::Expr | Role::Subr => head,
            Role::Fsubr if builtin.is_some_and(Builtin::evaluates_arguments) => meaning.function,
            _ => return Ok(None),
        };
        if !self.are_simple(arguments, &mut { SMALL_FORM })? {
            return Ok(None);
        }
        self.keep_simple_values(arguments)?;
        Ok(Some(Task::Apply(callee)))
    }

    /// Whether a form is made of atoms, quotations and primitives, so that it changes nothing.
    pub(super) fn is_simple(&mut self, form: Value, budget: &mut u32) -> Result<bool> {
        Ok(form.is_atom()
            || match self.part(form)? {
                Part::Quotation => true,
                Part::Primitive(_) => self.are_simple(self.memory.cdr(form), budget)?,
                Part::Other => false,
            })
    }

    fn are_simple(&mut self, mut forms: Value, budget: &mut u32) -> Result<bool> {
        while let Some((form, rest)) = self.memory.split(forms) {
            *budget = budget.saturating_sub(1);
            if *budget == 0 || !self.is_simple(form, budget)? {
                return Ok(false);
            }
            forms = rest;
        }
        Ok(true)
    }

    fn part(&mut self, form: Value) -> Result<Part> {
        let head = self.memory.car(form);
        if !head.is_symbol() {
            return Ok(Part::Other);
        }
        let meaning = self.meaning(head)?;
        let is_plain = matches!(meaning.as_function, Role::Subr | Role::Fsubr) && !meaning.traced;
        let count = || {
            std::iter::successors(self.memory.split(self.memory.cdr(form)), |&(_, rest)| {
                self.memory.split(rest)
            })
            .take(3)
            .count()
        };
        Ok(match self.as_builtin(meaning.function).filter(|_| is_plain) {
            Some(Builtin { body: Body::Special(Special::Quote), .. }) => Part::Quotation,
            Some(builtin)
                if builtin
                    .primitive
                    .is_some_and(|primitive| primitive.is_pure() && primitive.takes(count())) =>
            {
                Part::Primitive(builtin)
            }
            _ => Part::Other,
        })
    }

    fn simple_value(&mut self, form: Value) -> Result<Value> {
        if form.is_atom() {
            return self.atom_value(form);
        }
        let Part::Primitive(builtin) = self.part(form)? else { return Ok(self.memory.cadr(form)) };
        let first = self.memory.top();
        self.keep_simple_values(self.memory.cdr(form))?;
        let mut values = [Value::NIL; SMALL_FORM as usize];
        let count = (self.memory.top() - first) as usize;
        (0..)
            .zip(&mut values[..count])
            .for_each(|(index, value)| *value = self.memory.slot(first + index));
        builtin.call(self, &values[..count]).map_err(|error| self.located_in(error, form))
    }

    /// Leaves the values of simple forms side by side on the push-down list.
    fn keep_simple_values(&mut self, mut forms: Value) -> Result<()> {
        while let Some((form, rest)) = self.memory.split(forms) {
            let top = self.memory.top();
            let value = self.simple_value(form)?;
            self.memory.set_top(top);
            self.memory.keep(value)?;
            forms = rest;
        }
        Ok(())
    }
}
