//! Stanford's LISP/360, as far as REDUCE 2 shows it. `docs/lisp360.md` says how each fact is known.
//!
//! The top level, which runs each doublet before it reads the next, is in `driver::doublets`. It
//! takes its cards from the same `Input` as READ and READCH do.

mod characters;
mod compiler;
mod files;
mod functions;
mod host;
mod input;
mod open_file;
mod output;
mod reading;
mod system;

pub use files::COMPILER;
pub use host::Selection;
pub use input::{Doublet, Input};
pub use reading::{selected_input, standard_input};
pub use system::exits_on_error;

use super::lisp15;
use crate::error::Result;
use crate::executor::{Builtin, Machine, SpecialRule};
use crate::memory::Value;

pub const PARTS: &[&[Builtin]] = &[
    functions::ROWS,
    compiler::ROWS,
    characters::ROWS,
    reading::ROWS,
    output::ROWS,
    files::ROWS,
    system::ROWS,
];

/// The 7090's functions that LISP/360 lacked. Programs define some of these names for themselves,
/// and the others would read unit 5 behind the top level's back.
const ABSENT: [&str; 10] = [
    "PAUSE",
    "TAPE",
    "MREAD",
    "MPRINT",
    "REWIND",
    "BACKSPACE",
    "STARTREAD",
    "ADVANCE",
    "ENDREAD",
    "ERROR1",
];

pub fn install(m: &mut Machine) -> Result<()> {
    for name in ABSENT {
        let name = m.memory.intern(name)?;
        lisp15::properties::remove(m, name, Value::SUBR, 1)?;
    }
    m.dialect.truth = Value::T;
    m.dialect.special_rule = SpecialRule::InCompiledCode;
    m.memory.put_constant(Value::T, Value::T)?;
    m.memory.put_constant(Value::TRUE, Value::T)?;
    // What has been translated so far follows the rules of LISP 1.5.
    m.roots_replaced()
}

pub fn finish(m: &mut Machine) -> Result<()> {
    files::close_all(m)
}
