use crate::error::Result;
use crate::executor::{Builtin, Machine, Saved};

pub const FUNCTIONS: &[&[Builtin]] = &[super::data::ROWS];
pub const VARIABLES: &[&[Builtin]] = &[];

pub fn install(_: &mut Machine) -> Result<()> {
    Ok(())
}

pub fn restore(m: &mut Machine, saved: &Saved) -> Result<()> {
    m.restore(saved)
}

pub fn finish(_: &mut Machine) -> Result<()> {
    Ok(())
}
