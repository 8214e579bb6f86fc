//! OS/32 job decks.

use crate::support::{Folder, Ran, assert_has, assert_same, rows};

const PROGRAMS: [(&str, &str); 2] = [("INPROG", "CAR((A B))\n"), ("BAD", "ERROR (X)\n")];

fn submitted(job: &str, files: &[(&str, &str)]) -> (Folder, Ran) {
    let folder = Folder::with(&[&PROGRAMS, files, &[("job.jcl", job)]].concat());
    let ran = folder.ispace("submit job.jcl");
    (folder, ran)
}

fn submit(job: &str) -> Ran {
    submitted(job, &[]).1
}

#[track_caller]
fn assert_logs(job: &str, files: &[(&str, &str)], expected: &str) {
    assert_same(expected, &submitted(job, files).1.log, job);
}

#[test]
fn the_reports_job_runs() {
    let ran = submit("LOAD LISP\nAS 5,INPROG\nAS 6,PR:\nSTART\n");
    assert_eq!(ran.output, ispace::run(b"CAR((A B))", &[]).output);
    assert_eq!((ran.log.as_str(), ran.status), ("LISP:END OF TASK     0\n", 0));
}

#[test]
fn verbs_may_be_short_in_any_case_and_share_a_line() {
    let ran = submit("* a comment; START\nl .bg,lisp,256; t .bg ;as 5,inprog,sro\nst ,--VALUES");
    assert_eq!((ran.output.as_str(), ran.log.as_str()), ("A\n", ".BG:END OF TASK     0\n"));
}

#[test]
fn each_start_has_a_fresh_ispace_of_the_size_loaded_and_its_own_code() {
    let ran = submit(
        "LOAD LISP,128\nAS 5,CR:\nST ,--values --stats\nCSET (K 1)\n/*\nST ,--values\nEVAL (K NIL)\n/*\n",
    );
    assert_eq!((ran.output.as_str(), ran.status), ("(1)\nERROR A 8\n", 1));
    for part in ["32768 words", "TASK     0\n", "job.jcl:7:7", "TASK     1\n"] {
        assert_has(&ran.log, part);
    }
}

#[test]
fn the_files_of_units_6_to_9_are_created() {
    let job = "LOAD LISP\nAS 5,P;AS 6,LIST;AS 7,CARDS;AS 8,TOKENS.CSV;AS 9,TREE.CSV\nST ,--values";
    let (folder, ran) = submitted(job, &[("P", "PUNCH (A)")]);
    assert_eq!([ran.output, folder.text("LIST"), folder.text("CARDS")], ["", "A\n", "A\n"]);
    assert_eq!(folder.text("TOKENS.CSV"), ispace::tokens(b"PUNCH (A)", &[]).output);
    assert_eq!(folder.text("TREE.CSV"), ispace::tree(b"PUNCH (A)", &[]).output);
    assert_eq!(rows(&folder.text("TOKENS.CSV")).len(), 4);
}

#[test]
fn a_fault_has_its_message_then_an_explanation_with_its_line() {
    for (command, message) in [
        ("AS 5,MISSING", "ASGN-ERR  TYPE=NAME"),
        ("AS 1,../INPROG", "ASGN-ERR  TYPE=PROT"),
        ("AS 1,INPROG,ERW;AS 2,INPROG", "ASGN-ERR  TYPE=PRIV"),
        ("DELETE MISSING", "DELE-ERR  TYPE=NAME"),
        ("AS 1,INPROG;DELETE INPROG", "DELE-ERR  TYPE=PRIV"),
        ("RENAME MISSING,NEW", "RENM-ERR  TYPE=NAME"),
        ("RENAME INPROG,BAD", "RENM-ERR  TYPE=NAME"),
        ("ALLOCATE INPROG", "ALLO-ERR  TYPE=NAME"),
        ("LOAD FORTRAN", "LOAD-ERR  TYPE=NAME"),
        ("TASK OTHER", "TASK-ERR  TYPE=NAME"),
        ("VOLUME MISSING", "VOLN-ERR  TYPE=NAME"),
        ("FFILE INPROG", "POSN-ERR  TYPE=IO"),
    ] {
        let (folder, ran) = submitted(&format!("LOAD LISP\n{command}\n$WRITE UNREACHED"), &[]);
        assert!(ran.log.starts_with(&format!("{message}\nerror: ")), "{command}: {}", ran.log);
        assert!(ran.log.contains("job.jcl:2:") && !ran.log.contains("\nUNREACHED"), "{}", ran.log);
        assert_eq!((ran.status, folder.text("INPROG")), (2, PROGRAMS[0].1.into()));
    }
}

#[test]
fn the_syntax_is_checked_before_anything_runs() {
    for command in
        ["AS 255,A", "AS 5", "AS 5,A,XYZ", "ST ,--bogus", "$ENDC", "$JOB", "BUILD A", "STRAT", "/*"]
    {
        let (folder, ran) = submitted(&format!("DELETE INPROG\n{command}"), &[]);
        assert!(ran.status == 2 && folder.has("INPROG"), "{command}");
        assert_has(&ran.log, "-ERR  ");
        assert_has(&ran.log, "job.jcl:2:");
    }
}

#[test]
fn one_file_cannot_be_both_source_and_listing() {
    for assignments in ["AS 5,INPROG;AS 6,inprog", "AS 6,INPROG;AS 5,INPROG"] {
        let (folder, ran) = submitted(&format!("LOAD LISP\n{assignments}\nSTART"), &[]);
        assert_eq!((ran.status, folder.text("INPROG")), (2, PROGRAMS[0].1.into()));
        assert_has(&ran.log, "overwrite the source");
    }
}

#[test]
fn access_rights_hold() {
    let job = "LOAD LISP\nAS 1,INPROG,SRO;AS 2,BAD,EWO;AS 5,CR:\nST ,--values\nMPRINT (1 A) MREAD (2) MREAD (1)";
    assert_eq!(submit(job).output, "ERROR U 1\nERROR U 1\nCAR\n");
}

#[test]
fn start_needs_unit_5() {
    let ran = submit("LOAD LISP\nAS 5,INPROG\nCLOSE 5\nSTART");
    assert_eq!(ran.status, 2);
    assert_has(&ran.log, "ASSIGN 5,");
}

#[test]
fn files_are_built_allocated_renamed_deleted_and_displayed() {
    let job = "BUILD ONE\na @1 ; b\nENDB\nBU ONE,APPEND\n* c\nENDB\nAL TWO,IN,80\nXAL BAD\nREN TWO,THREE\n\
        DE INPROG\nXDE INPROG,THREE\nLOAD LISP\nAS 3,ONE,SRO\nD L\nCL ALL\nD L\nV SUB\nD F";
    let (folder, ran) = submitted(job, &[("sub/FILE", "12345")]);
    let heading = " LU  ACCESS  FILE\n";
    let printer = "  6  SRW     PR:\n";
    let files = "     BYTES  FILE\n         5  FILE\n";
    assert_same(
        &format!("{heading}  3  SRO     ONE\n{printer}{heading}{printer}{files}"),
        &ran.log,
        "",
    );
    assert_eq!([folder.text("ONE"), folder.text("BAD")], ["a @1 ; b\n* c\n", ""]);
    assert!(!["TWO", "THREE", "INPROG"].iter().any(|name| folder.has(name)));
}

#[test]
fn a_tape_is_positioned_by_records_and_files() {
    let write = |cards: &str| format!("BUILD MAG2:\n{cards}\nENDB\nWF MAG2:\n");
    let tape = write("A1\nA2\nA3") + &write("B1\nB2");
    for (moves, record) in [
        ("REW MAG2:", "A1"),
        ("REW MAG2:,1;FR MAG2:;FR MAG2:", "A3"),
        ("REW MAG2:;FF MAG2:", "B1"),
        ("BF MAG2:;BR MAG2:", "B2"),
        ("BF MAG2:;BF MAG2:;BR MAG2:", "A3"),
    ] {
        let job = format!("LOAD LISP\n{tape}AS 1,MAG2:;AS 5,CR:\n{moves}\nST ,--values\nMREAD (1)");
        assert_eq!(submit(&job).output, format!("{record}\n"), "{moves}");
    }
}

#[test]
fn a_fence_catches_a_fault_or_a_failed_step() {
    for failure in ["AS 5,MISSING", "AS 5,BAD;ST"] {
        let ran = submit(&format!(
            "LOAD LISP\n$JOB\n{failure}\n$WRITE SKIPPED\n$TERMJOB\n$IFE 0\n$WRITE CLEAN\n$ELSE\n$WRITE CAUGHT\n$ENDC"
        ));
        assert!(ran.log.ends_with("\nCAUGHT\n") && !ran.log.contains("\nSKIPPED"), "{}", ran.log);
        assert_eq!(ran.status, 1);
    }
}

#[test]
fn conditions_nest() {
    let job = "$IFX INPROG\n$IFNX BAD\n$WRITE 1\n$ELSE\n$WRITE 2\n$ENDC\n$IFNE 0;$WRITE 3;$ENDC\n$ELSE\n$WRITE 4\n$ENDC";
    assert_logs(job, &[], "2\n");
    assert_logs("$COPY\n$WRITE A\n$NOCOPY\n$WRITE B", &[], "$WRITE A\nA\n$NOCOPY\nB\n");
}

#[test]
fn a_deck_calls_another_with_arguments() {
    let greet =
        "$IFNULL @2;$WRITE @0 @1;$EXIT;$ENDC\n$BUILD OUT\n@2\n$ENDB\n$IFNNULL @3;$CLEAR;$ENDC";
    let job = "GREET A\nGREET ,B\n$WRITE BACK\nGREET ,C,D\n$WRITE UNREACHED";
    let (folder, ran) = submitted(job, &[("greet.jcl", greet)]);
    assert_eq!([ran.log, folder.text("OUT")], ["GREET A\nBACK\n", "C\n"]);
    let log = submit("$WRITE IN\nJOB").log;
    assert!(log.starts_with(&format!("{}CALL-ERR", "IN\n".repeat(9))), "{log}");
}

#[test]
fn decks_run_in_parallel_and_print_in_the_order_given() {
    let turns = 3_000_000;
    let slow = format!(
        "(LAMBDA (N) (PROG () A (SETQ N (SUB1 N)) (COND ((ZEROP N) (RETURN 'SLOW))) (GO A))) ({turns})"
    );
    let folder = Folder::with(&[("slow", &slow), PROGRAMS[0], PROGRAMS[1]]);
    let [serial, parallel] =
        [1, 3].map(|jobs| folder.ispace(&format!("submit slow BAD INPROG --jobs {jobs}")));
    assert_eq!(
        (&parallel.output, &parallel.log, parallel.status),
        (&serial.output, &serial.log, 1)
    );
    assert!(parallel.output.find("\nSLOW") < parallel.output.find("\nERROR A 1"));
}

#[test]
fn run_points_a_job_deck_to_submit() {
    let ran = Folder::with(&[("deck", "LOAD LISP\nAS 5,INPROG\nSTART")]).ispace("run deck");
    assert_eq!(ran.status, 2);
    assert_has(&ran.log, "ispace submit deck");
}

#[test]
fn no_command_or_option_destroys_the_program_or_the_job() {
    const PROGRAM: &str = "MPRINT (1 X)\n";
    for (commands, status) in [
        ("WFILE P", 0),
        ("START ,--save-image P", 2),
        ("START ,--save-image J.JCL", 2),
        ("AS 1,P; START", 1),
        ("AS 1,J.JCL; START", 1),
        ("AS 7,J.JCL", 2),
        ("AS 5,P,ERO\nBUILD P\nENDB", 2),
        ("BUILD J.JCL\nENDB", 2),
        ("AS 6,LIST\nBUILD LIST,APPEND\nENDB", 2),
    ] {
        let job = format!("LOAD LISP\nAS 5,P\n{commands}\n");
        let folder = Folder::with(&[("P", PROGRAM), ("j.jcl", &job)]);
        assert_eq!(folder.ispace("submit j.jcl").status, status, "{commands}");
        assert_eq!((folder.text("P").as_str(), folder.text("j.jcl")), (PROGRAM, job));
    }
    let folder = Folder::with(&[("P", PROGRAM)]);
    let mut command = folder.command("run - --assign 6=P");
    let done = command.stdin(std::fs::File::open(folder.path("P")).unwrap()).output().unwrap();
    assert_eq!((done.status.code(), folder.text("P").as_str()), (Some(2), PROGRAM));
}

#[test]
fn os_32s_short_write_and_load_increment_are_accepted() {
    let ran = submit("$W ONE;$WR TWO\nLOAD LISP,20\nAS 5,INPROG\nSTART ,--values");
    assert_eq!([ran.output, ran.log], ["A\n", "ONE\nTWO\nLISP:END OF TASK     0\n"]);
}

#[test]
fn control_characters_in_a_name_are_shown_and_not_sent() {
    let folder = Folder::with(&[("deck.lsp", "CAR (($$/A\x1b[2J\u{9b}B/))\n$$/C\x1b\u{9b}/ ()")]);
    for command in ["dump source", "run", "run --list-source --values", "regress --show", "submit"]
    {
        let ran = folder.ispace(&format!("{command} deck.lsp"));
        assert_has(&ran.output, "A␛[2J\u{fffd}B");
        assert!(!(ran.output + &ran.log).contains(['\x1b', '\u{9b}']), "{command}");
    }
    // Bare values in a pipe are data.
    assert!(folder.ispace("run --values deck.lsp").output.starts_with("A\x1b[2J\u{9b}B\n"));
}

#[test]
#[cfg_attr(windows, ignore = "on Windows, no name can hold a quotation mark")]
fn quotation_marks_let_a_name_hold_commas_and_semicolons() {
    let folder = Folder::with(&[
        ("Doe, J;1.lsp", "CAR ((DOE))"),
        ("5\"", "CAR ((FIVE))"),
        ("bare.jcl", "LOAD LISP;AS 5,@1,SRO;START ,--values"),
        ("quoted.jcl", "LOAD LISP;AS 5,\"@1\";START ,--values --assign \"6=@1;out\""),
        (
            "a.jcl",
            "BARE \"Doe, J;1.lsp\"; $WRITE \"A; $WRITE B\"\nQUOTED \"Doe, J;1.lsp\"\nBARE 5\"\nBARE \"5\"\"\"",
        ),
    ]);
    let ran = folder.ispace("submit a.jcl");
    assert_eq!((ran.output.as_str(), ran.status), ("DOE\nFIVE\nFIVE\n", 0), "{}", ran.log);
    assert_has(&ran.log, "\n\"A\nB\"\n");
    assert_eq!(folder.text("Doe, J;1.lsp;out"), "DOE\n");
}

#[test]
fn a_parenthesis_in_an_operand_does_not_make_a_job_deck_lisp() {
    let folder = Folder::with(&[("grade.jcl", "LOAD LISP;AS 5,@1;START ,--values")]);
    for name in ["hw(1).lsp", "hw (1).lsp"] {
        folder.write(name, "CAR ((GRADED))");
        folder.write("a.jcl", format!("GRADE {name}"));
        assert_eq!(folder.ispace("submit a.jcl").output, "GRADED\n");
    }
    for lisp in ["CAR ((A))", "CAR((A))", "GENSYM NIL CAR ((A))", "MY DECK (1962)\nTEST\nCAR ((A))"]
    {
        folder.write("a.jcl", lisp);
        assert_has(&folder.ispace("submit a.jcl").output, "VALUE IS..\nA\n");
    }
}
