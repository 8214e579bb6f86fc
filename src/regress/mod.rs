//! Regression runs: each deck's transcript is compared with its snapshot.
//!
//! The public modules serve any run of many decks, and `grade` uses them too.

mod compare;
pub mod decks;
mod difference;
mod judge;
pub mod junit;
mod log;
mod part;
pub mod results;
mod review;
pub mod route;
pub mod screen;
mod snapshot;
mod tables;
mod transcript;

use crate::driver::{Status, seconds};
use crate::error::{Note, counted};
use crate::job::{in_order, thread_count};
use crate::units::{OUTPUT_LIMIT, parse_size, visible};
use clap::ValueEnum;
use decks::Found;
use judge::{Judge, NEW, SHARED_OUTPUT, Verdict};
use part::Kind;
use results::{DeckResult, Failure, Outcome, name_of};
use review::{Decision, Reviewer};
use screen::Screen;
use snapshot::Snapshots;
use std::io::Write;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

#[derive(clap::Args)]
pub struct Options {
    /// Decks, or folders to search for *.lsp, *.mx and *.jcl [default: jobs/, without jobs/bench/]
    paths: Vec<PathBuf>,
    /// The folder of snapshots
    #[arg(long, value_name = "DIR", default_value = "snapshots")]
    snapshots: PathBuf,
    /// Make what the decks do now their snapshots
    #[arg(long)]
    accept: bool,
    /// Show each difference, and ask whether to accept it
    #[arg(long, conflicts_with = "accept")]
    review: bool,
    /// Print each deck's transcript, and compare nothing
    #[arg(long, conflicts_with_all = ["accept", "review", "unreferenced"])]
    show: bool,
    /// What is recorded and compared
    #[arg(
        long,
        value_name = "PART,...",
        value_delimiter = ',',
        ignore_case = true,
        default_value = "listing,log,status,files,tokens,tree"
    )]
    parts: Vec<Kind>,
    /// What to do about a snapshot whose deck has gone
    #[arg(long, value_name = "ACTION", ignore_case = true, default_value = "warn")]
    unreferenced: Unreferenced,
    /// The processor time that each job may take
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
    /// The calls and GOs that each deck, or each START of a job deck, may take
    #[arg(long, value_name = "STEPS")]
    max_steps: Option<u64>,
    /// The bytes that each job's listing, log and files may have in all, as in 500K or 10M
    #[arg(long, value_name = "SIZE", default_value = "256M", value_parser = parse_size)]
    max_output: usize,
    /// How many jobs to run at once [default: one for each processor]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// Also write the results as JUnit XML, for CI
    #[arg(long, value_name = "FILE", conflicts_with = "show")]
    junit: Option<PathBuf>,
    /// Also write the results as CSV
    #[arg(long, value_name = "FILE", conflicts_with = "show")]
    csv: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Unreferenced {
    /// Name it
    Warn,
    /// Count it as a failure
    Reject,
    /// Delete it
    Delete,
}

impl Options {
    /// The options that make the first snapshots of a folder's decks.
    pub fn accepting(jobs: PathBuf, snapshots: PathBuf) -> Options {
        Options {
            paths: vec![jobs],
            snapshots,
            accept: true,
            review: false,
            show: false,
            parts: Kind::value_variants().to_vec(),
            unreferenced: Unreferenced::Warn,
            timeout: Duration::from_secs(60),
            max_steps: None,
            max_output: OUTPUT_LIMIT,
            jobs: None,
            junit: None,
            csv: None,
        }
    }
}

/// Writes the report to `out`. An error is why nothing could be run, or the results not written.
pub fn regress(options: &Options, out: &mut dyn Write) -> Result<Status, Note> {
    let snapshots = Snapshots::at(&options.snapshots)
        .map_err(|why| Note::new(format!("cannot use {}: {why}", options.snapshots.display())))?;
    let found = decks::for_regression(&options.paths)?;
    let files: Vec<_> = options.junit.iter().chain(&options.csv).collect();
    results::check_files(&files, &found.decks)?;

    let threads = thread_count(options.jobs, options.max_output.saturating_add(SHARED_OUTPUT));
    let threads = threads.min(found.decks.len()).max(1);
    let judge = Judge { options, snapshots: &snapshots, threads, large_job: Default::default() };
    let mut run = Run { screen: Screen::new(out), results: Vec::new() };
    if options.show {
        run.show(&judge, &found.decks);
    } else {
        run.compare(&judge, &found.decks);
    }
    for (path, why) in &found.unreadable {
        run.record(DeckResult::not_run(path, why));
    }
    if !options.show {
        let orphans = run.deal_with(&snapshots.orphans(&found.decks), options.unreferenced);
        run.screen.write(&summary(&run.results, &found, &orphans));
    }

    if let Some(file) = &options.junit {
        results::write_file(file, junit::junit("regress", &run.results))?;
    }
    if let Some(file) = &options.csv {
        results::write_file(file, results::csv(&run.results))?;
    }
    run.screen.finish()?;
    let has_failed = run.results.iter().any(|result| result.outcome.is_bad());
    Ok(if has_failed { Status::Errors } else { Status::Clean })
}

struct Run<'a> {
    screen: Screen<'a>,
    results: Vec<DeckResult>,
}

impl Run<'_> {
    fn show(&mut self, judge: &Judge, decks: &[PathBuf]) {
        let run = |deck: &PathBuf| judge.with_transcript(deck, |transcript| transcript);
        in_order(decks, judge.threads, run, |deck, transcript| match transcript {
            Ok(transcript) => self.screen.write(&visible(&transcript)),
            Err(outcome) => {
                self.record(DeckResult { deck: deck.clone(), outcome, time: Duration::ZERO })
            }
        });
    }

    fn compare(&mut self, judge: &Judge, decks: &[PathBuf]) {
        let run = |deck: &PathBuf| {
            let started = Instant::now();
            let judged = judge.with_transcript(deck, |transcript| {
                let verdict = judge.verdict(deck, &transcript);
                judge.settle(deck, &transcript, verdict, judge.options.accept)
            });
            (judged, started.elapsed())
        };
        let mut reviewer = Reviewer::default();
        in_order(decks, judge.threads, run, |deck, (judged, time)| {
            let is_reviewed = judge.options.review && !reviewer.has_quit();
            match judged {
                Ok(Outcome::Failed(_)) if is_reviewed => {
                    self.review(judge, &mut reviewer, deck, time)
                }
                Ok(outcome) | Err(outcome) => {
                    self.record(DeckResult { deck: deck.clone(), outcome, time })
                }
            }
            self.screen.show_progress(self.results.len(), decks.len());
        });
    }

    /// The deck is run again, so that no transcript has to be held until its turn.
    fn review(&mut self, judge: &Judge, reviewer: &mut Reviewer, deck: &Path, time: Duration) {
        let name = name_of(deck);
        let mut refusal = None;
        let judged = judge.with_transcript(deck, |transcript| {
            let verdict = judge.verdict(deck, &transcript);
            if let Verdict::Fails { failure, change } = &verdict {
                let details = difference::coloured(&failure.details);
                self.screen.write(&format!("REVIEW    {name}: {change}\n{details}"));
                refusal = match reviewer.ask(&mut self.screen) {
                    Decision::Accept => None,
                    Decision::Reject => Some("rejected"),
                    Decision::Skip => Some("skipped"),
                };
            }
            judge.settle(deck, &transcript, verdict, refusal.is_none())
        });
        let outcome = judged.unwrap_or_else(|outcome| outcome);
        let result = DeckResult { deck: deck.into(), outcome, time };
        match refusal {
            Some(word) => {
                self.screen.write(&format!("{word:10}{name}\n"));
                self.results.push(result);
            }
            None => self.record(result),
        }
    }

    /// Says what came of a deck, and keeps it for the summary.
    fn record(&mut self, result: DeckResult) {
        let name = result.name();
        self.screen.write(&match &result.outcome {
            Outcome::Passed { .. } => format!("ok        {name}\n"),
            Outcome::Accepted(change) if change.reason == NEW => format!("accepted  {name}\n"),
            Outcome::Accepted(Failure { reason, .. }) => format!("accepted  {name}: {reason}\n"),
            Outcome::Failed(Failure { reason, details, .. }) => {
                format!("FAILED    {name}: {reason}\n{}", difference::coloured(details))
            }
            Outcome::Skipped => String::new(),
        });
        self.results.push(result);
    }

    /// Does as it is told with the snapshots of no deck, and gives what the summary is to say.
    fn deal_with(&mut self, orphans: &[PathBuf], action: Unreferenced) -> String {
        const WHY: &str = "it is the snapshot of no deck";
        let mut count = 0;
        for orphan in orphans {
            let done = match action {
                Unreferenced::Warn => Ok("ORPHANED"),
                Unreferenced::Reject => Err(WHY.to_owned()),
                Unreferenced::Delete => std::fs::remove_file(orphan)
                    .map(|()| "deleted")
                    .map_err(|why| format!("{WHY}, and cannot be deleted: {why}")),
            };
            match done {
                Ok(word) => {
                    self.screen.write(&format!("{word:10}{}: {WHY}\n", name_of(orphan)));
                    count += 1;
                }
                Err(why) => self.record(DeckResult::not_run(orphan, &why)),
            }
        }
        if count == 0 {
            return String::new();
        }
        let deleted = if action == Unreferenced::Delete { " deleted" } else { "" };
        format!(", {}{deleted}", counted(count, "orphaned snapshot"))
    }
}

/// A line for each file that was passed over.
pub fn passed_over(found: &Found) -> String {
    let line =
        |(path, why): &(PathBuf, &str)| format!("note: {} was not run: {why}\n", name_of(path));
    found.passed_over.iter().map(line).collect()
}

fn summary(results: &[DeckResult], found: &Found, orphans: &str) -> String {
    let count = |word: &str| results.iter().filter(|it| it.outcome.word() == word).count();
    let mut text = passed_over(found);
    let is_reworded =
        |it: &&DeckResult| matches!(it.outcome, Outcome::Passed { is_reworded: true });
    let reworded = results.iter().filter(is_reworded).count();
    if reworded > 0 {
        text += &format!(
            "note: only ispace's own wording, keywords or format have changed for {}; \
             `--accept` takes the new\n",
            counted(reworded, "deck")
        );
    }
    text += &format!("{} passed, {} failed", count("passed"), count("failed"));
    if count("accepted") > 0 {
        text += &format!(", {} accepted", count("accepted"));
    }
    if count("skipped") > 0 {
        text += &format!(", {} skipped since the run was interrupted", count("skipped"));
    }
    text + orphans + "\n"
}
