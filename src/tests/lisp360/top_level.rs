//! One doublet at a time, sharing its input with READ and READCH.

use super::{SENTENCE, check, run};
use crate::support::{self, Folder, assert_has};

#[test]
fn a_doublet_reads_what_follows_it() {
    check(
        "READ NIL (A B) CAR ((C)) => (A B) | C
         PROG (() (RETURN (LIST (READCH NIL) (READ) (READCH NIL) (READCH NIL) (READ))))xY;z
            (1 ; a comment
             2) => (X Y ; Z (1 2))
         (LAMBDA (X) X) (1) (CONS 1 2) 'Q => 1 | (1 . 2) | Q
         EVAL ((EQ (READCH NIL) BLANK) NIL) => T",
    );
}

#[test]
fn blanks_after_a_doublet_that_ends_in_an_atom_go_with_the_end_of_its_card() {
    let folder = Folder::with(&[("a.lsp", &format!("{SENTENCE}SENTENCE NIL   \none  \ntwo."))]);
    assert_eq!(run(&folder, "a.lsp").output, "(SENTENCE)\nONE TWO\n");
}

#[test]
fn decks_given_together_are_one_input() {
    let folder = Folder::with(&[
        ("a.lsp", &format!("{SENTENCE}SENTENCE ()one")),
        ("b.lsp", "two. CONS (A"),
        ("c.lsp", "B) SENTENCE ()last"),
        ("DATA", "data. CAR ((D))"),
    ]);
    let ran = run(&folder, "a.lsp b.lsp c.lsp");
    assert_eq!(ran.output, "(SENTENCE)\nONE TWO\n(A . B)\nLAST \n", "{}", ran.log);
    let ran = run(&folder, "a.lsp --assign 5=DATA");
    assert_eq!(ran.output, "(SENTENCE)\nONE DATA\nD\n", "{}", ran.log);
}

#[test]
fn a_card_image_ends_at_column_72_and_runs_on() {
    let cards =
        [format!("CONS (A {:>64}", "LONG"), "NAME) READ NIL".into(), format!("{:>72}", "B")];
    let mut deck: String = cards.iter().map(|card| format!("{card:72}00000010\n")).collect();
    deck += "(LAMBDA () 1) NIL\n";
    assert_eq!(support::run(&deck, "--with lisp360").output, "(A . LONGNAME)\nB\n1\n");
}

#[test]
fn errors_have_their_places_and_the_next_doublet_is_run() {
    let folder = Folder::with(&[
        ("a.lsp", "CAR ((A))  DEFINE (((G (LAMBDA (X)\n   (NONE X)))))\n"),
        (
            "b.lsp",
            "\n  CAR ((B)) ) ) G (1) CAR ((A . . B))\nREAD NIL  (1 . 2 3)\nCAR ((C)) CDR ((D)",
        ),
    ]);
    let ran = run(&folder, "a.lsp b.lsp");
    assert_eq!(ran.output, "A\n(G)\nB\nERROR R 1\nERROR A 9\nERROR R 2\nERROR R 2\nC\nERROR R 4\n");
    for place in ["b.lsp:2:13", "a.lsp:2:5", "b.lsp:2:33", "b.lsp:3:18", "b.lsp:4:15"] {
        assert_has(&ran.log, place);
    }
    assert_eq!(ran.status, 1);
    folder.write("c.lsp", "\n\n . )");
    assert_has(&run(&folder, "b.lsp c.lsp").log, "c.lsp:3:2");
}

#[test]
fn a_program_cannot_read_past_the_end_for_ever() {
    let ran = support::run("PROG (() A (PRINT (READCH NIL)) (GO A))", "--with lisp360");
    assert_eq!((ran.output.as_str(), ran.status), (" \nEOF\nEOF\nEOF\n", 0));
    let deck = "PROG (() (RDS (OPEN 'NULL: NIL 'INPUT)) A (PRINT (READCH NIL)) (GO A)) ATOM (A)";
    assert_eq!(support::run(deck, "--with lisp360").output, "EOF\nEOF\nEOF\nERROR R 4\nT\n");
    assert_eq!(support::run("READ NIL", "--with lisp360").output, "ERROR R 4\n");
}

#[test]
fn exiterr_and_mts_end_the_job() {
    let ran = support::run("NONE NIL EXITERR (T) NONE NIL\nCAR ((A))", "--with lisp360");
    assert_eq!((ran.output.as_str(), ran.status), ("ERROR A 2\nNIL\nERROR A 2\n", 1));
    assert_has(&ran.log, "deck:2:1: EXITERR is on");
    let ran = support::run("BATCH NIL MTS NIL CAR ((A))", "--with lisp360");
    assert_eq!((ran.output.as_str(), ran.status), ("T\n", 0));
}

#[test]
fn a_with_card_brings_the_dialect_and_overlords_cards_are_passed_over() {
    let deck = "WITH LISP360\n* A COMMENT\nCOMMENT AND (ANOTHER\nATOM (A)\nSTOP))) )))\n       TEST\n\
                DEFINE (((TEST (LAMBDA (X) X))))\nTEST\n(B)\nFIN\n";
    let ran = support::run(deck, "");
    assert_eq!((ran.output.as_str(), ran.status), ("T\n(TEST)\nB\n", 0));
    assert_has(&ran.log, "LISP/360 has no Overlord");
}

#[test]
fn a_deck_that_needs_the_dialect_is_told_so() {
    let log = support::run("OPEN (COMPILE SYSFILE INPUT) RESTORE (COMPILE)", "").log;
    assert_has(log.split("error").next().unwrap(), "run it with `--with lisp360`");
    assert_has(&support::run("COM1 (G (LAMBDA () 1) NIL)", "").log, "`--with lisp360`");
}

#[test]
fn check_and_dump_pass_over_what_a_doublet_may_read() {
    let deck = format!("{SENTENCE}READCH (NIL) CAR ((A))\nSENTENCE NIL\n:-) not ( LISP.\n");
    let folder = Folder::with(&[("a.lsp", &deck), ("b.lsp", "CONS (A)")]);
    let ran = folder.ispace("check --with lisp360 a.lsp");
    assert_eq!(ran.status, 0, "{}", ran.log);
    assert_has(&ran.log, "a.lsp:7:1: the program may read");
    assert_has(&folder.ispace("check --with lisp360 a.lsp b.lsp").log, "b.lsp:1:1");
    folder.write("c.lsp", "DEFINE (((DEFINE (LAMBDA (X) NIL)) (G (LAMBDA () (MACRO 1)))))");
    assert_eq!(folder.ispace("check --with lisp360 c.lsp").status, 0);
    let ran = folder.ispace("dump tokens --format csv --with lisp360 a.lsp");
    let last = support::rows(&ran.output).pop().unwrap();
    assert_eq!(
        (last[0].as_str(), last[8].as_str(), last[9].as_str(), last[10].as_str()),
        ("4", "NIL", "6", "10")
    );
}

#[test]
fn the_console_shares_its_keyboard() {
    let folder = Folder::with(&[("a.lsp", &format!("{SENTENCE}SENTENCE ()deck"))]);
    let typed = "keys. CAR ((A))\n:help MKATOM\nSENTENCE ()x\ny.\nEXITERR (T) NONE NIL\nATOM (A)\n";
    let ran = folder.ispace_fed("console --with lisp360 a.lsp", typed);
    assert!(ran.output.starts_with("(SENTENCE)\nDECK KEYS\nA\nMKATOM: "), "{ran:?}");
    assert!(ran.output.ends_with("X Y\nNIL\nERROR A 2\nT\n"), "{ran:?}");
    assert_has(&ran.log, "<console>:5:13");
}
