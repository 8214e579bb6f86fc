//! M-expressions, against the rules and the examples of the manual.

use crate::support::{Folder, assert_has, check, read, run};

/// The deck for a text, on one line.
fn translated(text: &str) -> String {
    let ran = Folder::with(&[]).ispace_fed("translate -", text);
    assert_eq!((ran.status, ran.log.as_str()), (0, ""), "{text}");
    ran.output.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn each_construct_has_its_translation() {
    for (text, deck) in [
        // Page 10, but for T.
        ("car[x]", "(CAR X)"),
        ("ff [car [X]]", "(FF (CAR (QUOTE X)))"),
        ("[atom[x] → x; T → ff[car[x]]]", "(COND ((ATOM X) X) (T (FF (CAR X))))"),
        ("label[ff; λ[[x]; ff[x]]][y]", "((LABEL FF (LAMBDA (X) (FF X))) Y)"),
        ("g[x; y] = x", "(DEFINE ((G (LAMBDA (X Y) X))))"),
        ("g = lambda[[]; A]", "(DEFINE ((G (LAMBDA () (QUOTE A)))))"),
        (
            "list[T; F; NIL; ( ); *T*; -1; 2.; 1.5E-3; 17Q]",
            "(LIST T F NIL NIL (QUOTE *T*) -1 2.0 1.5E-3 17Q)",
        ),
        (
            "list[(A, (B . C)); $$/a; b/; A-B]",
            "(LIST (QUOTE (A (B . C))) (QUOTE $$/a; b/) (QUOTE A-B))",
        ),
        ("map[x; λ[[j]; j]]", "(MAP X (FUNCTION (LAMBDA (J) J)))"),
        ("map[x; function[λ[[j]; j]]]", "(MAP X (FUNCTION (LAMBDA (J) J)))"),
        ("a ∨ b ∨ ~c = d ∧ e", "(OR A B (AND (NOT (EQUAL C D)) E))"),
        (r"a \/ b | ~c = d /\ e & g", "(OR A B (AND (NOT (EQUAL C D)) E G))"),
        ("a-b-c + d·e/2", "(PLUS (DIFFERENCE (DIFFERENCE A B) C) (QUOTIENT (TIMES D E) 2))"),
        ("[a + b] * -c <= d", "(NOT (GREATERP (TIMES (PLUS A B) (MINUS C)) D))"),
        ("[x<0->-x;A->B]", "(COND ((LESSP X 0) (MINUS X)) ((QUOTE A) (QUOTE B)))"),
        (
            "prog[[u]; A u := v: = 1; B: [u → go[A]]; C]",
            "(PROG (U) A (SETQ U (SETQ V 1)) B (COND (U (GO A))) C)",
        ),
        ("select[x; [A → y]; (1 Z); z]", "(SELECT X ((QUOTE A) Y) (1 Z) Z)"),
        ("csetq[K; tempus-fugit[]]", "(CSETQ K (TEMPUS-FUGIT))"),
        ("# one\n* two\n; three\ng[x; ;; four\n y]; h[]", "(G X Y) (H)"),
        ("g[x] = x\n[p → q]\n-1", "(DEFINE ((G (LAMBDA (X) X)))) (COND (P Q)) -1"),
        ("g[x]\n  = h\n  [x]\n  - 1", "(DEFINE ((G (LAMBDA (X) (DIFFERENCE (H X) 1)))))"),
        ("prog[[]; u := x\n[u → v\nw → y]]", "(PROG () (SETQ U X) (COND (U V) (W Y)))"),
    ] {
        assert_eq!(translated(text), deck);
    }
}

#[test]
fn the_manuals_examples_have_the_manuals_values() {
    check(
        "--top mexpr",
        "cons[A; B] => (A . B)
        cadadr[(A (B C) D)] = C => *T*
        λ[[x; y]; y·y + x][3; 4] => 19
        first[x] = [atom[x] → x; T → first[car[x]]] => (FIRST)
        first[((A. B). C)] => A
        hcf[x; y] = [x > y → hcf[y; x]; remainder[y; x] = 0 → x; T → hcf[remainder[y; x]; x]] => (HCF)
        hcf[42; 30] => 6
        maplist[(A B); λ[[j]; cons[car[j]; X]]] => ((A . X) (B . X))",
    );
}

#[test]
fn f_and_t_can_be_variables_and_a_defined_function_an_argument() {
    check(
        "--top mexpr",
        "f[x] = x + 1 => (F)
        twice[f; t] = f[f[t]] => (TWICE)
        double[n] = 2 * n => (DOUBLE)
        twice[double; f[2]] => 12
        twice[f; 1] => 3
        free[] = t => (FREE)
        λ[[t]; list[free[]; T; F]][7] => (7 *T* NIL)
        cset[FREE; 8] => (8)
        free => 8",
    );
    check("--top mexpr", "[f → 1; t → nil] => NIL");
}

#[test]
fn no_name_is_taken_for_a_control_card() {
    let text = "stop\nfin\nprog[[]; go[STOP]; print[A]; STOP return[STOP]; FIN]\ntest";
    assert_eq!(run(text, "--top mexpr").output, "ERROR A 8\nERROR A 8\nSTOP\nERROR A 8\n");
    let stops = format!("length[({})]", "STOP ".repeat(2000));
    assert_eq!(run(&stops, "--top mexpr").output, "2000\n");
}

#[test]
fn a_librarys_strings_are_constants() {
    for (library, string) in
        [("lisp2", "#a; '#]#"), ("streams", "'a; '']'"), ("interlisp", "\"a; %\"]\"")]
    {
        let outcome =
            run(&format!("null[stringp[{string}]]"), &format!("--top mexpr --with {library}"));
        assert_eq!((outcome.output.as_str(), outcome.status), ("NIL\n", 0), "{}", outcome.log);
    }
}

#[test]
fn a_fault_has_its_place_in_the_text_and_the_items_before_it_run() {
    for (text, code, place, says) in [
        ("g[x] = [x → car[x];\n  T → x", "R 4", "2:8", "never closed"),
        ("car[x]]", "R 1", "2:7", "nothing to close"),
        ("cons[A, B]", "R 3", "2:7", "separated by `;`"),
        ("car[(A B]", "R 1", "2:5", "never closed"),
        ("car[(A . )]", "R 2", "2:8", "nothing comes after"),
        ("[null[x] → x; y]", "R 1", "2:16", "T → value"),
        ("g[x] = (x + 1) * 2", "R 1", "2:8", "brackets group"),
        ("CAR[x]", "R 1", "2:1", "car[...]"),
        ("prog[[]; PRINT[x]]", "R 1", "2:10", "print[...]"),
        ("my-last[x] = x", "R 3", "2:3", "hyphen"),
        ("1 < 2 < 3", "R 1", "2:7", "`∧`"),
        ("car[x] := 1", "R 1", "2:1", "only a variable"),
        ("print[A] ?", "R 3", "2:10", "no meaning"),
        ("λ[[x]; x + y][1]", "A 8", "2:12", "lower case is a variable"),
        ("[T → 1 + car[(A)]]", "I 3", "2:8", "A is not a number"),
        ("maplist[(A); car]", "A 8", "2:14", "function[car]"),
    ] {
        let outcome = run(&format!("car[(A)]\n{text}"), "--top mexpr");
        assert_eq!(outcome.output, format!("A\nERROR {code}\n"), "{text}");
        assert_has(&outcome.log, &format!("deck:{place}\n"));
        assert_has(&outcome.log, says);
    }
}

#[test]
fn depth_is_limited_except_in_constants() {
    let depth = 100_000;
    for text in ["[", "~", "label[g;", "1-"].map(|opening| opening.repeat(depth)) {
        assert_has(&run(&text, "--top mexpr").log, "more than 200 deep");
    }
    let constant = format!("length[{}{}]", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(run(&constant, "--top mexpr").output, "1\n");
}

#[test]
fn any_text_is_translated_or_refused_and_its_deck_does_what_it_does() {
    let pieces = [
        "[",
        "]",
        "]",
        ";",
        "→",
        "λ",
        "x",
        "f",
        "g[",
        "prog[[x];",
        "A",
        "(",
        ")",
        "=",
        ":=",
        "-",
        "1",
        "\n",
        " ",
        "~",
        "$$",
        "é",
        "label[",
    ];
    let mut random = fastrand::Rng::with_seed(1962);
    let folder = Folder::with(&[]);
    let mut whole = 0;
    for _ in 0..600 {
        let text: String =
            (0..random.usize(1..9)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let outcome = run(&text, "--top mexpr --max-steps 100 --ispace 65536");
        if !outcome.output.contains("ERROR R") {
            let deck = folder.ispace_fed("translate -", &text).output;
            assert_eq!(run(&deck, "--max-steps 100").output, outcome.output, "{text}");
            whole += 1;
        }
    }
    assert!(whole > 20);
}

#[test]
fn every_command_takes_a_file_named_mx() {
    let folder = Folder::with(&[
        ("jobs/a.mx", "load[x] = cons[x; x]\nload[A]\n"),
        ("job.jcl", "LOAD LISP\nAS 5,JOBS:A.MX\nSTART\n"),
        ("bad.mx", "g[x] =\n  cons[x]\n"),
    ]);
    assert_has(&folder.ispace("submit jobs/a.mx").output, "(A . A)");
    assert_has(&folder.ispace("submit job.jcl").output, "(A . A)");
    assert_has(&folder.ispace("dump source jobs/a.mx").output, "(LOAD (QUOTE A))");
    assert_eq!(folder.ispace("regress --accept").status, 0);
    assert_has(&folder.ispace("regress").output, "1 passed");
    assert_eq!(folder.ispace("report jobs/a.mx -o page.html").status, 0);
    assert_has(&folder.ispace("check bad.mx").log, "bad.mx:2:3");
    let typed =
        folder.ispace_fed("console jobs/a.mx --top mexpr", "g[x] =\n[x → 1;\nT → 2]\ng[load[A]]\n");
    assert_eq!(typed.output, "(LOAD)\n(A . A)\n(G)\n1\n");
    let refused = folder.ispace_fed("translate -", "car[x]\ncar[");
    assert_eq!((refused.status, refused.output.as_str()), (1, ""));
}

#[test]
fn m_expressions_that_are_read_as_lisp_get_a_hint() {
    for text in ["cons[A;B]", "; last\nlast [x] = [null[cdr[x]] -> car[x];\n T -> x]"] {
        assert_has(&run(text, "").log, "--top mexpr");
    }
    assert!(!run("CONS[A]", "--with interlisp").log.contains("mexpr"));
}

#[test]
fn the_shipped_evaluator_evaluates() {
    let output = run(&read("jobs/evalquote.mx"), "--top mexpr").output;
    assert!(output.ends_with("(A C D)\n(C B A)\n(T NIL)\n"), "{output}");
}
