//! Reading, printing and punching expressions, and Appendix I's scratch tapes.

use super::properties::symbols;
use crate::error::{Code, Result};
use crate::executor::{Builtin, Machine, subr0, subr1, subr2};
use crate::memory::{Kind, Value};
use crate::printer::{Style, print_name};
use crate::units::{Carriage, Device, Lu};

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr0("READ", "The next expression on the data cards.", |m| m.io.read(&mut m.memory, Lu::READER)),
    subr1("PRINT", "Prints x and ends the line.", |m, x| m.io.print(&m.memory, x).map(|()| x)),
    subr1("PRIN1", "Prints the atom x, and stays on the line.", prin1),
    subr0("TERPRI", "Ends the print line.", |m| m.io.put_text(&m.memory, "\n").map(|()| Value::NIL)),
    subr1("PUNCH", "Punches x on unit 7.", |m, x| m.io.punch(&m.memory, Lu::PUNCH, x, Style::Plain).map(|()| x)),
    subr1("PUNCHDEF", "Punches the definitions of the functions named in x, as doublets.", punchdef),
    subr0("EJECT", "Goes to the top of the next page.", |m| m.io.print_line(&m.memory, Carriage::NewPage, "").map(|()| Value::NIL)),
    subr1("SPACE", "Double-spaces what is printed from now on, unless x is NIL.", space),
    subr2("MPRINT", "Writes y on unit x, so that MREAD gives it back.", |m, lu, x| m.io.punch(&m.memory, unit(m, lu)?, x, Style::Readable).map(|()| x)),
    subr1("MREAD", "The next expression on unit x.", |m, lu| unit(m, lu).and_then(|lu| m.io.read(&mut m.memory, lu))),
    subr1("REWIND", "Rewinds unit x.", rewind),
    subr1("BACKSPACE", "Moves unit x back one record.", |m, lu| position(m, lu, |device| device.backspace().map(drop))),
];

pub fn unit(m: &Machine, number: Value) -> Result<Lu> {
    Lu::new(m.fixed(number)?)
        .ok_or_else(|| m.wrong(Code::BadArgument, number, "a logical unit, which is 0 to 254"))
}

pub fn prin1(m: &mut Machine, atom: Value) -> Result<Value> {
    m.io.put_word(&m.memory, &prin1_text(m, atom)?).map(|()| atom)
}

pub fn prin1_text(m: &Machine, atom: Value) -> Result<String> {
    if atom.is_cell() || m.memory.is(atom, Kind::Vector) {
        return Err(m.wrong(Code::NotAtom, atom, "an atom").help("PRINT prints a list"));
    }
    Ok(print_name(&m.memory, atom))
}

fn space(m: &mut Machine, on: Value) -> Result<Value> {
    m.io.printer.paper.is_double_spaced.set(!on.is_nil());
    Ok(Value::NIL)
}

pub fn rewind(m: &mut Machine, number: Value) -> Result<Value> {
    position(m, number, |device| device.rewind())
}

fn position(
    m: &mut Machine,
    number: Value,
    movement: fn(&mut dyn Device) -> std::io::Result<()>,
) -> Result<Value> {
    let channel = m.io.of_unit(unit(m, number)?)?;
    channel.unit.moving(movement)?;
    channel.forget_card();
    Ok(Value::NIL)
}

fn punchdef(m: &mut Machine, names: Value) -> Result<Value> {
    for name in symbols(m, names)? {
        for indicator in [Value::EXPR, Value::FEXPR] {
            let Some(definition) = m.memory.get(name, indicator)? else { continue };
            let entry = m.memory.uncounted_list(&[name, definition])?;
            let entries = m.memory.uncounted_list(&[entry])?;
            let (function, count) =
                if indicator == Value::EXPR { ("DEFINE", 1) } else { ("DEFLIST", 2) };
            let arguments = m.memory.uncounted_list(&[entries, indicator][..count])?;
            m.io.units.write(Lu::PUNCH, function.as_bytes())?;
            m.io.punch(&m.memory, Lu::PUNCH, arguments, Style::Readable)?;
        }
    }
    Ok(Value::NIL)
}
