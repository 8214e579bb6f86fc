//! An image, with its checksum put right: loaded and used, or resumed.

#![no_main]

use ispace_fuzz::{put_files, run};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let body = &bytes[..bytes.len().saturating_sub(4)];
    put_files(&[("S", &[body, &crc32fast::hash(body).to_le_bytes()].concat())]);
    if body.windows(9).take(64).any(|name| name == b"interlisp") {
        run(b"(SYSIN 'S) (PRINT (RECLAIM))", &["--with=interlisp"]);
    } else {
        run(b"(RECLAIM) (MAP OBLIST '(LAMBDA (X) (CDAAR X))) (GENSYM)", &["--image=S"]);
    }
});
