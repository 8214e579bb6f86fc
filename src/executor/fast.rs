//! The inner loop. It does the common case of each operation and nothing else: it never collects,
//! fails or calls out. Whatever it declines, `general` does from the same state.
//!
//! Its unchecked accesses rest on three invariants, which debug builds check:
//!
//! - The translator ends every path with a `Return`, and aims every jump within its function.
//! - A frame is entered only once all its slots are known to lie below the stack's limit.
//! - A frame above `published` holds a `Pc` and the distance to its caller in its first two words.

use super::Machine;
use super::code::{CALLEE, CALLER, Op, Pc, RETURN, Slot};
use crate::memory::{Address, Value, Window};

struct Fast<'a> {
    window: Window<'a>,
    ops: &'a [Op],
    pc: usize,
    frame: usize,
    published: usize,
    switch: Address,
    fuel: u32,
}

impl Machine {
    /// Runs until an operation needs the general case, and gives that operation.
    #[inline(never)]
    pub(super) fn run_fast(&mut self) -> Op {
        let mut fast = Fast {
            window: self.memory.window(),
            ops: &self.code.ops,
            pc: self.pc.0 as usize,
            frame: self.frame.number() as usize,
            published: self.bindings.published.number() as usize,
            switch: self.bindings.switch,
            fuel: self.meter.fuel,
        };
        loop {
            debug_assert!(fast.pc < fast.ops.len());
            // SAFETY: the first invariant.
            let op = unsafe { fast.ops.get_unchecked(fast.pc) };
            fast.pc += 1;
            if fast.execute(op).is_none() {
                (self.pc, self.frame, self.meter.fuel) =
                    (Pc(fast.pc as u32), Address::new(fast.frame as u32), fast.fuel);
                return *op;
            }
        }
    }
}

impl Fast<'_> {
    /// `None` declines the operation, having changed nothing that matters.
    #[inline(always)]
    fn execute(&mut self, op: &Op) -> Option<()> {
        match *op {
            Op::Constant { to, value } => self.put(to, value),
            Op::Move { to, x } => self.put(to, self.value(x)?),
            Op::Permanent { to, name } => self.put(to, self.window.constant(name)?),
            Op::Free { to, name } => self.put(to, self.free(name)?),
            Op::Set { variable, x } => self
                .word(variable)
                .as_moved()
                .is_none()
                .then_some(self.value(x)?)
                .map(|value| self.put(variable, value))?,
            Op::Unbind { first } => (self.frame + first as usize > self.published).then_some(())?,

            Op::Car { to, x } => self.put(
                to,
                self.window.car(self.word(x)).or_else(|| self.window.car(self.value(x)?))?,
            ),
            Op::Cdr { to, x } => self.put(
                to,
                self.window.cdr(self.word(x)).or_else(|| self.window.cdr(self.value(x)?))?,
            ),
            Op::Cons { to, x, y } => {
                self.window.cons(self.value(x)?, self.value(y)?).map(|cell| self.put(to, cell))?
            }
            Op::List { to, first, count } => {
                self.list(first, count).map(|list| self.put(to, list))?
            }
            Op::Plus { to, x, y } => self.put(to, self.binary(x, y, Value::small_plus)?),
            Op::PlusSmall { to, x, small } => self.put(to, self.unary(x, |x| x.small_plus(small))?),
            Op::Difference { to, x, y } => self.put(to, self.binary(x, y, Value::small_minus)?),
            Op::Times { to, x, y } => self.put(to, self.binary(x, y, Value::small_times)?),
            Op::Quotient { to, x, y } => self.put(to, self.binary(x, y, Value::small_quotient)?),
            Op::Remainder { to, x, y } => self.put(to, self.binary(x, y, Value::small_remainder)?),

            Op::Jump { target } => self.jump_if(true, target),
            Op::Go { target } => {
                self.fuel = self.fuel.checked_sub(1)?;
                self.jump_if(true, target);
            }
            Op::IfIs { when, target, x, value } => {
                self.jump_if((self.value(x)? == value) == when, target)
            }
            Op::IfAtom { when, target, x } => {
                self.jump_if(self.value(x)?.is_atom() == when, target)
            }
            Op::IfNumber { when, target, x } => {
                self.jump_if(not_block(self.value(x)?)?.is_small() == when, target)
            }
            Op::IfZero { when, target, x } => {
                self.jump_if((self.unary(x, Value::as_small)? == 0) == when, target)
            }
            Op::IfEq { when, target, x, y } => {
                self.jump_if((not_block(self.value(x)?)? == self.value(y)?) == when, target)
            }
            Op::IfEqual { when, target, x, y } => {
                self.jump_if(equal(self.value(x)?, self.value(y)?)? == when, target)
            }
            Op::IfLess { when, target, x, y } => {
                self.jump_if(self.binary(x, y, Value::small_less)? == when, target)
            }
            Op::IfBelow { when, target, x, small } => {
                self.jump_if(self.unary(x, |x| x.small_less(small))? == when, target)
            }
            Op::IfAbove { when, target, x, small } => {
                self.jump_if(self.unary(x, |x| small.small_less(x))? == when, target)
            }

            Op::Call { base, entry, reach } => self.call(base, entry, reach)?,
            Op::Return { x } => self.return_with(self.value(x)?)?,
            Op::Resolve { base, .. } => self.word(base + CALLEE).is_cell().then_some(())?,
            _ => return None,
        }
        Some(())
    }

    #[inline(always)]
    fn word(&self, slot: Slot) -> Value {
        // SAFETY: the second invariant.
        unsafe { self.window.load(self.frame, slot) }
    }

    #[inline(always)]
    fn put(&mut self, slot: Slot, value: Value) {
        // SAFETY: the second invariant.
        unsafe { self.window.store(self.frame, slot, value) }
    }

    /// The value in a slot, even if it is a variable that has moved to the a-list.
    #[inline(always)]
    fn value(&self, slot: Slot) -> Option<Value> {
        self.follow(self.word(slot))
    }

    #[inline(always)]
    fn follow(&self, word: Value) -> Option<Value> {
        let Some(cell) = word.as_moved() else { return Some(word) };
        std::hint::cold_path();
        self.window.cdr(self.window.car(cell)?)
    }

    /// A moved variable is no small integer, so the usual case needs only the one test.
    #[inline(always)]
    fn unary<T>(&self, x: Slot, operation: impl Fn(Value) -> Option<T>) -> Option<T> {
        operation(self.word(x)).or_else(|| {
            std::hint::cold_path();
            operation(self.value(x)?)
        })
    }

    #[inline(always)]
    fn binary<T>(
        &self,
        x: Slot,
        y: Slot,
        operation: impl Fn(Value, Value) -> Option<T>,
    ) -> Option<T> {
        operation(self.word(x), self.word(y)).or_else(|| {
            std::hint::cold_path();
            operation(self.value(x)?, self.value(y)?)
        })
    }

    #[inline(always)]
    fn jump_if(&mut self, condition: bool, target: Pc) {
        if condition {
            self.pc = target.0 as usize;
        } else {
            // A branch is predicted, where a conditional move would stall the next dispatch.
            std::hint::cold_path();
        }
    }

    /// A free variable that is published and not hidden by a switch.
    #[inline(always)]
    fn free(&self, name: Value) -> Option<Value> {
        let record = self
            .window
            .binding(name)?
            .some()
            .filter(|&record| record < self.switch && self.frame <= self.published)?;
        // SAFETY: a value cell holds the address of a record, whose second word is that of a slot.
        self.follow(unsafe {
            self.window.load(self.window.load(record.number() as usize, 1).as_count() as usize, 0)
        })
    }

    #[inline(always)]
    fn list(&mut self, first: Slot, count: u32) -> Option<Value> {
        self.window.has_room_for(count).then_some(())?;
        (first..first + count)
            .try_rfold(Value::NIL, |rest, slot| self.window.cons(self.word(slot), rest))
    }

    #[inline(always)]
    fn call(&mut self, base: Slot, entry: Pc, reach: Slot) -> Option<()> {
        (self.frame + reach as usize <= self.window.stack_limit()).then_some(())?;
        self.fuel = self.fuel.checked_sub(1)?;
        self.frame += base as usize;
        self.put(RETURN, Value::count(self.pc as u32));
        self.put(CALLER, Value::count(base));
        self.pc = entry.0 as usize;
        Some(())
    }

    #[inline(always)]
    fn return_with(&mut self, value: Value) -> Option<()> {
        (self.frame > self.published).then_some(())?;
        debug_assert!(self.word(RETURN).is_small());
        self.pc = self.word(RETURN).as_count() as usize;
        self.put(RETURN, value);
        self.frame -= self.word(CALLER).as_count() as usize;
        Some(())
    }
}

/// Numbers in blocks can be equal without being the same word.
#[inline(always)]
fn not_block(value: Value) -> Option<Value> {
    (!value.is_block()).then_some(value)
}

#[inline(always)]
fn equal(x: Value, y: Value) -> Option<bool> {
    let is_plain = |value: Value| value.is_small() || value.is_symbol();
    ((is_plain(x) && !y.is_block()) || x == y || x.is_symbol() || y.is_symbol()).then_some(x == y)
}
