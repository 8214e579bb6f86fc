//! Terminal tables (Moore's section 24): the editing characters, and how the file T shows things.

use super::choice::{Choice, choices};
use super::fault::{Fault, as_character, code, general_error, illegal};
use super::table::{self, SyntaxTable, exchange};
use crate::error::Result;
use crate::executor::{Builtin, Machine, subr1, subr2, subr3};
use crate::memory::{Kind, Value};

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr1("TERMTABLEP", "x if it is a terminal table, or else NIL.", table::test::<TerminalTable>),
    subr1("GETTERMTABLE", "The terminal table x; NIL is the primary one.", table::get::<TerminalTable>).needs(0),
    subr1("SETTERMTABLE", "Makes x the primary terminal table, and gives the old one.", |m, x| table::install::<TerminalTable>(m, x, Value::NIL)),
    subr2("RESETTERMTABLE", "Makes the terminal table x like y, which may be ORIG.", table::reset::<TerminalTable>).needs(0),
    subr1("COPYTERMTABLE", "A copy of the terminal table x, which may be ORIG.", table::copy::<TerminalTable>).needs(0),
    subr2("CONTROL", "(CONTROL flag table): if flag, input does not wait for a whole line. Gives the old mode.", |m, x, y| set_mode(m, y, CONTROL, m.truth_of(!x.is_nil()))).needs(0),
    subr2("ECHOMODE", "(ECHOMODE flag table): whether input is echoed. Gives the old mode.", |m, x, y| set_mode(m, y, ECHO, m.truth_of(!x.is_nil()))).needs(0),
    subr2("RAISE", "(RAISE mode table): input becomes upper case after its echo if T, before it if 0. Gives the old mode.", raise).needs(0),
    subr3("ECHOCONTROL", "(ECHOCONTROL char mode table): shows a control character by IGNORE, REAL, SIMULATE or UPARROW.", echo_control).needs(1),
    subr3("DELETECONTROL", "(DELETECONTROL name message table): sets what is shown when input is deleted.", delete_control).needs(1),
];

// The elements of a table.
const CONTROL: usize = 0;
const ECHO: usize = 1;
const RAISE: usize = 2;
const DELETION_ECHO: usize = 3;
/// For each `TerminalClass`, the code of the character that has it, or NIL. That of `Plain` is not used.
const KEYS: usize = 4;
const MESSAGES: usize = KEYS + TerminalClass::ALL.len();
const ECHO_MODES: usize = MESSAGES + Message::ALL.len();

const CONTROL_CHARACTERS: u8 = 32;
const LONGEST_MESSAGE: usize = 20;

choices! {
    /// A terminal syntax class: what typing a character does.
    TerminalClass {
        Plain "NONE",
        Wakeup "WAKEUPCHAR",
        DeleteCharacter "CHARDELETE",
        DeleteLine "LINEDELETE",
        Retype "RETYPE",
        Literal "CTRLV",
    }
}
choices! {
    Message {
        LineDeleted "LINEDELETE" "DELETELINE",
        FirstDeletion "1STCHDEL",
        NextDeletion "NTHCHDEL",
        AfterDeletions "POSTCHDEL",
        NothingToDelete "EMPTYCHDEL",
    }
}
choices! {
    /// How a control character is written.
    EchoMode { UpArrow "UPARROW", Ignore "IGNORE", Real "REAL", Simulate "SIMULATE", }
}
choices! { DeletionEcho { Shown "ECHO", Hidden "NOECHO", } }

#[derive(Clone, Copy, PartialEq)]
pub enum Raise {
    Never,
    BeforeEcho,
    AfterEcho,
}

/// The control character that is typed with this one: ^A for `A`.
pub fn control_of(letter: char) -> Option<char> {
    ('@'..='_').contains(&letter).then(|| char::from(letter as u8 - b'@'))
}

fn is_control(character: char) -> bool {
    character < char::from(CONTROL_CHARACTERS)
}

#[derive(Clone, Copy)]
pub struct TerminalTable(Value);

impl SyntaxTable for TerminalTable {
    const KIND: Kind = Kind::TerminalTable;
    const LENGTH: usize = ECHO_MODES + CONTROL_CHARACTERS as usize;
    const FAULT: Fault = Fault::NOT_TERMINAL_TABLE;
    const DESCRIPTION: &str = "a terminal table";

    fn from_block(block: Value) -> TerminalTable {
        TerminalTable(block)
    }

    fn block(self) -> Value {
        self.0
    }

    fn initialize(self, m: &mut Machine) -> Result<()> {
        m.memory.set_element(self.0, ECHO, Value::T);
        m.memory.set_element(self.0, DELETION_ECHO, DeletionEcho::Shown.stored());
        for (character, &(key, _)) in "\n\x01\x11\x12\x16".chars().zip(&TerminalClass::ALL[1..]) {
            self.set_key(m, character, key);
        }
        for (index, text) in ["##\n", "\\", "", "\\", "##\n"].into_iter().enumerate() {
            let text = m.memory.string(text)?;
            m.memory.set_element(self.0, MESSAGES + index, text);
        }
        for character in 0..CONTROL_CHARACTERS {
            let echo_mode = match character {
                b'\x01' | b'\x11' | b'\x12' => EchoMode::Ignore,
                b'\n' | b'\r' | b'\t' | b'\x0c' => EchoMode::Real,
                _ => EchoMode::UpArrow,
            };
            m.memory.set_element(self.0, ECHO_MODES + usize::from(character), echo_mode.stored());
        }
        Ok(())
    }

    fn root_name(name: Value) -> Option<&'static str> {
        name.is_nil().then_some("primary terminal table")
    }
}

impl TerminalTable {
    pub fn waits_for_lines(self, m: &Machine) -> bool {
        m.memory.element(self.0, CONTROL).is_nil()
    }

    pub fn echoes(self, m: &Machine) -> bool {
        !m.memory.element(self.0, ECHO).is_nil()
    }

    pub fn echoes_deletions(self, m: &Machine) -> bool {
        m.memory.element(self.0, DELETION_ECHO) == DeletionEcho::Shown.stored()
    }

    pub fn raise(self, m: &Machine) -> Raise {
        match m.memory.element(self.0, RAISE) {
            Value::NIL => Raise::Never,
            Value::ZERO => Raise::BeforeEcho,
            _ => Raise::AfterEcho,
        }
    }

    pub fn key(self, m: &Machine, character: char) -> TerminalClass {
        let place = (1..TerminalClass::ALL.len())
            .find(|place| m.memory.element(self.0, KEYS + place) == code(character));
        TerminalClass::ALL[place.unwrap_or(0)].0
    }

    /// The character that had this key before becomes plain.
    pub fn set_key(self, m: &mut Machine, character: char, key: TerminalClass) {
        exchange(m, self, KEYS + self.key(m, character).place(), Value::NIL);
        if key != TerminalClass::Plain {
            exchange(m, self, KEYS + key.place(), code(character));
        }
    }

    pub fn message(self, m: &Machine, message: Message) -> String {
        m.memory.as_string(m.memory.element(self.0, MESSAGES + message.place())).unwrap_or_default()
    }

    pub fn echo_mode(self, m: &Machine, character: char) -> EchoMode {
        if is_control(character) {
            EchoMode::from_stored(m.memory.element(self.0, ECHO_MODES + character as usize))
        } else {
            EchoMode::Real
        }
    }
}

fn set_mode(m: &mut Machine, table: Value, index: usize, mode: Value) -> Result<Value> {
    TerminalTable::of(m, table).map(|table| exchange(m, table, index, mode))
}

fn raise(m: &mut Machine, mode: Value, table: Value) -> Result<Value> {
    let mode = if mode == Value::ZERO { mode } else { m.truth_of(!mode.is_nil()) };
    set_mode(m, table, RAISE, mode)
}

fn echo_control(m: &mut Machine, name: Value, mode: Value, table: Value) -> Result<Value> {
    let table = TerminalTable::of(m, table)?;
    let character = as_character(m, name)
        .map(|character| control_of(character).unwrap_or(character))
        .filter(|&character| is_control(character))
        .ok_or_else(|| illegal(m, name, "a control character or its letter"))?;
    let old = table.echo_mode(m, character);
    if !mode.is_nil() {
        let new = EchoMode::required(m, mode)?;
        exchange(m, table, ECHO_MODES + character as usize, new.stored());
    }
    old.symbol(m)
}

fn delete_control(m: &mut Machine, name: Value, text: Value, table: Value) -> Result<Value> {
    let table = TerminalTable::of(m, table)?;
    if let Some(echo) = DeletionEcho::named(m, name) {
        return DeletionEcho::from_stored(exchange(m, table, DELETION_ECHO, echo.stored()))
            .symbol(m);
    }
    let message = Message::required(m, name)?;
    let old = table.message(m, message);
    if !text.is_nil() {
        let new = m.memory.as_string(text).or(m.memory.as_name(text));
        let new = new.filter(|new| new.chars().count() <= LONGEST_MESSAGE).ok_or_else(|| {
            general_error(m, "Illegal message", text)
                .help(format!("give a string or a symbol of at most {LONGEST_MESSAGE} characters"))
        })?;
        let new = m.memory.string(&new)?;
        exchange(m, table, MESSAGES + message.place(), new);
    }
    m.memory.string(&old)
}
