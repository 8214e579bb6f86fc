//! Runaway jobs, endless input and output that cannot be written.

#[cfg(unix)]
use crate::support::send;
use crate::support::{Folder, assert_has, run};
use std::io::{Read, Write};
#[cfg(unix)]
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

const RUNAWAY: &str = "DEFINE (((SPIN (LAMBDA () (PROG () A (GO A))))))\n\
    ERRORSET ((SPIN) NIL NIL NIL) PRINT (UNREACHED)";
const CHATTER: &str = "(LAMBDA () (PROG () A (PRINT 'AGAIN) (GO A))) ()";

#[test]
fn a_limit_stops_the_job_with_a_backtrace_and_errorset_cannot_catch_it() {
    for (option, value) in [("--max-steps", "100000"), ("--timeout", "0.05")] {
        let outcome = run(RUNAWAY, &format!("{option} {value}"));
        assert_eq!((outcome.output.as_str(), outcome.status), ("(SPIN)\nERROR T 1\n", 1));
        assert_has(&outcome.log, option);
        assert_has(&outcome.log, "in SPIN");
    }
}

/// A command that takes signals, even if the tests were started with some ignored, as by `nohup`.
#[cfg(unix)]
pub fn catching(folder: &Folder, arguments: &str) -> std::process::Command {
    // A signal that is caught here has its default action in a child.
    static CAUGHT: std::sync::Once = std::sync::Once::new();
    CAUGHT.call_once(|| {
        let always = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(true));
        for signal in [libc::SIGINT, libc::SIGHUP, libc::SIGTERM] {
            signal_hook::flag::register_conditional_default(signal, always.clone()).unwrap();
        }
    });
    folder.command(arguments)
}

/// Sends signals to a command once it has written to its console, as PAUSE does.
#[cfg(unix)]
fn signalled(folder: &Folder, arguments: &str, signals: &str) -> std::process::Output {
    let mut command = catching(folder, arguments);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stderr.as_mut().unwrap().read_exact(&mut [0; 6]).unwrap();
    send(signals, &child);
    child.wait_with_output().unwrap()
}

#[cfg(unix)]
#[test]
fn ctrl_c_stops_the_job_and_keeps_its_output() {
    for (signals, number) in [("INT", 2), ("INT INT", 2), ("TERM", 15), ("HUP", 1)] {
        let folder = Folder::with(&[("deck", &format!("PUNCH (KEPT) PAUSE () {RUNAWAY}"))]);
        let done = signalled(&folder, "run deck --values --assign 7=CARDS", signals);
        assert_eq!((done.status.signal(), folder.text("CARDS").as_str()), (Some(number), "KEPT\n"));
        assert!(done.stdout.starts_with(b"KEPT\n") && done.stdout.ends_with(b"ERROR T 1\n"));
        assert_has(&String::from_utf8_lossy(&done.stderr), "interrupted");
    }
}

#[cfg(unix)]
#[test]
fn a_signal_that_was_ignored_stays_so() {
    let folder = Folder::with(&[("deck", "PAUSE () READ ()")]);
    let script = "trap '' INT HUP TERM; exec \"$0\" run deck --values --assign 5=CON:";
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", script, crate::support::BINARY]).current_dir(folder.path(""));
    shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = shell.spawn().unwrap();
    child.stderr.as_mut().unwrap().read_exact(&mut [0; 6]).unwrap();
    send("INT HUP TERM", &child);
    child.stdin.take().unwrap().write_all(b"ALIVE\n").unwrap();
    let done = child.wait_with_output().unwrap();
    assert!(done.status.success() && done.stdout.ends_with(b"ALIVE\n"), "{done:?}");
}

#[cfg(unix)]
#[test]
fn ctrl_c_abandons_the_rest_of_a_job_deck() {
    let job = format!("LOAD LISP\nAS 5,CR:\nSTART\nPAUSE () {RUNAWAY}\n/*\nDELETE KEPT\n");
    let folder = Folder::with(&[("job.jcl", &job), ("KEPT", "KEPT")]);
    assert_eq!(signalled(&folder, "submit job.jcl", "INT").status.signal(), Some(2));
    assert_eq!(folder.text("KEPT"), "KEPT");
}

#[cfg(unix)]
#[test]
fn an_interrupted_job_is_not_accepted_as_a_snapshot() {
    let folder = Folder::with(&[("jobs/a.lsp", "CAR ((A))"), ("jobs/b.lsp", RUNAWAY)]);
    let mut command = catching(&folder, "regress --accept --jobs 1 --timeout 100");
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0; 8]).unwrap();
    send("INT", &child);
    let done = child.wait_with_output().unwrap();
    assert_eq!(done.status.signal(), Some(2));
    assert_has(&String::from_utf8_lossy(&done.stdout), "0 failed, 1 accepted, 1 skipped");
    assert!(!folder.path("snapshots/jobs__b.lsp.snap").exists());
}

#[test]
fn statistics_count_the_steps_of_the_whole_job() {
    let log = run("PROG (() (GO A) A (GO B) B)", "--stats").log;
    let steps = log.lines().find_map(|line| line.strip_prefix("steps")).unwrap();
    assert_eq!(steps.trim(), "3");
}

#[test]
fn a_closed_pipe_ends_the_job_quietly() {
    let folder = Folder::with(&[("deck", CHATTER)]);
    let mut command = folder.command("run deck");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let done = child.wait_with_output().unwrap();
    assert_eq!((done.status.code(), done.stderr), (Some(0), vec![]));
}

#[test]
fn a_closed_pipe_abandons_job_decks_even_in_parallel() {
    let job = format!("LOAD LISP\nAS 5,CR:\nSTART\n{CHATTER}\n/*\nDELETE KEPT\n");
    let folder = Folder::with(&[("job.jcl", &job), ("KEPT", "KEPT")]);
    let mut command = folder.command("submit job.jcl job.jcl --jobs 2");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let done = child.wait_with_output().unwrap();
    assert_eq!(done.status.code(), Some(2));
    assert_eq!(String::from_utf8_lossy(&done.stderr).matches("job is abandoned").count(), 2);
    assert_eq!(folder.text("KEPT"), "KEPT");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_reported() {
    let folder = Folder::with(&[("long", CHATTER), ("short", "CAR ((A))")]);
    for arguments in ["run long", "run short", "submit short", "dump tokens short"] {
        let full = std::fs::File::create("/dev/full").unwrap();
        let done = folder.command(arguments).stdout(full).output().unwrap();
        assert_eq!(done.status.code(), Some(2), "{arguments}");
        assert_has(&String::from_utf8_lossy(&done.stderr), "No space left");
    }
}

#[test]
fn an_endless_standard_input_is_refused() {
    let folder = Folder::with(&[]);
    let mut child =
        folder.command("run -").stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let cards = "CAR ((A))\n".repeat(10_000);
    while stdin.write_all(cards.as_bytes()).is_ok() {}
    let done = child.wait_with_output().unwrap();
    assert_eq!(done.status.code(), Some(2));
    assert_has(&String::from_utf8_lossy(&done.stderr), "64 MiB");
}

#[test]
fn a_deck_too_large_for_its_ispace_says_so() {
    let outcome = run(&"CAR ((A))\n".repeat(10_000), "--ispace 50000");
    assert_eq!(outcome.output, "ERROR GC 2\n");
    assert_has(&outcome.log, "--ispace");
}

#[test]
fn what_cannot_be_run_at_all_has_status_2() {
    let folder = Folder::with(&[("deck", "CAR ((A))"), ("folder/file", "")]);
    for arguments in
        ["run missing", "run folder", "run deck --ispace 10", "run deck --assign 255=A", "run"]
    {
        let ran = folder.ispace(arguments);
        assert_eq!((ran.status, ran.output.as_str()), (2, ""), "{arguments}");
        assert_has(&ran.log, "error");
    }
}
