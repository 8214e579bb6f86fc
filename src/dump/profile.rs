//! `run --profile`: the calls of each function, and the forms that it entered.

use super::steps::{Event, FunctionId, Step, Viewer};
use super::table::OrBlank;
use super::{Format, Position, Table};
use crate::error::{Result, counted};
use crate::executor::Machine;
use std::cmp::Reverse;

#[derive(Default)]
pub struct Profile {
    /// By `FunctionId`.
    functions: Vec<Counts>,
    top_level_steps: u64,
}

#[derive(Default)]
struct Counts {
    name: String,
    line: Option<u32>,
    calls: u64,
    /// The forms entered in its own text.
    steps: u64,
}

impl Profile {
    /// The busiest function comes first.
    pub fn report(&self) -> String {
        let top_level =
            Counts { name: "(top level)".into(), steps: self.top_level_steps, ..Counts::default() };
        let mut rows: Vec<&Counts> = self.functions.iter().chain([&top_level]).collect();
        rows.retain(|row| row.steps > 0);
        rows.sort_by_key(|row| (Reverse(row.steps), &row.name));
        let total: u64 = rows.iter().map(|row| row.steps).sum();
        let mut table = Table::new(&["function", "calls", "steps", "percent", "line"]);
        for Counts { name, line, calls, steps } in rows {
            let percent = format!("{:7.1}", 100.0 * *steps as f64 / total as f64);
            table.push(&[name, calls, steps, &percent, &OrBlank(*line)]);
        }
        table.render(Format::Table)
            + &format!(
                "{} entered, which the column `steps` counts\n",
                counted(total as usize, "form")
            )
    }
}

impl Viewer for Profile {
    fn step(&mut self, machine: &mut Machine, step: &Step) -> Result<()> {
        match (step.event, step.calls.latest()) {
            (Event::Enter { .. }, None) => self.top_level_steps += 1,
            (Event::Enter { .. }, Some(call)) => self.functions[call.function.0].steps += 1,
            (Event::Call { function }, Some(call)) => {
                if call.function == FunctionId(self.functions.len()) {
                    let position = Position::of_list(machine, function).filter(|_| call.has_name);
                    self.functions.push(Counts {
                        name: step.calls.running().to_owned(),
                        line: position.map(|position| position.line),
                        ..Counts::default()
                    });
                }
                // A LAMBDA expression within a function is a part of it, and no call of it.
                let is_own = call.has_name || step.calls.running() == "LAMBDA";
                self.functions[call.function.0].calls += u64::from(is_own);
            }
            _ => {}
        }
        Ok(())
    }
}
