//! Makes the record of steps for the page's execution view.
//!
//! A *run* is the steps of one doublet or top-level form. When a run has its share of steps, or the
//! record its share of the page, stepping is paused, and only errors are recorded.

use super::alist::Alists;
use super::globals::Globals;
use super::json::embedded;
use super::picture::Pictures;
use super::pool::{Id, Pool, Size};
use super::printout::Printout;
use super::record::{self, Call, Failure, Kind, NodePlace, Operations, Record, Run};
use super::scopes::{OpenCall, Scopes};
use super::trim::End;
use crate::dump::{Alist, Event, Locator, Step, Viewer, Written, cut, cut_short, doublet_text};
use crate::error::{Error, Result};
use crate::executor::{Disassembly, Machine};
use crate::io::COLLECTION_MESSAGE;
use crate::memory::{Address, Value};
use crate::parser::{Node, Program};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// After so many bytes only errors are recorded, and after so many more, nothing.
const STEP_BYTES: usize = 3_000_000;
const ERROR_BYTES: usize = 500_000;
/// How many errors of one run are recorded during a pause.
const LATE_ERRORS: usize = 20;
/// How many of such an error's calls are named.
const NAMED_CALLS: usize = 40;
/// How many runs begin with a collection. A long deck has no time for one at each.
const CLEARED_RUNS: usize = 50;
/// In characters.
const FORM_WIDTH: usize = 100;

// How much the page holds. Clap would take a doc comment here for the command's description.
#[derive(Clone, Copy, Default, clap::Args)]
pub struct Extent {
    /// Record at most so many steps of each doublet
    #[arg(long, value_name = "STEPS", default_value = "5000")]
    steps: usize,
    /// Record no steps of the doublets before this line of the last deck
    #[arg(long, value_name = "LINE")]
    from_line: Option<u32>,
    /// Keep all of a long deck, even if the page then passes 10 MB
    #[arg(long)]
    pub(super) whole: bool,
}

/// What the record held when a run ended.
#[derive(Clone, Copy, Default)]
struct Held {
    pool: Size,
    functions: usize,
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

pub struct Execution {
    extent: Extent,
    pub printout: Printout,
    pool: Pool,
    runs: Vec<(Run, Held)>,
    /// The bytes of all the runs' steps.
    step_bytes: usize,
    /// The operations of each function that has been called.
    code: Vec<Id<Operations>>,
    programs: Vec<Rc<Program>>,
    packet: PacketState,
    under_way: RunState,
}

/// A TEST packet's cells are used again, so what is known of cells is known for one packet.
#[derive(Default)]
struct PacketState {
    /// The index of each function in `code`.
    functions: FxHashMap<Function, usize>,
    pictures: Pictures,
    globals: Globals,
}

#[derive(Default)]
struct RunState {
    run: Run,
    locator: Locator,
    alists: Alists,
    calls: Vec<OpenCall>,
    /// The functions whose code is yet to be taken.
    new_functions: Vec<Function>,
    is_paused: bool,
    late_errors: usize,
}

impl Execution {
    pub fn new(extent: Extent, printout: Printout) -> Execution {
        Execution {
            extent,
            printout,
            pool: Pool::default(),
            runs: Vec::new(),
            step_bytes: 0,
            code: Vec::new(),
            programs: Vec::new(),
            packet: PacketState::default(),
            under_way: RunState::default(),
        }
    }

    pub fn add_packet(&mut self, machine: &Machine) {
        self.programs.extend(machine.programs.last().cloned());
        self.packet = PacketState::default();
    }

    fn bytes(&self) -> usize {
        self.pool.size().bytes + self.step_bytes
    }

    pub fn begin_run(
        &mut self,
        machine: &mut Machine,
        node: Node,
        in_last_deck: bool,
    ) -> Result<()> {
        let token = node.token(&machine.memory);
        let place = self.programs.last().and_then(|program| program.place(&machine.memory, node));
        let is_early = |line| !in_last_deck || place.is_some_and(|place| place.line < line);
        let is_paused = self.bytes() >= STEP_BYTES
            || self.extent.steps == 0
            || self.extent.from_line.is_some_and(is_early);
        let run = Run { packet: self.programs.len() - 1, token, steps: Vec::new() };
        self.under_way = RunState { run, is_paused, ..RunState::default() };
        if is_paused {
            machine.pause_stepping();
            return Ok(());
        }
        self.clear_away_garbage(machine);
        self.packet.pictures.begin_run(&machine.memory);
        machine.resume_stepping()
    }

    /// Reading a packet leaves garbage, and so does each doublet. It would swamp the program's own in
    /// a collection that the page shows, so it is collected beforehand. But what a constant has
    /// dropped is left to be shown, and nothing is done that the job would announce.
    fn clear_away_garbage(&mut self, machine: &mut Machine) {
        let is_announced = !machine.memory.root(COLLECTION_MESSAGE).is_nil();
        if self.runs.len() < CLEARED_RUNS && self.packet.globals.is_empty() && !is_announced {
            machine.pause_stepping();
            machine.memory.collect();
        }
    }

    pub fn end_run(&mut self, machine: &mut Machine, error: Option<&Error>) {
        // The error that ends a run always has a step, although its frames are gone by now.
        if let Some(error) = error.filter(|_| self.under_way.late_errors > LATE_ERRORS) {
            let failure =
                self.pool.add(Failure { code: error.code.to_string(), calls: Vec::new() });
            let text = self.pool.add(cut(error.note.message.clone(), FORM_WIDTH));
            self.push(record::Step { kind: Kind::Error(failure), text, ..Default::default() });
        }
        for function in std::mem::take(&mut self.under_way.new_functions) {
            machine.pause_stepping();
            if Function::of(machine, function.lambda) == function {
                let index = self.packet.functions[&function];
                self.code[index] = self.operations(machine, function.lambda);
            }
        }
        let run = std::mem::take(&mut self.under_way.run);
        if !run.steps.is_empty() {
            // This allows for the run's own fields, and for its functions in `code`.
            let known = self.runs.last().map_or(0, |(_, held)| held.functions);
            self.step_bytes += 80 + 8 * (self.code.len() - known);
            let held =
                Held { pool: self.pool.size(), functions: self.code.len(), bytes: self.bytes() };
            self.runs.push((run, held));
        }
    }

    /// The record, with as many of its runs as fit in so many bytes, and begin before the `end`.
    pub fn finish(&mut self, room: usize, end: Option<End>) -> Record {
        let is_shown = |run: &Run| end.is_none_or(|end| (run.packet, run.token) < end);
        let fitting = self.runs.partition_point(|(run, held)| held.bytes <= room && is_shown(run));
        let held = self.runs[..fitting].last().map(|(_, held)| *held).unwrap_or_default();
        Record {
            is_full: self.bytes() >= STEP_BYTES || fitting < self.runs.len(),
            items: std::mem::take(&mut self.pool).into_items(held.pool),
            runs: self.runs.drain(..fitting).map(|(run, _)| run).collect(),
            code: self.code[..held.functions].to_vec(),
            limit: self.extent.steps,
        }
    }

    fn push(&mut self, step: record::Step) {
        self.step_bytes += embedded(&step).len() + 1;
        self.under_way.run.steps.push(step);
    }

    fn add(&mut self, machine: &mut Machine, step: &Step) {
        let RunState { locator, calls, is_paused, .. } = &mut self.under_way;
        let written = match step.event {
            Event::Error(error) if *is_paused => written_at(machine, error).or(step.item.cloned()),
            _ => locator.follow(machine, step),
        };
        calls.truncate(if *is_paused { 0 } else { step.calls.count() });
        if matches!(step.event, Event::Enter { .. }) {
            // A call leaves some words of its frame unwritten. What earlier forms left there would
            // keep alive a list that the picture shows as dropped.
            machine.memory.clear_idle_stack();
        }
        let (kind, text) = self.describe(machine, step);
        let mut recorded = record::Step {
            kind,
            depth: step.depth,
            place: self.place(written),
            text: self.pool.add(text),
            call: self.under_way.calls.last().map_or(Id::NONE, |call| call.id),
            printed: self.printout.lines(machine),
            ..Default::default()
        };
        (recorded.alist, recorded.picture) = self.variables(machine, step.event);
        if let Kind::Freed(collection) = kind {
            for stage in [Kind::Roots, Kind::Marking, Kind::Unmarked] {
                self.push(record::Step { kind: stage(collection), ..recorded });
            }
        }
        self.push(recorded);
    }

    fn describe(&mut self, machine: &mut Machine, step: &Step) -> (Kind, String) {
        let text = |form| cut_short(machine, form, FORM_WIDTH);
        match step.event {
            Event::Doublet { function, arguments } => {
                (Kind::Enter, doublet_text(machine, function, arguments, FORM_WIDTH))
            }
            Event::DoubletValue { function, arguments, value } => {
                let doublet = doublet_text(machine, function, arguments, FORM_WIDTH);
                (Kind::Value(self.pool.add(text(value))), doublet)
            }
            Event::Enter { form, .. } => (Kind::Enter, text(form)),
            Event::Value { form, value } => (Kind::Value(self.pool.add(text(value))), text(form)),
            Event::Call { function } => {
                let name = machine.running_function().unwrap_or("LAMBDA").to_owned();
                self.open_call(machine, function, name.clone(), step.calls.count());
                (Kind::Call, name)
            }
            Event::Collection => {
                let collection = self.packet.pictures.collection(&mut self.pool, &machine.memory);
                (Kind::Freed(collection), String::new())
            }
            Event::Error(error) => {
                let unrecorded = if self.under_way.is_paused { NAMED_CALLS } else { 0 };
                let names = machine.calls_in_progress().take(unrecorded);
                let calls = names.map(|name| self.pool.add(name)).collect();
                let failure = self.pool.add(Failure { code: error.code.to_string(), calls });
                (Kind::Error(failure), cut(error.note.message.clone(), FORM_WIDTH))
            }
        }
    }

    /// The a-list and the picture, as they are at an event.
    fn variables(
        &mut self,
        machine: &mut Machine,
        event: Event,
    ) -> (Id<record::Alist>, Id<record::Picture>) {
        let PacketState { pictures, globals, .. } = &mut self.packet;
        let RunState { alists, calls, .. } = &mut self.under_way;
        globals.follow(&machine.memory, event);
        let specials = globals.specials(machine, calls.last().map(|call| call.lambda));
        let (may_have_changed, value) = match event {
            Event::Enter { within, .. } => (within.is_nil(), None),
            Event::Value { form, value } => (form.is_cell(), Some(value)),
            Event::DoubletValue { value, .. } => (true, Some(value)),
            _ => (true, None),
        };
        let alist = alists.add(&mut self.pool, machine, &specials, may_have_changed);
        let constants = globals.constants(&machine.memory);
        let scopes = Scopes::of(machine, constants, specials, calls);
        (alist, pictures.add(&mut self.pool, machine, scopes, value))
    }

    fn place(&mut self, written: Option<Written>) -> Id<NodePlace> {
        let Some(Written { program, node }) = written else { return Id::NONE };
        match self.programs.iter().rposition(|known| Rc::ptr_eq(known, &program)) {
            Some(packet) => self.pool.add(NodePlace(packet, program.index_of(node))),
            None => Id::NONE,
        }
    }

    /// `count` is how many calls are in progress, with this one.
    fn open_call(&mut self, machine: &mut Machine, lambda: Value, name: String, count: usize) {
        let RunState { run, calls, new_functions, .. } = &mut self.under_way;
        calls.truncate(count - 1);
        let function = Function::of(machine, lambda);
        let code = *self.packet.functions.entry(function).or_insert_with(|| {
            new_functions.push(function);
            self.code.push(Id::NONE);
            self.code.len() - 1
        });
        // Compiled code keeps its SPECIAL parameters off the a-list.
        let parameters = machine.memory.items(machine.memory.cadr(lambda)).unwrap_or_default();
        let latest = Alist::of(machine, parameters.len()).map_or(Vec::new(), |alist| alist.own);
        let bound = latest.iter().take_while(|(name, _)| parameters.contains(name)).count();
        let caller = calls.last().map_or(Id::NONE, |call| call.id);
        let id = self.pool.add(Call { step: run.steps.len(), caller, code, bound });
        let earlier_bindings = machine.bindings().map_or(0, Iterator::count).saturating_sub(bound);
        calls.push(OpenCall { id, name, lambda, earlier_bindings });
    }

    fn operations(&mut self, machine: &mut Machine, lambda: Value) -> Id<Operations> {
        if self.bytes() >= STEP_BYTES + ERROR_BYTES / 2 {
            return Id::NONE;
        }
        let Ok(Disassembly { operations, .. }) = machine.disassemble(lambda) else {
            return Id::NONE;
        };
        let mut rows = Vec::new();
        for operation in operations {
            let words = self.pool.add(cut(operation.words, FORM_WIDTH));
            rows.push((words, self.place(Written::of_list(machine, operation.form))));
        }
        self.pool.add(rows)
    }
}

impl Viewer for Execution {
    fn step(&mut self, machine: &mut Machine, step: &Step) -> Result<()> {
        let is_last = matches!(step.event, Event::DoubletValue { .. });
        let bytes = self.bytes();
        let RunState { run, is_paused, .. } = &mut self.under_way;
        if !*is_paused && !is_last && (run.steps.len() >= self.extent.steps || bytes >= STEP_BYTES)
        {
            *is_paused = true;
            machine.pause_stepping();
            let printed = self.printout.lines(machine);
            self.push(record::Step { kind: Kind::Gap, printed, ..Default::default() });
        }
        // The executor tells of a collection at its next event. After `RECLAIM ()` that is too late.
        let has_collected = self.packet.pictures.has_missed_collection(&machine.memory);
        if is_last && has_collected && !self.under_way.is_paused {
            self.add(machine, &Step { event: Event::Collection, ..*step });
        }
        let RunState { run, is_paused, late_errors, .. } = &mut self.under_way;
        let is_wanted = match step.event {
            Event::Collection if !has_collected => false,
            _ if !*is_paused => true,
            Event::Error(_) if bytes < STEP_BYTES + ERROR_BYTES => {
                *late_errors += 1;
                *late_errors <= LATE_ERRORS
            }
            _ => is_last && !run.steps.is_empty(),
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
