//! Counting how often each operation runs, for `jobs/bench/fuse`.
//!
//! If `ISPACE_OPERATION_COUNTS` names a file, nothing is fused, and a line is added to the file for
//! each operation: its opcode, which operand the one before gives it, how often it ran, and how
//! often that was straight after the one before.

use super::Code;
use crate::executor::frame::Pc;
use crate::executor::run::forwarded;
use std::fmt::Write as _;
use std::io::Write as _;
use std::path::PathBuf;

pub struct Counts {
    file: PathBuf,
    tallies: Vec<Tally>,
    latest: Pc,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    runs: u64,
    in_a_row: u64,
}

impl Counts {
    pub fn if_asked_for() -> Option<Counts> {
        let file = std::env::var_os("ISPACE_OPERATION_COUNTS")?.into();
        Some(Counts { file, tallies: Vec::new(), latest: Pc::HALT })
    }
}

impl Code {
    #[inline(never)]
    pub fn count(&mut self, pc: Pc) {
        let Some(counts) = &mut self.counts else { return };
        counts.tallies.resize(self.instructions.len(), Tally::default());
        let tally = &mut counts.tallies[pc.0 as usize];
        tally.runs += 1;
        tally.in_a_row += u64::from(pc.0 == counts.latest.0 + 1);
        counts.latest = pc;
    }

    pub(super) fn write_counts(&mut self) {
        let Some(counts) = &mut self.counts else { return };
        let mut text = String::new();
        for (pair, tally) in self.instructions.windows(2).zip(counts.tallies.drain(..).skip(1)) {
            let op = pair[1].op();
            let operand = ["-", "X", "Y"][usize::from(forwarded(pair[0].op(), op))];
            _ = writeln!(text, "{:?} {operand} {} {}", op.opcode(), tally.runs, tally.in_a_row);
        }
        let file = std::fs::File::options().create(true).append(true).open(&counts.file);
        if let Err(why) = file.and_then(|mut file| file.write_all(text.as_bytes())) {
            eprintln!("cannot write {}: {why}", counts.file.display());
        }
    }
}

impl Drop for Code {
    fn drop(&mut self) {
        self.write_counts();
    }
}
