//! OPEN, CLOSE, RDS and WRS: from a file's name to a logical unit, a device or a file of the volume.

use super::input::Input;
use super::open_file::{Direction, File, Output};
use super::output::LINE_LENGTH;
use super::state::{Selection, library_state};
use crate::error::{Code, Error, Result};
use crate::executor::{Builtin, Machine, subr1, subr3, word};
use crate::image;
use crate::library::lisp15;
use crate::memory::Value;
use crate::printer::print_name;
use crate::units::{Access, Descriptor, Lu, Unit, failure};
use std::cell::RefCell;
use std::rc::Rc;

/// The checkpoint that held the compiler. Ours is built in, so no such file is needed.
pub const COMPILER: &str = "COMPILE";

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr3("OPEN", "Opens the file x for z, which is INPUT or OUTPUT. y is SYSFILE if it holds an image.", open),
    subr1("CLOSE", "Closes the file x, if it is open.", |m, x| close(m, &file_name(m, x)?).map(|()| x)),
    subr1("RDS", "Selects the file x for READ, READCH and the doublets that follow.", select_input),
    subr1("WRS", "Selects the file x for PRINT, PRIN1, XTAB and TERPRI.", select_output),
    word("LISPIN", "The standard input: the decks, and then unit 5 if it is assigned."),
    word("LISPOUT", "The standard output: unit 6."),
    word("SYSFILE", "Tells OPEN that a file is for CHKPOINT or RESTORE."),
];

fn file_name(m: &Machine, name: Value) -> Result<String> {
    if name.is_symbol() {
        return Ok(print_name(&m.memory, name));
    }
    let wrong = |_| m.wrong(Code::BadArgument, name, "the name of a file, or a unit from 0 to 254");
    lisp15::io::unit(m, name).map(|lu| lu.to_string()).map_err(wrong)
}

/// The logical unit that a name stands for. The names in capitals are those of OS/360 and MTS.
fn unit_named(m: &Machine, name: &str) -> Option<Lu> {
    m.settings.bound_files.get(name).copied().or_else(|| match name {
        "NIL" => None,
        "LISPIN" | "SCARDS" => Some(Lu::READER),
        "LISPOUT" | "SPRINT" => Some(Lu::PRINTER),
        "SYSPUNCH" | "SPUNCH" => Some(Lu::PUNCH),
        _ => name.parse().ok(),
    })
}

fn is_standard(m: &Machine, name: &str, direction: Direction) -> bool {
    let standard = if direction == Direction::Input { Lu::READER } else { Lu::PRINTER };
    name == "NIL" || unit_named(m, name) == Some(standard)
}

fn open(m: &mut Machine, file: Value, description: Value, direction: Value) -> Result<Value> {
    let name = file_name(m, file)?;
    let direction = [Direction::Input, Direction::Output]
        .into_iter()
        .find(|known| m.memory.is_named(direction, known.name()))
        .ok_or_else(|| m.wrong(Code::BadArgument, direction, "INPUT or OUTPUT"))?;
    let is_image = m.memory.is_named(description, "SYSFILE");
    let is_open = match (library_state(m).files.get(&name), direction) {
        (Some(File::Input(_)), Direction::Input) => true,
        (Some(File::Output { .. }), Direction::Output) => true,
        _ => is_standard(m, &name, direction),
    };
    if is_open && !is_image {
        return Ok(file);
    }
    close(m, &name)?;
    let opened =
        if is_image { open_image(m, &name, direction) } else { open_text(m, &name, direction) };
    let opened = opened?;
    library_state(m).files.insert(name, opened);
    Ok(file)
}

fn open_image(m: &Machine, name: &str, direction: Direction) -> Result<File> {
    let file = match unit_named(m, name) {
        Some(lu) => m.io.units.assigned_unit(lu)?.name.clone(),
        None => name.to_owned(),
    };
    if file.ends_with(':') {
        return Err(Code::Unit
            .error(format!("{file} is a device, and a SYSFILE must be a file of the volume")));
    }
    check_image_file(m, &file, direction)?;
    Ok(File::Image(file, direction))
}

/// Fails if the file could not serve as a SYSFILE.
fn check_image_file(m: &Machine, file: &str, direction: Direction) -> Result<()> {
    let volume = &m.io.units.volume;
    match direction {
        Direction::Output => image::check_replaceable(volume, file),
        Direction::Input if file == COMPILER => Ok(()),
        Direction::Input => {
            let opened = volume.find(file).and_then(|path| volume.open(&path, false));
            opened.map(drop).map_err(|why| failure(file, &why))
        }
    }
}

fn open_text(m: &mut Machine, name: &str, direction: Direction) -> Result<File> {
    let lu = unit_named(m, name);
    if lu == Some(Lu::READER) {
        return Err(
            Code::Unit.error(format!("{name} is the standard input, and cannot be written"))
        );
    }
    let typed = library_state(m).standard_input.borrow().unit.clone();
    let unit = match (lu, name) {
        (Some(lu), _) => m.io.units.unit(lu)?.clone(),
        // MTS's names for the terminal. At the console its lines come through the line editor.
        (None, "GUSER" | "SERCOM") => {
            let is_keyboard = |unit: &Unit| direction == Direction::Input && unit.name == "CON:";
            typed.filter(is_keyboard).map_or_else(|| open_unit(m, "CON:", direction), Ok)?
        }
        (None, _) => open_unit(m, name, direction)?,
    };
    let is_shared = lu.is_some_and(Lu::is_output);
    if !is_shared {
        unit.moving(|device| device.rewind())?;
    }
    Ok(match direction {
        Direction::Input => File::Input(Rc::new(RefCell::new(Input::of_unit(unit)))),
        Direction::Output => {
            File::Output { output: Rc::new(RefCell::new(Output::new(unit))), is_shared }
        }
    })
}

/// A device or a file of the volume, as a unit that has no number.
fn open_unit(m: &Machine, name: &str, direction: Direction) -> Result<Unit> {
    let units = &m.io.units;
    let descriptor: Descriptor = name.parse().map_err(|why: String| Code::Unit.error(why))?;
    let writes = direction == Direction::Output;
    let opened = units.volume.locate(&descriptor).and_then(|path| {
        path.iter().filter(|_| writes).try_for_each(|path| units.check_changeable(path))?;
        let device = units.open(&descriptor, writes)?;
        Ok(Unit { name: name.to_owned(), access: Access::SHARED, device, path })
    });
    opened.map_err(|why| failure(name, &why))
}

fn close(m: &mut Machine, name: &str) -> Result<()> {
    let closed = library_state(m).files.remove(name);
    Selection::current(m).restore(m);
    let Some(File::Output { output, is_shared }) = closed else { return Ok(()) };
    let mut output = output.borrow_mut();
    output.finish_line()?;
    if is_shared { Ok(()) } else { output.unit.write_mark() }
}

/// Closes every file, even if one fails.
pub fn close_all(m: &mut Machine) -> Result<()> {
    let names: Vec<String> = library_state(m).files.keys().cloned().collect();
    names.iter().map(|name| close(m, name)).fold(Ok(()), Result::and)
}

fn not_open(name: &str, description: &str, direction: Direction) -> Error {
    let direction = direction.name();
    let purpose = if description == "NIL" { "" } else { " as a SYSFILE" };
    Code::Unit
        .error(format!("{name} is not open for {direction}{purpose}"))
        .help(format!("first do OPEN ({name} {description} {direction})"))
}

fn select_input(m: &mut Machine, file: Value) -> Result<Value> {
    let name = file_name(m, file)?;
    library_state(m).selection.input = match library_state(m).files.get(&name).cloned() {
        Some(File::Input(input)) => Some(input),
        _ if is_standard(m, &name, Direction::Input) => None,
        _ => return Err(not_open(&name, "NIL", Direction::Input)),
    };
    Ok(file)
}

fn select_output(m: &mut Machine, file: Value) -> Result<Value> {
    let name = file_name(m, file)?;
    library_state(m).selection.output = match library_state(m).files.get(&name).cloned() {
        Some(File::Output { output, .. }) => Some(output),
        _ if is_standard(m, &name, Direction::Output) => {
            m.memory.set_root(LINE_LENGTH, Value::NIL);
            None
        }
        _ => return Err(not_open(&name, "NIL", Direction::Output)),
    };
    Ok(file)
}

/// The name on the volume of a SYSFILE that is open in this direction.
pub fn image_file(m: &mut Machine, file: Value, direction: Direction) -> Result<String> {
    let name = file_name(m, file)?;
    match library_state(m).files.get(&name) {
        Some(File::Image(file, opened)) if *opened == direction => Ok(file.clone()),
        _ => Err(not_open(&name, "SYSFILE", direction)),
    }
}
