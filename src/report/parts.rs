//! Divides a packet into the parts that the page draws one at a time: its doublets or forms, and
//! the definitions within a DEFINE.

use super::data::{ItemKind, OutlineItem};
use crate::memory::{Memory, Run};
use crate::parser::{Node, Program, Shape};

/// A longer part is drawn in pieces.
const MOST_TOKENS: usize = 1000;
const TITLE_LENGTH: usize = 60;

/// `width` is the number of expressions that are run together: 2 for doublets, 1 for forms.
pub fn parts(memory: &Memory, program: &Program, width: usize) -> Vec<OutlineItem> {
    let expressions: Vec<Node> =
        std::iter::successors(program.first_node(), |node| node.brother(memory)).collect();
    let mut parts = Vec::new();
    for item in expressions.chunks(width) {
        let token = item[0].token(memory);
        let first = parts.len();
        parts.extend(definitions(memory, program, item).unwrap_or_default());
        match parts.get_mut(first) {
            Some(definition) => definition.token = token,
            None => {
                let kind = if width == 1 { ItemKind::Form } else { ItemKind::Doublet };
                parts.push(OutlineItem { token, title: title(memory, program, item), kind });
            }
        }
    }
    if parts.is_empty() && program.tokens.len() > 0 {
        parts.push(OutlineItem { token: 0, title: "unreadable text".into(), kind: ItemKind::Text });
    }
    let ends = parts.iter().skip(1).map(|part| part.token).chain([program.tokens.len()]);
    let pieces = parts.iter().zip(ends).flat_map(|(part, end)| {
        (part.token..end).step_by(MOST_TOKENS).map(move |token| {
            let kind = if token == part.token { part.kind } else { ItemKind::Continued };
            OutlineItem { token, title: part.title.clone(), kind }
        })
    });
    pieces.collect()
}

fn definitions(memory: &Memory, program: &Program, item: &[Node]) -> Option<Vec<OutlineItem>> {
    let text = |node| program.node_text(memory, node);
    let (function, argument) = match *item {
        [function, arguments] => (function, arguments.son(memory)?),
        _ => (item[0].son(memory)?, item[0].sons(memory).nth(1)?),
    };
    if !["DEFINE", "DEFLIST"].contains(&text(function).as_str()) {
        return None;
    }
    let list = match argument.son(memory)? {
        quoted if argument.shape(memory) == Shape::Quote => quoted,
        head if text(head) == "QUOTE" => head.brother(memory)?,
        _ => argument,
    };
    let definition = |node: Node| {
        let name = node.son(memory).filter(|name| name.shape(memory) == Shape::Atom)?;
        Some(OutlineItem {
            token: node.token(memory),
            title: text(name),
            kind: ItemKind::Definition,
        })
    };
    Some(list.sons(memory).filter_map(definition).collect())
}

/// The beginning of an item's text, on one line.
fn title(memory: &Memory, program: &Program, item: &[Node]) -> String {
    let start = |node| program.text(memory, program.token(memory, node)).first;
    let next = item.last().and_then(|last| last.brother(memory));
    let run = Run::between(start(item[0]), next.map_or(program.source.run.end(), start));
    let characters = program.source.characters(memory, run).map(|(character, _)| character);
    let text: String = characters.take(TITLE_LENGTH).collect();
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
