//! `ispace grade`.

use crate::support::{Folder, assert_has, rows};

const TESTS: &str = "LEN (NIL)\nLEN ((A B C))\nREV ((A B C))\n";
const LEN: &str = "DEFINE (((LEN (LAMBDA (L) (COND ((NULL L) 0) (T (ADD1 (LEN (CDR L)))))))))\n";
const REV: &str = "DEFINE (((REV (LAMBDA (L) (REVERSE L)))))\n";
const GRADE: &str = "grade tests class --csv sheet.csv --feedback notes";

fn class(decks: &[(&str, &str)]) -> Folder {
    let reference = format!("{LEN}{REV}");
    let folder = Folder::with(&[("tests", TESTS), ("answer", &reference)]);
    decks.iter().for_each(|(name, deck)| folder.write(&format!("class/{name}"), deck));
    folder
}

/// Each deck's marks, side by side.
fn marks(folder: &Folder, options: &str) -> Vec<String> {
    let ran = folder.ispace(&format!("{GRADE} {options}"));
    assert!(ran.status < 2, "{ran:?}");
    rows(&folder.text("sheet.csv")).iter().map(|row| row[3..].concat()).collect()
}

fn rev(body: &str) -> String {
    format!("{LEN}DEFINE (((REV (LAMBDA (L) {body}))))\n")
}

#[test]
fn a_right_deck_gets_full_marks_however_it_is_written() {
    let decks = [
        format!("       TEST\n{LEN}STOP)))\n       SET\n{REV}CAR ()\nSTOP\n       FIN\n"),
        format!("{LEN}PROG (() A (GO A))\nPROG (() A (PRINT OBLIST) (GO A))\n{REV}LEN ((A B"),
        format!("{LEN}{REV}TRACE ((LEN REV)) COUNT (0)\nREV ((X Y))").to_lowercase(),
        rev("(PRINT (REVERSE L))"),
        format!("WITH INTERLISP\n{LEN}{REV}LOGOUT ()"),
        format!("WITH LISP2\n{LEN}{REV}"),
        format!("WITH STREAMS\n{LEN}{REV}"),
        format!("WITH LISP360\n{LEN}{REV}"),
        "(DEFINE ((LEN (LAMBDA (L) (LENGTH L))) (REV (LAMBDA (L) (REVERSE L)))))".into(),
    ];
    let folder = class(&[("m.mx", "len[l] = length[l]\nrev[l] = reverse[l]")]);
    (0..).zip(&decks).for_each(|(n, deck)| folder.write(&format!("class/{n}"), deck));
    assert_eq!(marks(&folder, "--reference answer --max-output 100K"), ["111"; 10]);
    assert_eq!(folder.text("notes/0.feedback.txt"), "0: 3 of 3\n");
    assert_eq!(folder.ispace("grade tests class/0 --reference answer").status, 0);
}

#[test]
fn a_runaway_costs_one_test() {
    for (body, why) in [
        ("(PROG () A (GO A))", "stopped after taking 1000000 steps"),
        ("(ERRORSET '(PROG () A (GO A)) NIL NIL NIL)", "stopped after taking 1000000 steps"),
        ("(PROG (R) A (SETQ R (APPEND R L)) (GO A))", "stopped after making 10000000 conses"),
        ("(PROG () A (PRINT OBLIST) (GO A))", "stopped after writing 100 KiB"),
        ("(NCONC L L)", "got:    (A B C A B C A"),
    ] {
        let folder = class(&[("a", &rev(body))]);
        folder.write("tests", format!("REV ((A B C))\n{TESTS}"));
        assert_eq!(marks(&folder, "--reference answer --max-output 100K --timeout 100"), ["0110"]);
        assert_has(&folder.text("notes/a.feedback.txt"), why);
    }
}

#[test]
fn each_test_starts_from_the_memory_that_the_deck_left() {
    let deck = "CSET (N 0) DEFINE (((NEXT (LAMBDA () (CAR (CSETQ N (ADD1 N)))))))";
    let folder = class(&[("a", deck)]);
    folder
        .write("tests", "(NEXT)\n(PROG2 (NEXT) (RECLAIM))\n(NEXT)\n(REMPROP 'NEXT 'EXPR)\n(NEXT)");
    folder.write("values", "1\nNIL\n1\nNIL\n1\n");
    assert_eq!(marks(&folder, "--expected values"), ["11111"]);
}

#[test]
fn expected_values_are_read_as_lisp_and_compared_as_by_equal() {
    let folder = class(&[("a", "CAR ((A))")]);
    let cases = [
        ("(LIST 'A 'B)", "(a . (b))  ; A comment.", '1'),
        ("(LIST 'A 'B)", "(A (B))", '0'),
        ("(LIST (ATOM 1) (ATOM '(1)))", "(T ())", '1'),
        ("(QUOTIENT 1.0 3)", "0.333333", '1'),
        ("(QUOTIENT 1.0 3)", "0.333", '0'),
        ("(PLUS 1.0 1)", "2", '1'),
        ("(ADD1 9007199254740992)", "9007199254740992", '0'),
        ("(ERROR 'BAD)", "ERROR A 1", '1'),
        ("(UNDEFINED)", "ERROR A 1", '0'),
        ("'$$/ERROR A 1/", "ERROR A 1", '0'),
    ];
    folder.write("tests", cases.map(|case| case.0).join("\n"));
    folder.write("values", cases.map(|case| case.1).join("\r\n\r\n"));
    assert_eq!(marks(&folder, "--expected values"), [String::from_iter(cases.map(|case| case.2))]);
}

#[test]
fn a_test_has_more_steps_if_the_reference_needs_them() {
    let deck = "DEFINE (((SPIN (LAMBDA (N) (PROG () A (COND ((ZEROP (SETQ N (SUB1 N))) (RETURN 0))) (GO A))))))";
    let folder = Folder::with(&[
        ("tests", "SPIN (1500000)"),
        ("answer", deck),
        ("class/a", deck),
        ("values", "0"),
    ]);
    assert_eq!(marks(&folder, "--reference answer"), ["1"]);
    assert_eq!(marks(&folder, "--expected values --timeout 100"), ["0"]);
    assert_eq!(marks(&folder, "--expected values --max-steps 2000000"), ["1"]);
}

#[test]
fn every_file_gets_a_row_and_feedback_of_its_own() {
    let folder = class(&[
        ("=cmd.txt", LEN),
        ("Doe, J (1).LISP", &rev("(CONS (QOUTE A) L)")),
        ("ann/hw", &rev("(REVERSE L)")),
        ("bob/hw", ""),
        ("essay.docx", "PK\u{3}\u{4}\0\0\0\0\u{1}\u{2}"),
        ("._hw", "\0\u{5}"),
    ]);
    let ran = folder.ispace("grade tests class --reference answer --csv class/s.csv --junit r.xml --feedback class/notes");
    let again = folder
        .ispace("grade tests class --reference answer --csv class/s.csv --feedback class/notes");
    assert_eq!((ran.status, &ran.output), (1, &again.output));
    assert_has(&ran.output, "5 decks graded, 1 with full marks; the mean is 1.4 of 3\n");
    assert_eq!(
        folder.text("class/s.csv"),
        "deck,score,total,1: LEN (NIL),2: LEN ((A B C)),3: REV ((A B C))\n\
         class/=cmd.txt,2,3,1,1,0\n\"class/Doe, J (1).LISP\",2,3,1,1,0\nclass/ann/hw,3,3,1,1,1\n\
         class/bob/hw,0,3,0,0,0\nclass/essay.docx,0,3,0,0,0\n"
    );
    assert_has(&folder.text("r.xml"), r#"<testsuite name="grade" tests="5" failures="4""#);
    let feedback = folder.text("class/notes/Doe, J (1).LISP.feedback.txt");
    assert_has(&feedback, "Test 3: REV ((A B C))\n  wanted: (C B A)\n  got:    ERROR A 9\n");
    assert_has(&feedback, "did you mean QUOTE?");
    assert_eq!(
        folder.text("class/notes/bob__hw.feedback.txt"),
        "hw: 0 of 3\n\nThe deck was not run: it is empty\n"
    );
}

#[test]
fn a_deck_can_harm_no_other() {
    let vandal = "WITH INTERLISP\n(PRINT 'GONE (OUTFILE \"B\"))\n(CLOSEALL)\n(DELFILE \"B\")";
    let right = format!("{LEN}{REV}");
    let folder = class(&[("A", vandal), ("B", &right)]);
    assert_eq!(marks(&folder, "--reference answer --jobs 1"), ["000", "111"]);
    assert_eq!(folder.text("class/B"), right);
}

#[test]
fn a_slip_of_the_teachers_is_found_before_any_deck_is_graded() {
    for (file, text, options, why) in [
        ("answer", LEN, "--reference answer", "the reference has no value for test 3, REV"),
        ("tests", "LEN (NIL)\nLEN ((A)", "--reference answer", "the tests in tests cannot be read"),
        ("tests", "; None.", "--reference answer", "there is no test"),
        ("values", "0\n3", "--expected values", "values has 2 values, but tests has 3 tests"),
        ("values", "0\n3 4\nX", "--expected values", "values:2:1"),
        ("values", "0\n3)\nX", "--expected values", "values:2:1"),
        ("values", "0\n3\n(C B", "--expected values", "values:3:1"),
        ("class/b", LEN, "--reference answer --csv class/b", "something other than results"),
        ("values", "", "--reference answer --junit absent/r.xml", "cannot write absent/r.xml"),
        ("values", "", "--reference answer --feedback values", "cannot write values"),
        ("values", "", "--reference answer --feedback class", "among the decks"),
        ("values", "", "", "--reference"),
    ] {
        let folder = class(&[("a", LEN)]);
        folder.write(file, text);
        let ran = folder.ispace(&format!("grade tests class {options}"));
        assert_has(&ran.log, why);
        assert_eq!((ran.status, ran.output.as_str()), (2, ""), "{options}");
    }
}
