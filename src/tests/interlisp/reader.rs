//! READ, read macros and the lesser input functions (section 27).

use super::{INTERLISP, check};
use crate::support::Folder;

#[test]
fn read_takes_atoms_strings_and_escapes() {
    check(
        r#"(READS "  Mixed case") => Mixed
        (PRINT (READS "(A%%(B %"x %%%" (y%" A,B 'C)")) => (A%(B "x %" (y" A,B 'C) | (A(B x " (y A,B 'C)
        (READS "(12 -17Q 1.5E2 5. .5 -.5 8Q %%1%%2)") => (12 -15 150.0 5.0 0.5 -.5 8Q 12)
        (NUMBERP (READS "%%1%%2")) => T
        (LIST (READS ") A") (READ) (READS "] B") (READ) (READS "()")) => (NIL A NIL B NIL)
        (LIST (SETBRK '(+) 1) (READS "(A+B)")) => (NIL (A + B))
        (READS "(A B") => ERROR E 16
        (ERRORN) => (16 T)
        (READS "%"A") => ERROR E 16"#,
    );
}

#[test]
fn super_parentheses_close_back_to_their_bracket() {
    check(
        r#"(READS "(A (B (C]") => (A (B (C)))
        (READS "(A [B (C (D] E)") => (A (B (C (D))) E)
        (READS "[A [B (C] (D]") => (A (B (C)) (D))
        (READS "([A) B]") => ((A) B)
        (LIST (READS "(A]B") (READ)) => ((A) B)"#,
    );
}

#[test]
fn only_an_unescaped_dot_next_to_last_makes_a_pair() {
    check(
        r#"(CDR (READS "(A . B)")) => B
        (READS "(A B . (C . NIL))") => (A B C)
        (LENGTH (READS "(A %%. B)")) => 3
        (LENGTH (READS "(. B)")) => 2
        (LENGTH (READS "(A . B C)")) => 4
        (LENGTH (READS "(A .)")) => 2
        (CDDR (READS "(A . . B)")) => B
        (LENGTH (READS "(A.B)")) => 1"#,
    );
}

#[test]
fn macros_act_in_their_context() {
    check(
        r#"(DEFINE '((MARK (LAMBDA (FILE TABLE) 'M)))) => (MARK)
        (SETSYNTAX '$ '(MACRO ALWAYS MARK)) => OTHER
        (READS "(A$B $C $ %%$ %"$%")") => (A M B M C M $ $)
        (CADR (SETSYNTAX '$ '(MACRO FIRST MARK))) => ALWAYS
        (READS "(A$B $C $)") => (A$B M C M)
        (CADR (SETSYNTAX '$ '(MACRO ALONE MARK))) => FIRST
        (READS "(A$ $C $ $)") => (A$ $C M M)
        (LIST (READMACROS NIL) (READS "($)") (READMACROS T)) => (T ($) NIL)
        (SETSYNTAX '? '(MACRO (LAMBDA (FILE TABLE) (LIST FILE (EQ TABLE (GETREADTABLE)))))) => OTHER
        (READS "?") => (T T)"#,
    );
}

#[test]
fn splice_macros_add_their_elements() {
    check(
        r#"(SETSYNTAX '! '(SPLICE (LAMBDA (FILE TABLE) (READ FILE TABLE)))) => OTHER
        (READS "(A !(B C D) E !NIL)") => (A B C D E)
        (READS "(A !(B . C))") => (A B . C)
        (CDR (READS "(A !B)")) => B
        (LENGTH (READS "(A !B C)")) => 4
        (READS "!(IGNORED) KEPT") => KEPT
        (SETSYNTAX '* '(SPLICE (LAMBDA (FILE TABLE) '(X Y)))) => OTHER
        (READS "(* * Z)") => (X Y X Y Z)"#,
    );
}

#[test]
fn infix_macros_rework_the_list_so_far() {
    check(
        r#"(DEFINE '((SUM (LAMBDA (FILE TABLE ENDS) (PROG2
            (RPLACA (CDR ENDS) (LIST 'PLUS (CADR ENDS) (READ FILE TABLE))) ENDS))))) => (SUM)
        (SETSYNTAX '+ '(INFIX SUM)) => OTHER
        (READS "(F A+B+C D)") => (F (PLUS (PLUS A B) C) D)
        (SETSYNTAX '= '(INFIX (LAMBDA (FILE TABLE ENDS) (EVAL (READ FILE TABLE) (LIST (CONS 'E ENDS)))))) => OTHER
        (READS "(A B =(CONS NIL NIL) C)") => (C)
        (READS "=E NEXT") => NEXT
        (READS "=(TCONC E 1)") => 1
        (READS "=(TCONC (TCONC E 1) 2)") => (1 2)
        (READS "(A =3)") => ERROR E 27
        (READS "(A =(CONS 1 2) B)") => ERROR E 27"#,
    );
}

#[test]
fn the_three_dollar_examples() {
    check(
        r#"(SETSYNTAX '$ '(MACRO (LAMBDA (FILE TABLE) (LIST 'ONCE (READ FILE TABLE))))) => OTHER
        (READS "(A B $ C)") => (A B (ONCE C))
        (READS "(A B $ (C))") => (A B (ONCE (C)))
        (LIST (READS "(A B $ (C] D") (READ)) => ((A B (ONCE (C))) D)
        (READS "(A $ [B (C] D)") => (A (ONCE (B (C))) D)
        (LIST (READS "$ $ (C] D") (READ)) => ((ONCE (ONCE (C))) D)
        (CAR (SETSYNTAX '$ '(MACRO (LAMBDA (FILE TABLE) (LIST (READ FILE) (READ FILE)))))) => MACRO
        (READS "(A B $ C)") => ERROR E 37
        (LIST (ERRORN) (READC)) => ((37 NIL) ))
        (READS "(A B $ (C))") => ERROR E 37
        (READS "(A B $ (C]") => ERROR E 37
        (READC) => ]"#,
    );
}

#[test]
fn a_macro_can_count_lists_and_disarm_itself() {
    check(
        r#"(LIST (INREADMACROP) (SETREADMACROFLG T)) => (NIL NIL)
        (SETSYNTAX '# '(MACRO (LAMBDA (FILE TABLE) (INREADMACROP)))) => OTHER
        (LIST (READS " # ") (READS "(# (# [#]))")) => (0 (1 (2 (3))))
        (SETSYNTAX '$ '(MACRO (LAMBDA (FILE TABLE) (LIST
            (SETREADMACROFLG NIL) (INREADMACROP) (READ FILE) (SETREADMACROFLG T) (INREADMACROP))))) => OTHER
        (READS "(A $ ) B)") => (A (T NIL NIL NIL 1) B)
        (SETSYNTAX '! '(MACRO (LAMBDA (FILE TABLE) (ERRORSET '(READ))))) => OTHER
        (READS "(A !)") => (A NIL)
        (SETSYNTAX '? '(MACRO (LAMBDA (FILE TABLE) (ERROR 'OOPS)))) => OTHER
        (READS "(?)") => ERROR A 1
        (INREADMACROP) => NIL"#,
    );
}

#[test]
fn characters_strings_and_atoms_are_read_singly() {
    INTERLISP.check_among(
        &[("in", "ab 7(c%(d  +e\n\nlast")],
        "",
        r#"(INFILE 'IN) => T
        (LIST (PEEKC) (READC) (LASTC) (PEEKC) (LASTC)) => (a a a b a)
        (PRIN2 (LIST (RSTRING) (RSTRING))) => ("b" "") | (b )
        (LIST (RATOM) (RATEST T) (RATEST NIL) (RATEST 1)) => (7 T NIL NIL)
        (LIST (RATOM) (RATEST T) (RATEST NIL) (RATEST 1)) => (( NIL T NIL)
        (LIST (RATOM) (RATEST T) (RATEST NIL) (RATEST 1)) => (c(d NIL NIL T)
        (LIST (SETBRK '(+) 1) (READ) (RATEST T) (RATEST NIL)) => (NIL + T T)
        (LIST (READP) (READ) (READP) (READP NIL T)) => (T e NIL T)
        (LIST (READ) (READP NIL T) (LASTC)) => (last NIL t)
        (PEEKC) => ERROR E 16
        (LIST (ERRORN) (OPENP 'IN) (INPUT)) => ((16 IN) NIL T)
        (READC 'IN) => ERROR E 13"#,
    );
}

#[test]
fn skread_moves_the_pointer_as_read_with_orig_would() {
    INTERLISP.check_among(
        &[("in", r#"(A "))" %) [B (C]) ATOM ) (D (E] F G) H"#)],
        "",
        r#"(LIST (INFILE 'IN) (SETSYNTAX '%( 'OTHER)) => (T LEFTPAREN)
        (LIST (SKREAD) (GETFILEPTR)) => (NIL 18)
        (LIST (SKREAD 'IN) (GETFILEPTR)) => (NIL 23)
        (PRIN2 (LIST (SKREAD) (SKREAD) (GETFILEPTR))) => (%) %] 32) | () ] 32)
        (LIST (SKREAD 'IN "(X) ") (GETFILEPTR)) => (NIL 32)
        (LIST (SKREAD 'IN "(X") (READ)) => (NIL H)
        (SKREAD) => ERROR E 16"#,
    );
}

#[test]
fn a_long_name_is_error_11() {
    let files = [("in", &*format!("{} {}", "A".repeat(99), "A".repeat(100)))];
    INTERLISP.check_among(
        &files,
        "",
        "(INFILE 'IN) => T\n(NCHARS (READ)) => 99\n(READ) => ERROR E 11",
    );
}

#[test]
fn deep_and_long_input_does_not_exhaust_the_host() {
    let count = 300_000;
    let characters = 2 * count + 1;
    let folder = Folder::with(&[
        ("deep", &format!("{}]", "(".repeat(count))),
        ("long", &format!("({})", "A ".repeat(count))),
        ("quotes", &format!("{}A", "'".repeat(count))),
    ]);
    let script = format!(
        "(NCHARS (COPYALL (READ (OPENFILE 'DEEP 'INPUT)))) => {characters}
        (LENGTH (READ (OPENFILE 'LONG 'INPUT))) => {count}
        (SETSYNTAX '%' '(MACRO (LAMBDA (FILE TABLE) (READ FILE)))) => OTHER
        (READ (OPENFILE 'QUOTES 'INPUT)) => ERROR G 2"
    );
    INTERLISP.check_in(&folder, "", &script);
}

#[test]
fn a_macro_may_close_the_file_or_replace_the_table() {
    INTERLISP.check_among(
        &[("in", "(A ! B) (C $ D)")], "",
        "(SETSYNTAX '! '(SPLICE (LAMBDA (FILE TABLE) (PROG () (SETREADTABLE (COPYREADTABLE)))))) => OTHER
        (SETSYNTAX '$ '(MACRO (LAMBDA (FILE TABLE) (CLOSEF FILE)))) => OTHER
        (LIST (INFILE 'IN) (READ)) => (T (A B))
        (READ) => ERROR E 13",
    );
}
