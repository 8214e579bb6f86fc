//! The dumps that run their deck: on an overlay of its folder, and with the listing thrown away.

use crate::cli::run::read_decks;
use crate::cli::signals::catch_interrupts;
use crate::cli::{Outcome, print};
use crate::driver::{Mode, Observer, Options};
use crate::dump::{CellDump, CodeDump, Format, Selection, StepTable, Watcher};
use crate::error::{Note, Result};
use crate::executor::Machine;
use crate::job::{self, Workplace};
use crate::units::Sink;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(mut_arg("timeout", |timeout| timeout.default_value("30")))]
#[command(mut_args(|arg| if UNUSED.contains(&arg.get_id().as_str()) { arg.hide(true) } else { arg }))]
pub struct RunArgs {
    /// The decks, which are run in one memory; `-` is standard input
    #[arg(required = true, value_name = "DECK")]
    pub decks: Vec<PathBuf>,
    /// The folder whose files the program may read; it changes none [default: the first deck's]
    #[arg(long, value_name = "DIR")]
    volume: Option<PathBuf>,
    #[command(flatten)]
    pub options: Options,
}

/// The options of `run` that shape only what a dump throws away.
const UNUSED: [&str; 4] = ["values", "list_source", "raw_carriage", "save_image"];

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum CellFormat {
    /// Aligned columns
    Table,
    Csv,
    /// Boxes and pointers, for Graphviz
    Dot,
}

pub fn steps(args: RunArgs, mut selection: Selection, format: Format) -> Outcome {
    selection.only = upper_case(selection.only);
    let limit = selection.limit;
    let standard = Workplace::standard(None);
    let mut steps = StepTable::new(selection);
    steps.table.stream(format, &standard.output);
    let mut watcher = Watcher::new(steps);
    run(args, &mut watcher, |watcher, machine, outcome| {
        machine.pause_stepping();
        let mut steps = watcher.viewer();
        if let Some(step) = steps.stopped_at {
            *outcome = Ok(());
            let help = format!("go on with --from {step}, raise --limit, or choose with --only");
            let why = format!("the table stops at its limit of {limit} rows, and so does the job");
            machine.warn(&Note::new(why).help(help));
        }
        for name in &steps.uncalled {
            machine.warn(&Note::new(format!("no function defined as {name} was called")));
        }
        super::print_table(&standard, &mut steps.table, format)
    })
}

pub fn cells(args: RunArgs, name: Option<String>, limit: u32, format: CellFormat) -> Outcome {
    let mut dump = CellDump::new(name.map(|name| name.to_uppercase()), limit as usize);
    run(args, &mut dump, |dump, machine, _| {
        let structure = dump.structure()?;
        if let Some(caveat) = structure.caveat() {
            let help = structure.is_cut_short.then(|| "raise --limit".into());
            machine.warn(&Note { help, ..Note::new(caveat) });
        }
        Ok(match format {
            CellFormat::Table => structure.table().render(Format::Table),
            CellFormat::Csv => structure.table().render(Format::Csv),
            CellFormat::Dot => structure.for_graphviz(),
        })
    })
}

pub fn code(args: RunArgs, only: Vec<String>, format: Format) -> Outcome {
    run(args, &mut CodeDump::new(upper_case(only)), |dump, machine, _| {
        dump.add_definitions(machine);
        Ok(dump.table()?.render(format))
    })
}

fn upper_case(names: Vec<String>) -> Vec<String> {
    names.iter().map(|name| name.to_uppercase()).collect()
}

/// Runs a deck, prints what `render` makes of what the observer saw, and then any errors.
pub fn run<O: Observer>(
    RunArgs { decks, volume, options }: RunArgs,
    observer: &mut O,
    render: impl FnOnce(&mut O, &mut Machine, &mut Result<()>) -> std::result::Result<String, Note>,
) -> Outcome {
    if options.save_image.is_some() {
        return Err(
            Note::new("a dump changes no file, and so saves no image").help("use `ispace run`")
        );
    }
    let inputs = read_decks(&decks, options.reading.encoding)?;
    let standard = Workplace::standard(None);
    let held = Workplace { volume, output: Sink::Discarded, log: standard.log.held() };
    let (mut units, _) = held.overlay_units(inputs[0].path.as_deref())?;
    units.is_attended = false;
    job::assign_units(&mut units, &options, &inputs)?;
    catch_interrupts();
    let status = match job::drive(inputs, &options, Mode::Run, units, observer) {
        Ok((mut driver, mut outcome)) => {
            let printed = render(observer, &mut driver.machine, &mut outcome)
                .and_then(|text| print(&standard, text.as_bytes()));
            let status = driver.finish(outcome);
            printed.map(|_| status)
        }
        Err(status) => Ok(status),
    };
    // There is nowhere to report a log that cannot be written.
    let _ = held.log.release(&standard.log);
    status
}
