//! The store of translated code: the operations, their sites, and the translations that they make up.

use super::assembler::Assembler;
use super::counts::Counts;
use super::dependents::Dependents;
use super::recent::{Recent, Sightings};
use super::site::{Prog, Site, Variable};
use super::step::Step;
use super::table::{Id, IdTable};
use crate::executor::frame::{Entry, Pc};
use crate::executor::run::Instruction;
use crate::executor::run::ops::{CalleeId, Continue, Halt, Op};
use crate::executor::variables::{NameBits, NameFilter, Specials};
use crate::memory::{Address, Value};
use rustc_hash::{FxHashMap, FxHashSet};

/// What a `Call` calls, and with how many arguments. An EXPR is called by its name, so that to
/// define it again need only unlink the call.
#[derive(Clone, Copy)]
pub struct Callee {
    pub function: Value,
    pub count: u32,
}

pub struct Translation {
    /// The LAMBDA expression, form or suspended call that it was made from.
    pub source: Value,
    pub entry: Entry,
    /// Its operations. Only a resumed call has some before its entry.
    pub first: Pc,
    pub end: Pc,
    /// The function's name, for backtraces.
    pub name: Option<String>,
    /// `None` unless it is compiled code.
    pub specials: Option<Specials>,
    /// The calls that are linked to it, each by the `Pc` that follows it.
    pub callers: Vec<Pc>,
    /// The earliest frame that has been seen to return to it. That frame may have ended since.
    pub earliest_return: Option<Address>,
}

pub struct Code {
    pub(super) instructions: Vec<Instruction>,
    /// One for each instruction.
    sites: Vec<Site>,
    pub(super) variables: IdTable<Variable>,
    pub(super) steps: IdTable<Step>,
    pub(super) progs: IdTable<Prog>,
    pub(super) callees: Vec<Callee>,
    pub(super) translations: IdTable<Translation>,
    /// The translations that have relied on each name's meaning, and on each cell.
    pub(super) by_name: Dependents<Id<Translation>>,
    pub(super) by_cell: Dependents<Id<Translation>>,
    /// The EXPRs for whose arguments a frame has been seen to wait.
    pub(super) awaited_names: FxHashSet<Value>,
    pub(super) name_bits: NameBits,
    pub recent_functions: Recent,
    pub recent_forms: Recent,
    pub sightings: Sightings,
    epoch: u32,
    /// With more operations than this, the dead ones are worth clearing out.
    pub(super) limit: usize,
    pub(super) assembler: Assembler,
    /// The calls of macros that the translator has met, and has no expansion for.
    pub(super) unexpanded: Vec<Value>,
    /// The variable that each name stands for, where the translator has got to.
    pub(super) in_scope: FxHashMap<Value, Id<Variable>>,
    pub(super) counts: Option<Counts>,
}

impl Code {
    pub fn new() -> Code {
        let fixed: [Op; Pc::FIRST_TRANSLATED.0 as usize] =
            [Halt {}.into(), Halt {}.into(), Continue {}.into()];
        Code {
            instructions: fixed.map(Instruction::new).into(),
            sites: vec![Site::NOWHERE; fixed.len()],
            variables: IdTable::default(),
            steps: IdTable::default(),
            progs: IdTable::default(),
            callees: Vec::new(),
            translations: IdTable::default(),
            by_name: Dependents::new(),
            by_cell: Dependents::new(),
            awaited_names: FxHashSet::default(),
            name_bits: NameBits::default(),
            recent_functions: Recent::new(),
            recent_forms: Recent::new(),
            sightings: Sightings::new(),
            epoch: 1,
            limit: 0,
            assembler: Assembler::default(),
            unexpanded: Vec::new(),
            in_scope: FxHashMap::default(),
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
        self.by_name.clear();
        self.by_cell.clear();
        self.awaited_names.clear();
        self.recent_functions.clear();
        self.recent_forms.clear();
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

    /// Changes whenever all the translations are dropped, and the atoms' cached meanings with them.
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

    /// The steps at a site, from the innermost out.
    pub fn steps_at(&self, pc: Pc) -> impl Iterator<Item = Id<Step>> {
        std::iter::successors(self.site(pc).step, |&id| self.steps[id].outer)
    }

    /// The translation that has the operation before `pc`.
    pub fn translation_at(&self, pc: Pc) -> Option<&Translation> {
        self.translation_id_at(pc).map(|id| &self.translations[id])
    }

    pub(super) fn translation_id_at(&self, pc: Pc) -> Option<Id<Translation>> {
        self.translations.last_that(|it| it.first < pc)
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

    /// Aims the call before `pc` at a translation.
    pub fn link(&mut self, pc: Pc, entry: Entry) {
        let callee = self.translation_id_at(Pc(entry.pc.0 + 1)).expect("it has an entry");
        self.translations[callee].callers.push(pc);
        self.instructions[pc.0 as usize - 1].link(Some(entry));
    }

    /// Makes each call of a translation look for its function again.
    pub(super) fn unlink_callers(&mut self, callee: Id<Translation>) {
        for pc in self.translations[callee].callers.drain(..) {
            self.instructions[pc.0 as usize - 1].link(None);
        }
    }

    /// Notes that a frame will return to `pc`, and gives the source of the translation there.
    pub fn note_return(&mut self, frame: Address, pc: Pc) -> Value {
        let mut next = self.site(pc).step;
        while let Some(step) = next.map(|id| self.steps[id]) {
            if step.is_by_name {
                self.awaited_names.insert(step.subject);
            }
            next = step.outer;
        }
        let id = self.translation_id_at(pc).expect("it returns to translated code");
        let Translation { earliest_return, source, .. } = &mut self.translations[id];
        *earliest_return = Some(earliest_return.map_or(frame, |known| known.min(frame)));
        *source
    }
}
