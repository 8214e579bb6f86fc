//! A whole deck's bytes, as lines.

use super::{Encoding, SAMPLE, card_width, cut_into_cards};
use crate::units::check_length;
use std::io;

pub struct Decoded {
    /// Every line is ended by a line feed.
    pub text: String,
    pub encoding: Encoding,
    /// Why it is not all text, if it is not. What is binary holds control characters.
    pub binary: Option<String>,
    /// Anything that there was beyond the text.
    pub passed_over: Option<String>,
}

impl Decoded {
    pub fn empty(encoding: Encoding) -> Decoded {
        Decoded { text: String::new(), encoding, binary: None, passed_over: None }
    }

    /// Adds what a device has read. A binary record is kept as a zero byte, since only the whole
    /// deck can show whether it is junk that does no harm.
    pub fn add_cards(&mut self, cards: io::Result<Vec<String>>) -> io::Result<()> {
        match cards {
            // As a comment it still counts as a line.
            Ok(cards) if matches!(&cards[..], [card] if is_ctss_header(card)) => {
                self.text.extend(["; ", cards[0].trim(), "\n"])
            }
            Ok(cards) => self.text.extend(cards.iter().flat_map(|card| [card, "\n"])),
            Err(why) if why.kind() == io::ErrorKind::InvalidInput => {
                self.binary.get_or_insert_with(|| why.to_string());
                self.text += "\0\0\n";
            }
            Err(why) => return Err(why),
        }
        check_length(self.text.len())
    }
}

/// `given` is the encoding that the user has named. An error is why none of the bytes is text.
pub fn decode(bytes: &[u8], given: Option<Encoding>) -> Result<Decoded, String> {
    let (encoding, mark) = Encoding::of(bytes, given)?;
    let mut text = encoding.text(&bytes[mark..]);
    let is_utf16 = matches!(encoding, Encoding::Utf16LowFirst | Encoding::Utf16HighFirst);
    let has_odd_byte = bytes.len() % 2 == 1 && !bytes.ends_with(b"\x1a");
    if is_utf16 && (has_odd_byte || text.contains(char::REPLACEMENT_CHARACTER)) {
        return Err("it is binary and not text, or else broken UTF-16".into());
    }
    text = with_cards_as_lines(&text).unwrap_or(text);
    // CP/M and DOS end a file with Ctrl-Z, and tapes pad the last block with zeros.
    let unpadded = text.trim_end_matches(['\x1a', '\0', '\n', '\r']).len();
    if let Some(padding) = text[unpadded..].find(['\x1a', '\0']) {
        text.truncate(unpadded + padding);
    }
    if bytes.len() >= 4 && text.is_empty() && bytes[0] == 0 {
        return Err(zero_byte_in(1));
    }
    let mut text = with_line_feeds(text);
    if !text.is_empty() && !text.ends_with('\n') {
        text.push('\n');
    }
    let binary = match text.find('\0') {
        Some(zero) => Some(zero_byte_in(text[..zero].matches('\n').count() + 1)),
        None => check_controls(&text).err(),
    };
    Ok(Decoded { text, binary, ..Decoded::empty(encoding) })
}

/// Gives line ends to cards that have none. Any junk after them is left as it is.
fn with_cards_as_lines(text: &str) -> Option<String> {
    let line = text.trim_end_matches(['\x1a', '\n', '\r']);
    let is_junk = |next: char| next.is_control() && next != '\0';
    let head = &line[..line.find(is_junk).unwrap_or(line.len())];
    // Zeros may pad each card, or only the last block.
    let ways = [line, line.trim_end_matches('\0')];
    let whole = ways.into_iter().filter(|line| !line.contains(['\n', '\r']));
    if let Some((line, width)) =
        whole.filter_map(|line| Some((line, card_width(line, true)?))).next()
    {
        return Some(cut_into_cards(line, width).join("\n").trim_end_matches('\n').to_owned());
    }
    let rest = &line[head.len()..];
    let width =
        card_width(head, false).filter(|_| rest.contains('\0') || check_controls(rest).is_err())?;
    let cards = cut_into_cards(head, width);
    let junk: String = line.chars().skip(cards.len() * width).collect();
    Some(format!("{}\n{junk}", cards.join("\n")))
}

/// CTSS begins each file of a tape with a card that names it. Its words of six characters hold two
/// names, a mode, a count in binary, and the owner's problem number, such as ` M1416`, and name.
fn is_ctss_header(card: &str) -> bool {
    let card = card.trim_end().as_bytes();
    matches!(card.get(12..30), Some([b' ', b' ', b' ', b' ', b' ', _, count @ .., b' ', letter, a, b, c, d])
        if card.len() <= 36
            && count[..3].iter().all(|frame| matches!(frame, b'0' | b' '))
            && letter.is_ascii_uppercase()
            && [a, b, c, d].iter().all(|digit| digit.is_ascii_digit())
            && !card[..18].contains(&b'('))
}

/// The text with a line feed for each CR or CR LF.
pub fn with_line_feeds(text: String) -> String {
    if !text.contains('\r') {
        return text;
    }
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

pub fn zero_byte_in(line: usize) -> String {
    format!("line {line} holds a zero byte, so it is binary and not text")
}

/// Fails if a text begins with too many control characters to be one. Zeros may be padding.
pub fn check_controls(text: &str) -> Result<(), String> {
    let is_control = |byte: &u8| (1..b' ').contains(byte) && !byte.is_ascii_whitespace();
    let controls = text.bytes().take(SAMPLE).filter(is_control).count();
    if controls > 32 && controls * 12 > text.len().min(SAMPLE) {
        return Err("it is full of control characters, so it is binary and not text".into());
    }
    Ok(())
}
