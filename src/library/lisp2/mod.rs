use crate::error::Result;
use crate::executor::{Builtin, Machine};

pub const FUNCTIONS: &[&[Builtin]] = &[super::data::ROWS];
pub const VARIABLES: &[&[Builtin]] = &[];

pub fn install(_: &mut Machine) -> Result<()> {
    Ok(())
}

pub fn finish(_: &mut Machine) -> Result<()> {
    Ok(())
}
