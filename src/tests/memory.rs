//! ISPACE, its collector, and structure too deep or too circular for a recursive interpreter.

use crate::support::{assert_has, check, check_once, run};

const LISTS: &str = "DEFINE ((
    (DEPTH (LAMBDA (N) (COND ((ZEROP N) 0) (T (ADD1 (DEPTH (SUB1 N)))))))
    (BUILD (LAMBDA (N FN) (PROG (X)
        A (COND ((ZEROP N) (RETURN X))) (SETQ X (FN X)) (SETQ N (SUB1 N)) (GO A))))
    (NEST (LAMBDA (N) (BUILD N (QUOTE (LAMBDA (X) (CONS X NIL))))))
    (RING (LAMBDA (X) (PROG2 (NCONC X X) X)))
    )) => (DEPTH BUILD NEST RING)";

/// A figure that `--stats` gives.
fn statistic(log: &str, name: &str) -> u64 {
    let line = log.lines().find_map(|line| line.strip_prefix(name)).unwrap();
    line.split_whitespace().next().unwrap().parse().unwrap()
}

fn with_lists(doublets: &str) -> String {
    format!("{}\n{doublets}", LISTS.split_once(" => ").unwrap().0)
}

#[test]
fn a_full_ispace_or_push_down_list_names_the_option_and_the_next_doublet_runs() {
    for (doublet, code) in [("NEST (-1)", "GC 2"), ("DEPTH (-1)", "G 2")] {
        let outcome = run(&with_lists(&format!("{doublet} NEST (3)")), "--ispace 100000");
        assert!(outcome.output.ends_with(&format!("ERROR {code}\n(((NIL)))\n")), "{outcome:?}");
        assert_has(&outcome.log, "--ispace");
    }
}

/// An Interdata 8/32 had at most a megabyte.
const MEGABYTE: &str = "--ispace 262144";

#[test]
fn data_or_a_recursion_may_each_have_most_of_ispace_and_one_after_the_other() {
    // A cell is two words, and a frame of DEPTH five. FAR has FREE's variables published.
    let script = "DEFINE (((LONG (LAMBDA (N) (LENGTH (BUILD N '(LAMBDA (X) (CONS N X))))))
            (FREE (LAMBDA (N A) (COND ((ZEROP N) (FAR)) (T (ADD1 (FREE (SUB1 N) A))))))
            (FAR (LAMBDA () (PLUS (LONG 20000) K (LONG 20000) K)))
            )) => (LONG FREE FAR)
        DEPTH (42000) => 42000
        LONG (110000) => 110000
        DEPTH (42000) => 42000
        (LAMBDA () (PLUS (LONG 110000) (DEPTH 42000) (LONG 110000))) () => 262000
        (LAMBDA (K) (FREE 12000 NIL)) (1) => 52002
        LONG (130000) => ERROR GC 2
        DEPTH (42000) => 42000
        DEPTH (52000) => ERROR G 2
        LONG (110000) => 110000";
    check_once(MEGABYTE, &format!("{LISTS}\n{script}"));
}

#[test]
fn a_test_packet_is_undone_although_the_push_down_list_grew_over_its_data() {
    // G leaves holes for the later packets, which would otherwise lie below BIG.
    let deck = "SET\nDEFINE (((SIZE (LAMBDA () (LENGTH (CAR BIG)))))) CSET (BIG (NIL))
        PROG ((G) (SETQ G (NEST 8000)) (RPLACA BIG (BUILD 60000 '(LAMBDA (X) (CONS N X)))))
        RECLAIM ()\nSTOP
        TEST\nCSET (BIG NIL) DEPTH (42000)\nSTOP\nTEST\nSIZE ()\nSTOP";
    let deck = format!("SET\n{}\nSTOP\n{deck}", with_lists(""));
    assert_has(&run(&deck, MEGABYTE).output, "\n42000\n60000\n");
}

#[test]
fn an_error_has_its_place_wherever_its_list_lies() {
    let filler = "(F (LAMBDA (X) (CONS (CAR X) (CDR X))))\n".repeat(400);
    for (before, after, line) in [("", &*filler, 2), (&filler, "", 402), (&filler, &filler, 402)] {
        let deck = format!("DEFINE ((\n{before}(G (LAMBDA () (MISSING)))\n{after}))\nG ()");
        assert_has(&run(&deck, "--ispace 400000").log, &format!("deck:{line}:16\n"));
    }
}

#[test]
fn every_library_starts_in_the_least_ispace() {
    for library in ["lisp2", "streams", "interlisp", "lisp360"] {
        let deck = "(LAMBDA (X) (CONS X X)) (A)";
        let outcome = run(deck, &format!("--with {library} --ispace 16384"));
        assert_eq!((outcome.output.as_str(), outcome.status), ("(A . A)\n", 0), "{library}");
    }
}

#[test]
fn errorset_catches_both() {
    let script = "ERRORSET ((NEST -1) NIL NIL NIL) => NIL
        ERRORSET ((DEPTH -1) NIL NIL NIL) => NIL
        DEPTH (100) => 100";
    check_once("--ispace 100000", &format!("{LISTS}\n{script}"));
}

#[test]
fn recursion_goes_deep_by_any_route() {
    let depth = 250_000;
    let script = format!("DEPTH ({depth}) => {depth}
        DEFINE ((
        (BYEVAL (LAMBDA (N) (COND ((ZEROP N) 0) (T (ADD1 (EVAL (LIST 'BYEVAL (SUB1 N)) NIL))))))
        (BYPROG (LAMBDA (N) (PROG (M) (COND ((ZEROP N) (RETURN 0))) (RETURN (ADD1 (BYPROG (SUB1 N)))))))
        (BYMAP (LAMBDA (N) (COND ((ZEROP N) 0)
            (T (ADD1 (CAR (MAPLIST '(A) (FUNCTION (LAMBDA (X) (BYMAP (SUB1 N)))))))))))
        )) => (BYEVAL BYPROG BYMAP)
        BYEVAL ({depth}) => {depth}
        BYPROG ({depth}) => {depth}
        BYMAP ({depth}) => {depth}
        (LABEL G (LAMBDA (N) (COND ((ZEROP N) 0) (T (ADD1 (G (SUB1 N))))))) ({depth}) => {depth}");
    check_once("", &format!("{LISTS}\n{script}"));
}

#[test]
fn deep_parentheses_are_read_copied_compared_collected_and_printed() {
    let depth = 1_000_000;
    let nest = format!("{}A{}", "(".repeat(depth), ")".repeat(depth));
    let deck = format!("(LAMBDA (X) (COND ((PROG2 (RECLAIM) (EQUAL X (COPY X))) X))) ({nest})");
    assert!(run(&deck, "").output == nest + "\n");
}

#[test]
fn a_deeply_nested_form_is_evaluated() {
    let depth = 100_000;
    let form = format!("{}0{}", "(ADD1 ".repeat(depth), ")".repeat(depth));
    assert_eq!(run(&form, "").output, format!("{depth}\n"));
}

#[test]
fn the_collector_loses_nothing_when_its_mark_stack_overflows() {
    // Each element waits on the mark stack, which has 1/64 of ISPACE, while the list is followed.
    let script = "(LAMBDA () ((LAMBDA (L) (LIST (RECLAIM) (LENGTH (NEST 9000)) (RECLAIM) (EQUAL L (COPY L))
            (LENGTH L) (CAR L) (CAR (REVERSE L))))
          (BUILD 5000 '(LAMBDA (X) (CONS (LIST (LIST N)) X))))) () => (NIL 1 NIL *T* 5000 ((1)) ((5000)))";
    check_once("--ispace 200000", &format!("{LISTS}\n{script}"));
}

#[test]
fn circular_structure_hangs_nothing() {
    let script = "RING ((A B)) => (A B . ...)
        (LAMBDA (X) (RPLACA X X)) ((A B)) => (... B)
        (LAMBDA (X) (LENGTH (RING X))) ((A B)) => ERROR S 2
        (LAMBDA (X) (MEMBER 'Z (RING X))) ((A B)) => ERROR S 2
        (LAMBDA (X) (REVERSE (RING X))) ((A B)) => ERROR S 2
        (LAMBDA (X) (MAP (RING X) 'CAR)) ((A B)) => ERROR S 2
        (LAMBDA (X) (EVAL 'Z (RING X))) (((A . 1))) => ERROR S 2
        (LAMBDA (X Y) (EQUAL (RING X) (RING Y))) ((A B) (A B A B)) => *T*
        (LAMBDA (X Y) (EQUAL (RING X) (RING Y))) ((A B) (A B A)) => NIL
        (LAMBDA (X) (COPY (RING X))) ((A B)) => ERROR GC 2";
    check_once("--ispace 100000", &format!("{LISTS}\n{script}"));
}

#[test]
fn a_list_that_is_only_shared_is_printed_whole() {
    check("", "(LAMBDA (X) (LIST X X)) ((A B)) => ((A B) (A B))");
}

#[test]
fn calls_variables_small_arithmetic_and_loops_allocate_nothing() {
    let deck = "DEFINE (((STEP (LAMBDA (X) (REMAINDER (PLUS (TIMES X 3) K) 1000)))
        (LOOP (LAMBDA (N) (PROG (K S) (SETQ K 7) (SETQ S 0)
            A (COND ((ZEROP N) (RETURN S))) (SETQ S (STEP S)) (SETQ N (SUB1 N)) (GO A))))))";
    let log = |count: u32| run(&format!("{deck} LOOP ({count})"), "--stats --collect-always").log;
    // Under --collect-always every allocation is a collection.
    assert_eq!(statistic(&log(10), "collections"), statistic(&log(100_000), "collections"));
}

#[test]
fn garbage_does_not_pile_up() {
    let count = 200_000;
    let deck = format!(
        "(LAMBDA () (BUILD {count} '(LAMBDA (X) (EVAL (LIST (LIST 'LAMBDA '(Y) 'Y) N) NIL)))) ()"
    );
    let outcome = run(&with_lists(&deck), "--stats --ispace 100000");
    assert!(outcome.output.ends_with("\n1\n"), "{outcome:?}");
    assert!(statistic(&outcome.log, "collections") as usize > 10);
}

#[test]
fn the_high_water_mark_never_understates_the_push_down_list() {
    let deck = "DEFINE (((DOWN (LAMBDA (N) (COND ((ZEROP N) 0) (T (ADD1 (DOWN (SUB1 N)))))))))";
    for depth in [1, 300, 100_000] {
        let log = run(&format!("{deck} DOWN ({depth}) CAR ((A))"), "--stats").log;
        // A frame of DOWN is four words and its argument, and frames claim about 2,048 at a time.
        let words = statistic(&log, "of that, push-down list");
        assert!((5 * depth..5 * depth + 2_100).contains(&words), "{words} at depth {depth}");
    }
}

#[test]
fn a_built_in_without_a_frame_keeps_its_arguments_from_the_collector() {
    check(
        "",
        "(LAMBDA (X) (CONS (LIST X) (APPEND (REVERSE (LIST X 1 2)) (DIVIDE 7 (MAX 2))))) (A) => ((A) 2 1 A 3 1)",
    );
}

/// Only a release build can fail this, by making a call where a handler should jump.
#[test]
fn a_long_loop_takes_no_host_stack() {
    let comparisons = "(COND ((EQUAL L M) (SETQ M M)))".repeat(20);
    let deck = format!(
        "PROG ((N L M) (SETQ N 20000) (SETQ L (LIST 1 2)) (SETQ M (LIST 1 2))
            A (COND ((ZEROP N) (RETURN L))) {comparisons} (SETQ N (SUB1 N)) (GO A))"
    );
    assert_eq!(ispace::run(deck.as_bytes(), &["--values", "--columns=all"]).output, "(1 2)\n");
}
