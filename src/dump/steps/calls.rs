//! The calls in progress, and so the function to which each step belongs.

use super::Event;
use crate::executor::Machine;
use crate::memory::{Memory, Value};
use rustc_hash::FxHashMap;

/// Functions are told apart by name, and numbered from 0 as they are first called.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FunctionId(pub usize);

#[derive(Clone, Copy)]
pub struct Call {
    /// For a LAMBDA expression with no name, the function in whose text it stands.
    pub function: FunctionId,
    pub has_name: bool,
    /// That of the form that made the call.
    pub depth: usize,
}

pub struct Calls {
    /// Earliest first.
    open: Vec<Call>,
    /// Whether the latest step gave the value of the last of them.
    is_returning: bool,
    names: Vec<String>,
    ids: FxHashMap<String, FunctionId>,
    /// The function that was running when each LAMBDA expression was last met.
    owners: FxHashMap<Value, FunctionId>,
}

impl Calls {
    pub(super) fn new() -> Calls {
        Calls {
            open: Vec::new(),
            is_returning: false,
            names: Vec::new(),
            ids: FxHashMap::default(),
            owners: FxHashMap::default(),
        }
    }

    pub fn latest(&self) -> Option<Call> {
        self.open.last().copied()
    }

    pub fn count(&self) -> usize {
        self.open.len()
    }

    pub fn name(&self, function: FunctionId) -> &str {
        &self.names[function.0]
    }

    /// The name of the function to which the latest step belongs. It is empty at the top level.
    pub fn running(&self) -> &str {
        self.latest().map_or("", |call| self.name(call.function))
    }

    pub(super) fn clear(&mut self) {
        self.open.clear();
    }

    pub(super) fn follow(&mut self, machine: &Machine, event: Event, depth: usize) {
        if std::mem::take(&mut self.is_returning) {
            self.open.pop();
        }
        if !matches!(event, Event::Collection | Event::Error(_)) {
            // These were left by a jump or an error.
            while self.open.pop_if(|call| call.depth >= depth).is_some() {}
        }
        match event {
            Event::Call { function: lambda } => {
                let name = machine.running_function();
                let owner = name.map_or_else(|| self.owners.get(&lambda).copied(), |_| None);
                let function = owner.unwrap_or_else(|| self.id(name.unwrap_or("LAMBDA")));
                self.open.push(Call { function, has_name: name.is_some(), depth });
            }
            Event::Enter { form, .. } => {
                if let Some(lambda) = lambda_in(&machine.memory, form) {
                    match self.latest() {
                        Some(call) => self.owners.insert(lambda, call.function),
                        None => self.owners.remove(&lambda),
                    };
                }
            }
            Event::Value { .. } => {
                self.is_returning = self.latest().is_some_and(|call| call.depth + 1 == depth);
            }
            _ => {}
        }
    }

    fn id(&mut self, name: &str) -> FunctionId {
        if let Some(&id) = self.ids.get(name) {
            return id;
        }
        let id = FunctionId(self.names.len());
        self.names.push(name.to_owned());
        self.ids.insert(name.to_owned(), id);
        id
    }
}

/// The LAMBDA expression of `((LAMBDA ...) ...)`, `(FUNCTION (LAMBDA ...))` or the like.
fn lambda_in(memory: &Memory, form: Value) -> Option<Value> {
    let (head, rest) = memory.split(form)?;
    [head, memory.car(rest)].into_iter().find(|&part| memory.car(part) == Value::LAMBDA)
}
