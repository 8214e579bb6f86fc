//! Read tables (Moore's section 22): the syntax class or read macro of each character.

use super::choice::{Choice, choices};
use super::fault::{Fault, as_character, code, illegal};
use super::table::{SyntaxTable, exchange};
use crate::error::Result;
use crate::executor::Machine;
use crate::memory::{Kind, Value};
use crate::read::fold_data;

// The elements of a table. An entry is a stored `Class`, or the vector of a `Macro`.
const MACROS_ENABLED: usize = 0;
/// An a-list from codes to entries, for the characters beyond ASCII that have been given one.
const BEYOND_ASCII: usize = 1;
const ASCII_ENTRIES: usize = 2;

choices! {
    Class {
        Other "OTHER",
        LeftParen "LEFTPAREN",
        RightParen "RIGHTPAREN",
        LeftBracket "LEFTBRACKET",
        RightBracket "RIGHTBRACKET",
        StringDelimiter "STRINGDELIM",
        Break "BREAKCHAR",
        Separator "SEPRCHAR" "SEPR",
        Escape "ESCAPE",
    }
}
choices! { MacroType { Macro "MACRO", Splice "SPLICE", Infix "INFIX", } }
choices! { Context { Always "ALWAYS", First "FIRST", Alone "ALONE", } }
choices! { Wakeup { Later "NOWAKEUP" "NONIMMEDIATE", AtOnce "WAKEUP" "IMMEDIATE", } }
choices! {
    /// Whether PRIN2 puts `%` before the character.
    Quoting { Escaped "ESCQUOTE" "ESC", Bare "NOESCQUOTE" "NOESC", }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Macro {
    pub kind: MacroType,
    pub context: Context,
    pub wakeup: Wakeup,
    pub quoting: Quoting,
    pub body: Value,
}

/// What a table says of a character.
#[derive(Clone, Copy, PartialEq)]
pub enum CharacterSyntax {
    Basic(Class),
    Macro(Macro),
}

impl CharacterSyntax {
    pub fn is_break(self) -> bool {
        !matches!(
            self,
            CharacterSyntax::Macro(_)
                | CharacterSyntax::Basic(Class::Other | Class::Separator | Class::Escape)
        )
    }

    pub fn is_separator(self) -> bool {
        self == CharacterSyntax::Basic(Class::Separator)
    }

    /// The name of a class, or the list `(type context wakeup escape body)`.
    pub fn description(self, m: &mut Machine) -> Result<Value> {
        match self {
            CharacterSyntax::Basic(class) => class.symbol(m),
            CharacterSyntax::Macro(Macro { kind, context, wakeup, quoting, body }) => {
                m.memory.keep(body)?;
                let parts = [
                    kind.symbol(m)?,
                    context.symbol(m)?,
                    wakeup.symbol(m)?,
                    quoting.symbol(m)?,
                    body,
                ];
                m.memory.list(&parts)
            }
        }
    }
}

impl Macro {
    /// The macro that the list `(type option ... body)` describes.
    pub fn described(m: &mut Machine, list: Value) -> Result<Macro> {
        Macro::from_parts(m, &m.memory.items(list)?).ok_or_else(|| {
            illegal(m, list, "a read macro")
                .help("write MACRO, SPLICE or INFIX, then any options, then a function")
        })
    }

    fn from_parts(m: &Machine, parts: &[Value]) -> Option<Macro> {
        let &[kind, ref options @ .., body] = parts else { return None };
        let is_option = |&option: &Value| {
            Context::named(m, option).is_some()
                || Wakeup::named(m, option).is_some()
                || Quoting::named(m, option).is_some()
        };
        let is_function = body.is_symbol()
            || m.memory.is(body, Kind::Builtin)
            || [Value::LAMBDA, Value::LABEL, Value::FUNARG].contains(&m.memory.car(body));
        (is_function && options.iter().all(is_option)).then_some(Macro {
            kind: MacroType::named(m, kind)?,
            context: attribute(m, options)?,
            wakeup: attribute(m, options)?,
            quoting: attribute(m, options)?,
            body,
        })
    }
}

/// The choice that the options make, by default the first; `None` if they make two.
fn attribute<T: Choice>(m: &Machine, options: &[Value]) -> Option<T> {
    let mut chosen = options.iter().filter_map(|&option| T::named(m, option));
    let first = chosen.next().unwrap_or(T::ALL[0].0);
    chosen.all(|other| other == first).then_some(first)
}

#[derive(Clone, Copy)]
pub struct ReadTable(Value);

impl SyntaxTable for ReadTable {
    const KIND: Kind = Kind::ReadTable;
    const LENGTH: usize = ASCII_ENTRIES + 128;
    const FAULT: Fault = Fault::NOT_READ_TABLE;
    const DESCRIPTION: &str = "a read table";

    fn from_block(block: Value) -> ReadTable {
        ReadTable(block)
    }

    fn block(self) -> Value {
        self.0
    }

    fn initialize(self, m: &mut Machine) -> Result<()> {
        self.enable_macros(m, true);
        ('\0'..='\x7f').try_for_each(|character| {
            let class = match character {
                '(' => Class::LeftParen,
                ')' => Class::RightParen,
                '[' => Class::LeftBracket,
                ']' => Class::RightBracket,
                '"' => Class::StringDelimiter,
                '%' => Class::Escape,
                ' ' | '\t' | '\n' | '\r' | '\x0c' => Class::Separator,
                _ => Class::Other,
            };
            self.set(m, character, CharacterSyntax::Basic(class))
        })
    }

    fn root_name(name: Value) -> Option<&'static str> {
        match name {
            Value::NIL => Some("primary read table"),
            Value::T => Some("system read table"),
            _ => None,
        }
    }
}

impl ReadTable {
    pub fn has_macros_enabled(self, m: &Machine) -> bool {
        !m.memory.element(self.0, MACROS_ENABLED).is_nil()
    }

    /// Gives the old flag.
    pub fn enable_macros(self, m: &mut Machine, enabled: bool) -> Value {
        exchange(m, self, MACROS_ENABLED, m.truth_of(enabled))
    }

    #[inline]
    pub fn entry(self, m: &Machine, character: char) -> CharacterSyntax {
        let stored = if character.is_ascii() {
            m.memory.element(self.0, ASCII_ENTRIES + character as usize)
        } else {
            let cell = m.memory.find_cell(m.memory.element(self.0, BEYOND_ASCII), |pair| {
                m.memory.car(pair) == code(character)
            });
            match cell.ok().flatten() {
                Some(cell) => m.memory.cdr(m.memory.car(cell)),
                // Until it is given a class of its own, any blank has that of the ordinary one.
                None if fold_data(character) == ' ' => {
                    m.memory.element(self.0, ASCII_ENTRIES + ' ' as usize)
                }
                None => Class::Other.stored(),
            }
        };
        if !m.memory.is(stored, Kind::Vector) || m.memory.block_length(stored) != 5 {
            return CharacterSyntax::Basic(Class::from_stored(stored));
        }
        CharacterSyntax::Macro(Macro {
            kind: Choice::from_stored(m.memory.element(stored, 0)),
            context: Choice::from_stored(m.memory.element(stored, 1)),
            wakeup: Choice::from_stored(m.memory.element(stored, 2)),
            quoting: Choice::from_stored(m.memory.element(stored, 3)),
            body: m.memory.element(stored, 4),
        })
    }

    pub fn set(self, m: &mut Machine, character: char, entry: CharacterSyntax) -> Result<()> {
        let stored = match entry {
            CharacterSyntax::Basic(class) => class.stored(),
            CharacterSyntax::Macro(Macro { kind, context, wakeup, quoting, body }) => {
                m.memory.block_of(
                    Kind::Vector,
                    &[kind.stored(), context.stored(), wakeup.stored(), quoting.stored(), body],
                )?
            }
        };
        if character.is_ascii() {
            m.memory.set_element(self.0, ASCII_ENTRIES + character as usize, stored);
            return Ok(());
        }
        let mut pairs = m.memory.items(m.memory.element(self.0, BEYOND_ASCII))?;
        pairs.retain(|&pair| m.memory.car(pair) != code(character));
        pairs.push(m.memory.cons(code(character), stored)?);
        let pairs = m.memory.uncounted_list(&pairs)?;
        m.memory.set_element(self.0, BEYOND_ASCII, pairs);
        Ok(())
    }

    /// In order, the characters whose entries pass a test. Beyond ASCII, only those that were set.
    pub fn characters(
        self,
        m: &Machine,
        test: impl Fn(CharacterSyntax) -> bool,
    ) -> Result<Vec<char>> {
        let pairs = m.memory.items(m.memory.element(self.0, BEYOND_ASCII))?;
        let others = pairs.into_iter().filter_map(|pair| as_character(m, m.memory.car(pair)));
        let mut characters: Vec<char> = ('\0'..='\x7f').chain(others).collect();
        characters.retain(|&character| test(self.entry(m, character)));
        characters.sort_unstable();
        Ok(characters)
    }
}
