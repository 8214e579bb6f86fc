//! The words of ISPACE that the page shows.

use super::data::{KeywordTable, Packet, ParseRow, Region, ScanRow, Stages, Words};
use super::parts::parts;
use crate::executor::Machine;
use crate::library;
use crate::memory::{Memory, Run};
use crate::parser::{self, Action, Link, Program};
use crate::read::Class;
use crate::scanner::{self, Look};

/// A packet's source, tokens and tree. It is taken to be made of doublets.
pub fn packet(machine: &Machine, program: &Program, deck: usize, stages: Stages) -> Packet {
    let memory = &machine.memory;
    let Program { source, tokens, tree, .. } = program;
    let of_class = |class| {
        ('!'..='~').filter(|&character| source.syntax.class(character as i32) == class).collect()
    };
    let lines = source.lines().into_iter().map(|(line, run)| (line, run.first - source.run.first));
    let overlong = (0..tokens.len()).filter_map(|index| {
        let token = tokens.get(memory, index);
        let length = program.text(memory, token).length;
        (length > token.length).then_some((index as usize, length))
    });
    let is_translation = source.deck.as_ref().is_some_and(|deck| deck.origin.is_some());
    Packet {
        deck,
        lines: lines.collect(),
        lefts: of_class(Class::Left),
        rights: of_class(Class::Right),
        width: tokens.width() as usize,
        tables: machine.io.keywords.tables.len(),
        source: Words::of(memory, source.run),
        tokens: Words::of(memory, tokens.run),
        tree: Words::of(memory, *tree),
        stages,
        overlong: overlong.collect(),
        origins: if is_translation { origins(memory, program) } else { Vec::new() },
        parts: parts(memory, program, 2),
        is_cut: false,
    }
}

/// Has the scanner and the parser go over a packet again, and takes down what they do.
pub fn stages(machine: &mut Machine, program: &Program, initial: Vec<i32>) -> Stages {
    let mut scan = Vec::new();
    let add = |_: &Memory, _, Look { length, case, made, .. }| {
        scan.push(ScanRow { length, case, made: made.len() as u8 })
    };
    scanner::replay(
        &mut machine.memory,
        &program.source,
        program.tokens,
        &machine.io.keywords,
        add,
    );
    let mut parse = Vec::new();
    parser::replay(&mut machine.memory, program, |_, _, _, action| {
        parse.push(match action {
            Action::Made(_, None) => ParseRow::First,
            Action::Made(_, Some(Link::SonOf(node))) => ParseRow::SonOf(program.index_of(node)),
            Action::Made(_, Some(Link::BrotherOf(node))) => {
                ParseRow::BrotherOf(program.index_of(node))
            }
            Action::Ended(node) => ParseRow::Ended(program.index_of(node)),
        })
    });
    Stages { scan, initial, parse }
}

fn origins(memory: &Memory, program: &Program) -> Vec<[u32; 3]> {
    let origin = |node| match program.place(memory, node) {
        Some(place) => {
            [place.line, place.column, place.excerpt[place.marked].chars().count() as u32]
        }
        None => [1, 1, 0],
    };
    program.nodes().map(origin).collect()
}

pub fn regions(memory: &Memory) -> Vec<Region> {
    let region =
        |(name, run): (_, Run)| Region { name, first: run.first.number(), length: run.length };
    memory.regions().map(region).collect()
}

/// In the order in which they were stored.
pub fn keyword_tables(machine: &Machine) -> Vec<KeywordTable> {
    let described = machine.io.keywords.tables.iter().filter_map(|&(number, run)| {
        let table =
            library::tables_in_force(machine.library).find(|table| table.number == number)?;
        let rows = table.rows().map(|row| (row.indicator.name(), row.help)).collect();
        Some(KeywordTable {
            number,
            title: table.title,
            entries: Words::of(&machine.memory, run),
            rows,
        })
    });
    described.collect()
}
