//! What a file argument stands for (Moore's section 21): the terminal or an open file, read and
//! written alike.

use super::choice::Choice;
use super::fault::Fault;
use super::open_files::{close, find_open, primary_root, with_full_name};
use super::state::library_state;
use super::terminal::{self, FillCondition};
use crate::error::{Error, Place, Result};
use crate::executor::Machine;
use crate::io::{Bookmark, Channel, Mode};
use crate::memory::Value;
use std::cell::Cell;
use std::rc::Rc;

impl Choice for Mode {
    const ALL: &[(Mode, &[&str])] = &[
        (Mode::Input, &["INPUT"]),
        (Mode::Output, &["OUTPUT"]),
        (Mode::Both, &["BOTH"]),
        (Mode::Append, &["APPEND"]),
    ];
}

#[derive(Clone)]
pub enum File {
    Terminal,
    /// The channel has the file's full name: the name by which it was opened, in upper case.
    Open(Rc<Channel>),
}

impl File {
    /// The open file of this name, if there is one.
    pub fn named(m: &Machine, name: Value) -> Option<File> {
        if name == Value::T {
            return Some(File::Terminal);
        }
        let channel = with_full_name(&m.memory, &m.io, name).cloned();
        channel.or_else(|| find_open(m, &m.memory.as_name(name)?)).map(File::Open)
    }

    /// A file that is open in any way. NIL is the primary file of `direction`, input or output.
    pub fn any(m: &mut Machine, name: Value, direction: Mode) -> Result<File> {
        if name.is_nil() {
            let primary = m.memory.root(primary_root(direction)).some();
            let channel = primary.and_then(|name| with_full_name(&m.memory, &m.io, name));
            return Ok(channel.cloned().map_or(File::Terminal, File::Open));
        }
        File::named(m, name).ok_or_else(|| Fault::NOT_OPEN.wrong(m, name, "an open file"))
    }

    /// Moore's "check File Name for input", or for output.
    pub fn checked(m: &mut Machine, name: Value, direction: Mode) -> Result<File> {
        let file = File::any(m, name, direction)?;
        if file.allows(direction) {
            return Ok(file);
        }
        let wanted = if direction == Mode::Input { "open for input" } else { "open for output" };
        Err(Fault::NOT_OPEN.wrong(m, name, wanted))
    }

    pub fn input(m: &mut Machine, name: Value) -> Result<File> {
        File::checked(m, name, Mode::Input)
    }

    pub fn output(m: &mut Machine, name: Value) -> Result<File> {
        File::checked(m, name, Mode::Output)
    }

    pub fn channel(&self) -> Option<&Rc<Channel>> {
        if let File::Open(channel) = self { Some(channel) } else { None }
    }

    pub fn allows(&self, mode: Mode) -> bool {
        self.channel().is_none_or(|channel| channel.mode.allows(mode))
    }

    pub fn name(&self, m: &mut Machine) -> Result<Value> {
        self.channel().map_or(Ok(Value::T), |channel| m.memory.intern(&channel.name))
    }

    pub fn column<'a>(&'a self, m: &'a Machine) -> &'a Cell<usize> {
        &self.channel().unwrap_or(&m.io.printer).column
    }

    pub fn pointer(&self, m: &mut Machine) -> u64 {
        self.channel().map_or(library_state(m).terminal_pointer, |channel| channel.pointer.get())
    }

    /// Where the character that `peek` gave is.
    pub fn bookmark(&self, m: &Machine) -> Bookmark {
        self.channel().map_or_else(|| terminal::bookmark(m), |channel| channel.bookmark())
    }

    /// The place of so many characters that were read from here.
    pub fn place(&self, m: &Machine, bookmark: &Bookmark, width: usize) -> Option<Place> {
        self.channel().unwrap_or(&m.io.reader).place(bookmark, width)
    }

    pub fn write(&self, m: &mut Machine, text: &str) -> Result<()> {
        match self {
            File::Terminal => terminal::write(m, text),
            File::Open(channel) => channel.write(text),
        }
    }

    /// The next character to be read; `None` at the end of the file.
    #[inline]
    pub fn peek(&self, m: &mut Machine, condition: &FillCondition) -> Result<Option<char>> {
        match self {
            File::Terminal => terminal::peek(m, condition),
            File::Open(channel) => channel.peek(),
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
            File::Terminal => {
                condition.take(m, character);
                terminal::advance(m, character)?;
            }
            File::Open(channel) => channel.advance(character),
        }
        Ok(())
    }

    /// The next character, left unread. If `is_urgent`, the terminal does not wait for a line.
    #[inline]
    pub fn peek_character(&self, m: &mut Machine, is_urgent: bool) -> Result<char> {
        let character = match self {
            File::Terminal => {
                let condition = FillCondition::character(m, is_urgent)?;
                terminal::peek(m, &condition)?
            }
            File::Open(channel) => channel.peek()?,
        };
        character.ok_or_else(|| self.exhausted(m))
    }

    #[inline]
    pub fn read_character(&self, m: &mut Machine) -> Result<char> {
        let character = self.peek_character(m, false)?;
        match self {
            File::Terminal => terminal::advance(m, character)?,
            File::Open(channel) => channel.advance(character),
        }
        Ok(character)
    }

    /// Closes a file that has been read past its end, and gives the error for that.
    #[cold]
    pub fn exhausted(&self, m: &mut Machine) -> Error {
        let raise = |m: &mut Machine| {
            let name = self.name(m)?;
            let message = format!("{} has nothing more to read", m.memory.name(name));
            Ok(match self {
                File::Terminal => Fault::END_OF_FILE
                    .raise(m, name, message)
                    .help("the file T is unit 5: its data cards go after the packet's STOP card"),
                // A read macro may have closed it.
                File::Open(channel) if channel.is_closed() => {
                    Fault::NOT_OPEN.wrong(m, name, "open any longer")
                }
                File::Open(channel) => {
                    close(m, channel)?;
                    Fault::END_OF_FILE.raise(m, name, message)
                }
            })
        };
        raise(m).unwrap_or_else(|graver| graver)
    }
}
