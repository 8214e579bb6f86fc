//! A FORMAT on the first line, and the data for it on the others.

#![no_main]

use ispace_fuzz::{put_files, run};

libfuzzer_sys::fuzz_target!(|text: &str| {
    // The recorded cases have a `|` between their parts, and begin with `W|` or `R|`.
    let text = text.trim_start_matches(['W', 'R', '|']).replace('|', "\n");
    let (format, data) = text.split_once('\n').unwrap_or((&text, ""));
    let format = format.replace('\'', "''").replace('#', "'#");
    let deck = format!(
        "(CSETQ FORM #{format}#)
        (PRINTFORMAT FORM '(0 -7 9223372036854775807 17Q))
        (PRINTFORMAT FORM '(0.0 -0.0995 9.9996 1.0E308 -1.0E-308))
        (PRINTFORMAT FORM '(A NIL #É#))
        (PRINTFORMAT FORM (READFORMAT FORM))
        (READFORMAT FORM 3)\nSTOP\n{data}\n"
    );
    put_files(&[]);
    run(deck.as_bytes(), &["--with=lisp2", "--columns=all"]);
});
