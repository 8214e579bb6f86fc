//! The rule of who may write a file. The volume applies it to every change, so no command or
//! library can get round it.
//!
//! - A deck that is running, and a file that a unit has for reading only, have a *read lock*.
//!   Nobody may write, replace, rename or delete them.
//! - An open file takes a *write lock* when it is first written. Nobody else may write it, since
//!   two writers, each at its own position, would garble it.
//!
//! A lock is on the file, under all its names, and lasts until it is dropped.

use std::cell::{Cell, RefCell};
use std::io::{self, ErrorKind};
use std::path::Path;
use std::rc::{Rc, Weak};

/// What is the same of a file under all its names.
#[derive(PartialEq)]
pub enum Identity {
    Host(same_file::Handle),
    /// The serial number of a file that exists only in an overlay.
    Private(u64),
}

impl Identity {
    pub fn stdin() -> io::Result<Identity> {
        same_file::Handle::stdin().map(Identity::Host)
    }

    pub fn stdout() -> io::Result<Identity> {
        same_file::Handle::stdout().map(Identity::Host)
    }
}

/// Opening a pipe could wait for ever, so only an ordinary file has one.
pub fn host_identity(path: &Path) -> Option<Identity> {
    path.is_file().then(|| same_file::Handle::from_path(path).ok().map(Identity::Host)).flatten()
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Read,
    Write,
}

pub struct Lock {
    pub(super) file: Identity,
    mode: Mode,
    /// What whoever is refused is told.
    reason: String,
}

/// The locks of one job.
#[derive(Default)]
pub struct Locks {
    taken: RefCell<Vec<Weak<Lock>>>,
    /// How many write locks there have been.
    writers: Cell<u64>,
}

impl Locks {
    pub fn take(&self, file: Identity, mode: Mode, reason: String) -> Rc<Lock> {
        let lock = Rc::new(Lock { file, mode, reason });
        let mut taken = self.taken.borrow_mut();
        taken.retain(|other| other.strong_count() > 0);
        taken.push(Rc::downgrade(&lock));
        self.writers.set(self.writers.get() + u64::from(mode == Mode::Write));
        lock
    }

    /// Fails if the file has a lock of this mode.
    pub fn check(&self, file: &Identity, mode: Mode) -> io::Result<()> {
        let taken = self.taken.borrow();
        let mut locks = taken.iter().filter_map(Weak::upgrade);
        let Some(lock) = locks.find(|lock| lock.mode == mode && lock.file == *file) else {
            return Ok(());
        };
        let kind = match mode {
            Mode::Read => ErrorKind::PermissionDenied,
            Mode::Write => ErrorKind::ResourceBusy,
        };
        Err(io::Error::new(kind, lock.reason.clone()))
    }

    pub fn writers(&self) -> u64 {
        self.writers.get()
    }
}
