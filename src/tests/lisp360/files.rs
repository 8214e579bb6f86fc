//! OPEN, CLOSE, RDS and WRS; CHKPOINT and RESTORE.

use super::run;
use crate::support::{Folder, Ran, assert_has, assert_same, deck_and_output};

/// Runs a script, as `support::check` has them, in a folder.
#[track_caller]
fn check_in(folder: &Folder, options: &str, script: &str) -> Ran {
    let (deck, expected) = deck_and_output(script);
    folder.write("deck.lsp", deck);
    let ran = run(folder, &format!("deck.lsp {options}"));
    assert_same(&expected, &ran.output, &ran.log);
    ran
}

#[test]
fn each_file_resumes_where_it_was_left() {
    let folder = Folder::with(&[("one", "A B\n(C\nD)"), ("OUT", "old\nlines\n")]);
    check_in(
        &folder,
        "--collect-always --ispace 200000",
        "DEFINE (((FROM (LAMBDA (FILE) (PROG (X) (OPEN FILE NIL 'INPUT)
            (RDS FILE) (SETQ X (READ)) (RDS 'LISPIN) (RETURN X)))))) => (FROM)
         FROM (ONE) FROM (ONE) FROM (ONE) FROM (ONE) => A | B | (C D) | ERROR R 4
         CLOSE (ONE) CLOSE (ONE) FROM (ONE) => ONE | ONE | A
         OPEN (OUT ((LRECL . 80)) OUTPUT) => OUT
         PROG (() (PRIN1 'P) (WRS 'OUT) (PRIN1 'X) (PRINT (OTLLNG)) (PRIN1 'Y)
            (WRS 'LISPOUT) (PRINT 'Q) (WRS 'OUT) (PRIN1 'Z) (CLOSE 'OUT) (PRINT 'R)) => PQ | R | NIL
         FROM (OUT) => X72
         OPEN (LAST NIL OUTPUT) WRS (LAST) PRIN1 (UNCLOSED) => LAST | LAST | UNCLOSED",
    );
    assert_eq!(folder.text("OUT"), "X72\nYZ\n");
    assert_eq!(folder.text("LAST"), "UNCLOSED\n");
}

#[test]
fn doublets_come_from_the_selected_file_until_it_ends() {
    let folder = Folder::with(&[("LIB", "CAR ((A))\n CONS (1\n . )\nREAD NIL B\n")]);
    let ran = check_in(
        &folder,
        "",
        "OPEN (LIB NIL INPUT) RDS (LIB) CAR ((C)) => LIB | LIB | A | ERROR R 2 | B | C",
    );
    assert_has(&ran.log, "LIB:3:2");
}

#[test]
fn a_name_may_be_a_unit_or_a_device() {
    let folder = Folder::with(&[]);
    let ran = check_in(
        &folder,
        "--bind WORK=3 --assign 3=MAG1: --assign 7=CARDS",
        "DEFINE (((TO (LAMBDA (FILE X) (PROG () (WRS (OPEN FILE NIL 'OUTPUT))
            (PRINT X) (CLOSE FILE)))))) => (TO)
         TO (WORK (CAR ((A)))) TO (SYSPUNCH B) TO (7 C) TO (SERCOM D) => NIL | NIL | NIL | NIL
         TO (SPRINT E) => E | NIL
         OPEN (WORK NIL INPUT) RDS (WORK) => WORK | WORK | ERROR A 9",
    );
    assert_eq!(folder.text("CARDS"), "B\nC\n");
    assert!(ran.log.starts_with("D\n"), "{}", ran.log);
    assert_has(&ran.log, "MAG1::1:");
}

#[test]
fn what_cannot_be_done_is_refused_and_harms_nothing() {
    let folder = Folder::with(&[("NOTES", "mine\n")]);
    folder.write("plain.lsp", "CAR ((A))");
    folder.ispace("run plain.lsp --save-image PLAIN");
    check_in(
        &folder,
        "",
        "OPEN (NONE NIL INPUT) => ERROR U 1
         OPEN (NONE SYSFILE INPUT) => ERROR U 1
         OPEN (NOTES NIL SIDEWAYS) => ERROR S 3
         OPEN ($$$deck.lsp$ NIL OUTPUT) => ERROR U 1
         OPEN ($$$../OUTSIDE$ NIL OUTPUT) => ERROR U 1
         OPEN (LISPIN NIL OUTPUT) => ERROR U 1
         OPEN (NOTES SYSFILE OUTPUT) => ERROR U 1
         RDS (NOTES) WRS (NOTES) CHKPOINT (NOTES) => ERROR U 1 | ERROR U 1 | ERROR U 1
         OPEN (NOTES SYSFILE INPUT) RESTORE (NOTES) => NOTES | ERROR U 1
         OPEN (PLAIN SYSFILE INPUT) RESTORE (PLAIN) => PLAIN | ERROR U 1
         OPEN (COMPILE SYSFILE INPUT) RESTORE (COMPILE) => COMPILE | COMPILE",
    );
    assert_eq!(folder.text("NOTES"), "mine\n");
}

#[test]
fn a_checkpoint_keeps_compiled_code_and_its_cells() {
    let folder = Folder::with(&[]);
    let stress = "--collect-always --ispace 200000";
    check_in(
        &folder,
        stress,
        "DEFLIST (((N (0))) SPECIAL) => (N)
         COM1 (NEXT (LAMBDA () (SETQ N (ADD1 N))) NIL) NEXT NIL GENSYM1 (G) => NEXT | 1 | G0001
         OPEN (SAVED SYSFILE OUTPUT) CHKPOINT (SAVED) NEXT NIL => SAVED | SAVED | 2
         DEFINE (((LATER (LAMBDA () 1)))) => (LATER)
         OPEN (SAVED SYSFILE INPUT) RESTORE (SAVED) NEXT NIL LATER NIL => SAVED | SAVED | 2 | ERROR A 2",
    );
    let resumed = "NEXT NIL GET (N SPECIAL) GENSYM1 (G) ATOM (A) GET (PAUSE SUBR) => 2 | (2) | G0002 | T | NIL";
    check_in(&folder, "--image SAVED", resumed);
    let restoring =
        format!("OPEN (SAVED SYSFILE INPUT) RESTORE (SAVED) => SAVED | SAVED\n{resumed}");
    check_in(&folder, "", &restoring);
}
