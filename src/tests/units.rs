//! Logical units, tapes and the volume.

use crate::support::{Folder, assert_has, project, run};

/// SIMH's layout for the records `ONE` and `(T W O)`, each followed by a mark.
const TAPE: &[u8] = b"\x03\0\0\0ONE\0\x03\0\0\0\0\0\0\0\x07\0\0\0(T W O)\0\x07\0\0\0\0\0\0\0";

#[test]
fn an_unassigned_unit_is_an_error_that_names_the_mend() {
    for (doublet, unit) in [("PUNCH (A)", 7), ("MREAD (200)", 200)] {
        let job = format!("LOAD LISP;AS 5,CR:;START ,--values\n{doublet}");
        let outcome = Folder::with(&[("job", &job)]).ispace("submit job");
        assert_eq!(outcome.output, "ERROR U 1\n");
        assert_has(&outcome.log, &format!("unit {unit} is not assigned"));
        assert_has(&outcome.log, &format!("ASSIGN {unit},"));
    }
}

#[test]
fn a_tape_is_written_in_simh_format() {
    let job = "LO LISP;AS 1,MAG1:;AS 5,CR:\nST\nMPRINT (1 ONE)\n/*\nWF MAG1:\nST\nMPRINT (1 (T W O))\n/*\nWF MAG1:";
    let folder = Folder::with(&[("job", job)]);
    assert_eq!(folder.ispace("submit job").status, 0);
    assert_eq!(folder.bytes("MAG1.tap"), TAPE);
}

#[test]
fn the_stored_sample_tape_is_read() {
    let folder = Folder::with(&[("deck", "MREAD (1) MREAD (1) MREAD (1)")]);
    folder.write("sample.tap", std::fs::read(project("fixtures/formats/simh.tap")).unwrap());
    let ran = folder.ispace("run deck --values --assign 1=sample.tap");
    assert_eq!(ran.output, "ONE\nERROR R 4\n(T W O)\n");
}

#[test]
fn a_damaged_tape_is_an_error_and_stays_as_it_was() {
    let folder = Folder::with(&[("deck", "MREAD (1)")]);
    folder.write("MAG1.tap", &TAPE[..9]);
    let ran = folder.ispace("run deck --values --assign 1=MAG1:");
    assert_eq!((ran.output.as_str(), folder.bytes("MAG1.tap")), ("ERROR U 1\n", TAPE[..9].into()));
    assert_has(&ran.log, "byte 0");
}

#[test]
fn carriage_control_is_rendered_or_kept() {
    let listing = |options: &[&str]| ispace::run(b"EJECT ()", options).output;
    assert_has(&listing(&[]), "\nNIL\n\x0c\n\nEND OF EVALQUOTE, VALUE");
    assert_has(&listing(&["--raw-carriage"]), "\n NIL\n1\n0END OF EVALQUOTE, VALUE");
}

#[test]
fn units_5_and_6_can_be_files() {
    let folder =
        Folder::with(&[("deck", "READ ()"), ("DATA", "(a\r\nb)"), ("OUT", "OLD\nAND LONGER\n")]);
    assert_eq!(folder.ispace("run deck --values --assign 5=DATA --assign 6=OUT").output, "");
    assert_eq!(folder.text("OUT"), "(A B)\n");
}

#[test]
fn no_name_leads_out_of_the_volume() {
    let folder = Folder::with(&[("volume/deck", "PUNCH (A)"), ("outside", "SAFE\n")]);
    #[cfg_attr(not(unix), expect(unused_mut))]
    let mut names = vec![
        "../outside".into(),
        "..:outside".into(),
        folder.path("outside").display().to_string(),
    ];
    #[cfg(unix)]
    for (link, target) in [("link", "../outside"), ("up", "..")] {
        std::os::unix::fs::symlink(target, folder.path(&format!("volume/{link}"))).unwrap();
        names.push(link.replace("up", "up/outside"));
    }
    for name in names {
        assert_eq!(
            folder.ispace(&format!("run volume/deck --assign 7={name}")).status,
            2,
            "{name}"
        );
        assert_eq!(folder.text("outside"), "SAFE\n");
    }
    assert_eq!(folder.ispace("run volume/deck --volume . --assign 7=outside").status, 0);
}

#[test]
fn a_name_is_found_in_any_case_unless_two_files_fit() {
    let folder = Folder::with(&[("deck", "MREAD (1)"), ("Data.txt", "A")]);
    assert_eq!(folder.ispace("run deck --values --assign 1=DATA.TXT").output, "A\n");
    // Some hosts cannot hold both.
    if !folder.has("data.TXT") {
        folder.write("data.TXT", "B");
        assert_has(&folder.ispace("run deck --assign 1=DATA.TXT").log, "Data.txt or data.TXT");
    }
}

#[test]
fn output_never_overwrites_the_deck() {
    let folder = Folder::with(&[("deck", "PUNCH (A)")]);
    for option in ["--assign 6=deck", "--assign 7=DECK", "--save-image deck"] {
        assert_eq!(folder.ispace(&format!("run deck {option}")).status, 2);
        assert_eq!(folder.text("deck"), "PUNCH (A)");
    }
}

#[test]
fn no_library_changes_the_source_or_a_file_that_is_assigned_for_reading() {
    for (library, program) in [
        ("lisp2", "(DELETEDSC 'X)"),
        ("lisp2", "(OPEN 'X DISC.) (OUTPUT 'X) (PRINT 1) (SHUT 'X NIL)"),
        ("lisp2", "(OPEN 'X (CONS 'OLD DISC.)) (OUTPUT 'X) (PRINT 1) (SHUT 'X NIL)"),
        ("lisp2", "(OPEN 'E DISC.) (OUTPUT 'E) (PRINT 1) (SHUT 'E '((NAME . X)))"),
        ("lisp2", "(DECLARE 'E 'DISC NIL) (REQUEST 'E) (SAVEDSC 'E 'X)"),
        ("interlisp", "(OUTFILE 'X)"),
        ("interlisp", "(DELFILE 'X)"),
        ("interlisp", "(RENAMEFILE 'X 'Y)"),
        ("interlisp", "(SYSOUT 'X)"),
        ("streams", "(PRINT 1 (DEFIOSTREAM (QUOTE ((FILE . X) (MODE . OUTPUT))) 80 1))"),
    ] {
        let start = format!("START ,--with {library}");
        let read_only = format!("LOAD LISP\nAS 3,X,SRO\nAS 5,CR:\n{start}\n{program}\n/*");
        let source = format!("LOAD LISP\nAS 5,X\n{start}");
        let run = format!("run X --with {library}");
        for (command, job) in
            [("submit J.jcl", read_only), ("submit J.jcl", source), (&run, "".into())]
        {
            let folder = Folder::with(&[("X", program), ("J.jcl", &job)]);
            let ran = folder.ispace(command);
            assert_eq!((ran.status, folder.text("X").as_str()), (1, program), "{job}\n{}", ran.log);
        }
    }
}

#[test]
fn an_error_in_data_is_shown_in_its_file() {
    let cards = format!("(A B)\n  (C . D E) (F\n{:71}GDATA0030\nH 1E999)\n(I\n (J K\n", "");
    let folder = Folder::with(&[("deck", &"MREAD (1)\n".repeat(4)), ("data", &cards)]);
    let ran = folder.ispace("run deck --values --assign 1=data");
    assert_eq!(ran.output, "(A B)\nERROR R 2\nERROR R 6\nERROR R 4\n");
    for shown in ["data:2:10", "2 |   (C . D E) (F", "data:4:3", "data:5:1", "6 |  (J K"] {
        assert_has(&ran.log, shown);
    }
    assert_has(&run("READ () READ ()\nSTOP\nA\n  (B . . C)\n", "").log, "deck:4:8");
}

#[test]
fn what_is_added_to_a_file_is_spelt_as_the_rest_is() {
    let wide = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let cards =
        |names: &str| names.chars().flat_map(|it| format!("{it:80}").into_bytes()).collect();
    let cases: [(Vec<u8>, Vec<u8>); 6] = [
        (b"A\r\nB\r\nC\r\n".into(), "A\r\nB\r\nÉ\r\n".into()),
        (b"A ;\x92\rB".into(), b"A ;\x92\rB\r\xc9\r".into()),
        (b"A\nB\x1a\x1a".into(), "A\nB\nÉ\n".into()),
        (wide("\u{feff}A\r\nB\r\n"), wide("\u{feff}A\r\nB\r\nÉ\r\n")),
        (b"\x40\xc1\x25\x40\xc2\x25".into(), b"\x40\xc1\x25\x40\xc2\x25\x71\x25".into()),
        (cards("ABC"), cards("ABÉ")),
    ];
    for (before, after) in cases {
        let deck =
            "MREAD (1) MREAD (1) MPRINT (1 É) BACKSPACE (1) BACKSPACE (1) MREAD (1) MREAD (1)";
        let folder = Folder::with(&[("deck", deck)]);
        folder.write("data", before);
        let ran = folder.ispace("run deck --values --assign 1=data");
        assert_eq!(ran.output, "A\nB\nÉ\nNIL\nNIL\nB\nÉ\n", "{}", ran.log);
        assert_eq!(folder.bytes("data"), after);
    }
}

#[test]
fn a_long_file_is_read_forwards_and_backwards() {
    let lines: String = (1..=30_000).map(|number| format!("(é {number})\r\n")).collect();
    let deck = "(PROG (N) A (SETQ N (CADR (MREAD 1))) (COND ((LESSP N 30000) (GO A)))
        B (BACKSPACE 1) (COND ((GREATERP (SETQ N (SUB1 N)) 9999) (GO B))) (RETURN (MREAD 1)))";
    let folder = Folder::with(&[("deck", deck), ("data", &lines)]);
    assert_eq!(folder.ispace("run deck --values --assign 1=data").output, "(É 10000)\n");
}
