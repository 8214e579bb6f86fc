//! The output functions (section 26).

use super::{INTERLISP, check};

#[test]
fn prin2_escapes_what_prin1_leaves_bare() {
    check(
        r#"(NULL (PRIN1 '(A%(B "c %"d%" %%" %. . 1.5))) => (A(B c "d" % . . 1.5) | NIL
        (NULL (PRIN2 '(A%(B "c %"d%" %%" %. . 1.5))) => (A%(B "c %"d%" %%" %. . 1.5) | NIL
        (LIST (PRINT 'A% B) (PRIN1 'C) (SPACES) (SPACES 2.7) (SPACES -1) (PRIN1 'D) (TERPRI)) => A% B | C   D | (A B C NIL NIL NIL D NIL)
        (LIST (SETSYNTAX '$ '(MACRO F) T) (SETSYNTAX '! '(MACRO NOESC F) T) (SETBRK '(+) 1 T)) => (OTHER OTHER NIL)
        (PRINT 'A$!+ T T) => A%$!%+ | A$!+
        (PRINT 'A$!+) => A$!+ | A$!+
        (NULL (PRINT (LIST (PLUS 0.1 0.2) 1E30 1.23456789012E-30))) => (0.30000000000000004 1.0E30 1.23456789012E-30) | NIL
        (SPACES 'A) => ERROR E 10
        (PRIN1 'A 'NOWHERE) => ERROR E 13
        (PRIN2 'A T 'ORIG) => ERROR E 38"#,
    );
}

#[test]
fn lines_break_before_an_atom_that_would_not_fit() {
    check(
        r#"(LIST (LINELENGTH 10) (LINELENGTH)) => (72 10)
        (NULL (PRIN1 '(AAAA BBBB (CCCC 12345)))) => (AAAA BBBB ( | CCCC 12345)) | NIL
        (NULL (PRIN1 '(AAAA B%(BB))) => (AAAA B(BB) | NIL
        (NULL (PRIN2 '(AAAA B%(BB))) => (AAAA  | B%(BB) | NIL
        (NULL (PRIN2 '(AAAA "never broken"))) => (AAAA "never broken") | NIL
        (NULL (PRIN1 'ELEVEN-LONG)) =>  | ELEVEN-LONG | NIL
        (NULL (PRIN3 '(AAAA B%(BB CCCC))) => (AAAA B(BB CCCC) | NIL
        (NULL (PRIN4 '(AAAA B%(BB CCCC))) => (AAAA B%(BB CCCC) | NIL
        (LIST (PRIN1 'ABC) (POSITION T 9) (PRIN1 'DE) (POSITION T 0)) => ABC | DE | (ABC 3 DE 2)
        (LINELENGTH -1) => 10
        (NULL (PRIN1 '(AAAA BBBB CCCC))) => (AAAA BBBB CCCC) | NIL"#,
    );
}

/// The first five results are those of the Medley manual.
#[test]
fn printlevel_cuts_depth_and_length() {
    check(
        "(DEFINE '((AT (LAMBDA (A D X) (PROG () (PRINTLEVEL A D) (PRIN1 X)))))) => (AT)
        (LIST (PRINTLEVEL) (LENGTH (CSETQ L '(A (B C (D (E F) G) H) K L)))) => ((1000 . -1) 1)
        (AT 2 -1 L) => (A (B C & H) K L) | NIL
        (AT 0 -1 L) => & | NIL
        (AT 1000 2 L) => (A (B --) --) | NIL
        (AT 1000 3 L) => (A (B C --) K --) | NIL
        (AT 1 3 L) => (A & K --) | NIL
        (AT 9 1 '((A) B)) => ((--) --) | NIL
        (AT 9 2 '(A B . C)) => (A B --) | NIL
        (AT 9 3 '(A B . C)) => (A B . C) | NIL
        (AT -2 -1 '((A) (B (C) (D)) E (F))) => ((A) | (B & &) E (F)) | NIL
        (LIST (PRINTLEVEL '(5 . 6)) (PRINTLEVEL NIL 7) (PRINTLEVEL 8) (PRINTLEVEL)) => ((-2 . -1) (5 . 6) (5 . 7) (8 . 7))
        (AT 9 4 (PROG (X) (SETQ X (LIST 'A)) (RETURN (RPLACD X X)))) => (A A A A --) | NIL
        (AT 9 -1 (PROG (X) (SETQ X (LIST 'A)) (RETURN (RPLACD X X)))) => (A . ...) | NIL
        (AT 3 -1 (PROG (X) (SETQ X (LIST 'A)) (RETURN (RPLACA X X)))) => (((&))) | NIL",
    );
}

#[test]
fn printlevel_applies_to_files_only_under_plvlfileflg() {
    let folder = INTERLISP.check_among(
        &[],
        "",
        "(LIST (PRINTLEVEL 1) (OUTFILE 'OUT) PLVLFILEFLG) => ((1000 . -1) T NIL)
        (PRINT '(A (B))) => (A (B))
        ((LAMBDA (PLVLFILEFLG) (PRINT '(C (D)))) T) => (C (D))
        (LIST (PRINT '(E (F))) (SETQ PLVLFILEFLG T) (PRINT '(G (H)))) => ((E (F)) T (G (H)))",
    );
    assert_eq!(folder.text("OUT"), "(A (B))\n(C &)\n(E (F))\n(G &)\n");
}

#[test]
fn radix_governs_printed_integers_only() {
    check(
        "(LIST (RADIX 8) (PRIN1 -9) (SPACES) (PRIN2 '(-9 0 9.0)) (UNPACK 19) (NCHARS 8)) => -11 (-11Q 0Q 9.0) | (10 -9 NIL (-9 0 9.0) (1 9) 1)
        (LIST (RADIX 2) (PRIN2 10)) => 1010 | (8 10)
        (LIST (RADIX 16) (PRIN2 255)) => FF | (2 255)
        (LIST (RADIX -16) (PRIN2 -9)) => FFFFFFFFFFFFFFF7 | (16 -9)
        (RADIX 1) => ERROR E 27
        (RADIX 37) => ERROR E 27
        (LIST (RADIX 8) (LINELENGTH 3) (PRIN2 511)) => 777Q | (-16 72 511)",
    );
}

#[test]
fn pack_and_unpack_work_on_print_names() {
    check(
        r#"(LIST (PACK '(A "b" 1 (C D))) (ADD1 (PACK '(1 2))) (PACK '(1 %. 5)) (PACK '(1 7 Q))) => (Ab1(C D) 13 1.5 15)
        (LIST (EQ (PACK '(C A R)) 'CAR) (NCHARS (PACK NIL)) (PACKC '(65 49)) (MKATOM "2.5E1")) => (T 0 A1 25.0)
        (LIST (UNPACK 'A1) (ADD1 (CADR (UNPACK "a1"))) (LENGTH (UNPACK '(A B))) (CHCON 'A1)) => ((A 1) 2 5 (65 49))
        (PRIN2 (LIST (STRINGP (CONCAT 'A 1 "b")) (STRINGP 'A))) => ("A1b" NIL) | (A1b NIL)
        (PACK 'A) => ERROR E 27"#,
    );
}

#[test]
fn the_sign_bit_alone_is_not_printed_as_zero() {
    check("(NULL (PRINT (LIST (LEFTSHIFT 1 35) (LEFTSHIFT -1 2)))) => (34359738368 -4) | NIL");
}
