//! Operations that read, set and bind variables.

use super::{Fast, Flow, Operation, require};
use crate::error::{Code, Result};
use crate::executor::Machine;
use crate::executor::frame::{CALLEE, CALLER, FILTER, Pc, RETURN, Slot};
use crate::executor::run::running::Running;
use crate::executor::threshold::Threshold;
use crate::executor::variables::{NameFilter, RECORD_SLOT, SHORT_SEARCH, Variables};
use crate::memory::{Address, BINDINGS_END, Cursor, Value};

operation! {
    /// A quotation, a number, NIL or truth.
    Constant { to: Slot, value: Value } "{to} := {value}"
}

impl Operation for Constant {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        r.put(self.to, self.value)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        m.put(self.to, self.value)
    }
}

operation! {
    /// Reads one of the function's own variables, or a partial result.
    Move { to: Slot, x: Slot } "{to} := {x}"
}

impl Operation for Move {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let value = r.x(self.x)?;
        r.put(self.to, value)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        m.put(self.to, m.operand(self.x))
    }
}

operation! {
    /// Starts the variables of a PROG at NIL, several at a time. Any slots beyond them are free.
    Clear { first: Slot } "put NIL in four slots from {first} on"
}

impl Clear {
    pub const SLOTS: u32 = 4;
}

impl Operation for Clear {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let first = r.slot(self.first);
        (0..Clear::SLOTS).for_each(|index| r.set_word_at(first.plus(index), Value::NIL));
        Some(Flow::Next)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        self.first.take(Clear::SLOTS).try_for_each(|slot| m.put(slot, Value::NIL))
    }
}

operation! {
    /// Reads a constant that CSET made, from the list that is cached in its atom.
    Apval { to: Slot, name: Value } "{to} := the APVAL of {name}"
}

impl Operation for Apval {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let holder = r.window().holder(self.name)?;
        let value = r.window().car(holder)?;
        r.put(self.to, value)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        Lookup { to: self.to, name: self.name }.general(m)
    }
}

operation! {
    /// Reads any atom as EVAL does. It serves for a library's variable.
    Lookup { to: Slot, name: Value } "{to} := the value of {name}"
}

impl Operation for Lookup {
    fn general(self, m: &mut Machine) -> Result<()> {
        let value = m.atom_value(self.name)?;
        m.put(self.to, value)
    }
}

/// Where the value of a free variable is.
enum Location {
    Slot(Cursor),
    Pair(Value),
    SpecialCell(Value),
}

/// So many callers are looked through for a free variable, before they are published instead.
const NEAREST_CALLERS: Threshold = Threshold { usual: 8, tiny: 1 };

/// What the callers that are not published have to say of a name.
enum InCallers {
    Bound(Cursor),
    /// This frame has switched to another a-list, and no later one binds the name.
    Switched(Cursor),
    /// Its value cell is right.
    NotBound,
}

/// To publish a few short-lived calls would cost more than to look through them.
#[inline(always)]
unsafe fn look_in_callers(r: &mut Running, name: Value, bit: NameFilter) -> Option<InCallers> {
    let published = r.cursor(r.machine.variables.published());
    let mut frame = r.slot(RETURN);
    for _ in 0..r.machine.threshold(NEAREST_CALLERS) {
        let filter = NameFilter::from_word(r.word_at(frame.plus(FILTER.0)));
        if !filter.intersects(bit) {
            return Some(InCallers::NotBound);
        }
        if filter == NameFilter::SWITCHED {
            return Some(InCallers::Switched(frame));
        }
        // A frame whose filter is not empty is not published, and so returns to a `Pc`.
        let pc = Pc(r.word_at(frame.plus(RETURN.0)).as_count());
        frame = frame.minus(r.word_at(frame.plus(CALLER.0)).as_count());
        for variable in r.machine.code.variables_at(pc) {
            if !variable.names.intersects(bit) {
                break;
            }
            if frame.plus(variable.scope.0) <= published {
                return Some(InCallers::NotBound);
            }
            if variable.name == name {
                return Some(InCallers::Bound(frame.plus(variable.slot.0)));
            }
        }
    }
    None
}

/// Finds a free variable, if nothing needs to be published first.
#[inline(always)]
unsafe fn locate(r: &mut Running, name: Value, bit: NameFilter, cell: Value) -> Option<Location> {
    let filter = NameFilter::from_word(r.word(FILTER));
    let in_callers = if !filter.intersects(bit) {
        InCallers::NotBound
    } else if filter == NameFilter::SWITCHED {
        InCallers::Switched(r.slot(RETURN))
    } else {
        r.if_thorough()?;
        require(r.machine.variables.may_look_again())?;
        let in_callers = look_in_callers(r, name, bit)?;
        // A call adds its caller's names to the filter without asking whether they are published.
        // Now that we have asked, this frame need not look again.
        if matches!(in_callers, InCallers::NotBound) && !r.machine.code.has_shared_bits() {
            r.set_word(FILTER, filter.without(bit).to_word());
        }
        in_callers
    };
    let alist = match in_callers {
        InCallers::Bound(slot) => return Some(Location::Slot(slot)),
        InCallers::Switched(frame) => {
            let callee = r.word_at(frame.plus(CALLEE.0));
            r.window().cdr(callee)?
        }
        InCallers::NotBound => {
            let switch = r.machine.variables.switch();
            if let Some(record) = r.window().binding(name)?.some().filter(|&it| it < switch) {
                let record = r.window().binding_word(record);
                let slot = r.word_at(r.cursor(record).plus(RECORD_SLOT));
                return Some(Location::Slot(r.cursor(Address::new(slot.as_count()))));
            }
            if switch == BINDINGS_END {
                Value::NIL
            } else {
                let record = r.window().binding_word(switch);
                r.word_at(r.cursor(record))
            }
        }
    };
    if alist.is_nil() {
        return cell.is_cell().then_some(Location::SpecialCell(cell));
    }
    short_search(r, alist, name).map(Location::Pair)
}

/// A name's pair, if it is near the front of an a-list, as a closure's own variables are.
#[inline(always)]
pub(super) fn short_search(r: &mut Running, mut alist: Value, name: Value) -> Option<Value> {
    let short = r.machine.threshold(SHORT_SEARCH);
    let window = r.window();
    for _ in 0..short {
        let pair = window.car(alist)?;
        if window.car(pair)? == name {
            return Some(pair);
        }
        alist = window.cdr(alist)?;
    }
    None
}

#[inline(always)]
pub(super) unsafe fn free_value(
    r: &mut Running,
    name: Value,
    bit: NameFilter,
    cell: Value,
) -> Option<Value> {
    match locate(r, name, bit, cell)? {
        Location::Slot(slot) => {
            let word = r.word_at(slot);
            r.follow(word)
        }
        Location::Pair(pair) => r.window().cdr(pair),
        Location::SpecialCell(cell) => r.window().car(cell),
    }
}

#[inline(always)]
unsafe fn assign(r: &mut Running, location: Location, value: Value) -> Fast {
    let pair = match location {
        Location::Pair(pair) => pair,
        Location::SpecialCell(cell) => return r.window().set_car(cell, value).map(|()| Flow::Next),
        Location::Slot(slot) => {
            let Some(cell) = r.word_at(slot).as_moved() else {
                r.set_word_at(slot, value);
                return Some(Flow::Next);
            };
            r.if_thorough()?;
            r.window().car(cell)?
        }
    };
    r.window().set_cdr(pair, value)?;
    Some(Flow::Next)
}

operation! {
    /// Reads a variable that this function does not bind. `bit` is the name's, in a filter. `cell`
    /// is its SPECIAL cell, if the function was compiled with one, or else NIL.
    Free { to: Slot, name: Value, bit: NameFilter, cell: Value } "{to} := the free variable {name}"
}

impl Operation for Free {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let value = free_value(r, self.name, self.bit, self.cell)?;
        r.put(self.to, value)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        let value = m.free_value(self.name, self.cell)?;
        m.put(self.to, value)
    }
}

operation! {
    /// SETQ of one of the function's own variables.
    Set { variable: Slot, x: Slot } "set {variable} to {x}"
}

impl Operation for Set {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let value = r.x(self.x)?;
        assign(r, Location::Slot(r.slot(self.variable)), value)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        let value = m.operand(self.x);
        Variables::set_slot_value(&mut m.memory, m.registers.frame + self.variable, value);
        m.end_assignment(value)
    }
}

operation! {
    /// SETQ of any other variable.
    SetFree { name: Value, x: Slot, bit: NameFilter, cell: Value } "set the free variable {name} to {x}"
}

impl Operation for SetFree {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let value = r.x(self.x)?;
        let location = locate(r, self.name, self.bit, self.cell)?;
        assign(r, location, value)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        let value = m.assign_free(self.name, self.cell, m.operand(self.x), Code::SetqUnbound)?;
        m.end_assignment(value)
    }
}

operation! {
    /// SETQ of a library's variable.
    SetLocative { name: Value, x: Slot } "set the library's variable {name} to {x}"
}

impl Operation for SetLocative {
    fn general(self, m: &mut Machine) -> Result<()> {
        m.assign(self.name, m.operand(self.x), Code::SetqUnbound).map(drop)
    }
}

operation! {
    /// Binds a library's variable to the value in a slot, and saves its old value there.
    BindLocative { name: Value, variable: Slot } "save the value of {name}, and bind it to {variable}"
}

impl Operation for BindLocative {
    fn general(self, m: &mut Machine) -> Result<()> {
        let place = m.locative(self.name)?;
        m.variables.save_and_bind(&mut m.memory, place, m.registers.frame + self.variable)
    }
}

operation! {
    /// Ends the scope of a PROG's variables, which have nothing to undo unless they were published.
    Unbind { first: Slot } "unbind the variables from {first} on"
}

impl Operation for Unbind {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        require(r.slot(self.first) > r.cursor(r.machine.variables.barrier()))?;
        Some(Flow::Next)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        m.unbind(m.registers.frame + self.first, m.registers.frame);
        Ok(())
    }
}
