//! A transcript: all that a deck does, as text. Users keep these in snapshots, so a change to its
//! layout needs a new format number.

use super::log;
use crate::dump::{Format, Tables};
use crate::job::{Input, Supervision, Workplace, submit};
use crate::units::{Change, OUTPUT_LIMIT, control_picture};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

pub const HEADING: &str = "==== ";
pub const CONSOLE_LOG: &str = "console log";
pub const TOKENS: &str = "tokens";
/// The part that format 2 adds, for a job whose own console lines could be taken for ours.
pub const OWN_TEXT: &str = "console text of the job";
/// A binary file is shown whole up to this size, and beyond it by its checksum.
const BYTES_SHOWN: usize = 1024;

pub struct Part<'a> {
    pub title: &'a str,
    pub text: &'a str,
}

/// Runs a deck on an overlay of its folder. An error says why there is no transcript.
pub fn of(deck: &Path, time_limit: Duration) -> Result<String, String> {
    let mut input = Input::read(deck, None).map_err(|note| note.message)?;
    // Places in the log are then the same from whatever folder the run is started.
    input.rename(deck.file_name().unwrap_or_default().to_string_lossy().into_owned());
    let workplace = Workplace::captured(None);
    let (mut units, overlay) = workplace.overlay_units(Some(deck)).map_err(|note| note.message)?;
    units.is_attended = false;
    let mut supervision = Supervision::for_regression(time_limit, Tables::new(true, true));
    let started = Instant::now();
    let status = submit(input, units, &mut supervision);
    if workplace.output.has_reached_limit()
        || workplace.log.has_reached_limit()
        || overlay.has_reached_limit()
    {
        return Err(format!("it reached the output limit of {} MiB", OUTPUT_LIMIT >> 20));
    }
    if started.elapsed() >= time_limit {
        let seconds = time_limit.as_secs_f64();
        return Err(format!("it ran past the time limit of {seconds} s, which --timeout sets"));
    }

    let log = with_pictures(&workplace.log.take_text());
    let own_text = with_pictures(&workplace.log.take_own_text());
    let mut transcript = String::new();
    let mut add = |title: &str, text: &str| {
        transcript.extend([HEADING, title, "\n", &with_pictures(text)]);
    };
    add("listing", &workplace.output.take_text());
    add(CONSOLE_LOG, &log);
    if log::hides(&log, &own_text) {
        add(OWN_TEXT, &own_text);
    }
    add("exit status", &(status as u8).to_string());
    file_parts(overlay.changes()).for_each(|(title, text)| add(&title, &text));
    if let Some(Tables { tokens: Some(tokens), tree: Some(tree), .. }) = supervision.tables {
        add(TOKENS, &tokens.render(Format::Csv));
        add("tree", &tree.render(Format::Csv));
    }
    Ok(transcript)
}

/// The title and text of a part for each file: those written, and then those deleted.
fn file_parts(mut changes: Vec<(PathBuf, Change)>) -> impl Iterator<Item = (String, String)> {
    changes.sort_by_key(|(_, change)| matches!(change, Change::Deleted));
    changes.into_iter().map(|(path, change)| {
        let text = match change {
            Change::Written(bytes) => contents(bytes),
            Change::Unreadable => "(unreadable)".into(),
            Change::Deleted => "(deleted)".into(),
        };
        (format!("file {}", path.to_string_lossy().replace('\\', "/")), text)
    })
}

fn contents(bytes: Vec<u8>) -> String {
    match String::from_utf8(bytes) {
        Ok(text) if !text.contains('\0') => text,
        binary => {
            let bytes = binary.map_or_else(|error| error.into_bytes(), String::into_bytes);
            // An image holds the release's own atoms and version, which are no part of a job's work.
            if bytes.starts_with(crate::image::MAGIC) {
                return "(an image)\n".into();
            }
            let row = |row: &[u8]| {
                row.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(" ") + "\n"
            };
            let shown: String = bytes[..bytes.len().min(BYTES_SHOWN)].chunks(24).map(row).collect();
            format!("({} bytes, CRC-32 {:08x})\n{shown}", bytes.len(), crc32fast::hash(&bytes))
        }
    }
}

/// Writes each character below the blank as its Unicode picture, and ends the last line.
fn with_pictures(text: &str) -> String {
    let shown = |character: char| match character {
        '\n' | ' '.. => character,
        control => control_picture(control),
    };
    let line_end = (!text.is_empty() && !text.ends_with('\n')).then_some('\n');
    text.chars().map(shown).chain(line_end).collect()
}

/// The parts of a transcript that ends in a line feed. Text before the first heading is a part with
/// no title.
pub fn parts(transcript: &str) -> Vec<Part<'_>> {
    let mut parts = vec![Part { title: "", text: "" }];
    let mut start = 0;
    let mut end = 0;
    for line in transcript.split_inclusive('\n') {
        end += line.len();
        if let Some(title) = line.strip_prefix(HEADING) {
            parts.push(Part { title: title.trim_end_matches('\n'), text: "" });
            start = end;
        } else if let Some(part) = parts.last_mut() {
            part.text = &transcript[start..end];
        }
    }
    parts
}
