//! `:code`, `:cells` and `:source`. With no name, each is about the last input.

use crate::driver::source_listing;
use crate::dump::{CellDump, CodeDump, Format, Written, definition};
use crate::error::Note;
use crate::executor::Machine;
use crate::memory::{Memory, Run};
use crate::parser::{Node, Program};
use crate::units::visible;

/// How many cells `:cells` shows.
pub const CELLS: usize = 200;

pub fn code(machine: &mut Machine, names: Vec<String>) -> Result<String, Note> {
    if names.is_empty() {
        return Err(Note::new("the last input neither defines nor calls a function of yours")
            .help("name one, as in `:code FACT`"));
    }
    let mut dump = CodeDump::new(names);
    dump.add_definitions(machine);
    Ok(dump.brief_table()?.render(Format::Table))
}

/// The defined functions that an input names.
pub fn functions_in(machine: &mut Machine, program: &Program) -> Vec<String> {
    let mut names: Vec<_> =
        program.nodes().map(|node| program.node_text(&machine.memory, node)).collect();
    names.sort();
    names.dedup();
    names.retain(|name| {
        machine.memory.find_atom(name).and_then(|it| definition(machine, it)).is_some()
    });
    names
}

pub fn cells_of(machine: &Machine, name: String) -> Result<String, Note> {
    let mut dump = CellDump::new(Some(name), CELLS);
    dump.look_up(machine);
    cells(&dump)
}

pub fn cells(dump: &CellDump) -> Result<String, Note> {
    let structure = dump.structure()?;
    let table = (!structure.cells.is_empty()).then(|| structure.table().render(Format::Table));
    let caveat = structure.caveat().map(|caveat| format!("{}\n", visible(&caveat)));
    Ok(table.into_iter().chain(caveat).collect())
}

/// The lines of a program that have any of these words.
pub fn source(memory: &Memory, program: &Program, words: Run) -> String {
    let lines = program.source.lines();
    let first = lines.partition_point(|(_, line)| line.end() <= words.first);
    let count = lines.partition_point(|(_, line)| line.first < words.end()) - first;
    // A line of levels has no number.
    let is_numbered = |line: &String| !line.starts_with("     ");
    let mut number = 0;
    let wanted = source_listing(memory, &program.source).into_iter().filter(|line| {
        number += usize::from(is_numbered(line));
        (first + 1..=first + count).contains(&number)
    });
    wanted.map(|line| format!("{}\n", visible(&line))).collect()
}

pub fn source_of(machine: &mut Machine, name: &str) -> Result<String, Note> {
    let lambda = machine.memory.find_atom(name).and_then(|atom| definition(machine, atom));
    let lambda =
        lambda.ok_or_else(|| Note::new(format!("{name} is not defined by a LAMBDA expression")))?;
    let memory = &machine.memory;
    // A definition that a program put together may still have a body that was written.
    let written = [lambda, memory.cadr(memory.cdr(lambda))]
        .into_iter()
        .find_map(|list| Written::of_list(machine, list));
    let Some(Written { program, node }) = written else {
        return Err(Note::new(format!("{name} was not read from a deck, and so has no source"))
            .help(format!("GET ({name} EXPR) prints its definition")));
    };
    let text = |node: Node| program.text(memory, program.token(memory, node));
    let last = program.descendants(memory, node).last().unwrap_or(node);
    Ok(source(memory, &program, Run::between(text(node).first, text(last).end())))
}
