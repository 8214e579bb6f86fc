//! What came of each deck, and the files that say so: JUnit for CI, and CSV for a grade sheet.

use crate::dump::guard_against_formula;
use crate::units::visible;
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use std::io;
use std::path::Path;
use std::time::Duration;

pub enum Outcome {
    Passed {
        /// Our wording is not the snapshot's.
        is_reworded: bool,
    },
    Accepted,
    Failed(Failure),
    /// The run was interrupted before the deck ended.
    Skipped,
    /// The transcript, under `--show`.
    Shown(String),
}

#[derive(Default)]
pub struct Failure {
    pub reason: String,
    /// The titles of the parts that differ, and how they do.
    pub parts: Vec<String>,
    pub difference: String,
}

pub struct DeckResult<'a> {
    pub deck: &'a Path,
    pub outcome: Outcome,
    pub time: Duration,
}

const INTERRUPTED: &str = "the run was interrupted";

impl DeckResult<'_> {
    pub fn name(&self) -> String {
        visible(&self.deck.to_string_lossy()).into_owned()
    }
}

pub fn csv(results: &[DeckResult]) -> io::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(["deck", "outcome", "parts", "seconds", "reason"])?;
    for result in results {
        let (outcome, parts, reason) = match &result.outcome {
            Outcome::Passed { .. } => ("passed", String::new(), ""),
            Outcome::Accepted => ("accepted", String::new(), ""),
            Outcome::Failed(failure) => ("failed", failure.parts.join("; "), &*failure.reason),
            Outcome::Skipped | Outcome::Shown(_) => ("skipped", String::new(), INTERRUPTED),
        };
        let seconds = format!("{:.3}", result.time.as_secs_f64());
        let name = result.name();
        writer.write_record([&*guard_against_formula(&name), outcome, &parts, &seconds, reason])?;
    }
    writer.into_inner().map_err(|failure| failure.into_error())
}

pub fn junit(results: &[DeckResult]) -> io::Result<Vec<u8>> {
    let time: Duration = results.iter().map(|result| result.time).sum();
    let mut suite = TestSuite::new("regress");
    suite.set_time(time).add_test_cases(results.iter().map(test_case));
    let mut report = Report::new("ispace");
    report.set_time(time).add_test_suite(suite);
    report.to_string().map(String::into_bytes).map_err(io::Error::other)
}

fn test_case(result: &DeckResult) -> TestCase {
    // XML has no way to write these two.
    let for_xml = |text: &str| text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    let status = match &result.outcome {
        Outcome::Passed { .. } | Outcome::Accepted => TestCaseStatus::success(),
        Outcome::Failed(Failure { reason, parts, difference }) => {
            let mut status = TestCaseStatus::non_success(NonSuccessKind::Failure);
            if parts.is_empty() {
                status.set_message(for_xml(reason));
            } else {
                status.set_message(for_xml(&format!("{reason}: {}", parts.join("; "))));
                status.set_description(for_xml(difference));
            }
            status
        }
        Outcome::Skipped | Outcome::Shown(_) => {
            let mut status = TestCaseStatus::skipped();
            status.set_message(INTERRUPTED);
            status
        }
    };
    let mut case = TestCase::new(for_xml(&result.name()), status);
    case.set_classname("regress").set_time(result.time);
    case
}
