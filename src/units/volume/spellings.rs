//! Finding a name in any letter case, without listing a large folder for each name.
//!
//! A large folder's listing is kept for the whole process, since each job deck mounts its volume
//! afresh. Our own changes are entered in it. Another program's change shows in the time at which
//! the folder was modified, and then the folder is listed again.

use super::file_system::{FileSystem, or_here};
use cap_std::fs::Dir;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant, SystemTime};

/// A folder with fewer entries is listed for each name.
const LARGE: usize = 64;
/// How long a listing is trusted. The host's clock is coarse, so a folder's time can miss a change
/// that another program makes just after one of ours.
const LIFETIME: Duration = Duration::from_secs(1);

/// Names, grouped by their spelling in upper case.
#[derive(Default)]
pub struct Spellings(HashMap<String, BTreeSet<OsString>>);

fn upper_case(name: &OsStr) -> String {
    name.to_string_lossy().to_uppercase()
}

impl Spellings {
    pub fn insert(&mut self, name: &OsStr) {
        self.0.entry(upper_case(name)).or_default().insert(name.to_owned());
    }

    fn remove(&mut self, name: &OsStr) {
        if let Some(names) = self.0.get_mut(&upper_case(name)) {
            names.remove(name);
        }
    }

    pub fn of(&self, name: &OsStr) -> Vec<OsString> {
        self.0.get(&upper_case(name)).into_iter().flatten().cloned().collect()
    }
}

/// A volume that is a folder of the host.
pub trait Root: FileSystem {
    fn dir(&self) -> &Dir;
    /// The host's own path for something in the folder.
    fn host_path(&self, path: &Path) -> PathBuf;
}

struct Listing {
    names: Spellings,
    modified: SystemTime,
    made: Instant,
}

/// The listings, by the host's paths of their folders.
type Listings = BTreeMap<PathBuf, Listing>;

fn listings() -> MutexGuard<'static, Listings> {
    static LISTINGS: Mutex<Listings> = Mutex::new(BTreeMap::new());
    LISTINGS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn modified(root: &impl Root, folder: &Path) -> Option<SystemTime> {
    Some(root.dir().metadata(or_here(folder)).ok()?.modified().ok()?.into_std())
}

/// Forgets a folder's listing if it is out of date.
fn check(listings: &mut Listings, root: &impl Root, folder: &Path) {
    let key = root.host_path(folder);
    if let Some(listing) = listings.get(&key)
        && (listing.made.elapsed() > LIFETIME || modified(root, folder) != Some(listing.modified))
    {
        listings.remove(&key);
    }
}

/// The entries of a folder that are `name` in some letter case.
pub fn look_up(root: &impl Root, folder: &Path, name: &OsStr) -> io::Result<Vec<OsString>> {
    let mut listings = listings();
    check(&mut listings, root, folder);
    if let Some(listing) = listings.get(&root.host_path(folder)) {
        return Ok(listing.names.of(name));
    }
    let modified = modified(root, folder);
    let entries = root.entries(folder)?;
    let mut names = Spellings::default();
    entries.iter().for_each(|entry| names.insert(entry));
    let found = names.of(name);
    if entries.len() >= LARGE
        && let Some(modified) = modified
    {
        listings.insert(root.host_path(folder), Listing { names, modified, made: Instant::now() });
    }
    Ok(found)
}

/// Makes a change that may add or remove these paths, and enters it in the listings.
pub fn changing<T>(root: &impl Root, paths: &[&Path], change: impl FnOnce() -> T) -> T {
    let mut listings = listings();
    for folder in paths.iter().filter_map(|path| path.parent()) {
        check(&mut listings, root, folder);
    }
    let outcome = change();
    for path in paths {
        let Some((folder, name)) = path.parent().zip(path.file_name()) else { continue };
        let Some(listing) = listings.get_mut(&root.host_path(folder)) else { continue };
        listing.modified = modified(root, folder).unwrap_or(listing.modified);
        match root.dir().symlink_metadata(path) {
            // A file that is made through a link has some other name.
            Ok(about) if about.is_symlink() => listings.clear(),
            Ok(_) => listing.names.insert(name),
            Err(_) => listing.names.remove(name),
        }
    }
    outcome
}
