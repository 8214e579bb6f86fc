//! The nodes of the general tree. Chapter 4 of the report is lost, so this layout is ours.
//!
//! ```text
//! word 0   the number of the node's token, from 0
//! word 1   the address of its first son, or 0
//! word 2   the address of its next brother, or 0
//! word 3   level * 16 + shape * 2 + dot mark
//! ```

use crate::memory::{Address, Memory};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Atom,
    List,
    /// The blank of `( )`.
    NullString,
    /// `'`, whose one son is what it quotes.
    Quote,
    /// `<`, under the streams library.
    Vector,
    /// `%L1=`, under the streams library. Its one son is what it labels.
    Label,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node(pub(super) Address);

impl Node {
    pub const WORDS: u32 = 4;

    #[inline]
    pub(super) fn write(
        self,
        memory: &mut Memory,
        token: u32,
        shape: Shape,
        level: u32,
        dotted: bool,
    ) {
        let details = level << 4 | (shape as u32) << 1 | u32::from(dotted);
        let words = crate::memory::Run { first: self.0, length: Node::WORDS };
        memory.words_mut(words).copy_from_slice(&[token as i32, 0, 0, details as i32]);
    }

    pub fn address(self) -> Address {
        self.0
    }

    #[inline]
    pub fn token(self, memory: &Memory) -> u32 {
        memory.word(self.0) as u32
    }

    #[inline]
    pub fn son(self, memory: &Memory) -> Option<Node> {
        Address::new(memory.word(self.0 + 1) as u32).some().map(Node)
    }

    #[inline]
    pub fn brother(self, memory: &Memory) -> Option<Node> {
        Address::new(memory.word(self.0 + 2) as u32).some().map(Node)
    }

    pub fn sons(self, memory: &Memory) -> impl Iterator<Item = Node> {
        std::iter::successors(self.son(memory), |son| son.brother(memory))
    }

    pub(super) fn set_son(self, memory: &mut Memory, son: Node) {
        memory.set_word(self.0 + 1, son.0.number() as i32);
    }

    pub(super) fn set_brother(self, memory: &mut Memory, brother: Node) {
        memory.set_word(self.0 + 2, brother.0.number() as i32);
    }

    /// For a list, the level of its parentheses; for anything else, that of the list it is in.
    pub fn level(self, memory: &Memory) -> u32 {
        memory.word(self.0 + 3) as u32 >> 4
    }

    #[inline]
    pub fn shape(self, memory: &Memory) -> Shape {
        use Shape::*;
        [Atom, List, NullString, Quote, Vector, Label][memory.word(self.0 + 3) as usize >> 1 & 7]
    }

    /// Whether a dot stands before it, so that it is the last CDR of its list.
    #[inline]
    pub fn is_dotted(self, memory: &Memory) -> bool {
        memory.word(self.0 + 3) & 1 != 0
    }
}
