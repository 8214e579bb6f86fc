//! LISP 1.5, as the Programmer's Manual (McCarthy et al., 1962) has it.

pub mod arithmetic;
mod bignums;
pub mod characters;
pub mod constants;
pub mod debugging;
pub mod forms;
pub mod functionals;
pub mod io;
pub mod lists;
pub mod numbers;
pub mod properties;
pub mod system;

pub use crate::memory::equal;

use crate::executor::{KeywordTable, Library};

pub static LIBRARY: Library = Library {
    tables: &[
        KeywordTable::new(1, "Functions", &[lists::ROWS, functionals::ROWS, properties::ROWS]),
        KeywordTable::new(2, "Special forms", &[forms::ROWS]),
        KeywordTable::new(3, "Arithmetic", &[arithmetic::ROWS]),
        KeywordTable::new(4, "Constants and indicators", &[constants::ROWS]),
        KeywordTable::new(
            5,
            "System and characters",
            &[io::ROWS, characters::ROWS, debugging::ROWS, system::ROWS],
        ),
    ],
    install: constants::install,
    ..Library::PLAIN
};
