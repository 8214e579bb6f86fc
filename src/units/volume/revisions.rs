//! What becomes of a file that a task writes over. The rule is the same for every library and unit.
//!
//! At the first write, the volume begins a *revision*: it copies as much of the file as is kept to
//! a draft, and writing goes on there. From then on the file's name leads the task to the draft, so
//! the task cannot tell. The draft takes the old file's place when the program closes the file, or
//! when the task ends well. If the task fails first, both are kept:
//!
//! ```text
//! (OUTFILE 'MASTER) (PRINT 1)     MASTER is as it was, and .ispace-7-0.new holds 1
//! (INFILE 'NOSUCH)                an error; so when the job ends, the draft becomes MASTER.new1
//! ```

use super::replace::Draft;
use super::{HostFile, Volume};
use crate::error::Note;
use crate::units::Units;
use std::collections::BTreeMap;
use std::io::{self, ErrorKind, Read, Seek};
use std::path::{Path, PathBuf};

/// The files that the running task is writing, by their paths with no link at the end.
pub type Revisions = BTreeMap<PathBuf, Revision>;

pub enum Revision {
    /// The file was empty, so it is written where it is.
    InPlace,
    Drafted(Draft),
    /// Of a tape that is written from its middle. Later tasks go on from where this one stops, so
    /// the draft takes the tape's name whatever happens.
    DraftedFromMiddle(Draft),
}

impl Revision {
    fn draft(&self) -> Option<&Draft> {
        match self {
            Revision::InPlace => None,
            Revision::Drafted(draft) | Revision::DraftedFromMiddle(draft) => Some(draft),
        }
    }
}

impl Volume {
    /// Between tasks, job commands write files where they are.
    pub fn begin_task(&self) {
        self.revisions.replace(Some(Revisions::new()));
        self.files.remove_abandoned_drafts(&self.current);
    }

    /// Gives the revisions that are unfinished, each of which is to be settled.
    pub fn end_task(&self) -> Revisions {
        self.revisions.take().unwrap_or_default()
    }

    /// Where the bytes of a file now are, as the task sees it.
    pub(super) fn latest_version(&self, path: &Path) -> PathBuf {
        let revisions = self.revisions.borrow();
        let revisions = revisions.as_ref().filter(|revisions| !revisions.is_empty());
        let draft = revisions.and_then(|all| all.get(&self.end_of_links(path))?.draft());
        draft.map_or(path, |draft| &draft.path).to_owned()
    }

    /// Is told that all of a file after its first `kept` bytes is about to be replaced. If that
    /// begins a draft, gives the draft to be written instead.
    pub(super) fn revise(
        &self,
        path: &Path,
        old: &mut HostFile,
        kept: u64,
    ) -> io::Result<Option<HostFile>> {
        let path = self.end_of_links(path);
        if self.revisions.borrow().as_ref().is_none_or(|all| all.contains_key(&path)) {
            return Ok(None);
        }
        let length = old.length()?;
        let is_tape = Units::is_tape(&path);
        let (revision, file) = if length == 0 {
            (Revision::InPlace, None)
        } else if kept == length && (is_tape || old.is_assigned()) {
            // These stay open from task to task, and each task that adds to one loses nothing.
            return Ok(None);
        } else {
            match self.draft(&path) {
                // A file may be writable in a folder that is not.
                Err(why) if why.kind() == ErrorKind::PermissionDenied => (Revision::InPlace, None),
                Err(why) => return Err(why),
                Ok((draft, mut file)) => {
                    old.rewind()?;
                    io::copy(
                        &mut io::BufReader::with_capacity(1 << 16, old.take(kept)),
                        &mut file,
                    )?;
                    if is_tape && kept > 0 {
                        (Revision::DraftedFromMiddle(draft), Some(file))
                    } else {
                        (Revision::Drafted(draft), Some(file))
                    }
                }
            }
        };
        self.put_revision(path, revision);
        Ok(file)
    }

    fn put_revision(&self, path: PathBuf, revision: Revision) {
        if let Some(revisions) = &mut *self.revisions.borrow_mut() {
            revisions.insert(path, revision);
        }
    }

    /// Forgets any revision of a file that is being deleted or replaced.
    pub(super) fn drop_revision(&self, path: &Path) -> Option<Revision> {
        self.revisions.borrow_mut().as_mut()?.remove(path)
    }

    /// The program has closed a file, so what it wrote takes the place of the old contents.
    pub fn finish_revision(&self, path: &Path) -> io::Result<()> {
        let path = self.end_of_links(path);
        let Some(revision) = self.drop_revision(&path) else { return Ok(()) };
        self.accept(&path, &revision).inspect_err(|_| self.put_revision(path.clone(), revision))
    }

    pub fn accept(&self, path: &Path, revision: &Revision) -> io::Result<()> {
        revision.draft().map_or(Ok(()), |draft| self.install(draft, path))
    }

    /// Keeps the old contents of a file as well as the new, and gives the warning that says where
    /// each is.
    pub fn keep_both(
        &self,
        path: &Path,
        revision: &Revision,
        why: &str,
    ) -> io::Result<Option<Note>> {
        let name = path.display();
        match revision {
            Revision::InPlace => Ok(None),
            Revision::Drafted(draft) => self.keep_beside(draft, path, why).map(Some),
            Revision::DraftedFromMiddle(draft) => {
                let old = self.free_name(path, "old");
                self.files.finish_draft(&draft.path, path)?;
                self.rename(path, &old)?;
                self.rename(&draft.path, path)?;
                let warning =
                    Note::new(format!("{why}, so the tape as it was is in {}", old.display()));
                Ok(Some(warning.help(format!("what was written is in {name}"))))
            }
        }
    }

    /// Leaves a file as it was, and gives its draft a name of its own.
    pub fn keep_beside(&self, draft: &Draft, path: &Path, why: &str) -> io::Result<Note> {
        let warning = Note::new(format!("{why}, so {} is as it was", path.display()));
        if self.size(&draft.path) == Some(0) {
            return Ok(warning.help("nothing had been written"));
        }
        let new = self.free_name(path, "new");
        self.rename(&draft.path, &new)?;
        Ok(warning.help(format!("what was written is in {}", new.display())))
    }

    /// `MASTER.new1`, or `MASTER.new2` if that is taken. A tape's name still ends in `.tap`.
    fn free_name(&self, path: &Path, version: &str) -> PathBuf {
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        let mut names = (1..).map(|number| {
            if Units::is_tape(path) {
                path.with_extension(format!("{version}{number}.{extension}"))
            } else {
                path.with_added_extension(format!("{version}{number}"))
            }
        });
        names.find(|name| self.files.kind(name).is_err()).unwrap_or_default()
    }
}
