//! A file that Interlisp's reading functions are given, with read macros of each type.

#![no_main]

use ispace_fuzz::{choose, put_files, run};

const MACROS: &str = "
(SETSYNTAX '%' '(MACRO FIRST (LAMBDA (FILE TABLE) (LIST 'QUOTE (READ FILE TABLE)))))
(SETSYNTAX '{ '(SPLICE (LAMBDA (FILE TABLE) (READ FILE TABLE))))
(SETSYNTAX '+ '(INFIX (LAMBDA (FILE TABLE ENDS) ENDS)))
(INFILE 'DATA)";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let call = choose(&["(READ)", "(RATOM)", "(READ)", "(SKREAD)", "(LIST (RSTRING) (READC))"], bytes);
    let deck = format!("{MACROS} (PROG () A (PRINT {call}) (GO A)) (SETFILEPTR 'DATA 3) (READ)");
    put_files(&[("DATA", bytes)]);
    run(deck.as_bytes(), &["--with=interlisp", "--values"]);
});
