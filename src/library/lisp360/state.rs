//! What LISP/360 keeps outside ISPACE: the open files, and which of them are selected. No image
//! has any of it, so RESTORE goes on with the next doublet of the same input.

use super::input::Input;
use super::open_file::{File, Output};
use crate::executor::Machine;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Default)]
pub struct Lisp360State {
    /// LISPIN: the job's decks, and after them any device on unit 5.
    pub standard_input: Rc<RefCell<Input>>,
    /// By the name that OPEN was given.
    pub files: BTreeMap<String, File>,
    pub selection: Selection,
}

pub fn library_state(m: &mut Machine) -> &mut Lisp360State {
    m.host.get()
}

/// What RDS and WRS have selected. `None` is LISPIN or LISPOUT.
#[derive(Clone, Default)]
pub struct Selection {
    pub(super) input: Option<Rc<RefCell<Input>>>,
    pub(super) output: Option<Rc<RefCell<Output>>>,
}

impl Selection {
    pub fn current(m: &mut Machine) -> Selection {
        library_state(m).selection.clone()
    }

    /// Selects these files again, or the standard ones for any that have been closed.
    pub fn restore(self, m: &mut Machine) {
        let state = library_state(m);
        let mut open = Selection::default();
        for file in state.files.values() {
            match file {
                File::Input(input) if is_same(&self.input, input) => {
                    open.input = self.input.clone()
                }
                File::Output { output, .. } if is_same(&self.output, output) => {
                    open.output = self.output.clone();
                }
                _ => {}
            }
        }
        state.selection = open;
    }

    /// Selects LISPIN, and says whether it was not selected already.
    pub fn return_to_standard_input(m: &mut Machine) -> bool {
        library_state(m).selection.input.take().is_some()
    }
}

fn is_same<T>(selected: &Option<Rc<T>>, file: &Rc<T>) -> bool {
    selected.as_ref().is_some_and(|selected| Rc::ptr_eq(selected, file))
}
