//! Snapshot files, in insta's format: a YAML header between `---` lines, and then the transcript.

use super::part::{CHOSEN, OWN_TEXT, is_escaped, parts};
use super::route::Route;
use super::transcript::IMAGE_WITH_DIGEST;
use crate::units::replace_host_file;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// The header's description, which the version of the transcript's format follows.
const DESCRIPTION: &str = "ispace regress, format ";
const LATEST_FORMAT: u32 = 3;

pub struct Snapshots {
    /// As the user gave it.
    given: PathBuf,
    folder: PathBuf,
}

pub struct Snapshot {
    header: String,
    pub format: u32,
    pub transcript: String,
}

impl Snapshots {
    pub fn at(folder: &Path) -> io::Result<Snapshots> {
        let absolute = std::path::absolute(folder)?;
        let (known, existing) = absolute
            .ancestors()
            .find_map(|part| Some((part, part.canonicalize().ok()?)))
            .ok_or(ErrorKind::NotFound)?;
        let to_be_made = absolute.strip_prefix(known).unwrap_or(Path::new(""));
        Ok(Snapshots {
            given: folder.to_owned(),
            folder: existing.join(to_be_made).components().collect(),
        })
    }

    /// Where routes begin.
    fn home(&self) -> &Path {
        self.folder.parent().unwrap_or(&self.folder)
    }

    /// The file that holds a deck's snapshot, or would.
    fn file_of(&self, deck: &Path) -> io::Result<PathBuf> {
        let route = Route::between(self.home(), deck)?;
        let file = self.folder.join(route.file_name());
        // Release 0.1.0 wrote U+FFFD for each byte of a name that is not UTF-8.
        let former = route.lossy().map(|route| self.folder.join(route.file_name()));
        Ok(former.filter(|former| !file.exists() && former.exists()).unwrap_or(file))
    }

    /// A deck's snapshot, if it has one.
    pub fn read(&self, deck: &Path) -> io::Result<Option<Snapshot>> {
        match Snapshot::read(&self.file_of(deck)?) {
            Err(why) if why.kind() == ErrorKind::NotFound => Ok(None),
            snapshot => snapshot.map(Some),
        }
    }

    pub fn write(&self, deck: &Path, transcript: &str) -> io::Result<()> {
        let route = Route::between(self.home(), deck)?;
        let format = lowest_format(transcript);
        let text = format!(
            "---\ndescription: \"{DESCRIPTION}{format}\"\nexpression: {}\n---\n{}\n",
            serde_json::Value::from(route.expression()),
            transcript.trim_end()
        );
        std::fs::create_dir_all(&self.folder)?;
        replace_host_file(&self.folder.join(route.file_name()), text.as_bytes())
    }

    /// The snapshots whose decks are gone. `decks` are known to be there.
    pub fn orphans(&self, decks: &[PathBuf]) -> Vec<PathBuf> {
        let oddly_named = decks.iter().filter(|deck| deck.to_str().is_none());
        let in_use: Vec<_> = oddly_named.filter_map(|deck| self.file_of(deck).ok()).collect();
        let is_orphan = |name: &String| {
            let file = self.folder.join(name);
            let expression = || Snapshot::read(&file).ok()?.expression();
            let Some(route) = Route::of_file_name(name, expression) else { return false };
            let is_gone = match self.home().join(route.path()).metadata() {
                Ok(about) => !about.is_file(),
                Err(why) => matches!(why.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory),
            };
            // The folder may also hold the snapshots of other tests, which must not be deleted.
            let is_ours = || Snapshot::read(&file).is_ok_and(|it| it.header.contains(DESCRIPTION));
            is_gone && !in_use.contains(&file) && is_ours()
        };
        let entries = std::fs::read_dir(&self.folder).into_iter().flatten();
        let names = entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
        let mut orphans: Vec<PathBuf> =
            names.filter(is_orphan).map(|name| self.given.join(name)).collect();
        orphans.sort();
        orphans
    }
}

/// A snapshot has the lowest format that holds it, so that most never change.
fn lowest_format(transcript: &str) -> u32 {
    let parts = parts(transcript);
    let has = |title| parts.iter().any(|part| part.title == title);
    let has_digest = parts.iter().any(|part| part.text.starts_with(IMAGE_WITH_DIGEST));
    if has(CHOSEN) || has_digest || transcript.lines().any(is_escaped) {
        3
    } else if has(OWN_TEXT) {
        2
    } else {
        1
    }
}

impl Snapshot {
    fn read(file: &Path) -> io::Result<Snapshot> {
        let text = std::fs::read_to_string(file)?.replace("\r\n", "\n");
        let (header, transcript) = text
            .trim_start_matches('\u{feff}')
            .strip_prefix("---\n")
            .and_then(|rest| rest.split_once("\n---\n"))
            .ok_or_else(|| io::Error::other("it has no header between `---` lines"))?;
        let format = header.split_once(DESCRIPTION).and_then(|(_, rest)| {
            rest.split(|character: char| !character.is_ascii_digit()).next()?.parse::<u32>().ok()
        });
        let format = format.unwrap_or(1);
        if format > LATEST_FORMAT {
            return Err(io::Error::other("a later release wrote it"));
        }
        let transcript = format!("{}\n", transcript.trim_end());
        Ok(Snapshot { header: header.into(), format, transcript })
    }

    fn expression(&self) -> Option<String> {
        let quoted = self.header.lines().find_map(|line| line.strip_prefix("expression: "))?;
        serde_json::from_str(quoted).ok()
    }
}
