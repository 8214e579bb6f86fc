//! Watches a run, and keeps each packet's words and each doublet's share of the listing.

use super::execution::{Execution, Extent};
use super::{packet, parts};
use crate::driver::{Explainer, Item, Observer};
use crate::dump::Watcher;
use crate::error::{Error, Place, Result};
use crate::executor::Machine;
use crate::memory::{Memory, Value};
use crate::parser::{Node, Program};
use crate::read::Source;
use crate::scanner::Tokens;
use crate::units::Sink;
use serde_json::{Value as Json, json};
use std::rc::Rc;

/// A runaway doublet prints without end. Of its text the page keeps so many bytes from each end,
/// and of the errors that it catches so many.
pub const KEPT_BYTES: usize = 16 << 10;
const KEPT_ERRORS: usize = 50;
/// Once the listing has taken so many bytes, it keeps far less of each doublet.
const LISTING_BYTES: usize = 1 << 20;
const KEPT_BYTES_LATER: usize = 160;

pub struct Recorder {
    /// Where the listing is captured.
    output: Sink,
    explainer: Rc<Explainer>,
    pub packets: Vec<Json>,
    /// The sections of the listing: one for each doublet, and one before each packet's first.
    pub listing: Vec<Json>,
    listing_bytes: usize,
    pub execution: Watcher<Execution>,
    pub tokens: usize,
    pub errors: usize,
    /// The latest token array, as ISTKGN left it.
    initial: Vec<i32>,
    /// The packet, and the first token of the doublet, whose section is being printed.
    section: (Option<usize>, Option<u32>),
    /// Whether that doublet has ended in an error.
    has_failed: bool,
}

impl Recorder {
    pub fn new(output: Sink, explainer: Rc<Explainer>, extent: Extent) -> Recorder {
        // Asking once makes it keep the errors from now on.
        explainer.take_errors();
        Recorder {
            output,
            explainer,
            packets: Vec::new(),
            listing: Vec::new(),
            listing_bytes: 0,
            execution: Watcher::new(Execution::new(extent)),
            tokens: 0,
            errors: 0,
            initial: Vec::new(),
            section: (None, None),
            has_failed: false,
        }
    }

    /// Gives what has been printed, and the errors that have been explained, to the open section.
    pub fn close_section(&mut self, machine: &mut Machine) {
        // A printer that fails will fail again, where the driver reports it.
        let _ = machine.io.units.printer.borrow_mut().flush();
        let has_room = self.listing_bytes < LISTING_BYTES;
        let kept_bytes = if has_room { KEPT_BYTES } else { KEPT_BYTES_LATER };
        let kept_errors = if has_room { KEPT_ERRORS } else { 1 };
        let text = abridged(&self.output.take_text(), kept_bytes);
        let mut errors = self.explainer.take_errors();
        self.errors += errors.len();
        if errors.len() > kept_errors {
            errors.drain(kept_errors - 1..errors.len() - 1);
        }
        let (packet, token) = self.section;
        let has_failed = std::mem::take(&mut self.has_failed);
        if !text.is_empty() || !errors.is_empty() {
            let errors: Vec<_> = errors.iter().map(|one| error(machine, one)).collect();
            let section = json!({
                "packet": packet, "token": token, "text": text, "errors": errors, "hasFailed": has_failed,
            });
            self.listing_bytes += super::embedded(&section).len();
            self.listing.push(section);
        }
    }
}

impl Observer for Recorder {
    fn tokens_made(&mut self, memory: &Memory, _: usize, _: &Source, tokens: Tokens) {
        self.initial = memory.words(tokens.run).to_vec();
    }

    fn parsed(&mut self, machine: &mut Machine, number: usize, program: &Program) -> Result<()> {
        self.close_section(machine);
        self.section = (Some(self.packets.len()), None);
        self.tokens += program.tokens.len() as usize;
        let mut packet = packet::packet(machine, program, &self.initial);
        packet["parts"] = parts::parts(&machine.memory, program, 2);
        self.packets.push(packet);
        self.execution.viewer().add_packet(machine);
        self.execution.parsed(machine, number, program)
    }

    fn entering(&mut self, machine: &mut Machine, item: Item, nodes: &[Node]) -> Result<()> {
        self.close_section(machine);
        // Only now is it known that the packet is made of forms.
        if let ([_], (_, None)) = (nodes, self.section)
            && let Some((packet, program)) = self.packets.last_mut().zip(machine.programs.last())
        {
            packet["parts"] = parts::parts(&machine.memory, program, 1);
        }
        self.section.1 = Some(nodes[0].token(&machine.memory));
        self.execution.viewer().begin_run(machine, nodes[0])?;
        self.execution.entering(machine, item, nodes)
    }

    fn evaluated(&mut self, machine: &mut Machine, item: Item, end: &Result<Value>) -> Result<()> {
        self.has_failed = end.is_err();
        self.execution.evaluated(machine, item, end)?;
        self.execution.viewer().end_run(machine, end.as_ref().err());
        Ok(())
    }
}

fn error(machine: &Machine, error: &Error) -> Json {
    // The page shows the deck that was made from M-expressions, and not their text.
    let origin =
        machine.programs.last().and_then(|program| program.source.deck.as_ref()?.origin.as_ref());
    let place = |place: &Place| match origin.and_then(|origin| origin.position(place)) {
        Some(position) => [position.card + 1, position.column],
        None => [place.line, place.column],
    };
    let calls = error.backtrace.iter().flat_map(|backtrace| backtrace.calls());
    let calls: Vec<_> =
        calls.map(|call| (&call.function, call.place.as_ref().map(place))).collect();
    json!({
        "code": error.code.to_string(),
        "endsJob": error.code.ends_job(),
        "message": error.note.message,
        "place": error.note.place.as_ref().map(place),
        "related": error.note.related.as_ref().map(|(related, why)| (why, place(related))),
        "help": error.note.help,
        "calls": calls,
    })
}

pub fn abridged(text: &str, kept: usize) -> String {
    if text.len() <= 2 * kept {
        return text.to_owned();
    }
    let head = &text[..text.floor_char_boundary(kept)];
    let tail = &text[text.ceil_char_boundary(text.len() - kept)..];
    let head = head.rsplit_once('\n').map_or(head, |(lines, _)| lines);
    let tail = tail.trim_end().split_once('\n').map_or(tail, |(_, lines)| lines);
    format!("{head}\n[{} bytes are left out]\n{tail}\n", text.len() - head.len() - tail.len())
}
