//! No program can tell that it has been translated, or that it is being watched. The expected
//! values are Appendix B's.

use crate::support::{Folder, assert_same, check, check_once, deck_and_output, keywords, run};

fn output_of(deck: &str, options: &str) -> String {
    Folder::with(&[("deck", deck)]).ispace(&format!("run deck --values {options}")).output
}

/// Runs a script as it is, while it is profiled, and with every threshold tiny.
#[track_caller]
fn check_every_way(script: &str) {
    check("", script);
    let (deck, expected) = deck_and_output(script);
    assert_same(&expected, &output_of(&deck, "--profile"), "under --profile");
    check("--tiny-thresholds", script);
}

#[test]
fn a_setq_that_changes_a_constant_or_a_definition_acts_at_once() {
    check_every_way(
        "SPECIAL ((V)) => (V)
        (LAMBDA () (DEFLIST (LIST (LIST 'V (GET 'V 'SPECIAL))) 'APVAL)) () => (V)
        (LAMBDA () (LIST (SETQ V 1) V (CAR (GET 'V 'APVAL)))) () => (1 1 1)",
    );
    // The form (QUOTE OLD) is also the pair of the variable QUOTE.
    check_every_way(
        "(LAMBDA (FORM) (EVAL FORM (CDDR FORM))) ((LIST (SETQ QUOTE '(NEW)) (QUOTE OLD))) => ((NEW) NEW)",
    );
    // The pair of the FEXPR's caller's variable is made a form of that caller.
    check_every_way(
        "DEFLIST (((SPLICE (LAMBDA (ARGS A) (RPLACA (CDDDDR (CADDR (GET 'G 'EXPR))) (CAR A))))) FEXPR) => (SPLICE)
        DEFINE (((G (LAMBDA (LIST) (PROG () (SPLICE) (SETQ LIST '((RETURN 'NEW))) NIL))))) => (G)
        G (((RETURN 'OLD))) => NEW",
    );
    // A SPECIAL cell is the cell of a property list that holds an EXPR.
    for options in ["", "--with lisp360"] {
        let deck = "DEFINE (((G (LAMBDA () (QUOTE OLD)))))
            (LAMBDA () (DEFLIST (LIST (LIST (QUOTE V) (CDDR (QUOTE G)))) (QUOTE SPECIAL))) ()
            DEFINE (((H (LAMBDA () (LIST (G) (NULL (SETQ V (QUOTE (LAMBDA () (QUOTE NEW))))) (G))))))
            COMPILE ((H)) H ()";
        let output = run(deck, options).output;
        assert_eq!(output.lines().last(), Some("(OLD NIL NEW)"), "{options}");
    }
}

#[test]
fn an_operand_is_right_however_deep_or_late_it_stands() {
    for operation in ["(CONS X (CAR Y))", "(CONS X (ROW 'SET (CAR Y) 0))"] {
        for depth in 146..153 {
            let nested = "(PROG2 0 ".repeat(depth) + operation + &")".repeat(depth);
            let script = format!(
                "ARRAY (((ROW (1) LIST))) => (ROW)
                DEFINE (((G (LAMBDA (X Y) (PROG2 (FILL 70000 NIL) {nested})))
                  (FILL (LAMBDA (N L) (COND ((ZEROP N) (EVAL (CONS 'LIST L) NIL)) (T (FILL (SUB1 N) (CONS N L)))))))) => (G FILL)
                COMPILE ((G)) => (G)
                G (LEFT (RIGHT)) => (LEFT . RIGHT)"
            );
            check_once("", &script);
        }
    }
}

/// An operation that stands for a built-in, with its operands in slots or written out, must give
/// what the built-in itself gives.
#[test]
fn an_operation_agrees_with_its_built_in() {
    const VALUES: &str = "0 1 -1 2 -1073741824 1073741823 -9223372036854775808 9223372036854775807 \
        0.0 -0.0 1.0 -2.5 1.0E-7 1.0E308 7Q 400000000001Q NIL A (A)";
    const FUNCTIONS: &str = "PLUS DIFFERENCE TIMES QUOTIENT REMAINDER LESSP GREATERP EQ EQUAL \
        MINUS ADD1 SUB1 ZEROP MINUSP NUMBERP ATOM NULL CADR";
    let rows = keywords("lisp15");
    let (mut translated, mut applied) = (String::new(), String::new());
    for name in FUNCTIONS.split_whitespace() {
        let is_unary = rows.iter().any(|row| row[2] == name && row[5] == "1");
        let seconds: Vec<&str> = if is_unary { vec![""] } else { VALUES.split(' ').collect() };
        for x in VALUES.split(' ') {
            for &y in &seconds {
                let quoted = format!("'{y}");
                let [variable, literal] = if is_unary { ["", ""] } else { ["Y", &quoted] };
                for second in [variable, literal] {
                    translated +=
                        &format!("(LAMBDA (X {variable}) ({name} X {second})) ({x} {y})\n");
                    applied +=
                        &format!("(LAMBDA (L) (APPLY (BUILTIN '{name}) L NIL)) (({x} {y}))\n");
                }
            }
        }
    }
    let prelude = "DEFINE (((BUILTIN (LAMBDA (NAME) (COND ((GET NAME 'SUBR) NAME) (T (GET NAME 'FSUBR)))))))\n";
    let [expected, actual] =
        [applied, translated].map(|deck| run(&format!("{prelude}{deck}"), "").output);
    assert!(expected.contains("\n-0.0\n") && expected.lines().count() > 6000);
    assert_same(&expected, &actual, "");
}

#[test]
fn compiled_code_may_miscount_arguments_whether_or_not_a_call_is_traced() {
    let definitions = "DEFINE (((TWO (LAMBDA (X Y) (LIST Y)))
        (G (LAMBDA (L) (LIST (MAPLIST L (FUNCTION TWO)) (MAPCON L (FUNCTION (LAMBDA (X Y) (LIST Y))))
          (SASSOC 1 NIL (FUNCTION TWO)) (SEARCH L 'TWO 'TWO NIL) (TWO 1)
          (ERRORSET '(MAPLIST '(A) 'TWO) 99 NIL NIL) (ERRORSET '(APPLY 'TWO '(A) NIL) 99 NIL NIL))))))";
    for traced in ["", "MAPLIST MAPCON SASSOC SEARCH APPLY", "TWO"] {
        for options in ["", "--profile"] {
            let last_line = |compiled: &str| {
                let deck =
                    format!("{definitions} COMPILE (({compiled})) TRACE (({traced})) G ((A B))");
                output_of(&deck, options).lines().last().unwrap().to_owned()
            };
            assert_eq!(
                last_line("G"),
                "(((NIL) (NIL)) (NIL NIL) (NIL) (NIL) (NIL) NIL NIL)",
                "{traced}"
            );
            assert_eq!(last_line(""), "ERROR F 3", "{traced}");
        }
    }
}

#[test]
fn a_call_finds_the_definition_that_stood_before_its_arguments() {
    check_every_way(
        "DEFINE (((SAY (LAMBDA (WORD) (DEFINE (LIST (LIST 'G (LIST 'LAMBDA '(X) (LIST 'QUOTE WORD)))))))
          (TWICE (LAMBDA () (LIST (G (SAY 'SECOND)) (G (SAY 'THIRD)) (G 0)))))) => (SAY TWICE)
        SAY (FIRST) => (G)
        TWICE () => (FIRST SECOND THIRD)
        TWICE () => (THIRD SECOND THIRD)",
    );
}

#[test]
fn a_function_goes_on_running_after_it_has_lost_its_name() {
    check_every_way(
        "(LAMBDA () (DEFINE (LIST (LIST 'G (COPY '(LAMBDA (N)
          (COND ((ZEROP N) (PROG2 (DEFINE '((G (LAMBDA (N) 'NEW)))) (RECLAIM)))
                (T (CONS (G (SUB1 N)) '(OLD TEXT)))))))))) () => (G)
        (LAMBDA () (LIST (G 2) (G 2))) () => (((NIL OLD TEXT) OLD TEXT) NEW)",
    );
}

#[test]
fn a_search_of_a_long_a_list_sees_each_change_to_it() {
    let padding = "(P . 0) ".repeat(60);
    check_every_way(&format!(
        "DEFINE (((TRY (LAMBDA (A) (LIST (ERRORSET 'V 9 NIL A) (ERRORSET 'V 9 NIL A)))))) => (TRY)
        (LAMBDA (A) (LIST (TRY A) (TRY (NCONC A (LIST (CONS 'V 1))))
          (PROG2 (RPLACA (SASSOC 'V A NIL) 'W) (TRY A)))) (({padding})) => ((NIL NIL) ((1) (1)) (NIL NIL))"
    ));
}

#[test]
fn select_evaluates_its_key_once_and_its_tests_in_turn() {
    check_every_way(
        "DEFINE (((G (LAMBDA (X) (SELECT X ('A 1) (2.0 2) ((SETQ X '(B)) X) (NIL 4) X))))) => (G)
        MAPLIST ((A 2 (B) NIL C) (LAMBDA (L) (G (CAR L)))) => (1 2 (B) 4 (B))
        EVAL ((SELECT (PRINT 1) ((PRINT 2) 3) ((PRINT 1) 4) ((PRINT 5) 6) 7) NIL) => 1 | 2 | 1 | 4
        EVAL ((SELECT 1 2) NIL) => 2
        EVAL ((SELECT 1) NIL) => ERROR A 3",
    );
}

#[test]
fn a_prog_may_have_very_many_variables() {
    let names: Vec<String> = (0..30_000).map(|number| format!("V{number}")).collect();
    let statements: String = names.iter().map(|name| format!("(SETQ {name} 1)\n")).collect();
    let deck = format!("PROG (({}) {statements} (RETURN (PLUS V0 V29999)))", names.join("\n"));
    assert_eq!(run(&deck, "").output, "2\n");
}
