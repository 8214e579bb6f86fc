//! Running one deck, and holding it against its snapshot.

use super::compare::{ChangedPart, Comparison, compare};
use super::part::{self, Kind, parts, text_of};
use super::results::{Failure, Outcome};
use super::snapshot::Snapshots;
use super::{Options, difference, transcript};
use crate::io::is_interrupted;
use crate::units::{Quota, visible};
use std::path::Path;
use std::sync::Mutex;

/// The output that the jobs which are running may hold between them, apart from one large job.
pub const SHARED_OUTPUT: usize = 32 << 20;

/// The change that needs no remark.
pub const NEW: &str = "a new snapshot";

pub struct Judge<'a> {
    pub options: &'a Options,
    pub snapshots: &'a Snapshots,
    pub threads: usize,
    /// Whoever holds this may have all of `--max-output`.
    pub large_job: Mutex<()>,
}

/// How a transcript stands with its snapshot.
pub enum Verdict {
    Same,
    /// It passes, though `--accept` would write the snapshot again. `change` says why.
    Passes {
        is_reworded: bool,
        change: &'static str,
    },
    /// It fails, unless it is accepted. `change` says what accepting it would do.
    Fails {
        failure: Failure,
        change: String,
    },
}

impl Judge<'_> {
    /// Runs a deck, and gives its transcript to `work`. An error is the outcome of a deck that has
    /// none.
    ///
    /// A job first has only its thread's share of memory for output. The few that need more are run
    /// again, one at a time, which is safe since a job on an overlay changes nothing.
    pub fn with_transcript<T>(
        &self,
        deck: &Path,
        work: impl FnOnce(String) -> T,
    ) -> Result<T, Outcome> {
        if is_interrupted() {
            return Err(Outcome::Skipped);
        }
        let most = self.options.max_output;
        let share = if self.threads == 1 { most } else { most.min(SHARED_OUTPUT / self.threads) };
        let quota = Quota::of(share);
        let mut transcript = transcript::of(deck, self.options, &quota);
        let _turn;
        if quota.is_exceeded() && share < most {
            _turn = self.large_job.lock();
            transcript = transcript::of(deck, self.options, &Quota::of(most));
        }
        if is_interrupted() {
            return Err(Outcome::Skipped);
        }
        transcript.map(work).map_err(|reason| Outcome::failed(&reason))
    }

    pub fn verdict(&self, deck: &Path, transcript: &str) -> Verdict {
        let snapshot = match self.snapshots.read(deck) {
            Ok(Some(snapshot)) => snapshot,
            Ok(None) => {
                return self
                    .new_snapshot("its snapshot is missing; `--accept` makes one", transcript);
            }
            Err(why) => {
                return self
                    .new_snapshot(&format!("its snapshot cannot be read: {why}"), transcript);
            }
        };
        match compare(&snapshot, transcript, &self.options.parts) {
            Comparison::Same => Verdict::Same,
            Comparison::Narrower => {
                Verdict::Passes { is_reworded: false, change: "no part has changed" }
            }
            Comparison::Reworded => Verdict::Passes {
                is_reworded: true,
                change: "only what is ispace's own has changed",
            },
            Comparison::Different(changed) => different(&changed),
            Comparison::Wider(recorded) => {
                let recorded = Kind::list(&recorded);
                let reason = format!(
                    "its snapshot has only some parts; compare those by `--parts {recorded}`, or `--accept` more"
                );
                let failure = Failure { reason, ..Failure::default() };
                Verdict::Fails { failure, change: "more parts are recorded".into() }
            }
        }
    }

    fn new_snapshot(&self, reason: &str, transcript: &str) -> Verdict {
        let parts = parts(transcript);
        let mut failure = Failure { reason: visible(reason).into(), ..Failure::default() };
        if self.options.review {
            let shown = parts.iter().filter(|part| {
                !part.text.is_empty() && ![part::TOKENS, part::TREE].contains(&part.title)
            });
            let added = shown.map(|part| difference::of(part.title, "", part.text));
            failure.details = visible(&added.collect::<String>()).into();
        }
        let change = match text_of(&parts, part::EXIT_STATUS).map(str::trim) {
            Some(status) if status != "0" => format!("{NEW}, with exit status {status}"),
            _ => NEW.into(),
        };
        Verdict::Fails { failure, change }
    }

    /// What comes of a verdict. If `accepts`, the transcript becomes the snapshot.
    pub fn settle(
        &self,
        deck: &Path,
        transcript: &str,
        verdict: Verdict,
        accepts: bool,
    ) -> Outcome {
        let accepted = match verdict {
            Verdict::Same => return Outcome::Passed { is_reworded: false },
            Verdict::Passes { is_reworded, .. } if !accepts => {
                return Outcome::Passed { is_reworded };
            }
            Verdict::Fails { failure, .. } if !accepts => return Outcome::Failed(failure),
            Verdict::Passes { change, .. } => {
                Failure { reason: change.into(), ..Failure::default() }
            }
            Verdict::Fails { failure, change } => {
                Failure { reason: change, parts: failure.parts, ..Failure::default() }
            }
        };
        match self.snapshots.write(deck, transcript) {
            Ok(()) => Outcome::Accepted(accepted),
            Err(why) => Outcome::failed(&format!("its snapshot cannot be written: {why}")),
        }
    }
}

fn different(changed: &[ChangedPart]) -> Verdict {
    let details = changed.iter().map(|part| difference::of(&part.title, &part.old, &part.new));
    let failure = Failure {
        reason: "it differs from its snapshot".into(),
        details: visible(&details.collect::<String>()).into(),
        parts: changed.iter().map(|part| visible(&part.title).into()).collect(),
    };
    let mut change = format!("changed {}", failure.parts.join("; "));
    if let Some(status) = changed.iter().find(|part| part.title == part::EXIT_STATUS) {
        change += &format!(" (the status was {}, and is {})", status.old.trim(), status.new.trim());
    }
    Verdict::Fails { failure, change: visible(&change).into() }
}
