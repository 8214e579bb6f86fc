//! Infix and prefix operators, by precedence climbing.

use super::{Parsed, Parser};
use crate::error::Code;
use crate::mexpr::Fault;
use crate::mexpr::lex::{Kind, Mark};
use crate::mexpr::tree::{Node, Tree, Use};

/// How tightly an operator holds its operands.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    None,
    Assignment,
    Or,
    And,
    Not,
    Relation,
    Sum,
    Product,
    Sign,
}

/// An infix operator's precedence and function, and whether its value is then negated.
fn infix(mark: Mark) -> Option<(Precedence, &'static str, bool)> {
    Some(match mark {
        Mark::Assign => (Precedence::Assignment, "SETQ", false),
        Mark::Or => (Precedence::Or, "OR", false),
        Mark::And => (Precedence::And, "AND", false),
        Mark::Equal => (Precedence::Relation, "EQUAL", false),
        Mark::Unequal => (Precedence::Relation, "EQUAL", true),
        Mark::Less => (Precedence::Relation, "LESSP", false),
        Mark::NotLess => (Precedence::Relation, "LESSP", true),
        Mark::Greater => (Precedence::Relation, "GREATERP", false),
        Mark::NotGreater => (Precedence::Relation, "GREATERP", true),
        Mark::Plus => (Precedence::Sum, "PLUS", false),
        Mark::Minus => (Precedence::Sum, "DIFFERENCE", false),
        Mark::Times => (Precedence::Product, "TIMES", false),
        Mark::Divide => (Precedence::Product, "QUOTIENT", false),
        _ => return None,
    })
}

impl Parser {
    pub(super) fn expression(&mut self) -> Parsed {
        self.above(Precedence::None)
    }

    /// An expression whose operators all hold more tightly than `floor`.
    fn above(&mut self, floor: Precedence) -> Parsed {
        let depth = self.depth;
        self.deepen()?;
        let mut left = self.operand()?;
        let mut previous = None;
        while let Kind::Mark(mark) = self.peek().kind
            && let Some((precedence, function, is_negated)) = infix(mark)
            && precedence > floor
            && !self.begins_item()
        {
            let span = self.advance();
            if precedence == Precedence::Relation
                && previous.is_some_and(|(at, _)| at == precedence)
            {
                let fault = Fault::new(Code::OutOfContext, span, "this compares a comparison");
                return Err(fault.help("join two comparisons with `∧` or `&`"));
            }
            let right = if mark == Mark::Assign {
                left = assigned(left)?;
                self.expression()?
            } else {
                self.above(precedence)?
            };
            if precedence >= Precedence::Relation && function != "EQUAL" {
                [&left, &right].into_iter().try_for_each(check_numeric)?;
            }
            let takes_more = matches!(mark, Mark::Or | Mark::And | Mark::Plus | Mark::Times);
            match &mut left.node {
                Node::List(items) if takes_more && previous == Some((precedence, mark)) => {
                    items.push(right)
                }
                _ => {
                    self.deepen()?;
                    left = Tree::form(function, span, [left, right]);
                }
            }
            if is_negated {
                left = Tree::form("NOT", span, [left]);
            }
            previous = Some((precedence, mark));
        }
        self.depth = depth;
        Ok(left)
    }

    /// Outside all brackets, a line goes on with the one before only if it is indented further.
    pub(super) fn begins_item(&self) -> bool {
        self.open.is_empty() && self.peek().begins_line && self.peek().span.column <= self.margin
    }

    pub(super) fn negation(&mut self) -> Parsed {
        let span = self.advance();
        Ok(Tree::form("NOT", span, [self.above(Precedence::Not)?]))
    }

    pub(super) fn signed(&mut self, sign: Mark) -> Parsed {
        let span = self.advance();
        if let Kind::Number(digits) = self.peek().kind.clone() {
            let sign = if sign == Mark::Minus { "-" } else { "" };
            return Ok(Tree::atom(&format!("{sign}{digits}"), self.advance()));
        }
        let operand = self.above(Precedence::Sign)?;
        check_numeric(&operand)?;
        Ok(if sign == Mark::Minus { Tree::form("MINUS", span, [operand]) } else { operand })
    }
}

fn assigned(target: Tree) -> Parsed {
    match target.node {
        Node::Name(..) => Ok(target.used_as(Use::Assigned)),
        _ => Err(Fault::new(
            Code::OutOfContext,
            target.span,
            "only a variable can stand before `:=`",
        )),
    }
}

/// In `(x + 1) * 2` the parentheses make a constant list, which cannot have been meant.
fn check_numeric(operand: &Tree) -> Parsed<()> {
    if operand.head() != Some("QUOTE") {
        return Ok(());
    }
    Err(Fault::new(Code::OutOfContext, operand.span, "this is a constant, and no number")
        .help("variables are in lower case, and brackets group: [x + 1] * 2"))
}
