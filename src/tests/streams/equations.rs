//! Each equation of NEXT, WRITE, TEREAD and TERPRI, in the paper's order.

use super::{OPTIONS, check};
use crate::support::check_once;

/// Stream functions that show what they were given.
const SPIES: &str = "(DEFINE ((IN (LAMBDA (R) (LIST (QUOTE RFN) R)))
    (OUT (LAMBDA (X R) (LIST (QUOTE RFN) X R))))) => (IN OUT)";

#[test]
fn a_stream_is_an_ordinary_pair() {
    check(
        "(CAR (CSETQ S (QUOTE %L1=(%L1 • %L1)))) => %L1=(%L1 . %L1)
        (EQ (CDR S) S) => *T*
        (EQ (CAR (NEXT S)) S) => *T*
        (RPLACD S (QUOTE (A B))) => %L1=(%L1 A B)
        (EQ (CDR S) S) => NIL
        (EQ (NEXT S) S) => *T*
        (CAR S) => A
        (NEXT (CONS (QUOTE Z) S)) => (A B)",
    );
}

#[test]
fn next_of_a_list() {
    check(
        "(NEXT (QUOTE (A))) => %L1=(%L1 . %L1)
        (NEXT (QUOTE (A . END))) => %L1=(%L1 . %L1)
        (NEXT (QUOTE (A . 7))) => %L1=(%L1 . %L1)
        (NEXT (QUOTE (A . 'a string'))) => %L1=(%L1 . %L1)
        (NEXT (QUOTE %L1=(A . %L1))) => %L1=(%L1 . %L1)
        (NEXT (QUOTE (X Y . Z))) => (Y . Z)
        (NEXT (QUOTE (X (ANY S-EXP) . <IN NIL NIL>))) => ((ANY S-EXP) . <IN NIL NIL>)
        (NEXT (QUOTE %L1=(X %L1 Y))) => %L1=(%L1 Y)",
    );
}

#[test]
fn next_of_a_slow_stream() {
    check(&format!(
        "{SPIES}
        (NEXT (QUOTE (A . <IN () () ANY>))) => (RFN (A . <IN NIL NIL ANY>))
        (NEXT (QUOTE (1 . <(LAMBDA (S) (RPLACA S 2)) () ()>))) => (2 . <(LAMBDA (S) (RPLACA S 2)) NIL NIL>)
        (NEXT (QUOTE (1 . <(CAR (QUOTE (CAR))) () ()>))) => 1
        (NEXT ((LAMBDA (N) (CONS 1 (VECTOR (FUNCTION (LAMBDA (S) N)) NIL NIL))) 42)) => 42"
    ));
}

#[test]
fn next_of_a_fast_stream() {
    check(&format!(
        "{SPIES}
        (CAR (CSETQ S (QUOTE (Z . <IN <'aB7D' 0 0 3> ()>)))) => (Z . <IN <'aB7D' 0 0 3> NIL>)
        (NEXT S) => (a . <IN <'aB7D' 0 1 3> NIL>)
        (EQ (CAR (NEXT S)) (QUOTE B)) => *T*
        (ADD1 (CAR (NEXT S))) => 8
        (NEXT S) => %L1=(%L1 . <IN <'aB7D' 0 3 3> NIL>)
        (NEXT S) => (RFN %L1=(%L1 . <IN <'aB7D' 0 3 3> NIL>))
        (NEXT (QUOTE (Z . <IN <'' 0 9 3> ()>))) => %L1=(%L1 . <IN <'' 0 9 3> NIL>)"
    ));
}

#[test]
fn the_nearly_empty_stream() {
    check(
        "(DEFINE ((RFN (LAMBDA (S) (RPLACD S S))))) => (RFN)
        (NEXT (QUOTE %L1=(%L1 . <RFN <'AB' 0 2 2> ()>))) => %L1=(%L1 . %L1)",
    );
}

#[test]
fn write_to_a_list() {
    check(
        "(WRITE 1 (QUOTE %L1=(Y . %L1))) => (1)
        (WRITE 1 (QUOTE %L1=(%L1 . %L1))) => (1)
        (WRITE 1 (QUOTE (Y . Z))) => (1 Y . Z)
        (CAR (CSETQ S (LIST 1 2))) => (1 2)
        (EQ (WRITE (LIST 0) S) S) => *T*
        S => ((0) 1 2)
        (NEXT S) => (1 2)",
    );
}

#[test]
fn write_to_slow_and_fast_streams() {
    check(&format!(
        "{SPIES}
        (WRITE 1 (QUOTE (Y . <OUT () ()>))) => (RFN 1 (Y . <OUT NIL NIL>))
        (CAR (CSETQ S (QUOTE (Y . <OUT <%2'' 0 0 2> ()>)))) => (Y . <OUT <%2'' 0 0 2> NIL>)
        (WRITE (QUOTE A) S) => (A . <OUT <%2'A' 0 1 2> NIL>)
        (WRITE (QUOTE AB) S) => (RFN AB (A . <OUT <%2'A' 0 1 2> NIL>))
        (WRITE S S) => (RFN %L1=(A . <OUT <%2'A' 0 1 2> NIL>) %L1)
        (WRITE 5 S) => (5 . <OUT <'A5' 0 2 2> NIL>)
        (WRITE (QUOTE C) S) => (RFN C (5 . <OUT <'A5' 0 2 2> NIL>))"
    ));
}

#[test]
fn teread() {
    check(
        "(TEREAD (QUOTE %L1=(%L1 A B))) => %L1=(%L1 A B)
        (TEREAD (QUOTE %L1=(%L1 . <F <'AB' 0 0 2> ()>))) => %L1=(%L1 . <F <'AB' 0 0 2> NIL>)
        (TEREAD (QUOTE (X . OTHER))) => %L1=(%L1 . %L1)
        (TEREAD (QUOTE %L1=(X . %L1))) => %L1=(%L1 . %L1)
        (TEREAD (QUOTE (X Y . %L1=(%L1 C D)))) => %L1=(%L1 C D)
        (TEREAD (QUOTE (X Y))) => %L1=(%L1 . %L2=(%L2 . %L2))
        (CAR (CSETQ S (QUOTE (Y . <F <'ABC' 0 1 3> ()>)))) => (Y . <F <'ABC' 0 1 3> NIL>)
        (TEREAD (CONS 1 (CONS 2 S))) => %L1=(%L1 . <F <'ABC' 0 3 3> NIL>)
        (EQ (CAR S) S) => *T*
        (TEREAD (QUOTE (X . <F () ()>))) => %L1=(%L1 . <F NIL NIL>)
        (TEREAD (QUOTE (X . <F <'ABC' 0 1 3> ()>))) => %L1=(%L1 . <F <'ABC' 0 3 3> NIL>)",
    );
}

#[test]
fn terpri() {
    check(&format!(
        "{SPIES}
        (TERPRI (QUOTE (Y . OTHER))) => (Y . OTHER)
        (TERPRI (QUOTE %L1=(Y . %L1))) => %L1=(Y . %L1)
        (TERPRI (QUOTE (A B C))) => (A B C)
        (TERPRI (QUOTE (A . %L1=(B . %L1)))) => (A . %L1=(B . %L1))
        (TERPRI (QUOTE (Y . <OUT () ()>))) => (RFN %L1=(Y . <OUT NIL NIL>) %L1)
        (TERPRI (QUOTE (A B . <OUT <'' 0 0 0> ()>))) => (RFN (A . %L1=(B . <OUT <'' 0 0 0> NIL>)) %L1)"
    ));
}

#[test]
fn what_is_no_stream_is_refused() {
    check(
        "(NEXT NIL) => ERROR S 3
        (WRITE 1 2) => ERROR S 3
        (TEREAD 3) => ERROR S 3
        (TERPRI (QUOTE A)) => ERROR S 3
        (NEXT (QUOTE (A . <F NIL>))) => ERROR S 3
        (NEXT (QUOTE (A . <F 5 NIL>))) => ERROR S 3
        (NEXT (QUOTE (A . <F <'A' 0 0> NIL>))) => ERROR S 3
        (NEXT (QUOTE (A . <F <'A' 0 -1 1> NIL>))) => ERROR S 3
        (NEXT (QUOTE (A . <F <X 0 0 1> NIL>))) => ERROR S 3
        (NEXT (QUOTE (A . <F <'A' 0 1 5> NIL>))) => ERROR S 3
        (WRITE 1 (QUOTE (A . <F <'A' 0 1 5> NIL>))) => ERROR S 3
        (WRITE 1 (QUOTE (A . <F <NIL 0 0 5> NIL>))) => ERROR S 3
        (NEXT (QUOTE (A . <NOSUCH NIL NIL>))) => ERROR A 2
        (NEXT (QUOTE (A . <FILEIN NIL NIL>))) => ERROR S 3
        (TEREAD (QUOTE %L1=(A B . %L1))) => ERROR S 2
        (TERPRI (QUOTE %L1=(A B . %L1))) => ERROR S 2",
    );
    let endless_list = "(READ (CONS LPAR (QUOTE %L1=(A B . %L1)))) => ERROR GC 2";
    check_once(&format!("{OPTIONS} --ispace 200000"), endless_list);
}

#[test]
fn long_lists_and_long_chains_take_no_host_stack() {
    let count = 50_000;
    let sum = count + 7;
    check_once(
        OPTIONS,
        &format!("(DEFINE ((PILE (LAMBDA (N S FN) (COND ((ZEROP N) S) (T (PILE (SUB1 N) (FN S) FN)))))
          (PLUSONE (LAMBDA (S) (RPLACA S (ADD1 (CAR (NEXT (ELT (CDR S) 3))))))))) => (PILE PLUSONE)
        (CAR (NEXT (PILE {count} (LIST 0 7)
          (QUOTE (LAMBDA (S) (CONS 0 (VECTOR (QUOTE PLUSONE) NIL NIL S))))))) => {sum}
        (TEREAD (PILE {count} (QUOTE (0 . <F () ()>)) (QUOTE (LAMBDA (S) (CONS 0 S))))) => %L1=(%L1 . <F NIL NIL>)
        (READ (QUOTE %L1=(%L1 . <READ () ()>))) => ERROR G 2"),
    );
}

#[test]
fn terpri_sees_a_long_list_cut_in_the_middle() {
    for length in [300, 3000] {
        let script = format!(
            "(DEFINE ((SEEN (LAMBDA (X S) (QUOTE SEEN)))
                (AFTER (LAMBDA (L N) (PROG () A (COND ((ZEROP N) (RETURN L))) (SETQ L (CDR L)) (SETQ N (SUB1 N)) (GO A)))))) => (SEEN AFTER)
            (PROG (S N BEFORE) (SETQ S (LIST 0)) (SETQ N {length})
              MORE (TERPRI (WRITE N S)) (COND ((NOT (ZEROP (SETQ N (SUB1 N)))) (GO MORE)))
              (SETQ BEFORE (EQ (TERPRI S) S))
              (RPLACD (AFTER S 200) <SEEN NIL NIL>)
              (SETQ N (TERPRI S))
              (RPLACD (AFTER S 100) NIL)
              (RETURN (LIST BEFORE N (EQ (TERPRI S) S)))) => (*T* SEEN *T*)"
        );
        crate::support::check_once(OPTIONS, &script);
    }
}
