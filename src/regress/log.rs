//! What counts in a console log: error codes, their places, and what the job itself wrote. Our
//! explanations, hints, warnings and notes change from release to release, so they do not.
//!
//! ```text
//! error[G 1]: division by zero        an error: G 1,
//!  --> fence.jcl:7:1                  at fence.jcl:7:1
//!   |
//! 7 | QUOTIENT (10 0)
//!   | ^^^^^^^^
//! LISP:END OF TASK     1              a line, which must be the same
//! ```
//!
//! A snapshot holds only the text of its log, so both logs are read as text.

use std::cell::LazyCell;
use std::collections::HashMap;

enum LogItem<'a> {
    Line(&'a str),
    Error(Error<'a>),
    /// A warning or a note.
    Remark,
}

#[derive(Default)]
struct Error<'a> {
    /// Empty for an error that has none.
    code: &'a str,
    /// Its own place comes first, and then any related place and those of its backtrace.
    places: Vec<&'a str>,
    /// The lines under its title, which quote the source.
    lines: Vec<&'a str>,
}

/// Whether two logs differ at most in our wording. `tokens` is the run's token table.
pub fn agree(old: &str, new: &str, tokens: &str) -> bool {
    let [old, new] = [old, new].map(entries);
    let program = LazyCell::new(|| Program::of(tokens));
    // A later release may know a closer place. It then gives the old place second, or it points
    // into the data where the old one pointed at the call that read them.
    let is_same_place = |old: &Error, new: &Error| match old.places.first() {
        Some(place) if !new.places.contains(place) => {
            program.holds(old) && !new.places.is_empty() && !program.holds(new)
        }
        _ => true,
    };
    old.len() == new.len()
        && old.iter().zip(&new).all(|pair| match pair {
            (LogItem::Line(old), LogItem::Line(new)) => old == new,
            (LogItem::Error(old), LogItem::Error(new)) => {
                old.code == new.code && is_same_place(old, new)
            }
            _ => false,
        })
}

/// The text of the tokens at each `LINE:COLUMN`. The table names no files, so there may be several.
struct Program(HashMap<String, Vec<String>>);

impl Program {
    fn of(tokens: &str) -> Program {
        let mut program: HashMap<String, Vec<String>> = HashMap::new();
        for row in csv::Reader::from_reader(tokens.as_bytes()).records().flatten() {
            if let [.., text, line, column] = row.iter().collect::<Vec<_>>()[..] {
                let text = text.strip_prefix('\'').unwrap_or(text).to_uppercase();
                program.entry(format!("{line}:{column}")).or_default().push(text);
            }
        }
        Program(program)
    }

    /// Whether an error points at a token of the program.
    fn holds(&self, error: &Error) -> bool {
        let place = error.places.first().unwrap_or(&"");
        let position =
            place.rmatch_indices(':').nth(1).map_or("", |(colon, _)| &place[colon + 1..]);
        let quoted = error.lines.iter().find_map(|line| line.split_once(" | "));
        let quoted = quoted.map(|(_, source)| source.to_uppercase()).unwrap_or_default();
        self.0.get(position).is_some_and(|texts| texts.iter().any(|text| quoted.contains(text)))
    }
}

/// Whether `agree` would take some of the job's own text for ours, as it would `warning: LOW INK`.
pub fn hides(log: &str, own_text: &str) -> bool {
    let lines = entries(log).into_iter().filter_map(|entry| match entry {
        LogItem::Line(line) => Some(line),
        _ => None,
    });
    !has_in_order(lines, own_text)
}

/// Whether each line of `text` is among `lines`, in order.
pub fn has_in_order<'a>(mut lines: impl Iterator<Item = &'a str>, text: &str) -> bool {
    text.lines().all(|wanted| lines.any(|line| line == wanted))
}

/// The errors and the plain lines of a log.
fn entries(log: &str) -> Vec<LogItem<'_>> {
    let mut entries = Vec::new();
    // Within an explanation: the column at which the text of its latest title or hint began.
    let mut text_column = None;
    for line in log.lines() {
        let indent = line.len() - line.trim_start_matches(' ').len();
        let after_label = line.find(": ").map(|colon| colon + 2);
        if let Some(entry) = title(line) {
            entries.push(entry);
            text_column = after_label;
        } else if text_column.is_some_and(|column| indent >= column || has_margin(line)) {
            if indent > 0 && line[indent..].starts_with("= ") {
                text_column = after_label.or(text_column);
            }
            if let Some(LogItem::Error(error)) = entries.last_mut() {
                error.places.extend(place(line));
                error.lines.push(line);
            }
        } else {
            entries.push(LogItem::Line(line));
            text_column = None;
        }
    }
    entries.retain(|entry| !matches!(entry, LogItem::Remark));
    entries
}

/// What a line begins, if it begins an explanation.
fn title(line: &str) -> Option<LogItem<'_>> {
    let (label, _) = line.split_once(": ")?;
    let (level, code) = match label.split_once('[') {
        Some((level, rest)) => (level, rest.strip_suffix(']')?),
        None => (label, ""),
    };
    match level {
        "error" => Some(LogItem::Error(Error { code, ..Error::default() })),
        "warning" | "note" | "help" => Some(LogItem::Remark),
        _ => None,
    }
}

/// Whether a line begins as those under a title do: ` --> `, `  |`, `12 |`, `  = ` and the like.
fn has_margin(line: &str) -> bool {
    let rest = line.trim_start_matches(|first: char| first == ' ' || first.is_ascii_digit());
    let margin = &line[..line.len() - rest.len()];
    let is_marked = ["|", "--> ", "::: ", "= "].iter().any(|mark| rest.starts_with(mark));
    (margin.ends_with(' ') && is_marked) || line.starts_with("...")
}

/// The place that a line of an explanation names, as its own or in a backtrace.
fn place(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let call = line.strip_prefix("= backtrace: ").unwrap_or(line).strip_prefix("in ");
    (line.strip_prefix("--> ").or_else(|| line.strip_prefix("::: ")))
        .or_else(|| Some(call?.split_once(", at ")?.1))
}
