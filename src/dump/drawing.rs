//! The general tree, drawn in text or for Graphviz.

use super::node_number;
use crate::driver::Observer;
use crate::error::Result;
use crate::executor::Machine;
use crate::memory::Memory;
use crate::parser::{Node, Program, Shape};

/// Deeper than this, a line gives its depth as a number, so that the drawing's size stays linear.
const DEEPEST_DRAWN: usize = 60;

#[derive(Clone, Copy, PartialEq)]
pub enum Medium {
    Text,
    Graphviz,
}

pub struct Drawing {
    medium: Medium,
    text: String,
}

impl Drawing {
    pub fn new(medium: Medium) -> Drawing {
        Drawing { medium, text: String::new() }
    }

    pub fn finish(self) -> String {
        match self.medium {
            Medium::Text => self.text,
            Medium::Graphviz => format!(
                "digraph tree {{\n  node [shape=box, fontname=monospace];\n{}}}\n",
                self.text
            ),
        }
    }

    fn draw_in_text(&mut self, memory: &Memory, packet: usize, program: &Program) {
        self.text.push_str(&format!("PACKET {packet}\n"));
        let mut waiting = Vec::from_iter(program.first_node().map(|node| (node, 0)));
        // Whether each ancestor has a brother still to come.
        let mut continues = Vec::new();
        while let Some((node, depth)) = waiting.pop() {
            continues.truncate(depth);
            self.text.extend(
                continues.iter().take(DEEPEST_DRAWN).map(|&more| if more { "│  " } else { "   " }),
            );
            self.text.extend((depth > DEEPEST_DRAWN).then(|| format!("[{depth}] ")));
            let brother = node.brother(memory);
            self.text.push_str(&format!(
                "{} {}\n",
                if brother.is_some() { "├─" } else { "└─" },
                label(memory, program, node)
            ));
            continues.push(brother.is_some());
            waiting.extend(
                brother
                    .map(|node| (node, depth))
                    .into_iter()
                    .chain(node.son(memory).map(|node| (node, depth + 1))),
            );
        }
    }

    /// An edge to a son is solid, and one to a brother dashed.
    fn draw_for_graphviz(&mut self, memory: &Memory, packet: usize, program: &Program) {
        let name = |node: Node| format!("p{packet}n{}", node_number(program, Some(node)));
        for node in program.nodes() {
            let label = label(memory, program, node)
                .replace('\\', "\\\\")
                .replace('"', "\\\"")
                .replace('&', "&amp;");
            self.text.push_str(&format!("  {} [label=\"{label}\"];\n", name(node)));
            self.text.extend(
                node.son(memory).map(|son| format!("  {} -> {};\n", name(node), name(son))),
            );
            let beside = |brother| {
                format!("  {{ rank=same; {} -> {} [style=dashed]; }}\n", name(node), name(brother))
            };
            self.text.extend(node.brother(memory).map(beside));
        }
    }
}

fn label(memory: &Memory, program: &Program, node: Node) -> String {
    let dot = if node.is_dotted(memory) { ". " } else { "" };
    match node.shape(memory) {
        Shape::NullString => "null string".into(),
        Shape::List | Shape::Vector => {
            format!("{dot}{}{}", program.node_text(memory, node), node.level(memory))
        }
        _ => format!(
            "{dot}{}",
            program.node_text(memory, node).replace(char::is_control, "\u{fffd}")
        ),
    }
}

impl Observer for Drawing {
    fn parsed(&mut self, machine: &mut Machine, packet: usize, program: &Program) -> Result<()> {
        match self.medium {
            Medium::Text => self.draw_in_text(&machine.memory, packet, program),
            Medium::Graphviz => self.draw_for_graphviz(&machine.memory, packet, program),
        }
        Ok(())
    }
}
