//! Translating calls. The arguments are computed straight into the slots of the new frame.

use super::code::Callee;
use super::step::{Step, StepKind};
use super::translator::{Translator, Use};
use super::variables::Storage;
use crate::error::Result;
use crate::executor::frame::{ARGUMENTS, CALLEE, Pc, Slot};
use crate::executor::registry::BuiltinId;
use crate::executor::run::ops::{self, CalleeId, Op};
use crate::executor::{Body, Builtin, Effect};
use crate::memory::{Role, Value, Walker};

/// As the subject of a step: the function is known only at run time, and lies in the frame.
pub const IN_FRAME: Value = Value::ATOM_MARKER;

impl Translator<'_> {
    /// A form whose head is no special form. As in Appendix B, the head's meaning is found before
    /// the arguments are evaluated.
    pub fn application(&mut self, head: Value, arguments: Value, usage: Use) -> Result<()> {
        let step = self.begin(StepKind::Arguments, head, arguments);
        if head.is_cell() {
            self.adopt(head)?;
            return self.step(step, usage);
        }
        let meaning = if head.is_symbol() { Some(self.meaning(head)?) } else { None };
        let Some(meaning) = meaning.filter(|meaning| meaning.as_function != Role::None) else {
            return self.variable_call(step, usage);
        };
        let step = Step { subject: meaning.function, ..step };
        let first = step.base + ARGUMENTS;
        match (meaning.as_function, self.machine.as_builtin(meaning.function)) {
            (Role::Macro, _) => self.macro_call(step, usage),
            // A FEXPR is given its forms and the a-list.
            (Role::Fexpr, _) => {
                self.emit_above(first, ops::Constant { to: first, value: arguments });
                self.emit_above(first + 1, ops::Alist { to: first + 1 });
                self.step(Step { cell: Value::NIL, done: 2, ..step }, usage)
            }
            // CSETQ is given its first form, and the values of the others.
            (Role::Fsubr, Some(builtin @ Builtin { body: Body::QuoteFirst(_), .. })) => {
                let (value, cell) = self.parts(arguments);
                if builtin.effect == Effect::ChangesCells
                    && !self.is_dotted(cell)?
                    && let [form] = self.elements(cell)?[..]
                {
                    return self.constant_assignment(
                        Step { cell, done: 1, ..step },
                        value,
                        form,
                        usage,
                    );
                }
                self.emit_above(first, ops::Constant { to: first, value });
                self.step(Step { cell, done: 1, ..step }, usage)
            }
            // LABEL is given its forms. So is SELECT, if it cannot be translated in place.
            (Role::Fsubr, Some(builtin)) if !builtin.evaluates_arguments() => {
                if let Some(primitive) = builtin.primitive
                    && !self.is_dotted(arguments)?
                    && primitive.takes(self.machine.memory.length(arguments)?)
                {
                    return self.known_call(step, usage);
                }
                self.emit_above(first, ops::Constant { to: first, value: arguments });
                self.step(Step { cell: Value::NIL, done: 1, ..step }, usage)
            }
            (Role::Expr, _) => self.step(Step { subject: head, is_by_name: true, ..step }, usage),
            // APPLY traces a call only if it is given the name.
            (Role::Subr, _) if self.machine.is_intercepted(&meaning) => {
                self.step(Step { subject: head, ..step }, usage)
            }
            _ => self.known_call(step, usage),
        }
    }

    /// A form whose head has no definition, and so should be a variable: `(FN X)`.
    fn variable_call(&mut self, step: Step, usage: Use) -> Result<()> {
        let Step { base, subject: name, .. } = step;
        let to = base + CALLEE;
        let fetch: Op = match self.storage(name)? {
            Storage::Slot(x) => ops::Move { to, x }.into(),
            // A library's variable is not on the a-list, where a function is sought.
            Storage::Locative => {
                let bit = self.machine.code.name_bits.of(name);
                ops::FreeFunction { to, name, bit, cell: Value::NIL }.into()
            }
            Storage::SpecialCell(cell) => ops::Special { to, name, cell }.into(),
            Storage::Free { bit, cell } => ops::FreeFunction { to, name, bit, cell }.into(),
        };
        self.emit(fetch);
        let called = self.label();
        self.emit_above(base + ARGUMENTS, ops::Resolve { base, x: to, target: called });
        self.step(Step { subject: IN_FRAME, ..step }, Use::Slot(base))?;
        self.place(called);
        self.deliver(base, usage);
        Ok(())
    }

    /// The arguments that are left, and then the call.
    pub fn arguments(&mut self, mut step: Step, usage: Use) -> Result<()> {
        let mut walker = Walker::new(step.cell);
        while let Some((cell, form)) = self.next_cell(&mut walker)? {
            self.awaited_value(Step { cell, ..step }, form)?;
            step.done += 1;
        }
        match walker.rest.some() {
            None if step.subject.is_cell()
                && self.machine.memory.car(step.form) == step.subject =>
            {
                self.call_written_lambda(step.subject, step.base, step.done, usage)?
            }
            None => self.call_function(step.subject, step.base, step.done, usage),
            Some(tail) => self.call(ops::Dotted { tail }, step.base, usage),
        }
        Ok(())
    }

    /// Calls a list that is written where it is called. If it is a LAMBDA expression, as in
    /// `((LAMBDA (X) (CONS X Y)) (F))`, no frame is entered. Its arguments become variables of this
    /// frame, as a PROG's do, and its body reads Y from its slot.
    pub fn call_written_lambda(
        &mut self,
        function: Value,
        base: Slot,
        count: u32,
        usage: Use,
    ) -> Result<()> {
        let (head, rest) = self.parts(function);
        let (parameters, rest) = self.parts(rest);
        let is_alike = self.machine.specials_of(function)?.is_some() == self.specials.is_some();
        // A faulty list of parameters is an error only if the call is reached.
        let fits =
            self.machine.memory.length(parameters).is_ok_and(|length| length == count as usize);
        if head != Value::LAMBDA || !self.inlines || !is_alike || !fits || count == 0 {
            self.call_function(function, base, count, usage);
            return Ok(());
        }
        let top = std::mem::replace(&mut self.site.top, base + ARGUMENTS);
        let parameters = self.elements(parameters)?;
        self.emit_above(base + ARGUMENTS + count, ops::Enter {});
        self.bind(&parameters)?;
        self.site.top = top;
        self.step(Step { base, done: count, ..self.begin(StepKind::Body, function, rest) }, usage)
    }

    /// The body of such an expression, and the end of its variables' scope.
    pub fn body(&mut self, step: Step, usage: Use) -> Result<()> {
        let own_use = if usage == Use::Return { Use::Return } else { Use::Slot(step.base) };
        let outer = std::mem::replace(&mut self.is_in_lambda, true);
        self.site.form = step.subject;
        self.awaited(step, |this| this.forms_of_body(step.cell, own_use))?;
        self.is_in_lambda = outer;
        self.undeclare(step.base);
        if usage != Use::Return {
            self.emit_above(step.base + 1, ops::Unbind { first: step.base + 1 });
            self.deliver(step.base, usage);
        }
        Ok(())
    }

    /// Calls a function whose arguments are in the frame at `base`.
    pub fn call_function(&mut self, function: Value, base: Slot, count: u32, usage: Use) {
        self.reserve(base + ARGUMENTS + count);
        let code = &mut self.machine.code;
        let bound = code.names_from(self.site.variables);
        let op: Op = if function == IN_FRAME {
            ops::Apply { base, count, bound }.into()
        } else if let Some(builtin) = BuiltinId::of(&self.machine.memory, function) {
            ops::CallBuiltin { base, count, builtin }.into()
        } else {
            let callee = CalleeId(code.callees.len() as u32);
            code.callees.push(Callee { function, count });
            let call =
                ops::Call { base, reach: ops::Call::UNLINKED, entry: Pc::HALT, bound, callee };
            if count == 0 { ops::CallBare::from(call).into() } else { call.into() }
        };
        self.call(op, base, usage);
    }

    /// Emits an operation that opens a frame at `base`, and makes the use of the value left there.
    pub fn call(&mut self, op: impl Into<Op>, base: Slot, usage: Use) {
        self.emit_above(base, op);
        self.deliver(base, usage);
    }

    /// A built-in that was to have no frame finishes, when it is resumed, as an ordinary call. So
    /// its operands move up, to make room for a header.
    pub fn resumed_operands(&mut self, step: Step, usage: Use) -> Result<()> {
        let last = self.awaited_value(step, Value::NIL)?;
        for x in step.base.take(step.done + 1).rev() {
            self.emit_above(last + 1, ops::Move { to: x + ARGUMENTS, x });
        }
        let (_, cell) = self.parts(step.cell);
        self.arguments(Step { kind: StepKind::Arguments, cell, done: step.done + 1, ..step }, usage)
    }
}
