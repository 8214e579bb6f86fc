//! A folder of the host, as the place where a volume's files are kept.

use super::file_system::{Contents, FileSystem, Kind, Opened, or_here};
use super::locks::Identity;
use super::node::temporary_file;
use super::replace::draft_maker;
use super::spellings::{self, Root};
use cap_std::fs::{Dir, OpenOptions};
use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// A folder of the host, and its path there. cap-std lets no path lead out of it.
pub struct HostFolder(pub Dir, PathBuf);

impl HostFolder {
    pub fn open_at(folder: &Path) -> io::Result<HostFolder> {
        let root = Dir::open_ambient_dir(or_here(folder), cap_std::ambient_authority())?;
        Ok(HostFolder(root, or_here(folder).to_owned()))
    }
}

impl Root for HostFolder {
    fn dir(&self) -> &Dir {
        &self.0
    }

    fn host_path(&self, path: &Path) -> PathBuf {
        self.1.join(path)
    }
}

fn opened(file: cap_std::fs::File, is_write_protected: bool) -> Opened {
    Opened { contents: Box::new(file.into_std()), is_write_protected }
}

#[cfg(unix)]
fn is_running(process: u32) -> bool {
    use rustix::process::{Pid, test_kill_process};
    let process = i32::try_from(process).ok().and_then(Pid::from_raw);
    process.is_some_and(|process| test_kill_process(process) != Err(rustix::io::Errno::SRCH))
}

/// We cannot tell, and a draft has no lock here, so none is taken to be abandoned.
#[cfg(not(unix))]
fn is_running(_process: u32) -> bool {
    true
}

impl FileSystem for HostFolder {
    fn is_root(&self, folder: &Path) -> bool {
        self.1
            .canonicalize()
            .is_ok_and(|root| folder.canonicalize().is_ok_and(|other| other == root))
    }

    fn kind(&self, path: &Path) -> io::Result<Kind> {
        Ok(match self.0.metadata(or_here(path))? {
            about if about.is_file() => Kind::File { bytes: about.len() },
            about if about.is_dir() => Kind::Folder,
            _ => Kind::Special,
        })
    }

    fn link_target(&self, path: &Path) -> Option<PathBuf> {
        self.0.read_link_contents(path).ok()
    }

    fn entries(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        self.0.read_dir(or_here(folder))?.map(|entry| Ok(entry?.file_name())).collect()
    }

    fn spellings(&self, folder: &Path, name: &OsStr) -> io::Result<Vec<OsString>> {
        spellings::look_up(self, folder, name)
    }

    fn open(&self, path: &Path, create: bool) -> io::Result<Opened> {
        let open =
            || self.0.open_with(path, OpenOptions::new().read(true).write(true).create(create));
        match if create { spellings::changing(self, &[path], open) } else { open() } {
            Ok(file) => Ok(opened(file, false)),
            Err(why) => Ok(opened(self.0.open(path).map_err(|_| why)?, true)),
        }
    }

    #[cfg_attr(not(unix), expect(unused_variables))]
    fn create_draft(&self, draft: &Path, old: &Path) -> io::Result<Opened> {
        let mut options = OpenOptions::new();
        options.read(true).write(true).create_new(true);
        #[cfg(unix)]
        if let Ok(about) = self.0.metadata(old) {
            use cap_std::fs::{MetadataExt, OpenOptionsExt};
            options.mode(about.mode() & 0o666 | 0o600);
        }
        let file =
            spellings::changing(self, &[draft], || self.0.open_with(draft, &options))?.into_std();
        // This tells other processes that the draft is in use. Not every file system has locks.
        #[cfg(unix)]
        let _ = file.try_lock();
        Ok(Opened { contents: Box::new(file), is_write_protected: false })
    }

    fn finish_draft(&self, draft: &Path, old: &Path) -> io::Result<()> {
        let about = self.0.metadata(old)?;
        let draft = self.0.open_with(draft, OpenOptions::new().write(true))?;
        #[cfg(unix)]
        {
            use cap_std::fs::MetadataExt;
            use std::os::unix::fs::fchown;
            // Only root may give a file away, and only a member may give it to a group.
            let _ = fchown(&draft, None, Some(about.gid()));
            let _ = fchown(&draft, Some(about.uid()), None);
        }
        if draft.metadata()?.permissions() != about.permissions() {
            draft.set_permissions(about.permissions())?;
        }
        // Otherwise a crash could find the old bytes gone, and the new ones not yet on the disk.
        draft.sync_all()
    }

    fn remove_abandoned_drafts(&self, folder: &Path) {
        // Once in a process is enough, and keeps a thousand jobs from each listing the folder.
        static SWEPT: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
        if !SWEPT.lock().unwrap_or_else(PoisonError::into_inner).insert(self.host_path(folder)) {
            return;
        }
        for name in self.entries(folder).unwrap_or_default() {
            let path = folder.join(&name);
            // The lock tells of a maker that cannot be seen from here, as in another container.
            if name.to_str().and_then(draft_maker).is_some_and(|maker| !is_running(maker))
                && matches!(self.kind(&path), Ok(Kind::File { .. }))
                && self.0.open(&path).is_ok_and(|draft| draft.into_std().try_lock().is_ok())
            {
                // If it cannot be deleted, it does no harm.
                let _ = self.delete(&path);
            }
        }
    }

    fn create_temporary(&self) -> Opened {
        temporary_file(&Default::default())
    }

    fn delete(&self, path: &Path) -> io::Result<()> {
        spellings::changing(self, &[path], || self.0.remove_file(path))
    }

    fn rename(&self, old: &Path, new: &Path) -> io::Result<()> {
        spellings::changing(self, &[old, new], || self.0.rename(old, &self.0, new))
    }
}

impl Contents for fs::File {
    fn length(&self) -> io::Result<u64> {
        Ok(self.metadata()?.len())
    }

    fn set_length(&mut self, length: u64) -> io::Result<()> {
        self.set_len(length)
    }

    fn identity(&self) -> io::Result<Identity> {
        same_file::Handle::from_file(self.try_clone()?).map(Identity::Host)
    }
}
