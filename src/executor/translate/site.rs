//! What is known of the place where an operation stands.
//!
//! The inner loop seldom needs it. It is for the moment when something must be known of a frame: its
//! variables, its place in the deck, or what it has left to do.

use super::step::Step;
use super::table::Id;
use crate::executor::frame::{ARGUMENTS, Pc, Slot};
use crate::executor::variables::NameFilter;
use crate::memory::Value;
use rustc_hash::FxHashMap;

/// The surroundings of an operation.
#[derive(Clone, Copy)]
pub struct Site {
    /// The innermost list that it comes from.
    pub form: Value,
    /// The first slot that holds nothing needed. For a call, where the new frame begins.
    pub top: Slot,
    /// The innermost variable, step and PROG.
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
    /// The next variable that a search of the a-list would meet.
    pub outer: Option<Id<Variable>>,
    /// The outer variable of the same name.
    pub hidden: Option<Id<Variable>>,
    /// Its name, and those of the outer ones.
    pub names: NameFilter,
}

/// What a GO or RETURN from outside a PROG's own text needs to know.
pub struct Prog {
    pub body: Value,
    pub labels: FxHashMap<Value, Pc>,
    /// The slot for its value, and where it goes on with that.
    pub result: Slot,
    pub exit: Pc,
    /// The slot after its variables. A GO ends the scope of any that are bound from there on.
    pub top: Slot,
}

impl Prog {
    /// Where a label is, with the PROG's `top`.
    pub fn place_of(&self, label: Value) -> Option<(Pc, Slot)> {
        self.labels.get(&label).map(|&pc| (pc, self.top))
    }
}
