//! `dump`.

mod running;

use super::run::read_decks;
use super::{Outcome, print, printed};
use crate::driver::{Mode, Observer, Options, ReadOptions};
use crate::dump::{
    self, Drawing, Format, Medium, ParseDump, ScanDump, Selection, SourceDump, Table, Tables,
    TapeTable,
};
use crate::error::Note;
use crate::executor::Machine;
use crate::job::{self, Input, Workplace};
use crate::units::{Encoding, Survey};
use running::{CellFormat, RunArgs};
use std::fs::File;
use std::path::{Path, PathBuf};

#[derive(clap::Subcommand)]
#[command(defer = true)]
pub enum Dump {
    /// The source, with the level of each parenthesis; in CSV, word by word
    #[command(after_help = "Example:\n  ispace dump source jobs/wang.lsp")]
    Source {
        #[arg(long, default_value = "table")]
        format: Format,
        #[command(flatten)]
        deck: DeckArgs,
    },
    /// What the scanner does at each character
    #[command(after_help = "Example:\n  echo 'CAR((A B))' | ispace dump scan -")]
    Scan {
        #[arg(long, default_value = "table")]
        format: Format,
        #[command(flatten)]
        deck: DeckArgs,
    },
    /// The token table
    #[command(after_help = "Example:\n  echo 'CAR((A B))' | ispace dump tokens - --phase 1")]
    Tokens {
        #[arg(long, default_value = "table")]
        format: Format,
        /// 1: as ISTKGN leaves them; 2: as ISSMTB does
        #[arg(long, default_value = "2", value_parser = clap::value_parser!(u8).range(1..=2))]
        phase: u8,
        #[command(flatten)]
        deck: DeckArgs,
    },
    /// What the parser does with each token
    #[command(after_help = "Example:\n  echo 'CAR((A B))' | ispace dump parse -")]
    Parse {
        #[arg(long, default_value = "table")]
        format: Format,
        #[command(flatten)]
        deck: DeckArgs,
    },
    /// The general tree
    #[command(
        after_help = "Example:\n  ispace dump tree jobs/wang.lsp --format dot | dot -Tsvg > tree.svg"
    )]
    Tree {
        #[arg(long, default_value = "table")]
        format: TreeFormat,
        #[command(flatten)]
        deck: DeckArgs,
    },
    /// Run the deck, and show each form as it is entered and as it gives its value
    #[command(after_help = "Example:\n  ispace dump steps jobs/wang.lsp --only PROVE")]
    Steps {
        #[arg(long, default_value = "table")]
        format: Format,
        #[command(flatten)]
        selection: Selection,
        #[command(flatten)]
        deck: RunArgs,
    },
    /// Run the deck, and show the cells of its last value
    #[command(
        after_help = "Example:\n  echo 'CONS (A (B))' | ispace dump cells - --format dot | dot -Tsvg > cells.svg"
    )]
    Cells {
        #[arg(long, default_value = "table")]
        format: CellFormat,
        /// Show this atom's value instead, or else its definition, or else its property list
        #[arg(long, value_name = "NAME")]
        of: Option<String>,
        /// Show at most so many cells
        #[arg(long, value_name = "CELLS", default_value = "1000", value_parser = clap::value_parser!(u32).range(1..))]
        limit: u32,
        #[command(flatten)]
        deck: RunArgs,
    },
    /// Run the deck, and show the operations into which each function is translated
    #[command(after_help = "Example:\n  ispace dump code jobs/wang.lsp --only PROVE")]
    Code {
        #[arg(long, default_value = "table")]
        format: Format,
        /// Show only this function; may be repeated
        #[arg(long, value_name = "FUNCTION")]
        only: Vec<String>,
        #[command(flatten)]
        deck: RunArgs,
    },
    /// The map of ISPACE once the deck is parsed, or some of its words
    #[command(after_help = "Example:\n  ispace dump memory jobs/wang.lsp --range 1-40")]
    Memory {
        #[arg(long, default_value = "table")]
        format: Format,
        /// Show these words instead of the map
        #[arg(long, value_name = "FIRST-LAST", value_parser = range)]
        range: Option<(u32, u32)>,
        /// Run the deck first, and show what it leaves
        #[arg(long)]
        after: bool,
        #[command(flatten)]
        deck: RunArgs,
    },
    /// The files of a tape, with their records and their code
    #[command(after_help = "Example:\n  ispace dump tape MAG1.tap --records")]
    Tape {
        /// The image, in SIMH's format, AWS or P7B
        tape: PathBuf,
        #[arg(long, default_value = "table")]
        format: Format,
        /// Give a row for each record, and not for each file
        #[arg(long)]
        records: bool,
        /// The encoding of files that are not UTF-8 [default: guessed for each]
        #[arg(long, ignore_case = true)]
        encoding: Option<Encoding>,
    },
    /// All the keyword tables
    #[command(after_help = "Example:\n  ispace dump keywords --format csv")]
    Keywords {
        #[arg(long, default_value = "table")]
        format: Format,
    },
}

#[derive(clap::Args)]
pub struct DeckArgs {
    /// The deck; `-` is standard input
    deck: PathBuf,
    #[command(flatten)]
    reading: ReadOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum TreeFormat {
    /// Aligned columns
    Table,
    Csv,
    /// Drawn in text
    Tree,
    /// For Graphviz
    Dot,
}

fn range(text: &str) -> Result<(u32, u32), String> {
    let (first, last) =
        text.split_once("..").or_else(|| text.split_once(['-', ':'])).unwrap_or((text, text));
    let range = first
        .parse()
        .ok()
        .zip(last.parse().ok())
        .filter(|&(first, last)| 1 <= first && first <= last);
    range.ok_or_else(|| "write two addresses, the smaller first, as in 1-40".into())
}

pub fn dump(command: Dump) -> Outcome {
    let workplace = Workplace::standard(None);
    let read = |deck: DeckArgs| {
        read_decks(&[deck.deck], deck.reading.encoding).map(|inputs| (inputs, deck.reading))
    };
    match command {
        Dump::Source { format, deck } => {
            let mut source = SourceDump::new(format);
            if let SourceDump::Words(words) = &mut source {
                words.stream(format, &workplace.output);
            }
            dump_to(&workplace, read(deck)?, source, |source, _| match source {
                SourceDump::Listing(listing) => Ok(listing),
                SourceDump::Words(mut words) => print_table(&workplace, &mut words, format),
            })
        }
        Dump::Scan { format, deck } => {
            let mut scan = ScanDump::new();
            scan.0.stream(format, &workplace.output);
            dump_to(&workplace, read(deck)?, scan, |mut it, _| {
                print_table(&workplace, &mut it.0, format)
            })
        }
        Dump::Parse { format, deck } => {
            let mut parse = ParseDump::new();
            parse.0.stream(format, &workplace.output);
            dump_to(&workplace, read(deck)?, parse, |mut it, _| {
                print_table(&workplace, &mut it.0, format)
            })
        }
        Dump::Tokens { format, phase, deck } => {
            let tables = Tables { is_phase_one: phase == 1, ..Tables::new(true, false) };
            dump_tables(&workplace, read(deck)?, tables, format)
        }
        Dump::Tree { format: format @ (TreeFormat::Table | TreeFormat::Csv), deck } => {
            let format =
                if matches!(format, TreeFormat::Csv) { Format::Csv } else { Format::Table };
            dump_tables(&workplace, read(deck)?, Tables::new(false, true), format)
        }
        Dump::Tree { format, deck } => {
            let medium =
                if matches!(format, TreeFormat::Dot) { Medium::Graphviz } else { Medium::Text };
            dump_to(
                &workplace,
                read(deck)?,
                Drawing::new(medium),
                |drawing, _| Ok(drawing.finish()),
            )
        }
        Dump::Steps { format, selection, deck } => running::steps(deck, selection, format),
        Dump::Cells { format, of, limit, deck } => running::cells(deck, of, limit, format),
        Dump::Code { format, only, deck } => running::code(deck, only, format),
        Dump::Memory { format, range, after: false, deck: RunArgs { decks, options, .. } } => {
            let inputs = read_decks(&decks, options.reading.encoding)?;
            dump_to(&workplace, (inputs, options.reading), (), |(), machine| match range {
                Some(range) => print_words(&workplace, machine, range, format),
                None => Ok(dump::map_table(machine).render(format)),
            })
        }
        Dump::Memory { format, range, after: true, deck } => {
            running::run(deck, &mut (), |(), machine, _| match range {
                Some(range) => print_words(&workplace, machine, range, format),
                None => Ok(dump::map_after_run(machine).render(format)),
            })
        }
        Dump::Tape { tape, format, records, encoding } => {
            dump_tape(&workplace, &tape, format, records, encoding)
        }
        Dump::Keywords { format } => print(&workplace, dump::keywords().render(format).as_bytes()),
    }
}

/// Dumps the token table or the tree table, whichever `tables` has.
fn dump_tables(
    workplace: &Workplace,
    decks: (Vec<Input>, ReadOptions),
    mut tables: Tables,
    format: Format,
) -> Outcome {
    for table in tables.tokens.iter_mut().chain(&mut tables.tree) {
        table.stream(format, &workplace.output);
    }
    dump_to(workplace, decks, tables, |tables, _| match tables.tokens.or(tables.tree) {
        Some(mut table) => print_table(workplace, &mut table, format),
        None => Ok(String::new()),
    })
}

/// Ends a table that may have been streamed. No text is left to be printed.
fn print_table(workplace: &Workplace, table: &mut Table, format: Format) -> Result<String, Note> {
    printed(table.print(format, &workplace.output)).map(|_| String::new())
}

/// Millions of rows are too many to hold, so each piece is printed as it is made, and no text is
/// left to be printed.
fn print_words(
    workplace: &Workplace,
    machine: &Machine,
    (first, last): (u32, u32),
    format: Format,
) -> Result<String, Note> {
    let pieces = dump::word_tables(machine, first, last).map_err(Note::new)?;
    let written = Table::render_pieces(pieces, format)
        .try_for_each(|text| workplace.output.write_all(text.as_bytes()));
    printed(written).map(|_| String::new())
}

/// Prints what there is of a tape before any damage, and then says what that is.
fn dump_tape(
    workplace: &Workplace,
    path: &Path,
    format: Format,
    has_each_record: bool,
    encoding: Option<Encoding>,
) -> Outcome {
    let unreadable = |why| Note::new(format!("cannot read {}: {why}", path.display()));
    let survey = File::open(path).and_then(|file| Survey::of(file, encoding));
    let mut survey = survey.map_err(unreadable)?;
    let mut table = TapeTable::new(survey.container(), has_each_record);
    table.table.stream(format, &workplace.output);
    let read = survey.try_for_each(|record| record.map(|record| table.add(&record)));
    let status = printed(table.finish().print(format, &workplace.output))?;
    read.map(|()| status).map_err(unreadable)
}

/// Parses a deck, prints what `render` makes of what the observer saw, and then any errors.
pub fn dump_to<O: Observer>(
    workplace: &Workplace,
    (inputs, reading): (Vec<Input>, ReadOptions),
    mut observer: O,
    render: impl FnOnce(O, &Machine) -> Result<String, Note>,
) -> Outcome {
    let held = Workplace { log: workplace.log.held(), ..workplace.clone() };
    let outcome = match job::drive(
        inputs,
        &Options { reading, ..Options::default() },
        Mode::Parse,
        held.units(None)?,
        &mut observer,
    ) {
        Ok((mut driver, outcome)) => {
            let printed = render(observer, &driver.machine)
                .and_then(|text| print(workplace, text.as_bytes()));
            printed.map(|_| driver.finish(outcome))
        }
        Err(status) => Ok(status),
    };
    // There is nowhere to report a log that cannot be written.
    let _ = held.log.release(&workplace.log);
    outcome
}
