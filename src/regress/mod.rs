//! Regression runs: each deck's transcript is compared with its snapshot.

mod snapshot;
mod transcript;

use crate::driver::Status;
use crate::error::{Note, counted};
use crate::io::interrupted;
use crate::job::in_order;
use snapshot::Snapshots;
use std::io::{self, IsTerminal, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::Duration;

#[derive(clap::Args)]
pub struct Options {
    /// Decks, or folders to search for *.lsp and *.jcl [default: jobs/, without jobs/bench/]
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
}

#[derive(Default)]
struct Tally {
    passed: usize,
    failed: usize,
    accepted: usize,
}

/// Writes the report to `out`. An error is why nothing could be run.
pub fn regress(options: &Options, out: &mut dyn Write) -> Result<Status, Note> {
    let snapshots = Snapshots::at(&options.snapshots)
        .map_err(|why| Note::new(format!("cannot use {}: {why}", options.snapshots.display())))?;
    let decks = find_decks(options)?;
    let (mut tally, shows_progress) = (Tally::default(), io::stderr().is_terminal());
    let mut written = Ok(());
    let run = |deck: &PathBuf| transcript::of(deck, options.timeout, snapshots.folder());
    in_order(&decks, options.jobs, run, |deck, transcript| {
        let report = match transcript {
            _ if interrupted().load(Ordering::Relaxed) => Err("the run was interrupted".into()),
            Ok(transcript) if options.show => Ok(transcript),
            transcript => transcript.and_then(|transcript| {
                judge(&snapshots, deck, &transcript, options.accept, &mut tally)
            }),
        };
        let report = report.unwrap_or_else(|why| {
            tally.failed += 1;
            format!("FAILED    {}: {why}\n", deck.display())
        });
        let progress = |text: &str| shows_progress.then(|| write!(io::stderr(), "\r{text:20}\r"));
        progress("");
        written =
            std::mem::replace(&mut written, Ok(())).and_then(|()| out.write_all(report.as_bytes()));
        let done = tally.passed + tally.failed + tally.accepted;
        progress(&if done < decks.len() {
            format!("{done} of {}", decks.len())
        } else {
            String::new()
        });
    });
    if !options.show {
        let orphans = snapshots.orphans();
        let mut summary: String = orphans
            .iter()
            .map(|path| format!("ORPHANED  {}: it is the snapshot of no deck\n", path.display()))
            .collect();
        summary += &format!("{} passed, {} failed", tally.passed, tally.failed);
        summary.extend((tally.accepted > 0).then(|| format!(", {} accepted", tally.accepted)));
        summary.extend(
            (!orphans.is_empty())
                .then(|| format!(", {}", counted(orphans.len(), "orphaned snapshot"))),
        );
        written = written.and_then(|()| writeln!(out, "{summary}"));
    }
    match written {
        Err(why) if why.kind() != io::ErrorKind::BrokenPipe => {
            Err(Note::new(format!("cannot write the report: {why}")))
        }
        _ => Ok(if tally.failed > 0 { Status::Errors } else { Status::Clean }),
    }
}

/// What to say of a deck; an error is a failure.
fn judge(
    snapshots: &Snapshots,
    deck: &Path,
    transcript: &str,
    accepts: bool,
    tally: &mut Tally,
) -> Result<String, String> {
    let verdict = match snapshots.read(deck) {
        Ok(Some(old)) if old.trim_end() == transcript.trim_end() => {
            tally.passed += 1;
            "ok"
        }
        _ if accepts => {
            snapshots
                .write(deck, transcript)
                .map_err(|why| format!("its snapshot cannot be written: {why}"))?;
            tally.accepted += 1;
            "accepted"
        }
        Ok(Some(old)) => {
            return Err(format!(
                "it differs from its snapshot\n{}",
                transcript::difference(&old, transcript)
            ));
        }
        Ok(None) => return Err("its snapshot is missing; `--accept` makes one".into()),
        Err(why) => return Err(format!("its snapshot cannot be read: {why}")),
    };
    Ok(format!("{verdict:10}{}\n", deck.display()))
}

fn find_decks(options: &Options) -> Result<Vec<PathBuf>, Note> {
    let is_default = options.paths.is_empty();
    let roots = if is_default { vec![PathBuf::from("jobs")] } else { options.paths.clone() };
    let mut decks = Vec::new();
    for root in &roots {
        let is_deck = |path: &PathBuf| {
            path.extension().is_some_and(|extension| {
                ["lsp", "jcl"].iter().any(|known| extension.eq_ignore_ascii_case(known))
            })
        };
        let is_wanted =
            |path: &PathBuf| is_deck(path) && !(is_default && path.starts_with("jobs/bench"));
        let unreadable = |why| {
            Note::new(format!("cannot read {}: {why}", root.display()))
                .help("name the decks, or the folders that hold them")
        };
        match root.is_file() {
            true => decks.push(root.clone()),
            false => {
                decks.extend(files_under(root).map_err(unreadable)?.into_iter().filter(is_wanted))
            }
        }
    }
    let mut seen = std::collections::HashSet::new();
    decks.retain(|deck| seen.insert(deck.canonicalize().ok()));
    if decks.is_empty() {
        return Err(Note::new(format!(
            "there is no *.lsp or *.jcl deck under {}",
            roots[0].display()
        )));
    }
    Ok(decks)
}

/// The files in a folder and below it, in order. Hidden folders, Cargo's, and links to folders are
/// passed over.
fn files_under(root: &Path) -> io::Result<Vec<PathBuf>> {
    let (mut folders, mut files) = (vec![root.to_owned()], Vec::new());
    while let Some(folder) = folders.pop() {
        for entry in std::fs::read_dir(folder)? {
            let (entry, path) = entry.map(|entry| (entry.file_type(), entry.path()))?;
            let is_passed_over =
                path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
                    || path.join("CACHEDIR.TAG").exists();
            match entry?.is_dir() {
                true => folders.extend((!is_passed_over).then_some(path)),
                false => files.extend(path.is_file().then_some(path)),
            }
        }
    }
    files.sort();
    Ok(files)
}
