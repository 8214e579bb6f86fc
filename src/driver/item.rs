//! The items of a program: doublets, or else forms.

use crate::executor::Machine;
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
        let (function, arguments) = (machine.memory.car(form), machine.memory.cdr(form));
        let first_entry = machine.memory.car(machine.memory.car(arguments));
        let defines = machine.memory.is_named(function, "DEFINE")
            || machine.memory.is_named(function, "DEFLIST");
        if defines && is_form(machine, first_entry) {
            Item::Doublet(function, arguments)
        } else {
            self
        }
    }
}

/// The indicator of a DEFLIST whose definitions are not quoted, which may itself be.
pub fn indicator(machine: &Machine, arguments: Value) -> Value {
    let written = machine.memory.cadr(arguments);
    if machine.memory.car(written) == Value::QUOTE { machine.memory.cadr(written) } else { written }
}

/// Whether a program that begins with this expression is made of forms.
pub fn is_form(machine: &Machine, first: Value) -> bool {
    first.is_cell() && ![Value::LAMBDA, Value::LABEL].contains(&machine.memory.car(first))
}
