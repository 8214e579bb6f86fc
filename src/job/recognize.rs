//! Telling a job deck from a LISP deck, by its name and its first line.
//!
//! | First line | Named `*.jcl` | Otherwise |
//! |---|---|---|
//! | `LOAD LISP`, unless a list follows; `LOAD LISP;AS 5,CR:;START`; `$WRITE (HELLO)` | Job | Job |
//! | `GRADE hw.lsp` | Job | LISP's ID card, unless a START comes before any parenthesis |
//! | `GRADE hw(1).lsp` | Job | LISP |
//! | `CAR ((A))`, `CAR((A))`, `TEST` | LISP | LISP |

use super::command::Command;
use super::{Input, quotes};
use crate::executor::Indicator;
use crate::library::LISP15;
use crate::mexpr;
use crate::read::Control;

/// Whether a deck is job control, and not LISP.
pub fn is_job_deck(input: &Input) -> bool {
    let mut lines = input
        .text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with(['*', ';']));
    let Some(first_line) = lines.next() else { return false };
    let first = quotes::commands(first_line).next().unwrap_or_default();
    let second = lines.clone().next();
    let next_is_list = second.is_some_and(|line| line.starts_with('('));
    let next_is_direction = second.is_some_and(|line| Control::parse(line).is_some());
    let is_named_so = input.name.to_lowercase().ends_with(".jcl");
    let is_start = |line: &str| {
        let mut commands = quotes::commands(line);
        commands.any(|text| matches!(Command::parse(text.trim()), Ok(Command::Start(_))))
    };
    // STAR is a constant of LISP as well as a short START.
    let is_constant = || {
        let mut rows = LISP15.tables.iter().flat_map(|table| table.rows());
        rows.any(|row| {
            row.indicator == Indicator::Apval && row.name.eq_ignore_ascii_case(first.trim())
        })
    };
    let has_list = first.contains('(') && (!is_named_so || next_is_direction || begins_item(first));
    match Command::parse(first.trim()) {
        _ if mexpr::is_named_so(&input.name) || !is_named_so && is_constant() => false,
        Ok(Command::Write(_) | Command::Build { .. }) if !has_list || first.starts_with('$') => {
            true
        }
        Ok(Command::Load { .. }) if !has_list && is_start(first_line) => true,
        _ if has_list || next_is_list || Control::parse(first).is_some() => false,
        _ if is_named_so => true,
        // It may be an ID card or the name of a function, so look for more evidence.
        Ok(Command::Call(_)) | Err(_) => lines.take_while(|line| !line.contains('(')).any(is_start),
        Ok(_) => !first.to_uppercase().ends_with(" NIL") && !next_is_direction,
    }
}

/// Whether a line begins as a form does, or as a function and then its list of arguments.
fn begins_item(line: &str) -> bool {
    let mut words = line.split_whitespace();
    let is_list = |word: &str| word.starts_with(['(', '\'']) || word.eq_ignore_ascii_case("NIL");
    words.next().is_some_and(|word| word.contains('(')) || words.next().is_some_and(is_list)
}
