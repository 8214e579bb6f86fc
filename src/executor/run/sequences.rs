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
    [Car, Cadr]
    [Car, Call]
    [Car, Car, IfLess Y]
    [Car, Cdr, Call]
    [Car, Cdr, Move, Call]
    [Car, Cons X]
    [Car, Constant]
    [Car, Constant, Get Y]
    [Car, IfEqual X]
    [Car, IfIs X]
    [Car, IfLess Y, Return]
    [Car, Move, Call]
    [Car, Move, Cdr, Call]
    [Car, Plus Y, Set X]
    [Car, Return X]
    [Car, Subr2 X]
    [Car, Times Y]
    [Cddr, Call]
    [Cdr, Call]
    [Cdr, Cdr]
    [Cdr, Cdr, Call]
    [Cdr, Free]
    [Cdr, IfIs X]
    [Cdr, Move, Call]
    [Cdr, Return X]
    [Cdr, Set X]
    [Cdr, Set X, Go]
    [Cdr, Set X, IfIs]
    [Clear, Constant]
    [Clear, Constant, IfAtom]
    [Clear, Constant, Set X]
    [Clear, Constant, Set X, Move]
    [Clear, IfIs]
    [Clear, IfZero]
    [Clear, Move]
    [Clear, Times]
    [Cons, Call]
    [Cons, Return X]
    [Cons, Set X]
    [Constant, Call]
    [Constant, Constant]
    [Constant, Constant, Call]
    [Constant, Constant, Constant, Call]
    [Constant, Get Y]
    [Constant, Get Y, Set X, IfIs]
    [Constant, IfEqual Y]
    [Constant, Jump]
    [Constant, List, Return X]
    [Constant, Move, Call]
    [Constant, Move, Move]
    [Constant, Plus Y]
    [Constant, Return X]
    [Constant, Set X]
    [Constant, Set X, IfIs, Return]
    [Constant, Set X, IfLess, Return]
    [Constant, Set X, TimesSmall]
    [Difference, Call]
    [Difference, Set X]
    [Free, Call]
    [Free, Car]
    [Free, Cons Y]
    [Free, IfLess Y]
    [Free, PlusSmall X, Call]
    [Free, PlusSmall X, SetFree X]
    [Free, PlusSmall X, SetFree X, Return]
    [Free, Remainder Y, IfZero X]
    [Free, Times X, Return X]
    [Gather, Advance]
    [Get, Set X, IfIs]
    [IfAtom, Constant, Return X]
    [IfAtom, Move, Call]
    [IfAtom, Return]
    [IfEqual, Constant, Return X]
    [IfIs, Car]
    [IfIs, Cdr]
    [IfIs, Cdr, Move, Call]
    [IfIs, Constant, Return X]
    [IfIs, GoForward]
    [IfIs, Move, Move]
    [IfIs, Move, Move, Call]
    [IfIs, Return]
    [IfIs, Subr1]
    [IfLess, Constant, Return X]
    [IfLess, Go]
    [IfLess, Return]
    [IfZero, Cdr, Call]
    [IfZero, Constant, Return X]
    [IfZero, Move, Move, Call]
    [IfZero, Return]
    [List, Return X]
    [Move, Call]
    [Move, Car]
    [Move, Car, Call]
    [Move, Cdr, Call]
    [Move, Clear, Constant, IfAtom]
    [Move, Constant]
    [Move, Constant, Call]
    [Move, Free, Call]
    [Move, Funarg]
    [Move, List, Return X]
    [Move, Move]
    [Move, Move, Call]
    [Move, Move, Move]
    [Move, Move, Move, Call]
    [Move, PlusSmall]
    [Move, PlusSmall, Call]
    [Move, Resolve X]
    [Move, Resolve X, Car, Apply]
    [Plus, Call]
    [Plus, RemainderSmall X]
    [Plus, Return X]
    [Plus, Set X]
    [Plus, Set X, PlusSmall, Set X]
    [PlusSmall, Call]
    [PlusSmall, Move]
    [PlusSmall, Move, Move, Call]
    [PlusSmall, Return X]
    [PlusSmall, Set X]
    [PlusSmall, Set X, Go]
    [PlusSmall, Set X, IfZero]
    [QuotientSmall, Call]
    [Remainder, IfZero X, Constant, Return X]
    [Resolve, Move]
    [Set, Car]
    [Set, Cdr, Set X, Go]
    [Set, Cdr, Set X, IfIs]
    [Set, Constant]
    [Set, Constant, Set X, IfIs]
    [Set, Go]
    [Set, IfIs]
    [Set, IfIs, Cdr]
    [Set, IfIs, Constant, Return X]
    [Set, IfLess]
    [Set, IfZero, Return]
    [Set, Jump]
    [Set, Move]
    [Set, Move, Call]
    [Set, Move, Move, Call]
    [Set, PlusSmall, Set X, Go]
    [Set, PlusSmall, Set X, IfZero]
    [Set, TimesSmall]
    [SetFree, Return]
    [Sum, Set X]
    [Times, Plus X]
    [Times, RemainderSmall X]
    [Times, Return X]
    [Times, Set X]
    [TimesSmall, PlusSmall X, RemainderSmall X, Set X]
    [TimesSmall, Return X]
    [TimesSmall, Set X]
}
