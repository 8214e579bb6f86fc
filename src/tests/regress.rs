//! `ispace regress`, and the snapshots of the shipped jobs.

use crate::support::{Folder, assert_has, project};

fn accepted(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::with(files);
    assert_eq!(folder.ispace("regress --accept").status, 0);
    folder
}

/// insta checks the very files that `regress` does, so `cargo insta review` works on them.
#[test]
fn each_shipped_job_matches_its_snapshot() {
    let folder = Folder::with(&[]);
    folder.copy_in("jobs");
    let report = folder.ispace("regress").output;
    let decks = report
        .lines()
        .filter_map(|line| Some(line.strip_prefix("FAILED")?.split_once(':')?.0.trim()));
    let mut settings = insta::Settings::new();
    settings.set_snapshot_path(project("snapshots"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_description("ispace regress, format 1");
    let _scope = settings.bind_to_scope();
    let compare = |deck: &str| {
        let transcript = folder.ispace(&format!("regress --show {deck}")).output;
        insta::assert_snapshot!(deck.replace('/', "__"), transcript, deck);
    };
    assert!(decks.map(compare).count() >= 10);
}

#[test]
fn and_regress_agrees() {
    let folder = Folder::with(&[]);
    folder.copy_in("jobs");
    folder.copy_in("snapshots");
    let ran = folder.ispace("regress");
    assert!(ran.status == 0 && ran.output.ends_with(" passed, 0 failed\n"), "{}", ran.output);
}

#[test]
fn changing_one_atom_fails_with_that_line_in_the_difference() {
    let folder = accepted(&[("jobs/a.lsp", "CAR ((APPLE B))\nCDR ((C D))")]);
    assert_eq!(folder.ispace("regress").output, "ok        jobs/a.lsp\n1 passed, 0 failed\n");
    folder.write("jobs/a.lsp", "CAR ((GRAPE B))\nCDR ((C D))");
    let ran = folder.ispace("regress");
    assert_eq!(ran.status, 1);
    for part in [
        "\n-((APPLE B))\n+((GRAPE B))\n",
        "\n-APPLE\n+GRAPE\n",
        "==== tokens",
        "0 passed, 1 failed",
    ] {
        assert_has(&ran.output, part);
    }
}

#[test]
fn a_missing_snapshot_fails_and_an_orphan_is_reported() {
    let folder = accepted(&[("jobs/old.lsp", "CAR ((A))")]);
    std::fs::rename(folder.path("jobs/old.lsp"), folder.path("jobs/new.lsp")).unwrap();
    let ran = folder.ispace("regress");
    assert_eq!(ran.status, 1);
    assert_has(&ran.output, "jobs/new.lsp: its snapshot is missing");
    assert_has(&ran.output, "ORPHANED  snapshots/jobs__old.lsp.snap");
}

#[test]
fn a_job_runs_in_a_scratch_copy_with_a_fixed_clock_and_its_files_are_compared() {
    let job = "DELETE OLD\nLOAD LISP\nAS 5,P;AS 7,CARDS\nSTART";
    let folder = accepted(&[
        ("jobs/a.jcl", job),
        ("jobs/P", "PUNCH (ONE) TEMPUS-FUGIT ()"),
        ("jobs/OLD", ""),
    ]);
    assert!(folder.has("jobs/OLD") && !folder.has("jobs/CARDS"));
    for part in
        ["THE TIME IS 0 MS", "==== file CARDS\nONE\n", "==== file OLD\n(deleted)", "TASK     0"]
    {
        assert_has(&folder.text("snapshots/jobs__a.jcl.snap"), part);
    }
}

#[test]
fn decks_of_one_name_do_not_collide_and_benchmarks_are_left_out() {
    let decks = ["jobs/x/a.lsp", "jobs/y/a.lsp", "jobs/x__a.lsp", "jobs/bench/a.lsp"];
    let folder = Folder::with(&[]);
    (1..).zip(decks).for_each(|(number, deck)| folder.write(deck, format!("ADD1 ({number})")));
    assert_has(&folder.ispace("regress --accept --snapshots kept").output, "3 accepted");
    assert_has(&folder.ispace("regress --snapshots kept").output, "3 passed, 0 failed");
    assert_eq!(folder.ispace("regress ./jobs/y/../x/a.lsp --snapshots kept").status, 0);
}

#[test]
fn a_runaway_job_fails_and_is_never_accepted() {
    let folder = Folder::with(&[("jobs/a.lsp", "(PROG () A (GO A))")]);
    let ran = folder.ispace("regress --accept --timeout 0.1");
    assert_eq!((ran.status, folder.has("snapshots")), (1, false));
    assert_has(&ran.output, "time limit");
}

#[test]
fn the_stored_sample_of_format_1_still_passes() {
    let folder = Folder::with(&[]);
    folder.copy_in("fixtures/formats/regress-1");
    let ran = folder.ispace(
        "regress fixtures/formats/regress-1/jobs --snapshots fixtures/formats/regress-1/snapshots",
    );
    assert_has(&ran.output, "1 passed, 0 failed\n");
}
