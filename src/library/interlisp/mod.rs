//! The Interlisp reader, printer and files: sections 26 to 29 of Moore's "The Interlisp Virtual
//! Machine Specification" (1976), and the tables and files of the earlier sections that they use.
//!
//! Tables and settings are LISP objects, which images keep and a TEST packet restores. Open files
//! and the terminal's buffers belong to the host, and do neither.

mod channel;
mod clock;
mod fault;
mod file;
mod files;
mod input;
mod names;
mod objects;
mod output;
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
mod word;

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
    storage::arm_trap(m)
}

pub fn finish(m: &mut Machine) -> Result<()> {
    file::close_every_file(m)
}
