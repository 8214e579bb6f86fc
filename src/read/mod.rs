//! The READ module: from the text of a deck to characters in ISPACE.

mod card;
mod control;
mod deck;
mod inread;
mod intake;
mod source;
mod stop;
mod typed;

pub use card::{Card, Columns};
pub use control::{Control, Direction};
pub use deck::{CardReader, Deck};
pub use inread::{Expression, inread, take_expression};
pub use intake::fold;
pub use source::{Position, Source};
pub use stop::{Stop, is_padding};
pub use typed::Typed;

use crate::memory::WordSize;

/// An input-output library. Each brings keywords, and spellings that deck text may then use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Library {
    /// The LISP 2 input-output of Abrahams (1965) and Weissman (1966)
    Lisp2,
    /// Destructive streams
    Streams,
    /// The Interlisp reader, printer and files of Moore (1976)
    Interlisp,
}

impl Library {
    pub const ALL: [Library; 3] = [Library::Lisp2, Library::Streams, Library::Interlisp];

    pub fn name(self) -> &'static str {
        match self {
            Library::Lisp2 => "lisp2",
            Library::Streams => "streams",
            Library::Interlisp => "interlisp",
        }
    }

    pub fn named(name: &str) -> Option<Library> {
        Library::ALL.into_iter().find(|library| library.name().eq_ignore_ascii_case(name))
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

/// The class of each ASCII character.
const fn classes(library: Option<Library>) -> [Class; 128] {
    let (mut classes, mut code) = ([Class::Other; 128], 0);
    while code < classes.len() {
        classes[code] = match (code as u8, library) {
            (b'(', _) | (b'[', Some(Library::Interlisp)) | (b'<', Some(Library::Streams)) => {
                Class::Left
            }
            (b')', _) | (b']', Some(Library::Interlisp)) | (b'>', Some(Library::Streams)) => {
                Class::Right
            }
            (b' ' | b',', _) => Class::Blank,
            (b'.', _) => Class::Period,
            (b'\'', Some(Library::Streams)) => Class::Other,
            (b'\'', _) => Class::Quote,
            _ => Class::Other,
        };
        code += 1;
    }
    classes
}

/// The character classes of LISP 1.5, with a library's additions.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Syntax(pub Option<Library>);

impl Syntax {
    /// The class of a word of source. A character inside a literal is negated, so it is `Other`.
    #[inline(always)]
    pub fn class(self, word: i32) -> Class {
        static CLASSES: [[Class; 128]; 4] = [
            classes(Some(Library::Lisp2)),
            classes(Some(Library::Streams)),
            classes(Some(Library::Interlisp)),
            classes(None),
        ];
        let classes = &CLASSES[self.0.map_or(3, |library| library as usize)];
        classes.get(word as usize).copied().unwrap_or(Class::Other)
    }

    /// Whether a period inside a name is part of it, so that a pair's dot needs blanks.
    pub fn has_periods_in_names(self) -> bool {
        matches!(self.0, Some(Library::Lisp2 | Library::Interlisp))
    }

    /// The size of the word that an octal number spells.
    pub fn word_size(self) -> WordSize {
        if self.0 == Some(Library::Lisp2) { WordSize::Q32 } else { WordSize::Ibm7090 }
    }

    /// The character that opens and closes a string.
    pub fn string_delimiter(self) -> Option<char> {
        self.0.map(|library| match library {
            Library::Lisp2 => '#',
            Library::Streams => '\'',
            Library::Interlisp => '"',
        })
    }

    /// The character that makes the next one in a string stand for itself. Without one, a
    /// delimiter is doubled.
    pub fn string_escape(self) -> Option<char> {
        match self.0? {
            Library::Lisp2 => Some('\''),
            Library::Streams => None,
            Library::Interlisp => Some('%'),
        }
    }
}

/// The level of parentheses, as they open and close.
#[derive(Clone, Default)]
pub struct Levels {
    pub open: u32,
    /// How many right parentheses have had nothing to close.
    pub surplus: u32,
    /// The levels that Interlisp's `[` opened.
    brackets: Vec<u32>,
}

impl Levels {
    /// Opens a level, and gives its number. The outermost is 1.
    #[inline]
    pub fn left(&mut self, word: i32) -> u32 {
        self.open += 1;
        if word == '[' as i32 {
            self.brackets.push(self.open);
        }
        self.open
    }

    /// Closes a level, and gives its number: 0 if none was open. `]` closes all back to its `[`.
    #[inline]
    pub fn right(&mut self, word: i32) -> u32 {
        let level = if word == ']' as i32 {
            self.brackets.last().copied().unwrap_or(self.open.min(1))
        } else {
            self.open
        };
        self.brackets.pop_if(|bracket| *bracket == level);
        self.surplus += u32::from(level == 0);
        self.open = level.saturating_sub(1);
        level
    }
}

/// Whether a name is a label of the streams library, such as `%L1=`.
pub fn is_label(name: &[i32], syntax: Syntax) -> bool {
    let digits = name
        .strip_prefix(&['%' as i32, 'L' as i32])
        .and_then(|rest| rest.strip_suffix(&['=' as i32]));
    let is_digit = |word: &i32| ('0' as i32..='9' as i32).contains(word);
    syntax.0 == Some(Library::Streams)
        && digits.is_some_and(|digits| !digits.is_empty() && digits.iter().all(is_digit))
}
