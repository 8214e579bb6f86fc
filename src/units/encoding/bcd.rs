//! The 7090's six-bit characters, as a seven-track tape holds them: one to a byte, with the parity
//! track as bit 6.
//!
//! There are two codes. Memory had the blank as octal 60, and a tape had it as 20: in BCD mode the
//! channel turned one into the other. So `A` is 21 in the core code, and 61 in the tape code.
//!
//! The 7090 printed only 48 characters. The others here are SIMH's, which has the colon as octal 15
//! and `[` as 35 in memory. But the tapes that survive in the core code are CTSS's, whose colon is
//! 35. So in that code, and not in the tape code, these two change places.

use super::Encoding;

/// The characters in a word of the 7090.
pub const WORD: usize = 6;
const DATA: u8 = 0o77;
const PARITY: u8 = 0o100;
/// It may end a card within a block.
pub const RECORD_MARK: char = '‡';
/// CTSS fills the last word of a record with this, in both codes.
const FILLER: u8 = 0o57;

#[rustfmt::skip]
const TAPE_CODE: [char; 64] = [
    ' ', '1', '2', '3', '4', '5', '6', '7', '8', '9', '0', '=', '\'', ':', '>', '{',
    ' ', '/', 'S', 'T', 'U', 'V', 'W', 'X', 'Y', 'Z', '‡', ',', '(', '~', '\\', '"',
    '-', 'J', 'K', 'L', 'M', 'N', 'O', 'P', 'Q', 'R', '!', '$', '*', ']', ';', '_',
    '+', 'A', 'B', 'C', 'D', 'E', 'F', 'G', 'H', 'I', '?', '.', ')', '[', '<', '}',
];

#[rustfmt::skip]
const CORE_CODE: [char; 64] = [
    '0', '1', '2', '3', '4', '5', '6', '7', '8', '9', '^', '=', '\'', '[', '>', '{',
    '+', 'A', 'B', 'C', 'D', 'E', 'F', 'G', 'H', 'I', '?', '.', ')', ':', '<', '}',
    '-', 'J', 'K', 'L', 'M', 'N', 'O', 'P', 'Q', 'R', '!', '$', '*', ']', ';', '_',
    ' ', '/', 'S', 'T', 'U', 'V', 'W', 'X', 'Y', 'Z', '‡', ',', '(', '~', '\\', '"',
];

fn table(code: Encoding) -> &'static [char; 64] {
    if code == Encoding::BcdTape { &TAPE_CODE } else { &CORE_CODE }
}

pub fn character(code: Encoding, frame: u8) -> char {
    table(code)[usize::from(frame & DATA)]
}

/// Without its parity.
pub fn frame(code: Encoding, character: char) -> Option<u8> {
    let character = character.to_ascii_uppercase();
    // The tape code's first blank is no frame at all, and cannot be written.
    table(code).iter().rposition(|&other| other == character).map(|frame| frame as u8)
}

pub fn is_filler(frame: u8) -> bool {
    frame & DATA == FILLER
}

/// BCD mode wrote even parity, and binary mode odd.
#[derive(Clone, Copy, PartialEq)]
pub enum Parity {
    Even,
    Odd,
}

/// The parity that all the frames have, if they agree.
pub fn parity(frames: &[u8]) -> Option<Parity> {
    let of =
        |frame: &u8| if frame.count_ones().is_multiple_of(2) { Parity::Even } else { Parity::Odd };
    let first = of(frames.first()?);
    frames.iter().all(|frame| frame.is_ascii() && of(frame) == first).then_some(first)
}

pub fn with_even_parity(frame: u8) -> u8 {
    if frame.count_ones().is_multiple_of(2) { frame } else { frame | PARITY }
}

/// Some images leave the parity track out.
pub fn has_parity_track(frames: &[u8]) -> bool {
    frames.iter().any(|frame| frame & PARITY != 0)
}

/// Whether bytes could be frames: they have one parity, or no parity track.
pub fn could_be(bytes: &[u8]) -> bool {
    parity(bytes).is_some() || bytes.iter().all(|&byte| byte <= DATA)
}

fn count(frames: &[u8], code: Encoding, wanted: impl Fn(char) -> bool) -> usize {
    frames.iter().filter(|&&frame| frame != 0 && wanted(character(code, frame))).count()
}

/// The code in which frames have more blanks, or else begin with a left parenthesis and not a right.
pub fn likelier_code(frames: &[u8]) -> Encoding {
    let [tape, core] = [Encoding::BcdTape, Encoding::BcdCore];
    let blanks = |code| count(frames, code, |character| character == ' ');
    let in_core = frames.iter().map(|&frame| character(core, frame));
    let opens_in_core = || in_core.into_iter().find(|next| matches!(next, '(' | ')')) == Some('(');
    // Each code's blank is the other's `+`, so a narrow lead shows nothing.
    if blanks(core) > 2 * blanks(tape) + 2 {
        core
    } else if blanks(tape) > 2 * blanks(core) + 2 || !opens_in_core() {
        tape
    } else {
        core
    }
}

/// Whether nearly all the frames are characters of the 7090's printer.
pub fn is_printable(frames: &[u8], code: Encoding) -> bool {
    let is_odd = |next: char| !next.is_ascii_alphanumeric() && !" +-*/=.,$'()_".contains(next);
    count(frames, code, is_odd) * 10 <= frames.len()
}

/// Whether frames that were written in binary mode are cards all the same.
pub fn are_cards(frames: &[u8], code: Encoding) -> bool {
    let zeros = frames.iter().filter(|&&frame| frame & DATA == 0).count();
    let blanks = count(frames, code, |character| character == ' ');
    is_printable(frames, code) && blanks * 10 >= frames.len() && zeros * 5 <= frames.len()
}

/// The code of bytes that are plainly BCD, and not ASCII.
pub fn recognize(bytes: &[u8]) -> Option<Encoding> {
    const SHORTEST_CARD: usize = 72;
    if !could_be(bytes) {
        return None;
    }
    let code = likelier_code(bytes);
    let is_control = |byte: &&u8| **byte != 0 && **byte < b' ' && !byte.is_ascii_whitespace();
    let controls = bytes.iter().filter(is_control).count();
    let zeros = bytes.iter().filter(|&&byte| byte == 0).count();
    // With its parity a card can be all printable ASCII, but its blanks are then rows of P or 0.
    let text = code.text(bytes);
    let is_card = has_parity_track(bytes)
        && bytes.len() >= SHORTEST_CARD
        && !bytes.ends_with(b"\n")
        && text.contains("        ")
        && are_cards(bytes, code);
    let is_not_ascii = controls >= 2 && controls * 50 >= bytes.len() && zeros * 3 <= bytes.len();
    let is_text = bytes.len() >= WORD && text.contains([' ', '(']) && is_printable(bytes, code);
    (is_card || is_not_ascii && is_text).then_some(code)
}
