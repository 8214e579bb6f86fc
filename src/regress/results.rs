//! What came of each deck, and the files that say so: JUnit for CI, and CSV for a grade sheet.

use crate::dump::guard_against_formula;
use crate::units::{control_picture, visible};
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

pub fn junit(results: &[DeckResult]) -> String {
    let count = |is_counted: fn(&Outcome) -> bool| {
        results.iter().filter(|result| is_counted(&result.outcome)).count()
    };
    let totals = format!(
        r#"tests="{}" skipped="{}" failures="{}" errors="0" time="{:.3}""#,
        results.len(),
        count(|outcome| matches!(outcome, Outcome::Skipped | Outcome::Shown(_))),
        count(|outcome| matches!(outcome, Outcome::Failed(_))),
        results.iter().map(|result| result.time).sum::<Duration>().as_secs_f64(),
    );
    let cases: String = results.iter().map(test_case).collect();
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="ispace" {totals}>
    <testsuite name="regress" {totals}>
{cases}    </testsuite>
</testsuites>
"#
    )
}

fn test_case(result: &DeckResult) -> String {
    let name = escaped(&result.name());
    let time = result.time.as_secs_f64();
    let tag = format!(r#"        <testcase name="{name}" classname="regress" time="{time:.3}""#);
    let fault = match &result.outcome {
        Outcome::Passed { .. } | Outcome::Accepted => return format!("{tag}/>\n"),
        Outcome::Failed(Failure { reason, parts, .. }) if parts.is_empty() => {
            format!(r#"<failure message="{}"/>"#, escaped(reason))
        }
        Outcome::Failed(Failure { reason, parts, difference }) => {
            let message = escaped(&format!("{reason}: {}", parts.join("; ")));
            format!(r#"<failure message="{message}">{}</failure>"#, escaped(difference))
        }
        Outcome::Skipped | Outcome::Shown(_) => format!(r#"<skipped message="{INTERRUPTED}"/>"#),
    };
    format!("{tag}>\n            {fault}\n        </testcase>\n")
}

/// XML has no way to write most control characters, or U+FFFE and U+FFFF.
fn escaped(text: &str) -> String {
    let writable = |character| match character {
        '\t' | '\n' | '\r' => character,
        '\0'..' ' => control_picture(character),
        '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    quick_xml::escape::escape(text.chars().map(writable).collect::<String>()).into_owned()
}
