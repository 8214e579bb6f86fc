//! The Interlisp reader, printer and files: sections 26 to 29 of Moore's "The Interlisp Virtual
//! Machine Specification" (1976), and the tables and files of the earlier sections that they use.
//!
//! Tables, settings, the terminal's buffers and the names of the primary files lie in ISPACE, so a
//! TEST packet restores them. Open files and the clock belong to the host: see `state`.

mod buffer;
mod choice;
mod clock;
mod fault;
mod field;
mod file;
mod files;
mod input;
mod medium;
mod names;
mod objects;
mod open_files;
mod output;
mod quick;
mod read_table;
mod reader;
mod state;
mod storage;
mod syntax;
mod system;
mod table;
mod terminal;
mod terminal_table;
mod text;
mod tokens;

use crate::error::Result;
use crate::executor::{Builtin, KeywordTable, Library, LibraryState, Machine};
use crate::memory::Value;
use crate::read::{Class, Notation, Numerals, Strings};

pub static LIBRARY: Library = Library {
    name: "interlisp",
    summary: "The Interlisp reader, printer and files of Moore (1976)",
    notation: &Notation {
        classes: Notation::classes(&[
            (b'\'', Class::Quote),
            (b'[', Class::Left),
            (b']', Class::Right),
        ]),
        has_periods_in_names: true,
        name_escape: Some('%'),
        numerals: Numerals::Interlisp,
        strings: Some(Strings {
            delimiter: '"',
            escape: Some('%'),
            keeps_line_ends: true,
            prefix: None,
        }),
        ..Notation::LISP15
    },
    tables: &[KeywordTable::new(9, "Interlisp", PARTS)],
    truth: Value::T,
    state: LibraryState::of::<state::InterlispState>,
    install,
    resume,
    finish,
    ..Library::PLAIN
};

const PARTS: &[&[Builtin]] = &[
    syntax::ROWS,
    reader::ROWS,
    input::ROWS,
    terminal_table::ROWS,
    terminal::ROWS,
    files::ROWS,
    output::ROWS,
    names::ROWS,
    objects::ROWS,
    storage::ROWS,
    clock::ROWS,
    system::ROWS,
];

fn install(m: &mut Machine) -> Result<()> {
    output::install(m)?;
    resume(m)
}

fn resume(m: &mut Machine) -> Result<()> {
    open_files::forget_closed_primaries(m);
    storage::arm_trap(m)
}

fn finish(m: &mut Machine) -> Result<()> {
    // An image may be saved next.
    system::JOB_ROOTS.iter().for_each(|root| m.memory.set_root(root, Value::NIL));
    Ok(())
}
