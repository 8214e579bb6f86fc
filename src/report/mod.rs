//! The report page: a deck is run, and what each stage left in ISPACE goes into one HTML file.
//!
//! The page is given the words themselves, as JSON. `page/model.js` reads them as the machine does,
//! and each other script draws one pane.

mod execution;
mod packet;
mod parts;
mod pool;
mod recorder;
mod rows;
mod trim;

pub use execution::Extent;

use crate::driver::{Driver, Mode, Options, Status};
use crate::error::{Code, Note, counted};
use crate::job::{self, Input, Workplace};
use recorder::Recorder;
use serde_json::json;
use std::path::PathBuf;

const FRAME: &str = include_str!("page/page.html");
const STYLE: &str = concat!(
    include_str!("page/frame.css"),
    include_str!("page/panes.css"),
    include_str!("page/execution.css"),
);
const SCRIPT: &str = concat!(
    include_str!("page/elements.js"),
    include_str!("page/model.js"),
    include_str!("page/source.js"),
    include_str!("page/tokens.js"),
    include_str!("page/tree.js"),
    include_str!("page/memory.js"),
    include_str!("page/listing.js"),
    include_str!("page/contents.js"),
    include_str!("page/deck.js"),
    include_str!("page/record.js"),
    include_str!("page/cells.js"),
    include_str!("page/state.js"),
    include_str!("page/stepper.js"),
    include_str!("page/main.js"),
);
/// The record of steps is shortened until the page is smaller than this.
const PAGE_BYTES: usize = 9_900_000;
/// What is left for the record when the deck itself has to be cut.
const RECORD_BYTES: usize = 1_000_000;

pub struct Page {
    pub html: String,
    /// A line that says what the page holds.
    pub summary: String,
    /// How the deck's run ended.
    pub status: Status,
}

/// Runs a deck, and makes its page. Without a `volume` the deck can change no file of the user's.
pub fn make(
    input: Input,
    options: &Options,
    volume: Option<PathBuf>,
    extent: Extent,
) -> Result<Page, Note> {
    let workplace = Workplace::captured(volume);
    let mut units = match workplace.volume {
        Some(_) => workplace.units(None)?,
        None => workplace.overlay_units(input.path.as_deref())?.0,
    };
    units.is_attended = false;
    job::assign_units(&mut units, options, std::slice::from_ref(&input))?;
    input.say_warnings(&units);
    let mut driver = Driver::start(options, Mode::Run, units, input.text.len())
        .map_err(|error| error.note.clone())?;
    let deck = input.into_deck(options.reading.columns);
    let mut recorder = Recorder::new(workplace.output.clone(), driver.explainer.clone(), extent);
    let outcome = driver.run_deck(deck.clone(), &mut recorder);
    let stop = outcome.as_ref().err().filter(|error| error.code == Code::Stopped);
    let stop = stop.map(|error| format!("; {}", error.note.message)).unwrap_or_default();
    let status = driver.finish(outcome);
    recorder.close_section(&mut driver.machine);

    let mut summary = format!(
        "{}, {}, {}{stop}",
        counted(recorder.packets.len(), "packet"),
        counted(recorder.tokens, "token"),
        counted(recorder.errors, "error")
    );
    let log = workplace.log.take_text();
    let translation = recorder.execution.viewer().deck().filter(|deck| deck.origin.is_some());
    let mut data = json!({
        "name": deck.name,
        "cards": translation.as_ref().unwrap_or(&deck).text(),
        "original": translation.is_some().then(|| deck.text()),
        "size": driver.machine.memory.size(),
        "regions": packet::regions(&driver.machine.memory),
        "tables": packet::keyword_tables(&driver.machine),
        "errors": recorder.errors,
        "warnings": log.lines().filter(|line| line.starts_with("warning")).count(),
        "log": recorder::abridged(&log, recorder::KEPT_BYTES),
    });
    data["packets"] = recorder.packets.into();
    data["listing"] = recorder.listing.into();
    let mut end = None;
    let mut room = usize::MAX;
    if !extent.whole {
        let mut bytes = html(&data).len();
        if bytes > PAGE_BYTES {
            end = Some(trim::trim(&mut data, PAGE_BYTES - RECORD_BYTES));
            summary += "; the page is cut to 10 MB, and --whole keeps all of the deck";
            bytes = html(&data).len();
        }
        room = PAGE_BYTES.saturating_sub(bytes);
    }
    data["execution"] = recorder.execution.viewer().finish(room, end);
    Ok(Page { html: html(&data), summary, status })
}

/// The data goes in last, so nothing in a deck can be taken for a slot.
fn html(data: &serde_json::Value) -> String {
    FRAME
        .replace("/*STYLE*/", STYLE)
        .replace("/*SCRIPT*/", SCRIPT)
        .replace("/*DATA*/", &embedded(data))
}

/// JSON with no `<`, so that nothing in it can be taken for a tag.
fn embedded(data: &serde_json::Value) -> String {
    data.to_string().replace('<', "\\u003c")
}
