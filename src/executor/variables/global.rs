//! Global values, which `--later` has. SETQ gives one to a variable that is not bound, and any
//! binding hides it. It lies in a cell on the property list, and serves as a SPECIAL cell does.

use crate::error::{Code, Result};
use crate::executor::Machine;
use crate::memory::{Role, Value};

impl Machine {
    /// The cell whose CAR is a name's global value.
    #[inline]
    pub(in crate::executor) fn global_cell(&mut self, name: Value) -> Result<Option<Value>> {
        if !self.is_later() || !name.is_symbol() {
            return Ok(None);
        }
        let meaning = self.meaning(name)?;
        Ok((meaning.as_variable == Role::Global).then_some(meaning.holder))
    }

    /// Gives a name its first global value. Without the switch that is the error `code`.
    #[cold]
    pub(super) fn make_global(&mut self, name: Value, value: Value, code: Code) -> Result<()> {
        // An APVAL would hide the value.
        let is_variable =
            name.is_symbol() && !name.is_nil() && self.meaning(name)?.as_variable == Role::None;
        if let Some(later) = self.dialect.later.filter(|_| is_variable) {
            let cell = self.memory.uncounted_list(&[value])?;
            return self.memory.put(name, later.value_indicator, cell);
        }
        let mut help = String::from("bind it by LAMBDA or PROG, or make it a constant with CSET");
        if is_variable {
            help += "\nto have it set a global value, run with --later";
        }
        Err(self.name_error(code, name, "is not bound, so it cannot be set").help(help))
    }
}
