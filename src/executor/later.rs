//! The switch `--later`: the few rules that LISPs took on just after 1962.
//!
//! | Rule | Where |
//! |---|---|
//! | CAR and CDR of NIL are NIL; ZEROP of what is no number is NIL | The built-ins, and their operations |
//! | A body or a clause has any number of forms; a COND may have no true clause | `translate` |
//! | SETQ of a variable that is not bound sets its global value | `variables` |
//! | Macros | `translate/macros.rs` |
//!
//! The switch is a root, so that an image saves it.

use super::Machine;
use crate::error::Result;
use crate::memory::{Memory, Value};

const ROOT: &str = "later";

/// The two indicators that EVAL heeds only under the switch.
#[derive(Clone, Copy)]
pub struct Later {
    /// Its property is a function that makes a form of a form (Hart, 1963).
    pub macro_indicator: Value,
    /// Its property is a list of the global value.
    pub value_indicator: Value,
}

impl Later {
    pub(super) fn in_force(memory: &Memory) -> Option<Later> {
        let (macro_indicator, value_indicator) = memory.split(memory.root(ROOT))?;
        Some(Later { macro_indicator, value_indicator })
    }
}

impl Machine {
    #[inline]
    pub fn is_later(&self) -> bool {
        self.dialect.later.is_some()
    }

    pub fn switch_to_later(&mut self) -> Result<()> {
        let macro_indicator = self.memory.intern("MACRO")?;
        let value_indicator = self.memory.intern("*VALUE*")?;
        let indicators = self.memory.allocate_cell(macro_indicator, value_indicator)?;
        self.memory.set_root(ROOT, indicators);
        self.roots_replaced()
    }
}
