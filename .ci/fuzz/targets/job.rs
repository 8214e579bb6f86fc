//! An OS/32 job deck.

#![no_main]

use ispace_fuzz::put_files;

libfuzzer_sys::fuzz_target!(|job: &[u8]| {
    put_files(&[("INPROG", b"CAR ((A))\n"), ("CALLED", b"$IFNULL @1\n$WRITE @0\n$ENDC\n")]);
    // A job deck may set its own status, so there is nothing to check but that it ends.
    ispace::submit(job);
});
