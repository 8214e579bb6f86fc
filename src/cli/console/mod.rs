//! `console`: EVALQUOTE at a terminal, or on a pipe.

mod editing;
mod keyboard;
mod looking;
mod saving;
mod stepping;

use super::names::describe;
use super::run::{common_first, read_decks};
use super::signals::catch_interrupts;
use super::{Outcome, print};
use crate::driver::{Driver, Mode, Observer, Observers, Options, Status};
use crate::dump::{CellDump, Drawing, Format, Medium, Tables, Watcher};
use crate::error::{CONSOLE, Note, Result};
use crate::job::{self, Input, Workplace};
use crate::parser::Program;
use crate::read::{Columns, Control, Deck, Direction, Typed};
use keyboard::{Keyboard, Line};
use saving::Saved;
use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;
use stepping::StepPrinter;

const HELP: &str = "\
Type a doublet, as in CONS (A B), or a form, as in (PLUS 1 2). It may take several lines.
  :help NAME     what a built-in does, or a function's definition
  :load FILE     run a deck, and keep its definitions
  :save FILE     write your definitions as a deck
  :step INPUT    run a doublet or a form step by step
  :source NAME   a function's text, with the levels of its parentheses
  :code NAME     the operations into which a function is translated
  :cells NAME    the list cells of a value or a definition
  :tokens        the token table of the last input
  :tree          the general tree of the last input
  :quit          leave, as Ctrl-D does
Alone, :step, :source, :code and :cells are about the last input.
Tab completes a name. Ctrl-C stops a computation, or drops what is being typed.
";

#[derive(clap::Args)]
#[command(mut_arg("values", |values| values.hide(true)))]
#[command(mut_arg("max_steps", |steps| steps.help("Stop an input after so many calls and GOs")))]
#[command(mut_arg("timeout", |timeout| timeout.help("Stop an input after so many seconds")))]
#[command(mut_args(common_first))]
pub struct Console {
    /// Decks to load first
    #[arg(value_name = "DECK")]
    decks: Vec<PathBuf>,
    /// The folder whose files the program may use [default: the current one]
    #[arg(long, value_name = "DIR")]
    volume: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
}

enum Request {
    /// What follows the colon.
    Command(String),
    Run(String),
    Quit,
}

impl Request {
    fn of_command(command: &str) -> Request {
        match command.to_lowercase().as_str() {
            "q" | "quit" => Request::Quit,
            _ => Request::Command(command.to_owned()),
        }
    }
}

struct Session {
    driver: Driver,
    workplace: Workplace,
    /// Shared with unit 5, so that READ takes the lines after its doublet.
    keyboard: Rc<RefCell<Keyboard>>,
    /// Which columns count in a deck that is loaded.
    columns: Option<Columns>,
    /// The last input that had a token.
    last: Option<Rc<Program>>,
    /// The cells of the last value.
    cells: CellDump,
    /// Whether the next input is to be stepped.
    is_stepping: bool,
    saved: Saved,
    /// What has come of the commands.
    status: Status,
}

pub fn console(Console { decks, volume, options }: Console) -> Outcome {
    let inputs = read_decks(&decks, options.reading.encoding)?;
    let options = Options { values: true, ..options };
    let workplace = Workplace::standard(volume);
    let mut units = workplace.units(None)?;
    job::assign_units(&mut units, &options, &inputs)?;
    let keyboard = Keyboard::open(units.printer.clone())?;
    let is_terminal = keyboard.is_terminal();
    let bytes = inputs.iter().map(|input| input.text.len()).sum();
    let driver = Driver::start(&options, Mode::Run, units, bytes);
    catch_interrupts();
    let mut session = Session {
        driver: driver.map_err(|error| error.note.clone())?,
        workplace,
        keyboard: Rc::new(RefCell::new(keyboard)),
        columns: options.reading.columns,
        last: None,
        cells: CellDump::new(None, looking::CELLS),
        is_stepping: false,
        saved: Saved::default(),
        status: Status::Clean,
    };
    if is_terminal {
        let version = env!("CARGO_PKG_VERSION");
        session.driver.machine.io.units.say(&format!("ispace {version}. Type :help for help.\n"));
    }
    let loaded = session.load(inputs);
    let outcome = loaded.and_then(|()| session.converse());
    let status = session.driver.finish(outcome).max(session.status);
    // A person has seen each error already; only a script needs to be told.
    Ok(if is_terminal && status == Status::Errors { Status::Clean } else { status })
}

impl Session {
    fn converse(&mut self) -> Result<()> {
        loop {
            let first_line = self.keyboard.borrow().lines + 1;
            match self.next_request() {
                Request::Command(command) => self.obey(&command)?,
                Request::Run(text) => self.run(text, first_line)?,
                Request::Quit => return Ok(()),
            }
        }
    }

    /// Takes lines until they make a command, or something to run.
    fn next_request(&mut self) -> Request {
        let mut keyboard = self.keyboard.borrow_mut();
        keyboard.learn_names(&self.driver.machine);
        let mut typed = Typed::new(self.driver.machine.io.syntax);
        loop {
            let is_first = typed.text().is_empty();
            let is_closed = typed.expressions().is_some();
            match keyboard.continue_input(&typed) {
                Line::Text(line) if is_closed && line.trim_start().starts_with(':') => {
                    if is_first {
                        keyboard.remember(&line);
                        return Request::of_command(&line.trim()[1..]);
                    }
                    // A command is no argument list, so the function before it gets its error.
                    keyboard.put_back(line);
                    break;
                }
                Line::Text(line) => {
                    // A person's blank line says that no argument list is coming.
                    let gives_up = is_closed && keyboard.is_terminal() && line.trim().is_empty();
                    typed.add_line(&line);
                    if gives_up || self.driver.is_whole(&typed) {
                        break;
                    }
                }
                Line::Cancelled => {
                    keyboard.remember(typed.text());
                    return Request::Run(String::new());
                }
                Line::End if is_first => return Request::Quit,
                Line::End => break,
                Line::Failed(why) => {
                    let note = Note::new(format!("cannot read the input: {why}"));
                    self.status = self.workplace.refuse(&note);
                    return Request::Quit;
                }
            }
        }
        keyboard.remember(typed.text());
        match Control::parse(typed.text()) {
            Some(card) if card.direction == Direction::Fin => Request::Quit,
            _ => Request::Run(typed.text().to_owned()),
        }
    }

    fn run(&mut self, text: String, first_line: u32) -> Result<()> {
        let deck = Deck::new(CONSOLE, text, first_line, Some(Columns::All));
        let known = self.driver.machine.programs.len();
        let mut watcher = std::mem::take(&mut self.is_stepping).then(|| {
            Watcher::new(StepPrinter::new(self.keyboard.clone(), self.workplace.output.clone()))
        });
        let mut observers = Observers(vec![&mut self.cells]);
        observers.0.extend(watcher.as_mut().map(|watcher| watcher as &mut dyn Observer));
        self.driver.run_input(Rc::new(deck), Some(self.keyboard.clone()), &mut observers)?;
        if watcher.is_some() {
            self.driver.machine.set_stepper(None)?;
        }
        let programs = &self.driver.machine.programs;
        if let Some(program) = programs.get(known).filter(|program| program.tokens.len() > 0) {
            self.last = Some(program.clone());
        }
        Ok(())
    }

    fn load(&mut self, inputs: Vec<Input>) -> Result<()> {
        for input in inputs {
            input.say_warnings(&self.driver.machine.io.units);
            self.driver.machine.io.units.protect(input.identity());
            self.driver.add_deck(input.into_deck(self.columns));
        }
        self.driver.load_decks(self.keyboard.clone(), &mut self.cells)
    }

    fn obey(&mut self, command: &str) -> Result<()> {
        let (verb, operand) = command.split_once(char::is_whitespace).unwrap_or((command, ""));
        let answer = match (verb.to_lowercase().as_str(), operand.trim()) {
            ("help" | "h" | "?", "") => Ok(HELP.to_owned()),
            ("help" | "h" | "?", name) => describe(&self.driver.machine, &name.to_uppercase()),
            ("load", "" | "-") => Err(Note::new("name the deck, as in `:load jobs/wang.lsp`")),
            ("load", name) => match read_decks(
                &[path_of(name)],
                self.driver.machine.io.units.volume.given_encoding(),
            ) {
                Ok(inputs) => return self.load(inputs),
                Err(note) => Err(note),
            },
            ("save", "" | "-") => Err(Note::new("name the file, as in `:save mine.lsp`")),
            ("save", name) => self.saved.save(&self.driver.machine, path_of(name)),
            ("step", "") => match self.last_input() {
                Ok(program) => return self.step_again(&program),
                Err(note) => Err(note),
            },
            ("step", input) if input.starts_with(':') => {
                Err(Note::new("only a doublet or a form can be stepped"))
            }
            ("step", input) => {
                // The input may go on over more lines. The blanks keep its columns true.
                let before = 1 + command.chars().count() - input.chars().count();
                self.keyboard.borrow_mut().put_back(" ".repeat(before) + input);
                self.begin_stepping();
                return Ok(());
            }
            ("source", "") => self.last_input().map(|program| {
                looking::source(&self.driver.machine.memory, &program, program.source.run)
            }),
            ("source", name) => looking::source_of(&mut self.driver.machine, &name.to_uppercase()),
            ("code", "") => self.last_input().and_then(|program| {
                let names = looking::functions_in(&mut self.driver.machine, &program);
                looking::code(&mut self.driver.machine, names)
            }),
            ("code", name) => looking::code(&mut self.driver.machine, vec![name.to_uppercase()]),
            ("cells", "") => looking::cells(&self.cells),
            ("cells", name) => looking::cells_of(&self.driver.machine, name.to_uppercase()),
            ("tokens", "") => {
                self.show_last(Tables::new(true, false)).map(|tables| tables.render(Format::Table))
            }
            ("tree", "") => self.show_last(Drawing::new(Medium::Text)).map(Drawing::finish),
            _ => Err(Note::new(format!("there is no command `:{command}`"))
                .help("`:help` lists the commands")),
        };
        if let Err(note) = answer.and_then(|text| print(&self.workplace, text.as_bytes())) {
            self.workplace.refuse(&note);
            self.status = self.status.max(Status::Errors);
        }
        Ok(())
    }

    fn begin_stepping(&mut self) {
        self.is_stepping = true;
        if self.keyboard.borrow().is_terminal() {
            self.driver.machine.io.units.say(stepping::KEYS);
        }
    }

    fn step_again(&mut self, program: &Program) -> Result<()> {
        let Some(deck) = &program.source.deck else { return Ok(()) };
        self.begin_stepping();
        self.run(deck.text().to_owned(), deck.line_number(0))
    }

    fn last_input(&self) -> std::result::Result<Rc<Program>, Note> {
        self.last.clone().ok_or_else(|| Note::new("nothing has been typed yet"))
    }

    /// Shows an observer the last input, whose tokens and tree are still in ISPACE.
    fn show_last<O: Observer>(&mut self, mut observer: O) -> std::result::Result<O, Note> {
        let program = self.last_input()?;
        let shown = observer.parsed(&mut self.driver.machine, 1, &program);
        shown.map(|()| observer).map_err(|error| error.note.clone())
    }
}

/// A file's name as it stands, or else as a shell would read it: completion escapes blanks.
fn path_of(name: &str) -> PathBuf {
    match shlex::split(name).as_deref() {
        Some([word]) if !PathBuf::from(name).exists() => word.into(),
        _ => name.into(),
    }
}
