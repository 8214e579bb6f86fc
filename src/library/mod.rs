//! LISP 1.5's built-in functions, and the libraries. Each is a folder with one declaration.
//!
//! Keyword tables 1 to 5 are those of LISP 1.5. A job has one library at most, so each library may
//! use any of the numbers 6 to 9 for tables of its own.

mod data;
mod interlisp;
mod lisp15;
mod lisp2;
mod lisp360;
mod streams;

pub use lisp15::LIBRARY as LISP15;
pub use lisp15::debugging::shows_backtrace;

use crate::error::{Code, Result};
use crate::executor::{KeywordTable, Library};
use clap::builder::PossibleValue;

/// What `--with` may add.
pub static LIBRARIES: [&Library; 4] =
    [&lisp2::LIBRARY, &streams::LIBRARY, &interlisp::LIBRARY, &lisp360::LIBRARY];

pub fn named(name: &str) -> Result<&'static Library> {
    let found = LIBRARIES.into_iter().find(|library| library.name.eq_ignore_ascii_case(name));
    found.ok_or_else(|| {
        let [others @ .., last] = LIBRARIES.map(|it| format!("WITH {}", it.name.to_uppercase()));
        Code::BadArgument
            .error(format!("there is no library {name}"))
            .help(format!("write {} or {last}", others.join(", ")))
    })
}

/// Every keyword table, with the library that has it.
pub fn all_tables() -> impl Iterator<Item = (&'static Library, &'static KeywordTable)> {
    let libraries = std::iter::once(&LISP15).chain(LIBRARIES);
    libraries.flat_map(|library| library.tables.iter().map(move |table| (library, table)))
}

/// The tables of LISP 1.5, and then those of the library.
pub fn tables_in_force(library: &Library) -> impl Iterator<Item = &'static KeywordTable> + use<> {
    let added = if library.is_plain() { &[] } else { library.tables };
    LISP15.tables.iter().chain(added)
}

impl clap::ValueEnum for &'static Library {
    fn value_variants<'a>() -> &'a [Self] {
        &LIBRARIES
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name).help(self.summary))
    }
}
