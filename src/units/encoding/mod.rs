//! Bytes to text, however the text was saved. Decks, disc files and tapes all come through here.

pub(super) mod bcd;
mod cards;
mod code_pages;
mod lines;

pub(super) use cards::*;
pub use lines::{Decoded, decode};
pub(super) use lines::{check_controls, with_line_feeds, zero_byte_in};

use clap::ValueEnum;
use std::{fmt, io};

/// How much of a file is looked at to tell its kind.
pub(super) const SAMPLE: usize = 64 << 10;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Encoding {
    // A stray byte in it is taken as Latin-1.
    #[value(name = "utf-8", alias = "utf8", alias = "ascii")]
    Utf8,
    // It is read just as UTF-8 is, but a character that fits one byte is written as one.
    #[value(name = "latin-1", alias = "latin1", alias = "iso-8859-1")]
    Latin1,
    #[value(name = "windows-1252", alias = "cp1252")]
    Windows1252,
    #[value(name = "utf-16le")]
    Utf16LowFirst,
    #[value(name = "utf-16be")]
    Utf16HighFirst,
    #[value(alias = "ebcdic", alias = "cp37", alias = "ibm037", alias = "ibm-037")]
    Cp037,
    #[value(alias = "ibm500", alias = "ibm-500")]
    Cp500,
    #[value(alias = "ibm1047", alias = "ibm-1047")]
    Cp1047,
    // The 7090's codes, with the blank as octal 20 and as 60.
    BcdTape,
    BcdCore,
}

impl fmt::Display for Encoding {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.to_possible_value().map_or(Ok(()), |value| out.write_str(value.get_name()))
    }
}

impl Encoding {
    /// The encoding of a file that begins with these bytes, and the length of its byte-order mark.
    /// A job's own files are UTF-8, so what the user has `given` holds only for a file that is not
    /// that, and has no mark.
    pub(super) fn of(bytes: &[u8], given: Option<Encoding>) -> Result<(Encoding, usize), String> {
        let sample = &bytes[..bytes.len().min(SAMPLE)];
        let guess = match sample {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
                return Err("it is UTF-32; save it as UTF-8".into());
            }
            [0xef, 0xbb, 0xbf, ..] => return Ok((Encoding::Utf8, 3)),
            [0xff, 0xfe, ..] => return Ok((Encoding::Utf16LowFirst, 2)),
            [0xfe, 0xff, ..] => return Ok((Encoding::Utf16HighFirst, 2)),
            _ if is_half_zero(sample, 1) => Encoding::Utf16LowFirst,
            _ if is_half_zero(sample, 0) => Encoding::Utf16HighFirst,
            _ if has_stray(sample) && is_ebcdic(sample) => Encoding::Cp037,
            _ if is_latin1(sample) => Encoding::Latin1,
            _ => bcd::recognize(sample).unwrap_or(Encoding::Utf8),
        };
        let is_utf8 = guess == Encoding::Utf8 && !has_stray(sample);
        let could_be_bcd = || bcd::could_be(sample) && !sample.ends_with(b"\n");
        let given = given.filter(|given| !is_utf8 || given.is_bcd() && could_be_bcd());
        Ok((given.unwrap_or(guess), 0))
    }

    pub(super) fn extends_ascii(self) -> bool {
        matches!(self, Encoding::Utf8 | Encoding::Latin1 | Encoding::Windows1252)
    }

    pub(super) fn is_bcd(self) -> bool {
        matches!(self, Encoding::BcdTape | Encoding::BcdCore)
    }

    /// The character that these bytes begin with, and how many it takes.
    #[inline]
    pub(super) fn character(self, bytes: &[u8]) -> Option<(char, usize)> {
        let &first = bytes.first()?;
        Some(match self {
            Encoding::Utf8 | Encoding::Latin1 if first.is_ascii() => (first.into(), 1),
            Encoding::Utf8 | Encoding::Latin1 => {
                let valid = bytes[..bytes.len().min(4)].utf8_chunks().next()?.valid();
                let character = valid.chars().next();
                character.map_or((stray(first), 1), |character| (character, character.len_utf8()))
            }
            Encoding::Windows1252 => (code_pages::windows_1252(first), 1),
            Encoding::Utf16LowFirst => utf16_character(bytes, u16::from_le_bytes),
            Encoding::Utf16HighFirst => utf16_character(bytes, u16::from_be_bytes),
            Encoding::Cp037 | Encoding::Cp500 | Encoding::Cp1047 => {
                (code_pages::ebcdic(self, first), 1)
            }
            Encoding::BcdTape | Encoding::BcdCore => (bcd::character(self, first), 1),
        })
    }

    pub(super) fn characters(self, mut bytes: &[u8]) -> impl Iterator<Item = char> {
        std::iter::from_fn(move || {
            let (character, length) = self.character(bytes)?;
            bytes = &bytes[length..];
            Some(character)
        })
    }

    pub(super) fn text(self, bytes: &[u8]) -> String {
        match self {
            Encoding::Utf8 | Encoding::Latin1 => utf8_or_latin1(bytes),
            _ => self.characters(bytes).collect(),
        }
    }

    /// Adds the bytes of a text.
    pub(super) fn encode(self, text: &str, bytes: &mut Vec<u8>) -> io::Result<()> {
        match self {
            Encoding::Utf8 => bytes.extend_from_slice(text.as_bytes()),
            Encoding::Latin1 => {
                for character in text.chars() {
                    let apostrophe =
                        [0x91, 0x92].into_iter().find(|&byte| stray(byte) == character);
                    match apostrophe.or(u8::try_from(character).ok()) {
                        Some(byte) => bytes.push(byte),
                        None => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
                    }
                }
            }
            Encoding::Utf16LowFirst => bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
            Encoding::Utf16HighFirst => {
                bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes))
            }
            _ => {
                let codes: io::Result<Vec<u8>> = text.chars().map(|next| self.byte(next)).collect();
                bytes.extend(codes?);
            }
        }
        Ok(())
    }

    /// For an encoding that has one byte to a character.
    fn byte(self, character: char) -> io::Result<u8> {
        let byte = match self {
            Encoding::BcdTape | Encoding::BcdCore => bcd::frame(self, character),
            _ => (0..=u8::MAX).rfind(|&byte| self.character(&[byte]) == Some((character, 1))),
        };
        byte.ok_or_else(|| io::Error::other(format!("it is in {self}, which has no `{character}`")))
    }
}

/// UTF-8, in which any stray byte is taken as Latin-1.
pub fn utf8_or_latin1(bytes: &[u8]) -> String {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(stray));
    }
    text
}

/// Windows puts its curly apostrophes among Latin-1's control codes.
fn stray(byte: u8) -> char {
    if matches!(byte, 0x91 | 0x92) { code_pages::windows_1252(byte) } else { char::from(byte) }
}

/// Whether some bytes are not UTF-8. The sample may end within a character.
fn has_stray(sample: &[u8]) -> bool {
    str::from_utf8(sample).is_err_and(|error| error.error_len().is_some() || sample.len() < SAMPLE)
}

/// Whether there are bytes beyond ASCII, and none of them is UTF-8.
fn is_latin1(sample: &[u8]) -> bool {
    has_stray(sample) && sample.utf8_chunks().all(|chunk| chunk.valid().is_ascii())
}

fn utf16_character(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (char, usize) {
    let units = bytes.as_chunks().0.iter().copied().map(unit);
    match char::decode_utf16(units).next() {
        Some(Ok(character)) => (character, 2 * character.len_utf16()),
        Some(Err(_)) => (char::REPLACEMENT_CHARACTER, 2),
        // An odd byte at the end, such as DOS's Ctrl-Z.
        None => (bytes[0].into(), 1),
    }
}

/// Whether most bytes in even (0) or odd (1) places are zero, and far fewer of the others, as in
/// UTF-16 with no mark. Padding has zeros in both.
fn is_half_zero(sample: &[u8], place: usize) -> bool {
    let zeros = |place| sample.iter().skip(place).step_by(2).filter(|&&byte| byte == 0).count();
    let pairs = sample.as_chunks().0.iter().filter(|&&pair| pair == [0, 0]).count();
    let [here, there] = [place, 1 - place].map(|place| zeros(place) - pairs);
    here * 5 > (sample.len() - 2 * pairs) * 2 && here > 2 * there
}

/// Junk after a deck must not hide its code, so what comes before any junk is tried alone too.
fn is_ebcdic(sample: &[u8]) -> bool {
    let is_so = |sample: &[u8]| {
        let is_plain = |next: &char| next.is_ascii_alphanumeric() || " ()".contains(*next);
        let as_ebcdic = Encoding::Cp037.characters(sample).filter(is_plain).count();
        let as_ascii = sample.iter().map(|&byte| char::from(byte)).filter(is_plain).count();
        let unpadded = sample.iter().filter(|&&byte| byte != 0).count();
        as_ebcdic > as_ascii && as_ebcdic * 5 > unpadded * 3
    };
    let is_junk = |next: char| next.is_control() && !next.is_ascii_whitespace() && next != '\0';
    let head =
        &sample[..Encoding::Cp037.characters(sample).take_while(|&next| !is_junk(next)).count()];
    is_so(sample) || head.len() >= 16 && has_stray(head) && is_so(head)
}
