//! COMPILE.

use crate::error::Result;
use crate::executor::Machine;
use crate::executor::run::ops::Op;
use crate::memory::Value;
use rustc_hash::FxHashSet;

impl Machine {
    /// Makes a definition compiled code. Gives the variables that it uses
    /// free, apart from those that are always found in their SPECIAL cells.
    pub fn compile(&mut self, name: Value, lambda: Value) -> Result<Vec<Value>> {
        self.apply_changes()?;
        self.name_function(lambda, name);
        if self.memory.car(lambda) != Value::LAMBDA {
            return Ok(Vec::new());
        }
        self.mark_compiled(lambda)?;
        self.make_room_for_code()?;

        let mut free = Vec::new();
        let mut seen = FxHashSet::default();
        // Each LAMBDA expression, with the variables around it that it can see.
        let mut waiting = vec![(lambda, Vec::new())];
        while let Some((lambda, visible)) = waiting.pop() {
            // This translation is only looked at. In it each LAMBDA expression stays a function.
            let specials = self.specials_of(lambda)?;
            let id = self.translate(lambda, None, specials, |translator| {
                translator.inlines = false;
                translator.function(lambda)
            })?;
            let entry = self.code.translations[id].entry;
            for (after, op) in self.code.operations(entry) {
                let name = match op {
                    Op::Free(op) => Some(op.name),
                    Op::SetFree(op) => Some(op.name),
                    _ => None,
                };
                let is_new = |name: &Value| !visible.contains(name) && !free.contains(name);
                free.extend(name.filter(|name| name.is_symbol() && is_new(name)));

                let Some(inner) = self.inner_function(op).filter(|&it| seen.insert(it)) else {
                    continue;
                };
                // One that is applied on the spot is a part of its function. A functional argument
                // was compiled apart, and saw none of that function's variables.
                let mut around = Vec::new();
                if self.memory.car(self.code.site(after).form) == inner {
                    around.extend(self.code.variables_at(after).map(|variable| variable.name));
                    around.extend(&visible);
                }
                waiting.push((inner, around));
            }
        }
        Ok(free)
    }
}
