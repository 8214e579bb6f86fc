//! A call as the user wrote it, found again in the tree from the place of its function's name.

use crate::error::Place;
use crate::executor::Machine;
use crate::memory::Memory;
use crate::parser::{Node, Program, Shape};

/// A longer expression is shown as `...`.
const MAX_LENGTH: usize = 60;

pub struct Call<'a> {
    memory: &'a Memory,
    program: &'a Program,
    pub arguments: Vec<Node>,
    pub is_doublet: bool,
}

impl<'a> Call<'a> {
    pub fn at(machine: &'a Machine, name: &str, place: &Place) -> Option<Call<'a>> {
        let memory = &machine.memory;
        let (program, head) = node_at(machine, place)?;
        if program.node_text(memory, head) != name {
            return None;
        }
        let is_doublet = head.level(memory) == 0;
        let first =
            if is_doublet { head.brother(memory)?.son(memory) } else { head.brother(memory) };
        let arguments = std::iter::successors(first, |node| node.brother(memory)).collect();
        // The name might only be an argument, as in `(APPLY (QUOTE ABS) ...)`.
        (is_doublet || program.is_first_son(memory, head)).then_some(Call {
            memory,
            program,
            arguments,
            is_doublet,
        })
    }

    pub fn sons(&self, node: Node) -> Vec<Node> {
        node.sons(self.memory).collect()
    }

    pub fn text(&self, node: Node) -> String {
        text_of(self.memory, self.program, node)
    }

    /// The function that an argument evidently stands for: `CAR` for `(FUNCTION CAR)` or `'CAR`.
    pub fn function(&self, node: Node) -> Option<String> {
        let is_lambda = |text: &str| text.starts_with("(LAMBDA ");
        let text = self.text(node);
        let within = |prefix: &str| text.strip_prefix(prefix)?.strip_suffix(')');
        let quoted = text.strip_prefix('\'').or(within("(QUOTE "));
        let quoted = quoted.filter(|quoted| !quoted.starts_with('(') || is_lambda(quoted));
        let function = quoted.or(within("(FUNCTION ")).or(text.strip_prefix("#'"));
        function
            .or(is_lambda(&text).then_some(&text))
            .filter(|text| !text.is_empty())
            .map(String::from)
    }
}

pub fn node_at<'a>(machine: &'a Machine, place: &Place) -> Option<(&'a Program, Node)> {
    let mut programs = machine.programs.iter().rev();
    programs.find_map(|program| Some((&**program, program.node_in_place(&machine.memory, place)?)))
}

/// An expression on one line.
pub fn text_of(memory: &Memory, program: &Program, node: Node) -> String {
    let mut text = String::new();
    write(memory, program, node, &mut text).map_or("...".into(), |()| text)
}

/// Gives up when the text grows too long, and so recurs only so deep.
fn write(memory: &Memory, program: &Program, node: Node, text: &mut String) -> Option<()> {
    let shape = node.shape(memory);
    match shape {
        Shape::List => text.push('('),
        Shape::NullString => {}
        _ => text.push_str(&program.node_text(memory, node)),
    }
    if text.len() > MAX_LENGTH {
        return None;
    }
    for (index, son) in node.sons(memory).enumerate() {
        let separator = if son.is_dotted(memory) { " . " } else { " " };
        text.push_str(if index > 0 { separator } else { "" });
        write(memory, program, son, text)?;
    }
    match shape {
        Shape::List => text.push(')'),
        Shape::Vector => text.push('>'),
        _ => {}
    }
    Some(())
}
