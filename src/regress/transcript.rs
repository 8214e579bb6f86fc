//! A transcript: all that a deck does, as text. Users keep these in snapshots, so a change to its
//! layout needs a new format number.

use super::files_under;
use crate::dump::{Format, Tables};
use crate::job::{Input, Supervision, Workplace, submit};
use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

const HEADING: &str = "==== ";
/// The date of each copied file, by which one that the job has written is known.
const LONG_AGO: SystemTime = SystemTime::UNIX_EPOCH;
/// A binary file is shown whole up to this size, and beyond it by its checksum.
const BYTES_SHOWN: usize = 1024;
/// One change early in a deck moves every later token, so each part's difference is cut short.
const DIFFERENCE_LINES: usize = 40;

/// Runs a deck in a scratch copy of its folder. An error says why there is no transcript.
pub fn of(deck: &Path, time_limit: Duration, snapshots: &Path) -> Result<String, String> {
    let input = Input::read(deck).map_err(|note| note.message)?;
    let name = deck.file_name().unwrap_or_default();
    let no_scratch = |why: io::Error| format!("its folder cannot be copied: {why}");
    let scratch = tempfile::tempdir().map_err(no_scratch)?;
    let before = copy_volume(deck, scratch.path(), snapshots).map_err(no_scratch)?;

    let (workplace, started) =
        (Workplace::captured(Some(scratch.path().to_owned())), Instant::now());
    let mut units = workplace.units(None).map_err(|note| note.message)?;
    units.is_attended = false;
    let mut supervision =
        Supervision { time_limit: Some(time_limit), tables: Some(Tables::new(true, true)) };
    let input = Input {
        name: name.to_string_lossy().into_owned(),
        path: Some(scratch.path().join(name)),
        ..input
    };
    let status = submit(input, units, &mut supervision);
    if started.elapsed() >= time_limit {
        return Err(format!(
            "it ran past the time limit of {} s, which --timeout sets",
            time_limit.as_secs_f64()
        ));
    }

    let mut parts = vec![
        ("listing".to_owned(), workplace.output.take_text()),
        ("console log".into(), workplace.log.take_text()),
        ("exit status".into(), format!("{}\n", status as u8)),
    ];
    parts.extend(
        changed_files(scratch.path(), before)
            .map_err(|why| format!("its files cannot be read: {why}"))?,
    );
    let tables = supervision
        .tables
        .into_iter()
        .flat_map(|tables| [("tokens", tables.tokens), ("tree", tables.tree)]);
    parts.extend(
        tables.filter_map(|(title, table)| Some((title.into(), table?.render(Format::Csv)))),
    );
    Ok(parts.iter().map(|(title, text)| format!("{HEADING}{title}\n{}", visible(text))).collect())
}

/// Copies a deck's folder, and gives the path of each file within it.
fn copy_volume(deck: &Path, scratch: &Path, snapshots: &Path) -> io::Result<BTreeSet<PathBuf>> {
    let volume = std::path::absolute(deck)?.parent().unwrap_or(Path::new("/")).canonicalize()?;
    let mut originals = BTreeSet::new();
    for file in files_under(&volume)? {
        let is_snapshot = file.starts_with(snapshots)
            && file.extension().is_some_and(|extension| extension == "snap");
        // A link that leads out of the volume could not be followed by the job either.
        let (Ok(within), false) =
            (file.strip_prefix(&volume), is_snapshot || !file.canonicalize()?.starts_with(&volume))
        else {
            continue;
        };
        std::fs::create_dir_all(scratch.join(within).parent().unwrap_or(scratch))?;
        let mut copy = std::fs::File::create(scratch.join(within))?;
        io::copy(&mut std::fs::File::open(&file)?, &mut copy)?;
        copy.set_modified(LONG_AGO)?;
        originals.insert(within.to_owned());
    }
    Ok(originals)
}

fn changed_files(
    scratch: &Path,
    mut originals: BTreeSet<PathBuf>,
) -> io::Result<Vec<(String, String)>> {
    let title = |path: &Path| format!("file {}", path.to_string_lossy().replace('\\', "/"));
    let mut parts = Vec::new();
    for file in files_under(scratch)? {
        let within = file.strip_prefix(scratch).unwrap_or(&file);
        // A file that an earlier real run left, and that this run wrote again, counts as written.
        let is_untouched =
            originals.remove(within) && std::fs::metadata(&file)?.modified()? == LONG_AGO;
        if !is_untouched {
            parts.push((title(within), contents(std::fs::read(&file)?)));
        }
    }
    parts.extend(originals.iter().map(|within| (title(within), "(deleted)\n".into())));
    Ok(parts)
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

/// Writes each control character as its Unicode picture, and ends the last line.
fn visible(text: &str) -> String {
    let picture = |character: char| {
        if character < ' ' && character != '\n' {
            char::from_u32(0x2400 + character as u32).unwrap_or(' ')
        } else {
            character
        }
    };
    text.chars()
        .map(picture)
        .chain((!text.is_empty() && !text.ends_with('\n')).then_some('\n'))
        .collect()
}

fn parts(transcript: &str) -> Vec<(&str, String)> {
    let mut parts = vec![("", String::new())];
    for line in transcript.trim_end().lines() {
        match (line.strip_prefix(HEADING), parts.last_mut()) {
            (None, Some((_, text))) => text.extend([line, "\n"]),
            (title, _) => parts.push((title.unwrap_or_default(), String::new())),
        }
    }
    parts
}

/// What has changed, part by part: `-` lines are the snapshot's, and `+` lines are new.
pub fn difference(old: &str, new: &str) -> String {
    let (mut old, mut report) = (parts(old), String::new());
    let mut pairs: Vec<_> = (parts(new).into_iter())
        .map(|(title, new)| {
            (
                title,
                old.iter().position(|(other, _)| *other == title).map(|index| old.remove(index).1),
                Some(new),
            )
        })
        .collect();
    pairs.extend(old.into_iter().map(|(title, old)| (title, Some(old), None)));
    for (title, old, new) in pairs.into_iter().filter(|(_, old, new)| old != new) {
        let (old, new) = (old.unwrap_or_default(), new.unwrap_or_default());
        let diff = similar::TextDiff::configure()
            .timeout(Duration::from_secs(1))
            .diff_lines(&old, &new)
            .unified_diff()
            .context_radius(2)
            .to_string();
        report += &format!("{HEADING}{title}\n{}", abridged(&diff));
    }
    report
}

/// Keeps the first of the removed lines and of the added ones alike.
fn abridged(diff: &str) -> String {
    let (mut text, mut counts, mut omitted) = (String::new(), [0; 3], 0);
    for line in diff.lines() {
        let (kind, colour) = [('-', "\x1b[31m"), ('+', "\x1b[32m")]
            .iter()
            .enumerate()
            .find(|(_, (sign, _))| line.starts_with(*sign))
            .map_or((2, ""), |(kind, (_, colour))| (kind, colour));
        counts[kind] += 1;
        if counts[kind] > DIFFERENCE_LINES / 2 {
            omitted += 1;
        } else {
            text += &format!("{colour}{line}{}\n", if colour.is_empty() { "" } else { "\x1b[0m" });
        }
    }
    text.extend(
        (omitted > 0).then(|| format!("... and {}\n", crate::error::counted(omitted, "more line"))),
    );
    text
}
