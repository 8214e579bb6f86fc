//! Thresholds: the sizes beyond which the executor does a thing in another way.
//!
//! No program can tell which way was taken. But few are large enough to take the second, so the
//! tests run each generated program again with every threshold made tiny.

use super::Machine;
use crate::memory::CHECKS;

#[derive(Clone, Copy)]
pub struct Threshold {
    pub usual: u32,
    pub tiny: u32,
}

impl Machine {
    /// It is a constant, except in a build that has the checks.
    #[inline(always)]
    pub(super) fn threshold(&self, threshold: Threshold) -> u32 {
        if CHECKS && self.settings.tiny_thresholds { threshold.tiny } else { threshold.usual }
    }
}
