//! Whether the period that follows an integer is a decimal point or the dot of a pair.
//!
//! Production 7 of the report makes `60.` a float, but the manual writes pairs such as `(2. 3)`.
//! So the period is a dot where that makes sense of its list: the list has no other period of
//! either kind, and just one expression follows. Anywhere else it is a point.
//!
//! ```text
//! (2. 3)   a pair       (60.)   (1. 2 3)   (1. 2.)   (1. . 2)   floats
//! ```
//!
//! That is known only when the list ends. So ISTKGN first takes every such period for a dot, and this
//! pass over its tokens finds those that are points.

use super::Tokens;
use crate::memory::{Address, Memory, Run};
use crate::read::{Class, Syntax};

/// What has been seen of a list that is still open.
#[derive(Default)]
struct List {
    /// The tokens of its integers that a period follows.
    integers: Vec<u32>,
    /// How many expressions have come since the latest of them.
    following: usize,
    /// It has a dot already, or is a vector.
    takes_no_dot: bool,
}

impl List {
    fn is_pair(&self) -> bool {
        self.integers.len() == 1 && self.following == 1 && !self.takes_no_dot
    }
}

/// The points, in order. `integers` are the indexes, in order, of the tokens that a period and then a
/// delimiter follow.
pub(super) fn decimal_points(
    memory: &Memory,
    tokens: Tokens,
    syntax: Syntax,
    integers: &[u32],
) -> Vec<Address> {
    if integers.is_empty() {
        return Vec::new();
    }
    let mut integers = integers.iter().copied().peekable();
    let mut floats = Vec::new();
    let mut enclosing = Vec::new();
    let mut list = List::default();
    let mut passed = tokens.program.first;
    for index in 0..tokens.len() {
        let text = tokens.text(tokens.get(memory, index));
        let first = memory.word(text.first);
        list.takes_no_dot |= memory.words(Run::between(passed, text.first)).contains(&('.' as i32));
        passed = text.end();
        match syntax.class(first) {
            Class::Left => {
                list.following += 1;
                let inner = List { takes_no_dot: first == '<' as i32, ..List::default() };
                enclosing.push(std::mem::replace(&mut list, inner));
                passed += 1;
            }
            Class::Right => {
                // The parenthesis's level says how many lists it closes.
                let level = memory.word(passed) as usize;
                while enclosing.len() >= level
                    && let Some(outer) = enclosing.pop()
                {
                    let closed = std::mem::replace(&mut list, outer);
                    if !closed.is_pair() {
                        floats.extend(closed.integers);
                    }
                }
                passed += 1;
            }
            _ if integers.next_if_eq(&index).is_some() => {
                list.integers.push(index);
                list.following = 0;
                passed += 1;
            }
            // These only begin an expression.
            Class::Quote => {}
            _ if syntax.is_label(memory.words(text)) => {}
            _ => list.following += 1,
        }
    }
    floats.extend(enclosing.into_iter().chain([list]).flat_map(|list| list.integers));
    floats.sort_unstable();
    floats.into_iter().map(|index| tokens.text(tokens.get(memory, index)).end()).collect()
}
