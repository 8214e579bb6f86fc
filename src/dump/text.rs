//! Expressions as short text.

use crate::executor::Machine;
use crate::memory::Value;
use crate::printer::{Printer, Style};

/// The text of an expression, cut with `...` to at most `width` characters.
pub fn cut_short(machine: &Machine, value: Value, width: usize) -> String {
    let mut printer = Printer::unfolding(value, machine.io.syntax, Style::Readable);
    let mut text = String::new();
    while printer.next(&machine.memory, &mut text).is_some() && !is_longer(&text, width) {}
    cut(text, width)
}

pub fn cut(mut text: String, width: usize) -> String {
    if is_longer(&text, width) {
        let kept = text.char_indices().nth(width.saturating_sub(3));
        text.truncate(kept.map_or(0, |(end, _)| end));
        text += "...";
    }
    text
}

fn is_longer(text: &str, width: usize) -> bool {
    text.len() > width && text.chars().count() > width
}

pub fn doublet_text(machine: &Machine, function: Value, arguments: Value, width: usize) -> String {
    let arguments = arguments.some().map_or("()".into(), |list| cut_short(machine, list, width));
    cut(format!("{} {arguments}", cut_short(machine, function, width)), width)
}
