//! Box-and-pointer diagrams for Graphviz, as in section 7.1 of the manual: a list runs to the
//! right, a sublist hangs below, an atom is written in its box, and NIL is a stroke.

use super::{Cell, Pointer, Structure};
use crate::memory::Address;
use std::collections::HashSet;

impl Structure {
    pub fn for_graphviz(&self) -> String {
        let mut dot = String::from(
            "digraph cells {\n  rankdir=LR;\n  nodesep=0.3;\n  ranksep=0.35;\n  \
            node [shape=plain, fontname=monospace, fontsize=12];\n  \
            edge [arrowsize=0.7, tailclip=false];\n",
        );
        if self.cells.is_empty() {
            dot += &format!("  atom [label=<{}>];\n", escaped(&self.root.to_string()));
        }
        let shown: HashSet<Address> = self.cells.iter().map(|cell| cell.address).collect();
        let mut reached: HashSet<Address> =
            self.cells.iter().take(1).map(|it| it.address).collect();
        for cell in &self.cells {
            dot += &format!("  c{} [label=<{}>];\n", cell.address, label(cell, &shown));
        }
        // Each cell is placed by the pointer that first led to it, which is the one that comes
        // from the latest cell before it.
        let mut waiting: Vec<(&Cell, bool)> = Vec::new();
        let mut cells = self.cells.iter();
        waiting.extend(cells.next().into_iter().flat_map(|cell| [(cell, false), (cell, true)]));
        while let Some((cell, is_car)) = waiting.pop() {
            let Pointer::Cell(to) = *(if is_car { &cell.car } else { &cell.cdr }) else { continue };
            if !shown.contains(&to) {
                continue;
            }
            let is_first = reached.insert(to);
            if is_first {
                waiting.extend(cells.next().into_iter().flat_map(|it| [(it, false), (it, true)]));
            }
            dot += &edge(cell.address, to, is_car, is_first);
        }
        dot + "}\n"
    }
}

fn edge(from: Address, to: Address, is_car: bool, is_first: bool) -> String {
    let port = if is_car { "car" } else { "cdr" };
    match (is_car, is_first) {
        (_, false) => format!("  c{from}:{port}:c -> c{to}:car [constraint=false];\n"),
        (true, true) => format!("  {{ rank=same; c{from}:car:c -> c{to}:car:n; }}\n"),
        (false, true) => format!("  c{from}:cdr:c -> c{to}:car:w [weight=100];\n"),
    }
}

fn label(cell: &Cell, shown: &HashSet<Address>) -> String {
    let half = |port: &str, pointer: &Pointer| {
        let text = match pointer {
            Pointer::Cell(address) if shown.contains(address) => String::new(),
            Pointer::Cell(_) => "...".into(),
            Pointer::Nil if port == "cdr" => "╱".into(),
            atom => escaped(&atom.to_string()),
        };
        format!(r#"<td port="{port}" border="1" width="30" height="24">{text}</td>"#)
    };
    format!(
        r#"<table border="0" cellspacing="0"><tr><td colspan="2" align="right"><font point-size="8">{}</font></td></tr><tr>{}{}</tr></table>"#,
        cell.address,
        half("car", &cell.car),
        half("cdr", &cell.cdr)
    )
}

fn escaped(text: &str) -> String {
    let text = text.replace(char::is_control, "\u{fffd}").replace('\\', "\\\\");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(']', "&#93;")
}
