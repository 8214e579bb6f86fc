//! Running a job deck: its task, its conditions and fences, and the decks that it calls.

use super::command::{self, Command, Condition};
use super::parse::{Fault, Statement, parse};
use super::quotes::unquoted;
use super::{Input, Supervision, assign_units, files, program, run_task, unread};
use crate::driver::{Options, Severity, Status, say};
use crate::error::{Code, Note};
use crate::io::is_interrupted;
use crate::units::{Cards, Device, Identity, Lu, Missing, Units, read_to_limit};
use std::io;

const MAX_CALL_DEPTH: usize = 8;

/// Why the commands of a deck stop being taken in turn.
enum Break {
    Fault(Fault),
    /// A task within a fence ended with a code other than 0.
    FailedStep,
    Exit,
    Clear,
    /// Standard output has been closed.
    PipeClosed,
}

struct Task {
    name: String,
    words: Option<u32>,
}

struct Monitor<'a> {
    units: Units,
    supervision: &'a mut Supervision,
    task: Option<Task>,
    /// The latest code, and the worst.
    code: Status,
    worst: Status,
    /// How many `$JOB`s are open, in this deck and its callers.
    fences: usize,
    echoes: bool,
}

pub fn run_job(input: &Input, mut units: Units, supervision: &mut Supervision) -> Status {
    units.protect(input.identity());
    units.require_assignment();
    let code = Status::Clean;
    let mut monitor =
        Monitor { units, supervision, task: None, code, worst: code, fences: 0, echoes: false };
    let outcome = monitor.deck(input, std::slice::from_ref(&input.name), 0);
    let flushed = monitor
        .units
        .flush()
        .err()
        .filter(|error| error.code != Code::PipeClosed && monitor.worst != Status::Failed);
    match (outcome, flushed) {
        (Err(Break::Fault(fault)), _) => monitor.report(&fault),
        (_, Some(error)) => crate::driver::refuse(&monitor.units, &error.note),
        _ => monitor.worst,
    }
}

impl Monitor<'_> {
    fn report(&self, fault: &Fault) -> Status {
        self.units.say(&format!("{}\n", fault.message));
        say(&self.units, Severity::Error(None), &fault.note);
        Status::Failed
    }

    fn deck(&mut self, input: &Input, arguments: &[String], depth: usize) -> Result<(), Break> {
        input.say_warnings(&self.units);
        let card_units = self
            .units
            .assigned()
            .filter(|(_, unit)| unit.name == "CR:")
            .map(|(lu, _)| lu)
            .collect();
        let statements = parse(input, arguments, card_units).map_err(Break::Fault)?;
        self.check_verbs(&statements).map_err(Break::Fault)?;
        let outer_fences = self.fences;
        let mut fences = Vec::new();
        let mut next = 0;
        while let Some(statement) = statements.get(next) {
            self.fences = outer_fences + fences.len();
            self.check_stops(statement)?;
            if self.echoes {
                self.units.say_for_job(&statement.text);
            }
            next += 1;
            let tests_code = matches!(
                statements.get(next),
                Some(Statement { command: Command::If(Condition::CodeIs(_), _), .. })
            );
            let outcome = match &statement.command {
                Command::Job => {
                    fences.push(statement.partner);
                    self.code = Status::Clean;
                    continue;
                }
                Command::TermJob => {
                    fences.pop();
                    continue;
                }
                Command::If(condition, wanted) => self.holds(condition).map(|holds| {
                    next = if holds == *wanted { next } else { statement.partner + 1 }
                }),
                Command::Else => {
                    next = statement.partner + 1;
                    continue;
                }
                _ => self.command(statement, depth),
            };
            match outcome.map_err(|stop| placed(stop, statement)) {
                Err(Break::Exit) => break,
                Err(Break::PipeClosed) => return Err(self.abandon(&statements[next..])),
                // A deck that looks at the code itself is left to deal with it.
                Err(Break::FailedStep) if tests_code => {}
                Err(stop @ (Break::Fault(_) | Break::FailedStep)) if !fences.is_empty() => {
                    if let Break::Fault(fault) = stop {
                        self.code = self.report(&fault);
                    }
                    self.worst = self.worst.max(Status::Errors);
                    next = fences.pop().unwrap_or_default() + 1;
                }
                outcome => outcome?,
            }
        }
        Ok(())
    }

    /// Ends the job before this statement if it has reached a limit, or has been interrupted.
    fn check_stops(&mut self, statement: &Statement) -> Result<(), Break> {
        let is_spent = self.supervision.is_out_of_time() || self.supervision.is_out_of_steps();
        if !is_spent && !is_interrupted() {
            return Ok(());
        }
        let note = Note::new("the job was stopped, so this command and those after it are not run");
        say(&self.units, Severity::Warning, &note.at(statement.place.clone()));
        self.worst = self.worst.max(Status::Errors);
        Err(Break::Clear)
    }

    /// Gives up the rest of a deck for a closed pipe, and says so if that costs more than a listing.
    fn abandon(&mut self, rest: &[Statement]) -> Break {
        let may_write = |statement: &Statement| match statement.command {
            Command::Start(_) if self.units.has_output_file() => true,
            Command::Start(_) if self.units.volume.files_written() > 0 => true,
            ref command => command.may_write(),
        };
        if rest.iter().any(may_write) {
            self.worst = self.supervision.abandon(&self.units);
        }
        Break::PipeClosed
    }

    /// Refuses a deck that is sure to reach a verb which names no deck.
    fn check_verbs(&self, statements: &[Statement]) -> Result<(), Fault> {
        for (index, statement) in
            statements.iter().enumerate().filter(|(_, statement)| !statement.is_nested)
        {
            let Command::Call(arguments) = &statement.command else { continue };
            let name = unquoted(&arguments[0]).to_uppercase();
            let may_make_it = |earlier: &Statement| match earlier.command {
                Command::Volume(_) | Command::Call(_) | Command::Exit | Command::Clear => true,
                Command::Build { .. } | Command::Rename(..) | Command::Assign(..) => {
                    earlier.text.to_uppercase().contains(&name)
                }
                _ => false,
            };
            if !statements[..index].iter().any(may_make_it) {
                self.called_deck(&arguments[0]).map_err(|fault| Fault {
                    note: Box::new(fault.note.at(statement.place.clone())),
                    ..fault
                })?;
            }
        }
        Ok(())
    }

    fn holds(&self, condition: &Condition) -> Result<bool, Break> {
        Ok(match condition {
            Condition::CodeIs(code) => self.code as u8 == *code,
            Condition::Exists(file) => files::exists(&self.units, file).map_err(Break::Fault)?,
            Condition::Is(truth) => *truth,
        })
    }

    fn command(&mut self, statement: &Statement, depth: usize) -> Result<(), Break> {
        let done = match &statement.command {
            Command::Load { task, name, words } => self.load(task, name, *words),
            Command::Task(name) => match self.task.as_ref().filter(|task| task.name == *name) {
                Some(_) => Ok(()),
                None => Err(Fault::new(
                    "TASK",
                    "TYPE=NAME",
                    Note::new(format!("no task named {name} is loaded")),
                )),
            },
            Command::Assign(lu, descriptor, access) => self.loaded().map(drop).and_then(|()| {
                self.units.assign(*lu, descriptor, *access, Missing::Refuse).map_err(|why| {
                    files::fault("ASGN", &format!("assign unit {lu} to {descriptor}"), &why)
                })
            }),
            Command::Start(options) => return self.start(statement, options),
            Command::Close(units) => self.close(units.clone()),
            Command::Call(arguments) if depth == MAX_CALL_DEPTH => Err(Fault::new(
                "CALL",
                "TYPE=LEVL",
                Note::new(format!(
                    "{} cannot be called: calls nest only {MAX_CALL_DEPTH} deep",
                    arguments[0]
                )),
            )),
            Command::Call(arguments) => {
                let (input, file) = self.called_deck(&arguments[0]).map_err(Break::Fault)?;
                let _lock = self.units.lock_source(file);
                return self.deck(&input, arguments, depth + 1);
            }
            Command::Exit => return Err(Break::Exit),
            Command::Clear => return Err(Break::Clear),
            Command::Write(text) => {
                self.units.say_for_job(text);
                Ok(())
            }
            Command::Echo(on) => {
                self.echoes = *on;
                Ok(())
            }
            _ => files::command(&mut self.units, statement, &mut self.supervision.table_writer),
        };
        done.map_err(Break::Fault)
    }

    fn loaded(&self) -> Result<&Task, Fault> {
        self.task.as_ref().ok_or_else(|| {
            Fault::new(
                "TASK",
                "TYPE=NONE",
                Note::new("no task is loaded").help("put LOAD LISP before this"),
            )
        })
    }

    fn load(&mut self, task: &str, name: &str, words: Option<u32>) -> Result<(), Fault> {
        if !["LISP", "LISP.TSK"].contains(&name) {
            return Err(Fault::new(
                "LOAD",
                "TYPE=NAME",
                Note::new(format!("there is no task {name}")).help("the only task is LISP"),
            ));
        }
        self.task = Some(Task { name: task.into(), words });
        self.close(None)
    }

    /// Closes some units, or all. Unit 6 goes back to the printer.
    fn close(&mut self, units: Option<Vec<Lu>>) -> Result<(), Fault> {
        for lu in units.unwrap_or_else(|| self.units.assigned().map(|(lu, _)| lu).collect()) {
            self.units
                .close(lu)
                .map_err(|why| files::fault("CLOS", &format!("close unit {lu}"), &why))?;
        }
        if !self.units.is_assigned(Lu::PRINTER) {
            self.units.attach(Lu::PRINTER, "PR:", self.units.printer.clone());
        }
        Ok(())
    }

    fn start(&mut self, statement: &Statement, options: &Options) -> Result<(), Break> {
        let task = self.loaded().map_err(Break::Fault)?;
        let name = task.name.clone();
        let mut options = options.clone();
        let mut units = self.units.clone();
        options.reading.ispace = options.reading.ispace.or(task.words);
        *units.card_reader.borrow_mut() = Cards::new(statement.cards.text.clone());
        let jobs_encoding = units.volume.given_encoding();
        let program = assign_units(&mut units, &options, &[])
            .and_then(|()| program::take(&mut units, statement));
        options.assign.clear();
        let cards_are_program = self.units.card_reader.borrow().records_passed() > 0;
        self.code = match program {
            Ok(program) => run_task(vec![program], &options, units, self.supervision),
            Err(note) => crate::driver::refuse(&units, &note.at(statement.place.clone())),
        };
        self.units.volume.give_encoding(jobs_encoding);
        // The task was cut short, so the steps after it must not think that it ended well.
        if self.units.flush().is_err_and(|error| error.code == Code::PipeClosed) {
            self.worst = self.worst.max(self.code);
            return Err(Break::PipeClosed);
        }
        self.warn_of_lost_commands(statement, cards_are_program);
        self.units.say(&format!("{name}:END OF TASK{:6}\n", self.code as u8));
        let is_fenced = self.fences > 0;
        self.worst =
            self.worst.max(if is_fenced { self.code.min(Status::Errors) } else { self.code });
        if is_fenced && self.code != Status::Clean { Err(Break::FailedStep) } else { Ok(()) }
    }

    fn warn_of_lost_commands(&mut self, start: &Statement, cards_are_program: bool) {
        let file = &start.place.file;
        let warning = if cards_are_program {
            unread::after_program(&start.cards, file)
        } else {
            let read = self.units.card_reader.borrow().records_passed();
            unread::among_data(&start.cards, file, read, |name| self.called_deck(name).is_ok())
        };
        let Some(warning) = warning else { return };
        say(&self.units, Severity::Warning, &warning);
        // Cards that a `/*` closes may be meant as data, whatever they look like.
        if !start.cards.is_closed {
            self.worst = self.worst.max(Status::Errors);
        }
    }

    /// The deck that a verb names, and its file.
    fn called_deck(&self, name: &str) -> Result<(Input, Identity), Fault> {
        let volume = &self.units.volume;
        let name = &unquoted(name);
        for file in [format!("{name}.jcl"), format!("{name}.css"), name.to_owned()] {
            let failed = |why: io::Error| files::fault("CALL", &format!("call {file}"), &why);
            let path = volume.find(&file).map_err(failed)?;
            if volume.exists(&path) {
                let file = volume.open(&path, false).map_err(failed)?.handle;
                let bytes = read_to_limit(&file).map_err(failed)?;
                let input =
                    Input::of_bytes(&path.display().to_string(), &bytes, volume.given_encoding())
                        .map_err(|why| failed(io::Error::other(why)))?;
                return Ok((input, file.identity().map_err(failed)?));
            }
        }
        let near =
            command::verbs().find(|verb| strsim::osa_distance(verb, &name.to_uppercase()) == 1);
        let help = near.map(|verb| format!("did you mean {verb}?"));
        Err(Fault::new(
            "MNEM",
            &format!("POS={}", name.escape_debug()),
            Note {
                help,
                ..Note::new(format!("{name} is neither a command nor a deck on the volume"))
            },
        ))
    }
}

fn placed(stop: Break, statement: &Statement) -> Break {
    match stop {
        Break::Fault(mut fault) => {
            fault.note.place.get_or_insert_with(|| statement.place.clone());
            Break::Fault(fault)
        }
        other => other,
    }
}
