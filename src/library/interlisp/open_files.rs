//! Finding the open files by name, and which of them are primary.

use super::medium::Medium;
use crate::error::Result;
use crate::executor::Machine;
use crate::io::{Channel, Io, Mode};
use crate::memory::{Memory, Value};
use std::rc::Rc;

/// The root that holds the full name of the primary input or output file; NIL for the terminal.
pub const fn primary_root(direction: Mode) -> &'static str {
    if matches!(direction, Mode::Input) { "primary input" } else { "primary output" }
}

/// The open file of which this symbol is the full name.
#[inline]
pub fn with_full_name<'a>(memory: &Memory, io: &'a Io, name: Value) -> Option<&'a Rc<Channel>> {
    io.channels().iter().find(|channel| memory.is_named(name, &channel.name))
}

/// The open file that has this name, or is the same file under another.
pub fn find_open(m: &Machine, name: &str) -> Option<Rc<Channel>> {
    if let Some(channel) = m.io.named(&name.to_uppercase()) {
        return Some(channel.clone());
    }
    let medium = Medium::named(&m.io.units, name).ok()?;
    let path = medium.path()?;
    let is_same = |channel: &&Rc<Channel>| {
        Medium::unit_named(&channel.name).is_none()
            && channel
                .unit
                .path
                .as_ref()
                .is_some_and(|own| m.io.units.volume.is_same_file(own, path))
    };
    m.io.channels().iter().find(is_same).cloned()
}

/// Makes the terminal primary in place of a file that is not open that way any longer.
pub fn forget_closed_primaries(m: &mut Machine) {
    for direction in [Mode::Input, Mode::Output] {
        let name = m.memory.root(primary_root(direction));
        let file = with_full_name(&m.memory, &m.io, name);
        if !name.is_nil() && !file.is_some_and(|file| file.mode.allows(direction)) {
            m.memory.set_root(primary_root(direction), Value::NIL);
        }
    }
}

pub fn close(m: &mut Machine, channel: &Channel) -> Result<()> {
    m.io.close(channel)?;
    forget_closed_primaries(m);
    Ok(())
}
