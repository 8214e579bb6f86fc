//! The listing, in the form of the manual's chapter VIII; or, under `--values`, one line a doublet.

use super::explain;
use super::item::Item;
use crate::error::{Error, Result};
use crate::executor::Machine;
use crate::library::shows_backtrace;
use crate::memory::{Memory, Value};
use crate::read::Source;
use crate::units::Carriage;

/// Whether anything has been listed, so that a heading wants a blank line before it.
#[derive(Default)]
struct Begun(bool);

pub fn heading(machine: &mut Machine, text: &str) -> Result<()> {
    if machine.settings.values_only {
        return machine.finish_line();
    }
    let begun = std::mem::replace(&mut machine.host_state::<Begun>().0, true);
    machine.print_line(if begun { Carriage::SkipLine } else { Carriage::NextLine }, text)
}

pub fn entry(machine: &mut Machine, item: Item) -> Result<()> {
    match item {
        _ if machine.settings.values_only => Ok(()),
        Item::Doublet(function, arguments) => {
            heading(machine, "FUNCTION EVALQUOTE HAS BEEN ENTERED, ARGUMENTS..")?;
            machine.print(function)?;
            machine.print(arguments)
        }
        Item::Form(form) => heading(machine, "FUNCTION EVAL HAS BEEN ENTERED, ARGUMENT..")
            .and_then(|()| machine.print(form)),
    }
}

pub fn value(machine: &mut Machine, item: Item, value: Value) -> Result<()> {
    heading(
        machine,
        if matches!(item, Item::Form(_)) {
            "END OF EVAL, VALUE IS.."
        } else {
            "END OF EVALQUOTE, VALUE IS.."
        },
    )?;
    machine.print(value)
}

pub fn error(machine: &mut Machine, error: &Error) -> Result<()> {
    if machine.settings.values_only {
        return machine.print_line(Carriage::NextLine, &format!("ERROR {}", error.code));
    }
    heading(machine, &format!("ERROR {} {}", error.code, error.code.text()))?;
    error.culprit.iter().try_for_each(|culprit| machine.print_line(Carriage::NextLine, culprit))?;
    let Some(backtrace) = error
        .backtrace
        .as_ref()
        .filter(|backtrace| !backtrace.latest.is_empty() && shows_backtrace(machine))
    else {
        return Ok(());
    };
    let mut names: Vec<&str> = backtrace.calls().map(|call| call.function.as_str()).collect();
    if backtrace.elided > 0 {
        names.insert(backtrace.latest.len(), "...");
    }
    machine.print_line(Carriage::NextLine, &format!("BACKTRACE ({})", names.join(" ")))
}

/// An error that ERRORSET caught and was asked to show. It is no doublet's line.
pub fn caught_error(machine: &mut Machine, caught: &Error) -> Result<()> {
    let listed = if machine.settings.values_only { Ok(()) } else { error(machine, caught) };
    explain::error(machine, caught.clone());
    listed
}

pub fn end_of_packet(machine: &mut Machine) -> Result<()> {
    heading(machine, "END OF EVALQUOTE OPERATOR")
}

pub fn end_of_job(machine: &mut Machine) -> Result<()> {
    heading(machine, "END OF LISP JOB")
}

pub fn source(machine: &mut Machine, source: &Source) -> Result<()> {
    heading(machine, "SOURCE LISTING")?;
    source_listing(machine, source)
        .iter()
        .try_for_each(|line| machine.print_line(Carriage::NextLine, line))
}

/// The source as ISPACE holds it: each line with its number, and under it the level of each
/// parenthesis. A level of several digits is written downward.
pub fn source_listing(memory: &Memory, source: &Source) -> Vec<String> {
    let mut lines = Vec::new();
    for (number, run) in source.lines() {
        let (text, levels): (String, Vec<_>) = source
            .characters(memory, run)
            .map(|(character, level)| (character, level.map(|level| level.to_string())))
            .unzip();
        lines.push(format!("{number:5}  {text}").trim_end().to_owned());
        for row in 0..levels.iter().flatten().map(String::len).max().unwrap_or(0) {
            let digit = |level: &Option<String>| {
                level.as_ref().and_then(|level| level.chars().nth(row)).unwrap_or(' ')
            };
            lines.push(format!(
                "       {}",
                levels.iter().map(digit).collect::<String>().trim_end()
            ));
        }
    }
    lines
}
