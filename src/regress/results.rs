//! What came of each deck, and the files that say so.

use super::decks::has_deck_extension;
use crate::dump::guard_against_formula;
use crate::error::Note;
use crate::units::{check_host_file, control_picture, host_identity, replace_host_file, visible};
use std::io;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::time::Duration;

pub enum Outcome {
    Passed {
        /// Our wording is not the snapshot's.
        is_reworded: bool,
    },
    /// What would have been a failure is now the snapshot.
    Accepted(Failure),
    Failed(Failure),
    /// The run was interrupted before the deck ended.
    Skipped,
}

#[derive(Default)]
pub struct Failure {
    pub reason: String,
    /// The titles of the parts that differ, and how they do.
    pub parts: Vec<String>,
    pub details: String,
}

pub struct DeckResult {
    pub deck: PathBuf,
    pub outcome: Outcome,
    pub time: Duration,
}

impl Outcome {
    pub fn failed(reason: &str) -> Outcome {
        Outcome::Failed(Failure { reason: visible(reason).into(), ..Failure::default() })
    }

    pub fn word(&self) -> &'static str {
        match self {
            Outcome::Passed { .. } => "passed",
            Outcome::Accepted(_) => "accepted",
            Outcome::Failed(_) => "failed",
            Outcome::Skipped => "skipped",
        }
    }

    /// Why the deck failed or was skipped.
    pub fn reason(&self) -> &str {
        match self {
            Outcome::Passed { .. } | Outcome::Accepted(_) => "",
            Outcome::Failed(failure) => &failure.reason,
            Outcome::Skipped => "the run was interrupted",
        }
    }

    pub fn is_bad(&self) -> bool {
        matches!(self, Outcome::Failed(_) | Outcome::Skipped)
    }
}

impl Failure {
    /// The reason, with any parts.
    pub fn message(&self) -> String {
        if self.parts.is_empty() {
            return self.reason.clone();
        }
        format!("{}: {}", self.reason, self.parts.join("; "))
    }
}

impl DeckResult {
    /// The failure of something that was never run.
    pub fn not_run(deck: &Path, reason: &str) -> DeckResult {
        DeckResult { deck: deck.into(), outcome: Outcome::failed(reason), time: Duration::ZERO }
    }

    pub fn name(&self) -> String {
        name_of(&self.deck)
    }
}

/// A path as it is shown: on one line, and with `/` between its parts on every host.
pub fn name_of(path: &Path) -> String {
    let shown = |next: char| if next.is_control() { control_picture(next) } else { next };
    path.to_string_lossy().replace(MAIN_SEPARATOR, "/").chars().map(shown).collect()
}

pub fn csv(results: &[DeckResult]) -> io::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(["deck", "outcome", "parts", "seconds", "reason"])?;
    for result in results {
        let parts = match &result.outcome {
            Outcome::Accepted(failure) | Outcome::Failed(failure) => failure.parts.join("; "),
            Outcome::Passed { .. } | Outcome::Skipped => String::new(),
        };
        writer.write_record([
            &*guard_against_formula(&result.name()),
            result.outcome.word(),
            &parts,
            &format!("{:.3}", result.time.as_secs_f64()),
            result.outcome.reason(),
        ])?;
    }
    writer.into_inner().map_err(|failure| failure.into_error())
}

/// Finds out before the run whether the results can be put in these files.
pub fn check_files(files: &[&PathBuf], decks: &[PathBuf]) -> Result<(), Note> {
    for file in files {
        // `regress --csv *.lsp` would otherwise put the results in place of the first deck.
        let identity = host_identity(file);
        let is_this = |deck: &PathBuf| host_identity(deck) == identity;
        if identity.is_some() && (has_deck_extension(file) || decks.iter().any(is_this)) {
            let why = format!("cannot write the results to {}: it is a deck", file.display());
            return Err(Note::new(why).help("name a new file, as in `--csv grades.csv`"));
        }
        check_host_file(file).map_err(|why| cannot_write(file, &why))?;
    }
    // Both may go to one stream, but the second would replace the first in a file.
    if let [one, other] = files
        && super::decks::in_real_folder(one) == super::decks::in_real_folder(other)
        && one.symlink_metadata().ok().is_none_or(|about| about.is_file())
    {
        return Err(Note::new(format!("--csv and --junit both name {}", one.display())));
    }
    Ok(())
}

pub fn write_file(file: &Path, bytes: io::Result<Vec<u8>>) -> Result<(), Note> {
    bytes.and_then(|bytes| replace_host_file(file, &bytes)).map_err(|why| cannot_write(file, &why))
}

pub fn cannot_write(file: &Path, why: &io::Error) -> Note {
    Note::new(format!("cannot write {}: {why}", file.display()))
}
