//! Decks as they come on tape. The images are laid out here, byte by byte, from SIMH's description
//! of its format and IBM's table of BCD.

use crate::support::{Folder, assert_has, rows, run, seeds};
use crate::text::ebcdic;

const CARDS: [&str; 6] = [
    "* A COMMENT",
    "       TEST",
    "DEFINE (((TWICE (LAMBDA (X) (LIST X X)))))",
    "TWICE ((A 10 -2.5 $+/*=))",
    "STOP)))",
    "       FIN",
];
const ANSWER: &str = "(TWICE)\n((A 10 -2.5 $+/*=) (A 10 -2.5 $+/*=))\n";

/// A block of no bytes is a file mark.
type Blocks = Vec<Vec<u8>>;
type Encode = fn(&str) -> Vec<u8>;

fn simh(blocks: &[Vec<u8>]) -> Vec<u8> {
    let framed = |block: &Vec<u8>| match (block.len() as u32).to_le_bytes() {
        mark @ [0, 0, 0, 0] => mark.to_vec(),
        length => [&length, &block[..], &[0][..block.len() % 2], &length].concat(),
    };
    blocks.iter().flat_map(framed).collect()
}

fn p7b(blocks: &[Vec<u8>]) -> Vec<u8> {
    let flagged = |block: &Vec<u8>| match block.split_first() {
        Some((first, rest)) => [&[first | 0o200], rest].concat(),
        None => vec![0o217],
    };
    blocks.iter().flat_map(flagged).collect()
}

/// The code of the 7090's memory, in which the blank is octal 60.
fn core_code(text: &str) -> Vec<u8> {
    let code = |byte: u8| match byte {
        b'0'..=b'9' => byte - b'0',
        b'A'..=b'I' => byte - b'A' + 0o21,
        b'J'..=b'R' => byte - b'J' + 0o41,
        b'S'..=b'Z' => byte - b'S' + 0o62,
        other => [0o13, 0o20, 0o33, 0o34, 0o40, 0o53, 0o54, 0o60, 0o61, 0o74]
            ["=+.)-$* /(".find(other as char).unwrap()],
    };
    text.bytes().map(code).collect()
}

/// On tape two of the zones change places, and zero is octal 12.
fn tape_code(text: &str) -> Vec<u8> {
    let code = |frame: u8| if frame == 0 { 0o12 } else { frame ^ (frame & 0o20) << 1 };
    core_code(text).into_iter().map(code).collect()
}

fn with_parity(frames: Vec<u8>, parity: u32) -> Vec<u8> {
    frames
        .into_iter()
        .map(|frame| frame | u8::from(frame.count_ones() % 2 != parity) << 6)
        .collect()
}

fn even_tape_code(text: &str) -> Vec<u8> {
    with_parity(tape_code(text), 0)
}

fn blocked(cards: &[&str], width: usize, factor: usize, encode: Encode) -> Blocks {
    let block =
        |cards: &[&str]| cards.iter().flat_map(|card| encode(&format!("{card:width$}"))).collect();
    cards.chunks(factor).map(block).chain([vec![]]).collect()
}

fn ascii(text: &str) -> Vec<u8> {
    text.into()
}

/// Every way of putting cards on a tape, with the code that `dump tape` should find.
fn images(cards: &[&str]) -> Vec<(String, &'static str, Vec<u8>)> {
    let codes: [(&str, Encode); 8] = [
        ("utf-8", ascii),
        ("utf-8", |card| format!("{:\0<1$}", card.trim_end(), card.len()).into()),
        ("cp037", ebcdic),
        ("bcd-tape", tape_code),
        ("bcd-tape", even_tape_code),
        ("bcd-core", core_code),
        ("bcd-core", |card| with_parity(core_code(card), 0)),
        ("bcd-core", |card| with_parity(core_code(card), 1)),
    ];
    let mut images = Vec::new();
    for (index, (code, encode)) in codes.into_iter().enumerate() {
        for (width, factor) in [(0, 1), (80, 1), (84, 1), (80, 3), (84, 4), (80, 21)] {
            let blocks = blocked(cards, width, factor, encode);
            let name = format!("code {index}, {factor} cards of {width}");
            images.push((format!("{name} in SIMH"), code, simh(&blocks)));
            if code.starts_with("bcd") {
                images.push((format!("{name} in P7B"), code, p7b(&blocks)));
            }
        }
    }
    images
}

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
    let images = images(&CARDS);
    let folder = Folder::with(&[("job.jcl", job)]);
    for (seed, mut random) in seeds(100).enumerate() {
        let mut image = random.choice(&images).unwrap().2.clone();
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
