//! Laying out a function's operations, and aiming its jumps.
//!
//! A jump that is taken costs more than one that is not, and ends a fused sequence. So what seldom
//! runs, such as the clause for the end of a list, is put *out of line*: in a section of its own,
//! after the rest of the function.

use super::code::{Code, Site};
use crate::executor::frame::Pc;
use crate::executor::run::Instruction;
use crate::executor::run::ops::{Op, Target};

/// A place among the operations, before the sections have been joined.
#[derive(Clone, Copy)]
struct Position {
    section: usize,
    offset: usize,
}

/// A section that has been left for another, and is to be gone on with.
pub struct Section(usize);

pub struct Assembler {
    sections: Vec<Vec<(Op, Site)>>,
    current: usize,
    /// Where each label has been put.
    labels: Vec<Option<Position>>,
    length: u32,
}

impl Assembler {
    pub fn new() -> Assembler {
        Assembler { sections: vec![Vec::new()], current: 0, labels: Vec::new(), length: 0 }
    }

    pub fn length(&self) -> u32 {
        self.length
    }

    pub fn push(&mut self, op: Op, site: Site) {
        self.sections[self.current].push((op, site));
        self.length += 1;
    }

    pub fn label(&mut self) -> Target {
        self.labels.push(None);
        Target(Pc(self.labels.len() as u32 - 1))
    }

    /// Puts a label before the next operation.
    pub fn place(&mut self, Target(label): Target) {
        let offset = self.sections[self.current].len();
        self.labels[label.0 as usize] = Some(Position { section: self.current, offset });
    }

    pub fn is_placed(&self, Target(label): Target) -> bool {
        self.labels[label.0 as usize].is_some()
    }

    /// Begins a section out of line. It must begin with a label, and end by leaving.
    pub fn begin_section(&mut self) -> Section {
        self.sections.push(Vec::new());
        Section(std::mem::replace(&mut self.current, self.sections.len() - 1))
    }

    pub fn return_to(&mut self, Section(section): Section) {
        self.current = section;
    }

    /// Adds the operations to the code, and gives the place of each label.
    pub fn finish(self, code: &mut Code) -> impl Fn(Target) -> Pc + use<> {
        let first = code.end().0 as usize;
        let mut next = first;
        let start = |section: &Vec<_>| {
            next += section.len();
            next - section.len()
        };
        let starts: Vec<usize> = self.sections.iter().map(start).collect();
        let labels = self.labels;
        let place = move |Target(label): Target| match labels[label.0 as usize] {
            Some(Position { section, offset }) => Pc((starts[section] + offset) as u32),
            None => unreachable!("every label that is used is placed"),
        };
        for (mut op, site) in self.sections.into_iter().flatten() {
            if let Some(target) = op.target_mut() {
                *target = Target(place(*target));
            }
            code.push(op, site);
        }
        match code.counts {
            None => Instruction::fuse(&mut code.instructions[first..]),
            Some(_) => Instruction::count(&mut code.instructions[first..]),
        }
        place
    }
}
