//! Operations that call and return. The arguments are already in the new frame, at `base`.

use super::variables::free_value;
use super::{CalleeId, Fast, Flow, Operation, Target, require};
use crate::error::Result;
use crate::executor::frame::{ARGUMENTS, CALLEE, FILTER, Pc, RETURN, Slot};
use crate::executor::registry::BuiltinId;
use crate::executor::run::running::Running;
use crate::executor::run::{ROUTINE_FRAME, Task};
use crate::executor::variables::NameFilter;
use crate::executor::{Effect, Machine, Origin};
use crate::memory::Value;

/// The filter for a new frame: the running one's, and the names that this function has bound.
#[inline(always)]
unsafe fn inherited(r: &mut Running, bound: NameFilter) -> NameFilter {
    NameFilter::from_word(r.word(FILTER)).union(bound)
}

operation! {
    /// Calls a function that the translator knew. The first call *links* it: the function is
    /// translated, and its `entry` and the end of its frame, `reach`, are written in here.
    Call { base: Slot, reach: Slot, entry: Pc, bound: NameFilter, callee: CalleeId }
    "{base} := call {callee}"
}

impl Call {
    /// The `reach` of a call that is not linked. No stack has room for it, so the fast case
    /// declines with no test of its own.
    pub const UNLINKED: Slot = Slot(1 << 30);
}

impl Operation for Call {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let filter = inherited(r, self.bound);
        r.call(self.base, self.reach, self.entry, filter)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        let callee = m.code.callee(self.callee);
        let function = m.definition_or_name(callee.function);
        let after = m.registers.pc;
        m.begin_call(self.base, callee.count);
        m.put(CALLEE, function)?;
        if self.reach == Call::UNLINKED && m.memory.car(function) == Value::LAMBDA {
            let epoch = m.code.epoch();
            let entry = m.translated_function(function)?;
            // Making room for the translation may have dropped this very operation, and a macro
            // in it may have done anything.
            let holds =
                m.code.epoch() == epoch && m.definition_or_name(callee.function) == function;
            if holds && entry.parameters == callee.count {
                m.code.link(after, entry);
            }
        }
        m.dispatch(Task::Apply(function, Origin::Code))
    }
}

operation! {
    /// A `Call` with no arguments, for which the cons counter is not charged.
    CallBare { base: Slot, reach: Slot, entry: Pc, bound: NameFilter, callee: CalleeId }
    "{base} := call {callee}"
}

impl From<Call> for CallBare {
    fn from(Call { base, reach, entry, bound, callee }: Call) -> CallBare {
        CallBare { base, reach, entry, bound, callee }
    }
}

impl Operation for CallBare {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let filter = inherited(r, self.bound);
        let flow = r.call(self.base, self.reach, self.entry, filter)?;
        r.machine.control.meter.uncharge();
        Some(flow)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        let CallBare { base, reach, entry, bound, callee } = self;
        Call { base, reach, entry, bound, callee }.general(m)
    }
}

operation! {
    /// Stands in place of a call whose list of arguments ends in the atom `tail`.
    Dotted { tail: Value } "error S 3: the arguments end in . {tail}"
}

impl Operation for Dotted {
    fn general(self, m: &mut Machine) -> Result<()> {
        Err(m.dotted_arguments(self.tail))
    }
}

operation! {
    /// Calls the function that is in the new frame's CALLEE word: a functional argument.
    Apply { base: Slot, count: u32, bound: NameFilter }
    "{base} := apply the function in its frame to {count} arguments"
}

/// The function of a FUNARG, and its a-list; or any other function, and none.
#[inline(always)]
pub(super) fn open_funarg(r: &mut Running, callee: Value) -> Option<(Value, Option<Value>)> {
    let window = r.window();
    if window.car(callee) != Some(Value::FUNARG) {
        return Some((callee, None));
    }
    let rest = window.cdr(callee)?;
    Some((window.car(rest)?, Some(window.car(window.cdr(rest)?)?)))
}

/// The definition that a name stands for; any other function is its own.
#[inline(always)]
pub(super) fn definition(r: &mut Running, function: Value) -> Option<Value> {
    if !function.is_symbol() {
        return Some(function);
    }
    r.if_thorough()?;
    r.machine.cached_definition(function)
}

impl Operation for Apply {
    /// A FUNARG's switch is not published. The new frame is only marked, and keeps the a-list in
    /// its CALLEE word, where its free variables look for it.
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let callee = r.word(self.base + CALLEE);
        let (function, alist) = open_funarg(r, callee)?;
        let lambda = definition(r, function)?;
        let entry = r.machine.code.recent_functions.entry(lambda, &r.machine.memory)?;
        require(entry.parameters == self.count)?;
        let (kept, filter) = match alist {
            // The program could change the FUNARG's own cells meanwhile, so this one is private.
            Some(alist) => (r.window().cell(lambda, alist)?, NameFilter::SWITCHED),
            None => (lambda, inherited(r, self.bound)),
        };
        let flow = r.call(self.base, self.base + entry.frame_size, entry.pc, filter)?;
        r.set_word(CALLEE, kept);
        if self.count == 0 {
            r.machine.control.meter.uncharge();
        }
        Some(flow)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        let callee = m.operand(self.base + CALLEE);
        // `(FUNCTION CAR)` needs neither a frame nor its a-list.
        let is_funarg = m.memory.car(callee) == Value::FUNARG;
        let function = if is_funarg { m.memory.cadr(callee) } else { callee };
        let definition =
            if function.is_symbol() { m.cached_definition(function) } else { Some(function) };
        if let Some(builtin) = definition.and_then(|definition| m.as_builtin(definition))
            && builtin.effect == Effect::None
            && builtin.takes_without_frame(self.count as usize)
        {
            let arguments: [Value; 2] = m.memory.slots(m.registers.frame + self.base + ARGUMENTS);
            m.memory.set_top(m.registers.frame + self.base + ARGUMENTS + self.count);
            m.count_step()?;
            let value = builtin.call(m, &arguments[..self.count as usize])?;
            return m.put(self.base, value);
        }
        if is_funarg {
            m.memory.set_top(m.registers.frame + self.base + ARGUMENTS + self.count);
            if m.retry_with_room_for(1)? {
                return Ok(());
            }
        }
        m.call(self.base, self.count, Task::Apply(callee, Origin::CodeByVariable))
    }
}

operation! {
    /// Reads a free variable that stands as a function, into the CALLEE word of the new frame.
    FreeFunction { to: Slot, name: Value, bit: NameFilter, cell: Value }
    "{to} := the function in the free variable {name}"
}

impl Operation for FreeFunction {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let function = free_value(r, self.name, self.bit, self.cell)?.some()?;
        r.put(self.to, function)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        let function = m.function_variable(self.name, self.cell)?;
        m.put(self.to, function)
    }
}

operation! {
    /// Follows the function in the CALLEE word, `x`, if it is a name. That may be a special form's,
    /// whose arguments must not be evaluated: the form is then done at once, and returns to
    /// `target`.
    Resolve { base: Slot, x: Slot, target: Target } "if {x} is a name, find what it stands for"
}

impl Operation for Resolve {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let function = r.typed_x(self.x)?;
        if !function.is_cell() {
            require(function.is_symbol())?;
            let definition = definition(r, function)?;
            r.set_word(self.x, definition);
        }
        Some(Flow::Next)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        let function = m.resolve(m.operand(self.x))?;
        if !m.is_special_form(function)? {
            return m.put(self.x, function);
        }
        // Appendix B evaluates the form again, with the variable's value at its head.
        let arguments = m.memory.cdr(m.code.site(m.registers.pc).form);
        let form = m.memory.allocate_cell(function, arguments)?;
        m.registers.pc = self.target.0;
        m.call(self.base, 0, Task::Evaluate(form))
    }
}

operation! {
    /// Calls a built-in: by its quick case if that serves, or else in a frame of its own.
    CallBuiltin { base: Slot, count: u32, builtin: BuiltinId }
    "{base} := call the built-in {builtin} with {count} arguments"
}

impl Operation for CallBuiltin {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        r.if_thorough()?;
        let builtin = r.machine.builtins.row(self.builtin);
        let quick = builtin.quick?;
        require(builtin.takes(self.count as usize))?;
        let x = if self.count > 0 { r.word(self.base + ARGUMENTS) } else { Value::NIL };
        let y = if self.count > 1 { r.word(self.base + ARGUMENTS + 1) } else { Value::NIL };
        let value = quick(&mut r.quick_call(), x, y)?;
        r.put(self.base, value)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        m.begin_call(self.base, self.count);
        match m.call_builtin(self.builtin, Origin::Code)? {
            Task::Leave(value) => m.leave(value),
            task => m.dispatch(task),
        }
    }
}

operation! {
    /// Calls a built-in of `Effect::None`, which needs no frame, with one argument.
    Subr1 { to: Slot, x: Slot, builtin: BuiltinId } "{to} := {builtin} of {x}"
}

impl Operation for Subr1 {
    #[inline(always)]
    fn general(self, m: &mut Machine) -> Result<()> {
        let value = m.builtins.row(self.builtin).call(m, &[m.operand(self.x)])?;
        m.put(self.to, value)
    }
}

operation! {
    /// The same, with two.
    Subr2 { to: Slot, x: Slot, y: Slot, builtin: BuiltinId } "{to} := {builtin} of {x} and {y}"
}

impl Operation for Subr2 {
    #[inline(always)]
    fn general(self, m: &mut Machine) -> Result<()> {
        let value =
            m.builtins.row(self.builtin).call(m, &[m.operand(self.x), m.operand(self.y)])?;
        m.put(self.to, value)
    }
}

operation! {
    /// Calls a built-in of `Effect::ChangesCells` with two arguments.
    Destructive { base: Slot, x: Slot, y: Slot, builtin: BuiltinId }
    "{base} := {builtin} of {x} and {y}"
}

impl Operation for Destructive {
    #[inline(always)]
    fn general(self, m: &mut Machine) -> Result<()> {
        m.call_destructive(m.builtins.row(self.builtin), self.base, self.x, self.y)
    }
}

operation! {
    /// Evaluates a form that was not translated with the rest: it lay too deep, came too late, or
    /// called a macro that failed.
    Evaluate { base: Slot, form: Value } "{base} := EVAL of {form}"
}

impl Operation for Evaluate {
    fn general(self, m: &mut Machine) -> Result<()> {
        m.call(self.base, 0, Task::Evaluate(self.form))
    }
}

operation! {
    /// Ends the function.
    Return { x: Slot } "return {x}"
}

impl Operation for Return {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let value = r.x(self.x)?;
        r.leave(value)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        m.leave(m.operand(self.x))
    }
}

operation! {
    /// What a function returns to when a routine has called it.
    Continue {} "give the value to the routine that asked for it"
}

impl Operation for Continue {
    fn general(self, m: &mut Machine) -> Result<()> {
        m.dispatch(Task::Continue(Some(m.operand(ROUTINE_FRAME + RETURN))))
    }
}

operation! {
    /// What a function returns to when Rust has called it.
    Halt {} "a resumed call goes on from here"
}

impl Operation for Halt {
    #[inline(always)]
    unsafe fn fast(&self, _: &mut Running) -> Fast {
        Some(Flow::Halt)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        m.registers.pc = Pc::HALT;
        Ok(())
    }
}
