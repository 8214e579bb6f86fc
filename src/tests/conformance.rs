//! The decks whose values were recorded on an emulated IBM 7090.

use crate::support::{assert_same, project, read, run};

fn each_deck(options: &str) {
    let names = std::fs::read_dir(project("fixtures/conformance"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name());
    let decks: Vec<String> =
        names.filter_map(|name| Some(name.to_str()?.strip_suffix(".lsp")?.to_owned())).collect();
    assert_eq!(decks.len(), 11);
    for deck in decks {
        let outcome = run(&read(&format!("fixtures/conformance/{deck}.lsp")), options);
        assert_same(&read(&format!("fixtures/conformance/{deck}.values")), &outcome.output, &deck);
    }
}

#[test]
fn every_deck_prints_its_recorded_values() {
    each_deck("");
}

#[test]
fn and_does_so_with_a_collection_at_every_allocation() {
    each_deck("--collect-always");
}
