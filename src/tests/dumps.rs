//! `ispace dump`.

use crate::support::{Folder, Ran, assert_has, assert_same, rows};

fn dump(what: &str, deck: &str) -> Ran {
    Folder::with(&[]).ispace_fed(&format!("dump {what} -"), deck)
}

#[test]
fn the_source_has_each_level_under_its_parenthesis() {
    let expected = "PACKET 1\n    1  CAR((A\n          12\n    2   B))\n         21\n";
    assert_same(expected, &dump("source", "car((a ; remark\n b))").output, "");
    let listing = ispace::run(b"CAR((A\n B))", &["--list-source"]).output;
    assert!(listing.starts_with(&expected.replace("PACKET 1", "SOURCE LISTING")), "{listing}");
}

#[test]
fn the_source_in_csv_has_a_row_for_each_word() {
    let expected = "packet,address,word,kind,text,line,column\n1,1,71,character,G,1,1\n\
        1,2,40,character,(,1,2\n1,3,1,level,,1,2\n1,4,41,character,),1,3\n1,5,1,level,,1,3\n1,6,32,character, ,1,4\n";
    assert_same(expected, &dump("source --format csv", "G()").output, "");
}

#[test]
fn tokens_have_their_promised_columns_and_addresses_begin_again_in_each_packet() {
    let expected = "packet,index,token,address,length,location,table,mark,text,line,column\n\
        1,1,1030310,1,3,3,1,0,CAR,2,1\n1,2,5030140,5,3,1,4,0,NIL,2,5\n2,1,2010000,2,1,0,0,0,G,5,2\n";
    assert_same(expected, &dump("tokens --format csv", "TEST\nCAR NIL\nSTOP\nTEST\n G").output, "");
}

#[test]
fn the_tree_is_drawn_in_text_and_for_graphviz() {
    let expected = "PACKET 1\n├─ G\n└─ (1\n   ├─ (2\n   │  ├─ A\n   │  └─ . B\n   └─ C\n";
    assert_same(expected, &dump("tree --format tree", "G((A . B) C)").output, "");
    let dot = dump("tree --format dot", "G($$/\"\\/)").output;
    assert!(dot.starts_with("digraph") && dot.contains("p1n5 -> p1n9;"), "{dot}");
    assert_has(&dot, r#"[label="$$/\"\\/"]"#);
}

#[test]
fn the_map_covers_ispace_and_leads_to_the_raw_words() {
    let map = rows(&dump("memory --format csv --ispace 50000", "CAR((A B))").output);
    let whole: u32 =
        map.iter().filter(|row| row[5].is_empty()).map(|row| row[2].parse::<u32>().unwrap()).sum();
    assert_eq!(whole, 50000);
    let words = |region: &str| {
        let row = map.iter().find(|row| row[3] == region).unwrap();
        let options = format!("memory --format csv --ispace 50000 --range {}-{}", row[0], row[1]);
        let words = rows(&dump(&options, "CAR((A B))").output);
        words.iter().map(|row| row[1].as_str()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(words("source"), "67 65 82 40 1 40 2 65 32 66 41 2 41 1 32");
    assert_eq!(words("tokens"), "1030310 4010000 6010000 8010000 10010000 11010000 13010000");
    assert_eq!(dump("memory --ispace 50000 --range 1-50001", "").status, 2);
}

#[test]
fn a_deck_with_a_syntax_error_is_dumped_as_far_as_it_can_be() {
    for what in ["source", "tokens", "tree", "tree --format tree"] {
        let ran = dump(what, "FIRST (ARGUMENT . )");
        assert_has(&ran.output, "ARGUMENT");
        assert_has(&ran.log, "error[R 2]");
        assert_eq!(ran.status, 1);
    }
}

#[test]
fn a_cell_that_a_spreadsheet_would_run_is_guarded() {
    for (what, column) in [("tokens", 8), ("tree", 3)] {
        let table = rows(&dump(&format!("{what} --format csv"), "=A1 +X -1 @B 'C D=").output);
        let texts: Vec<_> = table.iter().map(|row| row[column].as_str()).collect();
        assert_eq!(texts, ["'=A1", "'+X", "'-1", "'@B", "''", "C", "D="]);
    }
}

#[test]
fn a_long_range_of_memory_is_one_table() {
    let folder = Folder::with(&[("deck", "CAR ((A))")]);
    let csv = rows(&folder.ispace("dump memory deck --range 1-10001 --format csv").output);
    assert!(csv.iter().map(|row| row[0].parse::<u32>().unwrap()).eq(1..=10_001));
    let aligned = folder.ispace("dump memory deck --range 1-10001").output;
    let region = aligned.find("region").unwrap();
    assert_eq!(aligned.lines().count(), 10_002);
    assert!(
        aligned.lines().skip(1).zip(&csv).all(|(line, row)| line[region..].starts_with(&row[2]))
    );
}

#[test]
fn a_long_table_in_csv_has_one_heading_and_every_row() {
    const DOUBLETS: usize = 6000;
    let folder = Folder::with(&[("deck", &"CAR ((A B))\n".repeat(DOUBLETS))]);
    let tokens = crate::support::rows(&folder.ispace("dump tokens deck --format csv").output);
    let indexes: Vec<usize> = tokens.iter().map(|row| row[1].parse().unwrap()).collect();
    assert!(indexes.into_iter().eq(1..=7 * DOUBLETS));
}

/// Some columns of a dump, with a blank between the rows.
fn columns(what: &str, deck: &str, indexes: &[usize]) -> String {
    let row = |row: &Vec<String>| indexes.iter().map(|&at| &*row[at]).collect::<Vec<_>>().join(",");
    let rows = rows(&dump(&format!("{what} --format csv"), deck).output);
    rows.iter().map(row).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_scan_has_the_case_of_figure_3_4_for_each_character() {
    let heading = "packet,address,text,case,numchr,level,token,second_token,line,column\n";
    assert_has(&dump("scan --format csv", "A").output, heading);
    assert_eq!(
        columns("scan", "(AB . ( ) C)", &[2, 3, 4, 5, 6, 7]),
        "(,1,0,1,101, A,7,1,1,, B,7,2,1,,  ,5,2,1,302, .,6,0,1,,  ,4,0,1,, (,1,0,2,801,  ,4,0,2,1001, \
         ),2,0,2,1101,  ,4,0,1,, C,7,1,1,, ),3,1,1,1401,1501  ,4,0,0,,"
    );
    assert_eq!(columns("scan", "(60.) (6. 0)", &[3]), "1 7 7 7 3 4 1 7 6 4 7 3 4");
}

#[test]
fn the_scan_makes_the_tokens_and_the_parse_makes_the_tree() {
    let wang = crate::support::read("jobs/wang.lsp");
    for (with, deck) in [
        ("", wang.as_str()),
        ("", "LIST ('A (1. 2 3) (A.B) $$/ (/ 1.5E3) X"),
        ("--with interlisp", "(LIST [A (B \"C D\"] E)"),
        ("--with streams", "QUOTE (%L1=<A %L1>)"),
    ] {
        let [scan, parse, initial, tokens, tree] =
            ["scan", "parse", "tokens --phase 1", "tokens", "tree"]
                .map(|what| rows(&dump(&format!("{what} {with} --format csv"), deck).output));
        let made = scan.iter().flat_map(|row| &row[6..8]).filter(|token| !token.is_empty());
        assert!(made.eq(initial.iter().map(|row| &row[2])), "{deck}");
        assert!(parse.iter().map(|row| &row[2]).eq(tokens.iter().map(|row| &row[2])), "{deck}");
        let linked = |link: &str, from: &str| {
            let row = parse.iter().find(|row| row[6] == link && row[7] == from);
            row.map_or("0", |row| &row[5])
        };
        for node in &tree {
            let links = (linked("son", &node[1]), linked("brother", &node[1]));
            assert_eq!(links, (&*node[4], &*node[5]), "{deck}");
        }
    }
}

#[test]
fn a_parse_has_each_node_and_link_up_to_a_read_error() {
    let expected = "G,0,1,,,0 (,1,5,brother,1,0 (,2,9,son,5,0 A,2,13,son,9,0 B,2,17,brother,13,1 \
        ),2,,end,9, ),1,,end,5,";
    assert_eq!(columns("parse", "G((A . B))) H", &[3, 4, 5, 6, 7, 8]), expected);
    assert_has(&dump("parse", "G((A . B))) H").log, "nothing to close");
}
