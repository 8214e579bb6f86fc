//! The shipped jobs, and the page that lists the library.

use crate::support::{Folder, assert_has, keywords, read};

fn shipped(command: &str) -> String {
    let folder = Folder::with(&[]);
    folder.copy_in("jobs/lisp2");
    let ran = folder.ispace(command);
    assert_eq!(ran.status, 0, "{ran:?}");
    ran.output
}

#[test]
fn a_tape_written_by_one_step_is_positioned_and_read_by_the_next() {
    let read = "2\n(TOTAL 59.75 (so far))\nBOOKS\nBOOKS\n(MARCH 40.0 late)\nNO-MORE\n";
    assert_has(&shipped("submit jobs/lisp2/ledger.jcl"), read);
}

#[test]
fn the_report_has_margins_and_a_footer_on_each_page() {
    let output = shipped("run jobs/lisp2/report.lsp --values");
    let lines: Vec<_> = output.lines().collect();
    let pages: Vec<_> = lines[1..lines.len() - 1].chunks(11).collect();
    assert_eq!(pages.len(), 2);
    for (page, number) in pages.into_iter().zip(1..) {
        assert_eq!([page[0], page[9], page[10].trim()], ["", "", &format!("- PAGE {number} -")]);
        assert!(
            page.iter().all(|line| line.is_empty() || line.starts_with("    ") && line.len() < 50)
        );
    }
}

#[test]
fn a_machine_reads_fixed_fields_and_skips_the_sequence_numbers() {
    let output = shipped("submit jobs/lisp2/fields.jcl");
    assert_has(
        &output,
        "    WING NUT     35 AT      0.40 =  0.1400E+02\n      WASHER  99999 AT  12345.25",
    );
    assert!(!output.contains("PART00"));
}

#[test]
fn a_job_deck_can_leave_a_tape_in_place_for_a_bound_name() {
    let step = |doublets: &str| {
        format!(
            "ASSIGN 5,CR:\nSTART ,--with lisp2 --values --bind LOG=2\nOPEN (LOG TAPE.) {doublets}\n/*\n"
        )
    };
    let write = |word: &str| step(&format!("OUTPUT (LOG) PRINT ({word}) POSITION (LOG WEOF.)"));
    let job = format!(
        "LOAD LISP\nASSIGN 2,MAG1:\n{}{}REWIND MAG1:\nFFILE MAG1:\n{}",
        write("FIRST"),
        write("SECOND"),
        step("INPUT (LOG) READ ()")
    );
    let ran = Folder::with(&[("job.jcl", &job)]).ispace("submit job.jcl");
    assert!(ran.output.ends_with("(LOG TTY)\nTTY\nSECOND\n"), "{ran:?}");
}

#[test]
fn an_image_keeps_the_variables_and_machines_but_no_open_file() {
    let folder = Folder::with(&[]);
    let first = "(SETQ RMG 4) (STARTFSM (READFSM) #A B#) (TOKEN) (OPEN 'F DISC.) (OUTPUT 'F)";
    assert_eq!(folder.ispace_fed("run - --with lisp2 --save-image I", first).status, 0);
    let ran = folder
        .ispace_fed("run - --values --image I", "(LIST (TOKEN) (OPEN 'F CORE.) (PRINT 'ABCD))");
    assert_eq!(ran.output, "ABC\nD\n(B (F TTY) ABCD)\n");
}

#[test]
fn a_job_ends_if_there_is_no_room_for_the_library() {
    let deck = "SET\nARRAY (((FILL (4000) LIST)))\nSTOP\nWITH LISP2\nPRINT (A)";
    let ran = Folder::with(&[]).ispace_fed("run - --values --ispace 16384", deck);
    assert!(ran.output.ends_with("\nERROR GC 2\n") && ran.status == 1, "{ran:?}");
}

#[test]
fn the_page_lists_every_function_and_variable() {
    let page = read("docs/lisp2.md");
    let rows = keywords("lisp2");
    assert!(rows.len() > 100);
    for name in rows.iter().map(|row| &row[2]) {
        assert!(
            [format!("`{name}`"), format!("`({name}")].iter().any(|form| page.contains(form)),
            "{name}"
        );
    }
}
