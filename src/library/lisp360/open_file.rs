//! A file that is open: for input, for output or for an image.

use super::input::Input;
use crate::error::Result;
use crate::units::Unit;
use std::cell::RefCell;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Input,
    Output,
}

impl Direction {
    pub fn name(self) -> &'static str {
        match self {
            Direction::Input => "INPUT",
            Direction::Output => "OUTPUT",
        }
    }
}

#[derive(Clone)]
pub enum File {
    Input(Rc<RefCell<Input>>),
    /// Closing it writes a file mark, unless it `is_shared` with the rest of the job.
    Output {
        output: Rc<RefCell<Output>>,
        is_shared: bool,
    },
    /// A SYSFILE, by its name on the volume. It is touched only by CHKPOINT and RESTORE.
    Image(String, Direction),
}

/// A file that is open for output.
pub struct Output {
    pub unit: Unit,
    pub line: String,
    /// The characters in `line`.
    pub column: usize,
}

impl Output {
    pub fn new(unit: Unit) -> Output {
        Output { unit, line: String::new(), column: 0 }
    }

    pub fn end_line(&mut self) -> Result<()> {
        self.column = 0;
        self.unit.write(std::mem::take(&mut self.line).as_bytes())
    }

    /// Ends the line, if anything is on it.
    pub fn finish_line(&mut self) -> Result<()> {
        if self.line.is_empty() { Ok(()) } else { self.end_line() }
    }
}
