//! Turns characters into the words that INREAD stores: one for each character, folded to upper
//! case, and one more after each parenthesis. A character inside a literal is stored as it was
//! typed and negated, so that the scanner sees no delimiter there.

use super::{Class, Levels, Position, Syntax};

/// No word is further than this from one whose position is noted.
const POSITION_SPACING: u32 = 64;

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
    /// It is a `;`, which begins a comment.
    Comment,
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
    /// The text is data and not a deck, so a curly apostrophe is itself and not a `'`.
    pub is_data: bool,
    /// The string being read was opened by a curly apostrophe, and so may be closed by one.
    has_curly_quotes: bool,
    /// Of the next character, if its line is known.
    position: Option<Position>,
    /// Where the words of the present line begin.
    line_start: usize,
    /// Of each line's first word, and enough others that no word is far from one.
    pub positions: Vec<(u32, Position)>,
}

impl Intake {
    pub fn new(syntax: Syntax) -> Intake {
        Intake {
            syntax,
            length: 0,
            levels: Levels::default(),
            quoting: Quoting::None,
            name: None,
            is_data: false,
            has_curly_quotes: false,
            position: None,
            line_start: 0,
            positions: Vec::new(),
        }
    }

    /// Begins a line, or the part of one that is to be taken.
    pub fn move_to(&mut self, position: Position) {
        self.line_start = self.length;
        self.position = Some(position);
        self.note_position();
    }

    fn note_position(&mut self) {
        let offset = self.length as u32;
        // A position that has no word of its own gives way.
        self.positions.pop_if(|(last, _)| *last == offset);
        self.positions.extend(self.position.map(|position| (offset, position)));
    }

    /// Stores from the beginning again, between names. The levels stay as they are.
    pub fn forget_words(&mut self) {
        self.length = 0;
        self.line_start = 0;
        self.position = None;
        self.positions.clear();
    }

    /// Takes the characters of a line until one brings something about, and says how many bytes it
    /// took. The character that ends a name, or begins a comment, is not taken.
    #[inline]
    pub fn take_text(&mut self, words: &mut [i32], text: &str) -> (usize, Event) {
        let mut taken = 0;
        while let Some(character) = text[taken..].chars().next() {
            if character == ';' && !self.in_literal() {
                return (taken, Event::Comment);
            }
            if let event @ Event::NameEnded(_) = self.end_name_at(character) {
                return (taken, event);
            }
            let column = self.position.map_or(2, |position| position.column);
            if column % POSITION_SPACING == 1 {
                self.note_position();
            }
            let event = self.take(words, character);
            taken += character.len_utf8();
            let to_position = (column.next_multiple_of(POSITION_SPACING) - column) as usize;
            let ordinary = &text.as_bytes()[taken..text.len().min(taken + to_position)];
            let count = if ordinary.is_empty() { 0 } else { self.take_ordinary(words, ordinary) };
            taken += count;
            if let Some(position) = &mut self.position {
                position.column += 1 + count as u32;
            }
            if event != Event::None {
                return (taken, event);
            }
        }
        (taken, Event::None)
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

    /// Whether a literal is being read that goes on in the next line.
    pub fn in_string(&self) -> bool {
        matches!(self.quoting, Quoting::String | Quoting::Escaped { .. })
    }

    /// Ends the name being read, if this character would end it. The character is not taken.
    #[inline]
    fn end_name_at(&mut self, character: char) -> Event {
        let ends = matches!(
            self.syntax.class(fold(character) as i32),
            Class::Left | Class::Right | Class::Blank
        );
        if ends && !self.in_literal() { self.end_name() } else { Event::None }
    }

    #[inline]
    pub fn end_name(&mut self) -> Event {
        match self.name.take() {
            Some(start) if self.levels.open == 0 => Event::NameEnded(start),
            _ => Event::None,
        }
    }

    /// Stores a character, for which `end_name_at` has been called.
    #[inline]
    fn take(&mut self, words: &mut [i32], typed: char) -> Event {
        if self.in_literal() {
            self.take_quoted(
                words,
                if self.has_curly_quotes && is_curly(typed) { '\'' } else { typed },
            );
            return Event::None;
        }
        let character = if self.is_data { fold_data(typed) } else { fold(typed) };
        self.has_curly_quotes = is_curly(typed);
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
    fn take_ordinary(&mut self, words: &mut [i32], text: &[u8]) -> usize {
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

    /// Ends a line: its trailing blanks give way to one blank.
    /// A string goes on in the next line.
    pub fn end_line(&mut self, words: &mut [i32]) -> Event {
        let start = self.line_start;
        if self.in_string() {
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
        while self.positions.pop_if(|(offset, _)| *offset as usize > self.length).is_some() {}
        self.push(words, ' ' as i32);
        self.line_start = self.length;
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

/// The same in a data file, where a curly apostrophe is a character like any other.
#[inline]
pub fn fold_data(character: char) -> char {
    if is_curly(character) { character } else { fold(character) }
}

fn is_curly(character: char) -> bool {
    matches!(character, '\u{2018}' | '\u{2019}')
}

fn fold_unusual(character: char) -> char {
    match character {
        '\u{200b}' | '\u{feff}' => ' ',
        _ if is_curly(character) => '\'',
        '\u{2212}' => '-',
        '\u{2022}' => '.',
        _ if character.is_whitespace() => ' ',
        _ => {
            let mut upper = character.to_uppercase();
            if upper.len() == 1 { upper.next().unwrap_or(character) } else { character }
        }
    }
}
