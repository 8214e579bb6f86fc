//! LISPIT and LISPOT, and the other streams for the console.

use super::{ITEMS, check};
use crate::support::{Folder, assert_has, assert_same, run, values};

const IN: &str = "((DEVICE . CONSOLE) (MODE . I) (QUAL . V))";
const OUT: &str = "((DEVICE . CONSOLE) (MODE . O))";

#[test]
fn lispit_is_activated_by_its_first_use() {
    check(&format!(
        "LISPIT => %L1=(%L1 . <LISPITIN <NIL 0 0 0> {IN} NIL>)
        (NEXT LISPIT) => (A . <LISPITIN <%80'ABC' 0 1 3> {IN} 5>)
        (TEREAD) => %L1=(%L1 . <LISPITIN <%80'ABC' 0 3 3> {IN} 5>)
        (NEXT LISPIT) => %L1=(%L1 . <LISPITIN <%80'' 0 0 0> {IN} 5>)
        (LISPITIN LISPIT) => (D . <LISPITIN <%80'D' 0 1 1> {IN} 5>)
        (NEXT (NEXT LISPIT)) => %L1=(%L1 . %L1)
        (READ) => ERROR R 4
        STOP)))
        ABC

        D"
    ));
}

#[test]
fn lispot_is_activated_by_its_first_character() {
    check(&format!(
        "LISPOT => %L1=(%L1 . <LISPOTOUT <NIL 0 0 0> {OUT} NIL>)
        (WRITE (QUOTE C) LISPOT) => (C . <LISPOTOUT <%120'C' 0 1 120> {OUT} 6>)
        (CAR (LISPOTOUT 1 LISPOT)) => 1
        (TERPRI LISPOT) => C1 | %L1=(%L1 . <LISPOTOUT <%120'' 0 0 120> {OUT} 6>)
        (WRITE (QUOTE AB) LISPOT) => ERROR S 3
        (CAR (WRITE (QUOTE Z) LISPOT)) => Z | Z"
    ));
}

#[test]
fn a_first_write_that_is_a_terpri_leaves_no_p_list() {
    check(&format!(
        "(WRITE LISPOT LISPOT) =>  | %L1=(%L1 . <LISPOTOUT <%120'' 0 0 120> {OUT} NIL>)"
    ));
}

#[test]
fn the_functions_of_lisp_15_keep_their_order_with_lispot() {
    check(
        "(PROG () (WRITE 1 LISPOT) (PRIN1 'a b') (WRITE 2 LISPOT) (PRINT LPAR)) => 1a b2( | NIL
        (PROG () (PRIN1 3) (WRITE 4 LISPOT) (TERPRI LISPOT) (PRIN1 5) (TERPRI)) => 34 | 5 | NIL
        (PRINT LPAR LISPOT) => $$/(/ | (
        (PRIN1 (LIST 1) LISPOT) => ERROR P 1
        (LIST (READ) (CAR LISPIT) (READ) (READ LISPIT)) => (AB ( (C 'Mixed case') <D>)
        STOP)))
        AB(C
        'Mixed case') <D>",
    );
}

#[test]
fn lispit_and_lispot_are_fluid() {
    check(
        "(DEFINE ((ECHO (LAMBDA () (PRINT (READ)))))) => (ECHO)
        ((LAMBDA (LISPIT LISPOT) (PROG2 (ECHO) LISPOT)) (QUOTE (A B)) (LIST 0)) => (  B A 0)
        (ERRORSET (QUOTE ((LAMBDA (LISPOT) (ERROR 1)) (LIST 0))) 1000 NIL NIL) => NIL
        (PRINT 1) => 1 | 1
        (SETQ LISPIT (QUOTE (4 2))) => (4 2)
        (READ) => 42",
    );
}

#[test]
fn a_console_stream_has_its_own_line_length_and_starting_line() {
    check(&format!(
        "{ITEMS}
        (CAR (CSETQ S (DEFIOSTREAM (QUOTE {OUT}) 7 NIL))) => %L1=(%L1 . <LISPOTOUT <%7'' 0 0 7> {OUT} NIL>)
        (NULL (PRINT (QUOTE (ONE TWO THREE)) S)) => (ONE | TWO | THREE) | NIL
        (DEFIOSTREAM (QUOTE {OUT}) 7 2) => ERROR S 3
        (ITEMS (DEFIOSTREAM (QUOTE {IN}) 1 2)) => (C D / E /)
        STOP)))
        AB
        CD
        E"
    ));
}

#[test]
fn input_qualifiers() {
    let card = format!("{:72}DATA0010", "ab");
    for (qualifier, line) in [
        ("S", format!("'{:80}'", "ab")),
        ("T", format!("%80'{:72}'", "ab")),
        ("U", format!("'{:80}'", "AB")),
        ("V", format!("%80'{:72}'", "ab")),
        ("X", format!("'{card}'")),
    ] {
        let deck = format!(
            "(CSETQ A (QUOTE ((DEVICE . CONSOLE) (QUAL . {qualifier}))))
            (ELT (ELT (CDR (NEXT (DEFIOSTREAM A))) 1) 0)\nSTOP)))\n{card}\n"
        );
        let outcome = run(&deck, "--with streams --columns 72");
        assert_eq!(outcome.output.lines().last(), Some(&*line), "{}", outcome.log);
    }
}

#[test]
fn output_qualifiers() {
    let script = "(DEFINE ((SAY (LAMBDA (Q X) (PROG (S)
        (SETQ S (DEFIOSTREAM (LIST (QUOTE (DEVICE . CONSOLE)) (QUOTE (MODE . O)) Q)))
        (PRIN1 X S) (TERPRI S)))))) => (SAY)
        (SAY (QUOTE (QUAL . NOEDIT)) 'A  ') => A   | NIL
        (SAY (QUOTE (MINE . 1)) 'A  ') => A | NIL
        (LIST (SAY (QUOTE (QUAL . FIFO)) 1) (SAY (QUOTE (QUAL . FIFO)) 2)) => (NIL NIL)
        (SAY (QUOTE (QUAL . LIFO)) 3) => NIL";
    check(&format!("{script}\n(LIST (READ) (READ) (READ) (READ)) => (3 1 2 4)\nSTOP)))\n4"));
    let unread = run(&crate::support::deck_and_output(script).0, "--with streams");
    assert_has(&unread.log, "3 stacked lines never read");
}

#[test]
fn a_line_is_written_once_whatever_overlord_restores() {
    let packet = |direction: &str, digit: u8| {
        format!("       {direction}\n(NULL (WRITE {digit} LISPOT))\nSTOP)))\n")
    };
    let packets = [packet("SETSET", 1), packet("TEST", 2), packet("SET", 3), packet("TEST", 4)];
    let deck = format!("       WITH STREAMS\n{}", packets.concat());
    assert_same("NIL\n1\nNIL\n2\nNIL\n3\nNIL\n4\n", &values(&deck), "");
}

#[test]
fn lispit_in_an_image_is_the_next_jobs_reader() {
    let folder = Folder::with(&[
        ("one.lsp", "(READ)\n(READ)\nSTOP)))\nFIRST\n"),
        ("two.lsp", "(READ)\nSTOP)))\nSECOND\n"),
    ]);
    let one = folder.ispace("run one.lsp --values --with streams --save-image i");
    assert_eq!(one.output, "FIRST\nERROR R 4\n");
    assert_eq!(folder.ispace("run two.lsp --values --image i").output, "SECOND\n");
}

#[test]
fn a_test_packet_undoes_what_it_stacked() {
    let stack = |text: &str| {
        format!(
            "(PRINT {text} (DEFIOSTREAM (QUOTE ((DEVICE . CONSOLE) (MODE . O) (QUAL . FIFO)))))"
        )
    };
    check(&format!(
        "SET
        {} => 1
        STOP
        TEST
        {} => 2
        STOP
        TEST
        (LIST (READ) (READ)) => (1 CARD)
        STOP
        CARD",
        stack("1"),
        stack("2")
    ));
}
