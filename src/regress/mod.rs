//! Regression runs: each deck's transcript is compared with its snapshot.

mod compare;
mod decks;
mod difference;
mod log;
mod results;
mod route;
mod snapshot;
mod transcript;

use crate::driver::Status;
use crate::error::{Note, counted};
use crate::io::interrupted;
use crate::job::in_order;
use crate::units::{host_identity, replace_host_file, visible};
use compare::{Comparison, compare};
use decks::Found;
use results::{DeckResult, Failure, Outcome};
use snapshot::Snapshots;
use std::io::{self, IsTerminal, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

#[derive(clap::Args)]
pub struct Options {
    /// Decks, or folders to search for *.lsp, *.mx and *.jcl [default: jobs/, without jobs/bench/]
    pub paths: Vec<PathBuf>,
    /// The folder of snapshots
    #[arg(long, value_name = "DIR", default_value = "snapshots")]
    pub snapshots: PathBuf,
    /// Make what the decks do now their snapshots
    #[arg(long)]
    pub accept: bool,
    /// Print each deck's transcript, and compare nothing
    #[arg(long, conflicts_with = "accept")]
    pub show: bool,
    /// The time that each job may take
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = crate::driver::seconds)]
    pub timeout: Duration,
    /// How many jobs to run at once [default: one for each processor]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZero<usize>>,
    /// Also write the results as JUnit XML, for CI
    #[arg(long, value_name = "FILE", conflicts_with = "show")]
    pub junit: Option<PathBuf>,
    /// Also write the results as CSV, for a grade sheet
    #[arg(long, value_name = "FILE", conflicts_with = "show")]
    pub csv: Option<PathBuf>,
}

/// Writes the report to `out`. An error is why nothing could be run, or the results not written.
pub fn regress(options: &Options, out: &mut dyn Write) -> Result<Status, Note> {
    let snapshots = Snapshots::at(&options.snapshots)
        .map_err(|why| Note::new(format!("cannot use {}: {why}", options.snapshots.display())))?;
    let found = decks::find(&options.paths)?;
    let decks = &found.decks;
    options.junit.iter().chain(&options.csv).try_for_each(|file| check_no_deck(file, decks))?;

    // The decks are run even if the report cannot be written, since snapshots may be accepted.
    let mut written = Ok(());
    let mut write = |text: &str| {
        if written.is_ok() {
            written = out.write_all(text.as_bytes());
        }
    };
    let shows_progress = io::stderr().is_terminal();
    let progress = |text: &str| shows_progress.then(|| write!(io::stderr(), "\r{text:20}\r"));
    let mut results = Vec::new();
    let run = |deck: &PathBuf| {
        let started = Instant::now();
        (run_deck(deck, &snapshots, options), started.elapsed())
    };
    in_order(decks, options.jobs, run, |deck, (outcome, time)| {
        let result = DeckResult { deck, outcome, time };
        progress("");
        write(&report(&result));
        if !matches!(result.outcome, Outcome::Shown(_)) {
            results.push(result);
            progress(&format!("{} of {}", results.len(), decks.len()));
        }
    });
    progress("");
    if !options.show {
        write(&visible(&summary(&results, &found, &snapshots.orphans(decks))));
    }

    let junit = options.junit.iter().map(|file| (file, Ok(results::junit(&results).into())));
    let csv = options.csv.iter().map(|file| (file, results::csv(&results)));
    for (file, bytes) in junit.chain(csv) {
        bytes
            .and_then(|bytes| replace_host_file(file, &bytes))
            .map_err(|why| Note::new(format!("cannot write {}: {why}", file.display())))?;
    }
    let is_bad =
        |result: &DeckResult| matches!(result.outcome, Outcome::Failed(_) | Outcome::Skipped);
    match written {
        Err(why) if why.kind() != io::ErrorKind::BrokenPipe => {
            Err(Note::new(format!("cannot write the report: {why}")))
        }
        _ => Ok(if results.iter().any(is_bad) { Status::Errors } else { Status::Clean }),
    }
}

/// `regress --csv *.lsp` would otherwise put the results in place of the first deck.
fn check_no_deck(file: &Path, decks: &[PathBuf]) -> Result<(), Note> {
    let Some(identity) = host_identity(file) else { return Ok(()) };
    let is_this = |deck: &PathBuf| host_identity(deck).is_some_and(|deck| deck == identity);
    if decks::has_deck_extension(file) || decks.iter().any(is_this) {
        let why = format!("cannot write the results to {}: it is a deck", file.display());
        return Err(Note::new(why).help("name a new file, as in `--csv grades.csv`"));
    }
    Ok(())
}

fn run_deck(deck: &Path, snapshots: &Snapshots, options: &Options) -> Outcome {
    let is_interrupted = || interrupted().load(Ordering::Relaxed);
    if is_interrupted() {
        return Outcome::Skipped;
    }
    match transcript::of(deck, options.timeout) {
        _ if is_interrupted() => Outcome::Skipped,
        Ok(transcript) if options.show => Outcome::Shown(transcript),
        Ok(transcript) => judge(deck, &transcript, snapshots, options.accept),
        Err(reason) => failed(reason),
    }
}

fn failed(reason: String) -> Outcome {
    Outcome::Failed(Failure { reason: visible(&reason).into(), ..Failure::default() })
}

fn judge(deck: &Path, transcript: &str, snapshots: &Snapshots, accepts: bool) -> Outcome {
    match snapshots.read(deck).map(|old| old.map(|old| compare(&old, transcript))) {
        Ok(Some(Comparison::Same)) => Outcome::Passed { is_reworded: false },
        _ if accepts => match snapshots.write(deck, transcript) {
            Ok(()) => Outcome::Accepted,
            Err(why) => failed(format!("its snapshot cannot be written: {why}")),
        },
        Ok(Some(Comparison::Reworded)) => Outcome::Passed { is_reworded: true },
        Ok(Some(Comparison::Different(parts))) => Outcome::Failed(Failure {
            reason: "it differs from its snapshot".into(),
            difference: visible(&parts.iter().map(difference::of).collect::<String>()).into(),
            parts: parts.iter().map(|part| visible(&part.title).into()).collect(),
        }),
        Ok(None) => failed("its snapshot is missing; `--accept` makes one".into()),
        Err(why) => failed(format!("its snapshot cannot be read: {why}")),
    }
}

/// What is said of a deck as soon as it has run.
fn report(result: &DeckResult) -> String {
    let name = result.name();
    match &result.outcome {
        Outcome::Passed { .. } => format!("ok        {name}\n"),
        Outcome::Accepted => format!("accepted  {name}\n"),
        Outcome::Failed(Failure { reason, difference, .. }) => {
            format!("FAILED    {name}: {reason}\n{}", difference::coloured(difference))
        }
        Outcome::Skipped => String::new(),
        Outcome::Shown(transcript) => visible(transcript).into(),
    }
}

fn summary(results: &[DeckResult], found: &Found, orphans: &[PathBuf]) -> String {
    let count = |is_so: fn(&Outcome) -> bool| {
        results.iter().filter(|result| is_so(&result.outcome)).count()
    };
    let mut text = String::new();
    for (folder, why) in &found.unreadable {
        text +=
            &format!("UNREAD    {}: it cannot be searched for decks: {why}\n", folder.display());
    }
    for orphan in orphans {
        text += &format!("ORPHANED  {}: it is the snapshot of no deck\n", orphan.display());
    }
    let reworded = count(|outcome| matches!(outcome, Outcome::Passed { is_reworded: true }));
    if reworded > 0 {
        text += &format!(
            "note: only ispace's own wording, warnings or hints have changed for {}; \
             `--accept` takes the new\n",
            counted(reworded, "deck")
        );
    }
    text += &format!(
        "{} passed, {} failed",
        count(|outcome| matches!(outcome, Outcome::Passed { .. })),
        count(|outcome| matches!(outcome, Outcome::Failed(_)))
    );
    let accepted = count(|outcome| matches!(outcome, Outcome::Accepted));
    if accepted > 0 {
        text += &format!(", {accepted} accepted");
    }
    let skipped = count(|outcome| matches!(outcome, Outcome::Skipped));
    if skipped > 0 {
        text += &format!(", {skipped} skipped since the run was interrupted");
    }
    if !orphans.is_empty() {
        text += &format!(", {}", counted(orphans.len(), "orphaned snapshot"));
    }
    text + "\n"
}
