//! INREAD: cards into ISPACE, as far as the end of the packet.

use super::intake::{Event, Intake};
use super::space::Space;
use super::stop::{Candidates, End, Stop};
use super::{Card, CardReader, Control, Deck, Direction, Position, Source, Syntax};
use crate::error::Result;
use crate::memory::{Memory, Request, Run};

/// No word is further than this from one whose position is noted.
const POSITION_SPACING: u32 = 64;
const STOP: [i32; 4] = ['S' as i32, 'T' as i32, 'O' as i32, 'P' as i32];

/// Reads a packet's program into ISPACE, and leaves the reader at the card after its STOP.
pub fn inread(memory: &mut Memory, reader: &CardReader, syntax: Syntax) -> Result<Source> {
    let read = |space: &mut Space| {
        let mut packet = Packet {
            deck: &reader.deck,
            intake: Intake::new(syntax),
            positions: Vec::new(),
            stops: Candidates::default(),
        };
        let end = packet.read(space, reader.position())?;
        reader.move_to(end.next_card);
        packet.positions.retain(|&(offset, _)| (offset as usize) < end.words);
        Ok((end.words, packet.positions))
    };
    let stored: Result<_> = memory.isinit(0, Request::Contiguous).and_then(|run| {
        let stored = read(&mut Space::Ispace(memory, run));
        let length = stored.as_ref().map_or(0, |(length, _)| *length);
        let run = memory.shorten_latest_run(length as u32);
        stored.map(|(_, positions)| (run, positions))
    });
    // The run grows by doubling, so a packet that did not fit may yet do so at its true length.
    let (run, positions) = stored.or_else(|_| {
        let mut space = Space::Host(Vec::new());
        let (length, positions) = read(&mut space)?;
        store(memory, &space.words(length)?[..length]).map(|run| (run, positions))
    })?;
    Ok(Source { run, syntax, deck: Some(reader.deck.clone()), positions })
}

/// The words of one expression. They wait outside ISPACE until it is whole, since fetching a
/// character may run LISP, which uses ISPACE too.
pub struct Expression {
    words: Vec<i32>,
    syntax: Syntax,
    /// The character that ended an atom, which belongs to what follows.
    pub excess: Option<char>,
}

impl Expression {
    pub fn store(&self, memory: &mut Memory) -> Result<Source> {
        let run = store(memory, &self.words)?;
        Ok(Source { run, syntax: self.syntax, deck: None, positions: Vec::new() })
    }
}

/// Takes in one expression, for READ. `next` gives a character, a line feed at the end of each
/// line, and `None` at the end of the input.
pub fn take_expression(
    syntax: Syntax,
    mut next: impl FnMut() -> Result<Option<char>>,
) -> Result<Expression> {
    let mut intake = Intake::new(syntax);
    let mut words = Vec::new();
    let mut excess = None;
    let mut in_comment = false;
    while let Some(character) = next()? {
        words.resize(intake.length + 2, 0);
        in_comment = character != '\n' && (in_comment || intake.is_comment(character));
        let event = match character {
            _ if in_comment => Event::None,
            // A label such as `%L1=` is only the beginning of an expression.
            '\n' => match intake.end_line(&mut words, intake.length) {
                Event::NameEnded(start) if syntax.is_label(&words[start..intake.length - 1]) => {
                    Event::None
                }
                event => event,
            },
            _ => match intake.end_name_at(character) {
                Event::NameEnded(start) if !syntax.is_label(&words[start..intake.length]) => {
                    excess = Some(character);
                    break;
                }
                _ => intake.take(&mut words, character),
            },
        };
        if event != Event::None {
            break;
        }
    }
    words.truncate(intake.length);
    words.push(' ' as i32);
    Ok(Expression { words, syntax, excess })
}

fn store(memory: &mut Memory, words: &[i32]) -> Result<Run> {
    let run = memory.isinit(words.len(), Request::Contiguous)?;
    memory.words_mut(run).copy_from_slice(words);
    Ok(run)
}

struct Packet<'a> {
    deck: &'a Deck,
    intake: Intake,
    positions: Vec<(u32, Position)>,
    stops: Candidates,
}

impl Packet<'_> {
    fn read(&mut self, space: &mut Space, first: usize) -> Result<End> {
        for index in first.. {
            let here = End { words: self.intake.length, next_card: index };
            let Some(card) = self.deck.card(index) else {
                return Ok(self.stops.likeliest().unwrap_or(here));
            };
            if !self.intake.in_literal() && !self.intake.in_name() {
                let outside = self.intake.levels.open == 0;
                if card.text.trim_start().starts_with(';')
                    || (outside && self.deck.is_star_comment(card.text))
                {
                    continue;
                }
                if outside && self.is_last_fin(index, card) {
                    return Ok(here);
                }
                let open = self.intake.levels.open as usize;
                let end = End { next_card: index + 1, ..here };
                if !outside
                    && let Some(stop) = Stop::first_on(card.text)
                    && let Some(end) = self.stops.add_first(self.deck, &stop, open, end)
                {
                    return Ok(end);
                }
            }
            let surplus = self.intake.levels.surplus;
            let words = space.words(self.intake.room_for(card.text))?;
            if let Some(words) = self.take_card(words, index, card) {
                return Ok(End { words, next_card: index + 1 });
            }
            let is_surplus = self.intake.levels.surplus > surplus;
            if (is_surplus || self.intake.levels.open > 0)
                && let Some(stop) = Stop::last_on(card.text)
                && let Some(offset) = words[here.words..self.intake.length]
                    .windows(STOP.len())
                    .rposition(|words| words == STOP)
                && let end = (End { words: here.words + offset, next_card: index + 1 })
                && let Some(end) = self.stops.add_last(self.deck, &stop, is_surplus, end)
            {
                return Ok(end);
            }
        }
        unreachable!("every deck ends")
    }

    /// Stores a card. If it holds the packet's STOP, says how many words come before that.
    fn take_card(&mut self, words: &mut [i32], index: usize, card: Card) -> Option<usize> {
        let start = self.intake.length;
        let mut rest = card.text;
        let mut column = 1;
        while let Some(character) = rest.chars().next() {
            if self.intake.is_comment(character) {
                return self.end_line(words, start);
            }
            if let Event::NameEnded(name) = self.intake.end_name_at(character)
                && is_stop(words, name..self.intake.length)
            {
                return Some(name);
            }
            if column % POSITION_SPACING == 1 {
                self.positions
                    .push((self.intake.length as u32, Position { card: index as u32, column }));
            }
            if self.intake.take(words, character) == Event::ListEnded {
                self.stops.clear();
            }
            rest = &rest[character.len_utf8()..];
            let to_position = (column.next_multiple_of(POSITION_SPACING) - column) as usize;
            let count =
                self.intake.take_ordinary(words, &rest.as_bytes()[..to_position.min(rest.len())]);
            rest = &rest[count..];
            column += 1 + count as u32;
        }
        if card.text.is_empty() {
            self.positions.push((start as u32, Position { card: index as u32, column: 1 }));
        }
        if card.runs_on { None } else { self.end_line(words, start) }
    }

    fn end_line(&mut self, words: &mut [i32], start: usize) -> Option<usize> {
        let event = self.intake.end_line(words, start);
        let end = self.intake.length;
        while self.positions.pop_if(|(offset, _)| *offset as usize >= end).is_some() {}
        if let Event::NameEnded(name) = event {
            is_stop(words, name..end - 1).then_some(name)
        } else {
            None
        }
    }

    /// A FIN card with nothing after it ends the packet even where STOP was forgotten.
    fn is_last_fin(&self, index: usize, card: Card) -> bool {
        card.text.trim_start().starts_with(['F', 'f'])
            && Control::parse(card.text).is_some_and(|control| control.direction == Direction::Fin)
            && self.deck.next_with_text(index + 1).is_none()
    }
}

fn is_stop(words: &[i32], name: std::ops::Range<usize>) -> bool {
    !words[..name.start].ends_with(&['\'' as i32]) && words[name] == STOP
}
