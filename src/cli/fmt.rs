//! `fmt`.

use super::run::read_decks;
use super::{Outcome, print};
use crate::driver::{ReadOptions, Severity, Status, say};
use crate::error::Note;
use crate::formatter;
use crate::job::{Input, Workplace};
use crate::units::replace_host_file;
use std::path::{Path, PathBuf};

const BYTE_ORDER_MARK: &str = "\u{feff}";

#[derive(clap::Args)]
pub struct Fmt {
    /// The decks, each rewritten in place; `-` is standard input, and goes to standard output
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Change nothing, but name the decks that would change, and fail if there are any
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    reading: ReadOptions,
}

pub fn fmt(command: &Fmt) -> Status {
    let workplace = Workplace::standard(None);
    let one = |path: &PathBuf| {
        format_file(command, path, &workplace).unwrap_or_else(|note| workplace.refuse(&note))
    };
    command.files.iter().map(one).max().unwrap_or(Status::Clean)
}

fn format_file(command: &Fmt, path: &Path, workplace: &Workplace) -> Outcome {
    let units = workplace.units(None)?;
    let input = read_decks(&[path.into()], command.reading.encoding)?.remove(0);
    input.say_warnings(&units);
    let formatted = match formatter::format(&input, &command.reading) {
        Ok(formatted) => formatted,
        Err(refusal) => {
            refusal.iter().for_each(|finding| say(&units, finding.severity, &finding.note));
            let is_read_error = matches!(refusal[0].severity, Severity::Error(Some(_)));
            return Ok(if is_read_error { Status::Errors } else { Status::Failed });
        }
    };
    if input.path.is_none() && !command.check {
        formatted.warnings.iter().for_each(|warning| say(&units, Severity::Warning, warning));
        return print(workplace, formatted.text.as_bytes());
    }
    let name = &input.name;
    if formatted.was_cards {
        return Err(kept(name, "is card images, whose sequence fields would be lost"));
    }
    if formatted.text == input.text {
        return Ok(Status::Clean);
    }
    if command.check {
        print(workplace, format!("{name}\n").as_bytes())?;
        return Ok(Status::Errors);
    }
    let old = path.is_file().then(|| std::fs::read_to_string(path).ok()).flatten();
    let new = old.and_then(|old| stored_alike(&old, &input, &formatted.text));
    let new = new.ok_or_else(|| kept(name, "is not a file of plain lines in UTF-8"))?;
    replace_host_file(path, new.as_bytes())
        .map_err(|why| Note::new(format!("cannot write {name}: {why}")))?;
    Ok(Status::Clean)
}

fn kept(name: &str, why: &str) -> Note {
    Note::new(format!("{name} {why}, so it is not rewritten"))
        .help(format!("make a copy that is laid out: `ispace fmt - < {name} > new.lsp`"))
}

/// The new text with the old file's line ends and byte-order mark, unless more than those was
/// dropped as the file was read.
pub fn stored_alike(old: &str, input: &Input, new: &str) -> Option<String> {
    let mark = if old.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK } else { "" };
    let line_end = if old.contains("\r\n") { "\r\n" } else { "\n" };
    let is_whole = old[mark.len()..].lines().eq(input.text.lines());
    is_whole.then(|| format!("{mark}{}", new.replace('\n', line_end)))
}
