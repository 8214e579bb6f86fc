//! `check`, and the forms of its findings that programs read.

use super::run::read_decks;
use super::{Outcome, print};
use crate::driver::{Mode, Options, ReadOptions};
use crate::error::{Finding, Place, Severity};
use crate::job::{self, Workplace};
use crate::units::visible;
use serde_json::{Value, json};
use std::path::PathBuf;

const JSON_VERSION: u32 = 1;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// Explanations with their source lines, on standard error
    Full,
    /// A line each, file:line:column: error: message, on standard output
    Short,
    /// One JSON object, on standard output
    Json,
}

#[derive(clap::Args)]
pub struct Check {
    /// The decks, taken as one program; `-` is standard input
    #[arg(required = true, value_name = "DECK")]
    decks: Vec<PathBuf>,
    /// How to write the findings
    #[arg(long, default_value = "full", ignore_case = true)]
    format: Format,
    /// Also report what lies outside the 1977 report's grammar or one-word tokens
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    reading: ReadOptions,
}

pub fn check(Check { decks, format, strict, reading }: Check) -> Outcome {
    let inputs = read_decks(&decks, reading.encoding)?;
    let options = Options { strict, reading, ..Options::default() };
    let workplace = Workplace::standard(None);
    if format == Format::Full {
        let driven = job::drive(inputs, &options, Mode::Check, workplace.units(None)?, &mut ());
        return Ok(driven.map_or_else(|status| status, |(mut driver, end)| driver.finish(end)));
    }
    let surveyed = job::survey(inputs, &options, &mut ())?;
    workplace.log.write_message(&surveyed.log);
    let text = if format == Format::Short {
        surveyed.findings.iter().map(short).collect()
    } else {
        let findings: Vec<_> = surveyed.findings.iter().map(as_data).collect();
        format!("{:#}\n", json!({ "version": JSON_VERSION, "findings": findings }))
    };
    print(&workplace, text.as_bytes())?;
    Ok(surveyed.status)
}

/// A second place gets a line of its own, as in gcc, so that an editor can go there too.
fn short(Finding { severity, note }: &Finding) -> String {
    let line = |place: Option<&Place>, kind: &str, message: &str| {
        let place = place.map_or("ispace".into(), Place::to_string);
        format!("{}\n", visible(&format!("{place}: {kind}: {message}").replace('\n', " ")))
    };
    let kind = match severity {
        Severity::Error(Some(code)) => format!("error[{code}]"),
        _ => severity.name().into(),
    };
    let related = note.related.iter().map(|(place, why)| line(Some(place), "note", why));
    line(note.place.as_ref(), &kind, &note.message) + &related.collect::<String>()
}

fn as_data(Finding { severity, note }: &Finding) -> Value {
    let place = |place: &Place| {
        let Place { file, line, column, .. } = place;
        json!({ "file": file, "line": line, "column": column, "width": place.width() })
    };
    let related =
        note.related.iter().map(|(at, why)| json!({ "place": place(at), "message": why }));
    json!({
        "severity": severity.name(),
        "code": severity.code().map(|code| code.to_string()),
        "message": note.message,
        "place": note.place.as_ref().map(place),
        "related": related.collect::<Vec<_>>(),
        "help": note.help,
    })
}
