//! What a file argument stands for: the terminal or an open file, read and written alike.

use super::fault::Fault;
use super::file::{Access, Handle, close, files, find_open};
use super::terminal::{self, Demand, terminal};
use super::word::Word;
use crate::error::{Error, Result};
use crate::executor::Machine;
use crate::memory::Value;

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
        find_open(m, &m.memory.as_name(name)?).map(Channel::File)
    }

    /// A file that is open in any way. NIL is the primary file of `direction`, input or output.
    pub fn any(m: &mut Machine, name: Value, direction: Access) -> Result<Channel> {
        if name.is_nil() {
            let files = files(m);
            return Ok(if direction == Access::Input { &files.input } else { &files.output }
                .clone()
                .into());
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

    pub fn pointer(&self, m: &mut Machine) -> usize {
        self.file().map_or(terminal(m).pointer, |file| file.borrow().pointer)
    }

    pub fn write(&self, m: &mut Machine, text: &str) -> Result<()> {
        match self {
            Channel::Terminal => terminal::write(m, text),
            Channel::File(file) => file.borrow_mut().write(text),
        }
    }

    /// The next character to be read; `None` at the end of the file.
    #[inline]
    pub fn peek(&self, m: &mut Machine, demand: &Demand) -> Result<Option<char>> {
        match self {
            Channel::Terminal => terminal::peek(m, demand),
            Channel::File(file) => file.borrow_mut().peek(),
        }
    }

    /// Moves over the character that `peek` gave.
    #[inline]
    pub fn advance(&self, m: &mut Machine, demand: &mut Demand, character: char) -> Result<()> {
        match self {
            Channel::Terminal => return terminal::advance(m, demand, character),
            Channel::File(file) => file.borrow_mut().advance(character),
        }
        Ok(())
    }

    pub fn read(&self, m: &mut Machine, demand: &mut Demand) -> Result<char> {
        let character = self.peek(m, demand)?.ok_or_else(|| self.exhausted(m))?;
        self.advance(m, demand, character).map(|()| character)
    }

    /// Closes a file that has been read past its end, and gives the error for that.
    #[cold]
    pub fn exhausted(&self, m: &mut Machine) -> Error {
        let raise = |m: &mut Machine| {
            let name = self.name(m)?;
            let message = format!("{} has nothing more to read", m.memory.name(name));
            Ok(match self {
                Channel::Terminal => Fault::END_OF_FILE
                    .raise(m, name, message)
                    .help("the file T is unit 5: its data cards go after the packet's STOP card"),
                // A read macro may have closed it.
                Channel::File(file) if file.borrow().is_closed() => {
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
