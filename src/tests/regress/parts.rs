//! What a snapshot records, and what counts as a change.

use super::accepted;
use crate::support::{Folder, assert_has};

const SNAPSHOT: &str = "snapshots/jobs__a.lsp.snap";

#[test]
fn only_the_chosen_parts_are_compared_and_recorded() {
    let folder = accepted(&[("jobs/a.lsp", "CAR ((A))")]);
    folder.write("jobs/a.lsp", "; A comment.\nCAR ((A))");
    assert_eq!(folder.ispace("regress").status, 1);
    let ran = folder.ispace("regress --parts listing,status");
    assert_eq!(ran.output, "ok        jobs/a.lsp\n1 passed, 0 failed\n");

    assert_eq!(folder.ispace("regress --parts status,listing --accept").status, 0);
    assert!(folder.text(SNAPSHOT).ends_with("==== exit status\n0\n==== parts\nlisting,status\n"));
    assert_eq!(folder.ispace("regress --parts listing").status, 0);
    assert_has(&folder.ispace("regress").output, "`--parts listing,status`");
    assert_eq!(folder.ispace("regress --parts listing,files").status, 1);

    folder.write("jobs/a.lsp", "CAR ((B))");
    assert_eq!(folder.ispace("regress --parts status").status, 0);
    assert_has(&folder.ispace("regress --parts listing").output, "\n-A\n+B\n");
    assert_has(&folder.ispace("regress --accept").output, "a.lsp: changed listing\n");
}

#[test]
fn no_line_of_a_job_becomes_a_heading() {
    let job = |last: &str| format!("$WRITE ==== PART ONE ====\n$WRITE ==== tree\n$WRITE {last}");
    let folder = accepted(&[("jobs/a.jcl", &job("\\==== tree"))]);
    assert_eq!(folder.ispace("regress").status, 0);
    for last in ["==== tree", "OTHER"] {
        folder.write("jobs/a.jcl", job(last));
        assert_has(&folder.ispace("regress --csv r.csv").output, "1 failed");
        assert_has(&folder.text("r.csv"), "failed,console log,");
    }
}

#[test]
fn an_image_counts_by_the_data_in_it() {
    let job = "LOAD LISP;AS 5,P;AS 6,NULL:;START ,--save-image I";
    let digest = |program: &str| {
        let folder = Folder::with(&[("a.jcl", job), ("P", program)]);
        folder.ispace("regress a.jcl --show --parts files").output
    };
    let programs = [
        "CAR ((A))",
        "CSET (K (A B))",
        "CSET (K (A C))",
        "CSET (J (A B))",
        "CSET (K 1.5)",
        "CSET (K (A B)) FLAG ((K) SEEN)",
        "CSET (K (A B)) EVAL ((RPLACD (CDR K) K) NIL)",
        "CSET (BLANK (A B))",
        "DEFINE (((CAR (LAMBDA (X) X))))",
        "ARRAY (((V (2) LIST))) V (SET A 0)",
        "ARRAY (((V (2) LIST))) V (SET A 1)",
    ];
    let digests: std::collections::HashSet<_> = programs.map(digest).into();
    assert_eq!(digests.len(), programs.len(), "{digests:?}");
    let on_tape = Folder::with(&[("a.jcl", &format!("{job}.tap")), ("P", programs[1])]);
    let on_tape = on_tape.ispace("regress a.jcl --show --parts files").output;
    assert_eq!(on_tape.replace("I.tap", "I"), digest(programs[1]));
    // Neither the names that were read, nor the library's own atoms, are data.
    for same in ["CAR ((X Y Z)) CSET (K (A B))", "WITH STREAMS\nCSET (K (A B))"] {
        assert_eq!(digest(same), digest(programs[1]), "{same}");
    }
}

#[test]
fn a_word_that_was_no_keyword_is_still_compared() {
    let sample = "fixtures/formats/regress-1-later";
    let folder = Folder::with(&[]);
    folder.copy_in(sample);
    let deck = format!("{sample}/jobs/keyword.lsp");
    let command = format!("regress {deck} --snapshots {sample}/snapshots --parts tokens,tree");
    assert_eq!(folder.ispace(&command).status, 0);
    folder.write(&deck, folder.text(&deck).replace("ACTIVATE", "ACTIVITY"));
    assert_eq!(folder.ispace(&command).status, 1);
}
