//! The inner loop. It does the common case of each operation and nothing else: it never collects,
//! fails or calls out. Whatever it declines, `general` does from the same state.
//!
//! Its unchecked accesses rest on three invariants, which debug builds check:
//!
//! - The translator ends every path with a jump, a return or an error, and aims every jump within
//!   its function.
//! - A frame is entered only once all its slots are known to lie below the stack's limit.
//! - A frame above `published` holds a `Pc` and the distance to its caller in its first two words.

use super::code::Code;
use super::op::{CALLEE, CALLER, Op, Pc, RETURN, Slot, UNPUBLISHED};
use super::sieve::Sieve;
use super::{Machine, mapping};
use crate::memory::{Address, Cursor, Value, Walker, Window};
use std::hint::cold_path;

struct Fast<'a> {
    window: Window<'a>,
    ops: &'a [Op],
    next: *const Op,
    frame: Cursor,
    published: Cursor,
    limit: Cursor,
    base: crate::memory::Base,
    code: &'a Code,
    switch: Address,
    fuel: u32,
}

impl Machine {
    /// Runs until an operation needs the general case, and gives that operation.
    #[inline(never)]
    pub(super) fn run_fast(&mut self) -> Op {
        let base = self.memory.base();
        // SAFETY: the base is this memory's.
        let window = unsafe { self.memory.window(base) };
        let mut fast = Fast {
            ops: &self.code.ops,
            next: self.code.ops.as_ptr().wrapping_add(self.pc.0 as usize),
            frame: base.cursor(self.frame),
            published: base.cursor(self.bindings.published),
            limit: base.cursor(window.stack_limit()),
            base,
            code: &self.code,
            switch: self.bindings.switch,
            fuel: self.meter.fuel,
            window,
        };
        while fast.run_some().is_some() {}
        (self.pc, self.frame, self.meter.fuel) =
            (fast.pc(), fast.base.address(fast.frame), fast.fuel);
        self.code.ops[self.pc.0 as usize - 1]
    }
}

/// Makes a method for each kind of operation. If the next operation is of that kind, the method
/// does it and gives true; `None` declines it, having changed nothing that matters.
macro_rules! operations {
    ($f:ident; $($method:ident: $kind:ident { $($field:ident),* } => $action:expr,)*) => {
        impl Fast<'_> {
            $(#[inline(always)]
            fn $method(&mut self) -> Option<bool> {
                let &Op::$kind { $($field,)* .. } = self.peek() else { return Some(false) };
                self.next = self.next.wrapping_add(1);
                let $f = self;
                $action;
                Some(true)
            })*
        }
    };
}

#[rustfmt::skip]
operations! { f;
    constant: Constant { to, value } => f.put(to, value),
    copy: Move { to, x } => f.put(to, f.value(x)?),
    permanent: Permanent { to, name } => f.put(to, f.window.constant(name)?),
    free: Free { to, name, sieve } => { let home = f.home(name, sieve)?; f.put(to, f.follow(f.word_at(home))?) },
    set: Set { variable, x } => f.assign(f.frame.plus(variable), x)?,
    set_free: SetFree { name, x, sieve } => { let home = f.home(name, sieve)?; f.assign(home, x)? },
    unbind: Unbind { first } => require(f.frame.plus(first) > f.published)?,

    car: Car { to, x } => f.put(to, f.window.car(f.cell(x)?)?),
    cdr: Cdr { to, x } => f.put(to, f.window.cdr(f.cell(x)?)?),
    cons: Cons { to, x, y } => { let cell = f.window.cons(f.value(x)?, f.value(y)?)?; f.put(to, cell) },
    list: List { to, first, count } => { let list = f.make_list(first, count)?; f.put(to, list) },
    sum: Sum { to, first, count } => f.put(to, f.fold(first, count, Value::small_plus)?),
    product: Product { to, first, count } => f.put(to, f.fold(first, count, Value::small_times)?),
    plus: Plus { to, x, y } => f.put(to, f.small(x)?.small_plus(f.small(y)?)?),
    plus_small: PlusSmall { to, x, small } => f.put(to, f.small(x)?.small_plus(small.assume_small())?),
    difference: Difference { to, x, y } => f.put(to, f.small(x)?.small_minus(f.small(y)?)?),
    times: Times { to, x, y } => f.put(to, f.small(x)?.small_times(f.small(y)?)?),
    times_small: TimesSmall { to, x, small } => f.put(to, f.small(x)?.small_times(small.assume_small())?),
    quotient: Quotient { to, x, y } => f.put(to, f.small(x)?.small_quotient(f.small(y)?)?),
    remainder: Remainder { to, x, y } => f.put(to, f.small(x)?.small_remainder(f.small(y)?)?),
    remainder_small: RemainderSmall { to, x, small } => f.put(to, f.small(x)?.small_remainder(small.assume_small())?),

    jump: Jump { target } => f.go_to(target),
    go: Go { target } => { f.fuel = f.fuel.checked_sub(1)?; f.go_to(target) },
    if_is: IfIs { when, target, x, value } => f.branch(f.value(x)? == value, when, target),
    if_atom: IfAtom { when, target, x } => f.branch(f.value(x)?.is_atom(), when, target),
    if_number: IfNumber { when, target, x } => f.branch(not_block(f.value(x)?)?.is_small(), when, target),
    if_zero: IfZero { when, target, x } => f.branch(f.small(x)? == Value::ZERO, when, target),
    if_eq: IfEq { when, target, x, y } => f.branch(not_block(f.value(x)?)? == f.value(y)?, when, target),
    if_equal: IfEqual { when, target, x, y } => f.branch(f.equal(x, y)?, when, target),
    if_less: IfLess { when, target, x, y } => f.branch(f.small(x)?.small_less(f.small(y)?)?, when, target),
    if_below: IfBelow { when, target, x, small } => f.branch(f.small(x)?.small_less(small.assume_small())?, when, target),
    if_above: IfAbove { when, target, x, small } => f.branch(small.assume_small().small_less(f.small(x)?)?, when, target),

    gather: Gather { state, x } => f.add_to_list(state, x)?,
    advance: Advance { state, target } => { f.next_tail(state)?; f.go_to(target) },
    call: Call { base, reach, entry, bound } => f.enter(base.into(), reach.into(), entry, bound)?,
    leave: Return { x } => f.return_with(f.value(x)?)?,
    resolve: Resolve { base } => require(f.word(base + CALLEE).is_cell())?,
}

impl<'a> Fast<'a> {
    /// Does the next operation, and then those that commonly follow its kind. These chains are our
    /// superinstructions: a processor predicts their tests far better than the one indirect jump.
    #[inline(always)]
    fn run_some(&mut self) -> Option<bool> {
        Some(match self.peek() {
            Op::Constant { .. } => self.constant()? && self.use_value()?,
            Op::Move { .. } => self.copy()? && self.finish_arguments()?,
            Op::Permanent { .. } => self.permanent()?,
            Op::Free { .. } => self.free()?,
            Op::Set { .. } => self.set()? && self.go()?,
            Op::SetFree { .. } => self.set_free()?,
            Op::Unbind { .. } => self.unbind()?,
            Op::Car { .. } => self.car()? && (self.test()? || self.finish_arguments()?),
            Op::Cdr { .. } => self.cdr()? && (self.finish_arguments()? || self.set()?),
            Op::Cons { .. } => self.cons()? && self.use_value()?,
            Op::List { .. } => self.list()? && self.leave()?,
            Op::Sum { .. } => self.sum()?,
            Op::Product { .. } => self.product()?,
            Op::Plus { .. } => self.plus()? && self.use_value()?,
            Op::PlusSmall { .. } => {
                self.plus_small()? && (self.finish_arguments()? || self.use_value()?)
            }
            Op::Difference { .. } => self.difference()? && self.use_value()?,
            Op::Times { .. } => self.times()? && self.use_value()?,
            Op::TimesSmall { .. } => self.times_small()? && self.plus()?,
            Op::Quotient { .. } => self.quotient()?,
            Op::Remainder { .. } => self.remainder()? && self.set()?,
            Op::RemainderSmall { .. } => self.remainder_small()? && self.set()?,
            Op::Jump { .. } => self.jump()?,
            Op::Go { .. } => self.go()?,
            Op::IfIs { .. } => self.if_is()? && self.leave()?,
            Op::IfAtom { .. } => self.if_atom()? && self.car()?,
            Op::IfNumber { .. } => self.if_number()?,
            Op::IfZero { .. } => self.if_zero()?,
            Op::IfEq { .. } => self.if_eq()?,
            Op::IfEqual { .. } => self.if_equal()? && self.car()?,
            Op::IfLess { .. } => self.if_less()? && self.leave()?,
            Op::IfBelow { .. } => self.if_below()? && self.leave()?,
            Op::IfAbove { .. } => self.if_above()?,
            Op::Gather { .. } => {
                self.gather()?
                    && self.advance()?
                    && self.if_atom()?
                    && self.copy()?
                    && self.call()?
            }
            Op::Advance { .. } => self.advance()?,
            Op::Call { .. } => self.call_and_test()?,
            Op::Return { .. } => self.leave()?,
            Op::Resolve { .. } => self.resolve()?,
            _ => {
                self.next = self.next.wrapping_add(1);
                return None;
            }
        })
    }

    /// A computed value is mostly returned, or assigned at the end of a loop.
    #[inline(always)]
    fn use_value(&mut self) -> Option<bool> {
        Some(self.leave()? || self.set()? && self.go()? || self.if_equal()?)
    }

    /// The last arguments of a call are mostly variables and their CDRs.
    #[inline(always)]
    fn finish_arguments(&mut self) -> Option<bool> {
        let any = self.copy()? | self.copy()? | self.cdr()?;
        Some(self.call_and_test()? || any)
    }

    /// Nearly every function begins with a test, and many end right after it.
    #[inline(always)]
    fn call_and_test(&mut self) -> Option<bool> {
        let called = self.call()?;
        if called && self.test()? {
            self.leave()?;
        }
        Some(called)
    }

    #[inline(always)]
    fn test(&mut self) -> Option<bool> {
        Some(self.if_is()? || self.if_less()? || self.if_below()?)
    }

    #[inline(always)]
    fn peek(&self) -> &'a Op {
        debug_assert!(self.ops.as_ptr_range().contains(&self.next));
        // SAFETY: the first invariant.
        unsafe { &*self.next }
    }

    #[inline(always)]
    fn pc(&self) -> Pc {
        Pc(((self.next.addr() - self.ops.as_ptr().addr()) / size_of::<Op>()) as u32)
    }

    #[inline(always)]
    fn go_to(&mut self, target: Pc) {
        self.next = self.ops.as_ptr().wrapping_add(target.0 as usize);
    }

    #[inline(always)]
    fn branch(&mut self, outcome: bool, when: bool, target: Pc) {
        if outcome == when {
            self.go_to(target);
            // This keeps it a branch, which is predicted; a conditional move would stall the loop.
            std::hint::black_box(());
        }
    }

    #[inline(always)]
    fn word_at(&self, cursor: Cursor) -> Value {
        // SAFETY: every cursor here is at a slot of a frame (the second invariant) or in a record
        // of the binding stack.
        unsafe { self.window.load(cursor) }
    }

    #[inline(always)]
    fn put_at(&mut self, cursor: Cursor, value: Value) {
        debug_assert!(cursor < self.limit);
        // SAFETY: the second invariant.
        unsafe { self.window.store(cursor, value) }
    }

    #[inline(always)]
    fn word(&self, slot: Slot) -> Value {
        self.word_at(self.frame.plus(slot))
    }

    #[inline(always)]
    fn put(&mut self, slot: Slot, value: Value) {
        self.put_at(self.frame.plus(slot), value);
    }

    /// The value in a slot, even if it is a variable that has moved to the a-list.
    #[inline(always)]
    fn value(&self, slot: Slot) -> Option<Value> {
        self.follow(self.word(slot))
    }

    #[inline(always)]
    fn follow(&self, word: Value) -> Option<Value> {
        let Some(cell) = word.as_moved() else { return Some(word) };
        cold_path();
        self.window.cdr(self.window.car(cell)?)
    }

    /// The value in a slot if it is a small integer, by one test in the usual case.
    #[inline(always)]
    fn small(&self, slot: Slot) -> Option<Value> {
        let mut value = self.word(slot);
        if !value.is_small() {
            cold_path();
            value = self.follow(value)?;
            require(value.is_small())?;
        }
        Some(value)
    }

    #[inline(always)]
    fn cell(&self, slot: Slot) -> Option<Value> {
        let mut value = self.word(slot);
        if !value.is_cell() {
            cold_path();
            value = self.follow(value)?;
            require(value.is_cell())?;
        }
        Some(value)
    }

    /// EQUAL, where one look decides it.
    #[inline(always)]
    fn equal(&self, x: Slot, y: Slot) -> Option<bool> {
        let (x, y) = (self.value(x)?, self.value(y)?);
        require(x == y || !(x.is_block() || y.is_block() || x.is_cell() && y.is_cell()))?;
        Some(x == y)
    }

    /// The slot of a free variable that is published and not hidden by a switch.
    #[inline(always)]
    fn home(&mut self, name: Value, sieve: Sieve) -> Option<Cursor> {
        if Sieve(self.word(UNPUBLISHED)).meets(sieve) {
            // A call adds its caller's names to the sieve without asking whether they are published.
            let caller = self.frame.minus(self.word(CALLER).as_count());
            let scope = self.code.variable(Pc(self.word(RETURN).as_count()))?.scope;
            require(caller.plus(scope) <= self.published)?;
            self.put(UNPUBLISHED, Sieve::EMPTY.0);
        }
        let record = self.window.binding(name)?.some()?;
        require(record < self.switch)?;
        Some(self.base.cursor(Address::new(self.word_at(self.base.cursor(record + 1)).as_count())))
    }

    #[inline(always)]
    fn assign(&mut self, variable: Cursor, x: Slot) -> Option<()> {
        require(self.word_at(variable).as_moved().is_none())?;
        self.put_at(variable, self.value(x)?);
        Some(())
    }

    #[inline(always)]
    fn make_list(&mut self, first: Slot, count: u32) -> Option<Value> {
        require(self.window.has_room_for(count))?;
        let mut list = Value::NIL;
        for slot in (first..first + count).rev() {
            list = self.window.cons(self.word(slot), list)?;
        }
        Some(list)
    }

    #[inline(always)]
    fn fold(
        &self,
        first: Slot,
        count: u32,
        operation: impl Fn(Value, Value) -> Option<Value>,
    ) -> Option<Value> {
        (first + 1..first + count).try_fold(self.word(first), |x, y| operation(x, self.word(y)))
    }

    /// As `mapping::gather`.
    #[inline(always)]
    fn add_to_list(&mut self, state: Slot, x: Slot) -> Option<()> {
        let cell = self.window.cons(self.word(x), Value::NIL)?;
        if self.window.set_private_cdr(self.word(state + mapping::LAST_CELL), cell).is_none() {
            self.put(state + mapping::FIRST_CELL, cell);
        }
        self.put(state + mapping::LAST_CELL, cell);
        Some(())
    }

    /// As `mapping::advance`, except when its landmark is met or is to move.
    #[inline(always)]
    fn next_tail(&mut self, state: Slot) -> Option<()> {
        let (list, passed) = (self.word(state), self.word(state + mapping::PASSED).as_count() + 1);
        require(
            list != self.word(state + mapping::LANDMARK)
                && !Walker::moves_tortoise(passed as usize),
        )?;
        self.put(state, self.window.cdr(list)?);
        self.put(state + mapping::PASSED, Value::count(passed));
        Some(())
    }

    #[inline(always)]
    fn enter(&mut self, base: Slot, reach: Slot, entry: Pc, bound: Sieve) -> Option<()> {
        require(self.frame.plus(reach) <= self.limit)?;
        self.fuel = self.fuel.checked_sub(1)?;
        self.put(base + UNPUBLISHED, Sieve(self.word(UNPUBLISHED)).with(bound).0);
        self.frame = self.frame.plus(base);
        self.put(RETURN, Value::count(self.pc().0));
        self.put(CALLER, Value::count(base));
        self.go_to(entry);
        Some(())
    }

    #[inline(always)]
    fn return_with(&mut self, value: Value) -> Option<()> {
        require(self.frame > self.published)?;
        debug_assert!(self.word(RETURN).is_small());
        self.go_to(Pc(self.word(RETURN).as_count()));
        self.put(RETURN, value);
        self.frame = self.frame.minus(self.word(CALLER).as_count());
        Some(())
    }
}

/// Declines the operation unless the condition holds.
#[inline(always)]
fn require(condition: bool) -> Option<()> {
    if !condition {
        cold_path();
        return None;
    }
    Some(())
}

/// Numbers in blocks can be equal without being the same word.
#[inline(always)]
fn not_block(value: Value) -> Option<Value> {
    require(!value.is_block())?;
    Some(value)
}
