//! What an overlay must ask the host, so that it refuses what the host would, in the host's words.

#[cfg(unix)]
pub use unix::*;

#[cfg(not(unix))]
pub use other::*;

#[cfg(unix)]
mod unix {
    use cap_std::fs::{Dir, Metadata, MetadataExt};
    use rustix::fs::{Access, AtFlags, accessat};
    use rustix::io::Errno;
    use std::io;
    use std::path::Path;

    /// A device and an inode, so that two hard links are one file.
    pub type FileKey = (u64, u64);

    pub fn file_key(_path: &Path, about: &Metadata) -> FileKey {
        (about.dev(), about.ino())
    }

    /// `path` has no link in it, so it cannot lead out of `root`.
    pub fn check_write_access(root: &Dir, path: &Path) -> io::Result<()> {
        Ok(accessat(root, path, Access::WRITE_OK, AtFlags::empty())?)
    }

    pub fn not_found() -> io::Error {
        Errno::NOENT.into()
    }

    pub fn not_a_folder() -> io::Error {
        Errno::NOTDIR.into()
    }

    pub fn too_many_links() -> io::Error {
        Errno::LOOP.into()
    }
}

#[cfg(not(unix))]
mod other {
    use cap_std::fs::{Dir, Metadata};
    use std::io::{self, ErrorKind};
    use std::path::{Path, PathBuf};

    pub type FileKey = PathBuf;

    pub fn file_key(path: &Path, _about: &Metadata) -> FileKey {
        path.to_owned()
    }

    pub fn check_write_access(root: &Dir, path: &Path) -> io::Result<()> {
        let about = root.metadata(path)?;
        if about.is_file() && about.permissions().readonly() {
            return Err(ErrorKind::PermissionDenied.into());
        }
        Ok(())
    }

    pub fn not_found() -> io::Error {
        ErrorKind::NotFound.into()
    }

    pub fn not_a_folder() -> io::Error {
        ErrorKind::NotADirectory.into()
    }

    pub fn too_many_links() -> io::Error {
        io::Error::other("there are too many links on the way")
    }
}
