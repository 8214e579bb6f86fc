//! Every library, and plain LISP 1.5, through the same cases of input and output.

use crate::support::{Folder, Ran, assert_has};

/// How a library spells the few things that the cases need. Each is some forms, in which `#` stands
/// for a file's name.
struct Library {
    with: &'static str,
    /// Assigns unit 3 to `#`, if that is the only way to name a file.
    assigns: bool,
    open_input: &'static str,
    read: &'static str,
    open_output: &'static str,
    /// Writes the value of X, and ends the line.
    print: &'static str,
    close_output: Option<&'static str>,
    /// Its reader drops the sequence fields of card images.
    reads_cards: bool,
    string_delimiter: Option<char>,
}

const PLAIN: Library = Library {
    with: "",
    assigns: true,
    open_input: "NIL",
    read: "(MREAD 3)",
    open_output: "NIL",
    print: "(MPRINT 3 X)",
    close_output: None,
    reads_cards: true,
    string_delimiter: None,
};

const LISP2: Library = Library {
    with: "--with lisp2",
    assigns: false,
    open_input: "(OPEN (QUOTE IN) (QUOTE (OLD (NAME . #) . DISC.))) (INPUT (QUOTE IN))",
    read: "(READ)",
    open_output: "(OPEN (QUOTE OUT) (QUOTE ((NAME . #) . DISC.))) (OUTPUT (QUOTE OUT))",
    print: "(SYMPRINT X)",
    close_output: Some("(SHUT (QUOTE OUT))"),
    reads_cards: true,
    string_delimiter: Some('#'),
};

const STREAMS: Library = Library {
    with: "--with streams",
    assigns: false,
    open_input: "(CSETQ IN (DEFIOSTREAM (QUOTE ((FILE . '#')))))",
    read: "(READ IN)",
    open_output: "(CSETQ OUT (ACTIVATE (DEFIOSTREAM (QUOTE ((FILE . '#') (MODE . O))) 72)))",
    print: "(PRINT X OUT)",
    close_output: None,
    reads_cards: false,
    string_delimiter: Some('\''),
};

const INTERLISP: Library = Library {
    with: "--with interlisp",
    assigns: false,
    open_input: "(INFILE (QUOTE #))",
    read: "(READ)",
    open_output: "(OUTFILE (QUOTE #))",
    print: "(PRINT X)",
    close_output: Some("(CLOSEF (OUTPUT))"),
    reads_cards: false,
    string_delimiter: Some('"'),
};

const LISP360: Library = Library {
    with: "--with lisp360",
    assigns: false,
    open_input: "(OPEN (QUOTE $$/#/) NIL (QUOTE INPUT)) (RDS (QUOTE $$/#/))",
    read: "(READ)",
    open_output: "(OPEN (QUOTE $$/#/) NIL (QUOTE OUTPUT)) (WRS (QUOTE $$/#/))",
    print: "(PRINT X)",
    close_output: Some("(CLOSE (QUOTE $$/#/))"),
    reads_cards: true,
    string_delimiter: None,
};

const LIBRARIES: [Library; 5] = [PLAIN, LISP2, STREAMS, INTERLISP, LISP360];

impl Library {
    /// Runs the statements of one PROG, on the file of this name.
    fn run(&self, folder: &Folder, file: &str, options: &str, statements: &str) -> Ran {
        let assignment = if self.assigns { format!("--assign 3={file}") } else { String::new() };
        let arguments = format!("run - --values --top forms {} {assignment} {options}", self.with);
        let mut deck = format!("(PROG (X N) {statements})\n").replace('#', file);
        if self.with == LISP360.with {
            // Its top level would go on to run what is left of the selected file.
            deck = format!("(PROG2 (EXITERR T) ((LAMBDA (V) (PROG2 (RDS NIL) V)) {deck}))\n");
        }
        folder.ispace_fed(&arguments, &deck)
    }

    /// Gives the list of the first `count` expressions of a file.
    fn read(&self, folder: &Folder, file: &str, options: &str, count: usize) -> Ran {
        let Library { open_input, read, .. } = self;
        let statements = format!(
            "{open_input} (SETQ N 0)
             MORE (SETQ X (CONS {read} X)) (COND ((LESSP (SETQ N (ADD1 N)) {count}) (GO MORE)))
             (RETURN (REVERSE X))"
        );
        self.run(folder, file, options, &statements)
    }

    fn read_data(&self, data: impl AsRef<[u8]>, options: &str, count: usize) -> Ran {
        let folder = Folder::with(&[]);
        folder.write("DATA", data);
        self.read(&folder, "DATA", options, count)
    }

    /// Writes the line `NEW` on a file, and then does `more`.
    fn write(&self, folder: &Folder, file: &str, options: &str, more: &str) -> Ran {
        let Library { open_output, print, .. } = self;
        self.run(
            folder,
            file,
            options,
            &format!("{open_output} (SETQ X (QUOTE NEW)) {print} {more}"),
        )
    }
}

/// Tries a case under each library, and says which failed.
fn each(case: impl Fn(&Library)) {
    for library in &LIBRARIES {
        println!("under `{}`", library.with);
        case(library);
    }
}

#[test]
fn a_number_that_crosses_column_72_is_read_whole_or_with_a_warning() {
    each(|library| {
        for options in ["", "--columns all"] {
            let ran = library.read_data(format!("{:70}1234567\n", ""), options, 1);
            if library.with == LISP2.with {
                assert_has(&ran.log, "text after column 72 is dropped, since IRMG is 73");
                assert_has(&ran.log, "DATA:1:73");
            } else {
                assert_eq!((&*ran.output, &*ran.log), ("(1234567)\n", ""));
            }
        }
    });
}

#[test]
fn the_columns_that_count_are_decided_for_the_whole_file() {
    let card = |text: &str, number| format!("{text:72}DATA{number:04}\n");
    let crossing = format!("{:70}1234567\n", "");
    each(|library| {
        if !library.reads_cards {
            return;
        }
        let ran = library.read_data(card("A", 1) + &card("B", 2), "", 2);
        assert_eq!((&*ran.output, &*ran.log), ("(A B)\n", ""));
        let ran = library.read_data(crossing.clone() + &card("A", 1) + &card("B", 2), "", 2);
        assert_has(&ran.log, "text after column 72 is dropped");
        assert_has(&ran.log, "DATA:1:73");
        if library.with != LISP2.with {
            let ran = library.read_data(card("A", 1) + &crossing + &crossing, "", 3);
            assert_eq!(ran.output, "(A DATA0001 1234567)\n");
            let ran = library.read_data(card("A", 1), "--columns all", 2);
            assert_eq!(ran.output, "(A DATA0001)\n");
        }
    });
}

#[test]
fn a_job_that_fails_or_is_stopped_keeps_the_old_file_and_the_new() {
    each(|library| {
        for (options, more) in [("", "(ERROR 1)"), ("--max-steps 5000", "AGAIN (GO AGAIN)")] {
            let folder = Folder::with(&[("MASTER", "OLD\n")]);
            let ran = library.write(&folder, "MASTER", options, more);
            assert_eq!(ran.status, 1);
            assert_has(&ran.log, "MASTER is as it was");
            assert_has(&ran.log, "what was written is in MASTER.new1");
            assert_eq!(folder.names(), ["MASTER", "MASTER.new1"]);
            assert_eq!([folder.text("MASTER"), folder.text("MASTER.new1")], ["OLD\n", "NEW\n"]);
        }
    });
}

#[test]
fn a_file_is_replaced_when_it_is_closed_or_the_job_ends_well() {
    each(|library| {
        let close = library.close_output.map(|close| format!("{close} (ERROR 1)"));
        // Weissman's NEW file replaces an old one only when SHUT saves it.
        let left_open = (library.with != LISP2.with).then(String::new);
        for more in [close, left_open].into_iter().flatten() {
            let folder = Folder::with(&[("MASTER", "OLD\nLINES\n")]);
            let ran = library.write(&folder, "MASTER", "", &more);
            assert!(!ran.log.contains("warning"), "{}", ran.log);
            assert_eq!((folder.names(), &*folder.text("MASTER")), (vec!["MASTER".into()], "NEW\n"));
        }
    });
}

#[test]
fn a_new_file_keeps_its_name_when_the_job_fails() {
    each(|library| {
        let folder = Folder::with(&[]);
        library.write(&folder, "FRESH", "", "(ERROR 1)");
        assert_eq!((folder.names(), &*folder.text("FRESH")), (vec!["FRESH".into()], "NEW\n"));
    });
}

#[test]
fn a_tape_is_written_read_and_kept_as_a_file_is() {
    each(|library| {
        let folder = Folder::with(&[]);
        library.write(&folder, "REEL.TAP", "", library.close_output.unwrap_or(""));
        let first = folder.bytes("REEL.TAP");
        let ran = library.write(&folder, "REEL.TAP", "", &format!("{} (ERROR 1)", library.print));
        assert_has(&ran.log, "what was written is in REEL.new1.TAP");
        assert_eq!(folder.bytes("REEL.TAP"), first);
        assert_eq!(library.read(&folder, "REEL.TAP", "", 1).output, "(NEW)\n");
        assert_eq!(library.read(&folder, "REEL.new1.TAP", "", 2).output, "(NEW NEW)\n");
    });
}

#[test]
fn a_file_that_is_assigned_to_a_unit_is_not_written_by_its_name() {
    for library in LIBRARIES.iter().filter(|library| !library.assigns) {
        let folder = Folder::with(&[("DATA", "(OLD)\n")]);
        let ran =
            library.write(&folder, "DATA", "--assign 1=DATA", library.close_output.unwrap_or(""));
        assert_has(&ran.log, "DATA cannot be written: unit 1 has it");
        assert_eq!(library.read(&folder, "DATA", "--assign 1=DATA", 1).output, "((OLD))\n");
    }
}

#[test]
fn a_curly_apostrophe_in_data_is_a_character_like_any_other() {
    each(|library| {
        for apostrophe in [&b"\x92"[..], "’".as_bytes()] {
            let quoted = library.string_delimiter.map_or(Vec::new(), |it| vec![it as u8]);
            let data = [b"(", apostrophe, b"A ", &quoted, b"O", apostrophe, b"H", &quoted, b")\n"];
            let output = library.read_data(data.concat(), "", 1).output;
            assert_eq!(output.replace('\'', ""), "((’A O’H))\n");
        }
    });
}

#[test]
fn every_blank_of_unicode_parts_two_atoms() {
    each(|library| {
        let ran = library.read_data("(A\u{2003}B\u{a0}C\u{3000}D)\n", "", 1);
        assert_eq!(ran.output, "((A B C D))\n");
    });
}

#[test]
fn a_list_that_is_never_closed_is_shown_where_it_begins() {
    let good = "(A (B C) D)\n".repeat(1000);
    each(|library| {
        // The rest of the file is too large for ISPACE, as it is stored while it is being read.
        let ran = library.read_data(
            format!("{good}  (A (B C) D\n{}", good.repeat(3)),
            "--ispace 150000",
            1001,
        );
        assert_has(&ran.log, "ends 1 level deep");
        assert_has(&ran.log, "DATA:1001:3");
        if library.with != STREAMS.with && library.with != INTERLISP.with {
            assert_has(&library.read_data("'(A\n", "", 1).log, "ends 1 level deep");
        }
    });
}

#[test]
fn a_string_that_is_never_closed_is_shown_where_it_begins() {
    each(|library| {
        let Some(delimiter) = library.string_delimiter else { return };
        let good = "(A \"B\")\n".repeat(1000);
        let data = format!("{good}(A \"B)\n{good}").replace('"', &delimiter.to_string());
        assert_has(&library.read_data(data, "", 2001).log, "--> DATA:1001:4");
        if library.with == INTERLISP.with {
            let data = format!("{good}(A \"B)\n{}", good.replace('B', " B"));
            assert_has(&library.read_data(data, "", 2001).log, "--> DATA:1001:4");
        }
    });
}

#[test]
fn a_fault_in_data_has_its_line_and_column() {
    each(|library| {
        let ran = library.read_data("A\n\n(B\n  é 99999999999999999999)\n", "", 2);
        assert_has(&ran.log, "error[R 6]");
        assert_has(&ran.log, "DATA:4:5");
    });
}

#[test]
fn what_is_wrapped_reads_back() {
    let list = format!("({})", vec!["ABCDEFGHIJK (12345 . L)"; 40].join(" "));
    each(|library| {
        let folder = Folder::with(&[]);
        let close = library.close_output.unwrap_or("");
        library.write(
            &folder,
            "OUT",
            "",
            &format!("(SETQ X (QUOTE {list})) {} {close}", library.print),
        );
        // Moore counts only atoms against the line length.
        assert!(
            folder
                .text("OUT")
                .lines()
                .all(|line| line.trim_end_matches([' ', '(', ')', '.']).len() <= 72)
        );
        assert_eq!(library.read(&folder, "OUT", "", 2).output, format!("(NEW {list})\n"));
    });
}

#[cfg(unix)]
#[test]
fn a_job_that_is_killed_leaves_the_old_file_and_its_draft_is_cleared_away() {
    let deck = "(OUTFILE 'MASTER) (PRINT 'NEW) (DISMISS 600000)";
    let folder = Folder::with(&[("MASTER", "OLD\n"), ("deck", deck)]);
    let mut command = folder.command("run deck --with interlisp");
    let mut child = command.stdout(std::process::Stdio::null()).spawn().unwrap();
    while folder.names().len() < 3 {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    folder.ispace_fed("run -", "CAR ((A))");
    let while_it_runs = folder.names();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_has(&while_it_runs[0], ".ispace-");
    folder.ispace_fed("run -", "CAR ((A))");
    assert_eq!(
        (folder.names(), &*folder.text("MASTER")),
        (vec!["MASTER".into(), "deck".into()], "OLD\n")
    );
}

#[test]
fn the_next_step_of_a_job_finds_the_old_file_after_a_failure() {
    let step = |doublets| format!("START ,--values\n{doublets}\n/*\n");
    let steps = [step("MPRINT (3 NEW) ERROR (1)"), step("MREAD (3)")].concat();
    let job = format!("LOAD LISP\nAS 3,MASTER\nAS 5,CR:\n{steps}");
    let folder = Folder::with(&[("MASTER", "OLD\n"), ("job.jcl", &job)]);
    assert_eq!(folder.ispace("submit job.jcl").output, "NEW\nERROR A 1\nOLD\n");
}

#[test]
fn a_tape_that_a_failed_step_cut_in_the_middle_goes_on_and_its_old_contents_are_kept() {
    let step = |doublets| format!("START ,--values\n{doublets}\n/*\n");
    let steps = [
        step("MPRINT (3 A) MPRINT (3 B) REWIND (3) MREAD (3)"),
        step("MPRINT (3 C) ERROR (1)"),
        step("MPRINT (3 D)"),
    ];
    let job = format!("LOAD LISP\nAS 3,MAG1:\nAS 5,CR:\n{}", steps.concat());
    let folder = Folder::with(&[("job.jcl", &job)]);
    assert_has(&folder.ispace("submit job.jcl").log, "the tape as it was is in MAG1.old1.tap");
    assert_eq!(PLAIN.read(&folder, "MAG1:", "", 3).output, "(A C D)\n");
    assert_eq!(PLAIN.read(&folder, "MAG1.old1.tap", "", 2).output, "(A B)\n");
}
