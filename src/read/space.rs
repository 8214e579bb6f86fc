//! Where INREAD puts the words of a packet, whose length it cannot know beforehand.

use crate::error::Result;
use crate::memory::{Memory, Run};

pub(super) enum Space<'a> {
    /// The latest contiguous run of ISPACE, which grows as the cards come.
    Ispace(&'a mut Memory, Run),
    /// Used only when ISPACE has no room, since the packet's end must still be found.
    Host(Vec<i32>),
}

impl Space<'_> {
    /// The words so far, with room for `length` in all.
    pub fn words(&mut self, length: usize) -> Result<&mut [i32]> {
        match self {
            Space::Ispace(memory, run) => {
                if length > run.length as usize {
                    *run = memory.lengthen_latest_run(length.max(2 * run.length as usize))?;
                }
                Ok(memory.words_mut(*run))
            }
            Space::Host(words) => {
                words.resize(length.max(words.len()), 0);
                Ok(words)
            }
        }
    }
}
