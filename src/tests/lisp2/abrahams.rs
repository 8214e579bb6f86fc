//! Abrahams (1965), sections 2 and 3: the primitives.

use super::{LISP2, check, tape_record};
use crate::support::{Folder, deck_and_output};

const HELPERS: &str = "(DEFINE (
    (USE (LAMBDA (LN U P) (PROG () (DECLARE LN U P) (REQUEST LN) (RETURN (ENBUFFER LN (MAKESTRING 120))))))
    (PUT (LAMBDA (LN X) (PROG2 (FILLSTRING (GET LN 'BUFFER) X) (MOVEOUT LN))))
    (TAKE (LAMBDA (LN) ((LAMBDA (END) (COND (END END) (T (TOSTRG (GET LN 'BUFFER))))) (MOVEIN LN)))))) => (USE PUT TAKE)";

/// A tape T of `A B C`, a mark, `D`, a mark, and `E`.
const TAPE: &str = "(USE 'T 'TAPE NIL) => T
    (PROG () (PUT 'T 'A) (PUT 'T 'B) (PUT 'T 'C) (WEOF 'T) (PUT 'T 'D) (WEOF 'T) (PUT 'T 'E) (REWIND 'T)) => NIL";

#[track_caller]
fn with_helpers(files: &[(&str, &str)], script: &str) -> Folder {
    LISP2.check_among(files, "", &format!("{HELPERS}\n{script}"))
}

#[test]
fn _2_1_a_definition_outlasts_activation_and_positioning_needs_no_buffer() {
    with_helpers(
        &[],
        &format!(
            "{TAPE}
             (LIST (RELEASE 'T) (GET 'T 'UNIT) (REQUEST 'T) (POSITIONR 'T 1)) => (T TAPE T NIL)
             (MOVEIN 'T) => ERROR U 1
             (MOVEOUT 'T) => ERROR U 1
             (LIST (ENBUFFER 'T (MAKESTRING 80)) (TAKE 'T)) => (T B)"
        ),
    );
}

#[test]
fn _2_2_the_delimiters_are_physical_in_either_form() {
    let volume = check(
        "(LIST (DECLARE 'B 'BTAPE '((RECORD . 2))) (REQUEST 'B) (ENBUFFER 'B (VECTOR 258 -1))) => (B B B)
         (LIST (MOVEOUT 'B) (WEOF 'B) (ENBUFFER 'B (VECTOR 7Q NIL)) (MOVEOUT 'B) (REWIND 'B)) => (NIL NIL B NIL NIL)
         (LIST (ARRAY '((WORDS (2) LIST))) (ENBUFFER 'B 'WORDS)) => ((WORDS) B)
         (LIST (MOVEIN 'B) (WORDS 0) (WORDS 1) (MOVEIN 'B)) => (NIL 258 -1 EOF)
         (LIST (MOVEIN 'B) (WORDS 0) (WORDS 1) (MOVEIN 'B)) => (NIL 7 NIL EOT)",
    );
    let records = [&[0, 0, 0, 0, 1, 2, 128, 0, 0, 0, 0, 1][..], &[], &[0, 0, 0, 0, 0, 7]];
    assert_eq!(volume.bytes("B.tap"), records.map(tape_record).concat());
}

#[test]
fn _2_3_unit_identifiers_have_properties() {
    let volume = LISP2.check_among(
        &[("LINE", "RING\n")],
        "--assign 1=LINE --bind CALL=1 --assign 7=PUNCHED",
        &format!(
            "{HELPERS}
             (MAPLIST '(TAPE BTAPE PTAPE BPTAPE DISC SCOPE TTY CONSOLE PHONE COMPUTER DRUM CARD PRINTER RANDTABLET)
               '(LAMBDA (U) (GET (CAR U) 'FORM))) => (BCD BINARY BCD BINARY BCD BINARY BCD BCD BCD BINARY BINARY BCD BCD BINARY)
             (LIST (GET 'CARD 'RECORD) (GET 'PRINTER 'DIRECTION)) => (80 OUTPUT)
             (LIST (DEFLIST '((TAPE 2400)) 'RECORD) (GET (DECLARE 'T 'TAPE NIL) 'RECORD)) => ((TAPE) 2400)
             (LIST (USE 'P 'PRINTER NIL) (PUT 'P #a line#)) => a line | (P NIL)
             (MOVEIN 'P) => ERROR U 1
             (POSITIONR 'P 1) => ERROR U 1
             (DECLARE 'D (PROG2 (REMPROP 'DRUM 'DEVICE) 'DRUM) NIL) => ERROR U 1
             (LIST (USE 'C 'CARD NIL) (SIZEOF (TAKE 'C)) (TAKE 'C) (PUT 'C 'HOLES)) => (C 80 EOT NIL)
             (USE 'NONE 'PHONE NIL) => ERROR U 1
             (LIST (USE 'CALL 'PHONE NIL) (TAKE 'CALL)) => (CALL RING)
             STOP
             A CARD"
        ),
    );
    assert_eq!(volume.text("PUNCHED"), "HOLES\n");
}

#[test]
fn _3_1_1_declare_fills_the_property_list() {
    check(
        "(DECLARE 'F 'DISC '((RECORD . 10) OLD (NAME . OLD))) => F
         (MAPLIST '(UNIT RECORD FORM NAME OLD) '(LAMBDA (P) (GET 'F (CAR P)))) => (DISC 10 BCD OLD *T*)
         (LIST (DECLARE 'F 'SCOPE NIL) (GET 'F 'RECORD) (GET 'F 'OLD)) => (F 680 NIL)
         (DECLARE 'F 'CAR NIL) => ERROR S 3
         (DECLARE 'F 'DISC '((RECORD . X))) => ERROR S 3",
    );
}

#[test]
fn _3_2_1_request_activates_but_assigns_no_buffer() {
    check(
        "(REQUEST 'F) => ERROR U 1
         (PROG2 (DECLARE 'F 'DISC NIL) (REWIND 'F)) => ERROR U 1
         (LIST (REQUEST 'F) (REWIND 'F) (GET 'F 'BUFFER)) => (F NIL NIL)
         (REQUEST 'F) => ERROR U 1
         (DECLARE 'F 'TAPE NIL) => ERROR U 1",
    );
}

#[test]
fn _3_2_2_release_scratches_a_private_file_and_gives_back_its_buffer() {
    let volume = with_helpers(
        &[],
        "(LIST (USE 'F 'DISC NIL) (PUT 'F 'A) (RELEASE 'F) (GET 'F 'BUFFER)) => (F NIL F NIL)
         (RELEASE 'F) => ERROR U 1
         (LIST (USE 'F 'DISC NIL) (TAKE 'F) (PUT 'F 'B)) => (F EOT NIL)",
    );
    assert!(volume.names().is_empty());
}

#[test]
fn _3_2_3_enbuffer_complains_of_a_small_array() {
    check(
        "(LIST (REQUEST (DECLARE 'F 'DISC NIL)) (REQUEST (DECLARE 'B 'DRUM NIL))) => (F B)
         (ENBUFFER 'F (MAKESTRING 79)) => ERROR U 1
         (ENBUFFER 'F (MAKEVECTOR 80)) => ERROR U 1
         (ENBUFFER 'B (MAKEVECTOR 19)) => ERROR U 1
         ((LAMBDA (A) (EQ A (GET (ENBUFFER 'B A) 'BUFFER))) (MAKEVECTOR 20)) => *T*",
    );
}

#[test]
fn _3_2_4_unbuffer() {
    with_helpers(
        &[],
        "(LIST (USE 'F 'DISC NIL) (UNBUFFER 'F) (GET 'F 'BUFFER)) => (F F NIL)\n(MOVEIN 'F) => ERROR U 1",
    );
}

#[test]
fn _3_2_5_savedsc() {
    let volume = with_helpers(
        &[],
        "(LIST (USE 'F 'DISC NIL) (PUT 'F 'ONE) (PUT 'F ##) (WEOF 'F) (SAVEDSC 'F 'KEPT)) => (F NIL NIL NIL KEPT)
         (PROG2 (PUT 'F 'TWO) (SAVEDSC 'F 'KEPT)) => ERROR U 1
         (SAVEDSC 'F 'BOTH.TAP) => BOTH.TAP
         (SAVEDSC (USE 'P 'PRINTER NIL) 'X) => ERROR U 1",
    );
    assert_eq!((volume.names().len(), volume.text("KEPT")), (2, "ONE\n\n".into()));
    assert_eq!(
        volume.bytes("BOTH.TAP"),
        ["ONE", " ", "", "TWO"].map(|text| tape_record(text.as_bytes())).concat()
    );
}

#[test]
fn _3_2_6_renamedsc_activates_a_declared_file() {
    let volume = with_helpers(
        &[("LIB", "ONE\n")],
        "(RENAMEDSC 'F 'LIB) => ERROR U 1
         (RENAMEDSC (DECLARE 'F 'DISC NIL) 'NONE) => ERROR U 1
         (LIST (RENAMEDSC 'F 'LIB) (ENBUFFER 'F (MAKESTRING 80)) (TAKE 'F) (TAKE 'F)) => (F F ONE EOT)
         (LIST (PUT 'F 'TWO) (SAVEDSC 'F 'NEWER) (RELEASE 'F)) => (NIL NEWER F)",
    );
    assert_eq!([volume.text("LIB"), volume.text("NEWER")], ["ONE\n", "ONE\nTWO\n"]);
}

#[test]
fn _3_2_7_deletedsc() {
    let volume = LISP2.check_among(
        &[("LIB", "")],
        "",
        "(DELETEDSC 'LIB) => LIB\n(DELETEDSC 'LIB) => ERROR U 1",
    );
    assert!(volume.names().is_empty());
}

#[test]
fn _3_3_1_positionr_stops_at_a_mark() {
    let script = "(LIST (POSITIONR 'T 2) (TAKE 'T) (POSITIONR 'T -2) (POSITIONR 'T 0) (TAKE 'T)) => (NIL C NIL NIL B)
        (LIST (POSITIONR 'T -9) (TAKE 'T) (POSITIONR 'T 9) (TAKE 'T)) => (BOT A EOF D)
        (LIST (POSITIONR 'T -9) (POSITIONR 'T -1) (TAKE 'T)) => (EOF NIL C)
        (LIST (POSITIONF 'T 2) (POSITIONR 'T 2)) => (NIL EOT)";
    with_helpers(&[], &format!("{TAPE}\n{script}"));
}

#[test]
fn _3_3_2_positionf_stops_just_after_a_mark() {
    let script = "(LIST (POSITIONF 'T 2) (TAKE 'T) (POSITIONF 'T -1) (TAKE 'T)) => (NIL E NIL E)
        (LIST (POSITIONF 'T -2) (TAKE 'T) (POSITIONF 'T -2) (TAKE 'T)) => (NIL D BOT A)
        (POSITIONF 'T 3) => EOT";
    with_helpers(&[], &format!("{TAPE}\n{script}"));
}

#[test]
fn _3_3_3_movein_gives_redund_for_an_unreadable_record() {
    let misread = [&[2, 0, 0, 0x80][..], b"??", &[2, 0, 0, 0x80]].concat();
    let volume = Folder::with(&[]);
    volume.write(
        "T.tap",
        [misread, tape_record(b"OK"), tape_record(&[b'X'; 81]), tape_record(b"")].concat(),
    );
    let (deck, _) = deck_and_output(HELPERS);
    let ran = volume.ispace_fed(
        "run - --with lisp2 --values",
        &(deck + "(USE 'T 'TAPE NIL)" + &"(TAKE 'T)".repeat(5)),
    );
    assert_eq!(ran.output, "(USE PUT TAKE)\nT\nREDUND\nOK\nERROR U 1\nEOF\nEOT\n");
}

#[test]
fn _3_3_4_moveout_gives_redund_if_the_record_cannot_be_written() {
    let (deck, _) = deck_and_output(HELPERS);
    let job = format!(
        "LOAD LISP\nASSIGN 1,DATA,SRO\nASSIGN 5,CR:\nSTART ,--with lisp2 --values\n{deck}\
         (LIST (USE 'F 'DISC '((LU . 1))) (PUT 'F 'NEW) (TAKE 'F))\n/*\n"
    );
    let volume = Folder::with(&[("DATA", "OLD\n"), ("job.jcl", &job)]);
    assert_eq!(volume.ispace("submit job.jcl").output, "(USE PUT TAKE)\n(F REDUND OLD)\n");
}

#[test]
fn _3_3_5_weof_needs_no_buffer() {
    let volume = check("(WEOF (REQUEST (DECLARE 'T 'TAPE '((REEL . 5))))) => NIL");
    assert_eq!(volume.bytes("REEL5.tap"), tape_record(b""));
}

#[test]
fn _3_3_6_rewind() {
    with_helpers(
        &[],
        &format!("{TAPE}\n(LIST (POSITIONF 'T 2) (REWIND 'T) (TAKE 'T)) => (NIL NIL A)"),
    );
}

#[test]
fn _3_4_the_programmer_can_keep_his_own_current_files() {
    let script = "(DEFINE ((NEXT (LAMBDA () (TAKE INFILE))))) => (NEXT)
        ((LAMBDA (INFILE) (LIST (NEXT) (NEXT))) 'T) => (A B)";
    with_helpers(&[], &format!("{TAPE}\n{script}"));
}

#[test]
fn a_file_requested_in_a_test_packet_is_released_with_it() {
    let packet = "TEST\n(REQUEST (DECLARE 'F 'DISC NIL)) => F\nSTOP\n";
    assert!(check(&packet.repeat(2)).names().is_empty());
}

#[test]
fn savedsc_replaces_no_unrelated_file() {
    let script = "(LIST (USE 'F 'DISC NIL) (SAVEDSC 'F 'OTHER)) => ERROR U 1
        (SAVEDSC 'F 'F) => ERROR U 1
        (LIST (PUT 'F 'ONE) (SAVEDSC 'F 'OTHER)) => ERROR U 1
        (LIST (SAVEDSC 'F 'F) (SAVEDSC 'F 'COPY) (PUT 'F 'TWO) (SAVEDSC 'F 'COPY)) => (F COPY NIL COPY)
        (LIST (RENAMEDSC (DECLARE 'G 'DISC) 'OTHER) (SAVEDSC 'G 'OTHER)) => (G OTHER)";
    let files = [("OTHER", "KEPT\n"), ("F", "LAST RUN\n")];
    let volume = LISP2.check_among(&files, "", &format!("{HELPERS}\n{script}"));
    assert_eq!(
        ["OTHER", "F", "COPY"].map(|name| volume.text(name)),
        ["KEPT\n", "ONE\n", "ONE\nTWO\n"]
    );
}
