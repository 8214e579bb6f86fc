//! The operations into which functions are translated, and the frames on which they work.
//!
//! A frame is four words and then its slots: the arguments, PROG variables and partial results.
//! A call's frame begins at a slot of its caller's, and its value is left in that slot.

use super::sieve::Sieve;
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
    pub const FIRST_TRANSLATED: Pc = Pc(3);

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
    /// Calls a built-in on one argument or two, laid out for a frame that is never entered.
    Frameless {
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
