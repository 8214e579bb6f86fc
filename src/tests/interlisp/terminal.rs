//! The line buffer (section 27). In what is typed here, `^A` stands for that control character.

use super::{OPTIONS, check};
use crate::support::{Folder, assert_same, run};

/// What forms print, given these keystrokes on data cards. Piped to the console, they do the same.
#[track_caller]
fn typing(forms: &str, keys: &str, expected: &str) {
    let keys = ('A'..='Z').fold(keys.to_owned(), |keys, letter| {
        keys.replace(&format!("^{letter}"), &char::from(letter as u8 - b'@').to_string())
    });
    let carded = run(
        &format!("{forms}\nSTOP\n{keys}"),
        &format!("{OPTIONS} --collect-always --ispace 200000"),
    );
    assert_same(expected, &carded.output, &carded.log);
    let command = format!("run deck --values {OPTIONS} --assign 5=CON:");
    let piped = Folder::with(&[("deck", forms)]).ispace_fed(&command, &keys);
    assert_same(expected, &piped.output, &piped.log);
}

#[test]
fn editing_characters_change_the_line() {
    typing("(READ)", "(ABCD^A^AE)\n", "(ABCD\\DC\\E)\n(ABE)\n");
    typing("(READ)", "^AWRONG^QRIGHT\n", "##\nWRONG##\nRIGHT\nRIGHT\n");
    typing("(READ)", "AX^AB^RC\n", "AX\\X\\B\nABC\nABC\n");
    typing("(CHCON (READ))", "X^VAY^V+\n", "X^VY^V\n(88 1 89 43)\n");
    typing("(READ)", "(A%(^A)\n", "(A%(\\(%\\)\n(A)\n");
}

#[test]
fn a_line_once_ended_cannot_be_edited() {
    typing("(READ)", "(A\n^QB)\n", "(A\n##\nB)\n(A B)\n");
}

#[test]
fn deletion_messages_come_from_the_table() {
    let set = "(PROG () (DELETECONTROL '1STCHDEL '<) (DELETECONTROL 'NTHCHDEL '-) (DELETECONTROL 'POSTCHDEL '>)";
    typing(
        &format!("{set} (SETSYNTAX '# 'CHARDELETE) (RETURN (READ)))"),
        "ABC##D\n",
        "ABC#<C#-B>D\nAD\n",
    );
    typing(
        &format!("{set} (DELETECONTROL 'NOECHO) (RETURN (READ)))"),
        "ABC^A^AD\n",
        "ABC<->D\nAD\n",
    );
}

#[test]
fn raise_acts_before_or_after_the_echo() {
    typing("(READ)", "Ab\n", "Ab\nAb\n");
    typing("(PROG2 (RAISE T) (READ))", "Ab\n", "Ab\nAB\n");
    typing("(PROG2 (RAISE 0) (READ))", "Ab\n", "AB\nAB\n");
    typing("(PROG2 (ECHOMODE NIL) (READ))", "Ab\n", "Ab\n");
}

#[test]
fn read_wakes_at_the_closing_parenthesis() {
    typing(
        "(LIST (READ) (BUFP))",
        "(A \")\" %) (B)) ^QC\n",
        "(A \")\" %) (B))\n((A ) ) (B)) NIL)\n",
    );
    typing("(READ)", "((A)^A^A^A)B\n", "((A)\\)A(\\)\nNIL\n");
    typing("(LIST (READ) (POSITION T))", "[A (B]\n", "[A (B]\n((A (B)) 6)\n");
    typing("(LIST (READ T NIL T) (POSITION T))", "(A\nB)\n", "(A\nB)\n((A B) 0)\n");
}

#[test]
fn control_lets_input_through_before_the_line_ends() {
    typing("(LIST (READC) (BUFP))", "A^ABC\n", "A\\A\\BC\n(B 2)\n");
    typing("(LIST (CONTROL T) (READC) (BUFP) (CHCON (READC)))", "A^ABC\n", "A\n(NIL A NIL (1))\n");
    typing(
        "(LIST (PEEKC T T) (BUFP) (READC) (PEEKC) (BUFP) (LASTC))",
        "ABC\n",
        "ABC\n(A 1 A B 3 A)\n",
    );
    typing("(LIST (CONTROL T) (RATOM) (BUFP))", "  AB CD\n", "  AB \n(NIL AB 1)\n");
    typing("(LIST (CONTROL T) (RSTRING) (BUFP))", "A%(B(CD\n", "A%(B(\n(NIL A(B 1)\n");
}

#[test]
fn a_wakeup_macro_runs_as_soon_as_it_is_typed() {
    let form = |wakeup| {
        format!("(PROG2 (SETSYNTAX '! '(MACRO {wakeup} (LAMBDA (FILE TABLE) (PRIN1 '*)))) (READ))")
    };
    typing(&form("WAKEUP"), "(A ! %! B)\n", "(A !* %! B)\n(A * ! B)\n");
    typing(&form("NOWAKEUP"), "(A ! B)\n", "(A ! B)*\n(A * B)\n");
}

#[test]
fn readp_looks_only_at_the_line_buffer() {
    let form = "(LIST (READP T) (READ) (READP T) (READ) (READP T) (READP T T) (READ))";
    typing(form, "A B\nC\n", "A B\nC\n(NIL A T B NIL T C)\n");
}

#[test]
fn clearbuf_saves_the_rest_of_the_card() {
    let form = "(LIST (READ) (CLEARBUF T) (LINBUF T) (CHCON (SYSBUF T)) (READ))";
    typing(form, "(A) B\nC\n", "(A)C\n((A) NIL NIL (32 66 10) C)\n");
}

#[test]
fn buffers_are_filled_saved_and_cleared() {
    check(
        r#"(LIST (BUFP) (LINBUF T) (SYSBUF T)) => (NIL NIL NIL)
        (LIST (BKLINBUF "old") (BKLINBUF "A B ") (BKSYSBUF "old") (BKSYSBUF "C D") (BUFP)) => (old A B  old C D 4)
        (LIST (BKLINBUF 'X) (BKSYSBUF 'Y) (READ) (BUFP)) => (X Y A 3)
        (PRIN2 (LIST (CLEARBUF T) (BUFP) (LINBUF T) (SYSBUF T))) => (NIL NIL " B " "C D") | (NIL NIL  B  C D)
        (LIST (CLEARBUF T) (SYSBUF T)) => (NIL C D)
        (PROG2 (LIST (BKLINBUF (LINBUF T)) (BKSYSBUF (SYSBUF T))) (LIST (READ) (READ))) => (B C)
        (LIST (CLEARBUF) (BUFP) (SYSBUF T) (SYSBUF NIL) (SYSBUF T) (LINBUF NIL) (LINBUF T)) => (NIL NIL C D NIL NIL NIL NIL)
        (READC) => ERROR E 16"#,
    );
}

#[test]
fn control_characters_are_written_in_their_echo_mode() {
    check(
        "(DEFINE '((SHOW (LAMBDA (MODE) (PROG () (ECHOCONTROL 'I MODE) (PRIN1 (PACKC '(65 9 66)))))))) => (SHOW)
        (SHOW 'IGNORE) => AB | NIL
        (SHOW 'UPARROW) => A^IB | NIL
        (SHOW 'REAL) => A\tB | NIL
        (SHOW 'SIMULATE) => A       B | NIL",
    );
}
