//! What LISP/360 keeps outside ISPACE: the open files, and which of them are selected. No image
//! has any of it, so RESTORE goes on with the next doublet of the same input.

use super::files::{File, Selection};
use super::input::Input;
use crate::executor::Machine;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Default)]
pub struct Host {
    /// LISPIN: the job's decks, and after them any device on unit 5.
    pub standard_input: Rc<RefCell<Input>>,
    /// By the name that OPEN was given.
    pub files: BTreeMap<String, File>,
    pub selection: Selection,
}

pub fn host(m: &mut Machine) -> &mut Host {
    m.host.state()
}
