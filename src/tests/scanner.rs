//! INREAD, the scanner and the parser, against Bosserman (1977).

mod fortran;

use crate::support::{Folder, assert_has, check, rows, run, values};

fn column(csv: &str, index: usize) -> String {
    rows(csv).iter().map(|row| row[index].as_str()).collect::<Vec<_>>().join(" ")
}

fn tokens(deck: &str) -> String {
    column(&ispace::tokens(deck.as_bytes(), &[]).output, 2)
}

/// Each token's address and length, as ISTKGN leaves them.
fn initial_tokens(deck: &str) -> String {
    column(&Folder::with(&[]).ispace_fed("dump tokens - --phase 1 --format csv", deck).output, 2)
}

#[test]
fn the_reports_example_scans_to_its_tokens() {
    assert_eq!(tokens("CAR((A B))"), "1030310 4010000 6010000 8010000 10010000 11010000 13010000");
    assert_eq!(initial_tokens("CAR((A B))"), "103 401 601 801 1001 1101 1301");
}

#[test]
fn case_1_a_left_parenthesis_makes_a_token() {
    assert_eq!(initial_tokens("((("), "101 301 501");
}

#[test]
fn case_2_a_right_parenthesis_after_no_string_makes_one_token() {
    assert_eq!(initial_tokens("(())"), "101 301 501 701");
}

#[test]
fn case_3_a_right_parenthesis_after_a_string_makes_two() {
    assert_eq!(initial_tokens("(ABC)"), "101 303 601");
}

#[test]
fn case_4_a_blank_after_no_string_makes_a_token_only_as_the_null_string() {
    assert_eq!(initial_tokens("( )"), "101 301 401");
    assert_eq!(initial_tokens("(  )"), "101 501");
    assert_eq!(initial_tokens("( A )"), "101 401 601");
    check("", "CONS (( ) ()) => (NIL)\n NULL ((  )) => *T*");
}

#[test]
fn case_5_a_blank_ends_a_string() {
    assert_eq!(initial_tokens("AB CDE  F"), "102 403 901");
}

#[test]
fn case_6_a_period_makes_no_token() {
    assert_eq!(initial_tokens("(A . B)"), "101 301 701 801");
    assert_eq!(initial_tokens("(A.B)"), "101 301 501 601");
    check("", "CDR ((A . B)) => B\n CDR ((A.B)) => B\n CDR (($.1)) => 1\n CAR ((1.5)) => 1.5");
}

#[test]
fn production_7_a_period_after_an_integer_is_a_point_where_it_cannot_be_a_dot() {
    assert_eq!(initial_tokens("(60.)"), "101 303 601");
    check(
        "",
        "FLOATP (60.) => *T*
        QUOTE ((-60. )) => (-60.0)
        QUOTE ((2. 3)) => (2 . 3)
        QUOTE ((1 2. (3 4.))) => (1 2 3 4.0)
        QUOTE ((2. '3)) => (2 QUOTE 3)
        QUOTE ((2. ( ))) => (2)
        QUOTE ((1. 2 3)) => (1.0 2 3)
        QUOTE ((1.(A)B)) => (1.0 (A) B)
        PLUS (1. 2.) => 3.0
        QUOTE ((1. 2. 3)) => (1.0 2.0 3)
        QUOTE ((1. . 2.)) => (1.0 . 2.0)
        QUOTE ((1. . 2)) => (1.0 . 2)
        QUOTE ((A.60.)) => (A . 60.0)",
    );
    assert_eq!(values("(LIST 1) 60. (READ)\nSTOP\n7."), "(1)\n60.0\n7.0\n");
    check("--with streams", "QUOTE (<1. 2>) => <1.0 2>");
    assert_eq!(values("QUOTE ((A1.))"), "ERROR R 2\n");
}

#[test]
fn a_strict_check_accepts_the_reports_grammar_and_says_where_we_read_a_pair() {
    let check = |deck| Folder::with(&[]).ispace_fed("check --strict -", deck);
    for deck in ["PLUS (1. 2)", "CAR ((1. (A)))", "(LAMBDA ( ) (PLUS 1. 2)) ( )"] {
        let ran = check(deck);
        assert_eq!(ran.status, 0, "{deck}\n{}", ran.log);
        assert_has(&ran.log, "warning: production 7 makes `1.` a float, but we read");
    }
    let ran = check("CAR (((A .B) (1 .5) (1. 2 3) (1. . 2.)))");
    assert_eq!((ran.status, ran.log.as_str()), (0, ""));
    assert_eq!(check("PLUS (1 . 2)").status, 1);
    assert_eq!(check("CAR ((A. B))").status, 1);
}

#[test]
fn case_7_any_other_character_lengthens_the_string() {
    assert_eq!(initial_tokens("A1+*$-Z"), "107");
    assert_eq!(initial_tokens("1.5E-3"), "106");
}

#[test]
fn a_line_is_stored_with_one_blank_and_a_comment_not_at_all() {
    assert_eq!(initial_tokens("* REMARK\nA     \n; more\nB ; more\nC"), "101 301 501");
}

#[test]
fn a_token_takes_two_words_once_its_address_passes_2146() {
    let words_of_tokens = |deck: &str| {
        let map = Folder::with(&[]).ispace_fed("dump memory - --format csv", deck).output;
        rows(&map).into_iter().find(|row| row[3] == "tokens").unwrap()[2].clone()
    };
    let narrow = format!("CAR{:2142}A", "");
    let wide = format!("CAR{:2143}A", "");
    assert_eq!(tokens(&narrow), "1030310 2146010000");
    assert_eq!(tokens(&wide), "1030310 2147010000");
    assert_eq!((words_of_tokens(&narrow), words_of_tokens(&wide)), ("2".into(), "4".into()));
}

#[test]
fn a_keyword_leads_to_its_atom_until_remob_and_again_when_that_is_undone() {
    for options in ["", "--collect-always", "--with streams"] {
        let deck = "SET\nCSET (OLD PRINT)\nSTOP
            SETSET\nEVAL ((EQ OLD (QUOTE PRINT)) NIL)\nSTOP
            TEST\nEVAL ((PROG2 (REMOB OLD) (EQ OLD (READ))) NIL)\nSTOP\nPRINT
            TEST\nEVAL ((EQ OLD (QUOTE PRINT)) NIL)\nSTOP
            SET\nREMOB (PRINT)\nSTOP
            TEST\nEVAL ((EQ OLD (QUOTE PRINT)) NIL)\nEQ (PRINT PRINT)\nSTOP";
        assert_eq!(
            run(deck, options).output,
            "(PRINT)\n*T*\nNIL\n*T*\nNIL\nNIL\n*T*\n",
            "{options}"
        );
    }
}

#[test]
fn a_packet_of_any_length_is_stored_whole_or_else_passed_over() {
    let packet = |count: usize| format!("TEST\nLENGTH ((\n{}))\nSTOP\n", "(A) B\n".repeat(count));
    let counts = [0, 1, 7, 8, 9, 300, 5, 1200, 40];
    let deck: String = counts.map(packet).concat();
    let expected: String = counts.map(|count| format!("{}\n", 2 * count)).concat();
    assert_eq!(values(&deck), expected);
    assert_eq!(run(&deck, "--ispace 140000").output, expected);
    let too_long = packet(20_000) + &packet(2);
    assert_eq!(run(&too_long, "--ispace 32768").output, "ERROR GC 2\n4\n");
}

#[test]
fn a_name_has_at_most_99_characters() {
    let name = "N".repeat(99);
    assert_eq!(values(&format!("QUOTE ({name})")), format!("{name}\n"));
    assert_eq!(values(&format!("QUOTE ({name}N)")), "ERROR R 5\n");
}

#[test]
fn the_tree_has_sons_brothers_levels_and_dot_marks() {
    let tree = ispace::tree(b"G((A . B) C)", &[]).output;
    assert_eq!(column(&tree, 1), "1 5 9 13 17 21");
    assert_eq!(column(&tree, 3), "G ( ( A B C");
    assert_eq!(column(&tree, 4), "0 9 13 0 0 0");
    assert_eq!(column(&tree, 5), "5 0 21 17 0 0");
    assert_eq!(column(&tree, 6), "0 1 2 2 2 1");
    assert_eq!(column(&tree, 7), "0 0 0 0 1 0");
}

#[test]
fn a_read_error_has_the_manuals_code_and_its_place() {
    for (deck, code, place) in [
        ("CAR )", "R 1", "1:5"),
        ("CAR (( . A))", "R 2", "1:8"),
        ("CAR ((A . ))", "R 2", "1:9"),
        ("CAR ((A . B C))", "R 2", "1:13"),
        ("CAR ((A\u{7}))", "R 3", "1:7"),
        ("CAR (($$/AB))", "R 3", "1:7"),
        ("\nCAR ((A)", "R 4", "2:5"),
        ("CAR ((9223372036854775808))", "R 6", "1:7"),
        ("CAR ((1.0E999))", "R 6", "1:7"),
        ("CAR ((1000000000000Q))", "R 6", "1:7"),
    ] {
        let outcome = run(deck, "");
        assert_eq!((outcome.output, outcome.status), (format!("ERROR {code}\n"), 1), "{deck}");
        assert_has(&outcome.log, &format!("deck:{place}\n"));
    }
}
