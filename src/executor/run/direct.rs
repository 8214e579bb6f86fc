//! EVAL of a form that is not part of a translation.
//!
//! A program often builds a small form and evaluates it once, and to translate it would cost more
//! than to run it. So a *simple* form, such as `(PLUS X (CAR Y))`, is evaluated straight from its
//! list structure, and so are the arguments of a call if they are all simple. A form that comes
//! again and again is translated after all.

use super::ops::no_true_clause;
use super::{Origin, Task};
use crate::error::Result;
use crate::executor::threshold::Threshold;
use crate::executor::{Body, Builtin, Effect, Machine, Special};
use crate::memory::{Role, Value};

/// The most cells that a form may have and yet be evaluated directly.
const SMALL_FORM: Threshold = Threshold { usual: 100, tiny: 8 };
/// A form that has been evaluated so often is worth translating.
const OFTEN: Threshold = Threshold { usual: 16, tiny: 2 };

/// What a list does, as a part of a form.
enum Subform {
    Quotation,
    Conditional,
    /// It calls a built-in that needs no frame.
    Frameless(&'static Builtin),
    Other,
}

impl Machine {
    /// Appendix B's `eval`.
    pub(super) fn evaluate_in_frame(&mut self, form: Value) -> Result<Task> {
        self.set_callee(form);
        self.set_arguments(&[])?;
        if form.is_atom() {
            return self.evaluate_atom(form).map(Task::Leave);
        }
        self.count_step()?;
        let entry = match self.known_form(form) {
            Some(entry) => entry,
            None => {
                match self.start_directly(form).map_err(|error| self.located_in(error, form))? {
                    Some(task) => return Ok(task),
                    None => self.translate_form(form)?,
                }
            }
        };
        self.enter_code(entry)?;
        self.code.recent_forms.note(form, entry, &self.memory);
        Ok(Task::Run)
    }

    fn evaluate_atom(&mut self, atom: Value) -> Result<Value> {
        if !self.is_stepping() {
            return self.atom_value(atom);
        }
        self.show_entry(atom, Value::NIL)?;
        let value = self.atom_value(atom)?;
        self.show_value(atom, value).map(|()| value)
    }

    /// What to do next, if the form needs no translation.
    fn start_directly(&mut self, form: Value) -> Result<Option<Task>> {
        let (head, arguments) = (self.memory.car(form), self.memory.cdr(form));
        let is_compiled =
            self.memory.indexes.compiled.as_ref().is_some_and(|it| it.contains_key(&form));
        let often = self.threshold(OFTEN);
        if !head.is_symbol()
            || is_compiled
            || self.is_stepping()
            || self.code.sightings.reach(form, often)
        {
            return Ok(None);
        }
        let mut budget = self.threshold(SMALL_FORM);
        let meaning = self.meaning(head)?;
        let builtin = self.as_builtin(meaning.function);
        let callee = match meaning.as_function {
            Role::Fexpr => {
                let alist = self.alist()?;
                self.set_arguments(&[arguments, alist])?;
                return Ok(Some(Task::Apply(meaning.function, Origin::Evaluator)));
            }
            Role::Expr => head,
            Role::Macro => return Ok(None),
            _ if self.is_simple(form, budget)? => {
                return Ok(Some(Task::Leave(self.simple_value(form)?)));
            }
            // In EVAL's own frame, a routine would seem to work for whatever called EVAL.
            _ if builtin.is_some_and(|it| matches!(it.body, Body::Routine(_))) => return Ok(None),
            Role::Subr => head,
            Role::Fsubr if builtin.is_some_and(Builtin::evaluates_arguments) => meaning.function,
            _ => return Ok(None),
        };
        if !self.are_simple(arguments, &mut budget)? {
            return Ok(None);
        }
        self.keep_simple_values(arguments)?;
        Ok(Some(Task::Apply(callee, Origin::Evaluator)))
    }

    /// Whether a form of fewer than so many cells is made of atoms, quotations, CONDs and
    /// frameless built-ins. It then sets no variable, and calls nothing that could.
    pub(in crate::executor) fn is_simple(&mut self, form: Value, mut cells: u32) -> Result<bool> {
        self.is_simple_within(form, &mut cells)
    }

    #[inline]
    fn is_simple_within(&mut self, form: Value, budget: &mut u32) -> Result<bool> {
        if form.is_atom() {
            return Ok(true);
        }
        match self.subform(form)? {
            Subform::Quotation => Ok(true),
            Subform::Conditional => self.are_simple_clauses(self.memory.cdr(form), budget),
            Subform::Frameless(_) => self.are_simple(self.memory.cdr(form), budget),
            Subform::Other => Ok(false),
        }
    }

    fn are_simple(&mut self, mut forms: Value, budget: &mut u32) -> Result<bool> {
        while let Some((form, rest)) = self.memory.split(forms) {
            *budget = budget.saturating_sub(1);
            if *budget == 0 || !self.is_simple_within(form, budget)? {
                return Ok(false);
            }
            forms = rest;
        }
        // A dotted list is left to the translator, which makes it an error.
        Ok(forms.is_nil())
    }

    /// Each must be just a test and a value, which means the same with `--later` as without.
    fn are_simple_clauses(&mut self, mut clauses: Value, budget: &mut u32) -> Result<bool> {
        while let Some((clause, rest)) = self.memory.split(clauses) {
            let after_test = self.memory.cdr(clause);
            let is_pair =
                clause.is_cell() && after_test.is_cell() && self.memory.cdr(after_test).is_nil();
            if !is_pair || !self.are_simple(clause, budget)? {
                return Ok(false);
            }
            clauses = rest;
        }
        Ok(true)
    }

    #[inline(always)]
    fn subform(&mut self, form: Value) -> Result<Subform> {
        let head = self.memory.car(form);
        if !head.is_symbol() {
            return Ok(Subform::Other);
        }
        let meaning = self.meaning(head)?;
        let is_plain = matches!(meaning.as_function, Role::Subr | Role::Fsubr) && !meaning.traced;
        let Some(builtin) = self.as_builtin(meaning.function).filter(|_| is_plain) else {
            return Ok(Subform::Other);
        };
        Ok(match (builtin.body, meaning.as_function) {
            (Body::Special(Special::Quote), Role::Fsubr) => Subform::Quotation,
            (Body::Special(Special::Cond), Role::Fsubr) => Subform::Conditional,
            _ if self.needs_no_frame(builtin, form) => Subform::Frameless(builtin),
            _ => Subform::Other,
        })
    }

    fn needs_no_frame(&self, builtin: &Builtin, form: Value) -> bool {
        // Nothing here takes three arguments unless it takes any number, so three stands for more.
        let rest = |&(_, rest): &(Value, Value)| self.memory.split(rest);
        let count =
            std::iter::successors(self.memory.split(self.memory.cdr(form)), rest).take(3).count();
        builtin.effect == Effect::None
            && (builtin.takes_without_frame(count)
                || builtin.primitive.is_some_and(|it| it.takes(count)))
    }

    #[inline]
    fn simple_value(&mut self, form: Value) -> Result<Value> {
        if form.is_atom() {
            return self.atom_value(form);
        }
        match self.subform(form)? {
            Subform::Frameless(builtin) => self.simple_call(builtin, form),
            Subform::Conditional => self.simple_conditional(form),
            _ => Ok(self.memory.cadr(form)),
        }
    }

    fn simple_conditional(&mut self, form: Value) -> Result<Value> {
        let mut clauses = self.memory.cdr(form);
        while let Some((clause, rest)) = self.memory.split(clauses) {
            let test = self.simple_value(self.memory.car(clause));
            if !test.map_err(|error| self.located_in(error, clause))?.is_nil() {
                let value = self.simple_value(self.memory.cadr(clause));
                return value.map_err(|error| self.located_in(error, clause));
            }
            clauses = rest;
        }
        if self.is_later() { Ok(Value::NIL) } else { Err(self.located_in(no_true_clause(), form)) }
    }

    fn simple_call(&mut self, builtin: &Builtin, form: Value) -> Result<Value> {
        let first = self.memory.top();
        self.keep_simple_values(self.memory.cdr(form))?;
        builtin.call(self, &self.kept_since(first)).map_err(|error| self.located_in(error, form))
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
