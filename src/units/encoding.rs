//! Bytes to text, however the text was saved.

use std::io;

/// Code page 37, as Latin-1.
#[rustfmt::skip]
const EBCDIC: [u8; 256] = [
    0x00, 0x01, 0x02, 0x03, 0x9c, 0x09, 0x86, 0x7f, 0x97, 0x8d, 0x8e, 0x0b, 0x0c, 0x0d, 0x0e, 0x0f,
    0x10, 0x11, 0x12, 0x13, 0x9d, 0x85, 0x08, 0x87, 0x18, 0x19, 0x92, 0x8f, 0x1c, 0x1d, 0x1e, 0x1f,
    0x80, 0x81, 0x82, 0x83, 0x84, 0x0a, 0x17, 0x1b, 0x88, 0x89, 0x8a, 0x8b, 0x8c, 0x05, 0x06, 0x07,
    0x90, 0x91, 0x16, 0x93, 0x94, 0x95, 0x96, 0x04, 0x98, 0x99, 0x9a, 0x9b, 0x14, 0x15, 0x9e, 0x1a,
    0x20, 0xa0, 0xe2, 0xe4, 0xe0, 0xe1, 0xe3, 0xe5, 0xe7, 0xf1, 0xa2, 0x2e, 0x3c, 0x28, 0x2b, 0x7c,
    0x26, 0xe9, 0xea, 0xeb, 0xe8, 0xed, 0xee, 0xef, 0xec, 0xdf, 0x21, 0x24, 0x2a, 0x29, 0x3b, 0xac,
    0x2d, 0x2f, 0xc2, 0xc4, 0xc0, 0xc1, 0xc3, 0xc5, 0xc7, 0xd1, 0xa6, 0x2c, 0x25, 0x5f, 0x3e, 0x3f,
    0xf8, 0xc9, 0xca, 0xcb, 0xc8, 0xcd, 0xce, 0xcf, 0xcc, 0x60, 0x3a, 0x23, 0x40, 0x27, 0x3d, 0x22,
    0xd8, 0x61, 0x62, 0x63, 0x64, 0x65, 0x66, 0x67, 0x68, 0x69, 0xab, 0xbb, 0xf0, 0xfd, 0xfe, 0xb1,
    0xb0, 0x6a, 0x6b, 0x6c, 0x6d, 0x6e, 0x6f, 0x70, 0x71, 0x72, 0xaa, 0xba, 0xe6, 0xb8, 0xc6, 0xa4,
    0xb5, 0x7e, 0x73, 0x74, 0x75, 0x76, 0x77, 0x78, 0x79, 0x7a, 0xa1, 0xbf, 0xd0, 0xdd, 0xde, 0xae,
    0x5e, 0xa3, 0xa5, 0xb7, 0xa9, 0xa7, 0xb6, 0xbc, 0xbd, 0xbe, 0x5b, 0x5d, 0xaf, 0xa8, 0xb4, 0xd7,
    0x7b, 0x41, 0x42, 0x43, 0x44, 0x45, 0x46, 0x47, 0x48, 0x49, 0xad, 0xf4, 0xf6, 0xf2, 0xf3, 0xf5,
    0x7d, 0x4a, 0x4b, 0x4c, 0x4d, 0x4e, 0x4f, 0x50, 0x51, 0x52, 0xb9, 0xfb, 0xfc, 0xf9, 0xfa, 0xff,
    0x5c, 0xf7, 0x53, 0x54, 0x55, 0x56, 0x57, 0x58, 0x59, 0x5a, 0xb2, 0xd4, 0xd6, 0xd2, 0xd3, 0xd5,
    0x30, 0x31, 0x32, 0x33, 0x34, 0x35, 0x36, 0x37, 0x38, 0x39, 0xb3, 0xdb, 0xdc, 0xd9, 0xda, 0x9f,
];

pub(super) const CARD_COLUMNS: usize = 80;
/// How much of a file is looked at to tell its kind.
pub(super) const SAMPLE: usize = 64 << 10;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    /// A stray byte in it is taken as Latin-1.
    Utf8,
    /// It is read just as UTF-8 is, but a character that fits one byte is written as one.
    Latin1,
    Utf16LowFirst,
    Utf16HighFirst,
    Ebcdic,
}

impl Encoding {
    /// The encoding of a file that begins with these bytes, and the length of its byte-order mark.
    pub fn of(bytes: &[u8]) -> Result<(Encoding, usize), String> {
        let sample = &bytes[..bytes.len().min(SAMPLE)];
        Ok(match sample {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
                return Err("it is UTF-32; save it as UTF-8".into());
            }
            [0xef, 0xbb, 0xbf, ..] => (Encoding::Utf8, 3),
            [0xff, 0xfe, ..] => (Encoding::Utf16LowFirst, 2),
            [0xfe, 0xff, ..] => (Encoding::Utf16HighFirst, 2),
            _ if mostly_zero(sample, 1) && !mostly_zero(sample, 0) => (Encoding::Utf16LowFirst, 0),
            _ if mostly_zero(sample, 0) && !mostly_zero(sample, 1) => (Encoding::Utf16HighFirst, 0),
            _ if is_ebcdic(sample) => (Encoding::Ebcdic, 0),
            _ if is_latin1(sample) => (Encoding::Latin1, 0),
            _ => (Encoding::Utf8, 0),
        })
    }

    pub fn extends_ascii(self) -> bool {
        matches!(self, Encoding::Utf8 | Encoding::Latin1)
    }

    /// The character that these bytes begin with, and how many it takes.
    #[inline]
    pub fn character(self, bytes: &[u8]) -> Option<(char, usize)> {
        let &first = bytes.first()?;
        Some(match self {
            Encoding::Utf8 | Encoding::Latin1 if first.is_ascii() => (first.into(), 1),
            Encoding::Utf8 | Encoding::Latin1 => {
                let valid = bytes[..bytes.len().min(4)].utf8_chunks().next()?.valid();
                let character = valid.chars().next();
                character.map_or((stray(first), 1), |character| (character, character.len_utf8()))
            }
            Encoding::Utf16LowFirst => utf16_character(bytes, u16::from_le_bytes),
            Encoding::Utf16HighFirst => utf16_character(bytes, u16::from_be_bytes),
            Encoding::Ebcdic => (ebcdic_character(EBCDIC[usize::from(first)]), 1),
        })
    }

    pub fn characters(self, mut bytes: &[u8]) -> impl Iterator<Item = char> {
        std::iter::from_fn(move || {
            let (character, length) = self.character(bytes)?;
            bytes = &bytes[length..];
            Some(character)
        })
    }

    /// Adds the bytes of a text.
    pub fn encode(self, text: &str, bytes: &mut Vec<u8>) -> io::Result<()> {
        match self {
            Encoding::Utf8 => bytes.extend_from_slice(text.as_bytes()),
            Encoding::Latin1 => {
                for character in text.chars() {
                    match u8::try_from(character) {
                        Ok(byte) => bytes.push(byte),
                        Err(_) => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
                    }
                }
            }
            Encoding::Utf16LowFirst => bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
            Encoding::Utf16HighFirst => {
                bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes))
            }
            Encoding::Ebcdic => {
                let codes: io::Result<Vec<u8>> = text.chars().map(ebcdic_code).collect();
                bytes.extend(codes?);
            }
        }
        Ok(())
    }
}

/// The text with every line ended by a line feed, or why the bytes are not text.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    let (encoding, mark) = Encoding::of(bytes)?;
    let mut text = match encoding {
        Encoding::Utf8 | Encoding::Latin1 => utf8_or_latin1(&bytes[mark..]),
        Encoding::Utf16LowFirst => utf16(&bytes[mark..], u16::from_le_bytes)?,
        Encoding::Utf16HighFirst => utf16(&bytes[mark..], u16::from_be_bytes)?,
        Encoding::Ebcdic => encoding.characters(bytes).collect(),
    };
    // CP/M and DOS end a file with Ctrl-Z, and tapes pad the last block with zeros.
    let unpadded = text.trim_end_matches(['\x1a', '\0', '\n', '\r']).len();
    if let Some(padding) = text[unpadded..].find(['\x1a', '\0']) {
        text.truncate(unpadded + padding);
    }
    let is_all_padding = bytes.len() >= 4 && text.is_empty() && bytes[0] == 0;
    if let Some(zero) = text.find('\0').or(is_all_padding.then_some(0)) {
        return Err(zero_byte_in(text[..zero].matches('\n').count() + 1));
    }
    check_controls(&text)?;
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    if !text.is_empty() && !text.ends_with('\n') {
        text.push('\n');
    }
    Ok(split_fixed_records(&text).unwrap_or(text))
}

pub(super) fn zero_byte_in(line: usize) -> String {
    format!("line {line} holds a zero byte, so it is binary and not text")
}

/// Fails if a text begins with too many control characters to be one.
pub(super) fn check_controls(text: &str) -> Result<(), String> {
    let is_control = |byte: &u8| *byte < b' ' && !byte.is_ascii_whitespace();
    let controls = text.bytes().take(SAMPLE).filter(is_control).count();
    if controls > 32 && controls * 12 > text.len().min(SAMPLE) {
        return Err("it is full of control characters, so it is binary and not text".into());
    }
    Ok(())
}

/// UTF-8, in which any stray byte is taken as Latin-1.
pub fn utf8_or_latin1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(stray));
    }
    text
}

/// Windows puts its curly apostrophes among Latin-1's control codes.
fn stray(byte: u8) -> char {
    if matches!(byte, 0x91 | 0x92) { '\'' } else { char::from(byte) }
}

/// Whether there are bytes beyond ASCII, and none of them is UTF-8.
fn is_latin1(sample: &[u8]) -> bool {
    // The sample may end within a character.
    let has_stray = str::from_utf8(sample).is_err_and(|error| error.error_len().is_some());
    has_stray && sample.utf8_chunks().all(|chunk| chunk.valid().is_ascii())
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

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, rest) = bytes.as_chunks();
    let text =
        char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<String, _>>().ok();
    text.filter(|_| matches!(rest, [] | [0x1a]))
        .ok_or_else(|| "it is binary and not text, or else broken UTF-16".into())
}

/// Whether most bytes in even (0) or odd (1) places are zero, as in UTF-16 with no mark.
fn mostly_zero(bytes: &[u8], parity: usize) -> bool {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count() * 5 > sample.len() * 2
}

fn is_ebcdic(bytes: &[u8]) -> bool {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let plain = |byte: u8| byte.is_ascii_alphanumeric() || b" ()".contains(&byte);
    let as_ebcdic = sample.iter().filter(|&&byte| plain(EBCDIC[usize::from(byte)])).count();
    let as_ascii = sample.iter().filter(|&&byte| plain(byte)).count();
    as_ebcdic > as_ascii && as_ebcdic * 5 > sample.len() * 3 && std::str::from_utf8(bytes).is_err()
}

fn ebcdic_character(latin1: u8) -> char {
    const NEXT_LINE: u8 = 0x85;
    if latin1 == NEXT_LINE { '\n' } else { char::from(latin1) }
}

fn ebcdic_code(character: char) -> io::Result<u8> {
    let code = EBCDIC.iter().position(|&latin1| char::from(latin1) == character);
    let lacking = || io::Error::other(format!("it is in EBCDIC, which has no `{character}`"));
    code.map(|code| code as u8).ok_or_else(lacking)
}

/// Whether a text with no line ends is records of 80 columns, or if not `is_whole`, begins so. Most
/// must end as a card does, in blanks or in a sequence number, lest one long line be cut up because
/// its length divides by 80.
pub(super) fn is_cards(text: &str, is_whole: bool) -> bool {
    let characters: Vec<char> = text.chars().collect();
    let (records, rest) = characters.as_chunks::<CARD_COLUMNS>();
    let ends_as_card = |record: &&[char; CARD_COLUMNS]| {
        let end = &record[CARD_COLUMNS - 2..];
        end == [' ', ' '] || end.iter().all(char::is_ascii_digit)
    };
    let cards = records.iter().filter(ends_as_card).count();
    records.len() > 1 && (rest.is_empty() || !is_whole) && cards * 2 > records.len()
}

/// Gives line ends to 80-column records that have none.
fn split_fixed_records(text: &str) -> Option<String> {
    let line =
        text.strip_suffix('\n').filter(|line| !line.contains('\n') && is_cards(line, true))?;
    let characters: Vec<char> = line.chars().collect();
    Some(characters.chunks(CARD_COLUMNS).flat_map(|record| record.iter().chain(&['\n'])).collect())
}
