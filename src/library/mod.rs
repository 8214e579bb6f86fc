//! The built-in functions, in their keyword tables.
//!
//! A keyword's table and location are published. So a new row goes at the end of a table's last
//! part, and no row is ever moved or removed. Tables 1 to 5 are those of LISP 1.5. A job has one
//! library at most, so each library may use any of the numbers 6 to 9 for tables of its own.

mod data;
mod interlisp;
mod lisp15;
mod lisp2;
pub mod lisp360;
mod streams;

pub use lisp2::is_likely_accident;
pub use lisp15::debugging::shows_backtrace;

use crate::error::Result;
use crate::executor::{Builtin, Machine, Saved};
use crate::read::Library;

pub struct Table {
    pub number: u8,
    pub title: &'static str,
    /// `None` for LISP 1.5 itself.
    pub library: Option<Library>,
    parts: &'static [&'static [Builtin]],
}

impl Table {
    pub fn rows(&self) -> impl Iterator<Item = &'static Builtin> + use<> {
        self.parts.iter().copied().flatten()
    }

    const fn len(&self) -> usize {
        let mut parts = self.parts;
        let mut count = 0;
        while let [part, rest @ ..] = parts {
            count += part.len();
            parts = rest;
        }
        count
    }
}

pub static TABLES: &[Table] = {
    use lisp15::*;
    &[
        Table {
            number: 1,
            title: "Functions",
            library: None,
            parts: &[lists::ROWS, functionals::ROWS, properties::ROWS],
        },
        Table { number: 2, title: "Special forms", library: None, parts: &[forms::ROWS] },
        Table { number: 3, title: "Arithmetic", library: None, parts: &[arithmetic::ROWS] },
        Table {
            number: 4,
            title: "Constants and indicators",
            library: None,
            parts: &[constants::ROWS],
        },
        Table {
            number: 5,
            title: "System and characters",
            library: None,
            parts: &[io::ROWS, characters::ROWS, debugging::ROWS, system::ROWS],
        },
        Table {
            number: 6,
            title: "LISP 2 functions",
            library: Some(Library::Lisp2),
            parts: lisp2::FUNCTIONS,
        },
        Table {
            number: 7,
            title: "LISP 2 variables",
            library: Some(Library::Lisp2),
            parts: lisp2::VARIABLES,
        },
        Table {
            number: 8,
            title: "Destructive streams",
            library: Some(Library::Streams),
            parts: streams::PARTS,
        },
        Table {
            number: 9,
            title: "Interlisp",
            library: Some(Library::Interlisp),
            parts: interlisp::PARTS,
        },
        Table {
            number: 6,
            title: "LISP/360",
            library: Some(Library::Lisp360),
            parts: lisp360::PARTS,
        },
    ]
};

/// The tables of LISP 1.5, and then those of the library.
pub fn tables_in_force(library: Option<Library>) -> impl Iterator<Item = &'static Table> {
    TABLES.iter().filter(move |table| table.library.is_none() || table.library == library)
}

// A token has one digit for the table and two for the location.
const _: () = {
    let mut tables = TABLES;
    let mut taken = [[false; 10]; TABLES.len()];
    while let [table, rest @ ..] = tables {
        let owner = match (table.library, table.number) {
            (None, 1..=5) => 0,
            (Some(library), 6..=9) => library as usize + 1,
            _ => panic!("LISP 1.5 has tables 1 to 5, and a library has tables 6 to 9"),
        };
        assert!(!taken[owner][table.number as usize], "a library has two tables of one number");
        taken[owner][table.number as usize] = true;
        assert!(table.len() <= 99, "a table holds 99 keywords: begin another");
        tables = rest;
    }
};

/// Sets up what a library needs besides its rows.
pub fn install(machine: &mut Machine, library: Option<Library>) -> Result<()> {
    match library {
        None => lisp15::constants::install(machine),
        Some(Library::Lisp2) => lisp2::install(machine),
        Some(Library::Streams) => streams::install(machine),
        Some(Library::Interlisp) => interlisp::install(machine),
        Some(Library::Lisp360) => lisp360::install(machine),
    }
}

/// Puts memory back as it was saved. Files, like tapes, keep what has been done to them since.
pub fn restore(machine: &mut Machine, saved: &Saved) -> Result<()> {
    match machine.io.syntax.0 {
        Some(Library::Lisp2) => lisp2::restore(machine, saved),
        None | Some(Library::Streams | Library::Interlisp | Library::Lisp360) => {
            machine.restore(saved).and_then(|()| resume(machine))
        }
    }
}

/// Brings the machine's library into line with a memory that has been restored or loaded.
pub fn resume(machine: &mut Machine) -> Result<()> {
    match machine.io.syntax.0 {
        Some(Library::Interlisp) => interlisp::resume(machine),
        Some(Library::Lisp2) => lisp2::check_roots(machine),
        Some(Library::Streams) => streams::check_roots(machine),
        None | Some(Library::Lisp360) => Ok(()),
    }
}

/// Writes out what would be lost, or written twice, if Overlord were to put memory back.
pub fn end_packet(machine: &mut Machine) -> Result<()> {
    match machine.io.syntax.0 {
        Some(Library::Streams) => streams::end_lines(machine),
        None | Some(Library::Lisp2 | Library::Interlisp | Library::Lisp360) => Ok(()),
    }
}

/// Writes out whatever the machine's library still holds, at the end of a job.
pub fn finish(machine: &mut Machine) -> Result<()> {
    match machine.io.syntax.0 {
        None => Ok(()),
        Some(Library::Lisp2) => lisp2::finish(machine),
        Some(Library::Streams) => streams::finish(machine),
        Some(Library::Interlisp) => interlisp::finish(machine),
        Some(Library::Lisp360) => lisp360::finish(machine),
    }
}
