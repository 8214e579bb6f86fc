//! Packets, and the cards between them.

use crate::support::{Folder, assert_has, run, values};

/// What K is after a packet opened by this card has made it 2, and perhaps failed.
fn after(direction: &str, rest: &str) -> String {
    let deck = format!(
        "       SETSET\nCSET (K 1)\nSTOP)))   )))\n{direction}\nCSET (K 2) {rest}\nSTOP\n       TEST\nEVAL (K NIL)\nSTOP\n       FIN"
    );
    values(&deck).lines().last().unwrap().into()
}

#[test]
fn each_direction_keeps_or_restores_memory() {
    const ERROR: &str = "ERROR (X)";
    for test in ["       TEST", "       TST     A COMMENT (WITH PARENTHESES", "DEBUG", " test"] {
        assert_eq!(after(test, ""), "1", "{test}");
    }
    assert_eq!([after("SET", ""), after("SET", ERROR), after("SETSET", ERROR)], ["2", "1", "2"]);
}

#[test]
fn a_restore_undoes_surgery_new_names_and_gensyms() {
    let deck = "SET\nDEFINE (((G (LAMBDA () '(A B)))))\nSTOP\n\
        TEST\nEVAL ((RPLACA (G) (GENSYM)) NIL) G () REMOB (CAR) RECLAIM ()\nSTOP\n\
        TEST\nG () GENSYM () CAR ((X))\nSTOP";
    assert_eq!(values(deck), "(G)\n(G00001 B)\n(G00001 B)\nNIL\nNIL\n(A B)\nG00001\nX\n");
}

#[test]
fn a_restore_undoes_every_kind_of_change_whether_it_was_logged_or_copied() {
    const SET_UP: &str = "SET
        CSET (L (A B C)) ARRAY (((V (3) LIST) (M (2 2) LIST))) SPECIAL ((S))
        DEFINE (((GETS (LAMBDA () S)) (OLD (LAMBDA () 1))
          (SPOIL (LAMBDA (N) (PROG () AGAIN
            (RPLACA L N) (RPLACD (CDR L) N) (V 'SET N 1) (M 'SET N 1 1) (PUTS N)
            (COND ((ZEROP (SETQ N (SUB1 N))) (RETURN L))) (GO AGAIN))))
          (PUTS (LAMBDA (N) (SETQ S N)))))
        COMPILE ((GETS PUTS))
        STOP";
    const LOOK: &str =
        "TEST\nEVAL ((LIST L (V 1) (M 1 1) (GETS) (OLD) (GET 'NEW 'EXPR)) NIL)\nSTOP";
    // A short log, one that grows too long, and one that a collection stops, early or late.
    for work in ["SPOIL (2)", "SPOIL (9000)", "RECLAIM () SPOIL (2)", "SPOIL (2) RECLAIM ()"] {
        let test = format!(
            "TEST\nDEFINE (((NEW (LAMBDA () 2)))) COMPILE ((NEW OLD)) REMOB (OLD) {work}\nSTOP"
        );
        let printed = values(&[SET_UP, &test, LOOK, &test, LOOK].join("\n"));
        assert_eq!(printed.matches("(1 B . 1)\n").count(), 2, "{printed}");
        assert_eq!(printed.matches("((A B C) NIL NIL NIL 1 NIL)\n").count(), 2, "{printed}");
    }
}

#[test]
fn packets_do_not_each_cause_a_collection() {
    let packet = |n| format!("SET\nCSET (K{n} {n})\nSTOP\nTEST\nCSET (K{n} 0)\nSTOP\n");
    let deck = (0..300).map(packet).collect::<String>() + "TEST\nEVAL ((PLUS K7 K299) NIL)\nSTOP";
    let ran = run(&deck, "--stats");
    assert!(ran.output.ends_with("\n306\n"), "{}", ran.output);
    let line = ran.log.lines().find(|line| line.contains("collections")).unwrap();
    let collections: u32 = line.split_whitespace().find_map(|word| word.parse().ok()).unwrap();
    assert!(collections < 60, "{line}");
}

#[test]
fn an_id_card_is_listed_and_tape_and_size_cards_are_noted() {
    let deck = "M948-1207 LISP CLASS\n       TAPE    SYSTMP,B3\n       SIZE    1,2,3,4\n       TEST\nCAR ((A))\nSTOP\n       FIN";
    let outcome = ispace::run(deck.as_bytes(), &[]);
    assert!(outcome.output.starts_with("M948-1207 LISP CLASS\n\nTAPE"), "{outcome:?}");
    assert_eq!((outcome.log.matches("note:").count(), outcome.status), (2, 0));
}

#[test]
fn cards_after_stop_are_data_and_need_not_be_lisp() {
    let deck = "TEST\nREAD () READ () STARTREAD ()\nSTOP)))\n(A\nB) 7\n))( .\n) UNREAD (\nTEST\nCAR ((Z))\nSTOP";
    assert_eq!(values(deck), "(A B)\n7\n)\nZ\n");
}

#[test]
fn a_direction_counts_only_between_packets() {
    let deck = "TEST\nDEFINE (((TEST (LAMBDA (X) (PROG ()\n(GO SET)\nFIN\n(RETURN 1)\nSTOP\n(RETURN 2)\nSET\n(GO STOP))))))\n\
        TEST (1)\nTEST\n(2)\nSTOP\nFIN";
    assert_eq!(values(deck), "(TEST)\n2\n2\n");
    assert_eq!(values("SET (X 1)"), "ERROR A 5\n");
}

#[test]
fn packets_and_decks_with_no_directions_share_one_memory() {
    assert_eq!(values("CSET (K 1)\nSTOP\nEVAL (K NIL)\nSTOP)))\n"), "(1)\n1\n");
    let folder = Folder::with(&[("a", "CSET (K 1)"), ("b", "(ADD1 K)")]);
    assert_eq!(folder.ispace("run a b --values").output, "(1)\n2\n");
}

#[test]
fn a_read_error_ends_only_its_own_packet() {
    for broken in [
        "CAR ((B . ))\nCAR ((C))\nSTOP",
        "CAR ((B)\nSTOP",
        "CAR (((((((((B\nSTOP)))   )))",
        "CAR ((B)\nSTOP    END OF PACKET (1)",
        "CAR (((((B)\nSTOP)))  END",
        "CAR ((B) STOP",
        "CAR ((B) STOP)))   )))",
        "CAR (((((((((B) stop)))",
        "PROG (() (GO STOP)\nSTOP\n(CAR (B)\nSTOP",
    ] {
        let lines = values(&format!("TEST\nCAR ((A))\n{broken}\nTEST\nCAR ((Z))\nSTOP\nFIN"));
        let lines: Vec<_> = lines.lines().collect();
        assert!(
            matches!(lines[..], ["A", error, "Z"] if error.starts_with("ERROR R")),
            "{lines:?}"
        );
    }
}

#[test]
fn packets_with_no_directions_are_found_after_an_open_parenthesis() {
    for first in ["\nSTOP", " STOP"] {
        let deck = format!("CAR ((A){first}\nCAR ((B))\nSTOP)))   )))");
        assert_eq!(values(&deck), "ERROR R 4\nB\n");
    }
    let count = 3000;
    assert_eq!(values(&"CAR ((A)\nSTOP\n".repeat(count)), "ERROR R 4\n".repeat(count));
    assert_eq!(values("CAR (((A STOP\nB STOP) )\n)"), "(A STOP B STOP)\n");
}

#[test]
fn a_direction_that_is_read_as_program_says_why() {
    let log = run("TEST\nCAR ((A))\nTEST\nCAR ((B))\nSTOP", "").log;
    assert_has(&log, "a control card counts only after STOP");
}

#[test]
fn a_later_direction_may_have_any_comment() {
    assert_eq!(values("TEST\nCAR ((A))\nSTOP\nTEST (2ND)\nCAR ((B))\nSTOP"), "A\nB\n");
}

#[test]
fn what_a_test_packet_set_up_is_gone_and_a_hint_says_so() {
    let ran =
        run("TEST\nDEFINE (((G (LAMBDA () 1)))) SPACE (T)\nSTOP\nTEST\nG () ADD1 (1)\nSTOP", "");
    assert!(ran.output.ends_with("NIL\nERROR A 2\n2\n"), "{}", ran.output);
    assert_has(&ran.log, "the packet that defined G was undone");
}

#[test]
fn cards_that_are_not_run_draw_a_warning() {
    assert_has(&run("TEST\nCAR ((A))\nSTOP\nCAR ((B))\nSTOP", "").log, "were not run");
    assert_has(&run("TEST\nCAR ((A))\nSTOP\nFIN\nCAR ((B))", "").log, "after FIN");
}

#[test]
fn a_with_card_adds_a_library() {
    assert_eq!(values("WITH LISP2\nSIZEOF (#A B#)"), "3\n");
    assert_eq!(values("WITH MACLISP\nCAR ((A))"), "ERROR S 3\nA\n");
}
