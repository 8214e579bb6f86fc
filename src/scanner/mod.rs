//! The SCANNER: from the source in ISPACE to tokens, in the report's two phases.

mod issmtb;
mod istkgn;
mod keywords;
pub mod number;
mod points;
mod token;

pub use istkgn::{Case, Look};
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

/// Scans a program again, into the words that its tokens already have, and shows a watcher what
/// ISTKGN does at each character. So a scan that nobody watches does no work for one.
pub fn replay(
    memory: &mut Memory,
    source: &Source,
    tokens: Tokens,
    keywords: &Keywords,
    watcher: impl FnMut(&Memory, Tokens, Look),
) {
    let mut tokens = Tokens { is_expanded: false, ..tokens };
    istkgn::replay(memory, source.syntax, tokens, watcher);
    issmtb(memory, &mut tokens, keywords);
}
