//! Where an error arose: its place in the deck, and the calls that led to it.

use super::op::Pc;
use super::{Machine, suspend};
use crate::error::{Backtrace, Call, Error, Place};
use crate::memory::Value;
use crate::parser::Shape;

/// How many calls a backtrace shows at each end.
const LATEST: usize = 6;
const EARLIEST: usize = 3;
/// How many nodes after a list's own are searched for a name that is at fault in it.
const NAME_SEARCH: usize = 400;

impl Machine {
    /// Adds the place and the backtrace to an error, while the frames still stand.
    pub(super) fn explained(&mut self, error: Error) -> Error {
        let mut error = error;
        let (mut latest, mut earliest, mut count) =
            (Vec::new(), std::collections::VecDeque::new(), 0);
        for (_, link) in self.frames() {
            let (form, is_named) = match link.is_small().then(|| Pc(link.as_count())) {
                Some(pc) if !pc.is_translated() => continue,
                Some(pc) => (self.code.site(pc).form, self.code.function_name(pc).is_some()),
                None => (
                    self.memory.element(link, suspend::FORM),
                    !self.memory.element(link, suspend::NAME).is_nil(),
                ),
            };
            error = self.located_in(error, form);
            count += usize::from(is_named);
            if is_named && latest.len() < LATEST {
                latest.push((link, form));
            } else if is_named {
                earliest.push_back((link, form));
                earliest.drain(..earliest.len().saturating_sub(EARLIEST));
            }
        }
        let call = |&(link, form): &(Value, Value)| {
            let function = match link.is_small() {
                true => self.code.function_name(Pc(link.as_count())).map(str::to_owned),
                false => self.memory.as_string(self.memory.element(link, suspend::NAME)),
            };
            Call { function: function.unwrap_or_default(), place: self.place_in(form, None) }
        };
        let elided = count - latest.len() - earliest.len();
        error.backtrace = Some(Backtrace {
            latest: latest.iter().map(call).collect(),
            elided,
            earliest: earliest.iter().map(call).collect(),
        });
        self.last_backtrace.clone_from(&error.backtrace);
        error
    }

    /// Places an error in a form, unless it has a place already.
    #[cold]
    pub(super) fn located_in(&self, error: Error, form: Value) -> Error {
        if error.note.place.is_some() {
            return error;
        }
        let place = self.place_in(form, error.name.as_deref());
        error.at(place)
    }

    /// Where a list was written: at `name` if that is within it, or else at its head.
    pub fn place_in(&self, list: Value, name: Option<&str>) -> Option<Place> {
        let origin = self.memory.indexes.origins.get(list)?;
        let (program, node) = self
            .programs
            .iter()
            .rev()
            .find_map(|program| Some((program, program.node_at(origin)?)))?;
        let is_atom = |node: &_| crate::parser::Node::shape(*node, &self.memory) == Shape::Atom;
        let is_name = |node: &_| {
            is_atom(node) && Some(program.node_text(&self.memory, *node).as_str()) == name
        };
        let within = || program.descendants(&self.memory, node).take(NAME_SEARCH).find(is_name);
        let found = name.and_then(|_| node.sons(&self.memory).find(is_name).or_else(within));
        program
            .place(&self.memory, found.or(node.son(&self.memory).filter(is_atom)).unwrap_or(node))
    }
}
