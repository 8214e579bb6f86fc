//! INREAD: cards into ISPACE, as far as the end of the packet.

use super::intake::{Event, Intake};
use super::stop::{Candidates, End, Stop};
use super::{Card, CardReader, Control, Deck, Direction, Position, Source, Syntax};
use crate::error::Result;
use crate::memory::{Memory, Request};

/// No word is further than this from one whose position is noted.
const POSITION_SPACING: u32 = 64;
const STOP: [i32; 4] = ['S' as i32, 'T' as i32, 'O' as i32, 'P' as i32];

/// Reads a packet's program into ISPACE, and leaves the reader at the card after its STOP.
pub fn inread(memory: &mut Memory, reader: &CardReader, syntax: Syntax) -> Result<Source> {
    let mut packet = Packet {
        deck: &reader.deck,
        intake: Intake::new(syntax),
        positions: Vec::new(),
        stops: Candidates::default(),
    };
    let end = packet.read(reader.position());
    reader.move_to(end.next_card);
    packet.intake.words.truncate(end.words);
    packet.positions.retain(|&(offset, _)| (offset as usize) < end.words);
    let source = store(memory, &packet.intake.words, syntax)?;
    Ok(Source { deck: Some(reader.deck.clone()), positions: packet.positions, ..source })
}

/// The words of one expression, ready to be stored.
pub struct Expression {
    words: Vec<i32>,
    syntax: Syntax,
    /// The character that ended an atom, which belongs to what follows.
    pub excess: Option<char>,
}

impl Expression {
    pub fn store(&self, memory: &mut Memory) -> Result<Source> {
        store(memory, &self.words, self.syntax)
    }
}

/// Takes in one expression, for READ. `next` gives a character, a line feed at the end of each
/// line, and `None` at the end of the input.
pub fn take_expression(
    syntax: Syntax,
    mut next: impl FnMut() -> Result<Option<char>>,
) -> Result<Expression> {
    let (mut intake, mut excess, mut in_comment) = (Intake::new(syntax), None, false);
    while let Some(character) = next()? {
        in_comment = character != '\n' && (in_comment || intake.is_comment(character));
        let event = match character {
            _ if in_comment => Event::None,
            // A label such as `%L1=` is only the beginning of an expression.
            '\n' => match intake.end_line(intake.words.len()) {
                Event::NameEnded(start)
                    if syntax.is_label(&intake.words[start..intake.words.len() - 1]) =>
                {
                    Event::None
                }
                event => event,
            },
            _ => match intake.end_name_at(character) {
                Event::NameEnded(start) if !syntax.is_label(&intake.words[start..]) => {
                    excess = Some(character);
                    break;
                }
                _ => intake.take(character),
            },
        };
        if event != Event::None {
            break;
        }
    }
    intake.words.push(' ' as i32);
    Ok(Expression { words: intake.words, syntax, excess })
}

fn store(memory: &mut Memory, words: &[i32], syntax: Syntax) -> Result<Source> {
    let run = memory.isinit(words.len(), Request::Contiguous)?;
    memory.words_mut(run).copy_from_slice(words);
    Ok(Source { run, syntax, deck: None, positions: Vec::new() })
}

struct Packet<'a> {
    deck: &'a Deck,
    intake: Intake,
    positions: Vec<(u32, Position)>,
    stops: Candidates,
}

impl Packet<'_> {
    fn read(&mut self, first: usize) -> End {
        for index in first.. {
            let here = End { words: self.intake.words.len(), next_card: index };
            let Some(card) = self.deck.card(index) else {
                return self.stops.likeliest().unwrap_or(here);
            };
            if !self.intake.in_literal() && !self.intake.in_name() {
                let outside = self.intake.levels.open == 0;
                if card.text.trim_start().starts_with(';')
                    || (outside && self.deck.is_star_comment(card.text))
                {
                    continue;
                }
                if outside && self.is_last_fin(index, card) {
                    return here;
                }
                let (open, end) =
                    (self.intake.levels.open as usize, End { next_card: index + 1, ..here });
                if !outside
                    && let Some(stop) = Stop::first_on(card.text)
                    && let Some(end) = self.stops.add_first(self.deck, &stop, open, end)
                {
                    return end;
                }
            }
            let surplus = self.intake.levels.surplus;
            if let Some(words) = self.take_card(index, card) {
                return End { words, next_card: index + 1 };
            }
            let is_surplus = self.intake.levels.surplus > surplus;
            if (is_surplus || self.intake.levels.open > 0)
                && let Some(stop) = Stop::last_on(card.text)
                && let Some(offset) = self.intake.words[here.words..]
                    .windows(STOP.len())
                    .rposition(|words| words == STOP)
                && let end = (End { words: here.words + offset, next_card: index + 1 })
                && let Some(end) = self.stops.add_last(self.deck, &stop, is_surplus, end)
            {
                return end;
            }
        }
        unreachable!("every deck ends")
    }

    /// Stores a card. If it holds the packet's STOP, says how many words come before that.
    fn take_card(&mut self, index: usize, card: Card) -> Option<usize> {
        let start = self.intake.words.len();
        let (mut rest, mut column) = (card.text, 1);
        while let Some(character) = rest.chars().next() {
            if self.intake.is_comment(character) {
                return self.end_line(start);
            }
            if let Event::NameEnded(name) = self.intake.end_name_at(character)
                && self.is_stop(name, self.intake.words.len())
            {
                return Some(name);
            }
            if column % POSITION_SPACING == 1 {
                self.positions.push((
                    self.intake.words.len() as u32,
                    Position { card: index as u32, column },
                ));
            }
            if self.intake.take(character) == Event::ListEnded {
                self.stops.clear();
            }
            rest = &rest[character.len_utf8()..];
            let to_position = (column.next_multiple_of(POSITION_SPACING) - column) as usize;
            let count = self.intake.take_ordinary(&rest.as_bytes()[..to_position.min(rest.len())]);
            (rest, column) = (&rest[count..], column + 1 + count as u32);
        }
        if card.text.is_empty() {
            self.positions.push((start as u32, Position { card: index as u32, column: 1 }));
        }
        if card.runs_on { None } else { self.end_line(start) }
    }

    fn end_line(&mut self, start: usize) -> Option<usize> {
        let event = self.intake.end_line(start);
        let end = self.intake.words.len();
        while self.positions.pop_if(|(offset, _)| *offset as usize >= end).is_some() {}
        if let Event::NameEnded(name) = event {
            self.is_stop(name, end - 1).then_some(name)
        } else {
            None
        }
    }

    fn is_stop(&self, start: usize, end: usize) -> bool {
        self.intake.words[start..end] == STOP
            && !self.intake.words[..start].ends_with(&['\'' as i32])
    }

    /// A FIN card with nothing after it ends the packet even where STOP was forgotten.
    fn is_last_fin(&self, index: usize, card: Card) -> bool {
        card.text.trim_start().starts_with(['F', 'f'])
            && Control::parse(card.text).is_some_and(|control| control.direction == Direction::Fin)
            && self.deck.next_with_text(index + 1).is_none()
    }
}
