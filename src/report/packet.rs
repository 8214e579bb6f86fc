//! The words of ISPACE that the page shows, as JSON.

use crate::executor::Machine;
use crate::library;
use crate::memory::{Memory, Run};
use crate::parser::Program;
use crate::read::Class;
use serde_json::{Value as Json, json};

fn stored(memory: &Memory, run: Run) -> Json {
    json!({ "first": run.first.number(), "words": memory.words(run) })
}

/// A packet's source, tokens and tree. `initial` is its token array as ISTKGN left it.
pub fn packet(machine: &Machine, program: &Program, initial: &[i32]) -> Json {
    let Program { source, tokens, tree, .. } = program;
    let of_class = |class| -> String {
        ('!'..='~').filter(|&character| source.syntax.class(character as i32) == class).collect()
    };
    let lines: Vec<_> =
        source.lines().iter().map(|(line, run)| (*line, run.first - source.run.first)).collect();
    // Two digits cannot give the length of a long string.
    let overlong = (0..tokens.len()).filter_map(|index| {
        let token = tokens.get(&machine.memory, index);
        let length = program.text(&machine.memory, token).length;
        (length > token.length).then_some((index, length))
    });
    let mut packet = json!({
        "lines": lines,
        "lefts": of_class(Class::Left),
        "rights": of_class(Class::Right),
        "width": tokens.width(),
        "initial": initial,
        "overlong": overlong.collect::<Vec<_>>(),
        "tables": machine.io.keywords.tables.len(),
    });
    for (name, run) in [("source", source.run), ("tokens", tokens.run), ("tree", *tree)] {
        packet[name] = stored(&machine.memory, run);
    }
    packet
}

pub fn regions(memory: &Memory) -> Json {
    let region = |(name, run): (&str, Run)| json!({ "name": name, "first": run.first.number(), "length": run.length });
    memory.regions().map(region).collect()
}

/// The keyword tables in the order in which they were stored, each with its rows' kind and help.
pub fn keyword_tables(machine: &Machine) -> Json {
    let described = machine.io.keywords.tables.iter().filter_map(|&(number, run)| {
        let table =
            library::tables_in_force(machine.library).find(|table| table.number == number)?;
        let mut json = stored(&machine.memory, run);
        json["number"] = number.into();
        json["title"] = table.title.into();
        json["rows"] = table.rows().map(|row| json!([row.indicator.name(), row.help])).collect();
        Some(json)
    });
    described.collect()
}
