//! The table of `dump steps`.

use super::{Event, Locator, Step, Viewer, alist_text};
use crate::dump::table::OrBlank;
use crate::dump::text::{cut, cut_short, doublet_text};
use crate::dump::{Position, Table};
use crate::error::{Code, Result};
use crate::executor::Machine;

// Which steps get a row, and how much of each. Clap would take a doc comment here for the
// command's description.
#[derive(clap::Args)]
pub struct Selection {
    /// Show only the forms in this function's text, and errors; may be repeated
    #[arg(long, value_name = "FUNCTION")]
    pub only: Vec<String>,
    /// Begin at this step
    #[arg(long, value_name = "STEP", default_value = "1")]
    pub from: u64,
    /// Stop the job after so many rows
    #[arg(long, value_name = "ROWS", default_value = "10000", value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    pub limit: u32,
    /// Cut forms and values to so many characters, and a-lists to twice as many
    #[arg(long, value_name = "CHARACTERS", default_value = "40", value_parser = clap::value_parser!(u16).range(10..=10_000))]
    pub width: u16,
}

pub struct StepTable {
    pub table: Table,
    /// The step that would have been one row too many.
    pub stopped_at: Option<u64>,
    /// The functions of `only` that have not been called.
    pub uncalled: Vec<String>,
    selection: Selection,
    rows: u32,
    locator: Locator,
}

impl StepTable {
    pub fn new(selection: Selection) -> StepTable {
        let table = Table::of_short_cells(&[
            "packet", "step", "depth", "event", "form", "value", "bindings", "line", "column",
            "function",
        ]);
        StepTable {
            table,
            stopped_at: None,
            uncalled: selection.only.clone(),
            selection,
            rows: 0,
            locator: Locator::default(),
        }
    }

    fn add_row(&mut self, machine: &mut Machine, step: &Step, mut position: Option<Position>) {
        let width = usize::from(self.selection.width);
        let text = |value| cut_short(machine, value, width);
        let form = match step.event {
            Event::Doublet { function, arguments }
            | Event::DoubletValue { function, arguments, .. } => {
                doublet_text(machine, function, arguments, width)
            }
            Event::Call { function } => {
                machine.running_function().map_or_else(|| text(function), String::from)
            }
            Event::Enter { form, .. } | Event::Value { form, .. } => text(form),
            Event::Error(error) => cut(error.note.message.clone(), width),
            Event::Collection => String::new(),
        };
        let value = match step.event {
            Event::DoubletValue { value, .. } | Event::Value { value, .. } => text(value),
            Event::Collection => format!("{} words freed", machine.memory.statistics.reclaimed),
            Event::Error(error) => {
                let place = error.note.place.as_ref();
                position =
                    place.map(|it| Position { line: it.line, column: it.column }).or(position);
                error.code.to_string()
            }
            _ => String::new(),
        };
        self.table.push(&[
            &step.packet,
            &step.number,
            &step.depth,
            &step.event.name(),
            &form,
            &value,
            &alist_text(machine, 2 * width),
            &OrBlank(position.map(|position| position.line)),
            &OrBlank(position.map(|position| position.column)),
            &step.calls.running(),
        ]);
        self.rows += 1;
    }
}

impl Viewer for StepTable {
    fn step(&mut self, machine: &mut Machine, step: &Step) -> Result<()> {
        let Selection { only, from, limit, .. } = &self.selection;
        let function = step.calls.running();
        let is_wanted = only.is_empty()
            || only.iter().any(|name| name == function)
            || matches!(step.event, Event::Error(_));
        if !is_wanted || self.stopped_at.is_some() {
            return Ok(());
        }
        self.uncalled.retain(|name| name != function);
        let written = self.locator.follow(machine, step);
        if step.number < *from {
            return Ok(());
        }
        if self.rows == *limit {
            self.stopped_at = Some(step.number);
            return Err(Code::Stopped.error("the table of steps is full"));
        }
        let position = written.and_then(|written| written.position(&machine.memory));
        self.add_row(machine, step, position);
        Ok(())
    }
}
