//! The variables and labels that are in force at a point of a walk.

use crate::memory::{Memory, Value};
use rustc_hash::{FxHashMap, FxHashSet};

/// The LAMBDA, LABEL and PROG expressions around a part.
#[derive(Default)]
pub struct Scope {
    /// Outermost first.
    binders: Vec<Binder>,
    /// For each name, the innermost list in which it stands as a variable.
    lists: FxHashMap<Value, Value>,
    /// Each name that is bound, in order, with what `lists` held for it before.
    shadowed: Vec<(Value, Option<Value>)>,
}

struct Binder {
    /// How many names were bound outside it.
    outer: usize,
    /// `None` unless it is a PROG.
    labels: Option<FxHashSet<Value>>,
}

impl Scope {
    pub(super) fn depth(&self) -> usize {
        self.binders.len()
    }

    /// `names` stand in `list`, where any warning about them is placed.
    pub(super) fn enter(&mut self, list: Value, names: &[Value], labels: Option<FxHashSet<Value>>) {
        self.binders.push(Binder { outer: self.shadowed.len(), labels });
        for &name in names {
            self.shadowed.push((name, self.lists.insert(name, list)));
        }
    }

    pub(super) fn leave_to(&mut self, depth: usize) {
        let Some(binder) = self.binders.get(depth) else { return };
        for (name, before) in self.shadowed.drain(binder.outer..).rev() {
            match before {
                Some(list) => self.lists.insert(name, list),
                None => self.lists.remove(&name),
            };
        }
        self.binders.truncate(depth);
    }

    /// The list that binds a name.
    pub fn binder(&self, name: Value) -> Option<Value> {
        self.lists.get(&name).copied()
    }

    /// The names that are bound, from the innermost out.
    pub fn names(&self) -> impl Iterator<Item = Value> {
        self.shadowed.iter().rev().map(|&(name, _)| name)
    }

    /// Whether a name is bound, and not by a PROG.
    pub fn is_parameter(&self, name: Value) -> bool {
        let Some(index) = self.shadowed.iter().rposition(|&(other, _)| other == name) else {
            return false;
        };
        self.binders.iter().rfind(|it| it.outer <= index).is_some_and(|it| it.labels.is_none())
    }

    /// Whether the part stands directly in a PROG that has no such label.
    pub fn lacks_label(&self, memory: &Memory, label: Value) -> bool {
        let labels = self.binders.last().and_then(|binder| binder.labels.as_ref());
        // A wide number is a record of its own wherever it is written.
        let is_wide = |labels: &FxHashSet<Value>| {
            !label.is_symbol() && labels.iter().any(|&other| memory.is_eq(other, label))
        };
        labels.is_some_and(|labels| !labels.contains(&label) && !is_wide(labels))
    }
}
