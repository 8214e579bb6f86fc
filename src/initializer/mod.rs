//! The INITIALIZER: makes ISPACE, and builds the keyword tables and the initial atoms in it.

use crate::error::Result;
use crate::executor::{Body, Builtin, Indicator, Library, Machine, Reporter, Settings};
use crate::library::LISP15;
use crate::memory::{Memory, Value};
use crate::units::Units;
use std::rc::Rc;

/// What `--later` loads. It is all doublets.
pub const LATER_DECK: &str = include_str!("later.lsp");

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

/// Turns on `--later`. Its deck is read as data is, so it is no packet, and no dump shows it.
pub fn install_later(machine: &mut Machine) -> Result<()> {
    machine.switch_to_later()?;
    let syntax = std::mem::replace(&mut machine.io.syntax, LISP15.notation.syntax());
    let loaded = run_doublets(machine, LATER_DECK);
    machine.io.syntax = syntax;
    machine.memory.statistics.conses = 0;
    loaded.and_then(|()| machine.reset_stack())
}

fn run_doublets(machine: &mut Machine, mut text: &str) -> Result<()> {
    let mut next = |machine: &mut Machine| -> Result<Option<Value>> {
        let (expression, rest) = machine.io.read_text(&mut machine.memory, text)?;
        text = rest;
        expression.map(|expression| machine.memory.keep(expression)).transpose()
    };
    while let (Some(function), Some(arguments)) = (next(machine)?, next(machine)?) {
        machine.evalquote(function, arguments)?;
    }
    Ok(())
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
