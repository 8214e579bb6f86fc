//! What names mean. Appendix B searches a name's property list at every use. Here the result is
//! cached in the atom, and the list is watched, so that a change to it is noticed.

use crate::error::Result;
use crate::executor::Machine;
use crate::memory::{Kind, Meaning, Memory, Role, Value, Walker, Watch};

/// How many indicators give a name a meaning as a function. The rest are for a variable.
const FUNCTIONS: usize = 5;

/// Stands as the owner of a cell that is on more than one property list.
pub(super) const SEVERAL_OWNERS: Value = Value::ATOM_MARKER;

impl Machine {
    #[inline(always)]
    pub fn meaning(&mut self, name: Value) -> Result<Meaning> {
        if let Some(meaning) = self.memory.cached_meaning(name, self.code.epoch()) {
            return Ok(meaning);
        }
        let meaning = self.read_meaning(name)?;
        self.memory.cache_meaning(name, self.code.epoch(), meaning);
        Ok(meaning)
    }

    /// The EXPR or SUBR of a name, if its meaning is cached and its calls are not intercepted.
    #[inline]
    pub(in crate::executor) fn cached_definition(&self, name: Value) -> Option<Value> {
        let meaning = self.memory.cached_meaning(name, self.code.epoch())?;
        let is_function = matches!(meaning.as_function, Role::Expr | Role::Subr);
        (is_function && !self.is_intercepted(&meaning)).then_some(meaning.function)
    }

    /// What a call of a name is to apply: its definition, or else the name, for APPLY to look up.
    #[inline]
    pub(in crate::executor) fn definition_or_name(&self, function: Value) -> Value {
        if !function.is_symbol() {
            return function;
        }
        self.cached_definition(function).unwrap_or(function)
    }

    /// Whether calls of a name must go through APPLY, which traces or traps them.
    #[inline]
    pub(super) fn is_intercepted(&self, meaning: &Meaning) -> bool {
        meaning.traced || (meaning.as_function == Role::Expr && self.dialect.call_trap.is_some())
    }

    /// Goes through a property list as Appendix B's calls of GET would, and watches it.
    #[inline(never)]
    pub(super) fn read_meaning(&mut self, name: Value) -> Result<Meaning> {
        self.memory.watch_word(Memory::properties_word(name), Watch::Property);
        // In the order in which EVAL tries them.
        let later = self.dialect.later;
        let indicators = [
            (Some(Value::EXPR), Role::Expr),
            (Some(Value::FEXPR), Role::Fexpr),
            (later.map(|it| it.macro_indicator), Role::Macro),
            (Some(Value::SUBR), Role::Subr),
            (Some(Value::FSUBR), Role::Fsubr),
            (Some(Value::APVAL), Role::Apval),
            (Some(Value::LOCATIVE), Role::Locative),
            (later.map(|it| it.value_indicator), Role::Global),
        ];
        let mut found = indicators.map(|(_, role)| (role, None));
        let mut traced = false;
        let mut walker = Walker::new(self.memory.properties(name));
        while let Some(cell) = walker.next(&self.memory)? {
            self.watch_property(cell, name);
            let item = self.memory.car(cell);
            traced |= item == Value::TRACE;
            if let Some(index) = indicators.iter().position(|it| it.0 == Some(item)) {
                let property = self.memory.split(walker.rest).map_or(Value::NIL, |(it, _)| it);
                found[index].1.get_or_insert(property);
            }
        }
        let (functions, variables) = found.split_at(FUNCTIONS);
        let (mut as_function, function) = first_found(functions);
        // A compiled FEXPR is still a LAMBDA expression, and is called as it was before.
        if as_function == Role::Fsubr && function.is_cell() {
            as_function = Role::Fexpr;
        }
        self.name_function(function, name);
        let (mut as_variable, holder) = first_found(variables);
        if as_variable == Role::Locative && !self.memory.is(holder, Kind::Vector)
            || as_variable == Role::Global && holder.is_atom()
        {
            as_variable = Role::None;
        }
        Ok(Meaning { as_function, function, traced, as_variable, holder })
    }

    /// Remembers what a definition is called, for backtraces.
    pub(in crate::executor) fn name_function(&mut self, definition: Value, name: Value) {
        if definition.is_cell() && name.is_symbol() {
            self.memory.indexes.function_names.insert(definition, name);
        }
    }

    fn watch_property(&mut self, cell: Value, owner: Value) {
        self.memory.watch_cell(cell, Watch::Property);
        let known = self.memory.indexes.owners.entry(cell).or_insert(owner);
        if *known != owner {
            *known = SEVERAL_OWNERS;
        }
    }
}

/// The first indicator that has a property. As with GET, a property of NIL is none.
fn first_found(found: &[(Role, Option<Value>)]) -> (Role, Value) {
    let mut properties = found.iter();
    properties
        .find_map(|&(role, property)| Some((role, property?.some()?)))
        .unwrap_or((Role::None, Value::NIL))
}

/// Whether translations hold this constant's value itself, and do not read it when they run.
pub(super) fn is_folded(name: Value) -> bool {
    [Value::T, Value::F, Value::TRUE].contains(&name)
}
