//! The miscellaneous functions (section 29).

use super::{INTERLISP, OPTIONS, check};
use crate::support::{Folder, check_once, run};
use std::time::{Duration, Instant, SystemTime};

#[test]
fn alphorder_puts_numbers_before_names_before_lists_before_the_rest() {
    check(
        r#"(DEFINE '((ORDERED (LAMBDA (L) (OR (NULL (CDR L))
            (AND (ALPHORDER (CAR L) (CADR L)) (NOT (ALPHORDER (CADR L) (CAR L))) (ORDERED (CDR L)))))))) => (ORDERED)
        (ORDERED (LIST -3 -2.5 2 10 9007199254740992 9007199254740993 "1" 'A "AB" 'B NIL "a" '(A) (GETREADTABLE))) => T
        (LIST (ALPHORDER 'A "A") (ALPHORDER 1 1.0) (ALPHORDER '(A) '(B))) => (NIL NIL NIL)"#,
    );
}

#[test]
fn copyall_copies_all_but_symbols() {
    check(
        r#"(LENGTH (CSETQ X (LIST 'A "s" 1.5 '(B) (GETREADTABLE) (GETTERMTABLE)))) => 1
        (CAR (CSETQ Y (COPYALL X))) => (A s 1.5 (B) *READTABLE* *TERMINALTABLE*)
        (MAPLIST (PAIR X Y) '(LAMBDA (L) (EQ (CAAR L) (CDAR L)))) => (T NIL NIL NIL NIL NIL)
        (LIST (ARRAY '((OLD (2) LIST))) (OLD 'SET '(P) 1)) => ((OLD) (P))
        (DEFLIST (LIST (LIST 'NEW (COPYALL (GET 'OLD 'SUBR)))) 'SUBR) => (NEW)
        (LIST (NEW 1) (EQ (NEW 1) (OLD 1)) (NEW 'SET 'Q 0) (OLD 0)) => ((P) NIL Q NIL)
        (PROG (Z) (SETQ Z (COPYALL (LIST X X))) (RETURN (EQ (CAR Z) (CADR Z)))) => NIL
        (PROG (C Z) (SETQ C (LIST 1 2)) (SETQ Z (COPYALL (NCONC C C))) (RETURN (LIST (EQ Z C) (EQ Z (CDDR Z))))) => (NIL T)"#,
    );
}

#[test]
fn idate_orders_dates() {
    // The seconds are those that `date -u +%s` gives.
    check(
        r#"(LIST (IDATE "1-JAN-70 00:00:01") (IDATE " 4-Jul-76 12:30:00") (IDATE "04-JULY-1976 12:30:0")) => (1 205331400 205331400)
        (DIFFERENCE (IDATE "1-JAN-00 00:00:00") (IDATE "31-DEC-99 23:59:59")) => 1
        (LIST (IDATE "30-FEB-76 00:00:00") (IDATE "1-JU-76 00:00:00") (IDATE "1-JAN-76") (IDATE '(A))) => (NIL NIL NIL NIL)
        (NUMBERP (IDATE (DATE))) => T"#,
    );
}

#[test]
fn a_fixed_clock_fixes_the_date_and_the_user() {
    check_once(
        &format!("{OPTIONS} --fixed-clock"),
        "(LIST (DISMISS 2) (CLOCK 0) (CLOCK 1) (CLOCK 2) (CLOCK 3)) => (NIL 0 0 0 0)
        (LIST (STRINGP (DATE)) (STRINGP (USERNAME))) => (1-JAN-77 00:00:00 USER)
        (CLOCK 4) => ERROR E 27",
    );
}

#[test]
fn the_clock_and_the_user_are_the_hosts() {
    let folder = Folder::with(&[(
        "deck",
        "(USERNAME) (DISMISS 300) (CLOCK 0) (CLOCK 1) (CLOCK 2) (CLOCK 3) (IDATE (DATE))",
    )]);
    let mut command = folder.command("run deck --values --with interlisp");
    let output =
        String::from_utf8(command.env("USER", "moore").env("TZ", "UTC0").output().unwrap().stdout)
            .unwrap();
    let figures: Vec<i64> = output
        .strip_prefix("moore\nNIL\n")
        .unwrap()
        .lines()
        .map(|line| line.parse().unwrap())
        .collect();
    let [now, began, computing, collecting, date] = figures[..] else { panic!("{output}") };
    let actual = SystemTime::UNIX_EPOCH.elapsed().unwrap().as_millis() as i64;
    assert!((actual - now).abs() < 60_000 && (date * 1000 - now).abs() < 60_000, "{output}");
    assert!(now - began >= 300 && collecting <= computing, "{output}");
}

#[test]
fn a_time_limit_cuts_dismiss_short() {
    let started = Instant::now();
    let outcome = run("(DISMISS 1E9)", &format!("{OPTIONS} --timeout 0.1"));
    assert!(outcome.output == "ERROR T 1\n" && started.elapsed() < Duration::from_secs(60));
}

#[test]
fn logout_ends_the_job_cleanly_even_under_errorset() {
    let folder = Folder::with(&[]);
    let log = INTERLISP.check_in(
        &folder,
        "",
        "(LIST (OUTFILE 'OUT) (PRIN1 'KEPT)) => (T KEPT)\n(ERRORSET '(LOGOUT))\n(PRIN1 'LATE T)",
    );
    assert_eq!([log, folder.text("OUT")], ["", "KEPT"]);
    assert_eq!(run("(LOGOUT)", OPTIONS).status, 0);
}
