//! Finding the decks of a regression run.

use crate::error::Note;
use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Found {
    pub decks: Vec<PathBuf>,
    /// The subfolders that could not be searched, and why.
    pub unreadable: Vec<(PathBuf, io::Error)>,
}

pub fn has_deck_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| {
        ["lsp", "mx", "jcl"].iter().any(|known| extension.eq_ignore_ascii_case(known))
    })
}

/// The decks that `paths` name or hold. With no paths, those of `jobs/` but not `jobs/bench/`.
pub fn find(paths: &[PathBuf]) -> Result<Found, Note> {
    let roots = if paths.is_empty() { &[PathBuf::from("jobs")] } else { paths };
    let mut found = Found::default();
    for root in roots {
        if root.is_file() {
            found.decks.push(root.clone());
            continue;
        }
        found.search(root).map_err(|why| {
            Note::new(format!("cannot read {}: {why}", root.display()))
                .help("name the decks, or the folders that hold them")
        })?;
    }
    if paths.is_empty() {
        found.decks.retain(|deck| !deck.starts_with("jobs/bench"));
    }
    let mut seen = HashSet::new();
    found.decks.retain(|deck| seen.insert(deck.canonicalize().unwrap_or_else(|_| deck.clone())));
    if found.decks.is_empty() {
        let root = roots[0].display();
        return Err(Note::new(format!("there is no *.lsp, *.mx or *.jcl deck under {root}")));
    }
    Ok(found)
}

impl Found {
    /// Adds the decks in a folder and below it, in order.
    fn search(&mut self, root: &Path) -> io::Result<()> {
        let first = self.decks.len();
        let mut folders = self.read_folder(root)?;
        while let Some(folder) = folders.pop() {
            match self.read_folder(&folder) {
                Ok(subfolders) => folders.extend(subfolders),
                Err(why) => self.unreadable.push((folder, why)),
            }
        }
        self.decks[first..].sort();
        Ok(())
    }

    /// Adds a folder's own decks, and gives its subfolders. Hidden folders, caches such as Cargo's,
    /// and links to folders are passed over.
    fn read_folder(&mut self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let mut subfolders = Vec::new();
        for entry in std::fs::read_dir(folder)? {
            let entry = entry?;
            let path = entry.path();
            if entry.file_type()?.is_dir() {
                let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
                if !is_hidden && !path.join("CACHEDIR.TAG").exists() {
                    subfolders.push(path);
                }
            } else if has_deck_extension(&path) && path.is_file() {
                self.decks.push(path);
            }
        }
        Ok(subfolders)
    }
}
