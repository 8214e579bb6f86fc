//! `report`.

use super::run::read_decks;
use super::signals::catch_interrupts;
use super::{Outcome, print};
use crate::driver::{Options, Status};
use crate::error::Note;
use crate::io::interrupted;
use crate::job::{Input, Workplace};
use crate::report::{self, Page, Stamp};
use crate::units::{host_identity, replace_host_file};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::{Duration, SystemTime};

/// How often `--watch` looks at the decks.
const POLL: Duration = Duration::from_millis(100);
/// A stamp is a script that calls this function of the page's.
const STAMP_START: &str = "noteVersion(";

#[derive(clap::Args)]
#[command(mut_arg("timeout", |timeout| timeout.default_value("5")))]
#[command(mut_arg("save_image", |image| image.requires("volume")))]
pub struct Report {
    /// The decks, which are run in one memory; `-` is standard input
    #[arg(required = true, value_name = "DECK")]
    decks: Vec<PathBuf>,
    /// The page to write; `-` is standard output
    #[arg(long, short, value_name = "PAGE")]
    output: PathBuf,
    /// Write the page again whenever a deck is saved, until Ctrl-C; an open page then reloads
    #[arg(long)]
    watch: bool,
    /// A folder whose files the program may read and change [default: the first deck's, with the
    /// changes thrown away]
    #[arg(long, value_name = "DIR")]
    volume: Option<PathBuf>,
    #[command(flatten)]
    extent: report::Extent,
    #[command(flatten)]
    options: Options,
}

pub fn report(command: Report) -> Outcome {
    if command.watch {
        return command.watch();
    }
    let inputs = command.read()?;
    catch_interrupts();
    let page = command.make(inputs)?;
    if command.output == Path::new("-") {
        print(&Workplace::standard(None), page.html().as_bytes())?;
    } else {
        write(&command.output, &page.html())?;
        command.announce(&page.summary);
    }
    Ok(page.status)
}

impl Report {
    /// Reads the decks, if the page may be written.
    fn read(&self) -> Result<Vec<Input>, Note> {
        let inputs = read_decks(&self.decks, self.options.reading.encoding)?;
        if self.output != Path::new("-")
            && let Some(why) = reason_to_keep(&self.output, &inputs)
        {
            return Err(Note::new(format!(
                "cannot write the page to {}: {why}",
                self.output.display()
            ))
            .help("name a new file, as in `-o page.html`"));
        }
        Ok(inputs)
    }

    fn make(&self, inputs: Vec<Input>) -> Result<Page, Note> {
        report::make(inputs, &self.options, self.volume.clone(), self.extent)
    }

    fn announce(&self, news: &str) {
        Workplace::standard(None)
            .log
            .write_message(&format!("{}: {news}\n", self.output.display()));
    }

    /// A page from the disk may not read a file, but it may load a script. So a small script lies
    /// beside it, the *stamp*, which the open page loads again and again to learn the latest version.
    fn watch(&self) -> Outcome {
        let stamp = self.stamp_path()?;
        let mut seen = self.times_and_sizes();
        let inputs = self.read()?;
        catch_interrupts();
        let mut page = self.make(inputs)?;
        self.publish(&mut page, &stamp)?;
        self.announce("watching for changes, until Ctrl-C");
        let is_interrupted = || interrupted().load(Ordering::Relaxed);
        let mut latest = seen.clone();
        while !is_interrupted() {
            std::thread::sleep(POLL);
            // An editor may take more than one write to save, so a change must first settle.
            let before = std::mem::replace(&mut latest, self.times_and_sizes());
            if latest != before || latest == seen {
                continue;
            }
            seen = before;
            let published = match self.read().and_then(|inputs| self.make(inputs)) {
                Ok(_) if is_interrupted() => break,
                Ok(later) => {
                    page = later;
                    self.publish(&mut page, &stamp)
                }
                Err(note) => Err(note),
            };
            if let Err(note) = published {
                Workplace::standard(None).refuse(&note);
            }
        }
        // What is left stands alone, like any other page.
        let _ = fs::remove_file(&stamp);
        page.set_stamp(None);
        write(&self.output, &page.html())?;
        Ok(Status::Clean)
    }

    fn stamp_path(&self) -> Result<PathBuf, Note> {
        let is_file = |deck: &PathBuf| deck != Path::new("-") && (deck.is_file() || !deck.exists());
        if !self.decks.iter().all(is_file) || !is_named_as_page(&self.output) {
            return Err(Note::new(
                "--watch needs decks that are files, and a page whose name ends in .html",
            )
            .help("as in `ispace report --watch deck.lsp -o page.html`"));
        }
        let path = self.output.with_added_extension("stamp.js");
        if fs::read(&path).is_ok_and(|text| !text.starts_with(STAMP_START.as_bytes())) {
            return Err(Note::new(format!("--watch would overwrite {}", path.display()))
                .help("give the page another name"));
        }
        Ok(path)
    }

    fn times_and_sizes(&self) -> Vec<Option<(SystemTime, u64)>> {
        let about = |deck| fs::metadata(deck).and_then(|it| Ok((it.modified()?, it.len()))).ok();
        self.decks.iter().map(about).collect()
    }

    /// The stamp comes second, so that a page which reloads finds the version that it was told of.
    fn publish(&self, page: &mut Page, stamp: &Path) -> Result<(), Note> {
        let version = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros().to_string();
        let script = format!("{STAMP_START}\"{version}\");\n");
        let file = stamp.file_name().unwrap_or_default().to_string_lossy().into_owned();
        page.set_stamp(Some(Stamp { file, version }));
        write(&self.output, &page.html())?;
        write(stamp, &script)?;
        self.announce(&page.summary);
        Ok(())
    }
}

fn write(file: &Path, text: &str) -> Result<(), Note> {
    replace_host_file(file, text.as_bytes())
        .map_err(|why| Note::new(format!("cannot write {}: {why}", file.display())))
}

fn is_named_as_page(file: &Path) -> bool {
    file.extension().is_some_and(|extension| {
        extension.eq_ignore_ascii_case("html") || extension.eq_ignore_ascii_case("htm")
    })
}

/// Why a file must not be overwritten, if it must not.
fn reason_to_keep(file: &Path, decks: &[Input]) -> Option<&'static str> {
    let about = fs::metadata(file).ok().filter(fs::Metadata::is_file)?;
    if decks.iter().filter_map(Input::identity).any(|deck| Some(deck) == host_identity(file)) {
        return Some("it would overwrite the deck");
    }
    // Standard output may be named as a file, and is empty when the shell has just made it.
    (!is_named_as_page(file) && about.len() > 0)
        .then_some("that file exists, and its name does not end in .html")
}
