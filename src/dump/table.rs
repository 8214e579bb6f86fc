//! A table of text, to be written aligned or as CSV.

use crate::units::Sink;
use std::borrow::Cow;
use std::fmt::{self, Display, Write};
use std::io;

/// A cell wider than this does not widen its whole column.
pub const WIDEST: usize = 40;
/// How many cells a streamed table holds before it writes them out. The default table of steps has
/// fewer, so a slow reader does not run its job's clock down.
const HELD_CELLS: usize = 1 << 17;
/// The columns that hold what a deck chose, which a spreadsheet must not take for a formula.
const TEXT_COLUMNS: &[&str] =
    &["text", "function", "operation", "form", "value", "bindings", "car", "cdr"];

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
    widest: usize,
    stream: Option<Stream>,
}

/// Where a table's rows go as they are made.
struct Stream {
    output: Sink,
    has_written_heading: bool,
    /// After a failure the rows are dropped.
    written: io::Result<()>,
}

impl Table {
    pub fn new(columns: &'static [&'static str]) -> Table {
        let mut table =
            Table { columns, text: String::new(), ends: vec![0], widest: WIDEST, stream: None };
        table.push(&columns.iter().map(|name| name as &dyn Display).collect::<Vec<_>>());
        table
    }

    /// A table whose columns grow to fit every cell, since those have been cut short already.
    pub fn of_short_cells(columns: &'static [&'static str]) -> Table {
        Table { widest: usize::MAX, ..Table::new(columns) }
    }

    pub fn push(&mut self, row: &[&dyn Display]) {
        debug_assert_eq!(row.len(), self.columns.len());
        for cell in row {
            write!(self.text, "{cell}").expect("a string takes any text");
            self.ends.push(self.text.len());
        }
        if self.ends.len() > HELD_CELLS {
            self.write_held_rows();
        }
    }

    /// Has the rows written out as they come, if the format allows: aligned columns must wait for
    /// their widest cell. The table is to be ended by `print`.
    pub fn stream(&mut self, format: Format, output: &Sink) {
        if format == Format::Csv {
            let output = output.clone();
            self.stream = Some(Stream { output, has_written_heading: false, written: Ok(()) });
        }
    }

    fn write_held_rows(&mut self) {
        let Some(mut stream) = self.stream.take() else { return };
        if stream.written.is_ok() {
            let csv = self.csv(usize::from(stream.has_written_heading));
            stream.written = stream.output.write_all(csv.as_bytes());
            stream.has_written_heading = true;
        }
        self.stream = Some(stream);
        let heading = self.columns.len();
        self.text.truncate(self.ends[heading]);
        self.ends.truncate(heading + 1);
    }

    /// Writes whatever has not been streamed.
    pub fn print(&mut self, format: Format, output: &Sink) -> io::Result<()> {
        self.write_held_rows();
        match self.stream.take() {
            Some(stream) => stream.written,
            None => output.write_all(self.render(format).as_bytes()),
        }
    }

    /// Each cell with the number of its column, from a row on. Row 0 is the heading.
    fn cells(&self, first_row: usize) -> impl Iterator<Item = (usize, &str)> {
        let ends = self.ends[first_row * self.columns.len()..].windows(2);
        (0..self.columns.len()).cycle().zip(ends.map(|ends| &self.text[ends[0]..ends[1]]))
    }

    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Table => self.aligned(0, &self.layout(None)),
            Format::Csv => self.csv(0),
        }
    }

    /// Renders a table that is too long to hold, and so comes as pieces with the same columns.
    /// To be aligned they are made twice, first to be measured.
    pub fn render_pieces(
        pieces: impl Iterator<Item = Table> + Clone,
        format: Format,
    ) -> impl Iterator<Item = String> {
        let layout = match format {
            Format::Table => pieces.clone().fold(None, |so_far, piece| Some(piece.layout(so_far))),
            Format::Csv => None,
        };
        pieces.enumerate().map(move |(index, piece)| {
            let first_row = usize::from(index > 0);
            match &layout {
                Some(layout) => piece.aligned(first_row, layout),
                None => piece.csv(first_row),
            }
        })
    }

    fn csv(&self, first_row: usize) -> String {
        let mut writer = csv::Writer::from_writer(Vec::new());
        let is_text: Vec<_> = self.columns.iter().map(|name| TEXT_COLUMNS.contains(name)).collect();
        for (column, cell) in self.cells(first_row) {
            let written = if is_text[column] {
                writer.write_field(&*guard_against_formula(cell))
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

    /// The layout that fits these rows, and any that were measured before.
    fn layout(&self, so_far: Option<Vec<ColumnLayout>>) -> Vec<ColumnLayout> {
        let for_heading =
            |name: &&str| ColumnLayout { width: name.len(), is_text: TEXT_COLUMNS.contains(name) };
        let mut layout = so_far.unwrap_or_else(|| self.columns.iter().map(for_heading).collect());
        for (column, cell) in self.cells(1) {
            let ColumnLayout { width, is_text } = &mut layout[column];
            *width = cell.chars().count().min(self.widest).max(*width);
            *is_text = *is_text || !cell.is_empty() && cell.parse::<i64>().is_err();
        }
        layout
    }

    fn aligned(&self, first_row: usize, layout: &[ColumnLayout]) -> String {
        let mut text = String::new();
        for (column, cell) in self.cells(first_row) {
            let ColumnLayout { width, is_text } = layout[column];
            let padding = std::iter::repeat_n(' ', width.saturating_sub(cell.chars().count()));
            let cell =
                cell.chars().map(|shown| if shown.is_control() { '\u{fffd}' } else { shown });
            if is_text {
                text.extend(cell.chain(padding));
            } else {
                text.extend(padding.chain(cell));
            }
            if column + 1 == self.columns.len() {
                text.truncate(text.trim_end_matches(' ').len());
                text.push('\n');
            } else {
                text.push_str("  ");
            }
        }
        text
    }
}

/// A cell that may be empty.
pub struct OrBlank<T>(pub Option<T>);

impl<T: Display> Display for OrBlank<T> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.as_ref().map_or(Ok(()), |contents| contents.fmt(out))
    }
}

#[derive(Clone, Copy)]
struct ColumnLayout {
    width: usize,
    /// Text is set to the left, and numbers to the right.
    is_text: bool,
}

/// A spreadsheet would run some cells as formulas. Dropping one leading `'` undoes the guard.
pub fn guard_against_formula(cell: &str) -> Cow<'_, str> {
    if cell.starts_with(['=', '+', '-', '@', '\t', '\r', '\'']) {
        return format!("'{cell}").into();
    }
    cell.into()
}
