//! Reading a channel: by the line, by the card or by the character.

use super::Channel;
use crate::error::{Place, Result};
use crate::read::{Card, CardReader, DeckCard, InputLine, Location, fold, fold_data};
use crate::units::Record;
use std::cell::RefMut;
use std::collections::BTreeSet;
use std::rc::Rc;

/// The line that is being read: the columns that count and then, unless it runs on, a line feed.
#[derive(Default)]
pub struct CardBuffer {
    /// The whole line, or `None` if there is no card.
    pub line: Option<Rc<InputLine>>,
    /// The bytes of the line that are still to be read.
    unread: std::ops::Range<usize>,
    has_line_feed: bool,
    /// How many columns count.
    pub width: usize,
    /// How many have been read. ADVANCE goes on counting, through the blanks of a short card.
    pub passed: usize,
    /// The columns that ERROR1 has marked.
    pub marked: BTreeSet<usize>,
}

impl CardBuffer {
    fn new(line: Rc<InputLine>, card: Card) -> CardBuffer {
        CardBuffer {
            unread: 0..card.text.len(),
            has_line_feed: !card.runs_on,
            width: card.text.chars().count(),
            line: Some(line),
            passed: 0,
            marked: BTreeSet::new(),
        }
    }

    /// The columns that count.
    pub fn text(&self) -> &str {
        self.line.as_ref().map_or("", |line| &line.text[..self.unread.end])
    }

    /// What is left of them.
    #[inline]
    pub fn rest(&self) -> &str {
        self.line.as_ref().map_or("", |line| &line.text[self.unread.clone()])
    }

    /// Whether a line feed follows the `rest`.
    pub fn has_line_feed(&self) -> bool {
        self.has_line_feed
    }

    /// The next character, left unread.
    #[inline]
    pub fn first(&self) -> Option<char> {
        self.rest().chars().next().or(self.has_line_feed.then_some('\n'))
    }

    /// Takes the next character.
    #[inline]
    pub fn take_first(&mut self) -> Option<char> {
        let character = self.first()?;
        if self.unread.is_empty() {
            self.has_line_feed = false;
        } else {
            self.unread.start += character.len_utf8();
        }
        self.passed += 1;
        Some(character)
    }

    /// Passes over so many bytes of the `rest`.
    pub fn pass(&mut self, bytes: usize) {
        self.passed += self.rest()[..bytes].chars().count();
        self.unread.start += bytes;
    }

    pub fn skip(&mut self) {
        self.pass(self.unread.len());
        self.take_first();
    }

    /// What a character of this card stands for, outside a literal.
    #[inline]
    pub fn fold(&self, character: char) -> char {
        let is_of_deck = self.line.as_ref().is_some_and(|line| line.card.is_some());
        if is_of_deck { fold(character) } else { fold_data(character) }
    }

    /// Where the next character is.
    pub fn location(&self) -> Option<Location> {
        Some(Location { line: self.line.clone()?, column: self.passed + 1 })
    }
}

/// Where a character of a channel was read, in whatever form costs least to note.
#[derive(Clone)]
pub enum Bookmark {
    Byte(u64),
    InLine(Location),
    /// It came from no file.
    Unknown,
}

impl Channel {
    /// Has the cards of a deck read, from where its reader stands, before any more of the unit's.
    pub fn add_deck(&self, reader: CardReader) {
        self.decks.borrow_mut().push_back(reader);
    }

    /// Whether a character can be had without asking the unit, which may wait for a person.
    pub fn has_cards_in_hand(&self) -> bool {
        let has_cards = |reader: &CardReader| reader.position() < reader.deck.len();
        self.card.borrow().first().is_some() || self.decks.borrow().iter().any(has_cards)
    }

    /// Passes over the rest of the deck whose card is being read.
    pub fn skip_deck(&self) {
        self.card().skip();
        if let Some(reader) = self.decks.borrow_mut().pop_front() {
            reader.move_to(reader.deck.len());
        }
    }

    pub fn skip_all_decks(&self) {
        self.card().skip();
        while !self.decks.borrow().is_empty() {
            self.skip_deck();
        }
    }

    /// The whole of the next line; `None` at a file mark or the end. The card is left as it is.
    pub fn read_line(&self) -> Result<Option<Rc<InputLine>>> {
        let line = match self.next_of_decks() {
            Some(line) => line,
            None => match self.unit.read()? {
                record @ Record::Data(_) => {
                    self.line_just_read(record.into_text().unwrap_or_default())
                }
                Record::Mark | Record::End => return Ok(None),
            },
        };
        let line = Rc::new(line);
        self.lines_passed.update(|lines| lines.wrapping_add(1));
        self.latest_line.replace(Some(line.clone()));
        Ok(Some(line))
    }

    fn next_of_decks(&self) -> Option<InputLine> {
        let mut decks = self.decks.borrow_mut();
        while decks.pop_front_if(|reader| reader.position() >= reader.deck.len()).is_some() {}
        let reader = decks.front()?;
        let CardReader { deck, .. } = reader;
        let index = reader.position();
        reader.move_to(index + 1);
        Some(InputLine {
            file: if deck.name == *self.file {
                self.file.clone()
            } else {
                deck.name.as_str().into()
            },
            number: deck.line_number(index) as usize,
            text: deck.line(index).to_owned(),
            card: Some(DeckCard { deck: deck.clone(), index }),
        })
    }

    /// The text of a record that the unit has just given, with its file and its number there.
    pub fn line_just_read(&self, text: String) -> InputLine {
        InputLine::new(self.file.clone(), self.unit.device.borrow().records_passed(), text)
    }

    /// What `read_line` gave last.
    pub fn latest_line(&self) -> Option<Rc<InputLine>> {
        self.latest_line.borrow().clone()
    }

    #[inline]
    pub fn card(&self) -> RefMut<'_, CardBuffer> {
        self.card.borrow_mut()
    }

    /// Drops the card being read, and what is known of its file, since the unit has been moved.
    pub fn forget_card(&self) {
        self.card.take();
        self.is_at_mark.set(false);
        self.columns.set(self.given_columns);
    }

    /// Makes the next line the card being read, and says whether there was one.
    pub fn next_card(&self) -> Result<bool> {
        self.card.take();
        let Some(line) = self.read_line()? else {
            self.forget_card();
            return Ok(false);
        };
        let columns = match &line.card {
            Some(card) => card.deck.columns,
            None => self.columns_of(&line)?,
        };
        let mut card = Card::new(&line.text, columns);
        if self.trims_cards.get() {
            card.text = card.text.trim_end();
        }
        self.card.replace(CardBuffer::new(line.clone(), card));
        Ok(true)
    }

    /// The next character, left unread; `None` at the end of the file.
    #[inline]
    pub fn peek(&self) -> Result<Option<char>> {
        if let Some(character) = self.peek_at_hand() {
            return Ok(Some(character));
        }
        self.peek_further()
    }

    /// As `peek`, if the character is in memory already.
    #[inline]
    pub fn peek_at_hand(&self) -> Option<char> {
        match &self.bytes {
            Some(_) if self.is_closed() => None,
            Some(bytes) => bytes.borrow_mut().peek_ascii(self.pointer.get()),
            None => self.card.borrow().first(),
        }
    }

    #[inline(never)]
    fn peek_further(&self) -> Result<Option<char>> {
        if self.is_closed() || self.is_at_mark.get() && !self.has_cards_in_hand() {
            return Ok(None);
        }
        if let Some(bytes) = &self.bytes {
            return bytes.borrow_mut().peek(self.pointer.get()).map_err(|why| self.failure(&why));
        }
        if !self.next_card()? {
            // A person may go on typing after Ctrl-D.
            self.is_at_mark.set(!self.is_typed());
        }
        Ok(self.card.borrow().first())
    }

    /// Moves over the character that `peek` has just given.
    #[inline]
    pub fn advance(&self, character: char) {
        match &self.bytes {
            Some(bytes) => self.pointer.set(bytes.borrow().after_peeked),
            None => {
                self.card().take_first();
                self.pointer.update(|pointer| pointer + 1);
            }
        }
        self.last_read.set(Some(character));
        self.count_column(character);
    }

    /// Where the character that `peek` gave is.
    #[inline]
    pub fn bookmark(&self) -> Bookmark {
        match &self.bytes {
            Some(_) => Bookmark::Byte(self.pointer.get()),
            None => self.card.borrow().location().map_or(Bookmark::Unknown, Bookmark::InLine),
        }
    }

    /// The place of so many characters that were read from this channel.
    #[cold]
    pub fn place(&self, bookmark: &Bookmark, width: usize) -> Option<Place> {
        match bookmark {
            Bookmark::Byte(byte) => {
                let location = self.bytes.as_ref()?.borrow_mut().locate(self.file.clone(), *byte);
                Some(location.ok()?.place(width))
            }
            Bookmark::InLine(location) => Some(location.place(width)),
            Bookmark::Unknown => None,
        }
    }
}
