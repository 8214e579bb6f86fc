//! What the name of a file stands for.

use crate::units::{Descriptor, Lu, Units};
use std::io;
use std::path::{Path, PathBuf};

pub enum Medium {
    Disc(PathBuf),
    /// A device, with its file if it is a tape.
    Device(Descriptor, Option<PathBuf>),
    /// `LU7:` is whatever is assigned to unit 7.
    Unit(Lu),
}

impl Medium {
    pub fn named(units: &Units, name: &str) -> io::Result<Medium> {
        let lu = name
            .to_uppercase()
            .strip_prefix("LU")
            .and_then(|rest| rest.strip_suffix(':')?.parse().ok());
        if let Some(lu) = lu {
            return Ok(Medium::Unit(lu));
        }
        let descriptor: Descriptor = name.parse().map_err(io::Error::other)?;
        Ok(match units.volume.locate(&descriptor)? {
            Some(path) if !Units::is_tape(&path) => Medium::Disc(path),
            path => Medium::Device(descriptor, path),
        })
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
}
