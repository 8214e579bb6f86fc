//! Following a run step by step. The executor tells a `Watcher` what it does. The watcher numbers
//! the steps, keeps track of the calls, and shows each step to a `Viewer`: a table, a profile, the
//! report's record or the console.

mod bindings;
mod calls;
mod locate;
mod table;

pub use bindings::{Alist, Pair, alist_text};
pub use calls::{Calls, FunctionId};
pub use locate::Locator;
pub use table::{Selection, StepTable};

use super::Written;
use crate::driver::{Item, Observer};
use crate::error::{Error, Result};
use crate::executor::{self, Machine, Stepper};
use crate::memory::Value;
use crate::parser::{Node, Program};
use std::cell::{RefCell, RefMut};
use std::rc::Rc;

#[derive(Clone, Copy)]
pub enum Event<'a> {
    /// EVALQUOTE has been given a doublet.
    Doublet {
        function: Value,
        arguments: Value,
    },
    DoubletValue {
        function: Value,
        arguments: Value,
        value: Value,
    },
    /// A LAMBDA expression has been given its arguments.
    Call {
        function: Value,
    },
    /// `within` is the innermost list around the form, if the executor knows of one.
    Enter {
        form: Value,
        within: Value,
    },
    /// A form that is left by GO, RETURN or an error gives no value.
    Value {
        form: Value,
        value: Value,
    },
    Collection,
    Error(&'a Error),
}

impl Event<'_> {
    pub fn name(self) -> &'static str {
        match self {
            Event::Doublet { .. } | Event::Enter { .. } => "enter",
            Event::DoubletValue { .. } | Event::Value { .. } => "value",
            Event::Call { .. } => "call",
            Event::Collection => "collection",
            Event::Error(_) => "error",
        }
    }
}

impl<'a> From<executor::Event<'a>> for Event<'a> {
    fn from(event: executor::Event<'a>) -> Event<'a> {
        match event {
            executor::Event::Call { function } => Event::Call { function },
            executor::Event::Enter { form, within } => Event::Enter { form, within },
            executor::Event::Value { form, value } => Event::Value { form, value },
            executor::Event::Collection => Event::Collection,
            executor::Event::Error(error) => Event::Error(error),
        }
    }
}

pub struct Step<'a> {
    pub packet: usize,
    /// From 1, through the whole job.
    pub number: u64,
    /// The forms that have been entered and not left, with any that the event is about.
    pub depth: usize,
    pub event: Event<'a>,
    pub calls: &'a Calls,
    /// The doublet or top-level form that is being run.
    pub item: Option<&'a Written>,
}

pub trait Viewer {
    /// It must not allocate in ISPACE or run LISP. An error of code `Stopped` stops the job.
    fn step(&mut self, machine: &mut Machine, step: &Step) -> Result<()>;
}

/// The observer that has a run stepped.
pub struct Watcher<V>(Rc<RefCell<Watching<V>>>);

struct Watching<V> {
    viewer: V,
    /// 0 until the first has been parsed.
    packet: usize,
    steps: u64,
    calls: Calls,
    item: Option<Written>,
    /// Whether the latest step was an error.
    has_failed: bool,
}

impl<V: Viewer + 'static> Watcher<V> {
    pub fn new(viewer: V) -> Watcher<V> {
        let calls = Calls::new();
        let watching =
            Watching { viewer, packet: 0, steps: 0, calls, item: None, has_failed: false };
        Watcher(Rc::new(RefCell::new(watching)))
    }

    pub fn viewer(&self) -> RefMut<'_, V> {
        RefMut::map(self.0.borrow_mut(), |watching| &mut watching.viewer)
    }
}

impl<V: Viewer> Watching<V> {
    fn show(&mut self, machine: &mut Machine, event: Event, depth: usize) -> Result<()> {
        self.steps += 1;
        self.has_failed = matches!(event, Event::Error(_));
        self.calls.follow(machine, event, depth);
        let Watching { packet, steps: number, .. } = *self;
        let item = self.item.as_ref();
        self.viewer.step(machine, &Step { packet, number, depth, event, calls: &self.calls, item })
    }
}

impl<V: Viewer> Stepper for Watching<V> {
    fn event(&mut self, machine: &mut Machine, event: executor::Event, depth: usize) -> Result<()> {
        self.show(machine, event.into(), depth)
    }
}

impl<V: Viewer + 'static> Observer for Watcher<V> {
    fn parsed(&mut self, machine: &mut Machine, packet: usize, _: &Program) -> Result<()> {
        let is_first = std::mem::replace(&mut self.0.borrow_mut().packet, packet) == 0;
        if is_first { machine.set_stepper(Some(self.0.clone())) } else { Ok(()) }
    }

    fn entering(&mut self, machine: &mut Machine, item: Item, nodes: &[Node]) -> Result<()> {
        let mut watching = self.0.borrow_mut();
        watching.calls.clear();
        watching.has_failed = false;
        watching.item =
            machine.programs.last().map(|it| Written { program: it.clone(), node: nodes[0] });
        match item.unquoted_definition(machine) {
            Item::Doublet(function, arguments) => {
                watching.show(machine, Event::Doublet { function, arguments }, 0)
            }
            Item::Form(_) => Ok(()),
        }
    }

    fn evaluated(&mut self, machine: &mut Machine, item: Item, end: &Result<Value>) -> Result<()> {
        let mut watching = self.0.borrow_mut();
        match (item.unquoted_definition(machine), end) {
            (Item::Doublet(function, arguments), &Ok(value)) => {
                watching.show(machine, Event::DoubletValue { function, arguments, value }, 0)
            }
            // A doublet can be at fault before the executor has begun on it.
            (_, Err(error)) if !watching.has_failed => {
                watching.show(machine, Event::Error(error), 0)
            }
            _ => Ok(()),
        }
    }
}
