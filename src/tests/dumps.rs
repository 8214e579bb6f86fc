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
