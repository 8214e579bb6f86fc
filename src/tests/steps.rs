//! The dumps that run their deck, and `run --profile`.

use crate::support::{Folder, Ran, assert_has, assert_same, read, rows};

const LEN: &str = "DEFINE (((LEN (LAMBDA (L)\n(COND ((NULL L) 0) (T (ADD1 (LEN (CDR L)))))))))\n";

fn dump(what: &str, deck: &str) -> Ran {
    Folder::with(&[]).ispace_fed(&format!("dump {what} - --format csv"), deck)
}

/// Some columns of the rows that pass a test, with `|` between columns and a line for each row.
fn picked(ran: &Ran, columns: &[usize], test: impl Fn(&[String]) -> bool) -> String {
    let line = |row: &Vec<String>| {
        columns.iter().map(|&column| row[column].as_str()).collect::<Vec<_>>().join("|") + "\n"
    };
    rows(&ran.output).iter().filter(|row| test(row)).map(line).collect()
}

#[test]
fn each_form_is_entered_and_gives_its_value() {
    let expected = "packet,step,depth,event,form,value,bindings,line,column,function
1,1,0,enter,(LAMBDA (X) (CONS X X)) (A),,NIL,1,1,
1,2,0,call,(LAMBDA (X) (CONS X X)),,((X . A)),1,1,LAMBDA
1,3,1,enter,(CONS X X),,((X . A)),1,13,LAMBDA
1,4,2,enter,X,,((X . A)),1,19,LAMBDA
1,5,2,value,X,A,((X . A)),1,19,LAMBDA
1,6,2,enter,X,,((X . A)),1,21,LAMBDA
1,7,2,value,X,A,((X . A)),1,21,LAMBDA
1,8,1,value,(CONS X X),(A . A),((X . A)),1,13,LAMBDA
1,9,0,value,(LAMBDA (X) (CONS X X)) (A),(A . A),NIL,1,1,
";
    assert_same(expected, &dump("steps", "(LAMBDA (X) (CONS X X)) (A)").output, "");
}

#[test]
fn an_atom_is_placed_at_the_occurrence_that_is_evaluated() {
    // A capital marks each atom that is evaluated, in order.
    let bodies = [
        "X",
        "(cond (X y) (Y Y))",
        "(cond (X x) (X x) (Y X))",
        "(setq x X)",
        "(list (quote x) X (car X) X)",
        "(and Y Y X x)",
        "(prog () x (return X))",
        "(select Y (X x) (Y Y) y)",
        "(select Y (X x) X)",
    ];
    for body in bodies {
        let ran = dump("steps", &format!("(LAMBDA (X Y)\n{body}) (NIL 1)"));
        let columns = picked(&ran, &[8], |row| row[3] == "enter" && row[4].len() == 1);
        let capitals = (1..).zip(body.chars()).filter(|(_, letter)| letter.is_uppercase());
        let expected: String = capitals.map(|(column, _)| format!("{column}\n")).collect();
        assert_same(&expected, &columns, body);
    }
}

#[test]
fn a_funarg_is_called_on_the_alist_that_function_saw() {
    let ran = dump("steps --width 90 --only quoted --only closed", &read("jobs/funarg.lsp"));
    let calls = picked(&ran, &[9, 6], |row| row[3] == "call" && row[4].starts_with("(LAMBDA"));
    let expected = "QUOTED|((X . 1) (FN . (LAMBDA (X) (PLUS X N))) (N . 1) (N . 100))
QUOTED|((X . 2) (FN . (LAMBDA (X) (PLUS X N))) (N . 1) (N . 100))
CLOSED|((X . 1) (N . 100))
CLOSED|((X . 101) (N . 100))
";
    assert_same(expected, &calls, "");
}

#[test]
fn collections_and_errors_are_events() {
    let deck = "EVAL ((LIST (RECLAIM) (ERRORSET (QUOTE U) 99 NIL NIL) (ADD1 NIL)) NIL)\nCAR X";
    let ran = dump("steps", deck);
    let events = picked(&ran, &[3], |row| row[3] == "collection");
    assert_eq!(events, "collection\n");
    let errors = picked(&ran, &[5, 7], |row| row[3] == "error");
    assert_eq!((errors.as_str(), ran.status), ("A 8|1\nI 3|1\nS 3|2\n", 1));
    assert_has(&ran.log, "error[I 3]");
}

#[test]
fn an_endless_loop_ends_at_the_limit() {
    let ran = dump("steps", "PROG (() L (GO L))");
    assert_eq!((rows(&ran.output).len(), ran.status), (10_000, 0));
    assert_has(&ran.log, "limit of 10000 rows");
    assert!(!ran.log.contains("error"), "{}", ran.log);
    let caught = "PROG (() L (ERRORSET (QUOTE (PROG () M (GO M))) 9 NIL NIL) (GO L))";
    let later = dump("steps --from 500 --limit 2", caught);
    assert_eq!(picked(&later, &[1], |_| true), "500\n501\n");
    assert_has(&later.log, "--from 502");
}

#[test]
fn only_keeps_the_numbers_of_the_steps_and_long_values_are_cut() {
    let deck = format!("{LEN}CAR ((A))\nLEN (({}))", "LONG ".repeat(30));
    let all = picked(&dump("steps", &deck), &[1, 4, 7, 8], |row| row[9] == "LEN");
    let only = dump("steps --only len", &deck);
    assert_same(&all, &picked(&only, &[1, 4, 7, 8], |_| true), "");
    let fits = |row: &Vec<String>| row[4].len() <= 40 && row[5].len() <= 40 && row[6].len() <= 80;
    assert!(rows(&only.output).iter().all(fits));
    assert_has(&only.output, "(LONG LONG LONG LONG LONG LONG LONG L...");
    assert_has(&dump("steps --only LEM", &deck).log, "no function defined as LEM was called");
}

#[test]
fn steps_of_m_expressions_are_placed_in_their_text() {
    let folder = Folder::with(&[("deck.mx", "twice[x] = cons[x; x]\ntwice[A]\n")]);
    let ran = folder.ispace("dump steps deck.mx --format csv --only twice");
    assert_eq!(
        picked(&ran, &[4, 7, 8], |row| row[3] == "enter"),
        "(CONS X X)|1|12\nX|1|17\nX|1|20\n"
    );
}

#[test]
fn a_dump_changes_no_file_and_prints_no_listing() {
    let folder = Folder::with(&[
        ("deck", "PUNCH (NEW) PRINT (SAID) READ ()"),
        ("in", "(DATUM)\n"),
        ("out", "OLD\n"),
    ]);
    for what in ["steps", "cells", "code", "memory --after"] {
        let ran = folder.ispace(&format!("dump {what} deck --assign 5=in --assign 7=out"));
        assert_eq!((ran.status, folder.text("out").as_str()), (0, "OLD\n"), "{what}: {}", ran.log);
        assert!(!ran.output.contains("EVALQUOTE"));
    }
    assert_has(&folder.ispace("dump cells deck --assign 5=in --assign 7=out").output, "DATUM");
    assert_eq!(folder.ispace("dump cells deck --save-image image").status, 2);
}

#[test]
fn cells_show_sharing_and_cycles_and_their_words_are_ispaces() {
    let deck = "CSET (S (A))\n(LAMBDA (L) (NCONC L L)) ((1 2))\nEVAL ((CONS S S) NIL)";
    let cells = rows(&dump("cells", deck).output);
    let shared = format!("#{}", cells[1][0]);
    assert_eq!(cells[0][1..3], [shared.clone(), shared]);
    assert_eq!([&cells[1][1], &cells[1][2], &cells[1][5]], ["A", "NIL", "2"]);
    let address: u32 = cells[0][0].parse().unwrap();
    let words = dump(&format!("memory --after --range {address}-{}", address + 1), deck);
    assert_eq!(picked(&words, &[1], |_| true), format!("{}\n{}\n", cells[0][3], cells[0][4]));

    let ring = rows(&dump("cells", deck.rsplit_once('\n').unwrap().0).output);
    assert_eq!((ring.len(), &ring[1][2]), (2, &format!("#{}", ring[0][0])));
    let dot = Folder::with(&[]).ispace_fed("dump cells - --format dot", deck).output;
    assert_eq!((dot.matches("<table").count(), dot.matches(" -> ").count()), (2, 2), "{dot}");
}

#[test]
fn cells_of_a_name_outlast_its_test_packet() {
    let deck = format!(
        "TEST\nCSET (V (A . B))\n{LEN}DEFLIST (((P 1)) SIZE)\nSTOP)))\nTEST\nCAR ((Z))\nSTOP)))"
    );
    let first = |options: &str| rows(&dump(&format!("cells {options}"), &deck).output)[0].clone();
    assert_eq!(first("--of v")[6], "(A . B)");
    assert_eq!(first("--of LEN")[1], "LAMBDA");
    assert_eq!(first("--of P")[6], "(SIZE 1 PNAME (P))");
    assert_has(&dump("cells --of LEN --limit 3", &deck).log, "only the first 3 cells");
    assert_has(&dump("cells", &deck).log, "the value is the atom Z");
    let unknown = dump("cells --of W", &deck);
    assert_has(&unknown.log, "W has no value");
    assert_eq!(unknown.status, 2);
}

#[test]
fn code_stands_beside_its_forms() {
    let code = dump("code", LEN);
    let test = picked(&code, &[1, 2, 4, 5, 6], |row| row[3].contains("L is NIL"));
    assert_eq!(test, "LEN|0|(NULL L)|2|8\n");
    assert_eq!(picked(&code, &[4], |row| row[3].contains("call LEN")), "(LEN (CDR L))\n");
    assert_has(&dump("code --only closed", &read("jobs/funarg.lsp")).output, "CLOSED/1");
    assert_eq!(dump("code --only CAR", LEN).status, 2);
}

#[test]
fn code_has_each_definition_once_with_the_meanings_that_names_came_to_have() {
    let packet = |value| format!("TEST\nDEFINE (((G (LAMBDA () {value}))))\nSTOP)))\n");
    let tests = dump("code", &[1, 2, 3].map(packet).concat());
    assert_eq!(
        picked(&tests, &[0, 3], |row| row[2] == "0"),
        "1|[4] := 1\n2|[4] := 2\n3|[4] := 3\n"
    );
    let deck = "SET\nDEFINE (((G (LAMBDA () (H (CAR A))))))\nSTOP)))\n\
        SET\nDEFLIST (((H (LAMBDA (FORMS A) FORMS))) FEXPR)\nSTOP)))";
    let later = dump("code --only G", deck);
    assert_eq!(picked(&later, &[0], |row| row[2] == "0"), "1\n");
    assert_eq!(picked(&later, &[3], |row| row[4] == "(CAR A)"), "");
}

#[test]
fn code_that_lisp360_has_compiled_is_shown_from_any_of_the_decks() {
    let folder = Folder::with(&[("first", LEN), ("second", "COMPILE ((LEN))")]);
    assert_has(&folder.ispace("dump code first second --with lisp360").output, "call LEN");
    assert_has(
        &folder.ispace("dump cells first second --with lisp360 --of len --limit 1").output,
        " LAMBDA ",
    );
}

#[test]
fn the_map_after_a_run_accounts_for_free_storage() {
    let words = |deck: &str, region: &str| -> u32 {
        let map = rows(&dump("memory --after --ispace 100000", deck).output);
        let parts =
            map.iter().filter(|row| row[5] == "free storage" && row[3] != "high-water mark");
        let sum: u32 = parts.map(|row| row[2].parse::<u32>().unwrap()).sum();
        let of = |region| map.iter().find(|row| row[3] == region).unwrap()[2].parse().unwrap();
        let storage = map.iter().filter(|row| row[3] == "free storage");
        assert_eq!(sum, storage.map(|row| row[2].parse::<u32>().unwrap()).sum::<u32>());
        of(region)
    };
    let deck = |count| {
        format!(
            "PROG ((N L) (SETQ N {count}) A (SETQ L (CONS N L)) (SETQ N (SUB1 N))
            (COND ((ZEROP N) (RETURN (ATOM (CSETQ K L))))) (GO A))"
        )
    };
    let live = |count| words(&deck(count), "live cells and atoms");
    assert_eq!(live(3000) - live(2000), 2 * 1000);
}

#[test]
fn the_profile_counts_calls_and_the_forms_in_each_functions_text() {
    let deck = format!(
        "{LEN}DEFINE (((LENS (LAMBDA (L) (MAPLIST L (FUNCTION (LAMBDA (M) (LEN M))))))))\nLENS ((A B))"
    );
    let ran = Folder::with(&[]).ispace_fed("run - --values --profile", &deck);
    assert_eq!(ran.output, "(LEN)\n(LENS)\n(2 1)\n");
    // LEN enters 4 forms for NIL and 8 for a list. LENS has 3, and 2 for each element.
    let expected = "function  calls  steps  percent  line\n\
        LEN           5     32     82.1     1\nLENS          1      7     17.9     3\n\
        39 forms entered, which the column `steps` counts\n";
    assert_same(expected, &ran.log, "");
}
