//! What `--stats` reports.

use crate::executor::Machine;
use std::time::{Duration, Instant};

#[derive(Clone, Copy)]
pub enum Stage {
    Initialize,
    Inread,
    Iscan,
    Igtree,
    Build,
    Execute,
}

const NAMES: [&str; 6] = ["initialize", "INREAD", "ISCAN", "IGTREE", "build lists", "execute"];

#[derive(Default)]
pub struct Times([Duration; NAMES.len()]);

impl Times {
    pub fn of<T>(&mut self, stage: Stage, work: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let result = work();
        self.0[stage as usize] += started.elapsed();
        result
    }

    pub fn report(&self, machine: &Machine) -> String {
        let figures = machine.memory.statistics;
        let times =
            NAMES.into_iter().zip(self.0).chain([("of these, collecting", figures.collecting)]);
        let times =
            times.map(|(name, time)| format!("{name:24}{:12.3} ms\n", time.as_secs_f64() * 1e3));
        let storage = figures.storage_high_water.max(machine.memory.words_in_use());
        let stack = machine.memory.stack_high_water();
        let counts = [
            ("steps", machine.steps_taken(), "\n  (here, calls and GOs)"),
            ("conses", figures.conses, ""),
            ("collections", figures.collections, ""),
            ("ISPACE", machine.memory.size().into(), " words"),
            ("high-water mark", (storage + stack).into(), " words"),
            ("of that, push-down list", stack.into(), " words"),
        ];
        times
            .chain(counts.map(|(name, count, unit)| format!("{name:24}{count:12}{unit}\n")))
            .collect()
    }
}
