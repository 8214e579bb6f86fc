//! From characters to tokens, by a read table. READ, SKREAD, RATOM and RSTRING all use this.

use super::channel::Channel;
use super::read_table::{Class, Context, Entry, Macro, ReadTable};
use super::terminal::{Demand, Until};
use crate::error::Result;
use crate::executor::Machine;

/// A parenthesis, or a super-parenthesis.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Round,
    Square,
}

pub enum Token {
    Left(Shape),
    /// It has not been taken from the file, since READ may have to leave it there.
    Right(Shape),
    String(String),
    Name(String),
    Macro(Macro),
}

/// What RATEST tells of the latest atom.
#[derive(Clone, Copy, Default)]
pub struct Circumstances {
    pub follows_separator: bool,
    pub is_break: bool,
    pub has_escape: bool,
}

pub struct Tokens {
    pub channel: Channel,
    demand: Demand,
    /// Only READ obeys read macros.
    obeys_macros: bool,
    /// SKREAD's characters, which are read before the file's; last first.
    reread: Vec<char>,
    pub latest: Circumstances,
}

impl Tokens {
    pub fn new(channel: Channel, table: ReadTable, until: Until, reread: &str) -> Tokens {
        Tokens {
            channel,
            demand: Demand::new(until, table),
            obeys_macros: matches!(until, Until::Balanced { .. }),
            reread: reread.chars().rev().collect(),
            latest: Circumstances::default(),
        }
    }

    pub fn table(&self) -> ReadTable {
        self.demand.table
    }

    /// The next character, and its entry as things stand; `None` at the end of the file.
    #[inline]
    pub fn peek(&mut self, m: &mut Machine) -> Result<Option<(char, Entry)>> {
        let character = match self.reread.last() {
            None => self.channel.peek(m, &self.demand)?,
            character => character.copied(),
        };
        let table = self.table();
        Ok(character.map(|character| match table.entry(m, character) {
            Entry::Macro(_) if !self.obeys_macros || !table.has_macros_enabled(m) => {
                (character, Entry::Basic(Class::Other))
            }
            entry => (character, entry),
        }))
    }

    #[inline]
    fn advance(&mut self, m: &mut Machine, character: char) -> Result<()> {
        match self.reread.pop() {
            Some(_) => Ok(()),
            None => self.channel.advance(m, &mut self.demand, character),
        }
    }

    /// As `peek`, where the file must not end.
    #[inline]
    fn expect(&mut self, m: &mut Machine) -> Result<(char, Entry)> {
        self.peek(m)?.ok_or_else(|| self.channel.exhausted(m))
    }

    pub fn take(&mut self, m: &mut Machine) -> Result<(char, Entry)> {
        let (character, entry) = self.expect(m)?;
        self.advance(m, character).map(|()| (character, entry))
    }

    /// Gives the first character that is no separator, still unread.
    fn skip_separators(&mut self, m: &mut Machine) -> Result<(char, Entry)> {
        self.latest = Circumstances::default();
        loop {
            let (character, entry) = self.expect(m)?;
            if !entry.is_separator() {
                return Ok((character, entry));
            }
            self.advance(m, character)?;
            self.latest.follows_separator = true;
        }
    }

    pub fn next(&mut self, m: &mut Machine) -> Result<Token> {
        let (character, entry) = self.skip_separators(m)?;
        match entry {
            Entry::Basic(Class::RightParen) => return Ok(Token::Right(Shape::Round)),
            Entry::Basic(Class::RightBracket) => return Ok(Token::Right(Shape::Square)),
            _ => self.advance(m, character)?,
        }
        Ok(match entry {
            Entry::Basic(Class::LeftParen) => Token::Left(Shape::Round),
            Entry::Basic(Class::LeftBracket) => Token::Left(Shape::Square),
            Entry::Basic(Class::StringDelimiter) => Token::String(self.string(m)?),
            Entry::Macro(it) if it.context != Context::Alone || self.name_goes_on(m)?.is_none() => {
                Token::Macro(it)
            }
            _ => Token::Name(self.name_from(m, character, entry)?),
        })
    }

    /// The text of the next atom, for RATOM, to which a parenthesis is just a break character.
    pub fn atom(&mut self, m: &mut Machine) -> Result<String> {
        let (character, entry) = self.skip_separators(m)?;
        self.advance(m, character)?;
        self.name_from(m, character, entry)
    }

    /// The characters before the next break character or separator, for RSTRING.
    pub fn undelimited(&mut self, m: &mut Machine) -> Result<String> {
        self.expect(m)?;
        self.rest_of_name(m, String::new())
    }

    /// The name that begins with a character just taken. A break character is a name by itself.
    fn name_from(&mut self, m: &mut Machine, first: char, entry: Entry) -> Result<String> {
        let name = self.meant_by(m, first, entry)?.into();
        self.latest.is_break = entry.is_break();
        if entry.is_break() { Ok(name) } else { self.rest_of_name(m, name) }
    }

    fn rest_of_name(&mut self, m: &mut Machine, mut name: String) -> Result<String> {
        while let Some((character, entry)) = self.name_goes_on(m)? {
            self.advance(m, character)?;
            name.push(self.meant_by(m, character, entry)?);
        }
        Ok(name)
    }

    /// The next character, unless it would end a name. So does the end of the file.
    #[inline]
    fn name_goes_on(&mut self, m: &mut Machine) -> Result<Option<(char, Entry)>> {
        Ok(self.peek(m)?.filter(|&(_, entry)| match entry {
            Entry::Macro(it) => it.context != Context::Always,
            _ => !entry.is_break() && !entry.is_separator(),
        }))
    }

    /// The character just taken or, if that is an escape, the next.
    #[inline]
    fn meant_by(&mut self, m: &mut Machine, character: char, entry: Entry) -> Result<char> {
        if entry != Entry::Basic(Class::Escape) {
            return Ok(character);
        }
        self.latest.has_escape = true;
        self.take(m).map(|(escaped, _)| escaped)
    }

    fn string(&mut self, m: &mut Machine) -> Result<String> {
        let mut text = String::new();
        loop {
            match self.take(m)? {
                (_, Entry::Basic(Class::StringDelimiter)) => return Ok(text),
                (character, entry) => text.push(self.meant_by(m, character, entry)?),
            }
        }
    }
}
