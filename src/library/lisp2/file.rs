//! An available file (Weissman, section 1.1): a vector of control cells in ISPACE, which the
//! program sees through the variables, and its progress on its device, which it does not see.

use super::description::{COUNTS, Description, Form, count};
use super::progress::{BufferState, Progress};
use super::state::library_state;
use super::variables::{Control, Direction};
use crate::error::{Code, Result};
use crate::executor::Machine;
use crate::memory::{Kind, Value};
use std::rc::Rc;

/// The values of STATUS.
#[derive(Clone, Copy, PartialEq)]
pub enum Status {
    Within,
    EndOfLine,
    EndOfRecord,
    EndOfFile,
    EndOfMedium,
}

/// A file, as it is used for input or for output.
#[derive(Clone)]
pub struct File {
    pub cells: Value,
    pub progress: Rc<Progress>,
    pub direction: Direction,
}

impl std::ops::Deref for File {
    type Target = Progress;

    fn deref(&self) -> &Progress {
        &self.progress
    }
}

impl File {
    /// Makes the vector of a file. `entry` is the pair of its name and its description.
    pub fn create(
        m: &mut Machine,
        entry: Value,
        description: &Description,
        progress: Progress,
    ) -> Result<File> {
        use Control::*;
        let buffer = match progress.form {
            Form::Symbolic => {
                m.memory.empty_string(progress.width.saturating_mul(progress.lines))?
            }
            Form::Binary => m.memory.block(Kind::Vector, progress.lines)?,
        };
        let cells = m.memory.block(Kind::Vector, Control::COUNT)?;
        let file = File { cells, progress: Rc::new(progress), direction: Direction::Out };
        let state = library_state(m);
        let number = state.opened;
        state.opened += 1;
        state.available.push((number, file.progress.clone()));

        let [left, right, _] = description.horizontal;
        let [top, bottom, page] = description.vertical;
        let across = [(Lmg, left), (Curcol, left), (Rmg, right), (Maxcol, file.width)];
        let down = [(Top, top), (Curline, top), (Bot, bottom), (Page, page)];
        let within = [(Record, file.lines), (Sumline, 1), (Status, 0), (Sector, 0), (Size, 0)];
        for (control, count) in across.into_iter().chain(down).chain(within) {
            file.set_count(m, control, count);
        }
        let [margin, foot] = description.overflow;
        let values = [(Rmgo, margin), (Boto, foot), (Curfn, m.memory.car(entry)), (Bufloc, buffer)];
        for (control, value) in values.into_iter().chain([(Entry, entry)]) {
            file.set(m, control, value);
        }
        file.set(m, Number, Value::count(number));
        file.update(|state| state.margin_lines = top - 1);
        file.discard(m, BufferState::Idle)?;
        Ok(file)
    }

    /// The file that has this vector, if it is still open.
    pub fn of(m: &mut Machine, cells: Value, direction: Direction) -> Option<File> {
        let number = m.memory.element(cells, Control::Number as usize).as_count();
        let progress = library_state(m).progress(number)?.clone();
        Some(File { cells, progress, direction })
    }

    pub fn selected(m: &mut Machine, direction: Direction) -> Result<File> {
        let cells = m.memory.car(direction.selector(m));
        let is_whole =
            m.memory.is(cells, Kind::Vector) && m.memory.block_length(cells) == Control::COUNT;
        // An overflow function may shut the file, and its vector must outlast that.
        m.memory.keep(cells)?;
        let file = is_whole.then(|| File::of(m, cells, direction)).flatten();
        file.ok_or_else(|| Code::Unit.error("the selected file is no longer available"))
    }

    /// The selected file, if it has this form.
    pub fn selected_as(m: &mut Machine, direction: Direction, form: Form) -> Result<File> {
        let file = File::selected(m, direction)?;
        let (is, usable) = match file.form {
            _ if file.form == form => return Ok(file),
            Form::Binary => ("binary", "READWORD and PRINTWORD"),
            Form::Symbolic => ("symbolic", "READ, PRINT and their kin"),
        };
        let error = Code::Unit.error(format!("the selected file, {}, is {is}", file.name));
        Err(error.help(format!("select another, or use {usable}")))
    }

    #[inline]
    pub fn get(&self, m: &Machine, control: Control) -> Value {
        m.memory.element(self.cells, control as usize)
    }

    #[inline]
    pub fn set(&self, m: &mut Machine, control: Control, value: Value) {
        m.memory.set_element(self.cells, control as usize, value);
    }

    /// The value of a control that counts from 1. The program may have set it to anything.
    #[inline]
    pub fn count(&self, m: &Machine, control: Control) -> Result<usize> {
        let most = match control {
            Control::Lmg => self.width,
            Control::Sumline => self.lines,
            _ => *COUNTS.end(),
        };
        match self.get(m, control).as_small() {
            Some(count @ 1..) if count as usize <= most => Ok(count as usize),
            _ => count(m, self.get(m, control), 1..=most, control.name(self.direction)),
        }
    }

    pub fn set_count(&self, m: &mut Machine, control: Control, count: usize) {
        self.set(m, control, Value::count(count as u32));
    }

    pub fn set_status(&self, m: &mut Machine, status: Status) {
        self.set_count(m, Control::Status, status as usize);
    }

    pub fn return_carriage(&self, m: &mut Machine) -> Result<()> {
        self.set_count(m, Control::Curcol, self.count(m, Control::Lmg)?);
        Ok(())
    }

    pub fn buffer(&self, m: &Machine) -> Result<Value> {
        let buffer = self.get(m, Control::Bufloc);
        let fits = match self.form {
            Form::Symbolic => {
                m.memory.is(buffer, Kind::String)
                    && m.memory.capacity(buffer) == self.width * self.lines
            }
            Form::Binary => {
                m.memory.is(buffer, Kind::Vector) && m.memory.block_length(buffer) == self.lines
            }
        };
        let wanted = || format!("the record of {}, which BUFLOC must hold", self.name);
        fits.then_some(buffer).ok_or_else(|| m.wrong(Code::BadArgument, buffer, &wanted()))
    }

    /// Calls the program's function of no arguments in this cell, if there is one.
    pub fn call(&self, m: &mut Machine, control: Control) -> Result<()> {
        let name = control.name(self.direction);
        let function = self.get(m, control);
        let top = m.memory.top();
        if !function.is_nil() {
            m.apply(function, &[]).map_err(|error| match error.code {
                Code::UndefinedInApply if error.culprit == Some(m.brief(function)) => {
                    error.help(format!("{name} is a control variable, whose value is called"))
                }
                _ => error,
            })?;
            m.memory.set_top(top);
        }
        if self.state().is_shut {
            return Err(Code::Unit.error(format!("{name} shut {} while it was in use", self.name)));
        }
        Ok(())
    }
}
