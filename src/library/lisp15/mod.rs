//! LISP 1.5, as the Programmer's Manual (McCarthy et al., 1962) has it.

pub mod arithmetic;
pub mod characters;
pub mod constants;
pub mod debugging;
pub mod forms;
pub mod functionals;
pub mod io;
pub mod lists;
pub mod properties;
pub mod system;

pub use crate::memory::equal;
