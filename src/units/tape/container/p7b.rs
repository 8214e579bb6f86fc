//! P7B, for seven-track tapes: a byte for each frame, with bit 7 set in the first of each block.
//! A block of nothing but octal 17 is a file mark.

use super::{Block, Contents, MAX_BLOCK, Medium, bytes_at};
use std::io::{self, ErrorKind};

pub const FIRST: u8 = 0o200;
const MARK: u8 = 0o17;

/// P7B has no lengths, so the ends of a block are sought so many bytes at a time.
const STEP: u64 = 512;

pub fn next(file: &mut dyn Medium, start: u64) -> io::Result<Block> {
    let mut frames = Vec::new();
    loop {
        let bytes = bytes_at(file, start + frames.len() as u64, STEP)?;
        let own_first = usize::from(frames.is_empty());
        let next = bytes.iter().skip(own_first).position(|byte| byte & FIRST != 0);
        let count = next.map_or(bytes.len(), |next| own_first + next);
        frames.extend(bytes[..count].iter().map(|byte| byte & !FIRST));
        if next.is_some() || bytes.is_empty() {
            break;
        }
        if frames.len() > MAX_BLOCK as usize {
            let why = format!("the P7B tape record at byte {start} has no end");
            return Err(io::Error::new(ErrorKind::InvalidData, why));
        }
    }
    let end = start + frames.len() as u64;
    let contents = match frames.iter().all(|&frame| frame == MARK) {
        _ if frames.is_empty() => Contents::End,
        true => Contents::Mark,
        false => Contents::Data(frames),
    };
    Ok(Block { contents, start, end })
}

pub fn previous(file: &mut dyn Medium, mut position: u64) -> io::Result<Block> {
    while position > 0 {
        let from = position.saturating_sub(STEP);
        let bytes = bytes_at(file, from, position - from)?;
        if let Some(first) = bytes.iter().rposition(|byte| byte & FIRST != 0) {
            return next(file, from + first as u64);
        }
        position = from;
    }
    Ok(Block::end_at(0))
}
