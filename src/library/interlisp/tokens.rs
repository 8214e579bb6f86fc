//! From characters to tokens, by a read table. READ, SKREAD, RATOM and RSTRING all use this.

use super::channel::{Channel, NOTHING_MORE};
use super::fault::Fault;
use super::file::Origin;
use super::names::make_atom;
use super::read_table::{Class, Context, Entry, Macro, ReadTable};
use super::terminal::{FillCondition, Until};
use crate::error::{Error, Result, counted};
use crate::executor::Machine;
use crate::memory::Value;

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
pub struct AtomFlags {
    pub follows_separator: bool,
    pub is_break: bool,
    pub has_escape: bool,
}

impl AtomFlags {
    /// The root that holds them, as the bits of a number.
    const ROOT: &str = "latest atom";

    pub fn latest(m: &Machine) -> AtomFlags {
        let bits = m.memory.root(AtomFlags::ROOT).as_small().unwrap_or(0);
        AtomFlags {
            follows_separator: bits & 1 != 0,
            is_break: bits & 2 != 0,
            has_escape: bits & 4 != 0,
        }
    }

    pub fn save(self, m: &mut Machine) {
        let bits = u32::from(self.follows_separator)
            | u32::from(self.is_break) << 1
            | u32::from(self.has_escape) << 2;
        m.memory.set_root(AtomFlags::ROOT, Value::count(bits));
    }
}

pub struct Tokens {
    pub channel: Channel,
    condition: FillCondition,
    /// Only READ obeys read macros.
    obeys_macros: bool,
    /// SKREAD's characters, which are read before the file's; last first.
    reread: Vec<char>,
    pub latest: AtomFlags,
    /// Where the latest token begins.
    pub origin: Origin,
    /// What that token is, if the file must not end before more of it has come.
    pub unfinished: Option<&'static str>,
}

impl Tokens {
    pub fn new(channel: Channel, table: ReadTable, until: Until, reread: &str) -> Tokens {
        Tokens {
            channel,
            condition: FillCondition::new(until, table),
            obeys_macros: matches!(until, Until::Balanced { .. }),
            reread: reread.chars().rev().collect(),
            latest: AtomFlags::default(),
            origin: Origin::Unknown,
            unfinished: None,
        }
    }

    pub fn table(&self) -> ReadTable {
        self.condition.table
    }

    /// The next character, and its entry as things stand; `None` at the end of the file.
    #[inline]
    pub fn peek(&mut self, m: &mut Machine) -> Result<Option<(char, Entry)>> {
        let character = match self.reread.last() {
            None => self.channel.peek(m, &self.condition)?,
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
            None => self.channel.advance(m, &mut self.condition, character),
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
        self.latest = AtomFlags::default();
        loop {
            let (character, entry) = self.expect(m)?;
            if !entry.is_separator() {
                self.origin =
                    if self.reread.is_empty() { self.channel.origin(m) } else { Origin::Unknown };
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
        let outer = self.unfinished;
        self.unfinished = outer.or(Some("name"));
        let (escaped, _) = self.take(m)?;
        self.unfinished = outer;
        Ok(escaped)
    }

    fn string(&mut self, m: &mut Machine) -> Result<String> {
        let mut text = String::new();
        self.unfinished = Some("string");
        loop {
            match self.take(m)? {
                (_, Entry::Basic(Class::StringDelimiter)) => break,
                (character, entry) => text.push(self.meant_by(m, character, entry)?),
            }
        }
        self.unfinished = None;
        Ok(text)
    }

    /// The atom that the latest token spells.
    pub fn make_atom(&self, m: &mut Machine, name: &str) -> Result<Value> {
        make_atom(m, name)
            .map_err(|error| error.in_data(self.channel.place(&self.origin, name.chars().count())))
    }

    /// Says where in the file an error arose. `open` is where each unfinished list began, outermost
    /// first. The end of the file is an error in the data only if something is unfinished.
    #[cold]
    pub fn placed<'a>(
        &self,
        m: &mut Machine,
        mut error: Error,
        open: impl Iterator<Item = &'a Origin>,
    ) -> Error {
        let place = |origin| self.channel.place(origin, 1);
        let file = self.channel.name(m).map(|name| m.brief(name)).unwrap_or_default();
        if !Fault::END_OF_FILE.is(&error) || error.culprit.as_ref() != Some(&file) {
            // An error that has a backtrace by now is from a read macro's own program.
            if error.backtrace.is_none() {
                return error.in_data(place(&self.origin));
            }
            // The innermost call is the one to show. Finding a place reads its line again, which
            // would be slow to do for each of a thousand macros that are in progress.
            if error.note.related.is_none() {
                let label = "the read macro was called here";
                error.note.related = place(&self.origin).map(|place| (place, label.into()));
            }
            return error;
        }
        let open: Vec<_> = open.collect();
        let (message, origin) = match (self.unfinished, open.first()) {
            (Some(token), _) => (format!("{file} ends within this {token}"), &self.origin),
            (None, Some(&outermost)) => {
                let depth = counted(open.len(), "level");
                (format!("this list is never closed: {file} ends {depth} deep"), outermost)
            }
            (None, None) => return error,
        };
        // A READ under a read macro may have said more already.
        if error.note.message.ends_with(NOTHING_MORE) {
            error.note.message = message;
            error.note.help = None;
            error.note.in_data = place(origin).map(Box::new);
            let innermost = open.last().filter(|_| open.len() > 1 && self.unfinished.is_none());
            error.note.related = innermost
                .and_then(|origin| place(origin))
                .map(|place| (place, "this is the innermost one still open".into()));
        }
        error
    }
}
