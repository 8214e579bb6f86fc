//! The listing, in the form of the manual's chapter VIII; or, under `--values`, one line a doublet.

use crate::error::{Error, Result};
use crate::executor::Machine;
use crate::item::Item;
use crate::library::shows_backtrace;
use crate::memory::{Memory, Value};
use crate::read::Source;
use crate::units::Carriage;

pub fn heading(machine: &mut Machine, text: &str) -> Result<()> {
    if machine.settings.values_only {
        return machine.io.finish_line(&machine.memory);
    }
    let begun = std::mem::replace(&mut machine.io.has_headings, true);
    machine.io.print_line(
        &machine.memory,
        if begun { Carriage::SkipLine } else { Carriage::NextLine },
        text,
    )
}

pub fn entry(machine: &mut Machine, item: Item) -> Result<()> {
    match item {
        _ if machine.settings.values_only => Ok(()),
        Item::Doublet(function, arguments) => {
            heading(machine, "FUNCTION EVALQUOTE HAS BEEN ENTERED, ARGUMENTS..")?;
            machine.io.print(&machine.memory, function)?;
            machine.io.print(&machine.memory, arguments)
        }
        Item::Form(form) => heading(machine, "FUNCTION EVAL HAS BEEN ENTERED, ARGUMENT..")
            .and_then(|()| machine.io.print(&machine.memory, form)),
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
    machine.io.print(&machine.memory, value)
}

pub fn error(machine: &mut Machine, error: &Error) -> Result<()> {
    if machine.settings.values_only {
        return machine.io.print_line(
            &machine.memory,
            Carriage::NextLine,
            &format!("ERROR {}", error.code),
        );
    }
    heading(machine, &format!("ERROR {} {}", error.code, error.code.text()))?;
    error.culprit.iter().try_for_each(|culprit| {
        machine.io.print_line(&machine.memory, Carriage::NextLine, culprit)
    })?;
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
    machine.io.print_line(
        &machine.memory,
        Carriage::NextLine,
        &format!("BACKTRACE ({})", names.join(" ")),
    )
}

pub fn end_of_packet(machine: &mut Machine) -> Result<()> {
    heading(machine, "END OF EVALQUOTE OPERATOR")
}

pub fn end_of_job(machine: &mut Machine) -> Result<()> {
    heading(machine, "END OF LISP JOB")
}

pub fn source(machine: &mut Machine, source: &Source) -> Result<()> {
    heading(machine, "SOURCE LISTING")?;
    source_listing(&machine.memory, source)
        .iter()
        .try_for_each(|line| machine.io.print_line(&machine.memory, Carriage::NextLine, line))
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
