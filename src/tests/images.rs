//! `--save-image` and `--image`.

use crate::support::{Folder, assert_has, assert_same, project, read};

/// What `fixtures/formats/image.lsp` leaves in memory, seen by a later job.
const QUESTIONS: &str = "FACT (20) EVAL (NUMBERS NIL) GRID (1 2) EVAL ((EQ (CAR TWINS) (CADR TWINS)) NIL)
    EVAL (RING NIL) EVAL ((APPLY TICK NIL) NIL) EVAL ((APPLY TICK NIL) NIL) HEAD ((A B)) GENSYM ()
    EVAL ((LIST NAMELESS (EQ NAMELESS (QUOTE G00001))) NIL) GET ($$/A (B/ COLOUR) EVAL ((CAR 1) NIL)";
const ANSWERS: &str = "2432902008176640000\n(-7 9223372036854775807 1.5 777Q2)\n(HERE)\n*T*\n\
    (A B . ...)\n11\n12\nA\nG00002\n(G00001 NIL)\nRED\n*ATOM*\n";

fn with_image() -> Folder {
    let folder = Folder::with(&[("make", &read("fixtures/formats/image.lsp")), ("ask", QUESTIONS)]);
    assert_eq!(folder.ispace("run make --save-image SAVED").status, 0);
    folder
}

#[test]
fn an_image_keeps_every_kind_of_object_in_an_ispace_of_any_size() {
    let folder = with_image();
    for options in ["", "--ispace 50000 --collect-always", "--with streams"] {
        let ran = folder.ispace(&format!("run ask --values --image SAVED {options}"));
        assert_same(ANSWERS, &ran.output.replace("%L1=(A B . %L1)", "(A B . ...)"), &ran.log);
    }
}

#[test]
fn an_image_can_be_saved_over_the_one_that_was_loaded() {
    let folder = with_image();
    folder.write("tick", "(APPLY TICK NIL)");
    for count in ["11\n", "12\n"] {
        assert_eq!(
            folder.ispace("run tick --values --image SAVED --save-image SAVED").output,
            count
        );
    }
}

#[test]
fn the_stored_sample_of_version_1_loads_whole() {
    let folder = Folder::with(&[("ask", QUESTIONS)]);
    folder.write("OLD", std::fs::read(project("fixtures/formats/version-1.image")).unwrap());
    assert_same(ANSWERS, &folder.ispace("run ask --values --image OLD").output, "");
}

#[test]
fn a_truncated_damaged_foreign_or_later_file_is_refused() {
    let folder = with_image();
    let image = folder.bytes("SAVED");
    let changed = |at: usize| [&image[..at], &[image[at] + 1], &image[at + 1..]].concat();
    for (bytes, why) in [
        (image[..image.len() / 2].to_vec(), "truncated"),
        (image[..15].to_vec(), "truncated"),
        (changed(40), "checksum"),
        (changed(14), "version 257"),
        (b"CAR ((A))".to_vec(), "not an ispace image"),
    ] {
        folder.write("BAD", bytes);
        let ran = folder.ispace("run ask --image BAD");
        assert_eq!((ran.status, ran.output.as_str()), (2, ""));
        assert_has(&ran.log, why);
    }
}

#[test]
fn a_job_that_is_cut_short_leaves_the_old_image() {
    let folder = with_image();
    let image = folder.bytes("SAVED");
    folder.write("spin", "(PROG () A (GO A))");
    assert_has(&folder.ispace("run spin --max-steps 9 --save-image SAVED").log, "not saved");
    assert!(folder.bytes("SAVED") == image);
}

#[test]
fn an_image_loses_nothing_that_a_unit_writes_on_its_file() {
    let job = |steps: &str| format!("LOAD LISP;XALLOCATE SAVED;AS 3,SAVED;AS 5,CR:\n{steps}");
    let during = job("START ,--save-image SAVED\nMPRINT (3 KEPT)\n/*");
    let after = job("START ,--save-image SAVED\nCAR ((A))\n/*\nSTART\nMPRINT (3 LATER)\n/*");
    let folder = Folder::with(&[("during.jcl", &during), ("after.jcl", &after)]);
    assert_has(&folder.ispace("submit during.jcl").log, "unit 3 is writing it");
    assert!(folder.bytes("SAVED") == b"KEPT\n");
    assert_eq!(folder.ispace("submit after.jcl").status, 0);
    assert!(folder.bytes("SAVED") == b"LATER\n");
}
