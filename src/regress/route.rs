//! The way to a deck from the folder above the snapshots, which gives its snapshot a name of its own.
//!
//! | Route | Snapshot |
//! |---|---|
//! | `jobs/wang.lsp` | `jobs__wang.lsp.snap` |
//! | `../a__b.lsp` | `%2E%2E__a%5F%5Fb.lsp.snap` |
//! | `é.lsp` in Latin-1 | `%E9.lsp.snap` |
//! | One that is too long | Its two ends, with `%~`, a hash of it all and `%~` between them |

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

const SEPARATOR: &str = "__";
const SNAPSHOT: &str = ".snap";
/// The most bytes that hosts allow in a file's name.
const LONGEST_NAME: usize = 255;
/// The bytes kept from each end of a name that is longer.
const END_KEPT: usize = 50;
/// Escaping never gives this.
const CUT: &str = "%~";

pub struct Route(Vec<OsString>);

impl Route {
    /// The same however the deck was named. `home` is canonical.
    pub fn between(home: &Path, deck: &Path) -> io::Result<Route> {
        let deck = std::path::absolute(deck)?;
        let folder = deck.parent().unwrap_or(&deck).canonicalize()?;
        let deck = folder.join(deck.file_name().unwrap_or_default());
        let shared = deck.iter().zip(home).take_while(|(one, other)| one == other).count();
        let upward = home.iter().skip(shared).map(|_| "..".into());
        Ok(Route(upward.chain(deck.iter().skip(shared).map(OsString::from)).collect()))
    }

    /// The route that a snapshot is named for. One that was cut is in the snapshot's header.
    pub fn of_file_name(name: &str, expression: impl FnOnce() -> Option<String>) -> Option<Route> {
        let stem = name.strip_suffix(SNAPSHOT)?;
        Some(Route(if stem.contains(CUT) {
            expression()?.split('/').map(unescape).collect()
        } else {
            stem.split(SEPARATOR).map(unescape).collect()
        }))
    }

    pub fn path(&self) -> PathBuf {
        self.0.iter().collect()
    }

    /// The route with U+FFFD for what is not UTF-8, if anything is not.
    pub fn lossy(&self) -> Option<Route> {
        let parts = self.0.iter().map(|part| part.to_string_lossy().into_owned().into());
        self.path().to_str().is_none().then(|| Route(parts.collect()))
    }

    /// The name of the snapshot.
    pub fn file_name(&self) -> String {
        self.name_ending(SNAPSHOT)
    }

    pub fn name_ending(&self, extension: &str) -> String {
        let name = self.escaped(SEPARATOR) + extension;
        if name.len() <= LONGEST_NAME {
            return name;
        }
        let head = &name[..name.floor_char_boundary(END_KEPT)];
        let tail = &name[name.ceil_char_boundary(name.len() - END_KEPT)..];
        format!("{head}{CUT}{:016x}{CUT}{tail}", fnv_1a(name.as_bytes()))
    }

    /// The route for the snapshot's header: as it is, unless it may have to be read back from there.
    pub fn expression(&self) -> String {
        let plain: Option<Vec<&str>> = self.0.iter().map(|part| part.to_str()).collect();
        match plain {
            Some(parts) if !self.file_name().contains(CUT) => parts.join("/"),
            _ => self.escaped("/"),
        }
    }

    fn escaped(&self, separator: &str) -> String {
        self.0.iter().map(escape).collect::<Vec<_>>().join(separator)
    }
}

/// Writes `%` and two digits for each byte that is not UTF-8, or could be taken for a separator.
fn escape(part: &OsString) -> String {
    let mut text = String::new();
    for chunk in part.as_encoded_bytes().utf8_chunks() {
        text += &chunk.valid().replace('%', "%25");
        text.extend(chunk.invalid().iter().map(|byte| format!("%{byte:02X}")));
    }
    // The route to another drive has parts such as `\\?\D:`, which no file's name can hold.
    if cfg!(windows) {
        text = text.replace('\\', "%5C").replace('?', "%3F").replace(':', "%3A");
    }
    if text == ".." {
        "%2E%2E".into()
    } else if text.contains(SEPARATOR) || text.starts_with('_') || text.ends_with('_') {
        text.replace('_', "%5F")
    } else {
        text
    }
}

fn unescape(part: &str) -> OsString {
    let mut pieces = part.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&piece.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(piece.as_bytes())),
        }
    }
    #[cfg(unix)]
    return std::os::unix::ffi::OsStringExt::from_vec(bytes);
    #[cfg(not(unix))]
    return String::from_utf8_lossy(&bytes).into_owned().into();
}

/// The 64-bit hash of Fowler, Noll and Vo. It is in file names, so it must never change.
fn fnv_1a(bytes: &[u8]) -> u64 {
    let step = |hash: u64, byte: &u8| (hash ^ u64::from(*byte)).wrapping_mul(0x100_0000_01b3);
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, step)
}
