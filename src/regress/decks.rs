//! Finding the decks that a command line names.

use crate::error::Note;
use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

/// What is to be done with a file that is found in a folder.
pub enum Choice {
    Take,
    /// Leave it, and tell the user why.
    PassOver(&'static str),
    Ignore,
}

#[derive(Default)]
pub struct Found {
    pub decks: Vec<PathBuf>,
    /// What may be a deck, or hold one, and cannot be read; and why.
    pub unreadable: Vec<(PathBuf, String)>,
    /// What the user may have meant as a deck, or a folder of them; and why it is not taken.
    pub passed_over: Vec<(PathBuf, &'static str)>,
}

fn has_extension(path: &Path, known: &[&str]) -> bool {
    path.extension().is_some_and(|own| known.iter().any(|known| own.eq_ignore_ascii_case(known)))
}

pub fn has_deck_extension(path: &Path) -> bool {
    has_extension(path, &["lsp", "mx", "jcl"])
}

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// The decks of a regression run. With no paths, those of `jobs/` but not `jobs/bench/`.
pub fn for_regression(paths: &[PathBuf]) -> Result<Found, Note> {
    let choose = |path: &Path| {
        // An editor may have made a.lsp into a.lsp.txt.
        let is_misnamed = has_extension(path, &["lisp", "l", "cl"])
            || has_extension(path, &["txt"]) && has_deck_extension(&path.with_extension(""));
        if is_hidden(path) {
            Choice::Ignore
        } else if has_deck_extension(path) {
            Choice::Take
        } else if is_misnamed {
            Choice::PassOver("only *.lsp, *.mx and *.jcl are run, unless a file is named")
        } else {
            Choice::Ignore
        }
    };
    let (roots, left_out) = match paths {
        [] => (&[PathBuf::from("jobs")][..], Some(Path::new("jobs/bench"))),
        paths => (paths, None),
    };
    let mut found = find(roots, left_out, &choose)?;
    // Two links to one deck are one deck.
    let mut seen = HashSet::new();
    found.decks.retain(|deck| seen.insert(deck.canonicalize().unwrap_or_else(|_| deck.clone())));
    if found.decks.is_empty() && found.unreadable.is_empty() {
        let why = format!("there is no *.lsp, *.mx or *.jcl deck under {}", roots[0].display());
        let help = found
            .passed_over
            .first()
            .map(|(path, why)| format!("{} is passed over: {why}", path.display()));
        return Err(Note { help, ..Note::new(why) });
    }
    Ok(found)
}

/// The files that are `roots`, and those under them that `choose` takes. The folder `left_out` is
/// not searched.
pub fn find(
    roots: &[PathBuf],
    left_out: Option<&Path>,
    choose: &dyn Fn(&Path) -> Choice,
) -> Result<Found, Note> {
    let left_out = left_out.and_then(|folder| folder.canonicalize().ok());
    let mut search = Search { found: Found::default(), left_out, choose };
    for root in roots {
        if root.is_file() {
            search.found.decks.push(root.clone());
            continue;
        }
        search.search(root).map_err(|why| {
            Note::new(format!("cannot read {}: {why}", root.display()))
                .help("name the decks, or the folders that hold them")
        })?;
    }
    // A file may lie under two roots, or be one as well.
    let mut found = search.found;
    let mut seen: HashSet<PathBuf> = HashSet::new();
    found.decks.retain(|path| seen.insert(in_real_folder(path)));
    found.unreadable.retain(|(path, _)| seen.insert(in_real_folder(path)));
    seen.extend(roots.iter().map(|root| in_real_folder(root)));
    found.passed_over.retain(|(path, _)| seen.insert(in_real_folder(path)));
    found.unreadable.sort();
    found.passed_over.sort();
    Ok(found)
}

/// A path that is the same however the file's folder was named.
pub fn in_real_folder(path: &Path) -> PathBuf {
    let real = || {
        let path = std::path::absolute(path).ok()?;
        Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
    };
    real().unwrap_or_else(|| path.to_owned())
}

struct Search<'a> {
    found: Found,
    left_out: Option<PathBuf>,
    choose: &'a dyn Fn(&Path) -> Choice,
}

impl Search<'_> {
    /// Adds the decks in a folder and below it, in order.
    fn search(&mut self, root: &Path) -> io::Result<()> {
        let first = self.found.decks.len();
        let mut folders = self.read_folder(root)?;
        while let Some(folder) = folders.pop() {
            match self.read_folder(&folder) {
                Ok(subfolders) => folders.extend(subfolders),
                Err(why) => {
                    let why = format!("it cannot be searched for decks: {why}");
                    self.found.unreadable.push((folder, why))
                }
            }
        }
        self.found.decks[first..].sort();
        Ok(())
    }

    /// Adds a folder's own decks, and gives the subfolders that are to be searched.
    fn read_folder(&mut self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let mut subfolders = Vec::new();
        for entry in std::fs::read_dir(folder)? {
            let entry = entry?;
            let path = entry.path();
            let kind = entry.file_type()?;
            if kind.is_dir() {
                // Cargo and others mark their caches with this file.
                let is_cache = path.join("CACHEDIR.TAG").exists();
                if !is_hidden(&path) && !is_cache && Some(in_real_folder(&path)) != self.left_out {
                    subfolders.push(path);
                }
            } else if !kind.is_symlink() || !path.is_dir() {
                self.add_file(path);
            } else if !is_hidden(&path) {
                self.found.passed_over.push((path, "a link to a folder is not followed"));
            }
        }
        Ok(subfolders)
    }

    fn add_file(&mut self, path: PathBuf) {
        let found = &mut self.found;
        match (self.choose)(&path) {
            Choice::Ignore => {}
            Choice::PassOver(why) => found.passed_over.push((path, why)),
            Choice::Take => match path.metadata() {
                Ok(about) if about.is_file() => found.decks.push(path),
                // To open a pipe could take for ever.
                Ok(_) => found.unreadable.push((path, "it is not an ordinary file".into())),
                Err(why) => found.unreadable.push((path, format!("it cannot be read: {why}"))),
            },
        }
    }
}
