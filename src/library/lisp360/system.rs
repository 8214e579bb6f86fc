//! Checkpoints, and what a program may ask of the system that runs it.

use super::files::{COMPILER, image_file};
use crate::error::{Code, Result};
use crate::executor::{Builtin, Machine, subr0, subr1};
use crate::image::{self, Image};
use crate::io::Mode;
use crate::memory::Value;

const EXITS_ON_ERROR: &str = "exits on error";

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    subr1("CHKPOINT", "Saves the memory as an image, in the SYSFILE x.", checkpoint),
    subr1("RESTORE", "Replaces the memory by the image in the SYSFILE x.", restore),
    subr0("BATCH", "True unless a person types the input.", batch),
    subr1("EXITERR", "Unless x is NIL, makes an error that is not caught end a batch job.", exit_on_error),
    subr0("MTS", "Went back to the Michigan Terminal System. Here it ends the job.", |_| Err(Code::Logout.error("the program called MTS"))),
    subr1("PRBUFFER", "Listed the cards as they were read. Here `--list-source` does.", |_, _| Ok(Value::NIL)),
    subr0("OVON", "Made overflow of 32 bits an error. Here overflow of 64 bits always is.", |_| Ok(Value::NIL)),
    subr0("OVOFF", "Undid OVON.", |_| Ok(Value::NIL)),
];

fn checkpoint(m: &mut Machine, name: Value) -> Result<Value> {
    let file = image_file(m, name, Mode::Output)?;
    image::check_replaceable(&m.io.units.volume, &file)?;
    image::save(m, &file, None).map(|()| name)
}

fn restore(m: &mut Machine, name: Value) -> Result<Value> {
    let file = image_file(m, name, Mode::Input)?;
    let volume = &m.io.units.volume;
    let is_image = || {
        let bytes = volume.find(&file).and_then(|path| volume.read(&path));
        bytes.is_ok_and(|bytes| bytes.starts_with(image::MAGIC))
    };
    if file == COMPILER && !is_image() {
        return Ok(name);
    }
    let image = Image::read(volume, &file)?;
    if image.library.as_deref() != Some(m.library.name) {
        return Err(Code::Unit
            .error(format!("{file} is an image, but it was not saved under `--with lisp360`"))
            .help(format!("start from it with `--image {file}`")));
    }
    image.load(m).map(|_| name)
}

fn batch(m: &mut Machine) -> Result<Value> {
    Ok(m.truth_of(!m.io.reader.is_typed()))
}

fn exit_on_error(m: &mut Machine, on: Value) -> Result<Value> {
    m.memory.set_root(EXITS_ON_ERROR, m.truth_of(!on.is_nil()));
    Ok(Value::NIL)
}

pub fn exits_on_error(m: &Machine) -> bool {
    !m.memory.root(EXITS_ON_ERROR).is_nil()
}
