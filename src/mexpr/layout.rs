//! Writes forms as a deck, indented for people, and notes where each piece came from.

use super::tree::{Node, Tree};
use crate::read::{Position, Span};

/// The columns of a card.
const WIDTH: usize = 72;
/// Arguments are lined up after their function only this far to the right.
const MAX_ALIGNMENT: usize = 44;

#[derive(Default)]
struct Page {
    text: String,
    card: u32,
    /// How many columns of the card are written.
    column: usize,
    spans: Vec<(Position, Span)>,
}

/// The deck's text, and for each atom and list in it the span of M-expression that it stands for.
pub fn lay_out(items: &[Tree]) -> (String, Vec<(Position, Span)>) {
    let mut page = Page::default();
    let mut was_long = false;
    for item in items {
        // A blank card sets off an item that takes several.
        let is_long = !fits(item, WIDTH);
        if page.card > 0 && (is_long || was_long) {
            page.new_card(0);
        }
        page.tree(item, 0);
        page.new_card(0);
        was_long = is_long;
    }
    (page.text, page.spans)
}

fn fits(tree: &Tree, room: usize) -> bool {
    room_after(tree, room).is_some()
}

/// The columns that are left after a tree is written on one card.
fn room_after(tree: &Tree, room: usize) -> Option<usize> {
    match &tree.node {
        Node::Atom(text) | Node::Name(text, _) => room.checked_sub(text.chars().count()),
        Node::Constant(pieces) => room_after_pieces(pieces, room),
        // Clauses and statements are read best one to a card.
        Node::List(items) if matches!(tree.head(), Some("COND" | "PROG")) && items.len() > 2 => {
            None
        }
        Node::List(items) => {
            let punctuation = 2 + items.len().saturating_sub(1);
            items
                .iter()
                .try_fold(room.checked_sub(punctuation)?, |room, item| room_after(item, room))
        }
    }
}

/// The same, for the first S-expression among these pieces.
fn room_after_pieces(pieces: &[(String, Span)], mut room: usize) -> Option<usize> {
    let mut level = 0;
    for (index, (text, _)) in pieces.iter().enumerate() {
        room =
            room.checked_sub(text.chars().count() + usize::from(follows_blank(pieces, index)))?;
        level += i32::from(text == "(") - i32::from(text == ")");
        if level == 0 {
            break;
        }
    }
    Some(room)
}

fn follows_blank(pieces: &[(String, Span)], index: usize) -> bool {
    index > 0 && !matches!(pieces[index - 1].0.as_str(), "(" | "'") && pieces[index].0 != ")"
}

impl Page {
    fn write(&mut self, text: &str) {
        self.text.push_str(text);
        self.column += text.chars().count();
    }

    fn write_for(&mut self, text: &str, span: Span) {
        self.spans.push((Position { card: self.card, column: self.column as u32 + 1 }, span));
        self.write(text);
    }

    fn new_card(&mut self, indent: usize) {
        self.text.push('\n');
        self.card += 1;
        self.column = 0;
        self.write(&" ".repeat(indent));
    }

    /// `margin` is the indentation of the card on which the tree begins.
    fn tree(&mut self, tree: &Tree, margin: usize) {
        match &tree.node {
            Node::Atom(text) | Node::Name(text, _) => self.write_for(text, tree.span),
            Node::Constant(pieces) => self.constant(pieces),
            Node::List(items) => {
                let is_flat = fits(tree, WIDTH.saturating_sub(self.column));
                self.write_for("(", tree.span);
                match tree.head() {
                    _ if is_flat => self.side_by_side(items, margin),
                    Some("PROG") => self.prog(items, margin),
                    Some("LAMBDA" | "LABEL") => self.broken(items, 2, margin, margin + 2),
                    Some("COND") => self.broken(items, 1, margin, margin + 2),
                    _ => self.call(items, margin),
                }
                self.write(")");
            }
        }
    }

    fn side_by_side(&mut self, items: &[Tree], margin: usize) {
        for (index, item) in items.iter().enumerate() {
            self.write(if index > 0 { " " } else { "" });
            self.tree(item, margin);
        }
    }

    /// The first `kept` items stay on this card, and each of the others has its own.
    fn broken(&mut self, items: &[Tree], kept: usize, margin: usize, indent: usize) {
        let (first, others) = items.split_at(kept.min(items.len()));
        self.side_by_side(first, margin);
        for item in others {
            self.new_card(indent);
            self.tree(item, indent);
        }
    }

    fn call(&mut self, items: &[Tree], margin: usize) {
        match items.first().map(|first| &first.node) {
            // One argument has nothing to be lined up with.
            Some(Node::Atom(_) | Node::Name(..)) if items.len() <= 2 => {
                self.side_by_side(items, margin)
            }
            Some(Node::Atom(name) | Node::Name(name, _)) => {
                let indent = self.column + name.chars().count() + 1;
                match indent <= MAX_ALIGNMENT {
                    true => self.broken(items, 2, indent, indent),
                    false => self.broken(items, 1, margin, margin + 2),
                }
            }
            _ if items.len() == 1 => self.side_by_side(items, margin),
            _ => self.broken(items, 1, self.column, self.column),
        }
    }

    /// A label stands at the left, on the card of its statement.
    fn prog(&mut self, items: &[Tree], margin: usize) {
        self.side_by_side(&items[..2], margin);
        let label_length = |item: &Tree| match &item.node {
            Node::Atom(label) => Some(label.chars().count()),
            _ => None,
        };
        let statements = &items[2..];
        let longest = statements.iter().filter_map(label_length).max();
        let indent = margin + 2 + longest.map_or(0, |length| length + 1);
        let mut is_labelled = false;
        for item in statements {
            let is_label = label_length(item).is_some();
            if is_labelled && !is_label {
                self.write(&" ".repeat(indent - self.column));
            } else {
                self.new_card(if is_label { margin + 2 } else { indent });
            }
            self.tree(item, indent);
            is_labelled = is_label;
        }
    }

    /// Fills the cards, but begins a new one for a list that would not end on this.
    fn constant(&mut self, pieces: &[(String, Span)]) {
        let mut indents = Vec::new();
        for (index, (text, span)) in pieces.iter().enumerate() {
            if follows_blank(pieces, index) {
                let indent = indents.last().copied().unwrap_or(0);
                let room = WIDTH.saturating_sub(self.column + 1);
                // At the head of a card, STOP could be taken for the end of the packet.
                if room_after_pieces(&pieces[index..], room).is_none()
                    && !text.eq_ignore_ascii_case("STOP")
                {
                    self.new_card(indent);
                } else {
                    self.write(" ");
                }
            }
            self.write_for(text, *span);
            match text.as_str() {
                "(" => indents.push(self.column.min(MAX_ALIGNMENT)),
                ")" => _ = indents.pop(),
                _ => {}
            }
        }
    }
}
