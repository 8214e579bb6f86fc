//! `--with interlisp`. What is expected comes from Moore (1976), unless a test says it is our choice.

mod files;
mod output;
mod reader;
mod round_trip;
mod storage;
mod sysout;
mod system;
mod tables;
mod terminal;

use crate::support::{Runner, keywords, project, read};

const OPTIONS: &str = "--with interlisp --top forms";
const INTERLISP: Runner = Runner(OPTIONS);

/// Turns the echo off. `(GIVEN text)` then makes a string all that the terminal has to read, and
/// `(READS text)` reads an expression from it.
const PRELUDE: &str = "(ECHOMODE NIL) => T
    (DEFINE '((GIVEN (LAMBDA (S) (PROG2 (CLEARBUF) (PROG2 (BKSYSBUF S) 'OK))))
              (READS (LAMBDA (S) (PROG2 (GIVEN S) (READ)))))) => (GIVEN READS)\n";

#[track_caller]
fn check(script: &str) {
    crate::support::check(OPTIONS, &format!("{PRELUDE}{script}"));
}

#[test]
fn every_keyword_is_tested_and_documented() {
    let sources = std::fs::read_dir(project("src/tests/interlisp")).unwrap();
    let tests: String =
        sources.map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap()).collect();
    let page = read("docs/interlisp.md");
    let rows = keywords("interlisp");
    assert!(rows.len() > 90);
    for row in rows {
        let has = |text: &str| {
            text.split(|each: char| !each.is_alphanumeric()).any(|word| word == row[2])
        };
        assert!(has(&tests), "{} has no test", row[2]);
        assert!(has(&page), "{} is not in the manual", row[2]);
    }
}

#[test]
fn truth_is_t_and_decks_have_strings_escapes_and_brackets() {
    check(
        r#"(LIST T *T* (ATOM 'A) (NULL NIL) (EQ (LESSP 1 2) 'T)) => (T T T T T)
        (PRINT '[a (%b (C%(D "e %" f"]) => (A (b (C%(D "e %" f"))) | (A (b (C(D e " f)))
        (LIST 17Q 5. .5 '-.5 '8Q 'A.B) => (15 5.0 0.5 -.5 8Q A.B)"#,
    );
}

#[test]
fn a_with_card_changes_truth_in_functions_already_run() {
    let deck = "SET\nDEFINE (((P (LAMBDA (X) (ATOM X)))))\nP (A)\nSTOP\nWITH INTERLISP\nTEST\nP (A)\nSTOP\nFIN\n";
    assert_eq!(crate::support::values(deck), "(P)\n*T*\nT\n");
}
