//! The variables that a picture has, call by call.

use super::pool::Id;
use super::record::Call;
use crate::dump::Pair;
use crate::executor::{Binding, Machine};
use crate::memory::Value;

/// How many calls a picture has, and how many variables of each.
const CALLS: usize = 8;
const VARIABLES: usize = 12;
pub const TOP_LEVEL: &str = "top level";

pub struct OpenCall {
    pub id: Id<Call>,
    pub name: String,
    pub lambda: Value,
    /// How many bindings were made before its own.
    pub earlier_bindings: usize,
}

/// Variables that are drawn together.
pub struct Scope {
    pub title: String,
    /// How many calls are in progress, with this one. It tells two calls of one function apart.
    pub number: usize,
    pub variables: Vec<Pair>,
}

pub struct Scopes {
    /// Earliest first.
    pub scopes: Vec<Scope>,
    pub calls_left_out: usize,
}

impl Scopes {
    pub fn of(
        machine: &mut Machine,
        constants: Vec<Pair>,
        specials: Vec<Pair>,
        calls: &[OpenCall],
    ) -> Scopes {
        let mut scopes = of_calls(machine, calls);
        scopes.push(Scope { title: "SPECIAL".into(), number: 0, variables: specials });
        scopes.push(Scope { title: "constants".into(), number: 0, variables: constants });
        scopes.reverse();
        scopes.retain(|scope| !scope.variables.is_empty());
        scopes.iter_mut().for_each(|scope| scope.variables.truncate(VARIABLES));
        Scopes { scopes, calls_left_out: calls.len().saturating_sub(CALLS) }
    }
}

/// Latest first. After the calls come the variables of any PROG that is outside them all.
fn of_calls(machine: &mut Machine, calls: &[OpenCall]) -> Vec<Scope> {
    let mut remaining = machine.bindings().map_or(0, Iterator::count);
    let Ok(mut bindings) = machine.bindings() else { return Vec::new() };
    let mut scopes = Vec::new();
    let first_drawn = if calls.len() > CALLS { calls.len() - CALLS + 1 } else { 0 };
    for number in (first_drawn..=calls.len()).rev() {
        let (title, earlier) = match calls[..number].last() {
            Some(call) => (call.name.as_str(), call.earlier_bindings),
            None => (TOP_LEVEL, 0),
        };
        let mut variables = Vec::new();
        for binding in bindings.by_ref().take(remaining.saturating_sub(earlier)) {
            if let Binding::Variable { name, value } = binding {
                variables.push((name, value));
            }
        }
        remaining = remaining.min(earlier);
        scopes.push(Scope { title: title.into(), number, variables });
    }
    scopes
}
