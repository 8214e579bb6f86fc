//! Which stretches of a deck the driver takes for program.

use super::{Refusal, refusal};
use crate::driver::{Item, Observer, Options, ReadOptions};
use crate::error::{Result, Severity};
use crate::executor::Machine;
use crate::job::{self, Input};
use crate::memory::Memory;
use crate::parser::{Node, Program, Shape};
use crate::read::{Class, Position};
use std::ops::{Range, RangeInclusive};

pub struct Token {
    pub class: Class,
    /// It is a `'` or a label, which only begins an expression.
    pub is_prefix: bool,
    /// Of its first and last characters.
    pub positions: RangeInclusive<Position>,
    /// For a parenthesis, its level.
    pub level: usize,
}

/// An expression that is in no list.
pub struct Expression {
    pub tokens: Vec<Token>,
    pub is_form: bool,
    /// It is the second half of a doublet.
    pub is_arguments: bool,
    /// It is given to COMMENT, or is a form that begins so, and its blanks are for people.
    pub is_comment: bool,
    /// The number of its packet, and each node's text, level and dot: all that layout must keep.
    tree: (usize, Vec<(String, u32, bool)>),
}

#[derive(Default)]
pub struct Reading {
    pub expressions: Vec<Expression>,
    packet: usize,
}

impl Reading {
    pub fn of(input: Input, options: &ReadOptions) -> std::result::Result<Reading, Refusal> {
        let mut reading = Reading::default();
        let options = Options { reading: options.clone(), ..Options::default() };
        let mut errors =
            job::survey(vec![input], &options, &mut reading).map_err(refusal)?.findings;
        errors.retain(|finding| matches!(finding.severity, Severity::Error(_)));
        if errors.is_empty() { Ok(reading) } else { Err(errors) }
    }

    pub fn is_same_program(&self, other: &Reading) -> bool {
        let trees = self.expressions.iter().map(|expression| &expression.tree);
        trees.eq(other.expressions.iter().map(|expression| &expression.tree))
    }
}

impl Observer for Reading {
    fn parsed(&mut self, _: &mut Machine, packet: usize, _: &Program) -> Result<()> {
        self.packet = packet;
        Ok(())
    }

    fn takes_items(&self) -> bool {
        true
    }

    fn entering(&mut self, machine: &mut Machine, item: Item, nodes: &[Node]) -> Result<()> {
        let memory = &machine.memory;
        let Some(program) = machine.programs.last() else { return Ok(()) };
        let function = match item {
            Item::Doublet(function, _) => function,
            Item::Form(form) => memory.split(form).map_or(form, |(function, _)| function),
        };
        for (index, &node) in nodes.iter().enumerate() {
            let end = node.brother(memory).map_or(program.tokens.len(), |next| next.token(memory));
            let tree = std::iter::once(node)
                .chain(program.descendants(memory, node))
                .filter(|node| node.shape(memory) != Shape::NullString)
                .map(|it| (program.node_text(memory, it), it.level(memory), it.is_dotted(memory)));
            self.expressions.push(Expression {
                tokens: tokens(memory, program, node.token(memory)..end),
                is_form: matches!(item, Item::Form(_)),
                is_arguments: index == 1,
                is_comment: memory.is_named(function, "COMMENT"),
                tree: (self.packet, tree.collect()),
            });
        }
        Ok(())
    }
}

fn tokens(memory: &Memory, program: &Program, indexes: Range<u32>) -> Vec<Token> {
    let source = &program.source;
    let token = |index| {
        let text = program.text(memory, program.tokens.get(memory, index));
        let has_level = source.is_parenthesis(memory, text.first);
        let first = source.position(memory, text.first)?;
        let last = source.position(memory, text.end() - 1)?;
        let class = source.syntax.class(memory.word(text.first));
        Some(Token {
            class,
            is_prefix: class == Class::Quote || source.syntax.is_label(memory.words(text)),
            positions: first..=last,
            level: if has_level { memory.word(text.end()) as usize } else { 0 },
        })
    };
    indexes.filter_map(token).collect()
}
