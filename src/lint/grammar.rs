//! What `check --strict` adds: whatever the 1977 scanner could not have read.

use crate::error::{Note, counted};
use crate::executor::Machine;
use crate::memory::Run;
use crate::parser::{Node, Program, Shape};
use crate::scanner::LAST_ONE_WORD_ADDRESS;
use rustc_hash::FxHashSet;

/// The first instance of each departure from the report's grammar.
pub fn outside_the_report(machine: &Machine, program: &Program) -> Vec<Note> {
    // Each departure, the node at which it was first met, and how often it was met.
    let mut found: Vec<(&str, Node, usize)> = Vec::new();
    let mut passed = program.source.run.first;
    let memory = &machine.memory;
    let younger_sons: FxHashSet<_> =
        program.nodes().flat_map(|node| node.sons(memory).skip(1)).map(Node::address).collect();
    for node in program.nodes() {
        let token = program.token(memory, node);
        let text = program.text(memory, token);
        let gap: String = program
            .source
            .characters(memory, Run::between(passed, text.first))
            .map(|(character, _)| character)
            .collect();
        passed = text.end() + u32::from(program.source.is_parenthesis(memory, text.first));
        let departures = [
            spelling(&program.node_text(memory, node), node.shape(memory)),
            gap.contains(',').then_some("the report's separators are blanks, not commas"),
            (node.is_dotted(memory) && !gap.contains(" . "))
                .then_some("the report's dot has a blank on each side"),
            (younger_sons.contains(&node.address()) && !gap.contains([' ', ',', '.']))
                .then_some("in the report a blank separates the elements of a list"),
            (node.shape(memory) == Shape::List && node.son(memory).is_none())
                .then_some("the report's empty list is the null string `( )`, with one blank"),
            (token.address > LAST_ONE_WORD_ADDRESS)
                .then_some("this token's address is past 2146, so it does not fit one word"),
        ];
        for why in departures.into_iter().flatten() {
            match found.iter_mut().find(|(known, ..)| *known == why) {
                Some((.., count)) => *count += 1,
                None => found.push((why, node, 1)),
            }
        }
    }
    let note = |(why, node, count): (&str, Node, usize)| {
        let others = if count > 1 {
            format!(" (and in {})", counted(count - 1, "more place"))
        } else {
            String::new()
        };
        Note::new(format!("{why}{others}")).at(program.place(memory, node))
    };
    found.into_iter().map(note).collect()
}

fn spelling(text: &str, shape: Shape) -> Option<&'static str> {
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let is_name = text.starts_with(|first: char| first.is_ascii_uppercase())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric());
    let is_number = text
        .split_once('.')
        .map_or(is_digits(text), |(whole, fraction)| is_digits(whole) && is_digits(fraction));
    match shape {
        Shape::List if text == "(" => None,
        Shape::NullString => None,
        Shape::Atom if is_name || is_number => None,
        Shape::Atom => Some(
            "in the report a name is a letter and then letters and digits, and a number is digits with at most a point",
        ),
        _ => Some("the report's only punctuation is parentheses, blanks and the dot"),
    }
}
