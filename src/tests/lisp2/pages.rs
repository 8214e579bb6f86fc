//! Weissman (1966), sections 2.1, 2.3 and 2.5: the control variables and the terminators.

use super::{LISP2, check, tape_record};

/// What is printed on a disc file with these entries in its description, by these statements.
#[track_caller]
fn printed(entries: &str, statements: &str) -> String {
    let script =
        format!("(PROG () (OPEN 'F '(NEW {entries} . DISC.)) (OUTPUT 'F) {statements}) => NIL");
    check(&script).text("F")
}

/// Checks the value of a form that reads a disc file.
#[track_caller]
fn check_reading(text: &str, entries: &str, script: &str) {
    let opening = format!("(PROG2 (OPEN 'F '(OLD {entries} . DISC.)) (INPUT 'F)) => TTY");
    LISP2.check_among(&[("F", text)], "", &format!("{opening}\n{script}"));
}

#[test]
fn _2_1_curcol_positions_but_curline_only_counts() {
    let statements = "(PRIN 'A) (SETQ CURCOL 5) (PRINT CURCOL) (SETQ CURLINE 12) (PRINT CURLINE) (PRINT CURLINE)";
    assert_eq!(printed("", statements), "A   5\n12\n13\n");
    check_reading(
        "ABCDE\nF\n",
        "",
        "(LIST (SETQ ICURCOL 4) (READCH) ICURCOL (ENDIN) ICURLINE) => (4 D 5 NIL 2)",
    );
}

#[test]
fn _2_1_1_1_the_left_margin() {
    assert_eq!(
        printed("(HORIZONTAL 3 73 80)", "(PRIN 'A) (SETQ LMG 5) (ENDOUT) (PRINT 'B)"),
        "  A\n    B\n"
    );
    check_reading("12A\n34B\n", "(HORIZONTAL 3 73 80)", "(LIST (READ) (READ)) => (A B)");
}

#[test]
fn _2_1_1_2_the_right_margin() {
    assert_eq!(printed("(HORIZONTAL 1 4 80)", "(PRINT 'ABCDEFG)"), "ABC\nDEF\nG\n");
    let hyphen = "(HORIZONTAL 1 4 80) (OVERFLOW (LAMBDA () (PROG2 (PRINCH '-) (ENDOUT))))";
    assert_eq!(printed(hyphen, "(PRINT 'ABCDEFG)"), "ABC-\nDEF-\nG\n");
    assert_eq!(printed("(HORIZONTAL 1 4 80)", "(SETQ CURCOL 5) (PRINT 'PASSED)"), "    PASSED\n");
    assert_eq!(printed("(HORIZONTAL 1 4 3) (OVERFLOW ERROR)", "(PRINT 'NEVER)"), "NEV\nER\n");
    check_reading("ABxx\nCDxx\n", "(HORIZONTAL 1 3 80)", "(LIST IRMGO (READ)) => (ENDIN ABCD)");
    let bell = "(HORIZONTAL 1 3 80) (OVERFLOW (LAMBDA () (PRINT 'DING)))";
    check_reading("ABCD\n", bell, "(READ) => DING | ABCD");
}

#[test]
fn _2_1_1_3_the_maximum_column() {
    assert_eq!(printed("(HORIZONTAL 2 99 4)", "(PRINT 'ABCDEFG)"), " ABC\n DEF\n G\n");
    check_reading(
        "AB\nCD\n",
        "(HORIZONTAL 1 99 2)",
        "(LIST (READCH) (READCH) (READCH) (READCH)) => (A B 0Q C)",
    );
    check("(LIST MAXCOL (OPEN 'D '((UNIT . DISC))) (OUTPUT 'D) MAXCOL) => (72 (D TTY) TTY 80)");
}

#[test]
fn _2_1_2_1_the_top_line() {
    let text = printed("(VERTICAL 3 9 4)", "(PRINT CURLINE) (PRINT CURLINE) (PRINT CURLINE)");
    assert_eq!(text, "\n\n3\n4\n\n\n3\n");
    check_reading(
        "HEAD\nA\nHEAD\nB\n",
        "(VERTICAL 2 9 2)",
        "(LIST (READ) (READ) (READ NIL)) => (A B NIL)",
    );
}

#[test]
fn _2_1_2_2_the_bottom_line() {
    let footer = "(OVERFLOW NIL (LAMBDA () (PRINT 'FOOT)))";
    let lines = "(PRINT 1) (PRINT 2) (PRINT 3)";
    assert_eq!(printed(&format!("(VERTICAL 1 3 3) {footer}"), lines), "1\n2\nFOOT\n3\n");
    assert_eq!(printed(&format!("(VERTICAL 1 3 2) {footer}"), lines), "1\n2\n3\n");
    assert_eq!(printed("(VERTICAL 1 3 4)", lines), "1\n2\n\n\n3\n");
    let skip = "(VERTICAL 1 2 2) (OVERFLOW NIL (LAMBDA () (ENDIN)))";
    check_reading("A\nFOOT\nB\nFOOT\n", skip, "(LIST (READ) (READ) (READ NIL)) => (A B NIL)");
}

#[test]
fn a_footer_that_is_reached_by_overflow_keeps_to_the_margin() {
    let entries = "(HORIZONTAL 1 3 80) (VERTICAL 1 2 3) (OVERFLOW NIL (LAMBDA () (PRINT 'FOOT)))";
    assert_eq!(printed(entries, "(PRIN 'ABC)"), "AB\nFO\nOT\nC\n");
}

#[test]
fn _2_1_2_3_a_page_ends_after_its_last_line() {
    assert_eq!(printed("(VERTICAL 1 9 2)", &"(PRINT CURLINE)".repeat(5)), "1\n2\n1\n2\n1\n");
    check_reading(
        "A\nB\nC\n",
        "(VERTICAL 1 9 2)",
        "(LIST (ENDIN) ICURLINE (ENDIN) ICURLINE) => (NIL 2 NIL 1)",
    );
}

#[test]
fn _2_1_3_controls_are_specified_and_altered() {
    assert_eq!(printed("(HORIZONTAL 9 9 20)", "(PRINT (LIST LMG RMG MAXCOL))"), "(1 73 80)\n");
    let altered = "(SETQ RMG 3) (SETQ RMGO (FUNCTION (LAMBDA () (PRINCH '/)))) (PRINT 'ABCD)";
    assert_eq!(printed("", altered), "AB/CD\n");
    assert_eq!(
        printed("", "(SETQ BOT 2) (SETQ BOTO '(LAMBDA () (PRIN '>))) (PRINT 1) (PRINT 2)"),
        "1\n>2\n"
    );
    check(
        "(OPEN 'F '((VERTICAL 5 5 9) . DISC.)) => ERROR S 3
         (OPEN 'F '((HORIZONTAL 9 99 5) . DISC.)) => ERROR S 3
         (OPEN 'F '((HORIZONTAL 1 X) . DISC.)) => ERROR S 3",
    );
}

#[test]
fn _2_1_4_the_variables_of_one_file_coincide() {
    check(
        "(PROG2 (OPEN 'F DISC.) (LIST (INPUT 'F) (SETQ ILMG 4) LMG)) => (TTY 4 1)
         (LIST (OUTPUT 'F) LMG (SETQ CURLINE 7) ICURLINE (PRIN 'AB) ICURCOL) => (TTY 4 7 7 AB 3)
         (PROG2 (OPEN 'T TTY.) (LIST (INPUT 'T) (OUTPUT 'T) (SETQ RMG 60) IRMG)) => (F F 60 60)
         (LIST (PRINT (READ)) (PRINT (READ))) => ONE | TWO | (ONE TWO)
         STOP
         ONE TWO",
    );
}

#[test]
fn _2_3_only_record_terminators_mean_anything_to_a_binary_file() {
    let volume = check(
        "(PROG2 (OPEN 'B '((FORM . BINARY) . TAPE.)) (OUTPUT 'B)) => TTY
         (LIST (PRINTWORD 1) (ENDOUT) (ENDOUTP) (PRINTWORD 2) (ENDOUTR) (PRINTWORD 3)) => (1 NIL NIL 2 NIL 3)",
    );
    let records =
        [tape_record(&[0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 2]), tape_record(&[0, 0, 0, 0, 0, 3])];
    assert_eq!(volume.bytes("B.tap"), records.concat());
}

#[test]
fn _2_3_1_the_line_terminators() {
    check(
        "(PROG2 (OPEN 'F '((RECORD . 2) (HORIZONTAL 2 9 4) . DISC.)) (OUTPUT 'F)) => TTY
         (LIST (PRIN 'A) (ENDOUT) (SIZEOF BUFLOC) CURLINE CURCOL STATUS SECTOR) => (A NIL 4 2 2 1 0)
         (LIST (ENDOUT) SUMLINE STATUS SECTOR) => (NIL 1 2 1)",
    );
    check_reading("A B\nC\nD\n", "", "(LIST (READ) (ENDIN) (ENDIN) (READ)) => (A NIL NIL D)");
}

#[test]
fn _2_3_2_the_page_terminators() {
    assert_eq!(printed("(VERTICAL 1 9 4)", "(PRIN 'A) (ENDOUTP) (PRINT CURLINE)"), "A\n\n\n\n1\n");
    let header = "(VERTICAL 1 3 3) (OVERFLOW NIL (LAMBDA () (PROG2 (ENDOUTP) (PRINT 'HEAD))))";
    assert_eq!(printed(header, "(PRINT 'A) (ENDOUTP) (PRINT 'B)")[..11], *"A\n\n\nHEAD\nB\n");
    check_reading(
        "A\nB\nC\nD\n",
        "(VERTICAL 1 9 3)",
        "(LIST (READ) (ENDINP) (READ) (ENDINP) ISTATUS) => (A NIL D NIL 3)",
    );
}

#[test]
fn _2_3_3_the_record_terminators() {
    assert_eq!(
        printed("(HORIZONTAL 2 73 80)", "(PRIN 'A) (ENDOUTR) (ENDOUTR) (PRIN CURLINE)"),
        " A\n 1\n"
    );
    check_reading(
        "1\n2\n3\n4\n5\n6\n7\n",
        "(RECORD . 2)",
        "(LIST (READ) (ENDINR) ISUMLINE (READ) (ENDINR) (ENDINR) (READ) ISIZE) => (1 NIL 1 3 NIL NIL 7 1)",
    );
    assert_eq!(printed("", "(SETQ MOVE '(LAMBDA () (SETELT BUFLOC 0 '*))) (PRINT 'AB)"), "*B\n");
    check_reading(
        "AB\n",
        "",
        "(PROG2 (SETQ IMOVE '(LAMBDA () (SETELT IBUFLOC 0 'Z))) (READ)) => ZB",
    );
}

#[test]
fn _2_5_tabo() {
    check(
        "(DEFINE ((TABO (LAMBDA (COL) (PROG (X)
             (SETQ X CURCOL$IO)
             (COND ((OR (GREATERP COL MAXCOL$IO) (LESSP COL 1)) (GO EXIT)))
             (SETQ CURCOL$IO COL)
           EXIT (RETURN X)))))) => (TABO)
         (LIST (PRIN 'A) (TABO 6) (TABO 73) (TABO 0) (PRINT 'B)) => A    B | (A 2 6 6 B)",
    );
}

#[test]
fn a_binding_is_of_the_cell_of_the_file_then_selected() {
    check(
        "(OPEN 'F CORE.) => (F TTY)
         ((LAMBDA (LMG$IO) (LIST LMG (OUTPUT 'F) LMG)) 9) => (9 TTY 1)
         (LIST (OUTPUT 'TTY) LMG) => (F 1)
         ((LAMBDA (RMG) (ERROR 'X)) 5) => ERROR A 1
         (LIST RMG (SET 'RMG 4) (PRINT 'ABCD)) => ABC | D | (73 4 ABCD)",
    );
}

#[test]
fn a_bad_control_or_overflow_function_is_an_error() {
    check(
        "(PROG2 (OPEN 'F '((HORIZONTAL 1 3 9) . CORE.)) (OUTPUT 'F)) => TTY
         ((LAMBDA (CURCOL) (PRIN 'A)) 0) => ERROR S 3
         ((LAMBDA (LMG) (ENDOUT)) 10) => ERROR S 3
         ((LAMBDA (SUMLINE) (PRIN 'A)) 2) => ERROR S 3
         ((LAMBDA (BUFLOC) (PRIN 'A)) #X#) => ERROR S 3
         ((LAMBDA (MAXCOL RECORD) (PRINT 'A)) 'ANY -1) => A
         (PROG2 (SETQ RMGO '(LAMBDA () (SHUT 'F))) (PRIN 'ABCD)) => ERROR U 1
         CURFN => TTY",
    );
}

#[test]
fn cset_sets_a_control_variable_in_its_cell() {
    check(
        "(CSETQ LMG 5) => (5)
         (LIST LMG$IO (SETQ LMG 1) LMG$IO) => (5 1 1)
         (PROG2 (CSET 'PRMODE TRUE) (PROG2 (PRINSTRING #a#) (ENDOUT))) => #a# | NIL",
    );
}

#[test]
fn a_text_that_fills_its_page_gets_no_other() {
    let entries = "(VERTICAL 1 3 3) (OVERFLOW NIL (LAMBDA () (PRINT 'FOOT)))";
    let full = "(PRINT 1) (PRINT 2) (ENDOUTP)";
    assert_eq!(printed(entries, full), "1\n2\nFOOT\n");
    assert_eq!(printed(entries, &format!("{full} (ENDOUTP)")), "1\n2\nFOOT\n\n\nFOOT\n");
    assert_eq!(
        printed(entries, "(PRINT 1) (PRINT 2) (PRIN 3) (ENDOUTP)"),
        "1\n2\nFOOT\n3\n\nFOOT\n"
    );
    check_reading(
        "A\nB\nC\n",
        "(VERTICAL 1 9 2)",
        "(LIST (ENDIN) (ENDIN) (ENDINP) (READ)) => (NIL NIL NIL C)",
    );
}

#[test]
fn a_formatted_record_is_never_split() {
    assert_eq!(
        printed("", "(PRINTFORMAT #(70X,I10)# '(1234567890))"),
        format!("{:>80}\n", 1234567890)
    );
    check("(PRINTFORMAT #(I2/70X,I10)# '(1 1234567890)) => ERROR U 1");
}

#[test]
fn a_variable_that_takes_over_a_control_is_warned_of() {
    let deck = "DEFINE (((G (LAMBDA (PAGE LMG TOP$IO) (PROG (MOVE) (PRINT PAGE))))))";
    for command in ["run", "check"] {
        let folder = crate::support::Folder::with(&[("deck", deck)]);
        let log = folder.ispace(&format!("{command} deck --with lisp2")).log;
        assert!(log.contains("PAGE is a control") && log.contains("MOVE is a control"), "{log}");
        assert_eq!(log.matches("warning").count(), 2);
        assert_eq!(folder.ispace(&format!("{command} deck")).log, "");
    }
}
