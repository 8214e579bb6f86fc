//! APPLY: deciding what a function is, until it is a translation or a built-in.

use super::routine::{APPLY_VALUE, TRACED_CALL};
use super::{Origin, Task};
use crate::error::{Code, Error, Result};
use crate::executor::builtin::not_applicable;
use crate::executor::frame::ARGUMENTS;
use crate::executor::registry::BuiltinId;
use crate::executor::{Body, Indicator, Machine, arity_error};
use crate::memory::{Address, Kind, Role, Run, Value, Walker};
use smallvec::SmallVec;

/// Names that stand for names, further than this, go round in a circle.
const MAX_ALIASES: u32 = 10_000;

/// A built-in's arguments. Only an unusually long list of them is allocated.
pub type Arguments = SmallVec<[Value; 16]>;

/// What APPLY finds for an atom.
enum Lookup {
    /// Another function, to be applied to the same arguments.
    StandsFor(Value),
    /// The call is traced or trapped, and the arguments have been set for this instead.
    Intercepted(Task),
}

impl Machine {
    #[inline]
    pub(super) fn set_arguments(&mut self, arguments: &[Value]) -> Result<()> {
        self.memory.set_top(self.registers.frame + ARGUMENTS);
        arguments.iter().try_for_each(|&argument| self.memory.keep(argument).map(drop))
    }

    /// The manual's `spread`: makes the elements of a list the arguments.
    pub(super) fn spread(&mut self, list: Value) -> Result<()> {
        self.set_arguments(&[])?;
        let mut walker = Walker::new(list);
        while let Some(cell) = walker.next(&self.memory)? {
            self.memory.keep(self.memory.car(cell))?;
        }
        if walker.rest.is_nil() { Ok(()) } else { self.check_undotted(list) }
    }

    #[inline]
    pub(super) fn argument_count(&self) -> u32 {
        self.memory.top() - (self.registers.frame + ARGUMENTS)
    }

    #[inline]
    fn arguments(&self) -> Arguments {
        self.kept_since(self.registers.frame + ARGUMENTS)
    }

    /// The values on the push-down list, from this word to its top.
    #[inline(always)]
    pub(super) fn kept_since(&self, first: Address) -> Arguments {
        let mut values = Arguments::new();
        for address in Run::between(first, self.memory.top()).addresses() {
            values.push(self.memory.slot(address));
        }
        values
    }

    /// Appendix B's `apply`. Each turn of the loop takes one wrapping off the function.
    pub(super) fn apply_in_frame(&mut self, mut function: Value, origin: Origin) -> Result<Task> {
        self.count_step()?;
        for _ in 0..MAX_ALIASES {
            self.set_callee(function);
            function = match self.memory.split(function) {
                Some((Value::LAMBDA, _)) => return self.enter_function(function, origin),
                Some((Value::FUNARG, rest)) => {
                    self.switch_to(self.memory.cadr(rest))?;
                    self.memory.car(rest)
                }
                Some((Value::LABEL, rest)) => self.bind_label(rest)?,
                Some(_) => {
                    let arguments = self.memory.uncounted_list(&self.arguments())?;
                    self.set_arguments(&[function, arguments])?;
                    return Ok(Task::Builtin(APPLY_VALUE, origin));
                }
                None if function.is_nil() => return Ok(Task::Leave(Value::NIL)),
                None if self.memory.is(function, Kind::Array) => {
                    return self.access_array(function, &self.arguments()).map(Task::Leave);
                }
                None => match BuiltinId::of(&self.memory, function) {
                    Some(builtin) => return Ok(Task::Builtin(builtin, origin)),
                    None => match self.look_up_function(function, origin)? {
                        Lookup::StandsFor(definition) => definition,
                        Lookup::Intercepted(task) => return Ok(task),
                    },
                },
            };
        }
        Err(self.circular_alias(Code::UndefinedInApply, function))
    }

    /// `(LABEL name definition)`: pairs the two on the a-list, and gives the definition.
    fn bind_label(&mut self, rest: Value) -> Result<Value> {
        let name = self.memory.car(rest);
        let definition = self.memory.cadr(rest);
        let alist = self.alist()?;
        let pair = self.memory.allocate_cell(name, definition)?;
        let alist = self.memory.allocate_cell(pair, alist)?;
        self.switch_to(alist)?;
        self.name_function(definition, name);
        Ok(definition)
    }

    fn look_up_function(&mut self, name: Value, origin: Origin) -> Result<Lookup> {
        let meaning = if name.is_symbol() { Some(self.meaning(name)?) } else { None };
        let Some(meaning) = meaning.filter(|it| matches!(it.as_function, Role::Expr | Role::Subr))
        else {
            if let Some(function) = self.function_beside_macro(name)? {
                return Ok(Lookup::StandsFor(function));
            }
            return match self.free_function(name, Value::NIL)? {
                Some(value) => Ok(Lookup::StandsFor(value)),
                None if self.is_special_form(name)? => {
                    Err(not_applicable(&self.memory.name(name), Code::UndefinedInApply))
                }
                None => Err(self.name_error(Code::UndefinedInApply, name, "is not a function")),
            };
        };
        if let Some(trap) = self.dialect.call_trap.filter(|_| meaning.as_function == Role::Expr) {
            // What the trap keeps must not be taken for more arguments.
            let top = self.memory.top();
            let answer = trap(self, name, &self.arguments());
            self.memory.set_top(top);
            if let Some((function, arguments)) = answer? {
                self.set_arguments(&arguments)?;
                return Ok(Lookup::Intercepted(Task::Apply(function, Origin::Evaluator)));
            }
        }
        if meaning.traced {
            let arguments = self.memory.uncounted_list(&self.arguments())?;
            self.set_arguments(&[name, meaning.function, arguments, origin.to_word()])?;
            return Ok(Lookup::Intercepted(Task::Builtin(TRACED_CALL, Origin::Evaluator)));
        }
        Ok(Lookup::StandsFor(meaning.function))
    }

    /// A macro cannot be applied. But its name may have a SUBR too, as `+` has, which then is.
    fn function_beside_macro(&mut self, name: Value) -> Result<Option<Value>> {
        if !name.is_symbol() || self.meaning(name)?.as_function != Role::Macro {
            return Ok(None);
        }
        Ok(self.memory.get(name, Value::SUBR)?.and_then(Value::some))
    }

    #[inline]
    fn enter_function(&mut self, lambda: Value, origin: Origin) -> Result<Task> {
        let entry = match self.code.recent_functions.entry(lambda, &self.memory) {
            Some(entry) => entry,
            None => self.translated_function(lambda)?,
        };
        let arity = (entry.parameters as usize, entry.parameters as usize);
        if self.argument_count() != entry.parameters && !self.fit_if_compiled(arity, origin)? {
            let name = self.code.name_of(entry).unwrap_or("this LAMBDA expression");
            return Err(arity_error(name, arity, self.argument_count() as usize));
        }
        if entry.parameters > 0 {
            self.control.meter.charge();
        }
        self.enter_code(entry)?;
        self.code.recent_functions.note(lambda, entry, &self.memory);
        Ok(Task::Run)
    }

    #[inline]
    pub(super) fn call_builtin(&mut self, id: BuiltinId, origin: Origin) -> Result<Task> {
        let builtin = self.builtins.row(id);
        let is_routine = matches!(builtin.body, Body::Routine(_));
        // An FSUBR that is a routine is given one list of all its forms.
        let is_given_forms = is_routine && builtin.indicator == Indicator::Fsubr;
        if !builtin.takes(self.argument_count() as usize) && !is_given_forms {
            self.fit_builtin(id, origin)?;
        }
        if is_routine {
            return self.start_routine(id);
        }
        builtin.call(self, &self.arguments()).map(Task::Leave)
    }

    /// Deals with a wrong number of arguments to a built-in.
    #[cold]
    fn fit_builtin(&mut self, id: BuiltinId, origin: Origin) -> Result<()> {
        let builtin = self.builtins.row(id);
        // MIT's compiler makes a list of new symbols by `(MAPLIST L (FUNCTION GENSYM))`.
        let is_argument = !matches!(origin, Origin::Code | Origin::Evaluator);
        if is_argument && builtin.arity == (0, 0) {
            return self.set_arguments(&[]);
        }
        if self.fit_if_compiled(builtin.arity, origin)? {
            return Ok(());
        }
        Err(arity_error(builtin.name, builtin.arity, self.argument_count() as usize))
    }

    /// Compiled code passed arguments in registers, and nothing counted them. So if the caller is
    /// compiled, this drops any extra ones and makes any missing ones NIL, and says so.
    #[cold]
    fn fit_if_compiled(&mut self, (least, most): (usize, usize), origin: Origin) -> Result<bool> {
        if matches!(origin, Origin::Evaluator | Origin::Apply) || !self.caller_is_compiled() {
            return Ok(false);
        }
        let mut arguments = self.arguments();
        arguments.resize(arguments.len().clamp(least, most), Value::NIL);
        self.set_arguments(&arguments).map(|()| true)
    }

    /// The value of a variable that stands at the head of a form.
    pub(super) fn function_variable(&mut self, name: Value, cell: Value) -> Result<Value> {
        self.free_function(name, cell)?
            .ok_or_else(|| self.name_error(Code::UndefinedInEval, name, "is not a function"))
    }

    /// Follows the value of such a variable through any names that are themselves variables. Gives
    /// a definition; or a name, if it is a special form's or its calls are intercepted.
    pub(super) fn resolve(&mut self, mut function: Value) -> Result<Value> {
        for _ in 0..MAX_ALIASES {
            if function.is_cell() {
                return Ok(function);
            }
            if function.is_symbol() && self.meaning(function)?.as_function != Role::None {
                let beside_macro = self.function_beside_macro(function)?;
                return Ok(beside_macro.unwrap_or(self.definition_or_name(function)));
            }
            // The next name may be one of the running function's own variables.
            self.publish_all()?;
            function = self.function_variable(function, Value::NIL)?;
        }
        Err(self.circular_alias(Code::UndefinedInEval, function))
    }

    #[cold]
    fn circular_alias(&self, code: Code, name: Value) -> Error {
        self.name_error(code, name, "stands only for itself, so it is not a function")
    }
}
