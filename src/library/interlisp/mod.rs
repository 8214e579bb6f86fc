use crate::error::Result;
use crate::executor::{Builtin, Machine};

pub const PARTS: &[&[Builtin]] = &[];

pub fn install(_: &mut Machine) -> Result<()> {
    Ok(())
}

pub fn resume(_: &mut Machine) -> Result<()> {
    Ok(())
}

pub fn finish(_: &mut Machine) -> Result<()> {
    Ok(())
}
