//! Translating primitives: which operations stand for each.

use super::operands::Second;
use super::step::{Step, StepKind};
use super::translator::{Translator, Use};
use crate::error::Result;
use crate::executor::frame::Slot;
use crate::executor::run::ops::{self, Op, Target};
use crate::executor::{Builtin, Primitive};
use crate::memory::Value;

/// Makes an operation from its `to`, and two operands.
type Binary<Y> = fn(Slot, Slot, Y) -> Op;
/// Makes an operation from its `to`, the first slot of a row, and the row's length.
type Row = fn(Slot, Slot, u32) -> Op;
/// Makes a test from its `when` and `target`, and two operands.
type Comparison<Y> = fn(bool, Target, Slot, Y) -> Op;
/// Whether an operation can hold this constant as its second operand.
type IsLiteral = fn(Value) -> bool;

/// How a primitive is translated.
enum Scheme {
    Path,
    /// An operation on two slots.
    Binary(Binary<Slot>),
    /// The same, or another if the second operand is a small integer.
    Arithmetic(Binary<Slot>, Binary<Value>),
    /// An operation on the one operand and this number.
    WithConstant(i64, Binary<Value>),
    Row(Row),
    /// An operation that changes a cell.
    Changing(Binary<Slot>),
    Test(fn(bool, Target, Slot) -> Op),
    Comparison(Comparison<Slot>),
    /// The same, or another if the second operand is such a constant.
    ComparisonWithLiteral(Comparison<Slot>, IsLiteral, Comparison<Value>),
    /// It has a function of its own.
    Own(fn(&mut Translator, Step, &[Value], Use) -> Result<()>),
}

#[rustfmt::skip]
fn scheme(primitive: Primitive, count: usize) -> Scheme {
    use Scheme::*;
    let plus_small: self::Binary<Value> = |to, x, small| ops::PlusSmall { to, x, small }.into();
    let times_small: self::Binary<Value> = |to, x, small| ops::TimesSmall { to, x, small }.into();
    let if_is: self::Comparison<Value> = |when, target, x, value| ops::IfIs { when, target, x, value }.into();
    match primitive {
        Primitive::Car | Primitive::Cdr | Primitive::Path => Path,
        Primitive::Cons => Binary(|to, x, y| ops::Cons { to, x, y }.into()),
        Primitive::Get => Binary(|to, x, y| ops::Get { to, x, y }.into()),
        Primitive::List => Row(|to, first, count| ops::List { to, first, count }.into()),
        Primitive::Rplaca => Changing(|to, x, y| ops::Rplaca { to, x, y }.into()),
        Primitive::Rplacd => Changing(|to, x, y| ops::Rplacd { to, x, y }.into()),

        Primitive::Add1 => WithConstant(1, plus_small),
        Primitive::Sub1 => WithConstant(-1, plus_small),
        Primitive::Minus => WithConstant(-1, times_small),
        Primitive::Plus if count > 2 => Row(|to, first, count| ops::Sum { to, first, count }.into()),
        Primitive::Times if count > 2 => Row(|to, first, count| ops::Product { to, first, count }.into()),
        Primitive::Plus => Arithmetic(|to, x, y| ops::Plus { to, x, y }.into(), plus_small),
        Primitive::Times => Arithmetic(|to, x, y| ops::Times { to, x, y }.into(), times_small),
        Primitive::Difference => Arithmetic(
            |to, x, y| ops::Difference { to, x, y }.into(),
            |to, x, small| ops::PlusSmall { to, x, small: negated(small).expect("it is a literal") }.into(),
        ),
        Primitive::Quotient => Arithmetic(
            |to, x, y| ops::Quotient { to, x, y }.into(),
            |to, x, small| ops::QuotientSmall { to, x, small }.into(),
        ),
        Primitive::Remainder => Arithmetic(
            |to, x, y| ops::Remainder { to, x, y }.into(),
            |to, x, small| ops::RemainderSmall { to, x, small }.into(),
        ),

        Primitive::Atom => Test(|when, target, x| ops::IfAtom { when, target, x }.into()),
        Primitive::Numberp => Test(|when, target, x| ops::IfNumber { when, target, x }.into()),
        Primitive::Zerop => Test(|when, target, x| ops::IfZero { when, target, x }.into()),
        Primitive::Minusp => Test(|when, target, x| ops::IfMinus { when, target, x }.into()),
        Primitive::Member => Comparison(|when, target, x, y| ops::IfMember { when, target, x, y }.into()),
        // A literal must be such that comparing two words decides. 1 is EQUAL to 1.0.
        Primitive::Eq => ComparisonWithLiteral(
            |when, target, x, y| ops::IfEq { when, target, x, y }.into(),
            |value| !value.is_block(), if_is,
        ),
        Primitive::Equal => ComparisonWithLiteral(
            |when, target, x, y| ops::IfEqual { when, target, x, y }.into(),
            Value::is_symbol, if_is,
        ),
        Primitive::Lessp => ComparisonWithLiteral(
            |when, target, x, y| ops::IfLess { when, target, x, y }.into(),
            Value::is_small, |when, target, x, small| ops::IfBelow { when, target, x, small }.into(),
        ),
        Primitive::Greaterp => ComparisonWithLiteral(
            |when, target, x, y| ops::IfLess { when, target, x: y, y: x }.into(),
            Value::is_small, |when, target, x, small| ops::IfAbove { when, target, x, small }.into(),
        ),

        Primitive::Null => Own(|this, step, forms, usage| this.negation(step, forms[0], usage)),
        Primitive::Prog2 => Own(|this, step, forms, usage| this.second_of_two(step, forms, usage)),
        Primitive::Return => Own(|this, step, forms, usage| this.return_from_prog(step, forms[0], usage)),
        Primitive::Map => Own(|this, step, forms, usage| this.start_mapping(StepKind::Map, step, forms, usage)),
        Primitive::Maplist => Own(|this, step, forms, usage| this.start_mapping(StepKind::Maplist, step, forms, usage)),
        Primitive::Mapcon => Own(|this, step, forms, usage| this.start_mapping(StepKind::Mapcon, step, forms, usage)),
        Primitive::Eval => Own(|this, step, forms, usage| this.evaluation(step, forms, usage)),
        Primitive::Apply => Own(|this, step, forms, usage| this.application_to_list(step, forms, usage)),
        Primitive::Select => Own(|this, step, _, usage| this.step(Step { kind: StepKind::Select, ..step }, usage)),
        Primitive::Sassoc => Own(|this, step, forms, usage| this.sassoc(step, forms, usage)),
    }
}

/// `None` unless a value and its negation are both small integers.
fn negated(small: Value) -> Option<Value> {
    Value::ZERO.small_minus(small)
}

/// Whether an arithmetic operation can hold this constant. DIFFERENCE adds its negation, which
/// will not do for 0: -0.0 - 0 is -0.0, but -0.0 + 0 is 0.0.
fn is_arithmetic_literal(value: Value) -> bool {
    value != Value::ZERO && negated(value).is_some()
}

impl Translator<'_> {
    pub fn primitive(
        &mut self,
        primitive: Primitive,
        builtin: &Builtin,
        step: Step,
        forms: &[Value],
        usage: Use,
    ) -> Result<()> {
        let to = self.result_slot(usage);
        let count = forms.len() as u32;
        let op = match scheme(primitive, forms.len()) {
            Scheme::Path => self.path(builtin.name, step, forms[0], to)?,
            Scheme::Binary(op) => self.operands(step, forms).map(|[x, y]| op(to, x, y))?,
            Scheme::Arithmetic(on_slots, on_literal) => {
                match self.operand_and_literal(step, forms, is_arithmetic_literal)? {
                    (x, Second::Slot(y)) => on_slots(to, x, y),
                    (x, Second::Literal(small)) => on_literal(to, x, small),
                }
            }
            Scheme::WithConstant(number, op) => {
                let [x] = self.operands(step, forms)?;
                op(to, x, Value::small(number).expect("it is small"))
            }
            Scheme::Row(op) => self.row(step).map(|()| op(to, step.base, count))?,

            // The rest do not end with one operation that puts its result in `to`.
            Scheme::Changing(op) => {
                return self.as_call(step, forms, usage, |x, y| op(step.base, x, y));
            }
            Scheme::Test(op) => {
                return self.predicate(step, usage, |this, when, target| {
                    this.operands(step, forms).map(|[x]| op(when, target, x))
                });
            }
            Scheme::Comparison(op) => {
                return self.predicate(step, usage, |this, when, target| {
                    this.operands(step, forms).map(|[x, y]| op(when, target, x, y))
                });
            }
            Scheme::ComparisonWithLiteral(on_slots, is_literal, on_literal) => {
                return self.predicate(step, usage, |this, when, target| {
                    Ok(match this.operand_and_literal(step, forms, is_literal)? {
                        (x, Second::Slot(y)) => on_slots(when, target, x, y),
                        (x, Second::Literal(value)) => on_literal(when, target, x, value),
                    })
                });
            }
            Scheme::Own(translate) => return translate(self, step, forms, usage),
        };
        self.emit_above(step.base + count, op);
        self.deliver(to, usage);
        Ok(())
    }

    /// `test` translates one operand or two, and gives the operation that tests them.
    fn predicate(
        &mut self,
        step: Step,
        usage: Use,
        test: impl FnOnce(&mut Self, bool, Target) -> Result<Op>,
    ) -> Result<()> {
        self.truth(usage, |this, when, target| {
            let op = test(this, when, target)?;
            this.emit_above(step.base + 2, op);
            Ok(())
        })
    }

    /// NULL and NOT, which only turn their argument's test round.
    fn negation(&mut self, step: Step, form: Value, usage: Use) -> Result<()> {
        self.truth(usage, |this, when, target| {
            this.awaited(step, |this| this.form(form, Use::Test { when: !when, target }))
        })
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

    /// PROG2.
    fn second_of_two(&mut self, step: Step, forms: &[Value], usage: Use) -> Result<()> {
        self.awaited(step, |this| this.form(forms[0], Use::Nothing))?;
        let step = self.after(step);
        self.awaited(step, |this| this.form(forms[1], usage.for_part()))
    }
}
