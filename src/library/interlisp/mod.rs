//! The Interlisp reader, printer and files: sections 26 to 29 of Moore's "The Interlisp Virtual
//! Machine Specification" (1976), and the tables and files of the earlier sections that they use.
//!
//! Tables, settings, the terminal's buffers and the names of the primary files lie in ISPACE, so a
//! TEST packet restores them. Open files and the clock belong to the host: see `host`.

mod buffer;
mod channel;
mod choice;
mod clock;
mod fault;
mod field;
mod file;
mod files;
mod host;
mod input;
mod medium;
mod names;
mod objects;
mod open_files;
mod output;
mod quick;
mod read_table;
mod reader;
mod storage;
mod syntax;
mod system;
mod table;
mod terminal;
mod terminal_table;
mod text;
mod tokens;

use crate::error::Result;
use crate::executor::{Builtin, Machine};
use crate::memory::Value;

pub const PARTS: &[&[Builtin]] = &[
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

pub fn install(m: &mut Machine) -> Result<()> {
    output::install(m)?;
    resume(m)
}

/// Makes the machine agree with its memory, which may have come from an image of plain LISP 1.5.
pub fn resume(m: &mut Machine) -> Result<()> {
    m.dialect.truth = Value::T;
    m.memory.put_constant(Value::T, Value::T)?;
    m.memory.put_constant(Value::TRUE, Value::T)?;
    open_files::forget_closed_primaries(m);
    storage::arm_trap(m)
}

pub fn finish(m: &mut Machine) -> Result<()> {
    // An image may be saved next.
    system::JOB_ROOTS.iter().for_each(|root| m.memory.set_root(root, Value::NIL));
    open_files::close_every_file(m)
}
