//! Reading a whole job deck, so that its syntax is checked before any of it runs.

use super::Input;
use super::command::Command;
use super::quotes;
use crate::error::{Note, Place};
use crate::read::Deck;
use crate::units::{Descriptor, Lu};
use std::collections::BTreeSet;

pub struct Statement {
    pub command: Command,
    pub text: String,
    pub place: Place,
    pub cards: InStream,
    /// For `$IF`, the index of its `$ELSE` or `$ENDC`; for `$ELSE` and `$JOB`, that of their end.
    pub partner: usize,
    /// Whether it lies within an `$IF` or a `$JOB`.
    pub is_nested: bool,
}

/// The lines of a job deck that belong to a START or a BUILD.
pub struct InStream {
    pub text: String,
    pub first_line: u32,
    /// Whether a `/*` or an ENDB ends them, and not just the end of the deck.
    pub is_closed: bool,
}

impl InStream {
    pub fn as_deck(&self, file: &str) -> Deck {
        Deck::new(file, self.text.clone(), self.first_line, None)
    }
}

/// A job-control fault: OS/32's message, and ours.
pub struct Fault {
    pub message: String,
    pub note: Box<Note>,
}

impl Fault {
    pub fn new(code: &str, field: &str, note: Note) -> Fault {
        Fault { message: format!("{code}-ERR  {field}"), note: Box::new(note) }
    }
}

struct Parser<'a> {
    deck: Deck,
    arguments: &'a [String],
    /// The index of the next line.
    next: usize,
    statements: Vec<Statement>,
    /// The statements whose partners are still to come.
    open: Vec<usize>,
    /// The units that the deck has assigned to the card reader.
    card_units: BTreeSet<Lu>,
}

/// `arguments` are the deck's `@0`, `@1` and so on.
pub fn parse(
    input: &Input,
    arguments: &[String],
    card_units: BTreeSet<Lu>,
) -> Result<Vec<Statement>, Fault> {
    let deck = Deck::new(&input.name, input.text.clone(), input.first_line, None);
    let mut parser =
        Parser { deck, arguments, next: 0, statements: Vec::new(), open: Vec::new(), card_units };
    while parser.next < parser.deck.len() {
        parser.line()?;
    }
    match parser.open.last().map(|&index| &parser.statements[index]) {
        Some(open) => {
            let end = if matches!(open.command, Command::Job) { "$TERMJOB" } else { "$ENDC" };
            Err(out_of_order(format!("this has no {end}"), &open.place))
        }
        None => Ok(parser.statements),
    }
}

fn out_of_order(why: String, place: &Place) -> Fault {
    Fault::new("SEQU", &format!("LINE={}", place.line), Note::new(why).at(place.clone()))
}

impl Parser<'_> {
    fn line(&mut self) -> Result<(), Fault> {
        let index = self.next;
        self.next += 1;
        let line = self.deck.card(index).map(|card| card.text.to_owned()).unwrap_or_default();
        let mut column = 1;
        for part in quotes::commands(&line).take_while(|part| !part.trim_start().starts_with('*')) {
            let indent = part.chars().take_while(|character| character.is_whitespace()).count();
            let place = self.deck.place(
                index,
                (column + indent) as u32,
                part.trim().chars().count() as u32,
            );
            column += part.chars().count() + 1;
            let text = self.substitute_in_command(part).trim().to_owned();
            if !text.is_empty() {
                self.statement(text, place)?;
            }
        }
        Ok(())
    }

    /// An argument may have quotation marks, which it loses within those of the command. So both
    /// `AS 5,@1` and `AS 5,"@1"` take the argument `"a,b"`.
    fn substitute_in_command(&self, text: &str) -> String {
        let is_unquoted = std::iter::successors(Some(true), |is_so| Some(!is_so));
        let pieces = text.split('"').zip(is_unquoted).map(|(piece, is_unquoted)| {
            let piece = self.substitute(piece);
            if is_unquoted { piece } else { quotes::unquoted(&piece).replace('"', "\"\"") }
        });
        pieces.collect::<Vec<_>>().join("\"")
    }

    fn substitute(&self, text: &str) -> String {
        let mut parts = text.split('@');
        let mut result = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let rest = part.trim_start_matches(|character: char| character.is_ascii_digit());
            let argument = part[..part.len() - rest.len()]
                .parse()
                .map(|number: usize| self.arguments.get(number).map_or("", String::as_str));
            result.extend([argument.unwrap_or("@"), rest]);
        }
        result
    }

    fn statement(&mut self, text: String, place: Place) -> Result<(), Fault> {
        if ["/*", "ENDB", "$ENDB"].contains(&text.to_uppercase().as_str()) {
            let opener = if text == "/*" { "START that reads CR:" } else { "BUILD" };
            return Err(out_of_order(format!("this ends the cards of no {opener}"), &place));
        }
        let command = Command::parse(&text).map_err(|malformed| {
            let note = Note::new(malformed.why)
                .at(place.clone())
                .help(format!("write {}", malformed.usage));
            Fault::new("PARM", &format!("LINE={}", place.line), note)
        })?;
        let is_nested = !self.open.is_empty();
        self.pair(&command, &place)?;
        let cards = self.cards_of(&command, &place)?;
        self.statements.push(Statement { command, text, place, cards, partner: 0, is_nested });
        Ok(())
    }

    /// Matches the commands that come in pairs.
    fn pair(&mut self, command: &Command, place: &Place) -> Result<(), Fault> {
        let here = self.statements.len();
        if matches!(command, Command::Else | Command::EndIf | Command::TermJob) {
            let fits = |open: &mut usize| {
                let pair = (&self.statements[*open].command, command);
                matches!(
                    pair,
                    (Command::Job, Command::TermJob)
                        | (Command::If(..), Command::Else)
                        | (Command::If(..) | Command::Else, Command::EndIf)
                )
            };
            let opener = if matches!(command, Command::TermJob) { "$JOB" } else { "$IF" };
            let open = self
                .open
                .pop_if(fits)
                .ok_or_else(|| out_of_order(format!("no {opener} is open here"), place))?;
            self.statements[open].partner = here;
        }
        self.open.extend(
            matches!(command, Command::If(..) | Command::Else | Command::Job).then_some(here),
        );
        Ok(())
    }

    /// Takes the lines that follow a command as its data.
    fn cards_of(&mut self, command: &Command, place: &Place) -> Result<InStream, Fault> {
        match command {
            Command::Assign(lu, Descriptor::CardReader, _) => drop(self.card_units.insert(*lu)),
            Command::Assign(lu, ..) => drop(self.card_units.remove(lu)),
            Command::Close(Some(closed)) => self.card_units.retain(|lu| !closed.contains(lu)),
            Command::Load { .. } | Command::Close(None) => self.card_units.clear(),
            Command::Start(options)
                if !self.card_units.is_empty()
                    || options.assign.iter().any(|(_, to)| *to == Descriptor::CardReader) =>
            {
                return Ok(self.lines_until(|line| line.starts_with("/*")));
            }
            Command::Build { substitutes, .. } => {
                let end = if *substitutes { "$ENDB" } else { "ENDB" };
                let mut cards = self.lines_until(|line| line.trim().eq_ignore_ascii_case(end));
                if !cards.is_closed {
                    return Err(out_of_order(format!("this has no {end}"), place));
                }
                if *substitutes {
                    cards.text = self.substitute(&cards.text);
                }
                return Ok(cards);
            }
            _ => {}
        }
        Ok(InStream { text: String::new(), first_line: place.line + 1, is_closed: true })
    }

    /// The lines before one that ends them, or else the rest of the deck.
    fn lines_until(&mut self, ends: impl Fn(&str) -> bool) -> InStream {
        let first_line = self.deck.line_number(self.next);
        let mut text = String::new();
        while let Some(card) = self.deck.card(self.next) {
            self.next += 1;
            if ends(card.text) {
                return InStream { text, first_line, is_closed: true };
            }
            text.extend([self.deck.line(self.next - 1), "\n"]);
        }
        InStream { text, first_line, is_closed: false }
    }
}
