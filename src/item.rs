//! The items of a program: doublets, or else forms.

use crate::executor::{Builtin, Machine};
use crate::memory::Value;

/// What is run at the top level.
#[derive(Clone, Copy)]
pub enum Item {
    Doublet(Value, Value),
    Form(Value),
}

impl Item {
    /// Among forms, `(DEFINE ((F ...)))` means the doublet, since its argument could be no form.
    pub fn unquoted_definition(self, machine: &Machine) -> Item {
        let Item::Form(form) = self else { return self };
        let Some((function, arguments)) = machine.memory.split(form) else { return self };
        let first_entry = machine.memory.car(machine.memory.car(arguments));
        let defines = machine.memory.is_named(function, "DEFINE")
            || machine.memory.is_named(function, "DEFLIST")
            || machine.memory.is_named(function, "MACRO") && machine.is_later();
        if defines && is_form(machine, first_entry) {
            Item::Doublet(function, arguments)
        } else {
            self
        }
    }

    /// The name, and any parameters, in a DEFINE that lacks a level of parentheses or two:
    /// `(DEFINE (SQ (LAMBDA (X) ...)))`, `(DEFINE SQ (LAMBDA (X) ...))` or `(DEFINE (SQ X) ...)`.
    pub fn misshapen_definition(self, machine: &Machine) -> Option<(Value, Option<Value>)> {
        let memory = &machine.memory;
        let (function, arguments) = match self {
            Item::Doublet(function, arguments) => (function, arguments),
            Item::Form(form) => memory.split(form)?,
        };
        if !memory.is_named(function, "DEFINE") || builtin(machine, function).is_none() {
            return None;
        }
        let parameters = |entry| {
            let function = memory.cadr(entry);
            (memory.car(function) == Value::LAMBDA).then(|| memory.cadr(function))
        };
        let (first, others) = memory.split(arguments)?;
        let (name, parameters) = match memory.split(first) {
            Some((name, _)) if parameters(first).is_some() => (name, parameters(first)),
            Some((name, variables)) if others.is_cell() => (name, Some(variables)),
            None if others.is_cell() => (first, parameters(arguments)),
            _ => return None,
        };
        (name.is_symbol() && name != Value::QUOTE).then_some((name, parameters))
    }
}

/// The indicator of a DEFLIST whose definitions are not quoted, which may itself be.
pub fn indicator(machine: &Machine, arguments: Value) -> Value {
    let written = machine.memory.cadr(arguments);
    if machine.memory.car(written) == Value::QUOTE { machine.memory.cadr(written) } else { written }
}

/// Whether an expression is a list that would not be the function of a doublet.
pub fn is_form(machine: &Machine, first: Value) -> bool {
    first.is_cell() && ![Value::LAMBDA, Value::LABEL].contains(&machine.memory.car(first))
}

/// Whether a program that begins with these expressions is made of forms. It is if the first is a
/// form or a constant, since neither is the name of a function.
pub fn are_forms(machine: &Machine, expressions: &[Value]) -> bool {
    match *expressions {
        // APPLY gives NIL for the function NIL, so `NIL (A)` is a doublet, if a useless one.
        [Value::NIL, arguments, ..] if expressions.len().is_multiple_of(2) => {
            has_function(machine, machine.memory.car(arguments))
                || expressions.iter().step_by(2).any(|&function| is_form(machine, function))
        }
        [first, ..] if first.is_symbol() => {
            let is_constant = matches!(machine.memory.get(first, Value::APVAL), Ok(Some(_)));
            (is_constant || first.is_nil()) && !has_function(machine, first)
        }
        [first, ..] => first.is_atom() || is_form(machine, first),
        [] => false,
    }
}

/// Whether a value is a symbol with a function on its property list.
pub fn has_function(machine: &Machine, name: Value) -> bool {
    let indicators = [Value::EXPR, Value::FEXPR, Value::SUBR, Value::FSUBR];
    name.is_symbol() && first_property(machine, name, &indicators).is_some()
        || is_macro(machine, name)
}

/// Whether a value is the name of a macro, and has no definition that overrides that.
pub fn is_macro(machine: &Machine, name: Value) -> bool {
    let Some(later) = machine.dialect.later.filter(|_| name.is_symbol()) else { return false };
    first_property(machine, name, &[later.macro_indicator]).is_some()
        && first_property(machine, name, &[Value::EXPR, Value::FEXPR]).is_none()
}

/// The built-in that a value names, unless a definition overrides it.
pub fn builtin(machine: &Machine, name: Value) -> Option<&'static Builtin> {
    if !name.is_symbol()
        || first_property(machine, name, &[Value::EXPR, Value::FEXPR]).is_some()
        || is_macro(machine, name)
    {
        return None;
    }
    machine.as_builtin(first_property(machine, name, &[Value::SUBR, Value::FSUBR])?)
}

fn first_property(machine: &Machine, name: Value, indicators: &[Value]) -> Option<Value> {
    let memory = &machine.memory;
    let cell = memory.find_cell(memory.properties(name), |item| indicators.contains(&item));
    cell.ok()?.map(|cell| memory.cadr(cell))
}
