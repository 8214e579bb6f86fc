//! What the targets share. Each runs in a scratch folder, which is its volume.

use std::fs;
use std::sync::LazyLock;

/// So that a run is short, and ends.
const LIMITS: [&str; 3] = ["--ispace=100000", "--max-steps=2000", "--timeout=2"];

/// Leaves just these files in the volume.
pub fn put_files(files: &[(&str, &[u8])]) {
    static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());
    std::env::set_current_dir(FOLDER.path()).unwrap();
    for entry in fs::read_dir(FOLDER.path()).unwrap() {
        fs::remove_file(entry.unwrap().path()).unwrap();
    }
    for (name, contents) in files {
        fs::write(FOLDER.path().join(name), contents).unwrap();
    }
}

pub fn run(deck: &[u8], options: &[&str]) {
    check(&ispace::run(deck, &[&LIMITS, options].concat()));
}

/// A job that fails must say why.
pub fn check(outcome: &ispace::Outcome) {
    assert!(outcome.status == 0 || outcome.log.contains("error"), "{outcome:?}");
}

/// One of some choices, by the input's length, so that any file will do as a seed.
pub fn choose<T: Copy>(choices: &[T], input: &[u8]) -> T {
    choices[input.len() % choices.len()]
}
