//! What is said to those who come with the habits of a later LISP.

use crate::support::{Folder, assert_has, check, read, run, values};

/// What a run, `check` and the console each say of a deck.
fn logs(deck: &str) -> [String; 3] {
    let folder = Folder::with(&[]);
    [
        run(deck, "").log,
        folder.ispace_fed("check -", deck).log,
        folder.ispace_fed("console", deck).log,
    ]
}

/// The text that a run says to write instead.
fn advice(deck: &str) -> String {
    let log = run(deck, "").log;
    let (_, advice) = log.split_once("; in LISP 1.5 write ").expect(&log);
    advice.lines().next().unwrap().to_owned()
}

#[test]
fn a_later_name_is_rewritten_from_the_users_text_everywhere() {
    for (deck, hint) in [
        ("(defun sq (x) (times x x))", "write (DEFINE ((SQ (LAMBDA (X) (TIMES X X)))))"),
        ("DE (SQ (X) (TIMES X X))", "write DEFINE (((SQ (LAMBDA (X) (TIMES X X)))))"),
        ("(if (null 1) 'a 'b)", "write (COND ((NULL 1) 'A) (T 'B))"),
        ("(defun g (x) \"Gives x\" x)", "write (DEFINE ((G (LAMBDA (X) X))))"),
        ("(setf (car x) 1)", "write (SETQ variable value)"),
        ("(define x 5)", "CSET gives a name a value"),
        ("(* 1 2)", "write (TIMES 1 2)"),
        ("+ (1 2)", "write PLUS (1 2)"),
        ("(let ((x 1) (y 2)) (cons x y))", "write ((LAMBDA (X Y) (CONS X Y)) 1 2)"),
        ("(last '(a b))", "to have LAST defined, run with --later"),
        ("(defprop a b c)", "write (DEFLIST ((A B)) C)"),
        ("(print \"Hello\")", "(QUOTE $$/Hello/)"),
        ("(print \"Hello, world\")", "strings are from later LISP"),
        ("(defun g (x) \"Gives x.\" x)", "strings are from later LISP"),
        ("(cond (else 1))", "write T"),
        ("(maplist '(a) #'car)", "write (FUNCTION CAR)"),
        ("(defun sq (x) x)\n(sq 2)", "DEFUN is from later LISP"),
        ("(define (sq (lambda (y) y)))", "(DEFINE ((SQ (LAMBDA (Y) ...))))"),
        ("(define sq (lambda (y) y))", "(DEFINE ((SQ (LAMBDA (Y) ...))))"),
        ("(define (sq y) y)", "(DEFINE ((SQ (LAMBDA (Y) ...))))"),
        ("DEFINE ((SQ (LAMBDA (Y) Y)))", "DEFINE (((SQ (LAMBDA (Y) ...))))"),
        ("CAR (A B C)", "write CAR ((A B C))"),
        ("(array ((a (3) list)))", "write (ARRAY (QUOTE ((A (3) LIST))))"),
        ("(trace (ff gg))", "write (TRACE (QUOTE (FF GG)))"),
    ] {
        for log in logs(deck) {
            assert_has(&log, hint);
            assert_eq!(log.matches("did you mean").count(), 0, "{log}");
        }
    }
    assert_has(&run("(defun sq (x) x) (sq 2)", "").log, "DEFUN was to define SQ");
}

/// The values are those that Common Lisp gives, but for `*T*`.
const EXAMPLES: [(&str, &str); 24] = [
    ("(+ 1 2 3)", "6"),
    ("(+)", "0"),
    ("(* 2 3 4)", "24"),
    ("(- 5)", "-5"),
    ("(- 9 2 3)", "4"),
    ("(/ 8 2)", "4"),
    ("(< 1 2)", "*T*"),
    ("(> 1 2)", "NIL"),
    ("(<= 2 2)", "*T*"),
    ("(>= 1 2)", "NIL"),
    ("(= 1 1)", "*T*"),
    ("(abs -3)", "3"),
    ("(mod 7 3)", "1"),
    ("(listp nil)", "*T*"),
    ("(consp nil)", "NIL"),
    ("(symbolp 1)", "NIL"),
    ("(first '(a b))", "A"),
    ("(rest '(a b))", "(B)"),
    ("(last '(a b c))", "(C)"),
    ("(assoc 'b '((a . 1) (b . 2)))", "(B . 2)"),
    ("(mapcar (function add1) '(1 2))", "(2 3)"),
    ("(mapcar '(1 2) (function add1))", "(2 3)"),
    ("(funcall 'cons 1 2)", "(1 . 2)"),
    ("(funcall (car '(cons)) 1 2)", "(1 . 2)"),
];

#[test]
fn what_the_hint_says_to_write_gives_the_later_lisps_value() {
    let special_forms = [
        ("(if nil 1)", "NIL"),
        ("(progn 1 2)", "2"),
        ("(progn (gensym) (gensym) 3)", "3"),
        ("(let ((x 1)) (setq x 2) x)", "2"),
        ("(unless nil 4)", "4"),
    ];
    for (form, value) in EXAMPLES.into_iter().chain(special_forms) {
        assert_eq!(values(&advice(form)), format!("{value}\n"), "{form}");
    }
}

#[test]
fn the_deck_gives_the_same_values_with_the_switch_without_it_and_as_first_released() {
    let others = [
        ("(mod -7 3)", "2"),
        ("(nth 1 '(a b))", "B"),
        ("(last nil)", "NIL"),
        ("(mapc 'add1 nil)", "NIL"),
        ("(prog2 (putprop 'a 'red 'colour) (get 'a 'colour))", "RED"),
        ("(apply '<= '(1 2) nil)", "*T*"),
    ];
    let (forms, expected): (Vec<_>, Vec<_>) = EXAMPLES.into_iter().chain(others).unzip();
    let decks = [read("src/initializer/later.lsp"), read("fixtures/formats/later-1.lsp")];
    let folder = Folder::with(&[("new", &decks[0]), ("old", &decks[1])]);
    for start in ["--later", "new", "old", "--later new", "--later old"] {
        let ran = folder.ispace_fed(&format!("run {start} - --values"), &forms.join("\n"));
        let lines: Vec<_> = ran.output.lines().collect();
        assert_eq!(lines[lines.len() - expected.len()..], expected, "{start}");
        assert_eq!(ran.log, "", "{start}");
    }
    for library in ["", "--with lisp2", "--with streams", "--with interlisp", "--with lisp360"] {
        for start in ["new", "old", "--later new"] {
            let ran = folder.ispace(&format!("check {start} {library}"));
            assert_eq!((ran.status, ran.log.as_str()), (0, ""), "{start} {library}");
        }
    }
}

#[test]
fn each_name_that_the_switch_defines_has_a_hint_that_ends_with_it() {
    let names = "(MAPCON OBLIST '(LAMBDA (B) (MAPCON (CAR B) '(LAMBDA (L) (COND
        ((OR (GET (CAR L) 'MACRO) (NOT (ATOM (GET (CAR L) 'SUBR)))) (LIST (CAR L))))))))";
    let names = run(names, "--later").output;
    let names = names.split(['(', ')', ' ', '\n']).filter(|name| !name.is_empty());
    let names: Vec<_> =
        names.filter(|name| ["*", "LET*"].contains(name) || !name.ends_with('*')).collect();
    assert!(names.len() > 35, "{names:?}");
    let habits = [
        "(COND (NIL 1))",
        "(SETQ X 1)",
        "(ZEROP 'A)",
        "(CAR NIL)",
        "(DEFINE ((G (LAMBDA () 1 2))))",
    ];
    let calls = names.iter().map(|name| format!("(LIST ({name}))"));
    for form in calls.chain(habits.map(String::from)) {
        let log = run(&form, "--strict").log;
        assert!(log.trim_end().ends_with("run with --later"), "{form}: {log}");
    }
}

#[test]
fn no_hint_is_given_for_a_name_that_the_deck_or_a_library_defines() {
    let own = "DEFINE (((IF (LAMBDA (P X Y) X)) (LET (LAMBDA (X Y) X)))) IF (1 2 3) EVAL ((LET (CAR '(A)) 1) NIL)";
    assert_eq!(logs(own), ["", "", ""]);
    let string = Folder::with(&[]).ispace_fed("check - --with interlisp", "(PRINT \"A b\")");
    assert_eq!(string.log, "");
    assert_has(&run("(PRINT \"A\")", "--with lisp2").log, "written #A#");
}

#[test]
fn a_deck_that_begins_with_a_constant_is_made_of_forms() {
    assert_eq!(values("NIL (CAR '(A))"), "NIL\nA\n");
    assert_eq!(values("NIL T (CAR '(A)) 1"), "NIL\n*T*\nA\n1\n");
    assert_eq!(values("42 T"), "42\n*T*\n");
    assert_eq!(values("NIL (A)"), "NIL\n");
    assert_has(&run("X (CAR '(A))", "").log, "--top forms");
    assert_has(&run("CAR ((A)) (CAR '(A)) (CDR '(A))", "").log, "--top forms");
    assert_eq!(Folder::with(&[("deck", "STAR\n")]).ispace("run deck --values").output, "*\n");
}

#[test]
fn the_console_waits_for_arguments_only_after_a_function() {
    let ran = Folder::with(&[]).ispace_fed("console", "42\nx\nhelp\nT\nCAR\n((A))\n");
    assert_eq!(ran.output, "42\nERROR A 8\nERROR A 8\n*T*\nA\n");
    assert_has(&ran.log, "type :help");
}

#[test]
fn a_run_warns_once_of_forms_that_will_be_ignored() {
    let deck =
        "DEFINE (((G (LAMBDA (X) (PRINT X) X)) (H (LAMBDA (X) (COND (X 1 2))))))\nG (A) G (B)";
    let outcome = run(deck, "");
    assert_eq!((outcome.status, outcome.log.matches("warning").count()), (0, 1));
    assert_has(&outcome.log, "deck:1:14");
    assert_has(&run("(DEFINE ((H (LAMBDA (X) (COND (X 1 2))))))", "").log, "this clause");
}

#[test]
fn a_dotted_argument_list_is_an_error() {
    for deck in
        ["TIMES (2. 3)", "PLUS (3 .5)", "(TIMES 10 .5)", "ADD1 (1 . 2)", "(LAMBDA (X) X) (1 . 2)"]
    {
        for log in logs(deck) {
            assert_has(&log, "[S 3]");
            assert_has(&log, "digits on both sides");
        }
    }
    check("", "QUOTE ((TIMES 10 .5)) => (TIMES 10 . 5)");
}

#[test]
fn parameters_in_brackets_are_not_copied_into_the_advice() {
    let general = "(DEFINE ((name (LAMBDA parameters body))))";
    assert_eq!(advice("(defn sq [x] (* x x))"), general);
    assert_eq!(advice("(defn add [x y] (+ x y))"), general);
}

#[test]
fn advice_among_m_expressions_is_not_to_be_copied_as_it_stands() {
    let log = run("if[T; 1; 2]", "--top mexpr").log;
    assert_has(&log, "write the M-expression for (COND (test then) (T else))");
}

#[test]
fn what_is_as_old_as_the_manual_is_not_called_later() {
    for deck in ["(IF T 1 2)", "(FOR I 1 1 9 (PRINT I))"] {
        assert_has(&run(deck, "").log, "is in the manual's Appendix I");
    }
    for deck in
        ["CAR ((A B)) ()", "CAR ((A B)) () CDR ((A B)) ()", "CAR ((A)) () (LAMBDA (X) X) (A) ()"]
    {
        let log = run(deck, "").log;
        assert_has(&log, "a triplet of LISP I");
        assert!(!log.contains("--top forms"), "{log}");
    }
}
