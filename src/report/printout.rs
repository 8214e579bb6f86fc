//! The listing, taken from the printer as it comes.

use crate::executor::Machine;
use crate::units::Sink;

pub struct Printout {
    /// Where the printer's output is captured.
    output: Sink,
    text: String,
    lines: usize,
}

impl Printout {
    pub fn new(output: Sink) -> Printout {
        Printout { output, text: String::new(), lines: 0 }
    }

    /// How many lines have been printed since the text was last taken.
    pub fn lines(&mut self, machine: &Machine) -> usize {
        // A printer that fails will fail again, where the driver reports it.
        let _ = machine.io.units.printer.borrow_mut().flush();
        let printed = self.output.take_text();
        self.lines += printed.matches('\n').count();
        self.text += &printed;
        self.lines
    }

    pub fn take(&mut self, machine: &Machine) -> String {
        self.lines(machine);
        self.lines = 0;
        std::mem::take(&mut self.text)
    }
}

/// A text with at most so many bytes of each end. If its middle is left out, also the number of
/// lines before that.
pub fn abridged(text: &str, kept: usize) -> (String, Option<usize>) {
    if text.len() <= 2 * kept {
        return (text.to_owned(), None);
    }
    let head = &text[..text.floor_char_boundary(kept)];
    let tail = &text[text.ceil_char_boundary(text.len() - kept)..];
    let head = head.rsplit_once('\n').map_or(head, |(lines, _)| lines);
    let tail = tail.trim_end().split_once('\n').map_or(tail, |(_, lines)| lines);
    let left_out = text.len() - head.len() - tail.len();
    (format!("{head}\n[{left_out} bytes are left out]\n{tail}\n"), Some(head.split('\n').count()))
}
