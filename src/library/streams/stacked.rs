//! Lines written with QUAL LIFO or FIFO, which the console reads before any card. They lie in
//! ISPACE, so a TEST packet undoes what it stacked.

use crate::error::{Note, Result, counted};
use crate::executor::Machine;
use crate::memory::Value;

/// The roots that hold the list of the lines, as strings, and its last cell.
const LINES: &str = "stacked lines";
const LAST_CELL: &str = "last stacked line";

pub fn push_front(m: &mut Machine, line: &str) -> Result<()> {
    let string = m.memory.string(line)?;
    let rest = m.memory.root(LINES);
    let cell = m.memory.allocate_cell(string, rest)?;
    m.memory.set_root(LINES, cell);
    if rest.is_nil() {
        m.memory.set_root(LAST_CELL, cell);
    }
    Ok(())
}

pub fn push_back(m: &mut Machine, line: &str) -> Result<()> {
    if !m.memory.root(LINES).is_cell() || !m.memory.root(LAST_CELL).is_cell() {
        return push_front(m, line);
    }
    let string = m.memory.string(line)?;
    let cell = m.memory.allocate_cell(string, Value::NIL)?;
    let last = m.memory.root(LAST_CELL);
    m.memory.set_cdr(last, cell);
    m.memory.set_root(LAST_CELL, cell);
    Ok(())
}

pub fn pop(m: &mut Machine) -> Option<String> {
    let (string, rest) = m.memory.split(m.memory.root(LINES))?;
    m.memory.set_root(LINES, rest);
    m.memory.as_string(string)
}

/// Drops the lines that are left at the end of the job, with a warning.
pub fn finish(m: &mut Machine) {
    let count = std::iter::from_fn(|| pop(m)).count();
    if count > 0 {
        let note =
            Note::new(format!("the job ends with {} never read", counted(count, "stacked line")));
        m.warn(&note.help("output with QUAL LIFO or FIFO goes to LISPIT, and not to the printer"));
    }
}
