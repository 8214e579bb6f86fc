//! The walk over an expression that every printer shares. It needs no recursion, and it ends even
//! if the expression is circular. Nothing may change the expression while it is under way.

use crate::memory::{Kind, Memory, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

/// An expression that unfolds to no more cells than this cannot be circular.
const PLAINLY_FINITE: usize = 4096;
/// Room for so many is made at once, since most expressions need no more.
const USUAL_TASKS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Piece {
    Open,
    Close,
    OpenVector,
    CloseVector,
    Blank,
    /// It has a `Blank` on each side.
    Dot,
    Atom(Value),
    /// Stands for a list or vector within which the walk already is.
    Again,
    Label(usize),
    Reference(usize),
}

/// What to do about structure that is met twice.
#[derive(Clone, Copy, PartialEq)]
pub enum Sharing {
    /// Walk it again, unless it lies within itself.
    Repeated,
    /// Label it the first time, and refer to the label afterwards.
    Labelled,
}

enum Task {
    Expression(Value),
    /// What follows an element of a list.
    Rest(Value),
    Elements(Value, usize),
    Say(Piece),
    /// Leave the list or vector that began when the path had this length.
    Leave(usize, Piece),
}

pub struct Walk {
    tasks: Vec<Task>,
    /// The cells and vectors from the root to here, if the expression may be circular.
    path: Option<(Vec<Value>, FxHashSet<Value>)>,
    /// What is met more than once, and its label if it has one yet.
    shared: FxHashMap<Value, Option<usize>>,
    labels: usize,
}

impl Walk {
    /// A walk that goes round and round a circular expression, so the caller must limit it.
    pub fn unfolding(value: Value) -> Walk {
        let mut tasks = Vec::with_capacity(if value.is_cell() { USUAL_TASKS } else { 1 });
        tasks.push(Task::Expression(value));
        Walk { tasks, path: None, shared: FxHashMap::default(), labels: 0 }
    }

    pub fn new(memory: &Memory, value: Value, sharing: Sharing) -> Walk {
        let mut walk = Walk::unfolding(value);
        let mut waiting: SmallVec<[Value; USUAL_TASKS]> = smallvec![value];
        let mut seen = FxHashSet::default();
        let mut count = 0;
        while let Some(value) = waiting.pop() {
            if !value.is_cell() && !memory.is(value, Kind::Vector) {
                // A string can be changed in place, so it matters which strings are one.
                let is_labelled = sharing == Sharing::Labelled && memory.is(value, Kind::String);
                if is_labelled && !seen.insert(value) {
                    walk.shared.insert(value, None);
                }
                continue;
            }
            count += 1;
            if sharing == Sharing::Repeated && count > PLAINLY_FINITE {
                walk.path = Some(Default::default());
                break;
            } else if sharing == Sharing::Labelled && !seen.insert(value) {
                walk.shared.insert(value, None);
            } else if let Some((car, cdr)) = memory.split(value) {
                waiting.push(cdr);
                waiting.push(car);
            } else {
                waiting.extend(memory.elements(value));
            }
        }
        walk
    }

    #[inline]
    pub fn next(&mut self, memory: &Memory) -> Option<Piece> {
        loop {
            match self.tasks.pop()? {
                Task::Say(piece) => return Some(piece),
                Task::Expression(value) => return Some(self.begin(memory, value)),
                Task::Rest(rest) if rest.is_nil() => {}
                Task::Rest(rest) => {
                    if rest.is_cell() && !self.shared.contains_key(&rest) && self.enter(rest) {
                        self.tasks.extend([
                            Task::Rest(memory.cdr(rest)),
                            Task::Expression(memory.car(rest)),
                        ]);
                    } else {
                        self.tasks.extend([
                            Task::Expression(rest),
                            Task::Say(Piece::Blank),
                            Task::Say(Piece::Dot),
                        ]);
                    }
                    return Some(Piece::Blank);
                }
                Task::Elements(vector, index) if index == memory.block_length(vector) => {}
                Task::Elements(vector, index) => {
                    self.tasks.extend([
                        Task::Elements(vector, index + 1),
                        Task::Expression(memory.element(vector, index)),
                    ]);
                    if index > 0 {
                        return Some(Piece::Blank);
                    }
                }
                Task::Leave(length, piece) => {
                    if let Some((order, members)) = &mut self.path {
                        order.drain(length..).for_each(|left| _ = members.remove(&left));
                    }
                    return Some(piece);
                }
            }
        }
    }

    /// Passes over what is left of the innermost list or vector. The next piece closes it.
    pub fn skip_rest(&mut self) {
        while self.tasks.pop_if(|task| !matches!(task, Task::Leave(..))).is_some() {}
    }

    #[inline]
    fn begin(&mut self, memory: &Memory, value: Value) -> Piece {
        if let Some(&Some(label)) = self.shared.get(&value) {
            return Piece::Reference(label);
        }
        if !value.is_cell() && !memory.is(value, Kind::Vector) {
            return self.labelled(value, Piece::Atom(value));
        }
        let length = self.path.as_ref().map_or(0, |(order, _)| order.len());
        if !self.enter(value) {
            return Piece::Again;
        }
        let opening = if let Some((car, cdr)) = memory.split(value) {
            self.tasks.extend([
                Task::Leave(length, Piece::Close),
                Task::Rest(cdr),
                Task::Expression(car),
            ]);
            Piece::Open
        } else {
            self.tasks.extend([Task::Leave(length, Piece::CloseVector), Task::Elements(value, 0)]);
            Piece::OpenVector
        };
        self.labelled(value, opening)
    }

    /// The first piece of a value: its label if it is shared, and otherwise `opening`.
    #[inline]
    fn labelled(&mut self, value: Value, opening: Piece) -> Piece {
        let Some(label) = self.shared.get_mut(&value) else { return opening };
        self.labels += 1;
        *label = Some(self.labels);
        self.tasks.push(Task::Say(opening));
        Piece::Label(self.labels)
    }

    /// Adds a cell or vector to the path, unless it is there already.
    #[inline]
    fn enter(&mut self, value: Value) -> bool {
        let Some((order, members)) = &mut self.path else { return true };
        let is_new = members.insert(value);
        order.extend(is_new.then_some(value));
        is_new
    }
}
