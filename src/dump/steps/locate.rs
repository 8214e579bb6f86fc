//! Where each step's form was written.
//!
//! A list leads to its own node. An atom does not: in `(CONS X X)` both are the same word. So each
//! open form remembers how far its evaluation has got, and an atom is sought from there on.

use super::{Event, Step};
use crate::dump::Written;
use crate::executor::Machine;
use crate::memory::{Memory, Value};
use crate::parser::{Node, Shape};

/// How many nodes are searched for an atom that is not an element of the form around it.
const SEARCH: usize = 400;

#[derive(Default)]
pub struct Locator {
    /// By depth, from 1. A viewer that skips steps leaves gaps.
    open: Vec<Option<OpenForm>>,
}

struct OpenForm {
    form: Value,
    written: Option<Written>,
    /// The list whose elements are being evaluated: the form, or its present clause.
    parts: Option<Cursor>,
    /// The clauses of a COND or a SELECT, and how one is chosen.
    clauses: Option<(Cursor, Choice)>,
}

#[derive(Clone, Copy)]
enum Choice {
    /// COND takes the first whose test is not NIL.
    ByTruth,
    /// SELECT takes the first whose test is its key, once that has been evaluated.
    ByKey(Option<Value>),
}

/// A list, its node, and how many of its elements have been passed.
#[derive(Clone, Copy)]
struct Cursor {
    list: Value,
    node: Node,
    passed: usize,
}

impl Cursor {
    /// Moves past the next element that passes a test, and gives it with its node.
    fn find(&mut self, memory: &Memory, test: impl Fn(Value) -> bool) -> Option<(Value, Node)> {
        let cells = std::iter::successors(memory.split(self.list), |&(_, rest)| memory.split(rest));
        let elements = cells.map(|(element, _)| element).zip(self.node.sons(memory));
        let (index, found) =
            elements.enumerate().skip(self.passed).find(|(_, (element, _))| test(*element))?;
        self.passed = index + 1;
        Some(found)
    }
}

impl OpenForm {
    fn list(machine: &Machine, form: Value) -> OpenForm {
        let memory = &machine.memory;
        let is = |name| memory.is_named(memory.car(form), name);
        // EVALQUOTE makes a form of a special form's name and the doublet's arguments.
        let found = [form, memory.cdr(form)]
            .into_iter()
            .find_map(|list| Some((list, Written::of_list(machine, list)?)));
        let cursor = found.as_ref().map(|&(list, Written { node, .. })| {
            let passed = usize::from(list == form) + usize::from(is("SETQ") || is("CSETQ"));
            Cursor { list, node, passed }
        });
        let choice =
            is("COND").then_some(Choice::ByTruth).or(is("SELECT").then_some(Choice::ByKey(None)));
        OpenForm {
            form,
            written: found.map(|(_, written)| written),
            parts: cursor.filter(|_| !is("COND")),
            clauses: cursor.zip(choice),
        }
    }

    /// Notes that a part has been entered, and gives its node.
    fn enter(&mut self, memory: &Memory, part: Value) -> Option<Node> {
        if let (Some((clauses, _)), None) = (&mut self.clauses, self.parts) {
            let (list, node) = clauses.find(memory, |_| true)?;
            // A SELECT ends with a form that is in no clause.
            if list == part {
                return Some(node);
            }
            self.parts = Some(Cursor { list, node, passed: 0 });
        }
        self.parts.as_mut()?.find(memory, |element| element == part).map(|(_, node)| node)
    }

    /// After a test that fails, the next part is in the next clause.
    fn take_value(&mut self, memory: &Memory, value: Value) {
        let Some((clauses, choice)) = &mut self.clauses else { return };
        let has_failed = match *choice {
            Choice::ByTruth => value.is_nil(),
            Choice::ByKey(Some(key)) => !memory.is_eq(key, value),
            Choice::ByKey(None) => {
                *choice = Choice::ByKey(Some(value));
                clauses.passed += 1;
                self.parts = None;
                return;
            }
        };
        self.parts.take_if(|clause| has_failed && clause.passed == 1);
    }

    /// An atom that EVAL or a FEXPR has found somewhere within the form.
    fn search(&self, memory: &Memory, atom: Value) -> Option<Node> {
        let Written { program, node } = self.written.as_ref()?;
        let name = memory.as_name(atom)?;
        let mut within = program.descendants(memory, *node).take(SEARCH);
        within.find(|&it| it.shape(memory) == Shape::Atom && program.node_text(memory, it) == name)
    }
}

impl Locator {
    /// Takes note of a step. For an error or a collection it gives the innermost open form.
    pub fn follow(&mut self, machine: &Machine, step: &Step) -> Option<Written> {
        match step.event {
            Event::Doublet { .. } | Event::DoubletValue { .. } => step.item.cloned(),
            Event::Call { function } => Written::of_list(machine, function),
            Event::Enter { form, within } => {
                self.open.resize_with(step.depth - 1, || None);
                let entered = self.enter(machine, form, within, step);
                let written = entered.written.clone();
                self.open.push(Some(entered));
                written
            }
            Event::Value { form, value } => {
                self.open.resize_with(step.depth, || None);
                let left = self.open.pop().flatten().filter(|open| open.form == form);
                if let Some(Some(outer)) = self.open.last_mut() {
                    outer.take_value(&machine.memory, value);
                }
                left.map_or_else(|| Written::of_list(machine, form), |open| open.written)
            }
            Event::Collection | Event::Error(_) => match step.depth.checked_sub(1) {
                Some(index) => self.open.get(index)?.as_ref()?.written.clone(),
                None => step.item.cloned(),
            },
        }
    }

    fn enter(&mut self, machine: &Machine, form: Value, within: Value, step: &Step) -> OpenForm {
        let memory = &machine.memory;
        let is_body = memory.car(within) == Value::LAMBDA;
        let mut outer = self.open.last_mut().and_then(Option::as_mut).filter(|_| !is_body);
        let node = outer.as_mut().and_then(|outer| outer.enter(memory, form));
        if form.is_cell() {
            return OpenForm::list(machine, form);
        }
        let written = match outer {
            Some(outer) => outer.written.clone().and_then(|Written { program, .. }| {
                Some(Written { program, node: node.or_else(|| outer.search(memory, form))? })
            }),
            None if is_body => Written::of_list(machine, within).and_then(|lambda| {
                Some(Written { node: lambda.node.sons(memory).nth(2)?, ..lambda })
            }),
            None => step.item.filter(|_| step.depth == 1).cloned(),
        };
        OpenForm { form, written, parts: None, clauses: None }
    }
}
