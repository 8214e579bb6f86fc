//! `translate`.

use super::{Outcome, print};
use crate::driver::{Severity, Status, say};
use crate::executor::Library;
use crate::job::{Input, Workplace};
use crate::mexpr;
use crate::units::Encoding;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Translate {
    /// The M-expressions; `-` is standard input
    #[arg(value_name = "FILE")]
    file: PathBuf,
    /// Read strings as this library spells them
    #[arg(long, value_name = "LIBRARY", ignore_case = true)]
    with: Option<&'static Library>,
    /// How the file is encoded [default: a guess]
    #[arg(long, ignore_case = true)]
    encoding: Option<Encoding>,
}

pub fn translate(Translate { file, with, encoding }: Translate) -> Outcome {
    let workplace = Workplace::standard(None);
    let units = workplace.units(None)?;
    let input = Input::read(&file, encoding)?;
    input.say_warnings(&units);
    let text = input.into_deck(None);
    text.column_warnings().iter().for_each(|warning| say(&units, Severity::Warning, warning));
    let translation = mexpr::translate(text, with.unwrap_or(&Library::PLAIN).notation.syntax());
    translation.warnings.iter().for_each(|warning| say(&units, Severity::Warning, warning));
    // Half a deck could be taken for the whole.
    if let Some(fault) = translation.fault {
        say(&units, Severity::Error(Some(fault.code)), &fault.note);
        return Ok(Status::Errors);
    }
    print(&workplace, translation.deck.text().as_bytes())
}
