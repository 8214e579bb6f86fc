//! Runs the examples in the README and the docs.
//!
//! The blocks of a page share a scratch folder, which begins with a copy of `jobs/` and
//! `snapshots/`. A block opened with a language and a name, such as `lisp fact.lsp`, is written
//! there as that file. In a `console` block each `$` line is run by the shell, and must print the
//! lines after it; a line `...` stands for any number of lines.

use crate::support::{BINARY, Folder, assert_same, project, read};
use std::path::Path;
use std::process::{Command, Stdio};

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected.split_first() {
        None => actual.is_empty(),
        Some((&"...", rest)) => (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..])),
        Some((line, rest)) => {
            actual.first().is_some_and(|first| first.trim_end() == line.trim_end())
                && matches(rest, &actual[1..])
        }
    }
}

/// Gives the number of commands that it ran.
fn run_session(folder: &Folder, page: &str, session: &str) -> usize {
    let mut path = vec![Path::new(BINARY).parent().unwrap().to_owned()];
    path.extend(std::env::split_paths(&std::env::var_os("PATH").unwrap()));
    let session = format!("\n{session}");
    let examples: Vec<_> = session.split("\n$ ").skip(1).collect();
    for example in &examples {
        let (command, expected) = example.split_once('\n').unwrap_or((example, ""));
        let script = format!("exec 2>&1\n{}", command.replace("cargo run --release --", "ispace"));
        let mut shell = Command::new("sh");
        shell
            .args(["-c", &script])
            .current_dir(folder.path(""))
            .env("PATH", std::env::join_paths(&path).unwrap());
        let actual = String::from_utf8(
            shell.env("NO_COLOR", "1").stdin(Stdio::null()).output().unwrap().stdout,
        )
        .unwrap();
        if !matches(
            &expected.trim_end().lines().collect::<Vec<_>>(),
            &actual.trim_end().lines().collect::<Vec<_>>(),
        ) {
            assert_same(expected, &actual, &format!("{page}: $ {command}"));
        }
    }
    examples.len()
}

#[test]
#[cfg_attr(windows, ignore = "the examples need a POSIX shell")]
fn every_example_does_what_its_page_says() {
    let names = std::fs::read_dir(project("docs"))
        .unwrap()
        .map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    for page in names.filter(|name| name.ends_with(".md")).chain(["README.md".to_owned()]) {
        let text = read(&page);
        let mut examples = 0;
        let folder = Folder::with(&[]);
        folder.copy_in("jobs");
        folder.copy_in("snapshots");
        for block in text.split("\n```").skip(1).step_by(2) {
            let (opening, contents) = block.split_once('\n').unwrap();
            match opening.split_once(' ') {
                Some((_, name)) => folder.write(name, format!("{contents}\n")),
                None if opening == "console" => examples += run_session(&folder, &page, contents),
                None => {}
            }
        }
        let has_examples = page == "README.md" || text.contains("```console");
        assert!(examples > 0 || !has_examples, "{page}: no example was found");
    }
}
