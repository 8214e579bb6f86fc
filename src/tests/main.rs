//! The integration tests. They use ispace as its users do: through the command, and the crate's
//! few public functions.

mod support;

mod channel;
mod compiled;
mod conformance;
mod console;
mod diagnostics;
mod docs;
mod dumps;
mod editors;
mod files;
mod fmt;
mod generated;
mod grade;
mod images;
mod init;
mod interlisp;
mod language;
mod later;
mod limits;
mod lisp2;
mod lisp360;
mod memory;
mod mexpr;
mod original;
#[cfg(unix)]
mod overlay;
mod overlord;
mod package;
mod parentheses;
mod reference;
mod regress;
mod report;
mod scanner;
mod slips;
mod steps;
mod streams;
mod submit;
mod tapes;
mod text;
mod translation;
mod units;
