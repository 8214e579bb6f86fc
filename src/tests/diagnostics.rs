//! What standard error says, in a run and under `check`.

use crate::support::{Folder, assert_has, check_deck, run};

#[test]
fn a_run_time_error_has_its_place_its_line_and_a_backtrace_with_the_middle_elided() {
    let deck = "DEFINE (((DOWN (LAMBDA (N) (COND\n  ((ZEROP N) (ADD1 'X))\n  (T (LIST (DOWN (SUB1 N)))))))))\nDOWN (100)";
    let log = run(deck, "").log;
    for part in [
        "error[I 3]: X is not a number",
        "deck:2:15",
        "2 |   ((ZEROP N) (ADD1 'X))\n  |               ^^^^",
        "in DOWN, at deck:3:13",
        "... 92 more calls ...",
    ] {
        assert_has(&log, part);
    }
}

#[test]
fn a_large_culprit_is_cut_short() {
    let log = run(&format!("ADD1 (({}))", "LONG\n".repeat(10_000)), "").log;
    assert!(log.contains(" ... is not a number") && log.len() < 400, "{log}");
}

#[test]
fn each_classic_trap_has_its_hint_in_a_run_and_under_check() {
    for (deck, hint) in [
        (
            "DEFINE ((\n(G (LAMBDA (X) (CAR X))\n(H (LAMBDA (X) X))\n))",
            "the definition of G begins here",
        ),
        ("CAR ((A B)))", "nothing to close"),
        ("EVAL ((QOUTE A) NIL)", "did you mean QUOTE?"),
        ("DEFINE (((G (LAMDBA (X) X)))) G (1)", "did you mean LAMBDA?"),
        ("DEFINE (((APPLE (LAMBDA () 1)))) APPEL ()", "did you mean APPLE?"),
        ("(LAMBDA (F) (CAR F)) ((A))", "F is bound here, but it is a constant"),
        ("EVAL ((PROG (T) (RETURN T)) NIL)", "T is bound here"),
        ("CAR ((QUOTE (A B)))", "write just (A B)"),
        ("CAR ('(A B))", "deck:1:6"),
        ("*DEFINITIONS (PART 1)", "if this card is a comment"),
        ("GENSYM\nCAR ((A))", "GENSYM has no argument list"),
        ("CAR ((A))\nGENSYM", "GENSYM has no argument list"),
        ("SIZEOF (A)", "`--with streams`"),
    ] {
        assert_has(&run(deck, "").log, hint);
        assert_has(&check_deck(deck, "").log, hint);
    }
}

#[test]
fn check_finds_faults_in_code_that_never_runs_and_runs_nothing() {
    let deck = "DEFINE (((G (LAMBDA (X) (PROG () (GO NOWHERE) (CONS X) (G X X) (MISSING X))))))\nPRINT (A)";
    let ran = check_deck(deck, "");
    assert_eq!((ran.status, ran.output.as_str()), (1, ""));
    for code in ["[A 6]", "[F 3]", "[F 2]", "[A 9]"] {
        assert_has(&ran.log, code);
    }
}

#[test]
fn check_knows_a_special_form_that_is_defined_after_its_use() {
    let deck =
        "DEFINE (((H (LAMBDA () (Q (FOO BAR))))))\nSTOP\nDEFLIST (((Q (LAMBDA (L A) L))) FEXPR)";
    assert_eq!(check_deck(deck, "").log, "");
    assert_has(
        &check_deck("EVAL ((COND (NULL X) 1) NIL)", "").log,
        "1 stands where a clause should",
    );
}

#[test]
fn check_reports_a_misspelt_binder_only_once() {
    for deck in ["DEFINE (((G (LAMDBA (X) X))))", "EVAL ((PORG (X Y) (RETURN X)) NIL)"] {
        assert_eq!(check_deck(deck, "").log.matches("error").count(), 1, "{deck}");
    }
}

#[test]
fn check_does_not_take_data_cards_for_a_program() {
    let ran = check_deck("READ ()\nSTOP\n(A . ) DATA (\n       TEST\nCONS (A)\nSTOP", "");
    assert_has(&ran.log, "note: deck:3:1: the program may read these cards as data");
    assert_has(&ran.log, "[F 3]");
    assert_eq!(ran.log.matches("error").count(), 1, "{}", ran.log);
    assert_has(&check_deck("CAR ((A))\nSTOP\nCAR ((A . ))", "").log, "[R 2]");
}

#[test]
fn check_passes_the_shipped_programs() {
    for name in ["wang", "differentiate", "eval", "funarg", "words"] {
        let ran = check_deck(&crate::support::read(&format!("jobs/{name}.lsp")), "");
        assert_eq!((ran.status, ran.log.as_str()), (0, ""), "{name}");
    }
}

/// The decks in a folder of the project, and in those within it.
fn decks_in(folder: &str) -> Vec<String> {
    let mut decks = Vec::new();
    for entry in std::fs::read_dir(crate::support::project(folder)).unwrap().map(Result::unwrap) {
        let name = format!("{folder}/{}", entry.file_name().display());
        if entry.path().is_dir() {
            decks.extend(decks_in(&name));
        } else if name.ends_with(".lsp") || name.ends_with(".mx") {
            decks.push(name);
        }
    }
    decks
}

#[test]
fn check_gives_no_error_on_any_deck_of_ours_that_runs_clean() {
    let folder = Folder::with(&[]);
    folder.copy_in("jobs");
    folder.copy_in("fixtures");
    let decks = [decks_in("jobs"), decks_in("fixtures")].concat();
    assert!(decks.len() > 40);
    for deck in decks {
        // A deck of a library need not have a WITH card.
        let needs_library = deck.contains("sysout") || deck.contains("interlisp/");
        let options = if needs_library { "--with interlisp" } else { "" };
        let checked = folder.ispace(&format!("check {deck} {options}"));
        if checked.status != 0 {
            let ran = folder.ispace(&format!("run {deck} {options}"));
            assert_ne!(ran.status, 0, "{deck} runs clean, but:\n{}", checked.log);
        }
    }
}

#[test]
fn check_passes_each_way_of_making_a_function() {
    for deck in [
        "ARRAY (((A (3) LIST))) A (1)",
        "ARRAY (((LAST (3) LIST) (COUNT (2 2) LIST) (LOAD 2 LIST))) LAST (1) COUNT (1 1) LOAD (0)",
        "(ARRAY '((SETP (3) LIST))) (SETP 1)",
        "(ARRAY (LIST (LIST 'A '(3) 'LIST))) (A 1)",
        "APPLY (ARRAY (((A (3) LIST))) NIL) A (1)",
        "EVALQUOTE (ARRAY (((A (3) LIST)))) A (1)",
        "ERRORSET ((ARRAY '((A (3) LIST))) NIL NIL NIL) A (1)",
        "(MAPLIST '((A (3) LIST)) (FUNCTION ARRAY)) (A 1)",
        "EVAL ((HEAD '(A)) ((HEAD . CAR)))",
        "(DEFINE (LIST (LIST 'ABS (LIST 'LAMBDA '(X) 'X)))) (ABS 1)",
        "(DEFINE (LIST (LIST 'DUMP 'CAR))) (DUMP '(A))",
        "(DEFINE '((COUNT (LAMBDA (X Y) X)))) (COUNT 1 2)",
        "(CONC (CDR 'CAR) NIL) (DEFLIST (LIST (LIST 'HEAD (GET 'CAR 'SUBR))) 'SUBR) (HEAD '(A))",
        "DEFINE (((DEFINE (LAMBDA (X Y) X)))) DEFINE (A B)",
        "WITH LISP360\nCOM1 (ID (LAMBDA (X) X) NIL) ID (A)",
    ] {
        assert_eq!(run(deck, "").status, 0, "{deck}");
        let ran = check_deck(deck, "");
        assert_eq!(ran.status, 0, "{deck}\n{}", ran.log);
    }
    assert_has(&check_deck("ARRAY (((A (3) LIST))) B (1)", "").log, "error[A 2]: B is not");
}

#[test]
fn strict_reports_what_the_1977_scanner_could_not_read() {
    assert_eq!(check_deck("CONS ((A . B) (C1 1.5 ( ) 60.))", "--strict").status, 0);
    for (deck, complaint) in [
        ("CONS (A,B)".into(), "commas"),
        ("CONS (() ((A) (B)))".into(), "null string"),
        ("CAR (((  )))".into(), "null string"),
        ("CONS (( ) ((A)(B)))".into(), "a blank separates"),
        ("CAR ((A(B)))".into(), "a blank separates"),
        ("CAR ((A.B))".into(), "blank on each side"),
        ("CAR ((A+B))".into(), "a letter and then"),
        ("EVAL ('A NIL)".into(), "punctuation"),
        (format!("CAR (({}))", "A ".repeat(1100)), "2146"),
    ] {
        assert_eq!(check_deck(&deck, "").status, 0);
        let ran = check_deck(&deck, "--strict");
        assert_eq!(ran.status, 1);
        assert_has(&ran.log, complaint);
    }
}

#[test]
fn check_reports_these_once_and_nothing_else() {
    for (deck, only) in [
        ("(DEFUN SQ (X Y) (TIMES X Y)) (SQ 1 2)", "DEFUN is not"),
        ("(PROCEDURE SQ (X) (TIMES X X)) (SQ 1)", "PROCEDURE is not"),
        ("(DEFN SQ (LAMBDA (X) X))", "DEFN is not"),
        ("(LET ((X 1) (Y (CAR Z))) X)", "LET is not"),
        ("(DEFINE SQ (LAMBDA (X) X)) (SQ 1)", "DEFINE takes one list"),
        ("LAP (((GREATER SUBR 2) (TRA 1 4)) NIL)", "[S 4]"),
        ("(LAMBDA (1) 1) (2)", "the number 1 cannot"),
        ("(PROG (X) (SETQ 2 X))", "the number 2 cannot"),
        ("(LAMBDA (COUNT X) (LIST (COUNT X) (COUNT X))) (CAR (A))", "calls the built-in COUNT"),
        ("(LABEL COPY (LAMBDA (X) (COPY X))) (A)", "calls the built-in COPY"),
        ("(LAMBDA (PERIOD) PERIOD) (1)", "PERIOD is bound here"),
        ("(PROG () A (GO A) A (GO A) A)", "the label A stands twice"),
        ("(LIST '(QOUTE A) (QOUTE B))", "did you mean QUOTE?"),
        ("(EVAL '(QOUTE A) (QOUTE B))", "did you mean QUOTE?"),
        ("(EVAL 'ATON (ATON 1 2))", "warning: ATON is not a function, unless"),
        ("(LIST 'MISSING (MISSING))", "MISSING is not"),
    ] {
        let log = check_deck(deck, "").log;
        assert_has(&log, only);
        assert_eq!(log.matches(" --> ").count(), 1, "{log}");
    }
}

#[test]
fn check_accepts_what_only_a_run_can_judge() {
    for deck in [
        "PROG ((W) (SETQ W (QUOTE (B))) (GO (CAR W)) (RETURN 0) B (RETURN 1))",
        "ATTRIB (CAT (EXPR (LAMBDA () 1))) CAT ()",
        "EVAL ((CAT) ((CAT LAMBDA () 1)))",
        "(DEFINE (LIST (LIST 'MADE (LIST 'LAMBDA NIL 1)))) (MADE)",
        "(DEFLIST ((DEFUN (LAMBDA (L A) (DEFINE (LIST L))))) FEXPR) (DEFUN CAT (X) X) (CAT 1)",
    ] {
        assert_eq!(check_deck(deck, "").log, "", "{deck}");
    }
    assert_has(&check_deck("(PROG () (GO (MISSING)))", "").log, "MISSING is not");
}

#[test]
fn a_function_that_lap_was_to_define_is_said_to_be_so() {
    let deck = "SET\nLAP (((GREATER SUBR 2) (TRA 1 4)) NIL)\nSTOP\nTEST\nGREATER (1 2)\nSTOP";
    assert_has(&run(deck, "").log, "LAP was to define GREATER");
    assert_has(&check_deck(deck, "").log, "LAP was to define GREATER");
}

#[test]
fn an_error_is_placed_in_its_own_packet_among_many() {
    let packet = |n| {
        format!(
            "       TEST\nCAR ((A))\nSTOP\n       SET\nDEFINE (((F{n} (LAMBDA () (QOUTE A)))))\nSTOP\n"
        )
    };
    let deck =
        (0..200).map(packet).collect::<String>() + "       TEST\nF0 () F100 () F199 ()\nSTOP\n";
    // So small a memory is collected, and a later tree may then lie below an earlier one.
    let log = run(&deck, "--ispace 200000").log;
    for line in [5, 605, 1199] {
        assert_has(&log, &format!(":{line}:"));
    }
}

#[test]
fn each_fault_of_a_long_line_is_marked_whatever_its_characters() {
    let line: String = (0..300).map(|n| format!("CAR ((\u{c9}{n})) G\u{c9}{n} () ")).collect();
    let log = check_deck(&format!("{line}\nCAR ((\u{c9})) LAST ()"), "").log;
    for n in [0, 150, 299] {
        let column = line[..line.find(&format!("G\u{c9}{n} ")).unwrap()].chars().count() + 1;
        let error =
            log.split("error").find(|it| it.contains(&format!("deck:1:{column}\n"))).unwrap();
        let lines: Vec<_> = error.lines().collect();
        let marks = lines.iter().position(|line| line.contains('^')).unwrap();
        let marked = lines[marks - 1].chars().zip(lines[marks].chars()).filter(|it| it.1 == '^');
        assert_eq!(marked.map(|it| it.0).collect::<String>(), format!("G\u{c9}{n}"));
    }
    assert_has(&log, "deck:2:11\n");
}
