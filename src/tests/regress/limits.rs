//! The limits on a job's time, steps and output.

use crate::support::{Folder, assert_has};

const SPIN: &str = "(PROG () A (GO A))";
const FLOOD: &str = "PROG (() A (PRINT OBLIST) (GO A))";

#[test]
fn a_job_that_reaches_a_limit_fails_alone_and_is_never_accepted() {
    let started = |options: &str, program: &str| {
        format!("LOAD LISP;AS 5,CR:;AS 7,CARDS;START {options}\n{program}\n/*\n")
    };
    for (job, option, why) in [
        (started("", SPIN), "--timeout 0.1", "time limit of 0.1 s"),
        (started(",--with interlisp", "(DISMISS 1E9)"), "--timeout 0.1", "time limit of 0.1 s"),
        (started("", SPIN), "--max-steps 1000", "limit of 1000 steps"),
        (started("", FLOOD), "--max-output 100K", "output limit of 100 KiB"),
        (started("", &FLOOD.replace("PRINT", "PUNCH")), "--max-output 100K", "output limit"),
        (
            started(",--values", "PROG (() A (PRIN1 'X) (GO A))"),
            "--max-output 100K",
            "output limit",
        ),
    ] {
        let folder = Folder::with(&[("jobs/a.jcl", &job), ("jobs/b.lsp", "CAR ((B))")]);
        let ran = folder.ispace(&format!("regress --accept {option}"));
        assert_has(&ran.output, why);
        assert_has(&ran.output, "0 passed, 1 failed, 1 accepted");
        assert_eq!((ran.status, folder.has("snapshots/jobs__a.jcl.snap")), (1, false));
    }
}

#[test]
fn a_task_that_reaches_a_lower_limit_of_its_own_is_no_failure() {
    let job = format!("LOAD LISP;AS 5,CR:;START ,--max-steps 10\n{SPIN}\n/*\n$WRITE AFTER");
    let folder = Folder::with(&[("jobs/a.jcl", &job)]);
    assert_eq!(folder.ispace("regress --accept --max-steps 1000").status, 0);
    assert_has(&folder.text("snapshots/jobs__a.jcl.snap"), "\nAFTER\n");
}

#[test]
fn submit_stops_a_job_at_its_limits() {
    let job = format!("LOAD LISP;AS 5,CR:;START\n{SPIN}\n/*\nDELETE KEPT");
    let folder = Folder::with(&[("a.jcl", &job), ("b.lsp", "CAR ((B))"), ("KEPT", "")]);
    for (option, value) in [("--max-steps", "1000"), ("--timeout", "0.1")] {
        let ran = folder.ispace(&format!("submit a.jcl b.lsp {option} {value}"));
        assert_has(&ran.log, option);
        assert_has(&ran.output, "\nB\n");
        assert_eq!((ran.status, folder.has("KEPT")), (1, true));
    }
}

#[test]
#[cfg_attr(windows, ignore = "on Windows, time is taken from the clock")]
fn a_job_is_not_charged_for_waiting() {
    let folder = Folder::with(&[("jobs/a.lsp", "WITH INTERLISP\n(DISMISS 1200)")]);
    assert_eq!(folder.ispace("regress --accept --timeout 1").status, 0);
}

#[test]
fn a_job_whose_files_are_too_large_to_hold_fails() {
    let folder = Folder::with(&[("jobs/a.jcl", "BUILD BIG,APPEND\nX\nENDB")]);
    std::fs::File::create(folder.path("jobs/BIG")).unwrap().set_len(300 << 20).unwrap();
    assert_has(&folder.ispace("regress --accept").output, "it reached the output limit of 256 MiB");
}

#[test]
fn a_job_may_have_more_than_its_share_of_output() {
    let folder = Folder::with(&[("jobs/a.jcl", "BUILD BIG,APPEND\nX\nENDB\nDELETE BIG")]);
    folder.write("jobs/BIG", format!("{:1023}\n", "CARD").repeat(5 << 10));
    (0..8).for_each(|n| folder.write(&format!("jobs/{n}.lsp"), "CAR ((A))"));
    assert_has(&folder.ispace("regress --accept --jobs 8").output, "0 failed, 9 accepted");
}

#[cfg(target_os = "linux")]
#[test]
#[cfg_attr(debug_assertions, ignore = "takes minutes without --release")]
fn floods_fit_in_512_mib_however_many_jobs_are_asked_for() {
    let folder = Folder::with(&[("jobs/a.lsp", FLOOD), ("jobs/b.lsp", FLOOD)]);
    (0..30).for_each(|n| folder.write(&format!("jobs/c{n}.lsp"), "CAR ((A))"));
    let script = "ulimit -d 524288; exec $0 regress --accept --timeout 3600 --jobs 24";
    let mut shell = std::process::Command::new("sh");
    let done = shell
        .args(["-c", script, crate::support::BINARY])
        .current_dir(folder.path(""))
        .output()
        .unwrap();
    let report = String::from_utf8_lossy(&done.stdout);
    assert_has(&report, "it reached the output limit of 256 MiB");
    assert_has(&report, "0 passed, 2 failed, 30 accepted");
    assert!(!report.contains("exit status"), "{report}");
}
