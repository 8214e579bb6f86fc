//! The record of steps for the page's execution view. `page/record.js` reads it.
//!
//! A *run* is the steps of one doublet or top-level form. When a run has its share of steps, or the
//! record its share of the page, stepping is paused, and only errors are recorded.
//!
//! Everything is a row of numbers, most of them indexes into the `Pool`:
//!
//! ```text
//! step     kind, depth, place, text, a-list, call, detail
//! place    packet, node
//! ```
//!
//! `call` is the index in the run of the step that began the latest call. `detail` is a value for a
//! value; for a call, its caller, its code and how many pairs it has bound; and for an error, its
//! code and the names of any calls that began unrecorded. `rows.rs` has a-lists and values.

use super::pool::{ABSENT, Pool, Size, bytes_of};
use super::rows::{AlistRows, FORM_WIDTH, value_row};
use super::trim::End;
use crate::dump::{Alist, Event, Locator, Step, Viewer, Written, cut, cut_short, doublet_text};
use crate::error::{Error, Result};
use crate::executor::{Disassembly, Machine};
use crate::memory::{Address, Value};
use crate::parser::{Node, Program};
use crate::read::Deck;
use rustc_hash::FxHashMap;
use serde_json::{Value as Json, json};
use std::rc::Rc;

/// After so many bytes only errors are recorded, and after so many more, nothing.
const STEP_BYTES: usize = 3_000_000;
const ERROR_BYTES: usize = 500_000;
/// How many errors of one run are recorded during a pause.
const LATE_ERRORS: usize = 20;
/// How many of such an error's calls are named.
const CALLS: usize = 40;

// How much the page holds. Clap would take a doc comment here for the command's description.
#[derive(Clone, Copy, Default, clap::Args)]
pub struct Extent {
    /// Record at most so many steps of each doublet
    #[arg(long, value_name = "STEPS", default_value = "5000")]
    steps: usize,
    /// Record no steps of the doublets before this line
    #[arg(long, value_name = "LINE", default_value = "1")]
    from_line: u32,
    /// Keep all of a long deck, even if the page then passes 10 MB
    #[arg(long)]
    pub(super) whole: bool,
}

#[derive(Clone, Copy)]
enum Kind {
    Enter,
    Value,
    Call,
    Collection,
    Error,
    /// The run goes on unrecorded.
    Gap,
}

#[derive(Default)]
struct Run {
    packet: usize,
    /// The first token of its doublet.
    token: u32,
    steps: Vec<[i64; 7]>,
    /// What the record held when the run ended.
    pool_size: Size,
    code_count: usize,
    bytes: usize,
}

/// A LAMBDA expression. Its cell may be collected and used again, but not with these.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Function {
    lambda: Value,
    origin: Option<Address>,
    name: Option<Value>,
    /// For one that has neither, the number of collections so far.
    collections: Option<u64>,
}

impl Function {
    fn of(machine: &Machine, lambda: Value) -> Function {
        let origin = machine.memory.indexes.origins.get(lambda);
        let name = machine.memory.indexes.function_names.get(&lambda).copied();
        let name = name.filter(|_| origin.is_none());
        let is_unknown = origin.is_none() && name.is_none();
        let collections = is_unknown.then_some(machine.memory.statistics.collections);
        Function { lambda, origin, name, collections }
    }
}

#[derive(Default)]
pub struct Execution {
    extent: Extent,
    pool: Pool,
    runs: Vec<Run>,
    /// The bytes of all the runs' steps.
    step_bytes: usize,
    /// For each function that has been called, a row of its operations: words, place, words ...
    code: Vec<i64>,
    /// Its index there. A TEST packet's cells are used again, so this is of one packet.
    functions: FxHashMap<Function, usize>,
    /// Those whose code is yet to be taken.
    new_functions: Vec<Function>,
    programs: Vec<Rc<Program>>,

    // The run under way.
    run: Run,
    locator: Locator,
    alists: AlistRows,
    /// The steps that began the calls in progress.
    calls: Vec<i64>,
    is_paused: bool,
    late_errors: usize,
}

impl Execution {
    pub fn new(extent: Extent) -> Execution {
        Execution { extent, ..Execution::default() }
    }

    pub fn deck(&self) -> Option<Rc<Deck>> {
        self.programs.first()?.source.deck.clone()
    }

    pub fn add_packet(&mut self, machine: &Machine) {
        self.programs.extend(machine.programs.last().cloned());
        self.functions.clear();
    }

    fn bytes(&self) -> usize {
        self.pool.size().bytes + self.step_bytes
    }

    pub fn begin_run(&mut self, machine: &mut Machine, node: Node) -> Result<()> {
        let token = node.token(&machine.memory);
        let place = self.programs.last().and_then(|program| program.place(&machine.memory, node));
        let is_early = place.is_some_and(|place| place.line < self.extent.from_line);
        self.run = Run { packet: self.programs.len() - 1, token, ..Run::default() };
        self.calls.clear();
        self.late_errors = 0;
        self.is_paused = self.bytes() >= STEP_BYTES || self.extent.steps == 0 || is_early;
        if self.is_paused {
            machine.pause_stepping();
            return Ok(());
        }
        machine.resume_stepping()
    }

    pub fn end_run(&mut self, machine: &mut Machine, error: Option<&Error>) {
        // The error that ends a run always has a step, although its frames are gone by now.
        if let Some(error) = error.filter(|_| self.late_errors > LATE_ERRORS) {
            let text = self.pool.text(cut(error.note.message.clone(), FORM_WIDTH));
            let code = self.pool.text(error.code.to_string());
            let detail = self.pool.row(vec![code]);
            self.push([Kind::Error as i64, 0, ABSENT, text, ABSENT, ABSENT, detail]);
        }
        for function in std::mem::take(&mut self.new_functions) {
            machine.pause_stepping();
            if Function::of(machine, function.lambda) == function {
                self.code[self.functions[&function]] = self.operations(machine, function.lambda);
            }
        }
        if !self.run.steps.is_empty() {
            // This allows for the run's own fields, and for its functions in `code`.
            self.step_bytes +=
                80 + 8 * (self.code.len() - self.runs.last().map_or(0, |it| it.code_count));
            let run = Run {
                pool_size: self.pool.size(),
                code_count: self.code.len(),
                bytes: self.bytes(),
                ..std::mem::take(&mut self.run)
            };
            self.runs.push(run);
        }
    }

    /// The record, with as many of its runs as fit in so many bytes, and begin before the `end`.
    pub fn finish(&mut self, room: usize, end: Option<End>) -> Json {
        let is_shown = |run: &Run| end.is_none_or(|end| (run.packet, run.token) < end);
        let fitting = self.runs.partition_point(|run| run.bytes <= room && is_shown(run));
        let is_full = self.bytes() >= STEP_BYTES || fitting < self.runs.len();
        let runs = &self.runs[..fitting];
        let size = runs.last().map(|run| run.pool_size).unwrap_or_default();
        let run =
            |run: &Run| json!({ "packet": run.packet, "token": run.token, "steps": run.steps });
        let mut record = std::mem::take(&mut self.pool).into_json(size);
        record["runs"] = runs.iter().map(run).collect();
        record["code"] = self.code[..runs.last().map_or(0, |run| run.code_count)].into();
        record["limit"] = self.extent.steps.into();
        record["isFull"] = is_full.into();
        record
    }

    fn push(&mut self, step: [i64; 7]) {
        self.step_bytes += bytes_of(&step);
        self.run.steps.push(step);
    }

    fn add(&mut self, machine: &mut Machine, step: &Step) {
        let written = match step.event {
            Event::Error(error) if self.is_paused => {
                written_at(machine, error).or(step.item.cloned())
            }
            _ => self.locator.follow(machine, step),
        };
        self.calls.truncate(if self.is_paused { 0 } else { step.calls.count() });
        let form = |form| cut_short(machine, form, FORM_WIDTH);
        let (kind, text, detail) = match step.event {
            Event::Doublet { function, arguments } => {
                (Kind::Enter, doublet_text(machine, function, arguments, FORM_WIDTH), ABSENT)
            }
            Event::DoubletValue { function, arguments, value } => {
                let text = doublet_text(machine, function, arguments, FORM_WIDTH);
                (Kind::Value, text, value_row(&mut self.pool, machine, value))
            }
            Event::Enter { form: entered, .. } => (Kind::Enter, form(entered), ABSENT),
            Event::Value { form: left, value } => {
                (Kind::Value, form(left), value_row(&mut self.pool, machine, value))
            }
            Event::Call { function } => {
                let name = machine.running_function().unwrap_or("LAMBDA").to_owned();
                (Kind::Call, name, self.call(machine, function, step.calls.count()))
            }
            Event::Collection => {
                (Kind::Collection, machine.memory.statistics.reclaimed.to_string(), ABSENT)
            }
            Event::Error(error) => (
                Kind::Error,
                cut(error.note.message.clone(), FORM_WIDTH),
                self.error(machine, error),
            ),
        };
        let place = self.place(written);
        let text = self.pool.text(text);
        let alist = self.alists.row(&mut self.pool, machine, step.event);
        let call = self.calls.last().copied().unwrap_or(ABSENT);
        self.push([kind as i64, step.depth as i64, place, text, alist, call, detail]);
    }

    fn place(&mut self, written: Option<Written>) -> i64 {
        let Some(Written { program, node }) = written else { return ABSENT };
        let index = (node.address() - program.tree.first) / Node::WORDS;
        match self.programs.iter().rposition(|known| Rc::ptr_eq(known, &program)) {
            Some(packet) => self.pool.row(vec![packet as i64, index.into()]),
            None => ABSENT,
        }
    }

    /// `count` is how many calls are in progress, with this one.
    fn call(&mut self, machine: &mut Machine, lambda: Value, count: usize) -> i64 {
        self.calls.truncate(count - 1);
        let caller = self.calls.last().copied().unwrap_or(ABSENT);
        self.calls.push(self.run.steps.len() as i64);
        let function = Function::of(machine, lambda);
        let code = *self.functions.entry(function).or_insert_with(|| {
            self.new_functions.push(function);
            self.code.push(ABSENT);
            self.code.len() - 1
        });
        // Compiled code keeps its SPECIAL parameters off the a-list.
        let parameters = machine.memory.items(machine.memory.cadr(lambda)).unwrap_or_default();
        let latest = Alist::of(machine, parameters.len()).map_or(Vec::new(), |alist| alist.own);
        let bound = latest.iter().take_while(|(name, _)| parameters.contains(name)).count();
        self.pool.row(vec![caller, code as i64, bound as i64])
    }

    fn error(&mut self, machine: &Machine, error: &Error) -> i64 {
        let mut row = vec![self.pool.text(error.code.to_string())];
        if self.is_paused {
            row.extend(machine.calls_in_progress().take(CALLS).map(|name| self.pool.text(name)));
        }
        self.pool.row(row)
    }

    fn operations(&mut self, machine: &mut Machine, lambda: Value) -> i64 {
        let has_room = self.bytes() < STEP_BYTES + ERROR_BYTES / 2;
        let Some(Ok(Disassembly { operations, .. })) =
            has_room.then(|| machine.disassemble(lambda))
        else {
            return ABSENT;
        };
        let mut row = Vec::new();
        for operation in operations {
            row.push(self.pool.text(cut(operation.words, FORM_WIDTH)));
            row.push(self.place(Written::of_list(machine, operation.form)));
        }
        self.pool.row(row)
    }
}

impl Viewer for Execution {
    fn step(&mut self, machine: &mut Machine, step: &Step) -> Result<()> {
        let is_last = matches!(step.event, Event::DoubletValue { .. });
        let is_full = self.run.steps.len() >= self.extent.steps || self.bytes() >= STEP_BYTES;
        if !self.is_paused && is_full && !is_last {
            self.is_paused = true;
            machine.pause_stepping();
            self.push([Kind::Gap as i64, 0, ABSENT, ABSENT, ABSENT, ABSENT, ABSENT]);
        }
        let is_wanted = match step.event {
            _ if !self.is_paused => true,
            Event::Error(_) if self.bytes() < STEP_BYTES + ERROR_BYTES => {
                self.late_errors += 1;
                self.late_errors <= LATE_ERRORS
            }
            _ => is_last && !self.run.steps.is_empty(),
        };
        if is_wanted {
            self.add(machine, step);
        }
        Ok(())
    }
}

/// The node at which an error is placed.
fn written_at(machine: &Machine, error: &Error) -> Option<Written> {
    let place = error.note.place.as_ref()?;
    machine.programs.iter().rev().find_map(|program| {
        Some(Written {
            node: program.node_in_place(&machine.memory, place)?,
            program: program.clone(),
        })
    })
}
