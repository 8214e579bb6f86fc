//! Translating the calls that need no frame: primitives, arrays and frameless built-ins.
//!
//! Their operands go into the slots from the form's `base` on, except that a local variable is
//! read where it is. `(CONS X (CDR L))` is two operations, and moves nothing.

use super::step::{Step, StepKind};
use super::translator::{Translator, Use};
use crate::error::Result;
use crate::executor::frame::Slot;
use crate::executor::registry::BuiltinId;
use crate::executor::run::dimensions;
use crate::executor::run::ops::{self, Op, Target};
use crate::executor::{Builtin, Effect, Primitive};
use crate::memory::{Value, Walker};

/// How many cells of a form are looked at, to see that it sets no variable.
const LOOK_AHEAD: u32 = 24;

/// The second operand of a primitive.
#[derive(Clone, Copy)]
enum Second {
    Slot(Slot),
    /// A constant that the operation itself holds.
    Literal(Value),
}

impl Translator<'_> {
    /// A call whose function is known: in place if it can be, or else with a frame.
    pub fn known_call(&mut self, call: Step, usage: Use) -> Result<()> {
        let function = call.subject;
        if function.is_cell() || self.is_dotted(call.cell)? {
            return self.step(call, usage);
        }
        let forms = self.elements(call.cell)?;
        let step = Step { kind: StepKind::Operands, ..call };
        let Some(id) = BuiltinId::of(&self.machine.memory, function) else {
            return self.array_access(step, &forms, usage);
        };
        let builtin = self.machine.builtins.row(id);
        match builtin.primitive.filter(|primitive| primitive.takes(forms.len())) {
            Some(primitive) => self.primitive(primitive, builtin, step, &forms, usage),
            None if builtin.takes_without_frame(forms.len()) => {
                self.frameless(id, step, &forms, usage)
            }
            None => self.with_frame(step, usage),
        }
    }

    /// Gives up on operands, and makes an ordinary call.
    pub fn with_frame(&mut self, step: Step, usage: Use) -> Result<()> {
        self.step(Step { kind: StepKind::Arguments, ..step }, usage)
    }

    fn primitive(
        &mut self,
        primitive: Primitive,
        builtin: &Builtin,
        step: Step,
        forms: &[Value],
        usage: Use,
    ) -> Result<()> {
        use Primitive::*;
        let to = self.result_slot(usage);
        let base = step.base;
        let count = forms.len() as u32;
        let small = |number| Value::small(number).expect("it is small");
        let op: Op = match primitive {
            Car | Cdr | Path => self.path(builtin.name, step, forms[0], to)?,
            Cons => self.operands(step, forms).map(|[x, y]| ops::Cons { to, x, y })?.into(),
            Get => self.operands(step, forms).map(|[x, y]| ops::Get { to, x, y })?.into(),
            List => self.row(step).map(|()| ops::List { to, first: base, count })?.into(),
            Plus if count > 2 => {
                self.row(step).map(|()| ops::Sum { to, first: base, count })?.into()
            }
            Times if count > 2 => {
                self.row(step).map(|()| ops::Product { to, first: base, count })?.into()
            }
            Add1 => self
                .operands(step, forms)
                .map(|[x]| ops::PlusSmall { to, x, small: small(1) })?
                .into(),
            Sub1 => self
                .operands(step, forms)
                .map(|[x]| ops::PlusSmall { to, x, small: small(-1) })?
                .into(),
            Minus => self
                .operands(step, forms)
                .map(|[x]| ops::TimesSmall { to, x, small: small(-1) })?
                .into(),
            Plus => match self.operand_and_literal(step, forms, Value::is_small)? {
                (x, Second::Literal(small)) => ops::PlusSmall { to, x, small }.into(),
                (x, Second::Slot(y)) => ops::Plus { to, x, y }.into(),
            },
            Difference => {
                match self.operand_and_literal(step, forms, |it| negated(it).is_some())? {
                    (x, Second::Literal(it)) => {
                        ops::PlusSmall { to, x, small: negated(it).unwrap_or(it) }.into()
                    }
                    (x, Second::Slot(y)) => ops::Difference { to, x, y }.into(),
                }
            }
            Times => match self.operand_and_literal(step, forms, Value::is_small)? {
                (x, Second::Literal(small)) => ops::TimesSmall { to, x, small }.into(),
                (x, Second::Slot(y)) => ops::Times { to, x, y }.into(),
            },
            Quotient => match self.operand_and_literal(step, forms, Value::is_small)? {
                (x, Second::Literal(small)) => ops::QuotientSmall { to, x, small }.into(),
                (x, Second::Slot(y)) => ops::Quotient { to, x, y }.into(),
            },
            Remainder => match self.operand_and_literal(step, forms, Value::is_small)? {
                (x, Second::Literal(small)) => ops::RemainderSmall { to, x, small }.into(),
                (x, Second::Slot(y)) => ops::Remainder { to, x, y }.into(),
            },

            // The rest do not end with one operation that puts its result in `to`.
            Rplaca => {
                return self.changing(step, forms, usage, |x, y| ops::Rplaca { to: base, x, y });
            }
            Rplacd => {
                return self.changing(step, forms, usage, |x, y| ops::Rplacd { to: base, x, y });
            }
            Null => return self.negation(step, forms[0], usage),
            Atom => {
                return self.test(step, forms, usage, |when, target, x| ops::IfAtom {
                    when,
                    target,
                    x,
                });
            }
            Numberp => {
                return self.test(step, forms, usage, |when, target, x| ops::IfNumber {
                    when,
                    target,
                    x,
                });
            }
            Zerop => {
                return self.test(step, forms, usage, |when, target, x| ops::IfZero {
                    when,
                    target,
                    x,
                });
            }
            Minusp => {
                return self.test(step, forms, usage, |when, target, x| ops::IfMinus {
                    when,
                    target,
                    x,
                });
            }
            Eq => return self.comparison(Relation::Eq, step, forms, usage),
            Equal => return self.comparison(Relation::Equal, step, forms, usage),
            Member => return self.comparison(Relation::Member, step, forms, usage),
            Lessp => return self.comparison(Relation::Less, step, forms, usage),
            Greaterp => return self.comparison(Relation::Greater, step, forms, usage),
            Prog2 => return self.second_of_two(step, forms, usage),
            Return => return self.return_from_prog(step, forms[0], usage),
            Map => return self.start_mapping(StepKind::Map, step, forms, usage),
            Maplist => return self.start_mapping(StepKind::Maplist, step, forms, usage),
            Sassoc => return self.sassoc(step, forms, usage),
        };
        self.emit_above(base + count, op);
        self.deliver(to, usage);
        Ok(())
    }

    /// Translates `N` operands, from the one at which `step` stands, and gives their slots.
    pub fn operands<const N: usize>(
        &mut self,
        mut step: Step,
        forms: &[Value],
    ) -> Result<[Slot; N]> {
        let mut slots = [step.base; N];
        for (index, slot) in slots.iter_mut().enumerate() {
            // A variable can be read in place only if no later operand can set it meanwhile.
            *slot = match self.are_simple(&forms[index + 1..])? {
                true => self.awaited(step, |this| this.operand(forms[index]))?,
                false => self.awaited_value(step, forms[index])?,
            };
            step = self.after(step);
        }
        Ok(slots)
    }

    fn are_simple(&mut self, forms: &[Value]) -> Result<bool> {
        for &form in forms {
            if !self.machine.is_simple(form, LOOK_AHEAD)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The step that waits for the next operand.
    pub fn after(&mut self, step: Step) -> Step {
        Step { cell: self.parts(step.cell).1, done: step.done + 1, ..step }
    }

    /// Translates two operands. A constant second one that passes `is_literal` takes no slot.
    fn operand_and_literal(
        &mut self,
        step: Step,
        forms: &[Value],
        is_literal: fn(Value) -> bool,
    ) -> Result<(Slot, Second)> {
        let is_shown = self.machine.is_stepping();
        Ok(match self.constant(forms[1])?.filter(|&value| is_literal(value) && !is_shown) {
            Some(value) => (self.operands::<1>(step, &forms[..1])?[0], Second::Literal(value)),
            None => self.operands(step, forms).map(|[x, y]| (x, Second::Slot(y)))?,
        })
    }

    /// Translates any number of operands, which go side by side.
    fn row(&mut self, mut step: Step) -> Result<()> {
        let mut walker = Walker::new(step.cell);
        while let Some((cell, form)) = self.next_cell(&mut walker)? {
            self.awaited_value(Step { cell, ..step }, form)?;
            step.done += 1;
        }
        Ok(())
    }

    /// A name such as CADDR. Its letters are taken from the right, two at a time, so this emits
    /// the CDDR and gives the CAR.
    fn path(&mut self, name: &str, step: Step, form: Value, to: Slot) -> Result<Op> {
        let part = |letters: &[u8], to, x| -> Op {
            match letters {
                b"A" => ops::Car { to, x }.into(),
                b"D" => ops::Cdr { to, x }.into(),
                b"AA" => ops::Caar { to, x }.into(),
                b"AD" => ops::Cadr { to, x }.into(),
                b"DA" => ops::Cdar { to, x }.into(),
                b"DD" => ops::Cddr { to, x }.into(),
                _ => unreachable!("{name} is marked as a path, and does not spell one"),
            }
        };
        let [mut x] = self.operands(step, &[form])?;
        let mut letters = &name.as_bytes()[1..name.len() - 1];
        while letters.len() > 2 {
            let (rest, last_two) = letters.split_at(letters.len() - 2);
            self.emit_above(step.base + 1, part(last_two, step.base, x));
            x = step.base;
            letters = rest;
        }
        Ok(part(letters, to, x))
    }

    /// An operation that changes cells. It stands as a call does, since it may have to become one.
    fn changing<O: Into<Op>>(
        &mut self,
        step: Step,
        forms: &[Value],
        usage: Use,
        op: impl FnOnce(Slot, Slot) -> O,
    ) -> Result<()> {
        let [x, y] = self.operands(step, forms)?;
        self.call(op(x, y), step.base, usage);
        Ok(())
    }

    /// A built-in, such as APPEND, that is called but needs no frame.
    fn frameless(
        &mut self,
        builtin: BuiltinId,
        step: Step,
        forms: &[Value],
        usage: Use,
    ) -> Result<()> {
        let base = step.base;
        if self.machine.builtins.row(builtin).effect == Effect::ChangesCells {
            return self.changing(step, forms, usage, |x, y| ops::Destructive {
                base,
                x,
                y,
                builtin,
            });
        }
        let to = self.result_slot(usage);
        let op: Op = match forms {
            [_] => self.operands(step, forms).map(|[x]| ops::Subr1 { to, x, builtin })?.into(),
            _ => self.operands(step, forms).map(|[x, y]| ops::Subr2 { to, x, y, builtin })?.into(),
        };
        self.emit_above(base + forms.len() as u32, op);
        self.deliver(to, usage);
        Ok(())
    }

    /// `(CSETQ name form)`, from the step that waits for the form.
    pub fn constant_assignment(
        &mut self,
        step: Step,
        name: Value,
        form: Value,
        usage: Use,
    ) -> Result<()> {
        let base = step.base;
        let builtin = BuiltinId::of(&self.machine.memory, step.subject).expect("it has a row");
        self.emit(ops::Constant { to: base, value: name });
        let [y] = self.operands(Step { kind: StepKind::Operands, ..step }, &[form])?;
        self.call(ops::Destructive { base, x: base, y, builtin }, base, usage);
        Ok(())
    }

    /// `(NAME i)` or `(NAME (QUOTE SET) x i)`, with one subscript or two, if NAME is an array's.
    fn array_access(&mut self, step: Step, forms: &[Value], usage: Use) -> Result<()> {
        let array = step.subject;
        let extents = dimensions(&self.machine.memory, array).unwrap_or_default();
        let is_store = forms.len() > 2 && self.constant(forms[0])? == Some(Value::SET);
        let to = self.result_slot(usage);
        let (op, result): (Op, Slot) = match (&extents[..], forms.len(), is_store) {
            ([_], 1, false) => {
                self.operands(step, forms).map(|[x]| (ops::Fetch { to, array, x }.into(), to))?
            }
            (&[_, columns], 2, false) => {
                let [x, y] = self.operands(step, forms)?;
                (ops::Fetch2 { to, array, x, y, columns }.into(), to)
            }
            ([_], 3, true) => {
                let [y, x] = self.operands_after_set(step, forms)?;
                (ops::Store { array, y, x }.into(), y)
            }
            (&[_, columns], 4, true) => {
                let [value, x, y] = self.operands_after_set(step, forms)?;
                (ops::Store2 { array, value, x, y, columns }.into(), value)
            }
            _ => return self.with_frame(step, usage),
        };
        self.emit_above(step.base + forms.len() as u32, op);
        self.deliver(result, usage);
        Ok(())
    }

    fn operands_after_set<const N: usize>(
        &mut self,
        step: Step,
        forms: &[Value],
    ) -> Result<[Slot; N]> {
        // The word SET is needed only if the form is suspended, and ends as an ordinary call.
        if !self.are_simple(&forms[1..])? || self.machine.is_stepping() {
            self.awaited_value(step, forms[0])?;
        }
        let step = self.after(step);
        self.operands(step, &forms[1..])
    }

    /// PROG2.
    fn second_of_two(&mut self, step: Step, forms: &[Value], usage: Use) -> Result<()> {
        self.awaited(step, |this| this.form(forms[0], Use::Nothing))?;
        let step = self.after(step);
        self.awaited(step, |this| this.form(forms[1], usage.for_part()))
    }
}

/// The predicates of two arguments.
#[derive(Clone, Copy)]
enum Relation {
    Eq,
    Equal,
    Member,
    Less,
    Greater,
}

/// Predicates.
impl Translator<'_> {
    /// NULL and NOT, which only turn their argument's test round.
    fn negation(&mut self, step: Step, form: Value, usage: Use) -> Result<()> {
        self.truth(usage, |this, when, target| {
            this.awaited(step, |this| this.form(form, Use::Test { when: !when, target }))
        })
    }

    /// A predicate of one argument.
    fn test<O: Into<Op>>(
        &mut self,
        step: Step,
        forms: &[Value],
        usage: Use,
        op: fn(bool, Target, Slot) -> O,
    ) -> Result<()> {
        self.truth(usage, |this, when, target| {
            let [x] = this.operands(step, forms)?;
            this.emit_above(step.base + 1, op(when, target, x));
            Ok(())
        })
    }

    fn comparison(
        &mut self,
        relation: Relation,
        step: Step,
        forms: &[Value],
        usage: Use,
    ) -> Result<()> {
        // A literal must be such that comparing two words decides. 1 is EQUAL to 1.0.
        let is_literal: fn(Value) -> bool = match relation {
            Relation::Eq => |value| !value.is_block(),
            Relation::Equal => Value::is_symbol,
            Relation::Member => |_| false,
            Relation::Less | Relation::Greater => Value::is_small,
        };
        self.truth(usage, |this, when, target| {
            let (x, second) = this.operand_and_literal(step, forms, is_literal)?;
            let op: Op = match (relation, second) {
                (Relation::Eq | Relation::Equal, Second::Literal(value)) => {
                    ops::IfIs { when, target, x, value }.into()
                }
                (Relation::Eq, Second::Slot(y)) => ops::IfEq { when, target, x, y }.into(),
                (Relation::Equal, Second::Slot(y)) => ops::IfEqual { when, target, x, y }.into(),
                (Relation::Member, Second::Slot(y)) => ops::IfMember { when, target, x, y }.into(),
                (Relation::Member, Second::Literal(_)) => unreachable!("it takes no literal"),
                (Relation::Less, Second::Literal(small)) => {
                    ops::IfBelow { when, target, x, small }.into()
                }
                (Relation::Less, Second::Slot(y)) => ops::IfLess { when, target, x, y }.into(),
                (Relation::Greater, Second::Literal(small)) => {
                    ops::IfAbove { when, target, x, small }.into()
                }
                (Relation::Greater, Second::Slot(y)) => {
                    ops::IfLess { when, target, x: y, y: x }.into()
                }
            };
            this.emit_above(step.base + 2, op);
            Ok(())
        })
    }
}

fn negated(small: Value) -> Option<Value> {
    Value::ZERO.small_minus(small)
}
