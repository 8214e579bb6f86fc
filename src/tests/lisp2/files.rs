//! Weissman (1966), part 1 and POSITION: files and their descriptions.

use super::{LISP2, check, tape_record};
use crate::support::{Folder, assert_has};

#[test]
fn _1_a_file_is_records_of_lines_and_serves_both_directions() {
    check(
        "(OPEN 'F '((UNIT . CORE))) => (F TTY)
         (LIST (OUTPUT 'F) (INPUT 'F) MAXCOL (STRINGP BUFLOC)) => (TTY TTY 72 *T*)
         (PRINT '(A B)) => (A B)
         (READ) => (A B)
         (OPEN 'B '((FORM . BINARY) (RECORD . 3) . DISC.)) => (B F TTY)
         (LIST (OUTPUT 'B) (VECTORP BUFLOC) (SIZEOF BUFLOC)) => (F *T* 3)",
    );
}

#[test]
fn _1_1_a_program_needs_only_the_name_of_its_file() {
    LISP2.check_among(
        &[("DATA", "(FROM DISC)\n")],
        "",
        "(DEFINE ((FIRST (LAMBDA (FILE) (PROG2 (INPUT FILE) (READ)))))) => (FIRST)
         (OPEN 'DATA '(OLD . DISC.)) => (DATA TTY)
         (LIST (FIRST 'DATA) (FIRST 'TTY)) => ((FROM DISC) (FROM CARDS))
         STOP
         (FROM CARDS)",
    );
}

#[test]
fn _1_1_1_open_lists_the_file_and_refuses_a_conflicting_name() {
    check(
        "(OPEN 'SCRATCH1 CORE.) => (SCRATCH1 TTY)
         (CAR FILES.) => (SCRATCH1 (UNIT . CORE) (FORM . ASCII) (RECORD . 1))
         (OPEN 'SCRATCH1 CORE.) => ERROR U 1
         (OPEN 'SCRATCH2 CORE.) => ERROR U 1
         (OPEN 'SCRAT CORE.) => (SCRAT SCRATCH1 TTY)
         (OPEN 12 CORE.) => ERROR S 3",
    );
}

#[test]
fn _1_1_2_shut_purges_the_file_and_writes_out_a_partly_filled_record() {
    let volume = check(
        "(OPEN 'F DISC.) => (F TTY)
         (SHUT 'UNKNOWN NIL) => (F TTY)
         (LIST (OUTPUT 'F) (PRINT 'WHOLE) (PRIN 'PART)) => (TTY WHOLE PART)
         (SHUT 'F NIL) => (TTY)
         (LIST CURFN (LENGTH FILES.)) => (TTY 1)
         (OUTPUT 'F) => ERROR U 1
         (SHUT 'TTY NIL) => (TTY)
         (PRINT 'STILL) => STILL | STILL",
    );
    assert_eq!(volume.text("F"), "WHOLE\nPART\n");
}

#[test]
fn _1_1_2_1_dispositions() {
    let volume = LISP2.check_among(
        &[("KEPT", "OLD\n"), ("GONE", "X\n"), ("MOVED", "Y\n"), ("OVER", "OLD\n")],
        "",
        "(DEFINE ((WRITE (LAMBDA (N D) (PROG () (OPEN N DISC.) (OUTPUT N) (PRINT N) (SHUT N D)))))) => (WRITE)
         (WRITE 'KEPT '((FILE . DELETE) (NAME . IGNORED))) => NIL
         (WRITE 'OVER '((FILE . SAVE) (PROTECT WRITE))) => NIL
         (WRITE 'LOCAL '((NAME . PUBLIC))) => NIL
         (PROG2 (OPEN 'GONE '(OLD . DISC.)) (SHUT 'GONE '((FILE . DELETE)))) => (TTY)
         (OPEN 'MOVED '(OLD . DISC.)) => (MOVED TTY)
         (SHUT 'MOVED '((NAME . KEPT))) => ERROR U 1
         (SHUT 'MOVED '((FILE . KEEP))) => ERROR S 3
         (SHUT 'MOVED '((NAME . HERE))) => (TTY)",
    );
    assert_eq!(volume.names(), ["HERE", "KEPT", "OVER", "PUBLIC"]);
    let texts = ["HERE", "KEPT", "OVER", "PUBLIC"].map(|name| volume.text(name));
    assert_eq!(texts, ["Y\n", "OLD\n", "OVER\n", "LOCAL\n"]);
    let deck = "OPEN (T CORE.) SHUT (T ((LOG . (LABEL IT))))";
    assert_eq!(volume.ispace_fed("run - --with lisp2", deck).log, "(LABEL IT)\n");
}

#[test]
fn _1_1_3_selection_gives_the_file_before_and_keeps_a_partial_line() {
    let volume = LISP2.check_among(
        &[("IN", "ABC\n")],
        "",
        "(PROG2 (OPEN 'IN '(OLD . DISC.)) (OPEN 'OUT DISC.)) => (OUT IN TTY)
         (LIST (OUTPUT 'OUT) (PRIN 'LEFT) (OUTPUT 'TTY) CURCOL) => (TTY LEFT OUT 1)
         (LIST (OUTPUT 'OUT) CURCOL (PRINT 'RIGHT)) => (TTY 5 RIGHT)
         (LIST (INPUT 'IN) (READCH) (INPUT 'TTY) (INPUT 'IN) (READCH)) => (TTY A IN TTY B)",
    );
    assert_eq!(volume.text("OUT"), "LEFTRIGHT\n");
}

#[test]
fn _1_2_the_first_appearance_of_a_property_counts() {
    check(
        "(OPEN 'F (CONS '(HORIZONTAL 3 9 20) (CONS 'NEW (CONS 'OLD DISC.)))) => (F TTY)
         (LIST (OUTPUT 'F) LMG RMG MAXCOL RECORD) => (TTY 3 9 20 50)
         (OPEN 'G '((HORIZONTL 1 2 3) . DISC.)) => ERROR S 3
         (OPEN 'G '(UNIT . DISC.)) => ERROR S 3
         (OPEN 'G '(OLD . NOWHERE.)) => ERROR S 3",
    );
}

#[test]
fn _1_2_1_1_each_unit_has_its_device() {
    let volume = check(
        "(DEFINE ((ON (LAMBDA (U) (PROG () (OPEN U (LIST (CONS 'UNIT U) '(FORM . ASCII) '(HORIZONTAL 1 9 4)))
                                           (OUTPUT U) (PRINT 'HI)))))) => (ON)
         (LIST (ON 'DISC) (ON 'TAPE) (ON 'CORE) (ON 'CRT)) => (NIL NIL NIL NIL)
         (CONTENTS 'CORE) => HI | 
         (OPEN 'T2 '((UNIT . TTY))) => (T2 CRT CORE TAPE DISC TTY)
         (PROG2 (OUTPUT 'T2) (PRINT 'TYPED)) => TYPED | TYPED
         (OPEN 'X '((FORM . BCD))) => ERROR S 3
         (OPEN 'X '((UNIT . DRUM))) => ERROR S 3",
    );
    assert_eq!(volume.names(), ["CRT", "DISC", "TAPE.tap"]);
    assert_eq!(
        (volume.text("DISC"), volume.bytes("TAPE.tap")),
        ("HI\n".into(), tape_record(b"HI  "))
    );
}

#[test]
fn _1_2_1_2_a_form_has_its_own_functions() {
    let volume = check(
        "(PROG2 (OPEN 'B CRT.) (OPEN 'A '((FORM . ASCII) . DISC.))) => (A B TTY)
         (LIST (OUTPUT 'A) (PRINT #Mixed#)) => (TTY Mixed)
         (PRINTWORD 1Q) => ERROR U 1
         (LIST (OUTPUT 'B) (PRINTWORD 501Q)) => (A 501Q)
         (PRINT 'X) => ERROR U 1
         (PROG2 (INPUT 'B) (READ)) => ERROR U 1
         (OPEN 'T '((FORM . BINARY) . TTY.)) => ERROR S 3",
    );
    assert_eq!((volume.text("A"), volume.bytes("B")), ("Mixed\n".into(), vec![0, 0, 0, 0, 1, 65]));
}

#[test]
fn _1_2_1_3_a_file_is_new_unless_it_is_old() {
    let volume = LISP2.check_among(
        &[("data", "HERE\n")],
        "",
        "(OPEN 'MISSING '(OLD . DISC.)) => ERROR U 1
         (PROG2 (OPEN 'DATA DISC.) (PROG2 (INPUT 'DATA) (READ 'EMPTY))) => EMPTY
         (SHUT 'DATA NIL) => (TTY)
         (PROG2 (OPEN 'DATA '(OLD . DISC.)) (PROG2 (INPUT 'DATA) (READ))) => HERE
         (OPEN 'UP '((NAME . #../UP#) . DISC.)) => ERROR U 1",
    );
    assert_eq!((volume.names(), volume.text("data")), (vec!["data".into()], "HERE\n".into()));
}

#[test]
fn _1_2_1_4_selection_balks_at_a_protected_file() {
    let volume = LISP2.check_among(
        &[("W", "SAFE\n")],
        "",
        "(PROG2 (OPEN 'R '((PROTECT READ) . CORE.)) (OPEN 'W '(OLD (PROTECT WRITE) . DISC.))) => (W R TTY)
         (INPUT 'R) => ERROR U 1
         (OUTPUT 'W) => ERROR U 1
         (POSITION 'W WEOF.) => ERROR U 1
         (SHUT 'W '((FILE . DELETE))) => ERROR U 1
         (LIST (OUTPUT 'R) (INPUT 'W)) => (TTY TTY)
         (PROG2 (RPLACD (CADR (CADR FILES.)) NIL) (INPUT 'R)) => W",
    );
    assert_eq!(volume.text("W"), "SAFE\n");
}

#[test]
fn _1_2_1_5_identification_names_the_file_on_the_volume() {
    let volume = check(
        "(OPEN 'TAPE01 (CONS '(REEL . 1234) TAPE.)) => (TAPE01 TTY)
         (OPEN 'S '((SCOPE . 6) . CRT.)) => (S TAPE01 TTY)
         (OPEN 'D '((NAME . NOTES.TXT) . DISC.)) => (D S TAPE01 TTY)
         (OPEN 'X '((REEL . 10000) . TAPE.)) => ERROR S 3
         (OPEN 'X '((SCOPE . 7) . CRT.)) => ERROR S 3
         (PROG2 (SHUT 'TAPE01) (OPEN 'ONE '(OLD (REEL . 1234) . TAPE.))) => (ONE D S TTY)
         (OPEN 'TWO '(OLD (REEL . 1234) . TAPE.)) => ERROR U 1",
    );
    assert_eq!(volume.names(), ["NOTES.TXT", "REEL1234.tap", "SCOPE6"]);
}

#[test]
fn _1_2_1_6_1_a_record_blocks_its_lines_and_must_be_read_so() {
    let volume = check(
        "(OPEN 'T '((RECORD . 2) (HORIZONTAL 1 9 3) . TAPE.)) => (T TTY)
         (LIST (OUTPUT 'T) (PRINT 'A) SUMLINE (PRINT 'B) SUMLINE (PRINT 'C)) => (TTY A 2 B 1 C)
         (SHUT 'T) => (TTY)
         (OPEN 'T '(OLD (RECORD . 1) (HORIZONTAL 1 9 3) . TAPE.)) => (T TTY)
         (PROG2 (INPUT 'T) (READ)) => ERROR U 1
         (PROG2 (OPEN 'U '((UNIT . TAPE))) (OPEN 'V '((UNIT . DISC)))) => (V U T TTY)
         (LIST (INPUT 'U) IRECORD (INPUT 'V) IRECORD) => (T 30 U 50)
         (OPEN 'W '((RECORD . 0) . DISC.)) => ERROR S 3",
    );
    assert_eq!(volume.bytes("T.tap"), [tape_record(b"A  B  "), tape_record(b"C  ")].concat());
}

#[test]
fn _1_2_1_6_2_the_page_format_is_in_the_variables() {
    check(
        "(OPEN 'F '((HORIZONTAL . (2 30 40)) (VERTICAL . (3 8 9)) (OVERFLOW . (BELL FOOT)) . CORE.)) => (F TTY)
         (LIST (OUTPUT 'F) LMG RMG MAXCOL TOP BOT PAGE RMGO BOTO) => (TTY 2 30 40 3 8 9 BELL FOOT)
         (LIST (INPUT 'F) ILMG IRMG IMAXCOL ITOP IBOT IPAGE IRMGO) => (TTY 2 30 40 3 8 9 BELL)",
    );
}

#[test]
fn _1_2_2_the_standard_descriptions() {
    check(
        "TTY. => ((UNIT . TTY) (FORM . ASCII) (RECORD . 1) (HORIZONTAL 1 73 72))
         DISC. => ((UNIT . DISC) (FORM . BCD) (RECORD . 50) (HORIZONTAL 1 73 80) (VERTICAL 1 51 50))
         TAPE. => ((UNIT . TAPE) (FORM . BCD) (RECORD . 30) (HORIZONTAL 1 73 80) (VERTICAL 1 51 50))
         CORE. => ((UNIT . CORE) (FORM . ASCII) (RECORD . 1))
         CRT. => ((UNIT . CRT) (FORM . BINARY) (RECORD . 680))
         (LIST TRUE FALSE) => (*T* NIL)",
    );
}

#[test]
fn core_absorbs_and_generates_strings() {
    check(
        "(OPEN 'C '((STRING . #(A LONGER LIST) REST#) (HORIZONTAL 1 9 8) . CORE.)) => (C TTY)
         (LIST (INPUT 'C) (READ) (OUTPUT 'C) (PRIN 'MORE) (CONTENTS 'C)) => (TTY (A LONGER LIST) TTY MORE REST | MORE)
         (LIST (READ) (READ) (READ NIL)) => (REST MORE NIL)
         (CONTENTS 'TTY) => ERROR U 1",
    );
}

const THREE_FILES: &str = "(OPEN 'T '((RECORD . 1) . TAPE.)) => (T TTY)
    (LIST (OUTPUT 'T) (INPUT 'T) (PRINT 'A1) (PRINT 'A2) (PRINT 'A3) (POSITION 'T WEOF.)) => (TTY TTY A1 A2 A3 T)
    (LIST (PRINT 'B1) (POSITION 'T WEOF.) (PRINT 'C1) (POSITION 'T WEOT.) (POSITION 'T REWIND.)) => (B1 T C1 T T)";

#[test]
fn _2_4_position_on_a_tape() {
    check(&format!(
        "{THREE_FILES}
         (LIST SKIPR. SKIPF. WEOF. WEOT. REWIND. BACKR. BACKF. KEY.) => (1 2 3 4 5 6 7 8)
         (LIST (POSITION 'T SKIPR.) (READ) (POSITION 'T BACKR.) (READ)) => (1 A2 T A1)
         (LIST (POSITION 'T SKIPF.) (READ) (POSITION 'T SKIPR.) (POSITION 'T SKIPR.)) => (3 B1 1 EOF)
         (LIST (POSITION 'T SKIPF.) (POSITION 'T SKIPR.) (POSITION 'T SKIPF.)) => (1 EOT EOT)
         (LIST (POSITION 'T BACKF.) (POSITION 'T BACKR.) (READ)) => (T T B1)
         (LIST (POSITION 'T BACKF.) (READ 'MARK) (READ)) => (T MARK B1)
         (LIST (POSITION 'T REWIND.) (READ) (POSITION 'T WEOT.) (POSITION 'T REWIND.)) => (T A1 T T)
         (LIST (READ) (READ 'END) ISTATUS) => (A1 END 4)
         (LIST (POSITION 'T 0) (POSITION 'T 9) (POSITION 'T 'X)) => (NIL NIL NIL)"
    ));
}

#[test]
fn _2_4_position_on_a_disc_and_elsewhere() {
    let volume = LISP2.check_among(
        &[("D", "1\n2\n3\n4\n5\n")],
        "",
        "(OPEN 'D '(OLD (RECORD . 2) . DISC.)) => (D TTY)
         (LIST (INPUT 'D) (POSITION 'D SKIPR.) (READ) ISECTOR (POSITION 'D BACKR.) (READ)) => (TTY 1 3 2 D 1)
         (LIST (POSITION 'D SKIPF.) (POSITION 'D SKIPR.) (POSITION 'D BACKR.) (READ)) => (3 EOF D 5)
         (LIST (POSITION 'D BACKF.) (READ) (READ) (READ) (ENDIN) (POSITION 'D WEOT.)) => (D 1 2 3 NIL D)
         (LIST (POSITION 'D SKIPF.) (OUTPUT 'D) (PRINT 'ADDED)) => (EOF TTY ADDED)
         (PROG2 (OPEN 'C CORE.) (OPEN 'S CRT.)) => (S C D TTY)
         (LIST (POSITION 'TTY REWIND.) (POSITION 'C REWIND.) (POSITION 'S REWIND.)) => (NIL NIL NIL)
         (POSITION 'NONE REWIND.) => ERROR U 1
         (SHUT 'D) => (S C TTY)",
    );
    assert_eq!(volume.text("D"), "1\n2\n3\nADDED\n");
}

#[test]
fn the_end_of_the_job_writes_out_files_but_replaces_none() {
    let volume = Folder::with(&[("OLD", "BEFORE\n")]);
    let deck = "OPEN (NEW DISC.) OUTPUT (NEW) PRIN (A) OPEN (OLD DISC.) OUTPUT (OLD) PRIN (B)
                OUTPUT (TTY) PRIN (LAST)";
    let ran = volume.ispace_fed("run - --with lisp2 --values", deck);
    assert!(ran.output.ends_with("OLD\nLAST\nLAST\n"), "{ran:?}");
    assert_has(&ran.log, "what was written is in OLD.new1");
    assert_eq!(
        ["NEW", "OLD", "OLD.new1"].map(|name| volume.text(name)),
        ["A\n", "BEFORE\n", "B\n"]
    );
    assert_eq!(volume.names().len(), 3);
}

#[test]
fn a_line_that_cannot_be_read_costs_only_itself() {
    let wide = "W".repeat(89);
    let volume = LISP2.check_among(
        &[("WIDE", &format!("A\n{wide}\nB\nC\n")), ("ZERO", "A\nB\0B\nC\n")],
        "",
        "(LIST (OPEN 'WIDE '(OLD . DISC.)) (INPUT 'WIDE) (READ)) => ((WIDE TTY) TTY A)
         (READ) => ERROR U 1
         (LIST (READ) (ENDIN) (OUTPUT 'WIDE) (PRINT 'D)) => (B NIL TTY D)
         (LIST (OPEN 'ZERO '(OLD . DISC.)) (INPUT 'ZERO) (READ)) => ((ZERO WIDE TTY) WIDE A)
         (READ) => ERROR U 1
         (READ) => C
         (SHUT 'WIDE) => (ZERO TTY)",
    );
    assert_eq!(volume.text("WIDE"), format!("A\n{wide}\nB\nD\n"));
}

#[test]
fn an_error_in_data_is_shown_in_its_file() {
    let filler = "A\n".repeat(120);
    let cases = [
        ("(READ)", "\n  (B . C D)", "data:122:10"),
        ("(READ)", " (B\n (C", "data:121:2"),
        ("(READ)", "(B 1E999)", "data:121:4"),
        ("(READ)", "(B #C", "data:121:4"),
        ("(READCH)", &"W".repeat(89), "data:121:81"),
        ("(READFORMAT #(I2/I3,F5.1)#)", " 1\n  2  x.5", "data:122:4"),
        ("(READFORMAT #(I2/I2)#)", " 1", "data:121:1"),
    ];
    for (call, fault, place) in cases {
        let volume = Folder::with(&[("data", &format!("{filler}{fault}\n"))]);
        let deck = format!(
            "(PROG () (OPEN 'DATA '(OLD . DISC.)) (INPUT 'DATA) (READFORMAT #(A)# 120) {call})"
        );
        let ran = volume.ispace_fed("run - --with lisp2", &deck);
        assert_has(&ran.log, place);
        assert_has(&ran.log, fault.lines().last().unwrap());
    }
    let deck = "(DECLARE 'DATA 'DISC '(OLD)) (REQUEST 'DATA) (CSETQ B (MAKESTRING 80)) (ENBUFFER 'DATA B)
        (STARTFSM (MAKEFSM '(((S) (A #A#))) '((S A * S STACK))) '(LAMBDA () (PROG2 (MOVEIN 'DATA) B)))
        (TOKEN) (READ)\nSTOP\n  )";
    let ran = Folder::with(&[("DATA", "AA\nAAB\n")]).ispace_fed("run - --with lisp2", deck);
    assert_has(&ran.log, "DATA:2:3");
    assert_has(&ran.log, ":5:3");
}

#[test]
fn no_file_is_replaced_by_a_slip() {
    let volume = Folder::with(&[("DATA", "(A)\n"), ("PRECIOUS", "KEEP\n")]);
    let deck =
        "(OPEN 'DATA DISC.) (INPUT 'DATA) (READ NIL) (READ NIL) (SHUT 'DATA '((FILE . SAVE)))
        (OPEN 'D DISC.) (OUTPUT 'D) (PRINT 'NEW) (SHUT 'D '((NAME . PRECIOUS)))";
    let ran = volume.ispace_fed("run - --with lisp2", deck);
    assert_eq!(ran.log.matches("describe it as OLD").count(), 1);
    assert_has(&ran.log, "another file has the name PRECIOUS");
    assert_eq!(
        ["DATA", "PRECIOUS", "D"].map(|name| volume.text(name)),
        ["(A)\n", "KEEP\n", "NEW\n"]
    );

    let deck = "(DECLARE 'DATA 'DISC) (REQUEST 'DATA) (ENBUFFER 'DATA (MAKESTRING 80))
        (MOVEIN 'DATA) (SAVEDSC 'DATA 'DATA)";
    assert_has(&volume.ispace_fed("run - --with lisp2", deck).log, "describe it as OLD");
    assert_eq!(volume.text("DATA"), "(A)\n");
}

#[test]
fn a_machine_in_an_image_is_still_a_machine() {
    let volume = Folder::with(&[]);
    volume.ispace_fed("run - --with lisp2 --save-image i", "(CSETQ M (READFSM))");
    let ran = volume.ispace_fed("run - --values --image i", "(LIST M (STARTFSM M #AB C#) (TOKEN))");
    assert_eq!(ran.output, "(*AUTOMATON* NIL AB)\n");
}

#[test]
fn a_name_can_be_bound_to_a_logical_unit() {
    let volume = LISP2.check_among(
        &[("ONE.TXT", "FIRST\n"), ("TWO.TXT", "SECOND\n")],
        "--assign 1=ONE.TXT --assign 2=TWO.TXT --assign 7=DECK --bind master=1 --bind LOST=4",
        "(LIST (OPEN 'MASTER '(OLD . DISC.)) (INPUT 'MASTER) (READ)) => ((MASTER TTY) TTY FIRST)
         (SHUT 'MASTER '((FILE . DELETE))) => (TTY)
         (LIST (OPEN 'X '((LU . 2) . DISC.)) (OUTPUT 'X) (PRINT 'NEWER) (MREAD 2)) => ((X TTY) TTY NEWER SECOND)
         (LIST (SHUT 'X) (REWIND 2) (MREAD 2)) => ((TTY) NIL NEWER)
         (LIST (OPEN 'P '((LU . 7) . DISC.)) (OUTPUT 'P) (PRINT 'CARD)) => ((P TTY) TTY CARD)
         (OPEN 'LOST DISC.) => ERROR U 1",
    );
    assert_eq!(
        ["ONE.TXT", "TWO.TXT", "DECK"].map(|name| volume.text(name)),
        ["FIRST\n", "NEWER\n", "CARD\n"]
    );
}

#[test]
fn a_file_that_a_unit_has_can_only_be_read_by_its_name() {
    let volume = LISP2.check_among(
        &[("DATA", "KEPT\n")],
        "--assign 1=DATA",
        "(LIST (OPEN 'DATA '(OLD . DISC.)) (INPUT 'DATA) (READ) (MREAD 1)) => ((DATA TTY) TTY KEPT KEPT)
         (OUTPUT 'DATA) => ERROR U 1
         (SHUT 'DATA '((FILE . DELETE))) => ERROR U 1
         (SHUT 'DATA '((NAME . OTHER))) => ERROR U 1
         (SHUT 'DATA) => (TTY)
         (DELETEDSC 'DATA) => ERROR U 1",
    );
    assert_eq!(volume.text("DATA"), "KEPT\n");
}

#[test]
fn files_keep_their_place_when_a_test_packet_is_undone() {
    let volume = LISP2.check_among(
        &[("IN", "A B\nC\n")],
        "",
        "SET
         (LIST (OPEN 'IN '(OLD . DISC.)) (OPEN 'OUT DISC.)) => ((IN TTY) (OUT IN TTY))
         (LIST (READ) (OUTPUT 'OUT) (PRINT 'ZERO)) => (X TTY ZERO)
         STOP
         X UNREAD
         TEST
         (LIST (READ) (INPUT 'IN) (PRINT (READ))) => (Y TTY A)
         (LIST (OPEN 'TEMP DISC.) (OUTPUT 'TEMP) (PRIN 'KEPT)) => ((TEMP OUT IN TTY) OUT KEPT)
         STOP
         Y
         TEST
         (LIST (LENGTH FILES.) (INPUT 'IN) (PRINT (READ)) (SHUT 'IN)) => (3 TTY B (OUT TTY))
         STOP
         TEST
         (LIST (LENGTH FILES.) CURFN) => (2 OUT)
         STOP",
    );
    assert_eq!([volume.text("OUT"), volume.text("TEMP")], ["ZERO\nA\nB\n", "KEPT\n"]);
}
