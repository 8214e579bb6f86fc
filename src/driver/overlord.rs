//! Overlord, the monitor of the manual's Appendix E: it acts on the cards between packets.

use super::{Driver, Mode, Observer};
use crate::error::{Code, Note, Result};
use crate::library;
use crate::read::{CardReader, Control, Deck, Direction, Stop, is_padding};

impl Driver {
    pub(super) fn overlord(
        &mut self,
        reader: &CardReader,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let deck = &*reader.deck;
        if let Some(index) = id_card(deck) {
            self.echo(deck, index)?;
            reader.move_to(index + 1);
        }
        // Once a direction has opened a packet, what is left after its STOP is unread data.
        let mut is_directed = false;
        let mut is_first = true;
        while !self.reads_doublets_singly()
            && let Some((index, text)) = next_card(deck, reader.position(), is_first)
        {
            self.machine.check_signals()?;
            let Some(control) = Control::parse_among(text, !is_directed) else {
                if is_directed {
                    self.pass_over(deck, index, text);
                    reader.move_to(index + 1);
                } else if self.survey.reads_cards && !is_first {
                    self.pass_over_data(reader, index);
                } else {
                    reader.move_to(if is_first { reader.position() } else { index });
                    self.run_packet(reader, observer)?;
                }
                is_first = false;
                continue;
            };
            reader.move_to(index + 1);
            self.echo(deck, index)?;
            match control.direction {
                Direction::Fin => {
                    self.warn_of_cards_after_fin(deck, index);
                    break;
                }
                Direction::Noted => self.machine.io.units.say(&format!(
                    "note: {}: this card arranged the 7090, and has no effect here\n",
                    deck.place_of_line(index)
                )),
                Direction::With => match self
                    .with_card(control.operand)
                    .map_err(|error| error.at(deck.place_of_line(index)))
                {
                    // Nothing can run on the part of a library for which there was room.
                    Err(error) if error.code == Code::SpaceFull => return Err(error),
                    added => added.or_else(|error| self.report(error))?,
                },
                direction => {
                    (is_directed, is_first) = (true, false);
                    self.directed_packet(direction, reader, observer)?;
                }
            }
        }
        Ok(())
    }

    fn directed_packet(
        &mut self,
        direction: Direction,
        reader: &CardReader,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        if !self.undoes_packets || observer.takes_items() || direction == Direction::SetSet {
            return self.run_packet(reader, observer);
        }
        (self.machine.library.end_packet)(&mut self.machine)?;
        let before = self.machine.save()?;
        let errors = self.errors;
        self.run_packet(reader, observer)?;
        (self.machine.library.end_packet)(&mut self.machine)?;
        if direction == Direction::Set && self.errors == errors {
            self.machine.memory.drop_checkpoint();
            return Ok(());
        }
        self.explainer.hints.borrow_mut().note_undoing(&self.machine);
        (self.machine.library.restore)(&mut self.machine, &before)
            .or_else(|error| self.report(error))
    }

    pub(super) fn with_card(&mut self, name: &str) -> Result<()> {
        self.add_library(library::named(name)?)
    }

    fn echo(&mut self, deck: &Deck, index: usize) -> Result<()> {
        let text = deck.card(index).map_or("", |card| card.text.trim());
        if self.mode == Mode::Run && !self.options.values {
            super::listing::heading(&mut self.machine, text)
        } else {
            Ok(())
        }
    }

    fn pass_over(&self, deck: &Deck, index: usize, text: &str) {
        if Stop::first_on(text).is_some_and(|stop| stop.is_alone()) {
            let warning = Note::new(
                "the cards up to this STOP were not run: no direction card opens their packet",
            );
            self.machine.warn(&warning.at(deck.place_of_line(index)).help(
                "put a TEST or SET card before them, and see that READ does not take it as data",
            ));
        }
    }

    /// Only a run can tell how many cards a program reads, so `check` passes over all that it might.
    fn pass_over_data(&self, reader: &CardReader, first: usize) {
        let deck = &reader.deck;
        self.machine.io.units.say(&format!(
            "note: {}: the program may read these cards as data, so they are not checked\n",
            deck.place_of_line(first)
        ));
        let is_control = |&index: &usize| {
            deck.card(index).is_some_and(|card| Control::parse(card.text).is_some())
        };
        reader.move_to((first..deck.len()).find(is_control).unwrap_or(deck.len()));
    }

    fn warn_of_cards_after_fin(&self, deck: &Deck, fin: usize) {
        if let Some((index, _)) = next_card(deck, fin + 1, false) {
            self.machine.warn(
                &Note::new("the deck goes on after FIN, and the rest is not run")
                    .at(deck.place_of_line(index)),
            );
        }
    }
}

/// The next card that is not blank or a comment, nor, after a packet, more of its STOP's parentheses.
fn next_card(deck: &Deck, mut index: usize, is_first: bool) -> Option<(usize, &str)> {
    loop {
        let (found, text) = deck.next_with_text(index)?;
        if (is_first || !text.chars().all(is_padding)) && !deck.is_star_comment(text) {
            return Some((found, deck.card(found)?.text));
        }
        index = found + 1;
    }
}

/// The first card, if it is no part of a program and a direction follows it.
fn id_card(deck: &Deck) -> Option<usize> {
    let (index, text) = deck.next_with_text(0)?;
    let direction = Control::parse(next_card(deck, index + 1, true)?.1)
        .filter(|control| control.direction != Direction::Fin)?;
    let is_balanced = text.matches('(').count() == text.matches(')').count();
    let is_program = !is_balanced
        || text.to_uppercase().contains("STOP")
        || (text.trim_end().ends_with(')') && !direction.is_punched);
    (deck.is_star_comment(text) || !is_program && Control::parse(deck.line(index)).is_none())
        .then_some(index)
}
