//! The INITIALIZER: makes ISPACE, and builds the keyword tables and the initial atoms in it.

use crate::error::Result;
use crate::executor::{Body, Builtin, Indicator, Library, Machine, Reporter, Settings};
use crate::library::LISP15;
use crate::memory::{Memory, Value};
use crate::units::Units;
use std::rc::Rc;

/// A LISP 1.5 system in an ISPACE of `size` words.
pub fn initialize(
    size: u32,
    units: Units,
    settings: Settings,
    reporter: Rc<dyn Reporter>,
) -> Result<Machine> {
    let mut machine = Machine::new(Memory::new(size)?, units, settings, reporter)?;
    install(&mut machine, &LISP15)?;
    Ok(machine)
}

/// Adds the tables of a library, or of LISP 1.5 itself. A library's names replace those before.
pub fn install(machine: &mut Machine, library: &'static Library) -> Result<()> {
    machine.set_library(library)?;
    for table in library.tables {
        let names: Vec<&str> = table.rows().map(|row| row.name).collect();
        let entries = machine.io.keywords.add_table(&mut machine.memory, table.number, &names)?;
        let atoms = machine.memory.intern_keywords(table.number, &entries)?;
        for (row, atom) in table.rows().zip(atoms) {
            define(machine, atom, row)?;
        }
    }
    (library.install)(machine)?;
    machine.memory.statistics.conses = 0;
    machine.reset_stack()
}

fn define(machine: &mut Machine, atom: Value, row: &'static Builtin) -> Result<()> {
    match (row.indicator, row.body) {
        (Indicator::Apval, Body::Args0(value)) => {
            value(machine).and_then(|value| machine.memory.put_constant(atom, value)).map(drop)
        }
        (Indicator::Subr, _) => machine
            .register(row)
            .and_then(|function| machine.memory.put(atom, Value::SUBR, function)),
        (Indicator::Fsubr, _) => machine
            .register(row)
            .and_then(|function| machine.memory.put(atom, Value::FSUBR, function)),
        _ => Ok(()),
    }
}
