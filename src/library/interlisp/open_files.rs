//! The list of open files, and which of them are primary.

use super::file::{Access, Handle};
use super::medium::Medium;
use super::state::{InterlispState, library_state};
use crate::error::Result;
use crate::executor::Machine;
use crate::memory::Value;
use std::rc::Rc;

/// The root that holds the full name of the primary input or output file; NIL for the terminal.
pub const fn primary_root(direction: Access) -> &'static str {
    if matches!(direction, Access::Input) { "primary input" } else { "primary output" }
}

/// The open file of which this symbol is the full name.
#[inline]
pub fn with_full_name(m: &mut Machine, name: Value) -> Option<Handle> {
    let Machine { memory, host, .. } = m;
    let files = &host.get::<InterlispState>().files;
    files.iter().find(|file| memory.is_named(name, &file.borrow().name)).cloned()
}

/// The open file that has this name, or is the same file under another.
pub fn find_open(m: &mut Machine, name: &str) -> Option<Handle> {
    let full_name = name.to_uppercase();
    if let Some(file) = library_state(m).files.iter().find(|file| file.borrow().name == full_name) {
        return Some(file.clone());
    }
    let medium = Medium::named(&m.io.units, name).ok()?;
    library_state(m).files.clone().into_iter().find(|file| {
        let other = &file.borrow().medium;
        medium
            .path()
            .zip(other.path())
            .is_some_and(|(one, other)| m.io.units.volume.is_same_file(one, other))
    })
}

/// Makes the terminal primary in place of a file that is not open that way any longer.
pub fn forget_closed_primaries(m: &mut Machine) {
    for direction in [Access::Input, Access::Output] {
        let name = m.memory.root(primary_root(direction));
        let is_open =
            with_full_name(m, name).is_some_and(|file| file.borrow().access.allows(direction));
        if !name.is_nil() && !is_open {
            m.memory.set_root(primary_root(direction), Value::NIL);
        }
    }
}

pub fn close(m: &mut Machine, file: &Handle) -> Result<()> {
    file.borrow_mut().close(&m.io.units)?;
    library_state(m).files.retain(|other| !Rc::ptr_eq(other, file));
    library_state(m).dribble.take_if(|other| Rc::ptr_eq(other, file));
    forget_closed_primaries(m);
    Ok(())
}

/// Closes the rest even if one fails.
pub fn close_every_file(m: &mut Machine) -> Result<()> {
    let closed: Vec<Result<()>> =
        library_state(m).files.clone().iter().map(|file| close(m, file)).collect();
    closed.into_iter().collect()
}
