//! How text is spelled, in LISP 1.5 itself and under each library.

use crate::memory::WordSize;
use clap::ValueEnum;

/// A library. Each brings keywords, and spellings that deck text may then use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Library {
    /// The LISP 2 input-output of Abrahams (1965) and Weissman (1966)
    Lisp2,
    /// Destructive streams
    Streams,
    /// The Interlisp reader, printer and files of Moore (1976)
    Interlisp,
    /// Stanford's LISP/360, on which REDUCE 2 runs
    Lisp360,
}

impl Library {
    pub fn name(self) -> &'static str {
        match self {
            Library::Lisp2 => "lisp2",
            Library::Streams => "streams",
            Library::Interlisp => "interlisp",
            Library::Lisp360 => "lisp360",
        }
    }

    pub fn all() -> impl Iterator<Item = Library> {
        Library::value_variants().iter().copied()
    }

    pub fn named(name: &str) -> Option<Library> {
        Library::all().find(|library| library.name().eq_ignore_ascii_case(name))
    }
}

/// What a stored character does in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Left,
    Right,
    Blank,
    Period,
    /// `'`, where it is short for QUOTE.
    Quote,
    Other,
}

/// All that the reader and the printer must know of a library. No field has a default, so a new
/// library does not compile until it has given each one.
pub struct Notation {
    /// The class of each ASCII character.
    classes: [Class; 128],
    /// A period inside a name is part of it, so a pair's dot needs blanks.
    pub has_periods_in_names: bool,
    /// The character that makes the next one part of a name.
    pub name_escape: Option<char>,
    pub numerals: Numerals,
    /// The size of the word that an octal number spells.
    pub word_size: WordSize,
    pub strings: Option<Strings>,
    /// Shared structure is labelled `%L1=`, and referred to as `%L1`.
    pub has_labels: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Numerals {
    /// Section 4.1 of the manual: `7Q2` is a logical word.
    Lisp15,
    /// `.5` is a float, and `17Q` an integer.
    Interlisp,
}

#[derive(Clone, Copy)]
pub struct Strings {
    /// The character that opens and closes a string.
    pub delimiter: char,
    /// The character that makes the next one stand for itself. Without one, a delimiter is doubled.
    pub escape: Option<char>,
    /// A string that goes on in the next line holds a line feed there.
    pub keeps_line_ends: bool,
    pub prefix: Option<Prefix>,
}

/// What a `%` before a string means.
#[derive(Clone, Copy, PartialEq)]
pub enum Prefix {
    /// `%#A B#` is the name `A B`.
    Name,
    /// `%9'AB'` is a string with room for 9 characters.
    Capacity,
}

static LISP15: Notation = Notation {
    classes: classes(&[(b'\'', Class::Quote)]),
    has_periods_in_names: false,
    name_escape: None,
    numerals: Numerals::Lisp15,
    word_size: WordSize::Ibm7090,
    strings: None,
    has_labels: false,
};

static LISP2: Notation = Notation {
    classes: classes(&[(b'\'', Class::Quote)]),
    has_periods_in_names: true,
    name_escape: None,
    numerals: Numerals::Lisp15,
    word_size: WordSize::Q32,
    strings: Some(Strings {
        delimiter: '#',
        escape: Some('\''),
        keeps_line_ends: false,
        prefix: Some(Prefix::Name),
    }),
    has_labels: false,
};

static STREAMS: Notation = Notation {
    classes: classes(&[(b'<', Class::Left), (b'>', Class::Right)]),
    has_periods_in_names: false,
    name_escape: None,
    numerals: Numerals::Lisp15,
    word_size: WordSize::Ibm7090,
    strings: Some(Strings {
        delimiter: '\'',
        escape: None,
        keeps_line_ends: false,
        prefix: Some(Prefix::Capacity),
    }),
    has_labels: true,
};

static INTERLISP: Notation = Notation {
    classes: classes(&[(b'\'', Class::Quote), (b'[', Class::Left), (b']', Class::Right)]),
    has_periods_in_names: true,
    name_escape: Some('%'),
    numerals: Numerals::Interlisp,
    word_size: WordSize::Ibm7090,
    strings: Some(Strings {
        delimiter: '"',
        escape: Some('%'),
        keeps_line_ends: true,
        prefix: None,
    }),
    has_labels: false,
};

/// The parentheses, blank, comma and period that every notation has, and these others.
const fn classes(mut others: &[(u8, Class)]) -> [Class; 128] {
    let mut classes = [Class::Other; 128];
    classes[b'(' as usize] = Class::Left;
    classes[b')' as usize] = Class::Right;
    classes[b' ' as usize] = Class::Blank;
    classes[b',' as usize] = Class::Blank;
    classes[b'.' as usize] = Class::Period;
    while let [(character, class), rest @ ..] = others {
        classes[*character as usize] = *class;
        others = rest;
    }
    classes
}

/// The syntax in force: that of a library, or of LISP 1.5 itself.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Syntax(pub Option<Library>);

impl Syntax {
    #[inline]
    pub fn notation(self) -> &'static Notation {
        match self.0 {
            None | Some(Library::Lisp360) => &LISP15,
            Some(Library::Lisp2) => &LISP2,
            Some(Library::Streams) => &STREAMS,
            Some(Library::Interlisp) => &INTERLISP,
        }
    }

    /// The class of a word of source. A character inside a literal is negated, so it is `Other`.
    #[inline]
    pub fn class(self, word: i32) -> Class {
        self.notation().classes.get(word as usize).copied().unwrap_or(Class::Other)
    }

    pub fn has_periods_in_names(self) -> bool {
        self.notation().has_periods_in_names
    }

    pub fn word_size(self) -> WordSize {
        self.notation().word_size
    }

    pub fn string_delimiter(self) -> Option<char> {
        Some(self.notation().strings?.delimiter)
    }

    pub fn string_escape(self) -> Option<char> {
        self.notation().strings?.escape
    }

    pub fn string_prefix(self) -> Option<Prefix> {
        self.notation().strings?.prefix
    }

    /// Whether a name is a label, such as `%L1=`.
    #[inline]
    pub fn is_label(self, name: &[i32]) -> bool {
        let is_digit = |word: &i32| ('0' as i32..='9' as i32).contains(word);
        self.notation().has_labels
            && name
                .strip_prefix(&['%' as i32, 'L' as i32])
                .and_then(|rest| rest.strip_suffix(&['=' as i32]))
                .is_some_and(|digits| !digits.is_empty() && digits.iter().all(is_digit))
    }
}
