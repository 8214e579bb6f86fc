//! The sequences of operations that are fused. `X` or `Y` after an operation says that this operand
//! is the result of the one before.
//!
//! `jobs/bench/fuse` chooses them, from counts of what programs run. Any choice is correct.

use super::fusion::Fused;
use super::inner_loop::{End, Handler, NEITHER, Then, X, Y};
use super::ops::*;

macro_rules! forwarded {
    () => {
        NEITHER
    };
    ($operand:ident) => {
        $operand
    };
}

/// `Car, IfIs X` as the type `Then<Car, NEITHER, Then<IfIs, X, End>>`.
macro_rules! sequence {
    () => { End };
    ($op:ident $($operand:ident)? $(, $($rest:tt)*)?) => {
        Then<$op, { forwarded!($($operand)?) }, sequence!($($($rest)*)?)>
    };
}

/// The parts and the handler come from one row, so they cannot disagree.
macro_rules! sequences {
    ($([$($op:ident $($operand:ident)?),*])*) => {
        pub static SEQUENCES: &[Fused] = &[$(Fused {
            parts: &[$((Opcode::$op, forwarded!($($operand)?))),*],
            handler: Handler::of::<sequence!($($op $($operand)?),*)>(),
        }),*];
    };
}

sequences! {
    [Car, IfIs X]
    [Cdr, Set X, Go]
    [Cdr, Call]
    [Move, Call]
    [Cons, Return X]
    [Car, IfEq Y]
}
