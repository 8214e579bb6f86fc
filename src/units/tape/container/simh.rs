//! SIMH's container (Supnik, "SIMH Magtape Representation and Handling", 2022).
//!
//! Each record lies between two copies of a word, and is padded to an even number of bytes. The word
//! has 32 bits, low byte first: the top four are the record's class, and the rest its length. A
//! *marker* is one word alone.

use super::{Block, Container, Contents, MAX_BLOCK, Medium, bytes_at};
use std::io;

pub const MARK: u32 = 0;
const END_OF_MEDIUM: u32 = 0xffff_ffff;
const ERASE_GAP: u32 = 0xffff_fffe;
/// A block that was written over a gap may leave two bytes of one. This is how they read, going
/// forward, with the whole gap after them.
const HALF_GAP: u32 = 0xfffe_ffff;

#[derive(Clone, Copy, PartialEq)]
enum Class {
    Mark,
    GoodRecord,
    BadRecord,
    /// A description of the tape, or a private or reserved record. It is passed over.
    OtherRecord,
    /// An erase gap, or a private or reserved marker. It is passed over.
    OtherMarker,
}

fn class(word: u32) -> Class {
    match word >> 28 {
        0 if word == MARK => Class::Mark,
        0 => Class::GoodRecord,
        8 => Class::BadRecord,
        7 | 15 => Class::OtherMarker,
        _ => Class::OtherRecord,
    }
}

fn length(word: u32) -> u32 {
    word & 0x0fff_ffff
}

/// The bytes that the record or marker with this word takes up.
fn extent(word: u32) -> u64 {
    match class(word) {
        Class::Mark | Class::OtherMarker => 4,
        _ => u64::from(length(word)).next_multiple_of(2) + 8,
    }
}

fn damaged(position: u64) -> io::Error {
    Container::Simh.damaged(position)
}

fn word_at(file: &mut dyn Medium, position: u64) -> io::Result<u32> {
    match bytes_at(file, position, 4)?[..] {
        [] => Ok(END_OF_MEDIUM),
        [a, b, c, d] => Ok(u32::from_le_bytes([a, b, c, d])),
        _ => Err(damaged(position)),
    }
}

/// What lies at `start`, and should begin and end with `word`. `None` if it is to be passed over.
fn block(file: &mut dyn Medium, start: u64, word: u32) -> io::Result<Option<Block>> {
    let end = start + extent(word);
    let contents = match class(word) {
        Class::Mark => Contents::Mark,
        Class::GoodRecord => Contents::Data(data(file, start, word)?),
        Class::BadRecord => Contents::Misread(data(file, start, word)?),
        Class::OtherMarker => return Ok(None),
        Class::OtherRecord => {
            let is_whole = [start, end - 4].iter().all(|&at| word_at(file, at).ok() == Some(word));
            return if is_whole { Ok(None) } else { Err(damaged(start)) };
        }
    };
    Ok(Some(Block { contents, start, end }))
}

fn data(file: &mut dyn Medium, start: u64, word: u32) -> io::Result<Vec<u8>> {
    if length(word) > MAX_BLOCK {
        return Err(damaged(start));
    }
    let mut bytes = bytes_at(file, start, extent(word))?;
    let ends = word.to_le_bytes();
    if bytes.len() as u64 != extent(word) || !bytes.starts_with(&ends) || !bytes.ends_with(&ends) {
        return Err(damaged(start));
    }
    bytes.truncate(4 + length(word) as usize);
    Ok(bytes.split_off(4))
}

pub fn next(file: &mut dyn Medium, mut position: u64) -> io::Result<Block> {
    loop {
        match word_at(file, position)? {
            END_OF_MEDIUM => return Ok(Block::end_at(position)),
            HALF_GAP => position += 2,
            word => match block(file, position, word)? {
                Some(block) => return Ok(block),
                None => position += extent(word),
            },
        }
    }
}

pub fn previous(file: &mut dyn Medium, mut position: u64) -> io::Result<Block> {
    while let Some(before) = position.checked_sub(4) {
        let word = word_at(file, before)?;
        // Going back, a half gap is the high half of a word whose low half is what lies before.
        if word >= 0xffff_0000 && word != ERASE_GAP {
            position -= 2;
            continue;
        }
        position = position.checked_sub(extent(word)).ok_or_else(|| damaged(before))?;
        if let Some(block) = block(file, position, word)? {
            return Ok(block);
        }
    }
    Ok(Block::end_at(0))
}
