//! How text is spelled, in LISP 1.5 itself and under each library.

use crate::memory::WordSize;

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

/// All that the reader and the printer must know of a library.
pub struct Notation {
    /// The class of each ASCII character.
    pub classes: [Class; 128],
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

impl Notation {
    pub const LISP15: Notation = Notation {
        classes: Notation::classes(&[(b'\'', Class::Quote)]),
        has_periods_in_names: false,
        name_escape: None,
        numerals: Numerals::Lisp15,
        word_size: WordSize::Ibm7090,
        strings: None,
        has_labels: false,
    };

    /// The parentheses, blank, comma and period that every notation has, and these others.
    pub const fn classes(mut others: &[(u8, Class)]) -> [Class; 128] {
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

    pub fn syntax(&'static self) -> Syntax {
        Syntax(self)
    }
}

/// The notation in force, as the stages pass it about.
#[derive(Clone, Copy)]
pub struct Syntax(&'static Notation);

impl Default for Syntax {
    fn default() -> Syntax {
        Syntax(&Notation::LISP15)
    }
}

impl Syntax {
    #[inline]
    pub fn notation(self) -> &'static Notation {
        self.0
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
