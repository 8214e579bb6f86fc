//! The volume: the one folder whose files a job can reach, and the names of files and devices.

use cap_std::fs::{Dir, OpenOptions};
use std::ffi::OsString;
use std::io::{self, ErrorKind, Seek, Write};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;
use std::{fmt, fs};

/// What is the same of a file under all its names.
pub type Identity = same_file::Handle;

/// Opening a pipe could wait for ever, so only an ordinary file has one.
pub fn host_identity(path: &Path) -> Option<Identity> {
    path.is_file().then(|| Identity::from_path(path).ok()).flatten()
}

/// An OS/32 file descriptor: a device, or `[VOL:]NAME[.EXT]`.
#[derive(Clone, Debug, PartialEq)]
pub enum Descriptor {
    Console,
    CardReader,
    Printer,
    Null,
    /// `MAG1:` is the file `MAG1.tap`.
    Tape(u32),
    /// `VOL:NAME` is the file NAME in the folder VOL.
    File(String),
}

impl std::str::FromStr for Descriptor {
    type Err = String;

    fn from_str(text: &str) -> Result<Descriptor, String> {
        let Some(device) = text.strip_suffix(':').map(str::to_ascii_uppercase) else {
            return if text.is_empty() {
                Err("a file needs a name".into())
            } else {
                Ok(Descriptor::File(text.into()))
            };
        };
        match device.as_str() {
            "CON" => Ok(Descriptor::Console),
            "CR" => Ok(Descriptor::CardReader),
            "PR" => Ok(Descriptor::Printer),
            "NULL" => Ok(Descriptor::Null),
            _ => (device.strip_prefix("MAG").and_then(|drive| drive.parse().ok()).map(Descriptor::Tape))
                .ok_or_else(|| format!("there is no device {text} (there are CON:, CR:, PR:, NULL: and MAG1:, MAG2:...)")),
        }
    }
}

impl fmt::Display for Descriptor {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Descriptor::Console => out.write_str("CON:"),
            Descriptor::CardReader => out.write_str("CR:"),
            Descriptor::Printer => out.write_str("PR:"),
            Descriptor::Null => out.write_str("NULL:"),
            Descriptor::Tape(drive) => write!(out, "MAG{drive}:"),
            Descriptor::File(name) => out.write_str(name),
        }
    }
}

/// An open file, positioned at its start.
pub struct HostFile {
    pub handle: fs::File,
    /// The host lets it be read only.
    read_only: bool,
}

impl HostFile {
    pub fn check_writable(&self) -> io::Result<()> {
        if self.read_only {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is write-protected"));
        }
        Ok(())
    }

    /// Ends the file after `length` bytes, and moves there.
    pub fn truncate(&mut self, length: u64) -> io::Result<()> {
        self.check_writable()?;
        self.handle.set_len(length)?;
        self.handle.seek(io::SeekFrom::Start(length)).map(drop)
    }
}

/// Every path here is relative to the root, and cap-std lets none lead out of it.
#[derive(Clone)]
pub struct Volume {
    root: Rc<Dir>,
    /// The folder in which a name without `VOL:` is sought.
    current: PathBuf,
}

impl Volume {
    pub fn mount(folder: &Path) -> io::Result<Volume> {
        let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        let root = Dir::open_ambient_dir(folder, cap_std::ambient_authority())?;
        Ok(Volume { root: Rc::new(root), current: PathBuf::new() })
    }

    /// The same volume, with another folder for names that give none.
    pub fn with_default(&self, name: &str) -> io::Result<Volume> {
        let current = self.descend(PathBuf::new(), name.trim_end_matches(':'))?;
        self.root.open_dir(Path::new(".").join(&current))?;
        Ok(Volume { root: self.root.clone(), current })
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
        match name.split_once(':') {
            Some((folder, file)) => self.descend(self.descend(PathBuf::new(), folder)?, file),
            None => self.descend(self.current.clone(), name),
        }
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
        // cap-std refuses a link that leads out with an error of its own, which no host gave.
        match self.root.metadata(Path::new(".").join(&path)) {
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
        let wanted = name.to_string_lossy().to_uppercase();
        let mut found = self.entries(folder).unwrap_or_default();
        found.retain(|entry| entry.to_string_lossy().to_uppercase() == wanted);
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

    fn entries(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        let entries = self.root.read_dir(Path::new(".").join(folder))?;
        let mut names =
            entries.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>()?;
        names.sort();
        Ok(names)
    }

    /// The files of the current folder, in order, with their sizes in bytes.
    pub fn files(&self) -> io::Result<Vec<(String, u64)>> {
        let sized = |name: OsString| {
            let about = self
                .root
                .metadata(self.current.join(&name))
                .ok()
                .filter(|about| about.is_file())?;
            Some((name.to_string_lossy().into_owned(), about.len()))
        };
        Ok(self.entries(&self.current)?.into_iter().filter_map(sized).collect())
    }

    pub fn exists(&self, path: &Path) -> bool {
        self.root.is_file(path)
    }

    pub fn identity(&self, path: &Path) -> Option<Identity> {
        Identity::from_file(self.open(path, false).ok()?.handle).ok()
    }

    pub fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        io::Read::read_to_end(&mut self.open(path, false)?.handle, &mut bytes).map(|_| bytes)
    }

    pub fn is_same_file(&self, one: &Path, other: &Path) -> bool {
        one == other || self.identity(one).is_some_and(|one| Some(one) == self.identity(other))
    }

    /// Opens a file for reading and, if the host allows, for writing. It is not truncated.
    pub fn open(&self, path: &Path, create: bool) -> io::Result<HostFile> {
        // Opening a pipe or a device could wait for ever.
        if self.root.metadata(Path::new(".").join(path)).is_ok_and(|about| !about.is_file()) {
            return Err(io::Error::new(ErrorKind::InvalidInput, "it is not an ordinary file"));
        }
        match self.root.open_with(path, OpenOptions::new().read(true).write(true).create(create)) {
            Ok(file) => Ok(HostFile { handle: file.into_std(), read_only: false }),
            Err(why) => Ok(HostFile {
                handle: self.root.open(path).map_err(|_| why)?.into_std(),
                read_only: true,
            }),
        }
    }

    /// Replaces a file all at once: a failure leaves the old one as it was.
    pub fn replace(&self, path: &Path, contents: &[u8]) -> io::Result<()> {
        let (draft, mut file) = self.draft(path)?;
        let written = file.handle.write_all(contents).and_then(|()| file.handle.sync_all());
        written.and_then(|()| self.rename(&draft, path)).inspect_err(|_| drop(self.delete(&draft)))
    }

    /// A new, hidden file beside `path`, to be renamed to it or deleted.
    pub fn draft(&self, path: &Path) -> io::Result<(PathBuf, HostFile)> {
        for number in 0.. {
            let draft = path.with_file_name(format!(".ispace-{}-{number}.new", std::process::id()));
            match self
                .root
                .open_with(&draft, OpenOptions::new().read(true).write(true).create_new(true))
            {
                Err(why) if why.kind() == ErrorKind::AlreadyExists => {}
                file => {
                    return Ok((draft, HostFile { handle: file?.into_std(), read_only: false }));
                }
            }
        }
        unreachable!("some name is free")
    }

    pub fn delete(&self, path: &Path) -> io::Result<()> {
        self.root.remove_file(path)
    }

    /// Renames a file, replacing any that has the new name.
    pub fn rename(&self, old: &Path, new: &Path) -> io::Result<()> {
        self.root.rename(old, &self.root, new)
    }
}
