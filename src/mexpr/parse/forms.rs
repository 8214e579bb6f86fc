//! The operands: constants, variables, calls, conditionals, functions and PROGs.

use super::{Parsed, Parser};
use crate::error::Code;
use crate::mexpr::Fault;
use crate::mexpr::lex::{Kind, Mark};
use crate::mexpr::tree::{Node, Tree, Use};
use crate::read::Span;

impl Parser {
    /// Whether arguments come next. A conditional never is one, nor a bracket that begins an item.
    fn is_at_arguments(&self) -> bool {
        let bracket = self.peek();
        self.is_at(Mark::Open)
            && !(bracket.begins_line && (bracket.opens_conditional || self.begins_item()))
    }

    pub(super) fn operand(&mut self) -> Parsed {
        let span = self.peek().span;
        match self.peek().kind.clone() {
            Kind::Mark(Mark::Not) => self.negation(),
            Kind::Mark(sign @ (Mark::Plus | Mark::Minus)) => self.signed(sign),
            Kind::Mark(Mark::Open) if self.peek().opens_conditional => self.conditional(),
            Kind::Mark(Mark::Open) => {
                self.open()?;
                let inner = self.expression()?;
                self.close("`→` or `]`").map(|()| inner)
            }
            Kind::Name(name) if name == "PROG" && self.is_prog() => self.prog(),
            Kind::Name(_) | Kind::Mark(Mark::Lambda) => {
                let function = self.function()?;
                match function.node {
                    _ if self.is_at_arguments() => self.call(function),
                    Node::Name(..) => Ok(function.used_as(Use::Variable)),
                    _ => Ok(Tree::form("FUNCTION", span, [function])),
                }
            }
            Kind::Number(text) => Ok(Tree::atom(&text, self.advance())),
            Kind::Symbol(text) => {
                let atom = Tree::atom(&text, self.advance());
                if self.is_at(Mark::Open) && !self.peek().begins_line {
                    return Err(upper_case_function(&text, span));
                }
                let is_truth_value = ["T", "F", "NIL"].contains(&text.as_str());
                Ok(if is_truth_value { atom } else { Tree::form("QUOTE", span, [atom]) })
            }
            Kind::List(pieces) if pieces.len() == 2 => Ok(Tree::atom("NIL", self.advance())),
            Kind::List(pieces) => {
                let constant = Tree { node: Node::Constant(pieces), span: self.advance() };
                Ok(Tree::form("QUOTE", span, [constant]))
            }
            Kind::Mark(_) | Kind::End => Err(self.expected("an expression")),
        }
    }

    /// A name, `λ[[x; y]; body]` or `label[name; function]`.
    pub(super) fn function(&mut self) -> Parsed {
        let span = self.peek().span;
        self.deepen()?;
        let function = if self.accept(Mark::Lambda) {
            self.open()?;
            let variables = self.variables()?;
            self.accept(Mark::Semicolon);
            let body = self.expression()?;
            self.close("`]`")?;
            Tree::form("LAMBDA", span, [variables, body])
        } else {
            let name = self.name(Use::Called)?;
            if matches!(&name.node, Node::Name(name, _) if name == "LABEL")
                && self.is_at(Mark::Open)
            {
                self.open()?;
                let name = self.name(Use::Bound)?;
                if !self.accept(Mark::Semicolon) {
                    return Err(self.expected("`;`"));
                }
                let function = self.function()?;
                self.close("`]`")?;
                Tree::form("LABEL", span, [name, function])
            } else {
                name
            }
        };
        self.depth -= 1;
        Ok(function)
    }

    fn call(&mut self, function: Tree) -> Parsed {
        let (mut arguments, _) = self.bracketed(Parser::expression)?;
        let last = arguments.len().saturating_sub(1);
        if let Node::Name(name, _) = &function.node {
            // The special forms take some of their arguments as they stand.
            let as_written = |(index, argument): (usize, Tree)| match (name.as_str(), index) {
                ("GO", 0) => argument.unquoted().used_as(Use::Called),
                ("FUNCTION", 0) => argument.unquoted().bare_function().used_as(Use::Called),
                ("SETQ" | "CSETQ", 0) => argument.unquoted().used_as(Use::Assigned),
                ("SELECT", 1..) if index < last => selection(argument),
                _ => argument,
            };
            arguments = arguments.into_iter().enumerate().map(as_written).collect();
        }
        let span = function.span;
        arguments.insert(0, function);
        Ok(Tree::list(arguments, span))
    }

    /// Passes over what ends a clause or a statement: `;`, or the end of a line. Says whether another
    /// follows.
    fn continues(&mut self) -> bool {
        (self.accept(Mark::Semicolon) || self.peek().begins_line) && !self.is_at(Mark::Close)
    }

    fn conditional(&mut self) -> Parsed {
        let span = self.open()?;
        let mut clauses = Vec::new();
        loop {
            let test = self.expression()?;
            if !self.is_at(Mark::Arrow) {
                return Err(self.expected("`→`").help("the last clause is written T → value"));
            }
            let arrow = self.advance();
            clauses.push(Tree::list(vec![test, self.expression()?], arrow));
            if !self.continues() {
                return self.close("`;` or `]`").map(|()| Tree::form("COND", span, clauses));
            }
        }
    }

    /// `prog[[`. Appendix B also calls a function `prog` of its own.
    fn is_prog(&self) -> bool {
        let kinds = self.tokens[self.next + 1..].iter().map(|token| &token.kind);
        kinds.take(2).eq(&[Kind::Mark(Mark::Open), Kind::Mark(Mark::Open)])
    }

    fn prog(&mut self) -> Parsed {
        let span = self.advance();
        self.open()?;
        let mut parts = vec![self.variables()?];
        while self.continues() {
            while let Kind::Symbol(label) = self.peek().kind.clone() {
                let label_span = self.advance();
                let next = self.peek();
                let is_adjacent =
                    !next.begins_line && next.span.column == label_span.column + label_span.width;
                if self.is_at(Mark::Open) && is_adjacent && !next.opens_conditional {
                    return Err(upper_case_function(&label, label_span));
                }
                parts.push(Tree::atom(&label, label_span));
                self.accept(Mark::Colon);
            }
            if !self.is_at(Mark::Semicolon) && !self.is_at(Mark::Close) {
                let statement = self.expression()?;
                if !matches!(statement.node, Node::List(_)) {
                    let fault =
                        Fault::new(Code::OutOfContext, statement.span, "this is no statement");
                    return Err(
                        fault.help("a label is in upper case, and a value is given by return[x]")
                    );
                }
                parts.push(statement);
            }
        }
        self.close("`;` or `]`").map(|()| Tree::form("PROG", span, parts))
    }
}

fn upper_case_function(name: &str, span: Span) -> Fault {
    Fault::new(Code::OutOfContext, span, format!("{name} is a constant, so it takes no arguments"))
        .help(format!("the name of a function is in lower case: {}[...]", name.to_lowercase()))
}

/// A case of `select`, written `[case → value]`, or as an S-expression as the manual has it.
fn selection(argument: Tree) -> Tree {
    match &argument.node {
        Node::List(items) if argument.head() == Some("COND") && items.len() == 2 => {
            argument.into_arguments().remove(0)
        }
        _ => argument.unquoted(),
    }
}
