//! The PARSER: from tokens to the general tree, and from the tree to list structure.

mod build;
mod igtree;
mod indentation;
mod spelling;
mod tree;

pub use igtree::{Action, Link, igtree, replay};
pub use tree::{Node, Shape};

use crate::error::{Error, Place};
use crate::memory::{Address, Memory, Run};
use crate::read::{Class, Source};
use crate::scanner::{Token, Tokens};
use std::cmp::Ordering;

/// A packet's program, as the stages have left it in ISPACE.
pub struct Program {
    pub source: Source,
    pub tokens: Tokens,
    /// The nodes. The first is the first expression, and its brothers are the others.
    pub tree: Run,
    /// How many expressions were whole before the fault, or the end.
    pub whole: usize,
    /// The read error at which IGTREE stopped.
    pub fault: Option<Error>,
}

impl Program {
    pub fn token(&self, memory: &Memory, node: Node) -> Token {
        self.tokens.get(memory, node.token(memory))
    }

    /// The whole of a token's text, even if it is longer than the token can say.
    #[inline]
    pub fn text(&self, memory: &Memory, token: Token) -> Run {
        let mut text = self.tokens.text(token);
        if text.length as usize == crate::memory::MAX_NAME {
            let syntax = self.source.syntax;
            let goes_on = |word: &&i32| match syntax.class(**word) {
                Class::Other | Class::Quote => true,
                class => class == Class::Period && syntax.has_periods_in_names(),
            };
            text.length += memory
                .words(Run::between(text.end(), self.source.run.end()))
                .iter()
                .take_while(goes_on)
                .count() as u32;
        }
        text
    }

    pub fn node_text(&self, memory: &Memory, node: Node) -> String {
        memory.chars(self.text(memory, self.token(memory, node))).collect()
    }

    pub fn place(&self, memory: &Memory, node: Node) -> Option<Place> {
        self.source.place(memory, self.text(memory, self.token(memory, node)))
    }

    /// The name, if a node begins `(NAME (LAMBDA` as a definition does.
    pub fn defined_name(&self, memory: &Memory, node: Node) -> Option<String> {
        let name = node.son(memory).filter(|name| name.shape(memory) == Shape::Atom)?;
        let head = self.text(memory, self.token(memory, name.brother(memory)?.son(memory)?));
        let name = memory.chars(head).eq("LAMBDA".chars()).then(|| self.node_text(memory, name))?;
        (name != "FUNCTION" && name != "QUOTE").then_some(name)
    }

    pub fn first_node(&self) -> Option<Node> {
        self.nodes().next()
    }

    /// Every node, in the order of the source.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node> + use<> {
        let first = self.tree.first;
        (0..self.tree.length / Node::WORDS).map(move |index| Node(first + index * Node::WORDS))
    }

    /// The nodes before one, from the nearest back.
    pub fn nodes_before(&self, node: Node) -> impl Iterator<Item = Node> + use<> {
        let first = self.tree.first;
        (0..self.index_of(node)).rev().map(move |index| Node(first + index * Node::WORDS))
    }

    /// The expressions that were read whole.
    pub fn expressions<'a>(&self, memory: &'a Memory) -> impl Iterator<Item = Node> + use<'a> {
        std::iter::successors(self.first_node(), |node| node.brother(memory)).take(self.whole)
    }

    /// The nodes within a node, in the order of the source.
    pub fn descendants<'a>(
        &self,
        memory: &'a Memory,
        node: Node,
    ) -> impl Iterator<Item = Node> + use<'a> {
        let mut waiting = Vec::from_iter(node.son(memory));
        std::iter::from_fn(move || {
            let next = waiting.pop()?;
            waiting.extend(next.brother(memory).into_iter().chain(next.son(memory)));
            Some(next)
        })
    }

    /// The node whose token begins at a place of the deck.
    pub fn node_in_place(&self, memory: &Memory, place: &Place) -> Option<Node> {
        self.source
            .deck
            .as_ref()
            .filter(|deck| deck.name == place.file && deck.origin.is_none())?;
        let mut indexes = 0..self.tree.length / Node::WORDS;
        while !indexes.is_empty() {
            let middle = indexes.start.midpoint(indexes.end);
            let node = Node(self.tree.first + middle * Node::WORDS);
            let first = self.tokens.text(self.token(memory, node)).first;
            match self.source.line_and_column(memory, first).cmp(&(place.line, place.column)) {
                Ordering::Less => indexes.start = middle + 1,
                Ordering::Greater => indexes.end = middle,
                Ordering::Equal => return Some(node),
            }
        }
        None
    }

    /// Whether a node is the first element of a list. Its father is then the node before it.
    pub fn is_first_son(&self, memory: &Memory, node: Node) -> bool {
        let before = (node.0 > self.tree.first).then(|| Node(node.0 - Node::WORDS));
        before
            .is_some_and(|list| list.shape(memory) == Shape::List && list.son(memory) == Some(node))
    }

    /// A node's place among all the nodes, from 0.
    pub fn index_of(&self, node: Node) -> u32 {
        (node.0 - self.tree.first) / Node::WORDS
    }

    pub fn node_at(&self, address: Address) -> Option<Node> {
        self.tree.contains(address).then_some(Node(address))
    }
}
