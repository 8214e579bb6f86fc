//! Decks as people punch, type and save them.

use crate::support::{assert_has, run, values};

const CLEAN: &str = "       TEST\nDEFINE (((TWICE (LAMBDA (X)\n  (LIST X X)))))\nTWICE ((A B))\nSTOP)))\n       FIN\n";
const ANSWER: &str = "(TWICE)\n((A B) (A B))\n";

fn cards(text: &str, end: &str) -> String {
    (1..).zip(text.lines()).map(|(n, line)| format!("{line:72}LISP{:04}{end}", n * 10)).collect()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

pub fn ebcdic(text: &str) -> Vec<u8> {
    let code = |byte: u8| match byte {
        b'A'..=b'I' => byte - b'A' + 0xc1,
        b'J'..=b'R' => byte - b'J' + 0xd1,
        b'S'..=b'Z' => byte - b'S' + 0xe2,
        b'0'..=b'9' => byte - b'0' + 0xf0,
        b'(' => 0x4d,
        b')' => 0x5d,
        b'\n' => 0x15,
        b'*' => 0x5c,
        b'-' => 0x60,
        b'.' => 0x4b,
        b'$' => 0x5b,
        b'+' => 0x4e,
        b'/' => 0x61,
        b'=' => 0x7e,
        _ => 0x40,
    };
    text.bytes().map(code).collect()
}

#[test]
fn every_way_of_saving_a_deck_gives_the_same_values() {
    let padded: String = CLEAN.lines().map(|line| format!("{line:80}")).collect();
    let variants: [(&str, Vec<u8>); 19] = [
        ("lower case", CLEAN.to_lowercase().into()),
        ("commas", CLEAN.replace("X X", "X,X").replace("A B", "A, B").into()),
        ("tabs", CLEAN.replace(' ', "\t").into()),
        ("form feeds", CLEAN.replace('\n', "\n\x0c").into()),
        ("CRLF", CLEAN.replace('\n', "\r\n").into()),
        ("CR", CLEAN.replace('\n', "\r").into()),
        ("no line end", CLEAN.trim_end().into()),
        ("Ctrl-Z", format!("{CLEAN}\x1a").into()),
        ("byte-order mark", format!("\u{feff}{CLEAN}").into()),
        ("UTF-16LE", utf16(&format!("\u{feff}{CLEAN}"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(&format!("\u{feff}{CLEAN}"), u16::to_be_bytes)),
        ("unmarked UTF-16", utf16(CLEAN, u16::to_le_bytes)),
        ("non-breaking spaces", CLEAN.replace(' ', "\u{a0}").into()),
        ("cards", cards(CLEAN, "\n").into()),
        ("numbered cards", cards(CLEAN, "\r\n").replace("LISP", "0000").into()),
        ("80-byte records", cards(CLEAN, "").into()),
        ("padded records", padded.into()),
        ("EBCDIC", ebcdic(CLEAN)),
        ("EBCDIC records", ebcdic(&cards(CLEAN, ""))),
    ];
    for (name, bytes) in variants {
        let outcome = ispace::run(&bytes, &["--values"]);
        assert_eq!((outcome.output.as_str(), outcome.log.as_str()), (ANSWER, ""), "{name}");
    }
}

#[test]
fn letters_beyond_ascii_are_read_in_latin_1_and_utf_8() {
    assert_eq!(values("; d\u{e9}j\u{e0}\nEQ (\u{e9}t\u{e9} \u{c9}T\u{c9})"), "*T*\n");
    assert_eq!(ispace::run(b"QUOTE (\xe9t\xe9)", &["--values"]).output, "\u{c9}T\u{c9}\n");
}

#[test]
fn column_72_runs_on_into_the_next_card() {
    let deck = cards(&format!("QUOTE (({:>64}\nTWO{:>68}\nNEXT))", "ONE", "END"), "\n");
    assert_eq!(values(&deck), "(ONETWO END NEXT)\n");
    assert_has(&run(&deck, "--columns all").output, "ONELISP0010 TWO");
}

#[test]
fn long_lines_are_whole_unless_the_deck_is_cards() {
    let long = format!("{:70}CAR ((ABCDEFGH))", "CAR ((A))");
    assert_eq!(values(&long), "A\nABCDEFGH\n");
    let outcome =
        run(&format!("{}{:72}REMARK\n", cards("CAR ((A))\nCAR ((B))", "\n"), "CAR ((C))"), "");
    assert_eq!(outcome.output, "A\nB\nC\n");
    assert_has(&outcome.log, "after column 72 is dropped");
    assert_has(&outcome.log, "deck:3:73");
    assert_eq!(run(&format!("{:72}REMARK", "CAR ((A))"), "--columns 72").output, "A\n");
}

#[test]
fn each_parenthesis_after_column_72_is_shown_and_the_read_error_names_it() {
    let deck = |long: &[String]| cards(&"CAR ((A))\n".repeat(40), "\n") + &long.join("\n");
    let log = run(
        &deck(&[format!("{:72}REMARK", ""), format!("{:>73}", "CAR ((B))"), "CAR ((C))".into()]),
        "",
    )
    .log;
    let (warnings, error) = log.split_once("error[R 4]").unwrap();
    assert_has(warnings, "a parenthesis after column 72 is dropped");
    assert!(["deck:41:73", "deck:42:73"].iter().all(|place| warnings.contains(place)), "{log}");
    assert_has(error, "this is dropped, since it lies after column 72");

    let log = run(&deck(&[format!("{:>73}", "CAR (("), "B))".into()]), "").log;
    assert_has(log.split_once("error[R 1]").unwrap().1, "deck:41:73");

    let log = run(&deck(&vec![format!("{:>73}", "CAR ((B)))"); 22]), "").log;
    assert_eq!(log.matches("a parenthesis after column 72").count(), 20);
    assert_has(&log, "on 2 more lines: 61, 62");
}

#[test]
fn comments_quotes_and_free_layout() {
    let deck = "* A REMARK (WITH A PARENTHESIS\nCAR((A)) CDR((A . B)) ; more (\nEVAL\n\n((CAR '(C\n*D)) NIL)";
    assert_eq!(values(deck), "A\nB\nC\n");
    assert_eq!(values("DEFINE (((*P (LAMBDA (X) X))))\n*P (A)"), "(*P)\nA\n");
}

#[test]
fn a_deck_may_be_made_of_forms() {
    assert_eq!(values("(define ((g (lambda (x) (plus x 1)))))\n(g 2)\n'a\nt"), "(G)\n3\nA\n*T*\n");
    assert_eq!(values("(DEFINE '((G (LAMBDA () 1)))) (G)"), "(G)\n1\n");
    assert_eq!(values("(LAMBDA (X) X) (A)"), "A\n");
    assert_eq!(run("T 1", "--top forms").output, "*T*\n1\n");
    assert_eq!(run("(QUOTE CAR) ((A))", "--top doublets").output, "A\n");
}

#[test]
fn among_forms_the_indicator_of_deflist_may_be_quoted_or_not() {
    for indicator in ["'fexpr", "fexpr"] {
        let deck = format!("(deflist ((fx (lambda (l a) l))) {indicator}) (fx y)");
        assert_eq!(run(&deck, "").output, "(FX)\n(Y)\n");
    }
}

#[test]
fn cards_keep_their_columns_through_tabs_form_feeds_and_odd_labels() {
    let tabbed = format!("CAR{0}LISP0010\n((A)){0}LISP0020\n", "\t".repeat(9));
    let fed = format!("\x0c{:68}ABCDLISP0010\n{:72}LISP0020\n", "QUOTE (", "EFGH)");
    for (deck, value) in [(tabbed, "A\n"), (fed, "ABCDEFGH\n")] {
        let ran = run(&deck, "");
        assert_eq!((ran.output.as_str(), ran.log.as_str()), (value, ""));
    }
    for label in ["GP-00001", "PAGE001A", "10", "METEOR"] {
        let ran = run(&format!("{:72}{label}\n{:72}{label}\n", "CAR", "((A))"), "");
        assert_eq!(ran.output, "A\n");
        assert_has(&ran.log, "text after column 72 is dropped");
    }
}

#[test]
fn an_empty_deck_draws_a_warning() {
    assert_has(&run(" \n", "").log, "deck is empty");
}

#[test]
fn what_is_not_text_is_refused() {
    let outcome =
        ispace::run(b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0\x01\x02\x03\x04", &[]);
    assert_eq!((outcome.status, outcome.output.as_str()), (2, ""));
    assert_has(&outcome.log, "binary");
}
