//! INREAD: cards into ISPACE, as far as the end of the packet.

use super::intake::{Event, Intake};
use super::space::Space;
use super::stop::{Candidates, End, Stop};
use super::{Card, CardReader, Control, Deck, Direction, Position, Source, Syntax};
use crate::error::Result;
use crate::memory::{Memory, Request, Run};

const STOP: [i32; 4] = ['S' as i32, 'T' as i32, 'O' as i32, 'P' as i32];

/// Reads a packet's program into ISPACE, and leaves the reader at the card after its STOP.
pub fn inread(memory: &mut Memory, reader: &CardReader, syntax: Syntax) -> Result<Source> {
    let read = |space: &mut Space| {
        let mut packet = Packet {
            deck: &reader.deck,
            intake: Intake::new(syntax),
            stops: Candidates::default(),
        };
        let end = packet.read(space, reader.position())?;
        reader.move_to(end.next_card);
        packet.intake.positions.retain(|&(offset, _)| (offset as usize) < end.words);
        Ok((end.words, packet.intake.positions))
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

fn store(memory: &mut Memory, words: &[i32]) -> Result<Run> {
    let run = memory.isinit(words.len(), Request::Contiguous)?;
    memory.words_mut(run).copy_from_slice(words);
    Ok(run)
}

struct Packet<'a> {
    deck: &'a Deck,
    intake: Intake,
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
        self.intake.move_to(Position { card: index as u32, column: 1 });
        let mut rest = card.text;
        loop {
            let (taken, event) = self.intake.take_text(words, rest);
            rest = &rest[taken..];
            match event {
                Event::NameEnded(name) if is_stop(words, name..self.intake.length) => {
                    return Some(name);
                }
                Event::NameEnded(_) => {}
                Event::ListEnded => self.stops.clear(),
                Event::None if card.runs_on => return None,
                Event::None | Event::Comment => break,
            }
        }
        let Event::NameEnded(name) = self.intake.end_line(words) else { return None };
        is_stop(words, name..self.intake.length - 1).then_some(name)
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
