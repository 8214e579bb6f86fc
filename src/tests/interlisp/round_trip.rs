//! PRIN2 and then READ gives back any expression.

use super::INTERLISP;
use crate::support::Folder;
use fastrand::Rng;

const AWKWARD: &str = "()[]\"%. ,';$!#<>&-+\t\nABabQE019é«";

fn escaped(rng: &mut Rng, length: usize) -> String {
    let characters: Vec<char> = AWKWARD.chars().collect();
    (0..length).flat_map(|_| ['%', rng.choice(&characters).copied().unwrap()]).collect()
}

/// The deck text of an expression, which the deck's own scanner and parser turn into the original.
/// Commas separate, since a script loses the blanks that begin a line.
fn expression(rng: &mut Rng, depth: u32) -> String {
    let length = rng.usize(0..5);
    match rng.u8(0..if depth == 0 { 6 } else { 10 }) {
        0 => (rng.i64(..) >> rng.u32(0..64)).to_string(),
        1 => format!("{:E}", (rng.f64() - 0.5) * 10f64.powi(rng.i32(-30..30))),
        2 => format!("\"{}\"", escaped(rng, length)),
        3 => rng.choice(["NIL", "%.", "--", "&"]).unwrap().into(),
        4 | 5 => escaped(rng, length % 3 + 1),
        kind => {
            let items: Vec<String> = (0..=length).map(|_| expression(rng, depth - 1)).collect();
            let tail =
                if kind == 6 { format!(", . {}", expression(rng, 0)) } else { String::new() };
            format!("({}{tail})", items.join(","))
        }
    }
}

#[test]
fn prin2_then_read_gives_back_generated_expressions() {
    // EQUAL is tolerant of floats, so SAME compares numbers itself.
    let definitions = "(DEFINE '(
        (SAME (LAMBDA (X Y) (COND
            ((NUMBERP X) (AND (NUMBERP Y) (EQ (FIXP X) (FIXP Y)) (NOT (LESSP X Y)) (NOT (LESSP Y X))))
            ((ATOM X) (EQUAL X Y))
            (T (AND (NOT (ATOM Y)) (SAME (CAR X) (CAR Y)) (SAME (CDR X) (CDR Y)))))))
        (CHANGED (LAMBDA (ALL) (PROG ()
            (OUTFILE 'F) (MAP ALL '(LAMBDA (L) (PROG2 (PRIN2 (CAR L)) (SPACES)))) (CLOSEF) (INFILE 'F)
            (RETURN (MAPCON ALL '(LAMBDA (L) (COND ((SAME (CAR L) (READ)) NIL) (T (LIST (CAR L)))))))))))) => (SAME CHANGED)";
    let settings = [
        "NIL",
        "(LIST (RADIX 8) (LINELENGTH 9))",
        "(LIST (SETBRK '(#) 1) (SETSEPR '(%,) 1) (SETSYNTAX '« 'LEFTPAREN) (SETSYNTAX '! 'ESCAPE)
            (SETSYNTAX '%' 'STRINGDELIM) (SETSYNTAX '$ '(MACRO ERROR)) (SETSYNTAX '& '(SPLICE ALONE ERROR)))",
    ];
    let mut rng = Rng::with_seed(1976);
    let mut script = definitions.to_owned();
    for setting in settings {
        let all: Vec<String> = (0..500).map(|_| expression(&mut rng, 4)).collect();
        script += &format!(
            "\n(PROG () (CLOSEALL) {setting} (RETURN (CHANGED '({})))) => NIL",
            all.join(",")
        );
    }
    INTERLISP.check_in(&Folder::with(&[]), "", &script);
}
