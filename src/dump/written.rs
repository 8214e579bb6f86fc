//! The way back from list structure to the node of the tree from which it was built.

use crate::executor::Machine;
use crate::memory::{Memory, Value};
use crate::parser::{Node, Program};
use std::rc::Rc;

/// Where an expression was written.
#[derive(Clone)]
pub struct Written {
    pub program: Rc<Program>,
    pub node: Node,
}

impl Written {
    /// `None` for a list that the program made or read, or that came from an image.
    pub fn of_list(machine: &Machine, list: Value) -> Option<Written> {
        let (program, node) = machine.node_of(list)?;
        Some(Written { program: program.clone(), node })
    }

    pub fn position(&self, memory: &Memory) -> Option<Position> {
        let place = self.program.place(memory, self.node)?;
        Some(Position { line: place.line, column: place.column })
    }
}

/// A place in the deck's file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Position {
    pub fn of_list(machine: &Machine, list: Value) -> Option<Position> {
        Written::of_list(machine, list)?.position(&machine.memory)
    }
}
