//! Tokens. Each is one decimal number:
//!
//! ```text
//! after ISTKGN   address * 100 + length
//! after ISSMTB   address * 10^6 + length * 10^4 + location * 100 + table * 10 + mark
//! ```

use super::Keyword;
use crate::memory::{Address, Memory, Run};

/// Beyond this address ten digits overflow the Interdata's 32 bits.
pub const LAST_ONE_WORD_ADDRESS: u32 = 2146;
/// A two-word token keeps its last six digits in the second word, and the others in the first.
const SPLIT: u64 = 1_000_000;
pub(super) const MAX_LENGTH: u32 = 99;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Token {
    /// The string's first word, counted from 1 at the start of the program.
    pub address: u32,
    pub length: u32,
    /// All zeros unless the string is a keyword.
    pub keyword: Keyword,
    pub mark: u8,
}

/// The token array: the words from the report's IJUMP to its ISTART, which ISSMTB calls IFINSH.
#[derive(Clone, Copy)]
pub struct Tokens {
    pub run: Run,
    /// The program that the tokens point into: the words from IFIRST to IDONE.
    pub program: Run,
    /// Whether ISSMTB has been over them.
    pub is_expanded: bool,
}

impl Tokens {
    /// The words in a token of a program of this many words.
    pub(super) fn width_for(program: Run) -> u32 {
        // The last word is a line's closing blank, at which no token begins.
        if program.length <= LAST_ONE_WORD_ADDRESS + 1 { 1 } else { 2 }
    }

    #[inline]
    pub fn width(self) -> u32 {
        Tokens::width_for(self.program)
    }

    #[inline]
    pub fn len(self) -> u32 {
        self.run.length / self.width()
    }

    /// Where the `index`th token is, counting from 0.
    #[inline]
    pub fn address(self, index: u32) -> Address {
        self.run.first + index * self.width()
    }

    /// The token as it is stored.
    #[inline]
    pub fn number(self, memory: &Memory, index: u32) -> u64 {
        let first = memory.word(self.address(index)) as u64;
        if self.width() == 1 {
            first
        } else {
            first * SPLIT + memory.word(self.address(index) + 1) as u64
        }
    }

    #[inline]
    pub fn get(self, memory: &Memory, index: u32) -> Token {
        let number = self.number(memory, index);
        if !self.is_expanded {
            let address = (number / 100) as u32;
            let length = (number % 100) as u32;
            return Token { address, length, keyword: Keyword::default(), mark: 0 };
        }
        let digits = (number % 1_000_000) as u32;
        Token {
            address: (number / 1_000_000) as u32,
            length: digits / 10_000,
            keyword: Keyword {
                location: (digits / 100 % 100) as u8,
                table: (digits / 10 % 10) as u8,
            },
            mark: (digits % 10) as u8,
        }
    }

    #[inline]
    pub(super) fn set(self, memory: &mut Memory, index: u32, token: Token) {
        let mut number = u64::from(token.address) * 100 + u64::from(token.length);
        if self.is_expanded {
            let Keyword { location, table } = token.keyword;
            number = number * 10_000
                + u64::from(location) * 100
                + u64::from(table) * 10
                + u64::from(token.mark);
        }
        let first = self.address(index);
        if self.width() == 1 {
            memory.set_word(first, number as i32);
        } else {
            let halves = [(number / SPLIT) as i32, (number % SPLIT) as i32];
            memory.words_mut(Run { first, length: 2 }).copy_from_slice(&halves);
        }
    }

    /// The words of source that a token covers.
    #[inline]
    pub fn text(self, token: Token) -> Run {
        Run { first: self.program.first + (token.address - 1), length: token.length }
    }
}
