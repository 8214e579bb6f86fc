//! A table of text, to be written aligned or as CSV.

use std::fmt::{Display, Write};

/// A cell wider than this does not widen its whole column.
const WIDEST: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Format {
    /// Aligned columns
    Table,
    Csv,
}

pub struct Table {
    columns: &'static [&'static str],
    /// All the cells end to end, since a large deck has millions.
    text: String,
    ends: Vec<usize>,
}

impl Table {
    pub fn new(columns: &'static [&'static str]) -> Table {
        let mut table = Table { columns, text: String::new(), ends: vec![0] };
        table.push(&columns.iter().map(|name| name as &dyn Display).collect::<Vec<_>>());
        table
    }

    pub fn push(&mut self, row: &[&dyn Display]) {
        debug_assert_eq!(row.len(), self.columns.len());
        for cell in row {
            write!(self.text, "{cell}").expect("a string takes any text");
            self.ends.push(self.text.len());
        }
    }

    /// Each cell with the number of its column, the heading first.
    fn cells(&self) -> impl Iterator<Item = (usize, &str)> {
        (0..self.columns.len())
            .cycle()
            .zip(self.ends.windows(2).map(|ends| &self.text[ends[0]..ends[1]]))
    }

    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Table => self.aligned(),
            Format::Csv => self.csv(),
        }
    }

    fn csv(&self) -> String {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for (column, cell) in self.cells() {
            // A spreadsheet would run such a cell as a formula. Dropping one leading `'` undoes this.
            let needs_guard = self.columns[column] == "text"
                && cell.starts_with(['=', '+', '-', '@', '\t', '\r', '\'']);
            let written = if needs_guard {
                writer.write_field(format!("'{cell}"))
            } else {
                writer.write_field(cell)
            };
            let ended = if column + 1 == self.columns.len() {
                writer.write_record(None::<&str>)
            } else {
                Ok(())
            };
            written.and(ended).expect("the rows are of one length, and memory takes any text");
        }
        String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default()
    }

    fn aligned(&self) -> String {
        let (mut widths, mut is_text) =
            (vec![0; self.columns.len()], vec![false; self.columns.len()]);
        for (index, (column, cell)) in self.cells().enumerate() {
            widths[column] = widths[column].max(cell.chars().count().min(WIDEST));
            is_text[column] |= self.columns[column] == "text"
                || index >= self.columns.len() && cell.parse::<i64>().is_err();
        }
        let mut text = String::new();
        for (column, cell) in self.cells() {
            let (cell, width) = (cell.replace(char::is_control, "\u{fffd}"), widths[column]);
            text.push_str(&if is_text[column] {
                format!("{cell:width$}  ")
            } else {
                format!("{cell:>width$}  ")
            });
            if column + 1 == self.columns.len() {
                text.truncate(text.trim_end_matches(' ').len());
                text.push('\n');
            }
        }
        text
    }
}
