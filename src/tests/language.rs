//! The manual's functions that the conformance decks leave out, and our rulings.

use crate::support::{Folder, assert_has, assert_same, check, run, values};

#[test]
fn names_and_numbers_are_read_as_real_decks_write_them() {
    check(
        "",
        "QUOTE (($ $1 *P */ / + - A+B TOO-LARGE 1ST)) => ($ $1 *P */ / + - A+B TOO-LARGE 1ST)
        QUOTE ((+7 -7 4E2 6.0E-2 60.0 6.E1 600.00E-1)) => (7 -7 400.0 0.06 60.0 60.0 60.0)
        QUOTE ((774Q8 777Q 777Q4 -3Q11 10Q)) => (774Q8 777Q 777Q4 7Q11 1Q1)
        QUOTE ((9223372036854775807 1.0E20 1.23456789)) => (9223372036854775807 1.0E20 1.2345679)
        QUOTE (($$/A (B)/ $$X,X)) => (A (B) ,)
        EQ ($$/AB/ AB) => *T*
        NUMBERP ($$/12/) => NIL
        QUOTE (((1 . 2) (1.2) (A,B,,C))) => ((1 . 2) (1.2) (A B C))",
    );
}

#[test]
fn arithmetic_is_exact_or_an_error() {
    check(
        "",
        "ADD1 (1073741823) => 1073741824
        TIMES (4294967296 2147483647) => 9223372032559808512
        (LAMBDA (X Y) (EQ (TIMES X X) (TIMES Y Y))) (100000 -100000) => *T*
        ADD1 (9223372036854775807) => ERROR G 1
        MINUS (-9223372036854775808) => ERROR G 1
        TIMES (1.0E200 1.0E200) => ERROR G 1
        QUOTIENT (1 0) => ERROR G 1
        DIVIDE (-7 2) => (-3 -1)
        PLUS (1 0.5) => 1.5
        RECIP (4.0) => 0.25
        RECIP (4) => 0
        EXPT (2 62) => 4611686018427387904
        EXPT (-2.0 0.5) => ERROR I 2
        MAX (1 2.5 2) => 2.5
        ZEROP (1.0E-7) => *T*
        LOGOR (14Q 3Q) => 17Q
        LOGAND (14Q 6) => 4Q
        LOGXOR (777777777777Q 1) => 777777777776Q
        LEFTSHIFT (7Q 3) => 7Q1
        LEFTSHIFT (7Q1 -2) => 16Q
        PLUS ('A 1) => ERROR I 3
        LOGOR (1.5) => ERROR I 4",
    );
}

#[test]
fn every_composition_of_car_and_cdr_goes_where_its_name_says() {
    fn tree(path: &str) -> String {
        match path.len() {
            4 => format!("C{path}R"),
            _ => format!("({} . {})", tree(&format!("A{path}")), tree(&format!("D{path}"))),
        }
    }
    for number in 0..16 {
        let name = format!("C{number:04b}R").replace('0', "A").replace('1', "D");
        let deck = format!("{name} ({0}) (LAMBDA (X) ({name} X)) ({0})", tree(""));
        assert_eq!(values(&deck), format!("{name}\n{name}\n"));
    }
}

#[test]
fn a_part_of_an_atom_is_an_error_only_under_strict() {
    check("", "CAR (A) => *ATOM*\n CDR (1) => NIL\n (LAMBDA (X) (EQ (CAR X) (CAAR 1))) (B) => *T*");
    check("--strict", "CAR (A) => ERROR S 1\n (LAMBDA (X) (CDR X)) (1) => ERROR S 1");
}

#[test]
fn arrays_are_functions_of_their_subscripts() {
    check(
        "",
        "ARRAY (((ALPHA (7 10) LIST) (BETA (3 4 5) LIST))) => (ALPHA BETA)
        ALPHA (6 9) => NIL
        ALPHA (SET (A B) 6 9) => (A B)
        (LAMBDA () (LIST (BETA 'SET 1.5 2 3 4) (ALPHA 6 9) (BETA 2 3 4) (BETA 2 3 3))) () => (1.5 (A B) 1.5 NIL)
        ALPHA (7 0) => ERROR S 3
        ALPHA (1) => ERROR F 3
        ARRAY (((HUGE (100000 100000) LIST))) => ERROR I 1",
    );
}

#[test]
fn the_cons_counter_counts_and_traps() {
    check(
        "",
        "COUNT (5) => NIL
        LIST (1 2 3) => (1 2 3)
        SPEAK (NIL) => 3
        LIST (1 2 3) => ERROR F 1
        UNCOUNT (NIL) => NIL
        ERRORSET ((LIST 1 2 3) 3 NIL NIL) => ((1 2 3))
        ERRORSET ((LIST 1 2 3) 2 NIL NIL) => NIL
        ERRORSET (X 9 NIL ((X . A))) => (A)
        ERRORSET ((ERROR 1) 9 NIL NIL) => NIL",
    );
}

#[test]
fn errorset_shows_its_error_only_if_asked_and_the_job_stays_clean() {
    let listed = |shows| ispace::run(format!("ERRORSET (X 9 {shows} NIL)").as_bytes(), &[]);
    assert_has(&listed("T").output, "ERROR A 8 UNBOUND VARIABLE - EVAL");
    assert!(!listed("NIL").output.contains("ERROR A") && listed("NIL").log.is_empty());
    assert_eq!(listed("T").status, 0);
}

#[test]
fn trace_prints_arguments_and_values() {
    check(
        "",
        "DEFINE (((G (LAMBDA (N X) (COND ((ZEROP N) X) (T (G (SUB1 N) (LIST X)))))))) => (G)
        G (1 A) => (A)
        TRACE ((G)) => NIL
        G (1 A) => ARGUMENTS OF G | 1 | A | ARGUMENTS OF G | 0 | (A) | VALUE OF G | (A) | VALUE OF G | (A) | (A)
        UNTRACE ((G)) => NIL
        G (1 A) => (A)
        DEFINE (((P (LAMBDA (X) (PROG (Y) (SETQ Y (LIST X)) (RETURN Y)))))) => (P)
        TRACESET ((P)) => NIL
        P (1) => (Y =) | (1) | (1)
        UNTRACESET ((P)) => NIL
        P (1) => (1)",
    );
}

#[test]
fn the_rest_of_appendix_a() {
    check(
        "",
        "SELECT ((ADD1 1) (1 'ONE) (2 'TWO) 'MANY) => TWO
        SELECT (3 (1 'ONE) 'MANY) => MANY
        CONC ((LIST 1) NIL (LIST 2 3)) => (1 2 3)
        CSETQ (PI (PLUS 3 0.14)) => (3.14)
        (LAMBDA (PI) PI) (3) => 3.14
        FLAG ((A B) RED) => NIL
        (LAMBDA () (LIST (CAR (CDR 'A)) (REMFLAG '(A) 'RED) (CAR (CDR 'A)))) () => (RED NIL PNAME)
        LIST ((GENSYM) (GENSYM)) => (G00001 G00002)
        (LAMBDA () (EQ (GENSYM) 'G00003)) () => NIL
        DEFINE (((KNOWN (LAMBDA (X) (SEARCH OBLIST '(LAMBDA (B) (MEMBER X (CAR B))) '(LAMBDA (B) T) 'NOT2)))
          (NOT2 (LAMBDA (B) NIL)))) => (KNOWN NOT2)
        (LAMBDA (X) (LIST (KNOWN X) (REMOB X) (KNOWN X))) (ZEBRA) => (*T* NIL NIL)
        DEFLIST (((PLUM PURPLE)) COLOUR) => (PLUM)
        PRINTPROP (PLUM) => (PROPERTIES OF PLUM) | COLOUR | PURPLE | PNAME | (PLUM) | NIL
        RECLAIM () => NIL
        EFFACE (B (A B C B)) => (A C B)
        EVLIS ((X (ADD1 X)) ((X . 1))) => (1 2)
        (LAMBDA () (PROG () (PRIN1 'A) (PRIN1 BLANK) (PRIN1 1.5) (TERPRI))) () => A 1.5 | NIL
        PRIN1 ((A)) => ERROR P 1
        EVALQUOTE (CONS (A B)) => (A . B)
        LAP (((G SUBR 1)) NIL) => ERROR S 4",
    );
}

#[test]
fn a_print_name_is_a_list_of_six_character_words() {
    check(
        "",
        "(LAMBDA (X) (MAPLIST (GET X 'PNAME) '(LAMBDA (W) (UNPACK (CAR W))))) (EXTRA12LONG) => ((E X T R A 1) (2 L O N G))
        (LAMBDA (X) (EQ X (INTERN (CP1 (GET X 'PNAME))))) (EXTRALONG) => *T*
        (LAMBDA () (PROG () (PACK DASH) (PACK 4) (PACK PERIOD) (PACK 5) (RETURN (NUMOB)))) () => -4.5
        (LAMBDA () (PROG () A (PACK 'X) (GO A))) () => ERROR CH 1",
    );
}

#[test]
fn error1_points_at_a_character_of_its_card() {
    let deck = "(LAMBDA () (PROG () (STARTREAD) (ADVANCE) (ERROR1) (RETURN (LIST CHARCOUNT (ENDREAD) (ADVANCE))))) ()";
    assert_eq!(values(&format!("{deck}\nSTOP\nA)C\n")), " V\nA)C\n A\n(2 $EOR$ $EOF$)\n");
}

#[test]
fn compile_changes_no_meaning_and_warns_of_undeclared_free_variables() {
    let deck = "DEFINE (((IN (LAMBDA () (LIST X Y Z))) (OUT (LAMBDA (X Y Z) (IN)))))
        SPECIAL ((X)) COMMON ((Y)) COMPILE ((IN OUT)) OUT (1 2 3) GET (X SPECIAL)";
    let outcome = run(deck, "");
    assert_same("(IN OUT)\n(X)\nNIL\n(IN OUT)\n(1 2 3)\n(NIL)\n", &outcome.output, "");
    assert_has(&outcome.log, "Z is free in IN");
    assert_eq!((outcome.log.matches("warning").count(), outcome.status), (1, 0));
}

#[test]
fn a_running_definition_can_be_changed_by_any_route() {
    check(
        "",
        "DEFINE (((G (LAMBDA () (CONS (NULL (RPLACA (CDDR (CADDR (GET 'G 'EXPR))) 2)) 1))))) => (G)
        G () => (NIL . 2)
        DEFINE (((H (LAMBDA (X) (CAR X))))) => (H)
        H ((A B)) => A
        ATTRIB (CAR (EXPR (LAMBDA (X) 'MINE))) => (EXPR (LAMBDA (X) (QUOTE MINE)))
        H ((A B)) => MINE
        REMPROP (CAR EXPR) => NIL
        H ((A B)) => A",
    );
}

#[test]
fn punched_definitions_run_again() {
    let deck = "DEFINE (((G (LAMBDA () '$$/A (B/)))) DEFLIST (((Q (LAMBDA (A E) A))) FEXPR) PUNCHDEF ((G Q))";
    let folder = Folder::with(&[("one", deck), ("use", "G () Q (X Y)")]);
    assert_eq!(folder.ispace("run one --assign 7=CARDS").status, 0);
    assert_eq!(folder.ispace("run CARDS use --values").output, "(G)\n(Q)\nA (B\n(X Y)\n");
}

#[test]
fn appendix_i_has_scratch_tapes_paper_control_a_clock_and_backtraces() {
    let deck = "MPRINT (2 (A B)) MPRINT (2 C) BACKSPACE (2) MREAD (2) REWIND (2) MREAD (2) MREAD (2) MREAD (2)";
    for file in ["SCRATCH", "MAG1:"] {
        let ran =
            Folder::with(&[("deck", deck)]).ispace(&format!("run deck --values --assign 2={file}"));
        assert_eq!(ran.output, "(A B)\nC\nNIL\nC\nNIL\n(A B)\nC\nERROR R 4\n");
    }
    assert_eq!(values("EJECT () SPACE (T) CAR ((A))"), "\x0c\nNIL\n\nNIL\n\nA\n");
    check("--fixed-clock", "TIME () => TIME 0 MS, 0 MS | NIL");
    let failing = "DEFINE (((IN (LAMBDA () X)) (OUT (LAMBDA () (LIST (IN)))))) OUT ()";
    assert_has(&ispace::run(failing.as_bytes(), &[]).output, "BACKTRACE (IN OUT)");
    let quiet = ispace::run(format!("BACKTRACE () {failing} BACKTRACE ()").as_bytes(), &[]).output;
    assert!(!quiet.contains("BACKTRACE (") && quiet.contains("VALUE IS..\n(IN OUT)"), "{quiet}");
}

#[test]
fn opdefine_takes_pairs_or_lists() {
    assert_eq!(
        values("OPDEFINE (((CLA . 5Q10) (TRA 2Q9))) GET (CLA SYM) GET (TRA SYM)"),
        "(CLA TRA)\n5Q10\n2Q9\n"
    );
}

#[test]
fn plus_and_times_evaluate_all_their_arguments_before_they_look_at_any() {
    check(
        "",
        "(LAMBDA (X) (PLUS X (TIMES X X X) 1)) (3) => 31
        (LAMBDA (X) (TIMES X X X)) (100000) => 1000000000000000
        (LAMBDA (X) (PLUS X 0.5 X)) (1) => 2.5
        (LAMBDA (X) (PLUS X (SETQ X 5) X)) (1) => 11
        (LAMBDA (X) (PLUS X 1 (PRINT 2))) (A) => 2 | ERROR I 3",
    );
}

#[test]
fn a_free_variable_has_its_latest_binding_whatever_calls_lie_between() {
    // More names than a sieve has bits, and several turns, since a call changes once it has run.
    let names: Vec<_> = (0..70).map(|number| format!("V{number}")).collect();
    let list = names.join(" ");
    let zeros = "0 ".repeat(names.len());
    for name in ["V0", "V29", "V30", "V69"] {
        let deck = format!(
            "DEFINE (((LOOK (LAMBDA () {name}))
              (DOWN (LAMBDA (N) (COND ((ZEROP N) (LOOK)) (T (DOWN (SUB1 N))))))
              (HIDE (LAMBDA ({name}) (DOWN 2)))
              (LATE (LAMBDA () (LIST (DOWN 1) (PROG ({name}) (RETURN (DOWN 1))) (DOWN 1))))
              (TURN (LAMBDA (N) (LIST (DOWN 3) (HIDE N) (LOOK) (LATE))))
              (TOP (LAMBDA ({list}) (LIST (TURN 1) (TURN 2) (TURN 3))))))
            TOP ({zeros})"
        );
        assert_has(&values(&deck), "((0 1 0 (0 NIL 0)) (0 2 0 (0 NIL 0)) (0 3 0 (0 NIL 0)))");
    }
}

#[test]
fn the_listing_has_the_manuals_form() {
    let expected = "FUNCTION EVALQUOTE HAS BEEN ENTERED, ARGUMENTS..\nCAR\n((A B))\n\n\
        END OF EVALQUOTE, VALUE IS..\nA\n\nEND OF EVALQUOTE OPERATOR\n\nEND OF LISP JOB\n";
    assert_same(expected, &ispace::run(b"CAR((A B))", &[]).output, "");
}

#[test]
fn the_listing_wraps_at_120_columns_and_values_do_not() {
    let deck = format!("QUOTE (({}))", "LONGISH ".repeat(100).trim_end());
    assert!(ispace::run(deck.as_bytes(), &[]).output.lines().all(|line| line.len() <= 120));
    assert_eq!(values(&deck).lines().count(), 1);
}

/// MEMBER is by EQUAL (Appendix A), for each kind of thing that is sought.
#[test]
fn member_in_a_test_finds_whatever_is_equal() {
    check(
        "",
        "DEFINE (((IN (LAMBDA (X L) (COND ((MEMBER X L) 'YES) (T 'NO)))))) => (IN)
        IN (B (A 1.5 (B) B)) IN (B (A 1.5 (B))) => YES | NO
        IN (1 (A 2.0 1.0)) IN (1 (A 2.0 (1))) IN (1.0 (A 1)) => YES | NO | YES
        IN ((A 1) (A (A) (A 1.0))) IN ((A 1) (A (A))) IN (NIL NIL) => YES | NO | NO",
    );
}
