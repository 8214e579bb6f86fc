//! `report`.

use super::run::read_decks;
use super::signals::catch_interrupts;
use super::{Outcome, print};
use crate::driver::Options;
use crate::error::Note;
use crate::job::{Input, Workplace};
use crate::report;
use crate::units::{host_identity, replace_host_file};
use std::fs;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(mut_arg("timeout", |timeout| timeout.default_value("5")))]
#[command(mut_arg("save_image", |image| image.requires("volume")))]
pub struct Report {
    /// The deck; `-` is standard input
    deck: PathBuf,
    /// The page to write; `-` is standard output
    #[arg(long, short, value_name = "PAGE")]
    output: PathBuf,
    /// A folder whose files the program may read and change [default: the deck's, with the changes
    /// thrown away]
    #[arg(long, value_name = "DIR")]
    volume: Option<PathBuf>,
    #[command(flatten)]
    extent: report::Extent,
    #[command(flatten)]
    options: Options,
}

pub fn report(Report { deck, output, volume, extent, options }: Report) -> Outcome {
    let input = read_decks(&[deck], options.reading.encoding)?.remove(0);
    let standard = Workplace::standard(None);
    let name = output.display();
    let is_stdout = output == Path::new("-");
    if !is_stdout && let Some(why) = reason_to_keep(&output, &input) {
        return Err(Note::new(format!("cannot write the page to {name}: {why}"))
            .help("name a new file, as in `-o page.html`"));
    }
    catch_interrupts();
    let page = report::make(input, &options, volume, extent)?;
    if is_stdout {
        print(&standard, page.html.as_bytes())?;
    } else {
        replace_host_file(&output, page.html.as_bytes())
            .map_err(|why| Note::new(format!("cannot write {name}: {why}")))?;
        // There is nowhere to report a log that cannot be written.
        let _ = standard.log.write_all(format!("{name}: {}\n", page.summary).as_bytes());
    }
    Ok(page.status)
}

/// Why a file must not be overwritten, if it must not.
fn reason_to_keep(file: &Path, deck: &Input) -> Option<&'static str> {
    let about = fs::metadata(file).ok().filter(fs::Metadata::is_file)?;
    if deck.identity().is_some_and(|deck| Some(deck) == host_identity(file)) {
        return Some("it would overwrite the deck");
    }
    let is_page = file.extension().is_some_and(|extension| {
        extension.eq_ignore_ascii_case("html") || extension.eq_ignore_ascii_case("htm")
    });
    // Standard output may be named as a file, and is empty when the shell has just made it.
    (!is_page && about.len() > 0).then_some("that file exists, and its name does not end in .html")
}
