//! The integration tests. They use ispace as its users do: through the command, and the crate's
//! few public functions.

mod support;

mod conformance;
mod console;
mod docs;
mod interlisp;
mod lisp2;
mod report;
mod streams;
