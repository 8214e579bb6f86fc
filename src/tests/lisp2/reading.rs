//! Weissman (1966), section 2.2: reading and printing.

use super::{LISP2, check};
use crate::support::{Folder, check_once};

const NARROW: &str = "(PROG2 (OPEN 'N '((HORIZONTAL 3 9 20) . TTY.)) (OUTPUT 'N)) => TTY";

#[test]
fn _2_2_only_the_names_with_a_t_end_the_line() {
    check(
        "(PROG () (PRINCH 'A) (PRINATOM 1) (PRINSTRING #b#) (PRIN '(C)) (SYMPRIN #d#) (PRINT 'E)
                  (SYMPRINT #f#) (PRIN1 'G) (TERPRI)) => A1b(C)#d#E | #f# | G | NIL",
    );
}

#[test]
fn _2_2_1_readch_gives_identifiers_and_nulls() {
    check(
        "(DEFINE ((NEXT (LAMBDA () (LIST (READCH) ISTATUS))))) => (NEXT)
         (OPEN 'T '((RECORD . 2) (HORIZONTAL 1 2 1) . TAPE.)) => (T TTY)
         (PROG () (OUTPUT 'T) (PRINT #a7#) (POSITION 'T WEOF.) (POSITION 'T REWIND.) (OUTPUT 'TTY) (INPUT 'T)) => NIL
         (SYMPRINT (LIST (NEXT) (NEXT) (NEXT) (NEXT))) => ((%#a# 0) (0Q 1) (%#7# 0) (0Q 2)) | ((a 0) (0Q 1) (7 0) (0Q 2))
         (LIST (NEXT) (NEXT)) => ((0Q 3) (0Q 4))
         (LIST (POSITION 'T REWIND.) (NEXT)) => (T (0Q 4))
         (LIST (POSITION 'T KEY.) (NEXT)) => (T (a 0))
         (LIST (POSITION 'T SKIPF.) (NEXT)) => (1 (0Q 4))
         (PROG2 (SETQ IKEY '(LAMBDA () (PROG2 (POSITION 'T KEY.) (POSITION 'T REWIND.)))) (NEXT)) => (a 0)",
    );
}

#[test]
fn _2_2_2_princh() {
    check(
        "(LIST (PRINCH 'A) CURCOL (PRINCH 7) (PRINCH 0Q) CURCOL) => A7 | (A 2 7 0Q 1)
         (PRINCH 'AB) => ERROR S 3",
    );
}

#[test]
fn _2_2_3_prinatom_splits_and_fitatom_does_not() {
    check(&format!(
        "(LIST (PRINATOM 1.5) (PRINATOM TRUE) CURCOL (ENDOUT)) => 1.5*T* | (1.5 *T* 7 NIL)
         (SYMPRINT (LIST (TOSTRG 12) (TOSTRG 'A) (TOSTRG 17Q))) => (#12# #A# #17Q#) | (12 A 17Q)
         (PRINATOM '(A)) => ERROR P 1
         {NARROW}
         (PROG () (PRINATOM 'ABCD) (PRINATOM 'EFG) (ENDOUT)) =>   ABCDEF |   G | NIL
         (PROG () (FITATOM 'ABCD) (FITATOM 'EF) (FITATOM 'GHIJ) (FITATOM 'KLM) (ENDOUT)) =>   ABCDEF |   GHIJ |   KLM | NIL"
    ));
}

#[test]
fn _2_2_4_the_balance_of_a_string_begins_in_column_1() {
    check(&format!(
        "{NARROW}
         (LIST (PRINSTRING #one (two)#) CURCOL (ENDOUT)) =>   one (t | wo) | (one (two) 4 NIL)
         (PRINSTRING 'A) => ERROR S 3"
    ));
}

#[test]
fn _2_2_5_prin_and_print() {
    check(
        "(LIST (PRIN '(A (B . C) #d e#)) CURCOL (PRINT NIL) CURCOL) => (A (B . C) d e)NIL | ((A (B . C) d e) 16 NIL 1)
         ((LAMBDA (X) (ATOM (PRINT (RPLACD X X)))) (LIST 'A)) => (A . ...) | NIL",
    );
}

#[test]
fn _2_2_6_read_stops_just_after_the_expression() {
    check(
        "(LIST (READ) ICURCOL (READ) ICURCOL (READ) (READCH)) => ((A B) 6 s 9 X ()
         (SYMPRINT (READ)) => (A.B (C . D) -1.5 7Q (QUOTE E) %#a)# #'## NIL) | (A.B (C . D) -1.5 7Q (QUOTE E) a) # NIL)
         (READ) => ERROR R 1
         (READ) => ERROR R 2
         (PROG2 (ENDIN) (READ)) => ERROR R 2
         (PROG2 (ENDIN) (READ)) => ERROR R 6
         (READ) => ERROR R 4
         (READ) => ERROR R 4
         (READ 'DONE) => DONE
         STOP
         (A B)#s#X(
         (a.b,(C . D) ; a comment )
         -1.5 7Q 'E %#a)# #'## ())
         ) ( . A)
         (A . B C)
         99999999999999999999 (OPEN",
    );
}

#[test]
fn _2_2_6_read_takes_its_characters_from_xxfunc() {
    check(
        "(DEFINE ((POP (LAMBDA () (COND (TEXT (PROG (C) (SETQ C (CAR TEXT)) (SETQ TEXT (CDR TEXT)) (RETURN C))) (T NIL)))))) => (POP)
         ((LAMBDA (XXFUNC TEXT) (LIST (READ) XXSAVE (READ) (READ 'END))) 'POP (LIST 'A 'B LPAR 1 RPAR)) => (AB ( (1) END)
         ((LAMBDA (XXFUNC) (READ)) (FUNCTION (LAMBDA () (READCH)))) => (FROM CARDS)
         STOP
         (FROM
         CARDS)",
    );
}

#[test]
fn a_long_card_goes_on_in_the_next_line() {
    let names = "ABCDEFGHIJ ".repeat(12);
    check(&format!("(LENGTH (READ)) => 13\n(READ) => NEXT\nSTOP\n({names}ABCDEFGHIJK\n) NEXT"));
}

#[test]
fn _2_2_7_symprin_is_exact_or_refuses() {
    check(
        "(SYMPRINT (LIST 0.5 (QUOTIENT 1.0 3) 1.2345678901E300)) => (0.5 0.3333333333333333 1.2345678901E300) | (0.5 0.33333333 1.2345679E300)
         (SYMPRIN (VECTOR 1)) => ERROR S 3
         ((LAMBDA (X) (SYMPRIN (RPLACD X X))) (LIST 'A)) => ERROR S 3",
    );
}

#[test]
fn _2_2_8_words_have_48_bits() {
    let volume = LISP2.check_among(
        &[("ODD", "12345")],
        "",
        "(PROG2 (OPEN 'B '((FORM . BINARY) (RECORD . 2) . DISC.)) (LIST (OUTPUT 'B) (INPUT 'B))) => (TTY TTY)
         (LIST (PRINTWORD 7777777777777777Q) (PRINTWORD 9) (PRINTWORD -1)) => (7777777777777777Q 9 -1)
         (PRINTWORD 140737488355328) => ERROR I 4
         (PRINTWORD 1.0) => ERROR I 4
         (POSITION 'B REWIND.) => B
         (LIST (READWORD) (READWORD) (READWORD) (READWORD) ISTATUS) => (7777777777777777Q 11Q 4000000000000001Q NIL 3)
         (LIST (POSITION 'B BACKR.) (READWORD)) => (B 4000000000000001Q)
         (PROG2 (OPEN 'ODD '(OLD . CRT.)) (PROG2 (INPUT 'ODD) (READWORD))) => ERROR U 1",
    );
    assert_eq!(volume.bytes("B"), [[255; 6], [0, 0, 0, 0, 0, 9], [128, 0, 0, 0, 0, 1]].concat());
}

#[test]
fn arithmetic_takes_the_sign_of_a_word_from_its_48th_bit() {
    check(
        "(LIST (ADD1 4Q11) (PLUS 4000000000000002Q 0) (MINUSP 4Q11) (MINUSP -1Q)) => (34359738369 -2 NIL *T*)
         (LIST (LEFTSHIFT 1 47) (LEFTSHIFT 1 48) (LOGOR -1 1Q14)) => (4Q15 0Q 4100000000000001Q)",
    );
}

#[test]
fn _2_2_9_prmode() {
    check(
        "(DEFINE ((BOTH (LAMBDA (PRMODE) (PROG () (PRINATOM '%#AB)C#) (PRINCH BLANK) (PRINSTRING #AB)C#) (PRINCH BLANK)
                                                  (PRIN '%#AB)C#) (PRINCH BLANK) (SYMPRINT '(ABC %#AB)C#))))))) => (BOTH)
         (BOTH FALSE) => AB)C AB)C AB)C (ABC %#AB)C#) | NIL
         (BOTH TRUE) => %#AB)C# #AB)C# AB)C (ABC %#AB)C#) | NIL
         PRMODE$SYS => NIL
         ((LAMBDA (RMG RMGO) (SYMPRINT 'AB)) 2 '(LAMBDA () (PRINATOM PRMODE))) => A*T*B | AB",
    );
}

/// Text in the deck's own spelling, which the scanner reads and not the finite state machine.
fn expression(random: &mut fastrand::Rng, depth: u32) -> String {
    let literal = |random: &mut fastrand::Rng, longest| {
        let alphabet: Vec<char> = "AZaz019 .,;()#'%$+-EQ[<\"\té→".chars().collect();
        let characters =
            (0..random.usize(..longest)).map(|_| alphabet[random.usize(..alphabet.len())]);
        format!("#{}#", String::from_iter(characters).replace('\'', "''").replace('#', "'#"))
    };
    match random.u32(..if depth == 0 { 7 } else { 10 }) {
        0 => (random.i64(..) >> random.u32(..64)).to_string(),
        1 => format!("{:E}", (random.f64() - 0.5) * 10f64.powi(random.i32(-300..300))),
        2 => format!("{:o}Q", random.u64(..1 << 48) >> random.u32(..48)),
        3 => literal(random, 100),
        4 => format!("%{}", literal(random, 5)),
        5 => (0..random.usize(1..90)).map(|_| random.uppercase()).collect::<String>() + ".",
        6 => ["NIL", "%#12#", "%#.#", "%#1.5#", "A.B", "%#$$A#", "(QUOTE X)", "+"]
            [random.usize(..8)]
        .into(),
        7 => format!("({} . {})", expression(random, depth - 1), expression(random, depth - 1)),
        _ => format!(
            "({})",
            Vec::from_iter((0..random.u32(..6)).map(|_| expression(random, depth - 1))).join(" ")
        ),
    }
}

#[test]
fn symprint_then_read_gives_back_any_expression() {
    // EQUAL lets floats differ a little, and these must not.
    let definitions = "(DEFINE (
        (SAME (LAMBDA (X Y) (COND ((NOT (ATOM X)) (AND (NOT (ATOM Y)) (SAME (CAR X) (CAR Y)) (SAME (CDR X) (CDR Y))))
            ((NUMBERP X) (AND (EQUAL (TOSTRG X) (TOSTRG Y)) (EQUAL X Y) (NOT (LESSP X Y)) (NOT (LESSP Y X))))
            (T (EQUAL X Y)))))
        (TRIP (LAMBDA (ALL DESCRIPTION) (PROG ()
            (OPEN 'F DESCRIPTION) (OUTPUT 'F)
            (MAP ALL (FUNCTION (LAMBDA (REST) (SYMPRINT (CAR REST)))))
            (POSITION 'F REWIND.) (INPUT 'F)
          NEXT (COND ((NULL ALL) (RETURN (PROG2 (SETQ ALL (READ 'SAME)) (PROG2 (SHUT 'F) ALL))))
                     ((NOT (SAME (CAR ALL) (READ))) (RETURN (CAR ALL))))
            (SETQ ALL (CDR ALL)) (GO NEXT))))))";
    let descriptions = [
        "DISC.",
        "TAPE.",
        "CORE.",
        "'((HORIZONTAL 4 11 12) (VERTICAL 2 5 6) . DISC.)",
        "'((HORIZONTAL 1 9 3) (RECORD . 7) . TAPE.)",
    ];
    let mut random = fastrand::Rng::with_seed(1966);
    let trip = |description| {
        let all: Vec<_> = (0..300).map(|_| expression(&mut random, 3)).collect();
        format!("(TRIP '({}) {description})\n", all.join("\n"))
    };
    let deck = format!("{definitions}\n{}", descriptions.map(trip).concat());
    let ran = Folder::with(&[]).ispace_fed("run - --with lisp2 --values --columns all", &deck);
    assert_eq!(ran.output, format!("(SAME TRIP)\n{}", "SAME\n".repeat(5)), "{}", ran.log);
}

#[test]
fn depth_takes_no_rust_stack() {
    let depth = 200_000;
    check_once(
        "--with lisp2",
        &format!("(DEFINE ((NEST (LAMBDA (N) (PROG (X) L (SETQ X (LIST X)) (SETQ N (SUB1 N)) (COND ((ZEROP N) (RETURN X))) (GO L)))))) => (NEST)
         (PROG () (OPEN 'C CORE.) (OUTPUT 'C) (INPUT 'C) (RETURN (EQUAL (SYMPRINT (NEST {depth})) (READ)))) => *T*"),
    );
}

#[test]
fn readch_gives_the_symbol_that_the_object_list_now_has() {
    check(
        "(PROG (OLD NEW) (READCH) (SETQ OLD (READCH)) (REMOB OLD) (SETQ NEW (READCH))
           (RETURN (LIST (EQ OLD NEW) (EQ NEW (READCH))))) => (NIL *T*)
         STOP
         ????",
    );
}
