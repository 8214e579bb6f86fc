//! APPLY and EVAL: deciding what a call is, until there is translated code to run.

use super::builtin::not_applicable;
use super::op::{ARGUMENTS, CALLEE, CALLER, Pc, RETURN, Slot, UNPUBLISHED};
use super::sieve::Sieve;
use super::{Body, Builtin, Indicator, Machine, Next, STATE_WORDS, State, arity_error, routine};
use crate::error::{Code, Result};
use crate::memory::{Address, Kind, Role, Value, Walker};

/// Names that stand for names, further than this, go round in a circle.
pub(super) const MAX_ALIASES: u32 = 10_000;
/// Where a routine's callee's frame begins.
pub(super) const ROUTINE_FRAME: Slot = ARGUMENTS + STATE_WORDS as Slot;

/// The routines that APPLY itself needs. They are the first built-ins, and have no atoms.
pub(super) static ROUTINES: [Builtin; 2] =
    [routine("*APPLY*", 2, "", apply_value), routine("*TRACED*", 3, "", traced_call)];
const APPLY_VALUE: u32 = 0;
const TRACED_CALL: u32 = 1;

/// Something to do in the running frame. Any arguments lie between its header and the stack's top.
#[derive(Clone, Copy)]
pub(super) enum Task {
    Apply(Value),
    Builtin(u32),
    Evaluate(Value),
    /// Call the frame's routine.
    Continue(Option<Value>),
    Leave(Value),
    /// Nothing: the machine's `pc` says where to go on.
    Run,
}

impl Machine {
    #[inline]
    pub(super) fn dispatch(&mut self, mut task: Task) -> Result<()> {
        loop {
            task = match task {
                Task::Apply(function) => self.apply_in_frame(function)?,
                Task::Builtin(index) => self.call_builtin(index)?,
                Task::Evaluate(form) => self.evaluate_in_frame(form)?,
                Task::Continue(answer) => self.continue_routine(answer)?,
                Task::Leave(value) => return self.leave(value),
                Task::Run => return Ok(()),
            }
        }
    }

    /// Makes `frame` the running frame, which returns to `pc` in the one that was.
    #[inline]
    pub(super) fn link_frame(&mut self, frame: Address, pc: Pc) {
        let unpublished =
            Sieve(self.memory.slot(self.frame + UNPUBLISHED)).with(self.code.bound(pc));
        let header = [Value::count(pc.0), Value::count(frame - self.frame), unpublished.0];
        self.memory.set_slots(frame + RETURN, header);
        (self.frame, self.pc) = (frame, Pc::HALT);
    }

    #[inline]
    pub(super) fn open_frame(
        &mut self,
        frame: Address,
        pc: Pc,
        callee: Value,
        arguments: &[Value],
    ) -> Result<()> {
        self.memory.extend_stack(frame + ARGUMENTS + arguments.len() as u32)?;
        self.link_frame(frame, pc);
        self.memory.set_slot(frame + CALLEE, callee);
        self.set_arguments(arguments)
    }

    #[inline]
    pub(super) fn set_arguments(&mut self, arguments: &[Value]) -> Result<()> {
        self.memory.set_top(self.frame + ARGUMENTS);
        arguments.iter().try_for_each(|&argument| self.memory.keep(argument).map(drop))
    }

    /// The manual's `spread`: makes the elements of a list the arguments.
    fn spread(&mut self, list: Value) -> Result<()> {
        self.set_arguments(&[])?;
        let mut walker = Walker::new(list);
        while let Some(cell) = walker.next(&self.memory)? {
            self.memory.keep(self.memory.car(cell))?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn argument_count(&self) -> usize {
        (self.memory.top() - (self.frame + ARGUMENTS)) as usize
    }

    #[inline]
    pub(super) fn argument(&self, index: usize) -> Value {
        self.memory.slot(self.frame + ARGUMENTS + index as u32)
    }

    pub(super) fn arguments(&self) -> Vec<Value> {
        (0..self.argument_count()).map(|index| self.argument(index)).collect()
    }

    fn argument_list(&mut self) -> Result<Value> {
        self.memory.uncounted_list(&self.arguments())
    }

    /// Appendix B's `apply`.
    fn apply_in_frame(&mut self, mut function: Value) -> Result<Task> {
        self.count_step()?;

        for _ in 0..MAX_ALIASES {
            self.memory.set_slot(self.frame + CALLEE, function);
            function = match self.memory.split(function) {
                Some((Value::LAMBDA, _)) => return self.enter_function(function),
                Some((Value::FUNARG, rest)) => {
                    self.switch_to(self.memory.cadr(rest))?;
                    self.memory.car(rest)
                }
                Some((Value::LABEL, rest)) => {
                    let (label, definition, alist) =
                        (self.memory.car(rest), self.memory.cadr(rest), self.alist()?);
                    let pair = self.memory.allocate_cell(label, definition)?;
                    let alist = self.memory.allocate_cell(pair, alist)?;
                    self.switch_to(alist)?;
                    self.name_function(definition, label);
                    definition
                }
                Some(_) => {
                    let arguments = self.argument_list()?;
                    return self
                        .set_arguments(&[function, arguments])
                        .map(|()| Task::Builtin(APPLY_VALUE));
                }
                None if function.is_nil() => return Ok(Task::Leave(Value::NIL)),
                None if self.memory.is(function, Kind::Builtin) => {
                    return Ok(Task::Builtin(self.memory.element(function, 0).as_count()));
                }
                None if self.memory.is(function, Kind::Array) => {
                    return self.access_array(function).map(Task::Leave);
                }
                None => match self.named_function(function)? {
                    Ok(definition) => definition,
                    Err(instead) => return Ok(instead),
                },
            };
        }
        Err(self.nameless(
            Code::UndefinedInApply,
            function,
            "stands only for itself, so it is not a function",
        ))
    }

    /// What an atom stands for in APPLY, or else what to do in place of applying that.
    fn named_function(&mut self, name: Value) -> Result<std::result::Result<Value, Task>> {
        let meaning = if name.is_symbol() { Some(self.meaning(name)?) } else { None };
        let Some(meaning) =
            meaning.filter(|meaning| matches!(meaning.as_function, Role::Expr | Role::Subr))
        else {
            return match self.bound_value(name)? {
                Some(value) => Ok(Ok(value)),
                None if self.is_special_form(name)? => {
                    Err(not_applicable(&self.memory.name(name), Code::UndefinedInApply))
                }
                None => Err(self.nameless(Code::UndefinedInApply, name, "is not a function")),
            };
        };
        if let Some(trap) = self.call_trap.filter(|_| meaning.as_function == Role::Expr)
            && let Some((function, arguments)) = self.ask_trap(trap, name)?
        {
            return self.set_arguments(&arguments).map(|()| Err(Task::Apply(function)));
        }
        if meaning.traced {
            let arguments = self.argument_list()?;
            return self
                .set_arguments(&[name, meaning.function, arguments])
                .map(|()| Err(Task::Builtin(TRACED_CALL)));
        }
        Ok(Ok(meaning.function))
    }

    fn ask_trap(
        &mut self,
        trap: super::CallTrap,
        name: Value,
    ) -> Result<Option<(Value, Vec<Value>)>> {
        let top = self.memory.top();
        let answer = trap(self, name, &self.arguments());
        self.memory.set_top(top);
        answer
    }

    #[inline]
    fn enter_function(&mut self, lambda: Value) -> Result<Task> {
        let count = self.argument_count();
        let translation = self.translated_function(lambda)?;
        let (entry, size, parameters) =
            (translation.entry, translation.frame_size, translation.parameters as usize);
        if count != parameters {
            let name = translation.name.clone().unwrap_or_else(|| "this LAMBDA expression".into());
            return Err(arity_error(&name, (parameters, parameters), count));
        }
        self.enter_code(entry, size)
    }

    #[inline]
    pub(super) fn enter_code(&mut self, entry: Pc, frame_size: Slot) -> Result<Task> {
        self.memory.reserve_frame(self.frame, frame_size)?;
        self.pc = entry;
        Ok(Task::Run)
    }

    #[inline]
    fn call_builtin(&mut self, index: u32) -> Result<Task> {
        const FEW: usize = 4;
        let (builtin, count) = (self.builtins[index as usize], self.argument_count());
        if let Body::Routine(_) = builtin.body {
            if builtin.indicator == Indicator::Subr {
                builtin.check_arity(count)?;
            }
            self.memory.set_slot(self.frame + CALLEE, Value::count(index));
            self.memory.reserve_frame(self.frame, ROUTINE_FRAME + ARGUMENTS + 1)?;
            (count..STATE_WORDS).try_for_each(|_| self.memory.keep(Value::NIL).map(drop))?;
            return Ok(Task::Continue(None));
        }
        builtin.check_arity(count)?;
        let value = if count <= FEW {
            let few: [Value; FEW] =
                std::array::from_fn(
                    |index| if index < count { self.argument(index) } else { Value::NIL },
                );
            builtin.call(self, &few[..count])?
        } else {
            builtin.call(self, &self.arguments())?
        };
        Ok(Task::Leave(value))
    }

    /// Lends out the state that lies in the running frame from a slot on.
    #[inline]
    pub(super) fn with_state<T>(
        &mut self,
        first: Slot,
        work: impl FnOnce(&mut Machine, &mut State) -> Result<T>,
    ) -> Result<T> {
        let first = self.frame + first;
        let mut state: State = self.memory.slots(first);
        let result = work(self, &mut state)?;
        self.memory.set_slots(first, state);
        Ok(result)
    }

    fn continue_routine(&mut self, answer: Option<Value>) -> Result<Task> {
        let (frame, callee) = (self.frame, self.frame + ROUTINE_FRAME);
        let Body::Routine(routine) =
            self.builtins[self.memory.slot(frame + CALLEE).as_count() as usize].body
        else {
            unreachable!("only a routine's frame is continued")
        };
        self.pc = Pc::HALT;
        self.memory.set_top(callee + 1);
        if answer.is_some() {
            self.drop_guards(frame);
        }
        let next = self.with_state(ARGUMENTS, |machine, state| routine(machine, state, answer))?;
        self.apply_changes()?;
        match next {
            Next::Done(value) => Ok(Task::Leave(value)),
            Next::Call(function, argument) => self
                .open_frame(callee, Pc::CONTINUE, function, argument.as_slice())
                .map(|()| Task::Apply(function)),
            Next::CallWith(function, arguments) => {
                self.open_frame(callee, Pc::CONTINUE, function, &[])?;
                self.spread(arguments).map(|()| Task::Apply(function))
            }
            Next::Evaluate(form) => {
                self.open_frame(callee, Pc::CONTINUE, form, &[]).map(|()| Task::Evaluate(form))
            }
            Next::EvaluateWith { form, alist } => self.evaluate_for_routine(form, alist),
            Next::BecomeApply { function, arguments, alist } => {
                alist.map_or(Ok(()), |alist| self.switch_to(alist))?;
                self.spread(arguments).map(|()| Task::Apply(function))
            }
            Next::BecomeEval { form, alist } => {
                alist.map_or(Ok(()), |alist| self.switch_to(alist)).map(|()| Task::Evaluate(form))
            }
            Next::Guard { form, alist, conses, shows_errors } => {
                self.push_guard(conses, shows_errors);
                self.evaluate_for_routine(form, alist)
            }
            Next::Return(value) => self.return_far(value).map(|()| Task::Run),
        }
    }

    fn evaluate_for_routine(&mut self, form: Value, alist: Value) -> Result<Task> {
        self.open_frame(self.frame + ROUTINE_FRAME, Pc::CONTINUE, form, &[])?;
        self.switch_to(alist).map(|()| Task::Evaluate(form))
    }

    /// Returns from the running frame.
    #[inline]
    pub(super) fn leave(&mut self, value: Value) -> Result<()> {
        let frame = self.frame;
        if self.memory.has_changes() {
            self.settle_before_leaving(value)?;
        }
        let (link, caller) =
            (self.memory.slot(frame + RETURN), frame - self.memory.slot(frame + CALLER).as_count());
        if frame <= self.bindings.published {
            self.unbind(frame, caller);
        }
        self.memory.set_slot(frame + RETURN, value);
        self.frame = caller;
        if link.is_small() {
            self.pc = Pc(link.as_count());
            return Ok(());
        }
        self.memory.set_top(frame + 1);
        self.resume(link)
    }

    #[cold]
    fn settle_before_leaving(&mut self, value: Value) -> Result<()> {
        // What is left of this frame's code will not be run, so only its callers are suspended.
        self.pc = Pc::HALT;
        self.memory.keep(value)?;
        self.apply_changes()
    }
}

/// The last line of `apply`: the function is a form, to be evaluated first.
fn apply_value(
    _: &mut Machine,
    &mut [form, arguments, ..]: &mut State,
    answer: Option<Value>,
) -> Result<Next> {
    Ok(answer.map_or(Next::Evaluate(form), |function| Next::BecomeApply {
        function,
        arguments,
        alist: None,
    }))
}

fn traced_call(
    m: &mut Machine,
    &mut [name, function, arguments, ..]: &mut State,
    answer: Option<Value>,
) -> Result<Next> {
    let heading = if answer.is_some() { "VALUE" } else { "ARGUMENTS" };
    m.io.print_heading(&m.memory, &format!("{heading} OF {}", m.memory.name(name)))?;
    for value in answer.map_or_else(|| m.memory.items(arguments), |value| Ok(vec![value]))? {
        m.io.print(&m.memory, value)?;
    }
    Ok(answer.map_or(Next::CallWith(function, arguments), Next::Done))
}
