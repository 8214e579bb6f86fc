//! The finite state machine interpreter (Abrahams, section 4).
//!
//! As in the memo, a quintuple is found by three look-ups: by state, by the type of the character,
//! and by format code. The tables are vectors that the program cannot reach.
//!
//! ```text
//! machine   the names of its states, its format codes, a row for each state
//! row       the state's type table, a column for each type
//! column    an entry for each format code, then one for any other; NIL where there is no quintuple
//! entry     the next state, the action, the procedure
//! ```

use super::description::choice;
use super::print::character;
use crate::error::{Code, Result};
use crate::executor::Machine;
use crate::memory::{Kind, Value};
use crate::units::{check_length, failure};

#[derive(Clone, Copy, PartialEq)]
enum Action {
    /// The memo's four, in its order.
    Stack,
    Restart,
    Call,
    Token,
    /// `Token`, for a token whose delimiter is part of it.
    Final,
}

const ACTIONS: [(&str, Action); 5] = [
    ("STACK", Action::Stack),
    ("RESTART", Action::Restart),
    ("CALL", Action::Call),
    ("TOKEN", Action::Token),
    ("FINAL", Action::Final),
];

/// Every table has two types besides those it names.
const END: usize = 0;
const OTHER: usize = 1;

/// Where an automaton's characters come from.
pub trait Source {
    /// The current character; `None` at the end of the input.
    fn character(&mut self, m: &mut Machine) -> Result<Option<char>>;
    fn format_code(&mut self, m: &mut Machine, state: Value) -> Result<Value>;
    fn advance(&mut self, m: &mut Machine) -> Result<()>;
    /// The character whose type this one has.
    fn typed_as(&self, character: char) -> char {
        character
    }

    /// The current character is the first of a token.
    fn begin_token(&mut self, _m: &Machine) {}
}

pub enum Token {
    /// What the quintuple's procedure gave.
    Value(Value),
    /// The stacked characters, if it has no procedure.
    Text(String),
}

#[derive(Clone, Copy)]
pub struct Automaton(pub Value);

/// The length of one of a machine's vectors. A damaged image may have any value in its place.
#[inline]
fn length(m: &Machine, vector: Value) -> usize {
    let is_vector = m.memory.is(vector, Kind::Vector) || m.memory.is(vector, Kind::Automaton);
    if is_vector { m.memory.block_length(vector) } else { 0 }
}

/// An element of such a vector; NIL if it has none there.
#[inline]
fn element(m: &Machine, vector: Value, index: usize) -> Value {
    if index < length(m, vector) { m.memory.element(vector, index) } else { Value::NIL }
}

impl Automaton {
    const STATES: usize = 0;
    const CODES: usize = 1;
    const ROWS: usize = 2;

    pub fn of(m: &Machine, value: Value) -> Result<Automaton> {
        if !m.memory.is(value, Kind::Automaton) {
            return Err(m.wrong(Code::BadArgument, value, "a machine made by MAKEFSM"));
        }
        Ok(Automaton(value))
    }

    /// The place of a name in one of its lists of names.
    fn find(self, m: &Machine, names: usize, name: Value) -> Option<usize> {
        let names = element(m, self.0, names);
        (0..length(m, names)).find(|&index| element(m, names, index) == name)
    }

    /// The number of a state. NIL stands for the first.
    pub fn state(self, m: &Machine, name: Value) -> Result<usize> {
        let state = if name.is_nil() { Some(0) } else { self.find(m, Automaton::STATES, name) };
        state.ok_or_else(|| m.wrong(Code::BadArgument, name, "a state of this machine"))
    }

    pub fn state_name(self, m: &Machine, state: usize) -> Value {
        element(m, element(m, self.0, Automaton::STATES), state)
    }

    fn entry(
        self,
        m: &Machine,
        state: usize,
        character: Option<char>,
        code: Value,
    ) -> Option<Value> {
        let row = element(m, self.0, Automaton::ROWS + state);
        let table = element(m, row, 0);
        let kind = match character.map(|character| character as usize) {
            None => END,
            Some(index) if index < length(m, table) => element(m, table, index).as_count() as usize,
            Some(_) => OTHER,
        };
        let column = element(m, row, 1 + kind);
        let code =
            self.find(m, Automaton::CODES, code).unwrap_or(length(m, column).saturating_sub(1));
        element(m, column, code).some()
    }

    /// Runs until a token is ejected; `None` if the input ends first. The character at which a
    /// token is ejected is still the current one.
    pub fn run(
        self,
        m: &mut Machine,
        state: &mut usize,
        source: &mut impl Source,
    ) -> Result<Option<Token>> {
        let mut stack = String::new();
        let top = m.memory.top();
        loop {
            m.memory.set_top(top);
            let character = source.character(m)?;
            let name = self.state_name(m, *state);
            let code = if character.is_some() { source.format_code(m, name)? } else { Value::NIL };
            let typed = character.map(|character| source.typed_as(character));
            let Some(entry) = self.entry(m, *state, typed, code) else {
                return no_quintuple(m, name, character, code, &stack);
            };
            let action = ACTIONS[element(m, entry, 1).as_count() as usize % ACTIONS.len()].1;
            let procedure = element(m, entry, 2);
            *state = element(m, entry, 0).as_count() as usize;
            if matches!(action, Action::Stack | Action::Final) {
                if stack.is_empty() {
                    source.begin_token(m);
                }
                stack.extend(character);
                check_length(stack.len()).map_err(|why| failure("the token", &why))?;
            }
            let call = |procedure| {
                m.memory.string(&stack).and_then(|stacked| m.apply(procedure, &[stacked]))
            };
            let value = procedure.some().map(call).transpose()?;
            if action != Action::Token && character.is_some() {
                source.advance(m)?;
            }
            match action {
                Action::Token | Action::Final => {
                    return Ok(Some(value.map_or(Token::Text(stack), Token::Value)));
                }
                _ if character.is_none() => return Ok(None),
                Action::Restart => stack.clear(),
                Action::Stack | Action::Call => {}
            }
        }
    }
}

/// There is no quintuple. That is as it should be only at the end of the input, between tokens.
fn no_quintuple(
    m: &Machine,
    state: Value,
    character: Option<char>,
    code: Value,
    stack: &str,
) -> Result<Option<Token>> {
    match character {
        None if stack.is_empty() => Ok(None),
        None => {
            let beginning: String = stack.chars().take(40).collect();
            let why = format!("the input ends within the token `{}`", beginning.trim_end());
            Err(Code::EndOfFile.error(why))
        }
        Some(character) => Err(Code::BadCharacter.error(format!(
            "the machine has no quintuple for state {}, character `{}` and format code {}",
            m.brief(state),
            character.escape_debug(),
            m.brief(code)
        ))),
    }
}

/// A table of character types, as `((state...) (type characters...)...)` gives it.
struct TypeTable {
    states: Vec<Value>,
    types: Vec<Value>,
    /// The type of each character, by its code.
    lookup: Value,
}

impl TypeTable {
    fn of(m: &mut Machine, list: Value) -> Result<TypeTable> {
        let (states, classes) =
            m.memory.split(list).filter(|(states, _)| states.is_cell()).ok_or_else(|| {
                m.wrong(
                    Code::BadArgument,
                    list,
                    "a type table: ((state...) (type characters...)...)",
                )
            })?;
        let mut types = vec![m.memory.intern("END")?, m.memory.intern("OTHER")?];
        let mut lookup = Vec::new();
        let other = Value::count(OTHER as u32);
        for class in m.memory.items(classes)? {
            let (name, members) =
                m.memory.split(class).filter(|(name, _)| name.is_atom()).ok_or_else(|| {
                    m.wrong(Code::BadArgument, class, "a list of a type and its characters")
                })?;
            let kind = Value::count(place(&mut types, name) as u32);
            for member in m.memory.items(members)? {
                let characters =
                    m.memory.as_string(member).or(character(m, member).ok().map(String::from));
                let characters = characters
                    .ok_or_else(|| m.wrong(Code::BadArgument, member, "a string or a character"))?;
                for index in characters.chars().map(|character| character as usize) {
                    lookup.resize(lookup.len().max(index + 1), other);
                    if lookup[index] == other {
                        lookup[index] = kind;
                    }
                }
            }
        }
        Ok(TypeTable {
            states: m.memory.items(states)?,
            types,
            lookup: m.memory.block_of(Kind::Vector, &lookup)?,
        })
    }
}

/// The place of a name in a list, to which it is added if need be.
fn place(names: &mut Vec<Value>, name: Value) -> usize {
    names.iter().position(|&other| other == name).unwrap_or_else(|| {
        names.push(name);
        names.len() - 1
    })
}

/// A type or a format code of `None` matches any.
struct Quintuple {
    state: usize,
    kind: Option<Value>,
    code: Option<usize>,
    entry: Value,
}

/// MAKEFSM. Where several quintuples match, the first counts.
pub fn make(m: &mut Machine, tables: Value, list: Value) -> Result<Value> {
    let tables = m.memory.items(tables)?.into_iter().map(|table| TypeTable::of(m, table));
    let tables = tables.collect::<Result<Vec<_>>>()?;
    let mut states = Vec::new();
    let mut codes = Vec::new();
    let mut quintuples = Vec::new();
    for item in m.memory.items(list)? {
        let [state, kind, code, next, action] = m.memory.items(item)?[..] else {
            let wanted = "a quintuple: (state type format-code next-state action)";
            return Err(m.wrong(Code::BadArgument, item, wanted));
        };
        let (name, procedure) = match m.memory.items(action)?[..] {
            [name, procedure] if !m.memory.is_named(name, "STACK") => (name, procedure),
            _ => (action, Value::NIL),
        };
        let state = place(&mut states, state);
        let next = place(&mut states, next);
        let action = choice(m, name, &ACTIONS)?;
        let entry = [Value::count(next as u32), Value::count(action as u32), procedure];
        quintuples.push(Quintuple {
            state,
            kind: (!m.memory.is_named(kind, "*")).then_some(kind),
            code: (!m.memory.is_named(code, "*")).then(|| place(&mut codes, code)),
            entry: m.memory.block_of(Kind::Vector, &entry)?,
        });
    }
    if quintuples.is_empty() {
        return Err(m.wrong(Code::BadArgument, list, "a list of quintuples"));
    }
    let mut parts =
        vec![m.memory.block_of(Kind::Vector, &states)?, m.memory.block_of(Kind::Vector, &codes)?];
    for (state, &name) in states.iter().enumerate() {
        let table = tables.iter().find(|table| table.states.contains(&name));
        let table =
            table.ok_or_else(|| m.wrong(Code::BadArgument, name, "a state with a type table"))?;
        let own: Vec<_> = quintuples.iter().filter(|quintuple| quintuple.state == state).collect();
        parts.push(row(m, table, &own, codes.len())?);
    }
    m.memory.block_of(Kind::Automaton, &parts)
}

fn row(
    m: &mut Machine,
    table: &TypeTable,
    quintuples: &[&Quintuple],
    codes: usize,
) -> Result<Value> {
    let mut named = quintuples.iter().filter_map(|quintuple| quintuple.kind);
    if let Some(kind) = named.find(|kind| !table.types.contains(kind)) {
        return Err(m.wrong(Code::BadArgument, kind, "a type in the table of its state"));
    }
    let mut row = vec![table.lookup];
    for (index, &kind) in table.types.iter().enumerate() {
        let entry = |code| {
            let found = quintuples.iter().find(|quintuple| {
                quintuple.kind.map_or(index != END, |own| own == kind)
                    && quintuple.code.is_none_or(|own| own == code || index == END)
            });
            found.map_or(Value::NIL, |quintuple| quintuple.entry)
        };
        row.push(m.memory.block_of(Kind::Vector, &Vec::from_iter((0..=codes).map(entry)))?);
    }
    m.memory.block_of(Kind::Vector, &row)
}
