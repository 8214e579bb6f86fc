//! Files that are held in memory: an overlay's, and temporary ones. One that the host has is read
//! from the host until it is first written.

use super::file_system::{Contents, Opened};
use super::locks::Identity;
use crate::units::Quota;
use std::cell::RefCell;
use std::fs;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

pub enum Origin {
    /// Where the host has the file.
    Host(PathBuf),
    /// The serial number of a file that the job made.
    Job(u64),
}

impl Origin {
    pub fn new_file() -> Origin {
        static MADE: AtomicU64 = AtomicU64::new(0);
        Origin::Job(MADE.fetch_add(1, Ordering::Relaxed))
    }
}

/// A file apart from its names, like the host's inode. All who open it share it.
pub struct Node {
    pub origin: Origin,
    /// `None` while the host's bytes stand.
    bytes: RefCell<Option<Vec<u8>>>,
    quota: Quota,
}

impl Node {
    pub fn new(origin: Origin, quota: &Quota) -> Rc<Node> {
        let bytes = matches!(origin, Origin::Job(_)).then(Vec::new);
        Rc::new(Node { origin, bytes: RefCell::new(bytes), quota: quota.clone() })
    }

    /// Its length, if the job has made it or written it.
    pub fn private_length(&self) -> Option<u64> {
        self.bytes.borrow().as_ref().map(|bytes| bytes.len() as u64)
    }

    pub fn private_bytes(&self) -> Option<Vec<u8>> {
        self.bytes.borrow().clone()
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        self.quota.give_back(self.private_length().unwrap_or(0) as usize);
    }
}

pub struct OpenNode {
    pub node: Rc<Node>,
    /// The host's file, which is open for reading only. A file that the job made has none.
    pub host: Option<fs::File>,
    pub position: u64,
}

impl Contents for OpenNode {
    fn length(&self) -> io::Result<u64> {
        match (self.node.private_length(), &self.host) {
            (None, Some(host)) => host.length(),
            (length, _) => Ok(length.unwrap_or(0)),
        }
    }

    /// The first change copies as much of the host's file as is kept.
    fn set_length(&mut self, length: u64) -> io::Result<()> {
        let length = usize::try_from(length).unwrap_or(usize::MAX);
        let quota = &self.node.quota;
        let mut private = self.node.bytes.borrow_mut();
        match &mut *private {
            Some(bytes) if length < bytes.len() => {
                quota.give_back(bytes.len() - length);
                bytes.truncate(length);
                bytes.shrink_to(2 * length);
            }
            Some(bytes) => {
                quota.reserve(bytes, length - bytes.len())?;
                bytes.resize(length, 0);
            }
            None => {
                let mut bytes = Vec::new();
                quota.reserve(&mut bytes, length)?;
                let copied = self.host.as_mut().map_or(Ok(0), |host| {
                    host.rewind().and_then(|()| host.take(length as u64).read_to_end(&mut bytes))
                });
                bytes.resize(length, 0);
                *private = Some(bytes);
                copied?;
            }
        }
        Ok(())
    }

    fn identity(&self) -> io::Result<Identity> {
        match (&self.node.origin, &self.host) {
            (Origin::Job(serial), _) => Ok(Identity::Private(*serial)),
            (Origin::Host(_), host) => host.as_ref().ok_or(ErrorKind::NotFound)?.identity(),
        }
    }
}

impl Read for OpenNode {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match (&*self.node.bytes.borrow(), &mut self.host) {
            (Some(bytes), _) => {
                bytes.get(self.position as usize..).unwrap_or_default().read(buffer)?
            }
            (None, Some(host)) => {
                host.seek(SeekFrom::Start(self.position))?;
                host.read(buffer)?
            }
            (None, None) => 0,
        };
        self.position += count as u64;
        Ok(count)
    }
}

impl Write for OpenNode {
    fn write(&mut self, written: &[u8]) -> io::Result<usize> {
        let end = self.position.saturating_add(written.len() as u64);
        self.set_length(self.length()?.max(end))?;
        let mut private = self.node.bytes.borrow_mut();
        let bytes = private.get_or_insert_default();
        bytes[self.position as usize..end as usize].copy_from_slice(written);
        self.position = end;
        Ok(written.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for OpenNode {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => self.length()?.checked_add_signed(offset),
        };
        self.position = position.ok_or(ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

/// A file that has no name.
pub fn temporary_file(quota: &Quota) -> Opened {
    let file = OpenNode { node: Node::new(Origin::new_file(), quota), host: None, position: 0 };
    Opened { contents: Box::new(file), is_write_protected: false }
}
