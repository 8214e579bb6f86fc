//! DEFIOSTREAM, FILEIN and FILEOUT.

use super::{ITEMS, STREAMS};
use crate::support::{Folder, assert_has};

const XXX: &str = "((FILE XXX LISP) (RECFM . V) (MODE . I))";
const YYY: &str = "((FILE YYY LIST) (RECFM . V) (MODE . O))";

#[test]
fn the_papers_input_file() {
    let first = "C".repeat(100);
    let longest = "D".repeat(120);
    STREAMS.check_among(
        &[("xxx.lisp", &format!("{first}\n{longest}\n"))], "",
        &format!(
            "(CAR (CSETQ S (DEFIOSTREAM (QUOTE {XXX}) 72 1))) => %L1=(%L1 . <FILEIN <NIL 0 72 72> {XXX} NIL 1>)
            (NEXT S) => (C . <FILEIN <%120'{first}' 0 1 100> {XXX} 1 2>)
            (FILEIN S) => (D . <FILEIN <'{longest}' 0 1 120> {XXX} 1 3>)
            (NEXT (TEREAD S)) => %L1=(%L1 . %L1)"
        ),
    );
}

#[test]
fn the_papers_empty_lines() {
    STREAMS.check_among(
        &[("XXX.LISP", "\n\n")], "",
        &format!(
            "(CAR (CSETQ S (NEXT (DEFIOSTREAM (QUOTE {XXX}) 72 1)))) => %L1=(%L1 . <FILEIN <%72'' 0 0 0> {XXX} 1 2>)
            (NEXT S) => %L1=(%L1 . <FILEIN <%72'' 0 0 0> {XXX} 1 3>)
            (NEXT S) => %L1=(%L1 . %L1)"
        ),
    );
}

#[test]
fn the_papers_output_file() {
    let define = format!(
        "(CAR (CSETQ S (DEFIOSTREAM (QUOTE {YYY}) 72 1))) => %L1=(%L1 . <FILEOUT <%72'' 0 0 72> {YYY} NIL 1>)"
    );
    let written = |rest: &str| {
        STREAMS
            .check_among(&[("YYY.LIST", "OLD\nTEXT\n")], "", &format!("{define}\n{rest}"))
            .text("YYY.LIST")
    };
    let character = format!("(WRITE (QUOTE C) S) => (C . <FILEOUT <%72'C' 0 1 72> {YYY} 1 1>)");
    assert_eq!(written(&character), "C\n");
    let line_end = format!("(WRITE S S) => %L1=(%L1 . <FILEOUT <%72'' 0 0 72> {YYY} 1 2>)");
    assert_eq!(written(&line_end), "\n");
    assert_eq!(written("(CAR (FILEOUT 1 S)) => 1\n(CAR (TERPRI (CONS 2 S))) => 2"), "1\n");
    assert_eq!(written(""), "OLD\nTEXT\n");
}

#[test]
fn every_way_to_name_a_file() {
    STREAMS.check_among(
        &[("a.b", "1\n"), ("plain", "2\n"), ("disc/a.b", "3\n"), ("with blank.7", "4\n")], "",
        "(DEFINE ((FIRST (LAMBDA (NAME) (READ (DEFIOSTREAM (LIST (CONS (QUOTE FILE) NAME)))))))) => (FIRST)
        (FIRST (QUOTE (A B))) => 1
        (FIRST (QUOTE ('a' 'b' A1))) => 1
        (FIRST 'a.b') => 1
        (FIRST (QUOTE PLAIN)) => 2
        (FIRST (QUOTE (PLAIN))) => 2
        (FIRST (QUOTE (A B DISC))) => 3
        (FIRST (QUOTE ('with blank' 7))) => 4
        (FIRST 'NULL:') => ERROR R 4
        (FIRST (QUOTE MISSING)) => ERROR U 1
        (FIRST '../a.b') => ERROR U 1
        (FIRST '') => ERROR S 3
        (FIRST NIL) => ERROR S 3
        (FIRST (QUOTE (A . B))) => ERROR S 3
        (FIRST (QUOTE (A B C D))) => ERROR S 3",
    );
}

#[test]
fn bad_definitions_are_refused() {
    let script = [
        "NIL",
        "(QUOTE (FILE A))",
        "(QUOTE ((FILE A) (DEVICE . CONSOLE)))",
        "(QUOTE ((DEVICE . TAPE)))",
        "(QUOTE ((DEVICE . 255)))",
        "(QUOTE ((FILE A) (MODE . X)))",
        "(QUOTE ((FILE A) (MODE O)))",
        "(QUOTE ((FILE A) (RECFM . U)))",
        "(QUOTE ((FILE A) (QUAL . V)))",
        "(QUOTE ((DEVICE . CONSOLE) (QUAL . LIFO)))",
        "(QUOTE ((FILE A))) 0",
        "(QUOTE ((FILE A))) 1.5",
        "(QUOTE ((FILE A))) 72 -1",
    ]
    .map(|arguments| format!("(DEFIOSTREAM {arguments}) => ERROR S 3\n"));
    STREAMS.check_among(&[], "", &script.concat());
}

#[test]
fn a_stream_goes_only_its_own_way_and_stays_on_the_volume() {
    let folder = STREAMS.check_among(
        &[("A", "XYZ\n")],
        "",
        "(WRITE 1 (DEFIOSTREAM (QUOTE ((FILE A))))) => ERROR S 3
        (NEXT (DEFIOSTREAM (QUOTE ((FILE A) (MODE . O))))) => ERROR S 3
        (NEXT (DEFIOSTREAM (QUOTE ((DEVICE . CONSOLE) (MODE . O))))) => ERROR S 3
        (WRITE 1 (DEFIOSTREAM (QUOTE ((FILE . '../out') (MODE . O))))) => ERROR U 1",
    );
    assert_eq!(folder.text("A"), "XYZ\n");
}

#[test]
fn record_formats_and_line_lengths() {
    let folder = STREAMS.check_among(
        &[("IN", "ABC\nD\n")],
        "",
        &format!(
            "{ITEMS}
            (ITEMS (DEFIOSTREAM (QUOTE ((FILE IN) (MODE . INPUT))) 2)) => (A B C / D /)
            (ITEMS (DEFIOSTREAM (QUOTE ((FILE IN) (RECFM . F))))) => (A B C / D     /)
            (LENGTH (ITEMS (DEFIOSTREAM (QUOTE ((FILE IN) (RECFM . F))) 80))) => 162
            (DEFINE ((PUT (LAMBDA (A) (PROG (S) (SETQ S (DEFIOSTREAM A 4))
              (PRIN1 'ABCDE ' S) (TERPRI S) (TERPRI S) (PRIN1 'WXYZ' S) (TERPRI S)))))) => (PUT)
            (PUT (QUOTE ((FILE V) (MODE . OUTPUT) (RECFM . V)))) => NIL
            (PUT (QUOTE ((FILE F) (MODE . OUTPUT) (RECFM . F)))) => NIL"
        ),
    );
    assert_eq!(folder.text("V"), "ABCD\nE \n\nWXYZ\n");
    assert_eq!(folder.text("F"), "ABCD\nE   \n    \nWXYZ\n");
}

#[test]
fn starting_lines() {
    let folder = STREAMS.check_among(
        &[("A", "1\n2\n3\n")],
        "",
        &format!(
            "{ITEMS}
            (ITEMS (DEFIOSTREAM (QUOTE ((FILE A))) NIL 2)) => (2 / 3 /)
            (ITEMS (DEFIOSTREAM (QUOTE ((FILE A))) NIL 9)) => NIL
            (PRINT 4 (DEFIOSTREAM (QUOTE ((FILE A) (MODE . O))) NIL 4)) => 4
            (ITEMS (DEFIOSTREAM (QUOTE ((FILE A))))) => (1 / 2 / 3 / 4 /)
            (PRINT 9 (DEFIOSTREAM (QUOTE ((FILE A) (MODE . O))) NIL 9)) => ERROR U 1
            (PRINT 0 (DEFIOSTREAM (QUOTE ((FILE A) (MODE . O))) NIL 2)) => 0"
        ),
    );
    // The error leaves the old file as it was.
    assert_eq!([folder.text("A"), folder.text("A.new1")], ["1\n2\n3\n", "1\n0\n"]);
}

#[test]
fn streams_on_one_file_keep_their_own_places() {
    for name in ["A", "A TAP"] {
        STREAMS.check_among(
            &[], "",
            &format!(
                "(DEFINE ((OPEN (LAMBDA (M) (DEFIOSTREAM (LIST (QUOTE (FILE {name})) (CONS (QUOTE MODE) M))))))) => (OPEN)
                (PRIN1 'SUPERSEDED' (OPEN (QUOTE O))) => 'SUPERSEDED'
                ((LAMBDA (S) (LIST (PRINT 1 S) (PRINT 2 S))) (OPEN (QUOTE O))) => (1 2)
                ((LAMBDA (S R) (LIST (READ S) (READ R) (READ R) (READ S))) (OPEN (QUOTE I)) (OPEN (QUOTE I))) => (1 1 2 2)"
            ),
        );
    }
}

#[test]
fn any_number_of_files_may_be_open() {
    let folder = Folder::with(&[(
        "deck.lsp",
        "(PROG (N ALL) (SETQ N 0)
          MORE (SETQ ALL (CONS (DEFIOSTREAM (LIST (LIST (QUOTE FILE) N) (QUOTE (MODE . O))) 9) ALL))
          (COND ((LESSP (SETQ N (ADD1 N)) 200) (GO MORE)))
          (MAP ALL (FUNCTION (LAMBDA (L) (PRINT (LENGTH L) (CAR L)))))
          (MAP ALL (FUNCTION (LAMBDA (L) (WRITE (QUOTE Z) (CAR L))))))",
    )]);
    assert_eq!(folder.ispace("run deck.lsp --with streams").status, 0);
    (0..200).for_each(|n| assert_eq!(folder.text(&n.to_string()), format!("{}\nZ\n", n + 1)));
}

#[test]
fn a_device_may_be_a_logical_unit() {
    let folder = Folder::with(&[
        ("in", "A\nB\n"),
        (
            "deck.lsp",
            "(PRINT (READ (DEFIOSTREAM (QUOTE ((DEVICE . 1))) NIL 2)) (DEFIOSTREAM (QUOTE ((DEVICE . 2) (MODE . O)))))
            (PRINT 1 (DEFIOSTREAM (QUOTE ((FILE IN) (MODE . O)))))
            (READ (DEFIOSTREAM (QUOTE ((DEVICE . 3)))))",
        ),
    ]);
    let ran = folder.ispace("run deck.lsp --values --with streams --assign 1=in --assign 2=out");
    assert_eq!(ran.output, "B\nERROR U 1\nERROR U 1\n");
    assert_has(&ran.log, "unit 1 has it");
    assert_eq!(folder.text("out"), "B\n");
}

const OPEN_BOTH: &str = "(CSETQ IN (DEFIOSTREAM (QUOTE ((FILE IN)))))
    (CSETQ OUT (DEFIOSTREAM (QUOTE ((FILE OUT) (MODE . O)))))";
const COPY_ONE: &str = "(PRINT (READ IN) OUT)";

#[test]
fn streams_in_an_image_are_reactivated() {
    let folder = Folder::with(&[
        ("IN", "A B\nC\nD\n"),
        ("one.lsp", &format!("{OPEN_BOTH} {COPY_ONE}")),
        ("two.lsp", &format!("(READ (DEFIOSTREAM (QUOTE ((FILE OUT))))) {COPY_ONE} {COPY_ONE}")),
    ]);
    assert_eq!(folder.ispace("run one.lsp --with streams --save-image i").status, 0);
    assert_eq!(folder.ispace("run two.lsp --values --image i").output, "A\nB\nC\n");
    assert_eq!(folder.text("OUT"), "A\nB\nC\n");
}

#[test]
fn after_a_test_packet_input_goes_back_and_output_stays() {
    let test = format!("       TEST\n{COPY_ONE}\nSTOP)))\n");
    let deck = format!("       SET\n{OPEN_BOTH} {COPY_ONE}\nSTOP)))\n{test}{test}");
    let folder = Folder::with(&[("IN", "A\nB\nC\n"), ("deck.lsp", &deck)]);
    assert_eq!(folder.ispace("run deck.lsp --with streams").status, 0);
    assert_eq!(folder.text("OUT"), "A\nB\nB\n");
}

#[test]
fn an_error_in_data_is_shown_in_its_file() {
    let deck = "(NULL (CSETQ S (DEFIOSTREAM (QUOTE ((FILE DATA))))))
        (READ S) (READ S) (READ S)
        (READ (DEFIOSTREAM (QUOTE ((DEVICE . 1)))))
        (READ)\nSTOP\n\n  (. A)\n";
    let files = [("deck", deck), ("data", "A (B\n . C D) (E\n\n(F\n"), ("unit", "\n 1E999\n")];
    let ran = Folder::with(&files).ispace("run deck --values --with streams --assign 1=unit");
    assert_eq!(ran.output, "NIL\nA\nERROR R 2\nERROR R 4\nERROR R 6\nERROR R 2\n");
    for shown in ["data:2:6", "2 |  . C D) (E", "data:2:9", "4 | (F", "unit:2:2", "deck:7:4"] {
        assert_has(&ran.log, shown);
    }
}

#[test]
fn a_long_file_may_be_written_over_while_it_is_read() {
    let text: String = (0..30_000).map(|number| format!("{number}\n")).collect();
    let deck = "(PROG (IN OUT) (SETQ IN (NEXT (DEFIOSTREAM (QUOTE ((FILE A))))))
        (SETQ OUT (DEFIOSTREAM (QUOTE ((FILE A) (MODE . O)))))
        A (COND ((EQ (CAR IN) IN) (TERPRI OUT)) (T (WRITE (CAR IN) OUT)))
        (COND ((NOT (EQ (CDR (NEXT IN)) IN)) (GO A))))";
    let folder = Folder::with(&[("deck", deck), ("A", &text)]);
    assert_eq!(folder.ispace("run deck --with streams").status, 0);
    assert!(folder.text("A") == text);
}

#[test]
fn a_misspelt_property_and_an_output_file_left_as_it_was_are_warned_of() {
    let deck = "(DEFIOSTREAM (QUOTE ((FILE OLD) (MODE . O) (RECFN . F) (MINE . 1))))
        (DEFIOSTREAM (QUOTE ((FILE ABSENT) (MODE . O))))
        (DEFIOSTREAM (QUOTE ((FILE ABSENT) (ACCESS . OUTPUT))))";
    let ran = Folder::with(&[("deck", deck), ("old", "1\n")]).ispace("run deck --with streams");
    for part in ["did you mean RECFM?", "no property ACCESS", "no stream wrote to old"] {
        assert_has(&ran.log, part);
    }
    assert_eq!((ran.log.matches("warning").count(), ran.status), (3, 0));
}

#[test]
fn activate_writes_an_empty_file() {
    let deck =
        "(DEFINE ((EMPTY (LAMBDA (PAIR) (ACTIVATE (DEFIOSTREAM (LIST PAIR (QUOTE (MODE . O)))))))))
        (EMPTY (QUOTE (FILE OLD))) (EMPTY (QUOTE (FILE NEW))) (EMPTY (QUOTE (DEVICE . 1)))
        (PRINT 1 (ACTIVATE (EMPTY (QUOTE (FILE MORE)))))";
    let folder = Folder::with(&[("deck", deck), ("OLD", "1\n"), ("UNIT", "2\n")]);
    assert_eq!(folder.ispace("run deck --with streams --assign 1=UNIT").log, "");
    assert_eq!(["OLD", "NEW", "UNIT", "MORE"].map(|name| folder.text(name)), ["", "", "", "1\n"]);
}
