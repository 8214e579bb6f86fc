//! What the name of a file stands for, and how that is opened.

use crate::error::{Code, Result};
use crate::io::{Channel, Mode};
use crate::units::{Descriptor, Lu, Null, TextFile, Unit, Units, failure, share};
use std::io;
use std::path::{Path, PathBuf};

pub enum Medium {
    Disc(PathBuf),
    /// A device, with its file if it is a tape.
    Device(Descriptor, Option<PathBuf>),
    Unit(Lu),
}

impl Medium {
    pub fn named(units: &Units, name: &str) -> io::Result<Medium> {
        if let Some(lu) = Medium::unit_named(name) {
            return Ok(Medium::Unit(lu));
        }
        let descriptor: Descriptor = name.parse().map_err(io::Error::other)?;
        Ok(match units.volume.locate(&descriptor)? {
            Some(path) if !Units::is_tape(&path) => Medium::Disc(path),
            path => Medium::Device(descriptor, path),
        })
    }

    /// `LU7:` is whatever is assigned to unit 7.
    pub fn unit_named(name: &str) -> Option<Lu> {
        name.to_uppercase().strip_prefix("LU")?.strip_suffix(':')?.parse().ok()
    }

    pub fn path(&self) -> Option<&Path> {
        match self {
            Medium::Disc(path) | Medium::Device(_, Some(path)) => Some(path),
            _ => None,
        }
    }

    pub fn exists(&self, units: &Units) -> bool {
        match self {
            Medium::Unit(lu) => units.is_assigned(*lu),
            _ => self.path().is_none_or(|path| units.volume.exists(path)),
        }
    }

    /// A disc file that `is_new` begins empty.
    pub fn open(&self, units: &Units, name: &str, mode: Mode, is_new: bool) -> Result<Channel> {
        let full_name = name.to_uppercase();
        let writes = mode != Mode::Input;
        if writes && let Some(path) = self.path() {
            units.check_writable_by_name(name, path, |lu| format!("whose name is LU{lu}:"))?;
        }
        match self {
            Medium::Disc(path) => {
                let text =
                    open_text(units, path, writes, is_new).map_err(|why| failure(name, &why))?;
                let unit = Unit::unnumbered(name, share(Null), Some(path.clone()));
                Ok(Channel::new(&full_name, unit, mode).of_bytes(text))
            }
            _ if matches!(mode, Mode::Both | Mode::Append) => Err(Code::Unit.error(format!(
                "{name} is a device, which can be opened only for INPUT or for OUTPUT"
            ))),
            Medium::Device(descriptor, tape) => {
                let unit = units.open_named(name, descriptor, writes)?;
                if tape.is_some() {
                    unit.moving(|device| device.rewind())?;
                }
                Ok(Channel::new(&full_name, unit, mode).marked_at_close(tape.is_some()))
            }
            Medium::Unit(lu) => Ok(Channel::new(&full_name, units.unit(*lu)?.clone(), mode)),
        }
    }
}

fn open_text(units: &Units, path: &Path, writes: bool, is_new: bool) -> io::Result<TextFile> {
    let mut file = units.volume.open(path, writes)?;
    if !writes {
        return TextFile::open(&file.handle);
    }
    if is_new {
        file.truncate(0)?;
    }
    TextFile::open_to_write(file)
}
