//! Telling, without running it, whether a doublet may read the text that follows it.

use super::files::COMPILER;
use crate::executor::Machine;
use crate::memory::{Memory, Value};
use crate::parser::{Node, Program, Shape};
use std::collections::{HashMap, HashSet};

const READERS: [&str; 2] = ["READ", "READCH"];
/// The functions whose arguments, in a doublet, are code that is run.
const EVALUATORS: [&str; 4] = ["EVAL", "APPLY", "ERRORSET", "PROG"];

#[derive(Default)]
pub struct Readers {
    /// The names within each definition so far.
    mentions: HashMap<String, Vec<String>>,
    /// The number of doublets that have been looked at.
    seen: usize,
    /// An image has been restored, in which any function might read.
    has_restored: bool,
}

impl Readers {
    /// Notes the latest doublet's definitions, and says whether it can reach READ or READCH.
    pub fn may_read(&mut self, machine: &Machine) -> bool {
        if self.seen >= machine.programs.len() {
            return false;
        }
        self.seen = machine.programs.len();
        let program = &machine.programs[self.seen - 1];
        let memory = &machine.memory;
        for node in program.nodes() {
            if let Some(name) = program.defined_name(memory, node) {
                self.mentions.insert(name, names_within(memory, program, node));
            }
        }
        let Some(function) = program.first_node() else { return false };
        let arguments = function.brother(memory).map(|node| names_within(memory, program, node));
        let mut waiting = names_within(memory, program, function);
        match (program.node_text(memory, function).as_str(), arguments) {
            ("RESTORE", Some(arguments)) => self.has_restored |= arguments != [COMPILER],
            (name, Some(arguments)) if EVALUATORS.contains(&name) => waiting.extend(arguments),
            _ => {}
        }
        let mut reached = HashSet::new();
        while let Some(name) = waiting.pop() {
            if READERS.contains(&name.as_str()) {
                return true;
            }
            if let Some(names) = self.mentions.get(&name)
                && reached.insert(name)
            {
                waiting.extend_from_slice(names);
            }
        }
        self.has_restored
    }

    /// Whether a text begins with a function that is known, and then its arguments.
    pub fn begins_doublet(&self, machine: &Machine, text: &str) -> bool {
        let text = text.to_uppercase();
        let (name, rest) = text.split_at(text.find([' ', '(']).unwrap_or(text.len()));
        let rest = rest.trim_start();
        if name.is_empty() {
            return rest.trim_start_matches(['(', ' ']).starts_with("LAMBDA");
        }
        (functions_named(machine, name).next().is_some() || self.mentions.contains_key(name))
            && (rest.starts_with('(') || rest.starts_with("NIL"))
    }
}

/// The functions that a name has on its property list.
pub fn functions_named(machine: &Machine, name: &str) -> impl Iterator<Item = Value> {
    let atom = machine.memory.find_atom(name);
    let indicators = [Value::EXPR, Value::FEXPR, Value::SUBR, Value::FSUBR];
    indicators.into_iter().filter_map(move |indicator| machine.memory.get(atom?, indicator).ok()?)
}

fn names_within(memory: &Memory, program: &Program, node: Node) -> Vec<String> {
    let nodes = std::iter::once(node).chain(program.descendants(memory, node));
    let atoms = nodes.filter(|node| node.shape(memory) == Shape::Atom);
    atoms.map(|atom| program.node_text(memory, atom)).collect()
}
