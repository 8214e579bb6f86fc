//! LISPIT and LISPOT: the variables, and the streams that they have at first.

use super::system::{FIRST_LISPOT, describe, end_lines};
use super::{lines, stacked};
use crate::error::{Code, Result};
use crate::executor::Machine;
use crate::memory::{Kind, Value};

/// A fluid variable, under whose name the system keeps the stream that it has at first.
struct Console {
    variable: &'static str,
    function: &'static str,
    states: &'static [(&'static str, &'static str)],
}

const LISPIT: Console = Console {
    variable: "LISPIT",
    function: "LISPITIN",
    states: &[("DEVICE", "CONSOLE"), ("MODE", "I"), ("QUAL", "V")],
};
const LISPOT: Console = Console {
    variable: FIRST_LISPOT,
    function: "LISPOTOUT",
    states: &[("DEVICE", "CONSOLE"), ("MODE", "O")],
};

impl Console {
    /// Makes a pair the stream as it is before its first use.
    fn reset(&self, m: &mut Machine, stream: Value) -> Result<()> {
        let mut pairs = Vec::new();
        for (property, value) in self.states {
            let property = m.memory.intern(property)?;
            let value = m.memory.intern(value)?;
            pairs.push(m.memory.cons(property, value)?);
        }
        let states = m.memory.list(&pairs)?;
        let description = describe(m, self.function, Value::NIL, [0; 3], states, None)?;
        m.memory.set_car(stream, stream);
        m.memory.set_cdr(stream, description);
        Ok(())
    }

    /// The argument, or the variable's value if that is left out.
    fn unless(&self, m: &mut Machine, argument: Value) -> Result<Value> {
        let Value::NIL = argument else { return Ok(argument) };
        let variable = m.memory.intern(self.variable)?;
        let stream = m.atom_value(variable)?;
        m.memory.keep(stream)
    }
}

pub fn install(m: &mut Machine) -> Result<()> {
    let values = m.memory.block(Kind::Vector, 2)?;
    let selector = m.memory.list(&[values])?;
    for (index, console) in [LISPIT, LISPOT].iter().enumerate() {
        let stream = m.memory.list(&[Value::NIL])?;
        console.reset(m, stream)?;
        m.memory.set_root(console.variable, stream);
        m.memory.set_element(values, index, stream);
        m.define_locative(console.variable, selector, index)?;
    }
    Ok(())
}

/// An image may be saved next, and the job that loads it has another reader.
pub fn finish(m: &mut Machine) -> Result<()> {
    let ended = end_lines(m);
    stacked::finish(m);
    lines::warn_of_stale_files(m);
    ended.and(LISPIT.reset(m, m.memory.root(LISPIT.variable)))
}

pub fn or_lispit(m: &mut Machine, stream: Value) -> Result<Value> {
    LISPIT.unless(m, stream)
}

pub fn or_lispot(m: &mut Machine, stream: Value) -> Result<Value> {
    LISPOT.unless(m, stream)
}

/// Fails if an image has not kept the console's streams.
pub fn check_roots(m: &Machine) -> Result<()> {
    match [LISPIT, LISPOT].iter().find(|console| !m.memory.root(console.variable).is_cell()) {
        Some(console) => {
            Err(Code::Unit.error(format!("the image's {} is damaged", console.variable)))
        }
        None => Ok(()),
    }
}
