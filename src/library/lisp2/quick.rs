//! READCH and PRINCH for a character in the middle of a line. Anything else is left to `page`.

use super::connection::Port;
use super::description::Form;
use super::file::{BufferState, Status};
use super::host::Host;
use super::page::ends_line;
use super::variables::{Control, Direction};
use crate::executor::Machine;
use crate::library::lisp15::characters::as_character;
use crate::memory::{Kind, Memory, Value};
use crate::units::Lu;

/// Where the selected file's next character goes, or comes from.
struct Cursor {
    cells: Value,
    buffer: Value,
    column: usize,
    /// In the record.
    index: usize,
}

impl Cursor {
    /// `None` at a margin, or if the record is not ready, or a control is not as it should be.
    #[inline(always)]
    fn of(m: &mut Machine, direction: Direction) -> Option<Cursor> {
        let cells = m.memory.car(direction.selector(m));
        let controls: [Value; Control::COUNT] = m.memory.first_elements(cells, Kind::Vector)?;
        let number = controls[Control::Channel as usize].as_count();
        let channel = m.host.state::<Host>().channels.get(&number)?;
        let state = channel.state();
        let is_ready = match (direction, state.buffer_state) {
            (Direction::In, BufferState::Reading { .. }) => {
                // A new packet has new data cards.
                let is_stale = matches!(channel.connection.port, Port::Teletype)
                    && m.io.card_buffer(Lu::READER).characters.is_empty();
                !state.has_long_line && !is_stale
            }
            (Direction::Out, BufferState::Writing) => true,
            _ => false,
        };
        let count = |control: Control| {
            controls[control as usize]
                .as_small()
                .filter(|&count| count > 0)
                .map(|count| count as usize)
        };
        let column = count(Control::Curcol)?;
        let line = count(Control::Sumline)?;
        let buffer = controls[Control::Bufloc as usize];
        let is_within =
            column <= channel.width && column != count(Control::Rmg)? && line <= channel.lines;
        let is_sound = channel.form == Form::Symbolic
            && m.memory.is(buffer, Kind::String)
            && m.memory.capacity(buffer) == channel.width * channel.lines;
        let index = (line - 1) * channel.width + column - 1;
        (is_ready && state.margin_lines == 0 && is_within && is_sound).then_some(Cursor {
            cells,
            buffer,
            column,
            index,
        })
    }

    #[inline(always)]
    fn pass(self, memory: &mut Memory) {
        memory.set_element(
            self.cells,
            Control::Curcol as usize,
            Value::count(self.column as u32 + 1),
        );
        memory.set_element(
            self.cells,
            Control::Status as usize,
            Value::count(Status::Within as u32),
        );
    }
}

pub fn readch(m: &mut Machine, _: Value, _: Value) -> Option<Value> {
    let cursor = Cursor::of(m, Direction::In)?;
    let character = m.memory.character(cursor.buffer, cursor.index).unwrap_or(' ');
    let atom = m.memory.character_atom(character)?;
    cursor.pass(&mut m.memory);
    Some(atom)
}

pub fn princh(m: &mut Machine, object: Value, _: Value) -> Option<Value> {
    let character = as_character(m, object).filter(|&character| !ends_line(character))?;
    let cursor = Cursor::of(m, Direction::Out)?;
    m.memory.set_character(cursor.buffer, cursor.index, character);
    cursor.pass(&mut m.memory);
    Some(object)
}
