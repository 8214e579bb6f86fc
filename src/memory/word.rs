//! Logical words. Read as a number, a word is a sign and a magnitude.

/// Marks a stored word as one of the Q-32's.
const LONG: u64 = 1 << 63;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WordSize {
    Ibm7090 = 36,
    /// The machine for which LISP 2 was written.
    Q32 = 48,
}

impl WordSize {
    pub fn bits(self) -> u32 {
        self as u32
    }

    pub fn sign(self) -> u64 {
        1 << (self.bits() - 1)
    }

    /// The word of as many of these bits as it has room for.
    pub fn word(self, bits: u64) -> Word {
        Word { bits: bits & ((1 << self.bits()) - 1), size: self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Word {
    pub bits: u64,
    pub size: WordSize,
}

impl Word {
    pub fn is_negative(self) -> bool {
        self.bits & self.size.sign() != 0
    }

    pub fn signed(self) -> i64 {
        let magnitude = (self.bits & !self.size.sign()) as i64;
        if self.is_negative() { -magnitude } else { magnitude }
    }

    /// The word as ISPACE and an image keep it.
    pub fn stored(self) -> u64 {
        self.bits | if self.size == WordSize::Q32 { LONG } else { 0 }
    }

    pub fn from_stored(stored: u64) -> Word {
        if stored & LONG == 0 { WordSize::Ibm7090 } else { WordSize::Q32 }.word(stored)
    }
}
