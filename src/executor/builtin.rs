//! How a built-in is declared: one row, from which come its keyword, its arity and its help.

use super::LibraryState;
use super::{Machine, Primitive};
use crate::error::{Code, Error, Result, counted};
use crate::io::Io;
use crate::memory::{Value, Window};

type M = Machine;
type V = Value;

pub struct Builtin {
    pub name: &'static str,
    pub indicator: Indicator,
    /// The fewest and the most arguments. Those left out are NIL.
    pub arity: (usize, usize),
    pub help: &'static str,
    pub body: Body,
    /// What the translator may do in place of a call.
    pub primitive: Option<Primitive>,
    pub effect: Effect,
    pub quick: Option<Quick>,
}

/// The common case of a built-in, such as READCH in the middle of a line, which is tried before a
/// frame is made. It is given the first two arguments, or NILs. It never allocates, fails, calls
/// LISP or changes a watched word. `None` declines, and must have changed nothing.
pub type Quick = fn(&mut QuickCall, V, V) -> Option<V>;

/// What a quick case may use. It runs within the inner loop.
pub struct QuickCall<'a> {
    pub window: Window<'a>,
    pub library_state: &'a mut LibraryState,
    pub io: &'a mut Io,
}

/// The most that a built-in may do. The less that is, the more cheaply it can be called.
#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    /// It uses no variable, calls no LISP and changes no old cell, so it needs no frame.
    None,
    /// It may change old cells, and needs a frame only if it has changed one that is watched.
    ChangesCells,
    Any,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Indicator {
    Subr,
    Fsubr,
    Apval,
    /// A library's variable, which the library defines when it is installed.
    Variable,
    /// A word that the system recognises, but that has no value or function.
    Word,
}

impl Indicator {
    pub fn name(self) -> &'static str {
        match self {
            Indicator::Subr => "SUBR",
            Indicator::Fsubr => "FSUBR",
            Indicator::Apval => "APVAL",
            Indicator::Variable => "variable",
            Indicator::Word => "word",
        }
    }
}

#[derive(Clone, Copy)]
pub enum Body {
    Args0(fn(&mut M) -> Result<V>),
    Args1(fn(&mut M, V) -> Result<V>),
    Args2(fn(&mut M, V, V) -> Result<V>),
    Args3(fn(&mut M, V, V, V) -> Result<V>),
    Args4(fn(&mut M, V, V, V, V) -> Result<V>),
    Any(fn(&mut M, &[V]) -> Result<V>),
    /// An FSUBR that evaluates its second argument but not its first.
    QuoteFirst(fn(&mut M, V, V) -> Result<V>),
    Routine(Routine),
    /// The translator gives it its meaning.
    Special(Special),
    None,
}

/// A built-in that calls LISP without taking Rust stack. It is called first with no answer, and
/// then again with the answer to each request that it makes. Its state begins as its arguments
/// (for an FSUBR, the one list of them, unevaluated) followed by NILs.
///
/// For `(MAP L FN)` it answers `Call(FN, L)`, then `Call(FN, cdr L)` and so on, and at last `Done`.
pub type Routine = fn(&mut Machine, &mut State, Option<Value>) -> Result<Next>;
pub type State = [Value; STATE_WORDS];
pub const STATE_WORDS: usize = 6;

/// What a routine asks for.
pub enum Next {
    /// Its value.
    Done(Value),
    /// The value of a function of one argument or none.
    Call(Value, Option<Value>),
    /// The value of a function of a list of arguments, as if it were called from that origin.
    CallWith(Value, Value, Origin),
    Evaluate(Value),
    EvaluateWith {
        form: Value,
        alist: Value,
    },
    /// To be replaced by a call, with another a-list or the same one.
    BecomeApply {
        function: Value,
        arguments: Value,
        alist: Option<Value>,
    },
    BecomeEval {
        form: Value,
        alist: Option<Value>,
    },
    /// The value of a form; but if there is an error, to have the value NIL. The routine's state
    /// is lost.
    Errorset {
        form: Value,
        alist: Value,
        conses: Option<u64>,
        shows_errors: bool,
    },
    /// To leave the latest PROG.
    Return(Value),
}

/// What makes a call. That decides whether a wrong number of arguments is an error.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// A translated form that names its function.
    Code,
    /// A translated form whose function is a variable's value.
    CodeByVariable,
    /// A doublet, or EVAL of a form that names its function.
    Evaluator,
    /// A built-in, such as MAPLIST, that was given the function as an argument.
    Functional,
    /// APPLY, which is the interpreter's even when compiled code calls it.
    Apply,
}

impl Origin {
    pub(super) fn to_word(self) -> Value {
        Value::count(self as u32)
    }

    pub(super) fn from_word(word: Value) -> Origin {
        let all = [Origin::Code, Origin::CodeByVariable, Origin::Functional, Origin::Apply];
        all.into_iter().find(|origin| origin.to_word() == word).unwrap_or(Origin::Evaluator)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Special {
    Quote,
    Function,
    Cond,
    Prog,
    Go,
    Setq,
    And,
    Or,
}

pub const ANY: usize = usize::MAX;
type Text = &'static str;

const fn row(
    name: Text,
    indicator: Indicator,
    arity: (usize, usize),
    help: Text,
    body: Body,
) -> Builtin {
    Builtin {
        name,
        indicator,
        arity,
        help,
        body,
        primitive: None,
        effect: Effect::Any,
        quick: None,
    }
}

pub const fn subr0(name: Text, help: Text, function: fn(&mut M) -> Result<V>) -> Builtin {
    row(name, Indicator::Subr, (0, 0), help, Body::Args0(function))
}

pub const fn subr1(name: Text, help: Text, function: fn(&mut M, V) -> Result<V>) -> Builtin {
    row(name, Indicator::Subr, (1, 1), help, Body::Args1(function))
}

pub const fn subr2(name: Text, help: Text, function: fn(&mut M, V, V) -> Result<V>) -> Builtin {
    row(name, Indicator::Subr, (2, 2), help, Body::Args2(function))
}

pub const fn subr3(name: Text, help: Text, function: fn(&mut M, V, V, V) -> Result<V>) -> Builtin {
    row(name, Indicator::Subr, (3, 3), help, Body::Args3(function))
}

pub const fn subr4(
    name: Text,
    help: Text,
    function: fn(&mut M, V, V, V, V) -> Result<V>,
) -> Builtin {
    row(name, Indicator::Subr, (4, 4), help, Body::Args4(function))
}

/// A SUBR that is given just the arguments that there are.
pub const fn subr_n(
    name: Text,
    arity: (usize, usize),
    help: Text,
    function: fn(&mut M, &[V]) -> Result<V>,
) -> Builtin {
    row(name, Indicator::Subr, arity, help, Body::Any(function))
}

/// An FSUBR that evaluates all its arguments, of which there may be any number.
pub const fn fsubr(name: Text, help: Text, function: fn(&mut M, &[V]) -> Result<V>) -> Builtin {
    row(name, Indicator::Fsubr, (0, ANY), help, Body::Any(function))
}

pub const fn quote_first(
    name: Text,
    help: Text,
    function: fn(&mut M, V, V) -> Result<V>,
) -> Builtin {
    row(name, Indicator::Fsubr, (2, 2), help, Body::QuoteFirst(function))
}

pub const fn routine(name: Text, count: usize, help: Text, routine: Routine) -> Builtin {
    row(name, Indicator::Subr, (count, count), help, Body::Routine(routine))
}

pub const fn form_routine(name: Text, help: Text, routine: Routine) -> Builtin {
    row(name, Indicator::Fsubr, (0, ANY), help, Body::Routine(routine))
}

pub const fn special(name: Text, arity: (usize, usize), help: Text, special: Special) -> Builtin {
    row(name, Indicator::Fsubr, arity, help, Body::Special(special))
}

/// A constant, whose value the function makes when the system starts.
pub const fn constant(name: Text, help: Text, value: fn(&mut M) -> Result<V>) -> Builtin {
    row(name, Indicator::Apval, (0, 0), help, Body::Args0(value))
}

pub const fn variable(name: Text, help: Text) -> Builtin {
    row(name, Indicator::Variable, (0, 0), help, Body::None)
}

pub const fn word(name: Text, help: Text) -> Builtin {
    row(name, Indicator::Word, (0, 0), help, Body::None)
}

impl Builtin {
    /// Lets all but the first `least` arguments be left out.
    pub const fn needs(mut self, least: usize) -> Builtin {
        self.arity.0 = least;
        self
    }

    /// Lets the translator put operations in place of a call.
    pub const fn inline(mut self, primitive: Primitive) -> Builtin {
        self.primitive = Some(primitive);
        self
    }

    pub const fn quick(mut self, quick: Quick) -> Builtin {
        self.quick = Some(quick);
        self
    }

    /// Promises `Effect::None`.
    pub const fn frameless(mut self) -> Builtin {
        self.effect = Effect::None;
        self
    }

    /// Promises `Effect::ChangesCells`.
    pub const fn destructive(mut self) -> Builtin {
        self.effect = Effect::ChangesCells;
        self
    }

    pub fn is_function(&self) -> bool {
        matches!(self.indicator, Indicator::Subr | Indicator::Fsubr)
    }

    /// Its arity as a table gives it: `2`, `1-3` or `0+`; nothing unless it is a function.
    pub fn arity_range(&self) -> String {
        match self.arity {
            _ if !self.is_function() => String::new(),
            (least, ANY) => format!("{least}+"),
            (least, most) if least == most => most.to_string(),
            (least, most) => format!("{least}-{most}"),
        }
    }

    /// Whether it is called with the values of all the forms after its name.
    pub fn evaluates_arguments(&self) -> bool {
        self.indicator == Indicator::Subr || matches!(self.body, Body::Any(_))
    }

    #[inline]
    pub fn takes(&self, count: usize) -> bool {
        (self.arity.0..=self.arity.1).contains(&count)
    }

    /// Whether it has an operation that calls it with so many arguments and no frame.
    pub(super) fn takes_without_frame(&self, count: usize) -> bool {
        let fits = match self.effect {
            Effect::None => matches!(count, 1 | 2),
            Effect::ChangesCells => count == 2,
            Effect::Any => false,
        };
        fits && self.takes(count)
    }

    /// Calls a body that is a plain function.
    #[inline]
    pub(super) fn call(&self, machine: &mut Machine, arguments: &[Value]) -> Result<Value> {
        let at = |index: usize| arguments.get(index).copied().unwrap_or(Value::NIL);
        match self.body {
            Body::Args0(function) => function(machine),
            Body::Args1(function) => function(machine, at(0)),
            Body::Args2(function) | Body::QuoteFirst(function) => function(machine, at(0), at(1)),
            Body::Args3(function) => function(machine, at(0), at(1), at(2)),
            Body::Args4(function) => function(machine, at(0), at(1), at(2), at(3)),
            Body::Any(function) => function(machine, arguments),
            Body::Routine(_) | Body::Special(_) | Body::None => {
                Err(not_applicable(self.name, Code::UndefinedInApply))
            }
        }
    }
}

/// "2 arguments", "1 to 3 arguments".
pub fn arity_text((least, most): (usize, usize)) -> String {
    match most {
        ANY if least == 0 => "any number of arguments".into(),
        ANY => format!("at least {}", counted(least, "argument")),
        _ if least == most => counted(most, "argument"),
        _ => format!("{least} to {most} arguments"),
    }
}

#[cold]
pub fn arity_error(name: &str, arity: (usize, usize), count: usize) -> Error {
    let code = if count > arity.1 { Code::TooManyArguments } else { Code::TooFewArguments };
    code.error(format!("{name} takes {}, but is given {count}", arity_text(arity)))
}

pub(super) fn not_applicable(name: &str, code: Code) -> Error {
    code.error(format!("{name} is a special form, which cannot be applied"))
        .help(format!("wrap it in a function: (LAMBDA (X Y) ({name} X Y))"))
        .culprit(name.to_owned())
}
