//! List structure as it lies in ISPACE.

use super::Table;
use super::code::defining_list;
use super::table::WIDEST;
use super::text::cut_short;
use crate::driver::{Item, Observer};
use crate::error::{Note, Result};
use crate::executor::Machine;
use crate::memory::{Address, Memory, Value};
use rustc_hash::FxHashMap;
use std::fmt;

/// A copy of the cells of a value, which outlasts them.
pub struct Structure {
    pub root: Pointer,
    /// Each once, in the order in which PRINT would first meet them.
    pub cells: Vec<Cell>,
    /// Whether some of them lead to cells that are left out.
    pub is_cut_short: bool,
}

pub struct Cell {
    pub address: Address,
    pub car: Pointer,
    pub cdr: Pointer,
    /// The two as they are stored.
    pub words: [i32; 2],
    /// How many of the CARs and CDRs lead here, and the root if it does.
    pub references: u32,
    /// The beginning of the list that begins here.
    pub text: String,
}

pub enum Pointer {
    Cell(Address),
    Nil,
    Atom(String),
}

impl Pointer {
    fn to(machine: &Machine, value: Value) -> Pointer {
        match value {
            _ if value.is_cell() => Pointer::Cell(value.address()),
            _ if value.is_nil() => Pointer::Nil,
            _ => Pointer::Atom(cut_short(machine, value, WIDEST)),
        }
    }
}

impl fmt::Display for Pointer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Pointer::Cell(address) => write!(out, "#{address}"),
            Pointer::Nil => out.write_str("NIL"),
            Pointer::Atom(text) => out.write_str(text),
        }
    }
}

impl Structure {
    /// Takes at most `limit` cells, and of the text of each at most `width` characters.
    pub fn of(machine: &Machine, value: Value, limit: usize, width: Option<usize>) -> Structure {
        let memory = &machine.memory;
        let mut cells: Vec<Cell> = Vec::new();
        let mut indexes = FxHashMap::<Value, usize>::default();
        let mut is_cut_short = false;
        let mut waiting = vec![value];
        while let Some(cell) = waiting.pop() {
            let Some((car, cdr)) = memory.split(cell) else { continue };
            if let Some(&index) = indexes.get(&cell) {
                cells[index].references += 1;
            } else if cells.len() == limit {
                is_cut_short = true;
            } else {
                indexes.insert(cell, cells.len());
                cells.push(Cell {
                    address: cell.address(),
                    car: Pointer::to(machine, car),
                    cdr: Pointer::to(machine, cdr),
                    words: [0, 1].map(|offset| memory.word(cell.address() + offset)),
                    references: 1,
                    text: width.map(|width| cut_short(machine, cell, width)).unwrap_or_default(),
                });
                waiting.extend([cdr, car]);
            }
        }
        Structure { root: Pointer::to(machine, value), cells, is_cut_short }
    }

    pub fn table(&self) -> Table {
        let mut table =
            Table::new(&["address", "car", "cdr", "car_word", "cdr_word", "references", "value"]);
        for Cell { address, car, cdr, words, references, text } in &self.cells {
            table.push(&[address, car, cdr, &words[0], &words[1], references, text]);
        }
        table
    }

    /// What a reader of the table should be told, if anything.
    pub fn caveat(&self) -> Option<String> {
        match &self.root {
            Pointer::Cell(_) if self.is_cut_short => {
                Some(format!("only the first {} cells are shown", self.cells.len()))
            }
            Pointer::Cell(_) => None,
            atom => Some(format!("the value is the atom {atom}, which has no cells")),
        }
    }
}

/// The cells of the last value, or of what a name last stood for.
pub struct CellDump {
    name: Option<String>,
    limit: usize,
    latest: Option<Structure>,
}

impl CellDump {
    pub fn new(name: Option<String>, limit: usize) -> CellDump {
        CellDump { name, limit, latest: None }
    }

    /// Takes the cells for which the name now stands, if it stands for anything.
    pub fn look_up(&mut self, machine: &Machine) {
        let atom = self.name.as_ref().and_then(|name| machine.memory.find_atom(name));
        if let Some(value) = atom.and_then(|atom| stands_for(&machine.memory, atom)) {
            self.take(machine, value);
        }
    }

    fn take(&mut self, machine: &Machine, value: Value) {
        self.latest = Some(Structure::of(machine, value, self.limit, Some(WIDEST)));
    }

    pub fn structure(&self) -> std::result::Result<&Structure, Note> {
        self.latest.as_ref().ok_or_else(|| match &self.name {
            Some(name) => Note::new(format!("{name} has no value, definition or property"))
                .help("give it a value with CSET, or name a function"),
            None => Note::new("no doublet has given a value"),
        })
    }
}

impl Observer for CellDump {
    fn evaluated(&mut self, machine: &mut Machine, _: Item, end: &Result<Value>) -> Result<()> {
        if let (None, &Ok(value)) = (&self.name, end) {
            self.take(machine, value);
        }
        Ok(())
    }

    fn ran(&mut self, machine: &mut Machine, _: usize) {
        self.look_up(machine);
    }
}

/// An atom's constant or SPECIAL value, or else its definition, or else its property list.
fn stands_for(memory: &Memory, atom: Value) -> Option<Value> {
    let get = |indicator| memory.get(atom, indicator).ok().flatten();
    // The print name comes last, and every atom has one.
    let properties =
        memory.properties(atom).some().filter(|&list| !memory.is_named(memory.car(list), "PNAME"));
    let holder = get(Value::APVAL).or_else(|| get(memory.find_atom("SPECIAL")?));
    let value = holder.and_then(|list| memory.split(list)).map(|(value, _)| value);
    value.or_else(|| defining_list(memory, atom)).or(properties)
}
