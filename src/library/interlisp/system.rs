//! Saving, resuming and leaving the system (Moore's section 29).

use super::buffer::{LINE_BUFFER, SYSTEM_BUFFER};
use super::fault::{LATEST_ERROR, general_error};
use super::files::{Recognition, full_name, idle_path, medium, not_found};
use super::medium::Medium;
use super::open_files::primary_root;
use crate::error::{Code, Note, Result};
use crate::executor::{Builtin, Machine, subr0, subr1};
use crate::image::{self, Computation, Image};
use crate::io::Mode;
use crate::memory::Value;
use crate::units::{Unit, Units};

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr0("USERNAME", "The user's name, as a string.", user_name),
    subr1("SYSOUT", "Saves the memory and the running computation in the file x, and gives its full name.", save),
    subr1("SYSIN", "Goes back to what SYSOUT saved in the file x, so that it returns again, with (x).", restore),
    subr0("LOGOUT", "Ends the job.", |_| Err(Code::Logout.error("the program called LOGOUT"))),
    subr0("ERRORN", "The list of the number and the culprit of the latest numbered error, or NIL.", |m| Ok(m.memory.root(LATEST_ERROR))),
];

const ANONYMOUS: &str = "USER";

fn user_name(m: &mut Machine) -> Result<Value> {
    let name = ["USER", "LOGNAME", "USERNAME"].iter().find_map(|name| std::env::var(name).ok());
    let name = name.filter(|name| !name.is_empty() && !m.settings.fixed_clock);
    m.memory.string(name.as_deref().unwrap_or(ANONYMOUS))
}

/// What goes with this job's terminal and open files, and so into no image.
pub const JOB_ROOTS: [&str; 4] =
    [LINE_BUFFER.0, SYSTEM_BUFFER.0, primary_root(Mode::Input), primary_root(Mode::Output)];

/// Saves or loads an image, and leaves the `JOB_ROOTS` out of it.
fn without_job_roots<T>(
    m: &mut Machine,
    transfer: impl FnOnce(&mut Machine) -> Result<T>,
) -> Result<T> {
    let values = JOB_ROOTS.map(|root| m.memory.root(root));
    for value in values {
        m.memory.keep(value)?;
    }
    JOB_ROOTS.iter().for_each(|root| m.memory.set_root(root, Value::NIL));
    let outcome = transfer(m);
    JOB_ROOTS.iter().zip(values).for_each(|(root, value)| m.memory.set_root(root, value));
    outcome
}

/// The tape of the logical unit that a name such as `LU3:` stands for; `None` for a file or a tape
/// that is called by its own name. No other device can hold an image.
fn mounted_tape(m: &mut Machine, name: Value) -> Result<Option<Unit>> {
    let unit = match medium(m, name)? {
        Medium::Unit(lu) => Some(m.io.units.assigned_unit(lu)?.clone()),
        medium if medium.path().is_some() => return Ok(None),
        _ => None,
    };
    if unit.as_ref().and_then(|unit| unit.path.as_deref()).is_some_and(Units::is_tape) {
        return Ok(unit);
    }
    let error = general_error(m, "Not a disc file or a tape", name);
    Err(error.help("give a name such as WORK.SAV or MAG1:"))
}

fn save(m: &mut Machine, name: Value) -> Result<Value> {
    let tape = mounted_tape(m, name)?;
    let file = m.memory.name(name);
    if tape.is_none() {
        idle_path(m, name)?;
        image::check_replaceable(&m.io.units.volume, &file)?;
    }
    let full_name = full_name(m, name, Recognition::New)?;
    let computation = m.capture()?.ok_or_else(|| {
        general_error(m, "No SYSOUT under a read macro, or while PLVLFILEFLG is bound", name)
    })?;
    without_job_roots(m, |m| match &tape {
        Some(tape) => image::save_on(m, tape, Some(computation)),
        None => image::save(m, &file, Some(computation)),
    })?;
    Ok(full_name)
}

fn restore(m: &mut Machine, name: Value) -> Result<Value> {
    let full_name =
        full_name(m, name, Recognition::Old)?.some().ok_or_else(|| not_found(m, name))?;
    if m.is_called_back() {
        return Err(general_error(m, "No SYSIN under a read macro", name));
    }
    let tape = mounted_tape(m, name)?;
    let file = m.memory.name(name);
    let value = m.memory.list(&[full_name])?;
    let image = match &tape {
        Some(tape) => Image::read_from(tape)?,
        None => Image::read(&m.io.units.volume, &file)?,
    };
    let computation = without_job_roots(m, |m| image.load(m))?;
    m.resume_library()?;
    match computation {
        Computation::Resumable(computation) => return m.reinstate(computation, value),
        Computation::Foreign => m.warn(&Note::new(format!(
            "{file} was written by another release, so its SYSOUT cannot return again; all its objects are loaded"
        ))),
        Computation::None => {}
    }
    Ok(value)
}
