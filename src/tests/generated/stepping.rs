//! Watching changes no result, and its steps nest as the forms do.

use super::{appendix_b, programs};
use crate::report::data;
use crate::support::{Folder, assert_same, rows, seeds};

/// Decks that end, with the seed of each and what Appendix B prints for it.
fn decks(count: u64) -> impl Iterator<Item = (usize, Folder, String, String)> {
    seeds(count).enumerate().filter_map(|(seed, mut random)| {
        let deck = programs::program(&mut random);
        let expected = appendix_b::run(&deck)?;
        Some((seed, Folder::with(&[("deck", &deck)]), deck, expected))
    })
}

fn memory_options(seed: usize) -> &'static str {
    if seed % 16 == 5 { "--collect-always --ispace 100000" } else { "--ispace 400000" }
}

#[test]
fn a_profile_changes_no_result() {
    for (seed, folder, deck, expected) in decks(32) {
        let ran = folder.ispace(&format!("run deck --values --profile {}", memory_options(seed)));
        assert_same(&expected, &ran.output, &format!("seed {seed}:\n{deck}\n{}", ran.log));
    }
}

/// The report reads every binding, pauses in the midst of a doublet, and translates between them.
#[test]
fn a_report_changes_no_result_wherever_its_record_stops() {
    for (seed, folder, deck, expected) in decks(48) {
        let steps = 1 + seed * 7 % 120;
        let options = format!("--values --timeout 100 --steps {steps} {}", memory_options(seed));
        let ran = folder.ispace(&format!("report deck -o - {options}"));
        let context = format!("seed {seed}, {options}:\n{deck}\n{}", ran.log);
        assert!(ran.status < 2, "{context}");
        let data = data(&ran.output);
        let sections = data["listing"].as_array().unwrap().iter();
        let listing: String = sections.map(|section| section["text"].as_str().unwrap()).collect();
        assert_same(&expected, &listing, &context);
    }
}

#[test]
fn each_value_closes_the_form_that_was_entered_at_its_depth() {
    let mut placed_atoms = 0;
    for (seed, folder, deck, expected) in decks(24) {
        let options = "--format csv --limit 1000000 --width 30 --ispace 400000";
        let ran = folder.ispace(&format!("dump steps deck {options}"));
        let context = format!("seed {seed}:\n{deck}\n{}", ran.log);
        let lines: Vec<&str> = deck.lines().collect();
        let mut open: Vec<&[String]> = Vec::new();
        let mut ends = 0;
        let table = rows(&ran.output);
        for (number, row) in (1..).zip(&table) {
            let [_, step, depth, event, form, _, _, line, column, _] = &row[..] else { panic!() };
            assert_eq!(*step, number.to_string());
            let depth: usize = depth.parse().unwrap();
            // A form that a jump or an error leaves has no row for its value.
            let is_left = |row: &[String]| {
                ["GO", "RETURN"].iter().any(|jump| row[4].starts_with(&format!("({jump} ")))
                    || table[number - 2][3] == "error"
            };
            let skips = |count| open[count..].iter().any(|row: &&[String]| is_left(row));
            match event.as_str() {
                "enter" => {
                    assert!(depth <= open.len(), "step {step} of {context}");
                    assert!(depth == open.len() || skips(depth), "step {step} of {context}");
                    open.truncate(depth);
                    open.push(row);
                    ends += usize::from(depth == 0);
                }
                "value" => {
                    assert!(depth + 1 == open.len() || skips(depth), "step {step} of {context}");
                    open.truncate(depth + 1);
                    // The program may have changed the form's text, but not its place.
                    assert_eq!(open.pop().unwrap()[7..], row[7..], "step {step} of {context}");
                }
                _ => {}
            }
            let is_atom = event == "enter" && depth > 0 && !form.contains('(');
            if is_atom
                && !line.is_empty()
                && !deck.contains("(POKE (FIND")
                && !deck.contains("(GRAFT (FIND")
            {
                let line = lines[line.parse::<usize>().unwrap() - 1];
                let written = &line[column.parse::<usize>().unwrap() - 1..];
                assert!(
                    written.starts_with(form.trim_start_matches('\'')),
                    "step {step} of {context}"
                );
                placed_atoms += 1;
            }
        }
        assert_eq!(ends, 13, "{context}");
        let failures = expected.lines().filter(|line| line.starts_with("ERROR ")).count();
        let values = table.iter().filter(|row| row[2] == "0" && row[3] == "value").count();
        assert_eq!(values + failures, ends, "{context}");
    }
    assert!(placed_atoms > 100, "{placed_atoms}");
}
