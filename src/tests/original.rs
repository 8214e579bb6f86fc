//! What decks relied on in the 7090's system, beyond what the manual spells out.

use crate::support::{assert_has, check, check_once, run};

#[test]
fn any_endless_loop_uses_up_the_cons_counters_allowance() {
    check(
        "--max-steps 100000",
        "ERRORSET ((PROG (N) (SETQ N 0) A (SETQ N (ADD1 N)) (GO A)) 200 NIL NIL) => NIL
        ERRORSET ((PROG () A (GO B) B (GO A)) 200 NIL NIL) => NIL
        ERRORSET ((PROG () A (GO (QUOTE A))) 200 NIL NIL) => NIL
        DEFINE (((AGAIN (LAMBDA () (GO A))) (DOWN (LAMBDA (N) (DOWN N))))) => (AGAIN DOWN)
        ERRORSET ((PROG () A (AGAIN)) 200 NIL NIL) => NIL
        ERRORSET ((PROG () A (ERRORSET 1 NIL NIL NIL) (GO A)) 200 NIL NIL) => NIL
        COUNT (200) => NIL
        DOWN (1) => ERROR F 1
        COUNT (200) => NIL
        PROG (() A (GO A)) => ERROR F 1
        SPEAK (NIL) => 0",
    );
}

#[test]
fn the_allowance_is_charged_no_more_than_on_the_7090() {
    // There a call of n arguments made 3n conses, and a call of none, or a GO, made none.
    check_once(
        "",
        "DEFINE (((NONE (LAMBDA () 1)) (SAME (LAMBDA (X) X)))) => (NONE SAME)
        ERRORSET ((AND (NONE) (NONE) (NONE) (NONE) (NONE)) 0 NIL NIL) => (*T*)
        ERRORSET ((PROG () (GO A) A (GO B) B (GO C) C (RETURN (NONE))) 0 NIL NIL) => (1)
        ERRORSET ((SAME (SAME (SAME 1))) 3 NIL NIL) => (1)
        ERRORSET ((PROG (N) (SETQ N 100) A (SETQ N (SUB1 N)) (COND ((ZEROP N) (RETURN N))) (GO A)) 100 NIL NIL) => (0)",
    );
}

#[test]
fn a_built_in_of_no_arguments_ignores_those_that_a_functional_gives_it() {
    check(
        "",
        "MAPLIST ((A B) GENSYM) => (G00001 G00002)
        EVAL ((MAPLIST '(A B) (FUNCTION GENSYM)) NIL) => (G00003 G00004)
        (LAMBDA (FN) (FN 1 2)) (GENSYM) => G00005
        APPLY (GENSYM (A) NIL) => G00006
        GENSYM (A) => ERROR F 2
        (LAMBDA () (GENSYM 1)) () => ERROR F 2
        MAPLIST ((A B) CONS) => ERROR F 3",
    );
}

#[test]
fn go_evaluates_an_argument_that_is_no_atom() {
    check(
        "",
        "PROG ((W) (SETQ W (QUOTE (B))) (GO (CAR W)) (RETURN 0) B (RETURN 1)) => 1
        DEFINE (((JUMP (LAMBDA (L) (GO (CAR L)))) (NEW (LAMBDA () (CAR (DEFINE '((JUMP NIL)))))))) => (JUMP NEW)
        PROG (() (JUMP '(B)) (RETURN 0) B (RETURN 1)) => 1
        PROG (() (GO (NEW)) (RETURN 0) JUMP (RETURN 1)) => 1
        PROG (() (GO (LIST 1))) => ERROR A 6",
    );
}

#[test]
fn the_last_of_two_labels_wins() {
    check("", "PROG (() (GO A) A (RETURN 1) A (RETURN 2)) => 2");
}

#[test]
fn a_quotient_of_floats_and_its_residue_add_up() {
    check(
        "",
        "DIVIDE (7.0 2.0) => (3.5 0.0)
        (LAMBDA (X Y) (LIST (REMAINDER X Y) (REMAINDER X 2))) (7.0 2) => (0.0 0.0)
        EVAL ((ZEROP (REMAINDER 1.0 3.0)) NIL) => *T*
        DIVIDE (7 2) => (3 1)",
    );
}

#[test]
fn a_dotted_list_of_arguments_is_an_error_wherever_it_stands() {
    check(
        "",
        "TIMES (2. 3) => ERROR S 3
        PLUS (3 .5) => ERROR S 3
        DIFFERENCE (3 1 . 5) => ERROR S 3
        EVAL ((TIMES 10 .5) NIL) => ERROR S 3
        (LAMBDA (X) (ADD1 (TIMES X 2 .5))) (1) => ERROR S 3
        (LAMBDA (X) ((LAMBDA (Y) Y) X .5)) (1) => ERROR S 3
        (LAMBDA (X) (AND X . X)) (1) => ERROR S 3
        APPLY (CONS (1 2 . 3) NIL) => ERROR S 3
        (LAMBDA (X) (COND (X X) (T (TIMES 10 .5)))) (1) => 1
        DEFLIST (((REST (LAMBDA (L A) L))) FEXPR) => (REST)
        REST (1 . 2) => (1 . 2)",
    );
    assert_has(&run("TIMES (2. 3)", "").log, "digits on both sides");
}
