//! Tells the inner loop whether this build is optimised enough to turn tail calls into jumps.

use std::env::var;

fn main() {
    println!("cargo::rerun-if-changed=src/build.rs");
    println!("cargo::rustc-check-cfg=cfg(optimised, fuzzing)");
    // RUSTFLAGS come after the profile's own flags, and the last level that is given wins.
    let flags = var("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default().replace('_', "-");
    let given = flags.rsplit('\x1f').find_map(|flag| flag.split_once("opt-level="));
    let level = given.map_or(var("OPT_LEVEL").unwrap_or_default(), |(_, level)| level.into());
    // Instrumented code may have something left to do after a call.
    let is_instrumented = ["instrument-", "profile-generate", "sanitizer"]
        .iter()
        .any(|option| flags.contains(option));
    if (level == "2" || level == "3") && !is_instrumented {
        println!("cargo::rustc-cfg=optimised");
    }
}
