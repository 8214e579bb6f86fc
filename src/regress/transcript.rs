//! A transcript: all that a deck does, as text.

use super::part::{self, Kind, add_part, with_pictures};
use super::{Options, log};
use crate::driver::{self, Driver, Mode, ReadOptions};
use crate::dump::{Format, Tables};
use crate::image::{self, Image};
use crate::job::{Input, Supervision, Workplace, submit};
use crate::library;
use crate::units::{Change, Quota, Units, Volume};
use clap::ValueEnum;
use std::path::{Path, PathBuf};

/// All that formats 1 and 2 say of an image, and how format 3 begins.
pub const AN_IMAGE: &str = "(an image)\n";
pub const IMAGE_WITH_DIGEST: &str = "(an image, whose data have the digest ";
/// A binary file is shown whole up to this size, and beyond it by its checksum.
const BYTES_SHOWN: usize = 1024;

/// Runs a deck on an overlay of its folder. An error says why there is no transcript.
pub fn of(deck: &Path, options: &Options, quota: &Quota) -> Result<String, String> {
    let mut input = Input::read(deck, None).map_err(|note| note.message)?;
    // Places in the log are then the same from whatever folder the run is started.
    input.rename(deck.file_name().unwrap_or_default().to_string_lossy().into_owned());
    let workplace = Workplace::within(quota, None);
    let (mut units, overlay) = workplace.overlay_units(Some(deck)).map_err(|note| note.message)?;
    units.is_attended = false;
    let volume = units.volume.clone();
    let is_chosen = |kind| options.parts.contains(&kind);
    let tables = Tables::new(is_chosen(Kind::Tokens), is_chosen(Kind::Tree));
    let mut supervision = Supervision::for_regression(options.timeout, options.max_steps, tables);
    let status = submit(input, units, &mut supervision);
    if let Some(why) = quota.refusal() {
        return Err(format!("{why}; see --max-output"));
    }
    if let Some(steps) = options.max_steps.filter(|_| supervision.is_out_of_steps()) {
        return Err(format!("it reached the limit of {steps} steps, which --max-steps sets"));
    }
    if supervision.is_out_of_time() {
        let seconds = options.timeout.as_secs_f64();
        return Err(format!("it ran past the time limit of {seconds} s, which --timeout sets"));
    }

    let mut transcript = String::new();
    let mut add = |title: &str, text: &str| add_part(&mut transcript, title, text);
    if is_chosen(Kind::Listing) {
        add(part::LISTING, &workplace.output.take_text());
    }
    if is_chosen(Kind::Log) {
        let own_text = with_pictures(&workplace.log.own_text());
        let log = with_pictures(&workplace.log.take_text());
        add(part::CONSOLE_LOG, &log);
        if log::hides(&log, &own_text) {
            add(part::OWN_TEXT, &own_text);
        }
    }
    if is_chosen(Kind::Status) {
        add(part::EXIT_STATUS, &(status as u8).to_string());
    }
    if is_chosen(Kind::Files) {
        file_parts(overlay.changes(), &volume, deck).for_each(|(title, text)| add(&title, &text));
    }
    if let Some(Tables { tokens, tree, .. }) = supervision.tables {
        for (title, table) in [(part::TOKENS, tokens), (part::TREE, tree)] {
            if let Some(table) = table {
                add(title, &table.render(Format::Csv));
            }
        }
    }
    if !Kind::are_all(&options.parts) {
        add(part::CHOSEN, &Kind::list(&options.parts));
    }
    Ok(transcript)
}

/// The kinds of part that a transcript of format 3 holds.
pub fn kinds_in(parts: &[part::Part]) -> Vec<Kind> {
    match part::text_of(parts, part::CHOSEN) {
        Some(list) => list.trim().split(',').flat_map(|name| Kind::from_str(name, false)).collect(),
        None => Kind::value_variants().to_vec(),
    }
}

/// The title and text of a part for each file: those written, and then those deleted.
fn file_parts(
    mut changes: Vec<(PathBuf, Change)>,
    volume: &Volume,
    deck: &Path,
) -> impl Iterator<Item = (String, String)> {
    changes.sort_by_key(|(_, change)| matches!(change, Change::Deleted));
    changes.into_iter().map(move |(path, change)| {
        let name = path.to_string_lossy().replace('\\', "/");
        let text = match change {
            Change::Written(bytes) => {
                match image_in(&bytes, &name, volume).and_then(|image| digest(&image, deck)) {
                    Some(digest) => format!("{IMAGE_WITH_DIGEST}{digest:08x})\n"),
                    None => contents(bytes),
                }
            }
            Change::Unreadable => "(unreadable)".into(),
            Change::Deleted => "(deleted)".into(),
        };
        (format!("{}{name}", part::FILE), text)
    })
}

fn contents(bytes: Vec<u8>) -> String {
    match String::from_utf8(bytes) {
        Ok(text) if !text.contains('\0') => text,
        binary => {
            let bytes = binary.map_or_else(|error| error.into_bytes(), String::into_bytes);
            let row = |row: &[u8]| {
                row.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(" ") + "\n"
            };
            let shown: String = bytes[..bytes.len().min(BYTES_SHOWN)].chunks(24).map(row).collect();
            format!("({} bytes, CRC-32 {:08x})\n{shown}", bytes.len(), crc32fast::hash(&bytes))
        }
    }
}

/// The image that a file is, or that is all there is on a tape.
fn image_in(bytes: &[u8], name: &str, volume: &Volume) -> Option<Image> {
    if Units::is_tape(Path::new(name)) {
        image::check_replaceable(volume, name).and_then(|()| Image::read(volume, name)).ok()
    } else {
        Image::decode(name, bytes).ok()
    }
}

/// An image also holds the release's own atoms, which are no part of a job's work. A fresh machine
/// tells which those are.
fn digest(image: &Image, deck: &Path) -> Option<u32> {
    /// Room for the initial atoms of any library.
    const WORDS: u32 = 1 << 18;
    let with = image.library.as_deref().map(library::named).transpose().ok()?;
    let reading = ReadOptions { with, ispace: Some(WORDS), ..ReadOptions::default() };
    let options = driver::Options { fixed_clock: true, reading, ..Default::default() };
    let (units, _) = Workplace::captured(None).overlay_units(Some(deck)).ok()?;
    let fresh = Driver::start(&options, Mode::Parse, units, 0).ok()?;
    Some(image.digest(&Image::of(&fresh.machine, None)))
}
