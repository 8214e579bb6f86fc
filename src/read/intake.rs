//! Turns characters into the words that INREAD stores: one for each character, folded to upper
//! case, and one more after each parenthesis. A character inside a literal is stored as it was
//! typed and negated, so that the scanner sees no delimiter there.

use super::{Class, Levels, Syntax};

#[derive(Clone, Copy, PartialEq)]
enum Quoting {
    None,
    /// After `$$`: the next character is the delimiter.
    Dollars,
    /// Within `$$dsd`.
    Name(char),
    String,
    /// After an escape, within a string or not.
    Escaped {
        in_string: bool,
    },
}

/// What a character has brought about.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Event {
    None,
    /// The character is the first after a name that stands outside any list, and that began at
    /// this index.
    NameEnded(usize),
    /// It closed a list or vector that stands outside any other, or had nothing to close.
    ListEnded,
}

/// The words themselves are the caller's, who passes them in with `room_for` what is to come.
pub(super) struct Intake {
    syntax: Syntax,
    /// How many words have been stored.
    pub length: usize,
    pub levels: Levels,
    quoting: Quoting,
    /// Where the name being read began.
    name: Option<usize>,
}

impl Intake {
    pub fn new(syntax: Syntax) -> Intake {
        Intake { syntax, length: 0, levels: Levels::default(), quoting: Quoting::None, name: None }
    }

    /// No fewer words than there will be after this text and the end of its line.
    pub fn room_for(&self, text: &str) -> usize {
        let may_have_level = |byte: &u8| !(byte.is_ascii_alphanumeric() | (*byte == b' '));
        self.length + text.len() + text.bytes().filter(may_have_level).count() + 1
    }

    #[inline]
    fn push(&mut self, words: &mut [i32], word: i32) {
        words[self.length] = word;
        self.length += 1;
    }

    pub fn in_literal(&self) -> bool {
        self.quoting != Quoting::None
    }

    pub fn in_name(&self) -> bool {
        self.name.is_some()
    }

    pub fn is_comment(&self, character: char) -> bool {
        character == ';' && !self.in_literal()
    }

    /// Ends the name being read, if this character would end it. The character is not taken.
    #[inline]
    pub fn end_name_at(&mut self, character: char) -> Event {
        let ends = matches!(
            self.syntax.class(fold(character) as i32),
            Class::Left | Class::Right | Class::Blank
        );
        if ends && !self.in_literal() { self.end_name() } else { Event::None }
    }

    #[inline]
    fn end_name(&mut self) -> Event {
        match self.name.take() {
            Some(start) if self.levels.open == 0 => Event::NameEnded(start),
            _ => Event::None,
        }
    }

    /// Stores a character, for which `end_name_at` has been called.
    #[inline]
    pub fn take(&mut self, words: &mut [i32], character: char) -> Event {
        if self.in_literal() {
            self.take_quoted(words, character);
            return Event::None;
        }
        let character = fold(character);
        let word = character as i32;
        self.push(words, word);
        match self.syntax.class(word) {
            Class::Left => {
                self.levels.left(word);
                self.push(words, 0);
            }
            Class::Right => {
                self.levels.right(word);
                self.push(words, 0);
                return if self.levels.open == 0 { Event::ListEnded } else { Event::None };
            }
            Class::Blank => {}
            Class::Quote | Class::Period if self.name.is_none() => {}

            _ => self.take_in_name(words, character),
        }
        Event::None
    }

    /// A quicker way to take the letters, digits, blanks and parentheses with which a text begins,
    /// while they lie within a list and so bring nothing about. Says how many it took.
    #[inline(never)]
    pub fn take_ordinary(&mut self, words: &mut [i32], text: &[u8]) -> usize {
        if self.in_literal() || self.levels.open == 0 || !self.levels.brackets.is_empty() {
            return 0;
        }
        let mut open = self.levels.open;
        let mut name = self.name;
        let mut end = self.length;
        let mut count = 0;
        for &byte in text {
            let level_words = match byte {
                b'A'..=b'Z' | b'a'..=b'z' | b'0'..=b'9' => {
                    name = name.or(Some(end));
                    0
                }
                b' ' => {
                    name = None;
                    0
                }
                b'(' => {
                    name = None;
                    open += 1;
                    1
                }
                b')' if open > 1 => {
                    name = None;
                    open -= 1;
                    1
                }
                _ => break,
            };
            // The 0 is a level word, or else the next character replaces it.
            words[end..end + 2].copy_from_slice(&[byte.to_ascii_uppercase().into(), 0]);
            end += 1 + level_words;
            count += 1;
        }
        self.levels.open = open;
        self.name = name;
        self.length = end;
        count
    }

    fn take_in_name(&mut self, words: &[i32], character: char) {
        let end = self.length;
        let start = *self.name.get_or_insert(end - 1);

        let after_dot = || words[end - 3] == '.' as i32 && !self.syntax.has_periods_in_names();
        if words[start..end].ends_with(&['$' as i32; 2]) && (end - start == 2 || after_dot()) {
            self.quoting = Quoting::Dollars;
        } else if Some(character) == self.syntax.string_delimiter() {
            self.quoting = Quoting::String;
        } else if Some(character) == self.syntax.notation().name_escape {
            self.quoting = Quoting::Escaped { in_string: false };
        }
    }

    fn take_quoted(&mut self, words: &mut [i32], character: char) {
        let (next, quoted) = match self.quoting {
            Quoting::Dollars => (Quoting::Name(character), true),
            Quoting::Name(delimiter) if character == delimiter => (Quoting::None, true),
            Quoting::String if Some(character) == self.syntax.string_delimiter() => {
                (Quoting::None, false)
            }
            Quoting::String if Some(character) == self.syntax.string_escape() => {
                (Quoting::Escaped { in_string: true }, false)
            }
            Quoting::Escaped { in_string } => {
                (if in_string { Quoting::String } else { Quoting::None }, true)
            }
            within => (within, true),
        };
        self.quoting = next;
        self.push(words, if quoted { -(character as i32) } else { character as i32 });
    }

    /// Ends a line that began at `start` in the words: its trailing blanks give way to one blank.
    /// A string goes on in the next line.
    pub fn end_line(&mut self, words: &mut [i32], start: usize) -> Event {
        if matches!(self.quoting, Quoting::String | Quoting::Escaped { .. }) {
            if self.syntax.notation().strings.is_none_or(|strings| strings.keeps_line_ends) {
                self.take_quoted(words, '\n');
            }
            return Event::None;
        }
        self.quoting = Quoting::None;
        let event = self.end_name();
        // A level word is still 0 here, so it cannot be mistaken for a blank.
        while self.length > start && words[self.length - 1] == ' ' as i32 {
            self.length -= 1;
        }
        self.push(words, ' ' as i32);
        event
    }
}

/// The character that stands for this one outside a literal.
#[inline]
pub fn fold(character: char) -> char {
    if (' '..='~').contains(&character) {
        character.to_ascii_uppercase()
    } else {
        fold_unusual(character)
    }
}

fn fold_unusual(character: char) -> char {
    match character {
        '\u{200b}' | '\u{feff}' => ' ',
        '\u{2018}' | '\u{2019}' => '\'',
        '\u{2212}' => '-',
        '\u{2022}' => '.',
        _ if character.is_whitespace() => ' ',
        _ => {
            let mut upper = character.to_uppercase();
            if upper.len() == 1 { upper.next().unwrap_or(character) } else { character }
        }
    }
}
