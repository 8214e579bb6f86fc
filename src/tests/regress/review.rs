//! `--accept` and `--review`.

use super::accepted;
use crate::support::assert_has;

#[test]
fn accepting_says_what_has_changed() {
    let folder = accepted(&[("jobs/a.lsp", "CAR ((A))")]);
    folder.write("jobs/a.lsp", "CRA ((A))");
    folder.write("jobs/b.lsp", "CRA ((A))");
    assert_eq!(
        folder.ispace("regress --accept --csv r.csv").output,
        "accepted  jobs/a.lsp: changed listing; console log; exit status; tokens; tree \
         (the status was 0, and is 1)\n\
         accepted  jobs/b.lsp: a new snapshot, with exit status 1\n\
         0 passed, 0 failed, 2 accepted\n"
    );
    assert_has(&folder.text("r.csv"), "jobs/a.lsp,accepted,listing; console log;");
}

#[test]
fn a_review_asks_about_each_difference_in_turn() {
    let names = ["a", "b", "c", "d", "e"].map(|name| format!("jobs/{name}.lsp"));
    let folder = accepted(&names.each_ref().map(|name| (name.as_str(), "CAR ((OLD))")));
    names[1..].iter().for_each(|name| folder.write(name, "CAR ((NEW))"));
    folder.write("jobs/f.lsp", "CAR ((FIRST))");

    let ran = folder.ispace_fed("regress --review", "r\nwhat?\nA\ns\nq\na\n");
    let verdicts =
        ran.output.lines().filter(|line| line.contains("jobs/") && !line.starts_with("REVIEW"));
    let verdicts: Vec<_> = verdicts.filter_map(|line| line.split(' ').next()).collect();
    assert_eq!(verdicts, ["ok", "rejected", "accepted", "skipped", "skipped", "FAILED"]);
    assert_has(&ran.output, "\n-OLD\n+NEW\n");
    assert!(ran.status == 1 && ran.output.ends_with("1 passed, 4 failed, 1 accepted\n"));

    assert_has(&folder.ispace("regress --review").output, "2 passed, 4 failed\n");
    let ran = folder.ispace_fed("regress --review", "a\na\na\na\n");
    assert_has(&ran.output, "\n+FIRST\n");
    assert_eq!((ran.status, folder.ispace("regress").status), (0, 0));
}
