//! M-expressions, the notation in which the manual gives most of its definitions. A text in it is
//! translated into a deck of forms, which INREAD then reads like any other.
//!
//! ```text
//! second[x] = car[cdr[x]]      (DEFINE ((SECOND (LAMBDA (X) (CAR (CDR X))))))
//! second[(A B)]                (SECOND (QUOTE (A B)))
//! ```

mod constants;
mod indent;
mod layout;
mod lex;
mod names;
mod parse;
mod tree;

pub use indent::indent;

use crate::error::{Code, Error, Note};
use crate::read::{Class, Deck, Span, Syntax};
use std::rc::Rc;

pub struct Translation {
    /// Its places lie in the M-expressions.
    pub deck: Deck,
    /// What stopped the translation. As after any read error, the items before it are kept.
    pub fault: Option<Error>,
    pub warnings: Vec<Note>,
}

/// A read error, before it is known in which text.
struct Fault {
    error: Error,
    span: Span,
    /// A second place that explains the first, and why.
    related: Option<(Span, &'static str)>,
}

impl Fault {
    fn new(code: Code, span: Span, message: impl Into<String>) -> Fault {
        Fault { error: code.error(message), span, related: None }
    }

    fn help(self, help: impl Into<String>) -> Fault {
        Fault { error: self.error.help(help), ..self }
    }

    fn in_text(self, text: &Deck) -> Error {
        let mut error = self.error.at(text.place_of_span(self.span));
        error.note.related = self.related.map(|(span, why)| (text.place_of_span(span), why.into()));
        error
    }
}

/// `syntax` says how the strings among the constants are spelled.
pub fn translate(text: Rc<Deck>, syntax: Syntax) -> Translation {
    let (mut items, fault) = parse::items(lex::tokens(&text, syntax));
    let warnings = constants::warnings(&items, &text);
    names::resolve(&mut items);
    let fault = fault.map(|fault| fault.in_text(&text));
    let (lines, spans) = layout::lay_out(&items);
    Translation { deck: Deck::translated(text, lines, spans), fault, warnings }
}

/// Whether a deck is named as a file of M-expressions is.
pub fn is_named_so(name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, extension)| extension.eq_ignore_ascii_case("mx"))
}

/// Whether a deck begins as M-expressions do, with `name[` or `[`.
pub fn looks_so(deck: &Deck, syntax: Syntax) -> bool {
    let mut lines = (0..deck.len()).map(|index| deck.line(index).trim_start());
    let is_text = |line: &&str| !line.is_empty() && !line.starts_with([';', '#', '*']);
    let Some((name, rest)) = lines.find(is_text).and_then(|line| line.split_once('[')) else {
        return false;
    };
    let is_parenthesis = syntax.class('[' as i32) == Class::Left;
    let begins_so = name.split('=').all(|name| name.trim().chars().all(char::is_alphanumeric));
    begins_so && (!is_parenthesis || rest.contains("] =") || rest.contains("]="))
}
