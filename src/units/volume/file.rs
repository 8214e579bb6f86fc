//! An open file of the volume.

use super::file_system::{Contents, Opened};
use super::locks::{Identity, Lock, Mode};
use super::{Encoding, Volume};
use crate::units::Lu;
use std::cell::{Cell, RefCell};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::rc::Rc;

/// An open file. It is positioned at its start, and nothing in it changes until it is written.
pub struct HostFile {
    /// For reading. Write through the `HostFile`, which asks whether it may.
    pub handle: Handle,
    is_write_protected: bool,
    volume: Volume,
    /// `None` for a draft or a temporary file.
    path: Option<PathBuf>,
    /// Taken at the first write.
    write_lock: Option<Rc<Lock>>,
    /// The unit to which it is assigned.
    owner: Option<Lu>,
}

impl HostFile {
    pub(super) fn new(opened: Opened, volume: &Volume, path: Option<PathBuf>) -> HostFile {
        let Opened { contents, is_write_protected } = opened;
        let handle = Handle {
            contents: Rc::new(RefCell::new(contents)),
            given_encoding: volume.given_encoding.clone(),
        };
        HostFile {
            handle,
            is_write_protected,
            volume: volume.clone(),
            path,
            write_lock: None,
            owner: None,
        }
    }

    /// Says which unit has the file, for whoever else then tries to write it.
    pub fn owned_by(self, owner: Option<Lu>) -> HostFile {
        HostFile { owner, ..self }
    }

    pub(super) fn is_assigned(&self) -> bool {
        self.owner.is_some()
    }

    /// Goes over to the file that now has this one's name, if that has been revised or replaced.
    pub fn follow_name(&mut self) {
        let Some(path) = &self.path else { return };
        if let Ok(latest) = self.volume.open(path, false)
            && latest.identity().ok() != self.identity().ok()
        {
            self.go_over_to(latest);
        }
    }

    /// The clones of the handle go over too.
    fn go_over_to(&mut self, other: HostFile) {
        self.handle.contents.swap(&other.handle.contents);
        self.is_write_protected = other.is_write_protected;
        self.write_lock = None;
    }

    pub fn length(&self) -> io::Result<u64> {
        self.handle.length()
    }

    pub(super) fn identity(&self) -> io::Result<Identity> {
        self.handle.identity()
    }

    pub(super) fn check_unprotected(&self) -> io::Result<()> {
        if self.is_write_protected {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is write-protected"));
        }
        Ok(())
    }

    /// Fails if a write would be refused.
    pub fn check_writable(&self) -> io::Result<()> {
        self.check_unprotected()?;
        if let Some(own) = &self.write_lock {
            return self.volume.locks.check(&own.file, Mode::Read);
        }
        let file = self.identity()?;
        self.volume.locks.check(&file, Mode::Read)?;
        self.volume.locks.check(&file, Mode::Write)
    }

    /// Gets ready to replace all that follows the first `kept` bytes. `revisions.rs` says how.
    pub fn begin_writing(&mut self, kept: u64) -> io::Result<()> {
        if self.write_lock.is_none() {
            self.follow_name();
        }
        self.check_writable()?;
        if kept > self.length()? {
            return Err(io::Error::other("the file has been cut short since it was read"));
        }
        // The listing, the punch and the tables are the record of a task, even of one that fails.
        if !self.owner.is_some_and(Lu::is_output)
            && let Some(path) = self.path.clone()
            && let Some(draft) = self.volume.clone().revise(&path, self, kept)?
        {
            self.go_over_to(draft);
        }
        if self.write_lock.is_none() {
            let reason = match &self.owner {
                Some(lu) => format!("unit {lu} is writing it, and must be closed first"),
                None => "it is open and being written, and must be closed first".into(),
            };
            self.write_lock = Some(self.volume.locks.take(self.identity()?, Mode::Write, reason));
        }
        Ok(())
    }

    /// Ends the file after `length` bytes, and moves there.
    pub fn truncate(&mut self, length: u64) -> io::Result<()> {
        self.begin_writing(length)?;
        self.handle.contents.borrow_mut().set_length(length)?;
        self.seek(SeekFrom::Start(length)).map(drop)
    }

    /// Adds whole records at the end that `truncate` made. If they do not all fit, as on a full
    /// disk, none is kept, so the file never ends in half a record.
    pub fn append(&mut self, records: &[u8]) -> io::Result<()> {
        if records.is_empty() {
            return Ok(());
        }
        let end = self.length()?;
        self.begin_writing(end)?;
        self.seek(SeekFrom::Start(end))?;
        let mut contents = self.handle.contents.borrow_mut();
        // The error to report is the first.
        contents.write_all(records).inspect_err(|_| drop(contents.set_length(end)))
    }

    /// Overwrites bytes, or adds them. Those after them are kept.
    pub fn write_at(&mut self, position: u64, bytes: &[u8]) -> io::Result<()> {
        self.begin_writing(self.length()?)?;
        self.seek(SeekFrom::Start(position))?;
        self.handle.contents.borrow_mut().write_all(bytes)
    }
}

impl Read for HostFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.handle.read(buffer)
    }
}

impl Seek for HostFile {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.handle.seek(position)
    }
}

impl Write for HostFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let position = self.stream_position()?;
        self.write_at(position, bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The bytes of an open file. Clones share one position, so each reader seeks before it reads.
#[derive(Clone)]
pub struct Handle {
    contents: Rc<RefCell<Box<dyn Contents>>>,
    given_encoding: Rc<Cell<Option<Encoding>>>,
}

impl Handle {
    pub fn given_encoding(&self) -> Option<Encoding> {
        self.given_encoding.get()
    }

    pub fn length(&self) -> io::Result<u64> {
        self.contents.borrow().length()
    }

    pub fn identity(&self) -> io::Result<Identity> {
        self.contents.borrow().identity()
    }
}

impl Read for &Handle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.contents.borrow_mut().read(buffer)
    }
}

impl Read for Handle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&*self).read(buffer)
    }
}

impl Seek for &Handle {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.contents.borrow_mut().seek(position)
    }
}

impl Seek for Handle {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        (&*self).seek(position)
    }
}
