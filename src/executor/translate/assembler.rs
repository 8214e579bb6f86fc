//! Laying out a function's operations, and aiming its jumps.
//!
//! A jump that is taken costs more than one that is not, and ends a fused sequence. So what seldom
//! runs, such as the clause for the end of a list, is put *out of line*: in a section of its own,
//! after the rest of the function.

use super::site::Site;
use crate::executor::frame::Pc;
use crate::executor::run::ops::{Op, Target};

/// A section that has been left for another, and is to be gone on with.
pub struct Section(Position);

/// A place among the operations, before the sections have been joined.
#[derive(Clone, Copy, Default)]
struct Position {
    section: u32,
    offset: u32,
}

/// `Code` keeps one between translations, since EVAL may make a great many small ones.
#[derive(Default)]
pub struct Assembler {
    operations: Vec<(Position, Op, Site)>,
    next: Position,
    /// How long each section that has ended is; once they are joined, where each begins.
    sections: Vec<u32>,
    /// Where each label has been put.
    labels: Vec<Option<Position>>,
}

impl Assembler {
    pub fn clear(&mut self) {
        self.operations.clear();
        self.next = Position::default();
        self.sections.clear();
        self.sections.push(0);
        self.labels.clear();
    }

    pub fn length(&self) -> u32 {
        self.operations.len() as u32
    }

    pub fn push(&mut self, op: Op, site: Site) {
        self.operations.push((self.next, op, site));
        self.next.offset += 1;
    }

    pub fn label(&mut self) -> Target {
        self.labels.push(None);
        Target(Pc(self.labels.len() as u32 - 1))
    }

    /// Puts a label before the next operation.
    pub fn place(&mut self, Target(label): Target) {
        self.labels[label.0 as usize] = Some(self.next);
    }

    pub fn is_placed(&self, Target(label): Target) -> bool {
        self.labels[label.0 as usize].is_some()
    }

    /// Begins a section out of line. It must begin with a label, and end by leaving.
    pub fn begin_section(&mut self) -> Section {
        let start = Position { section: self.sections.len() as u32, offset: 0 };
        self.sections.push(0);
        Section(std::mem::replace(&mut self.next, start))
    }

    /// Ends the section, and goes on with the one before.
    pub fn return_to(&mut self, Section(position): Section) {
        self.sections[self.next.section as usize] = self.next.offset;
        self.next = position;
    }

    /// Joins the sections, to begin at `first`, and gives each operation in turn to `add`.
    pub fn finish(&mut self, Pc(first): Pc, mut add: impl FnMut(Op, Site)) {
        self.sections[0] = self.next.offset;
        let mut start = first;
        for section in &mut self.sections {
            let length = std::mem::replace(section, start);
            start += length;
        }
        if self.sections.len() > 1 {
            self.operations.sort_by_key(|(position, ..)| position.section);
        }
        for &(_, mut op, site) in &self.operations {
            if let Some(target) = op.target_mut() {
                *target = Target(self.place_of(*target));
            }
            add(op, site);
        }
    }

    /// Where a label is once the sections have been joined.
    pub fn place_of(&self, Target(label): Target) -> Pc {
        let position = self.labels[label.0 as usize].expect("every label that is used is placed");
        Pc(self.sections[position.section as usize] + position.offset)
    }
}
