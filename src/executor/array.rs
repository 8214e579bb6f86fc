//! Arrays (section 4.4 of the manual). An array is the SUBR of its name.

use super::{Machine, arity_error};
use crate::error::{Code, Result};
use crate::memory::{Kind, Value};

/// An array of NILs. Its first element is a vector of its dimensions.
pub fn make_array(m: &mut Machine, dimensions: &[Value]) -> Result<Value> {
    let mut size = 1usize;
    let mut extents = Vec::new();
    for &dimension in dimensions {
        let extent = usize::try_from(m.fixed(dimension)?).ok().filter(|&extent| extent > 0);
        let extent = extent.ok_or_else(|| {
            m.wrong(Code::BadArgument, dimension, "a dimension, which is at least 1")
        })?;
        size = size.saturating_mul(extent);
        extents.push(Value::count(extent as u32));
    }
    let array = m.memory.block(Kind::Array, size.saturating_add(1)).map_err(|mut error| {
        (error.code, error.note.message) =
            (Code::ArrayTooLarge, format!("ISPACE has no room for an array of {size} elements"));
        error
    })?;
    let extents = m.memory.block_of(Kind::Vector, &extents)?;
    m.memory.set_element(array, 0, extents);
    Ok(array)
}

impl Machine {
    /// `(NAME i j)` fetches an element, and `(NAME (QUOTE SET) x i j)` stores one.
    pub(super) fn access_array(&mut self, array: Value) -> Result<Value> {
        let (extents, count) = (self.memory.element(array, 0), self.argument_count());
        let rank = self.memory.block_length(extents);
        let first = if count > 0 && self.argument(0) == Value::SET { 2 } else { 0 };
        if count != first + rank {
            return Err(arity_error("this array", (first + rank, first + rank), count));
        }
        let mut offset = 0;
        for axis in 0..rank {
            let extent = self.memory.element(extents, axis).as_count() as usize;
            offset = offset * extent + self.index(self.argument(first + axis), extent)?;
        }
        if first > 0 {
            self.memory.set_element(array, 1 + offset, self.argument(1));
        }
        Ok(self.memory.element(array, 1 + offset))
    }
}
