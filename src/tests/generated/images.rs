//! Images that are damaged and yet have the right checksum.

use super::seeds;
use crate::support::{Folder, project, read};
use fastrand::Rng;

const SAVE: &str = "fixtures/formats/sysout-1.lsp";
const RESUMED: &str = "(((IN)) 3 IN)\n";
const OPTIONS: &str = "--with interlisp --values --ispace 200000 --max-steps 20000";

/// Where the integers of an image are, and the references in its blocks, by `docs/images.md`.
struct Layout {
    objects: u32,
    integers: Vec<usize>,
    references: Vec<usize>,
}

fn layout(image: &[u8]) -> Layout {
    let count = |at: usize| u32::from_le_bytes(image[at..at + 4].try_into().unwrap());
    let after_text = |at: usize| at + 4 + count(at) as usize;
    let mut at = after_text(after_text("ISPACE IMAGE\n".len() + 4));
    let mut layout = Layout { objects: count(at), integers: Vec::new(), references: Vec::new() };
    at += 4;
    for _ in 0..layout.objects {
        let tag = image[at];
        at += 1;
        at = match tag {
            b'I' => {
                layout.integers.push(at);
                at + 8
            }
            b'V' | b'A' | b'P' => {
                // The first few are enough of an array, and of the library's long vectors.
                let elements = (0..count(at) as usize).map(|index| at + 4 + 4 * index);
                layout.references.extend(elements.take(if tag == b'A' { 1 } else { 200 }));
                at + 4 + 4 * count(at) as usize
            }
            b'R' | b'T' => at + 4 + 4 * count(at) as usize,
            b'C' | b'F' | b'Q' => at + 8,
            b'S' => after_text(at + 2) + 4,
            b'"' => after_text(at) + 4,
            b'W' | b'B' => after_text(at),
            _ => at,
        };
    }
    layout
}

fn mutated(random: &mut Rng, image: &[u8], layout: &Layout) -> Vec<u8> {
    let mut image = image.to_vec();
    if random.bool() {
        let at = *random.choice(&layout.integers).unwrap();
        let old = i64::from_le_bytes(image[at..at + 8].try_into().unwrap());
        let new = random
            .choice([old + 1, old - 1, old + 4, 0, -1, 1000, (1 << 30) - 1, 1 << 40])
            .unwrap();
        image[at..at + 8].copy_from_slice(&new.to_le_bytes());
    } else {
        let at = *random.choice(&layout.references).unwrap();
        image[at..at + 4].copy_from_slice(&random.u32(0..layout.objects).to_le_bytes());
    }
    let (body, checksum) = image.split_last_chunk_mut().unwrap();
    *checksum = crc32fast::hash(body).to_le_bytes();
    image
}

#[test]
fn sysin_refuses_a_damaged_computation_and_never_panics_or_hangs() {
    let folder =
        Folder::with(&[("save", &read(SAVE)), ("resume", "(SYSIN 'S) (CONS 'STILL 'HERE)")]);
    assert!(folder.ispace(&format!("run save {OPTIONS}")).output.ends_with(RESUMED));
    let image = folder.bytes("S");
    assert!(folder.ispace(&format!("run resume {OPTIONS}")).output.starts_with(RESUMED));

    let layout = layout(&image);
    let mut refused = 0;
    for mut random in seeds(100) {
        folder.write("S", mutated(&mut random, &image, &layout));
        // This fails if the command crashes.
        let ran = folder.ispace(&format!("run resume {OPTIONS}"));
        if ran.log.contains("malformed") {
            assert_eq!(ran.output, "ERROR U 1\n(STILL . HERE)\n");
            refused += 1;
        }
    }
    assert!(refused > 30, "only {refused} were refused");
}

#[test]
fn sysin_resumes_what_the_first_release_saved() {
    let folder = Folder::with(&[("resume", "(SYSIN 'S)")]);
    folder.write("S", std::fs::read(project("fixtures/formats/sysout-1.image")).unwrap());
    let ran = folder.ispace(&format!("run resume {OPTIONS}"));
    assert_eq!((ran.output.as_str(), ran.log.as_str()), (RESUMED, ""));
}
