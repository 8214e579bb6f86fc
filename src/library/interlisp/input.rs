//! The input functions that take less than an expression, and SKREAD, which passes over one.

use super::buffer::LINE_BUFFER;
use super::file::File;
use super::quick;
use super::read_table::ReadTable;
use super::state::library_state;
use super::table::SyntaxTable;
use super::terminal::Until;
use super::text::pname;
use super::tokens::{AtomFlags, Shape, Token, Tokens};
use crate::error::Result;
use crate::executor::{Builtin, Machine, subr1, subr2};
use crate::io::Bookmark;
use crate::library::lisp15::characters::character_object;
use crate::memory::Value;

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr2("SKREAD", "Passes over the next expression of the file x, as if the string y came before it.", skip).needs(0),
    subr1("READC", "The next character of the file x.", read_character).needs(0).quick(quick::read_character),
    subr2("PEEKC", "The next character of the file x, left unread; if y, the terminal does not wait for a line.", peek_character).needs(0),
    subr2("RSTRING", "(RSTRING file table): a string of the characters before the next break or separator.", read_string).needs(0),
    subr2("RATOM", "(RATOM file table): the next atom. A break character is an atom by itself.", read_atom).needs(0),
    subr1("LASTC", "The last character read from the file x.", last_character).needs(0),
    subr1("RATEST", "Whether the last atom read followed a separator (T), was a break (NIL) or had an escape (1).", test_atom).needs(0),
    subr2("READP", "Whether the file x has input waiting. The end of a line counts only if y.", is_ready).needs(0),
];

fn skip(m: &mut Machine, file: Value, reread: Value) -> Result<Value> {
    let reread = if reread.is_nil() { String::new() } else { pname(m, reread)? };
    let file = File::input(m, file)?;
    let table = ReadTable::original(m)?;
    let mut tokens = Tokens::new(file, table, Until::Balanced { answered: false }, &reread);
    let mut open = Vec::new();
    pass_expression(m, &mut tokens, &mut open).map_err(|error| {
        tokens.placed(m, error, &Vec::from_iter(open.iter().map(|(_, start)| start)))
    })
}

fn pass_expression(
    m: &mut Machine,
    tokens: &mut Tokens,
    open: &mut Vec<(Shape, Bookmark)>,
) -> Result<Value> {
    loop {
        match tokens.next(m)? {
            Token::Left(shape) => open.push((shape, tokens.start.clone())),
            Token::Right(shape) => {
                let (character, _) = tokens.take(m)?;
                let matched =
                    open.iter().rposition(|&(left, _)| shape == Shape::Round || left == shape);
                let Some(level) = matched else { return m.memory.intern_character(character) };
                open.truncate(level);
            }
            _ => {}
        }
        if open.is_empty() {
            return Ok(Value::NIL);
        }
    }
}

fn read_character(m: &mut Machine, file: Value) -> Result<Value> {
    let character = File::input(m, file)?.read_character(m)?;
    character_object(m, character)
}

fn peek_character(m: &mut Machine, file: Value, is_urgent: Value) -> Result<Value> {
    let character = File::input(m, file)?.peek_character(m, !is_urgent.is_nil())?;
    character_object(m, character)
}

fn tokens(m: &mut Machine, file: Value, table: Value, until: Until) -> Result<Tokens> {
    Ok(Tokens::new(File::input(m, file)?, ReadTable::of(m, table)?, until, ""))
}

fn read_string(m: &mut Machine, file: Value, table: Value) -> Result<Value> {
    let text = tokens(m, file, table, Until::Delimiter)?.undelimited(m)?;
    m.memory.string(&text)
}

fn read_atom(m: &mut Machine, file: Value, table: Value) -> Result<Value> {
    let mut tokens = tokens(m, file, table, Until::Atom)?;
    let name = tokens.atom(m).map_err(|error| tokens.placed(m, error, &[]))?;
    tokens.latest.save(m);
    tokens.make_atom(m, &name)
}

fn last_character(m: &mut Machine, file: Value) -> Result<Value> {
    let last = File::input(m, file)?
        .channel()
        .map_or(library_state(m).terminal_last_read, |channel| channel.last_read.get());
    character_object(m, last.unwrap_or('\n'))
}

fn test_atom(m: &mut Machine, question: Value) -> Result<Value> {
    let latest = AtomFlags::latest(m);
    Ok(m.truth_of(match question {
        Value::T => latest.follows_separator,
        Value::NIL => latest.is_break,
        _ => latest.has_escape && question == Value::count(1),
    }))
}

fn is_ready(m: &mut Machine, file: Value, counts_line_end: Value) -> Result<Value> {
    let next = match File::input(m, file)? {
        File::Terminal => LINE_BUFFER.first(m),
        File::Open(channel) => channel.peek()?,
    };
    Ok(m.truth_of(next.is_some_and(|next| next != '\n' || !counts_line_end.is_nil())))
}
