//! The store of translated code: the operations, their sites, and the translations that they make up.

use super::assembler::Assembler;
use super::counts::Counts;
use super::site::{Prog, Site, Variable};
use super::step::Step;
use super::table::{Id, Table};
use crate::executor::frame::{ARGUMENTS, Entry, Pc};
use crate::executor::run::Instruction;
use crate::executor::run::ops::{Call, CalleeId, Continue, Halt, Op};
use crate::executor::variables::{NameBits, NameFilter, Specials};
use crate::memory::{Memory, Value};

/// What a `Call` calls, and with how many arguments.
#[derive(Clone, Copy)]
pub struct Callee {
    pub function: Value,
    pub count: u32,
}

pub struct Translation {
    pub entry: Entry,
    /// Its operations. Only a resumed call has some before its entry.
    pub first: Pc,
    pub end: Pc,
    /// The function's name, for backtraces.
    pub name: Option<String>,
    /// `None` unless it is compiled code.
    pub specials: Option<Specials>,
}

/// A function that was lately applied.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Recent {
    lambda: Value,
    /// The count of collections then. After another, the same cell may be another function.
    collections: u64,
    epoch: u32,
    entry: Entry,
}

const RECENT_FUNCTIONS: usize = 512;
const NOT_RECENT: Recent = Recent {
    lambda: Value::NIL,
    collections: u64::MAX,
    epoch: 0,
    entry: Entry { pc: Pc::HALT, frame_size: ARGUMENTS, parameters: 0 },
};

pub struct Code {
    pub(super) instructions: Vec<Instruction>,
    /// One for each instruction.
    sites: Vec<Site>,
    pub(super) variables: Table<Variable>,
    pub(super) steps: Table<Step>,
    pub(super) progs: Table<Prog>,
    pub(super) callees: Vec<Callee>,
    pub(super) translations: Vec<Translation>,
    pub(super) name_bits: NameBits,
    /// A cache by address, so that the inner loop can call a functional argument.
    recent: Box<[Recent; RECENT_FUNCTIONS]>,
    epoch: u32,
    /// With more operations than this, the dead ones are worth clearing out.
    pub(super) limit: usize,
    pub(super) assembler: Assembler,
    pub(super) counts: Option<Counts>,
}

impl Code {
    pub(super) const FIRST_LIMIT: usize = 64 << 10;

    pub fn new() -> Code {
        let fixed: [Op; Pc::FIRST_TRANSLATED.0 as usize] =
            [Halt {}.into(), Halt {}.into(), Continue {}.into()];
        Code {
            instructions: fixed.map(Instruction::new).into(),
            sites: vec![Site::NOWHERE; fixed.len()],
            variables: Table::default(),
            steps: Table::default(),
            progs: Table::default(),
            callees: Vec::new(),
            translations: Vec::new(),
            name_bits: NameBits::default(),
            recent: Box::new([NOT_RECENT; RECENT_FUNCTIONS]),
            epoch: 1,
            limit: Code::FIRST_LIMIT,
            assembler: Assembler::default(),
            counts: Counts::if_asked_for(),
        }
    }

    pub(super) fn clear(&mut self) {
        self.write_counts();
        self.instructions.truncate(Pc::FIRST_TRANSLATED.0 as usize);
        self.sites.truncate(Pc::FIRST_TRANSLATED.0 as usize);
        self.variables.clear();
        self.steps.clear();
        self.progs.clear();
        self.callees.clear();
        self.translations.clear();
        self.name_bits = NameBits::default();
        self.epoch += 1;
    }

    pub(super) fn push(&mut self, op: Op, site: Site) {
        self.instructions.push(Instruction::new(op));
        self.sites.push(site);
    }

    pub(super) fn end(&self) -> Pc {
        Pc(self.instructions.len() as u32)
    }

    /// Changes whenever the translations are dropped, and the atoms' cached meanings with them.
    #[inline]
    pub fn epoch(&self) -> u32 {
        self.epoch
    }

    #[inline]
    pub fn instructions(&self) -> &[Instruction] {
        &self.instructions
    }

    /// The number of the instruction that the processor has at an address.
    #[inline]
    pub fn pc_at(&self, address: usize) -> Pc {
        Pc(((address - self.instructions.as_ptr().addr()) / size_of::<Instruction>()) as u32)
    }

    /// The site of the operation before `pc`: the one being done, or the call to return from.
    #[inline]
    pub fn site(&self, pc: Pc) -> &Site {
        &self.sites[pc.0 as usize - 1]
    }

    /// The variables at that site, in the order of the a-list.
    #[inline]
    pub fn variables_at(&self, pc: Pc) -> impl Iterator<Item = &Variable> {
        self.variables_from(self.site(pc).variables)
    }

    #[inline]
    pub(super) fn variables_from(
        &self,
        mut next: Option<Id<Variable>>,
    ) -> impl Iterator<Item = &Variable> {
        std::iter::from_fn(move || {
            let variable = &self.variables[next?];
            next = variable.outer;
            Some(variable)
        })
    }

    /// What a call from that site adds to the filter of unpublished names.
    #[inline]
    pub fn names_at(&self, pc: Pc) -> NameFilter {
        self.names_from(self.site(pc).variables)
    }

    #[inline]
    pub(super) fn names_from(&self, innermost: Option<Id<Variable>>) -> NameFilter {
        innermost.map_or(NameFilter::CALL, |id| self.variables[id].names)
    }

    #[inline]
    pub fn variable(&self, id: Id<Variable>) -> Variable {
        self.variables[id]
    }

    /// The variable of that name at a site. `bit` is the name's, by which most are ruled out at once.
    #[inline]
    pub fn variable_at(&self, pc: Pc, name: Value, bit: NameFilter) -> Option<&Variable> {
        self.variables_at(pc).take_while(|it| it.names.intersects(bit)).find(|it| it.name == name)
    }

    /// Whether two names may have the same bit of a filter.
    #[inline]
    pub fn has_shared_bits(&self) -> bool {
        self.name_bits.are_shared()
    }

    pub fn prog_at(&self, pc: Pc) -> Option<&Prog> {
        self.site(pc).prog.map(|id| &self.progs[id])
    }

    pub fn step(&self, id: Id<Step>) -> Step {
        self.steps[id]
    }

    /// The translation that has the operation before `pc`.
    pub fn translation_at(&self, pc: Pc) -> Option<&Translation> {
        self.translations[..self.translations.partition_point(|it| it.first < pc)].last()
    }

    pub fn name_of(&self, entry: Entry) -> Option<&str> {
        self.translation_at(Pc(entry.pc.0 + 1))?.name.as_deref()
    }

    /// The operations of a function, each with the `Pc` that follows it, which leads to its site.
    pub(super) fn operations(&self, entry: Entry) -> impl Iterator<Item = (Pc, &Op)> {
        let end = self.translation_at(Pc(entry.pc.0 + 1)).map_or(entry.pc, |it| it.end);
        (entry.pc.0..end.0).map(|pc| (Pc(pc + 1), self.instructions[pc as usize].op()))
    }

    pub fn callee(&self, id: CalleeId) -> Callee {
        self.callees[id.0 as usize]
    }

    /// Replaces the call before `pc` by itself, linked.
    pub fn link(&mut self, pc: Pc, linked: Call) {
        self.instructions[pc.0 as usize - 1].link(linked);
    }

    #[inline]
    fn recent_index(lambda: Value) -> usize {
        // A cell has an even address.
        lambda.address().number() as usize / 2 % RECENT_FUNCTIONS
    }

    #[inline]
    pub fn recent_entry(&self, lambda: Value, memory: &Memory) -> Option<Entry> {
        let recent = &self.recent[Code::recent_index(lambda)];
        let holds =
            recent.collections == memory.statistics.collections && recent.epoch == self.epoch;
        (recent.lambda == lambda && holds).then_some(recent.entry)
    }

    #[inline]
    pub fn note_recent(&mut self, lambda: Value, entry: Entry, memory: &Memory) {
        let collections = memory.statistics.collections;
        self.recent[Code::recent_index(lambda)] =
            Recent { lambda, collections, epoch: self.epoch, entry };
    }
}
