//! Appendix D's own rule for SPECIAL variables, and compiled functions under SUBR and FSUBR.

use super::check;

/// V and W are SPECIAL, and compiled code can get and set V.
fn check_with_specials(script: &str) {
    check(&format!(
        "SPECIAL ((V W)) => (V W)
         COM1 (GETV (LAMBDA () V) NIL) => GETV
         COM1 (SETV (LAMBDA (X) (SETQ V X)) NIL) => SETV
         SETV (OUTER) => OUTER
         {script}"
    ));
}

#[test]
fn compiled_code_has_the_cell_and_interpreted_code_has_not() {
    check_with_specials(
        "GET (V SPECIAL) => (OUTER)
         EVAL ((RPLACA (GET 'V 'SPECIAL) 7) NIL) => (7)
         GETV NIL => 7
         EVAL (V NIL) => ERROR A 8
         (LAMBDA (V) (CONS V (GETV))) (1) => (1 . 7)
         DEFLIST (((U (5))) SPECIAL) => (U)
         COM1 (GETU (LAMBDA () U) NIL) => GETU
         UNSPECIAL ((U)) => (U)
         GETU NIL => 5",
    );
}

#[test]
fn a_binding_is_undone_however_it_is_left() {
    check_with_specials(
        "COM1 (BIND (LAMBDA (V W) (LIST (GETV) (SETV W) V)) NIL) => BIND
         BIND (1 2) => (1 2 2)
         COM1 (INPROG (LAMBDA () (PROG (X V) (SETQ X (GETV)) (SETV 3) (RETURN (LIST X V)))) NIL) => INPROG
         INPROG NIL => (NIL 3)
         COM1 (SPOT (LAMBDA (X) (LIST ((LAMBDA (V) (CONS X (GETV))) 4) V)) NIL) => SPOT
         SPOT (0) => ((0 . 4) OUTER)
         COM1 (JUMP (LAMBDA () (PROG () ((LAMBDA (V) (GO A)) 5) A (RETURN V))) NIL) => JUMP
         JUMP NIL => OUTER
         COM1 (FAIL (LAMBDA (V) (ERROR V)) NIL) => FAIL
         FAIL (6) => ERROR A 1
         COM1 (CATCH (LAMBDA (V) (LIST (ERRORSET '(FAIL 8) NIL) V)) NIL) => CATCH
         CATCH (7) => (NIL 7)
         COM1 (DOWN (LAMBDA (V) (COND ((ZEROP V) NIL) (T (APPEND (DOWN (SUB1 V)) (LIST (GETV)))))) NIL) => DOWN
         DOWN (3) => (1 2 3)
         COM1 (TAIL (LAMBDA (V) (COND ((ZEROP V) (GETV)) (T (TAIL (SUB1 V))))) NIL) => TAIL
         TAIL (3) => 0
         GETV NIL => OUTER",
    );
}

#[test]
fn an_argument_is_not_changed_by_the_next() {
    check_with_specials(
        "COM1 (ORDER (LAMBDA (V) (LIST V (SETV 2) V (CONS V (SETQ V 3)))) NIL) => ORDER
         ORDER (1) => (1 2 2 (2 . 3))",
    );
}

#[test]
fn a_functional_argument_sees_the_cell_as_it_is_when_called() {
    check_with_specials(
        "COM1 (CALL (LAMBDA (G V) (G)) NIL) => CALL
         COM1 (PASS (LAMBDA (V) (CALL (FUNCTION (LAMBDA () V)) 2)) NIL) => PASS
         PASS (1) => 2
         COM1 (ADD (LAMBDA (V L) (MAPCAR L (FUNCTION (LAMBDA (X) (SETQ V (PLUS V X)))))) NIL) => ADD
         ADD (10 (1 2)) => (11 13)
         COM1 (TAILS (LAMBDA (L) (MAPLIST L (FUNCTION (LAMBDA (V) (GETV))))) NIL) => TAILS
         TAILS ((1 2)) => ((1 2) (2))
         GETV NIL => OUTER",
    );
}

#[test]
fn a_running_function_keeps_its_bindings_when_another_is_redefined() {
    check_with_specials(
        "COM1 (HELP (LAMBDA () 'OLD) NIL) => HELP
         COM1 (CHANGE (LAMBDA (V) (PROG (W) (SETQ W (HELP))
            (COM1 'HELP '(LAMBDA () (LIST V W)) NIL)
            (DEFINE '((CHANGE (LAMBDA (X) 'NEW))))
            (RETURN (HELP)))) NIL) => CHANGE
         CHANGE (1) => (1 OLD)
         CHANGE (1) => NEW
         HELP NIL => (OUTER NIL)",
    );
}

#[test]
fn compile_makes_subrs_and_fsubrs() {
    check_with_specials(
        "DEFINE (((TWICE (LAMBDA (X) (LIST X X V))))) => (TWICE)
         DEFLIST (((FORMS (LAMBDA (V A) (GETV)))) FEXPR) => (FORMS)
         COMPILE ((TWICE FORMS)) => (TWICE FORMS)
         EVAL ((LIST (GET 'TWICE 'EXPR) (GET 'FORMS 'FEXPR) (NULL (GET 'FORMS 'FSUBR))) NIL) => (NIL NIL NIL)
         FORMS (A B) => (A B)
         COM1 (FIRST NIL (LAMBDA (L A) (EVAL (CAR L) A))) => FIRST
         COM1 (USE (LAMBDA (X) (LIST (FORMS X (Y)) (FIRST X Y) V)) NIL) => USE
         USE (1) => ((X (Y)) 1 OUTER)
         EVAL ((DEFLIST (LIST (LIST 'COPY (GET 'TWICE 'SUBR))) 'SUBR) NIL) => (COPY)
         COPY (1) => (1 1 OUTER)
         COM1 (REVERSE (LAMBDA (X) 'MINE) NIL) => REVERSE
         REVERSE ((A B)) => MINE
         COM1 (BAD NIL NIL) => ERROR S 3",
    );
}

#[test]
fn calls_from_compiled_code_are_not_counted() {
    check(
        "COM1 (ONE (LAMBDA (X) X) NIL) => ONE
         COM1 (TWO (LAMBDA (X Y) (LIST X Y)) NIL) => TWO
         COM1 (CALLER (LAMBDA () (LIST (ONE 1 2) (TWO 3))) NIL) => CALLER
         CALLER NIL => (1 (3 NIL))
         DEFINE (((PLAIN (LAMBDA (X) X)))) => (PLAIN)
         PLAIN (1 2) => ERROR F 2",
    );
}
