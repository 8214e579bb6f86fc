//! READ (Moore's section 27): lists, super-parentheses, dotted pairs and read macros.
//!
//! Moore's READ is recursive. This one keeps a stack of the lists being assembled, so that only a
//! read macro that calls READ takes Rust stack.

use super::fault::{Fault, illegal};
use super::file::File;
use super::names::tconc;
use super::read_table::{CharacterSyntax, Class, Macro, MacroType, ReadTable};
use super::state::{MacroCall, library_state};
use super::table::SyntaxTable;
use super::terminal::Until;
use super::tokens::{Shape, Token, Tokens, Unfinished};
use crate::error::Result;
use crate::executor::{Builtin, Machine, subr0, subr1, subr3};
use crate::io::Bookmark;
use crate::memory::{Address, Value, Walker};

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr3("READ", "(READ file table flag): the next expression; if flag, the terminal answers a list with a new line.", read).needs(0),
    subr1("SETREADMACROFLG", "Arms the running read macro, or if x is NIL disarms it, and gives the old flag.", set_armed).needs(0),
    subr0("INREADMACROP", "Under an armed read macro, how many lists READ has open; otherwise NIL.", lists_open),
];

fn macro_calls(m: &mut Machine) -> &mut Vec<MacroCall> {
    &mut library_state(m).macro_calls
}

/// The latest call of a read macro, if it is armed.
fn armed_call(m: &mut Machine) -> Option<&mut MacroCall> {
    macro_calls(m).last_mut().filter(|call| call.is_armed)
}

fn set_armed(m: &mut Machine, flag: Value) -> Result<Value> {
    let call = macro_calls(m).last_mut();
    let old = call.is_some_and(|call| std::mem::replace(&mut call.is_armed, !flag.is_nil()));
    Ok(m.truth_of(old))
}

fn lists_open(m: &mut Machine) -> Result<Value> {
    let calls = macro_calls(m).iter().rev().skip_while(|call| !call.is_armed);
    let lists = calls.take_while(|call| call.is_armed).map(|call| call.lists).reduce(|a, b| a + b);
    lists.map_or(Ok(Value::NIL), |lists| m.memory.integer(lists as i64))
}

/// A list being assembled.
struct OpenList {
    shape: Shape,
    start: Bookmark,
    /// Moore's anscell: the list so far, and its last cell.
    ends: Value,
    /// The cells whose `.` may yet turn out to be the dot of a pair.
    dots: Vec<Value>,
    /// The push-down list below this holds all that the list needs kept.
    top: Address,
}

impl OpenList {
    fn add(&mut self, m: &mut Machine, item: Value, is_dot: bool) -> Result<()> {
        tconc(m, self.ends, item)?;
        m.memory.set_top(self.top);
        if is_dot {
            let cell = m.memory.cdr(self.ends);
            self.dots.push(m.memory.keep(cell)?);
            self.top = m.memory.top();
        }
        Ok(())
    }

    /// Adds the value of a SPLICE macro. It is copied, since it may be a constant of the macro's.
    fn splice(&mut self, m: &mut Machine, value: Value) -> Result<()> {
        self.top = m.memory.top();
        let mut walker = Walker::new(value);
        while let Some(cell) = walker.next(&m.memory)? {
            self.add(m, m.memory.car(cell), false)?;
        }
        if let Some(tail) = walker.rest.some() {
            let dot = m.memory.intern(".")?;
            self.add(m, dot, true)?;
            self.add(m, tail, false)?;
        }
        Ok(())
    }

    /// The list, with its dot made a pair's if that is next to last and not first.
    fn finish(self, m: &mut Machine) -> Result<Value> {
        let list = m.memory.car(self.ends);
        let last = m.memory.cdr(self.ends);
        if let Some(&dot) =
            self.dots.iter().rfind(|&&dot| last.is_cell() && m.memory.cdr(dot) == last)
        {
            let mut walker = Walker::new(list);
            while let Some(cell) = walker.next(&m.memory)? {
                if walker.rest == dot {
                    let tail = m.memory.car(last);
                    m.memory.set_cdr(cell, tail);
                    break;
                }
            }
        }
        Ok(list)
    }
}

struct Reader {
    tokens: Tokens,
    /// Innermost last.
    lists: Vec<OpenList>,
}

fn read(m: &mut Machine, file: Value, table: Value, flag: Value) -> Result<Value> {
    let file = File::input(m, file)?;
    let table = ReadTable::of(m, table)?;
    // A macro may install another table.
    m.memory.keep(table.block())?;
    let tokens = Tokens::new(file, table, Until::Balanced { answered: !flag.is_nil() }, "");
    let mut reader = Reader { tokens, lists: Vec::new() };
    loop {
        m.check_signals()?;
        match reader.step(m) {
            Ok(Some(value)) => return Ok(value),
            Ok(None) => {}
            Err(error) => {
                let open: Vec<_> = reader.lists.iter().map(|list| &list.start).collect();
                return Err(reader.tokens.placed(m, error, &open));
            }
        }
    }
}

/// Each step gives the value of READ if it completes that.
impl Reader {
    fn step(&mut self, m: &mut Machine) -> Result<Option<Value>> {
        match self.tokens.next(m)? {
            Token::Left(shape) => {
                let ends = m.memory.uncounted_list(&[Value::NIL])?;
                let start = self.tokens.start.clone();
                self.lists.push(OpenList {
                    shape,
                    start,
                    ends,
                    dots: Vec::new(),
                    top: m.memory.top(),
                });
                Ok(None)
            }
            Token::Right(shape) => self.close(m, shape),
            Token::String(text) => {
                m.memory.string(&text).and_then(|string| self.deliver(m, string, false))
            }
            Token::Name(name) => {
                if self.lists.is_empty() {
                    self.tokens.latest.save(m);
                }
                let atom = self.tokens.make_atom(m, &name)?;
                self.deliver(m, atom, name == "." && !self.tokens.latest.has_escape)
            }
            Token::Macro(it) => self.obey(m, it),
        }
    }

    fn deliver(&mut self, m: &mut Machine, value: Value, is_dot: bool) -> Result<Option<Value>> {
        match self.lists.last_mut() {
            Some(list) => list.add(m, value, is_dot).map(|()| None),
            None => Ok(Some(value)),
        }
    }

    /// Acts on a right parenthesis or bracket, which is still unread.
    fn close(&mut self, m: &mut Machine, shape: Shape) -> Result<Option<Value>> {
        if self.lists.is_empty() && armed_call(m).is_some() {
            let why = "READ, under a read macro, has met the end of a list that it did not begin";
            return Err(Fault::MACRO_CONTEXT.raise(m, Value::NIL, why));
        }
        let mut value = Some(Value::NIL);
        while let Some(list) = self.lists.pop() {
            let is_matched = shape == Shape::Round || list.shape == Shape::Square;
            let list = list.finish(m)?;
            value = self.deliver(m, list, false)?;
            if is_matched {
                return self.tokens.take(m).map(|_| value);
            }
        }
        self.pass_on_bracket(m).map(|()| value)
    }

    /// A `]` that has closed all our lists goes on to close those of the READ that is waiting for us.
    fn pass_on_bracket(&mut self, m: &mut Machine) -> Result<()> {
        match armed_call(m) {
            Some(call) => call.has_left_bracket = true,
            None => _ = self.tokens.take(m)?,
        }
        Ok(())
    }

    fn obey(&mut self, m: &mut Machine, it: Macro) -> Result<Option<Value>> {
        self.tokens.unfinished = self.lists.is_empty().then_some(Unfinished::ReadMacro);
        let value = self.call(m, it)?;
        self.tokens.unfinished = None;
        match (it.kind, self.lists.last_mut()) {
            (MacroType::Macro, _) => return self.deliver(m, value, false),
            (MacroType::Splice, Some(list)) => list.splice(m, value)?,
            (MacroType::Infix, Some(_)) if value.is_atom() => {
                return Err(illegal(
                    m,
                    value,
                    "a list paired with its last cell, as INFIX must give",
                ));
            }
            (MacroType::Infix, Some(list)) => {
                list.ends = value;
                list.top = m.memory.top();
            }
            (MacroType::Infix, None) if value.is_cell() && !m.memory.cdr(value).is_nil() => {
                let list = m.memory.car(value);
                return Ok(Some(if list == m.memory.cdr(value) {
                    m.memory.car(list)
                } else {
                    list
                }));
            }
            (MacroType::Splice | MacroType::Infix, None) => {}
        }
        Ok(None)
    }

    fn call(&mut self, m: &mut Machine, it: Macro) -> Result<Value> {
        let ends = self.lists.last().map_or(Value::NIL, |list| list.ends);
        let body = m.memory.keep(it.body)?;
        let arguments = [self.tokens.file.name(m)?, self.tokens.table().block(), ends];
        let lists = self.lists.len();
        macro_calls(m).push(MacroCall { is_armed: true, lists, has_left_bracket: false });
        let value = m.apply(body, &arguments[..if it.kind == MacroType::Infix { 3 } else { 2 }]);
        let has_left_bracket = macro_calls(m).pop().is_some_and(|call| call.has_left_bracket);
        let value = value?;
        // With no list here for it to close, the `]` of `'(A]` would be read next, as a stray NIL.
        if has_left_bracket
            && lists == 0
            && matches!(
                self.tokens.peek(m)?,
                Some((_, CharacterSyntax::Basic(Class::RightBracket)))
            )
        {
            self.pass_on_bracket(m)?;
        }
        Ok(value)
    }
}
