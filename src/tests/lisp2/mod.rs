//! The LISP 2 library. A test that begins with a number asserts that section of its memo.

mod abrahams;
mod files;
mod format;
mod jobs;
mod machines;
mod pages;
mod reading;

use crate::support::{Folder, assert_same, deck_and_output};

/// Runs a script of forms, as `support::check` does, on a volume that holds these files. It is run
/// twice, once with a collection at every allocation, and the volume is given back.
#[track_caller]
fn check_on(files: &[(&str, &str)], options: &str, text: &str) -> Folder {
    let (deck, expected) = deck_and_output(text);
    let run = |stress: &str| {
        let folder = Folder::with(files);
        let arguments = format!("run - --with lisp2 --values --top forms {options} {stress}");
        let ran = folder.ispace_fed(&arguments, &deck);
        assert_same(&expected, &ran.output, &format!("{arguments}\n{}", ran.log));
        folder
    };
    run("--collect-always --ispace 200000");
    run("")
}

#[track_caller]
fn check(text: &str) -> Folder {
    check_on(&[], "", text)
}

/// The names of the files on a volume, hidden ones too.
fn names(folder: &Folder) -> Vec<String> {
    let entries = std::fs::read_dir(folder.path("")).unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().display().to_string()).collect();
    names.sort();
    names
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
