//! The LISP 2 library. A test that begins with a number asserts that section of its memo.

mod abrahams;
mod files;
mod format;
mod jobs;
mod machines;
mod pages;
mod reading;

use crate::support::{Folder, Runner};

const LISP2: Runner = Runner("--with lisp2 --top forms");

#[track_caller]
fn check(text: &str) -> Folder {
    LISP2.check_among(&[], "", text)
}

/// A record as SIMH's tape format has it. An empty one is a file mark.
fn tape_record(data: &[u8]) -> Vec<u8> {
    let length = (data.len() as u32).to_le_bytes();
    if data.is_empty() {
        length.into()
    } else {
        [&length, data, &[0][..data.len() % 2], &length].concat()
    }
}
