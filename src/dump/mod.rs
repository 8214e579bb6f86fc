//! Table dumps: what each stage has left in ISPACE. `docs/dumps.md` describes the columns.

mod boxes;
mod cells;
mod code;
mod drawing;
mod memory;
mod profile;
mod stages;
mod steps;
mod table;
mod tape;
mod text;
mod written;

pub use cells::{Cell, CellDump, Pointer, Structure};
pub use code::{CodeDump, definition};
pub use drawing::{Drawing, Medium};
pub use memory::{map_after_run, map_table, word_tables};
pub use profile::Profile;
pub use stages::{ParseDump, ScanDump};
pub use steps::{
    Alist, Event, Locator, Pair, Selection, Step, StepTable, Viewer, Watcher, alist_text,
};
pub use table::{Format, Table, guard_against_formula};
pub use tape::TapeTable;
pub use text::{cut, cut_short, doublet_text};
pub use written::{Position, Written};

use crate::driver::{Observer, source_listing};
use crate::error::Result;
use crate::executor::Machine;
use crate::library::all_tables;
use crate::memory::{Memory, Run};
use crate::parser::{Node, Program};
use crate::read::Source;
use crate::scanner::Tokens;
use crate::units::visible;

/// The token table and the tree table of every packet.
pub struct Tables {
    pub tokens: Option<Table>,
    pub tree: Option<Table>,
    /// Take the tokens as ISTKGN leaves them.
    pub is_phase_one: bool,
}

impl Tables {
    pub fn new(tokens: bool, tree: bool) -> Tables {
        const TOKENS: &[&str] = &[
            "packet", "index", "token", "address", "length", "location", "table", "mark", "text",
            "line", "column",
        ];
        const TREE: &[&str] =
            &["packet", "address", "token", "text", "son", "brother", "level", "dot"];
        Tables {
            tokens: tokens.then(|| Table::new(TOKENS)),
            tree: tree.then(|| Table::new(TREE)),
            is_phase_one: false,
        }
    }

    /// Whichever tables were asked for.
    pub fn render(&self, format: Format) -> String {
        self.tokens.iter().chain(&self.tree).map(|table| table.render(format)).collect()
    }

    fn add_tokens(&mut self, memory: &Memory, packet: usize, source: &Source, tokens: Tokens) {
        let Some(table) = &mut self.tokens else { return };
        for index in 0..tokens.len() {
            let number = tokens.number(memory, index);
            let token = tokens.get(memory, index);
            let text: String = memory.chars(tokens.text(token)).collect();
            let (line, column) = source.line_and_column(memory, tokens.text(token).first);
            let keyword = token.keyword;
            table.push(&[
                &packet,
                &(index + 1),
                &number,
                &token.address,
                &token.length,
                &keyword.location,
                &keyword.table,
                &token.mark,
                &text,
                &line,
                &column,
            ]);
        }
    }
}

impl Observer for Tables {
    fn tokens_made(&mut self, memory: &Memory, packet: usize, source: &Source, tokens: Tokens) {
        if self.is_phase_one {
            self.add_tokens(memory, packet, source, tokens);
        }
    }

    fn parsed(&mut self, machine: &mut Machine, packet: usize, program: &Program) -> Result<()> {
        if !self.is_phase_one {
            self.add_tokens(&machine.memory, packet, &program.source, program.tokens);
        }
        let Some(table) = &mut self.tree else { return Ok(()) };
        for node in program.nodes() {
            let [address, son, brother] =
                [Some(node), node.son(&machine.memory), node.brother(&machine.memory)]
                    .map(|node| node_number(program, node));
            let token = program.tokens.number(&machine.memory, node.token(&machine.memory));
            let text = program.node_text(&machine.memory, node);
            table.push(&[
                &packet,
                &address,
                &token,
                &text,
                &son,
                &brother,
                &node.level(&machine.memory),
                &u8::from(node.is_dotted(&machine.memory)),
            ]);
        }
        Ok(())
    }
}

/// A node's address counted from 1 at the start of its tree, which is the same in every run.
pub fn node_number(program: &Program, node: Option<Node>) -> u32 {
    node.map_or(0, |node| node.address() - program.tree.first + 1)
}

/// The source of every packet, as a listing or word by word.
pub enum SourceDump {
    Listing(String),
    Words(Table),
}

impl SourceDump {
    pub fn new(format: Format) -> SourceDump {
        match format {
            Format::Table => SourceDump::Listing(String::new()),
            Format::Csv => SourceDump::Words(Table::new(&[
                "packet", "address", "word", "kind", "text", "line", "column",
            ])),
        }
    }
}

impl Observer for SourceDump {
    fn parsed(
        &mut self,
        machine: &mut Machine,
        packet: usize,
        Program { source, .. }: &Program,
    ) -> Result<()> {
        let table = match self {
            SourceDump::Words(table) => table,
            SourceDump::Listing(listing) => {
                listing
                    .push_str(&format!("{}PACKET {packet}\n", if packet > 1 { "\n" } else { "" }));
                listing.extend(
                    source_listing(&machine.memory, source)
                        .into_iter()
                        .map(|line| format!("{}\n", visible(&line))),
                );
                return Ok(());
            }
        };
        for address in source.run.addresses() {
            let is_level = source.is_level(&machine.memory, address);
            let text: String = machine
                .memory
                .chars(Run { first: address, length: u32::from(!is_level) })
                .collect();
            let kind = if is_level { "level" } else { "character" };
            let (line, column) = source.line_and_column(&machine.memory, address);
            table.push(&[
                &packet,
                &(address - source.run.first + 1),
                &machine.memory.word(address),
                &kind,
                &text,
                &line,
                &column,
            ]);
        }
        Ok(())
    }
}

/// All nine keyword tables.
pub fn keywords() -> Table {
    let mut dump =
        Table::new(&["table", "location", "text", "kind", "library", "arguments", "help"]);
    for (library, table) in all_tables() {
        for (location, row) in (1..).zip(table.rows()) {
            dump.push(&[
                &table.number,
                &location,
                &row.name,
                &row.indicator.name(),
                &library.name,
                &row.arity_range(),
                &row.help,
            ]);
        }
    }
    dump
}
