//! A LISP 1.5 batch system, built as the 1977 Interdata 8/32 interpreter was designed.
//!
//! ```
//! let outcome = ispace::run(b"CONS (A B)", &["--values"]);
//! assert_eq!(outcome.output, "(A . B)\n");
//!
//! let tokens = ispace::tokens(b"CAR((A B))", &[]);
//! assert_eq!(tokens.output.lines().nth(1), Some("1,1,1030310,1,3,3,1,0,CAR,1,1"));
//! ```

// A module imports only from those above it.
mod error;

mod memory;

mod units;

mod read;

mod scanner;

mod parser;

mod layout;

mod mexpr;

mod printer;

mod io;

mod executor;

mod image;

mod library;

mod initializer;

mod item;

mod hints;

mod lint;

mod driver;

mod dump;

mod job;

mod formatter;

mod report;

mod regress;

mod grade;

mod cli;

pub use cli::main;

use driver::{Options, Status};
use error::Note;
use job::{Input, Workplace};

/// What a command would have written, and how it would have ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// Standard output: the listing, or the table.
    pub output: String,
    /// Standard error: the console log.
    pub log: String,
    /// 0 clean, 1 a LISP error, 2 nothing could be run.
    pub status: u8,
}

/// Runs a deck with the options of `ispace run`. The volume is the current folder.
pub fn run(deck: &[u8], options: &[&str]) -> Outcome {
    capture(deck, options, |workplace, input, options| {
        cli::run_in(workplace, vec![input], &options)
    })
}

/// A deck's token table, as CSV. Of the options, those that say how to read a deck count.
pub fn tokens(deck: &[u8], options: &[&str]) -> Outcome {
    table(deck, options, dump::Tables::new(true, false))
}

/// A deck's tree table, as CSV. Of the options, those that say how to read a deck count.
pub fn tree(deck: &[u8], options: &[&str]) -> Outcome {
    table(deck, options, dump::Tables::new(false, true))
}

/// Runs a job deck for a moment, on an overlay of the current folder. Only `.ci/fuzz` has this.
#[cfg(any(fuzzing, test))]
pub fn submit(deck: &[u8]) -> Outcome {
    capture(deck, &[], |workplace, input, _| {
        let (mut units, _) = workplace.overlay_units(None)?;
        units.is_attended = false;
        let moment = std::time::Duration::from_millis(100);
        let tables = dump::Tables::new(false, false);
        Ok(job::submit(input, units, &mut job::Supervision::for_regression(moment, None, tables)))
    })
}

fn table(deck: &[u8], options: &[&str], tables: dump::Tables) -> Outcome {
    capture(deck, options, |workplace, input, options| {
        cli::dump_to(workplace, (vec![input], options.reading), tables, |tables, _| {
            Ok(tables.render(dump::Format::Csv))
        })
    })
}

fn capture(
    deck: &[u8],
    options: &[&str],
    work: impl FnOnce(&Workplace, Input, Options) -> Result<Status, Note>,
) -> Outcome {
    let workplace = Workplace::captured(None);
    let read = Options::parse(options).and_then(|options| {
        Ok((Input::of_bytes("deck", deck, options.reading.encoding)?, options))
    });
    let status = read.map_err(Note::new).and_then(|(input, options)| {
        executor::with_ample_stack(|| work(&workplace, input, options))
    });
    let status = status.unwrap_or_else(|note| workplace.refuse(&note)) as u8;
    Outcome { output: workplace.output.take_text(), log: workplace.log.take_text(), status }
}
