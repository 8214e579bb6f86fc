//! The places of faulty atoms in a list, which may have thousands.

use crate::error::Place;
use crate::executor::Machine;
use crate::memory::Value;
use crate::parser::{Node, Shape};
use rustc_hash::FxHashMap;

/// For each list that has been asked about, the first node that spells each of its atoms.
#[derive(Default)]
pub struct Places(FxHashMap<Value, FxHashMap<String, Node>>);

impl Places {
    /// As `Machine::place_in`, but a list is searched only once.
    pub fn of(&mut self, machine: &Machine, list: Value, name: &str) -> Option<Place> {
        let memory = &machine.memory;
        let (program, node) = machine.node_of(list)?;
        let atoms = self.0.entry(list).or_insert_with(|| {
            let mut atoms = FxHashMap::default();
            for son in node.sons(memory).filter(|son| son.shape(memory) == Shape::Atom) {
                atoms.entry(program.node_text(memory, son)).or_insert(son);
            }
            atoms
        });
        match atoms.get(name) {
            Some(&atom) => program.place(memory, atom),
            None => machine.place_in(list, Some(name)),
        }
    }
}
