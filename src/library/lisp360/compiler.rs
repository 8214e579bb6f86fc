//! The compiler's functions. A compiled function is its LAMBDA expression, kept under SUBR or
//! FSUBR; the executor has recorded its SPECIAL cells.

use crate::error::{Code, Note, Result};
use crate::executor::{Builtin, Machine, subr1, subr3};
use crate::library::lisp15::properties::{remove, symbols};
use crate::memory::Value;

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr1("COMPILE", "Turns the EXPR or FEXPR of each name in x into a SUBR or FSUBR.", compile),
    subr3("COM1", "Compiles the function x from y as a SUBR or, if y is NIL, from z as an FSUBR.", compile_one).needs(2),
    subr1("OPTIMIZE", "Asked the compiler for better code. Here it changes nothing.", |_, _| Ok(Value::NIL)),
    subr1("BPSUSED", "Asked the compiler to report its use of space. Here it changes nothing.", |_, _| Ok(Value::NIL)),
];

fn compile(m: &mut Machine, names: Value) -> Result<Value> {
    for name in symbols(m, names)? {
        let expr = m.memory.get(name, Value::EXPR)?.unwrap_or(Value::NIL);
        let fexpr = m.memory.get(name, Value::FEXPR)?.unwrap_or(Value::NIL);
        if expr.is_nil() && fexpr.is_nil() {
            let text = m.memory.name(name);
            let warning = Note::new(format!("{text} has no EXPR or FEXPR to compile"));
            m.warn(&warning.at(m.place_in(names, Some(&text))));
        } else {
            compile_one(m, name, expr, fexpr)?;
        }
    }
    Ok(names)
}

fn compile_one(m: &mut Machine, name: Value, expr: Value, fexpr: Value) -> Result<Value> {
    let name = m.symbol(name)?;
    let definition = expr.some().unwrap_or(fexpr);
    if m.memory.car(definition) != Value::LAMBDA {
        return Err(m.wrong(Code::BadArgument, definition, "a LAMBDA expression"));
    }
    m.memory.keep(definition)?;
    m.compile(name, definition)?;
    for indicator in [Value::EXPR, Value::FEXPR, Value::SUBR, Value::FSUBR] {
        remove(m, name, indicator, 1)?;
    }
    let indicator = if expr.is_nil() { Value::FSUBR } else { Value::SUBR };
    m.memory.put(name, indicator, definition).map(|()| name)
}
