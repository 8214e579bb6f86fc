//! What the line editor knows of LISP: names to complete, and parentheses to match.

use crate::cli::names;
use crate::executor::Machine;
use crate::read::{Class, Syntax, Typed};
use rustyline::Context;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::Validator;
use std::borrow::Cow;
use std::cell::Cell;
use std::collections::BTreeSet;

const COMMANDS: [&str; 10] =
    [":cells", ":code", ":help", ":load", ":quit", ":save", ":source", ":step", ":tokens", ":tree"];
/// How much of a list's beginning is shown when it is closed on a later line.
const REMINDER_LENGTH: usize = 24;

#[derive(Default)]
pub struct Editing {
    /// The lines of this input that have been entered already.
    pub earlier: String,
    syntax: Syntax,
    names: BTreeSet<String>,
    /// The line is being drawn for the last time, and is to be left plain.
    is_entered: Cell<bool>,
}

impl Editing {
    pub fn learn_names(&mut self, machine: &Machine) {
        self.names = names::known(machine);
        self.syntax = machine.io.syntax;
    }

    /// The match of the parenthesis before the cursor, or else under it, as an offset from the
    /// beginning of the earlier lines.
    fn partner(&self, line: &str, cursor: usize) -> Option<usize> {
        let mut typed = Typed::new(self.syntax);
        self.earlier.split_terminator('\n').chain(line.split('\n')).for_each(|l| typed.add_line(l));
        let cursor = self.earlier.len() + cursor;
        cursor.checked_sub(1).and_then(|before| typed.partner(before)).or(typed.partner(cursor))
    }
}

impl Completer for Editing {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        context: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..cursor];
        if before.starts_with(":load ") || before.starts_with(":save ") {
            return FilenameCompleter::new().complete(line, cursor, context);
        }
        let is_in_name = |character: char| {
            !character.is_whitespace() && self.syntax.class(character as i32) == Class::Other
        };
        let start = before.trim_end_matches(is_in_name).len();
        let word = &before[start..];
        let capitals = before[start..].to_uppercase();
        let found: Vec<&str> = match word {
            // A tab with no name before it indents.
            "" => vec!["  "],
            _ if start == 0 && word.starts_with(':') => {
                COMMANDS.into_iter().filter(|command| command.starts_with(word)).collect()
            }
            _ => self
                .names
                .iter()
                .map(String::as_str)
                .filter(|name| name.starts_with(&capitals))
                .collect(),
        };
        let pair = |name: &str| Pair { display: name.into(), replacement: name.into() };
        Ok((start, found.into_iter().map(pair).collect()))
    }
}

/// A hint that is only to be read: no key takes it into the line.
pub struct Reminder(String);

impl Hint for Reminder {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Editing {
    type Hint = Reminder;

    /// A parenthesis on an earlier line cannot be lit, so the beginning of its list is quoted.
    fn hint(&self, line: &str, cursor: usize, _: &Context) -> Option<Reminder> {
        let list = self.earlier.get(self.partner(line, cursor)?..)?.lines().next()?;
        let beginning: String = list.chars().take(REMINDER_LENGTH).collect();
        Some(Reminder(format!("  ; closes {}", beginning.replace(char::is_control, " "))))
    }
}

impl Highlighter for Editing {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        let partner = self.partner(line, cursor).filter(|_| !self.is_entered.get());
        match partner.and_then(|offset| offset.checked_sub(self.earlier.len())) {
            Some(at) => {
                let before = &line[..at];
                let parenthesis = &line[at..=at];
                let after = &line[at + 1..];
                format!("{before}\x1b[1;7m{parenthesis}\x1b[0m{after}").into()
            }
            None => line.into(),
        }
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        format!("\x1b[2m{hint}\x1b[0m").into()
    }

    fn highlight_char(&self, line: &str, _: usize, kind: CmdKind) -> bool {
        self.is_entered.set(kind == CmdKind::ForcedRefresh);
        line.contains(['(', '[', '<'])
    }
}

impl Validator for Editing {}

impl rustyline::Helper for Editing {}
