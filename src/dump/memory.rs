//! The map of ISPACE, and its raw words.

use super::Table;
use crate::executor::Machine;
use crate::memory::{Address, Run};
use std::rc::Rc;

/// A stretch of ISPACE, and the packet whose it is, if any.
struct Region {
    name: String,
    packet: Option<usize>,
    run: Run,
    /// Whether it is one of the contiguous runs within free storage.
    is_within_storage: bool,
}

/// The regions of ISPACE, and the runs within free storage, in order of address.
fn memory_map(machine: &Machine) -> Vec<Region> {
    let region = |name: &str, packet, run, is_within_storage| Region {
        name: name.into(),
        packet,
        run,
        is_within_storage,
    };
    let mut map: Vec<Region> =
        machine.memory.regions().map(|(name, run)| region(name, None, run, false)).collect();
    map.extend(
        machine
            .io
            .keywords
            .tables
            .iter()
            .map(|&(number, run)| region(&format!("keyword table {number}"), None, run, true)),
    );
    for (packet, program) in (1..).zip(&machine.programs) {
        let runs = [
            ("source", program.source.run),
            ("tokens", program.tokens.run),
            ("tree", program.tree),
        ];
        map.extend(
            runs.into_iter()
                .filter(|(_, run)| run.length > 0)
                .map(|(name, run)| region(name, Some(packet), run, true)),
        );
    }
    map.sort_by_key(|region| region.run.first);
    map
}

pub fn map_table(machine: &Machine) -> Table {
    let mut table = Table::new(&["first", "last", "words", "region", "packet", "within"]);
    for Region { name, packet, run, is_within_storage } in memory_map(machine) {
        let packet = packet.map(|packet| packet.to_string()).unwrap_or_default();
        table.push(&[
            &run.first,
            &(run.end() - 1),
            &run.length,
            &name,
            &packet,
            &if is_within_storage { "free storage" } else { "" },
        ]);
    }
    table
}

/// The map, and then how much is in use. Those words lie scattered, and so have no addresses.
pub fn map_after_run(machine: &mut Machine) -> Table {
    let mut table = map_table(machine);
    let map = memory_map(machine);
    let runs = map.iter().filter(|region| region.is_within_storage);
    let in_runs: u32 = runs.map(|region| region.run.length).sum();
    let memory = &mut machine.memory;
    let most = memory.statistics.storage_high_water.max(memory.words_in_use());
    let deepest = memory.stack_high_water();
    let parts = map.iter().filter(|region| region.name == "free storage");
    let free = parts.map(|region| region.run.length).sum::<u32>() - memory.words_in_use();
    memory.collect();
    let amounts = [
        (memory.words_in_use().saturating_sub(in_runs), "live cells and atoms", "free storage"),
        (memory.statistics.reclaimed, "garbage", "free storage"),
        (free, "free", "free storage"),
        (most, "high-water mark", "free storage"),
        (deepest, "high-water mark", "push-down list"),
    ];
    for (words, name, within) in amounts {
        table.push(&[&"", &"", &words, &name, &"", &within]);
    }
    table
}

/// The words from `first` to `last`, as the pieces of one table.
pub fn word_tables(
    machine: &Machine,
    first: u32,
    last: u32,
) -> Result<impl Iterator<Item = Table> + Clone, String> {
    const PIECE: u32 = 4096;
    if last > machine.memory.size() {
        return Err(format!("ISPACE ends at word {}, before {last}", machine.memory.size()));
    }
    let map = Rc::new(memory_map(machine));
    let starts = (first..=last).step_by(PIECE as usize);
    Ok(starts.map(move |start| word_table(machine, &map, start, last.min(start + PIECE - 1))))
}

/// Words that are stored characters are shown as text too.
fn word_table(machine: &Machine, map: &[Region], first: u32, last: u32) -> Table {
    let mut table = Table::new(&["address", "word", "region", "text"]);
    for address in (first..=last).map(Address::new) {
        let before = &map[..map.partition_point(|region| region.run.first <= address)];
        let latest = before.last().filter(|region| region.run.contains(address));
        let region = latest
            .or_else(|| map.iter().find(|region| region.run.contains(address)))
            .map_or("", |region| &region.name);
        let source = latest
            .and_then(|region| region.packet)
            .filter(|_| region == "source")
            .map(|packet| &machine.programs[packet - 1].source);
        let is_character = source.is_some_and(|source| !source.is_level(&machine.memory, address))
            || region.starts_with("keyword");
        let text: String = machine
            .memory
            .chars(Run { first: address, length: is_character.into() })
            .filter(|character| !character.is_control())
            .collect();
        table.push(&[&address, &machine.memory.word(address), &region, &text]);
    }
    table
}
