//! Files (section 21), FILEPOS and COPYBYTES (section 27).

use super::INTERLISP;
use crate::support::{Folder, assert_has};

#[test]
fn files_are_opened_made_primary_and_closed() {
    let folder = INTERLISP.check_among(
        &[("data.txt", "(A B) C\n")], "",
        "(LIST (INPUT) (OUTPUT) (OPENP) (OPENP T 'BOTH) (CLOSEF)) => (T T NIL T NIL)
        (LIST (FULLNAME 'DATA.TXT 'OLDEST) (INFILEP '%d%ata.txt) (INFILEP 'NEW) (OUTFILEP 'NEW) (FULLNAME 'NEW)) => (DATA.TXT DATA.TXT NIL NEW NIL)
        (LIST (OPENFILE 'DATA.TXT 'INPUT) (OPENFILE 'NEW 'INPUT) (INPUT)) => (DATA.TXT NIL T)
        (LIST (INPUT './DATA.TXT) (OUTFILE 'NEW) (INPUT) (OUTPUT)) => (T T DATA.TXT NEW)
        (LIST (OPENP) (OPENP NIL 'OUTPUT) (OPENP 'NEW) (OPENP 'NEW 'INPUT)) => ((DATA.TXT NEW) (NEW) NEW NIL)
        (LIST (PRINT (READ)) (PRIN1 (READ)) (POSITION) (POSITION 'DATA.TXT)) => ((A B) C 1 7)
        (LIST (CLOSEF) (INPUT) (CLOSEF) (OUTPUT)) => (DATA.TXT T NEW T)
        (LIST (INFILE 'NEW) (INFILE 'DATA.TXT) (READ 'NEW) (CLOSEALL) (INPUT)) => (T NEW (A B) (NEW DATA.TXT) T)
        (LIST (OPENFILE 'NEW 'APPEND) (GETFILEPTR 'NEW) (PRIN1 'D 'NEW)) => (NEW 7 D)",
    );
    assert_eq!(folder.text("NEW"), "(A B)\nCD", "the end of the job closes a file");
}

#[test]
fn file_errors_have_their_numbers_and_errorset_catches_them() {
    INTERLISP.check_among(
        &[("in", "")], "",
        r#"(INFILE 'ABSENT) => ERROR E 23
        (IOFILE 'ABSENT) => ERROR E 23
        (INFILE "IN") => ERROR E 14
        (FULLNAME '(A)) => ERROR E 14
        (FULLNAME 'IN 'NEWEST) => ERROR E 27
        (OPENFILE 'IN 'SIDEWAYS) => ERROR E 27
        (OPENP 3) => ERROR E 27
        (OUTFILE 'NO-FOLDER/OUT) => ERROR E 9
        (OUTFILE '../OUT) => ERROR E 9
        (CLOSEF 'IN) => ERROR E 13
        (INFILE 'IN) => T
        (OUTPUT 'IN) => ERROR E 13
        (OUTFILE 'IN) => ERROR E 9
        (LIST (ERRORSET '(READ)) (ERRORN) (OPENP)) => (NIL (16 IN) NIL)
        (PROG (N) (SETQ N 0) A (OPENFILE (PACK (LIST 'F N)) 'OUTPUT) (SETQ N (ADD1 N)) (GO A)) => ERROR E 15
        (LENGTH (CLOSEALL)) => 16"#,
    );
}

#[test]
fn the_listing_names_a_numbered_error_and_its_culprit() {
    let ran = Folder::with(&[]).ispace_fed("run - --with interlisp", "INFILE (ABSENT)");
    assert_has(&ran.output, "ERROR E 23 FILE NOT FOUND\nABSENT\n");
    assert_eq!(ran.status, 1);
}

#[test]
fn pointers_count_bytes_and_writing_overwrites() {
    let folder = INTERLISP.check_among(
        &[("io", "één\r\ntwo\r\n")], "",
        "(LIST (IOFILE 'IO) (INPUT) (RANDACCESSP 'IO) (RANDACCESSP) (GETEOFPTR 'IO)) => (IO T IO NIL 12)
        (LIST (READ 'IO) (GETFILEPTR 'IO) (CHCON (READC 'IO)) (GETFILEPTR 'IO)) => (één 5 (10) 7)
        (LIST (FILEPOS '%n 'IO 0) (FILEPOS '%n&%t 'IO 0 NIL '& T)) => (4 8)
        (LIST (SETFILEPTR 'IO 7) (READC 'IO) (PRIN1 'W 'IO) (GETFILEPTR 'IO) (READ 'IO)) => (7 t W 9 o)
        (LIST (SETFILEPTR 'IO -1) (GETFILEPTR 'IO) (SETFILEPTR 'IO 14) (GETEOFPTR 'IO)) => (-1 12 14 12)
        (LIST (PRIN1 'X 'IO) (GETEOFPTR 'IO) (POSITION 'IO 5) (POSITION 'IO)) => (X 15 4 5)
        (SETFILEPTR 'IO -2) => ERROR E 27
        (SETFILEPTR T 0) => ERROR E 17
        (PROG2 (SETFILEPTR 'IO 1E15) (PRIN1 'X 'IO)) => ERROR U 1
        (CLOSEF 'IO) => IO",
    );
    assert_eq!(folder.text("io"), "één\r\ntWo\r\n  X");
}

#[test]
fn a_file_keeps_its_bytes() {
    let folder = Folder::with(&[]);
    let bytes = b"(A)\r\n(B)\r\n(C)\r\nit\x92s\rSTOP\r\n\0\xff\0\x01";
    folder.write("f", bytes);
    let script = "(LIST (INFILE 'F) (SETFILEPTR 'F 10) (READ) (READ) (CHCON (READC)) (READ)) => (T 10 (C) it’s (10) STOP)
        (LIST (OUTFILE 'COPY) (COPYBYTES 'F 'COPY 0 (GETEOFPTR 'F)) (CLOSEALL)) => (T T (F COPY))
        (PRINT 'Z (OPENFILE 'F 'APPEND)) => Z";
    INTERLISP.check_in(&folder, "", script);
    assert_eq!(folder.bytes("COPY"), bytes);
    assert_eq!(folder.bytes("f"), [&bytes[..], b"Z\r\n"].concat());
}

#[test]
fn an_error_in_data_is_shown_in_its_file() {
    let files = [
        ("list", "(A)\r\n é (B\r\n  (C\r\n"),
        ("string", "(A\r \"B)\r"),
        ("number", "\n(1 1E999)\n"),
        ("quoted", "(A\n '"),
    ];
    let script = "(LIST (READ (OPENFILE 'LIST 'INPUT)) (READ 'LIST) (READ 'LIST)) => ERROR E 16
        (LIST (ERRORN) (OPENP)) => ((16 LIST) NIL)
        (SKREAD (OPENFILE 'STRING 'INPUT)) => ERROR E 16
        (READ (OPENFILE 'NUMBER 'INPUT)) => ERROR R 6
        (ERRORN) => (27 1E999)
        (SETSYNTAX '%' '(MACRO (LAMBDA (FILE TABLE) (READ FILE TABLE)))) => OTHER
        (READ (OPENFILE 'QUOTED 'INPUT)) => ERROR E 16
        (READ (OPENFILE 'LU1: 'INPUT)) => ERROR R 6
        (PROG2 (ECHOMODE NIL) (READ)) => ERROR E 16
        STOP
        (A B";
    let folder = Folder::with(&files);
    folder.write("unit", "\n\n 1E999\n");
    let log = INTERLISP.check_in(&folder, "--assign 1=unit", script);
    for shown in
        ["list:2:4", "3 |   (C", "string:2:2", "number:2:4", "quoted:1:1", "unit:3:2", ":11:1"]
    {
        assert_has(&log, shown);
    }
}

#[test]
fn a_test_packet_undoes_the_buffers_and_the_primary_files() {
    let folder = INTERLISP.check_among(
        &[], "",
        r#"SET
        (ECHOMODE NIL) => T
        STOP
        TEST
        (LIST (BKLINBUF " A B") (RATOM) (RATEST T) (BKSYSBUF "C") (OUTFILE 'OUT) (PRINT 1)) => ( A B A T C T 1)
        STOP
        TEST
        (LIST (RATEST T) (BUFP) (READ) (OUTPUT) (OPENP)) => (NIL NIL CARD T (OUT))
        STOP
        CARD"#,
    );
    assert_eq!(folder.text("OUT"), "1\n");
}

#[test]
fn sysout_replaces_only_an_image() {
    let folder = INTERLISP.check_among(
        &[("notes", "MINE\n")],
        "",
        "(SYSOUT 'NOTES) => ERROR U 1
        (SYSOUT 'PR:) => ERROR E 17
        (PROG2 (PRINT 1 (OPENFILE 'MAG1: 'OUTPUT)) (CLOSEF 'MAG1:)) => MAG1:
        (SYSOUT 'MAG1:) => ERROR U 1
        (LIST (SYSOUT 'WORK) (SYSOUT 'WORK)) => (WORK WORK)",
    );
    assert!(folder.text("notes") == "MINE\n" && folder.bytes("MAG1.tap").len() < 20);
}

#[test]
fn sysout_goes_to_a_tape_by_its_name_or_where_its_unit_stands() {
    let folder = Folder::with(&[]);
    let save = "(LIST (SYSOUT 'MAG1:) 0) => (MAG1: 0)
        (LIST (SYSOUT 'MAG1:) 1) => (MAG1: 1)
        (LIST (SYSOUT 'LU3:) 2) => (LU3: 2)
        (LIST (SYSOUT 'LU3:) 3) => (LU3: 3)";
    INTERLISP.check_in(&folder, "--assign 3=MAG2:", save);
    let resume = "(SYSIN 'MAG1:) => ((MAG1:) 1)
        (SYSIN 'LU3:) => ((LU3:) 2)
        (SYSIN 'LU3:) => ((LU3:) 3)";
    INTERLISP.check_in(&folder, "--assign 3=MAG2:", resume);
    // The second image would be lost.
    INTERLISP.check_in(&folder, "", "(SYSOUT 'MAG2:) => ERROR U 1");
}

#[test]
fn a_file_that_is_being_written_may_be_longer_than_64_mib() {
    let folder = Folder::with(&[("big", &"123456789\n".repeat(7_000_000))]);
    let script = "(LIST (IOFILE 'BIG) (SETFILEPTR 'BIG 2) (PRIN1 'X 'BIG)) => (BIG 2 X)
        (LIST (SETFILEPTR 'BIG -1) (PRINT 'END 'BIG) (SETFILEPTR 'BIG 0) (READ 'BIG)) => (-1 END 0 12X456789)";
    INTERLISP.check_in(&folder, "", script);
    let text = folder.text("big");
    assert!(text.len() == 70_000_004 && text.starts_with("12X4") && text.ends_with("9\nEND\n"));
}

#[test]
fn filepos_finds_a_pattern_with_a_wild_card() {
    INTERLISP.check_among(
        &[("in", "XABC AXC (A B) 12")],
        "",
        r#"(LIST (INFILE 'IN) (FILEPOS 'ABC) (READC)) => (T 1 A)
        (LIST (FILEPOS 'ABC) (GETFILEPTR)) => (NIL 2)
        (LIST (FILEPOS "A&C" 'IN NIL NIL '&) (FILEPOS 'A&C 'IN 0 NIL '& T) (GETFILEPTR)) => (5 4 4)
        (LIST (FILEPOS 'AXC 'IN 0 5) (FILEPOS 'AXC 'IN 0 6.5)) => (NIL 5)
        (LIST (FILEPOS '(A B)) (FILEPOS 12) (FILEPOS 123)) => (9 15 NIL)
        (FILEPOS 'A 'IN 0 18) => ERROR E 17
        (ERRORN) => (17 (Attempt to read past end of file))
        (FILEPOS 'A 'IN -1) => ERROR E 17"#,
    );
}

#[test]
fn copybytes_copies_a_stretch() {
    let folder = INTERLISP.check_among(
        &[("in", "one\ntwo\n")],
        "",
        "(LIST (INFILE 'IN) (OUTFILE 'OUT) (COPYBYTES 'IN 'OUT 2 6) (GETFILEPTR)) => (T T T 6)
        (COPYBYTES NIL T 0 3) => one | T
        (COPYBYTES 'IN 'OUT 5 3) => ERROR E 17
        (ERRORN) => (17 (Negative number of bytes to copy . -2))
        (COPYBYTES 'IN 'OUT 6 9) => ERROR E 16",
    );
    assert_eq!(folder.text("OUT"), "e\ntwo\n");
}

#[test]
fn files_are_deleted_and_renamed_unless_open() {
    let folder = INTERLISP.check_among(
        &[("a", "1"), ("b", "2")], "",
        "(LIST (RENAMEFILE 'A 'B) (RENAMEFILE 'X 'Y) (RENAMEFILE 'A 'C) (INFILE 'C)) => (NIL NIL C T)
        (DELFILE 'C) => ERROR E 17
        (RENAMEFILE 'C 'D) => ERROR E 17
        (DELFILE 'B) => B
        (DELFILE 'B) => ERROR E 23",
    );
    assert!(folder.text("C") == "1" && !folder.has("a") && !folder.has("b"));
}

#[test]
fn the_dribble_file_has_what_the_terminal_read_and_printed() {
    let folder = INTERLISP.check_among(
        &[], "",
        r#"(LIST (DRIBBLEFILE) (DRIBBLE 'LOG) (DRIBBLEFILE) (OPENP) (CLOSEALL) (CLOSEF 'LOG)) => (NIL NIL LOG NIL NIL NIL)
        (PROG () (PRIN1 "? ") (BKSYSBUF "(A)") (PRINT (CAR (READ)))) => ? (A)A | NIL
        (LIST (DRIBBLE 'SECOND) (PRINT 'B) (DRIBBLE T) (PRINT 'C) (DRIBBLEFILE)) => B | C | (LOG B SECOND C NIL)"#,
    );
    assert_eq!([folder.text("LOG"), folder.text("SECOND")], ["? (A)A\n", "B\n"]);
}

/// Our choice: the names of devices and of logical units are names of files.
#[test]
fn tapes_and_logical_units_are_sequential_files() {
    let folder = Folder::with(&[("cards", "(FROM\nCARDS)\n")]);
    let script = "(LIST (OUTFILE 'MAG1:) (PRINT '(ON TAPE)) (PRIN1 'LAST) (RANDACCESSP 'MAG1:) (CLOSEF)) => (T (ON TAPE) LAST NIL MAG1:)
        (LIST (INFILE 'MAG1:) (READ) (READ) (CHCON (READC)) (READP)) => (T (ON TAPE) LAST (10) NIL)
        (SETFILEPTR 'MAG1: 0) => ERROR E 17
        (READ) => ERROR E 16
        (LIST (INFILE 'LU3:) (OUTFILE 'LU7:) (PRINT (READ))) => (T T (FROM CARDS))
        (OUTFILE 'CARDS) => ERROR E 9
        (DELFILE 'CARDS) => ERROR E 17
        (INFILE 'LU4:) => ERROR E 23
        (IOFILE 'MAG1:) => ERROR E 9";
    INTERLISP.check_in(&folder, "--assign 3=cards --assign 7=punched", script);
    assert_eq!(folder.text("punched"), "(FROM CARDS)\n");
}

#[test]
fn other_encodings_are_decoded() {
    let folder = Folder::with(&[]);
    folder.write("latin", b"caf\xe9\n");
    folder.write("wide", b"\xff\xfeA\0B\0");
    let script =
        "(LIST (READ (OPENFILE 'LATIN 'INPUT)) (READ (OPENFILE 'WIDE 'INPUT))) => (café AB)
        (LIST (GETFILEPTR 'LATIN) (GETFILEPTR 'WIDE)) => (4 6)";
    INTERLISP.check_in(&folder, "", script);
}
