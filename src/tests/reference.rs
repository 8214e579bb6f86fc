//! The keyword tables, and the reference page that is generated from them.

use crate::support::{Folder, assert_same, keywords, project, read, rows};

const PAGE: &str = "docs/reference.md";
const MARKER: &str = "<!-- The rest is generated: ISPACE_BLESS=1 cargo test reference -->\n";
const TITLES: [&str; 5] = [
    "Functions",
    "Special forms",
    "Arithmetic",
    "Constants and indicators",
    "System and characters",
];

fn generated() -> String {
    let index = read("fixtures/manual/index.txt");
    let mut page = String::new();
    for row in keywords("lisp15") {
        let [table, location, name, kind, _, arguments, help] = &row[..] else { panic!("{row:?}") };
        if location == "1" {
            page +=
                &format!("\n## Table {table}: {}\n\n", TITLES[table.parse::<usize>().unwrap() - 1]);
            page += "| Location | Name | Kind | Arguments | In the index | Meaning |\n|--:|---|---|---|---|---|\n";
        }
        let status = match index.split_whitespace().any(|indexed| indexed == name) {
            true if help.starts_with("7090:") => "tied to the 7090",
            true => "present",
            false => "",
        };
        page += &format!("| {location} | `{name}` | {kind} | {arguments} | {status} | {help} |\n");
    }
    page
}

#[test]
fn the_page_is_what_the_tables_say() {
    let page = read(PAGE);
    let expected = format!("{}{MARKER}{}", page.split_once(MARKER).unwrap().0, generated());
    if std::env::var_os("ISPACE_BLESS").is_some() {
        return std::fs::write(project(PAGE), expected).unwrap();
    }
    assert_same(&expected, &page, MARKER);
}

#[test]
fn every_name_in_the_manuals_index_is_there() {
    let names: Vec<String> = keywords("lisp15").into_iter().map(|row| row[2].clone()).collect();
    for indexed in read("fixtures/manual/index.txt").split_whitespace() {
        assert!(names.iter().any(|name| name == indexed), "{indexed}");
    }
}

#[test]
fn published_keywords_keep_their_numbers_and_new_ones_are_published() {
    let all = rows(&Folder::with(&[]).ispace("dump keywords --format csv").output);
    assert!(all.iter().all(|row| row[1].len() <= 2));
    let numbers: String = all.iter().map(|row| row[..3].join(" ") + "\n").collect();
    let why = "add a line for a new keyword, and never change or remove one";
    assert_same(&read("fixtures/formats/keywords.txt"), &numbers, why);
}
