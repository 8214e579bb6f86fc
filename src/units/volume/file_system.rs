//! What a volume asks of the place where its files are kept.

use super::locks::Identity;
use std::ffi::{OsStr, OsString};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

/// What a path leads to.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    File {
        bytes: u64,
    },
    Folder,
    /// A pipe, a socket or a device.
    Special,
}

/// The bytes of an open file.
pub trait Contents: Read + Write + Seek {
    fn length(&self) -> io::Result<u64>;
    fn set_length(&mut self, length: u64) -> io::Result<()>;
    fn identity(&self) -> io::Result<Identity>;
}

pub struct Opened {
    pub contents: Box<dyn Contents>,
    pub is_write_protected: bool,
}

/// Paths are relative to the root, and none may lead out of it. Links are followed, except in the
/// last part of the path by `link_target`, `delete` and `rename`.
pub trait FileSystem {
    /// Whether this path of the host's is the root.
    fn is_root(&self, folder: &Path) -> bool;
    fn kind(&self, path: &Path) -> io::Result<Kind>;
    fn link_target(&self, path: &Path) -> Option<PathBuf>;
    fn entries(&self, folder: &Path) -> io::Result<Vec<OsString>>;
    /// The entries that are `name` in some letter case.
    fn spellings(&self, folder: &Path, name: &OsStr) -> io::Result<Vec<OsString>>;
    fn open(&self, path: &Path, create: bool) -> io::Result<Opened>;
    /// Makes a new file that is no more widely readable than `old`, if that exists.
    fn create_draft(&self, draft: &Path, old: &Path) -> io::Result<Opened>;
    /// Makes a draft fit to take the place of `old`, which exists.
    fn finish_draft(&self, draft: &Path, old: &Path) -> io::Result<()>;
    /// Deletes the drafts that a process has left in a folder by being killed.
    fn remove_abandoned_drafts(&self, _folder: &Path) {}
    /// Makes a file that has no name, and is held in memory.
    fn create_temporary(&self) -> Opened;
    fn delete(&self, path: &Path) -> io::Result<()>;
    fn rename(&self, old: &Path, new: &Path) -> io::Result<()>;
}

/// The host takes no empty path.
pub fn or_here(path: &Path) -> &Path {
    if path.as_os_str().is_empty() { Path::new(".") } else { path }
}
