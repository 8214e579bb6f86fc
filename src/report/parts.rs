//! Divides a packet into the parts that the page draws one at a time: its doublets or forms, and
//! the definitions within a DEFINE. A part runs from its first token to the next part's.

use crate::memory::{Memory, Run};
use crate::parser::{Node, Program, Shape};
use serde_json::{Value as Json, json};

/// A longer part is drawn in pieces.
const MOST_TOKENS: usize = 1000;
const TITLE_LENGTH: usize = 60;

struct Part {
    token: u32,
    title: String,
    /// What it is, in a word that the page shows.
    kind: &'static str,
}

/// `width` is the number of expressions that are run together: 2 for doublets, 1 for forms.
pub fn parts(memory: &Memory, program: &Program, width: usize) -> Json {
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
                let kind = if width == 1 { "form" } else { "doublet" };
                parts.push(Part { token, title: title(memory, program, item), kind });
            }
        }
    }
    if parts.is_empty() && program.tokens.len() > 0 {
        parts.push(Part { token: 0, title: "unreadable text".into(), kind: "text" });
    }
    let ends = parts.iter().skip(1).map(|part| part.token).chain([program.tokens.len()]);
    let pieces = parts.iter().zip(ends).flat_map(|(part, end)| {
        (part.token..end).step_by(MOST_TOKENS).map(move |token| {
            let kind = if token == part.token { part.kind } else { "continued" };
            json!({ "token": token, "title": part.title, "kind": kind })
        })
    });
    pieces.collect()
}

fn definitions(memory: &Memory, program: &Program, item: &[Node]) -> Option<Vec<Part>> {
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
        Some(Part { token: node.token(memory), title: text(name), kind: "definition" })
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
