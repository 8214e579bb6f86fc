//! What has changed in a part, as a unified diff: `-` lines are the snapshot's, and `+` lines new.

use super::part::HEADING;
use crate::error::counted;
use imara_diff::{Algorithm, Diff, Hunk, InternedInput};
use std::ops::Range;

/// The unchanged lines that are shown on each side of a change.
const CONTEXT: u32 = 2;
/// One change early in a deck moves every later token, so only so many lines are shown of each
/// kind: removed, added and unchanged.
const SHOWN: usize = 20;
/// So many lines are compared, from the first that differs. This bounds the time.
const COMPARED: usize = 5000;

pub fn of(title: &str, old: &str, new: &str) -> String {
    let [old, new] = [old, new].map(|text| text.lines().collect::<Vec<_>>());
    let is_same = |(old, new): &(&&str, &&str)| old == new;
    let same_before = old.iter().zip(&new).take_while(is_same).count();
    let ends = old[same_before..].iter().rev().zip(new[same_before..].iter().rev());
    let skipped_after = ends.take_while(is_same).count().saturating_sub(CONTEXT as usize);
    let skipped = same_before.saturating_sub(CONTEXT as usize);
    let [old, new] = [&old, &new].map(|lines| &lines[skipped..lines.len() - skipped_after]);
    let is_cut = old.len().max(new.len()) > COMPARED;
    let mut input = InternedInput::default();
    input.update_before(old.iter().copied().take(COMPARED));
    input.update_after(new.iter().copied().take(COMPARED));
    let mut diff = Diff::compute(Algorithm::Myers, &input);
    diff.postprocess_lines(&input);

    let mut text = Abridged::default();
    let mut hunks: Vec<Hunk> = diff.hunks().collect();
    if is_cut && hunks.len() > 1 {
        // The cut itself may have made the last one.
        hunks.pop();
    }
    for group in hunks.chunk_by(|one, next| next.before.start - one.before.end <= 2 * CONTEXT) {
        let first = &group[0];
        let last = &group[group.len() - 1];
        let leading = CONTEXT.min(first.before.start);
        let trailing = CONTEXT.min(input.before.len() as u32 - last.before.end);
        let before = first.before.start - leading..last.before.end + trailing;
        let after = first.after.start - leading..last.after.end + trailing;
        text.push('@', &format!("@ -{} +{} @@", span(&before, skipped), span(&after, skipped)));
        let mut push_lines = |sign: char, lines: Range<u32>| {
            let side = if sign == '+' { &input.after } else { &input.before };
            lines.for_each(|line| text.push(sign, input.interner[side[line as usize]]));
        };
        let mut next = before.start;
        for hunk in group {
            push_lines(' ', next..hunk.before.start);
            push_lines('-', hunk.before.clone());
            push_lines('+', hunk.after.clone());
            next = hunk.before.end;
        }
        push_lines(' ', next..before.end);
    }
    let omitted = match text.omitted {
        _ if is_cut => "... and more, further on\n".into(),
        0 => String::new(),
        count => format!("... and {}\n", counted(count, "more line")),
    };
    format!("{HEADING}{title}\n{}{omitted}", text.text)
}

/// A range of lines as a unified diff writes it. An empty one is named by the line before it.
fn span(lines: &Range<u32>, skipped: usize) -> String {
    let before = skipped + lines.start as usize;
    match lines.len() {
        0 => format!("{before},0"),
        1 => (before + 1).to_string(),
        count => format!("{},{count}", before + 1),
    }
}

/// Keeps the first of the removed lines and of the added ones alike.
#[derive(Default)]
struct Abridged {
    text: String,
    removed: usize,
    added: usize,
    others: usize,
    omitted: usize,
}

impl Abridged {
    fn push(&mut self, sign: char, line: &str) {
        let count = match sign {
            '-' => &mut self.removed,
            '+' => &mut self.added,
            _ => &mut self.others,
        };
        *count += 1;
        if *count > SHOWN {
            self.omitted += 1;
        } else {
            self.text += &format!("{sign}{line}\n");
        }
    }
}

/// A difference with its removed lines in red, and its added ones in green.
pub fn coloured(difference: &str) -> String {
    let colour = |line: &str| match line.chars().next() {
        Some('-') => format!("\x1b[31m{line}\x1b[0m\n"),
        Some('+') => format!("\x1b[32m{line}\x1b[0m\n"),
        _ => format!("{line}\n"),
    };
    difference.lines().map(colour).collect()
}
