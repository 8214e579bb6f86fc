//! The output functions (Moore's section 26), and the settings that govern them.

use super::fault::{fix, illegal};
use super::field::{CAR_LEVEL, CDR_LEVEL, LINE_LENGTH, RADIX};
use super::file::File;
use super::quick;
use super::read_table::ReadTable;
use super::table::SyntaxTable;
use super::text::{Levels, PrintOptions, spell};
use crate::error::Result;
use crate::executor::{Builtin, Machine, subr1, subr2, subr3, variable};
use crate::io::Margins;
use crate::memory::{Kind, Value};
use crate::units::check_length;

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr2("PRIN1", "Prints x on the file y, with no escapes or quotation marks.", |m, x, y| put(m, x, y, None, Lines::Wrapped)).needs(1).quick(quick::print_character),
    subr3("PRIN2", "(PRIN2 x file table): prints x so that READ gives it back.", |m, x, y, z| put(m, x, y, Some(z), Lines::Wrapped)).needs(1),
    subr2("PRIN3", "PRIN1, with no regard to the line length.", |m, x, y| put(m, x, y, None, Lines::Unbroken)).needs(1),
    subr3("PRIN4", "PRIN2, with no regard to the line length.", |m, x, y, z| put(m, x, y, Some(z), Lines::Unbroken)).needs(1),
    subr3("PRINT", "PRIN2, and then TERPRI.", |m, x, y, z| put(m, x, y, Some(z), Lines::Wrapped).and_then(|_| terpri(m, y)).map(|_| x)).needs(1),
    subr2("SPACES", "Prints x blanks, or one, on the file y.", spaces).needs(0),
    subr1("TERPRI", "Ends the line on the file x.", terpri).needs(0),
    subr1("LINELENGTH", "Sets the length of lines, which is 72 at first, and gives the old one.", |m, x| LINE_LENGTH.exchange(m, x)).needs(0),
    subr2("PRINTLEVEL", "Limits the depth x and the length y of printed lists, and gives the old pair.", print_level).needs(0),
    subr1("RADIX", "Sets the base in which integers are printed, and gives the old one.", radix).needs(0),
    variable(LEVELS_FOR_FILES, "If true, PRINTLEVEL applies to all files, and not only to T."),
];

const LEVELS_FOR_FILES: &str = "PLVLFILEFLG";

pub fn install(m: &mut Machine) -> Result<()> {
    let root_name = m.memory.block(Kind::Vector, 1)?;
    let selector = m.memory.uncounted_list(&[root_name])?;
    m.define_locative(LEVELS_FOR_FILES, selector, 0)
}

#[derive(PartialEq)]
enum Lines {
    Wrapped,
    Unbroken,
}

fn is_radix(radix: i64) -> bool {
    (2..=36).contains(&radix.unsigned_abs())
}

fn put(
    m: &mut Machine,
    value: Value,
    file: Value,
    table: Option<Value>,
    lines: Lines,
) -> Result<Value> {
    let file = File::output(m, file)?;
    let escapes = table.map(|table| ReadTable::of(m, table)).transpose()?;
    let is_limited = value.is_cell()
        && (file.channel().is_none()
            || !m.memory.intern(LEVELS_FOR_FILES).and_then(|flag| m.atom_value(flag))?.is_nil());
    let levels = is_limited.then(|| Levels { car: CAR_LEVEL.get(m), cdr: CDR_LEVEL.get(m) });
    let radix = Some(RADIX.get(m)).filter(|&radix| is_radix(radix)).unwrap_or(RADIX.initial);
    let margins = match usize::try_from(LINE_LENGTH.get(m)) {
        Ok(length) if lines == Lines::Wrapped => Margins::of_width(length),
        _ => Margins::NONE,
    };
    // The collector's message moves the column.
    m.io.announce_collections(&m.memory)?;
    spell(m, value, PrintOptions { radix, escapes, levels }, |m, text, width| {
        // Moore ends the line even if nothing is on it yet.
        if width.is_some_and(|width| margins.is_passed(file.column(m).get(), width)) {
            file.write(m, "\n")?;
        }
        file.write(m, text)
    })?;
    Ok(value)
}

fn spaces(m: &mut Machine, count: Value, file: Value) -> Result<Value> {
    let blanks = if count.is_nil() { 1 } else { fix(m, count)?.max(0) as usize };
    check_length(blanks)
        .map_err(|_| illegal(m, count, "a number of blanks that a line can hold"))?;
    File::output(m, file)?.write(m, &" ".repeat(blanks)).map(|()| Value::NIL)
}

fn terpri(m: &mut Machine, file: Value) -> Result<Value> {
    File::output(m, file)?.write(m, "\n").map(|()| Value::NIL)
}

fn print_level(m: &mut Machine, car: Value, cdr: Value) -> Result<Value> {
    let (car, cdr) = m.memory.split(car).unwrap_or((car, cdr));
    let old = (CAR_LEVEL.exchange(m, car)?, CDR_LEVEL.exchange(m, cdr)?);
    m.memory.cons(old.0, old.1)
}

fn radix(m: &mut Machine, radix: Value) -> Result<Value> {
    if !radix.is_nil() && !is_radix(fix(m, radix)?) {
        return Err(illegal(m, radix, "a radix, which is 2 to 36 or the negative of that"));
    }
    RADIX.exchange(m, radix)
}
