//! The scanner's second phase.

use super::{Keyword, Keywords, Token, Tokens};
use crate::memory::{Memory, Run};

/// Expands each token in place, adding the table and location of its string if that is a keyword.
pub fn issmtb(memory: &mut Memory, tokens: &mut Tokens, keywords: &Keywords) {
    let initial = *tokens;
    tokens.is_expanded = true;
    for index in 0..tokens.len() {
        let token = initial.get(memory, index);
        let keyword = isymck(memory, initial.text(token), keywords);
        tokens.set(memory, index, Token { keyword, ..token });
    }
}

/// Looks a string up in the keyword tables. A string unique to the program is in table 0.
#[inline]
fn isymck(memory: &Memory, string: Run, keywords: &Keywords) -> Keyword {
    let first = memory.word(string.first);
    // No keyword begins with a parenthesis, and they are half of all tokens.
    if first == '(' as i32 || first == ')' as i32 {
        Keyword::default()
    } else {
        keywords.find(memory, string).unwrap_or_default()
    }
}
