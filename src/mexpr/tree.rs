//! The S-expressions that a translation is made of, each with the text from which it came.

use crate::read::Span;

pub struct Tree {
    pub node: Node,
    pub span: Span,
}

pub enum Node {
    /// An atom as it is to be written.
    Atom(String),
    /// A lower-case name, in upper case. Its use may change how it is written.
    Name(String, Use),
    /// An S-expression of the text, as its atoms, dots and parentheses. It is kept flat, so that it
    /// may be of any depth.
    Constant(Vec<(String, Span)>),
    List(Vec<Tree>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    /// `x` in `λ[[x]; ...]`, or in a PROG's list.
    Bound,
    Variable,
    /// `x` in `x := ...`.
    Assigned,
    /// `f` in `f[x]` or in `function[f]`.
    Called,
    /// `f` in `f[x] = ...`.
    Defined,
}

impl Tree {
    pub fn atom(text: &str, span: Span) -> Tree {
        Tree { node: Node::Atom(text.into()), span }
    }

    pub fn list(items: Vec<Tree>, span: Span) -> Tree {
        Tree { node: Node::List(items), span }
    }

    /// The list of this atom and then the arguments.
    pub fn form(head: &str, span: Span, arguments: impl IntoIterator<Item = Tree>) -> Tree {
        Tree::list([Tree::atom(head, span)].into_iter().chain(arguments).collect(), span)
    }

    /// The atom with which a list begins, if the translation put it there.
    pub fn head(&self) -> Option<&str> {
        let Node::List(items) = &self.node else { return None };
        match &items.first()?.node {
            Node::Atom(text) => Some(text),
            _ => None,
        }
    }

    /// The elements of a list after the first.
    pub fn into_arguments(self) -> Vec<Tree> {
        match self.node {
            Node::List(items) => items.into_iter().skip(1).collect(),
            _ => Vec::new(),
        }
    }

    /// `X` for `(QUOTE X)`, and anything else as it is.
    pub fn unquoted(self) -> Tree {
        if self.head() == Some("QUOTE") { self.into_arguments().remove(0) } else { self }
    }

    /// The function in `(FUNCTION function)`, and anything else as it is.
    pub fn bare_function(self) -> Tree {
        if self.head() == Some("FUNCTION") { self.into_arguments().remove(0) } else { self }
    }

    /// The same, with another use if it is a name.
    pub fn used_as(mut self, new: Use) -> Tree {
        if let Node::Name(_, old) = &mut self.node {
            *old = new;
        }
        self
    }
}
