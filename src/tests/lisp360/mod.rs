//! `--with lisp360`. Expected values come from Appendix D of the manual, and from what REDUCE 2
//! needs; `docs/lisp360.md` says which.

mod compiled;
mod files;
mod functions;
mod reduce;
mod top_level;

use crate::support::{self, Folder, Ran};

#[track_caller]
fn check(script: &str) {
    support::check("--with lisp360", script);
}

/// Runs decks of a folder under `--values`.
fn run(folder: &Folder, arguments: &str) -> Ran {
    folder.ispace(&format!("run --values --with lisp360 {arguments}"))
}

/// A function that gives the characters up to the next `.`, as one name.
const SENTENCE: &str = "DEFINE (((SENTENCE (LAMBDA () (PROG (C)
    A (SETQ C (READCH NIL))
      (COND ((OR (EQ C PERIOD) (EQ C EOF)) (RETURN (MKATOM))))
      (RLIT C) (GO A))))))\n";
