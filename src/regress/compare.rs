//! Comparing a transcript with its snapshot, part by part.

use super::log;
use super::transcript::{CONSOLE_LOG, OWN_TEXT, Part, TOKENS, parts};
use crate::dump::{Format, Tables};
use crate::units::visible;

pub enum Comparison {
    Same,
    /// Only our own wording differs.
    Reworded,
    Different(Vec<ChangedPart>),
}

/// A part that only one side has is empty on the other.
pub struct ChangedPart {
    pub title: String,
    pub old: String,
    pub new: String,
}

pub fn compare(old: &str, new: &str) -> Comparison {
    if old.trim_end() == new.trim_end() {
        return Comparison::Same;
    }
    let mut old_parts = parts(old);
    let old_log = old_parts.iter().find(|part| part.title == CONSOLE_LOG);
    let old_log = old_log.map(|part| visible(part.text)).unwrap_or_default();
    let mut changed = Vec::new();
    let mut note_change = |title: &str, old: &str, new: &str| {
        changed.push(ChangedPart { title: title.into(), old: old.into(), new: new.into() })
    };
    let new_parts = parts(new);
    let tokens = new_parts.iter().rfind(|part| part.title == TOKENS).map_or("", |part| part.text);
    for Part { title, text } in new_parts {
        let old = old_parts.iter().position(|part| part.title == title);
        let old = old.map(|index| old_parts.remove(index).text);
        let agrees = match old {
            Some(old) if old == text => true,
            Some(old) if title == CONSOLE_LOG => log::agree(&visible(old), text, tokens),
            Some(old) => title.starts_with("file ") && is_table_with_one_heading(old, text),
            // Format 1 has the job's own text only within its log.
            None => title == OWN_TEXT && log::has_in_order(old_log.lines(), text),
        };
        if !agrees {
            note_change(title, old.unwrap_or_default(), text);
        }
    }
    old_parts.iter().for_each(|part| note_change(part.title, part.text, ""));
    if changed.is_empty() { Comparison::Reworded } else { Comparison::Different(changed) }
}

/// Release 0.1.0 wrote the heading of unit 8's or 9's table again at each START.
fn is_table_with_one_heading(old: &str, new: &str) -> bool {
    let headings = Tables::new(true, true).render(Format::Csv);
    let is_row = |line: &&str| !headings.lines().any(|heading| heading == *line);
    old.lines().next() == new.lines().next()
        && old.lines().filter(is_row).eq(new.lines().filter(is_row))
        && old.len() > new.len()
}
