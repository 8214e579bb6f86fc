//! How much work the long tests do. An unoptimised build is slow, so `cargo test` gives them a fifth
//! of their seeds and sizes. `ISPACE_THOROUGH=1`, which `.ci/run` sets, gives them the whole, and
//! has each script run a second time with a collection at every allocation.

use fastrand::Rng;

pub fn is_thorough() -> bool {
    std::env::var_os("ISPACE_THOROUGH").is_some()
}

/// So much of a size, or of a number of cases, as this run is to have.
pub fn scaled(whole: usize) -> usize {
    if is_thorough() { whole } else { whole.div_ceil(5) }
}

/// A generator for each case of a property test, seeded from 0. `ISPACE_SEEDS` says how many, if set.
pub fn seeds(whole: usize) -> impl Iterator<Item = Rng> {
    let count = std::env::var("ISPACE_SEEDS").map_or(scaled(whole), |count| count.parse().unwrap());
    (0..count as u64).map(Rng::with_seed)
}
