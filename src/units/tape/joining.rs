//! Blocks that must be read as one, because a line or a card runs on from each into the next.

use super::blocking::Straddling;
use super::code::Code;
use super::container::{Block, Container, Contents, Medium};
use super::{CurrentBlock, Tape};
use crate::units::check_length;
use std::io;

/// Adds to a block's bytes those of the blocks into which its last line runs on, and gives the
/// position after them all.
pub fn join_blocks(
    container: Container,
    file: &mut dyn Medium,
    code: Code,
    bytes: &mut Vec<u8>,
    mut end: u64,
) -> io::Result<u64> {
    let mut last = 0;
    let runs_on = |bytes: &[u8], last: usize| match code.straddling() {
        Some(Straddling { size, width }) => {
            bytes.len().is_multiple_of(size) && !bytes.len().is_multiple_of(width)
        }
        None => code.runs_on(&bytes[last..]),
    };
    while runs_on(bytes, last) {
        let block = container.next(file, end)?;
        let Contents::Data(more) = block.contents else { break };
        last = bytes.len();
        bytes.extend(more);
        check_length(bytes.len())?;
        end = block.end;
    }
    Ok(end)
}

impl Tape {
    /// The cards of the block that has just been passed. They may take the tape on over others.
    /// Cards that straddle are taken from the last block that began with one, and any that begin
    /// before this block count as read.
    pub(super) fn cards(&mut self, mut start: u64, mut bytes: Vec<u8>) -> io::Result<CurrentBlock> {
        let code = self.code_at(start)?;
        let container = self.container()?;
        let mut read = 0;
        if let Some(straddling) = code.straddling()
            && self.end_of_cards != Some(start)
            && let Some((first, earlier)) = self.blocks_straddled(start, straddling)?
        {
            read = earlier.len().div_ceil(straddling.width);
            (start, bytes) = (first, [earlier, bytes].concat());
        }
        self.position = join_blocks(container, &mut self.file, code, &mut bytes, self.position)?;
        self.end_of_cards = Some(self.position);
        let cards = code.cards(&bytes).map_err(|why| why.error(start))?;
        Ok(CurrentBlock { start, cards, read })
    }

    /// If the block at `start` begins within a card: the last block before it that does not, and all
    /// the bytes from there. They are found by counting the blocks of the file. With blocks of 512
    /// and cards of 80, every fifth block begins with a card, so the eighth is read from the sixth.
    fn blocks_straddled(
        &mut self,
        start: u64,
        Straddling { size, width }: Straddling,
    ) -> io::Result<Option<(u64, Vec<u8>)>> {
        let container = self.container()?;
        let mut nearest = Vec::new();
        let mut count = 0;
        let mut position = start;
        while let Block {
            contents: Contents::Data(bytes) | Contents::Misread(bytes), start, ..
        } = container.previous(&mut self.file, position)?
            && bytes.len() == size
        {
            if nearest.len() < width {
                nearest.push((start, bytes));
            }
            count += 1;
            position = start;
        }
        let back = (0..count).take_while(|back| !((count - back) * size).is_multiple_of(width));
        nearest.truncate(back.count());
        let Some(&(first, _)) = nearest.last() else { return Ok(None) };
        Ok(Some((first, nearest.into_iter().rev().flat_map(|(_, bytes)| bytes).collect())))
    }

    /// Goes back to the first of the blocks that `cards` would join, from the start of the last.
    pub(super) fn return_to_first_joined(&mut self) -> io::Result<()> {
        let code = self.code_at(self.position)?;
        if let Some(straddling) = code.straddling() {
            if let Some((first, _)) = self.blocks_straddled(self.position, straddling)? {
                self.position = first;
            }
            return Ok(());
        }
        while let Block { contents: Contents::Data(bytes), start, .. } =
            self.container()?.previous(&mut self.file, self.position)?
            && code.runs_on(&bytes)
        {
            self.position = start;
        }
        Ok(())
    }
}
