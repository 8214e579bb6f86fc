//! Slips in the shape of a whole doublet or form, which explain whatever error comes of it.

use super::later;
use crate::executor::Machine;
use crate::item::{Item, builtin, has_function, is_form};
use crate::memory::Value;

/// The functions that take a list of names, or of declarations, which a doublet need not quote.
const TAKE_NAMES: [&str; 10] = [
    "ARRAY",
    "TRACE",
    "UNTRACE",
    "TRACESET",
    "UNTRACESET",
    "COMPILE",
    "SPECIAL",
    "UNSPECIAL",
    "COMMON",
    "UNCOMMON",
];

pub const FORMS_ADVICE: &str =
    "this looks like a form: write EVAL (form NIL), or run with --top forms";

/// LISP I had a third part, the a-list. Here that is taken for the next function.
pub const TRIPLET_ADVICE: &str = "this looks like a triplet of LISP I: a doublet has no a-list, so \
    take out the () after each list of arguments";

pub fn for_item(machine: &Machine, item: Item) -> Option<String> {
    if let Some((name, parameters)) = item.misshapen_definition(machine) {
        let Some(parameters) = parameters.map(|list| machine.brief(list)) else {
            let name = machine.brief(name);
            return Some(format!(
                "DEFINE takes one list of functions, (({name} (LAMBDA (X) ...))); CSET gives a name a value"
            ));
        };
        let definitions = format!("(({} (LAMBDA {parameters} ...)))", machine.brief(name));
        let shape = match item {
            Item::Doublet(..) => format!("DEFINE ({definitions})"),
            Item::Form(_) => format!("(DEFINE {definitions})"),
        };
        return Some(format!("DEFINE takes one list of definitions: {shape}"));
    }
    match item {
        // In `CAR ((A)) () CDR ((B)) ()`, the arguments of CDR have become a function.
        Item::Doublet(function, Value::NIL)
            if is_form(machine, function)
                && !has_function(machine, machine.memory.car(function))
                && machine.memory.car(function) != Value::FUNARG =>
        {
            Some(TRIPLET_ADVICE.into())
        }
        Item::Doublet(function, _) if is_form(machine, function) => {
            let head = machine.memory.car(function);
            let gives_function = [Value::QUOTE, Value::FUNARG].contains(&head)
                || machine.memory.is_named(head, "FUNCTION");
            (!gives_function).then(|| FORMS_ADVICE.into())
        }
        Item::Doublet(function, arguments) => for_one_argument(machine, function, arguments),
        Item::Form(form) => for_unquoted_names(machine, form),
    }
}

/// `X (CAR ...)`, where X is no function, may be the beginning of a file of forms.
pub fn for_atom_before_form(machine: &Machine, item: Item) -> Option<String> {
    let Item::Doublet(function, arguments) = item else { return None };
    let is_so = function.is_atom()
        && !has_function(machine, function)
        && has_function(machine, machine.memory.car(arguments));
    is_so.then(|| "if these are forms, run with --top forms".into())
}

/// `CAR (A B C)`.
fn for_one_argument(machine: &Machine, function: Value, arguments: Value) -> Option<String> {
    let memory = &machine.memory;
    let definition = match function.is_symbol() {
        true => memory.get(function, Value::EXPR).ok()?,
        false => Some(function),
    };
    let most = match definition {
        Some(lambda) if memory.car(lambda) == Value::LAMBDA => {
            memory.length(memory.cadr(lambda)).ok()?
        }
        Some(_) => return None,
        None => builtin(machine, function)?.arity.1,
    };
    if most != 1 || memory.length(arguments).ok()? < 2 || memory.is_named(function, "DEFINE") {
        return None;
    }
    if memory.as_name(memory.car(arguments)).is_some_and(|name| name.starts_with('"')) {
        return Some(later::for_string(machine, None));
    }
    Some(format!(
        "the outer parentheses hold all the arguments; for one that is a list, write {} ({})",
        machine.brief(function),
        machine.brief(arguments)
    ))
}

/// `(TRACE (FF))` or `(TRACE FF)`.
fn for_unquoted_names(machine: &Machine, form: Value) -> Option<String> {
    let memory = &machine.memory;
    let function = memory.car(form);
    let name = TAKE_NAMES.iter().find(|name| memory.is_named(function, name))?;
    let first = memory.cadr(form);
    if builtin(machine, function).is_none()
        || builtin(machine, memory.car(first)).is_some()
        || memory.car(first) == Value::QUOTE
    {
        return None;
    }
    let is_list = if *name == "ARRAY" { memory.car(first).is_cell() } else { first.is_cell() };
    let names = machine.brief(if is_list { first } else { memory.cdr(form) });
    Some(format!(
        "among forms only DEFINE and DEFLIST need no QUOTE: write ({name} (QUOTE {names}))"
    ))
}
