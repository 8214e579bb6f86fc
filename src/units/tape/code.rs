//! The code of a file on a tape, and the cards that its blocks hold.

use super::blocking::{Blocking, Straddling, suits_no_card, variable_records};
use super::container::{Container, Contents, Medium};
use super::labels::Reel;
use crate::units::encoding::bcd::{self, Parity};
use crate::units::encoding::{CARD_COLUMNS, Encoding, SAMPLE, check_controls, with_line_feeds};
use std::io;

#[derive(Clone, Copy)]
pub struct Code {
    pub encoding: Encoding,
    parity_track: ParityTrack,
    blocking: Blocking,
}

/// What the parity of a seven-track file says of its blocks.
#[derive(Clone, Copy, PartialEq)]
enum ParityTrack {
    /// The image has none, so a block is text if it looks so.
    Absent,
    /// As is usual: text was written in BCD mode, and what has odd parity is binary.
    EvenIsText,
    /// It was all written in binary mode, but is cards.
    OddIsText,
}

/// Why a block gives no cards.
#[derive(Clone, Copy, PartialEq)]
pub enum NotText {
    Binary,
    ParityError,
}

impl Code {
    /// Tells the code of the file that holds a position, from the blocks around that. One block is
    /// seldom enough: a short card in BCD may be good ASCII too.
    pub fn guess(reel: Reel, file: &mut dyn Medium, within: u64, given: Option<Encoding>) -> Code {
        let container = reel.container;
        let mut start = within;
        let mut size = None;
        while let Ok(block) = container.previous(file, start)
            && let Contents::Data(bytes) | Contents::Misread(bytes) = &block.contents
            && !reel.is_label(file, &block)
        {
            // Only a file's beginning leads to its label, or to the edges of cards that straddle.
            let may_straddle = size.replace(bytes.len()).is_none_or(|size| size == bytes.len())
                && suits_no_card(bytes.len());
            let is_near = within - start < SAMPLE as u64 / 16;
            if !(is_near || may_straddle || reel.is_labelled) {
                break;
            }
            start = block.start;
        }
        let mut blocks = Vec::new();
        let mut position = start;
        // Any damage is reported when reading comes to it.
        while position - start < SAMPLE as u64
            && let Ok(block) = container.next(file, position)
        {
            match block.contents {
                Contents::Data(bytes) => blocks.push(bytes),
                Contents::Misread(_) => {}
                Contents::Mark | Contents::End => break,
            }
            position = block.end;
        }
        let records: Option<Vec<_>> = blocks.iter().map(|block| variable_records(block)).collect();
        if let Some(records) = records.filter(|records| !records.is_empty()) {
            let texts: Vec<_> = records.iter().map(|records| records.concat()).collect();
            return Code {
                blocking: Blocking::Variable,
                ..Code::of_blocks(&texts, container, given)
            };
        }
        let mut code = Code::of_blocks(&blocks, container, given);
        if let Some(length) = reel.record_length(file, start)
            && blocks.iter().all(|block| block.len().is_multiple_of(length))
        {
            code.blocking = Blocking::Fixed { length };
        }
        code
    }

    fn of_blocks(blocks: &[Vec<u8>], container: Container, given: Option<Encoding>) -> Code {
        let with_parity = |wanted| -> Vec<u8> {
            // Less than a word may have one parity by chance.
            let long = blocks.iter().filter(|block| block.len() >= bcd::WORD);
            long.filter(|block| bcd::parity(block) == Some(wanted)).flatten().copied().collect()
        };
        let all = blocks.concat();
        let [even, odd] = [Parity::Even, Parity::Odd].map(with_parity);
        let has_parity_track =
            bcd::has_parity_track(&all) && (even.len() + odd.len()) * 2 > all.len();
        let frames = if has_parity_track && !even.is_empty() { &even } else { &all };
        // Octal 100 is a zero with odd parity, and binary words are full of those.
        let is_seven_track = container == Container::P7b
            || has_parity_track && odd.len() >= CARD_COLUMNS && odd.contains(&0o100);
        let encoding = match Encoding::of(frames, given) {
            Ok((code, _)) if code.is_bcd() => code,
            _ if is_seven_track => bcd::likelier_code(frames),
            _ => Encoding::of(&without_binary(blocks), given)
                .map_or(Encoding::Utf8, |(code, _)| code),
        };
        let parity_track = if !has_parity_track {
            ParityTrack::Absent
        } else if even.is_empty() && bcd::are_cards(&odd, encoding) {
            ParityTrack::OddIsText
        } else {
            ParityTrack::EvenIsText
        };
        let texts: Vec<_> = blocks.iter().map(|block| encoding.text(block)).collect();
        Code { encoding, parity_track, blocking: Blocking::guess(&texts, encoding) }
    }

    pub fn straddling(self) -> Option<Straddling> {
        match self.blocking {
            Blocking::Straddling(straddling) => Some(straddling),
            _ => None,
        }
    }

    /// Whether a block's bytes are its lines, side by side, in ASCII or the like.
    pub fn is_plain(self) -> bool {
        self.encoding.extends_ascii()
            && !matches!(self.blocking, Blocking::Variable | Blocking::Straddling(_))
    }

    /// The lines in a block: one, or several cards, or text with its own line ends.
    pub fn cards(self, block: &[u8]) -> Result<Vec<String>, NotText> {
        if self.blocking == Blocking::Variable
            && let Some(records) = variable_records(block)
        {
            return checked(records.iter().map(|record| self.encoding.text(record)).collect());
        }
        if self.straddling().is_some_and(|straddling| block.len() >= straddling.size) {
            return self.straddling_cards(block);
        }
        let text = self.text(block)?;
        let unpadded = text.trim_end_matches(['\0', '\x1a']);
        checked(if unpadded.contains(['\n', '\r']) {
            with_line_feeds(unpadded.into()).lines().map(String::from).collect()
        } else {
            self.blocking.cards(&text, self.encoding).unwrap_or_else(|| vec![unpadded.to_owned()])
        })
    }

    /// The cards in some bytes of a file whose cards straddle, from the beginning of one.
    pub fn straddling_cards(self, bytes: &[u8]) -> Result<Vec<String>, NotText> {
        let text = self.text(bytes)?;
        checked(self.straddling().map_or(Vec::new(), |straddling| straddling.cards(&text)))
    }

    fn text(self, block: &[u8]) -> Result<String, NotText> {
        if !self.encoding.is_bcd() {
            let text = self.encoding.text(block);
            return Ok(text.strip_prefix('\u{feff}').map(String::from).unwrap_or(text));
        }
        let is_text = match (self.parity_track, bcd::parity(block)) {
            (ParityTrack::Absent, _) => {
                bcd::could_be(block) && bcd::is_printable(block, self.encoding)
            }
            (_, None) => return Err(NotText::ParityError),
            (_, Some(Parity::Even)) => true,
            (ParityTrack::EvenIsText, Some(Parity::Odd)) => false,
            (ParityTrack::OddIsText, Some(Parity::Odd)) => bcd::is_printable(block, self.encoding),
        };
        if !is_text {
            return Err(NotText::Binary);
        }
        let filled = block.iter().rposition(|&frame| !bcd::is_filler(frame));
        Ok(self.encoding.text(&block[..filled.map_or(0, |last| last + 1)]))
    }

    /// Whether a block is part of a text file that was cut into blocks of one size, and its last
    /// line goes on in the next.
    pub fn runs_on(self, block: &[u8]) -> bool {
        let is_round = block.len().is_multiple_of(128) || block.len().is_multiple_of(CARD_COLUMNS);
        is_round && self.blocking != Blocking::Variable && {
            let text = self.encoding.text(block);
            let unblanked = text.trim_end_matches(' ');
            text.contains(['\n', '\r']) && !unblanked.ends_with(['\n', '\0', '\x1a'])
        }
    }

    /// A line as a block in this code.
    pub fn encode(self, line: &str) -> io::Result<Vec<u8>> {
        let mut block = Vec::new();
        if self.encoding.extends_ascii() {
            self.encoding.encode(line, &mut block)?;
        } else {
            self.encoding.encode(&format!("{line:CARD_COLUMNS$}"), &mut block)?;
        }
        if self.encoding.is_bcd() && self.parity_track != ParityTrack::Absent {
            block.iter_mut().for_each(|frame| *frame = bcd::with_even_parity(*frame));
        }
        Ok(block)
    }
}

fn checked(cards: Vec<String>) -> Result<Vec<String>, NotText> {
    if cards.iter().any(|card| card.contains('\0')) || check_controls(&cards.concat()).is_err() {
        return Err(NotText::Binary);
    }
    Ok(cards)
}

/// The bytes of the first block, and of the others until one is binary in any code.
fn without_binary(blocks: &[Vec<u8>]) -> Vec<u8> {
    let is_binary = |block: &Vec<u8>| {
        [Encoding::Utf8, Encoding::Cp037]
            .iter()
            .all(|code| check_controls(&code.text(block)).is_err())
    };
    let count = blocks.iter().skip(1).take_while(|block| !is_binary(block)).count();
    blocks[..blocks.len().min(1 + count)].concat()
}
