//! REDUCE 2 itself, which is not ours to keep here. With the folder `reduce2` of the repository
//! `reduce-algebra/reduce-historical`:
//!
//! ```sh
//! ISPACE_REDUCE=path/to/reduce2 cargo test reduce -- --ignored
//! ```

use super::run;
use crate::support::{Folder, assert_has, assert_same};
use std::path::PathBuf;

const EDITIONS: [&str; 2] = ["MTS", "OS"];

/// An order of symbols that was fitted to the output of 1973, whose own came from the 360's free
/// list. With it, any difference that is left is not one of order.
const ORDER_OF_1973: &str = "
    DEFINE (((RANK (LAMBDA (X) (PROG (L)
        (SETQ L '(MU SIG EPS SIN COS B3 B1 A3 A1 Y1 Y2 A22 A21 A12 A11 MM P4 P2 P3 P1 K1 R X EXPT DF))
      A (COND ((OR (NULL L) (EQ X (CAR L))) (RETURN (LENGTH L))))
        (SETQ L (CDR L))
        (GO A))))))
    EVAL ((DEFLIST (LIST (LIST 'BYNAME (GET 'ORDERP 'SUBR))) 'SUBR) NIL)
    DEFLIST (((ORDERP (LAMBDA (A B)
        (COND ((EQ (RANK A) (RANK B)) (BYNAME A B)) (T (GREATERP (RANK A) (RANK B))))))) EXPR)";

fn folder_with_reduce() -> Folder {
    let source = PathBuf::from(std::env::var_os("ISPACE_REDUCE").expect("set ISPACE_REDUCE"));
    let folder = Folder::with(&[("begin.lsp", "BEGIN NIL"), ("order.lsp", ORDER_OF_1973)]);
    for (name, file) in [
        ("MTS", "mts_master.s.1"),
        ("OS", "os_source.s.2"),
        ("TEST", "example.s.6"),
        ("OUTPUT", "example.p.7"),
    ] {
        folder.write(name, std::fs::read(source.join(format!("reduce2.{file}"))).unwrap());
    }
    folder
}

/// What REDUCE printed from its heading on, without blank lines and a batch job's prompts.
fn session<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    let lines = lines.skip_while(|line| !line.starts_with("REDUCE2(")).map(str::trim_end);
    lines.filter(|line| !["", "*"].contains(line)).flat_map(|line| [line, "\n"]).collect()
}

#[track_caller]
fn clean_session(folder: &Folder, decks: &str) -> String {
    let ran = run(folder, decks);
    assert_eq!((ran.log.as_str(), ran.status), ("", 0), "{decks}");
    let session = session(ran.output.lines());
    assert!(!session.contains("*****"), "{session}");
    session
}

#[test]
#[ignore = "needs REDUCE 2, in the folder that ISPACE_REDUCE names"]
fn michigans_edition_prints_what_it_did_in_1973() {
    let folder = folder_with_reduce();
    let ours = clean_session(&folder, "MTS order.lsp begin.lsp TEST");
    // At the terminal these were questions, which the listing does not have.
    let ours = session(ours.lines().filter(|line| !line.contains(" DECLARED ")));
    let original = folder.text("OUTPUT");
    let without_margin = original.lines().map(|line| line.get(5..).unwrap_or_default());
    assert_same(&session(without_margin), &ours, "");
}

#[test]
#[ignore = "needs REDUCE 2, in the folder that ISPACE_REDUCE names"]
fn both_editions_run_the_test_from_cards_and_from_a_file() {
    let folder = folder_with_reduce();
    folder.write("in.lsp", "BEGIN NIL\nIN TEST;\n");
    for edition in EDITIONS {
        for decks in ["begin.lsp TEST", "in.lsp"] {
            let session = clean_session(&folder, &format!("{edition} {decks}"));
            assert_has(&session, "\n22100\n");
            assert_has(&session, "\nEND OF RICCI TENSOR AND SCALAR CALCULATION;\n");
        }
    }
}

#[test]
#[ignore = "needs REDUCE 2, in the folder that ISPACE_REDUCE names"]
fn both_editions_have_files_fortran_gcd_and_eps() {
    for edition in EDITIONS {
        let folder = folder_with_reduce();
        let problems = r#"BEGIN NIL
            ON GCD; (X**2-Y**2)/(X**2+2*X*Y+Y**2);
            VECTOR P,Q,R,S; EPS(Q,P,R,S) - EPS(P,Q,R,S);
            OFF NAT; OUT SAVED; W := (U+V+1)**7; WRITE "END;"; SHUT SAVED; ON NAT;
            CLEAR W; IN SAVED; SUB(U=1,V=1,W);
            ON FORT; OUT CODE; Z := (U+V)**2; SHUT CODE;"#;
        folder.write("problems.lsp", problems);
        let session = clean_session(&folder, &format!("{edition} problems.lsp"));
        for answer in ["(X - Y)/(X + Y)", " - 2*EPS(P,Q,R,S)", "2187"] {
            assert_has(&session, &format!("\n{answer}\n"));
        }
        assert_has(&folder.text("CODE"), "\n      Z=U**2+2*U*V+V**2\n");
    }
}

#[test]
#[ignore = "needs REDUCE 2, in the folder that ISPACE_REDUCE names"]
fn a_job_builds_a_checkpoint_and_uses_it() {
    // Stanford's deck ends by making its own checkpoint.
    for (edition, option) in [("MTS", "--save-image REDUCE"), ("OS", "")] {
        let folder = folder_with_reduce();
        let job = format!(
            "LOAD LISP\nASSIGN 5,{edition}\nSTART ,--values --with lisp360 {option}\n\
             ASSIGN 5,CR:\nSTART ,--values --with lisp360\n\
             OPEN (REDUCE SYSFILE INPUT) RESTORE (REDUCE) BEGIN NIL\nDF(X**2*Y,X);\nEND;\n/*\n"
        );
        folder.write("job.jcl", job);
        let ran = folder.ispace("submit job.jcl");
        assert_eq!(ran.status, 0, "{}", ran.log);
        assert_has(&ran.output, "\n2*X*Y\n");
    }
}

#[test]
#[ignore = "needs REDUCE 2, in the folder that ISPACE_REDUCE names"]
fn the_test_runs_from_an_image_in_the_megabyte_of_an_8_32() {
    let folder = folder_with_reduce();
    assert_eq!(run(&folder, "MTS --save-image REDUCE").status, 0);
    let session = clean_session(&folder, "--image REDUCE --ispace 262144 begin.lsp TEST");
    assert_eq!(session, clean_session(&folder, "MTS begin.lsp TEST"));
}
