//! `--later`: its rules, and its macros.

use crate::support::{Folder, assert_has, check, check_once, read, run};

#[track_caller]
fn check_later(script: &str) {
    check("--later", script);
    check_once("--later --tiny-thresholds", script);
}

#[test]
fn the_five_rules_hold() {
    check_later(
        "(LIST (CAR NIL) (CDR NIL) (CADDR '(A)) (APPLY 'CDDR '(NIL) NIL)) => (NIL NIL NIL NIL)
        ((LAMBDA (X) (PRINT X) (COND (NIL 1) (X (PRINT 2) 3))) 1) => 1 | 2 | 3
        (LIST (COND (NIL) ((CDR '(A B))) (T 1)) (COND (NIL 1)) (COND) ((LAMBDA ()))) => ((B) NIL NIL NIL)
        (DEFINE ((GETV (LAMBDA () V)) (SETV (LAMBDA (X) (SETQ V X))))) => (GETV SETV)
        (GETV) => ERROR A 8
        (LIST (SETV 1) (GETV) (SETV 2) V) => (1 1 2 2)
        (LIST ((LAMBDA (V) (SETV (ADD1 V)) (GETV)) 10) (GETV)) => (11 2)
        (LIST (EVAL 'V '((W . 1))) (SET 'W 3) W) => (2 3 3)
        (SETQ T 1) => ERROR A 4
        (LIST (ZEROP 'A) (ZEROP NIL) (ZEROP '(A)) (ZEROP 0)) => (NIL NIL NIL *T*)",
    );
    check("--later --strict", "(CAR NIL) => NIL\n(CAR 'A) => ERROR S 1");
}

#[test]
fn a_body_of_several_forms_goes_on_after_a_change() {
    check_later(
        "(DEFUN G () (COND ((CHANGE) (CHANGE) (PRINT (H)) (CHANGE)))) => G
        (DEFINE ((K (LAMBDA () (CHANGE) (COND ((NULL (CHANGE))) ((LIST (CHANGE) (H)))))))) => (K)
        (DEFUN CHANGE () (REMPROP 'H 'EXPR) (DEFUN H () 'NEW)) => CHANGE
        (LIST (G) (K)) => NEW | (H (H NEW))",
    );
}

/// The examples are Hart's CSETQ and STASH, the second as his text describes it.
#[test]
fn a_macro_is_expanded_once() {
    check_later(
        "MACRO (((STASH (LAMBDA (FORM) (PRINT 'EXPANDING)
          (LIST 'SETQ (CADDR FORM) (LIST 'CONS (CADR FORM) (CADDR FORM))))))) => (STASH)
        DEFINE (((BACKWARD (LAMBDA (L) (PROG (X)
          A (COND ((NULL L) (RETURN X))) (STASH (CAR L) X) (SETQ L (CDR L)) (GO A)))))) => (BACKWARD)
        BACKWARD ((A B C)) => EXPANDING | (C B A)
        BACKWARD ((D E)) => (E D)
        MACRO (((STASH (LAMBDA (FORM) (LIST 'SETQ (CADDR FORM) (CADR FORM)))))) => (STASH)
        BACKWARD ((D E)) => E
        MACRO (((CSETQ (LAMBDA (FORM) (LIST 'CSET (LIST 'QUOTE (CADR FORM)) (LIST 'ADD1 (CADDR FORM))))))) => (CSETQ)
        CSETQ (C 1) => (2)",
    );
}

#[test]
fn a_call_that_is_changed_is_expanded_again() {
    check_later(
        "(LET ((FORM (LIST '- 5 2))) (LIST (EVAL FORM) (EVAL (PROG2 (RPLACA (CDR FORM) 9) FORM)))) => (3 7)",
    );
}

#[test]
fn a_macro_fails_only_where_it_is_reached() {
    check_later(
        "(MACRO ((BAD (LAMBDA (FORM) (ERROR FORM))) (SELF (LAMBDA (FORM) (G NIL))))) => (BAD SELF)
        (DEFUN G (X) (IF X (BAD) (IF (EQ X 1) (SELF) 5))) => G
        (LIST (G NIL) (ERRORSET '(G T) 99 NIL NIL)) => (5 NIL)
        (G T) => ERROR A 1",
    );
}

#[test]
fn the_later_forms_work_and_a_programs_own_definitions_replace_them() {
    check_later(
        "(DEFUN FIB (N) (IF (< N 2) N (+ (FIB (- N 1)) (FIB (- N 2))))) => FIB
        (FIB 10) => 55
        (LET ((X 1) (Y 2) Z) (LET* ((X Y) (Y X)) (PROGN (PRINT Z) (LIST X Y)))) => NIL | (2 2)
        (LIST (APPLY '+ '(1 2 3)) (FUNCALL '* 2 3) (FUNCALL (FUNCTION <) 1 2) (- 10 1 2)) => (6 6 *T* 7)
        (MAPCAR (LAMBDA (X) (WHEN (ODDP X) (1+ X))) '(1 2)) => (2 NIL)
        (LIST (DEFPROP A RED COLOUR) (PUT 'A 'SIZE 1) (GET 'A 'COLOUR) (GET 'A 'SIZE)) => (A 1 RED 1)
        (LIST (DF FIRSTFORM (FORMS A) (CAR FORMS)) (FIRSTFORM (A B)) (COMMENT (NOT RUN))) => (FIRSTFORM (A B) NIL)
        (LIST (DEFN ((ONE (LAMBDA () 1)))) (ONE)) => ((ONE) 1)
        (DE IF (X Y Z) 'MINE) => IF
        (FIB 0) => ERROR G 2",
    );
}

#[test]
fn an_error_within_a_macros_call_keeps_its_place() {
    let deck = "(DEFUN G (X)\n  (IF X\n    (LET ((Y 1))\n      (+ Y (FOO X)))\n    (+ 1 'A)))\n";
    assert_has(&run(&format!("{deck}(G T)"), "--later").log, "--> deck:4:13");
    assert_has(&run(&format!("{deck}(G NIL)"), "--later").log, "--> deck:5:6");
}

#[test]
fn it_goes_with_every_library_and_changes_no_token() {
    let deck = "(DEFUN SQ (X) (IF (NULL (CAR NIL)) (TIMES X X)))\n(SQ 10000000000)\n";
    for library in ["lisp2", "streams", "interlisp", "lisp360"] {
        let outcome = run(deck, &format!("--later --with {library}"));
        assert_eq!(
            (outcome.output.as_str(), outcome.log.as_str()),
            ("SQ\n100000000000000000000\n", "")
        );
    }
    assert_eq!(ispace::tokens(deck.as_bytes(), &["--later"]), ispace::tokens(deck.as_bytes(), &[]));
    assert_eq!(run("(IF NIL 1 2)", "--later --ispace 24000").output, "2\n");
}

#[test]
fn compiled_code_keeps_its_special_variables_within_a_macro() {
    check(
        "--later --with lisp360",
        "SPECIAL ((V)) => (V)
        DEFINE (((PEEK (LAMBDA () V)) (G (LAMBDA () (LET ((V 7)) (PEEK)))))) => (PEEK G)
        COMPILE ((PEEK G)) => (PEEK G)
        G () => 7",
    );
}

#[test]
fn check_images_and_job_decks_know_of_it() {
    let deck = "(MACRO ((SWAP (LAMBDA (FORM) (REVERSE (CDR FORM))))))
        (DEFUN G (X) (PRINT X) (LET ((Y (SWAP (A B) CAR))) (IF Y (SETQ Z Y))))\n";
    let job =
        "$JOB\nLOAD LISP\nASSIGN 5,CR:\nSTART ,--later --values\n(IF NIL 1 2)\n/*\n$TERMJOB\n";
    let folder = Folder::with(&[("deck", deck), ("job.jcl", job)]);
    let checked = folder.ispace("check --later deck");
    assert_eq!((checked.status, checked.log.as_str()), (0, ""));
    let faults = folder.ispace_fed("check --later deck -", "(IF (G 1 2) (LET ((X (GONE))) X))").log;
    assert_has(&faults, "G takes 1 argument");
    assert_has(&faults, "GONE is not a function");

    folder
        .ispace_fed("run --later - --save-image CORE", "(SETQ V 1) (DEFUN H () (+ V (EXPT 2 64)))");
    let again = folder.ispace_fed("run - --values --image CORE", "(LIST (H) (CAR NIL))");
    assert_eq!(again.output, "(18446744073709551617 NIL)\n");
    assert_has(&folder.ispace("submit job.jcl").output, "2\n");
}

/// The two tapes here are ours, and have the habits of Cosell's: small letters, quoted names, NLAMDA,
/// and the three things that need repair.
#[test]
fn the_loader_of_doctor_runs_bbn_lisp_until_the_input_ends() {
    let program = r#"(defineq
        (doctor (lambda nil (prog (word said)
            (setsepr " ") (setbrk "," L14) (prin1 (quote hello",")) (terpri)
          a (setq said (cons nil nil))
          b (set word (ratom))
            (cond ((eq word (quote L14)) (say (car said)) (go a))
                  ((greaterp (getp word (quote rank)) nil))
                  ((tconc (cond ((getp word (quote swap))) (word)) said)))
            (go b))))
        (say (lambda (l) (cond (l (prin1 (car l)) (prin1 space) (say (cdr l))) ((prin1 period) (terpri)))))
        (swap (nlamda (args) (put (car args) (quote swap) (cadr args)))))
        stop
        "#;
    let loader = read("fixtures/doctor/doctor.lsp");
    let tapes =
        [("doctor.ascii", program), ("scrip.ascii", "(swap i'm you're) (swap \",\" \"(\") stop\n")];
    let folder = Folder::with(&[("doctor.lsp", &loader), tapes[0], tapes[1]]);
    let command = "run --values --later --with interlisp --assign 5=CON: doctor.lsp";
    let ran = folder.ispace_fed(command, "I'm 50% sure,\nyes\n");
    assert_eq!(
        (ran.output.as_str(), ran.log.as_str()),
        ("hello,\nyou're 50% sure ( .\nyes .\n\n", "")
    );
    assert_eq!(ran.status, 0);
}
