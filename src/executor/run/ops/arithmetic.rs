//! Operations on numbers. The first try takes small integers, and the thorough one floats and
//! large integers. Logical words and every error are left to the built-in functions.

use super::jumps::branch;
use super::{Fast, Operation, Target, require};
use crate::error::Result;
use crate::executor::frame::Slot;
use crate::executor::run::running::Running;
use crate::executor::{Machine, Primitive};
use crate::memory::{Number, Value};

/// How a function of two numbers is computed for each sort. `None` is an overflow.
struct Arithmetic {
    small: fn(Value, Value) -> Option<Value>,
    fixed: fn(i64, i64) -> Option<i64>,
    float: fn(f64, f64) -> f64,
    primitive: Primitive,
}

const PLUS: Arithmetic = Arithmetic {
    small: Value::small_plus,
    fixed: i64::checked_add,
    // The built-in begins its sum with 0, so the sum is never -0.0.
    float: |x, y| 0.0 + x + y,
    primitive: Primitive::Plus,
};
const DIFFERENCE: Arithmetic = Arithmetic {
    small: Value::small_minus,
    fixed: i64::checked_sub,
    float: |x, y| x - y,
    primitive: Primitive::Difference,
};
const TIMES: Arithmetic = Arithmetic {
    small: Value::small_times,
    fixed: i64::checked_mul,
    float: |x, y| x * y,
    primitive: Primitive::Times,
};
const QUOTIENT: Arithmetic = Arithmetic {
    small: Value::small_quotient,
    fixed: i64::checked_div,
    float: |x, y| x / y,
    primitive: Primitive::Quotient,
};
const REMAINDER: Arithmetic = Arithmetic {
    small: Value::small_remainder,
    fixed: i64::checked_rem,
    // The residue of floats is left to the built-in.
    float: |_, _| f64::NAN,
    primitive: Primitive::Remainder,
};

/// An integer or a float.
#[inline(always)]
fn number(r: &mut Running, value: Value) -> Option<Number> {
    let window = r.window();
    window.float(value).map(Number::Float).or_else(|| window.integer(value).map(Number::Fixed))
}

impl Arithmetic {
    #[inline(always)]
    fn of_numbers(&self, x: Number, y: Number) -> Option<Number> {
        if let (Number::Fixed(x), Number::Fixed(y)) = (x, y) {
            return (self.fixed)(x, y).map(Number::Fixed);
        }
        let result = (self.float)(x.float(), y.float());
        result.is_finite().then_some(Number::Float(result))
    }

    #[inline(always)]
    unsafe fn of_two(&self, r: &mut Running, to: Slot, x: Value, y: Value) -> Fast {
        if let Some(result) = (self.small)(x, y) {
            return r.put(to, result);
        }
        r.if_thorough()?;
        let result = self.of_numbers(number(r, x)?, number(r, y)?)?;
        let result = r.window().number(result)?;
        r.put(to, result)
    }

    #[inline(always)]
    unsafe fn of_row(&self, r: &mut Running, to: Slot, first: Slot, count: u32) -> Fast {
        let rest = || (first + 1).take(count - 1);
        let first = r.word(first);
        if let Some(result) = rest().try_fold(first, |x, slot| (self.small)(x, r.word(slot))) {
            return r.put(to, result);
        }
        r.if_thorough()?;
        let mut result = number(r, first)?;
        for slot in rest() {
            let next = r.word(slot);
            result = self.of_numbers(result, number(r, next)?)?;
        }
        let result = r.window().number(result)?;
        r.put(to, result)
    }
}

macro_rules! of_two_slots {
    ($name:ident $words:literal $arithmetic:ident) => {
        operation! {
            /// Arithmetic on two slots.
            $name { to: Slot, x: Slot, y: Slot } $words
        }

        impl Operation for $name {
            #[inline(always)]
            unsafe fn fast(&self, r: &mut Running) -> Fast {
                let x = r.typed_x(self.x)?;
                let y = r.typed_y(self.y)?;
                $arithmetic.of_two(r, self.to, x, y)
            }

            fn general(self, m: &mut Machine) -> Result<()> {
                m.compute(self.to, $arithmetic.primitive, &[m.operand(self.x), m.operand(self.y)])
            }
        }
    };
}

of_two_slots!(Plus "{to} := {x} + {y}" PLUS);
of_two_slots!(Difference "{to} := {x} - {y}" DIFFERENCE);
of_two_slots!(Times "{to} := {x} * {y}" TIMES);
of_two_slots!(Quotient "{to} := {x} / {y}" QUOTIENT);
of_two_slots!(Remainder "{to} := the remainder of {x} / {y}" REMAINDER);

macro_rules! with_a_constant {
    ($name:ident $words:literal $arithmetic:ident) => {
        operation! {
            /// Arithmetic on a slot and a small integer that the program wrote.
            $name { to: Slot, x: Slot, small: Value } $words
        }

        impl Operation for $name {
            #[inline(always)]
            unsafe fn fast(&self, r: &mut Running) -> Fast {
                let x = r.typed_x(self.x)?;
                $arithmetic.of_two(r, self.to, x, self.small.assume_small())
            }

            fn general(self, m: &mut Machine) -> Result<()> {
                m.compute(self.to, $arithmetic.primitive, &[m.operand(self.x), self.small])
            }
        }
    };
}

with_a_constant!(PlusSmall "{to} := {x} + {small}" PLUS);
with_a_constant!(TimesSmall "{to} := {x} * {small}" TIMES);
with_a_constant!(QuotientSmall "{to} := {x} / {small}" QUOTIENT);
with_a_constant!(RemainderSmall "{to} := the remainder of {x} / {small}" REMAINDER);

macro_rules! of_a_row {
    ($name:ident $words:literal $arithmetic:ident) => {
        operation! {
            /// PLUS or TIMES of three or more values, which lie side by side.
            $name { to: Slot, first: Slot, count: u32 } $words
        }

        impl Operation for $name {
            #[inline(always)]
            unsafe fn fast(&self, r: &mut Running) -> Fast {
                $arithmetic.of_row(r, self.to, self.first, self.count)
            }

            fn general(self, m: &mut Machine) -> Result<()> {
                m.compute_row(self.to, $arithmetic.primitive, self.first, self.count)
            }
        }
    };
}

of_a_row!(Sum "{to} := the sum of the {count} slots from {first} on" PLUS);
of_a_row!(Product "{to} := the product of the {count} slots from {first} on" TIMES);

#[inline(always)]
fn is_less(r: &mut Running, x: Value, y: Value) -> Option<bool> {
    if let Some(is_less) = x.small_less(y) {
        return Some(is_less);
    }
    r.if_thorough()?;
    Some(match (number(r, x)?, number(r, y)?) {
        (Number::Fixed(x), Number::Fixed(y)) => x < y,
        (x, y) => x.float() < y.float(),
    })
}

operation! {
    /// LESSP, and GREATERP with its operands exchanged.
    IfLess { when: bool, target: Target, x: Slot, y: Slot } "go to {target} {when} {x} < {y}"
}

impl Operation for IfLess {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let x = r.typed_x(self.x)?;
        let y = r.typed_y(self.y)?;
        branch(is_less(r, x, y)?, self.when, self.target)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        m.test(self.when, self.target, Primitive::Lessp, &[m.operand(self.x), m.operand(self.y)])
    }
}

operation! {
    /// LESSP than a small integer that the program wrote.
    IfBelow { when: bool, target: Target, x: Slot, small: Value }
    "go to {target} {when} {x} < {small}"
}

impl Operation for IfBelow {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let x = r.typed_x(self.x)?;
        branch(is_less(r, x, self.small.assume_small())?, self.when, self.target)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        m.test(self.when, self.target, Primitive::Lessp, &[m.operand(self.x), self.small])
    }
}

operation! {
    /// GREATERP than a small integer that the program wrote.
    IfAbove { when: bool, target: Target, x: Slot, small: Value }
    "go to {target} {when} {x} > {small}"
}

impl Operation for IfAbove {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let x = r.typed_x(self.x)?;
        branch(is_less(r, self.small.assume_small(), x)?, self.when, self.target)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        m.test(self.when, self.target, Primitive::Greaterp, &[m.operand(self.x), self.small])
    }
}

/// Declares a test of one number. A float has a tolerance and a signed zero, so the fast case is
/// only for small integers.
macro_rules! sign_test {
    ($name:ident $words:literal $primitive:ident $holds:expr) => {
        operation! {
            /// ZEROP or MINUSP.
            $name { when: bool, target: Target, x: Slot } $words
        }

        impl Operation for $name {
            #[inline(always)]
            unsafe fn fast(&self, r: &mut Running) -> Fast {
                let x = r.typed_x(self.x)?;
                require(x.is_small())?;
                branch($holds(x), self.when, self.target)
            }

            fn general(self, m: &mut Machine) -> Result<()> {
                m.test(self.when, self.target, Primitive::$primitive, &[m.operand(self.x)])
            }
        }
    };
}

sign_test!(IfZero "go to {target} {when} {x} is zero" Zerop |x| x == Value::ZERO);
sign_test!(IfMinus "go to {target} {when} {x} is negative" Minusp |x: Value| x.small_less(Value::ZERO) == Some(true));

operation! {
    /// NUMBERP.
    IfNumber { when: bool, target: Target, x: Slot } "go to {target} {when} {x} is a number"
}

impl Operation for IfNumber {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let x = r.x(self.x)?;
        if x.is_block() {
            r.if_thorough()?;
            number(r, x)?;
        }
        branch(x.is_small() || x.is_block(), self.when, self.target)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        m.test(self.when, self.target, Primitive::Numberp, &[m.operand(self.x)])
    }
}
