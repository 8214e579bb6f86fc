//! A text that is open in the editor, and the answers about it.

use super::lines::{Cursor, Lines, Range};
use super::outline::{Function, Outline};
use crate::cli::fmt::stored_alike;
use crate::cli::names;
use crate::driver::Options;
use crate::error::{Finding, Note, Severity};
use crate::executor::Machine;
use crate::formatter;
use crate::job::{self, Input};
use crate::read::Class;
use crate::units::Encoding;
use serde_json::{Value, json};
use std::cell::OnceCell;

// The protocol's numbers.
const ERROR: u8 = 1;
const WARNING: u8 = 2;
const FUNCTION_SYMBOL: u8 = 12;

pub struct Document {
    uri: String,
    text: String,
    lines: Lines,
    options: Options,
    /// Made when it is first wanted, since most texts are replaced by the next key.
    analysis: OnceCell<Analysis>,
}

#[derive(Default)]
struct Analysis {
    findings: Vec<Finding>,
    functions: Vec<Function>,
    machine: Option<Machine>,
}

impl Document {
    pub fn new(uri: &str, text: &str, options: &Options) -> Document {
        Document {
            uri: uri.into(),
            text: text.into(),
            lines: Lines::of(text),
            options: options.clone(),
            analysis: OnceCell::new(),
        }
    }

    fn name(&self) -> &str {
        self.uri.rsplit('/').next().unwrap_or_default()
    }

    fn input(&self) -> Result<Input, String> {
        Input::of_bytes(self.name(), self.text.as_bytes(), Some(Encoding::Utf8))
    }

    fn is_mexpr(&self) -> bool {
        formatter::is_mexpr(self.name(), &self.options.reading)
    }

    fn analysis(&self) -> &Analysis {
        let failed = |note| Analysis { findings: formatter::refusal(note), ..Analysis::default() };
        self.analysis.get_or_init(|| self.analyse().unwrap_or_else(failed))
    }

    fn analyse(&self) -> Result<Analysis, Note> {
        let input = self.input().map_err(Note::new)?;
        if job::is_job_deck(&input) {
            return Ok(Analysis::default());
        }
        let mut outline = Outline::default();
        let surveyed = job::survey(vec![input], &self.options, &mut outline)?;
        // A file that has just been made needs no warning that it is empty.
        let findings = if self.text.trim().is_empty() { Vec::new() } else { surveyed.findings };
        Ok(Analysis { findings, functions: outline.0, machine: surveyed.machine })
    }

    fn location(&self, range: Range) -> Value {
        json!({ "uri": self.uri, "range": range })
    }

    pub fn diagnostics(&self) -> Vec<Value> {
        let diagnostic = |Finding { severity, note }: &Finding| {
            let related = note.related.iter().map(|(place, why)| {
                json!({ "location": self.location(self.lines.range(place)), "message": why })
            });
            // Few editors show the related places, so the message has them too.
            let lines = note.related.iter().map(|(at, why)| format!("\nline {}: {why}", at.line));
            let help = note.help.iter().map(|help| format!("\nhelp: {help}"));
            let mut diagnostic = json!({
                "range": note.place.as_ref().map(|at| self.lines.range(at)).unwrap_or_default(),
                "severity": if matches!(severity, Severity::Warning) { WARNING } else { ERROR },
                "source": "ispace",
                "message": note.message.clone() + &lines.chain(help).collect::<String>(),
                "relatedInformation": related.collect::<Vec<_>>(),
            });
            if let Some(code) = severity.code() {
                diagnostic["code"] = code.to_string().into();
            }
            diagnostic
        };
        self.analysis().findings.iter().map(diagnostic).collect()
    }

    fn word_at(&self, cursor: Cursor) -> (&str, &str) {
        if self.is_mexpr() {
            return self.lines.word_at(cursor, |it| it.is_alphanumeric() || it == '_');
        }
        let machine = self.analysis().machine.as_ref();
        let syntax = machine.map(|machine| machine.io.syntax).unwrap_or_default();
        self.lines.word_at(cursor, |it| {
            !it.is_whitespace() && it != ';' && syntax.class(it as i32) == Class::Other
        })
    }

    pub fn name_at(&self, cursor: Cursor) -> String {
        let (before, after) = self.word_at(cursor);
        format!("{before}{after}").to_uppercase()
    }

    fn functions_named(&self, name: &str) -> impl Iterator<Item = &Function> {
        self.analysis().functions.iter().filter(move |function| function.name == name)
    }

    pub fn locations(&self, name: &str) -> Vec<Value> {
        self.functions_named(name).map(|it| self.location(self.lines.range(&it.place))).collect()
    }

    pub fn hover(&self, cursor: Cursor) -> Option<Value> {
        let name = self.name_at(cursor);
        let text = match self.functions_named(&name).last() {
            Some(Function { parameters, place, .. }) => {
                format!("{name} {parameters}\n  defined on line {}", place.line)
            }
            None => names::describe(self.analysis().machine.as_ref()?, &name).ok()?,
        };
        Some(json!({ "contents": { "kind": "plaintext", "value": text.trim_end() } }))
    }

    pub fn symbols(&self) -> Vec<Value> {
        let symbol = |function: &Function| {
            let name = self.lines.range(&function.place);
            let end = self.lines.range(&function.last).end.max(name.end);
            json!({
                "name": function.name,
                "detail": function.parameters,
                "kind": FUNCTION_SYMBOL,
                "range": Range { end, ..name },
                "selectionRange": name,
            })
        };
        self.analysis().functions.iter().map(symbol).collect()
    }

    /// The names that begin as the word before the cursor does, in the case in which it is typed.
    pub fn completions(&self, cursor: Cursor) -> Vec<Value> {
        let Analysis { functions, machine, .. } = self.analysis();
        let mut known = machine.as_ref().map(names::known).unwrap_or_default();
        known.extend(functions.iter().map(|function| function.name.clone()));
        let (typed, _) = self.word_at(cursor);
        let capitals = typed.to_uppercase();
        let is_lower = typed != capitals || typed.is_empty() && self.is_mexpr();
        let completion = |name: String| {
            let label = if is_lower { name.to_lowercase() } else { name };
            json!({ "label": label, "textEdit": { "range": cursor.after(typed), "newText": label } })
        };
        known.into_iter().filter(|name| name.starts_with(&capitals)).map(completion).collect()
    }

    /// What `fmt` would do. It lays out no job deck.
    pub fn edits(&self) -> Result<Vec<Value>, String> {
        let input = self.input()?;
        if job::is_job_deck(&input) {
            return Ok(Vec::new());
        }
        let formatted = formatter::format(&input, &self.options.reading)
            .map_err(|refusal| refusal[0].note.message.clone())?;
        if formatted.was_cards {
            return Err("card images are not laid out: their sequence fields would be lost".into());
        }
        let new = stored_alike(&self.text, &input, &formatted.text)
            .ok_or("the deck is not laid out, since it is not plain lines")?;
        let edit =
            (new != self.text).then(|| json!({ "range": self.lines.whole(), "newText": new }));
        Ok(edit.into_iter().collect())
    }
}
