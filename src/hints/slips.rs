//! Slips of a parenthesis, a LAMBDA or a QUOTE, which are told from the lists around a name that has
//! no meaning.

use super::later::DEFINERS;
use super::written::{node_at, text_of};
use crate::error::Place;
use crate::executor::Machine;
use crate::item::has_function;
use crate::parser::{Node, Program, Shape};

/// How many nodes are searched, before a name or within a list.
const REACH: usize = 2000;

/// An atom of the deck, and the lists around it.
pub struct Surroundings<'a> {
    machine: &'a Machine,
    program: &'a Program,
    atom: Node,
    /// From the innermost out.
    lists: Vec<Node>,
}

impl<'a> Surroundings<'a> {
    pub fn of(machine: &'a Machine, place: Option<&Place>) -> Option<Surroundings<'a>> {
        let memory = &machine.memory;
        let (program, atom) = node_at(machine, place?)?;
        let mut level = atom.level(memory);
        let mut lists = Vec::new();
        for node in program.nodes_before(atom).take(REACH) {
            if node.shape(memory) == Shape::List && node.level(memory) == level {
                lists.push(node);
                level -= 1;
            }
        }
        let is_atom = atom.shape(memory) == Shape::Atom;
        is_atom.then_some(Surroundings { machine, program, atom, lists })
    }

    /// For the name of a function that stands as a variable: `(COND (NULL L) ...)` or `(CAR CDR(L))`.
    pub fn for_parenthesis(&self) -> Option<String> {
        let memory = &self.machine.memory;
        let name = self.text(self.atom);
        let next = self.atom.brother(memory)?;
        if self.is_head() && self.is_in_clause() {
            let test = self.text(self.lists[0]);
            return Some(format!(
                "a clause is (test value), so a call that is its test needs a parenthesis of its own: ({test} value)"
            ));
        }
        // In `(APPLY CAR (LIST X) NIL)` the function is indeed meant to be passed.
        let arguments = self.text(next);
        let arguments = arguments.strip_prefix('(')?;
        let text = |node| self.program.text(memory, self.program.token(memory, node));
        let is_adjacent = text(self.atom).end() == text(next).first;
        let is_form = next.son(memory).is_some_and(|head| self.is_function(head));
        (is_adjacent || !is_form).then(|| {
            format!("the parenthesis goes before the function's name: ({name} {arguments}")
                .replace(" )", ")")
        })
    }

    /// For the first parameter in `DEFINE (((SQ (X) (TIMES X X))))`, which is taken for a function.
    pub fn for_lambda(&self) -> Option<String> {
        let memory = &self.machine.memory;
        let [parameters, entry, entries, ..] = self.lists[..] else { return None };
        let name = entry.son(memory).filter(|name| name.brother(memory) == Some(parameters))?;
        parameters.brother(memory)?;
        entries.son(memory).filter(|first| first.shape(memory) == Shape::List)?;
        let before = self.program.nodes_before(entries).take(3);
        let mut atoms = before.filter(|node| node.shape(memory) == Shape::Atom);
        let is_definition = atoms.any(|atom| ["DEFINE", "DEFLIST"].contains(&&*self.text(atom)));
        (is_definition && self.is_head())
            .then(|| with_lambda(&self.text(name), &self.text(parameters)))
    }

    /// For the A of `(APPEND (A B) X)`: an argument with no variable or function in it.
    /// The `known` functions need not have been defined yet.
    pub fn for_quote(&self, known: &[String]) -> Option<String> {
        let memory = &self.machine.memory;
        let [list, call, ..] = self.lists[..] else { return None };
        let is_function = |node| self.is_function(node) || known.contains(&self.text(node));
        let function = call.son(memory).filter(|&function| is_function(function))?;
        let takes_forms = ["PROG", "COND", "FUNCTION"].contains(&&*self.text(function));
        let variables = self.variables();
        let is_program = |node| {
            is_function(node)
                || node.shape(memory) == Shape::Quote
                || node.shape(memory) == Shape::Atom && variables.contains(&self.text(node))
        };
        let is_data = self.is_head()
            && !takes_forms
            && !self.program.descendants(memory, list).take(REACH).any(is_program);
        is_data.then(|| format!("if this list is data, write (QUOTE {})", self.text(list)))
    }

    /// Those of the LAMBDA and PROG expressions around the atom.
    pub fn variables(&self) -> Vec<String> {
        let memory = &self.machine.memory;
        let variables = |&list: &Node| match &*self.text(list.son(memory)?) {
            "LAMBDA" | "PROG" => list.sons(memory).nth(1),
            head if DEFINERS.contains(&head) => list.sons(memory).nth(2),
            _ => None,
        };
        let names = self.lists.iter().filter_map(variables).flat_map(|list| list.sons(memory));
        names.take(REACH).map(|name| self.text(name)).collect()
    }

    fn text(&self, node: Node) -> String {
        text_of(&self.machine.memory, self.program, node)
    }

    fn is_head(&self) -> bool {
        self.program.is_first_son(&self.machine.memory, self.atom)
    }

    /// Whether the innermost list stands directly in a COND, as a form or as a doublet.
    fn is_in_clause(&self) -> bool {
        let memory = &self.machine.memory;
        let Some(&outer) = self.lists.get(1) else { return false };
        let function = self.program.nodes_before(outer).next().filter(|it| it.level(memory) == 0);
        outer.son(memory).into_iter().chain(function).any(|head| self.text(head) == "COND")
    }

    fn is_function(&self, node: Node) -> bool {
        let memory = &self.machine.memory;
        node.shape(memory) == Shape::Atom
            && memory.find_atom(&self.text(node)).is_some_and(|it| has_function(self.machine, it))
    }
}

pub fn with_lambda(name: &str, parameters: &str) -> String {
    format!("a definition needs LAMBDA: write ({name} (LAMBDA {parameters} ...))")
}

/// For `second[X] = car[cdr[X]]`, which is read as a comparison.
pub fn for_capital_parameter(place: &Place) -> Option<String> {
    let (heading, rest) = place.excerpt[place.marked.start..].split_once(']')?;
    let (_, parameters) = heading.split_once('[')?;
    let is_name = |name: &str| name.trim().chars().all(char::is_alphabetic);
    let is_heading = place.excerpt[..place.marked.start].trim().is_empty()
        && rest.trim_start().starts_with('=')
        && parameters
            .split(';')
            .all(|name| is_name(name.trim().trim_end_matches(char::is_numeric)))
        && parameters.contains(char::is_uppercase);
    is_heading.then(|| {
        format!(
            "a name in capitals is a constant, so this is a comparison; for a definition, write {}] = ...",
            heading.to_lowercase()
        )
    })
}

/// Each definition that lies inside another, with the name of that other. A call such as
/// `(TWICE (LAMBDA ...))` looks the same, so it must follow the body, or stand as far to the left.
pub fn swallowed_definitions(machine: &Machine, program: &Program) -> Vec<(String, String)> {
    let memory = &machine.memory;
    let position = |node| {
        let first = program.text(memory, program.token(memory, node)).first;
        program.source.line_and_column(memory, first)
    };
    let mut swallowed = Vec::new();
    let mut outer: Option<(Node, String)> = None;
    for list in program.nodes().filter(|node| node.shape(memory) == Shape::List) {
        outer.take_if(|(outer, _)| list.level(memory) <= outer.level(memory));
        let Some(name) = program.defined_name(memory, list) else { continue };
        let Some((definition, outer_name)) = &outer else {
            outer = Some((list, name));
            continue;
        };
        let body = definition.sons(memory).nth(1).and_then(|lambda| lambda.sons(memory).nth(2));
        let depth = list.level(memory) - definition.level(memory);
        let follows_body = depth <= 2 && body != Some(list);
        if follows_body || position(list).1 <= position(*definition).1 {
            swallowed.push((name, outer_name.clone()));
        }
    }
    swallowed
}
