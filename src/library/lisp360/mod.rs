//! Stanford's LISP/360, as far as REDUCE 2 shows it. `docs/lisp360.md` says how each fact is known.

mod characters;
mod compiler;
mod files;
mod functions;
mod output;
mod readers;
mod reading;
mod state;
mod system;
mod top_level;

use super::lisp15;
use crate::error::{Code, Error, Result};
use crate::executor::{Builtin, KeywordTable, Library, LibraryState, Machine, SpecialRule};
use crate::memory::Value;

pub static LIBRARY: Library = Library {
    name: "lisp360",
    summary: "Stanford's LISP/360, on which REDUCE 2 runs",
    tables: &[KeywordTable::new(6, "LISP/360", PARTS)],
    truth: Value::T,
    special_rule: SpecialRule::InCompiledCode,
    tolerance: 0.0,
    state: LibraryState::of::<state::Lisp360State>,
    top_level: Some(top_level::run),
    install,
    recognize_deck: top_level::recognize_deck,
    is_quiet_error,
    programs_replace_define: true,
    ..Library::PLAIN
};

const PARTS: &[&[Builtin]] = &[
    functions::ROWS,
    compiler::ROWS,
    characters::ROWS,
    reading::ROWS,
    output::ROWS,
    files::ROWS,
    system::ROWS,
    functions::INFERRED_ROWS,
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

fn install(m: &mut Machine) -> Result<()> {
    for name in ABSENT {
        let name = m.memory.intern(name)?;
        lisp15::properties::remove(m, name, Value::SUBR, 1)?;
    }
    Ok(())
}

/// `(ERROR NIL)` is how a program gives up, when it has printed its own message.
fn is_quiet_error(error: &Error) -> bool {
    error.code == Code::Called && error.culprit.as_deref() == Some("NIL")
}
