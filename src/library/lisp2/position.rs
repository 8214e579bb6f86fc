//! POSITION (Weissman, section 2.4 and figure 2).

use super::activation::{check_protection, named};
use super::connection::Framing;
use super::description::resolved;
use super::file::{File, Status};
use super::progress::BufferState;
use super::variables::{Control, Direction};
use crate::error::Result;
use crate::executor::{Builtin, Machine, constant};
use crate::memory::Value;
use crate::units::Record;

macro_rules! actions {
    ($($action:ident $name:literal $help:literal,)*) => {
        #[derive(Clone, Copy, PartialEq)]
        enum Action {
            $($action,)*
        }

        const ACTIONS: &[Action] = &[$(Action::$action,)*];

        pub static ROWS: &[Builtin] =
            &[$(constant($name, $help, |_| Ok(Value::count(Action::$action as u32 + 1))),)*];
    };
}

actions! {
    SkipRecord "SKIPR." "1: POSITION goes to the next record.",
    SkipFile "SKIPF." "2: POSITION goes past the next mark, or to the end of a disc file.",
    WriteMark "WEOF." "3: POSITION writes a file mark, or ends a disc file.",
    WriteEnd "WEOT." "4: POSITION ends the tape, or the disc file, here.",
    Rewind "REWIND." "5: POSITION goes to the beginning.",
    BackRecord "BACKR." "6: POSITION goes to the record before this one.",
    BackFile "BACKF." "7: POSITION goes back over a mark, or to the beginning of a disc file.",
    Unlock "KEY." "8: POSITION lets a file be read again after the end of its medium.",
}

pub fn position(m: &mut Machine, name: Value, code: Value) -> Result<Value> {
    let file = named(m, name, Direction::Out)?;
    let index = resolved(m, code)?.as_small().and_then(|code| usize::try_from(code - 1).ok());
    let action = index.and_then(|index| ACTIONS.get(index));
    let action = match action {
        Some(&action) if file.is_positionable() => action,
        _ => return Ok(Value::NIL),
    };
    m.memory.keep(file.cells)?;
    match action {
        Action::Unlock => {
            file.update(|state| state.is_locked = false);
            return Ok(name);
        }
        Action::WriteMark | Action::WriteEnd => {
            check_protection(m, &file, Direction::Out)?;
            file.begin_writing(m)?;
        }
        _ => {}
    }
    file.dump(m)?;
    // The device is then already beyond the record.
    let was_loaded = matches!(file.buffer_state(), BufferState::Reading { .. });
    file.discard(m, BufferState::Idle)?;
    file.return_carriage(m)?;
    file.set(m, Control::Xxsave, Value::NIL);
    file.set_status(m, Status::Within);
    let is_tape = file.connection.framing == Framing::Tape;
    match action {
        Action::SkipRecord => return file.skip(m, was_loaded.into(), 1),
        Action::SkipFile => return file.skip(m, was_loaded.into(), u32::MAX),
        Action::BackRecord => {
            (0..=u8::from(was_loaded)).try_for_each(|_| file.back(m).map(drop))?
        }
        Action::BackFile if is_tape => while let Record::Data(_) = file.back(m)? {},
        Action::BackFile | Action::Rewind => file.rewind(m)?,
        Action::WriteEnd if is_tape => {
            file.connection.write_end()?;
            file.set_status(m, Status::EndOfMedium);
        }
        _ => {
            file.connection.write_mark()?;
            file.count_sectors(m, is_tape.into());
            file.set_status(m, Status::EndOfFile);
        }
    }
    Ok(name)
}

impl File {
    /// Gives how many records were skipped; or if none, what came instead.
    fn skip(&self, m: &mut Machine, mut skipped: u32, most: u32) -> Result<Value> {
        while skipped < most {
            let (status, end) = match self.next_record(m)? {
                Record::Data(_) => {
                    skipped += 1;
                    continue;
                }
                Record::End if self.connection.framing == Framing::Tape => {
                    (Status::EndOfMedium, "EOT")
                }
                Record::Mark | Record::End => (Status::EndOfFile, "EOF"),
            };
            self.set_status(m, status);
            if skipped == 0 {
                return m.memory.intern(end);
            }
            break;
        }
        m.memory.integer(skipped.into())
    }

    fn back(&self, m: &mut Machine) -> Result<Record> {
        m.check_signals()?;
        let record = self.connection.backspace()?;
        self.count_sectors(m, -isize::from(record != Record::End));
        Ok(record)
    }

    fn rewind(&self, m: &mut Machine) -> Result<()> {
        self.connection.rewind()?;
        self.set_count(m, Control::Sector, 0);
        self.turn_page(m)
    }
}
