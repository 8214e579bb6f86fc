//! `run` and `submit`.

use super::Outcome;
use super::signals::catch_interrupts;
use crate::driver::{Options, Status, seconds};
use crate::dump::{Profile, Watcher};
use crate::error::Note;
use crate::job::{self, Input, Supervision, Workplace};
use crate::units::{Encoding, OUTPUT_LIMIT};
use clap::Arg;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::Duration;

const COMMON: [&str; 6] = ["values", "later", "with", "strict", "timeout", "max_steps"];

#[derive(clap::Args)]
#[command(mut_args(common_first))]
pub struct Run {
    /// The decks; `-` is standard input
    #[arg(required = true, value_name = "DECK")]
    decks: Vec<PathBuf>,
    /// The folder whose files the program may use [default: the first deck's]
    #[arg(long, value_name = "DIR")]
    volume: Option<PathBuf>,
    /// Report each function's calls and forms entered, on standard error; the job runs more slowly
    #[arg(long)]
    profile: bool,
    #[command(flatten)]
    options: Options,
}

#[derive(clap::Args)]
pub struct Submit {
    /// The job decks; `-` is standard input
    #[arg(required = true, value_name = "JOB")]
    decks: Vec<PathBuf>,
    /// The folder whose files the jobs may use [default: each deck's own]
    #[arg(long, value_name = "DIR")]
    volume: Option<PathBuf>,
    /// How many decks to run at once [default: one for each processor]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// The encoding of decks and files that are not UTF-8 [default: guessed for each]
    #[arg(long, ignore_case = true)]
    encoding: Option<Encoding>,
    /// Stop a job after so many seconds of processor time
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Stop a job when it, or one of its STARTs, has taken so many calls and GOs
    #[arg(long, value_name = "STEPS")]
    max_steps: Option<u64>,
}

/// Puts the common options at the head of the help, and the others under headings.
pub fn common_first(option: Arg) -> Arg {
    match COMMON.iter().position(|name| option.get_id() == name) {
        Some(order) => option.help_heading(None).display_order(order),
        None if option.is_positional() || option.get_help_heading().is_some() => option,
        None => option.help_heading("More options"),
    }
}

/// Reads LISP decks, and turns a job deck away.
pub fn read_decks(paths: &[PathBuf], encoding: Option<Encoding>) -> Result<Vec<Input>, Note> {
    let read = |path: &PathBuf| match Input::read(path, encoding)? {
        input if job::is_job_deck(&input) => {
            Err(Note::new(format!("{} is a job deck, not a LISP program", input.name))
                .help(format!("run it with `ispace submit {}`", path.display())))
        }
        input => Ok(input),
    };
    paths.iter().map(read).collect()
}

pub fn run(Run { decks, volume, profile, options }: Run) -> Outcome {
    let inputs = read_decks(&decks, options.reading.encoding)?;
    catch_interrupts();
    let workplace = Workplace::standard(volume);
    let mut supervision = Supervision::default();
    supervision.profile = profile.then(|| Watcher::new(Profile::default()));
    let status = run_supervised(&workplace, inputs, &options, &mut supervision)?;
    if let Some(profile) = supervision.profile {
        workplace.log.write_message(&profile.viewer().report());
    }
    Ok(status)
}

pub fn run_in(workplace: &Workplace, inputs: Vec<Input>, options: &Options) -> Outcome {
    run_supervised(workplace, inputs, options, &mut Supervision::default())
}

fn run_supervised(
    workplace: &Workplace,
    inputs: Vec<Input>,
    options: &Options,
    supervision: &mut Supervision,
) -> Outcome {
    let units = workplace.units(inputs.first().and_then(|input| input.path.as_deref()))?;
    Ok(job::run_task(inputs, options, units, supervision))
}

pub fn submit(Submit { decks, volume, jobs, encoding, timeout, max_steps }: &Submit) -> Status {
    let submit = |deck: &Path, workplace: &Workplace| {
        let read = Input::read(deck, *encoding)
            .and_then(|input| Ok((workplace.units(input.path.as_deref())?, input)));
        read.map_or_else(
            |note| workplace.refuse(&note),
            |(units, input)| {
                units.volume.give_encoding(*encoding);
                job::submit(input, units, &mut Supervision::limited(*timeout, *max_steps))
            },
        )
    };
    catch_interrupts();
    let standard = Workplace::standard(volume.clone());
    let mut worst = Status::Clean;
    let threads = job::thread_count(*jobs, OUTPUT_LIMIT);
    if decks.len() == 1 || threads == 1 {
        return decks.iter().map(|deck| submit(deck, &standard)).max().unwrap_or(worst);
    }
    let held = |deck| {
        (
            deck,
            Workplace {
                output: standard.output.held(),
                log: standard.log.held(),
                ..standard.clone()
            },
        )
    };
    let queue: Vec<(&PathBuf, Workplace)> = decks.iter().map(held).collect();
    // A deck's output is held only until those before it have ended.
    let mut turns = queue.iter().map(|(_, workplace)| {
        let printed = super::printed(workplace.output.release(&standard.output));
        // There is nowhere to report a log that cannot be written.
        let _ = workplace.log.release(&standard.log);
        printed.unwrap_or_else(|note| standard.refuse(&note))
    });
    turns.next();
    job::in_order(
        &queue,
        threads,
        |(deck, workplace)| submit(deck, workplace),
        |_, status| {
            worst = worst.max(status).max(turns.next().unwrap_or(status));
        },
    );
    worst
}
