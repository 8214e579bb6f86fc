//! A deck, through every stage, under each library's notation.

#![no_main]

use ispace_fuzz::{choose, put_files, run};

const READINGS: [&str; 7] = [
    "--columns=all",
    "--columns=72",
    "--top=forms",
    "--with=lisp2",
    "--with=streams",
    "--with=interlisp",
    "--with=lisp360",
];

libfuzzer_sys::fuzz_target!(|deck: &[u8]| {
    put_files(&[]);
    run(deck, &["--list-source", choose(&READINGS, deck)]);
});
