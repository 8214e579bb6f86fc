//! From the text of M-expressions to tokens.

use super::Fault;
use crate::error::Code;
use crate::read::{Deck, Span, Syntax, fold};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    Open,
    Close,
    Semicolon,
    Colon,
    Arrow,
    Assign,
    Lambda,
    Not,
    Or,
    And,
    Equal,
    Unequal,
    Less,
    Greater,
    NotGreater,
    NotLess,
    Plus,
    Minus,
    Times,
    Divide,
}

/// The longer of two spellings that begin alike comes first.
const MARKS: &[(Mark, &[&str])] = &[
    (Mark::Open, &["["]),
    (Mark::Close, &["]"]),
    (Mark::Semicolon, &[";"]),
    (Mark::Arrow, &["→", "⟶", "->"]),
    (Mark::Assign, &[":=", ": =", "≔"]),
    (Mark::Colon, &[":"]),
    (Mark::Lambda, &["λ"]),
    (Mark::Unequal, &["≠", "/=", "!=", "~="]),
    (Mark::Not, &["~", "∼", "¬"]),
    (Mark::Or, &["∨", "\\/", "||", "|"]),
    (Mark::And, &["∧", "/\\", "&&", "&"]),
    (Mark::NotGreater, &["≤", "<="]),
    (Mark::NotLess, &["≥", ">="]),
    (Mark::Equal, &["="]),
    (Mark::Less, &["<"]),
    (Mark::Greater, &[">"]),
    (Mark::Plus, &["+"]),
    (Mark::Minus, &["-", "−"]),
    (Mark::Times, &["·", "⋅", "×", "*"]),
    (Mark::Divide, &["/"]),
];

/// The one built-in whose name has a hyphen, which is otherwise a minus sign.
const TEMPUS_FUGIT: &str = "tempus-fugit";

#[derive(Clone, PartialEq)]
pub enum Kind {
    /// A name that begins in lower case, here in upper case.
    Name(String),
    /// A name that begins in upper case, a `$$` name or a string.
    Symbol(String),
    Number(String),
    /// An S-expression in parentheses, in its pieces.
    List(Vec<(String, Span)>),
    Mark(Mark),
    End,
}

#[derive(Clone)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    pub begins_line: bool,
    /// It is a `[` whose brackets hold an arrow of their own, as a conditional's do.
    pub opens_conditional: bool,
}

pub struct Tokens {
    /// The last is `End`.
    pub tokens: Vec<Token>,
    /// What stands in place of the end of the text.
    pub fault: Option<Fault>,
}

struct Lexer<'a> {
    text: &'a Deck,
    syntax: Syntax,
    line: usize,
    /// What is left of the line, and the column in which that begins.
    rest: &'a str,
    column: u32,
    tokens: Vec<Token>,
    /// The tokens of the brackets that are open.
    open: Vec<usize>,
}

pub fn tokens(text: &Deck, syntax: Syntax) -> Tokens {
    let rest = text.card(0).map_or("", |card| card.text);
    let mut lexer =
        Lexer { text, syntax, line: 0, rest, column: 1, tokens: Vec::new(), open: Vec::new() };
    let fault = lexer.all().err();
    // The end is shown just after the last token. A fault keeps its line, for an item that is whole
    // before that line is not at fault.
    let last = lexer.tokens.last().map_or(lexer.here(0), |token| token.span);
    let span = Span { column: last.column + last.width, width: 1, ..last };
    let begins_line = fault.as_ref().is_none_or(|fault| fault.span.line > last.line);
    lexer.tokens.push(Token { kind: Kind::End, span, begins_line, opens_conditional: false });
    Tokens { tokens: lexer.tokens, fault }
}

impl<'a> Lexer<'a> {
    fn all(&mut self) -> Result<(), Fault> {
        let mut last_line = None;
        while self.skip_blanks() {
            let begins_line = last_line != Some(self.line);
            // Between items, a deck's comment cards are comments too.
            let is_card = self.rest.starts_with(';')
                || self.rest.starts_with('*') && !self.rest.starts_with("*T*");
            if begins_line && self.open.is_empty() && is_card {
                self.rest = "";
                continue;
            }
            let (kind, span) = self.token()?;
            match (&kind, self.open.last()) {
                (Kind::Mark(Mark::Open), _) => self.open.push(self.tokens.len()),
                (Kind::Mark(Mark::Close), _) => _ = self.open.pop(),
                (Kind::Mark(Mark::Arrow), Some(&open)) => {
                    self.tokens[open].opens_conditional = true
                }
                _ => {}
            }
            self.tokens.push(Token { kind, span, begins_line, opens_conditional: false });
            last_line = Some(self.line);
        }
        Ok(())
    }

    /// Passes over blanks, comments and line ends. Says whether any text is left.
    fn skip_blanks(&mut self) -> bool {
        loop {
            self.take(self.length_while(|character| fold(character) == ' '));
            let is_comment = self.rest.starts_with(";;")
                || self.rest.starts_with('#') && self.syntax.string_delimiter() != Some('#');
            if !self.rest.is_empty() && !is_comment {
                return true;
            }
            let Some(card) = self.text.card(self.line + 1) else { return false };
            self.line += 1;
            self.rest = card.text;
            self.column = 1;
        }
    }

    fn here(&self, width: u32) -> Span {
        Span { line: self.line as u32, column: self.column, width }
    }

    fn length_while(&self, test: impl Fn(char) -> bool) -> usize {
        self.rest.find(|character| !test(character)).unwrap_or(self.rest.len())
    }

    /// Takes so many bytes of the line.
    fn take(&mut self, length: usize) -> (&'a str, Span) {
        let (taken, rest) = self.rest.split_at(length);
        let span = self.here(taken.chars().count() as u32);
        self.rest = rest;
        self.column += span.width;
        (taken, span)
    }

    fn token(&mut self) -> Result<(Kind, Span), Fault> {
        if self.rest.starts_with('(') {
            return self.list();
        }
        if let Some(length) = self.literal()?.or(self.rest.starts_with("*T*").then_some(3)) {
            let (text, span) = self.take(length);
            return Ok((Kind::Symbol(text.into()), span));
        }
        for &(mark, spellings) in MARKS {
            if let Some(spelling) = spellings.iter().find(|&text| self.rest.starts_with(text)) {
                return Ok((Kind::Mark(mark), self.take(spelling.len()).1));
            }
        }
        match self.rest.chars().next().unwrap_or(' ') {
            first if first.is_ascii_digit() => self.number(),
            first if first.is_uppercase() => {
                let (text, span) = self.take(self.hyphenated_length());
                Ok((Kind::Symbol(text.chars().map(fold).collect()), span))
            }
            first if first.is_alphabetic() => {
                let is_hyphenated = self.rest.starts_with(TEMPUS_FUGIT);
                let length =
                    if is_hyphenated { TEMPUS_FUGIT.len() } else { self.length_while(is_in_name) };
                Ok(match self.take(length) {
                    ("lambda", span) => (Kind::Mark(Mark::Lambda), span),
                    (text, span) => (Kind::Name(text.chars().map(fold).collect()), span),
                })
            }
            other => Err(self.stray(other)),
        }
    }

    /// The length of a constant such as `TOO-LARGE`. In `A->B` the hyphen is the arrow's.
    fn hyphenated_length(&self) -> usize {
        let ends = |&(at, character): &(usize, char)| {
            let joins = character == '-' && self.rest[at + 1..].starts_with(char::is_uppercase);
            !is_in_name(character) && !joins
        };
        self.rest.char_indices().find(ends).map_or(self.rest.len(), |(at, _)| at)
    }

    fn number(&mut self) -> Result<(Kind, Span), Fault> {
        let ends = |&(at, character): &(usize, char)| {
            let is_sign = matches!(character, '+' | '-')
                && self.rest[..at].ends_with(['E', 'e'])
                && self.rest[at + 1..].starts_with(|next: char| next.is_ascii_digit());
            !character.is_alphanumeric() && character != '.' && !is_sign
        };
        let length = self.rest.char_indices().find(ends).map_or(self.rest.len(), |(at, _)| at);
        let (text, span) = self.take(length);
        let mut text = text.to_uppercase();
        // Followed by another argument, `60.` would be read as the first half of a pair.
        if text.ends_with('.') {
            text.push('0');
        }
        // Whether an integer is too long depends on the job, so that is left to the parser.
        if crate::scanner::number::is_integer(&text) {
            return Ok((Kind::Number(text), span));
        }
        match crate::scanner::number::parse(&text, self.syntax) {
            Ok(Some(_)) => Ok((Kind::Number(text), span)),
            Ok(None) => {
                Err(Fault::new(Code::BadCharacter, span, format!("{text} is not a number"))
                    .help("a name begins with a letter, and a product is written 2 * x"))
            }
            Err(error) => Err(Fault { error, span, related: None }),
        }
    }

    /// The length of the `$$` name or the string that begins here, if one does.
    fn literal(&self) -> Result<Option<usize>, Fault> {
        let mut characters = self.rest.char_indices();
        let (delimiter, escape) = if self.rest.starts_with("$$") {
            (characters.nth(2).map(|(_, delimiter)| delimiter), None)
        } else {
            let first = characters.next().map(|(_, first)| first);
            let delimiter = self.syntax.string_delimiter();
            (first.filter(|_| first == delimiter), self.syntax.string_escape())
        };
        let Some(delimiter) = delimiter else { return Ok(None) };
        let is_doubled_within = escape.is_none() && !self.rest.starts_with("$$");
        while let Some((at, character)) = characters.next() {
            let end = at + character.len_utf8();
            let is_doubled = is_doubled_within && self.rest[end..].starts_with(delimiter);
            if Some(character) == escape || character == delimiter && is_doubled {
                characters.next();
            } else if character == delimiter {
                return Ok(Some(end));
            }
        }
        let message = format!("this needs a second `{delimiter}` on the same line to end it");
        Err(Fault::new(Code::BadCharacter, self.here(1), message))
    }

    /// An S-expression. Its atoms and dots are passed on as they stand, for the scanner to judge.
    fn list(&mut self) -> Result<(Kind, Span), Fault> {
        let start = self.here(1);
        let mut pieces = Vec::new();
        let mut level = 0;
        while self.skip_blanks() && !self.rest.starts_with([';', '[', ']']) {
            let in_atom = |character| !"(),;[] ·⋅".contains(fold(character));
            let first = self.rest.ceil_char_boundary(1);
            let (text, span) =
                self.take(self.literal()?.unwrap_or(self.length_while(in_atom).max(first)));
            match text {
                "," => continue,
                "(" => level += 1,
                ")" => level -= 1,
                _ => {}
            }
            // McCarthy (1960) prints the dot of a pair raised.
            let text = if matches!(text, "·" | "⋅") { "." } else { text };
            pieces.push((text.to_owned(), span));
            if level == 0 {
                let width =
                    if span.line == start.line { span.column + 1 - start.column } else { 1 };
                return Ok((Kind::List(pieces), Span { width, ..start }));
            }
        }
        let mut fault = Fault::new(Code::EndOfFile, start, "this parenthesis is never closed");
        if self.rest.starts_with([';', '[', ']']) && !self.rest.starts_with(";;") {
            fault.error.code = Code::OutOfContext;
            fault.related = Some((self.here(1), "an S-expression cannot hold this"));
            fault = fault.help("parentheses enclose constants; arguments and groups take brackets");
        }
        Err(fault)
    }

    fn stray(&self, character: char) -> Fault {
        let message = format!("`{}` has no meaning in an M-expression", character.escape_debug());
        let fault = Fault::new(
            Code::BadCharacter,
            self.here(1),
            message.replace("\\'", "'").replace("\\\"", "\""),
        );
        match character {
            ',' => fault.help("arguments are separated by `;`"),
            ')' => fault.help("it has no parenthesis to close"),
            '\'' | '"' => fault.help("a constant is written in upper case, or in parentheses"),
            '.' => fault.help("a pair is written in parentheses, and a float as 0.5"),
            '^' => fault.help("write expt[x; y] for a power, and `&` for `∧`"),
            _ => fault,
        }
    }
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}
