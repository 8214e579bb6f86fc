//! The source of a packet in ISPACE, and the way back from any word of it to the deck.

use super::{Class, Deck, Syntax};
use crate::error::Place;
use crate::memory::{Address, Memory, Run};
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Position {
    /// The index of the card in the deck.
    pub card: u32,
    /// From 1.
    pub column: u32,
}

#[derive(Clone)]
pub struct Source {
    /// The words from the report's IFIRST to its IDONE.
    pub run: Run,
    pub syntax: Syntax,
    /// `None` for what READ took from a device.
    pub deck: Option<Rc<Deck>>,
    /// The positions of some words, by their offset in the run: each line's first, and enough
    /// others that no word is far from one.
    pub(super) positions: Vec<(u32, Position)>,
}

impl Source {
    /// The card and column of a word. A level word has those of its parenthesis.
    pub fn position(&self, memory: &Memory, address: Address) -> Option<Position> {
        let offset = address - self.run.first;
        let &(noted, mut position) =
            self.positions[..self.positions.partition_point(|&(at, _)| at <= offset)].last()?;
        let mut next = self.run.first + noted;
        loop {
            next += if self.is_parenthesis(memory, next) { 2 } else { 1 };
            if next > address {
                return Some(position);
            }
            position.column += 1;
        }
    }

    /// Whether the character at this address has a level word after it.
    pub fn is_parenthesis(&self, memory: &Memory, address: Address) -> bool {
        matches!(self.syntax.class(memory.word(address)), Class::Left | Class::Right)
    }

    pub fn is_level(&self, memory: &Memory, address: Address) -> bool {
        address > self.run.first
            && self.position(memory, address) == self.position(memory, address - 1)
    }

    /// The characters of some words, each parenthesis with its level.
    pub fn characters<'a>(
        &self,
        memory: &'a Memory,
        run: Run,
    ) -> impl Iterator<Item = (char, Option<i32>)> + use<'a> {
        let syntax = self.syntax;
        let mut words = memory.words(run).iter().copied().zip(memory.chars(run));
        std::iter::from_fn(move || {
            let (word, character) = words.next()?;
            let has_level = matches!(syntax.class(word), Class::Left | Class::Right);
            Some((character, has_level.then(|| words.next().map_or(0, |(level, _)| level))))
        })
    }

    /// The number and the words of each line.
    pub fn lines(&self) -> Vec<(u32, Run)> {
        let mut starts: Vec<_> = self.positions.iter().collect();
        starts.dedup_by_key(|(_, position)| position.card);
        let ends = starts.iter().skip(1).map(|(offset, _)| *offset).chain([self.run.length]);
        let number =
            |card: u32| self.deck.as_ref().map_or(0, |deck| deck.line_number(card as usize));
        starts
            .iter()
            .zip(ends)
            .map(|((start, at), end)| {
                (number(at.card), Run { first: self.run.first + *start, length: end - start })
            })
            .collect()
    }

    pub fn place(&self, memory: &Memory, text: Run) -> Option<Place> {
        let Position { card, column } = self.position(memory, text.first)?;
        Some(self.deck.as_ref()?.place(card as usize, column, text.length))
    }

    /// The line in the deck's file, and the column.
    pub fn line_and_column(&self, memory: &Memory, address: Address) -> (u32, u32) {
        let known = self.deck.as_ref().zip(self.position(memory, address));
        known.map_or((0, 0), |(deck, position)| {
            (deck.line_number(position.card as usize), position.column)
        })
    }
}
