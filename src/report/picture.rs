//! The picture of free storage at each step: some variables, and the cells that they reach.
//!
//! The cells that have been drawn are remembered. That shows what a step has changed, and which of
//! them a collection has left unmarked.

use super::pool::{Id, Pool};
use super::record::{Cell, Change, Collection, Group, Half, Picture, Text};
use super::scopes::{Scope, Scopes, TOP_LEVEL};
use crate::dump::cut_short;
use crate::executor::Machine;
use crate::memory::{Memory, Value};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most cells that are drawn for one value, for one group, and for a collection's garbage.
const VALUE_CELLS: usize = 32;
const GROUP_CELLS: usize = 64;
const UNMARKED_CELLS: usize = 24;
/// In characters.
const ATOM_WIDTH: usize = 18;

struct Drawn {
    id: Id<Cell>,
    halves: [Value; 2],
    /// Counts the cells in the order in which they were first drawn.
    order: usize,
    /// The number of the latest picture that has it.
    picture: usize,
}

#[derive(Default)]
pub struct Pictures {
    drawn: FxHashMap<Value, Drawn>,
    /// The cells that were shown as freed, until they are seen again.
    freed: FxHashSet<Value>,
    cells_drawn: usize,
    pictures_drawn: usize,
    // As they were at the latest picture.
    scopes: Vec<Scope>,
    conses: u64,
    collections: u64,
    last_change: Id<Change>,
    /// What the picture that is being drawn has changed.
    change: Change,
}

impl Pictures {
    pub fn begin_run(&mut self, memory: &Memory) {
        self.last_change = Id::NONE;
        self.conses = memory.statistics.conses;
        self.scopes.retain(|scope| scope.number == 0 && scope.title != TOP_LEVEL);
    }

    pub fn has_missed_collection(&self, memory: &Memory) -> bool {
        self.collections != memory.statistics.collections
    }

    /// Draws the scopes, and then the step's value if it is a list.
    pub fn add(
        &mut self,
        pool: &mut Pool,
        machine: &Machine,
        Scopes { scopes, calls_left_out }: Scopes,
        value: Option<Value>,
    ) -> Id<Picture> {
        let statistics = &machine.memory.statistics;
        if self.has_missed_collection(&machine.memory) {
            // A collection went unrecorded, so any cell may have been used again.
            self.drawn.clear();
            self.collections = statistics.collections;
        }
        self.pictures_drawn += 1;
        let mut groups = Vec::new();
        for scope in &scopes {
            self.note_assignments(machine, scope);
            let variables = scope.variables.iter().map(|&(name, value)| (Some(name), value));
            groups.push(self.group(pool, machine, &scope.title, variables));
        }
        if let Some(list) = value.filter(|&value| is_drawn_as_cell(&machine.memory, value)) {
            groups.push(self.group(pool, machine, "", [(None, list)].into_iter()));
        }
        self.scopes = scopes;
        self.conses = statistics.conses;
        if self.change != Change::default() {
            self.last_change = pool.add(std::mem::take(&mut self.change));
        }
        pool.add(Picture(groups, calls_left_out, self.last_change))
    }

    fn note_assignments(&mut self, machine: &Machine, scope: &Scope) {
        let is_same = |old: &&Scope| (&old.title, old.number) == (&scope.title, scope.number);
        let Some(old) = self.scopes.iter().find(is_same) else { return };
        for (&(name, value), &(old_name, old_value)) in scope.variables.iter().zip(&old.variables) {
            if name == old_name && value != old_value {
                self.change.set.push((scope.title.clone(), cut_short(machine, name, ATOM_WIDTH)));
            }
        }
    }

    fn group(
        &mut self,
        pool: &mut Pool,
        machine: &Machine,
        title: &str,
        variables: impl Iterator<Item = (Option<Value>, Value)>,
    ) -> Id<Group> {
        let mut rows = Vec::new();
        let mut cells = Vec::new();
        for (name, value) in variables {
            let name = name.map_or(Id::NONE, |name| atom_text(pool, machine, name));
            rows.push((name, half(pool, machine, value)));
            let most = (cells.len() + VALUE_CELLS).min(GROUP_CELLS);
            let mut waiting = vec![value];
            while cells.len() < most
                && let Some(next) = waiting.pop()
            {
                if let Some(cell) = self.cell(pool, machine, next) {
                    cells.push(cell);
                    waiting.extend([machine.memory.cdr(next), machine.memory.car(next)]);
                }
            }
        }
        let title = pool.add(title.to_owned());
        pool.add(Group(title, rows, cells))
    }

    /// Draws a value, if it is a cell that this picture does not yet have.
    fn cell(&mut self, pool: &mut Pool, machine: &Machine, cell: Value) -> Option<Id<Cell>> {
        let memory = &machine.memory;
        if !is_drawn_as_cell(memory, cell) {
            return None;
        }
        let address = cell.address();
        let halves = [memory.car(cell), memory.cdr(cell)];
        let picture = self.pictures_drawn;
        let mut order = self.cells_drawn;
        match self.drawn.get_mut(&cell) {
            Some(drawn) if drawn.picture == picture => return None,
            // The text of a string or a vector may change while its word stays the same.
            Some(drawn) if drawn.halves == halves && !halves.iter().any(|it| it.is_block()) => {
                drawn.picture = picture;
                return Some(drawn.id);
            }
            Some(drawn) => {
                order = drawn.order;
                let replaced = (0..2).filter(|&side| drawn.halves[side] != halves[side]);
                self.change.replaced.extend(replaced.map(|side| address.number() + side as u32));
            }
            None => {
                self.cells_drawn += 1;
                let is_reused = self.freed.remove(&cell);
                if is_reused {
                    self.change.reused.push(address.number());
                }
                if is_reused || memory.statistics.conses != self.conses {
                    self.change.made.push(address.number());
                }
            }
        }
        let [car, cdr] = halves.map(|value| half(pool, machine, value));
        let words = [memory.word(address), memory.word(address + 1)];
        let id = pool.add(Cell(address.number(), car, cdr, words));
        self.drawn.insert(cell, Drawn { id, halves, order, picture });
        Some(id)
    }

    /// Finds, in the collector's own marks, which of the cells that have been drawn it has just freed.
    pub fn collection(&mut self, pool: &mut Pool, memory: &Memory) -> Id<Collection> {
        self.collections = memory.statistics.collections;
        self.last_change = Id::NONE;
        let mut dead: Vec<_> = self.drawn.extract_if(|&cell, _| !memory.is_marked(cell)).collect();
        dead.sort_by_key(|(_, drawn)| drawn.order);
        let shown = &dead[dead.len().saturating_sub(UNMARKED_CELLS)..];
        self.freed.extend(shown.iter().map(|&(cell, _)| cell));
        let unmarked = shown.iter().map(|(_, drawn)| drawn.id).collect();
        pool.add(Collection { words: memory.statistics.reclaimed, count: dead.len(), unmarked })
    }
}

/// A LAMBDA expression is drawn as its text, since its cells would crowd out the data.
fn is_drawn_as_cell(memory: &Memory, value: Value) -> bool {
    value.is_cell() && memory.car(value) != Value::LAMBDA
}

fn half(pool: &mut Pool, machine: &Machine, value: Value) -> Half {
    if is_drawn_as_cell(&machine.memory, value) {
        Half::Cell(value.address().number())
    } else {
        Half::Atom(atom_text(pool, machine, value))
    }
}

fn atom_text(pool: &mut Pool, machine: &Machine, value: Value) -> Text {
    pool.add(cut_short(machine, value, ATOM_WIDTH))
}
