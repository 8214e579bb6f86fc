//! Decks as they come on tape.

mod layout;

use crate::support::{Folder, assert_has, rows, run, seeds};
use crate::text::ebcdic;
use layout::{
    Blocks, Encode, ascii, aws, blocked, core_code, even_tape_code, images, labelled, p7b, simh,
    straddling, tape_code, with_parity,
};

const CARDS: [&str; 6] = [
    "* A COMMENT",
    "       TEST",
    "DEFINE (((TWICE (LAMBDA (X) (LIST X X)))))",
    "TWICE ((A 10 -2.5 $+/*=))",
    "STOP)))",
    "       FIN",
];
const ANSWER: &str = "(TWICE)\n((A 10 -2.5 $+/*=) (A 10 -2.5 $+/*=))\n";

#[test]
fn a_deck_runs_from_every_kind_of_tape() {
    let job = "LOAD LISP;AS 5,deck.tap;START ,--values";
    for (name, code, image) in images(&CARDS) {
        let outcome = ispace::run(&image, &["--values"]);
        assert_eq!([outcome.output, outcome.log], [ANSWER, ""], "{name}");
        let folder = Folder::with(&[("job.jcl", job)]);
        folder.write("deck.tap", image);
        assert_eq!(folder.ispace("submit job.jcl").output, ANSWER, "{name}");
        let files = rows(&folder.ispace("dump tape deck.tap --format csv").output);
        assert!(name.ends_with(&files[0][7]), "{name}");
        assert_eq!((files.len(), &*files[0][4], &*files[0][8]), (1, "6", code), "{name}");
    }
}

#[test]
fn zeros_may_fill_a_block_after_its_cards() {
    let zero_padded = |card: &str| format!("{:\0<1$}", card.trim_end(), card.len()).into();
    let odd_core_code = |card: &str| with_parity(core_code(card), 1);
    let layouts: [(Encode, u8, usize, usize, usize); 9] = [
        // The code, its zero, the width of a card, the cards in a block, and the block's length.
        (ascii, 0, 80, 2, 168),
        (ascii, 0, 80, 5, 512),
        (ascii, 0, 84, 3, 1024),
        (zero_padded, 0, 80, 3, 512),
        (ebcdic, 0, 80, 5, 512),
        (even_tape_code, 0, 80, 2, 168),
        (odd_core_code, 0o100, 80, 1, 84),
        (odd_core_code, 0o100, 80, 2, 162),
        (odd_core_code, 0o100, 80, 2, 168),
    ];
    for (index, (encode, zero, width, factor, length)) in layouts.into_iter().enumerate() {
        let mut blocks = blocked(&CARDS, width, factor, encode);
        for block in blocks.iter_mut().filter(|block| !block.is_empty()) {
            block.resize(length, zero);
        }
        let outcome = ispace::run(&simh(&blocks), &["--values"]);
        assert_eq!([outcome.output, outcome.log], [ANSWER, ""], "layout {index}");
    }
}

#[test]
fn data_are_read_and_backspaced_a_card_at_a_time() {
    let program = "MREAD (1) MREAD (1) BACKSPACE (1) MREAD (1) MREAD (1) MREAD (1) MREAD (1) MREAD (1) \
        BACKSPACE (1) BACKSPACE (1) BACKSPACE (1) BACKSPACE (1) MREAD (1) REWIND (1) MREAD (1)";
    let expected =
        "(CARD 1) (CARD 2) (CARD 2) (CARD 3) (CARD 4) (CARD 5) ERROR R 4 (CARD 3) (CARD 1) ";
    for (name, _, image) in images(&["(CARD 1)", "(CARD 2)", "(CARD 3)", "(CARD 4)", "(CARD 5)"]) {
        let folder = Folder::with(&[("deck", program)]);
        folder.write("MAG1.tap", image);
        let output = folder.ispace("run deck --values --assign 1=MAG1:").output;
        assert_eq!(output.replace("NIL\n", "").replace('\n', " "), expected, "{name}");
    }
}

#[test]
fn a_disc_file_is_decoded_as_a_tape_is() {
    let zero_padded = |card: &str| format!("{:\0<1$}", card.trim_end(), card.len()).into();
    for (index, encode) in
        [ascii, zero_padded, ebcdic, core_code, even_tape_code].into_iter().enumerate()
    {
        for width in [80, 84] {
            let deck = blocked(&CARDS, width, 1, encode).concat();
            assert_eq!(ispace::run(&deck, &["--values"]).output, ANSWER, "{index} {width}");
            let folder = Folder::with(&[("deck", "MREAD (1) MREAD (1) MREAD (1)")]);
            folder.write("DATA", blocked(&["(CARD 1)", "(CARD 2)"], width, 1, encode).concat());
            let ran = folder.ispace("run deck --values --assign 1=DATA");
            assert_eq!(ran.output, "(CARD 1)\n(CARD 2)\nERROR R 4\n", "{index} {width}");
        }
    }
}

#[test]
fn a_text_file_that_was_cut_into_blocks_keeps_its_lines() {
    let text = "CAR ((UNBROKEN))\r\n".repeat(100);
    let blocks: Blocks = text.as_bytes().chunks(512).map(Vec::from).collect();
    assert_eq!(ispace::run(&simh(&blocks), &["--values"]).output, "UNBROKEN\n".repeat(100));
}

#[test]
fn our_own_records_are_not_taken_for_bcd() {
    for atom in ["P", "A0", "1".repeat(18).as_str(), &"P0".repeat(15)] {
        let program = format!("MPRINT (1 {atom}) ").repeat(4) + "REWIND (1) MREAD (1)";
        let folder = Folder::with(&[("deck", &program)]);
        for file in ["MAG1:", "FILE"] {
            let ran = folder.ispace(&format!("run deck --values --assign 1={file}"));
            assert!(ran.output.ends_with(&format!("NIL\n{atom}\n")), "{file}: {}", ran.output);
        }
    }
}

#[test]
fn a_long_line_is_not_cut_into_cards() {
    let line = format!("LENGTH (({}))", "ABCDEFGHI ".repeat(15).trim_end());
    assert_eq!(line.len(), 160);
    for block in [format!("{line:\0<512}"), line] {
        assert_eq!(ispace::run(&simh(&[block.into()]), &["--values"]).output, "15\n");
    }
}

#[test]
fn what_is_added_to_a_file_is_in_its_code_and_p7b_is_not_written() {
    let cards = ["(CARD 1)", "(CARD 2)", "(CARD 3)"];
    let folder = Folder::with(&[("deck", "MREAD (1) MREAD (1) MPRINT (1 (NEW))")]);
    folder.write("a.tap", simh(&blocked(&cards, 80, 3, even_tape_code)));
    folder.ispace("run deck --assign 1=a.tap");
    let expected = blocked(&["(CARD 1)", "(CARD 2)", "(NEW)"], 80, 1, even_tape_code);
    assert_eq!(folder.bytes("a.tap"), simh(&expected[..3]));

    let image = p7b(&blocked(&cards, 84, 1, even_tape_code));
    folder.write("b.tap", &image);
    assert_has(&folder.ispace("run deck --assign 1=b.tap").log, "a P7B tape can only be read");
    assert_eq!(folder.bytes("b.tap"), image);
}

#[test]
fn gaps_and_half_gaps_are_skipped_both_ways() {
    let gap = [0xfe, 0xff, 0xff, 0xff];
    let record = |text: &str| simh(&[text.into()]);
    let image = [&gap, &record("ONE")[..], &gap[2..], &gap, &gap, &record("TWO"), &gap].concat();
    let folder =
        Folder::with(&[("deck", "MREAD (1) MREAD (1) BACKSPACE (1) BACKSPACE (1) MREAD (1)")]);
    folder.write("MAG1.tap", image);
    assert_eq!(
        folder.ispace("run deck --values --assign 1=MAG1:").output,
        "ONE\nTWO\nNIL\nNIL\nONE\n"
    );
}

#[test]
fn a_bad_record_can_be_passed_but_not_read() {
    let bad = b"\x02\0\0\x80??\x02\0\0\x80";
    let image =
        [&simh(&[ascii("CAR ((A))")])[..], bad, &simh(&[vec![], ascii("CAR ((B))")])].concat();
    let folder = Folder::with(&[("job.jcl", "LOAD LISP;AS 5,MAG1:;FFILE MAG1:;START ,--values")]);
    folder.write("MAG1.tap", image);
    assert_eq!(folder.ispace("submit job.jcl").output, "B\n");
    let ran = folder.ispace("run MAG1.tap");
    assert_eq!(ran.status, 2);
    assert_has(&ran.log, "the record at byte 18 is marked as misread");
    let records = rows(&folder.ispace("dump tape MAG1.tap --records --format csv").output);
    assert_eq!(records[1], ["1", "2", "18", "2", "0", "bad", ""]);

    let mut blocks = blocked(&CARDS, 84, 1, even_tape_code);
    blocks[3][5] ^= 1;
    assert_has(&ispace::run(&p7b(&blocks), &[]).log, "the record at byte 252 has a parity error");
}

#[test]
fn dump_tape_shows_what_comes_before_damage() {
    let folder = Folder::with(&[]);
    folder.write("a.tap", [simh(&[ascii("ONE"), vec![]]), vec![9, 0, 0, 0, 1]].concat());
    let ran = folder.ispace("dump tape a.tap --format csv");
    assert_eq!((rows(&ran.output).len(), ran.status), (1, 2));
    assert_has(&ran.log, "byte 16");
}

#[test]
fn cards_of_80_may_be_padded_to_whole_words() {
    let cards = [
        format!("{:72}{:8}", "CAR ((A))", "00000010"),
        format!("{:72}{:8}", "CAR ((B))", "00000020"),
        format!("{:72}{:8}", "CAR ((C))", "00000030"),
        format!("{:72}{:8}", "      CAR ((D))", "00000040"),
    ];
    let blocks: Blocks =
        cards.chunks(2).map(|two| even_tape_code(&format!("{:168}", two.concat()))).collect();
    assert_eq!(ispace::run(&p7b(&blocks), &["--values"]).output, "A\nB\nC\nD\n");
}

#[test]
fn a_ctss_file_has_a_header_and_filled_words() {
    let mut header = core_code(&format!("{:84}", " FIRST  LISP     C000000 M1416  USER"));
    header[23] = 14;
    let card = [core_code("CAR ((A))"), vec![0o57; 9]].concat();
    let image = p7b(&[with_parity(header, 0), with_parity(card, 0), vec![], vec![]]);
    let outcome = ispace::run(&image, &["--values"]);
    assert_eq!([outcome.output, outcome.log], ["A\n", ""]);
}

#[test]
fn a_tape_is_run_up_to_its_two_marks() {
    let blocks =
        [ascii("CAR ((A))"), vec![], ebcdic("CAR ((B))"), vec![], vec![], ascii("CAR ((OLD))")];
    let outcome = ispace::run(&simh(&blocks), &["--values"]);
    assert_eq!(outcome.output, "A\nB\n");
    assert_has(&outcome.log, "what follows the two file marks");
}

#[test]
fn junk_after_the_last_packet_is_a_warning_and_before_it_an_error() {
    let text = CARDS.join("\n");
    for (seed, mut random) in seeds(100).enumerate() {
        let mut junk: Vec<u8> = (0..random.usize(40..3000)).map(|_| random.u8(..)).collect();
        junk[0] = 0xff;
        junk[20] = 0;
        let words = with_parity(junk.iter().map(|byte| byte & 0o77).collect(), 1);
        let cards = blocked(&CARDS, 84, 1, even_tape_code);
        for (kind, deck) in [
            [text.as_bytes(), b"\n", &junk].concat(),
            [text.as_bytes(), b"\0", &junk].concat(),
            [CARDS[2..4].join("\n").as_bytes(), b"\n", &junk].concat(),
            [ebcdic(&format!("{:160}\n{}\nSTOP\n", "", CARDS[2])), junk.clone()].concat(),
            [blocked(&CARDS, 80, 1, ascii).concat(), junk.clone()].concat(),
            simh(&[&blocked(&CARDS, 80, 3, ascii)[..2], &[junk.clone()]].concat()),
            p7b(&[&cards[..], &[words]].concat()),
        ]
        .iter()
        .enumerate()
        {
            let outcome = ispace::run(deck, &["--values"]);
            let is_right = outcome.output == if kind == 3 { "(TWICE)\n" } else { ANSWER };
            assert!(is_right && outcome.status == 0, "seed {seed}, kind {kind}: {outcome:?}");
            assert_has(&outcome.log, "after its last packet");
        }
        let damaged = [text.as_bytes(), b"\n", &junk, b"\n", text.as_bytes()].concat();
        assert_eq!(ispace::run(&damaged, &[]).status, 2, "seed {seed}");
    }
}

#[test]
fn an_encoding_that_cannot_be_guessed_is_named() {
    let bracketed =
        |left: u8, right: u8| [&ebcdic("CAR ((A")[..], &[left, right], &ebcdic("))")].concat();
    for (encoding, deck, value) in [
        ("cp037", bracketed(0xba, 0xbb), "A[]\n"),
        ("cp500", bracketed(0x4a, 0x5a), "A[]\n"),
        ("cp1047", bracketed(0xad, 0xbd), "A[]\n"),
        ("windows-1252", b"CAR ((\x8aKODA))".into(), "\u{160}KODA\n"),
    ] {
        for deck in [simh(std::slice::from_ref(&deck)), deck] {
            let outcome = ispace::run(&deck, &["--values", "--encoding", encoding]);
            assert_eq!([outcome.output, outcome.log], [value, ""]);
            if encoding != "cp037" {
                assert_has(&ispace::run(&deck, &[]).log, &format!("--encoding {encoding}"));
            }
        }
    }
    // It holds for START's program and data, and leaves a file of UTF-8 alone.
    let job = "LOAD LISP;AS 1,DATA;AS 2,PLAIN;AS 5,P;START ,--values --encoding cp1047";
    let folder = Folder::with(&[("job.jcl", job), ("PLAIN", "\u{c9}\n")]);
    folder.write("P", [bracketed(0xad, 0xbd), ebcdic(" MREAD (1) MREAD (2)")].concat());
    folder.write("DATA", &bracketed(0xad, 0xbd)[5..10]);
    assert_eq!(folder.ispace("submit job.jcl").output, "A[]\n(A[])\n\u{c9}\n");
}

#[test]
fn lisp_2_reads_a_block_of_bcd_as_one_record() {
    let program = "(OPEN 'X (CONS 'OLD TAPE.)) (INPUT 'X) (LIST (READ) (READ) (READ))";
    let folder = Folder::with(&[("deck", program)]);
    folder.write(
        "X.tap",
        p7b(&blocked(&["(CARD 1)", "(CARD 2)", "(CARD 3)"], 84, 2, even_tape_code)),
    );
    assert_has(
        &folder.ispace("run deck --values --with lisp2").output,
        "((CARD 1) (CARD 2) (CARD 3))",
    );
}

#[test]
fn with_no_unit_7_the_cards_are_shown_and_a_set_packet_is_kept() {
    let outcome =
        run("SET\nCSET (K 1) PUNCH (ONE) PUNCH ((T W O))\nSTOP\nTEST\nEVAL (K NIL)\nSTOP", "");
    assert!(outcome.status == 0 && outcome.output.ends_with("\n1\n"), "{outcome:?}");
    let (note, cards) = outcome.log.split_once('\n').unwrap();
    assert_has(note, "--assign 7=FILE");
    assert_eq!(cards, "ONE\n(T W O)\n");
}

#[test]
fn scratch_tapes_need_no_assignment_and_leave_no_file() {
    for unit in [1, 7, 8, 10] {
        let program = "REWIND (#) MPRINT (# (A)) MPRINT (# B) REWIND (#) MREAD (#) MREAD (#) BACKSPACE (#) MREAD (#)";
        let folder = Folder::with(&[("deck", &program.replace('#', &unit.to_string()))]);
        let ran = folder.ispace("run deck --values");
        assert_eq!(ran.output, "NIL\n(A)\nB\nNIL\n(A)\nB\nNIL\nB\n");
        assert_eq!(ran.log.matches("note:").count(), 1);
        assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
    }
    assert_has(&run("MREAD (1)", "").log, "--assign 1=FILE");
}

#[test]
fn a_mangled_tape_is_read_or_refused() {
    let job = "LOAD LISP;AS 1,a.tap;AS 5,CR:\n$JOB;FR a.tap;BR a.tap;FF a.tap;BF a.tap;BF a.tap;$T\nST\n\
        MREAD (1) MREAD (1) BACKSPACE (1) BACKSPACE (1) MREAD (1) MPRINT (1 A) BACKSPACE (1) MREAD (1)";
    let mut images: Vec<_> = images(&CARDS).into_iter().map(|(.., image)| image).collect();
    let straddled = labelled(&[("U", straddling(&numbered_cards(20), 512, ebcdic))], ebcdic);
    images.extend(std::iter::repeat_n([simh(&straddled), aws(&straddled)], 10).flatten());
    let folder = Folder::with(&[("job.jcl", job)]);
    for (seed, mut random) in seeds(100).enumerate() {
        let mut image = random.choice(&images).unwrap().clone();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..image.len());
            match random.u8(..4) {
                0 => image.truncate(at + 1),
                1 => image.insert(at, random.choice([0, 0o217, 0xfe, 0xff]).unwrap()),
                _ => image[at] = random.u8(..),
            }
        }
        folder.write("a.tap", image);
        for command in ["dump tape a.tap", "run a.tap", "submit job.jcl"] {
            let ran = folder.ispace(command);
            assert!(ran.status == 0 || ran.log.contains("error"), "seed {seed}: {ran:?}");
        }
    }
}

/// Doublets whose values are 1 to `count`, with indents and lengths of all sorts.
fn numbered_cards(count: usize) -> Vec<String> {
    let card =
        |n: usize| format!("{:1$}CAR (({n} {2}))", "", n * 7 % 13, "X".repeat(1 + n * 11 % 47));
    (1..=count).map(card).collect()
}

fn numbers(count: usize) -> String {
    (1..=count).map(|number| format!("{number}\n")).collect()
}

/// The values of a deck on a tape, which must be the same whether it is named or assigned.
#[track_caller]
fn values_from(image: &[u8]) -> String {
    let outcome = ispace::run(image, &["--values"]);
    assert_eq!(outcome.log, "");
    let folder = Folder::with(&[("job.jcl", "LOAD LISP;AS 5,a.aws;START ,--values")]);
    folder.write("a.aws", image);
    assert_eq!(folder.ispace("submit job.jcl").output, outcome.output);
    outcome.output
}

#[test]
fn cards_may_straddle_records() {
    for encode in [ascii, ebcdic] {
        for (count, size) in [(7, 512), (12, 512), (33, 256), (100, 1000), (1000, 512), (900, 8192)]
        {
            let mut blocks = straddling(&numbered_cards(count), size, encode);
            let folder = Folder::with(&[]);
            folder.write("a.tap", simh(&blocks));
            let files = rows(&folder.ispace("dump tape a.tap --format csv").output);
            assert_eq!(files[0][4], count.to_string(), "{count} in {size}");
            assert_eq!(values_from(&simh(&blocks)), numbers(count), "{count} in {size}");
            let length = blocks.last().unwrap().len();
            for fill in [0, encode(" ")[0]] {
                blocks.last_mut().unwrap().truncate(length);
                blocks.last_mut().unwrap().resize(size, fill);
                assert_eq!(values_from(&simh(&blocks)), numbers(count), "{count} in {size}");
            }
        }
    }
}

#[test]
fn cards_that_straddle_are_backspaced_skipped_and_added_to() {
    let cards: Vec<_> = (1..=100).map(|n| format!("({n} {})", "X".repeat(n % 60 + 1))).collect();
    let after = |commands: &str, program: &str| {
        let job = format!(
            "LOAD LISP;AS 1,MAG1:;AS 5,CR:\n{commands}\nST ,--values\n\
            DEFINE (((R (LAMBDA () (CAR (MREAD 1))))))\n{program}"
        );
        let folder = Folder::with(&[("job.jcl", &job)]);
        folder.write("MAG1.tap", simh(&straddling(&cards, 512, ascii)));
        folder.ispace("submit job.jcl").output.replace("NIL\n", "").replace("(R)\n", "")
    };
    let read = |count| "R ()\n".repeat(count);
    let back = "BACKSPACE (1)\n".repeat(40);
    assert_eq!(after("", &format!("{}{back}R ()", read(70))), numbers(70) + "31\n");
    // Card 14 is the first to begin after byte 1,024, and card 78 after byte 6,144.
    assert_eq!(after(&"FR MAG1:\n".repeat(2), "R () R ()"), "14\n15\n");
    assert_eq!(after(&"FR MAG1:\n".repeat(12), "R ()"), "78\n");
    for count in [40, 100] {
        let program = format!("{}MPRINT (1 (NEW)) REWIND (1) {}", read(count), read(count + 1));
        assert_eq!(after("", &program), format!("{0}(NEW)\n{0}NEW\n", numbers(count)));
    }
}

#[test]
fn blanks_may_fill_a_block_after_its_cards() {
    for encode in [ascii, ebcdic] {
        for (count, factor, size) in [(1, 6, 512), (5, 6, 512), (40, 6, 512), (40, 3, 1000)] {
            let mut cards = numbered_cards(count);
            cards.insert(0, "* A COMMENT".into());
            let block = |cards: &[String]| {
                let text: String = cards.iter().map(|card| format!("{card:80}")).collect();
                encode(&format!("{text:size$}"))
            };
            let blocks: Blocks = cards.chunks(factor).map(block).collect();
            assert_eq!(values_from(&simh(&blocks)), numbers(count), "{count} in {size}");
        }
    }
}

#[test]
fn lines_of_one_length_are_not_taken_for_cards() {
    for (words, size) in [(10, 128), (15, 256), (24, 256), (30, 512), (12, 132), (29, 300)] {
        let line = format!("LENGTH (({}))", "ABCDEFGHI ".repeat(words).trim_end());
        let blocks = vec![ascii(&format!("{line:size$}")); 9];
        assert_eq!(values_from(&simh(&blocks)), format!("{words}\n").repeat(9), "{size}");
    }
    for (field, size) in [(4, 256), (7, 512), (12, 256), (6, 120)] {
        let row: String = (0..size / field).map(|n| format!("{:field$}", n * 37 % 1000)).collect();
        let folder = Folder::with(&[]);
        folder.write("a.tap", simh(&vec![ascii(&format!("{row:>size$}")); 9]));
        assert_eq!(rows(&folder.ispace("dump tape a.tap --format csv").output)[0][4], "9");
    }
}

#[test]
fn descriptions_and_private_records_and_markers_are_skipped_both_ways() {
    let record = |class: u32, text: &str| {
        let word = (class << 28 | text.len() as u32).to_le_bytes();
        [&word, text.as_bytes(), &[0][..text.len() % 2], &word].concat()
    };
    let marker = 0x7000_0640u32.to_le_bytes().to_vec();
    let description = record(0xe, &"Reel 7. ".repeat(25));
    for first in [&description, &marker, &record(1, &"parity!".repeat(19))] {
        let others = [record(6, "ODD"), marker.clone(), record(3, ""), record(9, "??")].concat();
        let image =
            [&first[..], &record(0, "GENSYM ()"), &others, &record(0, "CAR ((A))"), &others];
        assert_eq!(values_from(&image.concat()), "G00001\nA\n");
        let program = "MREAD (1) MREAD (1) MREAD (1) BACKSPACE (1) BACKSPACE (1) MREAD (1)";
        let folder = Folder::with(&[("deck", program)]);
        folder.write("MAG1.tap", image.concat());
        let output = folder.ispace("run deck --values --assign 1=MAG1:").output;
        assert_eq!(output, "GENSYM\nNIL\nCAR\nNIL\nNIL\nGENSYM\n");
    }
    assert_has(
        &ispace::run(&[&record(0, "A ()"), &description[..50]].concat(), &[]).log,
        "byte 12",
    );
}

#[test]
fn an_aws_tape_is_not_written_and_a_compressed_one_is_explained() {
    let mut image = aws(&[ascii("CAR ((A))"), vec![]]);
    let folder = Folder::with(&[("deck", "MPRINT (1 A)")]);
    folder.write("a.aws", &image);
    assert_has(&folder.ispace("run deck --assign 1=a.aws").log, "an AWS tape can only be read");
    assert_eq!(folder.bytes("a.aws"), image);
    image[4] |= 1;
    assert_has(&ispace::run(&image, &[]).log, "hetupd -d");
}

#[test]
fn standard_labels_are_passed_over_by_whatever_reads_text() {
    for encode in [ascii, ebcdic] {
        let with_length = |bytes: Vec<u8>| {
            [&(bytes.len() as u16 + 4).to_be_bytes()[..], &[0, 0], &bytes].concat()
        };
        let variable = ["CAR ((C))", "", "CAR ((D))"].map(|card| with_length(encode(card)));
        let files = [
            ("F0008000080", blocked(&["CAR ((A", "EOF1))"], 80, 1, encode)),
            ("F0008000080", vec![]),
            ("F0004000020", blocked(&["* A COMMENT", "CAR ((B))"], 20, 2, encode)),
            ("V0100000084", vec![with_length(variable.concat())]),
        ];
        let blocks = labelled(&files, encode);
        for image in [simh(&blocks), aws(&blocks)] {
            let outcome = ispace::run(&image, &["--values"]);
            assert_eq!([outcome.output, outcome.log], ["A\nB\nC\nD\n", ""]);
            // FFILE counts the files of labels, so it may be used to pass the first, or not.
            let job = "LOAD LISP;AS 5,MAG1:;ST ,--values;REW MAG1:;FF MAG1:;ST ,--values\n\
                FF MAG1:;FF MAG1:;FF MAG1:;FF MAG1:;ST ,--values;ST ,--values";
            let folder = Folder::with(&[("job.jcl", job)]);
            folder.write("MAG1.tap", image);
            assert_eq!(folder.ispace("submit job.jcl").output, "A\nA\nB\nC\nD\n");
        }
    }
}

#[test]
fn the_sample_of_a_labelled_tape_runs() {
    let image = std::fs::read(crate::support::project("fixtures/formats/labelled.aws")).unwrap();
    assert_eq!(values_from(&image), "(TWICE)\n(A A)\n(B B)\n");
}

#[test]
fn backspace_passes_over_labels_and_stops_after_the_first() {
    let file = |card| ("F0008000080", blocked(&[card], 80, 1, ebcdic));
    let back = |count| "BACKSPACE (1) ".repeat(count);
    let program =
        format!("MREAD (1) MREAD (1) MREAD (1) {}MREAD (1) {}MREAD (1)", back(3), back(5));
    let folder = Folder::with(&[("deck", &program)]);
    folder.write("MAG1.tap", aws(&labelled(&[file("ONE"), file("TWO")], ebcdic)));
    let output = folder.ispace("run deck --values --assign 1=MAG1:").output;
    assert_eq!(output.replace("NIL\n", ""), "ONE\nERROR R 4\nTWO\nONE\nONE\n");
}

#[test]
fn a_tape_with_no_labels_may_have_a_card_that_looks_like_one() {
    let blocks = [blocked(&["CAR (("], 80, 1, ascii), blocked(&["HDR1))"], 80, 1, ascii)].concat();
    assert_eq!(ispace::run(&simh(&blocks), &["--values"]).output, "HDR1\n");
}

/// The codes are those of `nine_to_ascii_h` and `bcd_to_ascii_h` in SIMH's 7094, but for the colon of
/// the core code, which is as on CTSS's tapes.
#[test]
fn the_signs_of_bcd_are_simhs_but_for_the_colon_of_ctss() {
    let signs = [0o15, 0o16, 0o17, 0o32, 0o35, 0o36, 0o37, 0o52, 0o55, 0o56, 0o75, 0o76, 0o77];
    let on_tape = signs.map(|frame: u8| frame ^ (frame & 0o20) << 1);
    for (encode, signs, expected) in [
        (tape_code as Encode, on_tape, ":>{?[<}!];~\\\"\n"),
        (core_code, signs, "[>{?:<}!];~\\\"\n"),
    ] {
        let card = [encode("CAR (($$/"), signs.into(), encode(&format!("{:58}", "/))"))].concat();
        let outcome = ispace::run(&p7b(&[with_parity(card, 0)]), &["--values"]);
        assert_eq!(outcome.output, expected);
    }
}
