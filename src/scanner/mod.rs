//! The SCANNER: from the source in ISPACE to tokens, in the report's two phases.

mod issmtb;
mod istkgn;
mod keywords;
pub mod number;
mod token;

pub use issmtb::issmtb;
pub use istkgn::istkgn;
pub use keywords::{Keyword, Keywords};
pub use token::{LAST_ONE_WORD_ADDRESS, Token, Tokens};

use crate::error::Result;
use crate::memory::Memory;
use crate::read::Source;

/// Scans a program into tokens: finds the strings, then looks them up in the keyword tables.
pub fn iscan(memory: &mut Memory, source: &Source, keywords: &Keywords) -> Result<Tokens> {
    let mut tokens = istkgn(memory, source)?;
    issmtb(memory, &mut tokens, keywords);
    Ok(tokens)
}
