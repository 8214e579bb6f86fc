//! The collector's message and trap (section 28).

use super::{OPTIONS, check};
use crate::support::{assert_has, check_once, run};

const CHURN: &str = "(DEFINE '((WASTE (LAMBDA (X) (LIST X X X X X)))
    (CHURN (LAMBDA (N) (PROG () A (COND ((ZEROP N) (RETURN 'DONE))) (SETQ N (SUB1 (CAR (WASTE N)))) (GO A))))))";

#[test]
fn gcgag_prints_its_message_at_each_collection() {
    check_once(
        OPTIONS,
        r#"(NUMBERP (RECLAIM)) => T
        (LIST (GCGAG "in ") (NULL (RECLAIM)) (NULL (RECLAIM 8))) => in in  | (NIL NIL NIL)
        (LIST (GCGAG '(< . ">")) (NULL (RECLAIM))) => <> | (in  NIL)
        (LIST (GCGAG NIL) (NULL (RECLAIM))) => ((< . >) NIL)"#,
    );
    let output = run(&format!("(GCGAG T) {CHURN} (CHURN 100000)"), OPTIONS).output;
    assert_has(&output, "WORDS RECLAIMED");
}

#[test]
fn reclaim_counts_the_room_for_cells() {
    check(
        "(DEFINE '((ONES (LAMBDA (N) (COND ((ZEROP N) NIL) (T (CONS 1 (ONES (SUB1 N))))))))) => (ONES)
        (PROG (X Y) (ONES 1) (SETQ X (RECLAIM)) (SETQ Y (ONES 500)) (RETURN (DIFFERENCE X (RECLAIM)))) => 500",
    );
}

#[test]
fn storage_accounts_for_ispace() {
    let output =
        run("(LIST 1 2 3) (RECLAIM) (STORAGE)", &format!("{OPTIONS} --ispace 100000")).output;
    let figure = |name: &str| -> u32 {
        output.lines().find_map(|line| line.strip_prefix(name)).unwrap().trim().parse().unwrap()
    };
    let reclaimed: u32 = output.lines().nth(1).unwrap().parse().unwrap();
    assert_eq!([figure("WORDS OF ISPACE"), figure("COLLECTIONS")], [100_000, 1]);
    assert!(figure("WORDS FREE").abs_diff(2 * reclaimed) < 100 && output.ends_with("\nNIL\n"));
}

#[test]
fn gctrp_interrupts_the_next_call_when_the_free_cells_fall_to_its_number() {
    check(
        "(DEFINE '((INTERRUPT (LAMBDA (FN ARGS CAUSE) (PROG2 (PRINT (LIST FN (LENGTH ARGS) CAUSE)) (APPLY FN ARGS))))
            (GROW (LAMBDA (L N) (COND ((ZEROP N) (LENGTH L)) (T (GROW (CONS N L) (SUB1 N)))))))) => (INTERRUPT GROW)
        (LIST (GCTRP (DIFFERENCE (RECLAIM) 50)) (GROW NIL 20) (GROW NIL 200) (MINUSP (GCTRP -1))) => (GROW 2 3) | (-1 20 200 NIL)
        (LIST (GROW NIL 200) (GCTRP -1)) => (200 -1)
        (GCTRP NIL) => ERROR E 10",
    );
}

#[test]
fn the_trap_springs_once_for_each_fall_and_outlives_a_test_packet() {
    let count = "(CSETQ TRAPS 0) (DEFINE '((INTERRUPT (LAMBDA (FN ARGS CAUSE) (PROG2 (CSETQ TRAPS (ADD1 TRAPS)) (APPLY FN ARGS))))))";
    let deck = format!(
        "SET\n{CHURN} {count} (GCTRP 1000)\nSTOP\nTEST\n(GCTRP -1)\nSTOP\nTEST\n(CHURN 100000) TRAPS\nSTOP\n"
    );
    let output = run(&deck, &format!("{OPTIONS} --ispace 200000")).output;
    // 500,000 conses, in room for about 50,000.
    let traps: u32 = output.lines().last().unwrap().parse().unwrap();
    assert!((8..=11).contains(&traps), "{output}");
}

#[test]
fn an_undefined_interrupt_warns_and_goes_on() {
    let outcome = run(&format!("{CHURN} (GCTRP (DIFFERENCE (RECLAIM) 100)) (CHURN 100)"), OPTIONS);
    assert!(outcome.output.ends_with("DONE\n") && outcome.status == 0);
    assert_has(&outcome.log, "define INTERRUPT");
}
