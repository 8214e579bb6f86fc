//! Abrahams (1965), section 4: finite state machines.

use super::check;

const TOKENS: &str = "(DEFINE ((TOKENS (LAMBDA () ((LAMBDA (X) (COND ((EQ X 'EOF) NIL) (T (CONS X (TOKENS))))) (TOKEN)))))) => (TOKENS)";

/// Words, numbers and signs. A digit is a letter within a word, by that state's own table.
const ALGEBRA: &str = "(NULL (CSETQ ALGEBRA (MAKEFSM
    '(((START NUMBER) (LETTER #XYZ#) (DIGIT #0123456789#) (BLANK # #)) ((WORD) (LETTER #XYZ0123456789#)))
    '((START BLANK * START RESTART) (START LETTER * WORD STACK) (START DIGIT * NUMBER STACK)
      (START OTHER * START (FINAL TOATOM))
      (WORD LETTER * WORD STACK) (WORD * * START (TOKEN TOATOM)) (WORD END * START (TOKEN TOATOM))
      (NUMBER DIGIT * NUMBER STACK) (NUMBER * * START (TOKEN TOATOM)))))) => NIL";

#[test]
fn _4_a_machine_makes_tokens_of_characters() {
    check(&format!(
        "{TOKENS}\n{ALGEBRA}
         (PROG2 (STARTFSM ALGEBRA #X1+ 23*Y#) (SYMPRINT (TOKENS))) => (X1 + 23 * Y) | (X1 + 23 * Y)
         (PROG2 (STARTFSM ALGEBRA #12#) (TOKEN)) => ERROR R 4"
    ));
}

#[test]
fn _4_1_the_last_character_is_read_again_and_new_strings_are_asked_for() {
    check(&format!(
        "{TOKENS}\n{ALGEBRA}
         (LIST (STARTFSM ALGEBRA #12X#) (TOKEN) CHPOSN CHLIM CHSTATE (TOKEN)) => (NIL 12 2 3 START X)
         (PROG2 (STARTFSM ALGEBRA '(LAMBDA () (READ NIL))) (TOKENS)) => (XY - 100 Z)
         STOP
         #X# ## #Y-10# #0Z#"
    ));
}

#[test]
fn _4_1_two_machines_run_at_once_by_binding_the_own_variables() {
    check(&format!(
        "{TOKENS}\n{ALGEBRA}
         (LIST (STARTFSM ALGEBRA #X+Y#) (TOKEN)
               (PROG (QUINTS NEWSTR FMTPR CHSTRING CHPOSN CHLIM CHSTATE)
                 (STARTFSM (READFSM) #(A '#b c'# . 'D)#) (RETURN (TOKENS)))
               (TOKENS)) => (NIL X (( A #b c# . D )) (+ Y))"
    ));
}

#[test]
fn _4_1_the_format_code_chooses_the_quintuple() {
    check(&format!(
        "{TOKENS}
         (STARTFSM (MAKEFSM '(((S))) '((S * 0 S STACK) (S * 1 S (FINAL TOATOM)))) #123456#
                   '(LAMBDA () (REMAINDER CHPOSN 2))) => NIL
         (TOKENS) => (12 34 56)
         (PROG2 (STARTFSM QUINTS #1# '(LAMBDA () 2)) (TOKEN)) => ERROR R 3"
    ));
}

#[test]
fn _4_2_the_four_actions() {
    check(
        "(STARTFSM (MAKEFSM '(((S) (A A) (B B) (C C) (D D)))
            '((S A * S STACK) (S B * S (RESTART PRINT)) (S C * S (CALL PRINT))
              (S D * S (TOKEN (LAMBDA (X) (PROG2 (SETQ CHPOSN (ADD1 CHPOSN)) (LIST X)))))))
            #AABACAADAD#) => NIL
         (TOKEN) => AA | A | (AAA)
         (LIST (TOKEN) (TOKEN)) => ((A) EOF)",
    );
}

#[test]
fn a_faulty_machine_is_refused() {
    check(
        "(TOKEN) => ERROR S 3
         (MAKEFSM '(((S))) NIL) => ERROR S 3
         (MAKEFSM '(((S))) '((S * * S))) => ERROR S 3
         (MAKEFSM '(((S))) '((S * * S JUMP))) => ERROR S 3
         (MAKEFSM '(((S))) '((S * * ELSEWHERE STACK))) => ERROR S 3
         (MAKEFSM '(((S))) '((S LETTER * S STACK))) => ERROR S 3
         (MAKEFSM '((S (A A))) '((S A * S STACK))) => ERROR S 3
         (PROG2 (STARTFSM (READFSM) '(LAMBDA () 5)) (TOKEN)) => ERROR S 3",
    );
}

#[test]
fn toatom_translates_a_token() {
    check(
        "(SYMPRINT (LIST (TOATOM # 12 #) (TOATOM #hex bolt#) (TOATOM #  #) (TOATOM #'#s'##))) => (12 %#HEX BOLT# NIL #s#) | (12 HEX BOLT NIL s)",
    );
}
