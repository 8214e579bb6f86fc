//! Operations on arrays of one or two dimensions. An array is the SUBR of its name, so the
//! translator knows which it is, and how many columns it has.

use super::{Fast, Flow, Operation, require};
use crate::error::Result;
use crate::executor::Machine;
use crate::executor::frame::Slot;
use crate::executor::run::running::Running;
use crate::memory::Value;

/// A subscript. One that is negative becomes too large for any array.
#[inline(always)]
fn subscript(value: Value) -> Option<u64> {
    require(value.is_small())?;
    Some(value.as_count().into())
}

/// The index of an element in row order. The window sees to it that the row is in range.
#[inline(always)]
unsafe fn index(r: &mut Running, row: Slot, column: Slot, columns: u32) -> Option<u64> {
    let row = subscript(r.typed_x(row)?)?;
    let column = subscript(r.typed_y(column)?)?;
    require(column < columns.into())?;
    Some(row * u64::from(columns) + column)
}

operation! {
    /// `(NAME i)`.
    Fetch { to: Slot, array: Value, x: Slot } "{to} := element {x} of the array"
}

impl Operation for Fetch {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let index = subscript(r.typed_x(self.x)?)?;
        let element = r.window().array_element(self.array, index)?;
        r.put(self.to, element)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        let element = m.access_array(self.array, &[m.operand(self.x)])?;
        m.put(self.to, element)
    }
}

operation! {
    /// `(NAME i j)`.
    Fetch2 { to: Slot, array: Value, x: Slot, y: Slot, columns: u32 }
    "{to} := element {x}, {y} of the array"
}

impl Operation for Fetch2 {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let index = index(r, self.x, self.y, self.columns)?;
        let element = r.window().array_element(self.array, index)?;
        r.put(self.to, element)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        let element = m.access_array(self.array, &[m.operand(self.x), m.operand(self.y)])?;
        m.put(self.to, element)
    }
}

operation! {
    /// `(NAME (QUOTE SET) y i)`.
    Store { array: Value, y: Slot, x: Slot } "set element {x} of the array to {y}"
}

impl Operation for Store {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let index = subscript(r.typed_x(self.x)?)?;
        let value = r.y(self.y)?;
        r.window().set_array_element(self.array, index, value)?;
        Some(Flow::Next)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        m.access_array(self.array, &[Value::SET, m.operand(self.y), m.operand(self.x)]).map(drop)
    }
}

operation! {
    /// `(NAME (QUOTE SET) value i j)`.
    Store2 { array: Value, value: Slot, x: Slot, y: Slot, columns: u32 }
    "set element {x}, {y} of the array to {value}"
}

impl Operation for Store2 {
    #[inline(always)]
    unsafe fn fast(&self, r: &mut Running) -> Fast {
        let index = index(r, self.x, self.y, self.columns)?;
        let word = r.word(self.value);
        let value = r.follow(word)?;
        r.window().set_array_element(self.array, index, value)?;
        Some(Flow::Next)
    }

    fn general(self, m: &mut Machine) -> Result<()> {
        let [value, row, column] = [self.value, self.x, self.y].map(|slot| m.operand(slot));
        m.access_array(self.array, &[Value::SET, value, row, column]).map(drop)
    }
}
