//! An overlay: a folder of the host that a job seems to change. Reads fall through to the host.
//! Writes, renames and deletions stay in memory, so nothing is copied first or cleaned up after.
//!
//! After `RENAME A,B` and `ALLOCATE C`, `names` says that A is gone, that B is the host's file A,
//! and that C is a new file. Every other name is looked up on the host. A job cannot make, move or
//! delete a folder, so the folders are always the host's own.

mod host;

use super::file_system::{FileSystem, Kind, Opened, or_here};
use super::host_folder::HostFolder;
use super::node::{Node, OpenNode, Origin, temporary_file};
use super::replace::MAX_LINKS;
use super::spellings::Spellings;
use crate::units::Quota;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::{OsStr, OsString};
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

/// What a name in a folder stands for.
#[derive(Clone)]
enum FolderEntry {
    File(Rc<Node>),
    Folder,
    Link(PathBuf),
    Special,
}

/// Where a path leads.
struct Resolved {
    /// The path, with no link on the way.
    path: PathBuf,
    entry: Option<FolderEntry>,
}

/// Whether a link in the last part of a path is followed.
#[derive(Clone, Copy, PartialEq)]
enum LastLink {
    Follow,
    Keep,
}

/// What a job has done to a file.
pub enum Change {
    Written(Vec<u8>),
    /// The new name of a file that the host lets be renamed, but not read.
    Unreadable,
    Deleted,
}

pub struct Overlay {
    host: HostFolder,
    /// The names that the job has changed, by their resolved paths. `None` hides the host's entry.
    names: RefCell<BTreeMap<PathBuf, Option<FolderEntry>>>,
    /// For each folder, the names that the job has given to files.
    given: RefCell<BTreeMap<PathBuf, Spellings>>,
    /// The host's files that have been looked up.
    nodes: RefCell<BTreeMap<host::FileKey, Rc<Node>>>,
    /// The paths by which files were opened, which are the names that the job knows them by.
    opened: RefCell<BTreeSet<PathBuf>>,
    quota: Quota,
}

impl Overlay {
    pub fn over(folder: &Path, quota: Quota) -> io::Result<Rc<Overlay>> {
        Ok(Rc::new(Overlay {
            host: HostFolder::open_at(folder)?,
            names: RefCell::default(),
            given: RefCell::default(),
            nodes: RefCell::default(),
            opened: RefCell::default(),
            quota,
        }))
    }

    /// The files that have been written or deleted, in order of their paths. A file that is written
    /// again with the bytes that it had counts as written, and so does the new name of a renamed one.
    pub fn changes(&self) -> Vec<(PathBuf, Change)> {
        let mut paths = self.opened.borrow().clone();
        paths.extend(self.names.borrow().keys().cloned());
        let mut changes = Vec::new();
        for path in paths {
            let is_renamed = self.names.borrow().contains_key(&path);
            let entry = self.resolve(&path, LastLink::Follow).ok().and_then(|found| found.entry);
            let change = match entry {
                Some(FolderEntry::File(node)) => match (node.private_bytes(), &node.origin) {
                    (Some(bytes), _) => Some(Change::Written(bytes)),
                    (None, Origin::Host(origin)) if is_renamed && *origin != path => {
                        Some(self.host.0.read(origin).map_or(Change::Unreadable, Change::Written))
                    }
                    _ => None,
                },
                _ => (is_renamed && self.host.0.is_file(&path)).then_some(Change::Deleted),
            };
            changes.extend(change.map(|change| (path, change)));
        }
        changes
    }

    /// The entry at a path that has no link on the way.
    fn entry(&self, path: &Path) -> io::Result<Option<FolderEntry>> {
        if let Some(entry) = self.names.borrow().get(path) {
            return Ok(entry.clone());
        }
        Ok(Some(match self.host.0.symlink_metadata(path) {
            Err(why) if why.kind() == ErrorKind::NotFound => return Ok(None),
            Err(why) => return Err(why),
            Ok(about) if about.is_dir() => FolderEntry::Folder,
            Ok(about) if about.is_symlink() => {
                FolderEntry::Link(self.host.0.read_link_contents(path)?)
            }
            Ok(about) if about.is_file() => {
                let mut nodes = self.nodes.borrow_mut();
                let node = nodes
                    .entry(host::file_key(path, &about))
                    .or_insert_with(|| Node::new(Origin::Host(path.to_owned()), &self.quota));
                FolderEntry::File(node.clone())
            }
            Ok(_) => FolderEntry::Special,
        }))
    }

    /// Walks a path as the host would, but sees the job's changes at each step.
    fn resolve(&self, path: &Path, last_link: LastLink) -> io::Result<Resolved> {
        let leads_out = || io::Error::from(ErrorKind::PermissionDenied);
        let mut here = Resolved { path: PathBuf::new(), entry: Some(FolderEntry::Folder) };
        let mut to_walk = path.to_owned();
        let mut links = 0;
        loop {
            let mut parts = to_walk.components();
            let Some(part) = parts.next() else { return Ok(here) };
            let mut rest = parts.as_path().to_owned();
            match here.entry {
                Some(FolderEntry::Folder) => {}
                Some(_) => return Err(host::not_a_folder()),
                None => return Err(host::not_found()),
            }
            match part {
                Component::Normal(name) => {
                    let path = here.path.join(name);
                    let follows = last_link == LastLink::Follow || !rest.as_os_str().is_empty();
                    match self.entry(&path)? {
                        Some(FolderEntry::Link(_)) if follows && links == MAX_LINKS => {
                            return Err(host::too_many_links());
                        }
                        Some(FolderEntry::Link(target)) if follows => {
                            links += 1;
                            rest = target.components().chain(rest.components()).collect();
                        }
                        entry => here = Resolved { path, entry },
                    }
                }
                Component::CurDir => {}
                Component::ParentDir if here.path.pop() => {}
                _ => return Err(leads_out()),
            }
            to_walk = rest;
        }
    }

    /// Fails if the host would not let a name be added or removed here.
    fn check_folder_of(&self, path: &Path) -> io::Result<()> {
        host::check_write_access(&self.host.0, or_here(path.parent().unwrap_or(path)))
    }

    fn give_name(&self, path: PathBuf, entry: FolderEntry) {
        if let Some((folder, name)) = path.parent().zip(path.file_name()) {
            self.given.borrow_mut().entry(folder.to_owned()).or_default().insert(name);
        }
        self.names.borrow_mut().insert(path, Some(entry));
    }

    fn create(&self, path: PathBuf) -> io::Result<Opened> {
        self.check_folder_of(&path)?;
        let node = Node::new(Origin::new_file(), &self.quota);
        self.give_name(path, FolderEntry::File(node.clone()));
        self.open_node(node)
    }

    fn open_node(&self, node: Rc<Node>) -> io::Result<Opened> {
        let (host, is_write_protected) = match &node.origin {
            Origin::Host(path) => {
                let file = self.host.0.open(path)?.into_std();
                (Some(file), host::check_write_access(&self.host.0, path).is_err())
            }
            Origin::Job(_) => (None, false),
        };
        Ok(Opened { contents: Box::new(OpenNode { node, host, position: 0 }), is_write_protected })
    }
}

impl FileSystem for Overlay {
    fn is_root(&self, folder: &Path) -> bool {
        self.host.is_root(folder)
    }

    fn kind(&self, path: &Path) -> io::Result<Kind> {
        match self.resolve(path, LastLink::Follow)?.entry.ok_or_else(host::not_found)? {
            FolderEntry::File(node) => match (node.private_length(), &node.origin) {
                (None, Origin::Host(origin)) => self.host.kind(origin),
                (length, _) => Ok(Kind::File { bytes: length.unwrap_or(0) }),
            },
            FolderEntry::Folder => Ok(Kind::Folder),
            FolderEntry::Link(_) | FolderEntry::Special => Ok(Kind::Special),
        }
    }

    fn link_target(&self, path: &Path) -> Option<PathBuf> {
        match self.resolve(path, LastLink::Keep).ok()?.entry? {
            FolderEntry::Link(target) => Some(target),
            _ => None,
        }
    }

    fn entries(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        let Resolved { path: folder, entry } = self.resolve(folder, LastLink::Follow)?;
        if !matches!(entry.ok_or_else(host::not_found)?, FolderEntry::Folder) {
            return Err(host::not_a_folder());
        }
        let mut entries = self.host.entries(&folder)?;
        let names = self.names.borrow();
        let changed: BTreeMap<_, _> = names
            .iter()
            .filter(|(path, _)| path.parent() == Some(&folder))
            .filter_map(|(path, entry)| Some((path.file_name()?, entry.is_some())))
            .collect();
        entries.retain(|name| !changed.contains_key(name.as_os_str()));
        entries.extend(changed.iter().filter(|(_, exists)| **exists).map(|(name, _)| name.into()));
        Ok(entries)
    }

    fn spellings(&self, folder: &Path, name: &OsStr) -> io::Result<Vec<OsString>> {
        let folder = self.resolve(folder, LastLink::Follow)?.path;
        let names = self.names.borrow();
        let mut found = self.host.spellings(&folder, name)?;
        found.retain(|name| !names.contains_key(&folder.join(name)));
        if let Some(given) = self.given.borrow().get(&folder) {
            let exists = |name: &OsString| matches!(names.get(&folder.join(name)), Some(Some(_)));
            found.extend(given.of(name).into_iter().filter(exists));
        }
        Ok(found)
    }

    fn open(&self, path: &Path, create: bool) -> io::Result<Opened> {
        let found = self.resolve(path, LastLink::Follow)?;
        match found.entry {
            Some(FolderEntry::File(node)) => {
                self.opened.borrow_mut().insert(path.to_owned());
                self.open_node(node)
            }
            Some(_) => Err(ErrorKind::InvalidInput.into()),
            None if create => self.create(found.path),
            None => Err(host::not_found()),
        }
    }

    fn create_draft(&self, draft: &Path, _old: &Path) -> io::Result<Opened> {
        match self.resolve(draft, LastLink::Keep)? {
            Resolved { path, entry: None } => self.create(path),
            _ => Err(ErrorKind::AlreadyExists.into()),
        }
    }

    fn finish_draft(&self, _draft: &Path, _old: &Path) -> io::Result<()> {
        Ok(())
    }

    fn create_temporary(&self) -> Opened {
        temporary_file(&self.quota)
    }

    fn delete(&self, path: &Path) -> io::Result<()> {
        let Resolved { path, entry } = self.resolve(path, LastLink::Keep)?;
        entry.ok_or_else(host::not_found)?;
        self.check_folder_of(&path)?;
        self.names.borrow_mut().insert(path, None);
        Ok(())
    }

    fn rename(&self, old: &Path, new: &Path) -> io::Result<()> {
        let old = self.resolve(old, LastLink::Keep)?;
        let new = self.resolve(new, LastLink::Keep)?;
        let entry = old.entry.ok_or_else(host::not_found)?;
        self.check_folder_of(&old.path)?;
        self.check_folder_of(&new.path)?;
        self.names.borrow_mut().insert(old.path, None);
        self.give_name(new.path, entry);
        Ok(())
    }
}
