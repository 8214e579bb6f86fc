//! READCH and READ (Weissman, sections 2.2.1 and 2.2.6). READ builds lists of the tokens that a
//! finite state machine makes of READCH's characters.

use super::automaton::{self, Automaton, Source, Token};
use super::connection::Usage;
use super::description::{Form, parse};
use super::devices::NULL;
use super::file::{File, Status};
use super::page::Found;
use super::variables::{Control, Direction, Global};
use crate::error::{Code, Error, Result};
use crate::executor::Machine;
use crate::io::unclosed;
use crate::library::data::string;
use crate::library::lisp15::characters::character;
use crate::memory::{ListBuilder, Value};
use crate::printer::print_name;
use crate::read::Location;
use crate::read::fold_data;
use crate::scanner::number;

const AUTOMATON: &str = "lisp2 reader";

/// NULL is what READCH gives at the end of a line. It ends only a comment: a short line has ended
/// in blanks, and a full one runs on.
const TABLES: &str = "(
    ((START NAME COMMENT) (NULL 0Q) (BLANK # ,\t\x0b\x0c\u{a0}#) (PARENTHESIS #()#) (QUOTE #''#)
                          (SEMICOLON #;#) (FENCE #'##))
    ((STRING ESCAPED) (NULL 0Q) (QUOTE #''#) (FENCE #'##)))";

const QUINTUPLES: &str = "(
    (START    NULL        *  START    RESTART)
    (START    BLANK       *  START    RESTART)
    (START    SEMICOLON   *  COMMENT  RESTART)
    (START    PARENTHESIS *  START    FINAL)
    (START    QUOTE       *  START    FINAL)
    (START    FENCE       *  STRING   STACK)
    (START    OTHER       *  NAME     STACK)
    (NAME     NULL        *  NAME     CALL)
    (NAME     OTHER       *  NAME     STACK)
    (NAME     QUOTE       *  NAME     STACK)
    (NAME     FENCE       *  STRING   STACK)
    (NAME     END         *  START    TOKEN)
    (NAME     *           *  START    TOKEN)
    (STRING   NULL        *  STRING   CALL)
    (STRING   QUOTE       *  ESCAPED  STACK)
    (STRING   FENCE       *  START    FINAL)
    (STRING   OTHER       *  STRING   STACK)
    (ESCAPED  NULL        *  ESCAPED  CALL)
    (ESCAPED  *           *  STRING   STACK)
    (COMMENT  NULL        *  START    RESTART)
    (COMMENT  *           *  COMMENT  RESTART))";

/// READ's machine, which is made when it is first wanted.
pub fn readfsm(m: &mut Machine) -> Result<Value> {
    if m.memory.root(AUTOMATON).is_nil() {
        let tables = parse(m, TABLES)?;
        let quintuples = parse(m, QUINTUPLES)?;
        let automaton = automaton::make(m, tables, quintuples)?;
        m.memory.set_root(AUTOMATON, automaton);
    }
    Ok(m.memory.root(AUTOMATON))
}

pub fn input(m: &mut Machine) -> Result<File> {
    File::selected_as(m, Direction::In, Form::Symbolic)
}

pub fn readch(m: &mut Machine) -> Result<Value> {
    match input(m)?.read_character(m)? {
        Found::Character(character) => m.memory.intern_character(character),
        Found::EndOfLine | Found::End => m.memory.number(NULL),
    }
}

/// XXSAVE, and then what XXFUNC gives.
struct Characters {
    file: File,
    readch: Value,
    /// The character that the machine is looking at, and whether READCH itself gave it.
    current: Option<(Found, bool)>,
    /// Where the latest token begins, and its length once it is whole.
    token: Option<Location>,
    token_length: usize,
    /// Where the token before it began, if that was a string that passed the end of a line.
    long_string: Option<Location>,
}

impl Characters {
    fn next(&self, m: &mut Machine) -> Result<(Found, bool)> {
        let saved = self.file.get(m, Control::Xxsave);
        let function = Global::Xxfunc.get(m);
        let value = if !saved.is_nil() {
            self.file.set(m, Control::Xxsave, Value::NIL);
            saved
        } else if function == self.readch {
            return Ok((self.file.read_character(m)?, true));
        } else {
            m.check_signals()?;
            m.apply(function, &[])?
        };
        let status = self.file.get(m, Control::Status).as_small();
        let found = match m.memory.as_number(value) {
            Some(NULL) if status >= Some(Status::EndOfFile as i32) => Found::End,
            Some(NULL) => Found::EndOfLine,
            _ if value.is_nil() => Found::End,
            _ => Found::Character(character(m, value)?),
        };
        Ok((found, false))
    }

    fn note_long_string(&mut self, m: &Machine, token: &str) {
        let is_long = |start: &Location| {
            token.ends_with('#')
                && self.file.location(m, 1).is_some_and(|end| end.line.number != start.line.number)
        };
        self.long_string = self.token.as_ref().filter(|start| is_long(start)).cloned();
    }

    /// Says where in the file an error in the latest token lies.
    fn placed(&self, mut error: Error) -> Error {
        // The others are the device's, or come from a function of the program's.
        if error.code == Code::Unit || error.backtrace.is_some() || error.note.in_data.is_some() {
            return error;
        }
        let Some(token) = &self.token else { return error };
        // After a missing `#` the string runs on, and is ended by the `#` that should begin the next.
        if let Some(string) = &self.long_string
            && error.code == Code::BadCharacter
        {
            let mut error = error.code.error("this string seems to lack its closing `#`");
            error.note.related = Some((token.place(1), "it runs on to here".into()));
            return error.in_data(string.place(1));
        }
        error.note.related = None;
        error.in_data(token.place(self.token_length))
    }

    /// Gives back the delimiter of the last token, for whatever reads next.
    fn put_back(&self, m: &mut Machine) -> Result<()> {
        match self.current {
            Some((Found::Character(_), true)) => {
                self.file.set_count(m, Control::Curcol, self.file.count(m, Control::Curcol)? - 1)
            }
            Some((Found::Character(delimiter), false)) => {
                let delimiter = m.memory.intern_character(delimiter)?;
                self.file.set(m, Control::Xxsave, delimiter);
            }
            Some((Found::End, true)) => self.file.unread_end(m)?,
            _ => {}
        }
        Ok(())
    }
}

impl Source for Characters {
    fn character(&mut self, m: &mut Machine) -> Result<Option<char>> {
        let next = self.current.map_or_else(|| self.next(m), Ok)?;
        Ok(match self.current.insert(next).0 {
            Found::Character(character) => Some(character),
            Found::EndOfLine => Some('\0'),
            Found::End => None,
        })
    }

    fn format_code(&mut self, _: &mut Machine, _: Value) -> Result<Value> {
        Ok(Value::ZERO)
    }

    fn advance(&mut self, _: &mut Machine) -> Result<()> {
        self.current = None;
        Ok(())
    }

    /// The tables would need a word for each code up to U+FEFF to name every blank.
    fn typed_as(&self, character: char) -> char {
        if !character.is_ascii() && fold_data(character) == ' ' { ' ' } else { character }
    }

    fn begin_token(&mut self, m: &Machine) {
        let next_column = self.file.count(m, Control::Curcol).ok();
        self.token = next_column.and_then(|next| self.file.location(m, next - 1));
        self.token_length = 1;
    }
}

/// The atom that a token spells. The deck's scanner has the last word on any unusual spelling.
fn atom(m: &mut Machine, text: &str) -> Result<Value> {
    let is_plain = text.bytes().all(|byte| byte.is_ascii_alphanumeric());
    if is_plain { number_or_name(m, text) } else { parse(m, text) }
}

fn number_or_name(m: &mut Machine, text: &str) -> Result<Value> {
    let name: String = text.chars().map(fold_data).collect();
    match number::read(&mut m.memory, &name, m.io.syntax)? {
        Some(number) => Ok(number),
        None => m.memory.intern(&name),
    }
}

/// TOATOM. A text that is neither a number nor a literal is a name, whatever it has in it.
pub fn toatom(m: &mut Machine, text: Value) -> Result<Value> {
    let text = print_name(&m.memory, string(m, text)?);
    let text = text.trim_matches(' ');
    let inner = text.strip_prefix("%#").or(text.strip_prefix('#'));
    match inner {
        Some(inner) if inner.ends_with('#') => parse(m, text),
        _ if text.is_empty() => Ok(Value::NIL),
        _ => number_or_name(m, text),
    }
}

/// Something that is waiting for an expression.
enum Open {
    Quote,
    List {
        items: ListBuilder,
        is_empty: bool,
    },
    /// A list whose dot has been read, and then its tail.
    Dotted {
        items: ListBuilder,
        tail: Option<Value>,
    },
}

fn expression(m: &mut Machine, source: &mut Characters) -> Result<Option<Value>> {
    let automaton = Automaton(readfsm(m)?);
    let mut open = Vec::new();
    // Where each of those began.
    let mut beginnings: Vec<Option<Location>> = Vec::new();
    let bad_dot = || Code::BadDot.error("a dot must come between a list's elements and its tail");
    loop {
        let top = m.memory.top();
        // The machine would pass over these too, but most of a card is blank, and this is faster.
        while source.character(m)? == Some(' ') {
            if source.current.is_some_and(|(_, is_from_readch)| is_from_readch) {
                source.file.pass_blanks(m)?;
            }
            source.advance(m)?;
            m.memory.set_top(top);
        }
        let Some(Token::Text(text)) = automaton.run(m, &mut 0, source)? else {
            return if open.is_empty() {
                Ok(None)
            } else {
                Err(unfinished(source, &open, &beginnings))
            };
        };
        source.token_length = text.chars().count();
        let mut value = match text.as_str() {
            "(" | "'" | "." => {
                let next = match (text.as_str(), open.pop_if(|_| text == ".")) {
                    ("(", _) => Open::List { items: ListBuilder::new(), is_empty: true },
                    ("'", _) => Open::Quote,
                    (_, Some(Open::List { items, is_empty: false })) => {
                        Open::Dotted { items, tail: None }
                    }
                    (_, None) => {
                        return Err(Code::OutOfContext.error("a dot stands outside any list"));
                    }
                    _ => return Err(bad_dot()),
                };
                // Each level takes a word of the push-down list, which so limits them.
                m.memory.keep(Value::NIL)?;
                if text != "." {
                    beginnings.truncate(open.len());
                    beginnings.push(source.token.clone());
                }
                open.push(next);
                continue;
            }
            ")" => match open.pop() {
                Some(Open::List { items, .. }) => items.finish(),
                Some(Open::Dotted { items, tail }) => {
                    items.finish_with(&mut m.memory, tail.ok_or_else(bad_dot)?)
                }
                _ => return Err(Code::OutOfContext.error("an expression cannot begin with `)`")),
            },
            _ => atom(m, &text)?,
        };
        source.note_long_string(m, &text);
        while open.pop_if(|open| matches!(open, Open::Quote)).is_some() {
            value = m.memory.list(&[Value::QUOTE, value])?;
        }
        match open.last_mut() {
            Some(Open::List { items, is_empty }) => {
                items.push(&mut m.memory, value)?;
                *is_empty = false;
            }
            Some(Open::Dotted { tail: tail @ None, .. }) => *tail = Some(value),
            Some(_) => return Err(bad_dot()),
            None => return source.put_back(m).map(|()| Some(value)),
        }
    }
}

/// The error for a file that ends while these things are waiting for an expression.
fn unfinished(source: &Characters, open: &[Open], beginnings: &[Option<Location>]) -> Error {
    let file = &source.file.name;
    let lists = open.iter().zip(beginnings).filter(|(open, _)| !matches!(open, Open::Quote));
    let lists: Vec<_> = lists.map(|(_, beginning)| beginning).collect();
    let mut error = Code::EndOfFile.error(format!("{file} ends with nothing after this"));
    if !lists.is_empty() {
        error.note = unclosed(file, &lists, |list| list.as_ref().map(|it| it.place(1)));
    }
    error
}

/// READ. Its argument, if it has one, is its value at the end of the file.
pub fn read(m: &mut Machine, at_end: &[Value]) -> Result<Value> {
    let file = input(m)?;
    let readch = m.memory.intern("READCH")?;
    let mut source =
        Characters { file, readch, current: None, token: None, token_length: 1, long_string: None };
    let value = expression(m, &mut source).map_err(|error| source.placed(error))?;
    value.or(at_end.first().copied()).ok_or_else(|| source.file.exhausted())
}

impl File {
    pub fn exhausted(&self) -> Error {
        let error = Code::EndOfFile.error(format!("{} has nothing more to read", self.name));
        match &self.connection {
            _ if self.state().is_locked => {
                error.help("the end of a tape locks it; POSITION with KEY. lets it be read again")
            }
            connection
                if connection.draft.is_some() && connection.usage.get() != Usage::Written =>
            {
                error.help("it was opened as NEW; to read a file that exists, describe it as OLD")
            }
            _ if self.name == "TTY" => error.help("data cards go after the packet's STOP card"),
            _ => error,
        }
    }
}
