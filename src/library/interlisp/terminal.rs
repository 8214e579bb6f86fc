//! The file T (Moore's section 27): it reads unit 5 through the line buffer, and writes unit 6.
//!
//! The system input buffer is what BKSYSBUF put there, and then the rest of the card being read.

use super::buffer::{LINE_BUFFER, SYSTEM_BUFFER};
use super::read_table::{CharacterSyntax, Class, ReadTable, Wakeup};
use super::state::library_state;
use super::table::SyntaxTable;
use super::terminal_table::{EchoMode, Message, Raise, TerminalClass, TerminalTable, control_of};
use crate::error::Result;
use crate::executor::{Builtin, Machine, subr0, subr1};
use crate::io::Bookmark;
use crate::memory::Value;
use crate::read::{Levels, fold};

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr0("BUFP", "How many characters are in the line buffer; NIL if none.", bufp),
    subr1("CLEARBUF", "Empties the line and system buffers; if x, saves them for LINBUF and SYSBUF.", clear_buffers).needs(0),
    subr1("LINBUF", "If x, the line buffer that CLEARBUF saved, as a string; otherwise forgets it.", |m, x| saved(m, SAVED_LINE, x)).needs(0),
    subr1("SYSBUF", "If x, the system buffer that CLEARBUF saved, as a string; otherwise forgets it.", |m, x| saved(m, SAVED_SYSTEM, x)).needs(0),
    subr1("BKLINBUF", "Makes the string x the contents of the line buffer.", refill_line),
    subr1("BKSYSBUF", "Makes the string x the contents of the system buffer, as if it had been typed.", refill_system),
];

const SAVED_LINE: &str = "saved line buffer";
const SAVED_SYSTEM: &str = "saved system buffer";
const TAB_STOPS: usize = 8;

/// The "statement p" that, besides a wakeup character, ends the filling of the line buffer.
#[derive(Clone, Copy, PartialEq)]
pub enum Until {
    Character,
    /// A break character or a separator.
    Delimiter,
    /// A break character, or a separator after something else.
    Atom,
    /// A right parenthesis or bracket that leaves no list open. It may be answered with a new line.
    Balanced {
        answered: bool,
    },
}

/// What an input function wants of the line buffer, and how far it has got.
#[derive(Clone)]
pub struct FillCondition {
    until: Until,
    pub table: ReadTable,
    /// Whether `until` counts even when CONTROL is off.
    is_urgent: bool,
    levels: Levels,
    in_string: bool,
    in_atom: bool,
    is_escaped: bool,
}

impl FillCondition {
    pub fn new(until: Until, table: ReadTable) -> FillCondition {
        FillCondition {
            until,
            table,
            is_urgent: matches!(until, Until::Balanced { .. }),
            levels: Levels::default(),
            in_string: false,
            in_atom: false,
            is_escaped: false,
        }
    }

    pub fn character(m: &mut Machine, is_urgent: bool) -> Result<FillCondition> {
        Ok(FillCondition {
            is_urgent,
            ..FillCondition::new(Until::Character, ReadTable::primary(m)?)
        })
    }

    /// Takes account of a character, and says whether it meets the condition.
    pub fn take(&mut self, m: &Machine, character: char) -> bool {
        let entry = if self.is_escaped {
            CharacterSyntax::Basic(Class::Other)
        } else {
            self.table.entry(m, character)
        };
        self.is_escaped =
            self.until != Until::Character && entry == CharacterSyntax::Basic(Class::Escape);
        let was_in_atom = std::mem::replace(&mut self.in_atom, !entry.is_separator());
        match (self.until, entry) {
            (Until::Character, _) => true,
            (Until::Delimiter, _) => entry.is_break() || entry.is_separator(),
            (Until::Atom, _) => entry.is_break() || entry.is_separator() && was_in_atom,
            (Until::Balanced { .. }, CharacterSyntax::Basic(class)) => self.balances(class),
            (Until::Balanced { .. }, CharacterSyntax::Macro(_)) => false,
        }
    }

    fn balances(&mut self, class: Class) -> bool {
        match class {
            Class::StringDelimiter => self.in_string = !self.in_string,
            _ if self.in_string => {}
            Class::LeftParen => _ = self.levels.left('(' as i32),
            Class::LeftBracket => _ = self.levels.left('[' as i32),
            Class::RightParen => return self.levels.right(')' as i32) <= 1,
            Class::RightBracket => return self.levels.right(']' as i32) <= 1,
            _ => {}
        }
        false
    }

    /// The condition as it will be when these characters have been read.
    fn after(&self, m: &Machine, characters: &[char]) -> FillCondition {
        let mut condition = self.clone();
        characters.iter().for_each(|&character| _ = condition.take(m, character));
        condition
    }

    fn is_woken_by(&self, m: &Machine, character: char) -> bool {
        let entry = self.table.entry(m, character);
        !self.is_escaped
            && matches!(entry, CharacterSyntax::Macro(it) if it.wakeup == Wakeup::AtOnce)
    }
}

/// The next character to be read; `None` if unit 5 has no more.
pub fn peek(m: &mut Machine, condition: &FillCondition) -> Result<Option<char>> {
    if let Some(character) = LINE_BUFFER.first(m) {
        return Ok(Some(character));
    }
    let mut editor = LineEditor { modes: TerminalTable::primary(m)?, condition, line: Vec::new() };
    let filled = editor.fill(m);
    LINE_BUFFER.replace(m, &String::from_iter(&editor.line))?;
    filled.map(|()| editor.line.first().copied())
}

/// Moves over the character that `peek` gave.
pub fn advance(m: &mut Machine, character: char) -> Result<()> {
    LINE_BUFFER.take_first(m);
    let state = library_state(m);
    state.terminal_last_read = Some(character);
    state.terminal_pointer += 1;
    dribble(m, character.encode_utf8(&mut [0; 4]))
}

/// Where on its card the first character of the line buffer is. If the line has been edited, or
/// began on an earlier card, the column may be out, but never beyond the card.
pub fn bookmark(m: &Machine) -> Bookmark {
    let waiting = LINE_BUFFER.len(m);
    let Some(mut location) = m.io.reader.card().location() else {
        return Bookmark::Unknown;
    };
    location.column = location.column.saturating_sub(waiting).max(1);
    Bookmark::InLine(location)
}

pub fn write(m: &mut Machine, text: &str) -> Result<()> {
    dribble(m, text)?;
    show(m, text)
}

fn dribble(m: &mut Machine, text: &str) -> Result<()> {
    library_state(m).dribble.as_ref().map_or(Ok(()), |channel| channel.write(text))
}

/// Puts text on the print line, each control character as its echo mode says.
fn show(m: &mut Machine, text: &str) -> Result<()> {
    if !text.contains(char::is_control) {
        return m.io.put_text(&m.memory, text);
    }
    let modes = TerminalTable::primary(m)?;
    text.chars().try_for_each(|character| {
        let shown = match (modes.echo_mode(m, character), character) {
            (EchoMode::Ignore, _) => String::new(),
            (EchoMode::Real, _) => character.into(),
            (EchoMode::Simulate, '\t') => {
                " ".repeat(TAB_STOPS - m.io.printer.column.get() % TAB_STOPS)
            }
            (EchoMode::Simulate, '\n'..='\r') => "\n".into(),
            (EchoMode::Simulate | EchoMode::UpArrow, _) => {
                format!("^{}", char::from(character as u8 + b'@'))
            }
        };
        m.io.put_text(&m.memory, &shown)
    })
}

/// The next character of the system buffer, taking a card if need be.
fn upcoming(m: &mut Machine) -> Result<Option<char>> {
    if let Some(character) = SYSTEM_BUFFER.first(m) {
        return Ok(Some(character));
    }
    loop {
        if let Some(character) = m.io.reader.card().first() {
            return Ok(Some(character));
        }
        m.io.interrupts.check()?;
        if m.io.reader.is_typed() {
            // The person must see the prompt.
            m.io.finish_line(&m.memory)?;
        }
        if !super::clock::waiting(m, |m| m.io.reader.next_card())? {
            return Ok(None);
        }
    }
}

fn fetch(m: &mut Machine) -> Result<Option<char>> {
    let character = upcoming(m)?;
    if character.is_some() && SYSTEM_BUFFER.take_first(m).is_none() {
        m.io.reader.card().take_first();
    }
    Ok(character)
}

/// Moore's "fill the buffer until p".
struct LineEditor<'a> {
    modes: TerminalTable,
    condition: &'a FillCondition,
    line: Vec<char>,
}

impl LineEditor<'_> {
    fn fill(&mut self, m: &mut Machine) -> Result<()> {
        let is_urgent = self.condition.is_urgent || !self.modes.waits_for_lines(m);
        // A keyboard's own echo has shown each line already.
        let is_typed = m.io.reader.is_typed();
        let mut progress = self.condition.clone();
        let mut was_deleting = false;
        loop {
            let is_seen = is_typed && SYSTEM_BUFFER.len(m) == 0;
            let Some(mut character) = fetch(m)? else { return Ok(()) };
            if self.modes.raise(m) == Raise::BeforeEcho {
                character = self.raised(m, character);
            }
            if self.modes.echoes(m) && !is_seen {
                show(m, character.encode_utf8(&mut [0; 4]))?;
            }
            let key = self.modes.key(m, character);
            let wakes = key == TerminalClass::Wakeup || progress.is_woken_by(m, character);
            let is_met = progress.take(m, character) && is_urgent;
            if is_met && self.condition.until == (Until::Balanced { answered: true }) {
                show(m, "\n")?;
            }
            if is_met || wakes {
                self.line.push(self.raised(m, character));
                return Ok(());
            }
            match key {
                TerminalClass::Plain | TerminalClass::Wakeup => {
                    self.line.push(self.raised(m, character))
                }
                TerminalClass::DeleteCharacter => self.delete_character(m, was_deleting)?,
                TerminalClass::DeleteLine => {
                    self.say(m, Message::LineDeleted).map(|()| self.line.clear())?
                }
                TerminalClass::Retype => {
                    show(m, &['\n'].iter().chain(&self.line).collect::<String>())?
                }
                TerminalClass::Literal => {
                    let next =
                        fetch(m)?.map(|next| control_of(next).unwrap_or(self.raised(m, next)));
                    self.line.extend(next);
                }
            }
            if key != TerminalClass::Plain {
                m.check_signals()?;
                progress = self.condition.after(m, &self.line);
            }
            was_deleting = key == TerminalClass::DeleteCharacter;
        }
    }

    fn raised(&self, m: &Machine, character: char) -> char {
        let raises = character.is_lowercase() && self.modes.raise(m) != Raise::Never;
        if raises { fold(character) } else { character }
    }

    fn say(&self, m: &mut Machine, message: Message) -> Result<()> {
        show(m, &self.modes.message(m, message))
    }

    fn delete_character(&mut self, m: &mut Machine, was_deleting: bool) -> Result<()> {
        let Some(last) = self.line.pop() else { return self.say(m, Message::NothingToDelete) };
        let escape =
            if self.condition.after(m, &self.line).is_escaped { self.line.pop() } else { None };
        self.say(m, if was_deleting { Message::NextDeletion } else { Message::FirstDeletion })?;
        if self.modes.echoes_deletions(m) {
            show(m, &[last].into_iter().chain(escape).collect::<String>())?;
        }
        if upcoming(m)?.is_none_or(|next| self.modes.key(m, next) != TerminalClass::DeleteCharacter)
        {
            self.say(m, Message::AfterDeletions)?;
        }
        Ok(())
    }
}

fn bufp(m: &mut Machine) -> Result<Value> {
    let count = LINE_BUFFER.len(m);
    if count == 0 { Ok(Value::NIL) } else { m.memory.integer(count as i64) }
}

fn take_system_buffer(m: &mut Machine) -> String {
    let ahead = SYSTEM_BUFFER.take_all(m);
    let mut card = std::mem::take(&mut *m.io.reader.card());
    ahead.chars().chain(std::iter::from_fn(|| card.take_first())).collect()
}

fn clear_buffers(m: &mut Machine, saves: Value) -> Result<Value> {
    let line = LINE_BUFFER.take_all(m);
    let system = take_system_buffer(m);
    let were_empty = line.is_empty() && system.is_empty();
    if !saves.is_nil() && !were_empty {
        for (name, text) in [(SAVED_LINE, line), (SAVED_SYSTEM, system)] {
            let text = if text.is_empty() { Value::NIL } else { m.memory.string(&text)? };
            m.memory.set_root(name, text);
        }
    }
    Ok(Value::NIL)
}

fn saved(m: &mut Machine, name: &str, is_wanted: Value) -> Result<Value> {
    if is_wanted.is_nil() {
        m.memory.set_root(name, Value::NIL);
    }
    m.memory.as_string(m.memory.root(name)).map_or(Ok(Value::NIL), |text| m.memory.string(&text))
}

fn refill_line(m: &mut Machine, string: Value) -> Result<Value> {
    if let Some(text) = m.memory.as_string(string) {
        LINE_BUFFER.replace(m, &text)?;
    }
    Ok(string)
}

fn refill_system(m: &mut Machine, string: Value) -> Result<Value> {
    if let Some(text) = m.memory.as_string(string) {
        take_system_buffer(m);
        SYSTEM_BUFFER.replace(m, &text)?;
    }
    Ok(string)
}
