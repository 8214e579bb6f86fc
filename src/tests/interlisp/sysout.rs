//! SYSOUT and SYSIN (section 29).

use super::INTERLISP;
use crate::support::{Folder, assert_has, project};

const STRESS: &str = "--collect-always --ispace 200000";

#[test]
fn sysin_returns_again_from_sysout_in_the_state_of_then() {
    INTERLISP.check_among(
        &[],
        "",
        "(CSETQ X 'THEN) => (THEN)
        (LIST (SYSOUT 'S) X (RADIX)) => (S THEN 10)
        (LIST (CSETQ X 'NOW) (CSETQ Y 'NEW) (RADIX 8)) => ((NOW) (NEW) 10)
        (CONS 'ABANDONED (ERRORSET '(SYSIN 'S))) => ((S) THEN 10)
        Y => ERROR A 8
        (SYSIN 'S) => ((S) THEN 10)",
    );
}

#[test]
fn another_process_resumes_calls_variables_errorsets_and_tables() {
    let save = r#"(DEFINE '(
        (DOWN (LAMBDA (N) (COND ((ZEROP N) (LIST (SYSOUT 'S) FREE)) (T (CONS N (DOWN (SUB1 N)))))))
        (WORK (LAMBDA (FREE) (PROG (I CLOSURE) (SETQ I 0) (SETQ CLOSURE (FUNCTION (LAMBDA () I)))
          A (SETQ I (ADD1 I))
            (COND ((EQ I 2) (PRINT (MAPLIST '(P Q) (FUNCTION (LAMBDA (L)
                    (COND ((CDR L) (ERRORSET '(PROG2 (PRINT (DOWN 2)) (ERROR)) NIL NIL '((FREE . INNER)))) (T FREE))))))))
            (COND ((LESSP I 3) (GO A)))
            (BKSYSBUF "(a !X)")
            (RETURN (LIST (CLOSURE) (READ)))))))) => (DOWN WORK)
        (LIST (SETSYNTAX '! '(MACRO (LAMBDA (FILE TABLE) (LIST 'NOT (READ FILE TABLE))))) (RAISE T) (ECHOMODE NIL)) => (OTHER NIL T)
        (WORK 'OUTER) => (2 1 S INNER) | (NIL OUTER) | (3 (A (NOT X)))"#;
    let resume = "(PROG (I FREE) (SYSIN 'S) (PRINT 'ABANDONED)) => (2 1 (S) INNER) | (NIL OUTER) | (3 (A (NOT X)))
        (LIST T (GETSYNTAX 'RETYPE)) => (T (18))";
    for (first, second) in [("", ""), (STRESS, ""), ("", STRESS)] {
        let folder = Folder::with(&[]);
        INTERLISP.check_in(&folder, first, save);
        INTERLISP.check_in(&folder, second, resume);
    }
}

#[test]
fn the_cons_counter_goes_on_from_where_it_was() {
    let folder = Folder::with(&[]);
    let save =
        "(DEFINE '((USE (LAMBDA (N) (COND ((ZEROP N) NIL) (T (CONS N (USE (SUB1 N))))))))) => (USE)
        (PROG () (COUNT 5000) (USE 700)
            (PRINT (ERRORSET '(PROG () (USE 90) (SYSOUT 'S) (PRINT (SPEAK)) (USE 11)) 100))
            (RETURN (SPEAK))) => 90 | NIL | 700";
    INTERLISP.check_in(&folder, "", save);
    INTERLISP.check_in(&folder, "", "(SYSIN 'S) => 90 | NIL | 700");
}

#[test]
fn a_deep_computation_is_resumed_or_else_refused_for_want_of_room() {
    let folder = Folder::with(&[]);
    let save = "(DEFINE '((DOWN (LAMBDA (N) (COND ((ZEROP N) (COND ((ATOM (SYSOUT 'S)) 0) (T 1))) (T (ADD1 (DOWN (SUB1 N))))))))) => (DOWN)
        (DOWN 50000) => 50000";
    INTERLISP.check_in(&folder, "", save);
    INTERLISP.check_in(&folder, "", "(SYSIN 'S) => 50001");
    INTERLISP.check_in(
        &folder,
        "--ispace 100000",
        "(CSETQ X 1) => (1)\n(SYSIN 'S) => ERROR GC 2\nX => 1",
    );
}

#[test]
fn sysout_and_save_image_write_the_same_format() {
    let folder = Folder::with(&[]);
    INTERLISP.check_in(
        &folder,
        "",
        "(LIST (CSETQ X 1) (LINELENGTH 40) (GCTRP 5) (SYSOUT 'S)) => ((1) 72 -1 S)",
    );
    INTERLISP.check_in(&folder, "--image S", "(LIST X (LINELENGTH) (GCTRP -1)) => (1 40 5)");
    folder.ispace_fed("run - --save-image PLAIN", "CSET (Y 2)");
    INTERLISP.check_in(
        &folder,
        "",
        "(LIST (SYSIN 'PLAIN) Y T (ATOM 1) (PACK '(A B)) PLVLFILEFLG) => ((PLAIN) 2 T T AB NIL)",
    );
}

/// `fixtures/interlisp/README.md` tells how the file was made.
#[test]
fn another_releases_sysout_still_gives_its_objects() {
    let folder = Folder::with(&[]);
    folder.write("old", std::fs::read(project("fixtures/interlisp/other-release.sysout")).unwrap());
    let script = r#"(SYSIN 'OLD) => (OLD)
        (PROG2 (BKSYSBUF "«a#b,!c»") (PRINT (LIST (READ) NOTE 9))) => \A\((B (NOT C)) "kept" 11Q) | ((B (NOT C)) kept 9)"#;
    assert_has(&INTERLISP.check_in(&folder, "", script), "was written by another release");
}

#[test]
fn a_bad_file_leaves_memory_as_it_was() {
    let folder = Folder::with(&[("text", "no image\n")]);
    INTERLISP.check_in(&folder, "", "(LIST (CSETQ X 'SAVED) (SYSOUT 'S)) => ((SAVED) S)");
    let whole = folder.bytes("S");
    folder.write("cut", &whole[..whole.len() / 2]);
    let script = "(CSETQ X 'MINE) => (MINE)
        (SYSIN 'ABSENT) => ERROR E 23
        (SYSIN 'TEXT) => ERROR U 1
        (LIST (ERRORSET '(SYSIN 'CUT)) X) => (NIL MINE)
        (SETSYNTAX '! '(MACRO (LAMBDA (FILE TABLE) (EVAL (READ FILE))))) => OTHER
        (PROG2 (BKLINBUF \"!(SYSIN (QUOTE S))\") (READ)) => ERROR E 17
        (PROG2 (BKLINBUF \"!(SYSOUT (QUOTE S))\") (READ)) => ERROR E 17
        (LIST X (INFILE 'TEXT)) => (MINE T)
        (SYSOUT 'TEXT) => ERROR E 17";
    INTERLISP.check_in(&folder, "", script);
    assert!(folder.bytes("S") == whole && folder.text("text") == "no image\n");
}

#[test]
fn an_absolute_path_may_name_an_image_within_the_volume() {
    let folder = Folder::with(&[("volume/one", "CSET (A 1)"), ("volume/two", "EVAL (A NIL)")]);
    let run = |deck: &str, option: &str, image: &str| {
        folder.ispace(&format!(
            "run volume/{deck} --values {option} {}",
            folder.path(image).display()
        ))
    };
    assert_eq!(run("one", "--save-image", "volume/i").status, 0);
    assert_eq!(run("two", "--image", "volume/i").output, "1\n");
    for outside in ["i", "volume/../i"] {
        assert!(run("one", "--save-image", outside).log.contains("leads out") && !folder.has("i"));
    }
}
