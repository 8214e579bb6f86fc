//! The report page: a deck is run, and what each stage left in ISPACE goes into one HTML file.
//!
//! The page is given the words themselves, as the JSON of `data.rs`. `page/model.js` reads them as the machine does,
//! and each other script draws one pane.

mod alist;
mod data;
mod execution;
mod globals;
mod json;
mod packet;
mod parts;
mod picture;
mod pool;
mod printout;
mod record;
mod recorder;
mod scopes;
mod trim;

pub use data::Stamp;
pub use execution::Extent;

use crate::driver::{Driver, Mode, Options, Status};
use crate::error::{Code, Note, counted};
use crate::job::{self, Input, Workplace};
use data::Data;
use json::embedded;
use recorder::Recorder;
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
    include_str!("page/original.js"),
    include_str!("page/picture.js"),
    include_str!("page/state.js"),
    include_str!("page/controls.js"),
    include_str!("page/scanning.js"),
    include_str!("page/parsing.js"),
    include_str!("page/stepper.js"),
    include_str!("page/address.js"),
    include_str!("page/main.js"),
);
/// The record of steps is shortened until the page is smaller than this.
const PAGE_BYTES: usize = 9_900_000;
/// What is left for the record when the deck itself has to be cut.
const RECORD_BYTES: usize = 1_000_000;

pub struct Page {
    data: Data,
    /// A line that says what the page holds.
    pub summary: String,
    /// How the run ended.
    pub status: Status,
}

impl Page {
    pub fn html(&self) -> String {
        html(&self.data)
    }

    /// Has the page, while it is open, look out for a later version of itself; or not.
    pub fn set_stamp(&mut self, stamp: Option<Stamp>) {
        self.data.watch = stamp;
    }
}

/// Runs decks in one memory, and makes their page. Without a `volume` they can change no file of
/// the user's.
pub fn make(
    inputs: Vec<Input>,
    options: &Options,
    volume: Option<PathBuf>,
    extent: Extent,
) -> Result<Page, Note> {
    let workplace = Workplace::captured(volume);
    let mut units = match workplace.volume {
        Some(_) => workplace.units(None)?,
        None => workplace.overlay_units(inputs[0].path.as_deref())?.0,
    };
    units.is_attended = false;
    job::assign_units(&mut units, options, &inputs)?;
    inputs.iter().for_each(|input| input.say_warnings(&units));
    let bytes = inputs.iter().map(|input| input.text.len()).sum();
    let mut driver =
        Driver::start(options, Mode::Run, units, bytes).map_err(|error| error.note.clone())?;
    let decks: Vec<_> =
        inputs.into_iter().map(|input| input.into_deck(options.reading.columns)).collect();
    let mut recorder =
        Recorder::new(&decks, workplace.output.clone(), driver.explainer.clone(), extent);
    decks.into_iter().for_each(|deck| driver.add_deck(deck));
    let outcome = driver.run_decks(&mut recorder);
    let stop = outcome.as_ref().err().filter(|error| error.code == Code::Stopped);
    let stop = stop.map(|error| format!("; {}", error.note.message)).unwrap_or_default();
    let status = driver.finish(outcome);
    recorder.close_section(&driver.machine);

    let tokens = recorder.packets.iter().map(data::Packet::token_count).sum();
    let mut summary = format!(
        "{}, {}, {}{stop}",
        counted(recorder.packets.len(), "packet"),
        counted(tokens, "token"),
        counted(recorder.errors, "error")
    );
    let mut data = Data {
        decks: recorder.decks,
        size: driver.machine.memory.size(),
        regions: packet::regions(&driver.machine.memory),
        tables: packet::keyword_tables(&driver.machine),
        errors: recorder.errors,
        warnings: workplace.log.warnings(),
        log: printout::abridged(&workplace.log.take_text(), recorder::KEPT_BYTES).0,
        packets: recorder.packets,
        listing: recorder.listing,
        cut: None,
        execution: record::Record::default(),
        watch: None,
    };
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
    data.execution = recorder.execution.viewer().finish(room, end);
    Ok(Page { data, summary, status })
}

/// The data goes in last, so nothing in a deck can be taken for a slot.
fn html(data: &Data) -> String {
    // Only a page that is watched may load a script, which is its stamp.
    let sources = if data.watch.is_some() { " file: 'self'" } else { "" };
    FRAME
        .replace("/*SOURCES*/", sources)
        .replace("/*STYLE*/", STYLE)
        .replace("/*SCRIPT*/", SCRIPT)
        .replace("/*DATA*/", &embedded(data))
}
