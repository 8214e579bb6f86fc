//! Comparing a transcript with its snapshot, part by part.

use super::part::{self, Kind, Part, parts, text_of};
use super::snapshot::Snapshot;
use super::transcript::{AN_IMAGE, IMAGE_WITH_DIGEST, kinds_in};
use super::{log, tables};
use crate::units::visible;
use std::borrow::Cow;

pub enum Comparison {
    Same,
    /// The parts that are compared are the same, and the snapshot has others too.
    Narrower,
    /// They differ only in what is ours, such as the wording of errors.
    Reworded,
    Different(Vec<ChangedPart>),
    /// The snapshot has only these kinds of part, which agree, and others were asked for.
    Wider(Vec<Kind>),
}

/// A part that only one side has is empty on the other.
pub struct ChangedPart {
    pub title: String,
    pub old: String,
    pub new: String,
}

/// `kinds` are those that the new transcript holds.
pub fn compare(snapshot: &Snapshot, new: &str, kinds: &[Kind]) -> Comparison {
    if snapshot.transcript.trim_end() == new.trim_end() {
        return Comparison::Same;
    }
    let mut old_parts = parts(&snapshot.transcript);
    let (new, recorded) = match snapshot.format {
        ..3 => (Cow::from(part::unescaped(new)), kinds.to_vec()),
        _ => (Cow::from(new), kinds_in(&old_parts)),
    };
    let mut new_parts = parts(&new);
    let is_compared = |part: &Part| match Kind::of(part.title) {
        Some(kind) => kinds.contains(&kind) && recorded.contains(&kind),
        None => part.title != part::CHOSEN,
    };
    old_parts.retain(is_compared);
    new_parts.retain(is_compared);
    match compare_parts(old_parts, &new_parts) {
        different @ Comparison::Different(_) => different,
        _ if !kinds.iter().all(|kind| recorded.contains(kind)) => Comparison::Wider(recorded),
        agreement => agreement,
    }
}

fn compare_parts(mut old_parts: Vec<Part>, new_parts: &[Part]) -> Comparison {
    let old_log = text_of(&old_parts, part::CONSOLE_LOG).map(visible).unwrap_or_default();
    let tokens = text_of(new_parts, part::TOKENS).unwrap_or_default();
    let mut is_reworded = false;
    let mut changed = Vec::new();
    let mut note_change = |title: &str, old: &str, new: &str| {
        changed.push(ChangedPart { title: title.into(), old: old.into(), new: new.into() })
    };
    for &Part { title, text } in new_parts {
        let old = old_parts.iter().position(|part| part.title == title);
        let old = old.map(|index| old_parts.remove(index).text);
        let agrees = match old {
            Some(old) if old == text => continue,
            Some(old) if title == part::CONSOLE_LOG => log::agree(&visible(old), text, tokens),
            Some(AN_IMAGE) => text.starts_with(IMAGE_WITH_DIGEST),
            Some(old) => tables::agree(old, text, title.starts_with(part::FILE)),
            // Format 1 has the job's own text only within its log.
            None => title == part::OWN_TEXT && log::has_in_order(old_log.lines(), text),
        };
        if agrees {
            is_reworded = true;
        } else {
            note_change(title, old.unwrap_or_default(), text);
        }
    }
    old_parts.iter().for_each(|part| note_change(part.title, part.text, ""));
    if !changed.is_empty() {
        Comparison::Different(changed)
    } else if is_reworded {
        Comparison::Reworded
    } else {
        Comparison::Narrower
    }
}
