//! A function's operations in words, for `dump code` and the report page.

use crate::error::Result;
use crate::executor::Machine;
use crate::executor::frame::Pc;
use crate::executor::run::ops::{Field, Op};
use crate::memory::Value;

pub struct Disassembly {
    pub operations: Vec<Described>,
    /// The LAMBDA expressions written within the function, each of which has its own translation.
    pub inner_functions: Vec<Value>,
}

pub struct Described {
    /// Its name in the source of the executor, such as `IfIs`.
    pub opcode: String,
    /// Such as "go to 3 unless L is NIL". Operations count from 0, and `[5]` is a slot that holds
    /// no variable.
    pub words: String,
    /// The innermost list that it comes from.
    pub form: Value,
}

impl Machine {
    /// Translates a LAMBDA expression, and describes the result. It is not to be called from
    /// within a `Stepper`, and shows the stepper's own operations unless stepping is off or paused.
    pub fn disassemble(&mut self, lambda: Value) -> Result<Disassembly> {
        self.finish_pausing()?;
        self.apply_changes()?;
        let entry = self.translated_function(lambda)?;
        let mut disassembly = Disassembly { operations: Vec::new(), inner_functions: Vec::new() };
        for (after, op) in self.code.operations(entry) {
            disassembly.operations.push(Described {
                opcode: format!("{:?}", op.opcode()),
                words: self.in_words(op, after, entry.pc),
                form: self.code.site(after).form,
            });
            disassembly.inner_functions.extend(self.inner_function(op));
        }
        Ok(disassembly)
    }

    /// The LAMBDA expression that an operation calls or closes, if it is no named definition.
    pub(super) fn inner_function(&self, op: &Op) -> Option<Value> {
        let function = match (op, op.field("callee")) {
            (Op::Funarg(op), _) => op.function,
            (_, Some(Field::Callee(id))) => self.code.callee(id).function,
            _ => return None,
        };
        let is_named = self.memory.indexes.function_names.contains_key(&function);
        (self.memory.car(function) == Value::LAMBDA && !is_named).then_some(function)
    }

    /// Fills in the `{fields}` of an operation's description.
    fn in_words(&self, op: &Op, after: Pc, first: Pc) -> String {
        let mut words = String::new();
        for (index, piece) in op.words().split(['{', '}']).enumerate() {
            match op.field(piece).filter(|_| index % 2 == 1) {
                Some(field) => words += &self.field_in_words(field, after, first),
                None => words += piece,
            }
        }
        words
            .replace(" 1 arguments", " 1 argument")
            .replace(" the 1 slots from ", " the 1 slot from ")
    }

    fn field_in_words(&self, field: Field, after: Pc, first: Pc) -> String {
        match field {
            Field::Slot(slot) => match self.code.variables_at(after).find(|it| it.slot == slot) {
                Some(variable) => self.brief(variable.name),
                None => format!("[{}]", slot.0),
            },
            Field::Value(value) => self.brief(value),
            Field::Count(count) => count.to_string(),
            Field::When(when) => if when { "if" } else { "unless" }.into(),
            Field::Target(target) => (target.0.0 - first.0).to_string(),
            Field::Entry(pc) => pc.0.to_string(),
            Field::Builtin(id) => self.builtins.row(id).name.into(),
            Field::Callee(id) => {
                let function = self.code.callee(id).function;
                self.brief(*self.memory.indexes.function_names.get(&function).unwrap_or(&function))
            }
            Field::Names(names) => format!("{names:?}"),
        }
    }
}
