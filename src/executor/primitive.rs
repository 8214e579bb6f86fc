//! Primitives: the built-ins whose common case is an operation, so that they are not called.
//!
//! A row says which it is by `.inline(...)`. Every match on a primitive names them all, here and
//! in `translate/primitives.rs`, so a new one does not compile until it has been translated.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Primitive {
    Car,
    Cdr,
    /// A composition of CAR and CDR, as its name spells it.
    Path,
    Cons,
    List,
    Get,
    Rplaca,
    Rplacd,
    Plus,
    Difference,
    Minus,
    Times,
    Quotient,
    Remainder,
    Add1,
    Sub1,
    Null,
    Atom,
    Numberp,
    Zerop,
    Minusp,
    Eq,
    Equal,
    Member,
    Lessp,
    Greaterp,
    Prog2,
    Return,
    Map,
    Maplist,
    Mapcon,
    Sassoc,
    Select,
    Eval,
    Apply,
}

impl Primitive {
    /// Whether a call with so many arguments can be done in place.
    pub(super) fn takes(self, count: usize) -> bool {
        use Primitive::*;
        match self {
            Car | Cdr | Path | Minus | Add1 | Sub1 | Null | Atom | Numberp | Zerop | Minusp
            | Return => count == 1,
            Cons | Get | Rplaca | Rplacd | Difference | Quotient | Remainder | Eq | Equal
            | Member | Lessp | Greaterp | Prog2 | Map | Maplist | Mapcon | Eval => count == 2,
            Sassoc | Apply => count == 3,
            Plus | Times | Select => count >= 2,
            List => true,
        }
    }
}
