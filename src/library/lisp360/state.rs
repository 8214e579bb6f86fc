//! What LISP/360 keeps outside ISPACE: its SYSFILEs, and which files are selected. No image has any
//! of it, so RESTORE goes on with the next doublet of the same input.

use crate::executor::Machine;
use crate::io::{Channel, Mode};
use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Default)]
pub struct Lisp360State {
    /// By the name that OPEN was given: each one's name on the volume, and its direction. Such a
    /// file is touched only by CHKPOINT and RESTORE.
    pub sysfiles: BTreeMap<String, (String, Mode)>,
    pub selection: Selection,
    /// How many times in a row READCH has given EOF.
    pub ends_given: u8,
}

pub fn library_state(m: &mut Machine) -> &mut Lisp360State {
    m.library_state.get()
}

/// What RDS and WRS have selected. `None`, or a file that has been closed, is LISPIN or LISPOUT.
#[derive(Clone, Default)]
pub struct Selection {
    pub input: Option<Rc<Channel>>,
    pub output: Option<Rc<Channel>>,
}

pub fn selected_input(m: &mut Machine) -> Rc<Channel> {
    let file = library_state(m).selection.input.clone().filter(|file| !file.is_closed());
    file.unwrap_or_else(|| m.io.reader.clone())
}

pub fn selected_output(m: &mut Machine) -> Rc<Channel> {
    let file = library_state(m).selection.output.clone().filter(|file| !file.is_closed());
    file.unwrap_or_else(|| m.io.printer.clone())
}
