//! No job loses work in silence: who may write a file, full disks, closed pipes and lost commands.

use crate::support::{Folder, Ran, assert_has, rows};

const DATA: &str = "(PRECIOUS)\n";

fn submitted(job: &str, files: &[(&str, &str)]) -> (Folder, Ran) {
    let job = format!("LOAD LISP\n{job}");
    let folder =
        Folder::with(&[&[("j.jcl", &*job), ("P", "CAR ((A))\n"), ("DATA", DATA)], files].concat());
    let ran = folder.ispace("submit j.jcl");
    (folder, ran)
}

#[test]
fn a_file_that_a_unit_has_for_reading_only_is_not_written() {
    for job in [
        "AS 1,DATA,SRO;AS 6,DATA;AS 5,P;START",
        "AS 6,DATA;AS 1,DATA,SRO;AS 5,P;START",
        "AS 1,DATA,ERO;AS 2,DATA,SWO",
        "AS 1,DATA,SRO;AS 5,P;START ,--assign 7=DATA",
        "AS 1,DATA,SRO;AS 2,DATA;AS 5,CR:;START\nMPRINT (2 X)",
    ] {
        let (folder, ran) = submitted(job, &[]);
        assert!(ran.status > 0 && folder.text("DATA") == DATA, "{job}");
        assert_has(&ran.log, "unit 1 has it for reading only");
    }
    let job = "AS 1,DATA,SRO;AS 2,DATA;AS 5,CR:;ST ,--values\nMREAD (1) MREAD (2)\n/*\n\
        CLOSE 1;ST\nMPRINT (2 X)";
    let (folder, ran) = submitted(job, &[]);
    assert!(ran.status == 0 && ran.output.starts_with(&DATA.repeat(2)), "{ran:?}");
    assert_eq!(folder.text("DATA"), format!("{DATA}X\n"));
}

#[test]
fn a_called_deck_is_not_written_while_it_runs() {
    for called in ["AS 6,@0;AS 5,P;START", "AS 1,@0;AS 5,CR:;START\nMPRINT (1 X)", "XDELETE @0"] {
        let (folder, ran) = submitted("CALLED", &[("CALLED", called)]);
        assert_eq!(folder.text("CALLED"), called);
        assert_has(&ran.log, "would overwrite the source");
    }
    let (folder, ran) = submitted("CALLED\nDELETE CALLED", &[("CALLED", "$WRITE IN")]);
    assert_eq!((ran.status, folder.has("CALLED")), (0, false));
}

#[test]
fn one_unit_at_a_time_writes_a_file() {
    let job = "AS 1,DATA;AS 2,DATA;AS 5,CR:;ST ,--values\nMPRINT (1 FIRST) MPRINT (2 X) MPRINT (1 SECOND)";
    let (folder, ran) = submitted(job, &[]);
    assert_eq!(
        [ran.output, folder.text("DATA.new1")],
        ["FIRST\nERROR U 1\nSECOND\n", "FIRST\nSECOND\n"]
    );
    assert_has(&ran.log, "unit 1 is writing it");

    let (folder, _) =
        submitted("AS 6,DATA;AS 7,DATA;AS 5,CR:;ST ,--values\nPUNCH (A) CAR ((B))", &[]);
    assert_eq!(folder.text("DATA"), "A\nA\nB\n");
}

#[test]
fn job_commands_that_start_takes_as_cards_are_pointed_out() {
    let first = "AS 1,CR:;AS 5,READER\nSTART\n(DATA)\n/*\n";
    let files = [("READER", "MREAD (1)"), ("NEXT.jcl", "$WRITE NEXT")];
    for (rest, place, status) in [
        ("AS 5,P\nSTART\n* a comment\nAS 5,READER\nSTART", Some("j.jcl:9:1"), 1),
        ("AS 5,P\nSTART\nNEXT", Some("j.jcl:8:1"), 1),
        ("AS 5,P\nSTART\nAS 5,READER;START\n(MORE)\n/*", Some("j.jcl:8:1"), 0),
        ("AS 5,CR:\nSTART\nTEST\nCAR ((A))\nSTOP\nAS 5,P\nSTART", Some("j.jcl:11:1"), 1),
        ("START\n(ONE)\n(UNREAD)\nT A\nSOME WORDS", None, 0),
        ("START\nSTART", None, 0),
    ] {
        let ran = submitted(&format!("{first}{rest}"), &files).1;
        assert_eq!(ran.status, status, "{rest}\n{}", ran.log);
        assert_eq!(ran.log.contains("was not run"), place.is_some(), "{rest}\n{}", ran.log);
        assert_has(&ran.log, place.unwrap_or_default());
    }
}

#[test]
fn a_read_error_leaves_the_old_image() {
    let folder = Folder::with(&[("good", "CSET (K 1)"), ("ask", "EVAL (K NIL)")]);
    folder.ispace("run good --save-image L.IMG");
    for typo in
        ["CSET (K 2) DEFINE (((G (LAMBDA () 1)))", "CSET (K 2) CAR ((A . B . C))", "CSET (K 2) CAR"]
    {
        let ran = folder.ispace_fed("run - --save-image L.IMG", typo);
        assert_has(&ran.log, "the old image L.IMG is kept");
        assert_eq!(folder.ispace("run ask --values --image L.IMG").output, "1\n");
    }
    // The end of the data, and a slip at the console, lose no part of a program.
    for (command, input, value) in [
        ("run -", "CSET (K 3) READ ()", "3\n"),
        ("console", "CAR ((A . B . C))\nCSET (K 4)\n", "4\n"),
    ] {
        folder.ispace_fed(&format!("{command} --save-image L.IMG"), input);
        assert_eq!(folder.ispace("run ask --values --image L.IMG").output, value);
    }
}

#[test]
fn a_table_file_has_one_heading() {
    let (folder, _) = submitted("AS 5,P;AS 8,TOKENS;AS 9,TREE;START;START;REWIND TREE;START", &[]);
    assert_eq!(rows(&folder.text("TOKENS")).len(), 3 * 6);
    assert_eq!(folder.text("TREE"), ispace::tree(b"CAR ((A))", &[]).output);
}

#[test]
fn build_appends_in_the_files_own_encoding_and_unit_5_sees_it() {
    let job = "AS 5,P\nBUILD P,APPEND\nCDR ((B))\nENDB\nSTART ,--values";
    let (folder, ran) = submitted(job, &[("P", "CAR ((A))\r\n")]);
    assert_eq!([ran.output, folder.text("P")], ["A\nNIL\n", "CAR ((A))\r\nCDR ((B))\r\n"]);
}

#[cfg(unix)]
mod unix {
    use super::*;
    use crate::support::BINARY;
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::process::Command;

    /// What a script writes on standard error. `ispace` in it is the command under test.
    fn shell(folder: &Folder, script: &str) -> String {
        let script = format!("ispace() {{ '{BINARY}' \"$@\"; }}\n{script}");
        let done = Command::new("sh").args(["-c", &script]).current_dir(folder.path("")).output();
        String::from_utf8(done.unwrap().stderr).unwrap()
    }

    #[test]
    fn a_closed_pipe_that_leaves_files_unfinished_is_an_error() {
        let endless = |form: &str| format!("(PROG () A {form} (PRINT 'LINE) (GO A))");
        for (job, program, status) in [
            ("AS 7,CARDS;START", endless("(PUNCH 'CARD)"), 2),
            ("AS 1,DATA;START", endless("(MPRINT 1 'CARD)"), 2),
            ("START ,--save-image IMG", endless(""), 2),
            ("START;AS 7,CARDS;START", endless(""), 2),
            ("AS 1,DATA;START;START;$WRITE DONE", endless(""), 0),
        ] {
            let job = format!("LOAD LISP;AS 5,P;{job}");
            let folder = Folder::with(&[("j.jcl", &job), ("P", &program), ("DATA", DATA)]);
            let log = shell(&folder, "(ispace submit j.jcl; echo status $? >&2) | head -1");
            assert_has(&log, &format!("status {status}"));
            assert_eq!(log.matches("abandoned").count(), usize::from(status > 0), "{job}\n{log}");
        }
    }

    /// A limit on the size of files stands for a full disk.
    #[test]
    fn a_full_disk_leaves_old_files_whole_and_no_half_record() {
        let lines = "A LINE OF SOME LENGTH\n".repeat(10_000);
        let folder = Folder::with(&[
            ("P", "(PROG () A (MPRINT 1 '(A RECORD)) (GO A))"),
            ("append.jcl", &format!("BUILD DATA,APPEND\n{lines}ENDB")),
            ("build.jcl", &format!("BUILD DATA\n{lines}ENDB")),
            ("long.lsp", &"CONS (A B)\n".repeat(2000)),
            ("DATA", DATA),
            ("page.html", DATA),
        ]);
        for command in [
            "submit append.jcl",
            "submit build.jcl",
            "report long.lsp -o page.html",
            "run P --assign 1=MAG1:",
            "run P --assign 1=TEXT",
        ] {
            let script =
                format!("trap '' XFSZ; ulimit -f 101; ispace {command}; echo status $? >&2");
            assert_has(&shell(&folder, &script), "status 2");
        }
        assert_eq!([folder.text("DATA"), folder.text("page.html")], [DATA, DATA]);
        for (file, record) in
            [("MAG1.tap", &b"\n\0\0\0(A RECORD)\n\0\0\0"[..]), ("TEXT", b"(A RECORD)\n")]
        {
            let bytes = folder.bytes(file);
            assert!(!bytes.is_empty() && bytes.chunks(record.len()).all(|each| each == record));
        }
        assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 8, "a draft is left");
    }

    #[test]
    fn a_replaced_file_keeps_its_mode_and_its_links() {
        for command in [
            "run P --save-image LINK",
            "submit allocate.jcl",
            "submit build.jcl",
            "report P -o LINK",
            "regress P --csv LINK",
        ] {
            let folder = Folder::with(&[
                ("P", "CAR ((A))"),
                ("allocate.jcl", "XALLOCATE LINK"),
                ("build.jcl", "BUILD LINK,APPEND\nA\nENDB"),
                ("FILE", if command.contains("allocate") { DATA } else { "" }),
            ]);
            symlink("FILE", folder.path("LINK")).unwrap();
            fs::set_permissions(folder.path("FILE"), fs::Permissions::from_mode(0o600)).unwrap();
            let before = folder.bytes("FILE");
            folder.ispace(command);
            assert!(
                folder.path("LINK").is_symlink() && folder.bytes("FILE") != before,
                "{command}"
            );
            let mode = folder.path("FILE").metadata().unwrap().permissions().mode();
            assert_eq!(mode & 0o777, 0o600, "{command}");
        }
    }
}

/// A large folder's listing is kept from one name to the next.
#[test]
fn a_name_is_found_in_any_case_as_a_large_folder_changes() {
    let names: Vec<_> = (0..200).map(|number| format!("old{number}")).collect();
    let files: Vec<_> = names.iter().map(|name| (name.as_str(), DATA)).collect();
    let job = "ALLOCATE new;RENAME OLD1,moved;DELETE OLD2;DELETE NEW;ALLOCATE Old2;ALLOCATE OLD1\n\
        AS 1,MOVED;AS 2,OLD2;AS 5,CR:;ST ,--values\nMREAD (1) MPRINT (2 X)";
    let (folder, ran) = submitted(job, &files);
    assert!(ran.status == 0 && ran.output.starts_with(DATA), "{ran:?}");
    assert_eq!((folder.text("Old2"), folder.text("OLD1")), ("X\n".into(), "".into()));
    assert!(!folder.has("new"));
}
