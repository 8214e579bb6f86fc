//! Translated code: its operations, and what is known of the place where each one stands.

use super::op::{ARGUMENTS, Op, Pc, Slot};
use super::sieve::{Sieve, Sieves};
use crate::memory::Value;

/// The number of an entry in one of `Code`'s tables.
pub struct Id<T>(std::num::NonZeroU32, std::marker::PhantomData<T>);

impl<T> Clone for Id<T> {
    fn clone(&self) -> Id<T> {
        *self
    }
}

impl<T> Copy for Id<T> {}

impl<T> Id<T> {
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

pub fn add<T>(table: &mut Vec<T>, entry: T) -> Id<T> {
    table.push(entry);
    Id(std::num::NonZeroU32::MIN.saturating_add(table.len() as u32 - 1), std::marker::PhantomData)
}

/// The surroundings of an operation.
#[derive(Clone, Copy)]
pub struct Site {
    /// The innermost list that it comes from.
    pub form: Value,
    /// The first slot that holds nothing needed. For a call, where the new frame begins.
    pub top: Slot,
    pub variables: Option<Id<Variable>>,
    pub step: Option<Id<Step>>,
    pub prog: Option<Id<Prog>>,
}

impl Site {
    pub const NOWHERE: Site =
        Site { form: Value::NIL, top: ARGUMENTS, variables: None, step: None, prog: None };
}

#[derive(Clone, Copy)]
pub struct Variable {
    pub name: Value,
    pub slot: Slot,
    /// The first slot of the variables that are bound together with it.
    pub scope: Slot,
    /// The next variable that a search would meet.
    pub outer: Option<Id<Variable>>,
    /// Its name, and those of the outer ones.
    pub names: Sieve,
}

/// How far a form has got: it is waiting for the value of the element in `cell`.
#[derive(Clone, Copy)]
pub struct Step {
    pub kind: StepKind,
    pub form: Value,
    pub cell: Value,
    /// The function, variable or PROG body concerned.
    pub subject: Value,
    /// The first slot that the form uses.
    pub base: Slot,
    /// How many arguments have their values.
    pub done: u32,
    pub outer: Option<Id<Step>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum StepKind {
    /// The arguments go into a new frame.
    Arguments,
    /// The arguments of a primitive go into slots from `base` on.
    Operands,
    Clause,
    /// A clause of a COND that is a statement of a PROG.
    StatementClause,
    And,
    Or,
    Assign,
    Statement,
    /// MAP or MAPLIST, waiting for its function.
    Map,
    Maplist,
}

impl StepKind {
    pub const ALL: [StepKind; 10] = {
        use StepKind::*;
        [Arguments, Operands, Clause, StatementClause, And, Or, Assign, Statement, Map, Maplist]
    };
}

/// What a GO or RETURN from outside a PROG's own text needs to know.
pub struct Prog {
    pub body: Value,
    pub labels: rustc_hash::FxHashMap<Value, Pc>,
    /// The slot for its value, and where it goes on with that.
    pub result: Slot,
    pub exit: Pc,
}

pub struct Translation {
    pub entry: Pc,
    pub length: u32,
    pub frame_size: Slot,
    pub parameters: u32,
    /// The function's name, for backtraces.
    pub name: Option<String>,
}

pub struct Code {
    pub ops: Vec<Op>,
    pub sites: Vec<Site>,
    pub variables: Vec<Variable>,
    pub steps: Vec<Step>,
    pub progs: Vec<Prog>,
    pub translations: Vec<Translation>,
    pub sieves: Sieves,
    /// Changes whenever the translations are dropped, and the atoms' noted meanings with them.
    pub epoch: u32,
    /// With more operations than this, the dead ones are worth clearing out.
    pub limit: usize,
}

impl Code {
    pub const FIRST_LIMIT: usize = 64 << 10;

    pub fn new() -> Code {
        Code {
            ops: vec![Op::Halt, Op::Halt, Op::Continue],
            sites: vec![Site::NOWHERE; Pc::FIRST_TRANSLATED.0 as usize],
            variables: Vec::new(),
            steps: Vec::new(),
            progs: Vec::new(),
            translations: Vec::new(),
            sieves: Sieves::default(),
            epoch: 1,
            limit: Code::FIRST_LIMIT,
        }
    }

    pub fn clear(&mut self) {
        self.truncate(Pc::FIRST_TRANSLATED);
        self.variables.clear();
        self.steps.clear();
        self.progs.clear();
        self.translations.clear();
        self.sieves = Sieves::default();
        self.epoch += 1;
    }

    pub fn truncate(&mut self, end: Pc) {
        self.ops.truncate(end.0 as usize);
        self.sites.truncate(end.0 as usize);
    }

    pub fn end(&self) -> Pc {
        Pc(self.ops.len() as u32)
    }

    /// The site of the operation before `pc`: the one being done, or the call to return from.
    #[inline]
    pub fn site(&self, pc: Pc) -> &Site {
        &self.sites[pc.0 as usize - 1]
    }

    /// The innermost variable at that site.
    #[inline(always)]
    pub fn variable(&self, pc: Pc) -> Option<&Variable> {
        self.site(pc).variables.map(|id| &self.variables[id.index()])
    }

    /// The names of all the variables at that site.
    #[inline]
    pub fn bound(&self, pc: Pc) -> Sieve {
        self.variable(pc).map_or(Sieve::EMPTY, |variable| variable.names)
    }

    pub fn function_name(&self, pc: Pc) -> Option<&str> {
        self.translations[..self.translations.partition_point(|translation| translation.entry < pc)]
            .last()?
            .name
            .as_deref()
    }
}
