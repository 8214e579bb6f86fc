//! Steps: how far a compound form has got while it waits for one of its parts.
//!
//! While `(LIST A (F) B)` waits for `(F)`, its step says: the operands of LIST, from the slot
//! `base` on; 1 is `done`; the awaited one is in the `cell` `((F) B)`. That is all that is needed
//! to translate the rest of the form afresh, which is how a suspended call goes on.

use super::table::Id;
use crate::executor::STATE_WORDS;
use crate::executor::frame::{ARGUMENTS, Slot};
use crate::memory::Value;

#[derive(Clone, Copy)]
pub struct Step {
    pub kind: StepKind,
    pub form: Value,
    /// The cell of the form whose element is awaited.
    pub cell: Value,
    /// The function, variable or PROG body concerned.
    pub subject: Value,
    /// Whether the subject is the name of an EXPR, and stands for the definition that it now has.
    pub is_by_name: bool,
    /// The first slot that the form uses.
    pub base: Slot,
    /// How many arguments have their values; for a PROG, how many variables it has.
    pub done: u32,
    pub outer: Option<Id<Step>>,
}

macro_rules! step_kinds {
    ($($(#[$doc:meta])* $name:ident = $number:literal,)*) => {
        /// An image holds these numbers.
        #[derive(Clone, Copy, PartialEq)]
        pub enum StepKind { $($(#[$doc])* $name = $number,)* }

        impl StepKind {
            pub fn numbered(number: u32) -> Option<StepKind> {
                match number { $($number => Some(StepKind::$name),)* _ => None }
            }
        }
    };
}

step_kinds! {
    /// The arguments of a call, which go into a new frame at `base`.
    Arguments = 0,
    /// The arguments of a built-in that has no frame, which go into the slots from `base` on.
    Operands = 1,
    /// The test of a clause of a COND.
    Clause = 2,
    /// The same, where the COND is a statement of a PROG and need have no true clause.
    StatementClause = 3,
    And = 4,
    Or = 5,
    /// The value for a SETQ.
    Assign = 6,
    /// A statement of a PROG.
    Statement = 7,
    /// MAP or MAPLIST, waiting for its function.
    Map = 8,
    Maplist = 9,
    /// The label of a GO.
    Go = 10,
    /// The `subject`, whose value is to be shown to a stepper.
    Shown = 11,
    /// The body of a LAMBDA expression that is translated in place, and has `done` variables.
    Body = 12,
    Mapcon = 13,
    /// The key of a SELECT; or, with that `done`, the test of one of its cases.
    Select = 14,
    /// A form of a body or a clause, which is not its last.
    Sequence = 15,
    /// What a macro has made of the form.
    Expansion = 16,
}

impl StepKind {
    /// Whether the step goes along a list, so that its `cell` must be one.
    pub fn walks_a_list(self) -> bool {
        use StepKind::*;
        match self {
            Arguments | Operands | Clause | StatementClause | And | Or | Statement | Select
            | Sequence => true,
            Assign | Map | Maplist | Mapcon | Go | Shown | Body | Expansion => false,
        }
    }
}

impl Step {
    /// The first slot that the awaited part may use.
    pub fn awaited_slot(&self) -> Slot {
        use StepKind::*;
        match self.kind {
            Arguments | Body => self.base + ARGUMENTS + self.done,
            Operands | Select => self.base + self.done,
            Clause | StatementClause | And | Or | Assign | Go | Shown | Sequence | Expansion => {
                self.base
            }
            // A PROG's first slot is for its value, and its variables follow.
            Statement => self.base + 1 + self.done,
            Map | Maplist | Mapcon => self.base + STATE_WORDS as u32,
        }
    }
}
