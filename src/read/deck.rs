//! A deck: its text, the places in it, and the card reader that passes over it.

mod dropped;

use super::card::{Card, Columns, choose_columns};
use super::origin::Origin;
use super::{Position, Span};
use crate::error::Place;
use crate::units::{Device, Record};
use std::cell::{Cell, OnceCell};
use std::collections::HashSet;
use std::io;
use std::rc::Rc;

/// How much of a very long line is shown on each side of a fault.
const EXCERPT_REACH: usize = 500;

pub struct Deck {
    pub name: String,
    text: String,
    /// Where each line begins, and where the last one ends.
    starts: Vec<u32>,
    /// The number of the first line in its file: cards may come from the middle of a job deck.
    first_line: u32,
    is_ascii: bool,
    /// Where a character was last sought. The next is sought from there, since the faults of a very
    /// long line come one after another.
    last_sought: Cell<Sought>,
    pub columns: Columns,
    starred_names: OnceCell<HashSet<String>>,
    /// If the deck is a translation, its places lie in the original.
    pub origin: Option<Origin>,
    /// If the deck is made of other decks' cards, its places lie in those.
    borrowed: Vec<DeckCard>,
}

/// A character of a line: how many come before it, and how many bytes they take.
#[derive(Clone, Copy, Default)]
struct Sought {
    index: usize,
    characters: usize,
    bytes: usize,
}

#[derive(Clone)]
pub struct DeckCard {
    pub deck: Rc<Deck>,
    pub index: usize,
}

impl Deck {
    /// Each line of `text` ends with a line feed, as `units::decode` leaves it.
    pub fn new(name: &str, text: String, first_line: u32, columns: Option<Columns>) -> Deck {
        let (text, columns) = choose_columns(text, columns);
        let ends = text.match_indices('\n').map(|(end, _)| end as u32 + 1);
        Deck {
            name: name.to_owned(),
            starts: std::iter::once(0).chain(ends).collect(),
            first_line,
            is_ascii: text.is_ascii(),
            last_sought: Cell::default(),
            columns,
            text,
            starred_names: OnceCell::new(),
            origin: None,
            borrowed: Vec::new(),
        }
    }

    /// The translation of a text, with the span of that text for each position in the `lines`.
    pub fn translated(text: Rc<Deck>, lines: String, spans: Vec<(Position, Span)>) -> Deck {
        let deck = Deck::new(&text.name, lines, 1, Some(Columns::All));
        Deck { origin: Some(Origin { text, spans }), ..deck }
    }

    /// A deck of these cards, which keep their own files and numbers.
    pub fn joined(cards: Vec<DeckCard>) -> Deck {
        let name = cards.first().map_or("", |card| &card.deck.name);
        let text = cards.iter().flat_map(|card| [card.deck.line(card.index), "\n"]).collect();
        let deck = Deck::new(name, text, 1, Some(Columns::All));
        Deck { borrowed: cards, ..deck }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The whole of the `index`th line, counted from 0.
    pub fn line(&self, index: usize) -> &str {
        self.starts
            .get(index..index + 2)
            .map_or("", |ends| &self.text[ends[0] as usize..ends[1] as usize - 1])
    }

    pub fn line_number(&self, index: usize) -> u32 {
        match self.borrowed.get(index) {
            Some(card) => card.deck.line_number(card.index),
            None => self.first_line + index as u32,
        }
    }

    pub fn card(&self, index: usize) -> Option<Card<'_>> {
        (index < self.len()).then(|| Card::new(self.line(index), self.columns))
    }

    /// The next card from `index` on that is neither blank nor a `;` comment.
    pub fn next_with_text(&self, index: usize) -> Option<(usize, &str)> {
        let texts = (index..).map_while(|index| Some((index, self.card(index)?.text.trim_start())));
        texts.into_iter().find(|(_, text)| !text.is_empty() && !text.starts_with(';'))
    }

    /// The place of `width` characters from `column`, which counts from 1.
    pub fn place(&self, index: usize, column: u32, width: u32) -> Place {
        if let Some(card) = self.borrowed.get(index) {
            return card.deck.place(card.index, column, width);
        }
        if let Some(origin) = &self.origin {
            return origin.place(Position { card: index as u32, column });
        }
        let line = self.line(index);
        let offset = |count| self.offset(index, count);
        let before = column as usize - 1;
        let start = offset(before);
        let end = offset(before + (width as usize).min(EXCERPT_REACH));
        let left = offset(before.saturating_sub(EXCERPT_REACH));
        let right = offset(before + 2 * EXCERPT_REACH);
        Place {
            file: self.name.clone(),
            line: self.line_number(index),
            column,
            excerpt: line[left..right].to_owned(),
            marked: start - left..end - left,
        }
    }

    /// The bytes that so many characters take, from the beginning of the `index`th line.
    fn offset(&self, index: usize, count: usize) -> usize {
        let line = self.line(index);
        if self.is_ascii {
            return count.min(line.len());
        }
        let mut at = self.last_sought.get();
        if at.index != index {
            at = Sought { index, characters: 0, bytes: 0 };
        }
        for character in line[at.bytes..].chars().take(count.saturating_sub(at.characters)) {
            at.characters += 1;
            at.bytes += character.len_utf8();
        }
        for character in line[..at.bytes].chars().rev().take(at.characters.saturating_sub(count)) {
            at.characters -= 1;
            at.bytes -= character.len_utf8();
        }
        self.last_sought.set(at);
        at.bytes
    }

    pub fn place_of_span(&self, span: Span) -> Place {
        self.place(span.line as usize, span.column, span.width)
    }

    /// The place of all the text on a line.
    pub fn place_of_line(&self, index: usize) -> Place {
        let line = self.line(index);
        let indent = line.chars().take_while(|character| character.is_whitespace()).count();
        self.place(index, indent as u32 + 1, line.trim().chars().count() as u32)
    }

    /// Whether a card outside any expression is a comment, and not a call of a name such as `*P`.
    pub fn is_star_comment(&self, text: &str) -> bool {
        let Some(text) = Some(text.trim()).filter(|text| text.starts_with('*')) else {
            return false;
        };
        let name = first_word(text);
        let rest = text[name.len()..].trim_start();
        let only_stars = name.bytes().all(|byte| byte == b'*');
        let defined = || self.starred_names().contains(&name.to_uppercase());
        let is_call = match rest.chars().next() {
            Some('(') => defined() || (!only_stars && rest.ends_with([')', '('])),
            None => name == "*T*" || (!only_stars && defined()),
            Some(_) => !only_stars && first_word(rest).eq_ignore_ascii_case("NIL"),
        };
        !is_call
    }

    /// The names beginning with `*` that stand at the head of a list.
    fn starred_names(&self) -> &HashSet<String> {
        let name_at = |(at, _): (usize, &str)| first_word(&self.text[at + 1..]).to_uppercase();
        self.starred_names.get_or_init(|| self.text.match_indices("(*").map(name_at).collect())
    }
}

pub fn first_word(text: &str) -> &str {
    text.split(|character: char| character.is_whitespace() || "(),;".contains(character))
        .next()
        .unwrap_or_default()
}

/// A place in a deck. Clones share it, so the cards that a program reads as data are not also
/// read as program.
#[derive(Clone)]
pub struct CardReader {
    pub deck: Rc<Deck>,
    next: Rc<Cell<usize>>,
}

impl CardReader {
    pub fn new(deck: Rc<Deck>) -> CardReader {
        CardReader { deck, next: Rc::default() }
    }

    /// The index of the next card.
    pub fn position(&self) -> usize {
        self.next.get()
    }

    pub fn move_to(&self, index: usize) {
        self.next.set(index);
    }
}

impl Device for CardReader {
    fn read(&mut self) -> io::Result<Record> {
        let index = self.position();
        if index == self.deck.len() {
            return Ok(Record::End);
        }
        self.move_to(index + 1);
        Ok(Record::Data(self.deck.line(index).into()))
    }

    fn backspace(&mut self) -> io::Result<Record> {
        let Some(previous) = self.position().checked_sub(1) else { return Ok(Record::End) };
        self.move_to(previous);
        Ok(Record::Data(self.deck.line(previous).into()))
    }

    fn records_passed(&self) -> usize {
        (self.deck.line_number(self.position()) as usize).saturating_sub(1)
    }
}
