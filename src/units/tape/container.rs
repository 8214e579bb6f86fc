//! The two ways in which a file of the host holds a tape's blocks and marks.
//!
//! *SIMH* (Supnik, "SIMH Magtape Representation and Handling"): each block lies between two copies
//! of its length, and is padded to an even number of bytes. Lengths are 32 bits, low byte first. A
//! length of 0 alone is a file mark.
//!
//! *P7B*, for seven-track tapes: a byte for each frame, with bit 7 set in the first of each block.
//! A block of nothing but octal 17 is a file mark.

use std::io::{self, ErrorKind, Read, Seek, SeekFrom};

pub const MARK: u32 = 0;
const END_OF_MEDIUM: u32 = 0xffff_ffff;
const ERASE_GAP: u32 = 0xffff_fffe;
/// A block that was written over a gap may leave two bytes of one. This is how they read, going
/// forward, with the whole gap after them.
const HALF_GAP: u32 = 0xfffe_ffff;
const MISREAD: u32 = 1 << 31;
pub const MAX_BLOCK: u32 = 0x00ff_ffff;

const P7B_FIRST: u8 = 0o200;
const P7B_MARK: u8 = 0o17;

pub trait Medium: Read + Seek {}

impl<T: Read + Seek> Medium for T {}

#[derive(Clone, Copy, PartialEq)]
pub enum Container {
    Simh,
    P7b,
}

#[derive(PartialEq)]
pub enum Contents {
    Data(Vec<u8>),
    /// The drive that made the image could not be sure of these bytes.
    Misread(Vec<u8>),
    Mark,
    End,
}

/// What lies next to a position, and the bytes of the file that it takes up.
pub struct Block {
    pub contents: Contents,
    pub start: u64,
    pub end: u64,
}

impl Block {
    fn end_at(position: u64) -> Block {
        Block { contents: Contents::End, start: position, end: position }
    }
}

fn bytes_at(file: &mut dyn Medium, position: u64, count: u64) -> io::Result<Vec<u8>> {
    file.seek(SeekFrom::Start(position))?;
    let mut bytes = Vec::with_capacity(count.min(1 << 16) as usize);
    file.take(count).read_to_end(&mut bytes).map(|_| bytes)
}

impl Container {
    /// An empty file is an empty SIMH tape.
    pub fn of(file: &mut dyn Medium) -> io::Result<Container> {
        Ok(match bytes_at(file, 0, 4)?[..] {
            // The length of a SIMH block, even of a damaged one, seldom passes 16 bits.
            [] | [..P7B_FIRST, ..] | [_, _, 0, 0 | 0x80] => Container::Simh,
            _ if simh_next(file, 0).is_ok() => Container::Simh,
            _ => Container::P7b,
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Container::Simh => "SIMH",
            Container::P7b => "P7B",
        }
    }

    pub fn next(self, file: &mut dyn Medium, position: u64) -> io::Result<Block> {
        match self {
            Container::Simh => simh_next(file, position),
            Container::P7b => p7b_next(file, position),
        }
    }

    pub fn previous(self, file: &mut dyn Medium, position: u64) -> io::Result<Block> {
        match self {
            Container::Simh => simh_previous(file, position),
            Container::P7b => p7b_previous(file, position),
        }
    }
}

fn damaged(position: u64) -> io::Error {
    let why = format!("no whole SIMH tape record begins at byte {position}");
    io::Error::new(ErrorKind::InvalidData, why)
}

fn length_at(file: &mut dyn Medium, position: u64) -> io::Result<u32> {
    match bytes_at(file, position, 4)?[..] {
        [] => Ok(END_OF_MEDIUM),
        [a, b, c, d] => Ok(u32::from_le_bytes([a, b, c, d])),
        _ => Err(damaged(position)),
    }
}

/// The bytes that a block of this length takes up.
fn extent(length: u32) -> u64 {
    if length == MARK { 4 } else { u64::from(length & MAX_BLOCK).next_multiple_of(2) + 8 }
}

/// The block at `start`, whose two lengths should both be `length`.
fn simh_block(file: &mut dyn Medium, start: u64, length: u32) -> io::Result<Block> {
    let end = start + extent(length);
    if length == MARK {
        return Ok(Block { contents: Contents::Mark, start, end });
    }
    if length & !MISREAD > MAX_BLOCK {
        return Err(damaged(start));
    }
    let mut bytes = bytes_at(file, start, extent(length))?;
    let ends = length.to_le_bytes();
    if bytes.len() as u64 != extent(length) || !bytes.starts_with(&ends) || !bytes.ends_with(&ends)
    {
        return Err(damaged(start));
    }
    bytes.truncate(4 + (length & MAX_BLOCK) as usize);
    let data = bytes.split_off(4);
    let contents =
        if length & MISREAD == 0 { Contents::Data(data) } else { Contents::Misread(data) };
    Ok(Block { contents, start, end })
}

fn simh_next(file: &mut dyn Medium, mut position: u64) -> io::Result<Block> {
    loop {
        match length_at(file, position)? {
            END_OF_MEDIUM => return Ok(Block::end_at(position)),
            ERASE_GAP => position += 4,
            HALF_GAP => position += 2,
            length => return simh_block(file, position, length),
        }
    }
}

fn simh_previous(file: &mut dyn Medium, mut position: u64) -> io::Result<Block> {
    while let Some(before) = position.checked_sub(4) {
        match length_at(file, before)? {
            ERASE_GAP => position = before,
            // Going back, a half gap is the high half of a word whose low half is what lies before.
            0xffff_0000.. => position -= 2,
            length => {
                let start = position.checked_sub(extent(length)).ok_or_else(|| damaged(before))?;
                return simh_block(file, start, length);
            }
        }
    }
    Ok(Block::end_at(0))
}

/// P7B has no lengths, so the ends of a block are sought so many bytes at a time.
const P7B_STEP: u64 = 512;

fn p7b_next(file: &mut dyn Medium, start: u64) -> io::Result<Block> {
    let mut frames = Vec::new();
    loop {
        let bytes = bytes_at(file, start + frames.len() as u64, P7B_STEP)?;
        let own_first = usize::from(frames.is_empty());
        let next = bytes.iter().skip(own_first).position(|byte| byte & P7B_FIRST != 0);
        let count = next.map_or(bytes.len(), |next| own_first + next);
        frames.extend(bytes[..count].iter().map(|byte| byte & !P7B_FIRST));
        if next.is_some() || bytes.is_empty() {
            break;
        }
        if frames.len() > MAX_BLOCK as usize {
            let why = format!("the P7B tape record at byte {start} has no end");
            return Err(io::Error::new(ErrorKind::InvalidData, why));
        }
    }
    let end = start + frames.len() as u64;
    let contents = match frames.iter().all(|&frame| frame == P7B_MARK) {
        _ if frames.is_empty() => Contents::End,
        true => Contents::Mark,
        false => Contents::Data(frames),
    };
    Ok(Block { contents, start, end })
}

fn p7b_previous(file: &mut dyn Medium, mut position: u64) -> io::Result<Block> {
    while position > 0 {
        let from = position.saturating_sub(P7B_STEP);
        let bytes = bytes_at(file, from, position - from)?;
        if let Some(first) = bytes.iter().rposition(|byte| byte & P7B_FIRST != 0) {
            return p7b_next(file, from + first as u64);
        }
        position = from;
    }
    Ok(Block::end_at(0))
}
