//! The three ways in which a file of the host holds a tape's blocks and marks.

mod aws;
mod p7b;
pub mod simh;

use std::io::{self, Read, Seek, SeekFrom};

/// The most bytes in a block.
pub const MAX_BLOCK: u32 = 0x00ff_ffff;

pub trait Medium: Read + Seek {}

impl<T: Read + Seek> Medium for T {}

#[derive(Clone, Copy, PartialEq)]
pub enum Container {
    Simh,
    P7b,
    Aws,
}

#[derive(PartialEq)]
pub enum Contents {
    Data(Vec<u8>),
    /// The drive that made the image could not be sure of these bytes.
    Misread(Vec<u8>),
    Mark,
    End,
}

impl Contents {
    pub fn is_record(&self) -> bool {
        matches!(self, Contents::Data(_) | Contents::Misread(_))
    }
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
        if aws::is_image(file) {
            return Ok(Container::Aws);
        }
        Ok(match bytes_at(file, 0, 4)?[..] {
            // The length of a SIMH block, even of a damaged one, seldom passes 16 bits.
            [] | [..p7b::FIRST, ..] | [_, _, 0, 0 | 0x80 | 0xe0] => Container::Simh,
            _ if simh::next(file, 0).is_ok() => Container::Simh,
            _ => Container::P7b,
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Container::Simh => "SIMH",
            Container::P7b => "P7B",
            Container::Aws => "AWS",
        }
    }

    pub fn next(self, file: &mut dyn Medium, position: u64) -> io::Result<Block> {
        match self {
            Container::Simh => simh::next(file, position),
            Container::P7b => p7b::next(file, position),
            Container::Aws => aws::next(file, position),
        }
    }

    pub fn previous(self, file: &mut dyn Medium, position: u64) -> io::Result<Block> {
        match self {
            Container::Simh => simh::previous(file, position),
            Container::P7b => p7b::previous(file, position),
            Container::Aws => aws::previous(file, position),
        }
    }

    fn damaged(self, position: u64) -> io::Error {
        let why = format!("no whole {} tape record begins at byte {position}", self.name());
        io::Error::new(io::ErrorKind::InvalidData, why)
    }
}
