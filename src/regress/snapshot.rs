//! Snapshot files, in insta's format: a YAML header between `---` lines, and then the transcript.

use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

/// The header's description. It names the version of the transcript's format.
const DESCRIPTION: &str = "ispace regress, format 1";
const SEPARATOR: &str = "__";

pub struct Snapshots {
    /// As the user gave it.
    given: PathBuf,
    folder: PathBuf,
}

impl Snapshots {
    pub fn at(folder: &Path) -> io::Result<Snapshots> {
        let absolute = std::path::absolute(folder)?;
        let (known, existing) = absolute
            .ancestors()
            .find_map(|part| Some((part, part.canonicalize().ok()?)))
            .ok_or(io::ErrorKind::NotFound)?;
        Ok(Snapshots {
            given: folder.to_owned(),
            folder: existing
                .join(absolute.strip_prefix(known).unwrap_or(Path::new("")))
                .components()
                .collect(),
        })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    fn home(&self) -> &Path {
        self.folder.parent().unwrap_or(&self.folder)
    }

    /// The way to a deck from the folder that holds the snapshots' folder, however it was named.
    fn route(&self, deck: &Path) -> io::Result<Vec<String>> {
        let deck = std::path::absolute(deck)?;
        let deck = deck
            .parent()
            .unwrap_or(&deck)
            .canonicalize()?
            .join(deck.file_name().unwrap_or_default());
        let shared = deck
            .components()
            .zip(self.home().components())
            .take_while(|(one, other)| one == other)
            .count();
        let upward = self.home().components().skip(shared).map(|_| Component::ParentDir);
        Ok(upward
            .chain(deck.components().skip(shared))
            .map(|part| part.as_os_str().to_string_lossy().into_owned())
            .collect())
    }

    /// `jobs/wang.lsp` has `jobs__wang.lsp.snap`. What could be taken for a separator is escaped.
    fn file(&self, route: &[String]) -> PathBuf {
        let escape = |part: &String| match part.replace('%', "%25") {
            part if part == ".." => "%2E%2E".into(),
            part if part.contains(SEPARATOR) || part.starts_with('_') || part.ends_with('_') => {
                part.replace('_', "%5F")
            }
            part => part,
        };
        self.folder.join(route.iter().map(escape).collect::<Vec<_>>().join(SEPARATOR) + ".snap")
    }

    /// A deck's accepted transcript, if it has one.
    pub fn read(&self, deck: &Path) -> io::Result<Option<String>> {
        let text = match std::fs::read_to_string(self.file(&self.route(deck)?)) {
            Err(why) if why.kind() == io::ErrorKind::NotFound => return Ok(None),
            text => text?.replace("\r\n", "\n"),
        };
        let parts = text
            .trim_start_matches('\u{feff}')
            .strip_prefix("---\n")
            .and_then(|rest| rest.split_once("---\n"));
        let (header, transcript) =
            parts.ok_or_else(|| io::Error::other("it has no header between `---` lines"))?;
        if header.contains("ispace regress, format") && !header.contains(DESCRIPTION) {
            return Err(io::Error::other("a later release wrote it"));
        }
        Ok(Some(transcript.to_owned()))
    }

    pub fn write(&self, deck: &Path, transcript: &str) -> io::Result<()> {
        let route = self.route(deck)?;
        std::fs::create_dir_all(&self.folder)?;
        let mut draft = tempfile::Builder::new()
            .make_in(&self.folder, |path| std::fs::File::create_new(path))?;
        let expression = serde_json::Value::from(route.join("/"));
        write!(
            draft,
            "---\ndescription: \"{DESCRIPTION}\"\nexpression: {expression}\n---\n{}\n",
            transcript.trim_end()
        )?;
        draft.as_file().sync_all()?;
        draft.persist(self.file(&route)).map(drop).map_err(|failure| failure.error)
    }

    /// The snapshots whose decks are gone.
    pub fn orphans(&self) -> Vec<PathBuf> {
        let names = std::fs::read_dir(&self.folder)
            .into_iter()
            .flatten()
            .filter_map(|entry| entry.ok()?.file_name().into_string().ok());
        let is_orphan = |name: &String| {
            let unescape =
                |part: &str| part.replace("%5F", "_").replace("%2E", ".").replace("%25", "%");
            name.strip_suffix(".snap").is_some_and(|stem| {
                !self
                    .home()
                    .join(stem.split(SEPARATOR).map(unescape).collect::<PathBuf>())
                    .is_file()
            })
        };
        let mut orphans: Vec<PathBuf> =
            names.filter(is_orphan).map(|name| self.given.join(name)).collect();
        orphans.sort();
        orphans
    }
}
