//! The variables that are on no a-list: constants and SPECIAL cells. A job may have hundreds, so
//! the page shows those that the steps have lately mentioned.

use crate::dump::{Event, Pair};
use crate::executor::Machine;
use crate::memory::{Memory, Value};

const MOST: usize = 8;

#[derive(Default)]
pub struct Globals {
    /// In the order in which they were first met. An atom may be collected, but not its name.
    names: Vec<String>,
}

impl Globals {
    /// Takes note of a variable that a step reads or sets.
    pub fn follow(&mut self, memory: &Memory, event: Event) {
        let sets = |name| ["CSET", "CSETQ", "SETQ"].iter().any(|it| memory.is_named(name, it));
        let atom = match event {
            Event::Enter { form, .. } if form.is_symbol() => form,
            Event::Enter { form, .. } | Event::Value { form, .. } if sets(memory.car(form)) => {
                // CSET has its name quoted.
                let name = memory.cadr(form);
                if memory.car(name) == Value::QUOTE { memory.cadr(name) } else { name }
            }
            Event::DoubletValue { function, arguments, .. } if sets(function) => {
                memory.car(arguments)
            }
            _ => return,
        };
        if (constant_list(memory, atom).is_some() || special_value(memory, atom).is_some())
            && let Some(name) = memory.as_name(atom)
            && name != "OBLIST"
            && !self.names.contains(&name)
        {
            if self.names.len() == MOST {
                self.names.remove(0);
            }
            self.names.push(name);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    fn values(&self, memory: &Memory, value: fn(&Memory, Value) -> Option<Value>) -> Vec<Pair> {
        let atoms = self.names.iter().filter_map(|name| memory.find_atom(name));
        atoms.filter_map(|atom| Some((atom, value(memory, atom)?))).collect()
    }

    /// The constants whose values are lists.
    pub fn constants(&self, memory: &Memory) -> Vec<Pair> {
        self.values(memory, constant_list)
    }

    /// The SPECIAL variables that the running function was compiled with, and then any others.
    pub fn specials(&self, machine: &mut Machine, function: Option<Value>) -> Vec<Pair> {
        let mut specials = function.map_or(Vec::new(), |lambda| machine.special_values(lambda));
        for (name, value) in self.values(&machine.memory, special_value) {
            if specials.iter().all(|&(known, _)| known != name) {
                specials.push((name, value));
            }
        }
        specials
    }
}

/// An APVAL and a SPECIAL cell are both a list of the value.
fn held_under(memory: &Memory, atom: Value, indicator: Value) -> Option<Value> {
    if !atom.is_symbol() {
        return None;
    }
    memory.split(memory.get(atom, indicator).ok()??).map(|(value, _)| value)
}

fn constant_list(memory: &Memory, atom: Value) -> Option<Value> {
    held_under(memory, atom, Value::APVAL).filter(|value| value.is_cell())
}

fn special_value(memory: &Memory, atom: Value) -> Option<Value> {
    held_under(memory, atom, memory.find_atom("SPECIAL")?)
}
