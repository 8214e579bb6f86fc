//! Running routines: the built-ins, such as EVAL and ERRORSET, that call LISP.
//!
//! A routine does not call; it returns a request, and its state waits in its frame. The request
//! runs in the next frame, which returns to `Pc::CONTINUE`, and that calls the routine again.
//!
//! ```text
//! header | six words of state | the frame of the request ...
//! ```

use super::{Origin, Task};
use crate::error::Result;
use crate::executor::frame::{ARGUMENTS, CALLEE, Pc, Slot};
use crate::executor::registry::BuiltinId;
use crate::executor::{Body, Builtin, Machine, Next, STATE_WORDS, State, routine};
use crate::memory::Value;

/// Where the frame of a request begins.
pub const ROUTINE_FRAME: Slot = Slot(ARGUMENTS.0 + STATE_WORDS as u32);
/// A routine's frame has room for that frame's header and one argument.
pub const ROUTINE_FRAME_SIZE: Slot = Slot(ROUTINE_FRAME.0 + ARGUMENTS.0 + 1);

/// The routines that APPLY itself needs. They are the first built-ins, and have no atoms.
pub static OWN_ROUTINES: [Builtin; 2] =
    [routine("*APPLY*", 2, "", apply_value), routine("*TRACED*", 4, "", traced_call)];
pub(super) const APPLY_VALUE: BuiltinId = BuiltinId(0);
pub(super) const TRACED_CALL: BuiltinId = BuiltinId(1);

impl Machine {
    /// Makes the arguments the routine's state, and the running frame its frame.
    pub(super) fn start_routine(&mut self, id: BuiltinId) -> Result<Task> {
        self.publish_switch()?;
        self.put(CALLEE, Value::count(id.0))?;
        self.memory.reserve_frame(self.registers.frame, ROUTINE_FRAME_SIZE.0)?;
        for _ in self.argument_count() as usize..STATE_WORDS {
            self.memory.keep(Value::NIL)?;
        }
        Ok(Task::Continue(None))
    }

    /// Gives `work` a copy of the state that begins at a slot, and then stores it back.
    #[inline]
    pub(super) fn with_state<T>(
        &mut self,
        first: Slot,
        work: impl FnOnce(&mut Machine, &mut State) -> Result<T>,
    ) -> Result<T> {
        let first = self.registers.frame + first;
        let mut state: State = self.memory.slots(first);
        let result = work(self, &mut state)?;
        self.memory.set_slots(first, state);
        Ok(result)
    }

    pub(super) fn continue_routine(&mut self, answer: Option<Value>) -> Result<Task> {
        let frame = self.registers.frame;
        let id = BuiltinId(self.memory.slot(frame + CALLEE).as_count());
        let Body::Routine(routine) = self.builtins.row(id).body else {
            unreachable!("only a routine's frame is continued")
        };
        self.registers.pc = Pc::HALT;
        // The answer is in the first word of the request's frame, and is kept there.
        self.memory.set_top(frame + ROUTINE_FRAME + 1);
        self.end_errorsets(frame);
        let next = self.with_state(ARGUMENTS, |machine, state| routine(machine, state, answer))?;
        self.apply_changes()?;
        self.fulfil(next)
    }

    #[inline]
    pub(super) fn fulfil(&mut self, request: Next) -> Result<Task> {
        Ok(match request {
            Next::Done(value) => Task::Leave(value),
            Next::Call(function, argument) => {
                self.open_request_frame(function, argument.as_slice())?;
                Task::Apply(function, Origin::Functional)
            }
            Next::CallWith(function, arguments, origin) => {
                self.open_request_frame(function, &[])?;
                self.spread(arguments)?;
                Task::Apply(function, origin)
            }
            Next::Evaluate(form) => {
                self.open_request_frame(form, &[])?;
                Task::Evaluate(form)
            }
            Next::EvaluateWith { form, alist } => self.evaluate_with(form, alist)?,
            Next::BecomeApply { function, arguments, alist } => {
                alist.map_or(Ok(()), |alist| self.switch_to(alist))?;
                self.spread(arguments)?;
                Task::Apply(
                    function,
                    if alist.is_some() { Origin::Apply } else { Origin::Functional },
                )
            }
            Next::BecomeEval { form, alist } => {
                alist.map_or(Ok(()), |alist| self.switch_to(alist))?;
                Task::Evaluate(form)
            }
            Next::Errorset { form, alist, conses, shows_errors } => {
                let frame = self.registers.frame;
                let task = self.evaluate_with(form, alist)?;
                self.begin_errorset(frame, conses, shows_errors)?;
                task
            }
            Next::Return(value) => {
                self.return_far(value)?;
                Task::Run
            }
        })
    }

    #[inline]
    fn open_request_frame(&mut self, callee: Value, arguments: &[Value]) -> Result<()> {
        self.open_frame(self.registers.frame + ROUTINE_FRAME, Pc::CONTINUE, callee, arguments)
    }

    fn evaluate_with(&mut self, form: Value, alist: Value) -> Result<Task> {
        self.open_request_frame(form, &[])?;
        self.switch_to(alist)?;
        Ok(Task::Evaluate(form))
    }
}

/// The last line of `apply`: the function is a form, to be evaluated first.
fn apply_value(_: &mut Machine, state: &mut State, answer: Option<Value>) -> Result<Next> {
    let &mut [form, arguments, ..] = state;
    Ok(match answer {
        None => Next::Evaluate(form),
        Some(function) => Next::BecomeApply { function, arguments, alist: None },
    })
}

/// A call of a function that TRACE has named.
fn traced_call(m: &mut Machine, state: &mut State, answer: Option<Value>) -> Result<Next> {
    let &mut [name, function, arguments, origin, ..] = state;
    let (heading, values, next) = match answer {
        None => {
            let call = Next::CallWith(function, arguments, Origin::from_word(origin));
            ("ARGUMENTS", m.memory.items(arguments)?, call)
        }
        Some(value) => ("VALUE", vec![value], Next::Done(value)),
    };
    let name = m.memory.name(m.symbol(name)?);
    m.io.print_heading(&m.memory, &format!("{heading} OF {name}"))?;
    for value in values {
        m.io.print(&m.memory, value)?;
    }
    Ok(next)
}
