//! The advice for a beginner's slips, in a run and under `check`.

use crate::support::{assert_has, check_deck, run};

/// A deck that defines and calls a function of LIST1 and L.
fn with_body(body: &str) -> String {
    format!("DEFINE (((G (LAMBDA (LIST1 L) {body})))) G ((A) (B))")
}

#[test]
fn each_slip_has_the_same_advice_in_a_run_and_under_check() {
    for (deck, advice, status) in [
        (with_body("(COND (NULL L) (T 1))"), "of its own: ((NULL L) value)", 0),
        (with_body("(COND ((NULL L) 0) (NULL L))"), "of its own: ((NULL L) value)", 0),
        (with_body("(CAR CDR(L))"), "before the function's name: (CDR L)", 1),
        (with_body("(LIST CDR (L))"), "before the function's name: (CDR L)", 0),
        (with_body("(APPEND (A B) L)"), "write (QUOTE (A B))", 1),
        (with_body("(G (CAT DOG) L)"), "write (QUOTE (CAT DOG))", 1),
        (with_body("(APPEND (1 2) L)"), "write (QUOTE (1 2))", 0),
        (with_body("(CAR LSIT1)"), "did you mean LIST1?", 0),
        ("DEFINE (((SQ (X) (TIMES X X)))) SQ (2)".into(), "write (SQ (LAMBDA (X) ...))", 1),
        ("DEFINE (((SQ (LAMBDA (X) X)))) (SQ 2) (SQ 3)".into(), "looks like a form", 0),
        ("CDR ((A·B))".into(), "a raised dot is read as a letter", 0),
    ] {
        for options in ["", "--later"] {
            let checked = check_deck(&deck, options);
            assert_eq!(checked.status, status, "{deck}\n{}", checked.log);
            for log in [run(&deck, options).log, checked.log] {
                assert_has(&log, advice);
                assert!(!log.contains("(FUNCTION"), "{log}");
            }
        }
    }
}

#[test]
fn the_advice_is_not_given_where_it_would_be_wrong() {
    assert_has(&run(&with_body("(APPLY CAR (LIST L) NIL)"), "").log, "(FUNCTION CAR)");
    for body in ["(CAR (MISSING L))", "(CAR (MISSING (CAR NIL)))", "(PROG () (MISSING A))"] {
        assert!(!run(&with_body(body), "").log.contains("QUOTE"), "{body}");
    }
    for deck in [
        "CSET (LIST2 1) DEFINE (((G (LAMBDA (LIST1) LIST2))))",
        "DEFINE (((G (LAMBDA (LIST1) LIST2)) (H (LAMBDA (LIST2) (G 1)))))",
        "DEFINE (((G (LABEL G (LAMBDA (X) (G X))))))",
        "CAR (($$/A·B/))",
        &format!("CAR ({}{})", "(".repeat(200), ")".repeat(200)),
    ] {
        assert_eq!(check_deck(deck, "").log, "", "{deck}");
    }
}

#[test]
fn check_warns_of_a_clause_with_no_value_and_of_a_hidden_parameter() {
    let deck = with_body("(COND ((NULL L)) (T 1))");
    assert_has(&check_deck(&deck, "").log, "warning: this clause has a test but no value");
    assert_eq!(check_deck(&deck, "--later").log, "");
    let checked = check_deck("DEFINE (((FN (LAMBDA (X) X)) (G (LAMBDA (FN) (FN 1)))))", "");
    assert_has(&checked.log, "warning: this calls the function FN, and not the variable");
    assert_eq!(checked.status, 0);
}

#[test]
fn a_recursion_with_no_test_for_null_is_told_of_strict() {
    for body in ["(CONS 1 (G 1 (CDR L)))", "(CAR (CDR L))", "(CADR (CDR L))", "(ADD1 (CAAR L))"] {
        let deck = with_body(body);
        assert_has(&run(&deck, "--ispace 50000").log, "--strict will point");
        let strict = run(&deck, "--strict").log;
        assert!(strict.contains("[S 1]") && !strict.contains("--strict will"), "{strict}");
    }
    // Under --later the CDR of NIL is NIL, even with --strict.
    let endless = run(&with_body("(CONS 1 (G 1 (CDR L)))"), "--later --ispace 200000").log;
    assert!(endless.contains("[G 2]") && !endless.contains("--strict"), "{endless}");
    assert_eq!(run("CAR (A)", "").log, "");
}

#[test]
fn m_expressions_have_the_raised_dot_and_advice_of_their_own() {
    let mexpr = |text| run(text, "--top mexpr");
    let pairs = mexpr("cdr[(A·B)]\ncar[((AB · C)⋅D)]\ncdr[(1·2)]\n2·3");
    assert_eq!((pairs.output.as_str(), pairs.log.as_str()), ("B\n(AB . C)\n2\n6\n", ""));
    assert_has(&mexpr("inc[x]=(x+1)").log, "warning: parentheses make a constant, so this x");
    assert_eq!(mexpr("g[x] = cons[x; (X y)]").log, "");
    let text = "second[X]=car[cdr[X]]";
    for log in [mexpr(text).log, check_deck(text, "--top mexpr").log] {
        assert_has(&log, "for a definition, write second[x] = ...");
    }
    assert_has(&mexpr("second[(A B)] = B").log, "later LISP");
}
