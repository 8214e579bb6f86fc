//! Truth, characters, and the functions of symbols and evaluation.

use super::check;
use crate::support::{self, assert_has};

#[test]
fn truth_is_t() {
    check(
        "ATOM (A) => T
         EVAL (T NIL) => T
         EVAL ((LIST (EQ 1 1) (NULL NIL) (AND T T) (OR NIL T) (LESSP 1 2)) NIL) => (T T T T T)
         EVAL ((SASSOC (NUMBERP 1) '((NIL . OFF) (T . ON)) NIL) NIL) => (T . ON)
         REMPROP (F APVAL) => NIL
         (LAMBDA (F) F) (5) => 5",
    );
}

#[test]
fn names_are_taken_apart_and_put_together() {
    check(
        "EXPLODE (A1) => (A 1)
         EVAL ((MAPCAR (EXPLODE 'A1) 'NUMBERP) NIL) => (NIL NIL)
         EVAL ((MAPCAR (EXPLODE '$$/A1 +/) (FUNCTION (LAMBDA (C)
            (LIST (LETP C) (DIGP C) (BREAKP C))))) NIL) => ((T NIL NIL) (NIL T NIL) (NIL NIL T) (NIL NIL T))
         PROG (() (RLIT 'C) (RLIT 'A) (RLIT 'R) (RETURN (EQ (MKATOM) 'CAR))) => T
         PROG (() (RLIT 1) (RLIT '$$$2$) (RETURN (NUMBERP (MKATOM)))) => NIL
         PROG (() (RNUMB 1) (RNUMB '$$$2$) (RETURN (ADD1 (MKATOM)))) => 13
         PROG (() (MAPCAR (EXPLODE '$$$2.5E2$) 'RNUMB) (RETURN (MKATOM))) => 250.0
         PROG (() (RNUMB 1) (RNUMB 'X) (MKATOM)) => ERROR CH 2
         PROG (() A (RLIT 'X) (GO A)) => ERROR CH 1
         PROG (() (RLIT 'Y) (RETURN (MKATOM))) => Y
         RLIT (AB) => ERROR S 3
         GENSYM1 (SYMBOL) => SYMB0001
         EVAL ((EQ (GENSYM1 'G) 'G0002) NIL) => NIL",
    );
}

#[test]
fn symbols_have_one_order() {
    check(
        "ORDERP (A B) => T
         ORDERP (B A) => NIL
         ORDERP (A A) => T
         RECLAIM NIL => NIL
         ORDERP (X1 X) => NIL
         ORDERP (1 A) => ERROR S 3",
    );
}

#[test]
fn the_small_functions() {
    check(
        "MAPCAR ((1 2 3) ADD1) => (2 3 4)
         MAPCAR (NIL ADD1) => NIL
         FLAG ((A) RED) => NIL
         MAPCAR ((A B 1 (RED)) (LAMBDA (X) (FLAGP X 'RED))) => (T NIL NIL NIL)
         MAPCAR ((2.9 -2.9 7) FIX) => (2 -2 7)
         FIX (1.0E30) => ERROR G 1
         GET (PAUSE SUBR) => NIL
         ADVANCE NIL => ERROR A 2",
    );
}

#[test]
fn alist_and_errorset_see_the_present_bindings() {
    check(
        "(LAMBDA (X) (EVAL 'X ALIST)) (1) => 1
         (LAMBDA (X) (APPLY '(LAMBDA (Y) (CONS X Y)) '(2) ALIST)) (1) => (1 . 2)
         (LAMBDA (X) (EVAL 'X NIL)) (1) => ERROR A 8
         (LAMBDA (X) (EVAL 'X '((X . 3)))) (1) => 3
         (LAMBDA (X) (PROG2 (ERRORSET '(SETQ X 2) T) (ERRORSET 'X T))) (1) => (2)
         ERRORSET (X NIL) => NIL",
    );
}

#[test]
fn errorset_shows_what_it_is_asked_to_but_not_a_bare_error() {
    let log = |deck| support::run(deck, "--with lisp360").log;
    assert_has(&log("ERRORSET ((ERROR 'WHY) T)"), "ERROR with WHY");
    assert_eq!(log("ERRORSET ((ERROR 'WHY) NIL) ERRORSET ((ERROR NIL) T)"), "");
}

#[test]
fn lines_are_as_long_as_otll_says() {
    check(
        "OTLLNG NIL => 120
         PROG (() (PRIN1 'A) (XTAB 2) (PRIN1 '(B C)) (XTAB -1) (PRIN1 1) (TERPRI) (TERPRI)) => A  (B C)1 |  | NIL
         OTLL (8) => 8
         PROG (() (PRIN1 'ABCDE) (PRIN1 'FGHI) (PRINT '(J KLM NOP))) => ABCDE | FGHI(J | KLM NOP) | NIL
         WRS (LISPOUT) => LISPOUT
         PROG (() (PRINT '(ABCDE FGHIJ))) => (ABCDE FGHIJ) | NIL
         OTLL (0) => ERROR S 3",
    );
}

#[test]
fn floats_are_compared_exactly_and_the_inferred_functions_are_there() {
    crate::support::check(
        "--with lisp360",
        "(LIST (ZEROP 6.67E-11) (EQUAL 1.000001 1.0) (ONEP 1.000001) (ZEROP 0.0) (EQUAL 1 1.0)) => (NIL NIL NIL T T)
        (LIST (LAST '(A B)) (LAST NIL) (APPEND1 '(A) '(B)) (FLOAT 2) (EVENP -4) (EVENP 7)) => ((B) NIL (A (B)) 2.0 T NIL)",
    );
}
