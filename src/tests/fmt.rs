//! `ispace fmt`.

use crate::support::{Folder, assert_has, assert_same, project, run, seeds};

const UNTIDY: &str = "define(((f(lambda(x)(cond((null x)1)(t 2))))))\n";
const TIDY: &str = "define (((f (lambda (x)\n  (cond\n    ((null x) 1)\n    (t 2))))))\n";

/// Also sees that a second run changes nothing.
#[track_caller]
fn laid_out(options: &str, deck: &str) -> String {
    let format = |deck: &str| {
        let ran = Folder::with(&[]).ispace_fed(&format!("fmt - {options}"), deck);
        assert_eq!(ran.status, 0, "{}\n{deck}", ran.log);
        ran.output
    };
    let once = format(deck);
    assert_same(&once, &format(&once), deck);
    once
}

#[track_caller]
fn lays_out(options: &str, deck: &str, expected: &str) {
    assert_same(expected, &laid_out(options, deck), deck);
}

#[test]
fn a_deck_is_rewritten_in_place_and_check_only_names_it() {
    let folder = Folder::with(&[("a", UNTIDY), ("b", TIDY)]);
    let ran = folder.ispace("fmt --check a b");
    assert_eq!((ran.output.as_str(), ran.status, folder.text("a").as_str()), ("a\n", 1, UNTIDY));
    assert_eq!(folder.ispace("fmt a b").status, 0);
    assert_same(TIDY, &folder.text("a"), "");
    assert_eq!(folder.ispace("fmt --check a b").status, 0);
    assert_eq!(folder.names(), ["a", "b"]);
}

#[test]
fn line_ends_and_a_byte_order_mark_are_kept() {
    let stored = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let folder = Folder::with(&[("a", &stored(UNTIDY))]);
    assert_eq!(folder.ispace("fmt a").status, 0);
    assert_eq!(folder.text("a"), stored(TIDY));
}

#[test]
fn what_is_not_program_is_copied() {
    let deck = |program| {
        format!(
            "ID  CARD\n       TEST    ONE\n* A  COMMENT\n\n{program} ; why\nSTOP)))  )))\n (  data ((  \n       FIN\n"
        )
    };
    lays_out("", &deck("  READ\n(  )  CAR(( A,B ))"), &deck("READ ()\nCAR ((A B))"));
    lays_out("", "COMMENT((T W O   W O R D S))\n", "COMMENT ((T W O   W O R D S))\n");
    lays_out("", "READ( )\nSTOP\n(A   B)\n", "READ ( )\nSTOP\n(A   B)\n");
}

#[test]
fn spellings_are_kept() {
    lays_out(
        "",
        "List(  +07 1.50 77q  $$/a (;b/ (a.b) ' ( x ) )\n",
        "List (+07 1.50 77q $$/a (;b/ (a . b) '(x))\n",
    );
    lays_out(
        "--with interlisp",
        "(LIST  \"a  (\n b\"  [LIST (LIST 'A%  ] )\n",
        "(LIST \"a  (\n b\" [LIST (LIST 'A% ])\n",
    );
}

#[test]
fn comments_stay_with_the_word_before_them() {
    lays_out(
        "",
        "DEFINE ((\n; first\n(A (LAMBDA (X) ; why\nX)) (B (LAMBDA () (LIST 1 ; one\n; two\n2 ; last\n)))))\n",
        "DEFINE ((\n\n; first\n(A (LAMBDA (X) ; why\n  X))\n\n(B (LAMBDA ()\n  (LIST 1 ; one\n        ; two\n        2 ; last\n    )))\n\n))\n",
    );
}

#[test]
fn what_would_be_harmed_is_left_as_it_is() {
    let cards = format!("{:72}DECK0010\n{:>72}DECK0020\n{:72}DECK0030\n", "CAR", "((AB", "CD))");
    let folder = Folder::with(&[("cards", &cards), ("open", "CAR  ((A)\n"), ("a.mx", "f[x]=[x\n")]);
    folder.write("latin", b"CAR  ((\xe9))\n");
    folder.write("good", UNTIDY);
    for (name, status, why) in [
        ("cards", 2, "sequence fields would be lost"),
        ("open", 1, "never closed"),
        ("a.mx", 1, "a.mx:1:"),
        ("latin", 2, "UTF-8"),
    ] {
        let before = folder.bytes(name);
        let ran = folder.ispace(&format!("fmt {name} good"));
        assert_has(&ran.log, why);
        assert_eq!((ran.status, folder.bytes(name)), (status, before));
    }
    assert_eq!(folder.text("good"), TIDY);
    lays_out("", &cards, "CAR ((ABCD))\n");
    let data = format!("READ ()\nSTOP\n{cards}");
    assert_has(&folder.ispace_fed("fmt -", &data).log, "no longer runs on");
}

#[test]
fn a_layout_that_would_read_otherwise_is_refused() {
    // Alone on its card, this would be a comment.
    let ran = Folder::with(&[]).ispace_fed("fmt -", "CAR ((A)) ** (A)\n");
    assert_eq!((ran.output.as_str(), ran.status), ("", 2));
    assert_has(&ran.log, "would then read otherwise");
}

#[test]
fn m_expressions_keep_their_lines_and_are_indented_by_their_brackets() {
    let tidy = "f[x] = [null[x] → 0;\n        # why\n        atom[x] →\n          g[x;\n            x];\n        T → 1]\n\
        g[x; y] = prog[[];\n  NEXT x := cdr[x];\n       go[NEXT]]\n";
    let flat: String = tidy.lines().map(|line| format!("{}\n", line.trim())).collect();
    lays_out("--top mexpr", &flat, tidy);
    let ours = crate::support::read("jobs/evalquote.mx");
    lays_out("--top mexpr", &ours, &ours);
}

/// `check` warns where parentheses and indentation disagree.
#[test]
fn the_layout_draws_no_warning() {
    for name in ["jobs/wang.lsp", "src/initializer/later.lsp"] {
        let deck = crate::support::read(name);
        let warnings = |deck: &str| {
            Folder::with(&[]).ispace_fed("check -", deck).log.matches("warning").count()
        };
        assert_eq!(warnings(&laid_out("", &deck)), warnings(&deck), "{name}");
    }
}

#[test]
fn depth_needs_no_stack() {
    let deck = format!("CAR {}A{}\n", "(".repeat(20_000), ")".repeat(20_000));
    lays_out("", &deck, &deck);
}

#[test]
fn our_decks_keep_their_words_and_comments() {
    let paths = std::fs::read_dir(project("jobs")).unwrap().map(|entry| entry.unwrap().path());
    let decks: Vec<_> = paths.filter(|it| it.extension().is_some_and(|it| it == "lsp")).collect();
    assert!(decks.len() > 3);
    let ink = |text: &str| text.replace(|it: char| it.is_whitespace() || it == ',', "");
    for path in decks {
        let deck = std::fs::read_to_string(&path).unwrap();
        if !deck.contains("A PARENTHESIS IS MISSING") {
            assert_eq!(ink(&laid_out("", &deck)), ink(&deck), "{}", path.display());
        }
    }
}

#[test]
fn a_generated_expression_keeps_its_value_wherever_its_comments_are() {
    let gaps = [" ", " ", " ", " ", " ", ", ", "\n", " ; a (\n", "\n\n; b\n\n"];
    let words = ["(", "(", "(LAMBDA", "(PROG", "(COND", "'A", "' (", "(A . B)", "A-LONG-NAME", "1"];
    for mut random in seeds(10) {
        let mut deck = String::new();
        for _ in 0..20 {
            deck += "LIST (";
            let mut level = 1;
            while level > 0 {
                let is_closing = random.usize(..12) < 2 + level;
                let word = if is_closing { ")" } else { random.choice(words).unwrap() };
                level = level + word.matches('(').count() - word.matches(')').count();
                for part in word.split(' ') {
                    deck += part;
                    deck += random.choice(gaps).unwrap();
                }
            }
        }
        let tidy = laid_out("", &deck);
        assert_same(&run(&deck, "").output, &run(&tidy, "").output, &deck);
        assert_eq!(deck.matches(';').count(), tidy.matches(';').count());
    }
}
