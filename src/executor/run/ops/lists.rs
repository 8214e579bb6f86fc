//! Operations on list structure.

use super::{Fast, Flow, LONGEST_SEARCH, Operation, Target, require};
use crate::error::Result;
use crate::executor::frame::Slot;
use crate::executor::run::mapping;
use crate::executor::run::running::Running;
use crate::executor::{Body, Machine, Next, Primitive};
use crate::memory::{Value, Walker};

/// CAR or CDR. An atom has them too, unless the job is strict.
#[inline(always)]
fn part(r: &mut Running, which: Primitive, value: Value) -> Option<Value> {
    let is_car = which == Primitive::Car;
    if value.is_cell() {
        return if is_car { r.window().car(value) } else { r.window().cdr(value) };
    }
    r.if_thorough()?;
    if value.is_nil() && r.machine.is_later() {
        return Some(Value::NIL);
    }
    require(!r.machine.settings.strict)?;
    Some(if is_car {
        Value::ATOM_MARKER
    } else {
        r.window().properties(value).unwrap_or(Value::NIL)
    })
}

/// Declares an operation that takes these parts of `x`, one after the other.
macro_rules! path {
    ($name:ident $words:literal $($which:ident)*) => {
        operation! {
            /// CAR, CDR or two of them. A longer composition is several operations.
            $name { to: Slot, x: Slot } $words
        }

        impl Operation for $name {
            #[inline(always)]
            unsafe fn fast(&self, r: &mut Running) -> Fast {
                let value = r.typed_x(self.x)?;
                $(let value = part(r, Primitive::$which, value)?;)*
                r.put(self.to, value)
            }

            fn general(self, m: &mut Machine) -> Result<()> {
                let value = m.operand(self.x);
                $(let value = m.call_primitive(Primitive::$which, &[value])?;)*
                m.put(self.to, value)
            }
        }
    };
}

path!(Car "{to} := CAR of {x}" Car);
path!(Cdr "{to} := CDR of {x}" Cdr);
path!(Caar "{to} := CAAR of {x}" Car Car);
path!(Cadr "{to} := CADR of {x}" Cdr Car);
path!(Cdar "{to} := CDAR of {x}" Car Cdr);
path!(Cddr "{to} := CDDR of {x}" Cdr Cdr);

operation! {
    /// CONS. The fast case declines when the hole that the manager is giving out is used up.
    Cons { to: Slot, x: Slot, y: Slot } "{to} := CONS of {x} and {y}"
}

impl Operation for Cons {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let car = r.x(self.x)?;
        let cdr = r.y(self.y)?;
        let cell = r.window().cons(car, cdr)?;
        r.put(self.to, cell)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        m.compute(self.to, Primitive::Cons, &[m.operand(self.x), m.operand(self.y)])
    }
}

operation! {
    /// LIST, of values that lie side by side.
    List { to: Slot, first: Slot, count: u32 } "{to} := LIST of the {count} slots from {first} on"
}

impl Operation for List {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        require(r.window().has_room_for(self.count))?;
        let mut list = Value::NIL;
        for slot in self.first.take(self.count).rev() {
            let element = r.word(slot);
            list = r.window().cons(element, list)?;
        }
        r.put(self.to, list)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        m.compute_row(self.to, Primitive::List, self.first, self.count)
    }
}

operation! {
    /// GET.
    Get { to: Slot, x: Slot, y: Slot } "{to} := the property of {x} under {y}"
}

impl Operation for Get {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let holder = r.x(self.x)?;
        let indicator = r.y(self.y)?;
        let longest = r.machine.threshold(LONGEST_SEARCH);
        let window = r.window();
        let mut list = window.properties(holder).unwrap_or(holder);
        for _ in 0..longest {
            let Some(item) = window.car(list) else { return r.put(self.to, Value::NIL) };
            list = window.cdr(list)?;
            if item == indicator {
                let value = window.car(list)?;
                return r.put(self.to, value);
            }
        }
        None
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        m.compute(self.to, Primitive::Get, &[m.operand(self.x), m.operand(self.y)])
    }
}

/// Declares RPLACA or RPLACD. The fast case declines if the word is watched.
macro_rules! replacement {
    ($name:ident $words:literal $set:ident) => {
        operation! {
            /// Changes a half of the cell `x`. It may have to become a call, at `to`.
            $name { to: Slot, x: Slot, y: Slot } $words
        }

        impl Operation for $name {
            #[inline(always)]
            unsafe fn fast(&self, r: &mut Running) -> Fast {
                let cell = r.typed_x(self.x)?;
                let value = r.y(self.y)?;
                r.window().$set(cell, value)?;
                r.put(self.to, cell)
            }

            fn general(self, m: &mut Machine) -> Result<()> {
                m.call_destructive(m.builtins.primitive(Primitive::$name), self.to, self.x, self.y)
            }
        }
    };
}

replacement!(Rplaca "{to} := {x}, with {y} as its new CAR" set_car);
replacement!(Rplacd "{to} := {x}, with {y} as its new CDR" set_cdr);

operation! {
    /// The search of SASSOC. If it fails, the operations that follow call SASSOC's function.
    Assoc { found: Slot, x: Slot, y: Slot, target: Target }
    "if {x} has a pair on {y}, {found} := that pair, and go to {target}"
}

impl Operation for Assoc {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let key = r.x(self.x)?;
        let mut alist = r.y(self.y)?;
        require(!key.is_block())?;
        let longest = r.machine.threshold(LONGEST_SEARCH);
        let window = r.window();
        for _ in 0..longest {
            let Some(pair) = window.car(alist) else { return Some(Flow::Next) };
            if window.car(pair) == Some(key) {
                r.set_word(self.found, pair);
                return Some(Flow::Jump(self.target.0));
            }
            alist = window.cdr(alist)?;
        }
        None
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        let Some(pair) = m.memory.assoc(m.operand(self.x), m.operand(self.y))? else {
            return Ok(());
        };
        m.registers.pc = self.target.0;
        m.put(self.found, pair)
    }
}

operation! {
    /// Adds a value to the list that MAPLIST is making. Its `mapping` state begins at `state`.
    Gather { state: Slot, x: Slot } "add {x} to the list being made"
}

impl Operation for Gather {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let element = r.x(self.x)?;
        let last = r.word(self.state + mapping::LAST_CELL);
        let cell = r.window().cons(element, Value::NIL)?;
        if r.window().set_private_cdr(last, cell).is_none() {
            r.set_word(self.state + mapping::FIRST_CELL, cell);
        }
        r.set_word(self.state + mapping::LAST_CELL, cell);
        Some(Flow::Next)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        m.with_state(self.state, |m, state| mapping::gather(m, state, m.operand(self.x)))
    }
}

operation! {
    /// Ends a turn of the loop of MAP or MAPLIST.
    Advance { state: Slot, target: Target } "{state} := its CDR, and go to {target}"
}

impl Operation for Advance {
    /// As `mapping::advance`, except when the test for a circular list has work to do.
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let list = r.word(self.state);
        let passed = r.word(self.state + mapping::PASSED).as_count() + 1;
        require(list != r.word(self.state + mapping::TORTOISE))?;
        require(!Walker::moves_tortoise(passed as usize))?;
        let rest = r.window().cdr(list)?;
        r.set_word(self.state, rest);
        r.set_word(self.state + mapping::PASSED, Value::count(passed));
        Some(Flow::Jump(self.target.0))
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        m.with_state(self.state, |m, state| mapping::advance(m, state))?;
        m.registers.pc = self.target.0;
        Ok(())
    }
}

operation! {
    /// Ends MAPCON. Its routine, finding the list at an end, joins the values that were gathered.
    Join { state: Slot } "{state} := the gathered lists, joined by NCONC"
}

impl Operation for Join {
    fn general(self, m: &mut Machine) -> Result<()> {
        let Body::Routine(mapcon) = m.builtins.primitive(Primitive::Mapcon).body else {
            unreachable!("MAPCON is a routine")
        };
        match m.with_state(self.state, |m, state| mapcon(m, state, None))? {
            Next::Done(joined) => m.put_after_change(self.state, joined),
            _ => unreachable!("the loop ends only at an atom"),
        }
    }
}
