//! A run must not pass when decks did not run.

use super::accepted;
use crate::support::{assert_has, rows};

#[test]
fn hidden_files_are_no_decks_and_misnamed_ones_are_named() {
    let files = ["jobs/a.lsp", "jobs/._a.lsp", "jobs/b.lisp", "jobs/c.lsp.txt", "jobs/notes.txt"];
    let folder = accepted(&files.map(|name| (name, "CAR ((A))")));
    let ran = folder.ispace("regress");
    assert!(ran.status == 0 && ran.output.ends_with("\n1 passed, 0 failed\n"), "{}", ran.output);
    let is_named = files.map(|name| ran.output.contains(name));
    assert_eq!(is_named, [true, false, true, true, false]);
    assert!(!folder.ispace("regress jobs jobs/b.lisp").output.contains("b.lisp was not run"));
}

#[cfg(unix)]
#[test]
fn what_cannot_be_read_is_a_failure_with_a_row() {
    use std::os::unix::fs::PermissionsExt;
    let folder = accepted(&[("jobs/a.lsp", "CAR ((A))"), ("jobs/shut/b.lsp", "CAR ((B))")]);
    std::os::unix::fs::symlink("gone", folder.path("jobs/c.lsp")).unwrap();
    let set_mode =
        |mode| std::fs::set_permissions(folder.path("jobs/shut"), PermissionsExt::from_mode(mode));
    set_mode(0).unwrap();
    // No mode keeps root out.
    let is_shut = std::fs::read_dir(folder.path("jobs/shut")).is_err();
    let ran = folder.ispace("regress --csv r.csv --junit r.xml --unreferenced delete");
    set_mode(0o755).unwrap();

    let failed = rows(&folder.text("r.csv")).into_iter().filter(|row| row[1] == "failed");
    let failed: Vec<_> = failed.map(|row| row[0].clone()).collect();
    assert_eq!(failed, ["jobs/c.lsp", "jobs/shut"][..1 + usize::from(is_shut)]);
    assert_has(&folder.text("r.xml"), "it cannot be read");
    assert!(ran.status == 1 && folder.has("snapshots/jobs__shut__b.lsp.snap"));
}

#[test]
fn an_unreferenced_snapshot_is_named_rejected_or_deleted() {
    const ORPHAN: &str = "snapshots/jobs__b.lsp.snap";
    const FOREIGN: &str = "snapshots/parser__empty.snap";
    let folder = accepted(&[("jobs/a.lsp", "CAR ((A))"), ("jobs/b.lsp", "CAR ((B))")]);
    folder.write(FOREIGN, "---\nsource: src/parser.rs\n---\n()\n");
    // A deck that is only left out of the run still has a use for its snapshot.
    assert_eq!(folder.ispace("regress jobs/a.lsp --unreferenced reject").status, 0);
    std::fs::remove_file(folder.path("jobs/b.lsp")).unwrap();
    assert_eq!(folder.ispace("regress --unreferenced warn").status, 0);
    assert_eq!(folder.ispace("regress --unreferenced reject --csv r.csv").status, 1);
    assert_eq!(rows(&folder.text("r.csv"))[1][..2], [ORPHAN, "failed"]);
    assert!(folder.has(ORPHAN));
    let ran = folder.ispace("regress --unreferenced delete");
    assert_has(&ran.output, "1 passed, 0 failed, 1 orphaned snapshot deleted\n");
    assert_eq!((ran.status, folder.has(ORPHAN), folder.has(FOREIGN)), (0, false, true));
}
