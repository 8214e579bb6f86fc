//! The stages, against their reconstruction in FORTRAN (`fixtures/1977/lisp.f`). These tests need
//! gfortran, so they are ignored here, and run by `.ci/run`.

use crate::support::{Folder, assert_same, keywords, project, rows, seeds};
use fastrand::Rng;
use std::process::Command;

/// The FORTRAN reads cards of 80 columns, and a token's address stays below 2147.
const CARD_COLUMNS: usize = 80;
const DECK_CHARACTERS: usize = 600;

fn folder_with_program() -> Folder {
    let folder = Folder::with(&[]);
    let compiled = Command::new("gfortran")
        .args(["-std=legacy", "-Wall", "-Wextra", "-Werror", "-fcheck=all", "-o"])
        .args([folder.path("lisp"), project("fixtures/1977/lisp.f")])
        .status();
    assert!(compiled.expect("gfortran should be on PATH").success());
    folder
}

/// What the FORTRAN prints, one title or number to a line.
fn in_fortran(folder: &Folder) -> String {
    let deck = std::fs::File::open(folder.path("deck")).unwrap();
    let output = Command::new(folder.path("lisp")).stdin(deck).output().unwrap().stdout;
    String::from_utf8(output).unwrap().split_whitespace().flat_map(|word| [word, "\n"]).collect()
}

/// The same, from our dumps.
fn in_ispace(folder: &Folder) -> String {
    let sections: [(_, _, &[usize]); 4] = [
        ("SOURCE", "source", &[2]),
        ("INITIAL\nTOKENS", "tokens --phase 1", &[2]),
        ("EXPANDED\nTOKENS", "tokens", &[2]),
        ("TREE", "tree", &[1, 2, 4, 5, 6, 7]),
    ];
    let mut text = String::new();
    for (title, dump, columns) in sections {
        let ran = folder.ispace(&format!("dump {dump} deck --columns all --format csv"));
        assert_eq!(ran.log, "", "{}", folder.text("deck"));
        text += &format!("{title}\n");
        for row in rows(&ran.output) {
            text.extend(columns.iter().flat_map(|&column| [row[column].as_str(), "\n"]));
        }
    }
    text
}

#[track_caller]
fn compare(folder: &Folder, deck: &str) {
    folder.write("deck", deck);
    assert_same(&in_fortran(folder), &in_ispace(folder), deck);
}

/// Writes decks in the report's grammar.
struct Punch<'a> {
    rng: Rng,
    keywords: &'a [String],
    deck: String,
}

impl Punch<'_> {
    /// Adds text that must stay on one card.
    fn put(&mut self, text: &str) {
        let card = self.deck.rsplit('\n').next().unwrap();
        if card.len() + text.len() > CARD_COLUMNS {
            self.deck += "\n";
        }
        self.deck += text;
    }

    fn blanks(&mut self) {
        let blanks = self.rng.choice(["\n", "\n\n  ", "   ", " ", " ", " ", " ", " "]);
        self.put(blanks.unwrap());
    }

    fn atom(&mut self) -> String {
        let rng = &mut self.rng;
        match rng.u8(..6) {
            0 => rng.u32(..).to_string(),
            1 => format!("{}.{}", rng.u16(..), rng.u8(..)),
            2 => {
                let length = rng.usize(..12);
                let rest: String = (0..length).map(|_| rng.alphanumeric()).collect();
                format!("{}{}", rng.char('A'..='R'), rest.to_uppercase())
            }
            // The search must not stop at a keyword with which a name only begins.
            3 => format!("{}1", rng.choice(self.keywords).unwrap()),
            _ => rng.choice(self.keywords).unwrap().clone(),
        }
    }

    fn expression(&mut self, depth: u32) {
        if depth == 0 || self.deck.len() > DECK_CHARACTERS || self.rng.u8(..3) == 0 {
            let atom = self.atom();
            return self.put(&atom);
        }
        match self.rng.u8(..12) {
            0 => return self.put("( )"),
            // This float is left out of other lists, where we may read it as a pair: `(1. 2)`.
            1 => return self.put("(60. A 7.)"),
            _ => self.put("("),
        }
        self.expression(depth - 1);
        for _ in 0..self.rng.usize(..4) {
            self.blanks();
            self.expression(depth - 1);
        }
        if self.rng.u8(..4) == 0 {
            self.put(" . ");
            self.expression(depth - 1);
        }
        if self.rng.u8(..8) == 0 {
            self.blanks();
        }
        self.put(")");
    }
}

#[test]
#[ignore = "needs gfortran"]
fn generated_decks_give_the_same_numbers() {
    let folder = folder_with_program();
    let keywords: Vec<String> = keywords("lisp15").into_iter().map(|row| row[2].clone()).collect();
    for rng in seeds(200) {
        let mut punch = Punch { rng, keywords: &keywords, deck: "LIST(".into() };
        for _ in 0..punch.rng.usize(1..6) {
            punch.expression(6);
            punch.blanks();
        }
        punch.put("NIL) CAR ((A B))");
        compare(&folder, &(punch.deck + "\n"));
    }
}

#[test]
#[ignore = "needs gfortran"]
fn every_keyword_and_the_hard_cases_give_the_same_numbers() {
    let folder = folder_with_program();
    let keywords: String = keywords("lisp15").iter().map(|row| format!("{}\n", row[2])).collect();
    compare(&folder, &format!("LIST (\n{keywords})\n"));
    compare(&folder, "CAR((A B))\n");
    compare(&folder, "CONS ((\n) (A .B) (1 .5) (  ))\n");
    // Levels 40, 41 and 46 are the codes of `(`, `)` and the period.
    let deep = format!("A {}( ) B\n{}", "(\n".repeat(50), ") )\n".repeat(25));
    compare(&folder, &deep);
    let level_40 = format!("A {}(A ) (B) ( )\n{}\n", "(".repeat(39), ")".repeat(39));
    compare(&folder, &level_40);
    // The last token has the address 2146.
    compare(
        &folder,
        &format!("{}{:69}Z\n", format!("A{:77}B\n", "").repeat(25) + &"A\n".repeat(38), ""),
    );
}
