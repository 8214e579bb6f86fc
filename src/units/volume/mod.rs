//! The volume: the one folder whose files a job can reach.

mod descriptor;
mod file;
mod file_system;
mod host_folder;
mod locks;
mod node;
mod overlay;
mod replace;
mod revisions;
mod spellings;

pub use descriptor::Descriptor;
pub use file::{Handle, HostFile};
pub use locks::{Identity, Lock, host_identity};
pub use overlay::{Change, Overlay};
pub use replace::{Draft, check_host_file, is_host_stream, replace_host_file};
pub use revisions::Revision;

use super::Encoding;
use file_system::{FileSystem, Kind};
use host_folder::HostFolder;
use locks::{Locks, Mode};
use std::cell::{Cell, RefCell};
use std::ffi::OsString;
use std::io::{self, ErrorKind, Read};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

/// Every path here is relative to the root, and none leads out of it.
#[derive(Clone)]
pub struct Volume {
    files: Rc<dyn FileSystem>,
    locks: Rc<Locks>,
    /// `None` while no task is running.
    revisions: Rc<RefCell<Option<revisions::Revisions>>>,
    given_encoding: Rc<Cell<Option<Encoding>>>,
    /// The folder in which a name without `VOL:` is sought.
    current: PathBuf,
}

fn not_ordinary() -> io::Error {
    io::Error::new(ErrorKind::InvalidInput, "it is not an ordinary file")
}

impl Volume {
    pub fn mount(folder: &Path) -> io::Result<Volume> {
        Ok(Volume::of(Rc::new(HostFolder::open_at(folder)?)))
    }

    pub fn mount_overlay(overlay: Rc<Overlay>) -> Volume {
        Volume::of(overlay)
    }

    fn of(files: Rc<dyn FileSystem>) -> Volume {
        Volume {
            files,
            locks: Rc::default(),
            revisions: Rc::default(),
            given_encoding: Rc::default(),
            current: PathBuf::new(),
        }
    }

    /// The same volume, with another folder for names that give none.
    pub fn with_default(&self, name: &str) -> io::Result<Volume> {
        let current = self.descend(PathBuf::new(), name.trim_end_matches(':'))?;
        if self.files.kind(&current)? != Kind::Folder {
            return Err(io::Error::new(ErrorKind::NotADirectory, "it is not a folder"));
        }
        Ok(Volume { current, ..self.clone() })
    }

    /// The encoding that the user has named for files that are not UTF-8.
    pub fn given_encoding(&self) -> Option<Encoding> {
        self.given_encoding.get()
    }

    /// It holds also for files that are open, until they are first read.
    pub fn give_encoding(&self, encoding: Option<Encoding>) {
        self.given_encoding.set(encoding);
    }

    /// The path of the file that a descriptor names; `None` for a device that has no file.
    pub fn locate(&self, descriptor: &Descriptor) -> io::Result<Option<PathBuf>> {
        match descriptor {
            Descriptor::File(name) => self.find(name).map(Some),
            Descriptor::Tape(drive) => {
                self.descend(PathBuf::new(), &format!("MAG{drive}.tap")).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// The path of the file of this name in any letter case, or else the path at which to create it.
    pub fn find(&self, name: &str) -> io::Result<PathBuf> {
        if let Some(within) = self.within_root(Path::new(name)) {
            return self.descend(PathBuf::new(), within);
        }
        match name.split_once(':') {
            Some((folder, file)) => self.descend(self.descend(PathBuf::new(), folder)?, file),
            None => self.descend(self.current.clone(), name),
        }
    }

    /// What follows the volume's own folder in an absolute path.
    fn within_root<'a>(&self, path: &'a Path) -> Option<&'a str> {
        let mut folders = path.ancestors().filter(|folder| folder.is_absolute());
        path.strip_prefix(folders.find(|folder| self.files.is_root(folder))?).ok()?.to_str()
    }

    fn descend(&self, mut path: PathBuf, name: &str) -> io::Result<PathBuf> {
        let leads_out = || {
            io::Error::new(ErrorKind::PermissionDenied, "the name leads out of the job's volume")
        };
        for component in Path::new(name).components() {
            match component {
                Component::Normal(part) => path.push(self.spelling(&path, part.into())?),
                Component::CurDir => {}
                _ => return Err(leads_out()),
            }
        }
        // A link that leads out is refused with an error that no host gave.
        match self.files.kind(&path) {
            Err(why)
                if why.kind() == ErrorKind::PermissionDenied && why.raw_os_error().is_none() =>
            {
                Err(leads_out())
            }
            _ => Ok(path),
        }
    }

    /// How a name is spelt in a folder.
    fn spelling(&self, folder: &Path, name: OsString) -> io::Result<OsString> {
        let mut found = self.files.spellings(folder, &name).unwrap_or_default();
        found.sort();
        match &found[..] {
            [] => Ok(name),
            [only] => Ok(only.clone()),
            [one, other, ..] => {
                let why = format!(
                    "the name could mean {} or {}; rename one of them",
                    one.display(),
                    other.display()
                );
                Err(io::Error::new(ErrorKind::InvalidInput, why))
            }
        }
    }

    /// The files of the current folder, in order, with their sizes in bytes.
    pub fn files(&self) -> io::Result<Vec<(String, u64)>> {
        let mut names = self.files.entries(&self.current)?;
        names.sort();
        let sized = |name: OsString| {
            Some((name.to_string_lossy().into_owned(), self.size(&self.current.join(&name))?))
        };
        Ok(names.into_iter().filter_map(sized).collect())
    }

    /// The bytes in an ordinary file, if there is one.
    pub fn size(&self, path: &Path) -> Option<u64> {
        match self.files.kind(&self.latest_version(path)) {
            Ok(Kind::File { bytes }) => Some(bytes),
            _ => None,
        }
    }

    pub fn exists(&self, path: &Path) -> bool {
        self.size(path).is_some()
    }

    pub fn identity(&self, path: &Path) -> Option<Identity> {
        self.open(path, false).and_then(|file| file.identity()).ok()
    }

    pub fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.open(path, false)?.read_to_end(&mut bytes).map(|_| bytes)
    }

    pub fn is_same_file(&self, one: &Path, other: &Path) -> bool {
        one == other || self.identity(one).is_some_and(|one| Some(one) == self.identity(other))
    }

    /// Opens a file for reading and, if the host allows, for writing. It is not truncated.
    pub fn open(&self, path: &Path, create: bool) -> io::Result<HostFile> {
        // Opening a pipe or a device could wait for ever.
        if matches!(self.files.kind(path), Ok(Kind::Folder | Kind::Special)) {
            return Err(not_ordinary());
        }
        let opened = self.files.open(&self.latest_version(path), create)?;
        Ok(HostFile::new(opened, self, Some(path.to_owned())))
    }

    /// A file that has no name, and is gone when it is closed.
    pub fn temporary_file(&self) -> HostFile {
        HostFile::new(self.files.create_temporary(), self, None)
    }

    pub fn delete(&self, path: &Path) -> io::Result<()> {
        self.check_removable(path)?;
        self.files.delete(path)?;
        self.drop_revision(path);
        Ok(())
    }

    /// Renames a file, replacing any that has the new name.
    pub fn rename(&self, old: &Path, new: &Path) -> io::Result<()> {
        self.check_removable(old)?;
        self.check_removable(new)?;
        self.finish_revision(old)?;
        self.files.rename(old, new)?;
        self.drop_revision(new);
        Ok(())
    }

    fn check_removable(&self, path: &Path) -> io::Result<()> {
        if matches!(self.files.kind(path), Ok(Kind::Folder)) {
            return Err(not_ordinary());
        }
        self.check_unlocked(path)
    }

    /// Keeps a file from every change, for as long as the lock is held. `reason` is what whoever
    /// tries is told.
    pub fn lock(&self, file: Identity, reason: String) -> Rc<Lock> {
        self.locks.take(file, Mode::Read, reason)
    }

    /// Fails if `lock` keeps the file from change.
    pub fn check_unlocked(&self, path: &Path) -> io::Result<()> {
        self.identity(path).map_or(Ok(()), |file| self.locks.check(&file, Mode::Read))
    }

    /// A count that rises whenever the job begins to write a file.
    pub fn files_written(&self) -> u64 {
        self.locks.writers()
    }
}
