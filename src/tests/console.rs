//! `ispace console`, from a pipe.

use crate::support::{Folder, Ran, assert_has, assert_same};

fn console(options: &str, input: &str) -> Ran {
    Folder::with(&[]).ispace_fed(&format!("console {options}"), input)
}

#[track_caller]
fn answers(options: &str, input: &str, expected: &str) {
    let ran = console(options, input);
    assert_same(expected, &ran.output, &ran.log);
}

#[test]
fn a_pipe_gets_values_and_no_prompts() {
    let ran = console("", "CONS (A B)\n\n; nothing\n* NOR THIS\n(PLUS 1 2)\ncar ((x))");
    assert_eq!((ran.output.as_str(), ran.log.as_str(), ran.status), ("(A . B)\n3\nX\n", "", 0));
}

#[test]
fn an_input_may_take_several_lines() {
    let input = "CONS\n(A ; not closed )\n\n$$/)/)\n(LAMBDA (X) X)\n(1)\n(PLUS 1\n2) (PLUS 3 4)\n";
    answers("", input, "(A . ))\n1\n3\n7\n");
    answers("--collect-always --ispace 200000", input, "(A . ))\n1\n3\n7\n");
}

#[test]
fn an_error_keeps_the_definitions_and_names_its_line() {
    let input =
        "DEFINE (((BAD (LAMBDA (X)\n  (NONE X))) (GOOD (LAMBDA () 1))))\nBAD (1)\nGOOD ()\n";
    let ran = console("", input);
    assert_eq!((ran.output.as_str(), ran.status), ("(BAD GOOD)\nERROR A 9\n1\n", 1));
    assert_has(&ran.log, "<console>:2:4");
}

#[test]
fn a_faulty_input_swallows_no_other() {
    answers("", "CONS (A B))\nCAR ((C))\n", "(A . B)\nERROR R 1\nC\n");
    answers("", "CAR\n:quit\nCAR ((C))\n", "ERROR R 4\n");
    answers("", "CAR ((C))\nCAR ((", "C\nERROR R 4\n");
}

#[test]
fn each_input_has_the_whole_of_its_limits() {
    let input = "PROG (() L (GO L))\n(LAMBDA (X) X) (1)\n";
    for limit in ["--max-steps 1000", "--timeout 0.5"] {
        let ran = console(limit, input);
        assert!(ran.output.starts_with("ERROR ") && ran.output.ends_with("\n1\n"), "{ran:?}");
    }
}

#[test]
fn read_takes_the_lines_that_follow() {
    answers("", "READ ()\n(A\nB)\nCAR ((C))\n", "(A B)\nC\n");
}

#[test]
fn fin_and_quit_end_the_session() {
    for end in ["FIN", ":q", " :QUIT"] {
        answers("", &format!("CAR ((A))\n{end}\nCAR ((B))\n"), "A\n");
    }
}

#[test]
fn tokens_and_tree_are_those_of_the_last_input() {
    let ran = console("", "CDR ((X))\nCAR((A B))\n\n:help\n:tokens\n:tree\n");
    // The example of the 1977 report.
    for token in ["1030310", "4010000", "6010000", "8010000", "10010000", "11010000", "13010000"] {
        assert_has(&ran.output, &format!(" {token} "));
    }
    assert_has(&ran.output, "├─ CAR\n└─ (1\n   └─ (2\n      ├─ A\n      └─ B\n");
    assert_has(&console("", ":tree\n").log, "nothing has been typed yet");
}

#[test]
fn an_input_is_stepped_among_what_it_prints() {
    let steps =
        "  0 call LAMBDA with ((X . A))\n  1  (PRINT X)\n  2   X = A\nA\n  1  (PRINT X) = A\nA\n";
    // Then the same input again, and then another that is not stepped.
    let input = ":step (LAMBDA (X)\n(PRINT X)) (A)\n:step\n(PLUS 1 2)\n";
    answers("", input, &format!("{steps}{steps}3\n"));
}

#[test]
fn a_long_input_runs_on_when_its_steps_are_no_longer_shown() {
    let count = ":step (PROG (N) (SETQ N 0) A (SETQ N (ADD1 N)) (COND ((LESSP N 999) (GO A))) (RETURN N))\n";
    let output = console("", count).output;
    assert_eq!(output.lines().count(), 1002);
    assert!(output.ends_with("are not shown.\n999\n"));
}

#[test]
fn source_code_and_cells_are_of_a_name_or_of_the_last_input() {
    let define = "DEFINE (((ONE (LAMBDA () 1))\n(TWO (LAMBDA (X)\n(CDR X)))))\n";
    let after = |commands: &str| {
        console("", &format!("{define}{commands}\n")).output.replace("(ONE TWO)\n", "")
    };
    assert_eq!(
        after(":source two"),
        "    2  (TWO (LAMBDA (X)\n       3    4       5 5\n    3  (CDR X)))))\n       5     54321\n"
    );
    assert_eq!(after(":source").lines().count(), 6);
    assert_has(&after(":code two"), ":= CDR of X");
    assert!(after(":code").contains("ONE") && !after("TWO ((A))\n:code").contains("ONE"));
    assert_has(&after("TWO ((A B . C))\n:cells"), " B    C ");
    assert_has(&after(":cells one"), "(LAMBDA NIL 1)");
    for command in [":code car", ":source car", ":cells unknown", ":cells", ":step", ":step :step"]
    {
        let ran = console("", command);
        assert_eq!((ran.output.as_str(), ran.status), ("", 1), "{command}");
    }
}

#[test]
fn help_comes_from_the_keyword_tables() {
    assert_has(&console("", ":help car\n").output, "SUBR of 1 argument; table 1, location 3");
    let ran = console("", ":help nonesuch\n:nonesuch\nCAR ((A))\n");
    assert_eq!((ran.output.as_str(), ran.status), ("A\n", 1));
    assert_has(&ran.log, "NONESUCH is not a built-in");
    assert_has(&ran.log, "there is no command `:nonesuch`");
}

#[test]
fn a_loaded_deck_keeps_its_definitions_and_reads_its_own_data() {
    let deck = "       TEST\nDEFINE (((ONE (LAMBDA () 1))))\nREAD ()\nSTOP)))\nDATA\n       FIN\n";
    let folder = Folder::with(&[("my deck.lsp", deck), ("deck.lsp", deck)]);
    for (arguments, load) in [("console", ":load my deck.lsp\n"), ("console deck.lsp", "")] {
        let ran = folder.ispace_fed(arguments, &format!("{load}ONE ()\nREAD ()\nTYPED\n"));
        assert_same("(ONE)\nDATA\n1\nTYPED\n", &ran.output, &ran.log);
    }
    let ran = folder.ispace_fed("console", ":load absent.lsp\nCAR ((A))\n");
    assert_eq!((ran.output.as_str(), ran.status), ("A\n", 1));
    assert_has(&ran.log, "cannot read absent.lsp");
}

#[test]
fn an_image_carries_one_session_into_the_next() {
    let folder = Folder::with(&[]);
    folder.ispace_fed("console --save-image saved", "DEFINE (((ONE (LAMBDA () 1))))\n");
    assert_eq!(folder.ispace_fed("console --image saved", "ONE ()\n").output, "1\n");
}

#[test]
fn top_says_how_an_input_is_taken() {
    answers("--top forms", "T\n12\n", "*T*\n12\n");
    answers("--top doublets", "(CAR (QUOTE (CDR)))\n((A B))\n", "(B)\n");
}

#[test]
fn a_library_brings_its_own_spellings() {
    answers("--with interlisp", "(CAR (QUOTE ((A\n(B]\n(PLUS 1 2)\n", "(A (B))\n3\n");
    answers("", "WITH STREAMS\nCDR ((')('\nB))\n", "(B)\n");
}

#[cfg(unix)]
#[test]
fn an_interrupt_returns_to_the_prompt() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::Stdio;
    let folder = Folder::with(&[]);
    let mut command = crate::limits::catching(&folder, "console --timeout 60");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut keys = child.stdin.take().unwrap();
    let screen = child.stdout.take().unwrap();
    let mut lines = BufReader::new(screen).lines().map(Result::unwrap);
    writeln!(keys, "DEFINE (((SPIN (LAMBDA () (PROG () L (GO L)))) (ONE (LAMBDA () 1))))").unwrap();
    assert_eq!(lines.next().unwrap(), "(SPIN ONE)");
    for _ in 0..2 {
        // STARTREAD shows the first value before it waits, so the input has begun when that is
        // seen. It takes just one card, whether the interrupt or the card comes first.
        writeln!(keys, "CAR ((READY)) (LAMBDA () (PROG2 (STARTREAD) (SPIN))) ()").unwrap();
        assert_eq!(lines.next().unwrap(), "READY");
        crate::support::send("INT", &child);
        writeln!(keys, ";\nONE ()").unwrap();
        assert!(lines.next().unwrap().starts_with("ERROR "));
        assert_eq!(lines.next().unwrap(), "1");
    }
    drop(keys);
    assert_has(&String::from_utf8_lossy(&child.wait_with_output().unwrap().stderr), "interrupted");
}

#[test]
fn help_shows_a_definition_or_the_hint_for_a_later_name() {
    let definition = "DEFINE (((CADR (LAMBDA (X) (QUOTE $$/a b/)))))\n";
    answers("", &format!("{definition}:help cadr\n"), &format!("(CADR)\n{definition}"));
    assert_has(&console("", ":help defun\n").output, "DEFUN is from later LISP");
    assert_has(&console("--later", ":help if\n").output, "IF comes with --later");
}

#[test]
fn save_writes_a_deck_that_defines_the_same_and_replaces_only_its_own() {
    let folder = Folder::with(&[("mine", "; precious\n"), ("use", "(LIST (F 1) (G A) (M 2))")]);
    let typed = "(DEFUN F (X) (IF X \"a b\" 0))\n:save new\n(DF G (L A) L)\n\
        MACRO (((M (LAMBDA (L) (CADR L)))))\n:save new\n:save mine\n";
    let ran = folder.ispace_fed("console --later --with interlisp", typed);
    assert_has(&ran.output, "3 definitions saved in new");
    assert_has(&ran.log, "mine exists");
    assert_eq!(folder.text("mine"), "; precious\n");
    assert_has(&folder.ispace("run --values --later new use").output, "(a b (A) 2)");
}
