//! The one way to replace a whole file: write a hidden draft beside it, and then rename the draft.
//! So a failure, such as a full disk, leaves the old file as it was. The new file keeps the old
//! one's mode, and a link keeps pointing to it.

use super::file_system::FileSystem;
use super::locks::{Identity, host_identity};
use super::{HostFile, Volume};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

/// The most links that are followed for one path, as on Linux.
pub(super) const MAX_LINKS: usize = 40;

/// A hidden file, `.ispace-PROCESS-NUMBER.new`. It is deleted unless it is given a name.
pub struct Draft {
    files: Rc<dyn FileSystem>,
    pub path: PathBuf,
}

impl Drop for Draft {
    fn drop(&mut self) {
        // If it has been given a name, there is nothing to delete.
        let _ = self.files.delete(&self.path);
    }
}

/// The process that made a file, if the name is that of a draft.
pub(super) fn draft_maker(name: &str) -> Option<u32> {
    let (process, number) = name.strip_prefix(".ispace-")?.strip_suffix(".new")?.split_once('-')?;
    number.parse::<u64>().ok().and(process.parse().ok())
}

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
        write(file)?;
        self.install(&draft, path)
    }

    /// A new draft in the folder of `path`.
    pub fn draft(&self, path: &Path) -> io::Result<(Draft, HostFile)> {
        static MADE: AtomicU64 = AtomicU64::new(0);
        let path = self.end_of_links(path);
        self.files.remove_abandoned_drafts(path.parent().unwrap_or(&path));
        loop {
            let number = MADE.fetch_add(1, Ordering::Relaxed);
            let draft = path.with_file_name(format!(".ispace-{}-{number}.new", std::process::id()));
            match self.files.create_draft(&draft, &path) {
                Err(why) if why.kind() == ErrorKind::AlreadyExists => {}
                opened => {
                    let file = HostFile::new(opened?, self, None);
                    return Ok((Draft { files: self.files.clone(), path: draft }, file));
                }
            }
        }
    }

    /// Puts a finished draft in the place of any file at `path`.
    pub fn install(&self, draft: &Draft, path: &Path) -> io::Result<()> {
        let path = self.end_of_links(path);
        match self.open(&path, false) {
            Ok(old) => {
                old.check_unprotected()?;
                self.files.finish_draft(&draft.path, &path)?;
            }
            Err(why) if why.kind() == ErrorKind::NotFound => {}
            Err(why) => return Err(why),
        }
        self.rename(&draft.path, &path)
    }

    pub(super) fn end_of_links(&self, path: &Path) -> PathBuf {
        follow_links(path, |link| self.files.link_target(link))
    }
}

/// Replaces a file that the command line names, and that need not lie in any job's volume.
pub fn replace_host_file(path: &Path, contents: &[u8]) -> io::Result<()> {
    if is_host_stream(path) {
        return std::fs::OpenOptions::new().append(true).open(path)?.write_all(contents);
    }
    let (volume, name) = folder_and_name(path)?;
    volume.replace(&name, contents)
}

/// Fails as `replace_host_file` would, unless for want of room, and leaves the file as it is.
pub fn check_host_file(path: &Path) -> io::Result<()> {
    if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
        return Err(ErrorKind::IsADirectory.into());
    }
    if is_host_stream(path) {
        return Ok(());
    }
    let (volume, name) = folder_and_name(path)?;
    drop(volume.draft(&name)?);
    match volume.open(&name, false) {
        Err(why) if why.kind() == ErrorKind::NotFound => Ok(()),
        old => old?.check_unprotected(),
    }
}

/// A device, a pipe or our own standard output has no old contents to keep.
pub fn is_host_stream(path: &Path) -> bool {
    path.metadata().is_ok_and(|about| {
        !about.is_file()
            || host_identity(path).is_some_and(|file| Identity::stdout().ok() == Some(file))
    })
}

fn folder_and_name(path: &Path) -> io::Result<(Volume, PathBuf)> {
    let path = follow_links(path, |link| link.read_link().ok());
    let (folder, name) = path.parent().zip(path.file_name()).ok_or(ErrorKind::InvalidFilename)?;
    Ok((Volume::mount(folder)?, name.into()))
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
