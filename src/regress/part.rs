//! The layout of a transcript: each part follows a line `==== TITLE`. Users keep transcripts in
//! snapshots, so a change to this layout needs a new format number.
//!
//! Only our own titles make headings, so a job's `==== PART ONE ====` is plain text. A line that
//! would be a heading has `\` put before it, and so has one that would be a heading but for
//! backslashes: `==== tree` is written `\==== tree`, and that in turn `\\==== tree`.

use crate::units::control_picture;
use clap::ValueEnum;

pub const HEADING: &str = "==== ";
pub const LISTING: &str = "listing";
pub const CONSOLE_LOG: &str = "console log";
/// The part that format 2 adds, for a job whose own console lines could be taken for ours.
pub const OWN_TEXT: &str = "console text of the job";
pub const EXIT_STATUS: &str = "exit status";
/// The file's name follows.
pub const FILE: &str = "file ";
pub const TOKENS: &str = "tokens";
pub const TREE: &str = "tree";
/// The part that format 3 adds, which names the kinds of part that were chosen, if not all were.
pub const CHOSEN: &str = "parts";

/// What `--parts` chooses among.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Kind {
    Listing,
    Log,
    Status,
    Files,
    Tokens,
    Tree,
}

impl Kind {
    pub fn of(title: &str) -> Option<Kind> {
        match title {
            LISTING => Some(Kind::Listing),
            CONSOLE_LOG | OWN_TEXT => Some(Kind::Log),
            EXIT_STATUS => Some(Kind::Status),
            TOKENS => Some(Kind::Tokens),
            TREE => Some(Kind::Tree),
            _ => title.starts_with(FILE).then_some(Kind::Files),
        }
    }

    pub fn are_all(kinds: &[Kind]) -> bool {
        Kind::value_variants().iter().all(|kind| kinds.contains(kind))
    }

    /// The kinds as `--parts` takes them, in their usual order.
    pub fn list(kinds: &[Kind]) -> String {
        let in_order = Kind::value_variants().iter().filter(|kind| kinds.contains(kind));
        let names =
            in_order.filter_map(|kind| Some(kind.to_possible_value()?.get_name().to_owned()));
        names.collect::<Vec<_>>().join(",")
    }
}

pub struct Part<'a> {
    pub title: &'a str,
    pub text: &'a str,
}

fn title_on(line: &str) -> Option<&str> {
    let title = line.strip_prefix(HEADING)?.trim_end_matches('\n');
    (title == CHOSEN || Kind::of(title).is_some()).then_some(title)
}

fn needs_escape(line: &str) -> bool {
    title_on(line.trim_start_matches('\\')).is_some()
}

pub fn is_escaped(line: &str) -> bool {
    line.starts_with('\\') && needs_escape(line)
}

/// The transcript as formats 1 and 2 have it, which knew no escapes.
pub fn unescaped(transcript: &str) -> String {
    let lines = transcript.split_inclusive('\n');
    lines.map(|line| if is_escaped(line) { &line[1..] } else { line }).collect()
}

pub fn add_part(transcript: &mut String, title: &str, text: &str) {
    transcript.extend([HEADING, title, "\n"]);
    for line in with_pictures(text).split_inclusive('\n') {
        if needs_escape(line) {
            transcript.push('\\');
        }
        transcript.push_str(line);
    }
}

/// Writes each character below the blank as its Unicode picture, and ends the last line.
pub fn with_pictures(text: &str) -> String {
    let shown = |character: char| match character {
        '\n' | ' '.. => character,
        control => control_picture(control),
    };
    let line_end = (!text.is_empty() && !text.ends_with('\n')).then_some('\n');
    text.chars().map(shown).chain(line_end).collect()
}

/// The parts of a transcript that ends in a line feed. Text before the first heading is a part with
/// no title.
pub fn parts(transcript: &str) -> Vec<Part<'_>> {
    let mut parts = vec![Part { title: "", text: "" }];
    let mut start = 0;
    let mut end = 0;
    for line in transcript.split_inclusive('\n') {
        end += line.len();
        if let Some(title) = title_on(line) {
            parts.push(Part { title, text: "" });
            start = end;
        } else if let Some(part) = parts.last_mut() {
            part.text = &transcript[start..end];
        }
    }
    parts
}

/// The text of the last part that has this title.
pub fn text_of<'a>(parts: &[Part<'a>], title: &str) -> Option<&'a str> {
    parts.iter().rfind(|part| part.title == title).map(|part| part.text)
}
