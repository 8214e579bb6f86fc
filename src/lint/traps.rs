//! Warnings of the slips that give a wrong answer and no error.

use super::places::Places;
use super::scope::Scope;
use super::walk::{Construct, Surplus, walk};
use crate::error::Note;
use crate::executor::Machine;
use crate::item::{Item, builtin};
use crate::memory::Value;
use rustc_hash::FxHashSet;

/// The few that a run warns of. It is not asked for advice, and its decks may be old and right.
#[derive(Default)]
pub struct RunWarnings {
    has_warned_of_surplus: bool,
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
            Construct::Surplus { list, what: what @ (Surplus::Body | Surplus::Clause) }
                if is_definition && !std::mem::replace(&mut self.has_warned_of_surplus, true) =>
            {
                let help = format!("`ispace check` shows any others; {SURPLUS_HELP}");
                machine.warn(&surplus(machine, list, what).help(help));
            }
            _ => {}
        });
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
        Construct::Call(form) => warn_of_hidden_variable(machine, form, scope, warned),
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
fn warn_of_hidden_variable(
    machine: &Machine,
    form: Value,
    scope: &Scope,
    warned: &mut FxHashSet<(Value, Value)>,
) {
    let head = machine.memory.car(form);
    let Some(list) = scope.binder(head) else { return };
    if builtin(machine, head).is_some() && warned.insert((list, head)) {
        let name = machine.memory.name(head);
        let mut warning =
            Note::new(format!("this calls the built-in {name}, and not the variable"))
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
