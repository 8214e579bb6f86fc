//! The one way to replace a whole file: write a hidden draft beside it, and then rename the draft.
//! So a failure, such as a full disk, leaves the old file as it was. The new file keeps the old
//! one's mode, and a link keeps pointing to it.

use super::locks::{Identity, host_identity};
use super::{HostFile, Volume};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// The most links that are followed for one path, as on Linux.
pub(super) const MAX_LINKS: usize = 40;

impl Volume {
    /// Replaces a file, or makes it, all at once.
    pub fn replace(&self, path: &Path, contents: &[u8]) -> io::Result<()> {
        self.replace_with(path, |mut file| file.write_all(contents))
    }

    /// The same, for contents that `write` puts in an empty file.
    pub fn replace_with(
        &self,
        path: &Path,
        write: impl FnOnce(HostFile) -> io::Result<()>,
    ) -> io::Result<()> {
        let (draft, file) = self.draft(path)?;
        let written = write(file);
        // The error to report is the first.
        written.and_then(|()| self.install(&draft, path)).inspect_err(|_| drop(self.delete(&draft)))
    }

    /// A new, hidden file beside `path`, which is to be installed or deleted.
    pub fn draft(&self, path: &Path) -> io::Result<(PathBuf, HostFile)> {
        let path = follow_links(path, |link| self.files.link_target(link));
        let mut number = 0;
        loop {
            let draft = path.with_file_name(format!(".ispace-{}-{number}.new", std::process::id()));
            match self.files.create_draft(&draft, &path) {
                Err(why) if why.kind() == ErrorKind::AlreadyExists => number += 1,
                opened => return Ok((draft, HostFile::new(opened?, self))),
            }
        }
    }

    /// Puts a finished draft in the place of any file at `path`.
    pub fn install(&self, draft: &Path, path: &Path) -> io::Result<()> {
        let path = follow_links(path, |link| self.files.link_target(link));
        match self.open(&path, false) {
            Ok(old) => {
                old.check_unprotected()?;
                self.files.finish_draft(draft, &path)?;
            }
            Err(why) if why.kind() == ErrorKind::NotFound => {}
            Err(why) => return Err(why),
        }
        self.rename(draft, &path)
    }
}

/// Replaces a file that the command line names, and that need not lie in any job's volume.
pub fn replace_host_file(path: &Path, contents: &[u8]) -> io::Result<()> {
    // A device, a pipe or our own standard output has no old contents to keep.
    let is_stream = path.metadata().is_ok_and(|about| {
        !about.is_file()
            || host_identity(path).is_some_and(|file| Identity::stdout().ok() == Some(file))
    });
    if is_stream {
        return std::fs::OpenOptions::new().append(true).open(path)?.write_all(contents);
    }
    let path = follow_links(path, |link| link.read_link().ok());
    let (folder, name) = path.parent().zip(path.file_name()).ok_or(ErrorKind::InvalidFilename)?;
    Volume::mount(folder)?.replace(Path::new(name), contents)
}

/// Where a chain of links ends, whether or not a file is there.
fn follow_links(path: &Path, target_of: impl Fn(&Path) -> Option<PathBuf>) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Some(target) = target_of(&path) else { break };
        path.pop();
        path.push(target);
    }
    path
}
