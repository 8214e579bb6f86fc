//! Writes a translation as a deck.

use super::tree::{Node, Tree};
use crate::layout::{Block, List, Page, Role, Word};
use crate::read::{Position, Span};

/// The deck's text, and for each atom and list in it the span of M-expression that it stands for.
pub fn lay_out(items: &[Tree]) -> (String, Vec<(Position, Span)>) {
    let mut page = Page::default();
    page.items(&items.iter().map(block).collect::<Vec<_>>());
    if !items.is_empty() {
        page.write("\n");
    }
    (page.text, page.spans)
}

fn block(tree: &Tree) -> Block {
    match &tree.node {
        Node::Atom(text) | Node::Name(text, _) => Block::Atom(word(text, Some(tree.span))),
        Node::Constant(pieces) => {
            Block::Data(pieces.iter().map(|(text, span)| word(text, Some(*span))).collect())
        }
        Node::List(items) => Block::Form(List {
            left: word("(", Some(tree.span)),
            items: items.iter().map(block).collect(),
            right: word(")", None),
        }),
    }
}

fn word(text: &str, span: Option<Span>) -> Word {
    let role = match text {
        "(" => Role::Left,
        ")" => Role::Right,
        _ => Role::Other,
    };
    Word::new(text, role, span)
}
