//! Parentheses make a constant, so in `inc[x] = (x+1)` the `x` is not the variable.

use super::tree::{Node, Tree, Use};
use crate::error::Note;
use crate::read::{Deck, Span};
use rustc_hash::FxHashSet;

/// A warning of each constant that has, in lower case, the name of a variable of its item.
pub fn warnings(items: &[Tree], text: &Deck) -> Vec<Note> {
    let mut warnings = Vec::new();
    for item in items {
        let mut found = Found::default();
        found.collect(item);
        for (pieces, span) in found.constants {
            let is_variable = |word: &&str| {
                word.starts_with(char::is_lowercase)
                    && found.variables.contains(word.to_uppercase().as_str())
            };
            let names = pieces.iter().filter(|(text, _)| !text.contains(['$', '"', '#', '\'']));
            let mut words = names
                .flat_map(|(text, _)| text.split(|it: char| !it.is_alphanumeric() && it != '_'));
            if let Some(name) = words.find(is_variable) {
                let message =
                    format!("parentheses make a constant, so this {name} is not the variable");
                let help =
                    "brackets group, as in [x + 1]; if the constant is meant, write it in capitals";
                warnings.push(Note::new(message).at(text.place_of_span(span)).help(help));
            }
        }
    }
    warnings
}

#[derive(Default)]
struct Found<'a> {
    variables: FxHashSet<&'a str>,
    constants: Vec<(&'a [(String, Span)], Span)>,
}

impl<'a> Found<'a> {
    fn collect(&mut self, tree: &'a Tree) {
        match &tree.node {
            Node::Name(name, Use::Bound) => _ = self.variables.insert(name),
            Node::List(items) => match &items[..] {
                // Without its QUOTE it is a case of `select`, and is evaluated.
                [_, Tree { node: Node::Constant(pieces), span }]
                    if tree.head() == Some("QUOTE") =>
                {
                    self.constants.push((pieces, *span))
                }
                _ => items.iter().for_each(|item| self.collect(item)),
            },
            _ => {}
        }
    }
}
