//! Faults that can be seen without running a program.

mod grammar;
mod walk;

pub use grammar::outside_the_report;

use super::item::{Item, indicator};
use super::{Severity, explain, hints};
use crate::error::{Code, Note, Place, Result};
use crate::executor::{Body, Machine, arity_error};
use crate::library::{TABLES, is_likely_accident};
use crate::memory::Value;
use crate::parser::Program;
use crate::scanner::Keyword;
use std::collections::{BTreeMap, HashSet};
use walk::{Part, Scope, walk};

/// The name under which the items of a deck are kept from the collector.
const KEPT: &str = "checked items";
/// The built-ins by which a program can take cards from its own deck.
const READERS: [&str; 10] = [
    "READ",
    "STARTREAD",
    "ADVANCE",
    "READCH",
    "READFORMAT",
    "LISPIT",
    "READC",
    "RATOM",
    "RSTRING",
    "SKREAD",
];

/// Warns of the slips that give a wrong answer and no error. A run does this too.
pub fn warn_of_traps(machine: &Machine, item: Item) {
    if let Item::Doublet(function, arguments) = item {
        let takes_data = machine
            .memory
            .get(function, Value::SUBR)
            .ok()
            .flatten()
            .and_then(|subr| machine.as_builtin(subr))
            .is_some_and(|row| row.primitive.is_some());
        let quoted = takes_data.then(|| {
            machine
                .memory
                .find_cell(arguments, |argument| machine.memory.car(argument) == Value::QUOTE)
                .ok()
                .flatten()
        });
        if let Some(cell) = quoted.flatten() {
            let warning = Note::new(format!(
                "a doublet's arguments are not evaluated, so {} is given this QUOTE as data",
                machine.brief(function)
            ));
            let help = format!(
                "write just {}",
                machine.brief(machine.memory.cadr(machine.memory.car(cell)))
            );
            machine.warn(&warning.at(machine.place_in(machine.memory.car(cell), None)).help(help));
        }
    }
    let mut warned = HashSet::new();
    walk(machine, item, |part, scope| {
        if let Part::Bound(name) = part {
            return warn_of_control_variable(machine, name, scope);
        }
        let Part::Variable(name @ (Value::T | Value::F)) = part else { return };
        if let Some(list) = scope.binder(machine, name).filter(|&list| warned.insert((list, name)))
        {
            let name = machine.memory.name(name);
            let warning = Note::new(format!(
                "{name} is bound here, but it is a constant, and reading it gives the constant"
            ));
            machine.warn(
                &warning
                    .at(machine.place_in(list, Some(&name)))
                    .help("give the variable another name"),
            );
        }
    });
}

fn warn_of_control_variable(machine: &Machine, name: Value, scope: &Scope) {
    if is_likely_accident(machine, name)
        && let Some(list) = scope.binder(machine, name)
    {
        let name = machine.memory.name(name);
        let warning = Note::new(format!(
            "{name} is a control variable of LISP 2, so binding it changes the selected file"
        ));
        let help =
            format!("give the variable another name; if the control is meant, write {name}$IO");
        machine.warn(&warning.at(machine.place_in(list, Some(&name))).help(help));
    }
}

/// A call of a name, to be judged when all the definitions are known.
struct Use {
    name: String,
    count: usize,
    place: Option<Place>,
    code: Code,
}

/// What `check` learns from a whole deck.
#[derive(Default)]
pub struct Survey {
    /// Each function that the deck defines, and its number of parameters if that is fixed.
    defined: BTreeMap<String, Option<usize>>,
    /// Names that may come to be functions: variables, and symbols that appear as data.
    possible: HashSet<String>,
    items: Vec<(Item, Option<Place>)>,
    uses: Vec<Use>,
    errors: usize,
    /// Whether the program so far names one of the `READERS`.
    pub reads_cards: bool,
}

impl Survey {
    pub fn note_readers(&mut self, machine: &Machine, program: &Program) {
        let is_reader = |node| {
            program.token(&machine.memory, node).keyword != Keyword::default()
                && READERS.contains(&program.node_text(&machine.memory, node).as_str())
        };
        self.reads_cards |= program.nodes().any(is_reader);
    }

    pub fn add(&mut self, machine: &mut Machine, item: Item, place: Option<Place>) -> Result<()> {
        // The walks wait until all the deck's own special forms are known, since their arguments need
        // not be forms.
        if let Item::Doublet(function, arguments) = item.unquoted_definition(machine)
            && machine.memory.is_named(function, "DEFLIST")
            && indicator(machine, arguments) == Value::FEXPR
        {
            let names: Vec<_> = machine
                .memory
                .items(machine.memory.car(arguments))?
                .into_iter()
                .map(|entry| machine.memory.car(entry))
                .collect();
            names
                .into_iter()
                .filter(|name| name.is_symbol())
                .try_for_each(|name| machine.memory.put(name, Value::FEXPR, Value::TRUE))?;
        }
        let (Item::Doublet(first, rest) | Item::Form(first @ rest)) = item;
        let kept = machine.memory.root(KEPT);
        let kept = machine.memory.uncounted_list(&[first, rest, kept])?;
        machine.memory.set_root(KEPT, kept);
        self.items.push((item, place));
        Ok(())
    }

    fn walk(&mut self, machine: &Machine, item: Item, place: Option<Place>) {
        warn_of_traps(machine, item);
        if let Item::Doublet(function, arguments) = item.unquoted_definition(machine)
            && let (Some(name), Ok(count)) =
                (machine.memory.as_name(function), machine.memory.length(arguments))
            && (arguments.is_cell() || arguments.is_nil())
            && !function.is_nil()
        {
            self.uses.push(Use { name, count, place, code: Code::UndefinedInApply });
        }
        walk(machine, item, |part, scope| self.note(machine, part, scope));
    }

    fn note(&mut self, machine: &Machine, part: Part, scope: &Scope) {
        match part {
            Part::Definition { name, parameters } => {
                let known = self.defined.entry(machine.memory.name(name)).or_insert(parameters);
                *known = known.filter(|_| *known == parameters);
            }
            Part::Bound(name) | Part::Datum(name) => {
                self.possible.extend(machine.memory.as_name(name))
            }
            Part::Call(form) => {
                let (name, count) = (
                    machine.memory.name(machine.memory.car(form)),
                    machine.memory.length(machine.memory.cdr(form)).unwrap_or_default(),
                );
                // The variables after a misspelt LAMBDA or PROG are not one more faulty call.
                if ["LAMBDA", "PROG"].iter().any(|binder| strsim::osa_distance(binder, &name) == 1)
                {
                    self.possible.extend(
                        machine.memory.as_name(machine.memory.car(machine.memory.cadr(form))),
                    );
                }
                self.uses.push(Use {
                    name,
                    count,
                    place: machine.place_in(form, None),
                    code: Code::UndefinedInEval,
                });
            }
            Part::Go(form) if scope.lacks_label(machine, machine.memory.cadr(form)) => {
                let note = Note::new(format!(
                    "{} is not a label of this PROG",
                    machine.brief(machine.memory.cadr(form))
                ));
                explain::say(
                    &machine.io.units,
                    Severity::Error(Some(Code::NoLabel)),
                    &note.at(machine.place_in(form, None)),
                );
                self.errors += 1;
            }
            Part::AtomicClause { form, atom } => {
                let name = machine.brief(atom);
                let warning = Note::new(format!("the atom {name} stands where a clause should"));
                machine.warn(
                    &warning
                        .at(machine.place_in(form, Some(&name)))
                        .help("write each clause as (test value)"),
                );
            }
            Part::Surplus { list, what } => {
                let warning = Note::new(format!(
                    "{what} has more parts than LISP 1.5 uses, and the rest are ignored"
                ));
                machine.warn(
                    &warning
                        .at(machine.place_in(list, None))
                        .help("look for a misplaced parenthesis, or put the forms in a PROG"),
                );
            }
            Part::Variable(_) | Part::Go(_) => {}
        }
    }

    /// Reports the calls that cannot succeed, and gives the number of all errors found.
    pub fn conclude(&mut self, machine: &Machine) -> usize {
        for (item, place) in std::mem::take(&mut self.items) {
            self.walk(machine, item, place);
        }
        let rows = || {
            TABLES
                .iter()
                .rev()
                .filter(|table| table.library.is_none() || table.library == machine.io.syntax.0)
                .flat_map(|table| table.rows())
        };
        let functions = || rows().filter(|row| row.is_function());
        let builtins: BTreeMap<_, _> =
            functions().collect::<Vec<_>>().into_iter().rev().map(|row| (row.name, row)).collect();
        let (mut errors, mut reported) = (self.errors, HashSet::new());
        for Use { name, count, place, code } in &self.uses {
            let arity = match (self.defined.get(name), builtins.get(name.as_str())) {
                (Some(parameters), builtin) => {
                    parameters.filter(|_| builtin.is_none()).map(|count| (count, count))
                }
                // A special form ignores what it does not need.
                (None, Some(row)) => Some((
                    row.arity.0,
                    if matches!(row.body, Body::Special(_)) { usize::MAX } else { row.arity.1 },
                )),
                (None, None) if !self.possible.contains(name) && reported.insert(name) => {
                    let known =
                        self.defined.keys().map(String::as_str).chain(builtins.keys().copied());
                    let help = hints::for_name(machine, name, true, known);
                    let note = Note {
                        help,
                        ..Note::new(format!("{name} is not a function")).at(place.clone())
                    };
                    explain::say(&machine.io.units, Severity::Error(Some(*code)), &note);
                    errors += 1;
                    None
                }
                (None, None) => None,
            };
            if let Some(arity) = arity.filter(|(least, most)| !(least..=most).contains(&count)) {
                let error = arity_error(name, arity, *count).at(place.clone());
                explain::say(&machine.io.units, Severity::Error(Some(error.code)), &error.note);
                errors += 1;
            }
        }
        errors
    }
}
