//! The volume on which a report runs its deck, so that what the deck writes is thrown away.

use std::path::Path;
use std::{fs, io};
use tempfile::TempDir;

/// A deck may lie in a crowded folder, so only so much is copied, the smallest files first.
const MOST_FILES: usize = 2000;
const MOST_BYTES: u64 = 64 << 20;

/// A scratch folder with a copy of the ordinary files in the deck's own.
pub fn copy_files_beside(deck: Option<&Path>) -> io::Result<TempDir> {
    let folder = deck.filter(|deck| deck.is_file()).and_then(Path::parent);
    let entries = fs::read_dir(Path::new(".").join(folder.unwrap_or(Path::new(""))));
    let sized = |entry: fs::DirEntry| {
        Some((entry.metadata().ok().filter(fs::Metadata::is_file)?.len(), entry))
    };
    let mut files: Vec<_> = entries.into_iter().flatten().flatten().filter_map(sized).collect();
    files.sort_by_key(|(bytes, _)| *bytes);

    let (scratch, mut copied) = (private_folder()?, 0);
    for (bytes, entry) in files.into_iter().take(MOST_FILES) {
        copied += bytes;
        if copied > MOST_BYTES {
            break;
        }
        // What cannot be read here could not have been read by the deck.
        if let Ok(mut original) = fs::File::open(entry.path()) {
            io::copy(
                &mut original,
                &mut fs::File::create(scratch.path().join(entry.file_name()))?,
            )?;
        }
    }
    Ok(scratch)
}

/// The originals may be for their owner's eyes only.
fn private_folder() -> io::Result<TempDir> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    builder.tempdir()
}
