//! Translated code: the operations, and what is known of the place where each one stands.
//!
//! A frame is four words and then its slots: the arguments, PROG variables and partial results.
//! A call's frame begins at a slot of its caller's, and its value is left in that slot.

use super::sieve::{Sieve, Sieves};
use crate::memory::Value;

/// A word of a frame, counted from its start.
pub type Slot = u32;

/// Where to go on in the caller: a `Pc`, or a suspended call.
pub const RETURN: Slot = 0;
/// How many words before this frame the caller's begins.
pub const CALLER: Slot = 1;
/// The `Sieve` of the names that the callers have bound but not published.
pub const UNPUBLISHED: Slot = 2;
/// What is being run, where nothing else keeps it alive; for a routine, its number.
pub const CALLEE: Slot = 3;
pub const ARGUMENTS: Slot = 4;

/// The number of an operation. While a function is being translated, the number of a label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pc(pub u32);

impl Pc {
    /// Returns to Rust. It is also the machine's `pc` while a built-in runs.
    pub const HALT: Pc = Pc(1);
    /// Returns to a routine.
    pub const CONTINUE: Pc = Pc(2);
    const FIRST_TRANSLATED: Pc = Pc(3);

    pub fn is_translated(self) -> bool {
        self > Pc::FIRST_TRANSLATED
    }
}

/// `x` and `y` are slots to read, and `to` one to write. A test jumps if its outcome is `when`.
#[derive(Clone, Copy, Debug)]
pub enum Op {
    Constant {
        to: Slot,
        value: Value,
    },
    Move {
        to: Slot,
        x: Slot,
    },
    /// Reads an APVAL.
    Permanent {
        to: Slot,
        name: Value,
    },
    /// Reads a variable that this function does not bind.
    Free {
        to: Slot,
        name: Value,
        sieve: Sieve,
    },
    /// Reads any atom the slow way.
    Lookup {
        to: Slot,
        name: Value,
    },
    Set {
        variable: Slot,
        x: Slot,
    },
    SetFree {
        name: Value,
        x: Slot,
        sieve: Sieve,
    },
    /// Binds a library's variable to the value in a slot.
    Borrow {
        name: Value,
        variable: Slot,
    },
    /// Ends the scope of the variables from this slot on.
    Unbind {
        first: Slot,
    },

    Car {
        to: Slot,
        x: Slot,
    },
    Cdr {
        to: Slot,
        x: Slot,
    },
    Cons {
        to: Slot,
        x: Slot,
        y: Slot,
    },
    List {
        to: Slot,
        first: Slot,
        count: u32,
    },
    Sum {
        to: Slot,
        first: Slot,
        count: u32,
    },
    Product {
        to: Slot,
        first: Slot,
        count: u32,
    },
    Plus {
        to: Slot,
        x: Slot,
        y: Slot,
    },
    PlusSmall {
        to: Slot,
        x: Slot,
        small: Value,
    },
    Difference {
        to: Slot,
        x: Slot,
        y: Slot,
    },
    Times {
        to: Slot,
        x: Slot,
        y: Slot,
    },
    TimesSmall {
        to: Slot,
        x: Slot,
        small: Value,
    },
    RemainderSmall {
        to: Slot,
        x: Slot,
        small: Value,
    },
    Quotient {
        to: Slot,
        x: Slot,
        y: Slot,
    },
    Remainder {
        to: Slot,
        x: Slot,
        y: Slot,
    },

    Jump {
        target: Pc,
    },
    /// A jump that counts as a step, since it may make a loop.
    Go {
        target: Pc,
    },
    /// EQ to a symbol or a small integer.
    IfIs {
        when: bool,
        target: Pc,
        x: Slot,
        value: Value,
    },
    IfAtom {
        when: bool,
        target: Pc,
        x: Slot,
    },
    IfNumber {
        when: bool,
        target: Pc,
        x: Slot,
    },
    IfZero {
        when: bool,
        target: Pc,
        x: Slot,
    },
    IfEq {
        when: bool,
        target: Pc,
        x: Slot,
        y: Slot,
    },
    IfEqual {
        when: bool,
        target: Pc,
        x: Slot,
        y: Slot,
    },
    IfLess {
        when: bool,
        target: Pc,
        x: Slot,
        y: Slot,
    },
    IfBelow {
        when: bool,
        target: Pc,
        x: Slot,
        small: Value,
    },
    IfAbove {
        when: bool,
        target: Pc,
        x: Slot,
        small: Value,
    },

    /// The two steps of MAPLIST's loop, whose `mapping` state is in the slots from `state` on.
    Gather {
        state: Slot,
        x: Slot,
    },
    Advance {
        state: Slot,
        target: Pc,
    },

    /// Calls an EXPR, and becomes a `Call` if it can.
    Link {
        base: Slot,
        count: u32,
        function: Value,
    },
    /// `reach` is where the new frame ends, and `bound` has this function's variables.
    Call {
        base: u16,
        reach: u16,
        entry: Pc,
        bound: Sieve,
    },
    Builtin {
        base: Slot,
        count: u32,
        index: u32,
    },
    /// Calls the function that is in the new frame's CALLEE word.
    Apply {
        base: Slot,
        count: u32,
    },
    /// Puts the value of a variable that stands as a function into the CALLEE word.
    FreeFunction {
        base: Slot,
        name: Value,
    },
    /// Follows that value if it is an atom. A special form is done at once, and returns to `target`.
    Resolve {
        base: Slot,
        target: Pc,
    },
    Evaluate {
        base: Slot,
        form: Value,
    },
    Return {
        x: Slot,
    },

    Alist {
        to: Slot,
    },
    Funarg {
        to: Slot,
        function: Value,
    },
    /// A GO with no such label in a PROG of this function.
    GoFar {
        label: Value,
    },
    Unsatisfied,
    Continue,
    Halt,
}

impl Op {
    pub fn target_mut(&mut self) -> Option<&mut Pc> {
        match self {
            Op::Jump { target }
            | Op::Go { target }
            | Op::Advance { target, .. }
            | Op::IfIs { target, .. }
            | Op::IfAtom { target, .. }
            | Op::IfNumber { target, .. }
            | Op::IfZero { target, .. }
            | Op::IfEq { target, .. }
            | Op::IfEqual { target, .. }
            | Op::IfLess { target, .. }
            | Op::IfBelow { target, .. }
            | Op::IfAbove { target, .. }
            | Op::Resolve { target, .. } => Some(target),
            _ => None,
        }
    }
}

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
