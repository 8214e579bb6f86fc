//! Finding the line on which a `)` is missing, or is one too many.

use crate::support::{Folder, assert_has, check_deck, read, run};

const DECKS: [&str; 9] = [
    "jobs/wang.lsp",
    "jobs/differentiate.lsp",
    "jobs/eval.lsp",
    "jobs/funarg.lsp",
    "jobs/sharing.lsp",
    "jobs/bench/queens.lsp",
    "jobs/bench/period/game.lsp",
    "jobs/bench/period/polynomials.lsp",
    "jobs/bench/period/resolution.lsp",
];

/// The lines of the first two places that are shown.
fn places(error: &str) -> Vec<usize> {
    let places = error.lines().filter(|line| line.contains("--> ") || line.contains("::: "));
    places.filter_map(|line| line.rsplit(':').nth(1)?.parse().ok()).take(2).collect()
}

/// Adds a `)` at each line's end in our decks, and takes one away. Gives the number of each line with
/// the read error that comes of it.
fn slips(layout: fn(&str) -> &str) -> Vec<(usize, String)> {
    let mut slips = Vec::new();
    for deck in DECKS.map(read) {
        let lines: Vec<&str> = deck.lines().map(layout).collect();
        // Each wrong copy is a packet of one deck, so that one run reads them all.
        let is_program = |line: &&str| !line.starts_with(['*', ';']) && line.contains(['(', ')']);
        let lines: Vec<&str> =
            lines.into_iter().take_while(|it| !it.starts_with("STOP")).filter(is_program).collect();
        let mut copies = String::new();
        let mut wrong = Vec::new();
        for (index, line) in lines.iter().enumerate().filter(|(_, it)| !it.contains(';')) {
            let Some(fewer) = line.strip_suffix(')') else { continue };
            for slip in [fewer, &format!("{line})")] {
                // The TEST card comes first, and lines count from 1.
                wrong.push(wrong.len() * (lines.len() + 2) + index + 2);
                let copy = [&lines[..index], &[slip], &lines[index + 1..]].concat().join("\n");
                copies += &format!("       TEST\n{copy}\nSTOP)))   )))\n");
            }
        }
        let log =
            Folder::with(&[("deck", &(copies + "       FIN\n"))]).ispace("dump tree deck").log;
        let errors: Vec<String> = log.split("error[R").skip(1).map(String::from).collect();
        assert_eq!(errors.len(), wrong.len(), "{log}");
        slips.extend(wrong.into_iter().zip(errors));
    }
    slips
}

#[test]
fn the_line_of_a_slip_is_among_the_first_two_places_in_nine_cases_of_ten() {
    let slips = slips(|line| line);
    let found = slips.iter().filter(|(line, error)| places(error).contains(line)).count();
    println!("{found} of {}", slips.len());
    assert!(slips.len() > 188 && found * 10 >= slips.len() * 9, "{found} of {}", slips.len());
}

#[test]
fn without_indentation_the_places_are_what_is_known_and_the_guess_is_only_help() {
    let slips = slips(str::trim_start);
    assert!(slips.iter().all(|(_, error)| !error.contains("by the indentation")));
    let is_found = |(line, error): &&(usize, String)| {
        places(error).contains(line) || error.contains(&format!("look first at line {line}\n"))
    };
    let found = slips.iter().filter(is_found).count();
    println!("{found} of {}", slips.len());
    assert!(found * 2 >= slips.len(), "{found} of {}", slips.len());
    let misled = slips.iter().filter(|slip| slip.1.contains("look first") && !is_found(slip));
    let misled = misled.count();
    println!("{misled} misled");
    assert!(misled * 20 <= slips.len(), "{misled} of {}", slips.len());
}

const LEN: &str = "DEFINE ((
(LEN (LAMBDA (L)
  (COND ((NULL L) 0)
        (T (ADD1 (LEN (CDR L)))))))
(ID (LAMBDA (X) X))
))
";

#[test]
fn the_guess_says_which_slip_it_is_even_among_tabs() {
    for deck in [LEN.into(), LEN.replace("        ", "\t")] {
        let log = run(&deck.replace("0)", "0"), "").log;
        assert_eq!(places(&log), [1, 3]);
        assert_has(&log, "a `)` seems to be missing after this");
        assert_has(&log, "the definition of LEN, on line 2,");
        let log = run(&deck.replace("0)", "0))"), "").log;
        assert_eq!(places(&log)[0], 3);
        assert_eq!(places(log.split_once("error[R 1]").unwrap().1), [6, 3]);
        assert_has(&log, "this `)` seems to be one too many");
    }
}

#[test]
fn check_warns_of_parentheses_that_balance_but_belie_the_indentation() {
    for (deck, says, lines) in [
        (LEN.replace("0)", "0").replace("L)))))))", "L))))))))"), "missing", [3, 4]),
        (LEN.replace("0)", "0))").replace("L)))))))", "L))))))"), "too many", [3, 4]),
        (LEN.replace("L)))))))", "L))))))").replace("\n))", "\n)))"), "missing", [4, 6]),
    ] {
        let log = check_deck(&deck, "").log;
        assert!(log.starts_with("warning: by the indentation"), "{log}");
        assert_has(log.lines().next().unwrap(), says);
        assert_eq!(places(&log), lines, "{log}");
    }
    let sloppy = LEN.replace("        (T", "(T");
    assert_eq!(check_deck(&sloppy, "").log, "");
}

#[test]
fn a_definition_that_has_swallowed_the_next_is_named() {
    for deck in [
        "DEFINE (((A (LAMBDA (X) X) (B (LAMBDA (X) X))))) B (1)",
        "DEFINE (((A (LAMBDA (X) X (B (LAMBDA (X) X)))))) B (1)",
        "DEFINE ((\n(A (LAMBDA (X) (PROG () (RETURN X)\n(B (LAMBDA (X) X)))))))\nB (1)",
    ] {
        for options in ["", "--later"] {
            assert_has(&run(deck, options).log, "the definition of B lies inside that of A");
        }
    }
    let call = "DEFINE (((A (LAMBDA (X) (B (LAMBDA (Y) Y)))))) A (1)";
    assert!(!run(call, "--later").log.contains("inside"));
}
