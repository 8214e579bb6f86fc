//! The outer loop, and the general case of each operation.

use super::dispatch::{MAX_ALIASES, ROUTINE_FRAME, Task};
use super::op::{ARGUMENTS, CALLEE, Op, Pc, RETURN, Slot};
use super::{Machine, Primitive, mapping};
use crate::error::{Code, Result};
use crate::memory::{Address, Role, Value};

impl Machine {
    /// Does a task in the frame at `base`, which returns to Rust.
    pub(super) fn run(&mut self, base: Address, task: Task) -> Result<Value> {
        let mut started = self.apply_changes().and_then(|()| self.dispatch(task));
        loop {
            match started.and_then(|()| self.run_to_halt()) {
                Ok(()) => return Ok(self.memory.slot(base)),
                Err(error) => {
                    self.unwind(error, base)?;
                    started = self.dispatch(Task::Leave(Value::NIL));
                }
            }
        }
    }

    fn run_to_halt(&mut self) -> Result<()> {
        loop {
            let op = self.run_fast();
            if matches!(op, Op::Halt) {
                return Ok(());
            }
            let top = self.frame + self.code.site(self.pc).top;
            self.memory.set_top(top);
            self.check_signals()?;
            self.execute(op)?;
        }
    }

    #[inline(always)]
    fn execute(&mut self, op: Op) -> Result<()> {
        use Primitive as P;
        match op {
            Op::Constant { to, value } => self.put_slot(to, |_| Ok(value)),
            Op::Move { to, x } => self.put_slot(to, |m| Ok(m.at(x))),
            Op::Free { to, name, .. } => {
                self.put_slot(to, |m| m.bound_value(name)?.ok_or_else(|| m.unbound(name)))
            }
            Op::Permanent { to, name } | Op::Lookup { to, name } => {
                self.put_slot(to, |m| m.atom_value(name))
            }
            Op::Set { variable, x } => {
                self.set_slot_value(self.frame + variable, self.at(x));
                Ok(())
            }
            Op::SetFree { name, x, .. } => {
                self.assign(name, self.at(x), Code::SetqUnbound).map(drop)
            }
            Op::Borrow { name, variable } => self.borrow_variable(name, variable),
            Op::Unbind { first } => {
                self.unbind(self.frame + first, self.frame);
                Ok(())
            }

            Op::Car { to, x } => self.compute(to, P::Car, &[self.at(x)]),
            Op::Cdr { to, x } => self.compute(to, P::Cdr, &[self.at(x)]),
            Op::Cons { to, x, y } => self.compute(to, P::Cons, &[self.at(x), self.at(y)]),
            Op::List { to, first, count } => self.compute(to, P::List, &self.row(first, count)),
            Op::Sum { to, first, count } => self.compute(to, P::Plus, &self.row(first, count)),
            Op::Product { to, first, count } => self.compute(to, P::Times, &self.row(first, count)),
            Op::Plus { to, x, y } => self.compute(to, P::Plus, &[self.at(x), self.at(y)]),
            Op::PlusSmall { to, x, small } => self.compute(to, P::Plus, &[self.at(x), small]),
            Op::Difference { to, x, y } => {
                self.compute(to, P::Difference, &[self.at(x), self.at(y)])
            }
            Op::Times { to, x, y } => self.compute(to, P::Times, &[self.at(x), self.at(y)]),
            Op::TimesSmall { to, x, small } => self.compute(to, P::Times, &[self.at(x), small]),
            Op::RemainderSmall { to, x, small } => {
                self.compute(to, P::Remainder, &[self.at(x), small])
            }
            Op::Quotient { to, x, y } => self.compute(to, P::Quotient, &[self.at(x), self.at(y)]),
            Op::Remainder { to, x, y } => self.compute(to, P::Remainder, &[self.at(x), self.at(y)]),

            Op::Jump { target } | Op::Go { target } => self.count_step().map(|()| self.pc = target),
            Op::IfIs { when, target, x, value } => {
                self.test(when, target, P::Eq, &[self.at(x), value])
            }
            Op::IfAtom { when, target, x } => self.test(when, target, P::Atom, &[self.at(x)]),
            Op::IfNumber { when, target, x } => self.test(when, target, P::Numberp, &[self.at(x)]),
            Op::IfZero { when, target, x } => self.test(when, target, P::Zerop, &[self.at(x)]),
            Op::IfEq { when, target, x, y } => {
                self.test(when, target, P::Eq, &[self.at(x), self.at(y)])
            }
            Op::IfEqual { when, target, x, y } => {
                self.test(when, target, P::Equal, &[self.at(x), self.at(y)])
            }
            Op::IfLess { when, target, x, y } => {
                self.test(when, target, P::Lessp, &[self.at(x), self.at(y)])
            }
            Op::IfBelow { when, target, x, small } => {
                self.test(when, target, P::Lessp, &[self.at(x), small])
            }
            Op::IfAbove { when, target, x, small } => {
                self.test(when, target, P::Greaterp, &[self.at(x), small])
            }

            Op::Gather { state, x } => {
                self.with_state(state, |m, state| mapping::gather(m, state, m.at(x)))
            }
            Op::Advance { state, target } => self
                .with_state(state, |m, state| mapping::advance(m, state))
                .map(|()| self.pc = target),

            Op::Link { base, count, function } => self.link(base, count, function),
            Op::Call { base, entry, reach, .. } => {
                self.count_step()?;
                self.memory.extend_stack(self.frame + Slot::from(reach))?;
                self.begin_call(base.into(), 0);
                self.pc = entry;
                Ok(())
            }
            Op::Builtin { base, count, index } => self.call(base, count, Task::Builtin(index)),
            Op::Frameless { base, count, index } => {
                let (first, last) = (base + ARGUMENTS, base + ARGUMENTS + count - 1);
                let (builtin, ends) =
                    (self.builtins[index as usize], [self.at(first), self.at(last)]);
                self.memory.set_top(self.frame + last + 1);
                self.put_slot(base, |m| builtin.call(m, &ends[..count as usize]))
            }
            Op::Apply { base, count } => {
                self.call(base, count, Task::Apply(self.at(base + CALLEE)))
            }
            Op::FreeFunction { base, name } => {
                self.put_slot(base + CALLEE, |m| m.function_variable(name))
            }
            Op::Resolve { base, target } => self.resolve(base, target),
            Op::Evaluate { base, form } => self.call(base, 0, Task::Evaluate(form)),
            Op::Return { x } => self.leave(self.at(x)),

            Op::Alist { to } => self.put_slot(to, Machine::alist),
            Op::Funarg { to, function } => self.put_slot(to, |m| m.funarg(function)),
            Op::GoFar { label } => self.go_far(label),
            Op::Unsatisfied => Err(Code::Unsatisfied
                .error("no clause of this COND is true")
                .help("end it with a clause (T ...)")),
            Op::Continue => self.dispatch(Task::Continue(Some(
                self.memory.slot(self.frame + ROUTINE_FRAME + RETURN),
            ))),
            Op::Halt => Ok(()),
        }
    }

    #[inline]
    fn at(&self, slot: Slot) -> Value {
        self.slot_value(self.frame + slot)
    }

    fn row(&self, first: Slot, count: u32) -> Vec<Value> {
        (first..first + count).map(|x| self.at(x)).collect()
    }

    #[inline]
    fn put_slot(
        &mut self,
        to: Slot,
        value: impl FnOnce(&mut Machine) -> Result<Value>,
    ) -> Result<()> {
        let value = value(self)?;
        self.memory.set_slot(self.frame + to, value);
        Ok(())
    }

    /// The general case of a primitive is its built-in function.
    fn primitive(&mut self, primitive: Primitive, arguments: &[Value]) -> Result<Value> {
        self.primitives[primitive.index()]
            .expect("the initializer registers every primitive")
            .call(self, arguments)
    }

    fn compute(&mut self, to: Slot, primitive: Primitive, arguments: &[Value]) -> Result<()> {
        self.put_slot(to, |machine| machine.primitive(primitive, arguments))
    }

    fn test(
        &mut self,
        when: bool,
        target: Pc,
        predicate: Primitive,
        arguments: &[Value],
    ) -> Result<()> {
        if self.primitive(predicate, arguments)?.is_nil() != when {
            self.pc = target;
        }
        Ok(())
    }

    /// Enters the frame at `base`, whose arguments are in place.
    #[inline]
    fn begin_call(&mut self, base: Slot, count: u32) {
        let frame = self.frame + base;
        self.link_frame(frame, self.pc);
        self.memory.set_top(frame + ARGUMENTS + count);
    }

    #[inline]
    fn call(&mut self, base: Slot, count: u32, task: Task) -> Result<()> {
        self.begin_call(base, count);
        self.dispatch(task)
    }

    fn link(&mut self, base: Slot, count: u32, function: Value) -> Result<()> {
        let (at, epoch) = (self.pc, self.code.epoch);

        self.begin_call(base, count);
        self.memory.set_slot(self.frame + CALLEE, function);
        if self.memory.car(function) == Value::LAMBDA {
            let translation = self.translated_function(function)?;
            let (entry, reach) = (translation.entry, base + translation.frame_size);
            if translation.parameters == count
                && self.code.epoch == epoch
                && let Ok(reach) = u16::try_from(reach)
            {
                let (base, bound) = (base as u16, self.code.bound(at));
                self.code.ops[at.0 as usize - 1] = Op::Call { base, reach, entry, bound };
            }
        }
        self.dispatch(Task::Apply(function))
    }

    pub(super) fn funarg(&mut self, function: Value) -> Result<Value> {
        let alist = self.alist()?;
        self.memory.uncounted_list(&[Value::FUNARG, function, alist])
    }

    fn function_variable(&mut self, name: Value) -> Result<Value> {
        self.bound_value(name)?
            .ok_or_else(|| self.nameless(Code::UndefinedInEval, name, "is not a function"))
    }

    /// Appendix B evaluates the form again with the variable's value at its head.
    fn resolve(&mut self, base: Slot, target: Pc) -> Result<()> {
        let mut function = self.at(base + CALLEE);
        self.publish(true)?;
        for _ in 0..MAX_ALIASES {
            let meaning = if function.is_symbol() { Some(self.meaning(function)?) } else { None };
            match meaning.map_or(Role::None, |meaning| meaning.as_function) {
                Role::Fexpr | Role::Fsubr => {
                    let arguments = self.memory.cdr(self.code.site(self.pc).form);
                    let form = self.memory.allocate_cell(function, arguments)?;
                    self.pc = target;
                    return self.call(base, 0, Task::Evaluate(form));
                }
                Role::None if function.is_atom() => function = self.function_variable(function)?,
                _ => {
                    let definition = meaning
                        .filter(|meaning| !self.is_watched(meaning))
                        .map_or(function, |meaning| meaning.function);
                    return self.put_slot(base + CALLEE, |_| Ok(definition));
                }
            }
        }
        Err(self.nameless(
            Code::UndefinedInEval,
            function,
            "stands only for itself, so it is not a function",
        ))
    }
}
