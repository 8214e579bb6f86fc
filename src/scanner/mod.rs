//! The SCANNER: from the source in ISPACE to tokens, in the report's two phases.

mod issmtb;
mod istkgn;
mod keywords;
pub mod number;
mod points;
mod token;

pub use keywords::{Keyword, Keywords};
pub use token::{LAST_ONE_WORD_ADDRESS, Token, Tokens};

use crate::error::Result;
use crate::memory::Memory;
use crate::read::Source;
use issmtb::issmtb;
use istkgn::istkgn;

/// Scans a program into tokens: finds the strings, then looks them up in the keyword tables.
/// `between` may look at the tokens as the first phase leaves them.
pub fn iscan(
    memory: &mut Memory,
    source: &Source,
    keywords: &Keywords,
    between: impl FnOnce(&Memory, Tokens),
) -> Result<Tokens> {
    let mut tokens = istkgn(memory, source)?;
    between(memory, tokens);
    issmtb(memory, &mut tokens, keywords);
    Ok(tokens)
}
