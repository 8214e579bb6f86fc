//! The command line.

mod check;
mod console;
mod dump;
mod fmt;
mod init;
mod lsp;
mod manual;
mod names;
mod report;
mod run;
mod signals;
mod translate;

pub use dump::dump_to;
pub use run::run_in;

use crate::driver::Status;
use crate::error::Note;
use crate::job::Workplace;
use crate::{grade, regress};
use clap::{CommandFactory, Parser, Subcommand};
use std::io;
use std::process::ExitCode;

/// A LISP 1.5 batch system, built as the 1977 Interdata 8/32 interpreter was designed.
#[derive(Parser)]
#[command(
    name = "ispace",
    version,
    after_help = "Example:\n  echo 'CONS (A B)' | ispace run -\n\n\
    Exit status: 0 clean, 1 a LISP error or a failed regression or test, 2 nothing could be run."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

// Deferred: only the options of the command that is given are built.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Run LISP decks, in order, in one memory
    #[command(after_help = "Example:\n  ispace run jobs/wang.lsp --values")]
    Run(run::Run),
    /// Run OS/32 job decks
    #[command(after_help = "Example:\n  ispace submit jobs/inprog.jcl")]
    Submit(run::Submit),
    /// Show what a stage leaves in ISPACE
    #[command(subcommand, after_help = "Example:\n  ispace dump tokens jobs/wang.lsp --format csv")]
    Dump(dump::Dump),
    /// Compare what decks do with their snapshots
    #[command(after_help = "Example:\n  ispace regress jobs --snapshots snapshots")]
    Regress(regress::Options),
    /// Run one deck of tests against many decks, and score each
    #[command(
        after_help = "Example:\n  ispace grade tests.lsp class --reference answer.lsp --csv grades.csv"
    )]
    Grade(grade::Options),
    /// Look for faults in decks without running them
    #[command(after_help = "Example:\n  ispace check jobs/wang.lsp")]
    Check(check::Check),
    /// Lay decks out for reading
    #[command(after_help = "Example:\n  ispace fmt - < jobs/wang.lsp")]
    Fmt(fmt::Fmt),
    /// Print the deck that a file of M-expressions stands for
    #[command(after_help = "Example:\n  ispace translate jobs/evalquote.mx")]
    Translate(translate::Translate),
    /// Write a web page that shows how a deck is read, scanned, parsed and run
    #[command(after_help = "Example:\n  ispace report jobs/wang.lsp -o wang.html")]
    Report(report::Report),
    /// Type doublets to EVALQUOTE, and see their values at once
    #[command(after_help = "Example:\n  ispace console --with streams")]
    Console(console::Console),
    /// Serve an editor, by the Language Server Protocol on standard input and output
    #[command(after_help = "Example:\n  ispace lsp --later")]
    Lsp(lsp::Lsp),
    /// Start a folder with a program, its job deck and their snapshots
    #[command(after_help = "Example:\n  ispace init hello && cd hello && ispace regress")]
    Init(init::Init),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  ispace completions bash > ~/.local/share/bash-completion/completions/ispace"
    )]
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    #[command(after_help = "Example:\n  ispace man | man -l -")]
    Man,
}

/// An error is why nothing could be run.
type Outcome = Result<Status, Note>;

/// Does what the process's arguments ask, as the `ispace` command.
pub fn main() -> ExitCode {
    crate::executor::with_ample_stack(obey_arguments)
}

fn obey_arguments() -> ExitCode {
    let workplace = Workplace::standard(None);
    let outcome = match Cli::parse().command {
        Command::Run(command) => run::run(command),
        Command::Submit(command) => Ok(run::submit(&command)),
        Command::Dump(command) => dump::dump(command),
        Command::Regress(options) => {
            signals::catch_interrupts();
            regress::regress(&options, &mut anstream::stdout())
        }
        Command::Grade(options) => {
            signals::catch_interrupts();
            grade::grade(&options, &mut anstream::stdout(), &workplace.log)
        }
        Command::Check(command) => check::check(command),
        Command::Fmt(command) => Ok(fmt::fmt(&command)),
        Command::Lsp(command) => lsp::lsp(command),
        Command::Translate(command) => translate::translate(command),
        Command::Report(command) => report::report(command),
        Command::Console(command) => console::console(command),
        Command::Init(command) => init::init(&command),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "ispace", &mut script);
            print(&workplace, &script)
        }
        Command::Man => manual::page(Cli::command())
            .map_err(|why| Note::new(why.to_string()))
            .and_then(|page| print(&workplace, &page)),
    };
    let status = outcome.unwrap_or_else(|note| workplace.refuse(&note));
    signals::die_if_signalled();
    ExitCode::from(status as u8)
}

fn print(workplace: &Workplace, bytes: &[u8]) -> Outcome {
    printed(workplace.output.write_all(bytes))
}

/// A closed pipe is no fault.
fn printed(written: io::Result<()>) -> Outcome {
    match written {
        Err(why) if why.kind() != io::ErrorKind::BrokenPipe => {
            Err(Note::new(format!("cannot write the output: {why}")))
        }
        _ => Ok(Status::Clean),
    }
}
