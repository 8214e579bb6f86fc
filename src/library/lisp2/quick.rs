//! READCH and PRINCH for a character in the middle of a line. Anything else is left to `page`.

use super::connection::Port;
use super::description::Form;
use super::file::Status;
use super::page::ends_line;
use super::progress::BufferState;
use super::state::Lisp2State;
use super::variables::{Control, Direction};
use crate::executor::QuickCall;
use crate::library::lisp15::characters::quick_character;
use crate::memory::{Value, Window};

/// Where the selected file's next character goes, or comes from.
struct Cursor {
    cells: Value,
    buffer: Value,
    column: u32,
    /// In the record.
    index: u32,
}

/// How many come before a column or a line, which counts from 1.
#[inline]
fn passed(count: Value) -> Option<usize> {
    usize::try_from(count.as_small()? - 1).ok()
}

impl Cursor {
    /// `None` at a margin, or if the record is not ready, or a control is not as it should be.
    #[inline]
    fn of(call: &mut QuickCall, direction: Direction) -> Option<Cursor> {
        let window = &call.window;
        let library: &Lisp2State = call.library_state.get();
        let cells = window.car(direction.selector_in(window.memory()))?;
        let control = |control: Control| window.vector_element(cells, control as u32);
        let progress = library.progress(control(Control::Number)?.as_count())?;
        let state = progress.state();
        let is_ready = match (direction, state.buffer_state) {
            (Direction::In, BufferState::Reading { .. }) => {
                // A new packet has new data cards.
                let is_stale = matches!(progress.connection.port, Port::Teletype)
                    && call.io.reader.card().line.is_none();
                !state.has_long_line && !is_stale
            }
            (Direction::Out, BufferState::Writing) => true,
            _ => false,
        };
        let column = passed(control(Control::Curcol)?)?;
        let line = passed(control(Control::Sumline)?)?;
        let buffer = control(Control::Bufloc)?;
        let is_within = column < progress.width
            && line < progress.lines
            && control(Control::Rmg)?
                .as_small()
                .is_some_and(|margin| margin > 0 && margin as usize != column + 1);
        let is_sound = progress.form == Form::Symbolic
            && window.string_capacity(buffer)? as usize == progress.width * progress.lines;
        (is_ready && state.margin_lines == 0 && is_within && is_sound).then(|| Cursor {
            cells,
            buffer,
            column: column as u32 + 1,
            index: (line * progress.width + column) as u32,
        })
    }

    #[inline]
    fn pass(self, window: &mut Window) -> Option<()> {
        window.set_vector_element(
            self.cells,
            Control::Curcol as u32,
            Value::count(self.column + 1),
        )?;
        window.set_vector_element(
            self.cells,
            Control::Status as u32,
            Value::count(Status::Within as u32),
        )
    }
}

pub fn readch(call: &mut QuickCall, _: Value, _: Value) -> Option<Value> {
    let cursor = Cursor::of(call, Direction::In)?;
    let character = call.window.string_character(cursor.buffer, cursor.index)?;
    let atom = call.window.memory().character_atom(character)?;
    cursor.pass(&mut call.window).map(|()| atom)
}

pub fn princh(call: &mut QuickCall, object: Value, _: Value) -> Option<Value> {
    let character =
        quick_character(&call.window, object).filter(|&character| !ends_line(character))?;
    let cursor = Cursor::of(call, Direction::Out)?;
    call.window.store_character(cursor.buffer, cursor.index, character)?;
    cursor.pass(&mut call.window).map(|()| object)
}
