//! Watches a run, and keeps each packet's words and each doublet's share of the listing.

use super::data::{DeckPlace, DeckText, Packet, Section, ShownError};
use super::execution::{Execution, Extent};
use super::json::embedded;
use super::printout::{Printout, abridged};
use super::{packet, parts};
use crate::driver::{Explainer, Item, Observer};
use crate::dump::Watcher;
use crate::error::{Error, Place, Result};
use crate::executor::Machine;
use crate::memory::{Memory, Value};
use crate::parser::{Node, Program};
use crate::read::{Deck, Source};
use crate::scanner::Tokens;
use crate::units::Sink;
use std::rc::Rc;

/// A runaway doublet prints without end. Of its text the page keeps so many bytes from each end,
/// and of the errors that it catches so many.
pub const KEPT_BYTES: usize = 16 << 10;
const KEPT_ERRORS: usize = 50;
/// Once the listing has taken so many bytes, it keeps far less of each doublet.
const LISTING_BYTES: usize = 1 << 20;
const KEPT_BYTES_LATER: usize = 160;

pub struct Recorder {
    explainer: Rc<Explainer>,
    pub decks: Vec<DeckText>,
    /// For each deck of M-expressions that has been read, its translation.
    translations: Vec<Option<Rc<Deck>>>,
    pub packets: Vec<Packet>,
    pub listing: Vec<Section>,
    listing_bytes: usize,
    pub execution: Watcher<Execution>,
    pub errors: usize,
    /// The latest token array, as ISTKGN left it.
    initial: Vec<i32>,
    /// The packet, and the first token of the doublet, whose section is being printed.
    section: (Option<usize>, Option<u32>),
    /// Whether that doublet has ended in an error.
    has_failed: bool,
}

impl Recorder {
    pub fn new(
        decks: &[Rc<Deck>],
        output: Sink,
        explainer: Rc<Explainer>,
        extent: Extent,
    ) -> Recorder {
        // Asking once makes it keep the errors from now on.
        explainer.take_errors();
        let text = |deck: &Rc<Deck>| DeckText {
            name: deck.name.clone(),
            cards: deck.text().to_owned(),
            original: None,
        };
        Recorder {
            explainer,
            decks: decks.iter().map(text).collect(),
            translations: vec![None; decks.len()],
            packets: Vec::new(),
            listing: Vec::new(),
            listing_bytes: 0,
            execution: Watcher::new(Execution::new(extent, Printout::new(output))),
            errors: 0,
            initial: Vec::new(),
            section: (None, None),
            has_failed: false,
        }
    }

    /// Gives what has been printed, and the errors that have been explained, to the open section.
    pub fn close_section(&mut self, machine: &Machine) {
        let has_room = self.listing_bytes < LISTING_BYTES;
        let kept_bytes = if has_room { KEPT_BYTES } else { KEPT_BYTES_LATER };
        let kept_errors = if has_room { KEPT_ERRORS } else { 1 };
        let (text, head_lines) =
            abridged(&self.execution.viewer().printout.take(machine), kept_bytes);
        let mut errors = self.explainer.take_errors();
        self.errors += errors.len();
        if errors.len() > kept_errors {
            errors.drain(kept_errors - 1..errors.len() - 1);
        }
        let (packet, token) = self.section;
        let has_failed = std::mem::take(&mut self.has_failed);
        if !text.is_empty() || !errors.is_empty() {
            let errors = errors.iter().map(|error| self.shown(error)).collect();
            let section = Section { packet, token, text, head_lines, errors, has_failed };
            self.listing_bytes += embedded(&section).len();
            self.listing.push(section);
        }
    }

    /// The same file may be given twice, so the search begins at the deck that is being read.
    fn deck_named(&self, name: &str) -> Option<usize> {
        let latest = self.packets.last().map_or(0, |packet| packet.deck);
        (latest..self.decks.len()).chain(0..latest).find(|&index| self.decks[index].name == name)
    }

    fn place(&self, place: &Place) -> DeckPlace {
        let deck = self.deck_named(&place.file);
        let origin = deck.and_then(|index| self.translations[index].as_ref()?.origin.as_ref());
        let card = match origin.and_then(|origin| origin.position(place)) {
            Some(position) => [position.card + 1, position.column],
            None => [place.line, place.column],
        };
        DeckPlace { deck, line: place.line, card }
    }

    fn shown(&self, error: &Error) -> ShownError {
        let place = |place: &Option<Place>| place.as_ref().map(|place| self.place(place));
        let calls = error.backtrace.iter().flat_map(|backtrace| backtrace.calls());
        ShownError {
            code: error.code.to_string(),
            ends_job: error.code.ends_job(),
            message: error.note.message.clone(),
            place: place(&error.note.place),
            related: error.note.related.as_ref().map(|(at, why)| (why.clone(), self.place(at))),
            help: error.note.help.clone(),
            calls: calls.map(|call| (call.function.clone(), place(&call.place))).collect(),
        }
    }

    /// The index of the deck that a program came from. If that is a translation, it is kept.
    fn note_deck(&mut self, program: &Program) -> usize {
        let Some(deck) = &program.source.deck else { return 0 };
        let index = self.deck_named(&deck.name).unwrap_or(0);
        if deck.origin.is_some() && self.translations[index].is_none() {
            let text = &mut self.decks[index];
            text.original = Some(std::mem::replace(&mut text.cards, deck.text().to_owned()));
            self.translations[index] = Some(deck.clone());
        }
        index
    }
}

impl Observer for Recorder {
    fn tokens_made(&mut self, memory: &Memory, _: usize, _: &Source, tokens: Tokens) {
        self.initial = memory.words(tokens.run).to_vec();
    }

    fn parsed(&mut self, machine: &mut Machine, number: usize, program: &Program) -> Result<()> {
        self.close_section(machine);
        self.section = (Some(self.packets.len()), None);
        let deck = self.note_deck(program);
        let stages = packet::stages(machine, program, std::mem::take(&mut self.initial));
        self.packets.push(packet::packet(machine, program, deck, stages));
        self.execution.viewer().add_packet(machine);
        self.execution.parsed(machine, number, program)
    }

    fn entering(&mut self, machine: &mut Machine, item: Item, nodes: &[Node]) -> Result<()> {
        self.close_section(machine);
        // Only now is it known that the packet is made of forms.
        if let ([_], (_, None)) = (nodes, self.section)
            && let Some((packet, program)) = self.packets.last_mut().zip(machine.programs.last())
        {
            packet.parts = parts::parts(&machine.memory, program, 1);
        }
        self.section.1 = Some(nodes[0].token(&machine.memory));
        let name = |deck: usize| &self.decks[deck].name;
        let in_last_deck =
            self.packets.last().is_some_and(|it| name(it.deck) == name(self.decks.len() - 1));
        self.execution.viewer().begin_run(machine, nodes[0], in_last_deck)?;
        self.execution.entering(machine, item, nodes)
    }

    fn evaluated(&mut self, machine: &mut Machine, item: Item, end: &Result<Value>) -> Result<()> {
        self.has_failed = end.is_err();
        self.execution.evaluated(machine, item, end)?;
        self.execution.viewer().end_run(machine, end.as_ref().err());
        Ok(())
    }
}
