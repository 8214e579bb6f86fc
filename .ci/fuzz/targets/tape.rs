//! The image of a tape: named as a deck, and then moved, read and written as a device.

#![no_main]

use ispace_fuzz::{check, choose, put_files};

const JOB: &str = "LOAD LISP;AS 1,MAG1:;AS 5,CR:
$JOB;FR MAG1:;FR MAG1:;BR MAG1:;$TERMJOB
$JOB;START ,--ispace 100000
MREAD (1) MREAD (1) MREAD (1) BACKSPACE (1) BACKSPACE (1) BACKSPACE (1) MREAD (1)
/*
$TERMJOB
$JOB;FF MAG1:;FF MAG1:;BF MAG1:;BR MAG1:;$TERMJOB
START ,--ispace 100000
BACKSPACE (1) MREAD (1) MPRINT (1 A) BACKSPACE (1) BACKSPACE (1) MREAD (1) REWIND (1) MREAD (1)
";

/// A mutation seldom keeps a record's two lengths alike, so the input is also cut into whole records.
fn as_records(bytes: &[u8]) -> Vec<u8> {
    let mut image = Vec::new();
    for block in bytes.chunks(choose(&[80, 84, 100, 168, 256, 512], bytes)) {
        let length = (block.len() as u32).to_le_bytes();
        image.extend([&length, block, &[0][..block.len() % 2], &length].concat());
    }
    image
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for image in [bytes, &as_records(bytes)] {
        put_files(&[("MAG1.tap", image)]);
        check(&ispace::tokens(image, &["--ispace=100000"]));
        check(&ispace::submit(JOB.as_bytes()));
    }
});
