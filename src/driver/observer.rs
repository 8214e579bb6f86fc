//! What the driver shows to a dump, a report or the console.

use super::Item;
use crate::error::Result;
use crate::executor::Machine;
use crate::memory::{Memory, Value};
use crate::parser::{Node, Program};
use crate::read::Source;
use crate::scanner::Tokens;

/// Is shown what each stage leaves in ISPACE. Packets are numbered from 1.
pub trait Observer {
    fn tokens_made(&mut self, _memory: &Memory, _packet: usize, _source: &Source, _tokens: Tokens) {
    }

    fn parsed(&mut self, _machine: &mut Machine, _packet: usize, _program: &Program) -> Result<()> {
        Ok(())
    }

    /// A doublet, which has two nodes, or a form is about to be listed and run.
    fn entering(&mut self, _machine: &mut Machine, _item: Item, _nodes: &[Node]) -> Result<()> {
        Ok(())
    }

    /// Whether `entering` deals with each item. The driver then lists and runs none, and undoes no
    /// packet.
    fn takes_items(&self) -> bool {
        false
    }

    /// It has given its value or its error, which has not yet been listed.
    fn evaluated(
        &mut self,
        _machine: &mut Machine,
        _item: Item,
        _end: &Result<Value>,
    ) -> Result<()> {
        Ok(())
    }

    /// The packet has been run, and memory has not yet been restored.
    fn ran(&mut self, _machine: &mut Machine, _packet: usize) {}
}

impl Observer for () {}

/// Each is shown everything, in turn.
pub struct Observers<'a>(pub Vec<&'a mut dyn Observer>);

impl Observer for Observers<'_> {
    fn tokens_made(&mut self, memory: &Memory, packet: usize, source: &Source, tokens: Tokens) {
        self.0.iter_mut().for_each(|observer| observer.tokens_made(memory, packet, source, tokens));
    }

    fn parsed(&mut self, machine: &mut Machine, packet: usize, program: &Program) -> Result<()> {
        self.0.iter_mut().try_for_each(|observer| observer.parsed(machine, packet, program))
    }

    fn entering(&mut self, machine: &mut Machine, item: Item, nodes: &[Node]) -> Result<()> {
        self.0.iter_mut().try_for_each(|observer| observer.entering(machine, item, nodes))
    }

    fn evaluated(&mut self, machine: &mut Machine, item: Item, end: &Result<Value>) -> Result<()> {
        self.0.iter_mut().try_for_each(|observer| observer.evaluated(machine, item, end))
    }

    fn ran(&mut self, machine: &mut Machine, packet: usize) {
        self.0.iter_mut().for_each(|observer| observer.ran(machine, packet));
    }
}
