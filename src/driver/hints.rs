//! Guesses at why a name has no meaning.

use crate::error::{Code, Error};
use crate::executor::{Indicator, Machine};
use crate::library::TABLES;
use crate::memory::Value;
use std::collections::HashSet;

/// A guess at spelling looks at every name, so a job that fails again and again gets only so many.
const MAX_GUESSES: usize = 50;

#[derive(Default)]
pub struct Hints {
    guesses: usize,
    /// The functions that were defined in packets which Overlord has undone.
    undone: HashSet<String>,
}

impl Hints {
    /// The latest packet is about to be undone.
    pub fn note_undoing(&mut self, machine: &Machine) {
        let Some(program) = machine.programs.last() else { return };
        let names: Vec<_> = program
            .nodes()
            .filter_map(|node| program.defined_name(&machine.memory, node))
            .collect();
        self.undone.extend(names);
    }

    pub fn for_error(&mut self, machine: &Machine, error: &Error) -> Option<String> {
        let name = error.name.as_deref()?;
        let is_function = match error.code {
            Code::UndefinedInApply | Code::UndefinedInEval => true,
            Code::Unbound => false,
            _ => return None,
        };
        if is_function && self.undone.contains(name) {
            return Some(format!(
                "the packet that defined {name} was undone: it was a TEST packet, or a SET packet with an error"
            ));
        }
        self.guesses += 1;
        if self.guesses > MAX_GUESSES {
            return None;
        }
        let wanted: &[Value] = if is_function {
            &[Value::EXPR, Value::FEXPR, Value::SUBR, Value::FSUBR]
        } else {
            &[Value::APVAL]
        };
        let has_meaning = |atom: &Value| {
            matches!(
                machine
                    .memory
                    .find_cell(machine.memory.properties(*atom), |item| wanted.contains(&item)),
                Ok(Some(_))
            )
        };
        let known: Vec<String> = machine
            .memory
            .interned()
            .into_iter()
            .filter(has_meaning)
            .map(|atom| machine.memory.name(atom))
            .collect();
        let quote_it = || {
            (!is_function).then(|| {
                let name = if name.contains(['(', ')', ' ', ',']) { "..." } else { name };
                format!("bind it by LAMBDA or PROG; for the symbol itself, write (QUOTE {name})")
            })
        };
        for_name(machine, name, is_function, known.iter().map(String::as_str)).or_else(quote_it)
    }
}

/// What may be meant by a name that is not among the `known` ones.
pub fn for_name<'a>(
    machine: &Machine,
    name: &str,
    is_function: bool,
    known: impl Iterator<Item = &'a str>,
) -> Option<String> {
    if name == "LAMBDA" && is_function {
        return Some(
            "a LAMBDA expression is not a form: pass it as (FUNCTION (LAMBDA ...))".into(),
        );
    }
    if name.starts_with('*') && is_function {
        return Some("if this card is a comment, put a blank after its `*`".into());
    }
    let has_name = |table: &&crate::library::Table| {
        table.rows().any(|row| {
            row.name == name && row.is_function() == is_function && row.indicator != Indicator::Word
        })
    };
    let libraries = TABLES
        .iter()
        .filter(has_name)
        .filter_map(|table| table.library)
        .filter(|&library| machine.io.syntax.0 != Some(library));
    let options: Vec<String> =
        libraries.map(|library| format!("`--with {}`", library.name())).collect();
    if !options.is_empty() {
        return Some(format!("{name} belongs to a library: run with {}", options.join(" or ")));
    }
    let allowed = match name.chars().count() {
        0..=2 => return None,
        3..=6 => 1,
        _ => 2,
    };
    let candidates = is_function
        .then_some("LAMBDA")
        .into_iter()
        .chain(known)
        .filter(|other| other.len().abs_diff(name.len()) <= allowed);
    let (distance, nearest) =
        candidates.map(|other| (strsim::osa_distance(name, other), other)).min()?;
    (1..=allowed).contains(&distance).then(|| format!("did you mean {nearest}?"))
}
