//! `--bignums`. The expected values are those of Python's integers.

use crate::support::{Folder, assert_has, check, project, read, run};

#[test]
fn arithmetic_agrees_with_pythons() {
    check("--bignums", &read("fixtures/bignums/script"));
}

#[test]
fn a_bignum_is_a_fixed_point_number() {
    check(
        "--bignums",
        "DEFINE (((FACT (LAMBDA (N) (COND ((ZEROP N) 1) (T (TIMES N (FACT (SUB1 N))))))))) => (FACT)
        FACT (25) => 15511210043330985984000000
        (LAMBDA (X) (LIST (NUMBERP X) (FIXP X) (FLOATP X) (ZEROP X) (ONEP X) (MINUSP X) (RECIP X)))
          (-99999999999999999999) => (*T* *T* NIL NIL NIL *T* 0)
        (LAMBDA () (LIST (EQ (FACT 25) (FACT 25)) (EQ (QUOTIENT (FACT 25) (FACT 24)) 25) (MEMBER (FACT 22) (LIST (FACT 21)))))
          () => (*T* *T* NIL)
        (LAMBDA (X) (LIST (PLUS X 0.5) (EQUAL X 1.0E20) (LESSP X 1.5E20))) (100000000000000000000) => (1.0E20 *T* *T*)
        (LAMBDA () (TIMES 1.0 (EXPT 10 400))) () => ERROR G 1
        QUOTIENT (100000000000000000000 0) => ERROR G 1
        LOGOR (100000000000000000000) => ERROR I 4
        EXPT (2 1048576) => ERROR G 1
        EXPT (3 100000000000000000000) => ERROR G 1
        (LAMBDA () (REMAINDER (EXPT 2 1048575) 1000)) () => 568",
    );
}

#[test]
fn without_the_switch_an_overflow_names_it() {
    for deck in ["TIMES (10000000000 10000000000)", "ADD1 (100000000000000000000)"] {
        assert_has(&run(deck, "").log, "run with --bignums");
    }
}

#[test]
fn one_of_any_length_reads_back_under_every_library() {
    let digits = "1234567890".repeat(6);
    for library in ["", "--with lisp2", "--with streams", "--with interlisp", "--with lisp360"] {
        let output = run(&format!("(ADD1 {digits})"), &format!("--bignums {library}")).output;
        assert_eq!(output, format!("{}1\n", &digits[..59]), "{library}");
    }
    check(
        "--bignums",
        "(LAMBDA (X) (PROG () (MPRINT 2 X) (REWIND 2) (RETURN (EQUAL X (MREAD 2))))) (-123456789012345678901234567890) => *T*
        (LAMBDA (X) (PROG () (REWIND 2) (MPRINT 2 (EXPT 7 X)) (REWIND 2) (RETURN (EQUAL (EXPT 7 X) (MREAD 2))))) (1000) => *T*",
    );
    assert_eq!(
        run(&format!("add1[{digits}] - 1"), "--bignums --top mexpr").output,
        format!("{digits}\n")
    );
}

#[test]
fn only_an_image_that_holds_one_has_version_2() {
    let folder = Folder::with(&[]);
    for (number, version) in [("1", 1), ("-1267650600228229401496703205376", 2)] {
        folder.ispace_fed("run - --bignums --save-image CORE", &format!("CSET (BIG {number})"));
        assert_eq!(folder.bytes("CORE")["ISPACE IMAGE\n".len()], version);
    }
    folder.write("CORE", std::fs::read(project("fixtures/formats/version-2.image")).unwrap());
    let ran = folder.ispace_fed("run - --values --image CORE", "(PLUS BIG (EXPT 2 100))");
    assert_eq!(ran.output, "0\n");
}
