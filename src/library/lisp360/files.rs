//! OPEN, CLOSE, RDS and WRS: from a file's name to a logical unit, a device or a file of the volume.

use super::output::LINE_LENGTH;
use super::state::library_state;
use crate::error::{Code, Error, Result};
use crate::executor::{Builtin, Machine, subr1, subr3, word};
use crate::image;
use crate::io::{Channel, Mode};
use crate::library::lisp15;
use crate::memory::Value;
use crate::printer::print_name;
use crate::units::{Descriptor, Lu, Unit, failure};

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

fn is_standard(m: &Machine, name: &str, direction: Mode) -> bool {
    let standard = if direction == Mode::Input { Lu::READER } else { Lu::PRINTER };
    name == "NIL" || unit_named(m, name) == Some(standard)
}

fn direction_name(direction: Mode) -> &'static str {
    if direction == Mode::Input { "INPUT" } else { "OUTPUT" }
}

fn open(m: &mut Machine, file: Value, description: Value, direction: Value) -> Result<Value> {
    let name = file_name(m, file)?;
    let direction = [Mode::Input, Mode::Output]
        .into_iter()
        .find(|&known| m.memory.is_named(direction, direction_name(known)))
        .ok_or_else(|| m.wrong(Code::BadArgument, direction, "INPUT or OUTPUT"))?;
    let is_open = m.io.named(&name).is_some_and(|channel| channel.mode == direction);
    if m.memory.is_named(description, "SYSFILE") {
        close(m, &name)?;
        let image = open_image(m, &name, direction)?;
        library_state(m).sysfiles.insert(name, (image, direction));
    } else if !is_open && !is_standard(m, &name, direction) {
        close(m, &name)?;
        open_text(m, &name, direction)?;
    }
    Ok(file)
}

fn open_image(m: &Machine, name: &str, direction: Mode) -> Result<String> {
    let file = match unit_named(m, name) {
        Some(lu) => m.io.units.assigned_unit(lu)?.name.clone(),
        None => name.to_owned(),
    };
    if file.ends_with(':') {
        return Err(Code::Unit
            .error(format!("{file} is a device, and a SYSFILE must be a file of the volume")));
    }
    check_image_file(m, &file, direction)?;
    Ok(file)
}

/// Fails if the file could not serve as a SYSFILE.
fn check_image_file(m: &Machine, file: &str, direction: Mode) -> Result<()> {
    let volume = &m.io.units.volume;
    match direction {
        Mode::Output => image::check_replaceable(volume, file),
        _ if file == COMPILER => Ok(()),
        _ => {
            let opened = volume.find(file).and_then(|path| volume.open(&path, false));
            opened.map(drop).map_err(|why| failure(file, &why))
        }
    }
}

fn open_text(m: &mut Machine, name: &str, direction: Mode) -> Result<()> {
    let lu = unit_named(m, name);
    if lu == Some(Lu::READER) {
        return Err(
            Code::Unit.error(format!("{name} is the standard input, and cannot be written"))
        );
    }
    let reader = &m.io.reader.unit;
    let unit = match (lu, name) {
        (Some(lu), _) => m.io.units.unit(lu)?.clone(),
        // MTS's names for the terminal. At the console its lines come through the line editor.
        (None, "GUSER" | "SERCOM") if direction == Mode::Input && reader.name == "CON:" => {
            reader.clone()
        }
        (None, "GUSER" | "SERCOM") => open_unit(m, "CON:", direction)?,
        (None, _) => open_unit(m, name, direction)?,
    };
    // The rest of the job writes on these too.
    let is_shared = lu.is_some_and(Lu::is_output);
    if !is_shared {
        unit.moving(|device| device.rewind())?;
    }
    let channel = Channel::new(name, unit, direction).of_cards(m.io.given_columns);
    channel.trims_cards.set(true);
    m.io.open(channel.marked_at_close(!is_shared));
    Ok(())
}

fn open_unit(m: &Machine, name: &str, direction: Mode) -> Result<Unit> {
    let units = &m.io.units;
    let descriptor: Descriptor = name.parse().map_err(|why: String| Code::Unit.error(why))?;
    let writes = direction == Mode::Output;
    if writes && let Ok(Some(path)) = units.volume.locate(&descriptor) {
        units.check_writable_by_name(name, &path, |lu| format!("with --bind {name}={lu}"))?;
    }
    units.open_named(name, &descriptor, writes)
}

fn close(m: &mut Machine, name: &str) -> Result<()> {
    library_state(m).sysfiles.remove(name);
    let Some(channel) = m.io.named(name).cloned() else { return Ok(()) };
    m.io.close(&channel)
}

fn not_open(name: &str, description: &str, direction: Mode) -> Error {
    let direction = direction_name(direction);
    let purpose = if description == "NIL" { "" } else { " as a SYSFILE" };
    Code::Unit
        .error(format!("{name} is not open for {direction}{purpose}"))
        .help(format!("first do OPEN ({name} {description} {direction})"))
}

fn select_input(m: &mut Machine, file: Value) -> Result<Value> {
    let name = file_name(m, file)?;
    library_state(m).selection.input = match m.io.named(&name) {
        Some(input) if input.mode == Mode::Input => Some(input.clone()),
        _ if is_standard(m, &name, Mode::Input) => None,
        _ => return Err(not_open(&name, "NIL", Mode::Input)),
    };
    Ok(file)
}

fn select_output(m: &mut Machine, file: Value) -> Result<Value> {
    let name = file_name(m, file)?;
    library_state(m).selection.output = match m.io.named(&name) {
        Some(output) if output.mode == Mode::Output => Some(output.clone()),
        _ if is_standard(m, &name, Mode::Output) => {
            m.memory.set_root(LINE_LENGTH, Value::NIL);
            None
        }
        _ => return Err(not_open(&name, "NIL", Mode::Output)),
    };
    Ok(file)
}

/// The name on the volume of a SYSFILE that is open in this direction.
pub fn image_file(m: &mut Machine, file: Value, direction: Mode) -> Result<String> {
    let name = file_name(m, file)?;
    match library_state(m).sysfiles.get(&name) {
        Some((file, opened)) if *opened == direction => Ok(file.clone()),
        _ => Err(not_open(&name, "SYSFILE", direction)),
    }
}
