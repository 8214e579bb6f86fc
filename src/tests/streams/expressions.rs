//! Vectors, strings and labels, and READ and PRINT on streams.

use super::{OPTIONS, STREAMS, check};
use crate::support::{Folder, assert_same, run};
use fastrand::Rng;

#[test]
fn vectors_and_strings() {
    check(
        "(CAR (CSETQ V (VECTOR 1 'two' (LIST 3) <>))) => <1 'two' (3) <>>
        (LIST (VECTORP V) (VECTORP 'a') (STRINGP 'a') (STRINGP V) (ATOM V)) => (*T* NIL *T* NIL *T*)
        (LIST (SIZEOF V) (ELT V 1) (SETELT V 0 5) (ELT V 0)) => (4 'two' 5 5)
        (MAKEVECTOR 2) => <NIL NIL>
        (CAR (CSETQ S (MAKESTRING 4))) => %4''
        (STORECHR S 2 (QUOTE C)) => %4'  C'
        (LIST (SIZEOF S) (CAPACITY S) (FETCHCHAR S 2) (ELT 'x7' 1)) => (3 4 C 7)
        (LIST (SIZEOF 'it''s') (CAPACITY %120'ab') 'it''s') => (4 120 'it''s')
        (EQUAL <1 'a'> (VECTOR 1 %9'a')) => *T*
        (ELT V 4) => ERROR S 3
        (FETCHCHAR S 3) => ERROR S 3
        (STORECHR S 4 1) => ERROR S 3
        (MAKEVECTOR -1) => ERROR S 3",
    );
}

#[test]
fn labels_are_eq_ness() {
    check(
        "(CAR (CSETQ X (QUOTE (%L7=(A) %L7 (A) %L2='s' %L2 's' . %L7)))) => (%L1=(A) %L1 (A) %L2='s' %L2 's' . %L1)
        (LIST (EQ (CAR X) (CADR X)) (EQ (CAR X) (CADDR X))) => (*T* NIL)
        (CAR (CSETQ V (MAKEVECTOR 1))) => <NIL>
        (SETELT V 0 V) => %L1=<%L1>",
    );
}

#[test]
fn read_takes_any_stream_of_characters() {
    check(
        "(CAR (CSETQ S (LIST (QUOTE A) 1 BLANK LPAR 2 RPAR 3))) => (A 1   ( 2 ) 3)
        (LIST (READ S) (EQ (CAR S) BLANK) (READ S) (CAR S) (READ S)) => (A1 *T* (2) 3 3)
        (READ S) => ERROR R 4
        (DEFINE ((STOPS (LAMBDA (R) (RPLACD R R))) (OF (LAMBDA (TEXT)
          (NEXT (CONS 0 (VECTOR (QUOTE STOPS) (VECTOR TEXT 0 0 (SIZEOF TEXT)) NIL))))))) => (STOPS OF)
        (READ (OF '%L1=(%L1 . <''a''>)')) => %L1=(%L1 . <'a'>)
        (READ (CONS LPAR (OF 'A)'))) => (A)
        (READ (OF '(A')) => ERROR R 4
        (READ (OF '''a')) => ERROR R 4
        (READ (OF '%L1=')) => ERROR R 4
        (READ (OF '(%L1)')) => ERROR R 1
        (READ (OF '(A>')) => ERROR R 1
        (READ (OF '<A . B>')) => ERROR R 2
        (NULL (CSETQ S (OF ') A'))) => NIL
        (READ S) => ERROR R 1
        (READ S) => A
        (READ (TEREAD (LIST 1 2))) => ERROR R 4
        (READ (QUOTE (AB))) => ERROR S 3",
    );
}

#[test]
fn print_takes_any_stream() {
    check(
        "(CAR (CSETQ S (QUOTE %L1=(%L1 . %L1)))) => %L1=(%L1 . %L1)
        (PRINT <A 1> S) => <A 1>
        (REVERSE S) => (< A   1 >)
        (READ (REVERSE S)) => <A 1>
        (DEFINE ((KEEP (LAMBDA (X R) (WRITE (COND ((EQ X R) SLASH) (T X)) (ELT (CDR R) 3)))))) => (KEEP)
        (CAR (CSETQ S (LIST 0))) => (0)
        (PRINT 'a' (CONS 0 (VECTOR (QUOTE KEEP) NIL NIL S))) => 'a'
        S => (/ ' a ' 0)
        (PRINT (RPLACD S NIL) S) => () / ( /)",
    );
}

#[test]
fn only_a_string_is_split_between_lines() {
    let folder = STREAMS.check_among(
        &[],
        "",
        "(NULL (CSETQ S (DEFIOSTREAM (QUOTE ((FILE A) (MODE . O))) 6))) => NIL
        (PRINT (QUOTE (A TOOLONG)) S) => ERROR U 1
        (PRINT 'abcd''efgh' S) => 'abcd''efgh'",
    );
    assert_eq!(folder.text("A"), "'abcd\n''efgh\n'\n");
}

/// Writes a random expression as the printer would, numbering labels in the order they are met.
struct Generator {
    rng: Rng,
    /// The text, in which each labelled object's number stands between control characters.
    text: String,
    /// For each object that has begun, whether it has been referred to.
    shared: Vec<bool>,
}

impl Generator {
    fn expression(seed: u64) -> String {
        let mut it = Generator { rng: Rng::with_seed(seed), text: String::new(), shared: vec![] };
        it.any(4);
        for index in 0..it.shared.len() {
            let label = format!("%L{}", it.shared[..=index].iter().filter(|&&is| is).count());
            let definition = if it.shared[index] { format!("{label}=") } else { String::new() };
            it.text = it.text.replace(&format!("\x01{index}\x02"), &definition);
            it.text = it.text.replace(&format!("\x03{index}\x02"), &label);
        }
        it.text
    }

    fn begin(&mut self) {
        self.text += &format!("\x01{}\x02", self.shared.len());
        self.shared.push(false);
    }

    fn any(&mut self, depth: u32) {
        match self.rng.u32(if depth == 0 { 0..4 } else { 1..8 }) {
            0..=3 => self.leaf(),
            4 => self.sequence(depth, '<', '>'),
            _ => self.sequence(depth, '(', ')'),
        }
    }

    fn sequence(&mut self, depth: u32, open: char, close: char) {
        self.begin();
        self.text.push(open);
        for index in 0..self.rng.u32(u32::from(open == '(')..5) {
            self.text.extend((index > 0).then_some(' '));
            self.any(depth - 1);
        }
        if open == '(' && self.rng.u32(..3) == 0 {
            self.text += " . ";
            self.leaf();
        }
        self.text.push(close);
    }

    fn leaf(&mut self) {
        const NAMES: [&str; 14] = [
            "A",
            "LONGERNAME",
            "*T*",
            "-",
            "1.5",
            "-2.5E-7",
            "17Q",
            "$$/a b/",
            "$$/(/",
            "$$/</",
            "$$/'/",
            "$$/%L1/",
            "$$/12/",
            "$$/;/",
        ];
        match self.rng.u32(..5) {
            0 if !self.shared.is_empty() => {
                let index = self.rng.usize(..self.shared.len());
                self.shared[index] = true;
                self.text += &format!("\x03{index}\x02");
            }
            1 => {
                let length = self.rng.usize(..40);
                let spare = self.rng.usize(..3);
                let characters: Vec<char> = "ab  Z9'()<>.,;%$é".chars().collect();
                let contents: String =
                    (0..length).filter_map(|_| self.rng.choice(&characters)).collect();
                self.begin();
                self.text.extend((spare > 0).then(|| format!("%{}", length + spare)));
                self.text += &format!("'{}'", contents.replace('\'', "''"));
            }
            2 => self.text += &(self.rng.i64(..) >> self.rng.u32(..64)).to_string(),
            _ => self.text += NAMES[self.rng.usize(..NAMES.len())],
        }
    }
}

/// Each expression goes through a file of short lines, and what READ gives is printed on a line of
/// its own. That text tells all of its sharing, so it must be the generator's.
#[test]
fn read_gives_back_whatever_print_wrote() {
    let settings = [("V", 21, 300, ""), ("F", 24, 300, ""), ("V", 72, 10, "--collect-always")];
    for (format, length, count, options) in settings {
        let texts: Vec<String> =
            (0..count).map(|n| Generator::expression(length * 1000 + n)).collect();
        assert!(count < 100 || texts.iter().filter(|text| text.contains("%L2=")).count() > 30);
        let open = |name: &str, file: &str, mode: &str, format: &str, length: u64| {
            let states = format!("((FILE {file}) (MODE . {mode}) (RECFM . {format}))");
            format!("(CSETQ {name} (DEFIOSTREAM (QUOTE {states}) {length}))\n")
        };
        let mut deck = open("OUT", "SHORT", "O", format, length);
        deck += &open("IN", "SHORT", "I", format, length);
        deck += &open("LONG", "LONG", "O", "V", 20000);
        deck.extend(texts.iter().map(|text| format!("(PRINT (QUOTE {text}) OUT)\n")));
        deck += &"(PRINT (READ IN) LONG)\n".repeat(texts.len());
        let folder = Folder::with(&[("deck.lsp", &deck)]);
        let ran = folder
            .ispace(&format!("run deck.lsp --columns all --ispace 900000 {OPTIONS} {options}"));
        assert_same(&(texts.join("\n") + "\n"), &folder.text("LONG"), &ran.log);
        assert!(folder.text("SHORT").lines().all(|line| line.chars().count() as u64 <= length));
    }
}

#[test]
fn deep_structure_goes_through_a_stream() {
    let depth = 50_000;
    let deck = format!(
        "(PROG (X N S) (SETQ N 0) (SETQ S (LIST BLANK))
        MORE (SETQ X (VECTOR (LIST X))) (COND ((LESSP (SETQ N (ADD1 N)) {depth}) (GO MORE)))
        (PRINT X S) (RETURN (EQUAL X (READ (REVERSE S)))))"
    );
    assert_eq!(run(&deck, OPTIONS).output, "*T*\n");
}

#[test]
fn atoms_printed_on_a_list_stream_stay_apart() {
    let deck = "(PROG (S N) (SETQ S (LIST BLANK)) (SETQ N 0)
        A (PRINT (SETQ N (ADD1 N)) S) (COND ((LESSP N 20000) (GO A)))
        (SETQ S (REVERSE S))
        B (COND ((EQUAL (READ S) (DIFFERENCE 20001 N)) (SETQ N (SUB1 N))) (T (RETURN N)))
        (COND ((ZEROP N) (RETURN N))) (GO B))";
    assert_eq!(crate::support::run(deck, "--with streams").output, "0\n");
}

#[test]
fn a_quote_that_was_meant_for_quote_is_explained() {
    for deck in ["(LIST 'A 'B)", "(CAR '(A B))"] {
        let log = crate::support::run(deck, "--with streams").log;
        crate::support::assert_has(&log, "is not QUOTE");
    }
}
