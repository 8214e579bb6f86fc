//! What `check --strict` adds: whatever the 1977 scanner could not have read.

use crate::error::{Note, counted};
use crate::executor::Machine;
use crate::memory::{Address, Memory, Run};
use crate::parser::{Node, Program, Shape};
use crate::scanner::LAST_ONE_WORD_ADDRESS;
use rustc_hash::FxHashSet;

/// The first instance of each departure from the report's grammar. It also warns where we read that
/// grammar otherwise than the report would.
pub fn outside_the_report(machine: &Machine, program: &Program) -> Vec<Note> {
    // Each departure, the node at which it was first met, and how often it was met.
    let mut found: Vec<(&str, Node, usize)> = Vec::new();
    let mut passed = program.source.run.first;
    let memory = &machine.memory;
    let younger_sons: FxHashSet<_> =
        program.nodes().flat_map(|node| node.sons(memory).skip(1)).map(Node::address).collect();
    let after_points = warn_of_points(machine, program);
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
            (node.is_dotted(memory)
                && !gap.contains(" .")
                && !after_points.contains(&node.address()))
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
        Note::new(format!("{why}{}", others(count))).at(program.place(memory, node))
    };
    found.into_iter().map(note).collect()
}

/// Warns of the first list such as `(1. 2)`, and gives the last element of each.
fn warn_of_points(machine: &Machine, program: &Program) -> FxHashSet<Address> {
    let memory = &machine.memory;
    let pairs: Vec<_> =
        program.nodes().filter_map(|list| point_as_dot(memory, program, list)).collect();
    if let Some(&(integer, _)) = pairs.first() {
        let digits = program.node_text(memory, integer);
        let message = format!(
            "production 7 makes `{digits}.` a float, but we read its period as the dot of a pair{}",
            others(pairs.len())
        );
        let help = format!(
            "write `{digits}.0` for the float; as it stands, this cannot be a list of arguments"
        );
        machine.warn(&Note::new(message).at(program.place(memory, integer)).help(help));
    }
    pairs.into_iter().map(|(_, last)| last.address()).collect()
}

/// The last two elements of a list such as `(1. 2)`, which is a float and an integer to the report
/// and a pair to the manual.
pub(super) fn point_as_dot(memory: &Memory, program: &Program, list: Node) -> Option<(Node, Node)> {
    let (integer, last) = list.sons(memory).zip(list.sons(memory).skip(1)).last()?;
    let text = program.text(memory, program.token(memory, integer));
    let mut after = memory.chars(Run::between(text.end(), program.source.run.end()));
    let is_integer = memory.chars(text).all(|character| character.is_ascii_digit());
    let has_point = (after.next(), after.next()) == (Some('.'), Some(' '));
    (last.is_dotted(memory) && is_integer && has_point).then_some((integer, last))
}

/// What follows a message about the first of so many places.
fn others(count: usize) -> String {
    if count > 1 {
        format!(" (and in {})", counted(count - 1, "more place"))
    } else {
        String::new()
    }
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
