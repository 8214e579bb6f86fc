//! Translating calls, and the primitives that stand in for some of them.

use super::{Translator, Use};
use crate::error::Result;
use crate::executor::code::{Step, StepKind};
use crate::executor::op::{ARGUMENTS, CALLEE, Op, Pc, Slot};
use crate::executor::{Body, Builtin, Primitive};
use crate::memory::{Role, Value, Walker};

/// How far to look into a form to see that it changes nothing.
const LOOK_AHEAD: u32 = 12;
/// As the subject of a step: the function is in the new frame's CALLEE word.
const IN_FRAME: Value = Value::ATOM_MARKER;

/// The second operand of a primitive.
#[derive(Clone, Copy)]
enum Second {
    Slot(Slot),
    /// A constant that the operation itself holds.
    Literal(Value),
}

impl Translator<'_> {
    pub(super) fn application(&mut self, head: Value, arguments: Value, usage: Use) -> Result<()> {
        let step = self.begin(StepKind::Arguments, head, arguments);
        if head.is_cell() {
            return self.step(step, usage);
        }
        let meaning = if head.is_symbol() { Some(self.machine.meaning(head)?) } else { None };
        let Some(meaning) = meaning.filter(|meaning| meaning.as_function != Role::None) else {
            return self.variable_call(step, usage);
        };
        let step = Step { subject: meaning.function, ..step };
        let (first, builtin) = (step.base + ARGUMENTS, self.machine.as_builtin(meaning.function));

        match (meaning.as_function, builtin) {
            (Role::Fexpr, _) => {
                self.set_up(first, Op::Constant { to: first, value: arguments });
                self.set_up(first + 1, Op::Alist { to: first + 1 });
                self.step(Step { cell: Value::NIL, done: 2, ..step }, usage)
            }
            (Role::Fsubr, Some(Builtin { body: Body::QuoteFirst(_), .. })) => {
                let (value, cell) = self.parts(arguments);
                self.set_up(first, Op::Constant { to: first, value });
                self.step(Step { cell, done: 1, ..step }, usage)
            }
            (Role::Fsubr, Some(builtin)) if !builtin.evaluates_arguments() => {
                self.set_up(first, Op::Constant { to: first, value: arguments });
                self.step(Step { cell: Value::NIL, done: 1, ..step }, usage)
            }
            (Role::Expr | Role::Subr, _) if self.machine.is_watched(&meaning) => {
                self.step(Step { subject: head, ..step }, usage)
            }
            (_, Some(builtin)) => self.builtin_call(builtin, step, usage),
            _ => self.step(step, usage),
        }
    }

    /// Emits an operation that fills a word of the frame being built, and spares those before it.
    fn set_up(&mut self, slot: Slot, op: Op) {
        let top = std::mem::replace(&mut self.site.top, slot);
        self.emit(op);
        self.site.top = top;
    }

    /// A form whose head has no definition, and so should be a variable.
    fn variable_call(&mut self, step: Step, usage: Use) -> Result<()> {
        let (base, name, target) = (step.base, step.subject, self.label());
        let fetch = self
            .local(name)
            .map_or(Op::FreeFunction { base, name }, |x| Op::Move { to: base + CALLEE, x });
        self.emit(fetch);
        self.set_up(base + ARGUMENTS, Op::Resolve { base, target });
        self.step(Step { subject: IN_FRAME, ..step }, Use::Slot(base))?;
        self.place(target);
        self.deliver(base, usage);
        Ok(())
    }

    pub(super) fn arguments(&mut self, mut step: Step, usage: Use) -> Result<()> {
        let (base, function, mut walker) = (step.base, step.subject, Walker::new(step.cell));
        while let Some((cell, form)) = self.next_cell(&mut walker)? {
            self.site.top = base + ARGUMENTS + step.done;
            self.awaited(Step { cell, ..step }, |this| this.form(form, Use::Slot(this.site.top)))?;
            step.done += 1;
        }
        let count = step.done;
        self.frame_size = self.frame_size.max(base + ARGUMENTS + count);
        let op = match self.machine.as_builtin(function) {
            _ if function == IN_FRAME => Op::Apply { base, count },
            Some(builtin) => {
                let index = self.machine.memory.element(function, 0).as_count();
                let fits = matches!(count, 1 | 2) && builtin.check_arity(count as usize).is_ok();
                match builtin.is_frameless && fits {
                    true => Op::Frameless { base, count, index },
                    false => Op::Builtin { base, count, index },
                }
            }
            None => Op::Link { base, count, function },
        };
        self.call(op, base, usage)
    }

    pub(super) fn call(&mut self, op: Op, base: Slot, usage: Use) -> Result<()> {
        self.site.top = base;
        self.emit(op);
        self.deliver(base, usage);
        Ok(())
    }

    /// A primitive that is taken up again finishes as an ordinary call of its built-in.
    pub(super) fn resumed_operands(&mut self, step: Step, usage: Use) -> Result<()> {
        self.site.top = step.base + step.done;
        self.awaited(step, |this| this.form(Value::NIL, Use::Slot(this.site.top)))?;
        self.site.top += 1;
        (step.base..self.site.top).rev().for_each(|x| self.emit(Op::Move { to: x + ARGUMENTS, x }));
        let (_, cell) = self.parts(step.cell);
        self.arguments(Step { kind: StepKind::Arguments, cell, done: step.done + 1, ..step }, usage)
    }

    fn builtin_call(&mut self, builtin: &Builtin, call: Step, usage: Use) -> Result<()> {
        let (forms, step) = (self.elements(call.cell)?, Step { kind: StepKind::Operands, ..call });
        let exit = self.site.prog.map(|prog| self.machine.code.progs[prog.index()].exit);
        match (builtin.primitive.filter(|primitive| primitive.takes(forms.len())), exit) {
            (Some(Primitive::Return), Some(exit)) => self.return_from_prog(step, forms[0], exit),
            (Some(Primitive::Return) | None, _) => self.step(call, usage),
            (Some(primitive @ (Primitive::Map | Primitive::Maplist)), _) => {
                match self.written_function(forms[1])? {
                    Some(function) => {
                        self.start_mapping(primitive, step, forms[0], function, usage)
                    }
                    None => self.step(call, usage),
                }
            }
            (Some(primitive @ (Primitive::List | Primitive::Plus | Primitive::Times)), _)
                if primitive == Primitive::List || forms.len() > 2 =>
            {
                self.row(primitive, step, usage)
            }
            (Some(Primitive::Null), _) => self.truth(usage, |this, when, target| {
                this.awaited(step, |this| this.form(forms[0], Use::Test { when: !when, target }))
            }),
            (Some(primitive), _) if primitive.index() > Primitive::Null.index() => self
                .truth(usage, |this, when, target| {
                    this.predicate(primitive, step, &forms, when, target)
                }),
            (Some(primitive), _) => self.computation(primitive, builtin.name, step, &forms, usage),
        }
    }

    /// A primitive of any number of operands, which go side by side.
    fn row(&mut self, primitive: Primitive, mut step: Step, usage: Use) -> Result<()> {
        let (to, mut walker) = (self.result_slot(usage), Walker::new(step.cell));
        while let Some((cell, form)) = self.next_cell(&mut walker)? {
            self.awaited(Step { cell, ..step }, |this| this.form(form, Use::Slot(this.site.top)))?;
            (step.done, self.site.top) = (step.done + 1, self.site.top + 1);
        }
        let (first, count) = (step.base, step.done);
        self.emit(match primitive {
            Primitive::Plus => Op::Sum { to, first, count },
            Primitive::Times => Op::Product { to, first, count },
            _ => Op::List { to, first, count },
        });
        self.site.top = step.base;
        self.deliver(to, usage);
        Ok(())
    }

    /// Translates one operand or two. A constant second one that passes `is_literal` takes no slot.
    fn operands(
        &mut self,
        step: Step,
        forms: &[Value],
        is_literal: fn(Value) -> bool,
    ) -> Result<(Slot, Second)> {
        let Some(&second) = forms.get(1) else {
            return Ok((
                self.awaited(step, |this| this.operand(forms[0]))?,
                Second::Literal(Value::NIL),
            ));
        };
        // A variable can be read in place only if the other operand cannot set it meanwhile.
        let x = if self.machine.is_simple(second, &mut { LOOK_AHEAD })? {
            self.awaited(step, |this| this.operand(forms[0]))?
        } else {
            self.awaited(step, |this| this.form(forms[0], Use::Slot(step.base)))
                .map(|()| step.base)?
        };
        if let Some(value) = self.constant(second)?.filter(|&value| is_literal(value)) {
            return Ok((x, Second::Literal(value)));
        }
        self.site.top = step.base + 1;
        let step = Step { cell: self.machine.memory.cdr(step.cell), done: 1, ..step };
        let y = self.awaited(step, |this| this.operand(second))?;
        self.site.top = step.base;
        Ok((x, Second::Slot(y)))
    }

    fn computation(
        &mut self,
        primitive: Primitive,
        name: &str,
        step: Step,
        forms: &[Value],
        usage: Use,
    ) -> Result<()> {
        let negated = |value: Value| Value::ZERO.small_minus(value);
        let is_literal: fn(Value) -> bool = match primitive {
            Primitive::Plus | Primitive::Difference => {
                |value| Value::ZERO.small_minus(value).is_some()
            }
            Primitive::Times | Primitive::Remainder => Value::is_small,
            _ => |_| false,
        };
        let ((mut x, second), to) =
            (self.operands(step, forms, is_literal)?, self.result_slot(usage));
        let plus =
            |small: Option<Value>| Op::PlusSmall { to, x, small: small.unwrap_or(Value::ZERO) };
        let op = match (primitive, second) {
            (Primitive::Add1, _) => plus(Value::small(1)),
            (Primitive::Sub1, _) => plus(Value::small(-1)),
            (Primitive::Plus, Second::Literal(small)) => plus(Some(small)),
            (Primitive::Difference, Second::Literal(small)) => plus(negated(small)),
            (Primitive::Times, Second::Literal(small)) => Op::TimesSmall { to, x, small },
            (Primitive::Remainder, Second::Literal(small)) => Op::RemainderSmall { to, x, small },
            (Primitive::Plus, Second::Slot(y)) => Op::Plus { to, x, y },
            (Primitive::Difference, Second::Slot(y)) => Op::Difference { to, x, y },
            (Primitive::Times, Second::Slot(y)) => Op::Times { to, x, y },
            (Primitive::Quotient, Second::Slot(y)) => Op::Quotient { to, x, y },
            (Primitive::Remainder, Second::Slot(y)) => Op::Remainder { to, x, y },
            (Primitive::Cons, Second::Slot(y)) => Op::Cons { to, x, y },
            _ => {
                let part = |letter: u8, to, x| {
                    if letter == b'A' { Op::Car { to, x } } else { Op::Cdr { to, x } }
                };
                for letter in name[2..name.len() - 1].bytes().rev() {
                    self.emit(part(letter, step.base, x));
                    x = step.base;
                }
                part(name.as_bytes()[1], to, x)
            }
        };
        self.emit(op);
        self.deliver(to, usage);
        Ok(())
    }

    fn predicate(
        &mut self,
        primitive: Primitive,
        step: Step,
        forms: &[Value],
        when: bool,
        target: Pc,
    ) -> Result<()> {
        let is_literal: fn(Value) -> bool = match primitive {
            Primitive::Eq => |value| !value.is_block(),
            Primitive::Equal => Value::is_symbol,
            _ => Value::is_small,
        };
        let (x, second) = self.operands(step, forms, is_literal)?;
        self.emit(match (primitive, second) {
            (Primitive::Atom, _) => Op::IfAtom { when, target, x },
            (Primitive::Numberp, _) => Op::IfNumber { when, target, x },
            (Primitive::Zerop, _) => Op::IfZero { when, target, x },
            (Primitive::Lessp, Second::Literal(small)) => Op::IfBelow { when, target, x, small },
            (Primitive::Greaterp, Second::Literal(small)) => Op::IfAbove { when, target, x, small },
            (_, Second::Literal(value)) => Op::IfIs { when, target, x, value },
            (Primitive::Lessp, Second::Slot(y)) => Op::IfLess { when, target, x, y },
            (Primitive::Greaterp, Second::Slot(y)) => Op::IfLess { when, target, x: y, y: x },
            (Primitive::Eq, Second::Slot(y)) => Op::IfEq { when, target, x, y },
            (_, Second::Slot(y)) => Op::IfEqual { when, target, x, y },
        });
        Ok(())
    }
}
