//! Compiled code and SPECIAL cells (the manual's Appendix D), in a deck with no library.

use crate::support::{Folder, assert_has, check, run};

const ACCESSORS: &str = "SPECIAL ((V)) => (V)
    DEFINE (((SETV (LAMBDA (X) (SETQ V X))) (GETV (LAMBDA () V)))) => (SETV GETV)
    COMPILE ((SETV GETV)) => (SETV GETV)";

fn with_accessors(script: &str) {
    check("", &format!("{ACCESSORS}\n{script}"));
}

#[test]
fn a_special_cell_holds_a_global() {
    with_accessors(
        "GETV () => NIL
        SETV (7) => 7
        GETV () => 7
        GET (V SPECIAL) => (7)
        EVAL ((CAR (RPLACA (GET 'V 'SPECIAL) 8)) NIL) => 8
        GETV () => 8
        SPECIAL ((V)) => (V)
        GETV () => 8",
    );
}

#[test]
fn compiled_code_keeps_its_cell_after_unspecial() {
    with_accessors(
        "DEFINE (((EACH (LAMBDA (L) (CAR (LIST (FUNCTION (LAMBDA () (CONS L V))))))))) => (EACH)
        COMPILE ((EACH)) => (EACH)
        UNSPECIAL ((V)) => (V)
        SETV (7) => 7
        GETV () => 7
        EVAL (((EACH 1)) NIL) => (1 . 7)
        EVAL (V NIL) => ERROR A 8
        SET (V 1) => ERROR A 5",
    );
}

#[test]
fn a_binding_hides_the_cell_from_compiled_and_interpreted_code_alike() {
    with_accessors(
        "SETV (7) => 7
        (LAMBDA (V) (LIST (GETV) (SETV 2) V)) (1) => (1 2 2)
        EVAL ((GETV) ((V . 3))) => 3
        DEFINE (((PEEK (LAMBDA () V)) (BINDV (LAMBDA (V) (PEEK))))) => (PEEK BINDV)
        COMPILE ((BINDV)) => (BINDV)
        BINDV (4) => 4
        PEEK () => 7",
    );
}

#[test]
fn a_call_from_compiled_code_does_not_count_its_arguments() {
    check(
        "",
        "DEFINE (((ONE (LAMBDA (X) X)) (TWO (LAMBDA (X Y) (LIST X Y)))
          (BOTH (LAMBDA (FN) (LIST (ONE 1 2) (TWO 1) (CONS 1) (CAR '(A) 2) (FN 3))))
          (LATER (LAMBDA () (PROG2 (DEFINE '((TWO (LAMBDA (X Y) Y)))) (TWO 1))))
          (VIAEVAL (LAMBDA () (EVAL '(ONE 1 2) NIL))))) => (ONE TWO BOTH LATER VIAEVAL)
        BOTH (TWO) => ERROR F 2
        COMPILE ((BOTH LATER VIAEVAL)) => (BOTH LATER VIAEVAL)
        BOTH (TWO) => (1 (1 NIL) (1) A (3 NIL))
        LATER () => NIL
        VIAEVAL () => ERROR F 2
        ONE (1 2) => ERROR F 2",
    );
}

#[test]
fn only_a_functional_argument_needs_its_functions_variables_declared() {
    let on_the_spot =
        "DEFINE (((G (LAMBDA (X) ((LAMBDA (Y) ((LAMBDA () (CONS X Y)))) 2))))) COMPILE ((G)) G (1)";
    let outcome = run(on_the_spot, "");
    assert_eq!((outcome.output.as_str(), outcome.log.as_str()), ("(G)\n(G)\n(1 . 2)\n", ""));
    let argument =
        "DEFINE (((G (LAMBDA (X) (MAPLIST X (FUNCTION (LAMBDA (Y) X))))))) COMPILE ((G))";
    assert_has(&run(argument, "").log, "X is free in G");
}

#[test]
fn an_image_keeps_compiled_code_and_a_test_packet_undoes_it() {
    let first = "SET\nSPECIAL ((V)) DEFINE (((SETV (LAMBDA (X) (SETQ V X))) (GETV (LAMBDA () V))))\n\
        COMPILE ((SETV)) STOP\nTEST\nCOMPILE ((GETV)) STOP\nSET\nUNSPECIAL ((V)) STOP\n";
    let folder = Folder::with(&[("first", first), ("second", "SETV (7) GETV ()")]);
    assert_eq!(folder.ispace("run first --save-image CORE").status, 0);
    assert_eq!(folder.ispace("run second --values --image CORE").output, "7\nERROR A 8\n");
}
