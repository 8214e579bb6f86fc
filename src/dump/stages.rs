//! `dump scan` and `dump parse`: what ISTKGN and IGTREE do, row by row as they do it.

use super::table::OrBlank;
use super::{Table, node_number};
use crate::driver::Observer;
use crate::error::Result;
use crate::executor::Machine;
use crate::memory::{Memory, Run};
use crate::parser::{self, Action, Link, Program};
use crate::read::Source;
use crate::scanner::{self, Look, Tokens};

/// A row for each character that ISTKGN looks at.
pub struct ScanDump(pub Table);

impl Observer for ScanDump {
    fn parsed(&mut self, machine: &mut Machine, packet: usize, program: &Program) -> Result<()> {
        let Program { source, tokens, .. } = program;
        let add =
            |memory: &Memory, tokens, look| self.add_row(memory, packet, source, tokens, look);
        scanner::replay(&mut machine.memory, source, *tokens, &machine.io.keywords, add);
        Ok(())
    }
}

impl ScanDump {
    pub fn new() -> ScanDump {
        ScanDump(Table::new(&[
            "packet",
            "address",
            "text",
            "case",
            "numchr",
            "level",
            "token",
            "second_token",
            "line",
            "column",
        ]))
    }

    fn add_row(
        &mut self,
        memory: &Memory,
        packet: usize,
        source: &Source,
        tokens: Tokens,
        Look { word, case, length, level, mut made }: Look,
    ) {
        // The look beyond the end of a program has no character.
        let is_character = source.run.contains(word);
        let text: String = memory.chars(Run { first: word, length: is_character.into() }).collect();
        let (line, column) = source.line_and_column(memory, word.min(source.run.end() - 1));
        let mut next_token = || OrBlank(made.next().map(|index| tokens.number(memory, index)));
        self.0.push(&[
            &packet,
            &(word - source.run.first + 1),
            &text,
            &(case as u8),
            &length,
            &level,
            &next_token(),
            &next_token(),
            &line,
            &(column + u32::from(!is_character)),
        ]);
    }
}

/// A row for each token that IGTREE takes.
pub struct ParseDump(pub Table);

impl Observer for ParseDump {
    fn parsed(&mut self, machine: &mut Machine, packet: usize, program: &Program) -> Result<()> {
        parser::replay(&mut machine.memory, program, |memory, program, index, action| {
            self.add_row(memory, packet, program, index, action)
        });
        Ok(())
    }
}

impl ParseDump {
    pub fn new() -> ParseDump {
        ParseDump(Table::new(&[
            "packet", "index", "token", "text", "level", "node", "link", "of", "dot", "line",
            "column",
        ]))
    }

    fn add_row(
        &mut self,
        memory: &Memory,
        packet: usize,
        program: &Program,
        index: u32,
        action: Action,
    ) {
        let (made, link, earlier, level) = match action {
            Action::Made(node, link) => {
                let (name, earlier) = match link {
                    Some(Link::SonOf(father)) => ("son", Some(father)),
                    Some(Link::BrotherOf(elder)) => ("brother", Some(elder)),
                    None => ("", None),
                };
                (Some(node), name, earlier, node.level(memory))
            }
            Action::Ended(list) => (None, "end", Some(list), list.level(memory)),
        };
        let number = |node: Option<_>| OrBlank(node.map(|_| node_number(program, node)));
        let text = program.text(memory, program.tokens.get(memory, index));
        let (line, column) = program.source.line_and_column(memory, text.first);
        self.0.push(&[
            &packet,
            &(index + 1),
            &program.tokens.number(memory, index),
            &memory.chars(text).collect::<String>(),
            &level,
            &number(made),
            &link,
            &number(earlier),
            &OrBlank(made.map(|node| u8::from(node.is_dotted(memory)))),
            &line,
            &column,
        ]);
    }
}
