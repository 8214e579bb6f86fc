//! What a file argument stands for: the terminal or an open file, read and written alike.

use super::choice::Choice;
use super::fault::Fault;
use super::file::{Access, Handle, Origin};
use super::open_files::{close, find_open, primary_root, with_full_name};
use super::state::library_state;
use super::terminal::{self, FillCondition};
use crate::error::{Error, Place, Result};
use crate::executor::Machine;
use crate::memory::Value;

/// What is said of a file that ends where it may.
pub const NOTHING_MORE: &str = "has nothing more to read";

#[derive(Clone)]
pub enum Channel {
    Terminal,
    File(Handle),
}

impl From<Option<Handle>> for Channel {
    fn from(file: Option<Handle>) -> Channel {
        file.map_or(Channel::Terminal, Channel::File)
    }
}

impl Channel {
    /// The open file of this name, if there is one.
    pub fn named(m: &mut Machine, name: Value) -> Option<Channel> {
        if name == Value::T {
            return Some(Channel::Terminal);
        }
        with_full_name(m, name)
            .or_else(|| find_open(m, &m.memory.as_name(name)?))
            .map(Channel::File)
    }

    /// A file that is open in any way. NIL is the primary file of `direction`, input or output.
    pub fn any(m: &mut Machine, name: Value, direction: Access) -> Result<Channel> {
        if name.is_nil() {
            let primary = m.memory.root(primary_root(direction));
            return Ok(primary.some().and_then(|name| with_full_name(m, name)).into());
        }
        Channel::named(m, name).ok_or_else(|| Fault::NOT_OPEN.wrong(m, name, "an open file"))
    }

    /// Moore's "check File Name for input", or for output.
    pub fn checked(m: &mut Machine, name: Value, direction: Access) -> Result<Channel> {
        let channel = Channel::any(m, name, direction)?;
        if channel.allows(direction) {
            return Ok(channel);
        }
        let direction = direction.symbol(m)?;
        let wanted = format!("open for {}", m.memory.name(direction).to_lowercase());
        Err(Fault::NOT_OPEN.wrong(m, name, &wanted))
    }

    pub fn input(m: &mut Machine, name: Value) -> Result<Channel> {
        Channel::checked(m, name, Access::Input)
    }

    pub fn output(m: &mut Machine, name: Value) -> Result<Channel> {
        Channel::checked(m, name, Access::Output)
    }

    pub fn file(&self) -> Option<&Handle> {
        if let Channel::File(file) = self { Some(file) } else { None }
    }

    pub fn allows(&self, access: Access) -> bool {
        self.file().is_none_or(|file| file.borrow().access.allows(access))
    }

    pub fn name(&self, m: &mut Machine) -> Result<Value> {
        self.file().map_or(Ok(Value::T), |file| m.memory.intern(&file.borrow().name))
    }

    pub fn column(&self, m: &Machine) -> usize {
        self.file().map_or(m.io.line.column(), |file| file.borrow().column)
    }

    pub fn pointer(&self, m: &mut Machine) -> u64 {
        self.file().map_or(library_state(m).terminal_pointer, |file| file.borrow().pointer)
    }

    /// Where the character that `peek` gave is.
    pub fn origin(&self, m: &mut Machine) -> Origin {
        self.file().map_or_else(|| terminal::origin(m), |file| file.borrow().origin())
    }

    /// The place of so many characters that were read from here.
    pub fn place(&self, origin: &Origin, width: usize) -> Option<Place> {
        match origin {
            Origin::Byte(byte) => self.file()?.borrow_mut().place(*byte, width),
            Origin::InRecord(location) => Some(location.place(width)),
            Origin::Unknown => None,
        }
    }

    pub fn write(&self, m: &mut Machine, text: &str) -> Result<()> {
        match self {
            Channel::Terminal => terminal::write(m, text),
            Channel::File(file) => file.borrow_mut().write(text),
        }
    }

    /// The next character to be read; `None` at the end of the file.
    #[inline]
    pub fn peek(&self, m: &mut Machine, condition: &FillCondition) -> Result<Option<char>> {
        match self {
            Channel::Terminal => terminal::peek(m, condition),
            Channel::File(file) => file.borrow_mut().peek(),
        }
    }

    /// Moves over the character that `peek` gave.
    #[inline]
    pub fn advance(
        &self,
        m: &mut Machine,
        condition: &mut FillCondition,
        character: char,
    ) -> Result<()> {
        match self {
            Channel::Terminal => {
                condition.take(m, character);
                terminal::advance(m, character)?;
            }
            Channel::File(file) => file.borrow_mut().advance(character),
        }
        Ok(())
    }

    /// The next character, left unread. If `is_urgent`, the terminal does not wait for a line.
    #[inline]
    pub fn peek_character(&self, m: &mut Machine, is_urgent: bool) -> Result<char> {
        let character = match self {
            Channel::Terminal => {
                let condition = FillCondition::character(m, is_urgent)?;
                terminal::peek(m, &condition)?
            }
            Channel::File(file) => file.borrow_mut().peek()?,
        };
        character.ok_or_else(|| self.exhausted(m))
    }

    #[inline]
    pub fn read_character(&self, m: &mut Machine) -> Result<char> {
        let character = self.peek_character(m, false)?;
        match self {
            Channel::Terminal => terminal::advance(m, character)?,
            Channel::File(file) => file.borrow_mut().advance(character),
        }
        Ok(character)
    }

    /// Closes a file that has been read past its end, and gives the error for that.
    #[cold]
    pub fn exhausted(&self, m: &mut Machine) -> Error {
        let raise = |m: &mut Machine| {
            let name = self.name(m)?;
            let message = format!("{} {NOTHING_MORE}", m.memory.name(name));
            Ok(match self {
                Channel::Terminal => Fault::END_OF_FILE
                    .raise(m, name, message)
                    .help("the file T is unit 5: its data cards go after the packet's STOP card"),
                // A read macro may have closed it.
                Channel::File(file) if file.borrow().is_closed => {
                    Fault::NOT_OPEN.wrong(m, name, "open any longer")
                }
                Channel::File(file) => {
                    close(m, file).map(|()| Fault::END_OF_FILE.raise(m, name, message))?
                }
            })
        };
        raise(m).unwrap_or_else(|graver| graver)
    }
}
