//! Arrays (section 4.4 of the manual). An array is the SUBR of its name.

use crate::error::{Code, Result};
use crate::executor::{Machine, arity_error};
use crate::memory::{Kind, Memory, Value};
use smallvec::SmallVec;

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
        error.code = Code::ArrayTooLarge;
        error.note.message = format!("ISPACE has no room for an array of {size} elements");
        error
    })?;
    let extents = m.memory.block_of(Kind::Vector, &extents)?;
    m.memory.set_element(array, 0, extents);
    Ok(array)
}

/// The dimensions of an array; `None` for anything else, or for one that a damaged image held.
pub fn dimensions(memory: &Memory, array: Value) -> Option<SmallVec<[u32; 4]>> {
    let length = memory.is(array, Kind::Array).then(|| memory.block_length(array))?;
    let extents = (length > 0).then(|| memory.element(array, 0))?;
    let rank = memory.is(extents, Kind::Vector).then(|| memory.block_length(extents))?;
    let extent = |axis| u32::try_from(memory.element(extents, axis).as_small()?).ok();
    let extents: SmallVec<_> = (0..rank).map(extent).collect::<Option<_>>()?;
    let size = extents.iter().try_fold(1u32, |size, &extent| size.checked_mul(extent))?;
    (size as usize + 1 == length).then_some(extents)
}

impl Machine {
    /// `(NAME i j)` fetches an element, and `(NAME (QUOTE SET) x i j)` stores one.
    pub(super) fn access_array(&mut self, array: Value, arguments: &[Value]) -> Result<Value> {
        let extents = dimensions(&self.memory, array).expect("an image's arrays are checked");
        let is_store = arguments.first() == Some(&Value::SET);
        let before_subscripts = if is_store { 2 } else { 0 };
        let wanted = before_subscripts + extents.len();
        if arguments.len() != wanted {
            return Err(arity_error("this array", (wanted, wanted), arguments.len()));
        }
        let mut offset = 0;
        for (&subscript, extent) in arguments[before_subscripts..].iter().zip(extents) {
            offset = offset * extent as usize + self.index(subscript, extent as usize)?;
        }
        if is_store {
            self.memory.set_element(array, 1 + offset, arguments[1]);
        }
        Ok(self.memory.element(array, 1 + offset))
    }
}
