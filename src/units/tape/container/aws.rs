//! AWS, the container of the Hercules emulator.
//!
//! A block is one *segment* or several. Each has a header of six bytes: its length and that of the
//! segment before, in 16 bits each with the low byte first, and then two bytes of flags. A file mark
//! is a header alone.

use super::{Block, Container, Contents, MAX_BLOCK, Medium, bytes_at};
use std::io::{self, ErrorKind};

const HEADER: u64 = 6;
const BEGINS_BLOCK: u8 = 0x80;
const MARK: u8 = 0x40;
const ENDS_BLOCK: u8 = 0x20;
/// By zlib or bzip2, in the variant that is called HET.
const COMPRESSED: u8 = 0x03;

struct Segment {
    start: u64,
    length: u16,
    previous_length: u16,
    flags: u8,
}

impl Segment {
    /// `None` at the end of the file.
    fn at(file: &mut dyn Medium, start: u64) -> io::Result<Option<Segment>> {
        let segment = match bytes_at(file, start, HEADER)?[..] {
            [] => return Ok(None),
            [a, b, c, d, flags, 0] => {
                let [length, previous_length] = [[a, b], [c, d]].map(u16::from_le_bytes);
                Segment { start, length, previous_length, flags }
            }
            _ => return Err(damaged(start)),
        };
        let is_valid = match segment.flags {
            MARK => segment.length == 0,
            flags => segment.length > 0 && flags & !(BEGINS_BLOCK | ENDS_BLOCK | COMPRESSED) == 0,
        };
        if is_valid { Ok(Some(segment)) } else { Err(damaged(start)) }
    }

    fn end(&self) -> u64 {
        self.start + HEADER + u64::from(self.length)
    }

    /// Whether it is a mark, or the first of a block's segments.
    fn is_first(&self) -> bool {
        self.flags & (BEGINS_BLOCK | MARK) != 0
    }
}

fn damaged(position: u64) -> io::Error {
    Container::Aws.damaged(position)
}

/// Whether the file begins with a whole segment, which the next one agrees with.
pub fn is_image(file: &mut dyn Medium) -> bool {
    let Ok(Some(first)) = Segment::at(file, 0) else { return false };
    if !first.is_first() || first.previous_length != 0 {
        return false;
    }
    match Segment::at(file, first.end()) {
        // Zeros after a mark have no flags, and are no segment.
        Ok(Some(second)) => {
            second.previous_length == first.length
                && second.is_first() == (first.flags & (ENDS_BLOCK | MARK) != 0)
        }
        Ok(None) => bytes_at(file, first.end() - 1, 1).is_ok_and(|last| !last.is_empty()),
        Err(_) => false,
    }
}

pub fn next(file: &mut dyn Medium, start: u64) -> io::Result<Block> {
    let Some(mut segment) = Segment::at(file, start)? else { return Ok(Block::end_at(start)) };
    if segment.flags == MARK {
        return Ok(Block { contents: Contents::Mark, start, end: segment.end() });
    }
    if segment.flags & COMPRESSED != 0 {
        let why = format!(
            "the record at byte {start} is compressed; Hercules' `hetupd -d` makes such a tape plain"
        );
        return Err(io::Error::new(ErrorKind::InvalidData, why));
    }
    let mut bytes = Vec::new();
    loop {
        let data = bytes_at(file, segment.start + HEADER, segment.length.into())?;
        if data.len() < segment.length.into()
            || segment.is_first() != bytes.is_empty()
            || segment.flags == MARK
            || bytes.len() > MAX_BLOCK as usize
        {
            return Err(damaged(start));
        }
        bytes.extend(data);
        if segment.flags & ENDS_BLOCK != 0 {
            return Ok(Block { contents: Contents::Data(bytes), start, end: segment.end() });
        }
        segment = Segment::at(file, segment.end())?.ok_or_else(|| damaged(start))?;
    }
}

pub fn previous(file: &mut dyn Medium, position: u64) -> io::Result<Block> {
    if position == 0 {
        return Ok(Block::end_at(0));
    }
    let mut segment = segment_before(file, position)?;
    while !segment.is_first() {
        segment = segment_before(file, segment.start)?;
    }
    let block = next(file, segment.start)?;
    if block.end == position { Ok(block) } else { Err(damaged(position)) }
}

fn segment_before(file: &mut dyn Medium, position: u64) -> io::Result<Segment> {
    // Where no header follows, as at the end of the tape, it must be sought from the beginning.
    let mut start = match Segment::at(file, position) {
        Ok(Some(after)) => position.saturating_sub(HEADER + u64::from(after.previous_length)),
        _ => 0,
    };
    while let Some(segment) = Segment::at(file, start)?
        && segment.end() <= position
    {
        if segment.end() == position {
            return Ok(segment);
        }
        start = segment.end();
    }
    Err(damaged(position))
}
