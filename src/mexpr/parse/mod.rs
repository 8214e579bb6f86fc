//! From tokens to forms, by the rules of the manual's section 1.6.

mod forms;
mod operators;

use super::Fault;
use super::lex::{Kind, Mark, Token, Tokens};
use super::tree::{Node, Tree, Use};
use crate::error::Code;
use crate::read::Span;

/// The parser recurs, so it must stop well short of the host's stack.
const MAX_DEPTH: usize = 200;

type Parsed<T = Tree> = Result<T, Fault>;

struct Parser {
    tokens: Vec<Token>,
    next: usize,
    /// The brackets that are open.
    open: Vec<Span>,
    depth: usize,
    /// The column in which the item began.
    margin: u32,
}

/// The forms of the items before any fault.
pub fn items(Tokens { tokens, fault: unreadable }: Tokens) -> (Vec<Tree>, Option<Fault>) {
    let mut parser = Parser { tokens, next: 0, open: Vec::new(), depth: 0, margin: 0 };
    let mut items = Vec::new();
    while parser.peek().kind != Kind::End {
        match parser.item() {
            Ok(_) if unreadable.is_some() && parser.is_cut_short() => {}
            Ok(item) => items.push(item),
            // The tokens stop where the text could not be read, and that is the real fault.
            Err(fault) if parser.peek().kind == Kind::End => {
                return (items, unreadable.or(Some(fault)));
            }
            Err(fault) => return (items, Some(fault)),
        }
    }
    (items, unreadable)
}

impl Parser {
    fn peek(&self) -> &Token {
        &self.tokens[self.next]
    }

    fn is_at(&self, mark: Mark) -> bool {
        self.peek().kind == Kind::Mark(mark)
    }

    fn is_cut_short(&self) -> bool {
        self.peek().kind == Kind::End && !self.peek().begins_line
    }

    /// Passes over a token that is not the end.
    fn advance(&mut self) -> Span {
        self.next += 1;
        self.tokens[self.next - 1].span
    }

    fn accept(&mut self, mark: Mark) -> bool {
        let is_there = self.is_at(mark);
        self.next += usize::from(is_there);
        is_there
    }

    fn expected(&self, what: &str) -> Fault {
        let token = self.peek();
        let fault = match (&token.kind, self.open.last()) {
            (Kind::End, Some(&bracket)) => {
                return Fault::new(Code::EndOfFile, bracket, "this bracket is never closed");
            }
            (Kind::End, None) => Fault::new(
                Code::EndOfFile,
                token.span,
                format!("the text ends where {what} should be"),
            ),
            (Kind::Mark(Mark::Close), None) => {
                Fault::new(Code::OutOfContext, token.span, "this bracket has nothing to close")
            }
            _ => Fault::new(Code::OutOfContext, token.span, format!("{what} should come here")),
        };
        let bracket = self.open.last().filter(|bracket| bracket.line < token.span.line);
        Fault { related: bracket.map(|&span| (span, "this bracket is still open")), ..fault }
    }

    fn open(&mut self) -> Parsed<Span> {
        if !self.is_at(Mark::Open) {
            return Err(self.expected("`[`"));
        }
        let span = self.advance();
        self.open.push(span);
        Ok(span)
    }

    fn close(&mut self, what: &str) -> Parsed<()> {
        if !self.accept(Mark::Close) {
            return Err(self.expected(what));
        }
        self.open.pop();
        Ok(())
    }

    fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth <= MAX_DEPTH {
            return Ok(());
        }
        let message = format!("this expression is more than {MAX_DEPTH} deep");
        Err(Fault::new(Code::OutOfContext, self.peek().span, message))
    }

    /// A definition, or an expression to be evaluated.
    fn item(&mut self) -> Parsed {
        self.margin = self.peek().span.column;
        let item = if self.is_at_definition(self.next) {
            self.definition()?
        } else if self.is_at_hyphenated_definition() {
            let message = "a name cannot have a hyphen, which is a minus sign";
            let hyphen = self.tokens[self.next + 1].span;
            return Err(Fault::new(Code::BadCharacter, hyphen, message).help("write `_` instead"));
        } else {
            self.expression()?
        };
        if self.accept(Mark::Semicolon) || self.peek().begins_line || self.peek().kind == Kind::End
        {
            return Ok(item);
        }
        let fault = self.expected("the end of the line");
        Err(match self.peek().kind {
            Kind::List(_) => fault.help("arguments go in brackets, as in cons[A; B]"),
            Kind::Mark(Mark::Arrow) => fault.help("a conditional goes in brackets: [p → x; T → y]"),
            _ => fault,
        })
    }

    /// Whether the tokens from this one are `f[x; y] =`, or `f = λ`, or `f = label`.
    fn is_at_definition(&self, first: usize) -> bool {
        let mut kinds = self.tokens[first..].iter().map(|token| &token.kind);
        let in_heading = |kind: &&Kind| matches!(kind, Kind::Name(_) | Kind::Mark(Mark::Semicolon));
        match (kinds.next(), kinds.next()) {
            (Some(Kind::Name(_)), Some(Kind::Mark(Mark::Open))) => kinds
                .skip_while(in_heading)
                .take(2)
                .eq(&[Kind::Mark(Mark::Close), Kind::Mark(Mark::Equal)]),
            (Some(Kind::Name(_)), Some(Kind::Mark(Mark::Equal))) => match kinds.next() {
                Some(Kind::Name(name)) => name == "LABEL",
                other => other == Some(&Kind::Mark(Mark::Lambda)),
            },
            _ => false,
        }
    }

    /// `my-last[x] = ...` would otherwise be a comparison.
    fn is_at_hyphenated_definition(&self) -> bool {
        let is_part = |pair: &&[Token]| {
            matches!((&pair[0].kind, &pair[1].kind), (Kind::Name(_), Kind::Mark(Mark::Minus)))
                && pair[0].span.column + pair[0].span.width == pair[1].span.column
        };
        let parts = self.tokens[self.next..].chunks_exact(2).take_while(is_part).count();
        parts > 0 && self.is_at_definition(self.next + 2 * parts)
    }

    fn definition(&mut self) -> Parsed {
        let name = self.name(Use::Defined)?;
        let span = name.span;
        let function = if self.accept(Mark::Equal) {
            self.function()?
        } else {
            let variables = self.variables()?;
            self.advance();
            Tree::form("LAMBDA", span, [variables, self.expression()?])
        };
        let entry = Tree::list(vec![name, function], span);
        Ok(Tree::form("DEFINE", span, [Tree::list(vec![entry], span)]))
    }

    fn name(&mut self, usage: Use) -> Parsed {
        let Kind::Name(name) = self.peek().kind.clone() else {
            return Err(self.expected("a name in lower case"));
        };
        Ok(Tree { node: Node::Name(name, usage), span: self.advance() })
    }

    /// `[a; b; c]`, with each part read by `part`.
    fn bracketed(&mut self, part: impl Fn(&mut Parser) -> Parsed) -> Parsed<(Vec<Tree>, Span)> {
        let span = self.open()?;
        let mut parts = Vec::new();
        if !self.is_at(Mark::Close) {
            parts.push(part(self)?);
            while self.accept(Mark::Semicolon) {
                parts.push(part(self)?);
            }
        }
        self.close("`;` or `]`").map(|()| (parts, span))
    }

    fn variables(&mut self) -> Parsed {
        let (names, span) = self.bracketed(|parser| parser.name(Use::Bound))?;
        Ok(Tree::list(names, span))
    }
}
