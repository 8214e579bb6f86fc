//! The options of a run, which the command line and a job deck's START share.

use crate::executor::{Library, Limits, Settings};
use crate::io::TimeLimit;
use crate::memory::{DEFAULT_WORDS, MAX_WORDS, MIN_WORDS};
use crate::read::Columns;
use crate::units::{Descriptor, Encoding, Lu};
use std::time::Duration;

/// Room for the source, tokens, tree, cells and atoms of the densest deck, in the half of ISPACE
/// that is free storage.
const WORDS_PER_BYTE: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Top {
    /// A function and a list of arguments, for EVALQUOTE
    Doublets,
    /// Forms, for EVAL
    Forms,
    /// M-expressions, as in the manual
    Mexpr,
}

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Reading the deck")]
pub struct ReadOptions {
    /// Add an input-output library, or a dialect
    #[arg(long, value_name = "LIBRARY", ignore_case = true)]
    pub with: Option<&'static Library>,
    /// Take the habits of later LISPs: DEFUN, IF, LET, macros, (CAR NIL), and --bignums
    #[arg(long)]
    pub later: bool,
    /// Let integers have any length, and not just 64 bits
    #[arg(long)]
    pub bignums: bool,
    /// The size of ISPACE [default: 16777216, and more for a large deck]
    #[arg(long, value_name = "WORDS", value_parser = clap::value_parser!(u32).range(i64::from(MIN_WORDS)..=i64::from(MAX_WORDS)))]
    pub ispace: Option<u32>,
    /// Which columns count [default: 72 if the long lines have sequence fields]
    #[arg(long, ignore_case = true)]
    pub columns: Option<Columns>,
    /// The encoding of decks and files that are not UTF-8 [default: guessed for each]
    #[arg(long, ignore_case = true)]
    pub encoding: Option<Encoding>,
    /// What a program is made of [default: forms if it begins with one; mexpr if it is named *.mx]
    #[arg(long, ignore_case = true)]
    pub top: Option<Top>,
}

impl ReadOptions {
    pub fn ispace_for(&self, deck_bytes: usize) -> u32 {
        self.ispace.unwrap_or_else(|| {
            (DEFAULT_WORDS as usize + deck_bytes * WORDS_PER_BYTE).min(MAX_WORDS as usize) as u32
        })
    }
}

#[derive(Clone, Debug, Default, clap::Args)]
pub struct Options {
    /// Print only what the program prints, and one line for each doublet
    #[arg(long)]
    pub values: bool,
    /// Assign a logical unit to a file on the volume, or to a device such as MAG1:
    #[arg(long, value_name = "LU=FILE", value_parser = assignment)]
    pub assign: Vec<(Lu, Descriptor)>,
    /// Make the LISP 2 or LISP/360 file of this name be a logical unit
    #[arg(long, value_name = "NAME=LU", value_parser = binding)]
    pub bind: Vec<(String, Lu)>,
    /// Make CAR and CDR of an atom errors
    #[arg(long)]
    pub strict: bool,
    /// Begin each packet's listing with its source and the levels of its parentheses
    #[arg(long)]
    pub list_source: bool,
    /// Keep FORTRAN carriage control in column 1 of the listing
    #[arg(long)]
    pub raw_carriage: bool,
    /// Stop the job after so many calls and GOs
    #[arg(long, value_name = "CALLS")]
    pub max_steps: Option<u64>,
    /// Stop the job after so many seconds
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Whether those seconds are the job's own processor time, and not the clock's.
    #[arg(skip)]
    pub charges_processor_time: bool,
    /// Start from the memory saved in this file on the volume
    #[arg(long, value_name = "FILE")]
    pub image: Option<String>,
    /// Save the memory in this file on the volume, at the end of the job
    #[arg(long, value_name = "FILE")]
    pub save_image: Option<String>,
    /// Report times, conses, collections and ISPACE in use, on standard error
    #[arg(long)]
    pub stats: bool,
    /// Stop the clock, and fix the date and the user's name, as `regress` does
    #[arg(long)]
    pub fixed_clock: bool,
    /// Collect garbage at every allocation: a slow test of the collector
    #[arg(long, hide_short_help = true)]
    pub collect_always: bool,
    /// Take the executor's rare paths: a test, for a debug build or the feature `checked`
    #[arg(long, hide = true)]
    pub tiny_thresholds: bool,
    #[command(flatten)]
    pub reading: ReadOptions,
}

impl Options {
    /// Reads options that were not given on our own command line.
    pub fn parse(
        words: impl IntoIterator<Item = impl Into<std::ffi::OsString> + Clone>,
    ) -> Result<Options, String> {
        use clap::{Args, FromArgMatches};
        let command = Options::augment_args(
            clap::Command::new("START").no_binary_name(true).disable_help_flag(true),
        );
        command
            .try_get_matches_from(words)
            .and_then(|matches| Options::from_arg_matches(&matches))
            .map_err(|error| {
                let text = error.to_string();
                let complaint =
                    text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
                complaint.split_whitespace().collect::<Vec<_>>().join(" ")
            })
    }

    pub fn settings(&self) -> Settings {
        let limit =
            if self.charges_processor_time { TimeLimit::Processor } else { TimeLimit::Clock };
        let limits = Limits { steps: self.max_steps, time: self.timeout.map(limit) };
        Settings {
            strict: self.strict,
            limits,
            tiny_thresholds: self.tiny_thresholds,
            fixed_clock: self.fixed_clock,
            values_only: self.values,
            columns: self.reading.columns,
            bound_files: self.bind.iter().cloned().collect(),
        }
    }
}

fn assignment(text: &str) -> Result<(Lu, Descriptor), String> {
    let (lu, file) = text.split_once('=').ok_or("write a unit, `=` and a file, as in 7=CARDS")?;
    Ok((lu.parse()?, file.parse()?))
}

fn binding(text: &str) -> Result<(String, Lu), String> {
    let (name, lu) = text.split_once('=').ok_or("write a name, `=` and a unit, as in MASTER=3")?;
    Ok((name.to_uppercase(), lu.parse()?))
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds
        .filter(|seconds| !seconds.is_zero())
        .ok_or_else(|| "write a number of seconds, more than 0".into())
}
