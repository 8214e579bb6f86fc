//! The destructive stream facility. Expected values are the paper's right sides.

mod console;
mod equations;
mod expressions;
mod files;

use crate::support::{Folder, Runner, assert_same, keywords, read};

const OPTIONS: &str = "--with streams --top forms";
const STREAMS: Runner = Runner(OPTIONS);

/// Runs lines `form => what it prints`.
#[track_caller]
fn check(script: &str) {
    crate::support::check(OPTIONS, script);
}

/// Defines ITEMS, the list of all that NEXT gives, with `/` for the end of a line.
const ITEMS: &str = "(DEFINE ((ITEMS (LAMBDA (R) (COND ((EQ (CDR (NEXT R)) R) NIL)
    (T (CONS (COND ((EQ (CAR R) R) SLASH) (T (CAR R))) (ITEMS R)))))))) => (ITEMS)";

#[test]
fn the_shipped_filter_fills_and_numbers_a_file() {
    let folder = Folder::with(&[]);
    folder.copy_in("jobs/streams");
    let ran = folder.ispace("run jobs/streams/fill.lsp --values");
    assert_eq!((ran.status, ran.log.as_str()), (0, ""));

    let mut lines = Vec::new();
    let mut number = 0;
    for paragraph in read("jobs/streams/draft.txt").split("\n\n") {
        let mut filled: Vec<String> = Vec::new();
        for word in paragraph.split_whitespace() {
            match filled.last_mut().filter(|line| line.len() + 1 + word.len() <= 36) {
                Some(line) => *line += &format!(" {word}"),
                None => filled.push(word.into()),
            }
        }
        for line in filled {
            number += 1;
            lines.push(format!("{number:2} | {line}"));
        }
        lines.push(String::new());
    }
    assert_same(&lines.join("\n"), &folder.text("jobs/streams/FAIR.TXT"), "");
}

#[test]
fn the_page_lists_every_keyword() {
    let page = read("docs/streams.md");
    let rows = keywords("streams");
    assert!(rows.len() >= 25);
    for row in rows {
        let name = &row[2];
        let spellings = [format!("`({name} "), format!("`{name}`")];
        assert!(spellings.iter().any(|it| page.contains(it)), "{name} is not on the page");
    }
}
