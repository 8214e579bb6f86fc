//! Grading: one deck of tests is run against many decks, and each gets a score.

mod answer;
mod exercise;
mod marking;
mod runner;
mod session;
mod sheet;

use crate::driver::{ReadOptions, Status, seconds};
use crate::error::Note;
use crate::job::{in_order, thread_count};
use crate::regress::decks::{self, Choice, Found, in_real_folder};
use crate::regress::results::{self, cannot_write};
use crate::regress::route::Route;
use crate::regress::screen::Screen;
use crate::regress::{junit, passed_over};
use crate::units::{Sink, check_host_file, is_host_stream, parse_size};
use exercise::Exercise;
use marking::mark;
use sheet::Sheet;
use std::collections::HashSet;
use std::io::{Read, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("answers").required(true).args(["reference", "expected"]))]
pub struct Options {
    /// A deck of doublets or forms, each of which is a test
    tests: PathBuf,
    /// The decks to grade, or folders in which every file is one
    #[arg(required = true, value_name = "DECK-OR-FOLDER")]
    paths: Vec<PathBuf>,
    /// A deck whose values are the right ones
    #[arg(long, value_name = "DECK")]
    reference: Option<PathBuf>,
    /// A file of the right values, one to a line
    #[arg(long, value_name = "FILE")]
    expected: Option<PathBuf>,
    /// Also write the sheet as CSV, with a column for each test
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Also write the results as JUnit XML, for CI
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Write a file in this folder for each deck, which explains the tests that it failed
    #[arg(long, value_name = "DIR")]
    feedback: Option<PathBuf>,
    /// The calls and GOs that a test may take [default: 1000000, or more if the reference needs it]
    #[arg(long, value_name = "STEPS")]
    max_steps: Option<u64>,
    /// The bytes that a test may print or write, as in 500K [default: 4M, or more likewise]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_output: Option<usize>,
    /// The processor time that a test may take [default: 2, or more likewise]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// How many decks to run at once [default: one for each processor]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// The folder whose files the decks and tests may read [default: each deck's own]
    #[arg(long, value_name = "DIR")]
    volume: Option<PathBuf>,
    #[command(flatten)]
    reading: ReadOptions,
}

/// Writes the table to `out`, and what is to be said of the teacher's own decks to `log`. An error is
/// why nothing could be graded, or the results not written.
pub fn grade(options: &Options, out: &mut dyn Write, log: &Sink) -> Result<Status, Note> {
    let found = find_decks(options)?;
    let unreadable = found.unreadable.iter().map(|(path, why)| (path, Some(why.as_str())));
    let mut entries: Vec<_> = found.decks.iter().map(|deck| (deck, None)).collect();
    entries.extend(unreadable);
    let paths: Vec<&Path> = entries.iter().map(|(path, _)| path.as_path()).collect();
    check_results_files(options)?;
    let exercise = Exercise::set(options, log)?;
    let feedback =
        options.feedback.as_deref().map(|it| Feedback::prepare(it, &paths)).transpose()?;

    let mut screen = Screen::new(out);
    let mut sheet = Sheet::new(&exercise);
    let mut written = Ok(());
    let work = |&(deck, fault): &(&PathBuf, Option<&str>)| {
        let marked = mark(deck, fault, &exercise, options);
        let written = match (&feedback, &marked.feedback) {
            (Some(feedback), Some(text)) => feedback.write(deck, text),
            _ => Ok(()),
        };
        (marked, written)
    };
    let threads = thread_count(options.jobs, exercise.loading.output);
    in_order(&entries, threads, work, |_, (marked, outcome)| {
        if written.is_ok() {
            written = outcome;
        }
        sheet.add(marked);
        screen.show_progress(sheet.results.len(), entries.len());
    });
    screen.write(&(sheet.tables() + &passed_over(&found) + &sheet.summary()));

    if let Some(file) = &options.csv {
        results::write_file(file, sheet.csv())?;
    }
    if let Some(file) = &options.junit {
        results::write_file(file, junit::junit("grade", &sheet.results))?;
    }
    written.and(screen.finish())?;
    let has_failed = sheet.results.iter().any(|result| result.outcome.is_bad());
    Ok(if has_failed { Status::Errors } else { Status::Clean })
}

/// Every file counts, but for this command's own and those that a Mac leaves in folders.
fn find_decks(options: &Options) -> Result<Found, Note> {
    let own = [&options.expected, &options.csv, &options.junit].into_iter().flatten();
    let own: HashSet<_> = own.chain([&options.tests]).map(|file| in_real_folder(file)).collect();
    let is_litter = |path: &Path| {
        let name = path.file_name().unwrap_or_default().as_encoded_bytes();
        name == b".DS_Store" || name.starts_with(b"._")
    };
    let choose = |path: &Path| if is_litter(path) { Choice::Ignore } else { Choice::Take };
    let mut found = decks::find(&options.paths, options.feedback.as_deref(), &choose)?;
    found.decks.retain(|deck| !own.contains(&in_real_folder(deck)));

    let feedback = options.feedback.as_ref().and_then(|folder| folder.canonicalize().ok());
    let is_feedback = |path: &&PathBuf| feedback.is_some() && path.canonicalize().ok() == feedback;
    if let Some(folder) = options.paths.iter().find(is_feedback) {
        let why = format!("the feedback cannot go in {}, among the decks", folder.display());
        return Err(Note::new(why).help("name a new folder, as in `--feedback feedback`"));
    }
    if found.decks.is_empty() && found.unreadable.is_empty() {
        return Err(Note::new(format!(
            "there is no deck to grade in {}",
            options.paths[0].display()
        )));
    }
    Ok(found)
}

/// A deck may have any name, and `--csv class/*` must not replace the first. So the results replace
/// only earlier results.
fn check_results_files(options: &Options) -> Result<(), Note> {
    for (file, beginning) in [(&options.csv, "deck"), (&options.junit, "<?xml")] {
        let Some(file) = file.as_ref().filter(|file| file.exists() && !is_host_stream(file)) else {
            continue;
        };
        let mut start = Vec::new();
        let read = std::fs::File::open(file).and_then(|old| old.take(16).read_to_end(&mut start));
        read.map_err(|why| cannot_write(file, &why))?;
        // A spreadsheet may have saved the file again.
        let start = String::from_utf8_lossy(&start);
        if !start.is_empty() && !start.trim_start_matches(['\u{feff}', '"']).starts_with(beginning)
        {
            let why =
                format!("cannot write {}: it holds something other than results", file.display());
            return Err(Note::new(why).help("name a new file, as in `--csv grades.csv`"));
        }
    }
    results::check_files(&options.csv.iter().chain(&options.junit).collect::<Vec<_>>(), &[])
}

/// The folder of feedback. A deck's file is named as a snapshot is, for the way to that deck from
/// the folder that holds them all: `class/ann/hw.lsp` has `ann__hw.lsp.feedback.txt`.
struct Feedback<'a> {
    folder: &'a Path,
    home: PathBuf,
}

impl<'a> Feedback<'a> {
    fn prepare(folder: &'a Path, decks: &[&Path]) -> Result<Feedback<'a>, Note> {
        let mut decks = decks.iter().map(|deck| in_real_folder(deck));
        let mut home = decks.next().unwrap_or_default();
        home.pop();
        for deck in decks {
            while !deck.starts_with(&home) && home.pop() {}
        }
        std::fs::create_dir_all(folder)
            .and_then(|()| check_host_file(&folder.join("feedback.txt")))
            .map_err(|why| cannot_write(folder, &why))?;
        Ok(Feedback { folder, home })
    }

    fn write(&self, deck: &Path, text: &str) -> Result<(), Note> {
        let route =
            Route::between(&self.home, deck).map_err(|why| cannot_write(self.folder, &why))?;
        results::write_file(&self.folder.join(route.name_ending(".feedback.txt")), Ok(text.into()))
    }
}
