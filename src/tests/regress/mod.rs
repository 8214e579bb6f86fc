//! `ispace regress`, and the snapshots of the shipped jobs.

mod finding;
mod limits;
mod parts;
mod review;

use crate::support::{Folder, assert_has, project, rows};
use quick_xml::events::Event;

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
    let compare = |deck: &str| {
        let transcript = folder.ispace(&format!("regress --show {deck}")).output;
        let format = if transcript.contains("\n(an image") { 3 } else { 1 };
        let mut settings = settings.clone();
        settings.set_description(format!("ispace regress, format {format}"));
        settings.bind(|| insta::assert_snapshot!(deck.replace('/', "__"), transcript, deck));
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
fn a_job_runs_on_an_overlay_with_a_fixed_clock_and_its_files_are_compared() {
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
fn the_stored_samples_still_pass() {
    for (sample, decks) in [
        ("regress-1", 1),
        ("regress-1-errors", 3),
        ("regress-1-later", 3),
        ("regress-2", 1),
        ("regress-3", 1),
    ] {
        let sample = format!("fixtures/formats/{sample}");
        let folder = Folder::with(&[]);
        folder.copy_in(&sample);
        let parts = if sample.ends_with('3') { "--parts listing,status,files" } else { "" };
        let ran =
            folder.ispace(&format!("regress {sample}/jobs --snapshots {sample}/snapshots {parts}"));
        assert_has(&ran.output, &format!("{decks} passed, 0 failed\n"));
    }
}

#[test]
fn our_wording_may_change_but_not_codes_places_or_what_the_job_wrote() {
    let job = "$WRITE BEGIN\nLOAD LISP\nAS 5,CR:\nSTART\nDEFINE (((G (LAMBDA (F) (QOUTE F)))))\nG (1)\n/*";
    let folder = accepted(&[("jobs/a.jcl", job), ("jobs/b.jcl", job)]);
    let files = ["snapshots/jobs__a.jcl.snap", "snapshots/jobs__b.jcl.snap"];
    let snapshots = files.map(|file| folder.text(file));
    let after_edit = |from: &str, to: &str| {
        for (file, snapshot) in files.iter().zip(&snapshots) {
            assert_has(snapshot, from);
            folder.write(file, snapshot.replace(from, to));
        }
        folder.ispace("regress")
    };
    for (from, to) in [
        ("]: QOUTE", "]: they said that QOUTE"),
        ("  = help: did you mean QUOTE?\n", ""),
        ("did you mean QUOTE?", "a hint\n          of two lines"),
        ("BEGIN\n", "BEGIN\nnote: a.jcl:1:1: a remark\nwarning: gone\n --> a.jcl:1:1\n  |\n"),
        ("warning: F", "warning: the name F"),
    ] {
        let ran = after_edit(from, to);
        assert!(ran.status == 0 && ran.output.ends_with("2 passed, 0 failed\n"), "{}", ran.output);
        assert_eq!(ran.output.matches("wording").count(), 1, "{}", ran.output);
    }
    assert_has(&folder.ispace("regress --accept").output, "2 accepted");
    assert_eq!(folder.text(files[0]), snapshots[0]);
    for (from, to) in [
        ("error[A 9]", "error[A 2]"),
        (".jcl:5:26\n", ".jcl:5:27\n"),
        ("BEGIN\n", "BEGUN\n"),
        ("BEGIN\n", "BEGIN\nerror[A 1]: one more\n"),
        ("TASK     1", "TASK     0"),
        ("LISP:END", " AN INDENTED LINE\nLISP:END"),
    ] {
        assert_has(&after_edit(from, to).output, "0 passed, 2 failed");
    }
}

#[test]
fn an_error_that_moves_within_the_data_is_a_difference() {
    let job = "LOAD LISP;AS 1,DATA;AS 5,CR:;START\nMREAD (1)";
    let folder = accepted(&[("jobs/a.jcl", job), ("jobs/DATA", "\n(A . B C)")]);
    folder.write("jobs/DATA", "\n\n(A . B C)");
    assert_has(&folder.ispace("regress").output, "0 passed, 1 failed");
}

#[test]
fn a_warning_that_the_job_itself_writes_counts() {
    let folder = accepted(&[("jobs/a.jcl", "$WRITE warning: LOW INK\n$WRITE DONE")]);
    assert_has(&folder.text("snapshots/jobs__a.jcl.snap"), "format 2");
    assert_eq!(folder.ispace("regress").status, 0);
    for job in ["$WRITE warning: NO INK\n$WRITE DONE", "$WRITE DONE"] {
        folder.write("jobs/a.jcl", job);
        assert_eq!(folder.ispace("regress").status, 1, "{job}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn long_routes_and_names_that_are_not_utf_8_get_snapshots_of_their_own() {
    use std::os::unix::ffi::OsStrExt;
    let folder = Folder::with(&[]);
    let long = "a_folder_with_a_long_name/".repeat(6);
    let middles = [format!("jobs/{long}x/{long}a.lsp"), format!("jobs/{long}y/{long}a.lsp")];
    middles
        .iter()
        .for_each(|deck| folder.write(deck, format!("ADD1 ({})", deck.find('x').unwrap_or(0))));
    let odd = [b"\xe8.lsp", b"\xe9.lsp"]
        .map(|name| folder.path("jobs").join(std::ffi::OsStr::from_bytes(name)));
    (1..).zip(&odd).for_each(|(n, deck)| std::fs::write(deck, format!("ADD1 ({n})")).unwrap());
    assert_has(&folder.ispace("regress --accept").output, "0 failed, 4 accepted\n");
    assert_has(&folder.ispace("regress").output, "4 passed, 0 failed\n");

    // Release 0.1.0 gave this name to the snapshot.
    let snapshot = |name: &str| folder.path(&format!("snapshots/jobs__{name}.lsp.snap"));
    std::fs::rename(snapshot("%E9"), snapshot("\u{fffd}")).unwrap();
    assert_has(&folder.ispace("regress").output, "4 passed, 0 failed\n");

    std::fs::remove_file(&odd[0]).unwrap();
    std::fs::remove_file(folder.path(&middles[0])).unwrap();
    assert_has(&folder.ispace("regress").output, "2 passed, 0 failed, 2 orphaned");
}

#[test]
fn results_are_written_as_csv_and_junit() {
    let folder = accepted(&[("jobs/a.lsp", "CAR ((A))"), ("jobs/b.lsp", "CAR ((B))")]);
    folder.write("jobs/b.lsp", "CAR ((<))");
    folder.write("=c.lsp", "CAR ((C))");
    assert_eq!(folder.ispace("regress jobs =c.lsp --csv r.csv --junit r.xml").status, 1);
    assert!(folder.text("r.csv").starts_with("deck,outcome,parts,seconds,reason\n"));
    let rows = rows(&folder.text("r.csv"));
    assert_eq!(rows[0][..3], ["jobs/a.lsp", "passed", ""]);
    assert_eq!(rows[1][..3], ["jobs/b.lsp", "failed", "listing; tokens; tree"]);
    assert_eq!(rows[2][..3], ["'=c.lsp", "failed", ""]);
    assert!(rows.iter().all(|row| row[3].parse::<f64>().is_ok()));
    for part in [r#"tests="3""#, r#"failures="2""#, r#"<testcase name="jobs/a.lsp""#, "+((&lt;))"] {
        assert_has(&folder.text("r.xml"), part);
    }
    assert_eq!(folder.ispace("regress --csv jobs/a.lsp jobs/b.lsp").status, 2);
    assert_eq!(folder.text("jobs/a.lsp"), "CAR ((A))");
    for files in ["--csv absent/r.csv", "--junit jobs", "--csv r --junit ./r"] {
        let ran = folder.ispace(&format!("regress {files}"));
        assert_eq!((ran.status, ran.output.as_str()), (2, ""), "{files}");
    }
}

#[test]
fn junit_is_well_formed_whatever_a_deck_is_called_and_prints() {
    let folder = accepted(&[("jobs/a&b.jcl", "$WRITE OLD"), ("jobs/c.lsp", "CAR ((C))")]);
    folder.write("jobs/a&b.jcl", "$WRITE ]]></failure>\u{1}\u{ffff}&");
    folder.ispace("regress --junit r.xml");
    let xml = folder.text("r.xml");
    let mut reader = quick_xml::Reader::from_str(&xml);
    let mut elements = Vec::new();
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => elements.push(tag.name().0.to_vec()),
            Event::Eof => break,
            _ => {}
        }
    }
    assert_eq!(elements.join(&b' '), b"testsuites testsuite testcase failure testcase");
    // The schema of Jenkins's xUnit plugin allows only these on `testsuites`.
    assert_has(&xml, r#"<testsuites name="ispace" tests="2" failures="1" errors="0" time=""#);
    assert_has(&xml, r#"name="jobs/a&amp;b.jcl""#);
    assert_has(&xml, "+]]&gt;&lt;/failure&gt;\u{2401}\u{fffd}&amp;");
}

#[test]
fn a_difference_is_a_unified_diff() {
    let lines = |changed: &[usize]| -> String {
        (1..=30)
            .map(|n| format!("$WRITE {n}{}\n", if changed.contains(&n) { "X" } else { "" }))
            .collect()
    };
    let folder = accepted(&[("jobs/a.jcl", &lines(&[]))]);
    folder.write("jobs/a.jcl", lines(&[4, 8, 30]));
    let expected = "==== console log\n@@ -2,9 +2,9 @@\n 2\n 3\n-4\n+4X\n 5\n 6\n 7\n-8\n+8X\n 9\n 10\n\
        @@ -28,3 +28,3 @@\n 28\n 29\n-30\n+30X\n0 passed";
    assert_has(&folder.ispace("regress").output, expected);
}

#[test]
fn a_difference_in_a_long_part_shows_only_what_has_changed() {
    let lines: String = (1..=20_000).map(|n| format!("$WRITE {n}\n")).collect();
    let folder = accepted(&[("jobs/a.jcl", &lines)]);
    let inserted = lines.replace("$WRITE 9\n", "$WRITE NEW\n$WRITE 9\n");
    let hunk = "==== console log\n@@ -7,4 +7,5 @@\n 7\n 8\n+NEW\n 9\n 10\n";
    for (job, after) in
        [(inserted.clone(), ""), (inserted + "$WRITE LAST", "... and more, further on\n")]
    {
        folder.write("jobs/a.jcl", job);
        assert_has(&folder.ispace("regress").output, &format!("{hunk}{after}0 passed"));
    }
}

#[test]
fn decks_in_the_current_folder_are_accepted_side_by_side() {
    let folder = Folder::with(&[]);
    (0..40).for_each(|n| folder.write(&format!("{n}.lsp"), format!("ADD1 ({n})")));
    assert_has(&folder.ispace("regress . --accept --jobs 8").output, "0 failed, 40 accepted\n");
    assert_has(&folder.ispace("regress .").output, "40 passed, 0 failed\n");
}
