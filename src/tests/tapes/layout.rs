//! Images of tapes, laid out byte by byte from SIMH's description of its format and IBM's table of BCD.

use crate::text::ebcdic;

/// A block of no bytes is a file mark.
pub type Blocks = Vec<Vec<u8>>;
pub type Encode = fn(&str) -> Vec<u8>;

pub fn simh(blocks: &[Vec<u8>]) -> Vec<u8> {
    let framed = |block: &Vec<u8>| match (block.len() as u32).to_le_bytes() {
        mark @ [0, 0, 0, 0] => mark.to_vec(),
        length => [&length, &block[..], &[0][..block.len() % 2], &length].concat(),
    };
    blocks.iter().flat_map(framed).collect()
}

pub fn p7b(blocks: &[Vec<u8>]) -> Vec<u8> {
    let flagged = |block: &Vec<u8>| match block.split_first() {
        Some((first, rest)) => [&[first | 0o200], rest].concat(),
        None => vec![0o217],
    };
    blocks.iter().flat_map(flagged).collect()
}

/// A block is cut into segments of at most 100 bytes.
pub fn aws(blocks: &[Vec<u8>]) -> Vec<u8> {
    let mut image = Vec::new();
    let mut previous = 0;
    for block in blocks {
        let segments =
            if block.is_empty() { vec![&block[..]] } else { block.chunks(100).collect() };
        for (index, segment) in segments.iter().enumerate() {
            let ends = u8::from(index == 0) << 7 | u8::from(index + 1 == segments.len()) << 5;
            let length = segment.len() as u8;
            image.extend([length, 0, previous, 0, if length == 0 { 0x40 } else { ends }, 0]);
            image.extend(*segment);
            previous = length;
        }
    }
    image
}

/// Files of data, each with the format and lengths of its HDR2, between IBM's standard labels.
pub fn labelled(files: &[(&str, Blocks)], encode: Encode) -> Blocks {
    let label = |text: &str| encode(&format!("{text:80}"));
    let mut blocks = vec![label("VOL1LISP01")];
    for (format, data) in files {
        blocks.extend([label("HDR1DECK"), label(&format!("HDR2{format}")), label("UHL1"), vec![]]);
        blocks.extend(data.iter().filter(|block| !block.is_empty()).cloned());
        blocks.extend([vec![], label("EOF1DECK"), label(&format!("EOF2{format}")), vec![]]);
    }
    blocks.push(vec![]);
    blocks
}

/// The code of the 7090's memory, in which the blank is octal 60.
pub fn core_code(text: &str) -> Vec<u8> {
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
pub fn tape_code(text: &str) -> Vec<u8> {
    let code = |frame: u8| if frame == 0 { 0o12 } else { frame ^ (frame & 0o20) << 1 };
    core_code(text).into_iter().map(code).collect()
}

pub fn with_parity(frames: Vec<u8>, parity: u32) -> Vec<u8> {
    frames
        .into_iter()
        .map(|frame| frame | u8::from(frame.count_ones() % 2 != parity) << 6)
        .collect()
}

pub fn even_tape_code(text: &str) -> Vec<u8> {
    with_parity(tape_code(text), 0)
}

pub fn blocked(cards: &[&str], width: usize, factor: usize, encode: Encode) -> Blocks {
    let block =
        |cards: &[&str]| cards.iter().flat_map(|card| encode(&format!("{card:width$}"))).collect();
    cards.chunks(factor).map(block).chain([vec![]]).collect()
}

pub fn straddling(cards: &[String], size: usize, encode: Encode) -> Blocks {
    let bytes: Vec<u8> = cards.iter().flat_map(|card| encode(&format!("{card:80}"))).collect();
    bytes.chunks(size).map(Vec::from).collect()
}

pub fn ascii(text: &str) -> Vec<u8> {
    text.into()
}

/// Every way of putting cards on a tape, with the code that `dump tape` should find.
pub fn images(cards: &[&str]) -> Vec<(String, &'static str, Vec<u8>)> {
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
            } else {
                images.push((format!("{name} in AWS"), code, aws(&blocks)));
            }
        }
    }
    images
}
