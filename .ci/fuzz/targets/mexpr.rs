//! A file of M-expressions.

#![no_main]

use ispace_fuzz::{choose, put_files, run};

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    put_files(&[]);
    run(text, &["--top=mexpr", choose(&["--values", "--with=lisp2", "--with=interlisp"], text)]);
});
