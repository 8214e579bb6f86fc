//! Where a deck defines its functions.

use crate::driver::Observer;
use crate::error::{Place, Result};
use crate::executor::Machine;
use crate::hints::later::DEFINERS;
use crate::memory::Memory;
use crate::parser::{Node, Program, Shape};

pub struct Function {
    pub name: String,
    /// Of the name.
    pub place: Place,
    /// Of the last atom or list of the definition.
    pub last: Place,
    /// As in `(X Y)`.
    pub parameters: String,
}

#[derive(Default)]
pub struct Outline(pub Vec<Function>);

impl Observer for Outline {
    fn parsed(&mut self, machine: &mut Machine, _: usize, program: &Program) -> Result<()> {
        let memory = &machine.memory;
        // The index of the first node after the last definition.
        let mut passed = 0;
        for node in program.nodes() {
            // Where a parenthesis is missing, one definition holds the next.
            if program.index_of(node) < passed && program.fault.is_none() {
                continue;
            }
            let Some((list, name, parameters)) = definition(memory, program, node) else {
                continue;
            };
            let last = program.descendants(memory, list).last().unwrap_or(name);
            passed = program.index_of(last) + 1;
            let text = |node| program.node_text(memory, node);
            let parameters: Vec<_> =
                parameters.iter().flat_map(|list| list.sons(memory)).map(text).collect();
            if let Some((place, last)) =
                program.place(memory, name).zip(program.place(memory, last))
            {
                let parameters = format!("({})", parameters.join(" ").trim());
                self.0.push(Function { name: text(name), place, last, parameters });
            }
        }
        Ok(())
    }
}

/// The list, the name and the parameters of the definition that a node begins, if it begins one:
/// `(name (LAMBDA parameters ...))`, `(DEFUN name parameters ...)` or `DE (name parameters ...)`.
fn definition(
    memory: &Memory,
    program: &Program,
    node: Node,
) -> Option<(Node, Node, Option<Node>)> {
    let is_atom = |node: &Node| node.shape(memory) == Shape::Atom;
    let is_definer = |node| is_atom(&node) && DEFINERS.contains(&&*program.node_text(memory, node));
    if node.level(memory) == 0 && is_definer(node) {
        let list = node.brother(memory)?;
        let name = list.son(memory).filter(is_atom)?;
        return Some((list, name, name.brother(memory)));
    }
    let first = node.son(memory)?;
    let second = first.brother(memory)?;
    if node.level(memory) == 1 && is_definer(first) && is_atom(&second) {
        return Some((node, second, second.brother(memory)));
    }
    program.defined_name(memory, node)?;
    // `(MAPCAR (LAMBDA ...) L)` is a call.
    let is_pair = second.brother(memory).is_none() || program.fault.is_some();
    is_pair.then(|| (node, first, second.sons(memory).nth(1)))
}
