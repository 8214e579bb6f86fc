//! The operations into which functions are translated.
//!
//! Each is declared by `operation!`, with the words in which `dump code` shows it, and its
//! `Operation` follows at once. Fields of these names mean the same everywhere:
//!
//! | Field | Meaning |
//! |---|---|
//! | `x`, `y` | Slots to read, by `Running::x` and `Running::y` |
//! | `to` | The slot for the result, which `Running::put` stores |
//! | `target`, `when` | A test jumps to `target` if its outcome is `when` |
//! | `base` | The slot at which a called function's frame begins, and its value is left |

// A fast case is unsafe from end to end, under the one condition that `Operation::fast` states.
#![allow(unsafe_op_in_unsafe_fn)]

use super::running::{Fast, Flow, Running, require};
use crate::error::Result;
use crate::executor::Machine;
use crate::executor::frame::{Pc, Slot};
use crate::executor::registry::BuiltinId;
use crate::executor::threshold::Threshold;
use crate::executor::variables::NameFilter;
use crate::memory::Value;

/// Declares an operation: its fields, and its description, in which `{field}` stands for one.
macro_rules! operation {
    ($(#[$doc:meta])* $name:ident { $($field:ident: $type:ty),* } $words:expr) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $name { $(pub $field: $type),* }

        impl $name {
            pub(super) const WORDS: &str = $words;

            #[inline]
            pub(super) fn field(&self, _name: &str) -> Option<super::Field> {
                $(if _name == stringify!($field) { return Some(self.$field.into()); })*
                None
            }

            #[inline]
            pub(super) fn target_mut(&mut self) -> Option<&mut super::Target> {
                None$(.or((&mut self.$field as &mut dyn std::any::Any).downcast_mut()))*
            }
        }
    };
}

mod arithmetic;
mod arrays;
mod calls;
mod closures;
mod evaluator;
mod jumps;
mod lists;
mod specials;
mod stepping;
mod variables;

pub use {
    arithmetic::*, arrays::*, calls::*, closures::*, evaluator::*, jumps::*, lists::*, specials::*,
    stepping::*, variables::*,
};

/// A fast case searches no further than this, and so needs no test for a circular list.
const LONGEST_SEARCH: Threshold = Threshold { usual: 200, tiny: 1 };

/// What an operation does.
pub trait Operation: Variant {
    /// The common case. It never collects, fails or calls out. `None` declines, and must have
    /// changed nothing that a program can see.
    ///
    /// # Safety
    /// The running frame is at this operation, so that the slots which it names are that frame's.
    #[inline(always)]
    unsafe fn fast(&self, _: &mut Running) -> Fast {
        None
    }

    /// Every case. The machine's `pc` is already that of the next operation.
    fn general(self, m: &mut Machine) -> Result<()>;
}

/// Something of which there is one for each type of operation, such as a handler.
pub trait ForOperation {
    fn for_operation<O: Operation>() -> Self;
}

/// Where a jump goes. While a function is being translated, the number of a label.
#[derive(Clone, Copy, PartialEq)]
pub struct Target(pub Pc);

/// The number of a `Callee`.
#[derive(Clone, Copy)]
pub struct CalleeId(pub u32);

macro_rules! fields {
    ($($name:ident($type:ty),)*) => {
        /// A field of any operation.
        #[derive(Clone, Copy)]
        pub enum Field { $($name($type),)* }

        $(impl From<$type> for Field {
            fn from(field: $type) -> Field {
                Field::$name(field)
            }
        })*
    };
}

fields! {
    Slot(Slot), Value(Value), Count(u32), When(bool), Target(Target), Entry(Pc),
    Builtin(BuiltinId), Callee(CalleeId), Names(NameFilter),
}

/// An operation as one variant of `Op`.
pub trait Variant: Copy + Into<Op> + 'static {
    fn in_op(op: &Op) -> Option<&Self>;
}

macro_rules! all_operations {
    ($($name:ident)*) => {
        #[derive(Clone, Copy)]
        pub enum Op { $($name($name),)* }

        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Opcode { $($name,)* }

        impl Op {
            pub fn opcode(&self) -> Opcode {
                match self { $(Op::$name(_) => Opcode::$name,)* }
            }

            pub(super) fn select<T: ForOperation>(&self) -> T {
                match self { $(Op::$name(_) => T::for_operation::<$name>(),)* }
            }

            /// What it does, with `{name}` in the place of each field.
            pub fn words(&self) -> &'static str {
                match self { $(Op::$name(_) => $name::WORDS,)* }
            }

            #[inline]
            pub fn field(&self, name: &str) -> Option<Field> {
                match self { $(Op::$name(op) => op.field(name),)* }
            }

            pub fn target_mut(&mut self) -> Option<&mut Target> {
                match self { $(Op::$name(op) => op.target_mut(),)* }
            }
        }

        $(impl From<$name> for Op {
            fn from(operation: $name) -> Op {
                Op::$name(operation)
            }
        }

        impl Variant for $name {
            #[inline(always)]
            fn in_op(op: &Op) -> Option<&$name> {
                if let Op::$name(operation) = op { Some(operation) } else { None }
            }
        })*
    };
}

all_operations! {
    // variables, specials, closures
    Constant Move Clear Apval Free Lookup Set SetFree SetLocative BindLocative Unbind
    Special SetSpecial BindSpecial Alist Funarg
    // lists, arrays
    Car Cdr Caar Cadr Cdar Cddr Cons List Get Rplaca Rplacd Assoc Gather Advance Join
    Fetch Fetch2 Store Store2
    // arithmetic
    Plus Difference Times Quotient Remainder PlusSmall TimesSmall QuotientSmall RemainderSmall
    Sum Product IfLess IfBelow IfAbove IfZero IfMinus IfNumber
    // jumps
    Jump Go GoForward GoTo IfIs IfAtom IfEq IfEqual IfMember Enter Unsatisfied
    // calls
    Call CallBare Apply FreeFunction Resolve CallBuiltin Subr1 Subr2 Destructive Evaluate Dotted
    Return Continue Halt Eval ApplyList
    // stepping
    ShowCall ShowEntry ShowValue
}
