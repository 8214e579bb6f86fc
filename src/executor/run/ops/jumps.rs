//! Jumps, and the tests that are not of numbers. COND, AND and OR are made of these.

use super::{Fast, Flow, LONGEST_SEARCH, Operation, Target, require};
use crate::error::{Code, Error, Result};
use crate::executor::frame::Slot;
use crate::executor::run::running::Running;
use crate::executor::{Machine, Primitive};
use crate::memory::Value;
use crate::memory::equal::equal_if_small;

/// Ends a test.
#[inline(always)]
pub(super) fn branch(outcome: bool, when: bool, target: Target) -> Fast {
    Some(if outcome == when { Flow::Jump(target.0) } else { Flow::Next })
}

operation! {
    /// A jump forward, within a form.
    Jump { target: Target } "go to {target}"
}

impl Operation for Jump {
    #[inline(always)]
    unsafe fn fast(&self, _: &mut Running) -> Fast {
        Some(Flow::Jump(self.target.0))
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        m.registers.pc = self.target.0;
        Ok(())
    }
}

operation! {
    /// A GO backward, which makes a loop.
    Go { target: Target } "count a step, and go to {target}"
}

impl Operation for Go {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        r.machine.control.meter.try_step()?;
        Some(Flow::Jump(self.target.0))
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        Enter {}.general(m)?;
        Jump { target: self.target }.general(m)
    }
}

operation! {
    /// A GO forward. It is a step, but the cons counter is not charged for it.
    GoForward { target: Target } "count a step, and go to {target}"
}

impl Operation for GoForward {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let flow = Go { target: self.target }.fast(r)?;
        r.machine.control.meter.uncharge();
        Some(flow)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        m.count_step()?;
        Jump { target: self.target }.general(m)
    }
}

operation! {
    /// A GO whose label is computed, or is in no PROG of this function.
    GoTo { x: Slot } "go to the label {x} of the latest PROG"
}

impl Operation for GoTo {
    fn general(self, m: &mut Machine) -> Result<()> {
        m.go_to_label(m.operand(self.x))
    }
}

operation! {
    /// EQ to a symbol or a small integer that the program wrote. With NIL, it tests for truth.
    IfIs { when: bool, target: Target, x: Slot, value: Value }
    "go to {target} {when} {x} is {value}"
}

impl Operation for IfIs {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        branch(r.x(self.x)? == self.value, self.when, self.target)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        m.test(self.when, self.target, Primitive::Eq, &[m.operand(self.x), self.value])
    }
}

operation! {
    /// ATOM.
    IfAtom { when: bool, target: Target, x: Slot } "go to {target} {when} {x} is an atom"
}

impl Operation for IfAtom {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        branch(r.x(self.x)?.is_atom(), self.when, self.target)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        m.test(self.when, self.target, Primitive::Atom, &[m.operand(self.x)])
    }
}

operation! {
    /// EQ.
    IfEq { when: bool, target: Target, x: Slot, y: Slot } "go to {target} {when} {x} is EQ to {y}"
}

impl Operation for IfEq {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let x = r.x(self.x)?;
        let y = r.y(self.y)?;
        // Two large integers can be EQ without being the same word.
        require(!x.is_block() || !y.is_block())?;
        branch(x == y, self.when, self.target)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        m.test(self.when, self.target, Primitive::Eq, &[m.operand(self.x), m.operand(self.y)])
    }
}

/// The first try is for where one look at the two words decides it.
#[inline(always)]
fn is_equal(r: &mut Running, x: Value, y: Value) -> Option<bool> {
    if x == y || !x.may_equal(y) {
        return Some(x == y);
    }
    r.if_thorough()?;
    equal_if_small(&r.machine.memory, x, y)
}

operation! {
    /// EQUAL.
    IfEqual { when: bool, target: Target, x: Slot, y: Slot }
    "go to {target} {when} {x} is EQUAL to {y}"
}

impl Operation for IfEqual {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let x = r.x(self.x)?;
        let y = r.y(self.y)?;
        branch(is_equal(r, x, y)?, self.when, self.target)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        m.test(self.when, self.target, Primitive::Equal, &[m.operand(self.x), m.operand(self.y)])
    }
}

operation! {
    /// MEMBER.
    IfMember { when: bool, target: Target, x: Slot, y: Slot }
    "go to {target} {when} {x} is a MEMBER of {y}"
}

/// Whether an element of a list passes a test. Declines if the test does, or if the list is long.
#[inline(always)]
fn any_element(
    r: &mut Running,
    mut list: Value,
    test: impl Fn(&mut Running, Value) -> Option<bool>,
) -> Option<bool> {
    for _ in 0..r.machine.threshold(LONGEST_SEARCH) {
        let Some(element) = r.window().car(list) else { return Some(false) };
        if test(r, element)? {
            return Some(true);
        }
        list = r.window().cdr(list)?;
    }
    None
}

impl Operation for IfMember {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let x = r.x(self.x)?;
        let list = r.y(self.y)?;
        let found = if x.is_cell() || x.is_block() {
            any_element(
                r,
                list,
                #[inline(always)]
                |r, element| is_equal(r, x, element),
            )?
        } else {
            // The common case, in a shorter loop: only a block, such as 1.0 for 1, needs a look inside.
            any_element(
                r,
                list,
                #[inline(always)]
                |r, element| {
                    if element.is_block() { is_equal(r, x, element) } else { Some(element == x) }
                },
            )?
        };
        branch(found, self.when, self.target)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        m.test(self.when, self.target, Primitive::Member, &[m.operand(self.x), m.operand(self.y)])
    }
}

operation! {
    /// Begins the body of a LAMBDA expression that is translated in place. It counts as a call.
    Enter {} "count a step"
}

impl Operation for Enter {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        r.machine.control.meter.try_step()?;
        Some(Flow::Next)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        m.count_step()?;
        m.control.meter.charge();
        Ok(())
    }
}

operation! {
    /// The end of a COND whose last test may fail.
    Unsatisfied {} "error A 3: no clause is true"
}

impl Operation for Unsatisfied {
    fn general(self, _: &mut Machine) -> Result<()> {
        Err(no_true_clause())
    }
}

pub fn no_true_clause() -> Error {
    let error = Code::Unsatisfied.error("no clause of this COND is true");
    error.help("end it with a clause (T ...)\nto have it give NIL, run with --later")
}
