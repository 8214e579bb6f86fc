//! Indents M-expressions by their brackets. The end of a line may stand for a `;`, so no line is
//! joined or broken; and outside brackets indentation has a meaning, so there it is kept.

use super::lex::{Kind, Mark, Token, tokens};
use crate::read::{Deck, Syntax};

/// A bracket that is open.
struct Open {
    /// Of the items within it.
    indent: usize,
    is_prog: bool,
}

/// The text must have been translated with no fault.
pub fn indent(text: &Deck, syntax: Syntax) -> String {
    let lines: Vec<&str> = (0..).map_while(|index| Some(text.card(index)?.text)).collect();
    let blanks = |line: &&str| line.chars().take_while(|it| it.is_whitespace()).count();
    let old: Vec<usize> = lines.iter().map(blanks).collect();
    let new = indents(&tokens(text, syntax).tokens, &old);
    let line = |index: usize| match lines[index] {
        line if new[index] == old[index] || line.trim().is_empty() => format!("{line}\n"),
        line => format!("{}{}\n", " ".repeat(new[index]), line.trim_start()),
    };
    (0..lines.len()).map(line).collect()
}

fn indents(tokens: &[Token], old: &[usize]) -> Vec<usize> {
    let mut new = old.to_vec();
    let mut open: Vec<Open> = Vec::new();
    let mut next_line = 0;
    for (index, token) in tokens.iter().enumerate().filter(|(_, token)| token.kind != Kind::End) {
        let line = token.span.line as usize;
        if let Some(bracket) = open.last().filter(|_| token.begins_line) {
            let label = if bracket.is_prog { label_width(&tokens[index..]) } else { 0 };
            let further = if continues(&tokens[index - 1], token) { 2 } else { 0 };
            // The comments above a line go with it.
            new[next_line.min(line)..=line].fill((bracket.indent + further).saturating_sub(label));
        }
        next_line = line + 1;
        match &token.kind {
            Kind::Mark(Mark::Open) => {
                let is_prog = index > 0
                    && matches!(&tokens[index - 1].kind, Kind::Name(name) if name == "PROG");
                let indent = if is_prog {
                    new[line] + 2 + widest_label(&tokens[index..])
                } else if tokens[index + 1].begins_line {
                    new[line] + 2
                } else {
                    (token.span.column as usize + new[line]).saturating_sub(old[line])
                };
                open.push(Open { indent, is_prog });
            }
            Kind::Mark(Mark::Close) => _ = open.pop(),
            // The later lines of a constant move with its first.
            Kind::List(pieces) => {
                next_line = pieces.last().map_or(line, |(_, span)| span.line as usize) + 1;
                for later in line + 1..next_line {
                    new[later] = (old[later] + new[line]).saturating_sub(old[line]);
                }
            }
            _ => {}
        }
    }
    new
}

/// Whether a line is broken at an arrow or an operator.
fn continues(last: &Token, first: &Token) -> bool {
    use Mark::{Close, Colon, Lambda, Minus, Not, Open, Semicolon};
    matches!(last.kind, Kind::Mark(mark) if ![Open, Close, Semicolon, Colon].contains(&mark))
        || matches!(first.kind, Kind::Mark(mark) if ![Open, Close, Lambda, Not, Minus].contains(&mark))
}

/// The columns from a label to its statement, if a line of a PROG begins with these tokens.
fn label_width(tokens: &[Token]) -> usize {
    let is_mark = |token: &&Token| matches!(token.kind, Kind::Mark(Mark::Colon | Mark::Semicolon));
    let [label @ Token { kind: Kind::Symbol(_), begins_line: true, .. }, rest @ ..] = tokens else {
        return 0;
    };
    match rest.iter().find(|token| !is_mark(token)) {
        Some(next) if next.span.line == label.span.line => {
            (next.span.column - label.span.column) as usize
        }
        _ => label.span.width as usize + 1,
    }
}

/// Of the PROG whose bracket is the first of these tokens.
fn widest_label(tokens: &[Token]) -> usize {
    let mut level = 0;
    let mut widest = 0;
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::Mark(Mark::Open) => level += 1,
            Kind::Mark(Mark::Close) if level == 1 => break,
            Kind::Mark(Mark::Close) => level -= 1,
            _ if level == 1 => widest = widest.max(label_width(&tokens[index..])),
            _ => {}
        }
    }
    widest
}
