//! From characters to tokens, by a read table. READ, SKREAD, RATOM and RSTRING all use this.

use super::fault::Fault;
use super::file::File;
use super::names::make_atom;
use super::read_table::{CharacterSyntax, Class, Context, Macro, ReadTable};
use super::state::library_state;
use super::terminal::{FillCondition, Until};
use crate::error::{Error, Note, Result};
use crate::executor::Machine;
use crate::io::{Bookmark, unclosed};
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

/// A token within which the file must not end.
#[derive(Clone, Copy, PartialEq)]
pub enum Unfinished {
    /// After an escape.
    Name,
    String,
    ReadMacro,
}

pub struct Tokens {
    pub file: File,
    condition: FillCondition,
    /// Only READ obeys read macros.
    obeys_macros: bool,
    /// SKREAD's characters, which are read before the file's; last first.
    reread: Vec<char>,
    pub latest: AtomFlags,
    /// Where the latest token begins.
    pub start: Bookmark,
    /// What that token is, if the file must not end before more of it has come.
    pub unfinished: Option<Unfinished>,
    /// Where the first string began that has passed the end of a line.
    long_string: Option<Bookmark>,
}

impl Tokens {
    pub fn new(file: File, table: ReadTable, until: Until, reread: &str) -> Tokens {
        Tokens {
            file,
            condition: FillCondition::new(until, table),
            obeys_macros: matches!(until, Until::Balanced { .. }),
            reread: reread.chars().rev().collect(),
            latest: AtomFlags::default(),
            start: Bookmark::Unknown,
            unfinished: None,
            long_string: None,
        }
    }

    pub fn table(&self) -> ReadTable {
        self.condition.table
    }

    /// The next character, and its entry as things stand; `None` at the end of the file.
    #[inline]
    pub fn peek(&mut self, m: &mut Machine) -> Result<Option<(char, CharacterSyntax)>> {
        let character = match self.reread.last() {
            None => self.file.peek(m, &self.condition)?,
            character => character.copied(),
        };
        let table = self.table();
        Ok(character.map(|character| match table.entry(m, character) {
            CharacterSyntax::Macro(_) if !self.obeys_macros || !table.has_macros_enabled(m) => {
                (character, CharacterSyntax::Basic(Class::Other))
            }
            entry => (character, entry),
        }))
    }

    #[inline]
    fn advance(&mut self, m: &mut Machine, character: char) -> Result<()> {
        match self.reread.pop() {
            Some(_) => Ok(()),
            None => self.file.advance(m, &mut self.condition, character),
        }
    }

    /// As `peek`, where the file must not end.
    #[inline]
    fn expect(&mut self, m: &mut Machine) -> Result<(char, CharacterSyntax)> {
        self.peek(m)?.ok_or_else(|| self.file.exhausted(m))
    }

    pub fn take(&mut self, m: &mut Machine) -> Result<(char, CharacterSyntax)> {
        let (character, entry) = self.expect(m)?;
        self.advance(m, character).map(|()| (character, entry))
    }

    /// Gives the first character that is no separator, still unread.
    fn skip_separators(&mut self, m: &mut Machine) -> Result<(char, CharacterSyntax)> {
        self.latest = AtomFlags::default();
        loop {
            let (character, entry) = self.expect(m)?;
            if !entry.is_separator() {
                self.start =
                    if self.reread.is_empty() { self.file.bookmark(m) } else { Bookmark::Unknown };
                return Ok((character, entry));
            }
            self.advance(m, character)?;
            self.latest.follows_separator = true;
        }
    }

    pub fn next(&mut self, m: &mut Machine) -> Result<Token> {
        let (character, entry) = self.skip_separators(m)?;
        match entry {
            CharacterSyntax::Basic(Class::RightParen) => return Ok(Token::Right(Shape::Round)),
            CharacterSyntax::Basic(Class::RightBracket) => return Ok(Token::Right(Shape::Square)),
            _ => self.advance(m, character)?,
        }
        Ok(match entry {
            CharacterSyntax::Basic(Class::LeftParen) => Token::Left(Shape::Round),
            CharacterSyntax::Basic(Class::LeftBracket) => Token::Left(Shape::Square),
            CharacterSyntax::Basic(Class::StringDelimiter) => Token::String(self.string(m)?),
            CharacterSyntax::Macro(it)
                if it.context != Context::Alone || self.name_goes_on(m)?.is_none() =>
            {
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
    fn name_from(
        &mut self,
        m: &mut Machine,
        first: char,
        entry: CharacterSyntax,
    ) -> Result<String> {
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
    fn name_goes_on(&mut self, m: &mut Machine) -> Result<Option<(char, CharacterSyntax)>> {
        Ok(self.peek(m)?.filter(|&(_, entry)| match entry {
            CharacterSyntax::Macro(it) => it.context != Context::Always,
            _ => !entry.is_break() && !entry.is_separator(),
        }))
    }

    /// The character just taken or, if that is an escape, the next.
    #[inline]
    fn meant_by(
        &mut self,
        m: &mut Machine,
        character: char,
        entry: CharacterSyntax,
    ) -> Result<char> {
        if entry != CharacterSyntax::Basic(Class::Escape) {
            return Ok(character);
        }
        self.latest.has_escape = true;
        let outer = self.unfinished;
        self.unfinished = outer.or(Some(Unfinished::Name));
        let (escaped, _) = self.take(m)?;
        self.unfinished = outer;
        Ok(escaped)
    }

    fn string(&mut self, m: &mut Machine) -> Result<String> {
        let mut text = String::new();
        self.unfinished = Some(Unfinished::String);
        loop {
            match self.take(m)? {
                (_, CharacterSyntax::Basic(Class::StringDelimiter)) => break,
                (character, entry) => text.push(self.meant_by(m, character, entry)?),
            }
        }
        self.unfinished = None;
        if text.contains('\n') {
            self.long_string.get_or_insert_with(|| self.start.clone());
            self.note_stray_quote(m)?;
        }
        Ok(text)
    }

    /// After a missing `"`, each string runs on to where the next was meant to begin, and only the
    /// last is seen to be unclosed. So we note the first that passes a line's end and runs into a name:
    ///
    /// ```text
    /// (A "one)      this string
    /// (B "two")     is ended here, with `two` straight after it
    /// ```
    fn note_stray_quote(&mut self, m: &mut Machine) -> Result<()> {
        if self.stray_quote(m).is_none() && self.name_goes_on(m)?.is_some() {
            library_state(m).stray_quote = Some((self.file_number(), self.start.clone()));
        }
        Ok(())
    }

    fn stray_quote(&self, m: &mut Machine) -> Option<Bookmark> {
        let (file, start) = library_state(m).stray_quote.clone()?;
        (file == self.file_number()).then_some(start)
    }

    fn file_number(&self) -> Option<u32> {
        self.file.channel().map(|channel| channel.number)
    }

    /// The atom that the latest token spells.
    pub fn make_atom(&self, m: &mut Machine, name: &str) -> Result<Value> {
        make_atom(m, name)
            .map_err(|error| error.in_data(self.file.place(m, &self.start, name.chars().count())))
    }

    /// Says where in the file an error arose. `open` is where each unfinished list began, outermost
    /// first. The end of the file is an error in the data only if something is unfinished.
    #[cold]
    pub fn placed(&self, m: &mut Machine, mut error: Error, open: &[&Bookmark]) -> Error {
        let name = self.file.name(m).unwrap_or(Value::NIL);
        if Fault::END_OF_FILE.is_of(m, &error, name) {
            // A READ under a read macro may have placed it already.
            if error.note.in_data.is_none()
                && let Some(note) = self.unfinished_at_end(m, name, open)
            {
                error.note = note.at(error.note.place.take());
            }
            return error;
        }
        // An error that has a backtrace by now is from a read macro's own program.
        if error.backtrace.is_none() {
            return error.in_data(self.file.place(m, &self.start, 1));
        }
        // The innermost call is the one to show. Finding a place reads its line again, which
        // would be slow to do for each of a thousand macros that are in progress.
        if error.note.related.is_none() {
            let place = self.file.place(m, &self.start, 1);
            error.note.related =
                place.map(|place| (place, "the read macro was called here".into()));
        }
        error
    }

    /// What to say of a file that has ended, if something in it is unfinished.
    fn unfinished_at_end(&self, m: &mut Machine, name: Value, open: &[&Bookmark]) -> Option<Note> {
        let stray_quote = self.stray_quote(m).or(self.long_string.clone());
        let file = m.brief(name);
        let place = |bookmark: &&Bookmark| self.file.place(m, bookmark, 1);
        let token = match self.unfinished {
            Some(Unfinished::Name) => "name",
            Some(Unfinished::String) => "string",
            Some(Unfinished::ReadMacro) => "read macro",
            None if open.is_empty() => return None,
            None => return Some(unclosed(&file, open, place)),
        };
        let mut note = Note::new(format!("{file} ends within this {token}"));
        note.in_data = place(&&self.start).map(Box::new);
        note.related =
            open.first().and_then(place).map(|it| (it, "the expression begins here".into()));
        if self.unfinished == Some(Unfinished::String)
            && let Some(stray) = stray_quote
        {
            note.message = format!(
                "{file} ends within a string, and this one seems to lack its closing quotation mark"
            );
            note.related =
                note.in_data.take().map(|last| (*last, "the last one begins here".into()));
            note.in_data = place(&&stray).map(Box::new);
        }
        Some(note)
    }
}
