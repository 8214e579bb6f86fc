//! An input: cards that are read by the character, first from decks and then from a unit.

use crate::error::{Code, Place, Result};
use crate::io::{Interrupts, Io};
use crate::read::{Card, Columns, Deck, DeckCard, DoubletIntake, Position, Progress, fold};
use crate::units::Unit;
use std::collections::VecDeque;
use std::rc::Rc;

/// So many reads in a row may be given the end of the input. A program that still reads on is in
/// a loop that nothing else would end.
const PATIENCE: u8 = 3;

#[derive(Default)]
pub struct Input {
    /// The next card of each deck that has some left. A line from the unit is a deck of one card.
    decks: VecDeque<DeckCard>,
    pub unit: Option<Unit>,
    /// A tape has more records after its file mark, which are not this file's.
    is_unit_ended: bool,
    card: Option<DeckCard>,
    /// The card's characters and then, unless it runs on, a line feed.
    characters: Vec<char>,
    /// How many of them have been read.
    next: usize,
    ends_given: u8,
}

/// A doublet or an expression, as it is being read.
pub struct Doublet {
    pub intake: DoubletIntake,
    cards: Vec<DeckCard>,
}

impl Doublet {
    pub fn new(io: &Io) -> Doublet {
        Doublet { intake: DoubletIntake::new(io.syntax), cards: Vec::new() }
    }

    /// A deck that has all its cards in a row, and the index there of the first.
    pub fn deck(&self) -> Option<(Rc<Deck>, usize)> {
        let DeckCard { deck, index } = self.cards.first()?;
        if self.cards.iter().all(|card| Rc::ptr_eq(&card.deck, deck)) {
            return Some((deck.clone(), *index));
        }
        Some((Rc::new(Deck::joined(self.cards.clone())), 0))
    }

    /// A card comes twice if an atom ran on to column 72, and was ended by its first character.
    fn add_card(&mut self, card: Option<&DeckCard>) {
        let is_new = |card: &&DeckCard| {
            let last = self.cards.last();
            last.is_none_or(|last| last.index != card.index || !Rc::ptr_eq(&last.deck, &card.deck))
        };
        self.cards.extend(card.filter(is_new).cloned());
    }
}

impl Input {
    pub fn of_unit(unit: Unit) -> Input {
        Input { unit: Some(unit), ..Input::default() }
    }

    /// Adds the cards of a deck from `index` on.
    pub fn add_deck(&mut self, deck: Rc<Deck>, index: usize) {
        if index < deck.len() {
            self.decks.push_back(DeckCard { deck, index });
        }
    }

    /// Whether a person types what follows the decks.
    pub fn is_typed(&self) -> bool {
        self.unit.as_ref().is_some_and(|unit| unit.device.borrow().is_typed())
    }

    /// The next character, with a blank for the end of a card; `None` at the end of the input.
    pub fn read_character(&mut self, interrupts: &Interrupts) -> Result<Option<char>> {
        let character = self.peek(interrupts)?;
        if character.is_some() {
            self.next += 1;
            return Ok(character.map(fold));
        }
        self.ends_given += 1;
        if self.ends_given <= PATIENCE {
            return Ok(None);
        }
        self.ends_given = 0;
        Err(Code::EndOfFile
            .error("READCH has given EOF, and the program goes on reading")
            .help("the file may lack the word at which the program stops, such as REDUCE's `END;`"))
    }

    fn peek(&mut self, interrupts: &Interrupts) -> Result<Option<char>> {
        while self.next >= self.characters.len() {
            if !self.next_card(interrupts)? {
                return Ok(None);
            }
        }
        Ok(Some(self.characters[self.next]))
    }

    fn next_card(&mut self, interrupts: &Interrupts) -> Result<bool> {
        interrupts.check()?;
        if self.decks.is_empty() {
            self.read_unit()?;
            interrupts.check()?;
        }
        let Some(card) = self.decks.pop_front() else { return Ok(false) };
        if card.index + 1 < card.deck.len() {
            self.decks.push_front(DeckCard { index: card.index + 1, ..card.clone() });
        }
        let Card { text, runs_on } = Card::new(card.deck.line(card.index), card.deck.columns);
        self.characters.clear();
        self.characters.extend(text.trim_end().chars().chain((!runs_on).then_some('\n')));
        self.card = Some(card);
        self.next = 0;
        self.ends_given = 0;
        Ok(true)
    }

    fn read_unit(&mut self) -> Result<()> {
        let Some(unit) = self.unit.as_ref().filter(|_| !self.is_unit_ended) else { return Ok(()) };
        let Some(line) = unit.read()?.into_text() else {
            self.is_unit_ended = !self.is_typed();
            return Ok(());
        };
        let is_card_image = Card::of_data(&line).text.len() < line.len();
        let columns = if is_card_image { Columns::SeventyTwo } else { Columns::All };
        let number = unit.device.borrow().records_passed().max(1) as u32;
        let deck = Deck::new(&unit.name, line.replace('\n', " ") + "\n", number, Some(columns));
        self.add_deck(Rc::new(deck), 0);
        Ok(())
    }

    /// Passes over blanks and `;` comments, and gives the character after them without taking it.
    /// Unless it `waits`, it reads no further card from the unit.
    pub fn skip_blanks(&mut self, interrupts: &Interrupts, waits: bool) -> Result<Option<char>> {
        while waits || self.next < self.characters.len() || !self.decks.is_empty() {
            match self.peek(interrupts)?.map(fold) {
                Some(' ' | ',') => self.next += 1,
                Some(';') => self.skip_card(),
                other => return Ok(other),
            }
        }
        Ok(None)
    }

    /// Passes over right parentheses, and the blanks among them, as far as the end of the card.
    pub fn skip_right_parentheses(&mut self) {
        while matches!(self.characters.get(self.next), Some(')' | ' ')) {
            self.next += 1;
        }
    }

    pub fn skip_card(&mut self) {
        self.next = self.characters.len();
    }

    /// Passes over the rest of the deck that is being read.
    pub fn skip_deck(&mut self) {
        self.skip_card();
        let Some(card) = &self.card else { return };
        self.decks.pop_front_if(|next| Rc::ptr_eq(&next.deck, &card.deck));
    }

    pub fn skip_all_decks(&mut self) {
        self.skip_card();
        self.decks.clear();
    }

    pub fn card(&self) -> Option<&DeckCard> {
        self.card.as_ref()
    }

    pub fn rest_of_card(&self) -> String {
        self.characters[self.next..].iter().collect()
    }

    /// Whether only blanks come before the next character on its card.
    pub fn is_at_start_of_card(&self) -> bool {
        self.characters[..self.next].iter().all(|character| character.is_whitespace())
    }

    /// The place of the next character.
    pub fn place(&self) -> Option<Place> {
        self.card.as_ref().map(|card| card.deck.place(card.index, self.next as u32 + 1, 1))
    }

    /// Adds an expression to a doublet, or as much of one as the input has.
    pub fn take_expression(
        &mut self,
        interrupts: &Interrupts,
        doublet: &mut Doublet,
    ) -> Result<()> {
        while let Some(character) = self.peek(interrupts)? {
            if self.next == 0 || doublet.cards.is_empty() {
                doublet.add_card(self.card.as_ref());
            }
            let card = doublet.cards.len() as u32 - 1;
            let position = Position { card, column: self.next as u32 + 1 };
            let progress = doublet.intake.offer(character, position);
            self.next += usize::from(progress != Progress::EndedBefore);
            if progress != Progress::GoesOn {
                break;
            }
        }
        Ok(())
    }
}
