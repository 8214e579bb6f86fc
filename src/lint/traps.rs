//! Warnings of the slips that give a wrong answer and no error.

use super::places::Places;
use super::scope::Scope;
use super::walk::{Construct, Surplus, walk};
use crate::error::{Note, Place};
use crate::executor::Machine;
use crate::hints::{self, STRICT_ADVICE};
use crate::item::{Item, builtin, is_form};
use crate::memory::{Run, Value};
use crate::parser::Program;
use rustc_hash::FxHashSet;

/// The few that a run warns of. It is not asked for advice, and its decks may be old and right.
#[derive(Default)]
pub struct RunWarnings {
    has_warned_of_surplus: bool,
    has_warned_of_value: bool,
}

impl RunWarnings {
    pub fn give(&mut self, machine: &Machine, item: Item) {
        warn_of_quote(machine, item);
        let mut warned = FxHashSet::default();
        let mut is_definition = false;
        walk(machine, item, &|_| true, |part, scope| match part {
            Construct::Variable { name: name @ (Value::T | Value::F), .. } => {
                warn_of_constant(machine, name, scope, &mut warned)
            }
            Construct::Bound { name, list } => warn_of_control_variable(machine, name, list),
            Construct::Definition { .. } => is_definition = true,
            Construct::NoLambda(entry) => warn_of_no_lambda(machine, entry),
            Construct::Surplus { list, what: what @ (Surplus::Body | Surplus::Clause) }
                if is_definition && !std::mem::replace(&mut self.has_warned_of_surplus, true) =>
            {
                let help = format!("`ispace check` shows any others; {SURPLUS_HELP}");
                machine.warn(&surplus(machine, list, what).help(help));
            }
            _ => {}
        });
    }

    /// Warns, once, of a value that a program's own function has found past the end of a list.
    pub fn judge_value(
        &mut self,
        machine: &Machine,
        item: Item,
        value: Value,
        place: impl FnOnce() -> Option<Place>,
    ) {
        const ELEMENTS_SEEN: usize = 100;
        let memory = &machine.memory;
        let function = match item {
            Item::Doublet(function, _) => function,
            Item::Form(form) => memory.car(form),
        };
        let is_own =
            || function.is_symbol() && matches!(memory.get(function, Value::EXPR), Ok(Some(_)));
        let cells = std::iter::successors(memory.split(value), |&(_, rest)| memory.split(rest));
        let mut elements = cells.take(ELEMENTS_SEEN).map(|(element, _)| element);
        let debris = if [Value::ATOM_MARKER, Value::PNAME, Value::APVAL].contains(&value) {
            Some(value)
        } else {
            elements.find(|&element| element == Value::ATOM_MARKER)
        };
        if let Some(debris) = debris
            && !machine.settings.strict
            && is_own()
            && !std::mem::replace(&mut self.has_warned_of_value, true)
        {
            let name = machine.brief(debris);
            let message = format!("the {name} in this value may come of taking an atom for a list");
            machine.warn(&Note::new(message).at(place()).help(STRICT_ADVICE));
        }
    }
}

const SURPLUS_HELP: &str =
    "look for a misplaced parenthesis, or put the forms in a PROG, or run with --later";

/// What `check` says of a part. `warned` holds the variables, with their lists, already spoken of.
pub fn warn_of_part(
    machine: &Machine,
    part: &Construct,
    scope: &Scope,
    warned: &mut FxHashSet<(Value, Value)>,
    places: &mut Places,
) {
    match *part {
        Construct::Variable { name, .. } => warn_of_constant(machine, name, scope, warned),
        Construct::Bound { name, list } => warn_of_control_variable(machine, name, list),
        Construct::NoLambda(entry) => warn_of_no_lambda(machine, entry),
        Construct::NoValue(clause) => {
            let help = "write it as (test value), or look for a `)` that comes too early; \
                with --later it gives the test's value";
            let warning = Note::new("this clause has a test but no value");
            machine.warn(&warning.at(machine.place_in(clause, None)).help(help));
        }
        Construct::NumberCalled(form) => {
            let number = machine.brief(machine.memory.car(form));
            let warning = Note::new(format!("the number {number} stands where a function should"));
            let help = format!("if this list is data, write (QUOTE {})", machine.brief(form));
            machine.warn(&warning.at(machine.place_in(form, None)).help(help));
        }
        Construct::Surplus { list, what: what @ Surplus::Definition } => {
            let help = "a definition is (name function): look for a `)` that is missing after the function";
            machine.warn(&surplus(machine, list, what).help(help))
        }
        Construct::Surplus { list, what } => {
            machine.warn(&surplus(machine, list, what).help(SURPLUS_HELP))
        }
        Construct::AtomicClause { form, atom } => {
            let name = machine.brief(atom);
            let warning = Note::new(format!("the atom {name} stands where a clause should"));
            let place = places.of(machine, form, &name);
            machine.warn(&warning.at(place).help("write each clause as (test value)"));
        }
        Construct::RepeatedLabel { prog, label } if warned.insert((prog, label)) => {
            let name = machine.brief(label);
            let warning = Note::new(format!("the label {name} stands twice in this PROG"));
            let place = places.of(machine, prog, &name);
            machine
                .warn(&warning.at(place).help("GO can reach only one of them: rename the other"));
        }
        _ => {}
    }
}

fn warn_of_no_lambda(machine: &Machine, entry: Value) {
    let name = machine.brief(machine.memory.car(entry));
    let help = hints::with_lambda(&name, &machine.brief(machine.memory.cadr(entry)));
    let warning = Note::new(format!("the definition of {name} has no LAMBDA"));
    machine.warn(&warning.at(machine.place_in(entry, None)).help(help));
}

/// `DEFINE (...) (SQ 2) (SQ 3)`, in which the two forms make one doublet.
pub fn warn_of_form(machine: &Machine, item: Item, place: Option<Place>) {
    if let Item::Doublet(function, _) = item
        && is_form(machine, function)
        && let Some(help) = hints::for_item(machine, item)
    {
        let form = machine.brief(function);
        let warning = Note::new(format!("among doublets, {form} is taken for a function"));
        machine.warn(&warning.at(place).help(help));
    }
}

/// The dot of McCarthy (1960), which is a letter to INREAD. Only a packet's first is shown.
pub fn warn_of_raised_dot(machine: &Machine, program: &Program) {
    let (memory, source) = (&machine.memory, &program.source);
    let is_dot = |&address: &_| {
        ['·' as i32, '⋅' as i32].contains(&memory.word(address))
            && !source.is_level(memory, address)
    };
    if let Some(first) = source.run.addresses().find(is_dot) {
        let warning = Note::new("a raised dot is read as a letter, and makes no pair");
        let place = source.place(memory, Run { first, length: 1 });
        machine.warn(&warning.at(place).help("write a pair with a period: (A . B)"));
    }
}

/// `CAR ((QUOTE (A B)))`.
pub fn warn_of_quote(machine: &Machine, item: Item) {
    let Item::Doublet(function, arguments) = item else { return };
    let memory = &machine.memory;
    let takes_data = builtin(machine, function).is_some_and(|row| row.primitive.is_some());
    let is_quoted = |argument| memory.car(argument) == Value::QUOTE;
    if takes_data && let Ok(Some(cell)) = memory.find_cell(arguments, is_quoted) {
        let quotation = memory.car(cell);
        let warning = Note::new(format!(
            "a doublet's arguments are not evaluated, so {} is given this QUOTE as data",
            machine.brief(function)
        ));
        let help = format!("write just {}", machine.brief(memory.cadr(quotation)));
        machine.warn(&warning.at(machine.place_in(quotation, None)).help(help));
    }
}

fn warn_of_constant(
    machine: &Machine,
    name: Value,
    scope: &Scope,
    warned: &mut FxHashSet<(Value, Value)>,
) {
    let memory = &machine.memory;
    let Some(list) = scope.binder(name).filter(|_| name.is_symbol() && !name.is_nil()) else {
        return;
    };
    // A library's variables are constants of another kind, which are meant to be bound.
    if matches!(memory.get(name, Value::APVAL), Ok(Some(_))) && warned.insert((list, name)) {
        let name = memory.name(name);
        let warning = Note::new(format!(
            "{name} is bound here, but it is a constant, and reading it gives the constant"
        ));
        let place = machine.place_in(list, Some(&name));
        machine.warn(&warning.at(place).help("give the variable another name"));
    }
}

fn warn_of_control_variable(machine: &Machine, name: Value, list: Value) {
    if let Some(warning) = (machine.library.check_binding)(machine, name) {
        machine.warn(&warning.at(machine.place_in(list, Some(&machine.memory.name(name)))));
    }
}

/// `(LAMBDA (MAP X) (MAP X))`: a name's property list is searched before the a-list.
/// `is_defined` says whether the program defines the form's function.
pub fn warn_of_hidden_variable(
    machine: &Machine,
    form: Value,
    is_defined: bool,
    scope: &Scope,
    warned: &mut FxHashSet<(Value, Value)>,
) {
    let head = machine.memory.car(form);
    let Some(list) = scope.binder(head) else { return };
    let what = if builtin(machine, head).is_some() {
        "built-in"
    } else if is_defined && machine.memory.car(list) != Value::LABEL && scope.is_parameter(head) {
        "function"
    } else {
        return;
    };
    if warned.insert((list, head)) {
        let name = machine.memory.name(head);
        let mut warning = Note::new(format!("this calls the {what} {name}, and not the variable"))
            .at(machine.place_in(form, None))
            .help("if the variable is meant, give it another name");
        warning.related =
            machine.place_in(list, Some(&name)).map(|place| (place, "it is bound here".into()));
        machine.warn(&warning);
    }
}

fn surplus(machine: &Machine, list: Value, what: Surplus) -> Note {
    let what = match what {
        Surplus::Definition => "this definition",
        Surplus::Body => "this LAMBDA expression",
        Surplus::Clause => "this clause",
    };
    Note::new(format!("{what} has more parts than LISP 1.5 uses, and the rest are ignored"))
        .at(machine.place_in(list, None))
}
