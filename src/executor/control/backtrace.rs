//! Where an error arose: its place in the deck, and the calls that led to it.

use super::suspend::SuspendedCall;
use crate::error::{Backtrace, Call, Error, Place};
use crate::executor::Machine;
use crate::executor::frame::Continuation;
use crate::executor::translate::{Step, StepKind};
use crate::memory::Value;
use crate::parser::{Node, Shape};
use std::collections::VecDeque;

/// How many calls a backtrace shows at each end.
const LATEST: usize = 6;
const EARLIEST: usize = 3;
/// How many nodes after a list's own are searched for a name that is at fault in it.
const NAME_SEARCH: usize = 400;

impl Machine {
    /// The backtrace of the latest error that had one.
    pub fn last_backtrace(&self) -> Option<&Backtrace> {
        self.control.last_backtrace.as_ref()
    }

    /// Adds the place and the backtrace to an error, while the frames still stand.
    pub(super) fn with_backtrace(&mut self, mut error: Error) -> Error {
        let mut latest = Vec::new();
        let mut earliest = VecDeque::new();
        let mut elided = 0;
        for (_, continuation) in self.registers.frames(&self.memory) {
            let Some((form, is_named)) = self.waiting_form(continuation) else { continue };
            let form = self.written_form(form, continuation);
            error = self.located_in(error, form);
            if is_named && latest.len() < LATEST {
                latest.push((continuation, form));
            } else if is_named {
                earliest.push_back((continuation, form));
                if earliest.len() > EARLIEST {
                    earliest.pop_front();
                    elided += 1;
                }
            }
        }
        let call = |&(continuation, form): &(Continuation, Value)| Call {
            function: self.function_name(continuation).unwrap_or_default(),
            place: self.place_in(self.inlined_call(continuation).unwrap_or(form), None),
        };
        error.backtrace = Some(Backtrace {
            latest: latest.iter().map(call).collect(),
            elided,
            earliest: earliest.iter().map(call).collect(),
        });
        self.control.last_backtrace.clone_from(&error.backtrace);
        error
    }

    /// The form at which a frame stands, and whether its function has a name. A built-in's frame
    /// has no form.
    fn waiting_form(&self, continuation: Continuation) -> Option<(Value, bool)> {
        match continuation {
            Continuation::At(pc) => {
                let translation = self.code.translation_at(pc)?;
                Some((self.code.site(pc).form, translation.name.is_some()))
            }
            Continuation::Suspended(call) => {
                let call = SuspendedCall::read(&self.memory, call);
                Some((call.form, !call.name.is_nil()))
            }
        }
    }

    /// The outermost call of a LAMBDA expression in whose body a frame stands. A backtrace shows
    /// the frame there, whether or not that call was given a frame of its own.
    fn inlined_call(&self, continuation: Continuation) -> Option<Value> {
        let steps = self.steps_of(continuation);
        let step = steps.iter().rfind(|step| step.kind == StepKind::Body)?;
        Some(self.written_form(step.form, continuation))
    }

    /// A form at which a frame stands; or if a macro made it, the call of that macro in the deck.
    fn written_form(&self, form: Value, continuation: Continuation) -> Value {
        if !self.is_later() || self.node_of(form).is_some() {
            return form;
        }
        let is_written_call =
            |step: &Step| step.kind == StepKind::Expansion && self.node_of(step.form).is_some();
        self.steps_of(continuation).into_iter().find(is_written_call).map_or(form, |step| step.form)
    }

    /// The steps at which a frame stands, from the innermost out.
    fn steps_of(&self, continuation: Continuation) -> Vec<Step> {
        match continuation {
            Continuation::At(pc) => self.code.steps_at(pc).map(|id| self.code.step(id)).collect(),
            Continuation::Suspended(call) => {
                SuspendedCall::read(&self.memory, call).read_steps(&self.memory)
            }
        }
    }

    pub(super) fn function_name(&self, continuation: Continuation) -> Option<String> {
        match continuation {
            Continuation::At(pc) => self.code.translation_at(pc)?.name.clone(),
            Continuation::Suspended(call) => {
                self.memory.as_string(SuspendedCall::read(&self.memory, call).name)
            }
        }
    }

    /// Places an error in a form, unless it has a place already.
    #[cold]
    pub(in crate::executor) fn located_in(&self, error: Error, form: Value) -> Error {
        if error.note.place.is_some() {
            return error;
        }
        let place = self.place_in(form, error.name.as_deref());
        error.at(place)
    }

    /// Where a list was written: at `name` if that is within it, or else at its head.
    pub fn place_in(&self, list: Value, name: Option<&str>) -> Option<Place> {
        let memory = &self.memory;
        let (program, node) = self.node_of(list)?;
        let is_atom = |node: &Node| node.shape(memory) == Shape::Atom;
        let is_name =
            |node: &Node| is_atom(node) && Some(program.node_text(memory, *node).as_str()) == name;
        let within = || program.descendants(memory, node).take(NAME_SEARCH).find(is_name);
        let found = name.and_then(|_| node.sons(memory).find(is_name).or_else(within));
        program.place(memory, found.or(node.son(memory).filter(is_atom)).unwrap_or(node))
    }
}
